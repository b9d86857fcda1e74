//! Multi-limb fixed-point arithmetic on eight numbers at once: the kernel of the float pass.
//!
//! A *fraction* is `L` limbs of 52 bits, most significant first, with its sign in the top bit of
//! the first. A *pack* is eight fractions, one to a lane. A *cell* is eight running sums: a whole
//! part and `L` signed limbs, whose carries wait until the cell is read or nearly full. Products
//! drop their lower half. A row of fractions shares one binary exponent.

mod block;
mod cell;
mod multiply;
mod packed;
mod row;
mod sums;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use block::{Block, Places};
pub(crate) use packed::PackedRow;
pub(crate) use row::FixedRow;
pub(crate) use sums::SumRow;

use super::Kernel;

pub(crate) const LANES: usize = 8;
pub(crate) const LIMB_BITS: i64 = 52;
/// One product of longer fractions could overflow a cell.
pub(crate) const MOST_LIMBS: usize = 500;

const LIMB_MASK: i64 = (1 << LIMB_BITS) - 1;
const SIGN: i64 = i64::MIN;
/// Spare bits taken when sums outgrow their scale: more means fewer rescalings and less precision.
const HEADROOM: i64 = 8;

/// One limb of each of eight numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(64))]
struct Lanes([i64; LANES]);

/// The shape of the numbers in one computation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Format {
    pub kernel: Kernel,
    pub limbs: usize,
    /// 1 for real numbers, 2 for complex ones.
    pub parts: usize,
}

/// Room for one multiplier on its way from a cell to a product.
pub(crate) struct Scratch {
    /// Each by part.
    settled: Vec<Lanes>,
    packs: Vec<Lanes>,
    factors: Vec<i64>,
    /// The numbers of a pack and of the cell that its product goes to.
    routes: Vec<(usize, usize)>,
}

impl Scratch {
    pub fn new(format: Format) -> Self {
        Self {
            settled: vec![Lanes::default(); format.parts * format.cell_length()],
            packs: vec![Lanes::default(); format.parts * format.limbs],
            factors: vec![0; format.parts * format.limbs],
            routes: Vec::new(),
        }
    }
}

impl Format {
    /// Runs `body` as [`Kernel::vectorized`] does, and gives it the limbs: the usual counts as
    /// constants, so that its loops unroll.
    #[inline(always)]
    fn unrolled<R>(self, body: impl FnOnce(usize) -> R) -> R {
        self.kernel.vectorized(
            #[inline(always)]
            || match self.limbs {
                2 => body(2),
                3 => body(3),
                4 => body(4),
                5 => body(5),
                limbs => body(limbs),
            },
        )
    }

    fn cell_length(self) -> usize {
        self.limbs + 1
    }

    /// How many products a cell takes before its carries must move: each adds under `2L` limbs.
    #[inline]
    fn capacity(self) -> u8 {
        (1023 / self.limbs - 1).min(u8::MAX.into()) as u8
    }

    /// The real products in a complex one: the parts of the two factors and of the result, and
    /// the sign.
    #[inline]
    fn products(self) -> &'static [(usize, usize, usize, i64)] {
        &[(0, 0, 0, 0), (0, 1, 1, 0), (1, 0, 1, 0), (1, 1, 0, SIGN)][..self.parts * self.parts]
    }
}
