//! Cheap non-negative bounds with an unlimited exponent.
//!
//! The operators round up, so a result is never below the exact one. Methods named `_down` round
//! the other way, for denominators.

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul};

use rug::Float;
use rug::float::Round;

/// Covers the rounding of a few operations on doubles.
const UP: f64 = 1.0 + 4.0 * f64::EPSILON;
const DOWN: f64 = 1.0 - 4.0 * f64::EPSILON;
/// The exponent of infinity, and negated that of zero; sums of two stay inside `i64`.
const EXTREME: i64 = 1 << 60;

/// A non-negative size with the precision of a double and no limit on the exponent.
///
/// Its operators round up. Zero tests use it to compare a value with a scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Magnitude {
    /// In `[1, 2)`, or 0.
    mantissa: f64,
    exponent: i64,
}

/// `2^exponent`, for exponents of normal doubles.
#[inline]
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

impl Magnitude {
    /// Zero.
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: -EXTREME };
    /// One.
    pub const ONE: Self = Self::power_of_two(0);
    pub(crate) const INFINITE: Self = Self::power_of_two(EXTREME);

    #[inline]
    pub(crate) const fn power_of_two(exponent: i64) -> Self {
        Self { mantissa: 1.0, exponent }
    }

    /// `value * 2^exponent`, for a `value` that is zero or a positive normal double.
    #[inline]
    fn scaled(value: f64, exponent: i64) -> Self {
        if value == 0.0 {
            return Self::ZERO;
        }
        if exponent > EXTREME / 2 {
            return Self::INFINITE;
        }
        let bits = value.to_bits();
        let mantissa = f64::from_bits(bits & ((1 << 52) - 1) | 1023 << 52);
        Self { mantissa, exponent: (exponent + (bits >> 52) as i64 - 1023).max(-EXTREME / 2) }
    }

    fn of_float_rounded(value: &Float, round: Round) -> Self {
        if !value.is_finite() {
            return if round == Round::Zero { Self::ZERO } else { Self::INFINITE };
        }
        let (mantissa, exponent) = value.to_f64_exp_round(round);
        Self::scaled(mantissa.abs(), exponent.into())
    }

    /// An upper bound on `|value|`.
    pub(crate) fn above(value: &Float) -> Self {
        Self::of_float_rounded(value, Round::AwayZero)
    }

    /// A lower bound on `|value|`.
    pub(crate) fn below(value: &Float) -> Self {
        Self::of_float_rounded(value, Round::Zero)
    }

    /// Whether this is zero.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    pub(crate) fn is_finite(self) -> bool {
        self.exponent < EXTREME
    }

    /// The logarithm to base 2; minus infinity for zero.
    pub fn log2(self) -> f64 {
        if self.is_finite() { self.mantissa.log2() + self.exponent as f64 } else { f64::INFINITY }
    }

    /// `floor(log2(self))`; hugely negative for zero.
    pub(crate) fn exponent(self) -> i64 {
        self.exponent
    }

    /// The least double that is not smaller, or the least normal one.
    pub fn to_f64(self) -> f64 {
        match self.exponent {
            _ if self.is_zero() => 0.0,
            ..-1022 => f64::MIN_POSITIVE,
            1024.. => f64::INFINITY,
            exponent => self.mantissa * power_of_two(exponent),
        }
    }

    /// The same number, or an upper bound where MPFR's exponent range ends.
    pub(crate) fn to_float(self) -> Float {
        let least = i64::from(rug::float::exp_min());
        Float::with_val(53, self.mantissa) << self.exponent.clamp(least, i32::MAX.into()) as i32
    }

    /// `self * 2^shift`, exactly.
    #[inline]
    pub(crate) fn shifted(self, shift: i64) -> Self {
        Self::scaled(self.mantissa, self.exponent + shift)
    }

    /// The mantissa of `self` at the exponent of `larger`, give or take 2^-60.
    #[inline]
    fn aligned_to(self, larger: Self) -> f64 {
        self.mantissa * power_of_two((self.exponent - larger.exponent).max(-62))
    }

    pub(crate) fn mul_down(self, other: Self) -> Self {
        Self::scaled(self.mantissa * other.mantissa * DOWN, self.exponent + other.exponent)
    }

    /// A lower bound on `self - other`, or zero if that is negative.
    pub(crate) fn sub_down(self, other: Self) -> Self {
        if self <= other {
            return Self::ZERO;
        }
        Self::scaled((self.mantissa - other.aligned_to(self)) * DOWN, self.exponent)
    }

    fn hypot_rounded(self, other: Self, rounding: f64) -> Self {
        let (small, large) = (self.min(other), self.max(other));
        let (a, b) = (large.mantissa, small.aligned_to(large));
        Self::scaled((a * a + b * b).sqrt() * rounding, large.exponent)
    }

    pub(crate) fn hypot(self, other: Self) -> Self {
        self.hypot_rounded(other, UP)
    }

    pub(crate) fn hypot_down(self, other: Self) -> Self {
        self.hypot_rounded(other, DOWN)
    }
}

impl From<f64> for Magnitude {
    /// The absolute value; infinite for NaN.
    #[inline]
    fn from(value: f64) -> Self {
        match value.abs() {
            size if !size.is_finite() => Self::INFINITE,
            size if size.is_subnormal() => Self::scaled(size * power_of_two(64), -64),
            size => Self::scaled(size, 0),
        }
    }
}

impl Default for Magnitude {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Eq for Magnitude {}

impl Ord for Magnitude {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.exponent.cmp(&other.exponent).then(self.mantissa.total_cmp(&other.mantissa))
    }
}

impl PartialOrd for Magnitude {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for Magnitude {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (small, large) =
            if self.exponent < other.exponent { (self, other) } else { (other, self) };
        if small.is_zero() {
            return large;
        }
        Self::scaled((large.mantissa + small.aligned_to(large)) * UP, large.exponent)
    }
}

impl AddAssign for Magnitude {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for Magnitude {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::scaled(self.mantissa * other.mantissa * UP, self.exponent + other.exponent)
    }
}

impl Div for Magnitude {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        if other.is_zero() || !self.is_finite() {
            return Self::INFINITE;
        }
        Self::scaled(self.mantissa / other.mantissa * UP, self.exponent - other.exponent)
    }
}

impl Sum for Magnitude {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;

    #[test]
    fn operations_round_outward_and_stay_tight() {
        let mut random = Random::new(3);
        let exact = |m: Magnitude| Float::with_val(2000, m.to_float());
        let tight = |low: &Float, high: &Float| low <= high && *high <= low.clone() * 1.000001;
        for _ in 0..3000 {
            let mut draw =
                || Magnitude::from(random.signed_unit()).shifted(random.below(150) as i64 - 75);
            let (a, b) = (draw(), draw());
            assert!(tight(&(exact(a) + exact(b)), &exact(a + b)));
            assert!(tight(&(exact(a) * exact(b)), &exact(a * b)));
            assert!(tight(&(exact(a) / exact(b)), &exact(a / b)));
            assert!(tight(&exact(a).hypot(&exact(b)), &exact(a.hypot(b))));
            assert!(tight(&exact(a.hypot_down(b)), &exact(a).hypot(&exact(b))));
            assert!(tight(&exact(a.mul_down(b)), &(exact(a) * exact(b))));
            assert!(tight(&exact(a.sub_down(b)), &exact(a).positive_diff(&exact(b))));
        }
    }
}
