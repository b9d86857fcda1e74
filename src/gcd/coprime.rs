//! A quick proof that polynomials have no common factor.
//!
//! Modulo a prime, and with numbers for all variables but one, a common factor stays one. It keeps
//! its degree in that variable if any of its multiples does.

use crate::arith::Random;
use crate::arith::euclid::{euclid, trim};
use crate::poly::{Image, Polynomial};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// The image in `variable` alone, with a place for each power up to the polynomial's degree.
fn slice(
    polynomial: &Polynomial,
    variable: usize,
    point: &[u64],
    image: &Image,
) -> Option<Vec<u64>> {
    let field = image.field;
    let length = polynomial.terms().map(|term| term.1[variable] as usize + 1).max();
    let mut coefficients = vec![0; length.unwrap_or(0)];
    for (constant, exponents) in polynomial.terms() {
        let others = (0..point.len()).filter(|&k| k != variable);
        let value = others.fold(image.residue(constant)?, |value, k| {
            field.mul(value, field.pow(point[k], exponents[k].into()))
        });
        let place = &mut coefficients[exponents[variable] as usize];
        *place = field.add(*place, value);
    }
    Some(coefficients)
}

/// Whether `image` shows that `polynomials`, not all zero, are coprime. `false` proves nothing.
pub(super) fn are_coprime(
    polynomials: &[Polynomial],
    image: &Image,
    random: &mut Random,
    control: &Control,
) -> Result<bool> {
    let variables = polynomials.first().map_or(0, |first| first.vars().len());
    let point: Vec<u64> = (0..variables).map(|_| random.below(image.field.prime())).collect();
    for variable in 0..variables {
        let (mut common, mut keeps_degree) = (Vec::new(), false);
        for polynomial in polynomials {
            let Some(mut slice) = slice(polynomial, variable, &point, image) else {
                return Ok(false);
            };
            keeps_degree |= slice.last().is_some_and(|&lead| lead != 0);
            trim(&mut slice);
            common = euclid(image.field, common, slice, control)?;
        }
        if !keeps_degree || common.len() != 1 {
            return Ok(false);
        }
    }
    Ok(true)
}
