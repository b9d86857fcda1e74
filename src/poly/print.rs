//! The text of polynomials, in a form that reads back in.

use std::fmt::{self, Write};

use crate::arith::{Scalar, decimal};

/// `x^2*y`, or nothing for the monomial 1.
pub(crate) fn monomial_text(vars: &[String], exponents: &[u32]) -> String {
    let mut text = String::new();
    for (name, &exponent) in vars.iter().zip(exponents).filter(|factor| *factor.1 > 0) {
        if !text.is_empty() {
            text.push('*');
        }
        text.push_str(name);
        if exponent > 1 {
            let _ = write!(text, "^{exponent}");
        }
    }
    text
}

/// Appends `1.5`, `-2*I` or `1.5 - 2*I`. A part below the last digit of the other is left out.
pub(crate) fn write_scalar(out: &mut String, value: &Scalar, digits: u32) {
    let Some(im) = &value.im else {
        return decimal::write_float(out, &value.re, digits);
    };
    let floor = value.below().shifted(-i64::from(crate::arith::Bits::for_digits(digits).0) - 2);
    let shows = |part: &rug::Float| crate::arith::Magnitude::above(part) > floor;
    if !shows(im) {
        return decimal::write_float(out, &value.re, digits);
    }
    if shows(&value.re) {
        decimal::write_float(out, &value.re, digits);
        out.push_str(if im.is_sign_negative() { " - " } else { " + " });
    } else if im.is_sign_negative() {
        out.push('-');
    }
    match decimal::float_text(&im.as_abs(), digits).as_str() {
        "1" => out.push('I'),
        size => out.extend([size, "*I"]),
    }
}

/// A sum of terms, written one at a time.
pub(crate) struct SumText {
    text: String,
    /// Constants whose names are variables here, each with a spelling that no variable hides.
    hidden: Vec<(&'static str, &'static str)>,
}

impl SumText {
    pub fn new(vars: &[String]) -> Self {
        let spellings = [("I", "sqrt(-1)"), ("pi", "(log(-1)/sqrt(-1))")];
        let hidden = spellings.into_iter().filter(|(name, _)| vars.iter().any(|var| var == name));
        Self { text: String::new(), hidden: hidden.collect() }
    }

    pub fn reserve(&mut self, bytes: usize) {
        self.text.reserve(bytes);
    }

    /// Adds a term. A coefficient with a space in it is a sum, and gets brackets.
    pub fn push(&mut self, coefficient: &str, monomial: &str) {
        let mut coefficient = std::borrow::Cow::Borrowed(coefficient);
        for (name, spelling) in &self.hidden {
            coefficient = coefficient.replace(name, spelling).into();
        }
        let is_sum = coefficient.as_bytes().contains(&b' ');
        let (negative, size) = match coefficient.strip_prefix('-') {
            Some(size) if !is_sum => (true, size),
            _ => (false, &*coefficient),
        };
        self.text.push_str(match (self.text.is_empty(), negative) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        });
        if size != "1" || monomial.is_empty() {
            if is_sum {
                self.text.extend(["(", size, ")"]);
            } else {
                self.text.push_str(size);
            }
            if !monomial.is_empty() {
                self.text.push('*');
            }
        }
        self.text.push_str(monomial);
    }

    pub fn finish(self) -> String {
        if self.text.is_empty() { "0".to_owned() } else { self.text }
    }
}

/// One item to a line, each under the options of `f` and followed by `ending`.
pub(crate) fn write_lines(
    f: &mut fmt::Formatter<'_>,
    items: &[impl fmt::Display],
    ending: &str,
) -> fmt::Result {
    for (k, item) in items.iter().enumerate() {
        f.write_str(if k > 0 { "\n" } else { "" })?;
        item.fmt(f)?;
        f.write_str(ending)?;
    }
    Ok(())
}
