//! The one model of noise: each number moves on its own, as it was written.
//!
//! A number inside a product moves several coefficients together, and a measured zero moves one
//! that the polynomial lacks. Roots, bases and GCDs all reach the numbers through this file.

use std::cell::RefCell;

use rug::Float;

use crate::arith::{Magnitude, Random, Scalar};
use crate::poly::{Constant, Formula, Polynomial, System};

/// A nudge is this many bits below the noise, so that its effect is linear.
pub(crate) const NUDGE_BITS: i64 = 64;

fn is_noisy(number: &Constant) -> bool {
    !number.noise().is_zero()
}

/// The numbers of a polynomial that have a noise.
pub(crate) fn numbers(polynomial: &Polynomial) -> impl Iterator<Item = &Constant> + Clone {
    let flat = polynomial.formula().is_none().then(|| polynomial.terms().map(|term| term.0));
    let written = polynomial.formula().map(Formula::numbers);
    flat.into_iter().flatten().chain(written.into_iter().flatten()).filter(|c| is_noisy(c))
}

pub(crate) fn is_exact(polynomial: &Polynomial) -> bool {
    numbers(polynomial).next().is_none()
}

/// Whether one number moves several coefficients.
pub(crate) fn is_shared(polynomial: &Polynomial) -> bool {
    polynomial.formula().is_some_and(|formula| formula.is_shared)
}

/// The polynomial multiplied out, after `change` has seen each noisy number, always in one order.
pub(crate) fn with_numbers(
    polynomial: &Polynomial,
    change: impl FnMut(&Constant) -> Constant,
) -> Polynomial {
    let change = RefCell::new(change);
    let change = |c: &Constant| if is_noisy(c) { change.borrow_mut()(c) } else { c.clone() };
    let vars = polynomial.shared_vars();
    let as_written = polynomial.formula().and_then(|formula| formula.expanded(vars, change));
    as_written.unwrap_or_else(|| polynomial.map_coefficients(change))
}

/// A half to one and a half times `noise`, with either sign.
pub(crate) fn draw(noise: Magnitude, random: &mut Random) -> Float {
    let unit = random.signed_unit();
    noise.to_float() * (unit + unit.signum() / 2.0)
}

/// The polynomial with each number moved at random by a tiny share of its noise. It has a term,
/// with its noise, wherever the noise reaches.
pub(crate) fn nudged(polynomial: &Polynomial, random: &mut Random) -> Polynomial {
    with_numbers(polynomial, |number| {
        number + Constant::from(&Scalar::real(draw(number.noise().shifted(-NUDGE_BITS), random)))
    })
}

/// Whether some number was measured as zero, and too coarsely to be the zero of a double.
pub(crate) fn has_vague_zeros(system: &System) -> bool {
    /// A zero is believed if its noise is below this share of the largest coefficient.
    const BELIEVED: Magnitude = Magnitude::power_of_two(-40);
    let largest = system.constants().map(Constant::size).max().unwrap_or_default();
    system.iter().flat_map(numbers).any(|c| c.is_zero() && c.noise() > largest * BELIEVED)
}

/// The system with a number in place of each measured zero: one far within its noise, but sharp
/// enough not to be zero.
pub(super) fn with_zeros_filled(system: &System) -> System {
    const SHARE: Magnitude = Magnitude::power_of_two(-10);
    let mut random = Random::seeded_by(system);
    let mut fill = |number: &Constant| {
        if !number.is_zero() {
            return number.clone();
        }
        let size = number.noise() * SHARE;
        Constant::from(&Scalar::real(draw(size, &mut random))).with_noise(size * SHARE)
    };
    system.with_polynomials(system.iter().map(|polynomial| with_numbers(polynomial, &mut fill)))
}

