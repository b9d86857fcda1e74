//! Seeded pseudo-random numbers (SplitMix64).
//!
//! The stream is part of the output's reproducibility, so it must not change with a dependency.

#[derive(Clone, Debug)]
pub(crate) struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// Makes the rest of the stream depend on `word`.
    #[inline]
    pub fn absorb(&mut self, word: u64) {
        self.0 = self.word() ^ word;
    }

    #[inline]
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// An integer in `0..bound`.
    #[inline]
    pub fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.word()) * u128::from(bound)) >> 64) as u64
    }

    /// An angle in `[-π, π)`.
    pub fn angle(&mut self) -> f64 {
        std::f64::consts::PI * self.signed_unit()
    }

    /// A number in `[-1, 1)`.
    pub fn signed_unit(&mut self) -> f64 {
        (self.word() as i64 >> 11) as f64 / (1u64 << 52) as f64
    }
}
