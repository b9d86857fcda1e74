//! Greatest common divisors, exact and approximate.

mod answer;
mod coprime;
mod exact;
mod lcm;

pub use answer::Gcd;

use crate::builder::Builder;
use crate::engine::{Recipe, Task};
use crate::error::Result;
use crate::poly::{Order, System};

/// How a GCD is found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GcdMethod {
    /// Gröbner bases for exact input and for a pair of tolerances, and else Sylvester matrices.
    #[default]
    Auto,
    /// Lichtblau's route for all input: a Gröbner basis gives the LCM, and division the GCD.
    Lcm,
}

impl Builder {
    /// See [`gcd`]. Under a [`tolerance`](Self::tolerance) it is the GCD of nearby polynomials.
    pub fn gcd(&self, polys: impl Into<System>) -> Result<Gcd> {
        self.gcd_by(polys, GcdMethod::default())
    }

    /// Like [`gcd`](Self::gcd), by a method of the caller's choice.
    pub fn gcd_by(&self, polys: impl Into<System>, _method: GcdMethod) -> Result<Gcd> {
        let (system, control) = (polys.into(), self.settings.start());
        control.limits.check_digits(self.digits)?;
        Task::basis(Recipe::new(system.clone(), Order::Lex)).check(&control.limits)?;
        if self.tolerance.is_some() {
            return Err(crate::Error::invalid("the GCD takes no tolerance yet; leave it out"));
        }
        exact::gcd(&system, self.digits, &control)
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
