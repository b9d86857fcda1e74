//! Powers with any constant for an exponent.

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::Constant;
use super::work::Meter;
use crate::arith::{Bits, Function};
use crate::runtime::error::{Error, Result};

/// Bits beyond which an exact power stays a symbol.
const LONGEST_EXACT_POWER: u32 = 1 << 16;

/// The power of a positive fraction, if that is a fraction too.
fn exact_power(base: &Rational, exponent: &Rational) -> Option<Rational> {
    let index = exponent.denom().to_u32().filter(|_| base.is_positive())?;
    let root = |whole: &Integer| {
        let (root, remainder) = whole.clone().root_rem(Integer::new(), index);
        remainder.is_zero().then_some(root)
    };
    let root = Rational::from((root(base.numer())?, root(base.denom())?));
    let bits = root.numer().significant_bits().max(root.denom().significant_bits());
    let whole = exponent.numer().to_i32()?;
    (whole.unsigned_abs().saturating_mul(bits) <= LONGEST_EXACT_POWER).then(|| root.pow(whole))
}

impl Constant {
    /// `exp(exponent * log(self))`, with the principal logarithm.
    pub(crate) fn real_power(&self, exponent: &Self, meter: Meter) -> Result<Self> {
        if self.enclose_metered(Bits::DOUBLE, meter)?.above().is_zero() {
            return match exponent.is_real() && exponent.to_complex64().re > 0.0 {
                true => Ok(0.into()),
                false => Err(Error::invalid("zero has no such power; write a positive exponent")),
            };
        }
        let logarithm = match *self == Self::e() {
            true => 1.into(),
            false => self.apply_metered(Function::Log, meter)?,
        };
        meter(logarithm.product_work(exponent))?;
        let power = logarithm.times(exponent).apply_metered(Function::Exp, meter)?;
        let fractions = self.as_rational().zip(exponent.as_rational());
        let exact =
            fractions.filter(|_| power.noise().is_zero()).and_then(|(b, e)| exact_power(b, e));
        Ok(exact.map_or(power, Self::from))
    }
}
