//! The argument of the one operation that solving adds to a domain.

use crate::runtime::control::Control;

/// A monic polynomial in one variable, of degree 1 or more, whose roots a domain is asked for.
#[derive(Debug)]
pub struct Monic<'a, V> {
    pub(crate) coefficients: &'a [V],
    pub(crate) control: &'a Control,
}

impl<'a, V> Monic<'a, V> {
    /// All coefficients, from the leading 1 down to the constant term.
    pub fn coefficients(&self) -> &'a [V] {
        self.coefficients
    }
}
