//! Finding the first of many monomials that divides another.

use super::table::{Id, Table};

/// One slot of the monomials.
struct Slot {
    index: usize,
    /// The distinct exponents there, ascending.
    exponents: Vec<u32>,
    /// Where its sets start. Set `k` has the monomials whose exponent is among the first `k`.
    start: usize,
}

/// For each slot and exponent, the set of monomials that it admits. A divisor is in all of them.
pub(super) struct Divisors {
    slots: Vec<Slot>,
    /// Each set has a bit for each monomial, in `words` words.
    sets: Vec<u64>,
    words: usize,
    /// Where the sets of the monomial in question start.
    chosen: Vec<usize>,
}

impl Divisors {
    pub fn new(table: &Table, monomials: &[Id]) -> Self {
        let words = monomials.len().div_ceil(64);
        let (mut slots, mut sets) = (Vec::new(), Vec::new());
        for index in 0..=table.variables() {
            let all: Vec<u32> = monomials.iter().map(|&id| table.exponent(id, index)).collect();
            let mut exponents = all.clone();
            exponents.sort_unstable();
            exponents.dedup();
            // One slot has to stay, to leave the bits past the last monomial clear.
            if exponents == [0] && index > 0 {
                continue;
            }
            let start = sets.len();
            sets.resize(start + (exponents.len() + 1) * words, 0);
            for (k, exponent) in all.iter().enumerate() {
                let set = exponents.partition_point(|other| other <= exponent);
                sets[start + set * words + k / 64] |= 1 << (k % 64);
            }
            (start + words..sets.len()).for_each(|word| sets[word] |= sets[word - words]);
            slots.push(Slot { index, exponents, start });
        }
        Self { chosen: vec![0; slots.len()], slots, sets, words }
    }

    /// The position of the first monomial that divides `monomial`.
    pub fn first(&mut self, table: &Table, monomial: Id) -> Option<usize> {
        let packed = table.words(monomial);
        for (chosen, slot) in self.chosen.iter_mut().zip(&self.slots) {
            let exponent = table.packing.exponent(packed, slot.index);
            let set = slot.exponents.partition_point(|&other| other <= exponent);
            *chosen = slot.start + set * self.words;
        }
        (0..self.words).find_map(|word| {
            let common =
                self.chosen.iter().fold(u64::MAX, |all, start| all & self.sets[start + word]);
            (common != 0).then(|| 64 * word + common.trailing_zeros() as usize)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;

    #[test]
    fn the_first_divisor_is_that_of_a_plain_search() {
        let mut random = Random::new(7);
        for (count, bound) in [(0, 3), (1, 1), (5, 3), (64, 6), (200, 9), (130, 1000)] {
            let mut table = Table::new(5);
            let mut draw = || table.insert(&[(); 5].map(|()| random.below(bound) as u32)).unwrap();
            let monomials: Vec<Id> = (0..count + 300).map(|_| draw()).collect();
            let (leads, others) = monomials.split_at(count);
            let mut divisors = Divisors::new(&table, leads);
            for &other in others {
                let plain = leads.iter().position(|&lead| table.divides(lead, other));
                assert_eq!(divisors.first(&table, other), plain);
            }
        }
    }
}
