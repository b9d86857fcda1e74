//! Symbolic preprocessing: laying out polynomials as a matrix, with a pivot row for every monomial
//! that a reducer divides.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::machine::{Columns, Pivot, Placed, Plan, Register};
use super::table::{Id, Ranking, Table, VACANT};
use super::{Engine, Stored};
use crate::control::Control;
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

/// Roughly the nanoseconds to look up one product.
const PRODUCT_COST: usize = 4;
/// Products that the threads look up at once. Those new to the table are then entered one by one.
const BATCH: usize = 1 << 18;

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
    /// The tails still to be made, each a factor and what it multiplies, and their total length.
    deferred: Vec<(Id, &'a [Id])>,
    deferred_entries: usize,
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
    fn note(&mut self, id: Id) {
        if self.states.len() <= id as usize {
            self.states.resize(id as usize + 1, UNSEEN);
        }
        if self.states[id as usize] == UNSEEN {
            self.states[id as usize] = SEEN;
            self.seen.push(id);
        }
    }

    /// Makes the deferred tails, and notes their monomials.
    fn catch_up(&mut self, table: &mut Table, control: &Control) -> Result<()> {
        let made = control.map(
            &self.deferred,
            PRODUCT_COST * self.deferred_entries,
            |&(factor, rest)| {
                let products = table.known_products(factor, rest);
                let is_new = |&k: &usize| {
                    self.states.get(products[k] as usize).is_none_or(|&state| state == UNSEEN)
                };
                let new: Vec<usize> = (0..rest.len()).filter(is_new).collect();
                Ok((factor, rest, products, new))
            },
        )?;
        for (factor, rest, mut products, new) in made {
            let tail = Arc::make_mut(&mut products);
            for k in new {
                if tail[k] == VACANT {
                    tail[k] = table.product(factor, rest[k])?;
                }
                self.note(tail[k]);
            }
            self.tails.push(products);
        }
        self.deferred.clear();
        self.entries += std::mem::take(&mut self.deferred_entries) as u64;
        control
            .limits
            .check(Limit::MatrixSize, self.entries + ROW_OVERHEAD * self.seen.len() as u64)
    }

    /// Catches up once enough is deferred: a small part of what is done, whose products are
    /// therefore mostly known.
    fn keep_pace(&mut self, table: &mut Table, control: &Control) -> Result<()> {
        let is_due = self.deferred_entries as u64 > (self.entries / 4).min(BATCH as u64)
            || self.deferred_entries > 0 && control.width(usize::MAX) == 1;
        if is_due { self.catch_up(table, control) } else { Ok(()) }
    }

    /// `factor * polynomial`, whose first monomial is `first`.
    fn outline(&mut self, first: Option<Id>, (factor, polynomial): Multiple<'a>) -> Outline {
        let (rest, count) =
            (polynomial.monomials.get(1..).unwrap_or_default(), self.supports.len());
        let support = *self
            .support_of
            .entry(polynomial.monomials.as_ptr())
            .or_insert_with(|| *self.supports.entry(rest).or_insert(count));
        let next = self.tails.len() + self.deferred.len();
        let tail = *self.products.entry((factor, support)).or_insert(next);
        if tail == next {
            self.deferred.push((factor, rest));
            self.deferred_entries += rest.len();
        }
        first.into_iter().for_each(|id| self.note(id));
        Outline { register: polynomial.register, first, tail }
    }

    fn pivot(&mut self, table: &mut Table, lead: Id, reducer: &'a Stored) -> Outline {
        let outline = self.outline(Some(lead), (table.quotient(lead, reducer.lead()), reducer));
        self.states[lead as usize] = HAS_PIVOT;
        outline
    }

    /// Numbers the columns in the order of `seen`, after `kept` columns for the first monomials of
    /// so many rows, where no pivot reaches them.
    fn number_columns(&mut self, kept: usize, control: &Control) -> Result<()> {
        for (&id, column) in self.seen.iter().zip(kept as u32..) {
            self.states[id as usize] = column;
        }
        let renumber = |tails: &mut [Columns]| {
            for tail in tails {
                Arc::make_mut(tail).iter_mut().for_each(|id| *id = self.states[*id as usize]);
            }
            Ok(())
        };
        control.map(self.tails.chunks_mut(64), self.entries as usize, renumber).map(drop)
    }

    fn plan(&self, rows: &[Outline], pivots: &[Outline], kept: usize, echelon: bool) -> Plan {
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
            outlines.push(found.outline(first, (factor, row)));
            found.keep_pace(&mut self.table, self.control)?;
        }
        for &(lead, reducer) in chosen {
            pivots.push(found.pivot(&mut self.table, lead, reducer));
            found.keep_pace(&mut self.table, self.control)?;
        }
        self.add_pivots(ranking, reducers, &mut found, &mut pivots)?;
        self.table.sort_descending(ranking, &mut found.seen);

        let mut monomials: Vec<Id> =
            outlines.iter().filter_map(|row| row.first.filter(|_| mode == Reduce::Tails)).collect();
        found.number_columns(monomials.len(), self.control)?;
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
        let (mut leads, mut packed_as, mut next) = (Vec::new(), None, 0);
        loop {
            if next == found.seen.len() {
                found.catch_up(&mut self.table, self.control)?;
            }
            let Some(&monomial) = found.seen.get(next) else { return Ok(()) };
            next += 1;
            if self.is_tag(ranking, monomial) || found.states[monomial as usize] == HAS_PIVOT {
                continue;
            }
            // The leads lie side by side for speed, and are copied again if the table is repacked.
            let packing = self.table.packing;
            if packed_as.replace(packing) != Some(packing) {
                leads = reducers
                    .iter()
                    .flat_map(|reducer| self.table.words(reducer.lead()))
                    .copied()
                    .collect();
            }
            if let Some(index) = packing.first_divisor(&leads, self.table.words(monomial)) {
                pivots.push(found.pivot(&mut self.table, monomial, reducers[index]));
                found.keep_pace(&mut self.table, self.control)?;
            }
            if next % 64 == 0 {
                self.control.check()?;
            }
        }
    }
}
