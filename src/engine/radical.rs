//! The radical of an ideal with finitely many solutions, by Seidenberg's lemma: add the squarefree
//! part of each variable's minimal polynomial.

use std::sync::Arc;

use super::machine::{Pivot, Placed};
use super::table::{Id, Ranking, Table};
use super::{Engine, Stored};
use crate::runtime::error::Result;

impl Engine<'_> {
    /// The reduced degrevlex basis of the radical, from that of the ideal. The characteristic is 0
    /// or above the degree of the ideal.
    pub(super) fn radical(&mut self, mut basis: Vec<Stored>) -> Result<Vec<Stored>> {
        for variable in (0..self.table.variables()).rev() {
            let (ring, one) = (self.quotient(Ranking::Standard, &basis, 0)?, self.one()?);
            let action = self.variable_action(variable)?;
            let minimal = self.relations(&ring, &mut [action], &one, Ranking::Standard)?;
            let squarefree = self.squarefree_part(&minimal, variable)?;
            if squarefree[0].lead() != minimal[0].lead() {
                basis.extend(squarefree);
                let larger = self.buchberger(Ranking::Standard, basis)?;
                basis = self.interreduce(Ranking::Standard, larger)?;
            }
        }
        Ok(basis)
    }

    /// `m / gcd(m, m')`, which is the least polynomial that annihilates `m'` modulo `m`.
    fn squarefree_part(&mut self, minimal: &[Stored], variable: usize) -> Result<Vec<Stored>> {
        let degree = self.table.degree(minimal[0].lead());
        let powers = (0..degree)
            .rev()
            .map(|k| self.table.with_exponent(Table::ONE, variable, k))
            .collect::<Result<Vec<Id>>>()?;
        let derivative = self.derivative(&minimal[0], &powers)?;
        let action = self.variable_action(variable)?;
        self.relations(
            &Self::quotient_on(Ranking::Standard, minimal, powers),
            &mut [action],
            &derivative,
            Ranking::Standard,
        )
    }

    /// The derivative, up to sign, of a polynomial in one variable whose lower powers are `powers`.
    fn derivative(&mut self, polynomial: &Stored, powers: &[Id]) -> Result<Stored> {
        let terms = polynomial.monomials.len() as u32;
        let mut pivots = Vec::new();
        for (&id, lead) in polynomial.monomials.iter().zip(0..) {
            let exponent = self.table.degree(id);
            let columns = (exponent > 0).then(|| terms + powers.len() as u32 - exponent as u32);
            let register = self.machine.load_integers(&[exponent as i64])?;
            pivots.push(Pivot {
                lead,
                tail: Placed { register, columns: columns.into_iter().collect() },
            });
        }
        let row = Placed { register: polynomial.register, columns: (0..terms).collect() };
        let row = self
            .machine
            .reduce_row(terms as usize + powers.len(), pivots, row.clone(), false)?
            .unwrap_or(row);
        let monomials: Arc<[Id]> =
            row.columns.iter().map(|column| powers[(column - terms) as usize]).collect();
        Ok(Stored { register: row.register, monomials })
    }
}
