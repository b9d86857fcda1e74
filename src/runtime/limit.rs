//! Bounds on the size of input and of work, so that no input exhausts the machine.

use std::fmt;

/// A bound that the builder can change. Passing one gives [`Error::Limit`](crate::Error::Limit).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// Depth of brackets and function calls in text.
    Nesting,
    /// Exponent of one variable in the input.
    Exponent,
    /// Decimal digits of one exact number in text, its exponent written out.
    NumberSize,
    /// Work of multiplying out a text, in products of short terms. Each byte earns one back.
    Expansion,
    /// Number of variables.
    Variables,
    /// Digits asked for in a result, or fixed as the working precision.
    Digits,
    /// Decimal digits of working precision that the library may climb to, and of a computed fraction.
    Precision,
    /// Number of roots, with multiplicity, that may be listed.
    Roots,
    /// Non-zero entries of one matrix in the engine.
    MatrixSize,
    /// Bytes by which the resident memory of the process may grow during one call.
    ///
    /// The default, `u64::MAX`, stands for what the system gives the process: the machine's memory,
    /// or less in a control group. A cap on the address space holds whatever the setting.
    Memory,
}

impl Limit {
    pub(super) const COUNT: usize = Self::Memory as usize + 1;

    /// The value in force unless the builder changes it.
    pub const fn default_value(self) -> u64 {
        match self {
            Self::Nesting => 200,
            Self::Exponent | Self::Digits => 100_000,
            Self::Expansion => 1_000_000,
            Self::Variables => 1_000,
            Self::NumberSize | Self::Precision => 300_000,
            Self::Roots => 2_000_000,
            Self::MatrixSize => 1_000_000_000,
            Self::Memory => u64::MAX,
        }
    }

    /// The most that the data structures hold; a larger setting counts as this.
    pub(super) const fn ceiling(self) -> u64 {
        match self {
            Self::Exponent => (1 << 31) - 1,
            Self::NumberSize | Self::Digits | Self::Precision => 100_000_000,
            _ => u64::MAX,
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Nesting => "the depth of nesting",
            Self::Exponent => "an exponent",
            Self::NumberSize => "the number of digits in a number",
            Self::Expansion => "the size of an expansion",
            Self::Variables => "the number of variables",
            Self::Digits => "the number of digits asked for",
            Self::Precision => "the working precision in digits",
            Self::Roots => "the number of roots",
            Self::MatrixSize => "the number of entries in a matrix",
            Self::Memory => "the memory needed in bytes",
        })
    }
}
