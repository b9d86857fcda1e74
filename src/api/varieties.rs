//! The calls for systems with infinitely many solutions.

use std::cell::Cell;

use super::builder::Builder;
use super::solving::with_unknowns;
use crate::poly::System;
use crate::recover::Recovery;
use crate::runtime::error::{Error, Result};
use crate::variety::{self, Components, Isolated};

impl Builder {
    fn exact_system(&self, polys: impl Into<System>) -> Result<System> {
        if self.tolerance.is_some() {
            return Err(Error::invalid(
                "isolated roots and components are for exact input, since noise breaks up a curve; \
                 leave out the tolerance",
            ));
        }
        with_unknowns(polys.into())
    }

    /// See [`solve_isolated`].
    pub fn solve_isolated(&self, polys: impl Into<System>) -> Result<Isolated> {
        let system = self.exact_system(polys)?;
        let control = &self.settings.start();
        if system.is_polynomial() {
            return variety::isolated(&system, self.digits, control);
        }
        let is_complete = Cell::new(true);
        let solver = |system: &System, digits| {
            let found = variety::isolated(system, digits, control)?;
            is_complete.set(found.is_complete);
            Ok(found.solutions)
        };
        let solutions =
            Recovery { solver: &solver, digits: self.digits, control }.solve(&system)?;
        Ok(Isolated { solutions, is_complete: is_complete.get(), dimension: None })
    }

    /// See [`components`].
    pub fn components(&self, polys: impl Into<System>) -> Result<Components> {
        variety::decompose(&self.exact_system(polys)?, self.digits, &self.settings)
    }
}

/// The roots that lie on no curve or surface of solutions, with their multiplicities.
///
/// ```
/// // The line p = 0, and two points beside it.
/// let roots = floatgb::solve_isolated(floatgb::parse("p*(p + q - 3); p*(p*q - 2)")?)?;
/// assert_eq!(roots.to_string(), "p = 1, q = 2\np = 2, q = 1");
/// assert!(roots.is_complete());
/// # Ok::<(), floatgb::Error>(())
/// ```
pub fn solve_isolated(polys: impl Into<System>) -> Result<Isolated> {
    Builder::new().solve_isolated(polys)
}

/// Each irreducible set of complex solutions, with its dimension, its degree and points on it.
///
/// ```
/// let found = floatgb::components(floatgb::parse("(x^2 + y^2 - 1)*(x - y)^2")?)?;
/// assert_eq!(found.to_string(), "dimension 1, degree 2\ndimension 1, degree 1, multiplicity 2");
/// assert!(found[0].contains(&[0.6.into(), 0.8.into()], 1e-8)?);
/// # Ok::<(), floatgb::Error>(())
/// ```
pub fn components(polys: impl Into<System>) -> Result<Components> {
    Builder::new().components(polys)
}
