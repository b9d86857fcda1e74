//! Power products as users see them: one exponent for each variable.

use std::ops::{Deref, DerefMut};

use smallvec::SmallVec;

/// The exponents of a power product, greatest variable first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Monomial(SmallVec<[u32; 6]>);

impl Monomial {
    pub fn one(variables: usize) -> Self {
        Self(SmallVec::from_elem(0, variables))
    }

    pub fn variable(index: usize, variables: usize) -> Self {
        (0..variables).map(|k| u32::from(k == index)).collect()
    }

    pub fn degree(&self) -> u64 {
        degree(self)
    }

    /// `None` if an exponent would wrap.
    pub fn checked_mul(&self, other: &Self) -> Option<Self> {
        self.iter().zip(other.iter()).map(|(a, b)| a.checked_add(*b)).collect()
    }

    pub fn divides(&self, other: &[u32]) -> bool {
        self.iter().zip(other).all(|(a, b)| a <= b)
    }
}

pub(super) fn degree(exponents: &[u32]) -> u64 {
    exponents.iter().map(|&e| u64::from(e)).sum()
}

impl Deref for Monomial {
    type Target = [u32];

    fn deref(&self) -> &[u32] {
        &self.0
    }
}

impl DerefMut for Monomial {
    fn deref_mut(&mut self) -> &mut [u32] {
        &mut self.0
    }
}

impl From<&[u32]> for Monomial {
    fn from(exponents: &[u32]) -> Self {
        Self(exponents.into())
    }
}

impl FromIterator<u32> for Monomial {
    fn from_iter<I: IntoIterator<Item = u32>>(exponents: I) -> Self {
        Self(exponents.into_iter().collect())
    }
}
