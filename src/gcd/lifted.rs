//! Factors with rational real and imaginary parts, rebuilt from Brown's GCDs modulo many primes.

use super::answer::{Factors, Terms};
use super::brown::Brown;
use super::lcm::LcmRoute;
use crate::arith::Random;
use crate::coeff::ModularCoeff;
use crate::engine::run::lift;
use crate::poly::{Constant, Image, Irrationals, Monomial, Polynomial, System};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Points of dense interpolation for each term of the input, beyond which that is sparse.
const POINTS_PER_TERM: f64 = 2.0;
/// From this exponent on, separating the terms of a sparse GCD is tried before interpolation.
const SEPARATE_FROM: u32 = 16;
/// Sparse input with a higher exponent tends to be faster by a Gröbner basis than by interpolation.
const HIGHEST_EXPONENT: u32 = 100;
/// A declared prime serves from this size, if it also has so many points for each power.
const LEAST_PRIME: u64 = 10_000;
const POINTS_PER_POWER: u64 = 4;

fn highest_exponent(system: &System) -> u32 {
    let exponents = system.iter().flat_map(Polynomial::terms).flat_map(|term| term.1);
    exponents.copied().max().unwrap_or(0)
}

/// Whether the points that interpolation takes are few for the size of `system`.
fn is_dense(system: &System) -> bool {
    let degree = |k: usize| {
        let degrees = system.iter().filter_map(|input| input.terms().map(|term| term.1[k]).max());
        degrees.min().unwrap_or(0)
    };
    let points: f64 = (1..system.vars().len()).map(|k| f64::from(degree(k) / 2 + 2)).product();
    points <= POINTS_PER_TERM * system.constants().count() as f64
}

fn factors_modulo(
    system: &System,
    image: &Image,
    skeleton: &[&Monomial],
    control: &Control,
) -> Result<Option<Factors<Terms<u64>>>> {
    let residues = |input: &Polynomial| -> Option<Terms<u64>> {
        let terms = input.term_list().iter();
        terms
            .map(|(m, value)| Some((m.clone(), image.residue(value).filter(|&r| r != 0)?)))
            .collect()
    };
    let Some(inputs) = system.iter().map(residues).collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    let field = image.field;
    let is_sparse = !is_dense(system);
    let random = Random::seeded_by(&(field.prime(), &inputs));
    let mut brown = Brown { field, random, is_sparse, control };
    let highest = highest_exponent(system);
    let mut divisor = None;
    if is_sparse && !skeleton.is_empty() {
        divisor = brown.on_skeleton(&inputs, skeleton)?;
    }
    if is_sparse && divisor.is_none() && highest >= SEPARATE_FROM {
        divisor = brown.separated(&inputs, system.vars().len())?;
    }
    let divisor = match divisor {
        Some(divisor) => divisor,
        None if is_sparse && highest > HIGHEST_EXPONENT => return Ok(None),
        None => brown.gcd(&inputs)?,
    };
    let route = LcmRoute { domain: &ModularCoeff { field }, test: None, control };
    let cofactors: Option<Vec<_>> =
        inputs.into_iter().map(|input| route.quotient(input, &divisor)).collect::<Result<_>>()?;
    Ok(cofactors.map(|cofactors| Factors { divisor, cofactors }))
}

/// A common divisor of `system` and its cofactors modulo one prime, if that is large enough.
pub(super) fn factors_in_field(
    system: &System,
    image: &Image,
    control: &Control,
) -> Result<Option<Factors<Terms<u64>>>> {
    let points = POINTS_PER_POWER * u64::from(highest_exponent(system));
    if image.field.prime() < points.max(LEAST_PRIME) {
        return Ok(None);
    }
    factors_modulo(system, image, &[], control)
}

/// A common divisor of `system`, which no variable divides, and its cofactors, checked by
/// multiplying. `None` after bad luck, or if a Gröbner basis promises to be faster.
pub(super) fn factors(
    system: &System,
    irrationals: &Irrationals,
    random: &mut Random,
    control: &Control,
) -> Result<Option<Factors<Polynomial>>> {
    let Some(shape) = factors_modulo(system, &irrationals.random_image(random), &[], control)?
    else {
        return Ok(None);
    };
    let skeleton: Vec<&Monomial> = shape.divisor.keys().collect();
    let values = |image: &Image| -> Result<Option<Vec<Vec<u64>>>> {
        let found = factors_modulo(system, image, &skeleton, control)?;
        let agreeing = found
            .filter(|found| found.iter().zip(shape.iter()).all(|(a, b)| a.keys().eq(b.keys())));
        Ok(agreeing
            .map(|found| found.iter().map(|terms| terms.values().copied().collect()).collect()))
    };
    // With both roots of -1 for `I`, the sum and the difference give the two parts of each value.
    let parts = |image: &Image| {
        let (field, first) = (image.field, values(image)?);
        let second = if image.i == 0 { first.clone() } else { values(&image.conjugate())? };
        let [half, half_over_i] =
            [2, field.add(image.i, image.i)].map(|d| field.inverse(d).unwrap_or(0));
        let both =
            |(a, b)| [field.mul(field.add(a, b), half), field.mul(field.sub(a, b), half_over_i)];
        let row = |(a, b): (Vec<u64>, Vec<u64>)| a.into_iter().zip(b).flat_map(both).collect();
        Ok(first
            .zip(second)
            .map(|(first, second)| first.into_iter().zip(second).map(row).collect()))
    };
    let cost = 1000 * system.constants().count();
    let Some(rows) = lift(irrationals, Random::new(random.word()), cost, control, parts)? else {
        return Ok(None);
    };
    let mut parts = rows.iter().flat_map(|row| row.chunks(2));
    let factors = shape.map(|terms| {
        let values = parts.by_ref().map(|pair| Constant::from(&pair[0]) + Constant::i() * &pair[1]);
        Polynomial::collect(system.shared_vars().clone(), terms.keys().cloned().zip(values))
    });
    for (input, cofactor) in system.iter().zip(&factors.cofactors) {
        control.check()?;
        if &factors.divisor * cofactor != *input {
            return Ok(None);
        }
    }
    Ok(Some(factors))
}
