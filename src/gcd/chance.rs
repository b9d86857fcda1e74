//! Whether a factor that fits the data may do so by accident.
//!
//! Among many roots, or roots that the noise moves far, two are often as close as true common ones.
//! The degree is then too high, though the factor is there within the noise.

use super::operands::Operands;
use super::problem::FittedFactors;

/// A factor is in doubt if unrelated polynomials have one like it more often than this.
pub(super) const BY_CHANCE: f64 = 1e-3;
/// The errors that rounding usually leaves, and at most. Less is luck, and no sign of a true factor.
const USUAL_ROUNDING: f64 = 0.1;
const WORST_ROUNDING: f64 = 0.25;
/// In one variable, a factor stands out if the next degree has this many times its error. That error
/// shows how close unrelated roots of these inputs come. A wider gap would also doubt most true
/// factors of six digits.
const CLEAR_GAP: f64 = 5e3;

fn telling_error(found: &FittedFactors) -> f64 {
    found.error.max(USUAL_ROUNDING)
}

/// The error that the next degree must have, for `found` to stand out.
pub(super) fn clear_gap(found: &FittedFactors) -> f64 {
    telling_error(found) * CLEAR_GAP
}

/// The relative noise of the data.
#[derive(Clone, Copy)]
pub(super) struct Coarseness {
    /// The norm of the noise over that of the coefficients.
    pub overall: f64,
    /// That of the worst number, which a norm hides if the number is small.
    pub worst: f64,
}

/// Whether `found`, or one of its roots, may be an accident.
pub(super) fn may_be_accident(
    data: &Operands,
    found: &FittedFactors,
    next_error: f64,
    noise: Coarseness,
) -> bool {
    let distance = telling_error(found) * noise.overall;
    if data.only_variable().is_none() {
        return distance > BY_CHANCE;
    }
    // Any root of one input may meet any root of another.
    let pairs = |shared: u32| -> f64 {
        data.inputs.iter().take(2).map(|input| f64::from(input.degree() - shared)).product()
    };
    let of_all_roots = (distance * pairs(0)).powf(found.degree().into());
    // One coarse number can pay for one more root, and then mostly moves beyond its rounding.
    let of_last_root = match found.error > WORST_ROUNDING {
        true => found.error * noise.worst * pairs(found.degree().saturating_sub(1)),
        false => 0.0,
    };
    distance.max(of_all_roots).max(of_last_root) > BY_CHANCE || next_error < clear_gap(found)
}
