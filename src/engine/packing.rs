//! Exponents packed side by side in words, each below a guard bit.
//!
//! The guard bits show overflow after an addition, and make comparisons of whole words possible.
//! The last variable is in the top of the first word, so that words compare as revlex needs.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Packing {
    slots: usize,
    /// 8, 16 or 32.
    bits: usize,
    pub words: usize,
    pub guards: u64,
}

impl Packing {
    pub fn narrowest(slots: usize) -> Self {
        Self::with_bits(slots, 8)
    }

    fn with_bits(slots: usize, bits: usize) -> Self {
        let guards = (u64::MAX / ((1 << bits) - 1)) << (bits - 1);
        Self { slots, bits, words: (slots * bits).div_ceil(64), guards }
    }

    pub fn wider(self) -> Option<Self> {
        (self.bits < 32).then(|| Self::with_bits(self.slots, 2 * self.bits))
    }

    pub fn holds(self, exponent: u32) -> bool {
        exponent >> (self.bits - 1) == 0
    }

    #[inline]
    fn position(self, slot: usize) -> (usize, usize) {
        let offset = (self.slots - 1 - slot) * self.bits;
        (offset / 64, 64 - self.bits - offset % 64)
    }

    /// Slots that `exponents` leaves out are zero.
    pub fn pack(self, exponents: &[u32], words: &mut [u64]) {
        words.fill(0);
        for (slot, &exponent) in exponents.iter().enumerate() {
            let (word, shift) = self.position(slot);
            words[word] |= u64::from(exponent) << shift;
        }
    }

    #[inline]
    pub fn exponent(self, words: &[u64], slot: usize) -> u32 {
        let (word, shift) = self.position(slot);
        (words[word] >> shift & ((1 << self.bits) - 1)) as u32
    }

    pub fn unpack(self, words: &[u64]) -> impl Iterator<Item = u32> {
        (0..self.slots).map(move |slot| self.exponent(words, slot))
    }

    /// The sum of the exponents, by adding neighbours in ever wider fields.
    #[inline]
    pub fn degree(self, words: &[u64]) -> u64 {
        let fold = |word: u64, bits: usize, mask: u64| {
            if self.bits <= bits { (word & mask) + (word >> bits & mask) } else { word }
        };
        let of_word = |&word: &u64| {
            fold(
                fold(fold(word, 8, 0x00ff_00ff_00ff_00ff), 16, 0x0000_ffff_0000_ffff),
                32,
                0xffff_ffff,
            )
        };
        words.iter().map(of_word).sum()
    }

    #[inline]
    pub fn divides(self, a: &[u64], b: &[u64]) -> bool {
        a.iter().zip(b).all(|(a, b)| ((b | self.guards) - a) & self.guards == self.guards)
    }

    /// The index of the first of the monomials in `candidates` that divides `words`.
    pub fn first_divisor(self, candidates: &[u64], words: &[u64]) -> Option<usize> {
        let fits = |a: u64, b: u64| ((b | self.guards) - a) & self.guards;
        match *words {
            [word] => candidates.iter().position(|&a| fits(a, word) == self.guards),
            [high, low] => candidates
                .chunks_exact(2)
                .position(|a| fits(a[0], high) & fits(a[1], low) == self.guards),
            _ => candidates.chunks_exact(words.len()).position(|a| self.divides(a, words)),
        }
    }

    /// One word of the least common multiple.
    #[inline]
    pub fn lcm(self, a: u64, b: u64) -> u64 {
        let a_is_larger = ((a | self.guards) - b) & self.guards;
        let mask = a_is_larger - (a_is_larger >> (self.bits - 1));
        a & mask | b & !mask
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;

    #[test]
    fn packed_operations_agree_with_those_on_exponents() {
        let mut random = Random::new(6);
        for (slots, bits) in [(1, 8), (3, 16), (9, 8), (5, 32), (20, 8)] {
            let packing = Packing::with_bits(slots, bits);
            let pack = |exponents: &[u32]| {
                let mut words = vec![0; packing.words];
                packing.pack(exponents, &mut words);
                words
            };
            for _ in 0..200 {
                let top = (1u32 << (bits - 1)) - 1;
                let mut draw = || {
                    (0..slots)
                        .map(|_| [0, 1, top / 2, top][random.below(4) as usize])
                        .collect::<Vec<u32>>()
                };
                let (a, b) = (draw(), draw());
                let lcm: Vec<u32> = a.iter().zip(&b).map(|(a, b)| *a.max(b)).collect();
                let packed: Vec<u64> =
                    pack(&a).iter().zip(pack(&b)).map(|(&a, b)| packing.lcm(a, b)).collect();
                assert_eq!(packing.unpack(&packed).collect::<Vec<u32>>(), lcm);
                assert_eq!(packing.degree(&packed), lcm.iter().map(|&e| u64::from(e)).sum::<u64>());
                assert!(packing.divides(&pack(&a), &packed));
                assert_eq!(packing.divides(&packed, &pack(&a)), lcm == a);
            }
        }
    }
}
