//! From a degrevlex basis to one in any other order.

use super::symbolic::{Multiple, Reduce};
use super::table::{Id, Ranking, Table};
use super::{Engine, Stored};
use crate::error::Result;
use crate::limits::Limit;

impl Engine<'_> {
    /// The reduced basis under `target` of the part of the ideal that is free of the first
    /// `eliminated` variables. `basis` is the reduced degrevlex basis.
    pub(super) fn change_order(
        &mut self,
        basis: Vec<Stored>,
        target: Ranking<'_>,
        eliminated: usize,
    ) -> Result<Vec<Stored>> {
        let leads_stay = |element: &Stored| {
            element.monomials[1..]
                .iter()
                .all(|&id| self.table.compare(target, element.lead(), id).is_gt())
        };
        let most_roots = self.control.limits.get(Limit::Roots);
        let mut changed = if basis.iter().all(leads_stay) {
            let rows: Vec<Multiple<'_>> =
                basis.iter().map(|element| (Table::ONE, element)).collect();
            self.reduce(target, Reduce::Fully, &rows, &[], &[])?
        } else if self
            .staircase(&basis, 0)
            .degree(self.control)?
            .is_some_and(|degree| degree <= most_roots)
        {
            let ring = self.quotient(Ranking::Standard, &basis, 0)?;
            let mut actions = (eliminated..self.table.variables())
                .map(|k| self.variable_action(k))
                .collect::<Result<Vec<_>>>()?;
            let one = self.one()?;
            self.relations(&ring, &mut actions, &one, target)?
        } else {
            self.change_order_by_degrees(&basis, target)?
        };
        changed
            .retain(|element| (0..eliminated).all(|k| self.table.exponent(element.lead(), k) == 0));
        self.interreduce(target, changed)
    }

    /// A minimal basis by way of the homogenised ideal, where no reduction can raise the degree.
    fn change_order_by_degrees(
        &mut self,
        basis: &[Stored],
        target: Ranking<'_>,
    ) -> Result<Vec<Stored>> {
        let homogenize = |element: &Stored| {
            let degree = self.table.degree(element.lead());
            self.with_spare(element, |table, id| degree - table.degree(id))
        };
        let homogeneous = basis.iter().map(homogenize).collect::<Result<Vec<Stored>>>()?;
        let found = self.buchberger(target, homogeneous)?;
        let mut found = found
            .iter()
            .map(|element| self.with_spare(element, |_, _| 0))
            .collect::<Result<Vec<Stored>>>()?;
        found.sort_by(|a, b| self.table.compare(target, a.lead(), b.lead()));
        let mut minimal: Vec<Stored> = Vec::new();
        for element in found {
            if !minimal.iter().any(|earlier| self.table.divides(earlier.lead(), element.lead())) {
                minimal.push(element);
            }
        }
        Ok(minimal)
    }

    fn with_spare(
        &mut self,
        element: &Stored,
        exponent: impl Fn(&Table, Id) -> u64,
    ) -> Result<Stored> {
        let spare = self.table.variables();
        let monomials = element
            .monomials
            .iter()
            .map(|&id| self.table.with_exponent(id, spare, exponent(&self.table, id)));
        Ok(Stored { register: element.register, monomials: monomials.collect::<Result<_>>()? })
    }
}
