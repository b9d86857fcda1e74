//! Stored rows: fractions with one exponent.

use rug::integer::Order::Lsf;
use rug::{Float, Integer};

use super::multiply::Fractions;
use super::{Format, LIMB_BITS, LIMB_MASK, SIGN};
use crate::arith::{Bits, Magnitude, Random, Scalar};

/// Real or complex numbers, each a fraction times `2^exponent`.
#[derive(Clone, Debug)]
pub(crate) struct FixedRow {
    /// By part, then entry, then limb.
    pub(super) words: Vec<i64>,
    pub(super) length: usize,
    pub limbs: usize,
    pub exponent: i64,
}

/// Writes `value * 2^-exponent`, which is below 1, as a fraction.
pub(super) fn write_fraction(value: &Float, exponent: i64, fraction: &mut [i64]) {
    let Some((significand, scale)) = value.get_significand().zip(value.get_exp()) else {
        return fraction.fill(0);
    };
    let shift = i64::from(scale) - i64::from(significand.significant_bits()) - exponent
        + fraction.len() as i64 * LIMB_BITS;
    let digits = Integer::from(&*significand << shift as isize).to_digits::<u64>(Lsf);
    let digit = |k: usize| u128::from(digits.get(k).copied().unwrap_or(0));
    for (k, limb) in fraction.iter_mut().rev().enumerate() {
        let bit = k * LIMB_BITS as usize;
        *limb = ((digit(bit / 64 + 1) << 64 | digit(bit / 64)) >> (bit % 64)) as i64 & LIMB_MASK;
    }
    fraction[0] |= if value.is_sign_negative() { SIGN } else { 0 };
}

/// `fraction * 2^exponent`, rounded to `bits`.
pub(super) fn read_fraction(
    fraction: &[i64],
    exponent: i64,
    bits: Bits,
    scratch: &mut Integer,
) -> Float {
    let negated = |size: Float| if fraction[0] < 0 { -size } else { size };
    if bits.0 <= u128::BITS {
        let (mut leading, mut place) = (0u128, exponent);
        for &limb in fraction {
            let taken = i64::from(leading.leading_zeros()).min(LIMB_BITS);
            (leading, place) = (
                leading << taken | ((limb & LIMB_MASK) >> (LIMB_BITS - taken)) as u128,
                place - taken,
            );
        }
        return negated(Float::with_val(bits.0, leading) << place as isize);
    }
    let mut digits = smallvec::SmallVec::<[u64; 16]>::new();
    let (mut pending, mut count) = (0u128, 0);
    for &limb in fraction.iter().rev() {
        pending |= ((limb & LIMB_MASK) as u128) << count;
        count += LIMB_BITS;
        if count >= 64 {
            digits.push(pending as u64);
            (pending, count) = (pending >> 64, count - 64);
        }
    }
    digits.push(pending as u64);
    scratch.assign_digits(&digits, Lsf);
    negated(
        Float::with_val(bits.0, &*scratch)
            << (exponent - fraction.len() as i64 * LIMB_BITS) as isize,
    )
}

impl FixedRow {
    pub(super) fn zeros(format: Format, length: usize, exponent: i64) -> Self {
        Self {
            words: vec![0; format.parts * length * format.limbs],
            length,
            limbs: format.limbs,
            exponent,
        }
    }

    /// The row nearest to `values`, but for noise in the last bits.
    pub fn new(format: Format, values: &[Scalar], exponent: i64, random: &mut Random) -> Self {
        let mut row = Self::zeros(format, values.len(), exponent);
        for (entry, value) in values.iter().enumerate() {
            for (part, number) in value.parts().enumerate().take(format.parts) {
                let fraction = row.fraction_mut(part, entry);
                write_fraction(number, exponent, fraction);
                fraction[format.limbs - 1] ^= random.below(8) as i64;
            }
        }
        row
    }

    pub fn len(&self) -> usize {
        self.length
    }

    fn parts(&self) -> usize {
        self.words.len() / (self.length * self.limbs).max(1)
    }

    pub(super) fn fraction(&self, part: usize, entry: usize) -> &[i64] {
        &self.words[(part * self.length + entry) * self.limbs..][..self.limbs]
    }

    pub(super) fn fraction_mut(&mut self, part: usize, entry: usize) -> &mut [i64] {
        &mut self.words[(part * self.length + entry) * self.limbs..][..self.limbs]
    }

    /// The last `count` entries of one part.
    pub(super) fn tail(&self, part: usize, count: usize, flip: i64) -> Fractions<'_> {
        let end = (part + 1) * self.length * self.limbs;
        Fractions { limbs: &self.words[end - count * self.limbs..end], stride: self.limbs, flip }
    }

    /// An entry times `2^shift`.
    pub fn scalar(&self, entry: usize, shift: i64, bits: Bits, scratch: &mut Integer) -> Scalar {
        let mut read = |part: usize| {
            read_fraction(self.fraction(part, entry), self.exponent + shift, bits, scratch)
        };
        Scalar { re: read(0), im: (self.parts() == 2).then(|| read(1)) }
    }

    /// The value of a last place.
    pub fn resolution(&self) -> Magnitude {
        Magnitude::power_of_two(self.exponent - self.limbs as i64 * LIMB_BITS)
    }

    /// A power of two near the distance of each entry from that of `coarse`, a row with the same
    /// exponent and no more limbs. It is at least a last place of `coarse`.
    pub fn distances<'a>(&'a self, coarse: &'a Self) -> impl Iterator<Item = Magnitude> + 'a {
        let parts = self.parts();
        (0..self.length).map(move |entry| {
            let gaps = (0..parts)
                .map(|part| gap(self.fraction(part, entry), coarse.fraction(part, entry)));
            Magnitude::power_of_two(self.exponent + gaps.max().unwrap_or(0))
        })
    }
}

/// An `n` such that two fractions differ by about `2^n`.
#[inline]
fn gap(fine: &[i64], coarse: &[i64]) -> i64 {
    let opposite = (fine[0] ^ coarse[0]) < 0;
    let (mut difference, mut place) = (0i64, 0);
    for (a, b) in fine.iter().zip(coarse) {
        if difference.abs() > 2 {
            break;
        }
        let (a, b) = (a & LIMB_MASK, b & LIMB_MASK);
        difference = (difference << LIMB_BITS) + if opposite { a + b } else { a - b };
        place -= LIMB_BITS;
    }
    place + i64::from(64 - (difference.abs() + 1).leading_zeros())
}
