//! Row reduction in fixed point, when a modular run has told the support of the result.
//!
//! Eight rows at a time are reduced by the pivots. An echelon form then comes from Gauss-Jordan
//! elimination on the known leading columns, with row pivoting. It is all done at two precisions,
//! the fine one first, and the coarse one makes the same choices.

use crate::arith::fixed::{Block, FixedRow, Format, LANES, PackedRow, Places, Scratch, SumRow};
use crate::arith::{Magnitude, Random, Scalar};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;

/// From this many limbs, a lone row gains more from full lanes than it pays to repack the pivots.
const LONE_FROM: usize = 4;

/// The rows of a matrix that the result needs, and the supports of that result.
pub(crate) struct FixedMatrix<'a> {
    pub formats: [Format; 2],
    pub width: usize,
    /// By ascending leading column: that column, the other columns, and a row that ends in them.
    pub pivots: Vec<(u32, &'a [u32], &'a [FixedRow; 2])>,
    pub rows: Vec<(&'a [u32], &'a [FixedRow; 2])>,
    pub echelon: bool,
    pub supports: Vec<&'a [u32]>,
    pub seed: u64,
    pub control: &'a Control,
}

pub(crate) struct FixedResult {
    /// Each row, and a bound on what was left where its support has nothing.
    pub rows: Vec<(FixedRow, Magnitude)>,
    /// For each leading column, the row chosen and the entry that it was divided by.
    pub divisors: Vec<(usize, Scalar)>,
}

/// A guess at the nanoseconds of so many multiply-adds.
fn cost(format: Format, products: usize) -> usize {
    products * (format.limbs * format.parts).pow(2) / 24
}

