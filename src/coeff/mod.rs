//! Coefficient domains: each is one answer to the question whether a coefficient is zero.

mod bracket;
mod efloat;
mod evidence;
mod hybrid;
mod modular;
mod monic;
mod rational;
pub(crate) mod rows;
mod strategy;
mod zero_test;

use std::fmt;

pub use bracket::{Bracket, BracketCoeff};
pub use efloat::{Efloat, EfloatCoeff};
pub use evidence::Evidence;
pub use hybrid::{Hybrid, HybridCoeff};
pub use modular::ModularCoeff;
pub use monic::Monic;
pub use rational::RationalCoeff;
pub use rows::{Matrix, Reduction, Row};
pub(crate) use strategy::{Floats, Precision, Route, Strategy};
pub use zero_test::{DomainTest, Verdict, ZeroTest};

use crate::arith::Magnitude;
use crate::poly::Constant;
use crate::runtime::error::Error;

/// A field to compute in, exactly or approximately.
///
/// The implementing type is a context: it holds the precision or the modulus, and its methods do
/// the arithmetic on plain [`Value`](Self::Value)s. The required methods are enough for every
/// operation on ideals; `examples/own_domain.rs` implements them for a small finite field.
pub trait Coefficient: Clone + fmt::Debug + Send + Sync + 'static {
    /// One coefficient.
    type Value: Clone + fmt::Debug + Send + Sync;

    /// The value of an input constant, or [`Error::not_in_domain`].
    fn embed(&self, constant: &Constant) -> Result<Self::Value, Error>;

    /// Zero, exactly.
    fn zero(&self) -> Self::Value;

    /// One, exactly.
    fn one(&self) -> Self::Value;

    /// `a + b`.
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// `a - b`.
    fn sub(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// `a * b`.
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// `1 / a`; `None` if `a` is or may be zero.
    fn inverse(&self, a: &Self::Value) -> Option<Self::Value>;

    /// The domain's own zero test, which a [`ZeroTest`] can replace.
    fn is_zero(&self, value: &Self::Value) -> Verdict;

    /// Appends the text of a value, rounded to `digits` if they are given and the domain rounds.
    ///
    /// Text with a space in it is taken for a sum, and put in brackets.
    fn write(&self, out: &mut String, value: &Self::Value, digits: Option<u32>);

    /// `target -= a * b`: the inner loop, worth doing in place.
    fn sub_product(&self, target: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        *target = self.sub(target, &self.mul(a, b));
    }

    /// Sets `value` to zero; worth doing in place if values own memory.
    fn clear(&self, value: &mut Self::Value) {
        *value = self.zero();
    }

    /// The absolute value, if values have sizes. The engine then pivots on large entries.
    fn magnitude(&self, _value: &Self::Value) -> Option<Magnitude> {
        None
    }

    /// How far the value may be from the true one, if the domain keeps track.
    fn error(&self, _value: &Self::Value) -> Option<Magnitude> {
        None
    }

    /// The value, or its midpoint, as an exact number, if it is a number.
    fn to_constant(&self, _value: &Self::Value) -> Option<Constant> {
        None
    }

    /// The characteristic of the field.
    fn characteristic(&self) -> u64 {
        0
    }

    /// What one run with the domain's own zero test rests on.
    fn evidence(&self) -> Evidence {
        Evidence::Unchecked
    }

    /// The one bulk operation, which [`Matrix`] describes. The provided method does it with the
    /// scalar operations above.
    fn reduce_rows(
        &self,
        matrix: &Matrix<'_, Self::Value>,
    ) -> Result<Reduction<Self::Value>, Error> {
        rows::reduce_plainly(self, None, matrix)
    }

    /// The roots of a polynomial that lie in this domain, each once. This is all that
    /// [`solve_in`](crate::solve_in) needs beyond the arithmetic; the provided method refuses.
    fn roots(&self, _polynomial: &Monic<'_, Self::Value>) -> Result<Vec<Self::Value>, Error> {
        Err(Error::invalid("this domain cannot find roots; implement `Coefficient::roots` for it"))
    }

    /// How the crate's own domains combine runs of the engine.
    #[doc(hidden)]
    fn strategy(&self) -> Strategy<Self> {
        Strategy::direct()
    }
}
