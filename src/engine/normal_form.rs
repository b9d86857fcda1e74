//! Normal forms, interreduction, and division with quotients.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::machine::{Pivot, Placed, Plan};
use super::symbolic::{Multiple, Reduce};
use super::table::{Id, Ranking, Table};
use super::{Engine, Stored};
use crate::runtime::error::Result;

impl Engine<'_> {
    pub(super) fn normal_forms(
        &mut self,
        ranking: Ranking<'_>,
        rows: &[Multiple<'_>],
        basis: &[Stored],
    ) -> Result<Vec<Stored>> {
        self.reduce(ranking, Reduce::Fully, rows, &basis.iter().collect::<Vec<_>>())
    }

    /// The reduced basis that a minimal one determines, by ascending leading monomial.
    pub(super) fn interreduce(
        &mut self,
        ranking: Ranking<'_>,
        mut basis: Vec<Stored>,
    ) -> Result<Vec<Stored>> {
        basis.sort_by(|a, b| self.table.compare(ranking, a.lead(), b.lead()));
        let leads: Vec<u64> =
            basis.iter().flat_map(|element| self.table.words(element.lead())).copied().collect();
        let mut is_reducible = vec![None; self.table.len()];
        let mut needs_work = |element: &Stored| {
            let reducible =
                |id: Id| self.table.packing.first_divisor(&leads, self.table.words(id)).is_some();
            element.monomials[1..]
                .iter()
                .any(|&id| *is_reducible[id as usize].get_or_insert_with(|| reducible(id)))
        };
        let unreduced: Vec<usize> = (0..basis.len()).filter(|&k| needs_work(&basis[k])).collect();
        let rows: Vec<Multiple<'_>> = unreduced.iter().map(|&k| (Table::ONE, &basis[k])).collect();
        let reduced =
            self.reduce(ranking, Reduce::Tails, &rows, &basis.iter().collect::<Vec<_>>())?;
        unreduced.into_iter().zip(reduced).for_each(|(k, element)| basis[k] = element);
        Ok(basis)
    }

    /// `a - b` for each pair.
    pub(super) fn differences(&mut self, pairs: &[(&Stored, &Stored)]) -> Result<Vec<Stored>> {
        let signs = self.machine.load_integers(&[-1, 1])?;
        let first = 2 * pairs.len() as u32;
        let (mut monomials, mut columns) = (Vec::new(), FxHashMap::default());
        let mut plan = Plan::default();
        for (&(a, b), lead) in pairs.iter().zip((0..).step_by(2)) {
            plan.rows.push(Placed { register: signs, columns: Arc::new([lead, lead + 1]) });
            for (operand, lead) in [(a, lead), (b, lead + 1)] {
                let column = |&id: &Id| {
                    *columns.entry(id).or_insert_with(|| {
                        monomials.push(id);
                        first + monomials.len() as u32 - 1
                    })
                };
                plan.pivots.push(Pivot {
                    lead,
                    tail: Placed {
                        register: operand.register,
                        columns: operand.monomials.iter().map(column).collect(),
                    },
                });
            }
        }
        plan.width = first as usize + monomials.len();
        let stored = |row: Placed| Stored {
            register: row.register,
            monomials: row.columns.iter().map(|c| monomials[(c - first) as usize]).collect(),
        };
        Ok(self.machine.reduce(plan)?.into_iter().map(stored).collect())
    }

    /// Writes members of the ideal in terms of its generators.
    ///
    /// Each generator `f` comes as `f - t^k`, with `t` in the spare slot and `k` its number from 1.
    /// Reducing a member by their basis, `tagged`, leaves only `Σ q_k t^k`,
    /// where the member is `Σ q_k f_k`.
    pub(super) fn cofactors(
        &mut self,
        tagged: &[Stored],
        members: &[Stored],
    ) -> Result<Vec<Stored>> {
        let rows: Vec<Multiple<'_>> = members.iter().map(|member| (Table::ONE, member)).collect();
        self.normal_forms(Ranking::Tagged, &rows, tagged)
    }
}
