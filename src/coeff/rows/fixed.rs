//! Row reduction in fixed point, when a modular run has told the support of the result.
//!
//! Eight rows at a time are reduced by the pivots. An echelon form then comes from Gauss-Jordan
//! elimination on the known leading columns, with row pivoting.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::judge::{Judge, PlacedRow, Swept, Trouble};
use crate::arith::fixed::{
    Block, Entry, Errors, FixedRow, Format, LANES, PackedRow, Places, Scratch, SumRow, lanes_in,
};
use crate::arith::{Magnitude, Random, Scalar};
use crate::runtime::control::Control;
use crate::runtime::error::Result;
use crate::runtime::limits::Limit;

/// From this many limbs, a lone row gains more from full lanes than it pays to repack the pivots.
const LONE_FROM: usize = 5;

/// A [`Matrix`](super::Matrix) whose rows are all in one format.
pub(crate) struct FixedMatrix<'a> {
    pub format: Format,
    pub width: usize,
    /// By ascending leading column: that column, and the rest of the row.
    pub pivots: Vec<(u32, PlacedRow<'a>)>,
    pub rows: Vec<PlacedRow<'a>>,
    pub echelon: bool,
    /// With radii, the bits of an entry beyond which more limbs are not worth their cost.
    pub accuracy: i64,
    pub seed: u64,
    pub control: &'a Control,
}

pub(crate) type Attempt<T> = Result<std::result::Result<T, Trouble>>;

pub(crate) struct FixedResult {
    /// Each row, and a bound on what was left where its support has nothing.
    pub rows: Vec<(FixedRow, Magnitude)>,
    /// For each leading column, the row chosen and the entry that it was divided by.
    pub divisors: Vec<(usize, Scalar)>,
}

