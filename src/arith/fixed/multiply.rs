//! The inner loops: subtracting the product of a pack and a fraction from a cell.

use super::multiplier::{Multiplier, Portable, Span};
use super::{Format, Lanes};
use crate::arith::kernel::Instructions;

/// How many cells ahead of the products their memory is asked for.
const LOOKAHEAD: usize = 3;

/// Runs `$body` with the kernel's multiplier, and with the usual limb counts as constants so that
/// their loops unroll.
macro_rules! specialized {
    ($format:expr, |$multiplier:ident, $limbs:ident| $body:expr) => {
        match $format.kernel.instructions() {
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => specialized!(@limbs $format, $multiplier = super::x86::Avx512::of($format.kernel), $limbs, $body, 2 3 4 5 6 7 8 9 10),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => specialized!(@limbs $format, $multiplier = super::x86::Avx2::of($format.kernel), $limbs, $body, 2 3 4 5 6 7 8 9 10),
            Instructions::Portable => specialized!(@limbs $format, $multiplier = Some(Portable), $limbs, $body, 2 3 4 5 6),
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

/// A sparse row of fractions, and the cells that its products go to.
struct Scatter<'a> {
    cells: &'a mut [Lanes<i64>],
    live: &'a mut [u8],
    columns: &'a [u32],
    fractions: &'a [f64],
    pack: &'a [Lanes<f64>],
    lanes: u8,
}

impl Scatter<'_> {
    #[inline(always)]
    fn run(self, multiplier: impl Multiplier, limbs: usize, span: Span) {
        let Self { cells, live, columns, fractions, pack, lanes } = self;
        let start = |column: u32| column as usize * (limbs + 1);
        for (k, (&column, fraction)) in
            columns.iter().zip(fractions.chunks_exact(limbs)).enumerate()
        {
            if let Some(&ahead) = columns.get(k + LOOKAHEAD) {
                multiplier.prefetch(&cells[start(ahead)..][1..=limbs]);
            }
            let cell = &mut cells[start(column)..][..=limbs];
            multiplier.subtract_product(limbs, span, cell, &pack[..limbs], fraction);
            live[column as usize] |= lanes;
        }
    }
}

impl Format {
    /// `cells[columns[j]] -= pack * fractions[j]`, and adds the pack's `lanes` to the `live` ones.
    #[inline(never)]
    pub(super) fn scatter(
        self,
        cells: &mut [Lanes<i64>],
        live: &mut [u8],
        columns: &[u32],
        fractions: &[f64],
        pack: &[Lanes<f64>],
        lanes: u8,
    ) {
        let job = Scatter { cells, live, columns, fractions, pack, lanes };
        match (lanes & 0x0f, lanes & 0xf0) {
            (1.., 1..) => specialized!(self, |with, limbs| job.run(with, limbs, Span::All)),
            (_, upper) => {
                let half = usize::from(upper != 0);
                specialized!(self, |with, limbs| job.run(with, limbs, Span::Half(half)));
            }
        }
    }

    /// `cells[to] -= packs[from] * fraction` for each route `(from, to)`.
    #[inline(never)]
    pub(super) fn axpy(
        self,
        cells: &mut [Lanes<i64>],
        packs: &[Lanes<f64>],
        routes: &[(usize, usize)],
        fraction: &[f64],
    ) {
        specialized!(self, |multiplier, limbs| {
            let fraction = &fraction[..limbs];
            for &(from, to) in routes {
                let cell = &mut cells[to * self.parts * (limbs + 1)..][..=limbs];
                let pack = &packs[from * self.parts * limbs..][..limbs];
                multiplier.subtract_product(limbs, Span::All, cell, pack, fraction);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use rug::Integer;

    use super::*;
    use crate::arith::fixed::cell::carry;
    use crate::arith::fixed::{Errors, LANES, LIMB_BITS, MOST_LIMBS};
    use crate::arith::{Kernel, Random};

    const LARGEST: i64 = 3 << 46;

    fn integer(limbs: impl Iterator<Item = i64>) -> Integer {
        limbs.fold(Integer::new(), |sum, limb| (sum << LIMB_BITS as u32) + limb)
    }

    /// Full limbs of one sign are the worst case for the sums, and powers of two make ties.
    fn draw(limbs: usize, kind: usize, random: &mut Random) -> Vec<f64> {
        let mut limb = || match kind {
            0 => LARGEST,
            1 => -LARGEST,
            2 => (random.below(7) as i64 - 3) << (23 + random.below(2)),
            _ => random.below(2 * LARGEST as u64) as i64 - LARGEST,
        };
        (0..limbs).map(|_| limb() as f64).collect()
    }

    #[test]
    fn every_kernel_gives_the_same_bits_and_the_exact_product_but_for_its_last_limb() {
        let value = |fraction: &[f64]| integer(fraction.iter().map(|&limb| limb as i64));
        let lengths = (1..=16).chain([33, MOST_LIMBS]);
        for (limbs, lanes) in lengths.zip([0xff, 0x0f, 0xff, 0xf0].into_iter().cycle()) {
            let mut random = Random::new(limbs as u64);
            let mut factors: Vec<Vec<f64>> =
                (0..LANES).map(|lane| draw(limbs, lane % 4, &mut random)).collect();
            (0..LANES).filter(|lane| lanes >> lane & 1 == 0).for_each(|k| factors[k].fill(0.0));
            let pack: Vec<Lanes<f64>> =
                (0..limbs).map(|k| Lanes(std::array::from_fn(|lane| factors[lane][k]))).collect();
            let format = |kernel| Format { kernel, limbs, parts: 1, errors: Errors::Untracked };
            let count = format(Kernel::chosen()).capacity();
            let kind = |j: usize| if j < 7 * count / 8 { 0 } else { 2 + j % 2 };
            let fractions: Vec<f64> =
                (0..count).flat_map(|j| draw(limbs, kind(j), &mut random)).collect();
            let total: Integer = fractions.chunks(limbs).map(value).sum();
            let results = Kernel::available().into_iter().map(|(_, kernel)| {
                let mut cell = vec![Lanes::default(); limbs + 1];
                let columns = vec![0; count];
                format(kernel).scatter(&mut cell, &mut [0], &columns, &fractions, &pack, lanes);
                carry(&mut cell);
                cell
            });
            let results: Vec<Vec<Lanes<i64>>> = results.collect();
            assert!(results.iter().all(|cell| *cell == results[0]), "{limbs} limbs");
            for (lane, factor) in factors.iter().enumerate() {
                let exact = (value(factor) * &total) >> (LIMB_BITS as usize * limbs);
                let error = integer(results[0].iter().map(|limb| limb.0[lane])) + exact;
                assert!(error.abs() <= 11 * limbs * count / 10, "{limbs} limbs");
            }
        }
    }
}
