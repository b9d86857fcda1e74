//! Guesses, from their digits, how one constant is a rational combination of others.

use rug::{Integer, Rational};

use super::Constant;
use crate::arith::{Ball, Bits, Magnitude, integer_relations};

/// Bits that a weight may have beyond those of the integers that the target is written with.
const WEIGHT_BITS: u32 = 12;
/// Digits, in bits, that take no part in the search and so can refute what it finds.
const SPARE_BITS: u32 = 64;
/// The largest search: its time grows with the cube of the terms and the square of the bits.
const MOST_TERMS: usize = 20;
const MOST_BITS: u32 = 1 << 11;

/// The place and the weight of each term that takes part.
pub(super) type Weights = Vec<(usize, Rational)>;

/// Whether the real part may be zero, and whether the imaginary part may.
fn vanishing_parts(value: &Ball) -> [bool; 2] {
    [Some(&value.mid.re), value.mid.im.as_ref()]
        .map(|part| part.is_none_or(|part| Magnitude::below(part) <= value.radius))
}

/// Weights under which the sum of `terms` agrees with `target` to many digits. They are still to be
/// proved. `None` if the search is too large to make in full, and a part of it finds nothing.
pub(super) fn combinations(target: &Constant, terms: &[Constant]) -> Option<Vec<Weights>> {
    if terms.len() > 2 * MOST_TERMS {
        return None;
    }
    let weight_bits = target.height().min(MOST_BITS.into()) as u32 + WEIGHT_BITS;
    let rough = |constant: &Constant| constant.approximate(Bits(SPARE_BITS));
    let rough_target = rough(target)?;
    let size = if rough_target.may_be_zero() { 0 } else { rough_target.above().exponent() };

    let rough_terms = terms.iter().map(rough).collect::<Option<Vec<Ball>>>()?;
    let is_on_axes = rough_terms.iter().all(|term| vanishing_parts(term).contains(&true));
    let may_help = |&place: &usize| {
        let term = &rough_terms[place];
        let ([target_re, target_im], [re, im]) =
            (vanishing_parts(&rough_target), vanishing_parts(term));
        let is_across = is_on_axes && (target_re && im || target_im && re);
        !is_across && term.above().exponent().abs_diff(size) <= 2 * u64::from(weight_bits)
    };
    let places: Vec<usize> = (0..terms.len()).filter(may_help).collect();
    if places.len() > MOST_TERMS {
        return None;
    }
    let needed = (places.len() as u32 + 3) * weight_bits;
    let bits = Bits(needed.min(MOST_BITS));

    let value = |constant: &Constant| constant.approximate(bits.plus(2 * weight_bits + SPARE_BITS));
    let searched = std::iter::once(target).chain(places.iter().map(|&place| &terms[place]));
    let values = searched.map(value).collect::<Option<Vec<Ball>>>()?;
    let solved = |relation: Vec<Integer>| {
        let (own, others) = relation.split_first().filter(|(own, _)| !own.is_zero())?;
        let used = places.iter().zip(others).filter(|(_, weight)| !weight.is_zero());
        Some(used.map(|(&place, weight)| (place, -Rational::from((weight, own)))).collect())
    };
    let scale = i32::try_from(i64::from(bits.0) - size).ok()?;
    let found: Vec<Weights> =
        integer_relations(&values, scale).into_iter().filter_map(solved).collect();
    (needed <= MOST_BITS || !found.is_empty()).then_some(found)
}

/// The sum of `terms` under `weights`.
pub(super) fn combined(terms: &[Constant], weights: &Weights) -> Constant {
    weights.iter().fold(0.into(), |sum, (place, weight)| &terms[*place] * weight + sum)
}
