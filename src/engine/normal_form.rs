//! Normal forms, interreduction, and division with quotients.

use rustc_hash::FxHashMap;

use super::machine::{Pivot, Placed, Plan};
use super::symbolic::{Multiple, Reduce};
use super::table::{Id, Ranking, Table};
use super::{Engine, Stored};
use crate::arith::Random;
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

    /// The sum of multiples of polynomials, each with its weight. Its terms are in no order.
    pub(super) fn combination(&mut self, parts: &[(i64, Multiple<'_>)]) -> Result<Stored> {
        let negated: Vec<i64> = parts.iter().map(|part| -part.0).collect();
        let first = parts.len() as u32;
        let weights = Placed {
            register: self.machine.load_integers(&negated)?,
            columns: (0..first).collect(),
        };
        let (mut monomials, mut columns) = (Vec::new(), FxHashMap::default());
        let mut plan = Plan { rows: vec![weights], ..Plan::default() };
        for (&(_, (factor, part)), lead) in parts.iter().zip(0..) {
            let column = |&id: &Id| {
                let product = self.table.product(factor, id)?;
                Ok(*columns.entry(product).or_insert_with(|| {
                    monomials.push(product);
                    first + monomials.len() as u32 - 1
                }))
            };
            let columns = part.monomials.iter().map(column).collect::<Result<_>>()?;
            plan.pivots.push(Pivot { lead, tail: Placed { register: part.register, columns } });
        }
        plan.width = first as usize + monomials.len();
        let sum = self.machine.reduce(plan)?.remove(0);
        Ok(Stored {
            register: sum.register,
            monomials: sum.columns.iter().map(|c| monomials[(c - first) as usize]).collect(),
        })
    }

    /// `u g - 1` up to a factor, for a variable `u` and a random combination `g` of `members`.
    pub(super) fn avoiding(
        &mut self,
        members: &[Stored],
        variable: usize,
        random: &mut Random,
    ) -> Result<Stored> {
        const UNIT: i64 = 1 << 30;
        let one = self.one()?;
        let inverse = self.table.with_exponent(Table::ONE, variable, 1)?;
        let weighted = |member| (UNIT + random.below(UNIT as u64) as i64, (inverse, member));
        let parts = members.iter().map(weighted).chain([(-UNIT, (Table::ONE, &one))]);
        self.combination(&parts.collect::<Vec<_>>())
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
