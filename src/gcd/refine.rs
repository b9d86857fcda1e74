//! From a guess at the factors to those that fit best, and whose every term the data support.

use num_complex::Complex64;

use super::answer::{Factors, Terms};
use super::matrix::norm;
use super::operands::{Measured, Operands};
use super::problem::{FittedFactors, Problem, Slope};
use crate::arith::Scalar;
use crate::poly::Monomial;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Given its numbers, a coefficient of a product is exact. It gets this share of its bound.
const STIFFNESS: f64 = 1e-8;
/// Enough for the linear convergence to a multiple root.
const MOST_STEPS: usize = 30;
/// The numbers have come to rest once they move by less than this share of their noise.
const AT_REST: f64 = 1e-6;
/// After a few steps, numbers that have moved this many times their noise will not come back.
const FAR_OFF: f64 = 1e3;
const GRACE: usize = 2;

/// The factors near `start` that fit `data` best.
pub(super) fn refine(
    data: &Operands,
    start: Factors<Terms<Scalar>>,
    control: &Control,
) -> Result<FittedFactors> {
    match data.has_products() {
        true => through_products(data, start, control),
        false => Problem::new(data, &start, control).minimize(start),
    }
}

/// The least moves of the numbers in the products that leave a common factor. The moves are
/// unknowns beside the factors, and each step is taken in full, as the constraints are curved.
fn through_products(
    data: &Operands,
    mut factors: Factors<Terms<Scalar>>,
    control: &Control,
) -> Result<FittedFactors> {
    let at_rest =
        |input: &Measured| vec![Complex64::ZERO; input.written.as_ref().map_or(0, |w| w.numbers)];
    let mut moves: Vec<Vec<Complex64>> = data.inputs.iter().map(at_rest).collect();
    let weight = |k: usize, monomial: &Monomial| {
        let input = &data.inputs[k];
        (input.noise_at(monomial) * input.written.as_ref().map_or(1.0, |_| STIFFNESS)).recip()
    };
    let (mut step, mut length) = (0, f64::INFINITY);
    loop {
        let moved = |(input, moves): (&Measured, &Vec<Complex64>)| match &input.written {
            Some(written) => written.at(moves),
            None => Ok(input.values.clone()),
        };
        let values: Vec<_> = data.inputs.iter().zip(&moves).map(moved).collect::<Result<_>>()?;
        let problem = Problem::reaching(data, &values, &factors, weight, control);
        let distance = norm(moves.concat()) / (data.term_count() as f64).sqrt();
        if length <= AT_REST || step == MOST_STEPS || step > GRACE && distance > FAR_OFF {
            return Ok(FittedFactors { error: problem.error(&factors)?.hypot(distance), factors });
        }
        let mut slopes = Vec::new();
        for (input, written) in
            data.inputs.iter().enumerate().filter_map(|(k, i)| Some((k, i.written.as_ref()?)))
        {
            let own = written.slopes(&moves[input], &values[input], control)?;
            slopes.extend(own.into_iter().zip(&moves[input]).map(|(terms, &moved)| Slope {
                input,
                terms,
                moved,
            }));
        }
        let changes = problem.step_with(&mut factors, &slopes, weight)?;
        moves.iter_mut().flatten().zip(&changes).for_each(|(moved, change)| *moved += change);
        length = if step == 0 { f64::INFINITY } else { norm(changes.iter().copied()) };
        if changes.iter().any(|change| !change.is_finite()) {
            return Ok(FittedFactors { factors, error: f64::INFINITY });
        }
        step += 1;
    }
}

/// `fitted` without the terms that only the noise made, if the error grows by less than `growth`.
pub(super) fn prune(
    data: &Operands,
    fitted: FittedFactors,
    growth: f64,
    control: &Control,
) -> Result<FittedFactors> {
    /// Standard errors within which a coefficient may be zero.
    const SIGNIFICANT: f64 = 4.0;
    let errors = Problem::new(data, &fitted.factors, control).standard_errors(&fitted.factors)?;
    let mut tried = 0;
    // The noise as declared, then as the residuals show it, which is less.
    for noise in [1.0, 4.0 * fitted.error, fitted.error] {
        let (mut factors, mut errors, mut dropped) = (fitted.factors.clone(), errors.iter(), 0);
        for terms in factors.iter_mut() {
            dropped += terms.len();
            terms.retain(|_, value| {
                errors
                    .next()
                    .is_some_and(|error| value.to_c64().norm() > SIGNIFICANT * noise * error)
            });
            dropped -= terms.len();
        }
        if dropped == 0 || dropped == tried || factors.iter().any(Terms::is_empty) {
            continue;
        }
        tried = dropped;
        let pruned = refine(data, factors, control)?;
        if pruned.error <= (growth * fitted.error).min(1.0) && pruned.degree() == fitted.degree() {
            return Ok(pruned);
        }
    }
    Ok(fitted)
}
