//! Multiprecision numbers that are real until they have to be complex.
//!
//! Operations work in place at the precision of the target, and return a bound on their rounding.

use std::cell::RefCell;
use std::cmp::Ordering;

use num_complex::Complex64;
use rug::float::Round::Nearest;
use rug::ops::{AddAssignRound, AssignRound, DivAssignRound, NegAssign, SubAssignRound};
use rug::{Assign, Complex, Float};

use super::{Bits, Magnitude};

/// A real or complex floating-point number.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scalar {
    pub re: Float,
    /// `None` for a number known to be real.
    pub im: Option<Float>,
}

/// A bound on the error of a `result` rounded to nearest, given MPFR's word on its exactness.
#[inline]
pub(crate) fn rounding(result: &Float, direction: Ordering) -> Magnitude {
    let underflow = i64::from(rug::float::exp_min());
    match result.get_exp() {
        None if !result.is_finite() => Magnitude::INFINITE,
        _ if direction == Ordering::Equal => Magnitude::ZERO,
        None => Magnitude::power_of_two(underflow),
        Some(exponent) => Magnitude::power_of_two(
            (i64::from(exponent) - i64::from(result.prec()) - 1).max(underflow),
        ),
    }
}

/// `target += a * b` or `target -= a * b`, without allocating.
#[inline]
fn fused(target: &mut Float, subtract: bool, a: &Float, b: &Float) -> Magnitude {
    /// Above this precision MPFR's fused multiply-add keeps its product on the heap.
    const LONGEST_FUSED: u32 = 512;
    thread_local!(static PRODUCT: RefCell<Float> = RefCell::new(Float::new(LONGEST_FUSED)));
    if target.prec() > LONGEST_FUSED {
        return PRODUCT.with_borrow_mut(|product| {
            product.assign(0);
            product.set_prec(target.prec());
            let direction = product.assign_round(a * b, Nearest);
            rounding(product, direction) + add(target, subtract, product)
        });
    }
    let direction = if subtract {
        target.sub_assign_round(a * b, Nearest)
    } else {
        target.add_assign_round(a * b, Nearest)
    };
    rounding(target, direction)
}

/// `target += term` or `target -= term`.
fn add(target: &mut Float, subtract: bool, term: &Float) -> Magnitude {
    let direction = if subtract {
        target.sub_assign_round(term, Nearest)
    } else {
        target.add_assign_round(term, Nearest)
    };
    rounding(target, direction)
}

impl Scalar {
    pub fn zero(bits: Bits) -> Self {
        Self::real(Float::new(bits.0))
    }

    pub fn real(re: Float) -> Self {
        Self { re, im: None }
    }

    /// Real if the imaginary part is zero.
    pub fn from_c64(value: Complex64, bits: Bits) -> Self {
        let part = |x: f64| Float::with_val(bits.0, x);
        Self { re: part(value.re), im: (value.im != 0.0).then(|| part(value.im)) }
    }

    pub fn from_complex(value: Complex) -> Self {
        let (re, im) = value.into_real_imag();
        Self { re, im: Some(im) }
    }

    pub fn to_complex(&self) -> Complex {
        Complex::from((
            self.re.clone(),
            self.im.clone().unwrap_or_else(|| Float::new(self.re.prec())),
        ))
    }

    pub fn to_c64(&self) -> Complex64 {
        Complex64::new(self.re.to_f64(), self.im.as_ref().map_or(0.0, Float::to_f64))
    }

    pub fn bits(&self) -> Bits {
        Bits(self.re.prec())
    }

    pub fn parts(&self) -> impl Iterator<Item = &Float> {
        std::iter::once(&self.re).chain(&self.im)
    }

    fn parts_mut(&mut self) -> impl Iterator<Item = &mut Float> {
        std::iter::once(&mut self.re).chain(&mut self.im)
    }

    fn im_mut(&mut self) -> &mut Float {
        self.im.get_or_insert_with(|| Float::new(self.re.prec()))
    }

    pub fn is_zero(&self) -> bool {
        self.parts().all(Float::is_zero)
    }

    /// An upper bound on the absolute value.
    #[inline]
    pub fn above(&self) -> Magnitude {
        let re = Magnitude::above(&self.re);
        self.im.as_ref().map_or(re, |im| re.hypot(Magnitude::above(im)))
    }

    /// An `n` with `2^n <= |self| < 2^(n + 2)`; hugely negative for zero.
    pub fn magnitude_exponent(&self) -> i64 {
        self.parts()
            .filter_map(Float::get_exp)
            .max()
            .map_or(i64::MIN / 8, |exponent| i64::from(exponent) - 1)
    }

    /// A lower bound on the absolute value.
    pub fn below(&self) -> Magnitude {
        let re = Magnitude::below(&self.re);
        self.im.as_ref().map_or(re, |im| re.hypot_down(Magnitude::below(im)))
    }

    /// Sets the value to zero and keeps the storage.
    pub fn clear(&mut self) {
        self.parts_mut().for_each(|part| part.assign(0));
    }

    pub fn negate(&mut self) {
        self.parts_mut().for_each(NegAssign::neg_assign);
    }

    /// `self / divisor`, with no claim on the error.
    pub fn over(&self, divisor: &Self) -> Self {
        let mut quotient = Self::zero(self.bits());
        quotient.accumulate_product(false, self, &divisor.reciprocal().0);
        quotient
    }

