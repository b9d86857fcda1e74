//! Errors beside the midpoints: the same sparse products, on absolute values in doubles.
//!
//! Radii count last places, and are at least 1 in every lane that is in use. They are summed with
//! rounding to nearest, and scaled up once when they are read. A radius that outgrows doubles
//! becomes infinite, and spoils all that depends on it.

use super::cell::power_of_two;
use super::{BASE, Format, LIMB_BITS, Lanes};

/// How errors are followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Errors {
    /// Not at all. The last bits get noise instead, so that two precisions can measure them.
    Untracked,
    /// As brackets do: a sum of bounds.
    Bounded,
    /// As efloats do: the largest contribution.
    Estimated,
}

/// The bits between the largest and the smallest entry of a row that radii can follow.
pub(crate) const WIDEST_SPAN: i64 = 480;
/// Sizes count as at least this, so that no product of bounds underflows.
const LEAST_SIZE: f64 = f64::from_bits((1023 - 500) << 52);
/// The limbs that can hold more than [`LEAST_SIZE`].
const SIZED_LIMBS: usize = 11;
/// A radius beyond this counts as infinite.
pub(super) const LARGEST_RADIUS: f64 = f64::from_bits((1023 + 900) << 52);
/// Covers the rounding of a sum of 2^32 terms.
pub(super) const UP: f64 = 1.0 + 1.0 / (1 << 20) as f64;
/// Covers the error of packing or shifting a complex number.
const CUT: f64 = 3.0;

/// What a product needs to know of a factor.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bound<T> {
    /// Above the absolute value of every point of the fraction's ball.
    pub size: T,
    pub radius: T,
}

impl Bound<Lanes<f64>> {
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Bound<f64> {
        Bound { size: self.size.0[lane], radius: self.radius.0[lane] }
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, bound: Bound<f64>) {
        (self.size.0[lane], self.radius.0[lane]) = (bound.size, bound.radius);
    }
}

/// The radius of a number that is multiplied by `2^shift`, and cut off at the last place.
#[inline(always)]
pub(super) fn rescaled(radius: f64, shift: i64) -> f64 {
    let scaled = radius * power_of_two(shift) * UP + CUT;
    if scaled < LARGEST_RADIUS { scaled } else { f64::INFINITY }
}

/// `value` in the given lanes, and zero in the others.
#[inline(always)]
pub(super) fn only(lanes: u8, value: impl Fn(usize) -> f64) -> Lanes<f64> {
    Lanes::from_fn(|lane| {
        f64::from_bits(value(lane).to_bits() & (u64::from(lanes) >> lane & 1).wrapping_neg())
    })
}

impl Format {
    /// The last places that one product can be off by. An estimate takes the largest of many such
    /// errors and not their sum, so there it is taken larger.
    #[inline(always)]
    fn product_error(self) -> f64 {
        let bound = ((2 * self.limbs + 1) * (2 * self.parts - 1)) as f64;
        if self.errors == Errors::Estimated { 64.0 * bound } else { bound }
    }

    /// The bound of a number whose midpoint has about this `size` as a fraction.
    #[inline(always)]
    pub(super) fn bound(self, size: f64, radius: f64) -> Bound<f64> {
        let half_way = power_of_two(-(self.limbs as i64) * LIMB_BITS / 2);
        Bound { size: (size + radius * half_way * half_way) * UP + LEAST_SIZE, radius }
    }

    /// The absolute values of packs, one for each part, but for what is below [`LEAST_SIZE`].
    #[inline(always)]
    pub(super) fn sizes(self, packs: &[Lanes<f64>]) -> Lanes<f64> {
        let mut values = [Lanes::<f64>::default(); 2];
        for (value, pack) in values.iter_mut().zip(packs.chunks_exact(self.limbs)) {
            for limb in pack.iter().take(SIZED_LIMBS).rev() {
                *value = Lanes::from_fn(|lane| (value.0[lane] + limb.0[lane]) * (1.0 / BASE));
            }
        }
        let [re, im] = values;
        if self.parts == 1 {
            return Lanes::from_fn(|lane| re.0[lane].abs());
        }
        Lanes::from_fn(|lane| (re.0[lane] * re.0[lane] + im.0[lane] * im.0[lane]).sqrt())
    }

    /// The bounds of packs with these radii, in the given lanes.
    #[inline(always)]
    pub(super) fn bounds(
        self,
        packs: &[Lanes<f64>],
        radii: Lanes<f64>,
        lanes: u8,
    ) -> Bound<Lanes<f64>> {
        let sizes = self.sizes(packs);
        Bound {
            size: only(lanes, |lane| self.bound(sizes.0[lane], radii.0[lane]).size),
            radius: only(lanes, |lane| radii.0[lane]),
        }
    }

    /// What products with packs that have these `lanes` in use lose at the last place.
    #[inline(always)]
    pub(super) fn product_errors(self, lanes: u8) -> Lanes<f64> {
        only(lanes, |_| self.product_error())
    }

    /// Widens `radii` by the errors of the product of a pack and a fraction.
    #[inline(always)]
    pub(super) fn widen(
        self,
        radii: &mut Lanes<f64>,
        pack: &Bound<Lanes<f64>>,
        fraction: Bound<f64>,
        cut: &Lanes<f64>,
    ) {
        let first = |lane: usize| pack.size.0[lane] * fraction.radius;
        let second = |lane: usize| pack.radius.0[lane] * fraction.size;
        let larger = |a: f64, b: f64| if b > a { b } else { a };
        *radii = if self.errors == Errors::Bounded {
            Lanes::from_fn(|lane| radii.0[lane] + cut.0[lane] + (first(lane) + second(lane)))
        } else {
            Lanes::from_fn(|lane| {
                larger(larger(larger(radii.0[lane], cut.0[lane]), first(lane)), second(lane))
            })
        };
    }
}
