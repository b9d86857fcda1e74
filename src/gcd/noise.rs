//! How far each coefficient may move, under one reading of the noise.
//!
//! The numbers have the noise that they have for roots and bases. A factor has to explain every
//! coefficient at once, so two rules come on top: a slack, and that whole numbers in a polynomial
//! with decimals have lost their zeros.

use std::f64::consts::LOG10_2;

use super::answer::Terms;
use crate::arith::{Magnitude, Random};
use crate::inexact::noise;
use crate::poly::{Constant, Monomial, Polynomial, System};

/// Measurements are seldom just rounded: they are allowed this many times their noise.
const SLACK: f64 = 4.0;
/// The slack does not take the relative noise beyond this, where anything would fit.
const COARSE: f64 = 1e-2;
/// Decimals of these lengths were most likely printed from doubles, whose last bits are noise.
const DOUBLE_DIGITS: std::ops::RangeInclusive<f64> = 16.0..=19.0;
/// A whole number is no coarser than this, however short the decimals beside it.
const WHOLE: f64 = 1e-4;
/// An exact coefficient gets this share of the others' noise.
const EXACT_SHARE: f64 = 1e-4;

/// What one polynomial is allowed.
pub(super) struct Allowance {
    /// With the noise of its numbers as it was read.
    pub polynomial: Polynomial,
    /// The multiple of that noise which a number may move by.
    pub slack: f64,
    /// How far each coefficient may move then, also one that was measured as zero.
    pub terms: Terms<Magnitude>,
}

/// The finest rounding that some numbers show, in places and in significant digits.
#[derive(Clone, Copy)]
struct Rounding {
    least_noise: Magnitude,
    digits: f64,
}

fn log10(size: Magnitude) -> f64 {
    size.log2() * LOG10_2
}

/// The number of digits before the point, with allowance for the rounding of the logarithm.
fn places(size: Magnitude) -> f64 {
    (log10(size) + 1e-9).floor() + 1.0
}

impl Rounding {
    fn of<'a>(numbers: impl Iterator<Item = &'a Constant>) -> Option<Self> {
        let single = |value: &Constant| Self {
            least_noise: value.noise(),
            digits: places(value.size() / value.noise().shifted(1)).max(1.0),
        };
        numbers.map(single).reduce(|a, b| Self {
            least_noise: a.least_noise.min(b.least_noise),
            digits: a.digits.max(b.digits),
        })
    }

    /// The noise of a number of this `size` if it was rounded like these, in either way.
    fn noise(self, size: Magnitude) -> Magnitude {
        let units = places(size) - self.digits - log10(size);
        self.least_noise.max(size * Magnitude::from(0.5 * 10f64.powf(units)))
    }

    fn slack(self) -> f64 {
        (COARSE * 10f64.powf(self.digits - 1.0) * 2.0).clamp(1.0, SLACK)
    }
}

impl Allowance {
    /// For each polynomial of a reading. Only a noise that `is_inferred` from digits is widened.
    pub fn of(reading: &System, is_inferred: bool) -> Vec<Self> {
        let overall = Rounding::of(reading.iter().flat_map(noise::numbers));
        let exact = EXACT_SHARE * 10f64.powf(-overall.map_or(0.0, |all| all.digits));
        reading.iter().map(|polynomial| Self::new(polynomial, is_inferred, exact)).collect()
    }

    fn new(polynomial: &Polynomial, is_inferred: bool, exact: f64) -> Self {
        let numbers = noise::numbers(polynomial).filter(|_| is_inferred);
        let slack = Rounding::of(numbers.clone()).map_or(1.0, Rounding::slack);
        let decimals = Rounding::of(numbers.filter(|number| !number.is_stated()))
            .filter(|_| !noise::is_shared(polynomial));
        let are_doubles = decimals.is_some_and(|own| DOUBLE_DIGITS.contains(&own.digits));
        let spread = noise::nudged(polynomial, &mut Random::seeded_by(polynomial));
        let terms = spread.term_list();
        let allowed = |(k, (monomial, value)): (usize, &(Monomial, Constant))| {
            let mut noise = match decimals {
                _ if !value.noise().is_zero() => value.noise(),
                Some(own) if !value.is_stated() => {
                    own.noise(value.size()).min(value.size() * WHOLE.into())
                }
                _ => value.size() * exact.into(),
            };
            if are_doubles && !value.is_stated() {
                // A small coefficient computed in doubles has the errors of its neighbours.
                let near = terms[k.saturating_sub(1)..terms.len().min(k + 2)].iter();
                noise = near.map(|term| term.1.size() * f64::EPSILON.into()).fold(noise, Ord::max);
            }
            (monomial.clone(), noise * slack.into())
        };
        let terms = terms.iter().enumerate().map(allowed).collect();
        Self { polynomial: polynomial.clone(), slack, terms }
    }
}
