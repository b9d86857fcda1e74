//! The gfloat thesis's route to the roots: a lex basis, Laguerre's iteration, back-substitution.

use std::sync::Arc;

use num_complex::Complex64;

use crate::arith::{Ball, Bits, Enclosure, Magnitude, Scalar};
use crate::coeff::HybridCoeff;
use crate::engine::{Recipe, Task, run};
use crate::poly::Order;
use crate::runtime::control::Control;
use crate::runtime::error::Result;
use crate::univariate::guesses::first_guesses;
use crate::univariate::horner::taylor;

const STEPS: usize = 200;
/// Every so many steps only part of one is taken, which breaks the rare cycle.
const CYCLE_BREAK: usize = 10;

/// Laguerre's iteration from `x`, which converges cubically to a simple root from nearly anywhere.
fn converge(polynomial: &[Ball], mut x: Scalar, control: &Control) -> Result<Scalar> {
    let (degree, bits) = ((polynomial.len() - 1) as u64, x.bits());
    for count in 1..=STEPS {
        let ([value, slope, bend], noise) = taylor(polynomial, &x, control)?;
        if value.above() <= noise {
            break;
        }
        let [value, slope, bend] = [value, slope, bend].map(|part| part.to_complex());
        let root = ((slope.clone().square() * (degree - 1) - bend * &value * (2 * degree))
            * (degree - 1))
            .sqrt();
        let [plus, minus] = [slope.clone() + &root, slope - root].map(Scalar::from_complex);
        let denominator = if plus.above() >= minus.above() { plus } else { minus };
        let mut step = match denominator.is_zero() {
            true => Scalar::from_c64(Complex64::from_polar(1.0, count as f64), bits),
            false => Scalar::from_complex(value * degree).over(&denominator),
        };
        step.shift(if count % CYCLE_BREAK == 0 { -1 } else { 0 });
        x.accumulate(true, &step);
    }
    Ok(x)
}

/// All roots of a polynomial, small ones first, each divided out and polished on the original.
fn all_roots(polynomial: &[Ball], bits: Bits, control: &Control) -> Result<Vec<Scalar>> {
    let (mut rest, mut roots) = (polynomial.to_vec(), Vec::new());
    for guess in first_guesses(polynomial, bits) {
        let root = Ball::exact(converge(&rest, guess, control)?);
        rest.pop();
        for k in 1..rest.len() {
            let previous = rest[k - 1].clone();
            rest[k].accumulate_product(false, &previous, &root);
            rest[k] = rest[k].centre();
        }
        roots.push(converge(polynomial, root.mid, control)?);
    }
    Ok(roots)
}

/// Approximations of the distinct roots, by way of a lex basis with `digits` digits.
pub(super) fn points(recipe: &Recipe, digits: u32, control: &Control) -> Result<Vec<Vec<Scalar>>> {
    let lex =
        Recipe { order: Arc::new(Order::Lex), radical: recipe.eliminated == 0, ..recipe.clone() };
    let (outcome, bits) = (
        run::execute(&Task::basis(lex), &HybridCoeff::with_digits(digits), None, control)?,
        Bits::for_digits(digits),
    );
    let (layout, end) = (&outcome.layout, recipe.system.vars().len());
    let mut points: Vec<Vec<Scalar>> = vec![Vec::new()];
    for variable in (recipe.eliminated..end).rev() {
        // By Gianni and Kalkbrener's theorem, the first element whose leading coefficient survives
        // the substitution has exactly the wanted roots.
        let substituted = |k: usize, known: &[Scalar]| {
            let exponents = |term: u32| &layout.monomials[term as usize];
            let lead = exponents(layout.shapes[k].terms[0]);
            if lead[variable] == 0 || lead[..variable].iter().any(|&exponent| exponent > 0) {
                return None;
            }
            let (mut coefficients, mut scale) =
                (vec![Ball::zero(bits); lead[variable] as usize + 1], Magnitude::ZERO);
            for (&term, value) in layout.shapes[k].terms.iter().zip(&outcome.values[k]) {
                let powers =
                    known.iter().zip(&exponents(term)[variable + 1..]).filter(|power| *power.1 > 0);
                let product = powers.fold(value.ball().centre(), |product, (x, &exponent)| {
                    product.mul(&Ball::exact(x.clone()).pow(exponent.into()))
                });
                let place = (lead[variable] - exponents(term)[variable]) as usize;
                scale += if place == 0 {
                    product.above() + value.ball().above()
                } else {
                    Magnitude::ZERO
                };
                coefficients[place].accumulate(false, &product);
            }
            (coefficients[0].below() > scale.shifted(-i64::from(bits.0) / 2))
                .then_some(coefficients)
        };
        let extend = |known: Vec<Scalar>| {
            let polynomial = (0..layout.shapes.len()).find_map(|k| substituted(k, &known));
            let roots = polynomial
                .map_or(Ok(Vec::new()), |polynomial| all_roots(&polynomial, bits, control))?;
            Ok(roots.into_iter().map(|root| [&[root], &known[..]].concat()).collect::<Vec<_>>())
        };
        points = control.map(points, usize::MAX, extend)?.concat();
    }
    Ok(points)
}
