//! Stored rows: fractions with one exponent.

use rug::integer::Order::Lsf;
use rug::{Float, Integer};

use super::multiply::Fractions;
use super::{Format, LIMB_BITS, LIMB_MASK, SIGN};
use crate::arith::{Bits, Random, Scalar, Short};

/// Real or complex numbers, each a fraction times `2^exponent`.
#[derive(Clone, Debug)]
pub(crate) struct FixedRow {
    /// By part, then entry, then limb.
    pub(super) words: Vec<i64>,
    pub(super) length: usize,
    pub(super) parts: usize,
    pub limbs: usize,
    pub exponent: i64,
}

/// Writes `value * 2^-exponent`, which is below 1, as a fraction.
pub(super) fn write_fraction(value: &Float, exponent: i64, fraction: &mut [i64]) {
    let Some((significand, scale)) = value.get_significand().zip(value.get_exp()) else {
        return fraction.fill(0);
    };
    let digits = significand.as_limbs();
    let width = 8 * size_of_val(&digits[0]) as i64;
    let digit = |k: i64| digits.get(k as usize).map_or(0, |&digit| u128::from(digit));
    // The place in the significand of the lowest bit of each limb in turn.
    let mut bit = i64::from(significand.significant_bits()) - i64::from(scale) + exponent;
    for limb in &mut *fraction {
        bit -= LIMB_BITS;
        let first = bit.div_euclid(width);
        let window = (0..128 / width).fold(0, |window, k| window | digit(first + k) << (k * width));
        *limb = (window >> bit.rem_euclid(width)) as i64 & LIMB_MASK;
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
            parts: format.parts,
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

    #[inline]
    pub(super) fn fraction(&self, part: usize, entry: usize) -> &[i64] {
        &self.words[(part * self.length + entry) * self.limbs..][..self.limbs]
    }

    #[inline]
    pub(super) fn fraction_mut(&mut self, part: usize, entry: usize) -> &mut [i64] {
        &mut self.words[(part * self.length + entry) * self.limbs..][..self.limbs]
    }

    /// The last `count` entries of one part.
    #[inline]
    pub(super) fn tail(&self, part: usize, count: usize, flip: i64) -> Fractions<'_> {
        let end = (part + 1) * self.length * self.limbs;
        Fractions { limbs: &self.words[end - count * self.limbs..end], flip }
    }

    /// An entry times `2^shift`.
    pub fn scalar(&self, entry: usize, shift: i64, bits: Bits, scratch: &mut Integer) -> Scalar {
        let mut read = |part: usize| {
            read_fraction(self.fraction(part, entry), self.exponent + shift, bits, scratch)
        };
        Scalar { re: read(0), im: (self.parts == 2).then(|| read(1)) }
    }

    /// Like [`scalar`](Self::scalar), cut off after 128 bits; `None` if that is no [`Short`].
    #[inline]
    pub fn short(&self, entry: usize, shift: i64) -> Option<Short> {
        let fraction = (self.parts == 1).then(|| self.fraction(0, entry))?;
        let (mut leading, mut place) = (0u128, self.exponent + shift);
        for &limb in fraction {
            let taken = i64::from(leading.leading_zeros()).min(LIMB_BITS);
            leading = leading << taken | ((limb & LIMB_MASK) >> (LIMB_BITS - taken)) as u128;
            place -= taken;
        }
        Short::new(fraction[0] < 0, leading, place)
    }

    /// The power of two that a last place is worth.
    pub fn last_place(&self) -> i64 {
        self.exponent - self.limbs as i64 * LIMB_BITS
    }

    /// For each entry, an `n` such that it is about `2^n` from that of `coarse`, a row with the same
    /// exponent and no more limbs. That is at least a last place of `coarse`.
    pub fn distances(&self, coarse: &Self) -> Vec<i64> {
        let pairs =
            self.words.chunks_exact(self.limbs).zip(coarse.words.chunks_exact(coarse.limbs));
        let mut gaps: Vec<i64> = pairs.map(|(a, b)| self.exponent + gap(a, b)).collect();
        let (real, imaginary) = gaps.split_at_mut(self.length);
        real.iter_mut()
            .zip(imaginary)
            .for_each(|(real, imaginary)| *real = (*real).max(*imaginary));
        gaps.truncate(self.length);
        gaps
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
