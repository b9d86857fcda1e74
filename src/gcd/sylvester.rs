//! First guesses at the factors, by linear algebra.
//!
//! If `f[k] = g*h[k]` for all `k`, then `f[0]*h[k] - f[k]*h[0] = 0`. So the cofactors are a null
//! vector of a Sylvester matrix, and then `g` solves a linear least-squares problem.

use num_complex::Complex64;

use super::answer::{Factors, Terms, times};
use super::data::Operands;
use super::matrix::LinearSystem;
use crate::arith::Scalar;
use crate::poly::Monomial;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// The cofactors that fit best within given supports.
pub(super) struct Cofactors {
    /// Together they have the norm 1.
    pub terms: Vec<Terms<Complex64>>,
    /// No factors with these supports have a much smaller error, in units of the noise.
    pub least_error: f64,
}

impl Cofactors {
    pub fn within(data: &Operands, supports: &[Vec<Monomial>], control: &Control) -> Result<Self> {
        let inputs: Vec<_> = data.inputs.iter().map(|input| input.doubles()).collect();
        let (mut equations, mut column) = (LinearSystem::default(), 0);
        for (k, support) in supports.iter().enumerate() {
            for shift in support {
                for equation in if k == 0 { 1..inputs.len() } else { k..k + 1 } {
                    let (other, sign) = if k == 0 { (equation, -1.0) } else { (0, 1.0) };
                    for &(monomial, value) in &inputs[other] {
                        equations.set(equation, times(monomial, shift), column, value * sign);
                    }
                }
                column += 1;
            }
        }
        let triangle = equations.triangle(column, control)?;
        let vector = triangle.least_vector();
        let reach = ((data.term_count() * inputs.len()) as f64).sqrt();
        let unresolved = reach * triangle.resolution;
        let misfit = (equations.image_norm(&vector) - unresolved).max(0.0);
        let mut entries = vector.into_iter();
        let terms = |support: &Vec<Monomial>| support.iter().cloned().zip(&mut entries).collect();
        Ok(Self {
            terms: supports.iter().map(terms).collect(),
            least_error: misfit / (reach * data.largest_noise()),
        })
    }
}

/// `cofactors` with the divisor within `support` that goes best with them.
pub(super) fn with_divisor(
    data: &Operands,
    cofactors: &[Terms<Complex64>],
    support: &[Monomial],
    control: &Control,
) -> Result<Factors<Terms<Complex64>>> {
    let mut equations = LinearSystem::default();
    for (k, (input, cofactor)) in data.inputs.iter().zip(cofactors).enumerate() {
        for (column, shift) in support.iter().enumerate() {
            for (monomial, &value) in cofactor {
                equations.set(k, times(monomial, shift), column, value);
            }
        }
        for (monomial, value) in input.doubles() {
            equations.set(k, monomial.clone(), support.len(), value);
        }
    }
    let solution = equations.triangle(support.len() + 1, control)?.solution();
    Ok(Factors {
        divisor: support.iter().cloned().zip(solution).collect(),
        cofactors: cofactors.to_vec(),
    })
}

/// `factors` at the precision of `data`.
pub(super) fn widened(
    data: &Operands,
    factors: &Factors<Terms<Complex64>>,
) -> Factors<Terms<Scalar>> {
    factors.map_values(|&value| Scalar::from_c64(value, data.bits))
}
