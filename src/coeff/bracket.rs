//! Shirayanagi's bracket coefficients.

use super::{Coefficient, Floats, Monic, Precision, Strategy, Verdict};
use crate::arith::fixed::Errors;
use crate::arith::{Ball, Bits, Magnitude};
use crate::poly::{Constant, print};
use crate::runtime::error::Result;
use crate::univariate::balls;

/// A real or complex float with a radius that is rounded outward.
#[derive(Clone, Debug, PartialEq)]
pub struct Bracket(pub(crate) Ball);

impl Bracket {
    /// The centre of the bracket.
    pub fn midpoint(&self) -> rug::Complex {
        self.0.mid.to_complex()
    }

    /// The same in doubles.
    pub fn to_complex64(&self) -> num_complex::Complex64 {
        self.0.mid.to_c64()
    }

    /// A bound on the distance of the exact value from the midpoint.
    pub fn radius(&self) -> Magnitude {
        self.0.radius
    }
}

/// Shirayanagi's brackets: floats with rigorous radii, where a bracket that holds 0 counts as 0.
///
/// From some precision on, the basis has the exact support and its brackets hold the exact
/// coefficients. Below it, the basis can be wrong: [`Basis::check_support`] tells which, and
/// [`least_precision`] finds the threshold.
///
/// ```
/// use floatgb::{groebner, parse, BracketCoeff, Order};
///
/// let polys = parse("x*(3*x - 1); x - 1/3")?;
/// let basis = groebner(&polys, Order::DegRevLex, BracketCoeff::with_precision(5))?;
/// assert_eq!(basis.polynomials()[0].to_string(), "x - 0.33333");
/// assert!(basis.check_support()?);
/// # Ok::<(), floatgb::Error>(())
/// ```
///
/// [`Basis::check_support`]: crate::Basis::check_support
/// [`least_precision`]: crate::least_precision
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BracketCoeff(pub(crate) Precision);

impl BracketCoeff {
    /// One unchecked run at a working precision of `digits` decimal digits.
    pub fn with_precision(digits: u32) -> Self {
        Self(Precision::working(digits))
    }

    /// The structure of a modular run, and brackets narrow enough to prove `digits` digits.
    pub fn with_digits(digits: u32) -> Self {
        Self(Precision::wanted(digits))
    }

    pub(crate) fn with_bits(bits: Bits) -> Self {
        Self(Precision::working_bits(bits))
    }
}

impl Coefficient for BracketCoeff {
    type Value = Bracket;

    fn embed(&self, constant: &Constant) -> Result<Bracket> {
        constant.enclose(self.0.bits).map(Bracket)
    }

    fn zero(&self) -> Bracket {
        Bracket(Ball::zero(self.0.bits))
    }

    fn one(&self) -> Bracket {
        Bracket(Ball::one(self.0.bits))
    }

    fn add(&self, a: &Bracket, b: &Bracket) -> Bracket {
        Bracket(a.0.add(&b.0))
    }

    fn sub(&self, a: &Bracket, b: &Bracket) -> Bracket {
        Bracket(a.0.sub(&b.0))
    }

    fn mul(&self, a: &Bracket, b: &Bracket) -> Bracket {
        Bracket(a.0.mul(&b.0))
    }

    fn inverse(&self, a: &Bracket) -> Option<Bracket> {
        a.0.inverse().map(Bracket)
    }

    fn is_zero(&self, value: &Bracket) -> Verdict {
        if value.0.radius.is_finite() {
            Verdict::zero_if(value.0.may_be_zero())
        } else {
            Verdict::Undecided
        }
    }

    fn write(&self, out: &mut String, value: &Bracket, digits: Option<u32>) {
        print::write_scalar(out, &value.0.mid, digits.unwrap_or(self.0.digits));
    }

    fn sub_product(&self, target: &mut Bracket, a: &Bracket, b: &Bracket) {
        target.0.accumulate_product(true, &a.0, &b.0);
    }

    fn clear(&self, value: &mut Bracket) {
        value.0.clear();
    }

    fn magnitude(&self, value: &Bracket) -> Option<Magnitude> {
        Some(value.0.mid.above())
    }

    fn error(&self, value: &Bracket) -> Option<Magnitude> {
        Some(value.0.radius)
    }

    fn roots(&self, polynomial: &Monic<'_, Bracket>) -> Result<Vec<Bracket>> {
        let balls: Vec<_> = polynomial.coefficients.iter().map(|c| c.0.clone()).collect();
        let roots = balls::roots(&balls, polynomial.control)?;
        Ok(roots.into_iter().map(Bracket).collect())
    }

    fn to_constant(&self, value: &Bracket) -> Option<Constant> {
        Some((&value.0.mid).into())
    }

    fn strategy(&self) -> Strategy<Self> {
        let floats = Floats {
            bits: self.0.bits,
            errors: Errors::Bounded,
            to_ball: |value: &Bracket| value.0.clone(),
            from_ball: Bracket,
        };
        self.0.strategy(Self::with_bits, floats)
    }
}
