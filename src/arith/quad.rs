//! Four doubles side by side, real or complex, with choices made by masks instead of branches.
//!
//! No lane ever sees another, and no operation is fused, so every kernel gives the same bits.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

pub(crate) use super::kernel::keep_lanes_together;

pub(crate) const WIDTH: usize = 4;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub(crate) struct Quad(pub [f64; WIDTH]);

/// All bits set in the lanes where something holds.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(crate) struct Mask([u64; WIDTH]);

/// An array of `$value` for each `$lane`, written out so that no closure stays behind as a call.
macro_rules! each {
    ($lane:ident => $value:expr) => {
        [
            each!(0, $lane, $value),
            each!(1, $lane, $value),
            each!(2, $lane, $value),
            each!(3, $lane, $value),
        ]
    };
    ($index:literal, $lane:ident, $value:expr) => {{
        let $lane: usize = $index;
        $value
    }};
}

macro_rules! lanewise {
    ($type:ident: $($operator:ident $method:ident $sign:tt),*) => {$(
        impl $operator for $type {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(each!(lane => self.0[lane] $sign other.0[lane]))
            }
        }
    )*};
}

lanewise!(Quad: Add add +, Sub sub -, Mul mul *, Div div /);
lanewise!(Mask: BitAnd bitand &, BitOr bitor |);

impl Neg for Quad {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(each!(lane => -self.0[lane]))
    }
}

impl Not for Mask {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(each!(lane => !self.0[lane]))
    }
}

impl Mask {
    #[inline(always)]
    pub fn new(holds: [bool; WIDTH]) -> Self {
        Self(each!(lane => u64::from(holds[lane]).wrapping_neg()))
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        (self.0[0] | self.0[1] | self.0[2] | self.0[3]) != 0
    }

    #[inline(always)]
    pub fn has(self, lane: usize) -> bool {
        self.0[lane] != 0
    }
}

impl Quad {
    #[inline(always)]
    pub const fn splat(value: f64) -> Self {
        Self([value; WIDTH])
    }

    #[inline(always)]
    pub fn from_fn(value: impl Fn(usize) -> f64) -> Self {
        Self(each!(lane => value(lane)))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(each!(lane => self.0[lane].sqrt()))
    }

    #[inline(always)]
    pub fn with_sign_of(self, other: Self) -> Self {
        Self(each!(lane => self.0[lane].copysign(other.0[lane])))
    }

    /// The greatest power of two that is at most the absolute value.
    #[inline(always)]
    pub fn power_of_two(self) -> Self {
        Self(each!(lane => f64::from_bits(self.0[lane].to_bits() & f64::INFINITY.to_bits())))
    }

    /// False where either is NaN.
    #[inline(always)]
    pub fn exceeds(self, other: Self) -> Mask {
        Mask::new(each!(lane => self.0[lane] > other.0[lane]))
    }

    #[inline(always)]
    pub fn equals(self, other: Self) -> Mask {
        Mask::new(each!(lane => self.0[lane] == other.0[lane]))
    }

    /// `other` where either is NaN.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self(each!(lane => if self.0[lane] > other.0[lane] { self.0[lane] } else { other.0[lane] }))
    }
}

/// A real or complex number in each lane.
pub(crate) trait Packed:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + From<Quad>
{
    const ZERO: Self;

    /// A real type drops `im`.
    fn new(re: Quad, im: Quad) -> Self;

    fn parts(self) -> [Quad; 2];

    fn scaled(self, factor: Quad) -> Self;

    fn conjugate(self) -> Self;

    fn inverse(self) -> Self;

    /// The sum of the absolute values of the parts.
    fn size(self) -> Quad;

    /// The square of the absolute value.
    fn square(self) -> Quad;

    /// `self` where `mask` holds, and `other` elsewhere.
    fn or_else(self, mask: Mask, other: Self) -> Self;
}

impl Packed for Quad {
    const ZERO: Self = Self::splat(0.0);

    #[inline(always)]
    fn new(re: Quad, _: Quad) -> Self {
        re
    }

    #[inline(always)]
    fn parts(self) -> [Quad; 2] {
        [self, Self::ZERO]
    }

    #[inline(always)]
    fn scaled(self, factor: Quad) -> Self {
        self * factor
    }

    #[inline(always)]
    fn conjugate(self) -> Self {
        self
    }

    #[inline(always)]
    fn inverse(self) -> Self {
        Self::splat(1.0) / self
    }

    #[inline(always)]
    fn size(self) -> Quad {
        Self(each!(lane => self.0[lane].abs()))
    }

    #[inline(always)]
    fn square(self) -> Quad {
        self * self
    }

    #[inline(always)]
    fn or_else(self, mask: Mask, other: Self) -> Self {
        Self(each!(lane => f64::from_bits(
            self.0[lane].to_bits() & mask.0[lane] | other.0[lane].to_bits() & !mask.0[lane]
        )))
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ComplexQuad {
    re: Quad,
    im: Quad,
}

impl From<Quad> for ComplexQuad {
    #[inline(always)]
    fn from(re: Quad) -> Self {
        Self { re, im: Quad::ZERO }
    }
}

impl Add for ComplexQuad {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for ComplexQuad {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Mul for ComplexQuad {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re * other.re - self.im * other.im,
            im: self.re * other.im + self.im * other.re,
        }
    }
}

impl Packed for ComplexQuad {
    const ZERO: Self = Self { re: Quad::ZERO, im: Quad::ZERO };

    #[inline(always)]
    fn new(re: Quad, im: Quad) -> Self {
        Self { re, im }
    }

    #[inline(always)]
    fn parts(self) -> [Quad; 2] {
        [self.re, self.im]
    }

    #[inline(always)]
    fn scaled(self, factor: Quad) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    #[inline(always)]
    fn conjugate(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    #[inline(always)]
    fn inverse(self) -> Self {
        self.conjugate().scaled(self.square().inverse())
    }

    #[inline(always)]
    fn size(self) -> Quad {
        self.re.size() + self.im.size()
    }

    #[inline(always)]
    fn square(self) -> Quad {
        self.re * self.re + self.im * self.im
    }

    #[inline(always)]
    fn or_else(self, mask: Mask, other: Self) -> Self {
        Self { re: self.re.or_else(mask, other.re), im: self.im.or_else(mask, other.im) }
    }
}

/// `target -= factor * source`.
#[inline(always)]
pub(crate) fn subtract_multiple<T: Packed>(target: &mut [T], factor: T, source: &[T]) {
    for (entry, &other) in target.iter_mut().zip(source) {
        *entry = *entry - factor * other;
        keep_lanes_together();
    }
}

/// The inner product, with `left` conjugated.
#[inline(always)]
pub(crate) fn dot<T: Packed>(left: &[T], right: &[T]) -> T {
    let mut sum = T::ZERO;
    for (&a, &b) in left.iter().zip(right) {
        sum = sum + a.conjugate() * b;
        keep_lanes_together();
    }
    sum
}
