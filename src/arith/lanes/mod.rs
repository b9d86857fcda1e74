//! Arithmetic modulo eight primes of 31 bits at once, one to a lane.
//!
//! Residues are in Montgomery's form, times 2^32. Sums of their products stay below `p * 2^32`.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod x86;

use std::array::from_fn;

use super::kernel::Instructions;
use super::{Kernel, PrimeField};

pub(crate) const PRIMES: usize = 8;

/// A number by its residue modulo each prime.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(32))]
pub(crate) struct Lanes([u32; PRIMES]);

/// A sum of products of [`Lanes`], not yet reduced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(64))]
pub(crate) struct LaneSum([u64; PRIMES]);

impl Lanes {
    /// A bit for each prime that divides the number.
    #[inline(always)]
    pub fn zeros(self) -> u8 {
        (0..PRIMES).fold(0, |zeros, k| zeros | u8::from(self.0[k] == 0) << k)
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.0.iter().fold(0, |any, lane| any | lane) == 0
    }
}

impl From<Lanes> for LaneSum {
    #[inline(always)]
    fn from(value: Lanes) -> Self {
        Self(from_fn(|k| u64::from(value.0[k]) << 32))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct LaneFields {
    kernel: Kernel,
    primes: [u32; PRIMES],
    /// `-1 / p` modulo 2^32.
    negated_inverses: [u32; PRIMES],
    /// 2^64 modulo `p`, which takes a residue to Montgomery's form.
    entry: Lanes,
}

/// `-1 / odd` modulo 2^32, by Newton's iteration.
fn negated_inverse(odd: u32) -> u32 {
    (0..4).fold(odd, |x, _| x.wrapping_mul(2u32.wrapping_sub(odd.wrapping_mul(x)))).wrapping_neg()
}

impl LaneFields {
    /// The primes lie between 2^30 and 2^31, as those of [`PrimeField::random`] do.
    pub fn new(fields: [PrimeField; PRIMES], kernel: Kernel) -> Self {
        assert!(fields.iter().all(|field| field.prime() >> 30 == 1));
        let primes = fields.map(|field| field.prime() as u32);
        let entry = Lanes(fields.map(|field| field.add(field.reduce(u64::MAX), 1) as u32));
        Self { kernel, primes, negated_inverses: primes.map(negated_inverse), entry }
    }

    #[inline(always)]
    pub fn embed(&self, residues: [u32; PRIMES]) -> Lanes {
        self.mul(Lanes(residues), self.entry)
    }

    pub fn residues(&self, value: Lanes) -> [u32; PRIMES] {
        self.reduce(&LaneSum(value.0.map(u64::from))).0
    }

    #[inline(always)]
    pub fn reduce(&self, sum: &LaneSum) -> Lanes {
        match self.kernel.instructions() {
            // SAFETY: a `Kernel` is made only after its instructions are detected, and both have AVX2.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 | Instructions::Avx2 => unsafe { x86::reduce(self, sum) },
            Instructions::Portable => Lanes(from_fn(|k| {
                let multiple = (sum.0[k] as u32).wrapping_mul(self.negated_inverses[k]);
                let cleared = sum.0[k] + u64::from(multiple) * u64::from(self.primes[k]);
                let near = (cleared >> 32) as u32;
                near.min(near.wrapping_sub(self.primes[k]))
            })),
        }
    }

    #[inline(always)]
    pub fn mul(&self, a: Lanes, b: Lanes) -> Lanes {
        self.reduce(&LaneSum(from_fn(|k| u64::from(a.0[k]) * u64::from(b.0[k]))))
    }

    /// The power `p - 2`, which is the inverse in each lane that is not zero.
    #[inline(always)]
    pub fn inverse(&self, value: Lanes) -> Lanes {
        let mut square = value;
        let mut power = value;
        for bit in 1..31 {
            square = self.mul(square, square);
            let product = self.mul(power, square);
            let is_set = |k: usize| (self.primes[k] - 2) >> bit & 1 == 1;
            power = Lanes(from_fn(|k| if is_set(k) { product.0[k] } else { power.0[k] }));
        }
        power
    }

    /// `sums[columns[j]] -= factor * values[j]`.
    #[inline(always)]
    pub fn scatter(&self, sums: &mut [LaneSum], columns: &[u32], values: &[Lanes], factor: Lanes) {
        let negated = Lanes(from_fn(|k| self.primes[k] - factor.0[k]));
        match self.kernel.instructions() {
            // SAFETY: as in `reduce`.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 | Instructions::Avx2 => unsafe {
                x86::add_multiple(self, sums, columns, values, negated)
            },
            Instructions::Portable => {
                for (&column, value) in columns.iter().zip(values) {
                    for (k, sum) in sums[column as usize].0.iter_mut().enumerate() {
                        let total = *sum + u64::from(negated.0[k]) * u64::from(value.0[k]);
                        *sum = total.min(total.wrapping_sub(u64::from(self.primes[k]) << 32));
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;

    #[test]
    fn every_kernel_agrees_with_scalar_arithmetic() {
        let mut random = Random::new(7);
        let mut fields = [(); PRIMES].map(|()| PrimeField::random(&mut random, |_| true));
        fields[0] = PrimeField::new(2_147_483_647);
        fields[5] = PrimeField::new(1_073_741_827);
        for (_, kernel) in Kernel::available() {
            let lanes = LaneFields::new(fields, kernel);
            let mut draw = || {
                fields.map(|field| match random.below(6) {
                    0 => 0,
                    1 => field.prime() as u32 - 1,
                    _ => random.below(field.prime()) as u32,
                })
            };
            let mut plain = draw();
            let mut sums = [LaneSum::from(lanes.embed(plain))];
            for _ in 0..300 {
                let [a, b] = [draw(), draw()];
                lanes.scatter(&mut sums, &[0], &[lanes.embed(a)], lanes.embed(b));
                let product = |k: usize| fields[k].mul(a[k].into(), b[k].into());
                plain = from_fn(|k| fields[k].sub(plain[k].into(), product(k)) as u32);
                assert_eq!(lanes.residues(lanes.reduce(&sums[0])), plain);
                let inverses = from_fn(|k| fields[k].inverse(a[k].into()).unwrap_or(0) as u32);
                assert_eq!(lanes.residues(lanes.inverse(lanes.embed(a))), inverses);
            }
        }
    }
}
