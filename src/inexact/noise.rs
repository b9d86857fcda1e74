//! Readings of a system: the same coefficients, each with the noise that a tolerance gives it.

use std::cell::Cell;

use super::Tolerance;
use crate::arith::Magnitude;
use crate::poly::{Constant, Formula, Polynomial, System};

/// Data of up to 17 digits has mostly been through doubles, and is a few of their roundings off.
const DOUBLE_NOISE: Magnitude = Magnitude::power_of_two(-51);
/// A decimal whose last digit is worth less than this did not come from a double.
const BEYOND_DOUBLES: Magnitude = Magnitude::power_of_two(-58);
/// A decimal is short if its relative noise is above this: 4.0, 0.125 and 1.25 are.
const SHORT: f64 = 1e-3;
/// Short decimals are padded only beside one that is this many times finer.
const FINER: f64 = 200.0;

/// The note on a result that needs the second of the [`readings`].
pub(crate) const LITERAL: &str =
    "Only with short decimals such as 4.0 taken as uncertain in their last digit do the data fit.";

/// The note on a basis or a GCD that may rest on overstated noise.
pub(crate) const MULTIPLIED_OUT: &str = "Products were multiplied out, and each coefficient then \
    taken to vary on its own, which overstates the noise of a decimal that several share.";

/// Gives each coefficient a noise of its own, however the polynomials were written.
pub(crate) fn with_noise(system: &System, noise: impl Fn(&Constant) -> Magnitude) -> System {
    let change = |constant: &Constant| constant.clone().with_noise(noise(constant));
    system.with_polynomials(system.iter().map(|polynomial| polynomial.map_coefficients(change)))
}

/// Like [`with_noise`], for the numbers as they were written. Exact numbers stay exact.
fn reread(system: &System, noise: impl Fn(&Constant) -> Magnitude) -> System {
    let change = |constant: &Constant| match constant.noise().is_zero() || constant.is_stated() {
        true => constant.clone(),
        false => constant.clone().with_noise(noise(constant)),
    };
    let as_written = |formula: &Formula| {
        let changed = formula.map(|c, factors| Some((change(c), factors.clone())));
        Some(formula.expanded(system.shared_vars(), change)?.written_as(changed))
    };
    system.with_polynomials(system.iter().map(|polynomial| {
        polynomial
            .formula()
            .and_then(as_written)
            .unwrap_or_else(|| polynomial.map_coefficients(change))
    }))
}

/// The decimals as they were written.
fn decimals(system: &System) -> impl Iterator<Item = &Constant> + Clone {
    let flat = system.iter().filter(|p| p.formula().is_none()).flat_map(Polynomial::terms);
    let others = system.iter().filter_map(Polynomial::formula).flat_map(Formula::numbers);
    flat.map(|term| term.0).chain(others).filter(|number| !number.noise().is_zero())
}

/// Whether multiplying out has made several coefficients of one decimal.
pub(crate) fn is_shared(system: &System) -> bool {
    system.iter().filter_map(Polynomial::formula).any(|formula| formula.is_shared)
}

/// The noise of each inexact coefficient as a fraction of its size, ascending.
pub(crate) fn fractions(system: &System) -> Vec<Magnitude> {
    let inexact = system.constants().filter(|constant| !constant.noise().is_zero());
    let mut fractions: Vec<_> = inexact.map(|c| c.noise() / c.size()).collect();
    fractions.sort_unstable();
    fractions
}

/// The noise of the least accurate polynomial, as a fraction of its coefficients.
pub(crate) fn relative(system: &System) -> Magnitude {
    let of = |polynomial: &Polynomial| {
        let total = |part: fn(&Constant) -> Magnitude| -> Magnitude {
            polynomial.terms().map(|term| part(term.0)).sum()
        };
        total(Constant::noise) / total(Constant::size)
    };
    system.iter().filter(|polynomial| !polynomial.is_zero()).map(of).max().unwrap_or_default()
}

/// An argument of an operation, with no decimal less accurate than the worst of the `data`. People
/// ask about `x - 0.4` and mean it.
pub(crate) fn no_coarser_than(argument: &Polynomial, data: &System) -> Polynomial {
    let worst = fractions(data).pop().unwrap_or_default();
    argument.map_coefficients(|c| c.clone().with_noise(c.noise().min(c.size() * worst)))
}

/// The readings to try in turn until one has solutions. There are none if the input is exact.
pub(crate) fn readings(system: &System, tolerance: Tolerance) -> Vec<System> {
    let mut readings = match tolerance {
        Tolerance::Noise(noise) => vec![with_noise(system, |c| c.size() * noise.into())],
        Tolerance::Auto | Tolerance::Pair { .. } => {
            let literal = reread(system, |c| match c.noise() > c.size() * BEYOND_DOUBLES {
                true => c.noise().max(c.size() * DOUBLE_NOISE),
                false => c.noise(),
            });
            padded(&literal).into_iter().chain([literal]).collect()
        }
    };
    readings.retain(|reading| reading.constants().any(|c| !c.noise().is_zero()));
    readings
}

/// The system with its short decimals as long as the longest, if that changes any: beside 19.572938,
/// 4.0 is exact or has lost its zeros. Data with a fixed number of places stays as it is.
fn padded(system: &System) -> Option<System> {
    let finest = decimals(system).filter(|c| !c.is_zero()).map(|c| c.noise() / c.size()).min()?;
    let last_place = decimals(system).map(Constant::noise).min()?;
    let has_changed = Cell::new(false);
    let padded = reread(system, |constant| {
        let (noise, size) = (constant.noise(), constant.size());
        let is_whole = constant.as_rational().is_some_and(rug::Rational::is_integer);
        let long = last_place.max(size * finest);
        let is_short = (is_whole || noise > size * SHORT.into())
            && noise > size * finest * FINER.into()
            && noise > long.shifted(1);
        has_changed.set(has_changed.get() || is_short);
        if is_short { long } else { noise }
    });
    has_changed.get().then_some(padded)
}
