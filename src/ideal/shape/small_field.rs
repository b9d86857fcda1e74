//! What differs when the characteristic `p` is no greater than the number of roots.

use crate::coeff::Coefficient;
use crate::engine::{Goal, Recipe, Task};
use crate::ideal::Context;
use crate::poly::{Monomial, Order, Polynomial, System};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

impl<C: Coefficient> Context<C> {
    /// Refuses a system with more roots in the prime field than a form can have values there.
    pub(super) fn check_room_for_roots(&self, system: &System, control: &Control) -> Result<()> {
        let prime = self.domain.characteristic();
        let in_field = variables(system).map(|x| self.frobenius(&x) - x);
        let points = system.with_polynomials(system.iter().cloned().chain(in_field));
        let count = self.degree(&Recipe::new(points, Order::DegRevLex), control)?;
        if count as u64 <= prime {
            return Ok(());
        }
        Err(Error::invalid(format!(
            "{count} roots have all their coordinates in the field of {prime} elements, \
             so no polynomial separates them; take a larger prime"
        )))
    }

    /// The system with the squarefree part of each variable's minimal polynomial, which generate
    /// the radical. `None` if the domain's values are not residues.
    pub(super) fn small_radical(
        &self,
        system: &System,
        control: &Control,
    ) -> Result<Option<System>> {
        let mut polynomials = system.to_vec();
        for x in variables(system) {
            let Some(part) = self.squarefree_part(system, &x, control)? else { return Ok(None) };
            polynomials.push(part);
        }
        Ok(Some(system.with_polynomials(polynomials)))
    }

    /// A derivative misses the factors whose multiplicity `p` divides. But `x -> x^p` permutes the
    /// roots of a polynomial over the prime field, and divides each multiplicity by `p`, rounded up.
    fn squarefree_part(
        &self,
        system: &System,
        x: &Polynomial,
        control: &Control,
    ) -> Result<Option<Polynomial>> {
        let mut minimal = self.minimal_in(system.clone(), x, x, control)?;
        while let Some(current) = minimal {
            let degree = current.degree();
            let others = variables(system).filter(|other| other != x);
            let line = system.with_polynomials(others.chain([current]));
            minimal = self.minimal_in(line, &self.frobenius(x), x, control)?;
            if minimal.as_ref().is_some_and(|next| next.degree() == degree) {
                break;
            }
        }
        Ok(minimal)
    }

    /// The minimal polynomial of `element`, written in `x`, if it is over the prime field.
    fn minimal_in(
        &self,
        system: System,
        element: &Polynomial,
        x: &Polynomial,
        control: &Control,
    ) -> Result<Option<Polynomial>> {
        let recipe = Recipe::new(system, Order::DegRevLex);
        let task = Task { recipe, goals: vec![Goal::MinimalPolynomial(element.clone())] };
        let outcome = self.execute(&task, control)?;
        let term = |(&term, value): (&u32, &C::Value)| {
            let power = outcome.layout.monomials[term as usize].degree() as u32;
            let monomial: Monomial = x.term_list()[0].0.iter().map(|unit| unit * power).collect();
            let residue = self.domain.to_constant(value).filter(|c| c.as_rational().is_some())?;
            Some((monomial, residue))
        };
        let terms: Option<Vec<_>> =
            outcome.layout.shapes[0].terms.iter().zip(&outcome.values[0]).map(term).collect();
        Ok(terms.map(|terms| Polynomial::collect(x.shared_vars().clone(), terms)))
    }

    fn frobenius(&self, x: &Polynomial) -> Polynomial {
        x.pow(self.domain.characteristic() as u32)
    }
}

fn variables(system: &System) -> impl Iterator<Item = Polynomial> {
    (0..system.vars().len()).map(|k| Polynomial::variable(system.shared_vars(), k))
}
