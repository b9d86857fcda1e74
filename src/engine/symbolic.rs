//! Symbolic preprocessing: laying out polynomials as a matrix, with a pivot row for every monomial
//! that a reducer divides.

use std::sync::Arc;

use super::machine::{Columns, Pivot, Placed, Plan};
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
struct Columnar {
    /// By monomial: one of the marks above, and in the end its column.
    states: Vec<u32>,
    seen: Vec<Id>,
    entries: u64,
}

impl Columnar {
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

    /// A row whose columns are, for now, the numbers of its monomials.
    fn products(&mut self, table: &mut Table, factor: Id, monomials: &[Id]) -> Result<Columns> {
        let mut products: Columns = std::iter::repeat_n(0, monomials.len()).collect();
        table.multiply(factor, monomials, Arc::make_mut(&mut products))?;
        self.note(table, &products);
        Ok(products)
    }

    fn pivot(&mut self, table: &mut Table, lead: Id, reducer: &Stored) -> Result<Pivot> {
        let factor = table.quotient(lead, reducer.lead());
        let columns = self.products(table, factor, &reducer.monomials[1..])?;
        self.note(table, &[lead]);
        self.states[lead as usize] = HAS_PIVOT;
        Ok(Pivot { lead, tail: Placed { register: reducer.register, columns } })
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
        let mut found = Columnar { states: Vec::new(), seen: Vec::new(), entries: 0 };
        let mut plan = Plan {
            width: 0,
            pivots: Vec::new(),
            rows: Vec::new(),
            echelon: mode == Reduce::Mutually,
        };
        for &(factor, row) in rows {
            self.control.check()?;
            plan.rows.push(Placed {
                register: row.register,
                columns: found.products(&mut self.table, factor, &row.monomials)?,
            });
        }
        for &(lead, reducer) in chosen {
            plan.pivots.push(found.pivot(&mut self.table, lead, reducer)?);
        }
        self.add_pivots(ranking, reducers, &mut found, &mut plan)?;

        // A leading term that is to stay gets a column of its own, where no pivot reaches it.
        let kept = rows.iter().filter(|_| mode == Reduce::Tails).map(|row| row.1.lead());
        let mut monomials: Vec<Id> = kept.collect();
        self.table.sort_descending(ranking, &mut found.seen);
        for (&id, column) in found.seen.iter().zip(monomials.len() as u32..) {
            found.states[id as usize] = column;
        }
        for row in plan.rows.iter_mut().chain(plan.pivots.iter_mut().map(|pivot| &mut pivot.tail)) {
            Arc::make_mut(&mut row.columns)
                .iter_mut()
                .for_each(|id| *id = found.states[*id as usize]);
        }
        plan.pivots.iter_mut().for_each(|pivot| pivot.lead = found.states[pivot.lead as usize]);
        for (row, column) in plan.rows.iter_mut().zip(0..monomials.len() as u32) {
            Arc::make_mut(&mut row.columns)[0] = column;
        }
        monomials.extend(found.seen);
        plan.width = monomials.len();

        let stored = |row: Placed| Stored {
            register: row.register,
            monomials: row.columns.iter().map(|&c| monomials[c as usize]).collect(),
        };
        Ok(self.machine.reduce(plan)?.into_iter().map(stored).collect())
    }

    fn add_pivots(
        &mut self,
        ranking: Ranking<'_>,
        reducers: &[&Stored],
        found: &mut Columnar,
        plan: &mut Plan,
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
                plan.pivots.push(found.pivot(&mut self.table, monomial, reducers[index])?);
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
