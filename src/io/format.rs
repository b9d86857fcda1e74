//! The formats of text that are read.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    /// Equations, after an optional `vars:` line.
    Plain,
    /// A line of variables, a line with the characteristic, and polynomials between commas.
    Msolve,
    /// A line with the counts, that many polynomials, and free text.
    Phc { equations: usize, unknowns: Option<usize> },
    /// The number of variables, their list in brackets, and each polynomial as `= ...;`.
    Gfloat,
}
