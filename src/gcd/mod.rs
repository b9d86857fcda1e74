//! Greatest common divisors, exact and approximate.

mod answer;
mod approximate;
mod brown;
mod coprime;
mod data;
mod deflation;
mod euclid;
mod exact;
mod known_support;
mod lcm;
mod lifted;
mod matrix;
mod multivariate;
mod noise;
mod pair;
mod refine;
mod separated;
mod slices;
mod support;
mod sylvester;
mod univariate;
mod zippel;

pub use answer::Gcd;
use approximate::Approximation;

use crate::api::Builder;
use crate::engine::{Recipe, Task};
use crate::error::Result;
use crate::poly::{Order, System};

/// How a GCD is found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GcdMethod {
    /// What suits the input: interpolation or the LCM if it is exact, and else Sylvester matrices.
    /// A pair of tolerances always takes the LCM.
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
    pub fn gcd_by(&self, polys: impl Into<System>, method: GcdMethod) -> Result<Gcd> {
        let (system, control) = (polys.into(), self.settings.start());
        control.check_digits(self.digits)?;
        Task::basis(Recipe::new(system.clone(), Order::Lex)).check(&control.limits)?;
        if let Some(tolerance) = self.tolerance {
            let call =
                Approximation { system: &system, method, digits: self.digits, control: &control };
            return call.gcd(tolerance.check()?);
        }
        let mut found = exact::gcd(&system, method, self.digits, &control)?;
        let could_share = system.iter().all(|input| input.is_zero() || input.degree() > 0);
        if *found.gcd() == 1.into() && could_share && system.modulus().is_none() {
            found.notes.extend(system.hint_at_tolerance("the GCD is 1"));
        }
        Ok(found)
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
