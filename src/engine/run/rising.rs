//! Runs in brackets or efloats at a precision that rises until the digits hold.

use super::recording::{Program, Step};
use super::registers::Registers;
use super::{Mismatch, Replayed};
use crate::arith::Bits;
use crate::coeff::Coefficient;
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};
use crate::runtime::limits::Limit;

/// Bits beyond those asked for and those that the input spans, after which a number that still
/// vanishes is suspected of being zero.
pub(super) const SUSPICION: u32 = 2048;
/// A first guess at the bits that radii and error parts lose for each unit of [`weights`], and the
/// most to expect in all before a run has told more.
const BOUNDED_LOSS: f64 = 2.8;
const ESTIMATED_LOSS: f64 = 1.2;
const LARGEST_GUESS: f64 = 600.0;
/// The least bits by which the precision exceeds that wanted, and by which it rises.
const LEAST_STEP: u32 = 64;
/// A run that gave out early says little, so it raises the precision by at most this factor.
const MOST_GROWTH: f64 = 4.0;

pub(crate) fn check_precision(bits: Bits, control: &Control) -> Result<()> {
    if control.limits.check(Limit::Precision, bits.digits().into()).is_ok() {
        control.charge_digits(bits.digits().into())?;
        return control.check();
    }
    let allowed = control.limits.get(Limit::Precision);
    Err(Error::Precision(format!(
        "{allowed} digits of working precision did not suffice; raise `Limit::Precision`"
    )))
}

pub(super) fn has_digits<C: Coefficient>(
    domain: &C,
    values: &[Vec<C::Value>],
    digits: u32,
) -> bool {
    let bits = i64::from(Bits::for_digits(digits).0) + 2;
    values.iter().flatten().all(|value| {
        domain.error(value).map(|error| error.shifted(bits)) <= domain.magnitude(value)
    })
}

/// Whether the values at two precisions have `digits` in common.
pub(super) fn agree<C: Coefficient>(
    domain: &C,
    [a, b]: [&[Vec<C::Value>]; 2],
    digits: u32,
) -> bool {
    let bits = i64::from(Bits::for_digits(digits).0);
    a.iter().flatten().zip(b.iter().flatten()).all(|(a, b)| {
        domain.magnitude(&domain.sub(a, b)).map(|gap| gap.shifted(bits)) <= domain.magnitude(b)
    })
}

/// How far a replay came, and what it lost on the way.
#[derive(Default)]
struct Course {
    matrices: usize,
    /// The bits that the worst result of the last matrix had right.
    accuracy: Option<i64>,
}

/// What each matrix is expected to add to the loss, in arbitrary units. Deep ones add most.
fn weights(program: &Program<'_>) -> Vec<f64> {
    let matrices = program.steps().filter(|step| matches!(step, Step::Reduce { .. }));
    matrices.map(|step| ((step.work() as f64).log2() - 8.0).max(0.5)).collect()
}

impl Course {
    /// The bits that the whole run would lose, given what this part lost at a precision of `bits`.
    fn projected_loss(&self, bits: Bits, weights: &[f64]) -> f64 {
        let so_far = self.accuracy.map_or(0, |accuracy| i64::from(bits.0) - accuracy) as f64;
        if self.matrices == weights.len() {
            return so_far;
        }
        let share = weights[..self.matrices].iter().sum::<f64>() / weights.iter().sum::<f64>();
        (1.1 * so_far / share).min(MOST_GROWTH * f64::from(bits.0))
    }
}

pub(super) fn replay<C: Coefficient>(
    program: &Program<'_>,
    digits: u32,
    at: fn(Bits) -> C,
    control: &Control,
) -> Result<Replayed<C::Value>> {
    let (wanted, weights) = (Bits::for_digits(digits), weights(program));
    program.check_range(&program.scaling())?;
    let only_estimates = at(wanted).strategy().only_estimates();
    let rate = if only_estimates { ESTIMATED_LOSS } else { BOUNDED_LOSS };
    let guess = (rate * weights.iter().sum::<f64>()).min(LARGEST_GUESS);
    let (mut extra, mut previous) = (LEAST_STEP.max(guess as u32), None::<Vec<Vec<C::Value>>>);
    loop {
        let bits = wanted.plus(extra);
        check_precision(bits, control)?;
        let (domain, mut course) = (at(bits), Course::default());
        let mut watch = |registers: &Registers<'_, C>, count| {
            course.matrices += 1;
            course.accuracy = registers.least_accuracy(count).or(course.accuracy);
        };
        let least = match program.replay_watching(&domain, control, &mut watch)? {
            Ok(values) if has_digits(&domain, &values, digits) => {
                let confirms = |coarse: Vec<_>| agree(&domain, [&coarse, &values], digits);
                if !only_estimates || previous.take().is_some_and(confirms) {
                    return Ok(Ok(values));
                }
                previous = Some(values);
                extra / 4
            }
            Ok(_) => extra / 4,
            Err(_) if program.is_degenerate(control)? => return Ok(Err(Mismatch::Structure)),
            // On other input a coefficient may vanish along the way, and no precision restores it.
            Err(_) if extra > SUSPICION && !program.is_on_recorded_input() => {
                return Ok(Err(Mismatch::Structure));
            }
            Err(_) if extra > 2 * SUSPICION && program.may_hide_zeros() => {
                return Ok(Err(Mismatch::Vanishing));
            }
            Err(_) => extra,
        };
        let projected = course.projected_loss(bits, &weights) as u32;
        extra = projected.saturating_add(LEAST_STEP / 2).max(extra + least.max(LEAST_STEP));
    }
}
