//! Greatest common divisors, exact and approximate.

mod answer;
mod approximate;
mod brown;
mod chance;
mod coprime;
mod deflation;
mod exact;
mod frame;
mod known_support;
mod lcm;
mod lifted;
mod matched;
mod matrix;
mod multivariate;
mod noise;
mod operands;
mod pair;
mod problem;
mod refine;
mod separated;
mod slices;
mod support;
mod sylvester;
mod univariate;
mod written;
mod zippel;

pub use answer::Gcd;
use approximate::Approximation;

use crate::engine::{Recipe, Task};
use crate::inexact::Tolerance;
use crate::poly::{Order, System};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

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

/// The GCD of `system`, or under a tolerance that of nearby polynomials.
pub(crate) fn find(
    system: &System,
    method: GcdMethod,
    digits: u32,
    tolerance: Option<Tolerance>,
    control: &Control,
) -> Result<Gcd> {
    control.check_digits(digits)?;
    Task::basis(Recipe::new(system.clone(), Order::Lex)).check(&control.limits)?;
    if let Some(tolerance) = tolerance {
        let call = Approximation { system, method, digits, control };
        return call.gcd(tolerance.check()?);
    }
    let mut found = exact::gcd(system, method, digits, control)?;
    let could_share = system.iter().all(|input| input.is_zero() || input.degree() > 0);
    if *found.gcd() == 1.into() && could_share && system.modulus().is_none() {
        found.notes.extend(system.hint_at_tolerance("the GCD is 1"));
    }
    found.notes.extend(system.note_on_stated_noise());
    Ok(found)
}
