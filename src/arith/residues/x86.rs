//! The two inner loops modulo a prime, with AVX-512 and with AVX2.
//!
//! Compilers vectorise the portable loops in some builds and not in others, at a tenfold cost.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{LANES, Residues, Sums};

macro_rules! inner_loops {
    (
        $module:ident, $features:literal, $vector:ty, $splat:ident, $add:ident, $sub:ident, $mul:ident,
        $high:ident, $lift:ident
    ) => {
        pub(super) mod $module {
            use super::*;

            const VECTORS: usize = size_of::<Sums>() / size_of::<$vector>();
            /// Residues as vectors, two to a word.
            type Halves = [$vector; VECTORS / 2];

            #[target_feature(enable = $features)]
            pub fn scatter(
                sums: &mut [Sums],
                touched: &mut [bool],
                columns: &[u32],
                values: &[u64],
                factors: &Residues,
                square: u64,
            ) {
                let is_half_empty = factors.0[LANES / 2..] == [0; LANES / 2];
                // SAFETY: the two types have one size, and every bit pattern is valid in both.
                let factors = unsafe {
                    transmute::<Sums, [$vector; VECTORS]>(Sums(factors.0.map(u64::from)))
                };
                let (square, touched) = ($splat(square as i64), &mut touched[..sums.len()]);
                let mut subtract_in = |count: usize| {
                    for (&column, &value) in columns.iter().zip(values) {
                        // SAFETY: as above, and `Sums` is aligned for any vector.
                        let cell = unsafe {
                            transmute::<&mut Sums, &mut [$vector; VECTORS]>(
                                &mut sums[column as usize],
                            )
                        };
                        for k in 0..VECTORS {
                            if k < count {
                                let product = $mul(factors[k], $splat(value as i64));
                                cell[k] = $lift($sub(cell[k], product), square);
                            }
                        }
                        touched[column as usize] = true;
                    }
                };
                if is_half_empty { subtract_in(VECTORS / 2) } else { subtract_in(VECTORS) }
            }

            /// The sums of the products modulo 2^64, and the sums of their high halves.
            #[target_feature(enable = $features)]
            pub fn gather<V: Copy + Into<u64>>(
                vectors: &[Residues],
                columns: &[u32],
                values: &[V],
            ) -> [Sums; 2] {
                let (mut whole, mut high) = ([$splat(0); VECTORS], [$splat(0); VECTORS]);
                let mut add = |columns: &[u32], values: &[V]| {
                    let mut sums = [$splat(0); VECTORS];
                    for (&column, &value) in columns.iter().zip(values) {
                        let vector = vectors[column as usize];
                        // SAFETY: the two types have one size, and every bit pattern is valid in both.
                        let pairs = unsafe { transmute::<Residues, Halves>(vector) };
                        let weight = $splat(value.into() as i64);
                        for k in 0..VECTORS / 2 {
                            // The even lanes are the low halves of the words, and come first.
                            let odd = k + VECTORS / 2;
                            sums[k] = $add(sums[k], $mul(pairs[k], weight));
                            sums[odd] = $add(sums[odd], $mul($high::<32>(pairs[k]), weight));
                        }
                    }
                    for k in 0..VECTORS {
                        whole[k] = $add(whole[k], sums[k]);
                        high[k] = $add(high[k], $high::<32>(sums[k]));
                    }
                };
                // Four products fit a word, which quarters the work of splitting.
                let (columns, values) = (columns.as_chunks::<4>(), values.as_chunks::<4>());
                for (columns, values) in columns.0.iter().zip(values.0) {
                    add(columns, values);
                }
                add(columns.1, values.1);
                // SAFETY: as above.
                let halves: [Sums; 2] = unsafe { transmute([whole, high]) };
                halves.map(|sums| {
                    Sums(std::array::from_fn(|lane| sums.0[lane / 2 + lane % 2 * LANES / 2]))
                })
            }
        }
    };
}

/// Adds `square` to the negative lanes.
#[target_feature(enable = "avx512f")]
fn lift_512(difference: __m512i, square: __m512i) -> __m512i {
    _mm512_min_epu64(difference, _mm512_add_epi64(difference, square))
}

#[target_feature(enable = "avx2")]
fn lift_256(difference: __m256i, square: __m256i) -> __m256i {
    _mm256_add_epi64(
        difference,
        _mm256_and_si256(_mm256_cmpgt_epi64(_mm256_setzero_si256(), difference), square),
    )
}

inner_loops!(
    avx512,
    "avx512f",
    __m512i,
    _mm512_set1_epi64,
    _mm512_add_epi64,
    _mm512_sub_epi64,
    _mm512_mul_epu32,
    _mm512_srli_epi64,
    lift_512
);
inner_loops!(
    avx2,
    "avx2",
    __m256i,
    _mm256_set1_epi64x,
    _mm256_add_epi64,
    _mm256_sub_epi64,
    _mm256_mul_epu32,
    _mm256_srli_epi64,
    lift_256
);
