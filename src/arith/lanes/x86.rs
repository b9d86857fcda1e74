//! The inner loops modulo eight primes, with AVX2.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{LaneFields, LaneSum, Lanes, PRIMES};

/// Each lane in a word of its own.
#[inline]
#[target_feature(enable = "avx2")]
fn widened(lanes: [u32; PRIMES]) -> [__m256i; 2] {
    // SAFETY: the two types have one size, and every bit pattern is valid in both.
    let [low, high] = unsafe { transmute::<[u32; PRIMES], [__m128i; 2]>(lanes) };
    [_mm256_cvtepu32_epi64(low), _mm256_cvtepu32_epi64(high)]
}

/// Takes the high half of each word from below `2p` to below `p`. `bound` is `p * 2^32`.
#[inline]
#[target_feature(enable = "avx2")]
fn below(bound: __m256i, words: __m256i) -> __m256i {
    _mm256_min_epu32(words, _mm256_sub_epi32(words, bound))
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn reduce(fields: &LaneFields, sum: &LaneSum) -> Lanes {
    // SAFETY: the two types have one size, and every bit pattern is valid in both.
    let sum = unsafe { transmute::<LaneSum, [__m256i; 2]>(*sum) };
    let primes = widened(fields.primes);
    let inverses = widened(fields.negated_inverses);
    let cleared = |k: usize| {
        let multiple = _mm256_mul_epu32(_mm256_mul_epu32(sum[k], inverses[k]), primes[k]);
        let words = below(_mm256_slli_epi64::<32>(primes[k]), _mm256_add_epi64(sum[k], multiple));
        _mm256_castsi256_ps(words)
    };
    let high_halves = _mm256_castps_si256(_mm256_shuffle_ps::<0b1101_1101>(cleared(0), cleared(1)));
    // SAFETY: as above.
    unsafe { transmute::<__m256i, Lanes>(_mm256_permute4x64_epi64::<0b1101_1000>(high_halves)) }
}

/// `sums[columns[j]] += factor * values[j]`.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn add_multiple(
    fields: &LaneFields,
    sums: &mut [LaneSum],
    columns: &[u32],
    values: &[Lanes],
    factor: Lanes,
) {
    let factor = widened(factor.0);
    let primes = widened(fields.primes);
    let bounds = [_mm256_slli_epi64::<32>(primes[0]), _mm256_slli_epi64::<32>(primes[1])];
    for (&column, value) in columns.iter().zip(values) {
        // SAFETY: the two types have one size, every bit pattern is valid in both, and `LaneSum` is
        // aligned for any vector.
        let cell =
            unsafe { transmute::<&mut LaneSum, &mut [__m256i; 2]>(&mut sums[column as usize]) };
        let value = widened(value.0);
        for k in 0..2 {
            let product = _mm256_mul_epu32(factor[k], value[k]);
            cell[k] = below(bounds[k], _mm256_add_epi64(cell[k], product));
        }
    }
}
