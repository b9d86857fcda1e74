//! Symbolic preprocessing: laying out polynomials as a matrix, with a pivot row for every monomial
//! that a reducer divides.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::divisors::Divisors;
use super::machine::{Columns, Pivot, Placed, Plan, Register};
use super::table::{Id, Ranking, Table, VACANT};
use super::{Engine, Stored};
use crate::runtime::control::Control;
use crate::runtime::error::Result;
use crate::runtime::limits::Limit;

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
    /// The same for rows that are known to be independent.
    Independent,
}

/// Where the pivot for a monomial comes from.
pub(super) struct Reducers<'a> {
    /// The reducers of particular monomials.
    pub chosen: FxHashMap<Id, &'a Stored>,
    /// For any other, the first of these that divides it.
    pub in_turn: Vec<&'a Stored>,
}

/// The memory that a column and its pivot take, counted in entries.
const ROW_OVERHEAD: u64 = 100;

/// Roughly the nanoseconds to look up one product.
const PRODUCT_COST: usize = 3;
/// Products that the threads look up at once. Those new to the table are then entered one by one.
const BATCH: usize = 1 << 18;

/// A shorter tail is made again sooner than it is looked up.
const SHARED_FROM: usize = 32;

const UNSEEN: u32 = u32::MAX;
const SEEN: u32 = u32::MAX - 1;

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

    /// Completes the known `products` of a tail, and notes their monomials.
    fn enter(
        &mut self,
        table: &mut Table,
        (factor, rest): (Id, &[Id]),
        mut products: Columns,
    ) -> Result<()> {
        let tail = Arc::make_mut(&mut products);
        let mut start = 0;
        while let Some(skipped) = tail[start..]
            .iter()
            .position(|&id| self.states.get(id as usize).is_none_or(|&state| state == UNSEEN))
        {
            let k = start + skipped;
            if tail[k] == VACANT {
                tail[k] = table.product(factor, rest[k])?;
            }
            self.note(tail[k]);
            start = k + 1;
        }
        self.tails.push(products);
        Ok(())
    }

    /// Makes the deferred tails.
    fn catch_up(&mut self, table: &mut Table, control: &Control) -> Result<()> {
        let cost = PRODUCT_COST * self.deferred_entries;
        let deferred = std::mem::take(&mut self.deferred);
        if control.width(cost) == 1 {
            for &(factor, rest) in &deferred {
                self.enter(table, (factor, rest), table.known_products(factor, rest))?;
            }
        } else {
            let known = |&(factor, rest): &(Id, &[Id])| Ok(table.known_products(factor, rest));
            for (products, &tail) in control.map(&deferred, cost, known)?.into_iter().zip(&deferred)
            {
                self.enter(table, tail, products)?;
            }
        }
        self.entries += std::mem::take(&mut self.deferred_entries) as u64;
        control.charge(1, table.next_size() + ROW_OVERHEAD as usize * self.seen.len())?;
        control
            .limits
            .check(Limit::MatrixSize, self.entries + ROW_OVERHEAD * self.seen.len() as u64)
    }

    /// Catches up once enough is deferred: a small part of what is done, whose products are
    /// therefore mostly known.
    fn keep_pace(&mut self, table: &mut Table, control: &Control) -> Result<()> {
        let is_due = self.deferred_entries as u64 > (self.entries / 4).min(BATCH as u64);
        if is_due { self.catch_up(table, control) } else { Ok(()) }
    }

    /// `factor * polynomial`, whose first monomial is `first`.
    fn outline(&mut self, first: Option<Id>, (factor, polynomial): Multiple<'a>) -> Outline {
        let (rest, count) =
            (polynomial.monomials.get(1..).unwrap_or_default(), self.supports.len());
        let next = self.tails.len() + self.deferred.len();
        let tail = if rest.len() < SHARED_FROM {
            next
        } else {
            let number = || *self.supports.entry(rest).or_insert(count);
            let support = *self.support_of.entry(rest.as_ptr()).or_insert_with(number);
            *self.products.entry((factor, support)).or_insert(next)
        };
        if tail == next {
            self.deferred.push((factor, rest));
            self.deferred_entries += rest.len();
        }
        first.into_iter().for_each(|id| self.note(id));
        Outline { register: polynomial.register, first, tail }
    }

    fn pivot(&mut self, table: &mut Table, lead: Id, reducer: &'a Stored) -> Outline {
        self.outline(Some(lead), (table.quotient(lead, reducer.lead()), reducer))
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
                columns: first.into_iter().chain(self.tails[row.tail].iter().copied()).collect(),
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
            ..Plan::default()
        }
    }
}

