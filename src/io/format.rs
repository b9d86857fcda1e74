//! The formats of text that are read.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    /// Equations, after an optional `vars:` line.
    Plain,
    /// A line of variables, a line with the characteristic, and polynomials between commas.
    Msolve,
    /// A line with the counts, that many polynomials, and free text.
    Phc {
        equations: usize,
        unknowns: Option<usize>,
    },
    /// The number of variables, their list in brackets, and each polynomial as `= ...;`.
    Gfloat,
    Singular,
    Macaulay2,
    Bertini,
}

impl Format {
    /// What starts a comment beside `#`, and what ends it if not the line.
    pub fn comments(self) -> &'static [(&'static str, Option<&'static str>)] {
        match self {
            Self::Singular => &[("//", None), ("/*", Some("*/"))],
            Self::Macaulay2 => &[("--", None), ("-*", Some("*-"))],
            Self::Bertini => &[("%", None)],
            _ => &[],
        }
    }

    /// Whether a program has checked the text, so that no comma in it is a decimal one.
    pub fn is_script(self) -> bool {
        matches!(self, Self::Singular | Self::Macaulay2 | Self::Bertini)
    }
}
