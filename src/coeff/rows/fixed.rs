//! Row reduction in fixed point, when a modular run has told the support of the result.
//!
//! Eight rows at a time are reduced by the pivots. An echelon form then comes from Gauss-Jordan
//! elimination on the known leading columns, with row pivoting.

use crate::arith::fixed::{Block, DenseRow, FixedRow, Format, LANES};
use crate::arith::{Magnitude, Random, Scalar};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;

/// The rows of a matrix that the result needs, and the supports of that result.
pub(crate) struct FixedMatrix<'a> {
    pub format: Format,
    pub width: usize,
    /// By ascending leading column: that column, the other columns, and a row that ends in them.
    pub pivots: Vec<(u32, &'a [u32], &'a FixedRow)>,
    pub rows: Vec<(&'a [u32], &'a FixedRow)>,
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

impl FixedMatrix<'_> {
    /// Reduces the rows, making the same choices as `guide` if there is one.
    ///
    /// `None` if the precision is so low that a divisor vanishes or a row outgrows the guide's.
    pub fn reduce(&self, guide: Option<&FixedResult>) -> Result<Option<FixedResult>> {
        let (places, width) = self.places();
        // A limb takes the memory of two entries.
        let sums = (LANES * self.width + self.rows.len() * width) * self.format.parts;
        self.control
            .limits
            .check(Limit::MatrixSize, 2 * (sums * (self.format.limbs + 1)) as u64)?;
        let mut rows = self.sweep(&places, width)?;
        let mut divisors = Vec::new();
        if self.echelon {
            let Some(chosen) = self.eliminate(&mut rows, width, guide)? else { return Ok(None) };
            divisors = chosen;
        }
        let stored = self.control.map(
            self.supports.iter().enumerate(),
            self.cost(rows.len() * width),
            |(k, support)| {
                let row = &rows[divisors.get(k).map_or(k, |divisor| divisor.0)];
                // A row that is zero holds only noise, whose size differs between the passes.
                let exponent =
                    guide.filter(|_| !support.is_empty()).map(|guide| guide.rows[k].0.exponent);
                let packed = row.pack(exponent, &mut self.random(k));
                Ok(packed.map(|packed| {
                    packed.select(
                        support.iter().map(|&column| places[column as usize].unwrap_or(0) as usize),
                    )
                }))
            },
        )?;
        Ok(stored.into_iter().collect::<Option<_>>().map(|rows| FixedResult { rows, divisors }))
    }

    fn random(&self, stream: usize) -> Random {
        Random::seeded_by(&(self.seed, self.format.limbs, stream))
    }

    /// A guess at the nanoseconds of so many multiply-adds.
    fn cost(&self, products: usize) -> usize {
        products * (self.format.limbs * self.format.parts).pow(2) / 24
    }

    /// Numbers the columns of the result, the leading ones first, and counts them.
    fn places(&self) -> (Vec<Option<u32>>, usize) {
        let (mut places, mut count) = (vec![None; self.width], 0);
        let mut in_result = vec![false; self.width];
        self.supports
            .iter()
            .copied()
            .flatten()
            .for_each(|&column| in_result[column as usize] = true);
        let leads =
            self.supports.iter().filter(|_| self.echelon).map(|support| support[0] as usize);
        for column in leads.chain((0..self.width).filter(|&column| in_result[column])) {
            if places[column].is_none() {
                places[column] = Some(count);
                count += 1;
            }
        }
        (places, count as usize)
    }

    fn sweep(&self, places: &[Option<u32>], width: usize) -> Result<Vec<DenseRow>> {
        let cost = self
            .cost(self.rows.len() * self.pivots.iter().map(|pivot| pivot.1.len()).sum::<usize>());
        let new_block = || Block::new(self.format, self.width);
        let blocks = self.control.map_with(
            self.rows.chunks(LANES).enumerate(),
            cost,
            new_block,
            |block, (k, rows)| {
                let mut random = self.random(!k);
                rows.iter()
                    .enumerate()
                    .for_each(|(lane, (columns, row))| block.load(lane, columns, row));
                for &(lead, columns, tail) in &self.pivots {
                    if block.touches(lead) {
                        self.control.check()?;
                        block.eliminate(lead, columns, tail, random.word());
                    }
                }
                Ok(block.drain(rows.len(), places, width))
            },
        )?;
        Ok(blocks.into_iter().flatten().collect())
    }

    fn eliminate(
        &self,
        rows: &mut [DenseRow],
        width: usize,
        guide: Option<&FixedResult>,
    ) -> Result<Option<Vec<(usize, Scalar)>>> {
        let (mut divisors, mut random) = (Vec::new(), self.random(rows.len()));
        let mut unused: Vec<usize> = (0..rows.len()).collect();
        for column in 0..self.supports.len() {
            let strongest = || {
                unused
                    .iter()
                    .copied()
                    .filter(|&k| rows[k].touches(column))
                    .max_by_key(|&k| rows[k].strength(column))
            };
            let Some(chosen) = guide.map(|guide| guide.divisors[column].0).or_else(strongest)
            else {
                return Ok(None);
            };
            let Some((divisor, pivot)) = rows[chosen].normalize(column, &mut random) else {
                return Ok(None);
            };
            let others =
                rows.iter_mut().enumerate().filter(|(k, row)| *k != chosen && row.touches(column));
            let others: Vec<(&mut DenseRow, u64)> =
                others.map(|(_, row)| (row, random.word())).collect();
            let cost = self.cost(others.len() * (width - column)) * 4;
            self.control.map(others, cost, |(row, noise)| {
                row.eliminate(column, &pivot, noise);
                Ok(())
            })?;
            unused.retain(|&k| k != chosen);
            divisors.push((chosen, divisor));
        }
        Ok(Some(divisors))
    }
}
