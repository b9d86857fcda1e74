//! Policies that decide whether a coefficient is zero.

use std::fmt;

use super::{Coefficient, Evidence};
use crate::arith::Magnitude;

/// The answer of a zero test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(clippy::exhaustive_enums, reason = "there is no fourth answer")]
pub enum Verdict {
    /// The term is dropped.
    Zero,
    /// The term stays, and may be divided by.
    NonZero,
    /// The precision does not suffice to tell. The run ends with [`Error::Precision`].
    ///
    /// [`Error::Precision`]: crate::Error::Precision
    Undecided,
}

impl Verdict {
    pub(crate) fn zero_if(is_zero: bool) -> Self {
        if is_zero { Self::Zero } else { Self::NonZero }
    }
}

/// A zero test to use in place of the domain's own; see [`Builder::zero_test`].
///
/// `scale` is the size of what was added up: the largest mean absolute coefficient among the
/// polynomials that went into the row. It is zero in a domain without magnitudes.
///
/// [`Builder::zero_test`]: crate::Builder::zero_test
pub trait ZeroTest<C: Coefficient>: fmt::Debug + Send + Sync + 'static {
    /// Judges one coefficient of a row under reduction.
    fn coefficient(&self, domain: &C, value: &C::Value, scale: Magnitude) -> Verdict;

    /// Whether a reduced row whose largest coefficient has size `largest` is zero as a whole.
    fn row_vanishes(&self, _largest: Magnitude, _scale: Magnitude) -> bool {
        false
    }

    /// What a result found with this test rests on.
    fn evidence(&self) -> Evidence {
        Evidence::Unchecked
    }
}

/// The default policy: the domain's own test, with its tuned path.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct DomainTest;

impl<C: Coefficient> ZeroTest<C> for DomainTest {
    fn coefficient(&self, domain: &C, value: &C::Value, _: Magnitude) -> Verdict {
        domain.is_zero(value)
    }
}
