//! What the structure of a result rests on.

use std::fmt;

/// What the structure of a result (supports, counts, multiplicities) rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Evidence {
    /// Exact arithmetic.
    Exact,
    /// A computation modulo two or more random primes, which any floats agreed with.
    Modular,
    /// Floats decided what is zero, where no modular image served or in a trace test.
    Numeric,
    /// The input was declared inexact; the structure is that of a nearby system.
    Tolerance,
    /// One run at a precision, or with a zero test, that the caller fixed.
    Unchecked,
    /// Proven simple roots reach a bound on their number, such as Bézout's, so there are no others.
    Bound,
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Exact => "exact",
            Self::Modular => "modular",
            Self::Numeric => "numeric",
            Self::Tolerance => "tolerance",
            Self::Unchecked => "unchecked",
            Self::Bound => "bound",
        })
    }
}
