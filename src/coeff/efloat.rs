//! Sasaki and Kako's effective floating-point numbers.

use super::{Coefficient, Floats, Monic, Precision, Strategy, Verdict};
use crate::arith::fixed::Errors;
use crate::arith::{Ball, Bits, Magnitude, Scalar};
use crate::poly::{Constant, print};
use crate::runtime::error::Result;
use crate::univariate::balls;

/// The error part of an input, in units of the precision. It also covers later roundings.
const INITIAL_ERROR: f64 = 100.0;

/// A real or complex float with an estimate of its error.
#[derive(Clone, Debug, PartialEq)]
pub struct Efloat {
    pub(crate) value: Scalar,
    pub(crate) error: Magnitude,
}

impl Efloat {
    fn from_ball(ball: Ball) -> Self {
        Self { value: ball.mid, error: ball.radius }
    }

    /// The value part.
    pub fn value(&self) -> rug::Complex {
        self.value.to_complex()
    }

    /// The same in doubles.
    pub fn to_complex64(&self) -> num_complex::Complex64 {
        self.value.to_c64()
    }

    /// The error part: an estimate, not a bound.
    pub fn error(&self) -> Magnitude {
        self.error
    }

    /// `self += a * b` or `self -= a * b`.
    #[inline]
    fn accumulate_product(&mut self, subtract: bool, a: &Self, b: &Self) {
        let rounding = self.value.accumulate_product(subtract, &a.value, &b.value);
        self.error =
            self.error.max(rounding).max(a.value.above() * b.error).max(b.value.above() * a.error);
    }

    fn combined(mut self, subtract: bool, other: &Self) -> Self {
        self.error = self.error.max(other.error).max(self.value.accumulate(subtract, &other.value));
        self
    }
}

/// Sasaki and Kako's effective floats: a result inherits the largest of its operands' errors, and
/// a value below its error counts as 0.
///
/// The error part follows cancellation closely, but is not a bound.
///
/// ```
/// use floatgb::{groebner, parse, EfloatCoeff, Order};
///
/// let polys = parse("x*(3*x - 1); x - 1/3")?;
/// let basis = groebner(&polys, Order::DegRevLex, EfloatCoeff::with_precision(30))?;
/// assert_eq!(format!("{:.5}", basis.polynomials()[0]), "x - 0.33333");
/// # Ok::<(), floatgb::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EfloatCoeff(pub(crate) Precision);

impl EfloatCoeff {
    /// One unchecked run at a working precision of `digits` decimal digits.
    pub fn with_precision(digits: u32) -> Self {
        Self(Precision::working(digits))
    }

    /// The structure of a modular run, and error parts that leave `digits` digits.
    pub fn with_digits(digits: u32) -> Self {
        Self(Precision::wanted(digits))
    }

    /// The error part of an input of size 1.
    pub(crate) fn initial_error(&self) -> Magnitude {
        Magnitude::from(INITIAL_ERROR).shifted(1 - i64::from(self.0.bits.0))
    }

    pub(crate) fn with_bits(bits: Bits) -> Self {
        Self(Precision::working_bits(bits))
    }
}

impl Coefficient for EfloatCoeff {
    type Value = Efloat;

    fn embed(&self, constant: &Constant) -> Result<Efloat> {
        let ball = constant.enclose(self.0.bits)?;
        Ok(Efloat {
            error: (ball.mid.above() * self.initial_error()).max(ball.radius),
            value: ball.mid,
        })
    }

    fn zero(&self) -> Efloat {
        Efloat { value: Scalar::zero(self.0.bits), error: Magnitude::ZERO }
    }

    fn one(&self) -> Efloat {
        Efloat { value: Scalar::from_c64(1.0.into(), self.0.bits), error: Magnitude::ZERO }
    }

    fn add(&self, a: &Efloat, b: &Efloat) -> Efloat {
        a.clone().combined(false, b)
    }

    fn sub(&self, a: &Efloat, b: &Efloat) -> Efloat {
        a.clone().combined(true, b)
    }

    fn mul(&self, a: &Efloat, b: &Efloat) -> Efloat {
        let mut product = self.zero();
        product.accumulate_product(false, a, b);
        product
    }

    fn inverse(&self, a: &Efloat) -> Option<Efloat> {
        (self.is_zero(a) == Verdict::NonZero).then(|| {
            let (value, rounding) = a.value.reciprocal();
            Efloat { error: rounding.max(a.error * value.above() * value.above()), value }
        })
    }

    fn is_zero(&self, value: &Efloat) -> Verdict {
        // With so few digits that an input's error part exceeds it, every number would vanish.
        if !value.error.is_finite()
            || self.initial_error() >= Magnitude::ONE && !value.value.is_zero()
        {
            return Verdict::Undecided;
        }
        Verdict::zero_if(value.value.below() <= value.error)
    }

    fn write(&self, out: &mut String, value: &Efloat, digits: Option<u32>) {
        print::write_scalar(out, &value.value, digits.unwrap_or(self.0.digits));
    }

    fn sub_product(&self, target: &mut Efloat, a: &Efloat, b: &Efloat) {
        target.accumulate_product(true, a, b);
    }

    fn clear(&self, value: &mut Efloat) {
        value.value.clear();
        value.error = Magnitude::ZERO;
    }

    fn magnitude(&self, value: &Efloat) -> Option<Magnitude> {
        Some(value.value.above())
    }

    fn error(&self, value: &Efloat) -> Option<Magnitude> {
        Some(value.error)
    }

    fn roots(&self, polynomial: &Monic<'_, Efloat>) -> Result<Vec<Efloat>> {
        let balls: Vec<_> = polynomial
            .coefficients
            .iter()
            .map(|c| Ball { mid: c.value.clone(), radius: c.error })
            .collect();
        let roots = balls::roots(&balls, polynomial.control)?;
        Ok(roots.into_iter().map(Efloat::from_ball).collect())
    }

    fn to_constant(&self, value: &Efloat) -> Option<Constant> {
        Some((&value.value).into())
    }

    fn strategy(&self) -> Strategy<Self> {
        let floats = Floats {
            bits: self.0.bits,
            errors: Errors::Estimated,
            to_ball: |own: &Efloat| Ball { mid: own.value.clone(), radius: own.error },
            from_ball: Efloat::from_ball,
        };
        self.0.strategy(Self::with_bits, floats)
    }
}
