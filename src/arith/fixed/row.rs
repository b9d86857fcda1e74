//! Stored rows: fractions with one exponent, and their radii if errors are followed.

use std::borrow::Cow;

use rug::Integer;

use super::cell::power_of_two;
use super::fraction::{self, limbs_of, read_ball, read_short, write_fraction};
use super::radii::{Bound, LARGEST_RADIUS, UP, rescaled};
use super::{Format, LIMB_BITS, SPARE_BITS};
use crate::arith::{Ball, Bits, Magnitude, Random, Scalar, Short};

/// Real or complex numbers, each a fraction times `2^exponent`.
#[derive(Clone, Debug)]
pub(crate) struct FixedRow {
    pub format: Format,
    pub exponent: i64,
    /// By part, then entry, then limb.
    pub(super) limbs: Vec<f64>,
    /// By entry; empty if errors are not followed.
    pub(super) bounds: Vec<Bound<f64>>,
    length: usize,
}

impl FixedRow {
    pub(super) fn zeros(format: Format, length: usize, exponent: i64) -> Self {
        Self {
            format,
            exponent,
            limbs: vec![0.0; format.parts * length * format.limbs],
            bounds: vec![Bound::default(); if format.has_radii() { length } else { 0 }],
            length,
        }
    }

    /// An exponent at which numbers up to `largest` are fractions.
    pub fn exponent_for(largest: Magnitude) -> i64 {
        if largest.is_zero() { 0 } else { largest.exponent() + 1 + SPARE_BITS }
    }

    /// The row of `values`, which are fractions at this exponent, with noise in the last bits.
    pub fn dithered(format: Format, values: &[Scalar], exponent: i64, random: &mut Random) -> Self {
        let mut row = Self::zeros(format, values.len(), exponent);
        for (entry, value) in values.iter().enumerate() {
            row.write(entry, value);
            for part in 0..value.parts().count().min(format.parts) {
                row.fraction_mut(part, entry)[format.limbs - 1] += random.below(8) as f64 - 4.0;
            }
        }
        row
    }

    /// A row whose brackets contain `balls`; `None` if a radius is too large for the format.
    pub fn enclosing(format: Format, balls: &[Ball]) -> Option<Self> {
        let largest = balls.iter().map(Ball::above).max().unwrap_or_default();
        let exponent = largest.is_finite().then(|| Self::exponent_for(largest))?;
        let mut row = Self::zeros(format, balls.len(), exponent);
        balls.iter().enumerate().for_each(|(entry, ball)| row.enclose(entry, ball));
        row.has_finite_radii().then_some(row)
    }

    fn write(&mut self, entry: usize, value: &Scalar) {
        for (part, number) in value.parts().enumerate().take(self.format.parts) {
            write_fraction(number, self.exponent, self.fraction_mut(part, entry));
        }
    }

    /// Sets an entry to a ball that is a fraction at the row's exponent.
    pub(super) fn enclose(&mut self, entry: usize, ball: &Ball) {
        self.write(entry, &ball.mid);
        if self.format.has_radii() {
            let size = ball.mid.above().shifted(-self.exponent).to_f64();
            let radius = rescaled(ball.radius.shifted(-self.last_place()).to_f64(), 0);
            self.bounds[entry] = self.format.bound(size, radius);
        }
    }

    /// Sets the first entry to 1. Its radius is as small against it as that of any other entry, so
    /// that it asks for no more limbs than they do.
    pub(super) fn lead_with_one(&mut self) {
        let (limb, bit) = ((self.exponent - 1) / LIMB_BITS, (self.exponent - 1) % LIMB_BITS);
        // Half a limb's base is within the range of a limb.
        if let Some(limb) = self.fraction_mut(0, 0).get_mut(limb as usize) {
            *limb = power_of_two(LIMB_BITS - 1 - bit);
        }
        if let Some((lead, tail)) = self.bounds.split_first_mut() {
            let best = tail.iter().map(|bound| bound.radius / bound.size).reduce(f64::min);
            let size = power_of_two(-self.exponent);
            let radius = best.unwrap_or(0.0) * size / 4.0;
            *lead = self.format.bound(size, rescaled(radius, 0));
        }
    }

    pub fn has_finite_radii(&self) -> bool {
        self.bounds.iter().all(|bound| bound.radius < LARGEST_RADIUS)
    }

