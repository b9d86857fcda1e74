//! The inner loops: subtracting the product of a pack and a fraction from a cell.

use super::cell::carry;
use super::{Format, LANES, LIMB_BITS, LIMB_MASK, Lanes};
use crate::arith::kernel::Instructions;

/// One way to compute `cell -= pack * fraction`, with `flip` toggling the sign bit.
///
/// Limbs `i` and `j` add their product's high half to limb `i + j`, and its low half to the next.
pub(super) trait Multiplier: Copy {
    fn subtract_product(
        self,
        limbs: usize,
        cell: &mut [Lanes],
        pack: &[Lanes],
        fraction: &[i64],
        flip: i64,
    );
}

#[derive(Clone, Copy)]
struct Portable;

impl Multiplier for Portable {
    #[inline(always)]
    fn subtract_product(
        self,
        limbs: usize,
        cell: &mut [Lanes],
        pack: &[Lanes],
        fraction: &[i64],
        flip: i64,
    ) {
        for lane in 0..LANES {
            let negative = (pack[0].0[lane] ^ fraction[0] ^ flip) >> 63;
            let mut from_below = 0;
            for k in (0..limbs).rev() {
                let (mut high, mut low) = (0, 0);
                for i in 0..=k {
                    // Shifting both factors up clears the signs, and splits the product at a word.
                    let (a, b) =
                        ((pack[i].0[lane] as u64) << 12, (fraction[k - i] & LIMB_MASK) as u64);
                    let product = u128::from(a) * u128::from(b);
                    high += (product >> 64) as i64;
                    low += (product as u64 >> (64 - LIMB_BITS)) as i64;
                }
                if k + 1 < limbs {
                    cell[k + 2].0[lane] -= ((from_below + low) ^ negative) - negative;
                }
                from_below = high;
            }
            cell[1].0[lane] -= (from_below ^ negative) - negative;
        }
    }
}

