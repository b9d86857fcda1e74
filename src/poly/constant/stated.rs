//! The text of a number with a stated noise, in a form that reads back in.

use rug::{Float, Integer, Rational};

use super::Constant;
use crate::arith::{Bits, decimal};

/// Bounds on noise round up, so further digits would show only that.
const NOISE_DIGITS: u32 = 12;

/// `2.51` for `251/100`; `None` if the digits never end.
fn decimal_text(value: &Rational) -> Option<String> {
    let (odd, twos) = value.denom().clone().remove_factor(&2.into());
    let (rest, fives) = odd.remove_factor(&5.into());
    let whole = Integer::from(Integer::u_pow_u(10, twos.max(fives))) * value.numer();
    let digits = (whole / value.denom()).abs().to_string().len() as u32;
    let float = Float::with_val(Bits::for_digits(digits).plus(16).0, value);
    (rest == 1).then(|| decimal::float_text(&float, digits))
}

/// `2.51 ± 0.03`, or `(1/3) ± 0.01`.
pub(super) fn number_text(number: &Constant) -> String {
    let value = number.as_rational().and_then(decimal_text);
    let value = value.unwrap_or_else(|| format!("({})", Constant::exact(number.value.clone())));
    format!("{value} ± {}", decimal::float_text(&number.noise().to_float(), NOISE_DIGITS))
}
