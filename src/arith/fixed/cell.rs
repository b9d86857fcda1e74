//! Carries, signs and shifts of cells. These are plain loops over lanes, which compilers vectorise.

use super::{LANES, LIMB_BITS, LIMB_MASK, Lanes, SIGN};
use crate::arith::kernel::keep_lanes_together;

/// Stands for the bit length of zero.
pub(super) const NO_BITS: i64 = i64::MIN / 4;

impl Lanes {
    #[inline(always)]
    pub fn from_fn(value: impl Fn(usize) -> i64) -> Self {
        let mut lanes = Self::default();
        for lane in 0..LANES {
            lanes.0[lane] = value(lane);
        }
        keep_lanes_together();
        lanes
    }
}

/// Moves the carries up, leaving two's complement with the sign in the whole part.
#[inline(always)]
pub(super) fn carry(cell: &mut [Lanes]) {
    let mut carried = Lanes::default();
    for limb in cell[1..].iter_mut().rev() {
        let sum = Lanes::from_fn(|lane| limb.0[lane] + carried.0[lane]);
        carried = Lanes::from_fn(|lane| sum.0[lane] >> LIMB_BITS);
        *limb = Lanes::from_fn(|lane| sum.0[lane] & LIMB_MASK);
    }
    cell[0] = Lanes::from_fn(|lane| cell[0].0[lane] + carried.0[lane]);
}

/// Turns a cell into its absolute value, to within a last place, and returns its sign bits.
#[inline(always)]
pub(super) fn settle(cell: &mut [Lanes]) -> Lanes {
    carry(cell);
    let whole = cell[0];
    for limb in cell {
        *limb = absolute(*limb, whole);
    }
    Lanes::from_fn(|lane| whole.0[lane] & SIGN)
}

/// A limb of the absolute value of a cell whose carries have moved, and whose whole part is `whole`.
#[inline(always)]
pub(super) fn absolute(limb: Lanes, whole: Lanes) -> Lanes {
    Lanes::from_fn(|lane| (limb.0[lane] ^ whole.0[lane] >> 63) & LIMB_MASK)
}

/// The least `n` such that a lane of a settled cell is below `2^n`.
#[inline(always)]
pub(super) fn bit_length(settled: &[Lanes], lane: usize) -> i64 {
    let leading = settled.iter().map(|limb| limb.0[lane]).zip(0..).find(|(limb, _)| *limb != 0);
    leading.map_or(NO_BITS, |(limb, k)| i64::from(64 - limb.leading_zeros()) - k * LIMB_BITS)
}

/// Writes the fractional part of `settled * 2^shift` as a pack, and tells if a whole part was lost.
#[inline(always)]
pub(super) fn to_pack(settled: &[Lanes], signs: Lanes, shift: i64, pack: &mut [Lanes]) -> bool {
    let (whole, bits) = (shift.div_euclid(LIMB_BITS), shift.rem_euclid(LIMB_BITS));
    let limb = |k: i64| settled.get((k + whole) as usize).copied().unwrap_or_default();
    for (out, k) in pack.iter_mut().zip(1..) {
        let (upper, lower) = (limb(k), limb(k + 1));
        *out = Lanes::from_fn(|lane| {
            (upper.0[lane] << bits | lower.0[lane] >> (LIMB_BITS - bits)) & LIMB_MASK
        });
    }
    pack[0] = Lanes::from_fn(|lane| pack[0].0[lane] | signs.0[lane]);
    let first = limb(1);
    let mut lost = Lanes::from_fn(|lane| first.0[lane] >> (LIMB_BITS - bits));
    for above in settled.iter().take((whole + 1).max(0) as usize) {
        lost = Lanes::from_fn(|lane| lost.0[lane] | above.0[lane]);
    }
    lost != Lanes::default()
}

/// Divides each lane of a cell by two to the power of its entry in `shifts`.
#[inline(always)]
pub(super) fn shift_down(cell: &mut [Lanes], shifts: Lanes) {
    carry(cell);
    let mut left = Lanes::from_fn(|lane| shifts.0[lane].min(cell.len() as i64 * LIMB_BITS));
    while left != Lanes::default() {
        let step = Lanes::from_fn(|lane| left.0[lane].min(LIMB_BITS));
        left = Lanes::from_fn(|lane| left.0[lane] - step.0[lane]);
        for k in (1..cell.len()).rev() {
            let (upper, lower) = (cell[k - 1], cell[k]);
            cell[k] = Lanes::from_fn(|lane| {
                (upper.0[lane] << (LIMB_BITS - step.0[lane]) | lower.0[lane] >> step.0[lane])
                    & LIMB_MASK
            });
        }
        cell[0] = Lanes::from_fn(|lane| cell[0].0[lane] >> step.0[lane]);
    }
}

/// Randomises the last two bits of the given lanes of a settled cell, leaving them not zero.
///
/// Without it, two precisions can lose the same small term, agree, and both be wrong.
#[inline(always)]
pub(super) fn dither(settled: &mut [Lanes], lanes: u8, noise: u64) {
    if let Some(last) = settled.last_mut() {
        *last = Lanes::from_fn(|lane| {
            let noisy = (last.0[lane] & !3) + 1 + (((noise >> (8 * lane) & 0xff) * 3) >> 8) as i64;
            if lanes >> lane & 1 == 1 { noisy } else { last.0[lane] }
        });
    }
}