impl FixedMatrix<'_> {
    /// The rows with these supports. It makes the choices of `guide`, a result with more limbs.
    pub fn follow(&self, supports: &[&[u32]], guide: Option<&FixedResult>) -> Attempt<FixedResult> {
        let places = self.places(supports);
        let has_stray = AtomicBool::new(false);
        let left_out = |entry: Entry<'_>| {
            if self.has_radii() && entry.size() > entry.radius() {
                has_stray.store(true, Relaxed);
            }
        };
        let swept = self.sweep(&self.rows, &places, None, &left_out)?;
        if has_stray.into_inner() {
            return Ok(Err(Trouble::Vanished));
        }
        let mut rows: Vec<SumRow> = swept.into_iter().map(|row| row.sums).collect();
        let leading = if self.echelon { supports } else { &[] };
        let divisors = match self.eliminate(&mut rows, leading, guide)? {
            Ok(divisors) => divisors,
            Err(trouble) => return Ok(Err(trouble)),
        };
        let mut rows: Vec<Option<SumRow>> = rows.into_iter().map(Some).collect();
        let jobs = (0..supports.len())
            .filter_map(|k| Some((k, rows[divisors.get(k).map_or(k, |chosen| chosen.0)].take()?)));
        let stored = self.control.map_with(
            jobs,
            4 * self.format.cost(self.rows.len() * places.expected),
            || Scratch::new(self.format),
            |scratch, (k, row)| {
                // A row that is zero holds only noise, whose size differs between the passes.
                let guide = guide.filter(|_| !supports[k].is_empty());
                let place = |&column: &u32| places.of_column[column as usize].unwrap_or(0) as usize;
                let tail = &supports[k][usize::from(self.echelon)..];
                let columns: Vec<usize> = tail.iter().map(place).collect();
                let exponent = guide.map(|guide| guide.rows[k].0.exponent);
                Ok(self.store_on_support(row, &columns, exponent, &mut self.random(k), scratch))
            },
        )?;
        let rows = stored.into_iter().collect::<std::result::Result<_, _>>();
        Ok(rows.map(|rows| FixedResult { rows, divisors }))
    }

    fn has_radii(&self) -> bool {
        self.format.errors != Errors::Untracked
    }

    pub(super) fn random(&self, stream: usize) -> Random {
        let seed = Random::new(self.seed ^ self.format.limbs as u64).word();
        Random::new(Random::new(seed ^ stream as u64).word())
    }

    /// Numbers the columns of the result: the leading ones, then the others as the supports bring
    /// them, which keeps those of a sparse row together.
    fn places(&self, supports: &[&[u32]]) -> Places {
        let (mut of_column, mut width) = (vec![None; self.width], 0);
        let leads = supports.iter().filter(|_| self.echelon).map(|support| &support[..1]);
        for columns in leads.chain(supports.iter().copied()) {
            for &column in columns {
                of_column[column as usize].get_or_insert_with(|| {
                    width += 1;
                    width as u32 - 1
                });
            }
        }
        let longest = supports.iter().map(|support| support.len()).max().unwrap_or(0);
        Places { of_column, width, expected: longest + supports.len() }
    }

    /// Reduces `rows` by the pivots. Without a judge every multiplier is kept, so that enclosures
    /// stay true. `left_out` sees what remains in columns without a place.
    pub(super) fn sweep(
        &self,
        rows: &[PlacedRow<'_>],
        places: &Places,
        judge: Option<&Judge<'_>>,
        left_out: &(dyn Fn(Entry<'_>) + Sync),
    ) -> Result<Vec<Swept>> {
        let entries: usize = self.pivots.iter().map(|(_, tail)| tail.0.len()).sum();
        let cost = self.format.cost(rows.len().next_multiple_of(LANES) * entries);
        let sums = LANES * self.width + rows.len() * places.width;
        // A limb takes the memory of two entries.
        self.control.limits.check(Limit::MatrixSize, (sums * self.format.sum_size() / 4) as u64)?;
        let block = LANES * self.width * self.control.width(cost).min(rows.len().div_ceil(LANES));
        let results = rows.len() * places.expected.min(places.width);
        self.control.charge(block + results, self.format.sum_size())?;
        if let [row] = *rows
            && self.format.limbs >= LONE_FROM
        {
            let Swept { sums, scale } = self.sweep_lone(row, judge)?;
            return Ok(vec![Swept { sums: sums.moved_to(places, left_out), scale }]);
        }
        let blocks = self.control.map_with(
            rows.chunks(LANES).enumerate(),
            cost,
            || Block::new(self.format, self.width),
            |block, (k, rows)| {
                let scales = self.sweep_block(block, rows, judge, self.random(!k))?;
                let rows = block.drain(rows.len(), places, left_out).into_iter().zip(scales);
                Ok(rows.map(|(sums, scale)| Swept { sums, scale }))
            },
        )?;
        Ok(blocks.into_iter().flatten().collect())
    }

    fn sweep_block(
        &self,
        block: &mut Block,
        rows: &[PlacedRow<'_>],
        judge: Option<&Judge<'_>>,
        mut random: Random,
    ) -> Result<Vec<Magnitude>> {
        let scale = |&row: &PlacedRow<'_>| judge.map_or(Magnitude::ZERO, |judge| judge.scale(row));
        let mut scales: Vec<Magnitude> = rows.iter().map(scale).collect();
        block.start(rows.iter().copied());
        for &(lead, tail) in &self.pivots {
            if !block.touches(lead) {
                continue;
            }
            self.control.check()?;
            let mut lanes = block.take(lead as usize);
            if let Some(judge) = judge {
                let weight = judge.weight(|| (tail.0.len(), tail.1.total_size(tail.0.len())));
                for lane in lanes_in(lanes) {
                    if !judge.keeps(&block.entry(lane), weight, &mut scales[lane])? {
                        block.drop_entry(lane);
                        lanes &= !(1 << lane);
                    }
                }
            }
            if lanes != 0 {
                block.subtract(lanes, tail.0, tail.1, random.word());
            }
        }
        Ok(scales)
    }

    /// Reduces one row with a column to each lane, as FGLM needs it.
    fn sweep_lone(&self, given: PlacedRow<'_>, judge: Option<&Judge<'_>>) -> Result<Swept> {
        let (mut random, mut scratch) = (self.random(!0), Scratch::new(self.format));
        let mut pivot = PackedRow::default();
        let mut row = Swept {
            sums: SumRow::load(self.width, given.0, given.1),
            scale: judge.map_or(Magnitude::ZERO, |judge| judge.scale(given)),
        };
        for &(lead, tail) in &self.pivots {
            if row.sums.touches(lead as usize) {
                self.control.check()?;
                pivot.assign(tail.0, tail.1);
                match judge {
                    Some(judge) => {
                        judge.eliminate(&mut row, lead as usize, &pivot, &mut scratch)?
                    }
                    None => row.sums.eliminate(lead as usize, &pivot, random.word(), &mut scratch),
                }
            }
        }
        Ok(row)
    }

    /// Makes a row 1 in the first column of each support, and the others 0 there.
    fn eliminate(
        &self,
        rows: &mut [SumRow],
        supports: &[&[u32]],
        guide: Option<&FixedResult>,
    ) -> Attempt<Vec<(usize, Scalar)>> {
        let (mut divisors, mut random) = (Vec::new(), self.random(rows.len()));
        let (mut is_used, mut scratch) = (vec![false; rows.len()], Scratch::new(self.format));
        for (column, support) in supports.iter().enumerate() {
            self.control.check()?;
            let strongest = || {
                let candidates = rows.iter_mut().enumerate();
                let candidates = candidates.filter(|(k, row)| !is_used[*k] && row.touches(column));
                Some(candidates.map(|(k, row)| (row.entry(column).strength(), k)).max()?.1)
            };
            let Some(chosen) = guide.map(|guide| guide.divisors[column].0).or_else(strongest)
            else {
                return Ok(Err(Trouble::Vanished));
            };
            let Some(divisor) = rows[chosen].normalize(column, &mut random, &mut scratch) else {
                return Ok(Err(self.fault_of(&rows[chosen].entry(column))));
            };
            is_used[chosen] = true;
            divisors.push((chosen, divisor.mid));
            if !rows.iter().any(|row| row.touches(column)) {
                continue;
            }
            let pivot = rows[chosen].pack(&mut random, &mut scratch);
            let others = rows.iter_mut().filter(|row| row.touches(column));
            let others: Vec<(&mut SumRow, u64)> = others.map(|row| (row, random.word())).collect();
            let work = 2 * self.format.cost(others.len() * support.len());
            self.control.map_with(
                others,
                work,
                || Scratch::new(self.format),
                |scratch, (row, noise)| {
                    row.eliminate(column, &pivot, noise, scratch);
                    Ok(())
                },
            )?;
        }
        Ok(Ok(divisors))
    }

    /// Why an entry that is not zero cannot be divided by.
    pub(super) fn fault_of(&self, entry: &Entry<'_>) -> Trouble {
        match entry.radius().is_finite() {
            false => Trouble::Overflow,
            true if self.has_radii() && entry.is_starved() => Trouble::Starved,
            true => Trouble::Vanished,
        }
    }

    /// The entries in `columns` as a stored row, after a 1 in an echelon form.
    pub(super) fn store(
        &self,
        row: &mut SumRow,
        columns: &[usize],
        exponent: Option<i64>,
        random: &mut Random,
        scratch: &mut Scratch,
    ) -> std::result::Result<FixedRow, Trouble> {
        let stored = row.store(self.echelon, columns, exponent, random, scratch);
        let stored = stored.ok_or(Trouble::Vanished)?;
        let enough = Magnitude::power_of_two(self.accuracy);
        let lacks_bits = |row: &mut SumRow, column: usize| {
            let entry = row.touches(column).then(|| row.entry(column));
            entry.is_some_and(|entry| entry.is_starved() && entry.strength() < enough)
        };
        if !stored.has_finite_radii() {
            Err(Trouble::Overflow)
        } else if row.is_starved() && columns.iter().any(|&column| lacks_bits(row, column)) {
            Err(Trouble::Starved)
        } else {
            Ok(stored)
        }
    }

    /// Like [`store`](Self::store), with a bound on the other entries. With radii, those must hold
    /// zero, and the stored ones must not.
    fn store_on_support(
        &self,
        mut row: SumRow,
        columns: &[usize],
        exponent: Option<i64>,
        random: &mut Random,
        scratch: &mut Scratch,
    ) -> std::result::Result<(FixedRow, Magnitude), Trouble> {
        let stored = self.store(&mut row, columns, exponent, random, scratch)?;
        let mut stray = Magnitude::power_of_two(row.last_place());
        let mut fits = !self.has_radii() || stored.excludes_zero();
        for entry in row.rest(columns) {
            let size = entry.size();
            stray = stray.max(size);
            fits &= !self.has_radii() || size <= entry.radius();
        }
        if fits { Ok((stored, stray)) } else { Err(Trouble::Vanished) }
    }
}