/// The system with another noise for each number that has one.
pub(super) fn renoised(system: &System, noise: impl Fn(&Constant) -> Magnitude) -> System {
    let change =
        |c: &Constant| if is_noisy(c) { c.clone().with_noise(noise(c)) } else { c.clone() };
    let as_written = |formula: &Formula| {
        let changed = formula.map(|c, factors| Some((change(c), factors.clone())));
        Some(formula.expanded(system.shared_vars(), change)?.written_as(changed))
    };
    system.with_polynomials(system.iter().map(|polynomial| {
        let written = polynomial.formula().and_then(as_written);
        written.unwrap_or_else(|| polynomial.map_coefficients(change))
    }))
}

/// Gives each coefficient a noise of its own, however it was written, unless a noise is stated.
pub(super) fn on_coefficients(system: &System, noise: impl Fn(&Constant) -> Magnitude) -> System {
    let unless_stated = |c: &Constant| if c.is_stated() { c.noise() } else { noise(c) };
    let change = |polynomial: &Polynomial| match polynomial.stated_formula() {
        Some(_) => renoised(&System::from([polynomial.clone()]), unless_stated)[0].clone(),
        None => polynomial.map_coefficients(|c| c.clone().with_noise(unless_stated(c))),
    };
    system.with_polynomials(system.iter().map(change))
}

fn total(polynomial: &Polynomial, part: fn(&Constant) -> Magnitude) -> Magnitude {
    polynomial.terms().map(|term| part(term.0)).sum()
}

/// The noise of each inexact coefficient as a fraction of its size, ascending. Where all have
/// cancelled or are zero, their polynomial gives the size.
pub(crate) fn fractions(system: &System) -> Vec<Magnitude> {
    let inexact = system.constants().filter(|constant| is_noisy(constant));
    let mut fractions: Vec<_> = inexact.map(|c| c.noise() / c.size()).collect();
    if fractions.is_empty() {
        fractions.extend(system.iter().filter_map(relative_in).filter(|noise| !noise.is_zero()));
    }
    fractions.sort_unstable();
    fractions
}

fn relative_in(polynomial: &Polynomial) -> Option<Magnitude> {
    let of_terms = total(polynomial, Constant::noise);
    let is_hidden = |number: &&Constant| number.is_zero() || of_terms.is_zero();
    let hidden: Magnitude = numbers(polynomial).filter(is_hidden).map(Constant::noise).sum();
    (!polynomial.is_zero()).then(|| (of_terms + hidden) / total(polynomial, Constant::size))
}

/// The noise of the least accurate polynomial, as a fraction of its coefficients.
pub(crate) fn relative(system: &System) -> Magnitude {
    system.iter().filter_map(relative_in).max().unwrap_or_default()
}

/// An argument of an operation, with no decimal less accurate than the worst of the `data`. People
/// ask about `x - 0.4` and mean it.
pub(crate) fn no_coarser_than(argument: &Polynomial, data: &System) -> Polynomial {
    let worst = fractions(data).pop().unwrap_or_default();
    argument.map_coefficients(|c| match c.is_stated() {
        true => c.clone(),
        false => c.clone().with_noise(c.noise().min(c.size() * worst)),
    })
}

/// The least log-concave sequence above `sizes`: what a coefficient in one variable is measured
/// against, however small it happens to be.
pub(crate) fn envelope(sizes: &[Magnitude]) -> Vec<Magnitude> {
    let slope = |a: usize, b: usize| (sizes[b].log2() - sizes[a].log2()) / (b - a) as f64;
    let mut corners: Vec<usize> = Vec::new();
    for next in (0..sizes.len()).filter(|&k| !sizes[k].is_zero()) {
        while matches!(corners[..], [.., a, b] if slope(a, b) <= slope(b, next)) {
            corners.pop();
        }
        corners.push(next);
    }
    let at = |k: usize| match corners.partition_point(|&corner| corner < k) {
        0 => corners.first().map_or(Magnitude::ZERO, |&first| sizes[first]),
        after => {
            let a = corners[after - 1];
            let rise = corners.get(after).map_or(0.0, |&b| slope(a, b) * (k - a) as f64);
            sizes[a].shifted(rise.floor() as i64) * (rise - rise.floor()).exp2().into()
        }
    };
    (0..sizes.len()).map(at).collect()
}
