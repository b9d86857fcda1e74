//! Division and Euclid's algorithm in one variable, modulo a prime.

use super::{Kernel, PrimeField};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Ascending coefficients, the last of which is not zero.
pub(crate) type Dense = Vec<u64>;

pub(crate) fn trim(coefficients: &mut Dense) {
    coefficients.truncate(coefficients.iter().rposition(|&c| c != 0).map_or(0, |last| last + 1));
}

/// `target -= factor * source`. Modulo a small prime it takes Shoup's product, which vectorises.
pub(crate) fn subtract_multiple(
    field: PrimeField,
    target: &mut [u64],
    factor: u64,
    source: &[u64],
) {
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

/// `a - b * c`.
pub(crate) fn sub_product(field: PrimeField, mut a: Dense, b: &[u64], c: &[u64]) -> Dense {
    a.resize(a.len().max(b.len() + c.len()), 0);
    for (shift, &factor) in b.iter().enumerate() {
        subtract_multiple(field, &mut a[shift..], factor, c);
    }
    trim(&mut a);
    a
}

pub(crate) fn product(field: PrimeField, a: &[u64], b: &[u64]) -> Dense {
    let negated: Dense = a.iter().map(|&c| field.neg(c)).collect();
    sub_product(field, Dense::new(), &negated, b)
}

/// The last remainder that is not zero. `observe` sees each quotient.
fn last_remainder(
    field: PrimeField,
    mut a: Dense,
    mut b: Dense,
    control: &Control,
    mut observe: impl FnMut(Dense),
) -> Result<Dense> {
    while !b.is_empty() {
        observe(divide(field, &mut a, &b, control)?);
        std::mem::swap(&mut a, &mut b);
    }
    Ok(a)
}

/// A multiple of the GCD by a constant.
pub(crate) fn euclid(field: PrimeField, a: Dense, b: Dense, control: &Control) -> Result<Dense> {
    last_remainder(field, a, b, control, drop)
}

/// `polynomial` divided by the leading coefficient of `other`.
pub(crate) fn over_lead(field: PrimeField, polynomial: &[u64], other: &[u64]) -> Dense {
    let inverse = other.last().and_then(|&lead| field.inverse(lead));
    product(field, inverse.as_slice(), polynomial)
}

/// The factor that takes `value` to its monic GCD with `modulus`: its inverse, if it has one.
pub(crate) fn inverse_modulo(
    field: PrimeField,
    value: Dense,
    modulus: Dense,
    control: &Control,
) -> Result<Dense> {
    let mut factors = [Dense::new(), vec![1]];
    let gcd = last_remainder(field, modulus, value, control, |quotient| {
        factors[0] = sub_product(field, std::mem::take(&mut factors[0]), &quotient, &factors[1]);
        factors.swap(0, 1);
    })?;
    Ok(over_lead(field, &factors[0], &gcd))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;

    #[test]
    fn a_polynomial_times_its_inverse_leaves_one() {
        let control = &Control::default();
        let mut random = Random::new(1);
        for field in [1_073_741_827, (1 << 61) - 1].map(PrimeField::new) {
            for (length, degree) in [(1, 1), (5, 20), (40, 9)] {
                let mut draw = |length| (0..length).map(|_| random.below(field.prime())).collect();
                let [value, modulus]: [Dense; 2] = [draw(length), draw(degree + 1)];
                let inverse = inverse_modulo(field, value.clone(), modulus.clone(), control);
                let mut rest = product(field, &value, &inverse.unwrap());
                divide(field, &mut rest, &modulus, control).unwrap();
                assert_eq!(rest, [1]);
            }
        }
    }
}
