//! The calls that give greatest common divisors.

use super::Builder;
use crate::gcd::{Gcd, GcdMethod, find};
use crate::poly::System;
use crate::runtime::error::Result;

impl Builder {
    /// See [`gcd`]. Under a [`tolerance`](Self::tolerance) it is the GCD of nearby polynomials.
    pub fn gcd(&self, polys: impl Into<System>) -> Result<Gcd> {
        self.gcd_by(polys, GcdMethod::default())
    }

    /// Like [`gcd`](Self::gcd), by a method of the caller's choice.
    pub fn gcd_by(&self, polys: impl Into<System>, method: GcdMethod) -> Result<Gcd> {
        let system = polys.into().polynomials_for("a GCD")?;
        find(&system, method, self.digits, self.tolerance, &self.settings.start())
    }
}

/// The greatest common divisor of `polys`, monic in lex, with a cofactor for each.
///
/// Decimals are read exactly; [`Builder::gcd`] takes a tolerance.
///
/// ```
/// let found = floatgb::gcd(floatgb::parse("x^2 - y^2; 2*x^2 + 2*x*y")?)?;
/// assert_eq!(found.to_strings(), ("x + y".into(), vec!["x - y".into(), "2*x".into()]));
/// # Ok::<(), floatgb::Error>(())
/// ```
pub fn gcd(polys: impl Into<System>) -> Result<Gcd> {
    Builder::new().gcd(polys)
}
