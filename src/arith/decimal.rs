//! Decimal text for floating-point numbers, and exact values of decimal text.

use rug::float::Round;
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use super::Magnitude;

/// Leading zeros after the point beyond which a number is written with an exponent.
const MOST_LEADING_ZEROS: i64 = 4;
/// Places before the point that are written out even if that takes padding zeros.
const MOST_PADDED_PLACES: i64 = 6;

/// Appends `0.digits * 10^point` in the shortest usual notation.
fn write_digits(out: &mut String, digits: &str, point: i64) {
    let places = digits.len() as i64;
    let digits = digits.trim_end_matches('0');
    let zeros = |count: i64| std::iter::repeat_n('0', count as usize);
    if point < -MOST_LEADING_ZEROS || point > places.max(MOST_PADDED_PLACES) {
        out.push_str(&digits[..1]);
        if digits.len() > 1 {
            out.push('.');
            out.push_str(&digits[1..]);
        }
        out.push('e');
        out.push_str(&(point - 1).to_string());
    } else if point <= 0 {
        out.push_str("0.");
        out.extend(zeros(-point));
        out.push_str(digits);
    } else if let Some((whole, fraction)) =
        digits.split_at_checked(point as usize).filter(|s| !s.1.is_empty())
    {
        out.push_str(whole);
        out.push('.');
        out.push_str(fraction);
    } else {
        out.push_str(digits);
        out.extend(zeros(point - digits.len() as i64));
    }
}

fn write_rounded(out: &mut String, value: &Float, digits: u32, round: Round) {
    if value.is_zero() {
        return out.push('0');
    }
    let (negative, text, point) =
        value.to_sign_string_exp_round(10, Some(digits.max(1) as usize), round);
    if negative {
        out.push('-');
    }
    match point {
        Some(point) => write_digits(out, &text, point.into()),
        None => out.push_str(&text),
    }
}

/// Appends `value` rounded to `digits` significant digits, without trailing zeros.
pub(crate) fn write_float(out: &mut String, value: &Float, digits: u32) {
    write_rounded(out, value, digits, Round::Nearest);
}

/// `value` rounded to `digits` significant digits, without trailing zeros.
pub(crate) fn float_text(value: &Float, digits: u32) -> String {
    let mut text = String::new();
    write_float(&mut text, value, digits);
    text
}

/// A bound in two digits, rounded up so that it stays a bound.
pub(crate) fn bound_text(bound: Magnitude) -> String {
    let mut text = String::new();
    write_rounded(&mut text, &bound.to_float(), 2, Round::Up);
    text
}

/// `10^exponent`, exactly.
pub(crate) fn power_of_ten(exponent: i32) -> Rational {
    let power = Rational::from(Integer::from(10).pow(exponent.unsigned_abs()));
    if exponent < 0 { power.recip() } else { power }
}

/// The shortest decimal that reads back as `value`, as its digits and a power of ten.
pub(crate) fn shortest(value: f64) -> Option<(i64, i32)> {
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e')?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    Some((
        format!("{whole}{fraction}").parse().ok()?,
        exponent.parse::<i32>().ok()? - fraction.len() as i32,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_take_their_usual_notation() {
        for (value, digits, text) in [
            (0.0, 5, "0"),
            (-1.25e-7, 5, "-1.25e-7"),
            (0.00125, 5, "0.00125"),
            (1200.0, 2, "1200"),
            (1234.5678, 6, "1234.57"),
            (0.99999, 3, "1"),
            (6e32, 16, "6e32"),
        ] {
            assert_eq!(float_text(&Float::with_val(53, value), digits), text);
        }
        assert_eq!(bound_text(1.2301e-20.into()), "1.3e-20");
        assert_eq!(shortest(-0.125), Some((-125, -3)));
        assert_eq!(shortest(f64::NAN), None);
    }
}
