//! Row reduction by scalar operations. Every domain gets it, and the tuned ones are tested on it.

use std::collections::BTreeMap;

use super::{Matrix, Reduction, Row, SparseRow};
use crate::arith::{Bits, Magnitude};
use crate::coeff::{Coefficient, Verdict, ZeroTest};
use crate::runtime::error::{Error, Result};
use crate::runtime::limits::Limit;

/// Rows among which each pivot is chosen: more is stabler, and takes more memory.
pub(super) const BATCH: usize = 64;
/// A guess at the nanoseconds of one multiply-add.
const SCALAR_COST: usize = 50;

/// A row with a place for every column. Values stay allocated when they are dropped.
struct WorkRow<V> {
    values: Vec<Option<V>>,
    live: Vec<bool>,
    /// The size of what was added up, kept only for a caller's zero test.
    scale: Magnitude,
}

impl<V> WorkRow<V> {
    fn new(width: usize) -> Self {
        Self {
            values: (0..width).map(|_| None).collect(),
            live: vec![false; width],
            scale: Magnitude::ZERO,
        }
    }

    fn get(&self, column: usize) -> Option<&V> {
        self.values[column].as_ref().filter(|_| self.live[column])
    }

    fn entries(&self) -> impl Iterator<Item = (usize, &V)> {
        (0..self.live.len()).filter_map(|column| Some((column, self.get(column)?)))
    }
}

/// A row between two stages, none of whose entries has been judged.
struct Remainder<V> {
    row: SparseRow<V>,
    scale: Magnitude,
}

struct Reducer<'a, C: Coefficient> {
    domain: &'a C,
    test: Option<&'a dyn ZeroTest<C>>,
    matrix: &'a Matrix<'a, C::Value>,
    length: Option<fn(&C::Value) -> Bits>,
}

/// The reason given when a zero test is undecided, which more precision can cure.
pub(crate) const UNDECIDED: &str = "a coefficient could not be told from zero; raise the precision";

pub(crate) fn undecided() -> Error {
    Error::Precision(UNDECIDED.to_owned())
}

/// Reduces `matrix`, judging coefficients by `test` or else by the domain.
pub(crate) fn reduce_plainly<C: Coefficient>(
    domain: &C,
    test: Option<&dyn ZeroTest<C>>,
    matrix: &Matrix<'_, C::Value>,
) -> Result<Reduction<C::Value>> {
    let reducer = Reducer { domain, test, matrix, length: domain.strategy().length };
    let mut found = BTreeMap::new();
    if !matrix.echelon {
        let remainders = reducer.sweep_all(&matrix.rows, &found)?;
        return remainders.into_iter().map(|remainder| reducer.judged(remainder)).collect();
    }
    for rows in matrix.rows.chunks(if matrix.is_replay { usize::MAX } else { BATCH }) {
        let remainders = reducer.sweep_all(rows, &found)?;
        found.extend(reducer.triangulate(remainders)?);
    }
    reducer.back_substitute(found)
}

