//! Values and derivatives of a polynomial, by Horner's rule.

use crate::arith::{Ball, Bits, Magnitude, Number, Scalar};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

pub(crate) fn evaluate(polynomial: &[Ball], x: &Ball, control: &Control) -> Result<Ball> {
    polynomial.iter().try_fold(x.zero_like(), |value, coefficient| {
        let mut next = coefficient.clone();
        next.accumulate_product(false, &value, x);
        control.check().map(|()| next)
    })
}

pub(crate) fn derivative(polynomial: &[Ball]) -> Vec<Ball> {
    polynomial
        .iter()
        .zip((1..polynomial.len()).rev())
        .map(|(c, exponent)| c.mul(&Ball::rounded(exponent as u64, Bits(64))))
        .collect()
}

/// The value and its first `N - 1` Taylor coefficients at `x`, and the size of the value's noise.
pub(crate) fn taylor<const N: usize>(
    polynomial: &[Ball],
    x: &Scalar,
    control: &Control,
) -> Result<([Scalar; N], Magnitude)> {
    let zero = || Scalar::zero(x.bits().max(polynomial[0].bits()));
    let (mut sums, mut spare) = ([(); N].map(|()| zero()), zero());
    let (size, mut noise) = (x.above(), Magnitude::ZERO);
    for coefficient in polynomial {
        control.check()?;
        for k in (0..N).rev() {
            spare.clear();
            let rounding = spare
                .accumulate(false, if k == 0 { &coefficient.mid } else { &sums[k - 1] })
                + spare.accumulate_product(false, &sums[k], x);
            std::mem::swap(&mut sums[k], &mut spare);
            if k == 0 {
                noise = noise * size + rounding + coefficient.radius;
            }
        }
    }
    noise += sums[1].above() * size.shifted(-i64::from(x.bits().0));
    Ok((sums, noise.shifted(2)))
}
