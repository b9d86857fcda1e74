//! Carries and shifts of cells. These are plain loops over lanes, which compilers vectorise.

use super::{BASE, Format, HIGH_ANCHOR, LANES, LIMB_BITS, LIMB_MASK, LOW_ANCHOR, Lanes};

/// Stands for the bit length of zero.
pub(super) const NO_BITS: i64 = i64::MIN / 4;

/// `2^exponent`, or the nearest power of two that leaves room for a few more operations.
#[inline(always)]
pub(super) fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-1000, 1000) + 1023) as u64) << 52)
}

/// Moves the carries up, which *settles* the cell: no limb is then beyond `±2^47`.
#[inline(always)]
pub(super) fn carry(cell: &mut [Lanes<i64>]) {
    const HALF: i64 = 1 << (LIMB_BITS - 1);
    let mut carried = Lanes::<i64>::default();
    for limb in cell[1..].iter_mut().rev() {
        let sum = Lanes::from_fn(|lane| limb.0[lane] + carried.0[lane] + HALF);
        carried = Lanes::from_fn(|lane| sum.0[lane] >> LIMB_BITS);
        *limb = Lanes::from_fn(|lane| (sum.0[lane] & LIMB_MASK) - HALF);
    }
    cell[0] = Lanes::from_fn(|lane| cell[0].0[lane] + carried.0[lane]);
}

/// An `n` such that a lane of a settled cell is below `2^n`, and above `2^(n - 3)`.
#[inline(always)]
pub(super) fn bit_length(settled: &[Lanes<i64>], lane: usize) -> i64 {
    let leading = settled.iter().map(|limb| limb.0[lane]).zip(0..).find(|(limb, _)| *limb != 0);
    leading.map_or(NO_BITS, |(limb, k)| i64::from(64 - limb.abs().leading_zeros()) - k * LIMB_BITS)
}

/// A limb of a settled cell times `scale`, as a multiple of [`BASE`] and the rest.
#[inline(always)]
fn split(limb: Option<&Lanes<i64>>, scale: f64) -> [Lanes<f64>; 2] {
    let Some(limb) = limb else { return Default::default() };
    let anchored = |lane: usize| (LOW_ANCHOR.to_bits() as i64 + limb.0[lane]) as u64;
    let scaled = Lanes::from_fn(|lane| (f64::from_bits(anchored(lane)) - LOW_ANCHOR) * scale);
    let high = Lanes::from_fn(|lane| scaled.0[lane] + HIGH_ANCHOR - HIGH_ANCHOR);
    [high, Lanes::from_fn(|lane| scaled.0[lane] - high.0[lane])]
}

/// Writes `settled * 2^shift` as a pack, to within a last place, and tells if it was too large.
#[inline(always)]
pub(super) fn to_pack(settled: &[Lanes<i64>], shift: i64, pack: &mut [Lanes<f64>]) -> bool {
    let whole = shift.div_euclid(LIMB_BITS);
    let scale = power_of_two(shift.rem_euclid(LIMB_BITS));
    let [excess, mut rest] = split(settled.get((whole + 1) as usize), scale);
    for (out, k) in pack.iter_mut().zip(whole + 2..) {
        let [high, low] = split(settled.get(k as usize), scale);
        *out = Lanes::from_fn(|lane| rest.0[lane] + high.0[lane] * (1.0 / BASE));
        rest = low;
    }
    let mut lost = Lanes::from_fn(|lane| (excess.0[lane].to_bits() << 1) as i64);
    for above in settled.iter().take((whole + 1).max(0) as usize) {
        lost = Lanes::from_fn(|lane| lost.0[lane] | above.0[lane]);
    }
    lost.0.iter().fold(0, |any, lane| any | lane) != 0
}

/// Divides each lane of a cell by two to the power of its entry in `shifts`, to within two last
/// places.
#[inline(always)]
pub(super) fn shift_down(cell: &mut [Lanes<i64>], shifts: Lanes<i64>) {
    let mut left = Lanes::from_fn(|lane| shifts.0[lane].min(cell.len() as i64 * LIMB_BITS));
    while left.0.iter().fold(0, |any, lane| any | lane) != 0 {
        let step = Lanes::from_fn(|lane| left.0[lane].min(LIMB_BITS));
        left = Lanes::from_fn(|lane| left.0[lane] - step.0[lane]);
        let mut from_above = Lanes::<i64>::default();
        for limb in &mut *cell {
            let old = *limb;
            *limb = Lanes::from_fn(|lane| (old.0[lane] >> step.0[lane]) + from_above.0[lane]);
            from_above =
                Lanes::from_fn(|lane| old.0[lane] << (LIMB_BITS - step.0[lane]) & LIMB_MASK);
        }
    }
}

/// Randomises the last two bits of the given lanes of a settled cell, leaving them not zero.
///
/// Without it, two precisions can lose the same small term, agree, and both be wrong.
#[inline(always)]
fn dither(settled: &mut [Lanes<i64>], lanes: u8, noise: u64) {
    if let Some(last) = settled.last_mut() {
        *last = Lanes::from_fn(|lane| {
            let noisy = (last.0[lane] & !3) + 1 + (((noise >> (8 * lane) & 0xff) * 3) >> 8) as i64;
            if lanes >> lane & 1 == 1 { noisy } else { last.0[lane] }
        });
    }
}

/// Turns the settled cells of each part into packs, with noise in `lanes` unless there are radii.
#[inline(always)]
pub(super) fn pack_parts(
    format: Format,
    settled: &mut [Lanes<i64>],
    lanes: u8,
    noise: u64,
    shift: i64,
    packs: &mut [Lanes<f64>],
) -> bool {
    let mut overflows = false;
    let parts = settled.chunks_exact_mut(format.cell_length());
    for (settled, pack) in parts.zip(packs.chunks_exact_mut(format.limbs)) {
        if !format.has_radii() {
            dither(settled, lanes, noise);
        }
        overflows |= to_pack(settled, shift, pack);
    }
    overflows
}

/// The greatest bit length in a settled cell.
#[inline(always)]
pub(super) fn longest(settled: &[Lanes<i64>]) -> i64 {
    (0..LANES).map(|lane| bit_length(settled, lane)).fold(NO_BITS, i64::max)
}
