//! Division and Euclid's algorithm in one variable, modulo a prime.

use super::{Kernel, PrimeField};
use crate::control::Control;
use crate::error::Result;

/// Ascending coefficients, the last of which is not zero.
pub(crate) type Dense = Vec<u64>;

pub(crate) fn trim(coefficients: &mut Dense) {
    coefficients.truncate(coefficients.iter().rposition(|&c| c != 0).map_or(0, |last| last + 1));
}

/// `target -= factor * source`. Modulo a small prime it takes Shoup's product, which vectorises.
fn subtract_multiple(field: PrimeField, target: &mut [u64], factor: u64, source: &[u64]) {
    let pairs = target.iter_mut().zip(source);
    if field.prime() >= PrimeField::VECTOR_BOUND {
        return pairs.for_each(|(sum, &value)| *sum = field.sub(*sum, field.mul(factor, value)));
    }
    let prime = field.prime() as u32;
    let negated = field.neg(factor) as u32;
    let ratio = ((u64::from(negated) << 32) / field.prime()) as u32;
    let wide = |a: u32, b: u32| u64::from(a) * u64::from(b);
    let reduced = |near: u32| near.min(near.wrapping_sub(prime));
    Kernel::chosen().vectorized(
        #[inline(always)]
        move || {
            for (sum, &value) in pairs {
                let quotient = (wide(ratio, value as u32) >> 32) as u32;
                let product = (value as u32).wrapping_mul(negated);
                let product = reduced(product.wrapping_sub(quotient.wrapping_mul(prime)));
                *sum = reduced(product.wrapping_add(*sum as u32)).into();
            }
        },
    );
}

/// The quotient of `rest` by `divisor`, which leaves the remainder in `rest`.
pub(crate) fn divide(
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
        subtract_multiple(field, &mut rest[shift..], quotient[shift], divisor);
        trim(rest);
    }
    Ok(quotient)
}

/// A multiple of the GCD by a constant.
pub(crate) fn euclid(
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
