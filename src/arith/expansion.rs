//! Complex numbers of several times a double's digits in eight lanes, each a sum of doubles.
//!
//! The error of an operation is small beside its operands, if not beside its result.

use std::array::from_fn;

use num_complex::Complex64;

use super::kernel::keep_lanes_together;
use super::pack::Pack;
use super::wide::{LANES, Reals, Wide};
use super::{Bits, Kernel, Number, Scalar};

pub(crate) type Twice = Expansion<2>;
pub(crate) type Fourfold = Expansion<4>;

/// The rounding to doubles, and then ever smaller corrections.
#[derive(Clone, Copy)]
pub(crate) struct Expansion<const N: usize>([Wide; N]);

/// The rounded sum, and exactly what rounding lost.
#[inline(always)]
fn exact_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let taken = sum - a;
    (sum, (a - (sum - taken)) + (b - taken))
}

/// Runs `$body` for each `$k` below 4. A loop would keep the compiler from vectorising the lanes.
macro_rules! unrolled {
    ($k:ident => $body:expr) => {
        unrolled!($k => $body, 0 1 2 3)
    };
    ($k:ident => $body:expr, $($value:literal)*) => {{
        $({
            let $k: usize = $value;
            $body;
        })*
    }};
}

/// Adds a term of the size of part `level`. The parts may outgrow their places.
#[inline(always)]
fn add_at<const N: usize>(sum: &mut [f64; N], level: usize, mut term: f64) {
    unrolled!(k => if level <= k && k + 1 < N {
        (sum[k], term) = exact_sum(sum[k], term);
    });
    sum[N - 1] += term;
}

/// `sum + sign * a * b`.
#[inline(always)]
fn plus_product<const N: usize>(
    mut sum: [f64; N],
    sign: f64,
    a: &[f64; N],
    b: &[f64; N],
) -> [f64; N] {
    unrolled!(i => unrolled!(j => if i + j + 1 < N {
        let (a, b) = (sign * a[i], b[j]);
        add_at(&mut sum, i + j, a * b);
        add_at(&mut sum, i + j + 1, a.mul_add(b, -(a * b)));
    } else if i + j < N {
        sum[N - 1] = (sign * a[i]).mul_add(b[j], sum[N - 1]);
    }));
    sum
}

/// The same sum with its parts in order. Each pass makes up for one part that has cancelled.
#[inline(always)]
fn normalized<const N: usize>(mut sum: [f64; N]) -> [f64; N] {
    unrolled!(pass => unrolled!(step => if pass + 1 < N && step + 1 < N {
        let k = N - 2 - step;
        (sum[k], sum[k + 1]) = exact_sum(sum[k], sum[k + 1]);
    }));
    sum
}

impl<const N: usize> Expansion<N> {
    /// The precision that the arithmetic keeps.
    pub const BITS: Bits = Bits(4 + 50 * N as u32);

    #[inline(always)]
    fn from_doubles(doubles: Wide) -> Self {
        Self(from_fn(|k| if k == 0 { doubles } else { Wide::default() }))
    }

    /// The real and the imaginary part.
    #[inline(always)]
    fn lane(&self, lane: usize) -> [[f64; N]; 2] {
        let mut number = [[0.0; N]; 2];
        unrolled!(k => if k < N {
            (number[0][k], number[1][k]) = (self.0[k].re[lane], self.0[k].im[lane]);
        });
        number
    }

    /// Replaces each lane by what `change` makes of it.
    #[inline(always)]
    fn update(&mut self, change: impl Fn(usize, [[f64; N]; 2]) -> [[f64; N]; 2]) {
        if N <= 2 {
            return self.update_lanes(change);
        }
        // Longer code is not worth a copy in each caller.
        Kernel::chosen().vectorized(
            #[inline(always)]
            || self.update_lanes(change),
        );
    }

    #[inline(always)]
    fn update_lanes(&mut self, change: impl Fn(usize, [[f64; N]; 2]) -> [[f64; N]; 2]) {
        let mut result = Self::from_doubles(Wide::default());
        for lane in 0..LANES {
            let [re, im] = change(lane, self.lane(lane));
            let (re, im) = (normalized(re), normalized(im));
            unrolled!(k => if k < N {
                (result.0[k].re[lane], result.0[k].im[lane]) = (re[k], im[k]);
            });
        }
        keep_lanes_together();
        *self = result;
    }
}

impl<const N: usize> Number for Expansion<N> {
    #[inline(always)]
    fn zero_like(&self) -> Self {
        Self::from_doubles(Wide::default())
    }

