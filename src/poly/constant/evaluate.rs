//! Numerical values of exact constants, as balls that are sure to hold them.

use rug::float::Constant::Pi;
use rug::{Assign, Float};

use super::Value;
use super::symbolic::{Product, Sum, Symbol};
use super::work::Meter;
use super::{Constant, Irrationals};
use crate::arith::{Ball, Bits, Function, Magnitude, Random};
use crate::runtime::error::{Error, Result};
use crate::runtime::limits::{Limit, Limits};

const GUARD: u32 = 32;
/// Cancellation, in bits, after which the modular images are asked whether a constant is zero.
const SUSPICIOUS_CANCELLATION: u32 = 256;
/// Cancellation, in bits beyond what its integers and the sizes of its terms explain, after which
/// a constant with doubtful images is left as a ball around zero...
const DEEPEST_CANCELLATION: u32 = 1 << 15;
/// ...and after which an argument is taken to lie on a pole or a branch cut.
const NEAREST_POLE: u32 = 2048;
/// A term of size 2^-n can hide this many times n bits deep, as in `sin(x) - x`.
const ORDER_OF_CONTACT: u64 = 4;
/// Among terms that span more bits, a doubtful cancellation is refused instead of taken for zero.
const WIDEST_SPAN: u64 = 1 << 15;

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

fn symbol_value(symbol: &Symbol, bits: Bits, span: &mut u64) -> Option<Ball> {
    match symbol {
        Symbol::Pi => Some(Ball::rounded(Pi, bits)),
        Symbol::E => Function::Exp.apply(&Ball::one(bits)),
        Symbol::Call(function, argument) => image(*function, sum_value(argument, bits, span)?),
        Symbol::Group(sum) => sum_value(sum, bits, span),
    }
}

