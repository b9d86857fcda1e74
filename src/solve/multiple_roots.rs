//! Splitting the multiple roots off a univariate representation, modulo a prime.
//!
//! Its polynomials `f, g_1, g_x, ...` are lists of residues from the leading one down.

use crate::arith::PrimeField;
use crate::arith::euclid::{
    Dense, divide, euclid, inverse_modulo, over_lead, product, sub_product, trim,
};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

fn ascending(polynomial: &[u64]) -> Dense {
    let mut dense = polynomial.iter().rev().copied().collect();
    trim(&mut dense);
    dense
}

/// The monic factor of `f` that has the simple roots: those at which `g_1 = m f'` is `f'`.
pub(super) fn simple_factor(
    field: PrimeField,
    representation: &[Vec<u64>],
    control: &Control,
) -> Result<Dense> {
    let f = ascending(&representation[0]);
    let slope: Dense = f.iter().zip(0..).skip(1).map(|(&c, k)| field.mul(c, k)).collect();
    let excess = sub_product(field, ascending(&representation[1]), &[1], &slope);
    let factor = euclid(field, f, excess, control)?;
    Ok(over_lead(field, &factor, &factor))
}

/// The representation of the multiple roots alone: their partial fraction of each `g_v / f`.
pub(super) fn multiple_part(
    field: PrimeField,
    representation: &[Vec<u64>],
    control: &Control,
) -> Result<Vec<Vec<u64>>> {
    let simple = simple_factor(field, representation, control)?;
    let multiple = divide(field, &mut ascending(&representation[0]), &simple, control)?;
    let inverse = inverse_modulo(field, simple, multiple.clone(), control)?;
    let mut part = vec![multiple.clone()];
    for numerator in &representation[1..] {
        let mut rest = product(field, &inverse, &ascending(numerator));
        divide(field, &mut rest, &multiple, control)?;
        rest.resize(multiple.len() - 1, 0);
        part.push(rest);
    }
    part.iter_mut().for_each(|polynomial| polynomial.reverse());
    Ok(part)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_multiple_part_is_a_partial_fraction() {
        // 1 / (T - 1) + 3 / (T - 2) = (4 T - 5) / (T^2 - 3 T + 2), modulo 101.
        let representation = [vec![1, 98, 2], vec![4, 96]];
        let part =
            multiple_part(PrimeField::new(101), &representation, &Control::default()).unwrap();
        assert_eq!(part, [vec![1, 99], vec![3]]);
    }
}
