//! Normal forms, membership, and quotients with respect to the generators.

use super::poly::Ring;
use super::{Basis, Context, Poly};
use crate::coeff::{Coefficient, Evidence};
use crate::engine::run::Outcome;
use crate::engine::{Goal, Recipe};
use crate::poly::Polynomial;
use crate::runtime::error::Result;

/// `dividend = Σ quotients[k] * generators[k] + remainder`.
#[derive(Clone, Debug)]
pub struct Division<C: Coefficient> {
    remainder: Poly<C>,
    quotients: Vec<Poly<C>>,
    evidence: Evidence,
}

impl<C: Coefficient> Division<C> {
    /// The normal form of the dividend, which is zero for a member of the ideal.
    pub fn remainder(&self) -> &Poly<C> {
        &self.remainder
    }

    /// One quotient for each of [`Basis::generators`]. They are not unique.
    pub fn quotients(&self) -> &[Poly<C>] {
        &self.quotients
    }

    /// What the supports rest on.
    pub fn evidence(&self) -> Evidence {
        self.evidence
    }
}

impl<C: Coefficient> Context<C> {
    /// Whether the generators' own leading monomials generate those of the basis.
    pub(crate) fn is_groebner_basis(&self, recipe: &Recipe) -> Result<bool> {
        let control = self.settings.start();
        let staircase = self.staircase(recipe, &control)?;
        // A coefficient may vanish in the domain, so each lead is that of a one-element basis.
        let lead = |generator: &Polynomial| {
            let alone = Recipe {
                system: recipe.system.with_polynomials([generator.clone()]),
                ..recipe.clone()
            };
            Ok(self.staircase(&alone, &control)?.leads)
        };
        let leads = recipe.system.iter().map(lead).collect::<Result<Vec<_>>>()?.concat();
        Ok(staircase.leads.iter().all(|wanted| leads.contains(wanted)))
    }
}

impl<C: Coefficient> Basis<C> {
    /// The remainder of `polynomial` on division by the basis.
    ///
    /// The first call prepares the basis for those that follow, at up to its own cost.
    /// [`normal_forms`](Self::normal_forms) is faster still for many polynomials.
    pub fn normal_form(&self, polynomial: &Polynomial) -> Result<Poly<C>> {
        Ok(self.normal_forms(std::slice::from_ref(polynomial))?.remove(0))
    }

    /// The remainder of each polynomial.
    pub fn normal_forms(&self, polynomials: &[Polynomial]) -> Result<Vec<Poly<C>>> {
        let arguments = polynomials
            .iter()
            .map(|polynomial| self.argument(polynomial))
            .collect::<Result<_>>()?;
        self.polynomials_of(Goal::NormalForms(arguments))
    }

    /// Whether `polynomial` is in the ideal.
    ///
    /// In the crate's floating domains a modular run decides, so the answer does not depend on the
    /// precision.
    ///
    /// ```
    /// use floatgb::{groebner, parse, BracketCoeff, Order};
    ///
    /// let polys = parse("x^2 - 2; y - x")?;
    /// let basis = groebner(&polys, Order::DegRevLex, BracketCoeff::with_precision(20))?;
    /// assert!(basis.contains(&polys.parse_polynomial("x*y - 2")?)?);
    /// assert!(!basis.contains(&polys.parse_polynomial("x*y - 2 + 1e-40")?)?);
    /// # Ok::<(), floatgb::Error>(())
    /// ```
    pub fn contains(&self, polynomial: &Polynomial) -> Result<bool> {
        let is_lifted = self.context.is_rational() && self.evidence() == Evidence::Modular;
        if !self.context.approximates_exact_input() && !is_lifted {
            return Ok(self.normal_form(polynomial)?.is_zero());
        }
        let task = self.task(Goal::NormalForms(vec![self.argument(polynomial)?]));
        Ok(self.held.structure(&task, &self.context.settings.start())?.shapes[0].terms.is_empty())
    }

    /// Divides by the generators of the ideal, with the normal form as the remainder.
    pub fn divide(&self, dividend: &Polynomial) -> Result<Division<C>> {
        let mut outcome = self.reach(Goal::Division(self.argument(dividend)?))?;
        let ring = Ring::new(self.domain(), self.vars(), &outcome.layout, self.recipe.eliminated);
        let remainder = ring.polynomial(
            outcome.layout.shapes[0].terms.clone(),
            std::mem::take(&mut outcome.values[0]),
        );
        Ok(Division {
            remainder,
            evidence: outcome.evidence,
            quotients: self.by_generator(outcome, 1)?.remove(0),
        })
    }

    /// For each element of the basis, polynomials `c` such that it is `Σ c[k] * generators[k]`.
    pub fn cofactors(&self) -> Result<Vec<Vec<Poly<C>>>> {
        self.by_generator(self.reach(Goal::Cofactors)?, 0)
    }

    /// Splits the tagged polynomials of `outcome`, from number `first` on, by their tags.
    fn by_generator(&self, outcome: Outcome<C::Value>, first: usize) -> Result<Vec<Vec<Poly<C>>>> {
        let (layout, system) = (&outcome.layout, self.generators());
        let ring = Ring::new(self.domain(), system.vars(), layout, 0);
        let split = |(shape, values): (&crate::engine::Shape, Vec<C::Value>)| {
            let mut parts = vec![Vec::new(); system.len()];
            for (&term, value) in shape.terms.iter().zip(values) {
                let Some(generator) =
                    layout.monomials[term as usize][system.vars().len()].checked_sub(1)
                else {
                    return Err(crate::Error::Precision(
                        "a member of the ideal did not reduce to zero; raise the precision"
                            .to_owned(),
                    ));
                };
                parts[generator as usize].push((term, value));
            }
            let quotient = |mut part: Vec<(u32, C::Value)>| {
                let exponents = |term: u32| &layout.monomials[term as usize];
                part.sort_by(|a, b| self.recipe.compare(exponents(b.0), exponents(a.0)));
                let (terms, values): (Vec<u32>, _) = part.into_iter().unzip();
                ring.polynomial(terms.into(), values)
            };
            Ok(parts.into_iter().map(quotient).collect())
        };
        layout.shapes.iter().zip(outcome.values).skip(first).map(split).collect()
    }
}
