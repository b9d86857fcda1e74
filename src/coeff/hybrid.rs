//! Hybrid coefficients: a residue that says whether the number is zero, and a float that says
//! what it is.
//!
//! The scalar methods do both at once, as in the gfloat thesis. The engine does better: it runs
//! the residues first, and repeats only the useful rows in fixed point.

use std::borrow::Cow;

use super::{Coefficient, Monic, Precision, Route, Strategy, Verdict};
use crate::arith::{Ball, CompactBall, Magnitude, PrimeField, decimal};
use crate::poly::{Constant, print};
use crate::runtime::error::Result;
use crate::univariate::balls;

/// The field of the scalar methods. Its prime is 1 modulo 4, so that `I` has an image.
const FIELD: PrimeField = PrimeField::new((1 << 63) - 259);

/// A real or complex float with its error and, where it has one, its residue.
#[derive(Clone, Debug, PartialEq)]
pub struct Hybrid {
    float: CompactBall,
    residue: Option<u64>,
}

impl Hybrid {
    #[inline]
    pub(crate) fn from_float(float: CompactBall) -> Self {
        Self { float, residue: None }
    }

    pub(crate) fn ball(&self) -> Cow<'_, Ball> {
        self.float.ball()
    }

    /// The floating-point value.
    pub fn value(&self) -> rug::Complex {
        self.ball().mid.to_complex()
    }

    /// The same in doubles.
    pub fn to_complex64(&self) -> num_complex::Complex64 {
        self.ball().mid.to_c64()
    }

    /// How far the value may be from the true one.
    pub fn error(&self) -> Magnitude {
        self.float.radius()
    }

    fn combine(
        &self,
        other: &Self,
        floats: fn(&Ball, &Ball) -> Ball,
        residues: fn(PrimeField, u64, u64) -> u64,
    ) -> Self {
        let residue = self.residue.zip(other.residue).map(|(a, b)| residues(FIELD, a, b));
        Self { float: floats(&self.ball(), &other.ball()).into(), residue }
    }
}

/// The default domain: structure from runs modulo two primes, values from floats.
///
/// It chooses its own working precision, changes an unlucky prime, and takes irrational and
/// transcendental input. [`Basis::correct_digits`] reports how many digits are right.
///
/// ```
/// use floatgb::{groebner, parse, HybridCoeff, Order};
///
/// let polys = parse("x^2 - 2; sqrt(2)*x - 2")?;
/// let basis = groebner(&polys, Order::DegRevLex, HybridCoeff::with_digits(10))?;
/// assert_eq!(basis.polynomials()[0].to_string(), "x - 1.414213562");
/// # Ok::<(), floatgb::Error>(())
/// ```
///
/// [`Basis::correct_digits`]: crate::Basis::correct_digits
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HybridCoeff {
    pub(crate) precision: Precision,
    first_prime: Option<u64>,
}

impl HybridCoeff {
    /// Asks for `digits` correct digits in every coefficient.
    pub fn with_digits(digits: u32) -> Self {
        Self { precision: Precision::wanted(digits), first_prime: None }
    }

    /// Tries `prime` before the primes drawn from the input. If it is unlucky, it is replaced.
    pub fn first_prime(self, prime: u64) -> Self {
        Self { first_prime: Some(prime), ..self }
    }
}

impl Default for HybridCoeff {
    /// Sixteen digits.
    fn default() -> Self {
        Self::with_digits(16)
    }
}

impl Coefficient for HybridCoeff {
    type Value = Hybrid;

    fn embed(&self, constant: &Constant) -> Result<Hybrid> {
        let residue = constant.to_gaussian().and_then(|(re, im)| {
            let unit = if im.is_zero() { 0 } else { FIELD.sqrt(FIELD.neg(1))? };
            Some(FIELD.add(FIELD.rational(&re)?, FIELD.mul(unit, FIELD.rational(&im)?)))
        });
        Ok(Hybrid { float: constant.enclose(self.precision.bits)?.into(), residue })
    }

    fn zero(&self) -> Hybrid {
        Hybrid { float: Ball::zero(self.precision.bits).into(), residue: Some(0) }
    }

    fn one(&self) -> Hybrid {
        Hybrid { float: Ball::one(self.precision.bits).into(), residue: Some(1) }
    }

    fn add(&self, a: &Hybrid, b: &Hybrid) -> Hybrid {
        a.combine(b, Ball::add, PrimeField::add)
    }

    fn sub(&self, a: &Hybrid, b: &Hybrid) -> Hybrid {
        a.combine(b, Ball::sub, PrimeField::sub)
    }

    fn mul(&self, a: &Hybrid, b: &Hybrid) -> Hybrid {
        a.combine(b, Ball::mul, PrimeField::mul)
    }

    fn inverse(&self, a: &Hybrid) -> Option<Hybrid> {
        Some(Hybrid {
            float: a.ball().inverse()?.into(),
            residue: a.residue.and_then(|residue| FIELD.inverse(residue)),
        })
    }

    fn is_zero(&self, value: &Hybrid) -> Verdict {
        match (value.ball().may_be_zero(), value.residue) {
            (false, _) => Verdict::NonZero,
            (true, Some(0)) => Verdict::Zero,
            (true, _) if value.ball().above().is_zero() => Verdict::Zero,
            (true, _) => Verdict::Undecided,
        }
    }

    fn write(&self, out: &mut String, value: &Hybrid, digits: Option<u32>) {
        let digits = digits.unwrap_or(self.precision.digits);
        match &value.float {
            CompactBall::Short { mid, .. } => decimal::write_short(out, *mid, digits),
            CompactBall::Long(ball) => print::write_scalar(out, &ball.mid, digits),
        }
    }

    fn magnitude(&self, value: &Hybrid) -> Option<Magnitude> {
        Some(value.float.size())
    }

    fn error(&self, value: &Hybrid) -> Option<Magnitude> {
        Some(value.error())
    }

    fn roots(&self, polynomial: &Monic<'_, Hybrid>) -> Result<Vec<Hybrid>> {
        let balls: Vec<_> = polynomial.coefficients.iter().map(|c| c.ball().into_owned()).collect();
        let roots = balls::roots(&balls, polynomial.control)?;
        Ok(roots.into_iter().map(|root| Hybrid::from_float(root.into())).collect())
    }

    fn to_constant(&self, value: &Hybrid) -> Option<Constant> {
        Some((&value.ball().mid).into())
    }

    fn strategy(&self) -> Strategy<Self> {
        let route = Route::Fixed { first_prime: self.first_prime, wrap: Hybrid::from_float };
        Strategy { route, digits: Some(self.precision.digits), ..Strategy::direct() }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_scalar_field_is_a_field_with_a_root_of_minus_one() {
        assert!(crate::arith::is_prime(super::FIELD.prime()));
        assert_eq!(super::FIELD.prime() % 4, 1);
    }
}