/// Runs `$body` with the kernel's multiplier, and with the usual limb counts as constants so that
/// their loops unroll.
macro_rules! specialized {
    ($format:expr, |$multiplier:ident, $limbs:ident| $body:expr) => {
        match $format.kernel.instructions() {
            #[cfg(target_arch = "x86_64")]
            Instructions::Ifma => specialized!(@limbs $format, $multiplier = super::x86::Ifma::of($format.kernel), $limbs, $body, 2 3 4 5 6 7 8 9 10 11 12),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => specialized!(@limbs $format, $multiplier = super::x86::Avx2::of($format.kernel), $limbs, $body, 2 3 4 5 6 7 8),
            Instructions::Portable => specialized!(@limbs $format, $multiplier = Some(Portable), $limbs, $body, 2 3 4 5 6 7 8),
        }
    };
    (@limbs $format:expr, $multiplier:ident = $made:expr, $limbs:ident, $body:expr, $($count:literal)*) => {
        if let Some($multiplier) = $made {
            match $format.limbs {
                $($count => $multiplier.enter(#[inline(always)] move || { let $limbs = $count; $body }),)*
                $limbs => $multiplier.enter(#[inline(always)] move || $body),
            }
        }
    };
}

impl Portable {
    #[inline(always)]
    fn enter(self, body: impl FnOnce()) {
        body();
    }
}

/// What is known of a cell in a block.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Use {
    /// Products since the carries last moved.
    pub load: u8,
    /// The lanes that are not zero by structure.
    pub lanes: u8,
}

/// Fractions side by side, and a bit that toggles their signs.
#[derive(Clone, Copy)]
pub(super) struct Fractions<'a> {
    pub limbs: &'a [i64],

    pub flip: i64,
}

impl Format {
    /// `cells[columns[j]] -= pack * fractions[j]`, where `lanes` are the pack's lanes in use.
    #[inline(always)]
    pub(super) fn scatter(
        self,
        cells: &mut [Lanes],
        uses: &mut [Use],
        columns: &[u32],
        fractions: Fractions,
        pack: &[Lanes],
        lanes: u8,
    ) {
        specialized!(self, |multiplier, limbs| {
            let (pack, capacity) = (&pack[..limbs], Self { limbs, ..self }.capacity());
            for (&column, fraction) in columns.iter().zip(fractions.limbs.chunks_exact(limbs)) {
                let cell = &mut cells[column as usize * (limbs + 1)..][..=limbs];
                multiplier.subtract_product(limbs, cell, pack, &fraction[..limbs], fractions.flip);
                let state = &mut uses[column as usize];
                *state = Use { load: state.load + 1, lanes: state.lanes | lanes };
                if state.load == capacity {
                    state.load = 0;
                    carry(cell);
                }
            }
        });
    }

    /// `cells[to] -= packs[from] * fraction` for each route `(from, to)`.
    pub(super) fn axpy(
        self,
        cells: &mut [Lanes],
        packs: &[Lanes],
        routes: &[(usize, usize)],
        fraction: &[i64],
        flip: i64,
    ) {
        specialized!(self, |multiplier, limbs| {
            let fraction = &fraction[..limbs];
            for &(from, to) in routes {
                let (cell, pack) = (&mut cells[to * (limbs + 1)..], &packs[from * limbs..]);
                multiplier.subtract_product(
                    limbs,
                    &mut cell[..=limbs],
                    &pack[..limbs],
                    fraction,
                    flip,
                );
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use rug::Integer;

    use super::*;
    use crate::arith::fixed::{MOST_LIMBS, SIGN};
    use crate::arith::{Kernel, Random};

    fn integer(limbs: impl Iterator<Item = i64>) -> Integer {
        limbs.fold(Integer::new(), |sum, limb| (sum << 52) + limb)
    }

    fn fraction_value(limbs: &[i64]) -> Integer {
        integer(limbs.iter().map(|limb| limb & LIMB_MASK)) * if limbs[0] < 0 { -1 } else { 1 }
    }

    #[test]
    fn every_kernel_gives_the_same_bits_and_the_exact_product_but_for_its_last_limb() {
        for limbs in (1..=14).chain([33, MOST_LIMBS]) {
            let mut random = Random::new(limbs as u64);
            // Full limbs of one sign are the worst case for the carries.
            let mut draw = |full: bool| -> Vec<i64> {
                let mut fraction: Vec<i64> = (0..limbs)
                    .map(|_| (random.word() as i64 | -i64::from(full)) & LIMB_MASK)
                    .collect();
                fraction[0] |= if full { 0 } else { random.word() as i64 & SIGN };
                fraction
            };
            let factors: Vec<Vec<i64>> = (0..LANES).map(|lane| draw(lane == 0)).collect();
            let pack: Vec<Lanes> =
                (0..limbs).map(|k| Lanes(std::array::from_fn(|lane| factors[lane][k]))).collect();
            let count = 3000 / limbs;
            let fractions: Vec<i64> = (0..count).flat_map(|j| draw(j > count / 4)).collect();
            let total: Integer = fractions.chunks(limbs).map(fraction_value).sum();
            let results = Kernel::available().into_iter().map(|(_, kernel)| {
                let mut cell = vec![Lanes::default(); limbs + 1];
                let all = Fractions { limbs: &fractions, flip: SIGN };
                Format { kernel, limbs, parts: 1 }.scatter(
                    &mut cell,
                    &mut [Use::default()],
                    &vec![0; count],
                    all,
                    &pack,
                    0xff,
                );
                carry(&mut cell);
                cell
            });
            let results: Vec<Vec<Lanes>> = results.collect();
            assert!(results.iter().all(|cell| *cell == results[0]), "{limbs} limbs");
            for (lane, factor) in factors.iter().enumerate() {
                let exact = (fraction_value(factor) * &total) >> (52 * limbs);
                let error = integer(results[0].iter().map(|limb| limb.0[lane])) - exact;
                assert!(error.abs() <= 2 * limbs * count, "{limbs} limbs");
            }
        }
    }
}