    pub fn conjugate(&mut self) {
        self.im.iter_mut().for_each(NegAssign::neg_assign);
    }

    /// Multiplies by `2^shift`.
    pub fn shift(&mut self, shift: i64) {
        // MPFR takes a C `long`, which has 32 bits on Windows. Its exponents span no more, so a
        // longer shift would overflow or underflow just the same.
        let shift = shift.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
        self.parts_mut().for_each(|part| *part <<= shift);
    }

    pub fn set_bits(&mut self, bits: Bits) -> Magnitude {
        let round = |part: &mut Float| {
            let direction = part.set_prec_round(bits.0, Nearest);
            rounding(part, direction)
        };
        self.parts_mut().map(round).sum()
    }

    /// `self += other` or `self -= other`.
    pub fn accumulate(&mut self, subtract: bool, other: &Self) -> Magnitude {
        add(&mut self.re, subtract, &other.re)
            + other.im.as_ref().map_or(Magnitude::ZERO, |im| add(self.im_mut(), subtract, im))
    }

    /// `self += a * b` or `self -= a * b`.
    #[inline]
    pub fn accumulate_product(&mut self, subtract: bool, a: &Self, b: &Self) -> Magnitude {
        let mut error = fused(&mut self.re, subtract, &a.re, &b.re);
        if let Some(a_im) = &a.im {
            error += fused(self.im_mut(), subtract, a_im, &b.re);
        }
        if let Some(b_im) = &b.im {
            error += fused(self.im_mut(), subtract, &a.re, b_im);
        }
        if let (Some(a_im), Some(b_im)) = (&a.im, &b.im) {
            error += fused(&mut self.re, !subtract, a_im, b_im);
        }
        error
    }

    /// `1 / self` and a bound on its rounding, which is infinite for zero.
    pub fn reciprocal(&self) -> (Self, Magnitude) {
        const GUARD: u32 = 16;
        if self.im.is_none() {
            return self.map_real(|x, out| out.assign_round(x.recip_ref(), Nearest));
        }
        // MPC would round each part correctly, at a precision as large as the gap between them.
        let (scale, mut inverse) = (self.magnitude_exponent().max(i32::MIN.into()), self.clone());
        inverse.shift(-scale);
        inverse.conjugate();
        let mut norm = Float::new(self.re.prec() + GUARD);
        let mut error: Magnitude =
            inverse.parts().map(|part| fused(&mut norm, false, part, part)).sum();
        let divide = |part: &mut Float| {
            let direction = part.div_assign_round(&norm, Nearest);
            rounding(part, direction)
        };
        // The norm is at least 1 and the quotient at most, so the norm's error counts but once.
        error = error.shifted(1) + inverse.parts_mut().map(divide).sum();
        inverse.shift(-scale);
        let out_of_range = |(part, given): (&Float, &Float)| match part.is_normal() {
            true => Magnitude::ZERO,
            false if given.is_zero() && part.is_zero() => Magnitude::ZERO,
            false => rounding(part, Ordering::Less),
        };
        let lost: Magnitude = inverse.parts().zip(self.parts()).map(out_of_range).sum();
        (inverse, error.shifted(-scale) + lost)
    }

    /// Applies a correctly rounded function to the real part.
    pub(super) fn map_real(
        &self,
        function: impl Fn(&Float, &mut Float) -> Ordering,
    ) -> (Self, Magnitude) {
        let mut out = Float::new(self.re.prec());
        let direction = function(&self.re, &mut out);
        let error = rounding(&out, direction);
        (Self::real(out), error)
    }

    /// Applies a function that rounds each part of its result correctly.
    pub(super) fn map_complex(
        &self,
        function: impl Fn(&Complex, &mut Complex) -> (Ordering, Ordering),
    ) -> (Self, Magnitude) {
        let mut out = Complex::new(self.re.prec());
        let directions = function(&self.to_complex(), &mut out);
        let error = rounding(out.real(), directions.0) + rounding(out.imag(), directions.1);
        (Self::from_complex(out), error)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;

    #[test]
    fn a_shift_beyond_32_bits_leaves_the_range_from_either_end() {
        let power = |exponent: i32| Scalar::real(Float::with_val(53, 1) << exponent);
        let mut least = power(rug::float::exp_min() - 1);
        let mut greatest = power(rug::float::exp_max() - 1);
        assert!(least.re.is_normal() && greatest.re.is_normal());
        least.shift(1 << 40);
        greatest.shift(-(1 << 40));
        assert!(least.re.is_infinite() && greatest.is_zero());
    }

    #[test]
    fn a_complex_reciprocal_is_within_its_bound_of_mpcs() {
        let mut random = Random::new(4);
        for _ in 0..2000 {
            let bits = 2 + random.below(700) as u32;
            let mut part = || {
                (Float::with_val(bits, random.signed_unit()) / 7u8)
                    << (random.below(200) as i32 - 100)
            };
            let value = Scalar { re: part(), im: Some(part()) };
            let (inverse, bound) = value.reciprocal();
            let mut error =
                Scalar::from_complex(Complex::with_val(3000, value.to_complex().recip_ref()));
            error.accumulate(true, &inverse);
            assert!(
                error.below() <= bound && bound.shifted(i64::from(bits) - 3) <= inverse.above()
            );
        }
        assert!(!Scalar::from_complex(Complex::new(53)).reciprocal().1.is_finite());
    }
}
