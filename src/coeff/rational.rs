//! Exact rational coefficients.

use std::fmt::Write;

use rug::Rational;

use super::{Coefficient, Evidence, Monic, Route, Strategy, Verdict};
use crate::arith::{Bits, Magnitude};
use crate::poly::Constant;
use crate::runtime::error::{Error, Result};
use crate::univariate::rationals;

/// Exact rational numbers.
///
/// A small system is computed in rational arithmetic, with [`Evidence::Exact`]. A large one is
/// computed modulo many primes and rebuilt, with [`Evidence::Modular`].
///
/// ```
/// use floatgb::{groebner, parse, Order, RationalCoeff};
///
/// let basis = groebner(&parse("x*(3*x - 1); x - 1/3")?, Order::Lex, RationalCoeff::new())?;
/// assert_eq!(basis.polynomials()[0].to_string(), "x - 1/3");
/// # Ok::<(), floatgb::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RationalCoeff {
    without_primes: bool,
}

impl RationalCoeff {
    /// Rationals, by whichever way is faster.
    pub fn new() -> Self {
        Self::default()
    }

    /// Rational arithmetic throughout: always [`Evidence::Exact`], and far slower on large systems.
    pub fn without_primes() -> Self {
        Self { without_primes: true }
    }
}

impl Coefficient for RationalCoeff {
    type Value = Rational;

    fn embed(&self, constant: &Constant) -> Result<Rational> {
        let refuse = || Error::not_in_domain(constant, "the rationals", "use the hybrid domain");
        constant.as_rational().cloned().ok_or_else(refuse)
    }

    fn zero(&self) -> Rational {
        Rational::new()
    }

    fn one(&self) -> Rational {
        1.into()
    }

    fn add(&self, a: &Rational, b: &Rational) -> Rational {
        (a + b).into()
    }

    fn sub(&self, a: &Rational, b: &Rational) -> Rational {
        (a - b).into()
    }

    fn mul(&self, a: &Rational, b: &Rational) -> Rational {
        (a * b).into()
    }

    fn inverse(&self, a: &Rational) -> Option<Rational> {
        (!a.is_zero()).then(|| a.recip_ref().into())
    }

    fn is_zero(&self, value: &Rational) -> Verdict {
        Verdict::zero_if(value.is_zero())
    }

    fn write(&self, out: &mut String, value: &Rational, _: Option<u32>) {
        let _ = write!(out, "{value}");
    }

    fn sub_product(&self, target: &mut Rational, a: &Rational, b: &Rational) {
        *target -= self.mul(a, b);
    }

    fn magnitude(&self, value: &Rational) -> Option<Magnitude> {
        Some(Magnitude::above(&rug::Float::with_val(53, value)))
    }

    fn roots(&self, polynomial: &Monic<'_, Rational>) -> Result<Vec<Rational>> {
        rationals::roots(polynomial.coefficients, polynomial.control)
    }

    fn to_constant(&self, value: &Rational) -> Option<Constant> {
        Some(value.into())
    }

    fn evidence(&self) -> Evidence {
        Evidence::Exact
    }

    fn strategy(&self) -> Strategy<Self> {
        let route =
            if self.without_primes { Route::Direct } else { Route::Lifted { wrap: |value| value } };
        let length =
            |q: &Rational| Bits(q.numer().significant_bits().max(q.denom().significant_bits()));
        Strategy { route, length: Some(length), ..Strategy::direct() }
    }
}
