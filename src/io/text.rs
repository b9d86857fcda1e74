//! Reading a system, a polynomial or a constant from text.

use std::str::FromStr;

use super::dialects;
use super::format::Format;
use super::header::Header;
use super::lexer::Lexer;
use super::names::Names;
use super::reader::Reader;
use crate::poly::{Constant, Polynomial, System};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// [`parse`](crate::parse) under the limits and the cancellation of `control`.
pub(crate) fn read(text: &str, control: &Control) -> Result<System> {
    read_with(text, &[], control)
}

/// Like [`read`], with values for some of the text's parameters.
pub(crate) fn read_with(
    text: &str,
    values: &[(&str, Constant)],
    control: &Control,
) -> Result<System> {
    let mut tokens = Lexer::new(text);
    let header = match dialects::header(text, control)? {
        Some((header, body)) => {
            tokens = body;
            header
        }
        None => Header::read(&mut tokens, control)?,
    };
    let Header { format, mut names, modulus, order } = header;
    if !values.is_empty() {
        names.bind(values);
    }
    let mut reader = Reader::new(tokens, format, names, control);
    reader.body()?;
    Ok(reader.finish()?.with_modulus(modulus).with_order(order))
}

/// [`System::parse_polynomial`] under the limits and the cancellation of `control`.
pub(crate) fn read_over(system: &System, text: &str, control: &Control) -> Result<Polynomial> {
    read_one(text, Names::declared(system.vars()), control)
}

fn read_one(text: &str, names: Names, control: &Control) -> Result<Polynomial> {
    let mut reader = Reader::new(Lexer::new(text), Format::Plain, names, control);
    reader.only_polynomial()?;
    Ok(reader.finish()?[0].clone())
}

impl System {
    /// Reads one polynomial in the variables of this system. Any other variable is an error.
    ///
    /// ```
    /// let system = floatgb::parse("x^2 - y")?;
    /// assert_eq!(system.parse_polynomial("y (x + 1)")?.to_string(), "x*y + y");
    /// assert!(system.parse_polynomial("z").is_err());
    /// # Ok::<(), floatgb::Error>(())
    /// ```
    pub fn parse_polynomial(&self, text: &str) -> Result<Polynomial> {
        read_over(self, text, &Control::default())
    }
}

impl FromStr for System {
    type Err = Error;

    /// The same as [`parse`](crate::parse).
    fn from_str(text: &str) -> Result<Self> {
        read(text, &Control::default())
    }
}

impl FromStr for Polynomial {
    type Err = Error;

    /// Reads one polynomial, with its variables in order of first appearance. `e` is a variable.
    fn from_str(text: &str) -> Result<Self> {
        read_one(text, Names::default(), &Control::default())
    }
}

impl FromStr for Constant {
    type Err = Error;

    /// Reads an expression without variables. `e` is the constant.
    fn from_str(text: &str) -> Result<Self> {
        let polynomial = read_one(text, Names::declared(&[]), &Control::default())?;
        Ok(polynomial.to_constant().unwrap_or_else(|| 0.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Cancel, Limit, parse};

    fn with_limits(limits: &[(Limit, u64)]) -> Control {
        let mut control = Control::default();
        limits.iter().for_each(|&(limit, value)| control.limits.set(limit, value));
        control
    }

    #[test]
    fn only_digits_after_a_point_carry_noise() {
        let noise = |text: &str| parse(text).unwrap().constants().next().unwrap().noise().to_f64();
        for text in ["12", "1/3", "1e5", "1e-300", "3.", "4.D0", "x^2.0"] {
            assert_eq!(noise(text), 0.0, "{text}");
        }
        for (text, half_unit) in
            [("1.50", 5e-3), ("-1.5e-3*x", 5e-5), ("4*(0.5*x)", 0.2), ("(x + 0.0*y)/2.0", 0.0125)]
        {
            assert!((noise(text) / half_unit - 1.0).abs() < 1e-6, "{text}");
        }
    }

    #[test]
    fn no_nesting_overflows_the_stack() {
        let control = with_limits(&[(Limit::Nesting, u64::MAX), (Limit::Expansion, u64::MAX)]);
        let nested = move |opening: &str, depth| {
            read(&format!("{}pi{}", opening.repeat(depth), ")".repeat(depth)), &control)
        };
        let work = move || {
            assert_eq!(nested("-(", 100_000).unwrap()[0], Constant::pi().into());
            for opening in ["sqrt(1 + ", "1/(1 + "] {
                assert!(nested(opening, 200).unwrap().to_string().len() > 200 * opening.len());
                assert!(matches!(nested(opening, 100_000), Err(Error::Parse { .. })));
            }
        };
        std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
    }

    #[test]
    fn a_flat_text_pays_for_itself() {
        let control = with_limits(&[(Limit::Expansion, 100)]);
        for coefficient in [
            "",
            "3*",
            "22/7*",
            "(1.234567890123456 - 2.345678901234567*I)*",
            "1.23456789012345678901234567891e-40*",
        ] {
            let terms: Vec<String> = (0..5000).map(|k| format!("{coefficient}x^{k}*y")).collect();
            assert_eq!(read(&terms.join(" - "), &control).unwrap()[0].terms().len(), 5000);
        }
        let saved_up = "1000000*x;".repeat(5000) + "(x + y + 1)^20";
        assert!(matches!(read(&saved_up, &control), Err(Error::Limit { .. })));
    }

    #[test]
    fn an_endless_expansion_can_be_stopped() {
        let mut control = with_limits(&[(Limit::Expansion, u64::MAX)]);
        control.deadline = Some(std::time::Instant::now() + std::time::Duration::from_millis(20));
        assert_eq!(read("(x + y + z + 1)^9999", &control), Err(Error::TimedOut));
        control.cancel.insert(Cancel::new()).cancel();
        assert_eq!(read("x", &control), Err(Error::Cancelled));
    }
}
