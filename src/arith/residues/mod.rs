//! Vector arithmetic modulo an odd prime below 2^31, on sixteen rows at once.
//!
//! Sums stay unreduced in `0..p^2`, and are reduced only when they are read.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod x86;

use super::kernel::Instructions;
use super::{Kernel, PrimeField};

pub(crate) const LANES: usize = 16;

/// One unreduced sum for each lane.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Sums(pub [u64; LANES]);

/// One residue for each lane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(64))]
pub(crate) struct Residues(pub [u32; LANES]);

impl Residues {
    #[inline]
    pub fn nonzero_lanes(&self) -> u16 {
        self.0.iter().rev().fold(0, |lanes, &residue| lanes << 1 | u16::from(residue != 0))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct VectorField {
    pub field: PrimeField,
    kernel: Kernel,
    /// `-1 / p` modulo 2^32, for Montgomery's reduction.
    negated_inverse: u32,
    /// 2^64 modulo `p`, which undoes two of Montgomery's reductions.
    restore: u32,
    /// -2^96 modulo `p`, which undoes three and negates.
    restore_negated: u32,
}

#[inline(always)]
fn widening(a: u32, b: u32) -> u64 {
    u64::from(a) * u64::from(b)
}

impl VectorField {
    /// `None` for 2 and for primes from 2^31.
    pub fn new(field: PrimeField, kernel: Kernel) -> Option<Self> {
        let prime =
            (3..PrimeField::VECTOR_BOUND).contains(&field.prime()).then(|| field.prime() as u32)?;
        let inverse =
            (0..4).fold(prime, |x, _| x.wrapping_mul(2u32.wrapping_sub(prime.wrapping_mul(x))));
        let restore = field.add(field.reduce(u64::MAX), 1);
        Some(Self {
            field,
            kernel,
            negated_inverse: inverse.wrapping_neg(),
            restore: restore as u32,
            restore_negated: field.neg(field.reduce(restore << 32)) as u32,
        })
    }

    /// `sum / 2^32` modulo `p`, by Montgomery's reduction.
    #[inline(always)]
    fn divide(&self, sum: u64) -> u64 {
        let multiple = (sum as u32).wrapping_mul(self.negated_inverse);
        (sum + widening(multiple, self.field.prime() as u32)) >> 32
    }

    /// `sum * factor / 2^64` modulo `p`, for a sum below 2^62.
    #[inline(always)]
    fn scaled(&self, sum: u64, factor: u32) -> u32 {
        self.lowered(self.divide(widening(self.divide(sum) as u32, factor)) as u32)
    }

    /// The residue of a number below `2p`.
    #[inline(always)]
    fn lowered(&self, near: u32) -> u32 {
        near.min(near.wrapping_sub(self.field.prime() as u32))
    }

    pub fn reduce(&self, sums: &Sums) -> Residues {
        self.kernel.vectorized(
            #[inline(always)]
            || {
                let mut residues = Residues::default();
                for (residue, &sum) in residues.0.iter_mut().zip(&sums.0) {
                    *residue = self.scaled(sum, self.restore);
                }
                residues
            },
        )
    }

    /// A word that depends on every entry of a row, and on their order.
    pub fn fingerprint(&self, columns: &[u32], values: &[u64]) -> u64 {
        self.kernel.vectorized(
            #[inline(always)]
            || {
                let (mut sum, mut key) = (0u64, 0u32);
                for (&column, &value) in columns.iter().zip(values) {
                    key = key.wrapping_add(0x9e37_79b9);
                    let factors = [column.wrapping_add(key), value as u32 ^ key.rotate_left(13)];
                    sum = sum.wrapping_add(widening(factors[0], factors[1]));
                }
                sum
            },
        )
    }

    /// `sums[columns[j]] -= values[j] * factors`, and marks those columns as touched.
    pub fn scatter(
        &self,
        sums: &mut [Sums],
        touched: &mut [bool],
        columns: &[u32],
        values: &[u64],
        factors: &Residues,
    ) {
        let square = self.field.prime().pow(2);
        match self.kernel.instructions() {
            // SAFETY: a `Kernel` is made only after its instructions are detected.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe {
                x86::avx512::scatter(sums, touched, columns, values, factors, square)
            },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe {
                x86::avx2::scatter(sums, touched, columns, values, factors, square)
            },
            Instructions::Portable => {
                for (&column, &value) in columns.iter().zip(values) {
                    for (sum, factor) in sums[column as usize].0.iter_mut().zip(factors.0) {
                        let difference = sum.wrapping_sub(widening(factor, value as u32));
                        *sum = difference.wrapping_add(square & (difference as i64 >> 63) as u64);
                    }
                    touched[column as usize] = true;
                }
            }
        }
    }

    /// `start - Σ values[j] * vectors[columns[j]]`.
    pub fn gather<V: Copy + Into<u64>>(
        &self,
        start: &Residues,
        vectors: &[Residues],
        columns: &[u32],
        values: &[V],
    ) -> Residues {
        let [whole, high] = match self.kernel.instructions() {
            // SAFETY: a `Kernel` is made only after its instructions are detected.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { x86::avx512::gather(vectors, columns, values) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { x86::avx2::gather(vectors, columns, values) },
            Instructions::Portable => {
                let [mut whole, mut high] = [Sums::default(); 2];
                for (&column, &value) in columns.iter().zip(values) {
                    for (lane, &factor) in vectors[column as usize].0.iter().enumerate() {
                        let product = widening(factor, value.into() as u32);
                        (whole.0[lane], high.0[lane]) =
                            (whole.0[lane].wrapping_add(product), high.0[lane] + (product >> 32));
                    }
                }
                [whole, high]
            }
        };
        self.kernel.vectorized(
            #[inline(always)]
            || {
                let mut residues = Residues::default();
                for (lane, residue) in residues.0.iter_mut().enumerate() {
                    let low = whole.0[lane].wrapping_sub(high.0[lane] << 32);
                    let negated =
                        self.scaled(high.0[lane] + self.divide(low), self.restore_negated);
                    *residue = self.lowered(start.0[lane] + negated);
                }
                residues
            },
        )
    }

    /// The residue of a sum, from that sum modulo 2^64 and the sum of its terms' high halves.
    #[inline]
    fn join(&self, whole: u64, high: u64) -> u64 {
        self.field.reduce((self.field.reduce(high) << 32) + whole.wrapping_sub(high << 32))
    }

    /// `Σ a[j] * b[j]`.
    pub fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        let (low, high) = self.kernel.vectorized(
            #[inline(always)]
            || {
                let products = a.iter().zip(b).map(|(&x, &y)| widening(x as u32, y as u32));
                products.fold((0u64, 0u64), |(low, high), product| {
                    (low.wrapping_add(product), high + (product >> 32))
                })
            },
        );
        self.join(low, high)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;

    #[test]
    fn every_kernel_agrees_with_scalar_arithmetic() {
        let mut random = Random::new(5);
        for (_, kernel) in Kernel::available() {
            for prime in [3, 251, 65521, 1_073_741_827, 2_147_483_647] {
                let field = PrimeField::new(prime);
                let vector = VectorField::new(field, kernel).unwrap();
                let mut draw =
                    || if random.below(4) == 0 { prime - 1 } else { random.below(prime) };
                let values: Vec<u64> = (0..101).map(|_| draw()).collect();
                let mut vectors: Vec<Residues> =
                    (0..101).map(|_| Residues([(); LANES].map(|()| draw() as u32))).collect();
                // Half-empty vectors take a shorter loop.
                vectors.iter_mut().step_by(3).for_each(|vector| vector.0[LANES / 2..].fill(0));
                let (mut sums, mut touched) = ([Sums::default()], [false]);
                for (value, factors) in values.iter().zip(&vectors) {
                    vector.scatter(&mut sums, &mut touched, &[0], &[*value], factors);
                }
                let gathered = vector.gather(
                    &Residues::default(),
                    &vectors,
                    &(0..101).collect::<Vec<u32>>(),
                    &values,
                );
                assert_eq!(vector.reduce(&sums[0]), gathered);
                for lane in 0..LANES {
                    let column: Vec<u64> = vectors.iter().map(|v| v.0[lane].into()).collect();
                    let plain = values
                        .iter()
                        .zip(&column)
                        .fold(0, |sum, (&a, &b)| field.add(sum, field.mul(a, b)));
                    assert_eq!(vector.dot(&values, &column), plain);
                    assert_eq!(u64::from(gathered.0[lane]), field.neg(plain));
                }
            }
        }
    }
}
