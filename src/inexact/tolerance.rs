//! How inexact the caller declares the input to be.

use std::str::FromStr;

use crate::runtime::error::{Error, Result};

/// Declares the input inexact, so that results have the structure of a nearby system.
///
/// It parses from `auto`, `NOISE` or `PRECISION,ACCURACY`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Tolerance {
    /// Each decimal is uncertain in its last written digit. Integers and fractions are exact.
    Auto,
    /// Every coefficient is uncertain by this fraction of its size.
    Noise(f64),
    /// Lichtblau's two tolerances, used as they are.
    Pair {
        /// A coefficient below this fraction of what was added up is zero.
        precision: f64,
        /// A polynomial that is wholly below this fraction of what was added up is zero.
        accuracy: f64,
    },
}

impl Tolerance {
    pub(crate) fn check(self) -> Result<Self> {
        let is_fraction = |value: f64| (0.0..1.0).contains(&value);
        match self {
            Self::Auto => Ok(self),
            Self::Noise(noise) if is_fraction(noise) => Ok(self),
            Self::Pair { precision, accuracy }
                if is_fraction(precision) && is_fraction(accuracy) =>
            {
                Ok(self)
            }
            _ => Err(Error::invalid(
                "a tolerance is a fraction of a coefficient; give one from 0 to below 1",
            )),
        }
    }
}

impl FromStr for Tolerance {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |part: &str| {
            let refuse = |_| {
                Error::invalid(format!(
                    "`{text}` is not a tolerance; write auto, 1e-6, or a pair such as 1e-8,1e-3"
                ))
            };
            part.trim().parse::<f64>().map_err(refuse)
        };
        match text.split_once(',') {
            None if text.trim() == "auto" => Ok(Self::Auto),
            None => Self::Noise(number(text)?).check(),
            Some((precision, accuracy)) => {
                Self::Pair { precision: number(precision)?, accuracy: number(accuracy)? }.check()
            }
        }
    }
}
