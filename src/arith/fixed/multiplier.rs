//! The product of a pack and a fraction, and its portable twin.

use super::{LANES, LIMB_BITS, LIMB_MASK, Lanes};

/// The products of limbs that one anchored double can sum.
pub(super) const CHAIN: usize = 14;

/// The lanes of a pack that may not be zero.
#[derive(Clone, Copy)]
pub(super) enum Span {
    All,
    /// The lower half for 0, and the upper for 1.
    Half(usize),
}

/// One way to compute `cell -= pack * fraction`.
///
/// Limbs `i` and `j` add their product's high half to limb `i + j`, and its low half to the next.
/// The last limb takes only high halves, each added to the sum of its chain and rounded to even.
pub(super) trait Multiplier: Copy {
    fn subtract_product(
        self,
        limbs: usize,
        span: Span,
        cell: &mut [Lanes<i64>],
        pack: &[Lanes<f64>],
        fraction: &[f64],
    );

    #[inline(always)]
    fn prefetch(self, _cell: &[Lanes<i64>]) {}
}

/// In integers, lane by lane.
#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Multiplier for Portable {
    #[inline(always)]
    fn subtract_product(
        self,
        limbs: usize,
        span: Span,
        cell: &mut [Lanes<i64>],
        pack: &[Lanes<f64>],
        fraction: &[f64],
    ) {
        let lanes = match span {
            Span::All => 0..LANES,
            Span::Half(half) => half * LANES / 2..(half + 1) * LANES / 2,
        };
        for lane in lanes {
            let product = |i: usize, k: usize| {
                i128::from(pack[i].0[lane] as i64) * i128::from(fraction[k - i] as i64)
            };
            for k in 0..limbs - 1 {
                let sum: i128 = (0..=k).map(|i| product(i, k)).sum();
                cell[k + 1].0[lane] -= (sum >> LIMB_BITS) as i64;
                cell[k + 2].0[lane] -= sum as i64 & LIMB_MASK;
            }
            for first in (0..limbs).step_by(CHAIN) {
                cell[limbs].0[lane] -= (first..limbs.min(first + CHAIN)).fold(0, |sum, i| {
                    let raised = product(i, limbs - 1) + (1 << (LIMB_BITS - 1));
                    let is_tie = raised as i64 & LIMB_MASK == 0;
                    (sum + (raised >> LIMB_BITS) as i64) & !i64::from(is_tie)
                });
            }
        }
    }
}

impl Portable {
    #[inline(always)]
    pub fn enter(self, body: impl FnOnce()) {
        body();
    }
}
