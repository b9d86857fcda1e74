//! The product of a pack and a fraction by fused multiply-adds, with AVX-512 and with AVX2.
//!
//! One of them adds a product of limbs to an anchored sum, which rounds it to its high half. A
//! second takes what the sum gained from the product, which leaves the low half exactly.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::multiplier::{CHAIN, Multiplier, Span};
use super::{HIGH_ANCHOR, LANES, LOW_ANCHOR, Lanes};
use crate::arith::Kernel;
use crate::arith::kernel::Instructions;

/// Declares a multiplier that exists only where the processor has its instructions.
macro_rules! multiplier {
    (
        $name:ident, $features:literal, $floats:ty, $words:ty, $splat:ident, $fused:ident,
        $add:ident, $sub:ident, $add_words:ident, $sub_words:ident
    ) => {
        #[derive(Clone, Copy)]
        pub(super) struct $name(());

        impl $name {
            const VECTORS: usize = size_of::<[f64; LANES]>() / size_of::<$floats>();

            #[inline(always)]
            pub fn of(kernel: Kernel) -> Option<Self> {
                (kernel.instructions() == Instructions::$name).then_some(Self(()))
            }

            /// Runs `body` compiled for these instructions.
            #[inline(always)]
            pub fn enter(self, body: impl FnOnce()) {
                #[target_feature(enable = $features)]
                fn enabled(body: impl FnOnce()) {
                    body();
                }
                // SAFETY: `self` comes from a `Kernel`, which is made only after detection.
                unsafe { enabled(body) }
            }

            /// Subtracts the products of limbs `i` and `k - i` from limb `k` of a cell, in `N`
            /// vectors from `offset`. `lows` holds the low halves that this limb has yet to take,
            /// and gets those for the next unless it is the last.
            #[inline(always)]
            fn subtract_diagonal<const N: usize, const IS_LAST: bool>(
                self,
                offset: usize,
                limb: &mut Lanes<i64>,
                pack: &[Lanes<f64>],
                fraction: &[f64],
                lows: &mut [$words; N],
            ) {
                // SAFETY: `self` proves that the instructions exist. `Lanes` has the size and the
                // alignment of its vectors, and every bit pattern is valid in all of these types.
                unsafe {
                    let limb = transmute::<&mut Lanes<i64>, &mut [$words; Self::VECTORS]>(limb);
                    let gain = |sum: $floats, anchor: f64| {
                        transmute::<[$floats; 2], [$words; 2]>([sum, $splat(anchor)])
                    };
                    let mut highs = *lows;
                    *lows = std::mem::zeroed();
                    let mut first = 0;
                    while first < pack.len() {
                        let mut high = [$splat(HIGH_ANCHOR); N];
                        let mut low = [$splat(LOW_ANCHOR); N];
                        for i in first..pack.len().min(first + CHAIN) {
                            let a = transmute::<&Lanes<f64>, &[$floats; Self::VECTORS]>(&pack[i]);
                            let b = $splat(fraction[pack.len() - 1 - i]);
                            for v in 0..N {
                                let a = a[(offset + v) & (Self::VECTORS - 1)];
                                let sum = $fused(a, b, high[v]);
                                if !IS_LAST {
                                    low[v] = $add(low[v], $fused(a, b, $sub(high[v], sum)));
                                }
                                high[v] = sum;
                            }
                        }
                        for v in 0..N {
                            let [sum, anchor] = gain(high[v], HIGH_ANCHOR);
                            highs[v] = $add_words(highs[v], $sub_words(sum, anchor));
                            let [sum, anchor] = gain(low[v], LOW_ANCHOR);
                            lows[v] = $add_words(lows[v], $sub_words(sum, anchor));
                        }
                        first += CHAIN;
                    }
                    for v in 0..N {
                        let own = &mut limb[(offset + v) & (Self::VECTORS - 1)];
                        *own = $sub_words(*own, highs[v]);
                    }
                }
            }

            #[inline(always)]
            fn subtract_in<const N: usize>(
                self,
                limbs: usize,
                offset: usize,
                cell: &mut [Lanes<i64>],
                pack: &[Lanes<f64>],
                fraction: &[f64],
            ) {
                // SAFETY: a vector of zeros is valid.
                let mut lows: [$words; N] = unsafe { std::mem::zeroed() };
                unrolled!(1..limbs, |k| self.subtract_diagonal::<N, false>(
                    offset,
                    &mut cell[k],
                    &pack[..k],
                    &fraction[..k],
                    &mut lows
                ));
                let (pack, fraction) = (&pack[..limbs], &fraction[..limbs]);
                self.subtract_diagonal::<N, true>(
                    offset,
                    &mut cell[limbs],
                    pack,
                    fraction,
                    &mut lows,
                );
            }
        }

        impl Multiplier for $name {
            #[inline(always)]
            fn subtract_product(
                self,
                limbs: usize,
                span: Span,
                cell: &mut [Lanes<i64>],
                pack: &[Lanes<f64>],
                fraction: &[f64],
            ) {
                match span {
                    Span::All => {
                        self.subtract_in::<{ Self::VECTORS }>(limbs, 0, cell, pack, fraction)
                    }
                    Span::Half(half) => self.subtract_in::<1>(limbs, half, cell, pack, fraction),
                }
            }

            #[inline(always)]
            fn prefetch(self, cell: &[Lanes<i64>]) {
                for limb in cell.iter().take(CHAIN) {
                    // SAFETY: a prefetch only hints, and every x86-64 processor has it.
                    unsafe { _mm_prefetch::<_MM_HINT_T0>(limb.0.as_ptr().cast()) }
                }
            }
        }
    };
}

/// A loop whose first rounds are written out, since compilers give up on nested loops this long.
macro_rules! unrolled {
    (1..$end:expr, |$k:ident| $body:expr) => {
        unrolled!(@rounds $end, $k, $body, 1 2 3 4 5 6 7 8 9);
        for $k in 10..$end {
            $body;
        }
    };
    (@rounds $end:expr, $k:ident, $body:expr, $($round:literal)*) => {$(
        if $round < $end {
            let $k = $round;
            $body;
        }
    )*};
}

multiplier!(
    Avx512,
    "avx512f",
    __m512d,
    __m512i,
    _mm512_set1_pd,
    _mm512_fmadd_pd,
    _mm512_add_pd,
    _mm512_sub_pd,
    _mm512_add_epi64,
    _mm512_sub_epi64
);
multiplier!(
    Avx2,
    "avx2,fma",
    __m256d,
    __m256i,
    _mm256_set1_pd,
    _mm256_fmadd_pd,
    _mm256_add_pd,
    _mm256_sub_pd,
    _mm256_add_epi64,
    _mm256_sub_epi64
);
