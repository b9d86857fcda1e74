//! The rational roots of a polynomial: its roots modulo a prime, lifted by Newton's method.

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::residues;
use crate::arith::{PrimeField, Random};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

fn derivative(polynomial: &[Integer]) -> Vec<Integer> {
    polynomial.iter().zip((1..polynomial.len()).rev()).map(|(c, k)| c.clone() * k).collect()
}

fn value_modulo(polynomial: &[Integer], x: &Integer, modulus: &Integer) -> Integer {
    polynomial.iter().fold(Integer::new(), |value, c| (value * x + c).modulo(modulus))
}

fn is_root(polynomial: &[Integer], x: &Rational) -> bool {
    let lowest = polynomial.iter().rfind(|c| !c.is_zero());
    (x.is_zero() || lowest.is_some_and(|c| c.is_divisible(x.numer())))
        && polynomial.iter().fold(Rational::new(), |value, c| value * x + c).is_zero()
}

/// The root above `residue`, modulo `bound`, a power of the prime. `None` if the prime is
/// unlucky, in that several roots have this residue.
fn lifted(
    polynomial: &[Integer],
    residue: u64,
    prime: u64,
    bound: &Integer,
    control: &Control,
) -> Result<Option<Integer>> {
    let mut root = Integer::from(residue);
    let mut modulus = Integer::from(prime);
    // A multiple root is a simple one of the last derivative that vanishes there.
    let mut vanishing = vec![polynomial.to_vec()];
    let mut slope = derivative(polynomial);
    while value_modulo(&slope, &root, &modulus).is_zero() {
        control.check()?;
        let next = derivative(&slope);
        vanishing.push(std::mem::replace(&mut slope, next));
    }
    // If `m` derivatives vanish modulo `bound^m`, then the `m` roots agree modulo `bound`.
    let multiplicity = vanishing.len();
    let deep_bound = bound.clone().pow(multiplicity as u32);
    while modulus < deep_bound {
        control.check()?;
        let Ok(inverse) = value_modulo(&slope, &root, &modulus).invert(&modulus) else {
            return Ok(None);
        };
        modulus.square_mut();
        let step = value_modulo(&vanishing[multiplicity - 1], &root, &modulus) * inverse;
        root = (root - step).modulo(&modulus);
    }
    for lower in &vanishing[..multiplicity - 1] {
        control.check()?;
        if !value_modulo(lower, &root, &modulus).is_zero() {
            return Ok(None);
        }
    }
    Ok(Some(root))
}

/// `None` if the prime is unlucky.
fn roots_by(
    field: PrimeField,
    polynomial: &[Integer],
    control: &Control,
) -> Result<Option<Vec<Rational>>> {
    // A root times the leading coefficient is an integer of at most twice the height.
    let height = polynomial.iter().map(Integer::significant_bits).max().unwrap_or(0);
    let bound = Integer::from(field.prime()).pow((height + 2) / field.prime().ilog2() + 1);
    let reduced: Vec<u64> = polynomial.iter().map(|c| field.integer(c)).collect();
    let mut roots = Vec::new();
    for residue in residues::roots(field, &reduced, control)? {
        let Some(root) = lifted(polynomial, residue, field.prime(), &bound, control)? else {
            return Ok(None);
        };
        let numerator = (root * &polynomial[0]).div_rem_round(bound.clone()).1;
        let candidate = Rational::from((numerator, &polynomial[0]));
        roots.extend(is_root(polynomial, &candidate).then_some(candidate));
    }
    roots.sort_unstable();
    Ok(Some(roots))
}

/// The polynomial times its common denominator.
pub(super) fn cleared(polynomial: &[Rational]) -> Vec<Integer> {
    let common = polynomial.iter().fold(Integer::from(1), |common, c| common.lcm(c.denom()));
    polynomial.iter().map(|c| common.clone().div_exact(c.denom()) * c.numer()).collect()
}

/// The distinct rational roots, ascending, of a polynomial whose first coefficient is not zero.
pub(crate) fn roots(polynomial: &[Rational], control: &Control) -> Result<Vec<Rational>> {
    let integers = cleared(polynomial);
    let mut random = Random::new(1);
    loop {
        let field = PrimeField::random(&mut random, |p| !integers[0].is_divisible_u(p as u32));
        if let Some(roots) = roots_by(field, &integers, control)? {
            return Ok(roots);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_prime_that_merges_two_roots_is_refused() {
        // (x - 1) (x - 102)
        let polynomial = [1, -103, 102].map(Integer::from);
        let by = |prime| roots_by(PrimeField::new(prime), &polynomial, &Control::default());
        assert_eq!(by(101), Ok(None));
        assert_eq!(by(97), Ok(Some(vec![1.into(), 102.into()])));
    }
}
