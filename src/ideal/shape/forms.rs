//! The linear forms to try when no variable separates the roots, each as its weights.

use std::collections::BTreeSet;
use std::iter::successors;

use rug::Integer;

use crate::arith::Random;

/// A field with no more forms than this has them all tried; another has this many drawn.
const MOST_TRIED: u64 = 500;

/// The `k` of the forms `x + k*y + k^2*z + ...`. Small ones are easy to read, but a grid of roots
/// defeats every `k` below its length, so they soon grow geometrically.
fn ratios() -> impl Iterator<Item = u64> {
    successors(Some(1u64), |&k| if k < 8 { Some(k + 1) } else { k.checked_mul(3)?.checked_add(1) })
}

/// Whether [`weights`] gives every form of the prime field, up to a factor.
pub(super) fn are_all_tried(variables: usize, characteristic: u64) -> bool {
    let count =
        (0..variables).try_fold(0u64, |count, _| count.checked_mul(characteristic)?.checked_add(1));
    characteristic > 0 && count.is_some_and(|count| count <= MOST_TRIED)
}

pub(super) fn weights(
    variables: usize,
    characteristic: u64,
    mut random: Random,
) -> impl Iterator<Item = Vec<Integer>> {
    let powers = move |k: u64| -> Vec<Integer> {
        successors(Some(Integer::from(1)), |power| Some(power.clone() * k))
            .take(variables)
            .collect()
    };
    // A small field has few values of `k`, but far more forms.
    let others: Box<dyn Iterator<Item = Vec<u64>>> = match characteristic {
        0 => Box::new(std::iter::empty()),
        prime if are_all_tried(variables, prime) => Box::new(all_forms(variables, prime)),
        prime => Box::new(
            (0..MOST_TRIED).map(move |_| (0..variables).map(|_| random.below(prime)).collect()),
        ),
    };
    let others = others.map(|weights| weights.into_iter().map(Integer::from).collect());
    let mut tried = BTreeSet::new();
    ratios().map(powers).chain(others).filter(move |weights| {
        let residues: Vec<Integer> = weights.iter().map(|w| residue(w, characteristic)).collect();
        residues.iter().filter(|weight| !weight.is_zero()).count() > 1 && tried.insert(residues)
    })
}

fn residue(weight: &Integer, characteristic: u64) -> Integer {
    if characteristic == 0 { weight.clone() } else { weight.clone() % characteristic }
}

/// Every form modulo `prime`, up to a factor.
fn all_forms(variables: usize, prime: u64) -> impl Iterator<Item = Vec<u64>> {
    let digits = move |number: u64| {
        (0..variables as u32).rev().map(|place| number / prime.pow(place) % prime).collect()
    };
    (0..variables as u32).flat_map(move |place| prime.pow(place)..2 * prime.pow(place)).map(digits)
}
