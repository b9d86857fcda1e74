//! The degrees of a common factor in several variables, from polynomials in one.
//!
//! A slice puts points of the unit circle for the variables, and multiplies some of them by `t`.
//! A common factor stays one, and its degree in `t` is its degree in those variables together.

use num_complex::Complex64;

use super::answer::Terms;
use super::operands::{Measured, Operands};
use super::univariate;
use crate::arith::{Bits, Random, Scalar};
use crate::poly::Monomial;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Slices for each degree. One may have common roots by chance, so the least degree counts.
const SAMPLES: usize = 3;
/// While a higher degree is only this many times the noise away on every slice, more slices are
/// tried, up to [`MOST_SAMPLES`]: each gives a lower bound, and one can be poor by chance.
const CLEAR_MISS: f64 = 8.0;
const MOST_SAMPLES: usize = 12;
/// The noise of a slice is taken this much wider than its expected size, so that no factor is lost.
const MARGIN: f64 = 2.0;

/// The most that the degrees of a common factor can be.
pub(super) struct Degrees {
    pub each: Vec<u32>,
    pub total: u32,
    /// About the least error of a higher total degree, in units of the noise.
    pub next_error: f64,
}

fn slice(data: &Operands, power: &impl Fn(&Monomial) -> u32, random: &mut Random) -> Operands {
    let angles: Vec<f64> = (0..data.variables).map(|_| random.angle()).collect();
    let of_input = |input: &Measured| {
        let mut sums = Terms::<(Complex64, f64)>::new();
        for (monomial, value) in input.doubles() {
            let angle = angles.iter().zip(monomial.iter()).map(|(a, &e)| a * f64::from(e)).sum();
            let rounding = value.norm() * f64::EPSILON * (2 + 2 * monomial.degree()) as f64;
            let sum = sums.entry([power(monomial)].as_slice().into()).or_default();
            sum.0 += value * Complex64::cis(angle);
            sum.1 = sum.1.hypot(MARGIN * input.noise_at(monomial).max(rounding));
        }
        let values = sums.iter().map(|(m, sum)| (m.clone(), Scalar::from_c64(sum.0, Bits(64))));
        Measured::new(values.collect(), sums.iter().map(|(m, sum)| (m.clone(), sum.1)).collect())
    };
    Operands { inputs: data.inputs.iter().map(of_input).collect(), variables: 1, bits: Bits(64) }
}

impl Degrees {
    pub fn of(data: &Operands, control: &Control) -> Result<Self> {
        let doubles: Vec<_> = data.inputs.iter().map(Measured::doubles).collect();
        let mut random = Random::seeded_by(&doubles);
        let mut least = |power: &dyn Fn(&Monomial) -> u32| -> Result<(u32, f64)> {
            let mut least = (u32::MAX, 0.0);
            for sample in 0..MOST_SAMPLES {
                if sample >= SAMPLES && least.1 >= CLEAR_MISS {
                    break;
                }
                let slice = slice(data, &power, &mut random);
                let found = univariate::search(&slice, 0, 0, univariate::NEAR_MISS, control)?;
                let error = MARGIN * found.next_error;
                if found.degree() < least.0 || (found.degree() == least.0 && error > least.1) {
                    least = (found.degree(), error);
                }
            }
            Ok(least)
        };
        let each: Vec<(u32, f64)> =
            (0..data.variables).map(|k| least(&|monomial| monomial[k])).collect::<Result<_>>()?;
        let sum = each.iter().map(|found| found.0).sum();
        let (total, next_error) = match least(&|monomial| monomial.degree() as u32)? {
            found if found.0 <= sum => found,
            _ => (sum, each.iter().map(|found| found.1).fold(f64::INFINITY, f64::min)),
        };
        Ok(Self { each: each.iter().map(|found| found.0).collect(), total, next_error })
    }
}
