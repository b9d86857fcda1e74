//! Numerical values of exact constants, as balls that are sure to hold them.

use rug::float::Constant::Pi;
use rug::{Assign, Float};

use super::Constant;
use super::constant::Value;
use super::symbolic::{Sum, Symbol};
use super::work::Meter;
use crate::arith::{Ball, Bits, Function, Magnitude};
use crate::error::{Error, Result};

const GUARD: u32 = 32;
/// Cancellation, in bits beyond the length of its integers, after which a constant is left as a
/// ball around zero.
const DEEPEST_CANCELLATION: u32 = 2048;

/// The function of a ball. A negligible part of a complex argument goes into the radius first,
/// since rounding `sin(1 + 1e-99999*I)` correctly takes a precision of 99999 digits.
pub(super) fn image(function: Function, mut argument: Ball) -> Option<Ball> {
    let negligible = Magnitude::power_of_two(-2 * i64::from(argument.bits().0));
    if let Some(im) = argument.mid.im.as_mut().filter(|_| !function.has_branch_cut()) {
        for part in [&mut argument.mid.re, im] {
            if Magnitude::above(part) < negligible {
                argument.radius += Magnitude::above(part);
                part.assign(0);
            }
        }
    }
    function.apply(&argument)
}

fn symbol_value(symbol: &Symbol, bits: Bits) -> Option<Ball> {
    match symbol {
        Symbol::Pi => Some(Ball::rounded(Pi, bits)),
        Symbol::E => Function::Exp.apply(&Ball::one(bits)),
        Symbol::Call(function, argument) => image(*function, sum_value(argument, bits)?),
        Symbol::Group(sum) => sum_value(sum, bits),
    }
}

fn sum_value(sum: &Sum, bits: Bits) -> Option<Ball> {
    let mut total = Ball::zero(bits);
    for (product, coefficient) in sum {
        let mut term = Ball::rounded(coefficient, bits);
        if product.radicand != 1 {
            term = term.mul(&Function::Sqrt.apply(&Ball::rounded(&product.radicand, bits))?);
        }
        for (symbol, &exponent) in &product.symbols {
            let base = symbol_value(symbol, bits)?;
            let base = if exponent < 0 { base.inverse()? } else { base };
            term = term.mul(&base.pow(exponent.unsigned_abs().into()));
        }
        total.accumulate(false, &if product.imaginary { term.times_i() } else { term });
    }
    total.radius.is_finite().then_some(total)
}

impl Constant {
    pub(crate) fn undefined_error() -> Error {
        Error::invalid(
            "a coefficient is undefined: it comes from NaN, infinity, a division by zero or an \
             exponent that overflowed; check how the polynomial was built",
        )
    }

    /// A ball of precision `bits` that holds the constant.
    ///
    /// It is accurate to its last bits, unless the constant cannot be told from zero.
    pub(crate) fn enclose(&self, bits: Bits) -> Result<Ball> {
        self.enclose_metered(bits, &mut |_| Ok(()))
    }

    pub(crate) fn enclose_metered(&self, bits: Bits, meter: Meter) -> Result<Ball> {
        let sum = match &self.value {
            Value::Rational(value) => return Ok(Ball::rounded(value, bits)),
            Value::Symbolic(sum) => sum,
            Value::Undefined => return Err(Self::undefined_error()),
        };
        let bulk = self.bulk();
        let last = bits.plus(DEEPEST_CANCELLATION).plus(2 * bulk.height as u32);
        let mut working = bits.plus(GUARD);
        let mut ball = loop {
            meter(bulk.evaluation_work(working))?;
            match sum_value(sum, working) {
                Some(ball) if ball.is_accurate_to(bits) || working >= last => break ball,
                None if working >= last => {
                    return Err(Error::not_in_domain(
                        self,
                        "floating point",
                        "simplify or rescale it",
                    ));
                }
                _ => working = working.doubled().min(last),
            }
        };
        if ball.mid.im.is_some() && self.is_real() {
            ball.mid.im = None;
        }
        Ok(ball.with_bits(bits))
    }

    pub(super) fn is_surely_nonzero(&self) -> bool {
        self.enclose(Bits::DOUBLE).is_ok_and(|ball| !ball.may_be_zero())
    }

    /// The value to `digits` decimal digits.
    pub fn to_complex(&self, digits: u32) -> Result<rug::Complex> {
        crate::limits::Limits::default().check_digits(digits)?;
        Ok(self.enclose(Bits::for_digits(digits))?.mid.to_complex())
    }

    /// The value in doubles; NaN if the constant is undefined.
    pub fn to_complex64(&self) -> num_complex::Complex64 {
        self.enclose(Bits::DOUBLE).map_or(f64::NAN.into(), |ball| ball.mid.to_c64())
    }
}

impl From<&crate::arith::Scalar> for Constant {
    fn from(value: &crate::arith::Scalar) -> Self {
        let part = |x: &Float| x.to_rational().map_or(Self::UNDEFINED, Self::from);
        value.im.iter().fold(part(&value.re), |re, im| re + part(im) * Self::i())
    }
}
