//! Numbers as they are written: `12`, `.5`, `1.5e-3`, `4.D0` and `15*^-1`.

use rug::Integer;

use super::budget::Budget;
use super::characters::{is_minus, run};
use crate::poly::Constant;
use crate::runtime::error::Result;

/// The parts of a number.
#[derive(Clone, Copy, Default)]
pub(super) struct Literal<'a> {
    whole: &'a str,
    /// The digits after the point, if there is a point.
    fraction: Option<&'a str>,
    /// The marker, sign and digits of the exponent.
    suffix: &'a str,
    exponent: i64,
    /// In bytes.
    pub length: usize,
}

fn digits(text: &str) -> &str {
    &text[..run(text, |c| c.is_ascii_digit())]
}

/// The length of Mathematica's mark of precision or accuracy at the start of `text`, as in ``1.5`20.``.
fn mark_length(text: &str) -> usize {
    match run(text, |c| c == '`') {
        ticks @ (1 | 2) => {
            let whole = ticks + digits(&text[ticks..]).len();
            whole + text[whole..].strip_prefix('.').map_or(0, |rest| 1 + digits(rest).len())
        }
        _ => 0,
    }
}

/// The exponent at the start of `text`, and what follows it.
pub(super) fn split_exponent(text: &str) -> Option<(i64, &str)> {
    let signed = text.strip_prefix(['e', 'E', 'd', 'D']).or_else(|| text.strip_prefix("*^"))?;
    let unsigned = signed.strip_prefix(|c| c == '+' || is_minus(c)).unwrap_or(signed);
    let digits = Some(digits(unsigned)).filter(|digits| !digits.is_empty())?;
    // An exponent that does not fit is past every limit.
    let size = i64::from(digits.parse().unwrap_or(u32::MAX));
    Some((if signed.starts_with(is_minus) { -size } else { size }, &unsigned[digits.len()..]))
}

impl<'a> Literal<'a> {
    /// The number at the start of `text`.
    pub fn scan(text: &'a str) -> Option<Self> {
        let whole = digits(text);
        let fraction = text[whole.len()..].strip_prefix('.').map(digits);
        if whole.is_empty() && fraction.is_none_or(str::is_empty) {
            return None;
        }
        let mantissa = whole.len() + fraction.map_or(0, |digits| 1 + digits.len());
        let mantissa = mantissa + mark_length(&text[mantissa..]);
        let (exponent, rest) = split_exponent(&text[mantissa..]).unwrap_or((0, &text[mantissa..]));
        let length = text.len() - rest.len();
        Some(Self { whole, fraction, suffix: &text[mantissa..length], exponent, length })
    }

    pub fn has_point(&self) -> bool {
        self.fraction.is_some()
    }

    /// The name that the exponent would be in a product: `e` in `2e-3`, and `e3` in `2e3`.
    pub fn lookalike(&self) -> Option<&'a str> {
        let name = &self.suffix[..run(self.suffix, |c| c.is_ascii_alphanumeric())];
        (!name.is_empty()).then_some(name)
    }

    /// The exact value. Digits after a point make it remember its last place.
    pub fn value(&self, budget: &mut Budget) -> Result<Constant> {
        let fraction = self.fraction.unwrap_or_default();
        let written = (self.whole.len() + fraction.len()) as u64;
        let exponent = self.exponent - fraction.len() as i64;
        budget.admit_literal(written, exponent)?;
        let digits = self.whole.bytes().chain(fraction.bytes());
        let digits: Integer = if written <= u64::from(u64::MAX.ilog10()) {
            digits.fold(0u64, |sum, digit| 10 * sum + u64::from(digit - b'0')).into()
        } else {
            Integer::parse(digits.collect::<Vec<u8>>()).map(Integer::from).unwrap_or_default()
        };
        Ok(match (fraction, exponent as i32) {
            ("", 0) => digits.into(),
            ("", exponent) => (crate::arith::decimal::power_of_ten(exponent) * digits).into(),
            (_, exponent) => Constant::decimal(digits, exponent),
        })
    }
}
