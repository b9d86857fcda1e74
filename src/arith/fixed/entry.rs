//! One number of a row under reduction, as a zero test or the choice of a pivot sees it.

use rug::Integer;

use super::fraction::{self, Limbs};
use super::radii::{LARGEST_RADIUS, UP};
use super::{Format, Lanes};
use crate::arith::{Ball, Bits, Magnitude};

/// A radius of fewer bits than this, in last places, may owe more to the shared exponent than to
/// the errors of the operands.
pub(super) const LEAST_RADIUS_BITS: i64 = 14;

pub(crate) struct Entry<'a> {
    pub(super) format: Format,
    /// By part.
    pub(super) settled: &'a [Lanes<i64>],
    pub(super) lane: usize,
    pub(super) exponent: i64,
    pub(super) radius: f64,
    /// The power of two of the coarsest last place that the row has had.
    pub(super) resolution: i64,
}

impl Entry<'_> {
    fn limbs(&self, part: usize) -> impl Limbs {
        let length = self.format.cell_length();
        self.settled[part * length..][..length].iter().map(|limb| limb.0[self.lane])
    }

    /// The absolute value of the midpoint, right to 45 bits.
    pub fn size(&self) -> Magnitude {
        let parts = (0..self.format.parts).map(|part| fraction::size(self.limbs(part)));
        let size = parts.reduce(Magnitude::hypot).unwrap_or_default();
        size.shifted(self.format.last_place(self.exponent))
    }

    /// Infinite if it has outgrown doubles.
    pub fn radius(&self) -> Magnitude {
        let radius = if self.radius < LARGEST_RADIUS { self.radius * UP } else { f64::INFINITY };
        Magnitude::from(radius).shifted(self.format.last_place(self.exponent))
    }

    /// How good a pivot it is: its size against its radius, or else against the scale of its row.
    pub fn strength(&self) -> Magnitude {
        if self.format.has_radii() {
            self.size() / self.radius()
        } else {
            self.size().shifted(-self.exponent)
        }
    }

    /// Whether more limbs might give it a smaller radius.
    pub fn is_starved(&self) -> bool {
        self.radius() < Magnitude::power_of_two(self.resolution + LEAST_RADIUS_BITS)
    }

    pub fn ball(&self, bits: Bits, scratch: &mut Integer) -> Ball {
        let last_place = self.format.last_place(self.exponent);
        let limbs = |part| self.limbs(part);
        let mut ball = fraction::read_ball(self.format.parts, limbs, last_place, bits, scratch);
        ball.radius += self.radius();
        ball
    }
}
