//! Balls at rest. A basis has up to millions, and most are real and short enough to need no heap.

use std::borrow::Cow;

use rug::Float;

use super::{Ball, Bits, Magnitude, Scalar};

/// A real number of 128 bits that is not zero, within the range of MPFR.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Short {
    /// With the top bit set. Two words, since a `u128` would be aligned to sixteen bytes.
    significand: [u64; 2],
    /// The power of two just above the absolute value.
    exponent: i32,
    pub is_negative: bool,
}

impl Short {
    pub const BITS: Bits = Bits(u128::BITS);
    const RANGE: i64 = 1 << 29;

    /// `±size * 2^place`; `None` if that is zero or out of range.
    #[inline]
    pub fn new(is_negative: bool, size: u128, place: i64) -> Option<Self> {
        let spare = size.leading_zeros();
        let (size, exponent) = (size.checked_shl(spare)?, place + i64::from(u128::BITS - spare));
        (exponent.abs() < Self::RANGE).then_some(Self {
            significand: [(size >> 64) as u64, size as u64],
            exponent: exponent as i32,
            is_negative,
        })
    }

    /// The leading 128 bits of a float.
    pub fn leading(value: &Float) -> Option<Self> {
        let significand = value.get_significand()?;
        let width = 8 * size_of_val(significand.as_limbs().first()?);
        let limbs = significand.as_limbs().iter().rev().zip((0..128).step_by(width).rev());
        let size = limbs.fold(0, |bits, (&limb, place)| bits | u128::from(limb) << place);
        Self::new(value.is_sign_negative(), size, i64::from(value.get_exp()?) - 128)
    }

    #[inline]
    pub fn significand(self) -> u128 {
        u128::from(self.significand[0]) << 64 | u128::from(self.significand[1])
    }

    #[inline]
    pub fn exponent(self) -> i32 {
        self.exponent
    }

    pub fn to_float(self) -> Float {
        let size = Float::with_val(Self::BITS.0, self.significand()) << (self.exponent - 128);
        if self.is_negative { -size } else { size }
    }

    /// An upper bound on the absolute value, as tight as a double can be.
    #[inline]
    fn above(self) -> Magnitude {
        let leading = self.significand().div_ceil(1 << (128 - 53)) as u64;
        Magnitude::from(leading as f64).shifted(i64::from(self.exponent) - 53)
    }
}

/// A [`Ball`] in the least memory.
#[derive(Clone, Debug)]
pub(crate) enum CompactBall {
    Short { mid: Short, radius: Magnitude },
    Long(Box<Ball>),
}

impl CompactBall {
    pub fn ball(&self) -> Cow<'_, Ball> {
        match *self {
            Self::Short { mid, radius } => {
                Cow::Owned(Ball { mid: Scalar::real(mid.to_float()), radius })
            }
            Self::Long(ref ball) => Cow::Borrowed(ball),
        }
    }

    #[inline]
    pub fn radius(&self) -> Magnitude {
        match self {
            Self::Short { radius, .. } => *radius,
            Self::Long(ball) => ball.radius,
        }
    }

    /// An upper bound on the absolute value of the midpoint.
    #[inline]
    pub fn size(&self) -> Magnitude {
        match self {
            Self::Short { mid, .. } => mid.above(),
            Self::Long(ball) => ball.mid.above(),
        }
    }
}

impl From<Ball> for CompactBall {
    fn from(ball: Ball) -> Self {
        Self::Long(Box::new(ball))
    }
}

impl PartialEq for CompactBall {
    fn eq(&self, other: &Self) -> bool {
        self.ball() == other.ball()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;

    #[test]
    fn a_short_number_agrees_with_its_float() {
        let mut random = Random::new(3);
        for round in 0..1000 {
            let word = u128::from(random.word()) << 64 | u128::from(random.word());
            let size =
                [word | 1, u128::MAX, 1][round % 3] >> random.below(2) << (round % 64) | 1 << 70;
            let (sign, place) = ([1, -1][round % 2], random.below(4000) as i32 - 2000);
            let exact = (Float::with_val(128, size) * sign) << place;
            let short = Short::new(sign < 0, size, place.into()).unwrap();
            assert_eq!(short.to_float(), exact);
            assert_eq!(Short::leading(&exact).unwrap().to_float(), exact);
            assert_eq!(short.above(), Magnitude::above(&exact));
        }
        assert!(Short::new(false, 0, 0).or(Short::new(false, 1, 1 << 40)).is_none());
    }
}
