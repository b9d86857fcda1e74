//! Complex numbers of twice a double's digits in eight lanes, each the sum of two doubles.

use num_complex::Complex64;

use super::kernel::keep_lanes_together;
use super::pack::Pack;
use super::wide::{LANES, Reals, Wide};
use super::{Bits, Number, Scalar};

/// A real number as its rounding to a double, and the rest.
type Pair = (f64, f64);

#[derive(Clone, Copy, Default)]
pub(crate) struct Twice {
    high: Wide,
    low: Wide,
}

/// `sum + a * b`, with an error that is small beside the operands. The rest may outgrow its place.
#[inline(always)]
fn plus_product(sum: Pair, a: Pair, b: Pair) -> Pair {
    let product = a.0 * b.0;
    let product_rest = a.1.mul_add(b.0, a.0.mul_add(b.1, a.0.mul_add(b.0, -product)));
    let high = sum.0 + product;
    let taken = high - sum.0;
    let lost = (sum.0 - (high - taken)) + (product - taken);
    (high, lost + (sum.1 + product_rest))
}

#[inline(always)]
fn normalized((high, low): Pair) -> Pair {
    let rounded = high + low;
    (rounded, low - (rounded - high))
}

#[inline(always)]
fn negated((high, low): Pair) -> Pair {
    (-high, -low)
}

impl Twice {
    /// The precision that the arithmetic keeps.
    pub const BITS: Bits = Bits(104);

    /// The real and the imaginary part.
    #[inline(always)]
    fn parts(&self, lane: usize) -> (Pair, Pair) {
        ((self.high.re[lane], self.low.re[lane]), (self.high.im[lane], self.low.im[lane]))
    }

    #[inline(always)]
    fn from_fn(parts: impl Fn(usize) -> (Pair, Pair)) -> Self {
        let mut twice = Self::default();
        for lane in 0..LANES {
            let (re, im) = parts(lane);
            (twice.high.re[lane], twice.low.re[lane]) = normalized(re);
            (twice.high.im[lane], twice.low.im[lane]) = normalized(im);
        }
        keep_lanes_together();
        twice
    }
}

impl Number for Twice {
    #[inline(always)]
    fn zero_like(&self) -> Self {
        Self::default()
    }

    #[inline(always)]
    fn add_product(&mut self, subtract: bool, a: &Self, b: &Self) {
        *self = Self::from_fn(
            #[inline(always)]
            |lane| {
                let (sum, a, b) = (self.parts(lane), a.parts(lane), b.parts(lane));
                let a = if subtract { (negated(a.0), negated(a.1)) } else { a };
                let re = plus_product(plus_product(sum.0, a.0, b.0), negated(a.1), b.1);
                (re, plus_product(plus_product(sum.1, a.0, b.1), a.1, b.0))
            },
        );
    }

    #[inline(always)]
    fn product_like(&self, a: &Self, b: &Self) -> Self {
        let mut product = Self::default();
        product.add_product(false, a, b);
        product
    }
}

impl Pack for Twice {
    const WIDTH: usize = LANES;

    type Coefficient = Self;

    fn one(_: Bits) -> Self {
        Self { high: Wide::splat(Complex64::ONE), low: Wide::default() }
    }

    fn coefficient(value: &Scalar) -> Self {
        let high = value.to_c64();
        let mut rest = value.clone();
        rest.accumulate(true, &Scalar::from_c64(high, Bits::DOUBLE));
        Self { high: Wide::splat(high), low: Wide::splat(rest.to_c64()) }
    }

    #[inline(always)]
    fn add_term(&mut self, coefficient: &Self, value: &Self) {
        self.add_product(false, coefficient, value);
    }

    #[inline(always)]
    fn add_real_term(&mut self, coefficient: &Self, value: &Self) {
        *self = Self::from_fn(
            #[inline(always)]
            |lane| {
                let (sum, value) = (self.parts(lane), value.parts(lane));
                let factor = coefficient.parts(lane).0;
                (plus_product(sum.0, factor, value.0), plus_product(sum.1, factor, value.1))
            },
        );
    }

    #[inline(always)]
    fn exact_like(&self, doubles: &Wide) -> Self {
        Self { high: *doubles, low: Wide::default() }
    }

    #[inline(always)]
    fn doubles(&self) -> Wide {
        self.high
    }

    fn precise(&self, lane: usize) -> Option<Scalar> {
        let mut sum = Scalar::from_c64(self.high.get(lane), Self::BITS);
        sum.accumulate(false, &Scalar::from_c64(self.low.get(lane), Bits::DOUBLE));
        Some(sum)
    }

    /// One step of Newton's method from the inverse in doubles.
    #[inline(always)]
    fn inverse(&self) -> Self {
        let rough = self.exact_like(&self.high.inverse());
        let mut residual = self.exact_like(&Wide::splat(Complex64::ONE));
        residual.add_product(true, self, &rough);
        let mut inverse = rough;
        inverse.add_product(false, &rough, &residual);
        inverse
    }

    #[inline(always)]
    fn take_lanes(&mut self, mask: &Reals, other: &Self) {
        self.high.take_lanes(mask, &other.high);
        self.low.take_lanes(mask, &other.low);
    }

    #[inline(always)]
    fn swap_lane(&mut self, other: &mut Self, lane: usize) {
        self.high.swap_lane(&mut other.high, lane);
        self.low.swap_lane(&mut other.low, lane);
    }

    #[inline(always)]
    fn scale(&mut self, factors: &Reals) {
        let times = |(high, low): Pair, factor: f64| {
            (high * factor, low.mul_add(factor, high.mul_add(factor, -(high * factor))))
        };
        *self = Self::from_fn(
            #[inline(always)]
            |lane| {
                let (re, im) = self.parts(lane);
                (times(re, factors[lane]), times(im, factors[lane]))
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{Magnitude, Random};

    /// `(c - a b + r c) / a * 0.3`, for a real `r`.
    fn expression<T: Pack>(inputs: &[Scalar; 4]) -> Scalar {
        let one = T::one(Bits(300));
        let [a, b, c, _] = inputs.each_ref().map(|value| {
            let mut pack = one.zero_like();
            pack.add_term(&T::coefficient(value), &one);
            pack
        });
        let mut sum = c.clone();
        sum.add_product(true, &a, &b);
        sum.add_real_term(&T::coefficient(&inputs[3]), &c);
        let mut result = one.product_like(&sum, &a.inverse());
        result.scale(&[0.3; LANES]);
        result.precise(T::WIDTH - 1).unwrap()
    }

    #[test]
    fn pairs_of_doubles_agree_with_long_floats() {
        let mut random = Random::new(1);
        for _ in 0..500 {
            let inputs = [1.0, 1.0, 1.0, 0.0].map(|imaginary| {
                let value =
                    Complex64::new(2.0 + random.signed_unit(), imaginary * random.signed_unit());
                Scalar::from_c64(value, Bits(300)).inverse()
            });
            let mut error = expression::<Scalar>(&inputs);
            error.accumulate(true, &expression::<Twice>(&inputs));
            assert!(error.above() < Magnitude::power_of_two(-100));
        }
    }
}
