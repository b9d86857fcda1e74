//! Runs in brackets or efloats at a precision that doubles until the digits hold.

use super::recording::Program;
use super::{Mismatch, Replayed};
use crate::arith::Bits;
use crate::coeff::Coefficient;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::limits::Limit;

/// Bits beyond those asked for and those that the input spans, after which a number that still
/// vanishes is suspected of being zero.
pub(super) const SUSPICION: u32 = 2048;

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

pub(super) fn replay<C: Coefficient>(
    program: &Program<'_>,
    digits: u32,
    at: fn(Bits) -> C,
    control: &Control,
) -> Result<Replayed<C::Value>> {
    let wanted = Bits::for_digits(digits);
    program.check_range(&program.scaling())?;
    let (mut extra, mut previous) = (Bits(64), None::<Vec<Vec<C::Value>>>);
    loop {
        check_precision(wanted.plus(extra.0), control)?;
        let domain = at(wanted.plus(extra.0));
        match program.replay_in(&domain, control)? {
            Ok(values) if has_digits(&domain, &values, digits) => {
                let confirms = |coarse: Vec<_>| agree(&domain, [&coarse, &values], digits);
                if !domain.strategy().only_estimates || previous.is_some_and(confirms) {
                    return Ok(Ok(values));
                }
                (previous, extra) = (Some(values), extra.doubled());
            }
            Err(_) if program.is_degenerate(control)? => return Ok(Err(Mismatch::Structure)),
            // On other input a coefficient may vanish along the way, and no precision restores it.
            Err(_) if extra.0 > SUSPICION && !program.is_on_recorded_input() => {
                return Ok(Err(Mismatch::Structure));
            }
            Err(_) if extra.0 > 2 * SUSPICION && program.may_hide_zeros() => {
                return Ok(Err(Mismatch::Vanishing));
            }
            _ => extra = extra.doubled(),
        }
    }
}
