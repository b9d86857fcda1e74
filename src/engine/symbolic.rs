//! Symbolic preprocessing: laying out polynomials as a matrix, with a pivot row for every monomial
//! that a reducer divides.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::machine::{Columns, Pivot, Placed, Plan, Register};
use super::table::{Id, Ranking, Table};
use super::{Engine, Stored};
use crate::error::Result;
use crate::limits::Limit;

/// A polynomial times a monomial.
pub(super) type Multiple<'a> = (Id, &'a Stored);

/// What a matrix is to do with its rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reduce {
    /// Normal forms.
    Fully,
    /// Normal forms of all but the leading terms.
    Tails,
    /// Normal forms, brought to reduced echelon form.
    Mutually,
}

/// The memory that a column and its pivot take, counted in entries.
const ROW_OVERHEAD: u64 = 100;

const UNSEEN: u32 = u32::MAX;
const SEEN: u32 = u32::MAX - 1;
const HAS_PIVOT: u32 = u32::MAX - 2;

/// The monomials of a matrix, as they are met.
#[derive(Default)]
struct Columnar<'a> {
    /// By monomial: one of the marks above, and in the end its column.
    states: Vec<u32>,
    seen: Vec<Id>,
    entries: u64,
    /// The tails of the rows. They hold monomials at first, and columns in the end.
    tails: Vec<Columns>,
    /// Elements found together often have the same tail, and then their multiples do too. So each
    /// support gets a number, remembered by its address, and each product of one is made once.
    supports: FxHashMap<&'a [Id], usize>,
    support_of: FxHashMap<*const Id, usize>,
    products: FxHashMap<(Id, usize), usize>,
}

/// A row, by its first monomial and the number of its tail.
struct Outline {
    register: Register,
    first: Option<Id>,
    tail: usize,
}

impl<'a> Columnar<'a> {
    fn note(&mut self, table: &Table, monomials: &[Id]) {
        self.states.resize(table.len(), UNSEEN);
        self.entries += monomials.len() as u64;
        for &id in monomials {
            if self.states[id as usize] == UNSEEN {
                self.states[id as usize] = SEEN;
                self.seen.push(id);
            }
        }
    }

    /// `factor * polynomial`, whose first monomial is `first`.
    fn outline(
        &mut self,
        table: &mut Table,
        first: Option<Id>,
        (factor, polynomial): Multiple<'a>,
    ) -> Result<Outline> {
        let (rest, count) =
            (polynomial.monomials.get(1..).unwrap_or_default(), self.supports.len());
        let support = *self
            .support_of
            .entry(polynomial.monomials.as_ptr())
            .or_insert_with(|| *self.supports.entry(rest).or_insert(count));
        let tail = *self.products.entry((factor, support)).or_insert(self.tails.len());
        if tail == self.tails.len() {
            let mut products: Columns = std::iter::repeat_n(0, rest.len()).collect();
            table.multiply(factor, rest, Arc::make_mut(&mut products))?;
            self.note(table, &products);
            self.tails.push(products);
        }
        self.note(table, first.as_slice());
        Ok(Outline { register: polynomial.register, first, tail })
    }

    fn pivot(&mut self, table: &mut Table, lead: Id, reducer: &'a Stored) -> Result<Outline> {
        let factor = table.quotient(lead, reducer.lead());
        let outline = self.outline(table, Some(lead), (factor, reducer))?;
        self.states[lead as usize] = HAS_PIVOT;
        Ok(outline)
    }

    /// Numbers the columns in the order of `seen`, after `kept` columns for the first monomials of
    /// so many rows, where no pivot reaches them.
    fn plan(&mut self, rows: &[Outline], pivots: &[Outline], kept: usize, echelon: bool) -> Plan {
        for (&id, column) in self.seen.iter().zip(kept as u32..) {
            self.states[id as usize] = column;
        }
        for tail in &mut self.tails {
            Arc::make_mut(tail).iter_mut().for_each(|id| *id = self.states[*id as usize]);
        }
        let first = |row: &Outline| row.first.map(|id| self.states[id as usize]);
        let row = |(k, row): (usize, &Outline)| {
            let first = if k < kept { Some(k as u32) } else { first(row) };
            Placed {
                register: row.register,
                columns: [first.as_slice(), &self.tails[row.tail]].concat().into(),
            }
        };
        let pivot = |row: &Outline| {
            Some(Pivot {
                lead: first(row)?,
                tail: Placed { register: row.register, columns: self.tails[row.tail].clone() },
            })
        };
        Plan {
            width: kept + self.seen.len(),
            pivots: pivots.iter().filter_map(pivot).collect(),
            rows: rows.iter().enumerate().map(row).collect(),
            echelon,
        }
    }
}

impl Engine<'_> {
    /// Reduces `rows` by `reducers`, trying earlier reducers first. `chosen` fixes the reducer of
    /// some monomials.
    pub(super) fn reduce(
        &mut self,
        ranking: Ranking<'_>,
        mode: Reduce,
        rows: &[Multiple<'_>],
        chosen: &[(Id, &Stored)],
        reducers: &[&Stored],
    ) -> Result<Vec<Stored>> {
        if rows.is_empty() {
            return Ok(Vec::new());
        }
        let (mut found, mut outlines, mut pivots) = (Columnar::default(), Vec::new(), Vec::new());
        for &(factor, row) in rows {
            self.control.check()?;
            let first =
                row.monomials.first().map(|&id| self.table.product(factor, id)).transpose()?;
            outlines.push(found.outline(&mut self.table, first, (factor, row))?);
        }
        for &(lead, reducer) in chosen {
            pivots.push(found.pivot(&mut self.table, lead, reducer)?);
        }
        self.add_pivots(ranking, reducers, &mut found, &mut pivots)?;
        self.table.sort_descending(ranking, &mut found.seen);

        let mut monomials: Vec<Id> =
            outlines.iter().filter_map(|row| row.first.filter(|_| mode == Reduce::Tails)).collect();
        let plan = found.plan(&outlines, &pivots, monomials.len(), mode == Reduce::Mutually);
        monomials.extend(found.seen);
        let stored = |row: Placed| Stored {
            register: row.register,
            monomials: row.columns.iter().map(|&c| monomials[c as usize]).collect(),
        };
        Ok(self.machine.reduce(plan)?.into_iter().map(stored).collect())
    }

    fn add_pivots<'a>(
        &mut self,
        ranking: Ranking<'_>,
        reducers: &[&'a Stored],
        found: &mut Columnar<'a>,
        pivots: &mut Vec<Outline>,
    ) -> Result<()> {
        let mut leads = Vec::new();
        let mut next = 0;
        while let Some(&monomial) = found.seen.get(next) {
            next += 1;
            if self.is_tag(ranking, monomial) || found.states[monomial as usize] == HAS_PIVOT {
                continue;
            }
            // The leads lie side by side for speed, and are copied again if the table is repacked.
            let packing = self.table.packing;
            if leads.len() != reducers.len() * packing.words {
                leads = reducers
                    .iter()
                    .flat_map(|reducer| self.table.words(reducer.lead()))
                    .copied()
                    .collect();
            }
            if let Some(index) = packing.first_divisor(&leads, self.table.words(monomial)) {
                pivots.push(found.pivot(&mut self.table, monomial, reducers[index])?);
                self.control
                    .limits
                    .check(Limit::MatrixSize, found.entries + ROW_OVERHEAD * next as u64)?;
            }
            if next % 64 == 0 {
                self.control.check()?;
            }
        }
        Ok(())
    }
}
