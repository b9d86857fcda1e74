//! Row reduction in fixed point, when a zero test has to find the support of the result.
//!
//! Rows come in batches. Each is reduced by the pivots and by the monic rows found so far, and
//! then adds to those by Gauss-Jordan elimination with row pivoting.

use super::fixed::{Attempt, FixedMatrix};
use super::judge::{BallTest, Judge, Swept, Trouble};
use super::plain::BATCH;
use crate::arith::Magnitude;
use crate::arith::fixed::{FixedRow, PackedRow, Places, Scratch};
use crate::runtime::error::Result;

/// The columns that a row has room for from the start.
const EXPECTED_LENGTH: usize = 256;

/// The rows of an echelon form: each a leading place, and what follows the 1 there.
type Found = Vec<(usize, Swept)>;

impl FixedMatrix<'_> {
    /// The rows of the result with their columns, judged by `test` or else by their errors.
    pub fn judge(&self, test: Option<&dyn BallTest>) -> Attempt<Vec<(Vec<u32>, FixedRow)>> {
        let judge = Judge::new(test);
        let result = self.reduce_judged(&judge);
        match (judge.trouble(), result) {
            (Some(trouble), _) => self.control.check().map(|()| Err(trouble)),
            (None, result) => result,
        }
    }

    fn reduce_judged(&self, judge: &Judge<'_>) -> Attempt<Vec<(Vec<u32>, FixedRow)>> {
        let mut of_column = vec![Some(0); self.width];
        self.pivots.iter().for_each(|pivot| of_column[pivot.0 as usize] = None);
        let free: Vec<u32> =
            (0..self.width as u32).filter(|&column| of_column[column as usize].is_some()).collect();
        free.iter().zip(0..).for_each(|(&column, place)| of_column[column as usize] = Some(place));
        let places = Places { of_column, width: free.len(), expected: EXPECTED_LENGTH };

        let mut found = Found::new();
        for batch in self.rows.chunks(if self.echelon { BATCH } else { usize::MAX }) {
            let fresh = self.sweep(batch, &places, Some(judge), &|_| {})?;
            if !self.echelon {
                found.extend(fresh.into_iter().enumerate());
            } else if let Err(trouble) = self.absorb(fresh, &mut found, free.len(), judge)? {
                return Ok(Err(trouble));
            }
        }
        found.sort_unstable_by_key(|row| row.0);
        let cost = 4 * self.format.cost(found.len() * free.len());
        let store = |scratch: &mut Scratch, (lead, mut row): (usize, Swept)| {
            judge.clean(&mut row)?;
            let tail: Vec<usize> = row.sums.columns().collect();
            let stored = self.store(&mut row.sums, &tail, None, &mut self.random(0), scratch);
            let places = self.echelon.then_some(lead).into_iter().chain(tail);
            Ok(stored.map(|stored| (places.map(|place| free[place]).collect(), stored)))
        };
        let rows = self.control.map_with(found, cost, || Scratch::new(self.format), store)?;
        Ok(rows.into_iter().collect())
    }

    /// Adds the independent ones of the `fresh` rows to those found.
    fn absorb(
        &self,
        mut fresh: Vec<Swept>,
        found: &mut Found,
        width: usize,
        judge: &Judge<'_>,
    ) -> Attempt<()> {
        let (mut random, mut scratch) = (self.random(0), Scratch::new(self.format));
        for (lead, row) in &mut *found {
            if fresh.iter().any(|other| other.sums.touches(*lead)) {
                let tail = row.sums.pack(&mut random, &mut scratch);
                self.clear(fresh.iter_mut(), *lead, &tail, judge)?;
            }
        }
        for place in 0..width {
            if let Some(trouble) = judge.trouble() {
                return Ok(Err(trouble));
            }
            let Some(chosen) = Self::choose_pivot(&mut fresh, place, judge)? else { continue };
            let mut row = fresh.remove(chosen);
            judge.clean(&mut row)?;
            if !row.sums.touches(place) {
                return Ok(Err(Trouble::Vanished));
            }
            if row.sums.normalize(place, &mut random, &mut scratch).is_none() {
                return Ok(Err(self.fault_of(&row.sums.entry(place))));
            }
            let tail = row.sums.pack(&mut random, &mut scratch);
            let (count, total) = tail.total_size();
            row.scale = total / Magnitude::from(count.max(1) as f64);
            let earlier = found.iter_mut().map(|found| &mut found.1);
            self.clear(fresh.iter_mut().chain(earlier), place, &tail, judge)?;
            found.push((place, row));
        }
        Ok(Ok(()))
    }

    fn clear<'a>(
        &self,
        rows: impl Iterator<Item = &'a mut Swept>,
        place: usize,
        tail: &PackedRow,
        judge: &Judge<'_>,
    ) -> Result<()> {
        let rows: Vec<&mut Swept> = rows.filter(|row| row.sums.touches(place)).collect();
        let work = 2 * self.format.cost(rows.len() * tail.len());
        let eliminate = |scratch: &mut Scratch, row| judge.eliminate(row, place, tail, scratch);
        self.control.map_with(rows, work, || Scratch::new(self.format), eliminate).map(drop)
    }

    /// The row whose entry at `place` is strongest. Entries that are zero there are dropped.
    fn choose_pivot(rows: &mut [Swept], place: usize, judge: &Judge<'_>) -> Result<Option<usize>> {
        let mut best: Option<(usize, Magnitude)> = None;
        for (index, row) in rows.iter_mut().enumerate().filter(|row| row.1.sums.touches(place)) {
            let entry = row.sums.entry(place);
            if judge.is_zero(&entry, row.scale)? {
                row.sums.forget(place);
                continue;
            }
            let (size, mut strength) = (entry.size(), entry.strength());
            // Radii know nothing of the noise that a caller's test is there for.
            if let Some(test) = judge.test {
                let largest = row.sums.entries().map(|entry| entry.1.size()).max().unwrap_or(size);
                if test.row_vanishes(largest, row.scale) {
                    let columns: Vec<usize> = row.sums.columns().collect();
                    columns.into_iter().for_each(|column| row.sums.forget(column));
                    continue;
                }
                strength = size / largest;
            }
            if best.is_none_or(|(_, strongest)| strength > strongest) {
                best = Some((index, strength));
            }
        }
        Ok(best.map(|(index, _)| index))
    }
}
