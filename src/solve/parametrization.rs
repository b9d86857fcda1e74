//! The exact univariate representation of a rational system, and its rational points.

use rug::Rational;

use super::count::Count;
use super::modular::Modular;
use super::spectrum::Which;
use crate::coeff::{Coefficient, Evidence, Monic, RationalCoeff};
use crate::engine::Recipe;
use crate::poly::{Constant, Polynomial};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Rouillier's rational univariate representation: each root `t` of the eliminant gives one
/// solution, whose coordinates are the numerators over the denominator at `t`.
///
/// Its numbers are far shorter than those of a [`ShapeForm`](crate::ShapeForm).
#[derive(Clone, Debug)]
pub struct Representation {
    linear_form: Polynomial,
    /// The eliminant, the denominator, and then the numerators.
    polynomials: Vec<Polynomial>,
}

impl Representation {
    /// For an ideal under degrevlex, with at least one variable and `size > 0` solutions.
    pub(super) fn new(recipe: &Recipe, size: usize, control: &Control) -> Result<Option<Self>> {
        let unscaled = vec![0; recipe.vars().len()];
        let Some(ring) =
            Modular::new(recipe, &unscaled, &Count::new(size, Evidence::Modular), control)?
        else {
            return Ok(None);
        };
        let weights = ring.separating_form(&unscaled, Which::All)?;
        let name = recipe.system.unused_name("t");
        let polynomial = |row: Vec<Constant>| {
            Polynomial::from_terms([&name], row.into_iter().rev().zip((0..).map(|k| [k])))
        };
        let rows = ring.lifted(&weights, Which::All)?;
        let variables = Polynomial::variable_list(recipe.vars());
        Ok(Some(Self {
            linear_form: variables.iter().zip(weights).map(|(x, weight)| x * weight).sum(),
            polynomials: rows.into_iter().map(polynomial).collect::<Result<_>>()?,
        }))
    }

    /// The name of the one variable, which is a new one.
    pub fn variable(&self) -> &str {
        &self.eliminant().vars()[0]
    }

    /// What the variable stands for. It has another value at each solution.
    pub fn linear_form(&self) -> &Polynomial {
        &self.linear_form
    }

    /// The monic polynomial with one simple root for each distinct solution.
    pub fn eliminant(&self) -> &Polynomial {
        &self.polynomials[0]
    }

    /// At a root, it is the derivative of the eliminant times the multiplicity of the solution.
    pub fn denominator(&self) -> &Polynomial {
        &self.polynomials[1]
    }

    /// One for each variable of the system.
    pub fn numerators(&self) -> &[Polynomial] {
        &self.polynomials[2..]
    }

    /// A solution is rational just if its root is. Each comes with its multiplicity.
    pub(super) fn rational_points(&self, control: &Control) -> Result<Vec<(Vec<Rational>, usize)>> {
        let domain = RationalCoeff::new();
        let degree = self.eliminant().degree() as usize;
        let mut coefficients = vec![domain.zero(); degree + 1];
        for (constant, exponents) in self.eliminant().terms() {
            coefficients[degree - exponents[0] as usize] = domain.embed(constant)?;
        }
        let slope = self.eliminant().derivative(self.variable());
        let point = |root: Rational| {
            control.check()?;
            let at = |p: &Polynomial| p.value_at(&domain, p.vars(), std::slice::from_ref(&root));
            let weight = at(self.denominator())?;
            let values = self.numerators().iter().map(|p| Ok(at(p)? / &weight));
            let multiplicity = (&weight / at(&slope)?).numer().to_usize_wrapping();
            Ok((values.collect::<Result<_>>()?, multiplicity))
        };
        let roots = domain.roots(&Monic { coefficients: &coefficients, control })?;
        let mut points = roots.into_iter().map(point).collect::<Result<Vec<_>>>()?;
        points.sort_unstable();
        Ok(points)
    }
}
