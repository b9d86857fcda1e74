//! The product of a pack and a fraction with AVX-512 IFMA and with AVX2.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::multiply::Multiplier;
use super::{LIMB_MASK, Lanes};
use crate::arith::Kernel;
use crate::arith::kernel::Instructions;

/// Declares a multiplier that exists only where the processor has its instructions.
macro_rules! multiplier {
    ($name:ident, $features:literal) => {
        #[derive(Clone, Copy)]
        pub(super) struct $name(());

        impl $name {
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
        }
    };
}

multiplier!(Ifma, "avx512f,avx512dq,avx512ifma");
multiplier!(Avx2, "avx2,fma");

impl Multiplier for Ifma {
    #[inline(always)]
    fn subtract_product(
        self,
        limbs: usize,
        cell: &mut [Lanes],
        pack: &[Lanes],
        fraction: &[i64],
        flip: i64,
    ) {
        let (cell, pack, fraction) = (&mut cell[..=limbs], &pack[..limbs], &fraction[..limbs]);
        // SAFETY: `self` proves that the instructions exist. Memory is reached only through
        // references to `Lanes`, which has the size and alignment of a vector.
        unsafe {
            let load = |lanes: &Lanes| std::mem::transmute::<Lanes, __m512i>(*lanes);
            // IFMA reads 52 bits of each operand, so the sign bits do no harm.
            let negative = _mm512_movepi64_mask(_mm512_xor_si512(
                load(&pack[0]),
                _mm512_set1_epi64(fraction[0] ^ flip),
            ));
            let mut from_above = _mm512_setzero_si512();
            for k in 0..limbs {
                let (mut high, mut low) = (_mm512_setzero_si512(), _mm512_setzero_si512());
                for i in 0..=k {
                    let (a, b) = (load(&pack[i]), _mm512_set1_epi64(fraction[k - i]));
                    high = _mm512_madd52hi_epu64(high, a, b);
                    low = _mm512_madd52lo_epu64(low, a, b);
                }
                let (sum, old) = (_mm512_add_epi64(high, from_above), load(&cell[k + 1]));
                let new = _mm512_mask_add_epi64(_mm512_sub_epi64(old, sum), negative, old, sum);
                cell[k + 1] = std::mem::transmute::<__m512i, Lanes>(new);
                from_above = low;
            }
        }
    }
}

const TWO_52: f64 = (1u64 << 52) as f64;
/// Adding this to a product of two limbs rounds it to a multiple of 2^52, held in the low bits.
const HIGH_ANCHOR: f64 = TWO_52 * TWO_52;
/// Adding this to a signed remainder puts it in the low bits.
const LOW_ANCHOR: f64 = 1.5 * TWO_52;

impl Multiplier for Avx2 {
    /// Splits each product with two fused multiply-adds, into a rounded high half and a signed
    /// remainder. The halves differ from IFMA's, but carries make the sums equal.
    #[inline(always)]
    fn subtract_product(
        self,
        limbs: usize,
        cell: &mut [Lanes],
        pack: &[Lanes],
        fraction: &[i64],
        flip: i64,
    ) {
        let (cell, pack, fraction) = (&mut cell[..=limbs], &pack[..limbs], &fraction[..limbs]);
        // SAFETY: `self` proves that the instructions exist. Memory is reached only through
        // references to `Lanes`, which has the size and alignment of two vectors.
        unsafe {
            let (mask, two_52) = (_mm256_set1_epi64x(LIMB_MASK), _mm256_set1_pd(TWO_52));
            let (high_anchor, low_anchor) =
                (_mm256_set1_pd(HIGH_ANCHOR), _mm256_set1_pd(LOW_ANCHOR));
            for half in 0..2 {
                let load = |lanes: &Lanes| std::mem::transmute::<Lanes, [__m256i; 2]>(*lanes)[half];
                let signs =
                    _mm256_xor_si256(load(&pack[0]), _mm256_set1_epi64x(fraction[0] ^ flip));
                let negative = _mm256_cmpgt_epi64(_mm256_setzero_si256(), signs);
                let mut from_above = _mm256_setzero_si256();
                for k in 0..limbs {
                    let anchors =
                        |anchor: f64| (anchor.to_bits() as i64).wrapping_mul(-(k as i64 + 1));
                    let (mut high, mut low) = (
                        _mm256_set1_epi64x(anchors(HIGH_ANCHOR)),
                        _mm256_set1_epi64x(anchors(LOW_ANCHOR)),
                    );
                    for i in 0..=k {
                        let a = _mm256_sub_pd(
                            _mm256_or_pd(
                                _mm256_castsi256_pd(_mm256_and_si256(load(&pack[i]), mask)),
                                two_52,
                            ),
                            two_52,
                        );
                        let b = _mm256_set1_pd((fraction[k - i] & LIMB_MASK) as f64);
                        let rounded = _mm256_fmadd_pd(a, b, high_anchor);
                        let rest = _mm256_fmadd_pd(a, b, _mm256_sub_pd(high_anchor, rounded));
                        high = _mm256_add_epi64(high, _mm256_castpd_si256(rounded));
                        if k + 1 < limbs {
                            low = _mm256_add_epi64(
                                low,
                                _mm256_castpd_si256(_mm256_add_pd(rest, low_anchor)),
                            );
                        } else {
                            // The last remainder is dropped, so round down as the other kernels do.
                            high = _mm256_sub_epi64(
                                high,
                                _mm256_srli_epi64::<63>(_mm256_castpd_si256(rest)),
                            );
                        }
                    }
                    let sum = _mm256_sub_epi64(
                        _mm256_xor_si256(_mm256_add_epi64(high, from_above), negative),
                        negative,
                    );
                    let new = std::mem::transmute::<__m256i, [i64; 4]>(_mm256_sub_epi64(
                        load(&cell[k + 1]),
                        sum,
                    ));
                    cell[k + 1].0[4 * half..4 * half + 4].copy_from_slice(&new);
                    from_above = low;
                }
            }
        }
    }
}
