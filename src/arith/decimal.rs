//! Decimal text for floating-point numbers, and exact values of decimal text.

use std::sync::OnceLock;

use rug::float::Round;
use rug::integer::Order::Lsf;
use rug::ops::Pow;
use rug::{Float, Integer, Rational};
use smallvec::SmallVec;

use super::{Magnitude, Short};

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
        out.push_str(itoa::Buffer::new().format(point - 1));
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

/// The digits of `value` as an integer and the place of the point, by one multiplication of 128
/// bits. `None` if that is too short to be sure of the rounding.
fn short_digits(value: Short, digits: u32) -> Option<(u128, i64)> {
    const MOST_DIGITS: u32 = 33;
    const RANGE: i64 = 400;
    /// A bound on the error of the product, in last places.
    const DOUBT: u128 = 8;
    static POWERS: [OnceLock<Option<Short>>; 2 * RANGE as usize] = [const { OnceLock::new() }; _];
    let exponent = (1..=MOST_DIGITS).contains(&digits).then_some(value.exponent())?;
    let least_point = (f64::from(exponent - 1) * std::f64::consts::LOG10_2).floor() as i64 + 1;
    for point in [least_point, least_point + 1] {
        let power = i64::from(digits) - point;
        let slot = POWERS.get((power + RANGE) as usize)?;
        let scale = (*slot
            .get_or_init(|| Short::leading(&Float::with_val(128, power_of_ten(power as i32)))))?;
        let [(a, b), (c, d)] =
            [value, scale].map(Short::significand).map(|x| (x >> 64, x & u128::from(u64::MAX)));
        let product = a * c + ((a * d) >> 64) + ((b * c) >> 64);
        let shift = u32::try_from(128 - exponent - scale.exponent())
            .ok()
            .filter(|shift| (1..128).contains(shift))?;
        let (half, fraction) = (1 << (shift - 1), product & ((1 << shift) - 1));
        let rounded = (fraction.abs_diff(half) > DOUBT)
            .then(|| (product >> shift) + u128::from(fraction > half))?;
        if rounded < 10u128.pow(digits) {
            return Some((rounded, point));
        }
    }
    None
}

/// Appends `value` if its 128 bits are enough to round it, and tells whether they were.
fn try_write_short(out: &mut String, value: Short, digits: u32) -> bool {
    let Some((integer, point)) = short_digits(value, digits) else { return false };
    if value.is_negative {
        out.push('-');
    }
    write_digits(out, itoa::Buffer::new().format(integer), point);
    true
}

/// The absolute value of a float of moderate size as a whole part, and the words of its fraction,
/// least significant first.
fn fixed_point(value: &Float) -> Option<(u128, SmallVec<[u64; 16]>)> {
    let exponent = value.get_exp().filter(|exponent| (-256..=128).contains(exponent))?;
    let significand = value.get_significand()?;
    let mut words = SmallVec::<[u64; 16]>::from_elem(0, significand.significant_digits::<u64>());
    significand.write_digits(&mut words, Lsf);
    // The point lies this many bits above the lowest, and moves up to the end of a word.
    let point = significand.significant_bits() as i32 - exponent;
    let shift = (-point).rem_euclid(64);
    let length = usize::try_from((point + shift) / 64).ok()?;
    words.resize(words.len().max(length + 1) + 1, 0);
    words.iter_mut().fold(0, |carried, word| {
        let wide = u128::from(*word) << shift | carried;
        *word = wide as u64;
        wide >> 64
    });
    let whole = u128::from(words[length]) | u128::from(words[length + 1]) << 64;
    words.truncate(length);
    Some((whole, words))
}

/// Appends a `value` of moderate size and length by repeated multiplication, and tells if it was.
fn try_write_medium(out: &mut String, value: &Float, digits: u32) -> bool {
    /// Beyond this GMP's division is faster.
    const MOST_BITS: u32 = 4096;
    const CHUNK: usize = 19;
    let parts = (value.prec() <= MOST_BITS).then(|| fixed_point(value)).flatten();
    let Some((whole, mut fraction)) = parts else { return false };
    let (digits, mut buffer) = (digits.max(1) as usize, itoa::Buffer::new());
    let mut text = SmallVec::<[u8; 256]>::new();
    text.extend_from_slice(if whole == 0 { &[] } else { buffer.format(whole).as_bytes() });
    let mut point = text.len() as i64;
    while text.len() <= digits {
        let chunk = fraction.iter_mut().fold(0, |carried, word| {
            let wide = u128::from(*word) * 10u128.pow(CHUNK as u32) + carried;
            *word = wide as u64;
            wide >> 64
        });
        let own = if chunk == 0 { "" } else { buffer.format(chunk as u64) };
        if text.is_empty() {
            point -= (CHUNK - own.len()) as i64;
        } else {
            text.resize(text.len() + CHUNK - own.len(), b'0');
        }
        text.extend_from_slice(own.as_bytes());
    }
    let is_exact = fraction.iter().all(|&word| word == 0)
        && text[digits + 1..].iter().all(|&digit| digit == b'0');
    // Ties are left to MPFR.
    if is_exact && text[digits] == b'5' {
        return false;
    }
    if text[digits] >= b'5' {
        let nines = text[..digits].iter().rev().take_while(|&&digit| digit == b'9').count();
        text[digits - nines..].fill(b'0');
        match (digits - nines).checked_sub(1) {
            Some(last) => text[last] += 1,
            None => (text[0], point) = (b'1', point + 1),
        }
    }
    let Ok(text) = std::str::from_utf8(&text[..digits]) else { return false };
    if value.is_sign_negative() {
        out.push('-');
    }
    write_digits(out, text, point);
    true
}

/// Appends `value` rounded to `digits` significant digits, without trailing zeros.
pub(crate) fn write_float(out: &mut String, value: &Float, digits: u32) {
    if !Short::leading(value).is_some_and(|short| try_write_short(out, short, digits))
        && !try_write_medium(out, value, digits)
    {
        write_rounded(out, value, digits, Round::Nearest);
    }
}

/// Like [`write_float`].
pub(crate) fn write_short(out: &mut String, value: Short, digits: u32) {
    if !try_write_short(out, value, digits) {
        write_rounded(out, &value.to_float(), digits, Round::Nearest);
    }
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
    fn the_fast_ways_print_what_mpfr_does() {
        let mut random = crate::arith::Random::new(8);
        for round in 0..20_000 {
            let (bits, digits) =
                (2 + random.below(500) as u32, 1 + random.below([36, 150][round % 2]) as u32);
            let range = if round % 5 == 0 { 450 } else { 50 };
            let numerator = if round % 3 == 0 { 1 + random.below(20) } else { random.word() };
            let exact = Rational::from((numerator, 1 + random.below(9)))
                * power_of_ten(random.below(2 * range) as i32 - range as i32);
            let (value, mut plain) = (Float::with_val(bits, exact), String::new());
            write_rounded(&mut plain, &value, digits, Round::Nearest);
            assert_eq!(float_text(&value, digits), plain);
        }
    }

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