impl FixedMatrix<'_> {
    /// `None` if a precision is so low that a divisor vanishes or a row outgrows its fine twin.
    pub fn reduce(&self) -> Result<Option<[FixedResult; 2]>> {
        let (places, [fine, coarse]) = (self.places(), self.formats);
        // A limb takes the memory of two entries.
        let sums = (LANES * self.width + self.rows.len() * places.width) * fine.parts;
        self.control.limits.check(Limit::MatrixSize, 2 * (sums * (fine.limbs + 1)) as u64)?;
        let [fine_rows, coarse_rows] = match self.rows[..] {
            [_] if fine.limbs >= LONE_FROM => self.sweep_lone(&places)?,
            _ => self.sweep(&places)?,
        };
        let Some(guide) = self.finish(fine, fine_rows, &places, None)? else { return Ok(None) };
        let follower = self.finish(coarse, coarse_rows, &places, Some(&guide))?;
        Ok(follower.map(|follower| [guide, follower]))
    }

    fn random(&self, format: Format, stream: usize) -> Random {
        Random::seeded_by(&(self.seed, format.limbs, stream))
    }

    /// Numbers the columns of the result: the leading ones, then the others as the supports bring
    /// them, which keeps those of a sparse row together.
    fn places(&self) -> Places {
        let (mut of_column, mut width) = (vec![None; self.width], 0);
        let leads = self.supports.iter().filter(|_| self.echelon).map(|support| &support[..1]);
        for columns in leads.chain(self.supports.iter().copied()) {
            for &column in columns {
                of_column[column as usize].get_or_insert_with(|| {
                    width += 1;
                    width as u32 - 1
                });
            }
        }
        let longest = self.supports.iter().map(|support| support.len()).max().unwrap_or(0);
        Places { of_column, width, expected: longest + self.supports.len() }
    }

    fn pivot_entries(&self) -> usize {
        self.pivots.iter().map(|pivot| pivot.1.len()).sum()
    }

    /// Reduces the only row with a column to each lane, as FGLM needs it.
    fn sweep_lone(&self, places: &Places) -> Result<[Vec<SumRow>; 2]> {
        let rows = self.control.map(0..2, cost(self.formats[0], self.pivot_entries()), |pass| {
            let (format, (columns, rows)) = (self.formats[pass], self.rows[0]);
            let (mut random, mut scratch) = (self.random(format, !0), Scratch::new(format));
            let (mut row, mut pivot) =
                (SumRow::load(format, self.width, columns, &rows[pass]), PackedRow::default());
            for &(lead, columns, tails) in &self.pivots {
                if row.touches(lead as usize) {
                    self.control.check()?;
                    pivot.assign(columns, &tails[pass]);
                    row.eliminate(lead as usize, &pivot, random.word(), &mut scratch);
                }
            }
            Ok(row.moved_to(places))
        })?;
        Ok(self.by_precision(rows.into_iter()))
    }

    fn by_precision(&self, mut rows: impl Iterator<Item = SumRow>) -> [Vec<SumRow>; 2] {
        [(); 2].map(|()| rows.by_ref().take(self.rows.len()).collect())
    }

    /// Both precisions share the threads, so that the short jobs come last.
    fn sweep(&self, places: &Places) -> Result<[Vec<SumRow>; 2]> {
        let jobs =
            (0..2).flat_map(|pass| self.rows.chunks(LANES).zip(0..).map(move |job| (pass, job)));
        let blocks = self.control.map_with(
            jobs,
            cost(self.formats[0], self.rows.len().next_multiple_of(LANES) * self.pivot_entries()),
            || Block::new(self.formats[0], self.width),
            |block, (pass, (rows, k))| {
                let mut random = self.random(self.formats[pass], !k);
                block.start(self.formats[pass], rows.iter().map(|row| (row.0, &row.1[pass])));
                for &(lead, columns, tails) in &self.pivots {
                    if block.touches(lead) {
                        self.control.check()?;
                        block.eliminate(lead, columns, &tails[pass], random.word());
                    }
                }
                Ok(block.drain(rows.len(), places))
            },
        )?;
        Ok(self.by_precision(blocks.into_iter().flatten()))
    }

    /// Turns swept rows into the result, making the same choices as `guide` if there is one.
    fn finish(
        &self,
        format: Format,
        mut rows: Vec<SumRow>,
        places: &Places,
        guide: Option<&FixedResult>,
    ) -> Result<Option<FixedResult>> {
        let mut divisors = Vec::new();
        if self.echelon {
            let Some(chosen) = self.eliminate(format, &mut rows, guide)? else { return Ok(None) };
            divisors = chosen;
        }
        let mut rows: Vec<Option<SumRow>> = rows.into_iter().map(Some).collect();
        let jobs = (0..self.supports.len())
            .filter_map(|k| Some((k, rows[divisors.get(k).map_or(k, |chosen| chosen.0)].take()?)));
        let stored = self.control.map_with(
            jobs,
            4 * cost(format, self.rows.len() * places.expected),
            || Scratch::new(format),
            |scratch, (k, row)| {
                let support = self.supports[k];
                // A row that is zero holds only noise, whose size differs between the passes.
                let exponent =
                    guide.filter(|_| !support.is_empty()).map(|guide| guide.rows[k].0.exponent);
                let columns =
                    support.iter().map(|&c| places.of_column[c as usize].unwrap_or(0) as usize);
                Ok(row.store(exponent, columns, &mut self.random(format, k), scratch))
            },
        )?;
        Ok(stored.into_iter().collect::<Option<_>>().map(|rows| FixedResult { rows, divisors }))
    }

    fn eliminate(
        &self,
        format: Format,
        rows: &mut [SumRow],
        guide: Option<&FixedResult>,
    ) -> Result<Option<Vec<(usize, Scalar)>>> {
        let (mut divisors, mut random) = (Vec::new(), self.random(format, rows.len()));
        let (mut is_used, mut scratch) = (vec![false; rows.len()], Scratch::new(format));
        for (column, support) in self.supports.iter().enumerate() {
            self.control.check()?;
            let strongest = || {
                let candidates =
                    (0..rows.len()).filter(|&k| !is_used[k] && rows[k].touches(column));
                candidates.max_by_key(|&k| rows[k].strength(column, &mut scratch))
            };
            let Some(chosen) = guide.map(|guide| guide.divisors[column].0).or_else(strongest)
            else {
                return Ok(None);
            };
            let Some(divisor) = rows[chosen].normalize(column, &mut random, &mut scratch) else {
                return Ok(None);
            };
            is_used[chosen] = true;
            divisors.push((chosen, divisor));
            if rows.iter().filter(|row| row.touches(column)).count() == 1 {
                continue;
            }
            let pivot = rows[chosen].pack(&mut random, &mut scratch);
            let others =
                rows.iter_mut().enumerate().filter(|(k, row)| *k != chosen && row.touches(column));
            let others: Vec<(&mut SumRow, u64)> =
                others.map(|(_, row)| (row, random.word())).collect();
            let work = 4 * cost(format, others.len() * support.len());
            self.control.map_with(
                others,
                work,
                || Scratch::new(format),
                |scratch, (row, noise)| {
                    row.eliminate(column, &pivot, noise, scratch);
                    Ok(())
                },
            )?;
        }
        Ok(Some(divisors))
    }
}
