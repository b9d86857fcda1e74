//! Single fractions to and from MPFR's numbers.

use rug::integer::Order::Lsf;
use rug::{Float, Integer};
use smallvec::SmallVec;

use super::{BASE, LIMB_BITS, LIMB_MASK};
use crate::arith::{Ball, Bits, Magnitude, Scalar, Short};

/// Signed limbs, most significant first, none of them beyond `1.5 * 2^47`.
pub(super) trait Limbs: DoubleEndedIterator<Item = i64> + ExactSizeIterator + Clone {}

impl<I: DoubleEndedIterator<Item = i64> + ExactSizeIterator + Clone> Limbs for I {}

pub(super) fn limbs_of(fraction: &[f64]) -> impl Limbs {
    fraction.iter().map(|&limb| limb as i64)
}

/// Writes `value * 2^-exponent`, which is below 1/4, to within a last place.
pub(super) fn write_fraction(value: &Float, exponent: i64, fraction: &mut [f64]) {
    let Some((significand, scale)) = value.get_significand().zip(value.get_exp()) else {
        return fraction.fill(0.0);
    };
    let digits = significand.as_limbs();
    let width = 8 * size_of_val(&digits[0]) as i64;
    let digit = |k: i64| digits.get(k as usize).map_or(0, |&digit| u128::from(digit));
    let sign = if value.is_sign_negative() { -1 } else { 1 };
    // The place in the significand of the lowest bit of each limb in turn.
    let mut bit = i64::from(significand.significant_bits()) - i64::from(scale) + exponent
        - fraction.len() as i64 * LIMB_BITS;
    let mut carried = 0;
    for limb in fraction.iter_mut().rev() {
        let first = bit.div_euclid(width);
        let window = (0..128 / width).fold(0, |window, k| window | digit(first + k) << (k * width));
        let unsigned = ((window >> bit.rem_euclid(width)) as i64 & LIMB_MASK) + carried;
        carried = i64::from(unsigned > LIMB_MASK / 2);
        *limb = (sign * (unsigned - (carried << LIMB_BITS))) as f64;
        bit += LIMB_BITS;
    }
}

/// The number whose last limb is worth `2^last_place`, rounded to `bits`.
fn read_part(limbs: impl Limbs, last_place: i64, bits: Bits, scratch: &mut Integer) -> Ball {
    let sign = limbs.clone().find(|&limb| limb != 0).map_or(1, i64::signum);
    let mut words = SmallVec::<[u64; 16]>::new();
    let (mut pending, mut count, mut carried) = (0u128, 0, 0);
    for limb in limbs.rev() {
        let sum = sign * limb + carried;
        carried = sum >> LIMB_BITS;
        pending |= ((sum & LIMB_MASK) as u128) << count;
        count += LIMB_BITS;
        if count >= 64 {
            words.push(pending as u64);
            (pending, count) = (pending >> 64, count - 64);
        }
    }
    words.push(pending as u64);
    scratch.assign_digits(&words, Lsf);
    let mut ball = Ball::rounded(&*scratch, bits);
    if sign < 0 {
        ball.mid.negate();
    }
    ball.shifted(last_place)
}

/// A real or complex number from the limbs of each part, with the error of its rounding.
pub(super) fn read_ball<L: Limbs>(
    parts: usize,
    limbs: impl Fn(usize) -> L,
    last_place: i64,
    bits: Bits,
    scratch: &mut Integer,
) -> Ball {
    let re = read_part(limbs(0), last_place, bits, scratch);
    if parts == 1 {
        return re;
    }
    let im = read_part(limbs(1), last_place, bits, scratch);
    Ball { mid: Scalar { re: re.mid.re, im: Some(im.mid.re) }, radius: re.radius + im.radius }
}

/// Like [`read_ball`] for a real number, right to 124 bits; `None` if that is no [`Short`].
#[inline]
pub(super) fn read_short(fraction: &[f64], exponent: i64) -> Option<Short> {
    let first = fraction.iter().position(|&limb| limb != 0.0)?;
    let limb = |k: usize| fraction.get(first + k).map_or(0, |&limb| i128::from(limb as i64));
    let upper = (limb(0) << LIMB_BITS) + limb(1);
    let lower = (limb(2) << LIMB_BITS) + limb(3);
    let room = i64::from(upper.abs().leading_zeros()) - 2;
    let leading = (upper << room) + (lower >> (2 * LIMB_BITS - room));
    let place = exponent - (first as i64 + 2) * LIMB_BITS - room;
    Short::new(leading < 0, leading.unsigned_abs(), place)
}

/// The absolute value in last places, right to 45 bits.
#[inline]
pub(super) fn size(limbs: impl Limbs) -> Magnitude {
    let length = limbs.len();
    let mut rest = limbs.enumerate().skip_while(|limb| limb.1 == 0);
    let Some((first, leading)) = rest.next() else { return Magnitude::ZERO };
    let next = rest.next().map_or(0, |limb| limb.1);
    Magnitude::from(leading as f64 + next as f64 / BASE)
        .shifted((length - 1 - first) as i64 * LIMB_BITS)
}
