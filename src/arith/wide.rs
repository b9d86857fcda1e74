//! Complex doubles in eight lanes.

use std::ops::{Add, Mul, Sub};

use num_complex::Complex64;

use super::Number;
use super::kernel::keep_lanes_together;

pub(crate) const LANES: usize = 8;

/// One real number in each lane.
pub(crate) type Reals = [f64; LANES];

#[inline(always)]
pub(crate) fn reals(value: impl Fn(usize) -> f64) -> Reals {
    let mut reals = [0.0; LANES];
    for (lane, real) in reals.iter_mut().enumerate() {
        *real = value(lane);
    }
    keep_lanes_together();
    reals
}

/// The maximum in one instruction: `b` if either is not a number.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// One complex number in each lane.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Wide {
    pub re: [f64; LANES],
    pub im: [f64; LANES],
}

impl Wide {
    #[inline(always)]
    pub fn from_fn(value: impl Fn(usize) -> Complex64) -> Self {
        let mut wide = Self::default();
        for lane in 0..LANES {
            wide.set(lane, value(lane));
        }
        keep_lanes_together();
        wide
    }

    #[inline(always)]
    pub fn splat(value: Complex64) -> Self {
        Self::from_fn(|_| value)
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> Complex64 {
        Complex64::new(self.re[lane], self.im[lane])
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, value: Complex64) {
        (self.re[lane], self.im[lane]) = (value.re, value.im);
    }
}

macro_rules! lanewise {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Wide {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_fn(#[inline(always)] |lane| self.get(lane).$method(other.get(lane)))
            }
        }
    )*};
}

lanewise!(Add add, Sub sub, Mul mul);

impl Number for Wide {
    #[inline(always)]
    fn zero_like(&self) -> Self {
        Self::default()
    }

    #[inline(always)]
    fn add_product(&mut self, subtract: bool, a: &Self, b: &Self) {
        let (sum, a, b) = (*self, *a, *b);
        *self = Self::from_fn(
            #[inline(always)]
            |lane| {
                let a = if subtract { -a.get(lane) } else { a.get(lane) };
                let (sum, b) = (sum.get(lane), b.get(lane));
                Complex64::new(
                    a.re.mul_add(b.re, (-a.im).mul_add(b.im, sum.re)),
                    a.re.mul_add(b.im, a.im.mul_add(b.re, sum.im)),
                )
            },
        );
    }

    #[inline(always)]
    fn product_like(&self, a: &Self, b: &Self) -> Self {
        *a * *b
    }
}
