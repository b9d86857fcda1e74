//! Fractions from their residues: the Chinese remainder theorem, Euclid's algorithm, lowest terms.
#![allow(unsafe_code)]

mod euclid;
mod remainders;

use rug::{Integer, Rational};

pub(crate) use euclid::short_fraction;
pub(crate) use remainders::Remainders;

/// Numerators that share one long GCD. More would save little, and have more in common with the
/// denominator.
const SHARING: usize = 32;

/// Each numerator over `denominator`, which is positive.
///
/// What a numerator shares with the denominator, the product of several shares too. That is mostly
/// short, and a modular product costs a fraction of a GCD.
pub(crate) fn over(numerators: Vec<Integer>, denominator: &Integer) -> Vec<Rational> {
    assert!(denominator.is_positive());
    let mut fractions = Vec::with_capacity(numerators.len());
    let mut numerators = numerators.into_iter();
    while numerators.len() > 0 {
        let is_plain = |numerator: &Integer| numerator.is_zero() || numerator == denominator;
        let group = numerators.as_slice().iter().take(SHARING).filter(|n| !is_plain(n));
        let shared = group.fold(Integer::from(1), |all, n| all * n % denominator).gcd(denominator);
        fractions.extend(numerators.by_ref().take(SHARING).map(|numerator| {
            if is_plain(&numerator) {
                return Rational::from(numerator.signum());
            }
            let common = Integer::from(shared.gcd_ref(&numerator));
            let lowest = Integer::from(denominator.div_exact_ref(&common));
            let mut numerator = numerator.div_exact(&common);
            numerator.shrink_to_fit();
            // SAFETY: the denominator is positive, and `common` was all that the two shared.
            unsafe { Rational::from_canonical(numerator, lowest) }
        }));
    }
    fractions
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{PrimeField, Random};

    fn integer(bits: u32, random: &mut Random) -> Integer {
        let words = (0..bits.div_ceil(64)).fold(Integer::new(), |n, _| (n << 64) + random.word());
        words.keep_bits(bits) | Integer::from(1) << (bits - 1)
    }

    #[test]
    fn shared_gcds_give_lowest_terms() {
        let mut random = Random::new(1);
        let denominator = integer(200, &mut random) * Integer::from(Integer::factorial(20));
        let mut numerators: Vec<Integer> =
            (0..100).map(|k| integer(1 + 3 * k, &mut random) * (k as i32 - 50)).collect();
        numerators.extend([denominator.clone(), -denominator.clone(), denominator.clone() / 6]);
        let plain = numerators.iter().map(|n| Rational::from((n, &denominator)).into_numer_denom());
        let fractions = over(numerators.clone(), &denominator);
        assert!(fractions.into_iter().map(Rational::into_numer_denom).eq(plain));
    }

    #[test]
    fn fractions_of_any_balance_come_back_once_the_primes_suffice() {
        let mut random = Random::new(2);
        for count in [4, 5, 9, 31, 64, 65, 130, 700] {
            let mut fields: Vec<PrimeField> = Vec::new();
            while fields.len() < count {
                fields.push(PrimeField::random(&mut Random::new(random.word()), |prime| {
                    fields.iter().all(|field| field.prime() != prime)
                }));
            }
            let remainders = Remainders::new(&fields);
            let room = remainders.modulus().significant_bits() - euclid::SPARE_BITS;
            for round in 0..40 {
                let top = 1 + random.below(u64::from(room) - 1) as u32;
                let is_too_long = round % 4 == 0;
                let bottom = room - top + if is_too_long { 100 } else { 0 };
                let numerator = integer(top, &mut random) * if round % 2 == 0 { 1 } else { -1 };
                let value = Rational::from((numerator, integer(bottom, &mut random)));
                let weights = remainders.weights(&1.into());
                let residue =
                    remainders.combine(&weights, &|k| fields[k].rational(&value).unwrap());
                let found = short_fraction(residue, remainders.modulus(), &|| false);
                assert_eq!(found.map(Rational::from), Some(value).filter(|_| !is_too_long));
            }
        }
    }
}
