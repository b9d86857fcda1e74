//! Complex numbers side by side, in any precision: what following several paths at once needs.

use num_complex::Complex64;

use super::wide::{LANES, Reals, Wide, reals};
use super::{Bits, Number, Rounded, Scalar};

/// One rounded complex number in each of the first [`WIDTH`](Self::WIDTH) lanes. No lane affects
/// another. A result has the precision of `self`, if the type has a choice.
pub(crate) trait Pack: Number {
    const WIDTH: usize;

    /// A number that is the same in every lane.
    type Coefficient: Number;

    fn one(bits: Bits) -> Self;

    fn coefficient(value: &Scalar) -> Self::Coefficient;

    /// `self += coefficient * value`.
    fn add_term(&mut self, coefficient: &Self::Coefficient, value: &Self);

    /// The same, for a coefficient that is known to be real.
    #[inline(always)]
    fn add_real_term(&mut self, coefficient: &Self::Coefficient, value: &Self) {
        self.add_term(coefficient, value);
    }

    /// The doubles, exactly.
    fn exact_like(&self, doubles: &Wide) -> Self;

    fn doubles(&self) -> Wide;

    /// One lane with all its digits; `None` if it has no more than a double.
    fn precise(&self, lane: usize) -> Option<Scalar>;

    /// Not finite for zero.
    fn inverse(&self) -> Self;

    /// Takes the lanes of `other` in which `mask` is positive.
    fn take_lanes(&mut self, mask: &Reals, other: &Self);

    fn swap_lane(&mut self, other: &mut Self, lane: usize);

    #[inline(always)]
    fn scale(&mut self, factors: &Reals) {
        *self = self.product_like(self, &self.exact_like(&Wide { re: *factors, im: [0.0; LANES] }));
    }

    /// Within a factor `√2` of the absolute values.
    #[inline(always)]
    fn sizes(&self) -> Reals {
        let doubles = self.doubles();
        reals(|lane| doubles.get(lane).l1_norm())
    }
}

impl Pack for Wide {
    const WIDTH: usize = LANES;

    type Coefficient = Complex64;

    fn one(_: Bits) -> Self {
        Self::splat(Complex64::ONE)
    }

    fn coefficient(value: &Scalar) -> Complex64 {
        value.to_c64()
    }

    #[inline(always)]
    fn add_term(&mut self, coefficient: &Complex64, value: &Self) {
        self.add_product(false, &Self::splat(*coefficient), value);
    }

    #[inline(always)]
    fn add_real_term(&mut self, coefficient: &Complex64, value: &Self) {
        let (sum, factor, value) = (*self, coefficient.re, *value);
        self.re = reals(|lane| factor.mul_add(value.re[lane], sum.re[lane]));
        self.im = reals(|lane| factor.mul_add(value.im[lane], sum.im[lane]));
    }

    #[inline(always)]
    fn exact_like(&self, doubles: &Wide) -> Self {
        *doubles
    }

    #[inline(always)]
    fn doubles(&self) -> Wide {
        *self
    }

    fn precise(&self, _: usize) -> Option<Scalar> {
        None
    }

    #[inline(always)]
    fn inverse(&self) -> Self {
        let value = *self;
        Self::from_fn(|lane| value.get(lane).conj() * value.get(lane).norm_sqr().recip())
    }

    #[inline(always)]
    fn take_lanes(&mut self, mask: &Reals, other: &Self) {
        let (own, other) = (*self, *other);
        self.re = reals(|lane| if mask[lane] > 0.0 { other.re[lane] } else { own.re[lane] });
        self.im = reals(|lane| if mask[lane] > 0.0 { other.im[lane] } else { own.im[lane] });
    }

    #[inline(always)]
    fn swap_lane(&mut self, other: &mut Self, lane: usize) {
        std::mem::swap(&mut self.re[lane], &mut other.re[lane]);
        std::mem::swap(&mut self.im[lane], &mut other.im[lane]);
    }

    #[inline(always)]
    fn scale(&mut self, factors: &Reals) {
        let value = *self;
        *self = Self::from_fn(|lane| value.get(lane) * factors[lane]);
    }
}

impl Pack for Scalar {
    const WIDTH: usize = 1;

    type Coefficient = Self;

    fn one(bits: Bits) -> Self {
        Self::from_c64(Complex64::ONE, bits)
    }

    fn coefficient(value: &Scalar) -> Self {
        value.clone()
    }

    fn add_term(&mut self, coefficient: &Self, value: &Self) {
        self.add_product(false, coefficient, value);
    }

    fn exact_like(&self, doubles: &Wide) -> Self {
        Self::from_c64(doubles.get(0), self.bits())
    }

    fn doubles(&self) -> Wide {
        Wide::splat(self.to_c64())
    }

    fn precise(&self, _: usize) -> Option<Scalar> {
        Some(self.clone())
    }

    fn inverse(&self) -> Self {
        self.rough_inverse()
    }

    fn take_lanes(&mut self, mask: &Reals, other: &Self) {
        if mask[0] > 0.0 {
            self.clone_from(other);
        }
    }

    fn swap_lane(&mut self, other: &mut Self, _: usize) {
        std::mem::swap(self, other);
    }
}
