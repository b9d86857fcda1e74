//! First guesses at the factors, by linear algebra.
//!
//! If `f[k] = g*h[k]` for all `k`, then `f[0]*h[k] - f[k]*h[0] = 0`. So the cofactors are a null
//! vector of a Sylvester matrix, and then `g` solves a linear least-squares problem.

use num_complex::Complex64;

use super::answer::{Factors, Terms, times};
use super::matrix::LinearSystem;
use super::operands::{Measured, Operands};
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

/// The Sylvester matrix, with `entry` of each coefficient, and its number of columns.
fn sylvester(
    data: &Operands,
    supports: &[Vec<Monomial>],
    entry: impl Fn(&Measured, &Monomial, Complex64) -> Complex64,
) -> (LinearSystem, usize) {
    let inputs: Vec<_> = data.inputs.iter().map(Measured::doubles).collect();
    let (mut equations, mut column) = (LinearSystem::default(), 0);
    for (k, support) in supports.iter().enumerate() {
        for shift in support {
            for equation in if k == 0 { 1..inputs.len() } else { k..k + 1 } {
                let (other, sign) = if k == 0 { (equation, -1.0) } else { (0, 1.0) };
                for &(monomial, value) in &inputs[other] {
                    let entry = entry(&data.inputs[other], monomial, value * sign);
                    equations.set(equation, times(monomial, shift), column, entry);
                }
            }
            column += 1;
        }
    }
    (equations, column)
}

fn split(vector: Vec<Complex64>, supports: &[Vec<Monomial>]) -> Vec<Terms<Complex64>> {
    let mut entries = vector.into_iter();
    supports.iter().map(|support| support.iter().cloned().zip(&mut entries).collect()).collect()
}

impl Cofactors {
    pub fn within(data: &Operands, supports: &[Vec<Monomial>], control: &Control) -> Result<Self> {
        let (equations, columns) = sylvester(data, supports, |_, _, value| value);
        let triangle = equations.triangle(columns, control)?;
        let vector = triangle.least_vector();
        let reach = ((data.term_count() * data.inputs.len()) as f64).sqrt();
        let unresolved = reach * triangle.resolution;
        let misfit = (equations.image_norm(&vector) - unresolved).max(0.0);
        let least_error = misfit / (reach * data.largest_noise());
        Ok(Self { terms: split(vector, supports), least_error })
    }
}

/// The cofactors that fit best with each row in units of its noise, so that small coefficients
/// count as much as large ones. That noise depends on the cofactors, so they are found in rounds.
pub(super) fn weighted_cofactors(
    data: &Operands,
    supports: &[Vec<Monomial>],
    control: &Control,
) -> Result<Vec<Terms<Complex64>>> {
    /// The first rounds only balance the rows and the columns, and the rest solve.
    const BALANCING: usize = 8;
    const SOLVING: usize = 3;
    let (equations, columns) = sylvester(data, supports, |_, _, value| value);
    let (noises, _) = sylvester(data, supports, |input, m, _| input.noise_at(m).into());
    let mut vector = vec![Complex64::ONE; columns];
    for round in 0..BALANCING + SOLVING {
        control.check()?;
        let noise = |row: &Vec<(usize, Complex64)>| {
            row.iter().map(|&(k, noise)| noise.re * vector[k].norm()).sum::<f64>()
                + f64::MIN_POSITIVE
        };
        let row_sizes: Vec<f64> = noises.rows.iter().map(noise).collect();
        let norms = equations.divided(&row_sizes, &vec![1.0; columns]).column_norms(columns);
        vector = match round < BALANCING {
            true => vec![Complex64::ONE; columns],
            false => {
                equations.divided(&row_sizes, &norms).triangle(columns, control)?.least_vector()
            }
        };
        vector.iter_mut().zip(&norms).for_each(|(entry, norm)| *entry /= norm);
        let largest = vector.iter().map(|entry| entry.norm()).fold(0.0, f64::max);
        vector.iter_mut().for_each(|entry| *entry /= largest);
    }
    Ok(split(vector, supports))
}

/// How the coefficients of the inputs count.
#[derive(Clone, Copy)]
pub(super) enum Weights {
    Even,
    ByNoise,
}

/// `cofactors` with the divisor within `support` that goes best with them.
pub(super) fn with_divisor(
    data: &Operands,
    cofactors: &[Terms<Complex64>],
    support: &[Monomial],
    weights: Weights,
    control: &Control,
) -> Result<Factors<Terms<Complex64>>> {
    let mut equations = LinearSystem::default();
    for (k, (input, cofactor)) in data.inputs.iter().zip(cofactors).enumerate() {
        let mut set = |monomial: Monomial, column: usize, value: Complex64| {
            let unit = if let Weights::ByNoise = weights { input.noise_at(&monomial) } else { 1.0 };
            equations.set(k, monomial, column, value / unit);
        };
        for (column, shift) in support.iter().enumerate() {
            cofactor
                .iter()
                .for_each(|(monomial, &value)| set(times(monomial, shift), column, value));
        }
        for (monomial, value) in input.doubles() {
            set(monomial.clone(), support.len(), value);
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
