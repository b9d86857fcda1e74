//! How uncertain each coefficient is.
//!
//! People trim zeros: `0.5` or `1` beside `2.718282` seldom means a coarser measurement. So the
//! digits written have several readings, from the finest to the literal one.

use std::f64::consts::LOG10_2;

use crate::arith::Magnitude;
use crate::poly::{Constant, Polynomial};

/// Data are seldom just rounded: they are allowed this many half units of their last digit.
const SLACK: f64 = 4.0;
/// The slack does not take the relative noise beyond this, where anything would fit.
const COARSE: f64 = 1e-2;
/// Decimals of these lengths were most likely printed from doubles, whose last bits are noise.
const DOUBLE_DIGITS: std::ops::RangeInclusive<f64> = 16.0..=19.0;
/// A polynomial without decimals is exact: it gets only this share of the others' noise.
const EXACT_SHARE: f64 = 1e-4;

/// For each polynomial, the noise of each term.
pub(super) type Noise = Vec<Vec<Magnitude>>;

/// The finest rounding that some decimals show, in places and in significant digits.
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
    (log10(size) + 1e-12).floor() + 1.0
}

impl Rounding {
    fn of<'a>(polynomials: impl IntoIterator<Item = &'a Polynomial>) -> Option<Self> {
        let constants = polynomials.into_iter().flat_map(|p| p.terms().map(|term| term.0));
        let single = |value: &Constant| Self {
            least_noise: value.noise(),
            digits: places(value.size() / value.noise().shifted(1)).max(1.0),
        };
        constants.filter(|value| !value.noise().is_zero()).map(single).reduce(|a, b| Self {
            least_noise: a.least_noise.min(b.least_noise),
            digits: a.digits.max(b.digits),
        })
    }

    /// The noise of `value` if it was rounded like the finest decimals, in either way.
    fn noise(self, value: &Constant) -> Magnitude {
        let size = value.size();
        let parts = if value.is_real() { 1.0 } else { 2.0 };
        let units = places(size) - self.digits - log10(size);
        let inferred =
            self.least_noise.max(size * Magnitude::from(0.5 * parts * 10f64.powf(units)));
        if value.noise().is_zero() { inferred } else { inferred.min(value.noise()) }
    }

    /// `noise` with the slack that this rounding leaves room for.
    fn widened(self, noise: Magnitude, largest: Magnitude) -> Magnitude {
        let slack = (COARSE * 10f64.powf(self.digits - 1.0) * 2.0).clamp(1.0, SLACK);
        let of_doubles = if DOUBLE_DIGITS.contains(&self.digits) { f64::EPSILON } else { 0.0 };
        noise.max(largest * Magnitude::from(of_doubles)) * Magnitude::from(slack)
    }
}

/// Every coefficient uncertain by `fraction` of its size.
pub(super) fn relative(inputs: &[Polynomial], fraction: f64) -> Noise {
    let noise = |term: (&Constant, _)| term.0.size() * Magnitude::from(fraction);
    inputs.iter().map(|input| input.terms().map(noise).collect()).collect()
}

/// The distinct readings of the digits written: each number as fine as the finest of all, as the
/// finest of its polynomial, and as it is written. There is none without decimals.
pub(super) fn readings(inputs: &[Polynomial]) -> Vec<Noise> {
    let Some(overall) = Rounding::of(inputs) else { return Vec::new() };
    let reading = |noise: &dyn Fn(Rounding, &Constant) -> (Rounding, Magnitude)| -> Noise {
        let of_input = |input: &Polynomial| {
            let own = Rounding::of([input]);
            let values: Vec<&Constant> = input.terms().map(|term| term.0).collect();
            let of_term = |k: usize| {
                let Some(own) = own else {
                    let share = EXACT_SHARE * 10f64.powf(-overall.digits);
                    return values[k].size() * Magnitude::from(share);
                };
                // A small coefficient computed in doubles has the errors of its neighbours.
                let near = &values[k.saturating_sub(1)..values.len().min(k + 2)];
                let (rounding, noise) = noise(own, values[k]);
                rounding
                    .widened(noise, near.iter().map(|value| value.size()).max().unwrap_or_default())
            };
            (0..values.len()).map(of_term).collect()
        };
        inputs.iter().map(of_input).collect()
    };
    let mut readings = vec![
        reading(&|_, value| (overall, overall.noise(value))),
        reading(&|own, value| (own, own.noise(value))),
        reading(&|own, value| (own, own.noise(value).max(value.noise() / Magnitude::from(SLACK)))),
    ];
    readings.dedup();
    readings
}