impl<C: Coefficient> Reducer<'_, C> {
    fn is_zero(&self, value: &C::Value, scale: Magnitude) -> Result<bool> {
        match self.test.map_or_else(
            || self.domain.is_zero(value),
            |test| test.coefficient(self.domain, value, scale),
        ) {
            Verdict::Undecided => Err(undecided()),
            verdict => Ok(verdict == Verdict::Zero),
        }
    }

    fn size(&self, value: &C::Value) -> Magnitude {
        self.domain.magnitude(value).unwrap_or_default()
    }

    fn mean_size(&self, values: &[C::Value], lead: Option<Magnitude>) -> Magnitude {
        let count = values.len() + usize::from(lead.is_some());
        let total: Magnitude = values.iter().map(|value| self.size(value)).chain(lead).sum();
        total / Magnitude::from(count.max(1) as f64)
    }

    fn load(&self, work: &mut WorkRow<C::Value>, row: Row<'_, C::Value>) {
        for (column, value) in row.entries() {
            (work.values[column], work.live[column]) = (Some(value.clone()), true);
        }
        work.scale = self.test.map_or(Magnitude::ZERO, |_| self.mean_size(row.values, None));
    }

    /// Clears `lead` with the pivot row that is 1 there and goes on as `tail`.
    fn eliminate(
        &self,
        work: &mut WorkRow<C::Value>,
        lead: usize,
        tail: Row<'_, C::Value>,
    ) -> Result<()> {
        if !std::mem::take(&mut work.live[lead]) {
            return Ok(());
        }
        self.matrix.control.check()?;
        let (before, after) = work.values.split_at_mut(lead + 1);
        let Some(factor) = &before[lead] else { return Ok(()) };
        if let Some(length) = self.length {
            self.matrix.control.limits.check(Limit::Precision, length(factor).digits().into())?;
        }
        // A replay keeps a multiplier that only may be zero, so that enclosures stay true.
        let is_doubtful = self.matrix.is_replay
            && self.domain.error(factor).is_some_and(|error| !error.is_zero());
        if !is_doubtful && self.is_zero(factor, work.scale)? {
            return Ok(());
        }
        for (column, value) in tail.entries() {
            let target = after[column - lead - 1].get_or_insert_with(|| self.domain.zero());
            if !std::mem::replace(&mut work.live[column], true) {
                self.domain.clear(target);
            }
            self.domain.sub_product(target, factor, value);
        }
        if self.test.is_some() {
            work.scale = work
                .scale
                .max(self.size(factor) * self.mean_size(tail.values, Some(Magnitude::ONE)));
        }
        Ok(())
    }

    fn drain(work: &mut WorkRow<C::Value>) -> Remainder<C::Value> {
        let row = work.entries().map(|(column, value)| (column as u32, value.clone())).unzip();
        work.live.fill(false);
        Remainder { row, scale: work.scale }
    }

    /// Reduces one row by the matrix's pivots and by the tails `found` so far.
    fn sweep(
        &self,
        work: &mut WorkRow<C::Value>,
        row: Row<'_, C::Value>,
        found: &BTreeMap<u32, SparseRow<C::Value>>,
    ) -> Result<Remainder<C::Value>> {
        self.load(work, row);
        for column in 0..self.matrix.width() {
            if work.live[column]
                && let Some(tail) =
                    self.matrix.pivots[column].or_else(|| found.get(&(column as u32)).map(Row::of))
            {
                self.eliminate(work, column, tail)?;
            }
        }
        Ok(Self::drain(work))
    }

    fn sweep_all(
        &self,
        rows: &[Row<'_, C::Value>],
        found: &BTreeMap<u32, SparseRow<C::Value>>,
    ) -> Result<Vec<Remainder<C::Value>>> {
        let cost = rows.len() * self.matrix.pivot_entries() * SCALAR_COST;
        self.matrix.control.map_with(
            rows,
            cost,
            || WorkRow::new(self.matrix.width()),
            |work, &row| self.sweep(work, row, found),
        )
    }

    /// The row without the entries that are zero.
    fn judged(
        &self,
        Remainder { row: (columns, values), scale }: Remainder<C::Value>,
    ) -> Result<SparseRow<C::Value>> {
        let mut kept = SparseRow::default();
        for (column, value) in columns.into_iter().zip(values) {
            if !self.is_zero(&value, scale)? {
                kept.extend([(column, value)]);
            }
        }
        Ok(kept)
    }

    fn largest(&self, work: &WorkRow<C::Value>) -> Magnitude {
        work.entries().map(|(_, value)| self.size(value)).max().unwrap_or_default()
    }

    /// Gaussian elimination with row pivoting. Returns each new pivot's column and monic tail.
    fn triangulate(
        &self,
        remainders: Vec<Remainder<C::Value>>,
    ) -> Result<Vec<(u32, SparseRow<C::Value>)>> {
        let mut columns: Vec<u32> =
            remainders.iter().flat_map(|remainder| remainder.row.0.iter().copied()).collect();
        columns.sort_unstable();
        columns.dedup();
        let compact = |Remainder { row, scale }: Remainder<C::Value>| {
            let mut work = WorkRow { scale, ..WorkRow::new(columns.len()) };
            for (column, value) in row.0.iter().zip(row.1) {
                let place = columns.partition_point(|other| other < column);
                (work.values[place], work.live[place]) = (Some(value), true);
            }
            work
        };
        let (mut rows, mut pivots): (Vec<WorkRow<C::Value>>, _) =
            (remainders.into_iter().map(compact).collect(), Vec::new());
        for place in 0..columns.len() {
            let Some(chosen) = self.choose_pivot(&mut rows, place)? else {
                rows.iter_mut().for_each(|work| work.live[place] = false);
                continue;
            };
            let mut tail = self.monic_tail(rows.remove(chosen), place)?;
            rows.iter_mut().try_for_each(|work| self.eliminate(work, place, Row::of(&tail)))?;
            tail.0.iter_mut().for_each(|column| *column = columns[*column as usize]);
            pivots.push((columns[place], tail));
        }
        Ok(pivots)
    }

    /// The row whose entry at `place` is not zero and is largest against the rest of the row.
    fn choose_pivot(&self, rows: &mut [WorkRow<C::Value>], place: usize) -> Result<Option<usize>> {
        let mut best: Option<(usize, Magnitude)> = None;
        for (index, work) in rows.iter_mut().enumerate() {
            let Some(value) = work.get(place) else { continue };
            if self.is_zero(value, work.scale)? {
                continue;
            }
            // Exact arithmetic gains nothing from a large pivot.
            if self.test.is_none() && self.domain.evidence() == crate::coeff::Evidence::Exact {
                return Ok(Some(index));
            }
            let (size, largest) = (self.size(value), self.largest(work));
            if self.test.is_some_and(|test| test.row_vanishes(largest, work.scale)) {
                work.live.fill(false);
            } else if best.is_none_or(|(_, share)| size / largest > share) {
                best = Some((index, size / largest));
            }
        }
        Ok(best.map(|(index, _)| index))
    }

    fn monic_tail(&self, mut work: WorkRow<C::Value>, lead: usize) -> Result<SparseRow<C::Value>> {
        let inverse =
            work.get(lead).and_then(|value| self.domain.inverse(value)).ok_or_else(undecided)?;
        work.live[lead] = false;
        let mut tail = self.settled(Self::drain(&mut work))?;
        tail.1.iter_mut().for_each(|value| *value = self.domain.mul(value, &inverse));
        Ok(tail)
    }

    /// A row that will be used again: judged, unless that can wait for the end of a replay.
    fn settled(&self, remainder: Remainder<C::Value>) -> Result<SparseRow<C::Value>> {
        if self.matrix.is_replay { Ok(remainder.row) } else { self.judged(remainder) }
    }

    fn back_substitute(
        &self,
        found: BTreeMap<u32, SparseRow<C::Value>>,
    ) -> Result<Reduction<C::Value>> {
        let (mut work, mut reduced) = (WorkRow::new(self.matrix.width()), BTreeMap::new());
        for (lead, tail) in found.into_iter().rev() {
            let remainder = self.sweep(&mut work, Row::of(&tail), &reduced)?;
            reduced.insert(lead, self.settled(remainder)?);
        }
        let whole = |(lead, row): (u32, SparseRow<C::Value>)| {
            let (mut columns, mut values) = if self.matrix.is_replay {
                self.judged(Remainder { row, scale: Magnitude::ZERO })?
            } else {
                row
            };
            columns.insert(0, lead);
            values.insert(0, self.domain.one());
            Ok((columns, values))
        };
        reduced.into_iter().map(whole).collect()
    }
}
