//! Multi-limb fixed-point arithmetic on eight numbers at once: the kernel of all floating domains.
//!
//! A *fraction* is `L` signed limbs, most significant first, each worth 2^-48 of the one before.
//! They are integers of at most `1.5 * 2^47`, held in doubles. A *pack* is eight fractions, one to a
//! lane. A *cell* is eight running sums: a whole part and `L` limbs in 64-bit integers, whose
//! carries wait until the cell is read or nearly full. Products drop their lower half. A row of
//! fractions shares one binary exponent, and its errors are counted in *last places*.

mod block;
mod cell;
mod entry;
mod fraction;
mod multiplier;
mod multiply;
mod packed;
mod radii;
mod row;
mod sums;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use block::Block;
pub(crate) use entry::Entry;
pub(crate) use packed::PackedRow;
pub(crate) use radii::{Errors, WIDEST_SPAN};
pub(crate) use row::FixedRow;
pub(crate) use sums::{Places, SumRow};

use super::kernel::keep_lanes_together;
use super::{Bits, Kernel};

pub(crate) const LANES: usize = 8;
pub(crate) const LIMB_BITS: i64 = 48;
/// At this length GMP's multiplication overtakes the kernel's.
pub(crate) const MOST_LIMBS: usize = 500;

const LIMB_MASK: i64 = (1 << LIMB_BITS) - 1;
/// What a limb is worth in units of the next.
const BASE: f64 = (1u64 << LIMB_BITS) as f64;
/// Adding this to an integer below 2^51 puts it in the low bits of the double.
const LOW_ANCHOR: f64 = (3u64 << 51) as f64;
/// Adding this rounds to a multiple of [`BASE`], and puts that in the low bits.
const HIGH_ANCHOR: f64 = LOW_ANCHOR * BASE;
/// A number below `2^n` is a fraction at the exponent `n` plus this.
const SPARE_BITS: i64 = 2;
/// Spare bits taken when sums outgrow their scale: more means fewer rescalings and less precision.
const HEADROOM: i64 = 10;

/// One limb, or one bound, of each of eight numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
struct Lanes<T>([T; LANES]);

impl<T: Copy + Default> Lanes<T> {
    #[inline(always)]
    fn from_fn(value: impl Fn(usize) -> T) -> Self {
        let mut lanes = Self([T::default(); LANES]);
        for lane in 0..LANES {
            lanes.0[lane] = value(lane);
        }
        keep_lanes_together();
        lanes
    }
}

/// The lanes whose bits are set.
#[inline(always)]
pub(crate) fn lanes_in(mask: u8) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(mask), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

/// The shape of the numbers in one computation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Format {
    pub kernel: Kernel,
    pub limbs: usize,
    /// 1 for real numbers, 2 for complex ones.
    pub parts: usize,
    pub errors: Errors,
}

/// Room for one multiplier on its way from a cell to a product.
pub(crate) struct Scratch {
    /// Each by part.
    settled: Vec<Lanes<i64>>,
    packs: Vec<Lanes<f64>>,
    factors: Vec<f64>,
    /// The numbers of a pack and of the cell that its product goes to.
    routes: Vec<(usize, usize)>,
}

impl Scratch {
    pub fn new(format: Format) -> Self {
        Self {
            settled: vec![Lanes::default(); format.parts * format.cell_length()],
            packs: vec![Lanes::default(); format.parts * format.limbs],
            factors: vec![0.0; format.parts * format.limbs],
            routes: Vec::new(),
        }
    }
}

impl Format {
    /// The fewest limbs that hold `bits`.
    pub fn limbs_for(bits: f64) -> usize {
        (bits / LIMB_BITS as f64).ceil() as usize
    }

    pub fn bits(self) -> Bits {
        Bits(self.limbs as u32 * LIMB_BITS as u32)
    }

    /// The memory of one running sum, in bytes.
    pub fn sum_size(self) -> usize {
        8 * (self.parts * self.cell_length() + usize::from(self.has_radii()))
    }

    /// A guess at the nanoseconds of so many multiply-adds.
    pub fn cost(self, products: usize) -> usize {
        products * self.parts.pow(2) * self.cell_length().pow(2) / 20
    }

    #[inline(always)]
    fn has_radii(self) -> bool {
        self.errors != Errors::Untracked
    }

    /// The power of two that a last place is worth in a row with this exponent.
    #[inline(always)]
    fn last_place(self, exponent: i64) -> i64 {
        exponent - self.limbs as i64 * LIMB_BITS
    }

    #[inline(always)]
    fn cell_length(self) -> usize {
        self.limbs + 1
    }

    /// How many products a cell takes before its carries must move. Each real one adds under
    /// `L * 2^49` to a limb.
    #[inline]
    fn capacity(self) -> usize {
        (1 << 14) / (self.limbs * self.parts) - 1
    }

    /// Calls `multiply` for the real products in a complex one, with the factor's part and the
    /// numbers of the parts of the other factor and of the result.
    #[inline(always)]
    fn for_products<T>(
        self,
        factor: &mut [T],
        negate: impl Fn(&mut T),
        mut multiply: impl FnMut(&[T], usize, usize),
    ) {
        let (re, im) = factor.split_at_mut(self.limbs);
        (0..self.parts).for_each(|part| multiply(re, part, part));
        if self.parts == 2 {
            multiply(im, 0, 1);
            im.iter_mut().for_each(negate);
            multiply(im, 1, 0);
        }
    }
}
