//! The GCD once the monomials of the cofactors are known, as a modular image tells them.
//!
//! Inputs `f` and `g` with cofactors `u` and `v` have `f*v = g*u`. That is linear in the
//! coefficients of the cofactors, and fixes them up to one constant.

use super::answer::{Terms, times};
use super::lcm::{Found, LcmRoute};
use crate::coeff::Coefficient;
use crate::engine::{Recipe, Task, run};
use crate::poly::{Constant, Monomial, Order, Polynomial, System, Variables};
use crate::runtime::error::Result;

/// Each unknown is a variable, so the equations take memory that grows with the cube of this.
const MOST_UNKNOWNS: usize = 200;

/// The equations for the coefficients of the cofactors in turn, the first of which is 1.
fn equations(inputs: &[(&Polynomial, &Vec<Monomial>)], unknowns: usize) -> System {
    let vars: Variables = (0..unknowns).map(|k| format!("c{k}")).collect();
    let mut equations = vec![Polynomial::variable(&vars, 0) - 1];
    let (first, first_support) = inputs[0];
    let mut offset = first_support.len();
    for &(other, support) in &inputs[1..] {
        let mut by_monomial = Terms::<Vec<(Monomial, Constant)>>::new();
        for (input, support, offset) in [(first, support, offset), (&-other, first_support, 0)] {
            for (monomial, unknown) in support.iter().zip(offset..) {
                for (value, exponents) in input.terms() {
                    let term = (Monomial::variable(unknown, unknowns), value.clone());
                    by_monomial.entry(times(monomial, exponents)).or_default().push(term);
                }
            }
        }
        equations.extend(by_monomial.into_values().map(|it| Polynomial::collect(vars.clone(), it)));
        offset += support.len();
    }
    System::new(vars, equations)
}

/// Whether cofactors with these monomials are few enough terms to solve for.
pub(super) fn is_small(cofactors: &[Vec<Monomial>]) -> bool {
    cofactors.iter().map(Vec::len).sum::<usize>() <= MOST_UNKNOWNS
}

impl<C: Coefficient> LcmRoute<'_, C> {
    /// Like [`factors`](Self::factors), given the monomials of each cofactor. `None` also if no
    /// cofactors have just those.
    pub fn factors_on(
        &self,
        system: &System,
        cofactors: &[Vec<Monomial>],
    ) -> Result<Option<Found<C::Value>>> {
        let inputs: Vec<_> = system.iter().zip(cofactors).filter(|it| !it.0.is_zero()).collect();
        let unknowns = cofactors.iter().map(Vec::len).sum();
        let task = Task::basis(Recipe::new(equations(&inputs, unknowns), Order::DegRevLex));
        let solved = run::execute(&task, self.domain, self.test, self.control)?;
        if solved.values.len() != unknowns || solved.values.iter().any(|row| row.len() != 2) {
            return Ok(None);
        }
        // The elements are each unknown less its value, the last unknown first.
        let negated = solved.values.iter().rev().map(|row| row[1].clone());
        let cofactor = inputs[0].1.iter().cloned().zip(negated).collect();
        let Some(divisor) = self.quotient(self.embed(inputs[0].0)?, &cofactor)? else {
            return Ok(None);
        };
        self.with_cofactors(system, divisor, solved.evidence)
    }
}
