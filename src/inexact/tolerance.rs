//! How inexact the caller declares the input to be, and how well a result fits it.

use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::error::{Error, Result};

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

/// How a result found under a [`Tolerance`] fits the data. All figures are relative.
#[derive(Clone, Debug, PartialEq)]
pub struct Fit {
    pub(crate) tolerance: f64,
    pub(crate) backward_error: f64,
    pub(crate) range: RangeInclusive<f64>,
    pub(crate) is_ambiguous: bool,
}

impl Fit {
    /// The tolerance that was used.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// How much the coefficients have to change for the result to be exact.
    pub fn backward_error(&self) -> f64 {
        self.backward_error
    }

    /// The tolerances over which the structure stays the same.
    pub fn range(&self) -> RangeInclusive<f64> {
        self.range.clone()
    }

    /// Whether the data fit another structure about as well. A note then says which.
    pub fn is_ambiguous(&self) -> bool {
        self.is_ambiguous
    }
}
