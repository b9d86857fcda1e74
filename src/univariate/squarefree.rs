//! A polynomial as a product of powers of squarefree ones, by Yun's algorithm modulo primes.

use rug::{Integer, Rational};

use super::rationals::cleared;
use crate::arith::euclid::{Dense, divide, euclid, over_lead, sub_product, trim};
use crate::arith::fractions::Remainders;
use crate::arith::{PrimeField, Random};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Factors with their multiplicities, which ascend.
pub(crate) type Factors<T> = Vec<(Vec<T>, usize)>;

fn derivative(field: PrimeField, polynomial: &[u64]) -> Dense {
    let mut slope = polynomial.iter().zip(0..).skip(1).map(|(&c, k)| field.mul(c, k)).collect();
    trim(&mut slope);
    slope
}

/// The monic factors, for a prime that exceeds the degree and does not divide the first coefficient.
pub(crate) fn modular(
    field: PrimeField,
    polynomial: &[u64],
    control: &Control,
) -> Result<Factors<u64>> {
    let mut rest: Dense = polynomial.iter().rev().copied().collect();
    let mut slope = derivative(field, &rest);
    let mut factors = Vec::new();
    for multiplicity in 0.. {
        if rest.len() <= 1 {
            break;
        }
        let common = euclid(field, rest.clone(), slope.clone(), control)?;
        rest = divide(field, &mut rest, &common, control)?;
        let quotient = divide(field, &mut slope, &common, control)?;
        slope = sub_product(field, quotient, &[1], &derivative(field, &rest));
        if multiplicity > 0 && common.len() > 1 {
            let monic = over_lead(field, &common, &common);
            factors.push((monic.into_iter().rev().collect(), multiplicity));
        }
    }
    Ok(factors)
}

/// The number of distinct roots. An unlucky prime gives too few.
pub(crate) fn distinct<T>(factors: &Factors<T>) -> usize {
    factors.iter().map(|factor| factor.0.len() - 1).sum()
}

fn primitive(polynomial: Vec<Integer>) -> Vec<Integer> {
    let content = polynomial.iter().fold(Integer::new(), Integer::gcd);
    polynomial.into_iter().map(|c| c.div_exact(&content)).collect()
}

/// Whether `rest` is a multiple of the product of the powers.
fn is_divisible(
    mut rest: Vec<Integer>,
    factors: &Factors<Integer>,
    control: &Control,
) -> Result<bool> {
    for factor in factors.iter().flat_map(|(factor, power)| std::iter::repeat_n(factor, *power)) {
        let length = rest.len() + 1 - factor.len();
        for k in 0..length {
            control.check()?;
            let (done, lower) = rest.split_at_mut(k + 1);
            if factor[0].is_zero() || !done[k].is_divisible(&factor[0]) {
                return Ok(false);
            }
            done[k].div_exact_mut(&factor[0]);
            lower.iter_mut().zip(&factor[1..]).for_each(|(sum, c)| *sum -= &done[k] * c);
        }
        if rest.drain(length..).any(|c| !c.is_zero()) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Factors whose powers multiply to the polynomial, but for a constant. That is checked exactly.
pub(crate) fn rational(polynomial: &[Rational], control: &Control) -> Result<Factors<Integer>> {
    let polynomial = primitive(cleared(polynomial));
    let lead = &polynomial[0];
    let mut random = Random::new(1);
    let mut fields: Vec<PrimeField> = Vec::new();
    let mut images: Vec<Factors<u64>> = Vec::new();
    loop {
        let is_new = |prime| fields.iter().all(|field| field.prime() != prime);
        let field =
            PrimeField::random(&mut random, |p| is_new(p) && !lead.is_divisible_u(p as u32));
        let residues: Vec<u64> = polynomial.iter().map(|c| field.integer(c)).collect();
        let image = modular(field, &residues, control)?;
        match images.first().map(|known| distinct(&image).cmp(&distinct(known))) {
            Some(std::cmp::Ordering::Less) => continue,
            Some(std::cmp::Ordering::Greater) => (fields, images) = Default::default(),
            _ => {}
        }
        fields.push(field);
        images.push(image);
        if !fields.len().is_power_of_two() {
            continue;
        }
        // The leading coefficient times a monic factor has integer coefficients.
        let remainders = Remainders::new(&fields);
        let weights = remainders.weights(lead);
        let lifted = |(j, (factor, multiplicity)): (usize, &(Vec<u64>, usize))| {
            let residue =
                |k: usize, i: usize| images[k].get(j).and_then(|f| f.0.get(i)).map_or(0, |&c| c);
            let coefficient = |i| remainders.combine(&weights, &|k| residue(k, i));
            (primitive((0..factor.len()).map(coefficient).collect()), *multiplicity)
        };
        let factors = images[0].iter().enumerate().map(lifted).collect();
        if is_divisible(polynomial.clone(), &factors, control)? {
            return Ok(factors);
        }
    }
}
