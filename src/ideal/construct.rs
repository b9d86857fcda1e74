//! Elimination, intersection and saturation, each as a system with variables to eliminate.

use crate::engine::Recipe;
use crate::error::{Error, Result};
use crate::poly::{MonomialOrder, Polynomial, System};

/// The polynomials of the ideal in which none of `names` occurs.
pub(crate) fn elimination(
    system: &System,
    names: &[impl AsRef<str>],
    order: impl MonomialOrder,
) -> Result<Recipe> {
    system.check_names(names)?;
    let (gone, kept): (Vec<String>, Vec<String>) = system
        .vars()
        .iter()
        .cloned()
        .partition(|var| names.iter().any(|name| name.as_ref() == var));
    let eliminated = gone.len();
    Ok(Recipe { eliminated, ..Recipe::new(system.over([gone, kept].concat().into()), order) })
}

/// Eliminates a new variable from the polynomials that `make` builds with it.
fn with_helper(
    system: &System,
    order: impl MonomialOrder,
    make: impl Fn(&Polynomial) -> Vec<Polynomial>,
) -> Result<Recipe> {
    let name = system.unused_name("t");
    let [helper] = Polynomial::variables([&name]);
    elimination(&system.with_polynomials(make(&helper)), &[name], order)
}

/// `t*I + (1 - t)*J`, without `t`.
pub(crate) fn intersection(
    first: &System,
    second: &System,
    order: impl MonomialOrder,
) -> Result<Recipe> {
    if first.modulus() != second.modulus() {
        return Err(Error::invalid(
            "the two systems declare different characteristics; declare the same one",
        ));
    }
    let both = first.with_polynomials([Polynomial::collect(second.shared_vars().clone(), [])]);
    with_helper(&both, order, |t| {
        first.iter().map(|f| f * t).chain(second.iter().map(|g| g * (1 - t))).collect()
    })
}

/// `I + (1 - t*f)`, without `t`.
pub(crate) fn saturation(
    system: &System,
    nonzero: &Polynomial,
    order: impl MonomialOrder,
) -> Result<Recipe> {
    with_helper(&system.with_polynomials([nonzero.clone()]), order, |t| {
        system.iter().cloned().chain([nonzero * t - 1]).collect()
    })
}