/// Raises `span` to the bits between 1 and each term, at any depth.
fn sum_value(sum: &Sum, bits: Bits, span: &mut u64) -> Option<Ball> {
    let mut total = Ball::zero(bits);
    for (product, coefficient) in sum {
        let mut term = Ball::rounded(coefficient, bits);
        if product.radicand != 1 {
            term = term.mul(&Function::Sqrt.apply(&Ball::rounded(&product.radicand, bits))?);
        }
        for (symbol, &exponent) in &product.symbols {
            let mut inner = 0;
            let base = symbol_value(symbol, bits, &mut inner);
            // Multiplied out, `(cos(x) - 1)^k` cancels `k` times as deep as its base.
            *span = inner
                .saturating_mul(exponent.unsigned_abs().into())
                .min(u32::MAX.into())
                .max(*span);
            let base = base?;
            let base = if exponent < 0 { base.inverse()? } else { base };
            term = term.mul(&base.pow(exponent.unsigned_abs().into()));
        }
        if !term.may_be_zero() {
            *span = term.above().exponent().unsigned_abs().max(*span);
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
    /// It is accurate to its last bits, and so exactly zero for a zero in disguise. Only if the
    /// images are [doubtful](Irrationals::is_doubtful) can it be a narrow ball around zero.
    pub(crate) fn enclose(&self, bits: Bits) -> Result<Ball> {
        self.enclose_metered(bits, &mut |_| Ok(()))
    }

    pub(crate) fn enclose_metered(&self, bits: Bits, meter: Meter) -> Result<Ball> {
        let sum = match &self.value {
            Value::Rational(value) => return Ok(Ball::rounded(value, bits)),
            Value::Symbolic(sum) => sum,
            Value::Undefined => return Err(Self::undefined_error()),
        };
        crate::runtime::memory::free_caches_with_thread();
        let (bulk, mut working, mut span) = (self.bulk(), bits.plus(GUARD), 0);
        let mut is_doubtful = None;
        let mut ball = loop {
            meter(bulk.evaluation_work(working))?;
            let value = sum_value(sum, working, &mut span);
            let may_be_zero = value.as_ref().is_none_or(Ball::may_be_zero);
            if may_be_zero && is_doubtful.is_none() && working > bits.plus(SUSPICIOUS_CANCELLATION)
            {
                let irrationals = Irrationals::of([self]);
                if irrationals.annul(self) {
                    return Ok(Ball::zero(bits));
                }
                is_doubtful = Some(irrationals.is_doubtful());
            }
            let may_guess = is_doubtful == Some(true);
            let last = bits.plus(self.explained_cancellation(span)).plus(if may_guess {
                DEEPEST_CANCELLATION
            } else {
                Bits::for_digits(Limits::default().get(Limit::Precision) as u32).0
            });
            working = match value {
                Some(ball) if ball.is_accurate_to(bits) => break ball,
                _ if working < last => working.doubled().min(last),
                Some(_) if !may_be_zero => working.doubled(),
                Some(ball) if may_guess && span <= WIDEST_SPAN => break ball,
                _ => {
                    let advice = "it cannot be told from zero, so simplify or rescale it";
                    return Err(Error::not_in_domain(self, "floating point", advice));
                }
            }
        };
        if ball.mid.im.is_some() && self.is_real() {
            ball.mid.im = None;
        }
        Ok(ball.with_bits(bits))
    }

    /// The bits that can cancel among its integers, and among terms of this `span`.
    fn explained_cancellation(&self, span: u64) -> u32 {
        (2 * self.height() + ORDER_OF_CONTACT * span.min(WIDEST_SPAN)) as u32
    }

    /// The first value that `suffices` as the precision rises from `bits`, or else the last one.
    fn evaluate_until(
        &self,
        bits: Bits,
        suffices: impl Fn(&Ball) -> bool,
        meter: Meter,
    ) -> Result<Option<Ball>> {
        let sum = self.sum().ok_or_else(Self::undefined_error)?;
        let (mut working, mut span) = (bits.plus(GUARD), 0);
        loop {
            meter(self.bulk().evaluation_work(working))?;
            let value = sum_value(&sum, working, &mut span);
            let last = bits.plus(NEAREST_POLE).plus(self.explained_cancellation(span));
            if working >= last || value.as_ref().is_some_and(&suffices) {
                return Ok(value);
            }
            working = working.doubled().min(last);
        }
    }

    /// Whether the arguments of its functions can be told from their poles and branch cuts.
    pub(super) fn has_value(&self, meter: Meter) -> Result<bool> {
        Ok(self.as_rational().is_some()
            || self.evaluate_until(Bits::DOUBLE, |_| true, meter)?.is_some())
    }

    /// Like [`enclose`](Self::enclose), but it asks no images, and gives up on a deep cancellation.
    pub(super) fn approximate(&self, bits: Bits) -> Option<Ball> {
        let value = self.evaluate_until(bits, |ball| ball.is_accurate_to(bits), &mut |_| Ok(()));
        Some(value.ok()??.with_bits(bits))
    }

    /// The bits between 1 and the largest or smallest term, at any depth.
    pub(crate) fn span(&self) -> u64 {
        let mut span = 0;
        self.sum().and_then(|sum| sum_value(&sum, Bits::DOUBLE, &mut span));
        span
    }

    /// The constant with each value of a function moved to a fraction that has no relation with
    /// any other. The move is too small to spoil a cancellation that terms of this `span` explain.
    pub(crate) fn without_relations(&self, span: u64) -> Self {
        let depth = 2 * span.min(WIDEST_SPAN) as u32 + 6;
        let symbol = |symbol: &Symbol| match symbol {
            Symbol::Pi => Self::pi(),
            Symbol::E => Self::e(),
            Symbol::Group(sum) => Self::from_sum((**sum).clone()).without_relations(span),
            Symbol::Call(..) => {
                let value = symbol_value(symbol, Bits::DOUBLE.plus(depth), &mut 0)
                    .filter(|v| !v.may_be_zero());
                let nudge = Self::from(
                    &(Float::with_val(53, Random::seeded_by(symbol).signed_unit()) >> depth),
                ) + 1;
                value.map_or_else(|| 1.into(), |value| Self::from(&value.mid)) * nudge
            }
        };
        let term = |(product, coefficient): (&Product, &rug::Rational)| {
            let algebraic = Product { symbols: Default::default(), ..product.clone() };
            let start = Self::from_sum([(algebraic, coefficient.clone())].into());
            product.symbols.iter().fold(start, |term, (base, &exponent)| {
                let power = num_traits::pow(symbol(base), exponent.unsigned_abs() as usize);
                if exponent < 0 { term / power } else { term * power }
            })
        };
        self.sum().iter().flat_map(|sum| sum.iter()).map(term).fold(0.into(), |sum, t| sum + t)
    }

    pub(super) fn is_surely_nonzero(&self) -> bool {
        self.enclose(Bits::DOUBLE).is_ok_and(|ball| !ball.may_be_zero())
    }

    /// The value to `digits` decimal digits.
    pub fn to_complex(&self, digits: u32) -> Result<rug::Complex> {
        Limits::default().check_digits(digits)?;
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
