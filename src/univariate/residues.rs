//! The roots of a polynomial in a prime field, by Cantor and Zassenhaus's splitting.

use crate::arith::euclid::{Dense, divide, euclid, product, sub_product, trim};
use crate::arith::{PrimeField, Random};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// `(x + shift)^exponent - 1` modulo `modulus`.
fn power_less_one(
    field: PrimeField,
    shift: u64,
    exponent: u64,
    modulus: &[u64],
    control: &Control,
) -> Result<Dense> {
    let mut power = vec![1];
    for bit in (0..=exponent.ilog2()).rev() {
        power = product(field, &power, &power);
        if exponent >> bit & 1 == 1 {
            power = product(field, &[shift, 1], &power);
        }
        divide(field, &mut power, modulus, control)?;
    }
    Ok(sub_product(field, power, &[1], &[1]))
}

/// The distinct roots, ascending, of a polynomial that is not zero.
pub(crate) fn roots(field: PrimeField, polynomial: &[u64], control: &Control) -> Result<Vec<u64>> {
    let mut whole: Dense = polynomial.iter().rev().copied().collect();
    trim(&mut whole);
    if let [constant, lead] = whole[..] {
        return Ok(Vec::from_iter(
            field.inverse(lead).map(|it| field.mul(field.neg(constant), it)),
        ));
    }
    let mut roots = Vec::from_iter((whole[0] == 0).then_some(0));
    // Each other residue is a simple root of x^(p - 1) - 1.
    let units = power_less_one(field, 0, field.prime() - 1, &whole, control)?;
    let mut factors = vec![euclid(field, whole, units, control)?];
    let mut random = Random::new(field.prime());
    while let Some(mut factor) = factors.pop() {
        if factor.len() == 2 {
            roots.extend(self::roots(field, &[factor[1], factor[0]], control)?);
        } else if factor.len() > 2 {
            // About half of the shifted roots are squares.
            let shift = random.below(field.prime());
            let squares = power_less_one(field, shift, field.prime() / 2, &factor, control)?;
            let part = euclid(field, factor.clone(), squares, control)?;
            factors.push(divide(field, &mut factor, &part, control)?);
            factors.push(part);
        }
    }
    roots.sort_unstable();
    Ok(roots)
}
