//! Division and Euclid's algorithm in one variable, modulo a prime.

use crate::arith::PrimeField;
use crate::control::Control;
use crate::error::Result;

/// Ascending coefficients, the last of which is not zero.
pub(super) type Dense = Vec<u64>;

pub(super) fn trim(coefficients: &mut Dense) {
    coefficients.truncate(coefficients.iter().rposition(|&c| c != 0).map_or(0, |last| last + 1));
}

/// The quotient of `rest` by `divisor`, which leaves the remainder in `rest`.
pub(super) fn divide(
    field: PrimeField,
    rest: &mut Dense,
    divisor: &[u64],
    control: &Control,
) -> Result<Dense> {
    let Some(inverse) = divisor.last().and_then(|&lead| field.inverse(lead)) else {
        return Ok(Dense::new());
    };
    let mut quotient = vec![0; (rest.len() + 1).saturating_sub(divisor.len())];
    while let Some(shift) = rest.len().checked_sub(divisor.len()) {
        control.check()?;
        quotient[shift] = field.mul(rest[rest.len() - 1], inverse);
        for (target, &value) in rest[shift..].iter_mut().zip(divisor) {
            *target = field.sub(*target, field.mul(quotient[shift], value));
        }
        trim(rest);
    }
    Ok(quotient)
}

/// A multiple of the GCD by a constant.
pub(super) fn euclid(
    field: PrimeField,
    mut a: Dense,
    mut b: Dense,
    control: &Control,
) -> Result<Dense> {
    while !b.is_empty() {
        divide(field, &mut a, &b, control)?;
        std::mem::swap(&mut a, &mut b);
    }
    Ok(a)
}
