//! How a domain asks the engine to run: once, or as a modular run followed by replays.

use rug::Rational;

use super::Coefficient;
use crate::arith::fixed::Errors;
use crate::arith::{Ball, Bits, CompactBall};

/// A domain's [`Route`]. Other crates cannot name this type, so their domains run directly.
pub struct Strategy<C: Coefficient> {
    pub(crate) route: Route<C>,
    /// The digits that the caller gave, to be held against the limit.
    pub(crate) digits: Option<u32>,
    pub(crate) floats: Option<Floats<C>>,
    /// The bits that a value takes, where values grow without bound.
    pub(crate) length: Option<fn(&C::Value) -> Bits>,
}

/// What lets the kernel compute in a domain whose values are floats with errors.
pub(crate) struct Floats<C: Coefficient> {
    pub bits: Bits,
    pub errors: Errors,
    pub to_ball: fn(&C::Value) -> Ball,
    pub from_ball: fn(Ball) -> C::Value,
}

impl<C: Coefficient> Strategy<C> {
    /// Whether an error part can be too small, so that a second precision has to confirm it.
    pub(crate) fn only_estimates(&self) -> bool {
        self.floats.as_ref().is_some_and(|floats| floats.errors == Errors::Estimated)
    }

    /// The value with the midpoint and the error of `ball`, in the crate's floating domains.
    pub(crate) fn enclosing(&self, ball: Ball) -> Option<C::Value> {
        match self.route {
            Route::Fixed { wrap, .. } => Some(wrap(ball.into())),
            _ => self.floats.map(|floats| (floats.from_ball)(ball)),
        }
    }

    pub(crate) fn direct() -> Self {
        Self { route: Route::Direct, digits: None, floats: None, length: None }
    }
}

impl<C: Coefficient> Clone for Floats<C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C: Coefficient> Copy for Floats<C> {}

pub(crate) enum Route<C: Coefficient> {
    /// One run in the domain itself.
    Direct,
    /// A modular run, replayed in the domain at rising precision until the digits hold.
    Rising { at: fn(Bits) -> C },
    /// A modular run, replayed in fixed point.
    Fixed { first_prime: Option<u64>, wrap: fn(CompactBall) -> C::Value },
    /// A modular run, replayed modulo more primes until the rationals can be rebuilt.
    Lifted { wrap: fn(Rational) -> C::Value },
}

/// What the caller of a floating domain asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Precision {
    pub digits: u32,
    /// The precision of scalar arithmetic.
    pub bits: Bits,
    /// Whether `digits` is the working precision rather than the accuracy of the result.
    pub is_fixed: bool,
}

impl Precision {
    /// Keeps scalar arithmetic within MPFR's range; the engine refuses such digits anyway.
    const MOST_BITS: Bits = Bits(1 << 29);
    const GUARD: u32 = 64;

    pub fn working(digits: u32) -> Self {
        Self { digits, bits: Bits::for_digits(digits).min(Self::MOST_BITS), is_fixed: true }
    }

    pub fn working_bits(bits: Bits) -> Self {
        Self { digits: bits.digits().max(1), bits, is_fixed: true }
    }

    pub fn wanted(digits: u32) -> Self {
        Self { digits, bits: Self::working(digits).bits.plus(Self::GUARD), is_fixed: false }
    }

    pub fn strategy<C: Coefficient>(self, at: fn(Bits) -> C, floats: Floats<C>) -> Strategy<C> {
        Strategy {
            route: if self.is_fixed { Route::Direct } else { Route::Rising { at } },
            digits: Some(self.digits),
            floats: Some(floats),
            length: None,
        }
    }
}
