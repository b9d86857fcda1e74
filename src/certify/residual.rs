//! A proof that a root of some equations satisfies further ones.
//!
//! Saturating the equations by a further one leaves the solutions at which that does not vanish,
//! and their limits. So it vanishes wherever a member of the saturation does not.

use crate::arith::{Ball, Bits, Enclosure};
use crate::coeff::BracketCoeff;
use crate::engine::run::{self, Outcome};
use crate::engine::{Recipe, Task};
use crate::ideal::saturation;
use crate::poly::{Polynomial, Scaling};
use crate::program::{Evaluator, Part, Program};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Digits of the coefficients, which only have to tell a value from zero.
const DIGITS: u32 = 30;

/// Coefficients with their exponents.
type Terms = Vec<(Ball, Vec<u32>)>;

pub(crate) struct Residual {
    further: Evaluator<Ball>,
    /// For each further equation, a basis of the saturation.
    bases: Vec<Vec<Terms>>,
}

impl Residual {
    /// For boxes in the scaled variables.
    pub fn new(
        ideal: &Recipe,
        further: &[Polynomial],
        scaling: &Scaling,
        control: &Control,
    ) -> Result<Self> {
        let basis = |equation: &Polynomial| {
            let task = Task::basis(saturation(ideal, equation));
            let Outcome { layout, values, .. } =
                run::execute(&task, &BracketCoeff::with_digits(DIGITS), None, control)?;
            let term = |coefficient: Ball, &monomial: &u32| {
                let exponents = &layout.monomials[monomial as usize][task.recipe.eliminated..];
                (coefficient.to_ball(scaling.weight(exponents)), exponents.to_vec())
            };
            let elements = layout.shapes.iter().zip(values).map(|(shape, values)| {
                values
                    .into_iter()
                    .zip(&*shape.terms)
                    .map(|(c, monomial)| term(c.0, monomial))
                    .collect()
            });
            Ok(elements.collect())
        };
        let program = Program::balanced(&Vec::from_iter(further), scaling);
        Ok(Self {
            further: program.enclosed(Part::Values, Bits::for_digits(DIGITS))?,
            bases: further.iter().map(basis).collect::<Result<_>>()?,
        })
    }

    /// Whether a root of the ideal in these boxes is proven to satisfy the further equations.
    pub fn clears(&self, boxes: &[Ball]) -> bool {
        let term = |(coefficient, exponents): &(Ball, Vec<u32>)| {
            let powers = boxes.iter().zip(exponents).filter(|power| *power.1 > 0);
            powers.fold(coefficient.clone(), |term, (x, &e)| term.mul(&x.pow(e.into())))
        };
        let is_nonzero = |terms: &Terms| {
            terms.iter().map(term).reduce(|a, b| a.add(&b)).is_some_and(|sum| !sum.may_be_zero())
        };
        self.further.at(boxes).iter().all(Ball::may_be_zero)
            && self.bases.iter().all(|basis| basis.iter().any(is_nonzero))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::Order;

    #[test]
    fn a_root_at_which_an_equation_is_only_tiny_is_not_cleared() {
        let system =
            crate::parse("vars: x \n (x - 1)*(x - 2)*(x - 1 - 1e-60); (x - 1)*(x - 2)").unwrap();
        let ideal = Recipe::new(system.with_polynomials(system[..1].to_vec()), Order::DegRevLex);
        let residual = Residual::new(&ideal, &system[1..], &Scaling::none(1), &Control::default());
        let clears = |root: &str| {
            let root = Ball::rounded(rug::Float::parse(root).unwrap(), Bits(400));
            residual.as_ref().unwrap().clears(&[root])
        };
        assert!(clears("2"));
        assert!(!clears(&format!("1.{}1", "0".repeat(59))));
    }
}
