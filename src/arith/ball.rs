//! Midpoint-radius arithmetic. The exact result always lies within the radius of the midpoint.

use rug::Float;
use rug::float::Round::Nearest;
use rug::ops::AssignRound;

use super::scalar::rounding;
use super::{Bits, Magnitude, Number, Scalar};

/// An interval if the midpoint is real, and otherwise a disc.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ball {
    pub mid: Scalar,
    pub radius: Magnitude,
}

impl Ball {
    pub fn zero(bits: Bits) -> Self {
        Self::exact(Scalar::zero(bits))
    }

    pub fn one(bits: Bits) -> Self {
        Self::rounded(1, bits)
    }

    pub fn exact(mid: Scalar) -> Self {
        Self { mid, radius: Magnitude::ZERO }
    }

    /// The ball around any real value that MPFR rounds correctly.
    pub fn rounded<T>(value: T, bits: Bits) -> Self
    where
        Float: AssignRound<T, Round = rug::float::Round, Ordering = std::cmp::Ordering>,
    {
        let (mid, direction) = Float::with_val_round(bits.0, value, Nearest);
        Self { radius: rounding(&mid, direction), mid: Scalar::real(mid) }
    }

    pub fn bits(&self) -> Bits {
        self.mid.bits()
    }

    pub fn with_bits(mut self, bits: Bits) -> Self {
        self.radius += self.mid.set_bits(bits);
        self
    }

    /// `self * 2^shift`; the radius is infinite if that leaves the range of MPFR.
    pub fn shifted(mut self, shift: i64) -> Self {
        let fits =
            |exponent: i32| (i64::from(exponent) + shift).abs() < i64::from(rug::float::exp_max());
        let is_in_range = self.mid.parts().filter_map(Float::get_exp).all(fits);
        self.radius = if is_in_range { self.radius.shifted(shift) } else { Magnitude::INFINITE };
        self.mid.shift(shift);
        self
    }

    /// An upper bound on the absolute value of every point.
    pub fn above(&self) -> Magnitude {
        self.mid.above() + self.radius
    }

    /// A lower bound on the absolute value of every point.
    pub fn below(&self) -> Magnitude {
        self.mid.below().sub_down(self.radius)
    }

    pub fn may_be_zero(&self) -> bool {
        self.below().is_zero()
    }

    /// Whether the radius is at most `2^-bits` of the midpoint.
    pub fn is_accurate_to(&self, bits: Bits) -> bool {
        self.radius.shifted(bits.0.into()) <= self.mid.below()
    }

    pub fn may_meet(&self, other: &Self) -> bool {
        self.sub(other).may_be_zero()
    }

    pub fn may_be_real(&self) -> bool {
        self.mid.im.as_ref().is_none_or(|im| Magnitude::below(im) <= self.radius)
    }

    pub fn real_part(&self) -> Self {
        Self { mid: Scalar::real(self.mid.re.clone()), radius: self.radius }
    }

    pub fn imaginary_part(&self) -> Self {
        let part = |im: &Float| Self { mid: Scalar::real(im.clone()), radius: self.radius };
        self.mid.im.as_ref().map_or_else(|| Self::zero(self.bits()), part)
    }

    pub fn clear(&mut self) {
        self.mid.clear();
        self.radius = Magnitude::ZERO;
    }

    pub fn conjugated(mut self) -> Self {
        self.mid.conjugate();
        self
    }

    pub fn times_i(self) -> Self {
        let Scalar { re, im } = self.mid;
        let mid = Scalar { re: im.map_or_else(|| Float::new(re.prec()), |im| -im), im: Some(re) };
        Self { mid, radius: self.radius }
    }

    /// `self += other` or `self -= other`.
    pub fn accumulate(&mut self, subtract: bool, other: &Self) {
        self.radius += self.mid.accumulate(subtract, &other.mid) + other.radius;
    }

    /// `self += a * b` or `self -= a * b`.
    #[inline]
    pub fn accumulate_product(&mut self, subtract: bool, a: &Self, b: &Self) {
        self.radius += self.mid.accumulate_product(subtract, &a.mid, &b.mid);
        if !b.radius.is_zero() {
            self.radius += a.above() * b.radius;
        }
        if !a.radius.is_zero() {
            self.radius += b.mid.above() * a.radius;
        }
    }

