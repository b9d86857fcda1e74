//! From a degrevlex basis to one in any other order.

use super::symbolic::{Multiple, Reduce};
use super::table::{Id, Ranking, Table};
use super::{Engine, Stored};
use crate::runtime::error::Result;
use crate::runtime::limits::Limit;

/// From this degree on, a variable that an element solves for is substituted. Homogenised, that
/// would take a matrix for each degree.
pub(super) const HIGH_DEGREE: u64 = 200;

/// FGLM's matrices have the square of the number of roots for entries.
const MOST_FOR_FGLM: u64 = 20_000;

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
        let most_roots = self.control.limits.get(Limit::Roots).min(MOST_FOR_FGLM);
        let changed = if basis.iter().all(leads_stay) {
            let rows: Vec<Multiple<'_>> =
                basis.iter().map(|element| (Table::ONE, element)).collect();
            self.reduce(target, Reduce::Fully, &rows, &[])?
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
        } else if let Some(minimal) = self.change_order_by_substitution(&basis, target)? {
            minimal
        } else {
            self.change_order_by_degrees(&basis, target)?
        };
        self.kept_part(changed, target, eliminated)
    }

    /// The reduced basis of the elements of a minimal one without the first `eliminated` variables.
    pub(super) fn kept_part(
        &mut self,
        mut minimal: Vec<Stored>,
        ranking: Ranking<'_>,
        eliminated: usize,
    ) -> Result<Vec<Stored>> {
        minimal
            .retain(|element| (0..eliminated).all(|k| self.table.exponent(element.lead(), k) == 0));
        self.interreduce(ranking, minimal)
    }

    /// A minimal basis, if `target` makes a variable lead some element and the degrees are high.
    /// That element then takes the variable out of the others, and joins their basis.
    fn change_order_by_substitution(
        &mut self,
        basis: &[Stored],
        target: Ranking<'_>,
    ) -> Result<Option<Vec<Stored>>> {
        let is_solved = |element: &Stored| {
            let monomials = element.monomials.iter().copied();
            let lead = monomials.max_by(|&a, &b| self.table.compare(target, a, b));
            lead.is_some_and(|lead| self.table.degree(lead) == 1)
        };
        let is_high = basis.iter().any(|element| self.table.degree(element.lead()) >= HIGH_DEGREE);
        let Some(solved) = basis.iter().position(is_solved).filter(|_| is_high) else {
            return Ok(None);
        };
        let mut rows: Vec<Multiple<'_>> = basis.iter().map(|it| (Table::ONE, it)).collect();
        let mut minimal = self.reduce(target, Reduce::Mutually, &[rows.remove(solved)], &[])?;
        let reducers: Vec<&Stored> = minimal.iter().collect();
        let others = self.reduce(target, Reduce::Mutually, &rows, &reducers)?;
        let others = self.buchberger(Ranking::Standard, others)?;
        let others = self.interreduce(Ranking::Standard, others)?;
        if others.first().is_some_and(|first| first.lead() == Table::ONE) {
            return Ok(Some(others));
        }
        minimal.extend(self.change_order(others, target, 0)?);
        Ok(Some(minimal))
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
