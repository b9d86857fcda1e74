//! The polynomials of a basis in a file.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Savable, damaged, require};
use crate::coeff::{Evidence, Verdict};
use crate::engine::run::Outcome;
use crate::engine::{Layout, Recipe, Shape, Staircase};
use crate::ideal::Basis;
use crate::poly::Monomial;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedElements {
    /// Ascending, over all the variables of the system.
    monomials: Vec<Vec<u32>>,
    /// For each term, the index of its monomial and the text of its coefficient.
    polynomials: Vec<Vec<(u32, String)>>,
}

impl SavedElements {
    pub fn new<C: Savable>(basis: &Basis<C>) -> Self {
        let terms = basis.polynomials().iter().flat_map(|polynomial| polynomial.terms());
        let mut indices: FxHashMap<&[u32], u32> = terms.map(|term| (term.1, 0)).collect();
        let mut monomials: Vec<&[u32]> = indices.keys().copied().collect();
        monomials.sort_by(|a, b| basis.recipe.order.compare(a, b));
        indices.extend(monomials.iter().copied().zip(0..));
        let zeros = vec![0; basis.recipe.eliminated];
        let term = |(value, exponents)| (indices[exponents], C::encode(value));
        Self {
            monomials: monomials.iter().map(|kept| [&zeros, *kept].concat()).collect(),
            polynomials: basis.into_iter().map(|p| p.terms().map(term).collect()).collect(),
        }
    }

    pub fn restore<C: Savable>(
        self,
        recipe: &Recipe,
        domain: &C,
        evidence: Evidence,
        control: &Control,
    ) -> Result<Outcome<C::Value>> {
        let layout = Arc::new(self.layout(recipe, control)?);
        let decode = |terms: &Vec<(u32, String)>| {
            let values: Option<Vec<_>> = terms.iter().map(|term| domain.decode(&term.1)).collect();
            values.ok_or_else(|| damaged("a coefficient is zero, or not in the domain"))
        };
        let work = 300 * self.polynomials.iter().map(Vec::len).sum::<usize>();
        let values = control.map(&self.polynomials, work, decode)?;
        let one = domain.one();
        let is_monic =
            |row: &Vec<_>| domain.is_zero(&domain.sub(&row[0], &one)) != Verdict::NonZero;
        require(values.iter().all(is_monic), "a leading coefficient is not 1")?;
        Ok(Outcome { layout, values, evidence, recording: None })
    }

    /// The supports, if they are those of a reduced basis.
    fn layout(&self, recipe: &Recipe, control: &Control) -> Result<Layout> {
        let monomials = self.kept_monomials(recipe)?;
        let supports: Vec<Arc<[u32]>> =
            self.polynomials.iter().map(|terms| terms.iter().map(|t| t.0).collect()).collect();
        let descends = |support: &Arc<[u32]>| {
            support.first().is_some_and(|&lead| (lead as usize) < monomials.len())
                && support.is_sorted_by(|a, b| a > b)
        };
        require(
            supports.iter().all(descends) && supports.is_sorted_by(|a, b| a[0] < b[0]),
            "the terms or the polynomials are out of order",
        )?;
        let leads: Vec<Monomial> =
            supports.iter().map(|support| monomials[support[0] as usize].into()).collect();
        let mut in_a_tail = vec![false; monomials.len()];
        supports
            .iter()
            .flat_map(|support| &support[1..])
            .for_each(|&k| in_a_tail[k as usize] = true);
        for (monomial, in_a_tail) in monomials.into_iter().zip(in_a_tail) {
            control.check()?;
            let divisors = leads.iter().filter(|lead| lead.divides(monomial)).count();
            require(divisors == usize::from(!in_a_tail), "the basis is not reduced")?;
        }
        let with_spare_slot = |monomial: &Vec<u32>| monomial.iter().copied().chain([0]).collect();
        Ok(Layout {
            monomials: self.monomials.iter().map(with_spare_slot).collect(),
            staircase: Staircase { variables: recipe.vars().len(), leads },
            shapes: supports.into_iter().map(Shape::detached).collect(),
        })
    }

    fn kept_monomials(&self, recipe: &Recipe) -> Result<Vec<&[u32]>> {
        let kept = self.monomials.iter().map(|monomial| {
            let (gone, kept) = monomial.split_at_checked(recipe.eliminated)?;
            (kept.len() == recipe.vars().len() && gone.iter().all(|&e| e == 0)).then_some(kept)
        });
        let kept: Vec<&[u32]> = kept
            .collect::<Option<_>>()
            .ok_or_else(|| damaged("a monomial does not fit the variables"))?;
        let ascends = kept.is_sorted_by(|a, b| recipe.order.compare(a, b).is_lt());
        require(ascends, "the monomials are out of order").map(|()| kept)
    }
}