impl Engine<'_> {
    /// Reduces `rows` by `reducers`, trying earlier reducers first.
    pub(super) fn reduce(
        &mut self,
        ranking: Ranking<'_>,
        mode: Reduce,
        rows: &[Multiple<'_>],
        reducers: &[&Stored],
    ) -> Result<Vec<Stored>> {
        let reducers = Reducers { chosen: FxHashMap::default(), in_turn: reducers.to_vec() };
        self.reduce_by(ranking, mode, rows, &reducers)
    }

    pub(super) fn reduce_by(
        &mut self,
        ranking: Ranking<'_>,
        mode: Reduce,
        rows: &[Multiple<'_>],
        reducers: &Reducers<'_>,
    ) -> Result<Vec<Stored>> {
        if rows.is_empty() {
            return Ok(Vec::new());
        }
        let (plan, monomials) = self.lay_out(ranking, mode, rows, reducers)?;
        let stored = |row: Placed| Stored {
            register: row.register,
            monomials: row.columns.iter().map(|&c| monomials[c as usize]).collect(),
        };
        Ok(self.machine.reduce(plan)?.into_iter().map(stored).collect())
    }

    /// The matrix, and the monomial of each column.
    pub(super) fn lay_out(
        &mut self,
        ranking: Ranking<'_>,
        mode: Reduce,
        rows: &[Multiple<'_>],
        reducers: &Reducers<'_>,
    ) -> Result<(Plan, Vec<Id>)> {
        let (mut found, mut outlines, mut pivots) = (Columnar::default(), Vec::new(), Vec::new());
        for &(factor, row) in rows {
            self.control.check()?;
            let first =
                row.monomials.first().map(|&id| self.table.product(factor, id)).transpose()?;
            outlines.push(found.outline(first, (factor, row)));
            found.keep_pace(&mut self.table, self.control)?;
        }
        self.add_pivots(ranking, reducers, &mut found, &mut pivots)?;
        self.table.sort_descending(ranking, &mut found.seen);

        let mut monomials: Vec<Id> =
            outlines.iter().filter_map(|row| row.first.filter(|_| mode == Reduce::Tails)).collect();
        found.number_columns(monomials.len(), self.control)?;
        let row_entries = outlines.iter().map(|row| found.tails[row.tail].len()).sum();
        self.control.charge(row_entries, size_of::<u32>())?;
        let echelon = matches!(mode, Reduce::Mutually | Reduce::Independent);
        let mut plan = found.plan(&outlines, &pivots, monomials.len(), echelon);
        let top = found.seen.first().map(|&id| self.table.degree(id));
        plan.top_columns = found.seen.partition_point(|&id| Some(self.table.degree(id)) == top);
        plan.is_independent = mode == Reduce::Independent;
        monomials.extend(found.seen);
        Ok((plan, monomials))
    }

    fn add_pivots<'a>(
        &mut self,
        ranking: Ranking<'_>,
        reducers: &Reducers<'a>,
        found: &mut Columnar<'a>,
        pivots: &mut Vec<Outline>,
    ) -> Result<()> {
        let leads: Vec<Id> = reducers.in_turn.iter().map(|reducer| reducer.lead()).collect();
        let (mut divisors, mut next) = (Divisors::new(&self.table, &leads), 0);
        loop {
            if next == found.seen.len() {
                found.catch_up(&mut self.table, self.control)?;
            }
            let Some(&monomial) = found.seen.get(next) else { return Ok(()) };
            next += 1;
            if self.is_tag(ranking, monomial) {
                continue;
            }
            let first_divisor = || Some(reducers.in_turn[divisors.first(&self.table, monomial)?]);
            if let Some(reducer) = reducers.chosen.get(&monomial).copied().or_else(first_divisor) {
                pivots.push(found.pivot(&mut self.table, monomial, reducer));
                found.keep_pace(&mut self.table, self.control)?;
            }
            if next % 64 == 0 {
                self.control.check()?;
            }
        }
    }
}
