//! Discs in doubles: the cheap twin of [`Ball`], for sums that need a bound but few digits.

use num_complex::Complex64;

use super::{Ball, Bits, Magnitude, Number, Rounded, Scalar};

/// Bounds the relative rounding of a complex multiply-add, and of the radius's own arithmetic.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// Added to every radius. It covers underflow, and keeps the arithmetic off subnormal numbers.
const FLOOR: f64 = 1e-140;

/// Arithmetic whose results enclose the exact ones.
pub(crate) trait Enclosure: Number {
    type Midpoint: Rounded;

    /// Encloses `ball * 2^shift`, at a precision of `bits` if the type has a choice.
    fn of(ball: &Ball, shift: i64, bits: Bits) -> Self;

    /// Encloses `self * 2^shift`.
    fn to_ball(&self, shift: i64) -> Ball;

    fn midpoint(&self) -> Self::Midpoint;

    /// Holds `point` alone.
    fn at_point(point: Self::Midpoint) -> Self;

    /// The midpoint, with no radius.
    fn centre(&self) -> Self {
        Self::at_point(self.midpoint())
    }

    /// An upper bound on the absolute value.
    fn bound(&self) -> Magnitude;
}

impl Enclosure for Ball {
    type Midpoint = Scalar;

    fn of(ball: &Ball, shift: i64, bits: Bits) -> Self {
        ball.to_ball(shift).with_bits(bits)
    }

    fn to_ball(&self, shift: i64) -> Ball {
        let mut mid = self.mid.clone();
        mid.shift(shift);
        // MPFR flushes what falls below its least exponent, and overflows to infinity.
        let lost = match mid
            .parts()
            .zip(self.mid.parts())
            .any(|(new, old)| new.is_normal() != old.is_normal())
        {
            true => {
                self.mid.above() + if shift > 0 { Magnitude::INFINITE } else { Magnitude::ZERO }
            }
            false => Magnitude::ZERO,
        };
        Ball { mid, radius: (self.radius + lost).shifted(shift) }
    }

    fn midpoint(&self) -> Scalar {
        self.mid.clone()
    }

    fn at_point(point: Scalar) -> Self {
        Self::exact(point)
    }

    fn bound(&self) -> Magnitude {
        self.above()
    }
}

/// After an overflow its bound is infinite, so that it proves nothing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Disc {
    pub mid: Complex64,
    pub radius: f64,
}

impl Disc {
    pub fn may_meet(&self, other: &Self) -> bool {
        let (gap, reach) = (self.mid - other.mid, (self.radius + other.radius) * (1.0 + ROUNDING));
        !(gap.re.abs() > reach || gap.im.abs() > reach)
    }
}

impl Enclosure for Disc {
    type Midpoint = Complex64;

    fn of(ball: &Ball, shift: i64, _: Bits) -> Self {
        let part = |x: &rug::Float| {
            let (mantissa, exponent) = x.to_f64_exp();
            if mantissa == 0.0 {
                0.0
            } else {
                mantissa * Magnitude::power_of_two(i64::from(exponent) + shift).to_f64()
            }
        };
        let mid = Complex64::new(part(&ball.mid.re), ball.mid.im.as_ref().map_or(0.0, part));
        Self {
            mid,
            radius: (ball.radius.shifted(shift).to_f64() + f64::EPSILON * mid.l1_norm())
                * (1.0 + ROUNDING)
                + FLOOR,
        }
    }

    fn to_ball(&self, shift: i64) -> Ball {
        Ball { mid: Scalar::from_c64(self.mid, Bits::DOUBLE), radius: self.radius.into() }
            .to_ball(shift)
    }

    fn midpoint(&self) -> Complex64 {
        self.mid
    }

    fn at_point(mid: Complex64) -> Self {
        Self { mid, radius: 0.0 }
    }

    #[inline]
    fn bound(&self) -> Magnitude {
        ((self.mid.l1_norm() + self.radius) * (1.0 + ROUNDING)).into()
    }
}

impl Number for Disc {
    fn zero_like(&self) -> Self {
        Self::default()
    }

    #[inline]
    fn add_product(&mut self, subtract: bool, a: &Self, b: &Self) {
        let (a_size, b_size, product) = (a.mid.l1_norm(), b.mid.l1_norm(), a.mid * b.mid);
        self.mid += if subtract { -product } else { product };
        let rounding = f64::EPSILON * (2.0 * a_size * b_size + self.mid.l1_norm());
        let spread = (a_size + a.radius) * b.radius + b_size * a.radius;
        self.radius = (self.radius + spread + rounding + FLOOR) * (1.0 + 2.0 * ROUNDING);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;
    use crate::arith::ball::tests::{ball_and_point, holds};

    #[test]
    fn results_hold_those_of_the_points_in_wide_discs() {
        let mut random = Random::new(3);
        for _ in 0..2000 {
            let [(a, x), (b, y), (mut c, z)] = [(); 3].map(|()| {
                let (ball, point) = ball_and_point(&mut random);
                (Disc::of(&ball, -3, Bits::DOUBLE), point >> 3u32)
            });
            assert!(holds(&a.to_ball(5), x.clone() << 5u32));
            let point = Ball::exact(Scalar::from_complex(x.clone()));
            assert!(a.may_meet(&Disc::of(&point, 0, Bits::DOUBLE)));
            c.add_product(true, &a, &b);
            let exact = z - x * y;
            assert!(*exact.clone().abs().real() <= c.bound().to_float());
            assert!(holds(&c.to_ball(0), exact));
        }
    }

    #[test]
    fn an_overflow_proves_nothing() {
        let huge = Disc { mid: Complex64::new(1e200, -1e200), radius: 1e190 };
        let square = huge.product_like(&huge, &huge);
        assert!(!square.bound().is_finite() && square.may_meet(&Disc::default()));
    }

    #[test]
    fn discs_hold_what_long_balls_compute() {
        let mut random = Random::new(7);
        for _ in 0..200 {
            let (mut exact, mut disc) = (Ball::zero(Bits(4000)), Disc::default());
            for term in 0..20 {
                let mut draw = || {
                    let value = Complex64::new(random.signed_unit(), random.signed_unit());
                    let thirds = Ball::exact(Scalar::from_c64(value, Bits(4000)))
                        .mul(&Ball::rounded(rug::Rational::from((1, 3)), Bits(4000)));
                    thirds.to_ball([0, 0, 30, -600][random.below(4) as usize])
                };
                let (a, b) = (draw(), draw());
                exact.add_product(term % 2 == 0, &a, &b);
                disc.add_product(
                    term % 2 == 0,
                    &Disc::of(&a, 0, Bits::DOUBLE),
                    &Disc::of(&b, 0, Bits::DOUBLE),
                );
                assert!(exact.may_meet(&disc.to_ball(0)));
            }
        }
    }
}
