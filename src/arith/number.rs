//! The little that evaluation and elimination need of a number.

use num_complex::Complex64;

use super::{Magnitude, Scalar};

/// Sums of products. A result has the precision of `self`, if the type has a choice.
pub(crate) trait Number: Clone + Send + Sync {
    fn zero_like(&self) -> Self;

    /// `self += a * b` or `self -= a * b`.
    fn add_product(&mut self, subtract: bool, a: &Self, b: &Self);

    /// `a * b`.
    #[inline(always)]
    fn product_like(&self, a: &Self, b: &Self) -> Self {
        self.dot_like([(a, b)])
    }

    /// `base^exponent`, where `self` is 1.
    #[inline(always)]
    fn power(&self, base: &Self, exponent: u64) -> Self {
        let Some(top) = exponent.checked_ilog2() else { return self.clone() };
        let mut power = base.clone();
        for bit in (0..top).rev() {
            power = self.product_like(&power, &power);
            if exponent >> bit & 1 == 1 {
                power = self.product_like(&power, base);
            }
        }
        power
    }

    /// `Σ a * b`.
    #[inline(always)]
    fn dot_like<'a>(&self, pairs: impl IntoIterator<Item = (&'a Self, &'a Self)>) -> Self
    where
        Self: 'a,
    {
        let mut sum = self.zero_like();
        pairs.into_iter().for_each(|(a, b)| sum.add_product(false, a, b));
        sum
    }
}

/// A number that is rounded without a bound on its error.
pub(crate) trait Rounded: Number {
    /// Near the absolute value.
    fn size(&self) -> Magnitude;

    /// Near `1 / self`, and not finite for zero.
    fn rough_inverse(&self) -> Self;
}

impl Number for Complex64 {
    fn zero_like(&self) -> Self {
        Self::ZERO
    }

    #[inline]
    fn add_product(&mut self, subtract: bool, a: &Self, b: &Self) {
        *self += if subtract { -(a * b) } else { a * b };
    }
}

impl Rounded for Complex64 {
    fn size(&self) -> Magnitude {
        self.l1_norm().into()
    }

    fn rough_inverse(&self) -> Self {
        self.inv()
    }
}

impl Number for Scalar {
    fn zero_like(&self) -> Self {
        Self::zero(self.bits())
    }

    fn add_product(&mut self, subtract: bool, a: &Self, b: &Self) {
        if !a.is_zero() && !b.is_zero() {
            self.accumulate_product(subtract, a, b);
        }
    }
}

impl Rounded for Scalar {
    fn size(&self) -> Magnitude {
        self.above()
    }

    fn rough_inverse(&self) -> Self {
        self.reciprocal().0
    }
}

/// Bounds on absolute values, which add up in a difference too.
impl Number for Magnitude {
    fn zero_like(&self) -> Self {
        Self::ZERO
    }

    fn add_product(&mut self, _: bool, a: &Self, b: &Self) {
        *self += *a * *b;
    }
}