    /// The same brackets in a format with no fewer parts; `None` if a radius is too large for it.
    pub fn in_format(&self, format: Format) -> Option<Cow<'_, Self>> {
        if (format.limbs, format.parts) == (self.format.limbs, self.format.parts) {
            return Some(Cow::Borrowed(self));
        }
        let mut row = Self::zeros(format, self.length, self.exponent);
        let shared = format.limbs.min(self.format.limbs);
        let pairs = row
            .limbs
            .chunks_exact_mut(format.limbs)
            .zip(self.limbs.chunks_exact(self.format.limbs));
        pairs.for_each(|(new, old)| new[..shared].copy_from_slice(&old[..shared]));
        let shift = self.last_place() - row.last_place();
        // A midpoint that is cut off moves, and its ball grows: by three last places together.
        let growth = format.bound(0.0, 6.0).size;
        for (new, old) in row.bounds.iter_mut().zip(&self.bounds) {
            *new = Bound { size: old.size * UP + growth, radius: rescaled(old.radius, shift) };
        }
        row.has_finite_radii().then_some(Cow::Owned(row))
    }

    pub fn len(&self) -> usize {
        self.length
    }

    #[inline]
    pub(super) fn fraction(&self, part: usize, entry: usize) -> &[f64] {
        &self.limbs[(part * self.length + entry) * self.format.limbs..][..self.format.limbs]
    }

    #[inline]
    pub(super) fn fraction_mut(&mut self, part: usize, entry: usize) -> &mut [f64] {
        &mut self.limbs[(part * self.length + entry) * self.format.limbs..][..self.format.limbs]
    }

    /// The last `count` entries of one part.
    #[inline]
    pub(super) fn tail(&self, part: usize, count: usize) -> &[f64] {
        let end = (part + 1) * self.length * self.format.limbs;
        &self.limbs[end - count * self.format.limbs..end]
    }

    /// The bounds of the last `count` entries, if it has bounds.
    #[inline]
    pub(super) fn tail_bounds(&self, count: usize) -> &[Bound<f64>] {
        &self.bounds[self.bounds.len().saturating_sub(count)..]
    }

    /// An entry times `2^shift`, rounded to `bits`. Its radius includes that rounding.
    pub fn ball(&self, entry: usize, shift: i64, bits: Bits, scratch: &mut Integer) -> Ball {
        let limbs = |part| limbs_of(self.fraction(part, entry));
        let mut ball =
            read_ball(self.format.parts, limbs, self.last_place() + shift, bits, scratch);
        ball.radius += self.radius(entry).shifted(shift);
        ball
    }

    /// The midpoint of an entry times `2^shift`, right to 124 bits; `None` if that is no [`Short`].
    #[inline]
    pub fn short(&self, entry: usize, shift: i64) -> Option<Short> {
        let fraction = (self.format.parts == 1).then(|| self.fraction(0, entry))?;
        read_short(fraction, self.exponent + shift)
    }

    /// The absolute value of an entry's midpoint, right to 45 bits.
    pub fn size(&self, entry: usize) -> Magnitude {
        let size = |part| fraction::size(limbs_of(self.fraction(part, entry)));
        let size = (0..self.format.parts).map(size).reduce(Magnitude::hypot).unwrap_or_default();
        size.shifted(self.last_place())
    }

    /// Zero if errors are not followed.
    pub fn radius(&self, entry: usize) -> Magnitude {
        let radius = self.bounds.get(entry).map_or(0.0, |bound| bound.radius);
        Magnitude::from(radius).shifted(self.last_place())
    }

    /// Whether no bracket holds zero.
    pub fn excludes_zero(&self) -> bool {
        // Most are far from it, as their bounds show.
        let is_clear =
            |bound: &Bound<f64>| bound.size > 4.0 * self.format.bound(0.0, bound.radius).size;
        let mut bounds = self.bounds.iter().enumerate();
        bounds.all(|(entry, bound)| is_clear(bound) || self.size(entry) > self.radius(entry))
    }

    /// The largest ratio of a radius to the size of its bracket.
    pub fn largest_relative_radius(&self) -> Option<Magnitude> {
        let ratio = self.bounds.iter().map(|bound| bound.radius / bound.size).reduce(f64::max)?;
        Some(Magnitude::from(ratio).shifted(self.format.last_place(0)))
    }

    /// The sum of the sizes of the last `count` brackets.
    pub fn total_size(&self, count: usize) -> Magnitude {
        let total: f64 = self.tail_bounds(count).iter().map(|bound| bound.size).sum();
        Magnitude::from(total).shifted(self.exponent)
    }

    /// The bits that the best entry has right, and the bits from the row's scale down to its
    /// smallest radius. `None` for a row without radii.
    pub fn accuracy(&self) -> Option<(i64, i64)> {
        let bits = |ratio: f64| Magnitude::from(ratio).exponent();
        let best = self.bounds.iter().map(|bound| bound.radius / bound.size).reduce(f64::min)?;
        let least = self.bounds.iter().map(|bound| bound.radius).reduce(f64::min)?;
        let length = i64::from(self.format.bits().0);
        Some((length - bits(best.min(LARGEST_RADIUS)), length - bits(least)))
    }

    /// The power of two that a last place is worth.
    pub fn last_place(&self) -> i64 {
        self.format.last_place(self.exponent)
    }

    /// For each entry, an `n` such that it is about `2^n` from that of `coarse`, a row with the same
    /// exponent and no more limbs. That is at least a last place of `coarse`.
    pub fn distances<'a>(&'a self, coarse: &'a Self) -> impl Iterator<Item = i64> {
        let distance =
            move |part, entry| gap(self.fraction(part, entry), coarse.fraction(part, entry));
        (0..self.length).map(move |entry| {
            let parts = 1..self.format.parts;
            self.exponent
                + parts.map(|part| distance(part, entry)).fold(distance(0, entry), i64::max)
        })
    }
}

/// An `n` such that two fractions differ by about `2^n`.
#[inline]
fn gap(fine: &[f64], coarse: &[f64]) -> i64 {
    let (mut difference, mut place) = (0i64, 0);
    for (a, b) in fine.iter().zip(coarse) {
        if difference.abs() > 3 {
            break;
        }
        difference = (difference << LIMB_BITS) + (a - b) as i64;
        place -= LIMB_BITS;
    }
    place + i64::from(64 - (difference.abs() + 2).leading_zeros())
}