    #[inline(always)]
    fn add_product(&mut self, subtract: bool, a: &Self, b: &Self) {
        let sign = if subtract { -1.0 } else { 1.0 };
        self.update(
            #[inline(always)]
            |lane, [re, im]| {
                let (a, b) = (a.lane(lane), b.lane(lane));
                let re = plus_product(plus_product(re, sign, &a[0], &b[0]), -sign, &a[1], &b[1]);
                [re, plus_product(plus_product(im, sign, &a[0], &b[1]), sign, &a[1], &b[0])]
            },
        );
    }

    #[inline(always)]
    fn product_like(&self, a: &Self, b: &Self) -> Self {
        let mut product = self.zero_like();
        product.add_product(false, a, b);
        product
    }
}

impl<const N: usize> Pack for Expansion<N> {
    const WIDTH: usize = LANES;

    type Coefficient = Self;

    fn one(_: Bits) -> Self {
        Self::from_doubles(Wide::splat(Complex64::ONE))
    }

    fn coefficient(value: &Scalar) -> Self {
        let mut rest = value.clone();
        Self(from_fn(|_| {
            let part = rest.to_c64();
            rest.accumulate(true, &Scalar::from_c64(part, Bits::DOUBLE));
            Wide::splat(part)
        }))
    }

    #[inline(always)]
    fn add_term(&mut self, coefficient: &Self, value: &Self) {
        self.add_product(false, coefficient, value);
    }

    #[inline(always)]
    fn add_real_term(&mut self, coefficient: &Self, value: &Self) {
        self.update(
            #[inline(always)]
            |lane, [re, im]| {
                let ([factor, _], value) = (coefficient.lane(lane), value.lane(lane));
                [
                    plus_product(re, 1.0, &factor, &value[0]),
                    plus_product(im, 1.0, &factor, &value[1]),
                ]
            },
        );
    }

    #[inline(always)]
    fn exact_like(&self, doubles: &Wide) -> Self {
        Self::from_doubles(*doubles)
    }

    #[inline(always)]
    fn doubles(&self) -> Wide {
        self.0[0]
    }

    fn precise(&self, lane: usize) -> Option<Scalar> {
        let mut sum = Scalar::zero(Self::BITS);
        for part in self.0.iter().rev() {
            sum.accumulate(false, &Scalar::from_c64(part.get(lane), Bits::DOUBLE));
        }
        Some(sum)
    }

    /// Newton's method from the inverse in doubles.
    #[inline(always)]
    fn inverse(&self) -> Self {
        let mut inverse = Self::from_doubles(self.0[0].inverse());
        for _ in 0..N.ilog2() {
            let (rough, mut residual) = (inverse, Self::from_doubles(Wide::splat(Complex64::ONE)));
            residual.add_product(true, self, &rough);
            inverse.add_product(false, &rough, &residual);
        }
        inverse
    }

    #[inline(always)]
    fn take_lanes(&mut self, mask: &Reals, other: &Self) {
        for (part, other) in self.0.iter_mut().zip(&other.0) {
            part.take_lanes(mask, other);
        }
    }

    #[inline(always)]
    fn swap_lane(&mut self, other: &mut Self, lane: usize) {
        for (part, other) in self.0.iter_mut().zip(&mut other.0) {
            part.swap_lane(other, lane);
        }
    }

    #[inline(always)]
    fn scale(&mut self, factors: &Reals) {
        let (value, factor) = (*self, Self::from_doubles(Wide { re: *factors, im: [0.0; LANES] }));
        *self = self.zero_like();
        self.add_real_term(&factor, &value);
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
    fn sums_of_doubles_agree_with_long_floats() {
        let mut random = Random::new(1);
        for _ in 0..500 {
            let inputs = [1.0, 1.0, 1.0, 0.0].map(|imaginary| {
                let value =
                    Complex64::new(2.0 + random.signed_unit(), imaginary * random.signed_unit());
                Scalar::from_c64(value, Bits(300)).inverse()
            });
            for (found, bits) in
                [(expression::<Twice>(&inputs), 100), (expression::<Fourfold>(&inputs), 200)]
            {
                let mut error = expression::<Scalar>(&inputs);
                error.accumulate(true, &found);
                assert!(error.above() < Magnitude::power_of_two(-bits));
            }
        }
    }

    #[test]
    fn what_is_left_of_a_cancellation_comes_first() {
        let third = Scalar::from_c64(3.0.into(), Bits(300)).inverse();
        let one = Fourfold::one(Fourfold::BITS);
        let mut sum = Fourfold::coefficient(&third);
        sum.add_product(false, &one.exact_like(&Wide::splat(1e-50.into())), &one);
        sum.add_product(true, &Fourfold::coefficient(&third), &one);
        assert!((sum.doubles().re[0] / 1e-50 - 1.0).abs() < 1e-10);
    }
}
