//! Exact text for numbers. None of it stands for a number much longer than itself.

use rug::{Float, Integer, Rational};

use crate::arith::{Magnitude, Scalar};

const INFINITE: &str = "inf";
/// The bits after the point in the mantissa of a [`Magnitude`].
const FRACTION_BITS: i64 = f64::MANTISSA_DIGITS as i64 - 1;
/// No finite [`Magnitude`] has an exponent of this size.
const HUGE_EXPONENT: u64 = 1 << 60;

/// `mantissa * 2^exponent` as a hexadecimal float of C, such as `-0x18p-4`.
fn binary_text(mantissa: &Integer, exponent: i64) -> String {
    format!("{mantissa:#x}p{exponent}")
}

fn binary(text: &str) -> Option<(Integer, i64)> {
    let unsigned = text.strip_prefix('-');
    let (digits, exponent) = unsigned.unwrap_or(text).strip_prefix("0x")?.split_once('p')?;
    let size = Integer::from_str_radix(digits, 16).ok().filter(|size| !size.is_negative())?;
    Some((if unsigned.is_some() { -size } else { size }, exponent.parse().ok()?))
}

/// The mantissa keeps its trailing zeros, so its length is the precision.
fn float_text(value: &Float) -> String {
    let (mantissa, exponent) =
        value.to_integer_exp().filter(|_| !value.is_zero()).unwrap_or_default();
    binary_text(&mantissa, exponent.into())
}

fn float((mantissa, exponent): &(Integer, i64), bits: u32) -> Option<Float> {
    let value = Float::with_val(bits, mantissa) << i32::try_from(*exponent).ok()?;
    (value.is_normal() || mantissa.is_zero()).then_some(value)
}

pub(super) fn magnitude_text(size: Magnitude) -> String {
    if !size.is_finite() {
        return INFINITE.to_owned();
    }
    let exponent = if size.is_zero() { 0 } else { size.exponent() - FRACTION_BITS };
    binary_text(&(size.shifted(-exponent).to_f64() as u64).into(), exponent)
}

pub(super) fn magnitude(text: &str) -> Option<Magnitude> {
    if text == INFINITE {
        return Some(Magnitude::INFINITE);
    }
    let (mantissa, exponent) = binary(text)?;
    let mantissa = mantissa.to_u64().filter(|mantissa| mantissa >> f64::MANTISSA_DIGITS == 0)?;
    (exponent.unsigned_abs() < HUGE_EXPONENT)
        .then(|| Magnitude::from(mantissa as f64).shifted(exponent))
}

/// The real part, the imaginary part if there is one, and the error, with spaces between.
pub(super) fn approximation_text(value: &Scalar, error: Magnitude) -> String {
    let parts = std::iter::once(&value.re).chain(&value.im).map(float_text);
    parts.chain([magnitude_text(error)]).collect::<Vec<_>>().join(" ")
}

/// `None` also for zero, which is no coefficient.
pub(super) fn approximation(text: &str) -> Option<(Scalar, Magnitude)> {
    let (parts, error) = text.rsplit_once(' ')?;
    let parts = parts.splitn(2, ' ').map(binary).collect::<Option<Vec<_>>>()?;
    let bits = parts.iter().map(|part| part.0.significant_bits()).max().filter(|&bits| bits > 0)?;
    let im = match parts.get(1) {
        Some(part) => Some(float(part, bits)?),
        None => None,
    };
    Some((Scalar { re: float(&parts[0], bits)?, im }, magnitude(error)?))
}

/// `a` or `a/b`; `None` also for zero.
pub(super) fn rational(text: &str) -> Option<Rational> {
    text.parse().ok().filter(|value: &Rational| !value.is_zero())
}