    pub fn add(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.accumulate(false, other);
        sum
    }

    pub fn sub(&self, other: &Self) -> Self {
        let mut difference = self.clone();
        difference.accumulate(true, other);
        difference
    }

    pub fn mul(&self, other: &Self) -> Self {
        let mut product = Self::zero(self.bits());
        product.accumulate_product(false, self, other);
        product
    }

    /// `None` if the ball may hold zero.
    pub fn inverse(&self) -> Option<Self> {
        if self.may_be_zero() {
            return None;
        }
        let (mid, error) = self.mid.reciprocal();
        Some(Self { mid, radius: error + self.radius / self.below().mul_down(self.mid.below()) })
    }

    pub fn pow(&self, exponent: u64) -> Self {
        Self::one(self.bits()).power(self, exponent)
    }
}

impl Number for Ball {
    fn zero_like(&self) -> Self {
        Self::zero(self.bits())
    }

    fn add_product(&mut self, subtract: bool, a: &Self, b: &Self) {
        self.accumulate_product(subtract, a, b);
    }
}

#[cfg(test)]
pub(super) mod tests {
    use num_complex::Complex64;
    use rug::Complex;
    use rug::ops::Pow;

    use super::*;
    use crate::arith::Random;

    /// Enough that MPC's results count as exact.
    const EXACT: u32 = 2000;

    /// A ball from exact to several times as wide as its midpoint, and a point at its very edge.
    pub fn ball_and_point(random: &mut Random) -> (Ball, Complex) {
        let size = (30.0 * random.signed_unit()).exp2();
        let is_real = random.below(2) == 0;
        let mut direction = || {
            let im = if is_real { 0.0 } else { random.signed_unit() };
            Complex64::new(random.signed_unit(), im)
        };
        let (mid, outward) = (direction() * size, direction());
        let radius = size * [0.0, 1e-12, 1e-3, 0.3, 5.0][random.below(5) as usize];
        let offset = outward / outward.norm() * radius * (1.0 - 1e-14);
        let mid = Scalar::from_c64(mid, Bits([8, 53, 130][random.below(3) as usize]));
        let point = Complex::with_val(EXACT, (offset.re, offset.im)) + mid.to_complex();
        (Ball { mid, radius: radius.into() }, point)
    }

    pub fn holds(ball: &Ball, point: Complex) -> bool {
        *(point - ball.mid.to_complex()).abs().real() <= ball.radius.to_float()
    }

    #[test]
    fn results_hold_those_of_the_points_in_wide_balls() {
        let mut random = Random::new(1);
        for _ in 0..2000 {
            let [(a, x), (b, y), (mut c, z)] = [(); 3].map(|()| ball_and_point(&mut random));
            assert!(holds(&a.add(&b), x.clone() + &y));
            assert!(holds(&a.sub(&b), x.clone() - &y));
            assert!(holds(&a.mul(&b), x.clone() * &y));
            assert!(holds(&a.pow(5), x.clone().pow(5)));
            assert!(holds(&a.clone().with_bits(Bits(4)), x.clone()));
            assert!(holds(&a.clone().conjugated(), x.clone().conj()));
            assert!(holds(&a.clone().times_i(), x.clone().mul_i(false)));
            c.accumulate_product(true, &a, &b);
            assert!(holds(&c, z - x * y));
        }
    }

    #[test]
    fn bounds_and_inverses_hold_for_every_point() {
        let mut random = Random::new(2);
        for _ in 0..2000 {
            let (ball, point) = ball_and_point(&mut random);
            let size = point.clone().abs().real().clone();
            assert!(ball.below().to_float() <= size && size <= ball.above().to_float());
            assert!(ball.may_meet(&Ball::exact(Scalar::from_complex(point.clone()))));
            match ball.inverse() {
                Some(inverse) => assert!(holds(&inverse, point.recip())),
                None => assert!(ball.radius.shifted(1) > ball.mid.above()),
            }
        }
    }
}
