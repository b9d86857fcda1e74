//! The tuned reductions against the plain one, on random matrices.

use rug::{Integer, Rational};

use super::*;
use crate::arith::fixed::{FixedRow, Format};
use crate::arith::residues::VectorField;
use crate::arith::{Ball, Bits, Kernel, Random, Scalar};
use crate::coeff::{Coefficient, ModularCoeff, RationalCoeff};

/// Pivot tails by column, and rows; `rank` of the rows are random and the others repeat them.
struct Sample<V> {
    pivots: Vec<Option<SparseRow<V>>>,
    rows: Vec<SparseRow<V>>,
}

impl<V> Sample<V> {
    fn new(seed: u64, width: u32, rank: usize, height: usize, value: impl Fn(i64) -> V) -> Self {
        let mut random = Random::new(seed);
        let row = |first: u32, seed: u64| -> SparseRow<V> {
            let mut random = Random::new(seed);
            let columns: Vec<u32> = (first..width).filter(|_| random.below(3) == 0).collect();
            let values = columns.iter().map(|_| value(random.below(2001) as i64 - 1000)).collect();
            (columns, values)
        };
        let pivots =
            (0..width).map(|c| (random.below(2) == 0).then(|| row(c + 1, random.word()))).collect();
        Self {
            pivots,
            rows: (0..height)
                .map(|k| {
                    row(0, seed + if rank == height { k as u64 } else { random.below(rank as u64) })
                })
                .collect(),
        }
    }

    fn matrix<'a>(&'a self, echelon: bool, control: &'a Control) -> Matrix<'a, V> {
        let pivots = self.pivots.iter().map(|tail| tail.as_ref().map(Row::of)).collect();
        Matrix {
            pivots,
            rows: self.rows.iter().map(Row::of).collect(),
            echelon,
            independent: 0,
            is_replay: false,
            control,
        }
    }
}

#[test]
fn residues_reduce_as_the_plain_loop_does() {
    let control = Control::default();
    for (seed, prime) in (0..12).zip([3, 251, 65521, 2_147_483_647].into_iter().cycle()) {
        let domain = ModularCoeff::new(prime).unwrap();
        let sample = Sample::new(
            seed,
            150,
            5 + 4 * seed as usize,
            if seed % 3 == 0 { 1 } else { 300 },
            |n| n.rem_euclid(prime as i64) as u64,
        );
        for echelon in [false, true] {
            let matrix = sample.matrix(echelon, &control);
            let plain = reduce_plainly(&domain, None, &matrix).unwrap();
            for (_, kernel) in Kernel::available() {
                let tuned =
                    reduce_residues(VectorField::new(domain.field, kernel).unwrap(), &matrix)
                        .unwrap();
                assert_eq!(tuned.rows, plain.rows);
            }
        }
    }
}

#[test]
fn fixed_point_reduces_as_rationals_do() {
    let control = Control::default();
    for (seed, limbs, echelon, height) in [
        (0, 4, false, 11),
        (0, 4, true, 11),
        (1, 6, false, 11),
        (2, 8, true, 11),
        (3, 9, true, 11),
        (4, 15, true, 11),
        (5, 4, false, 1),
        (6, 7, true, 1),
        (7, 300, true, 1),
    ] {
        let sample = Sample::new(seed, 50, height, height, |n| Rational::from((n, 700)));
        let exact =
            RationalCoeff::new().reduce_rows(&sample.matrix(echelon, &control)).unwrap().rows;
        let bits = Bits(52 * limbs as u32);
        for (_, kernel) in Kernel::available() {
            let formats = [limbs + 1, limbs].map(|limbs| Format { kernel, limbs, parts: 1 });
            let fix = |row: &SparseRow<Rational>| {
                let values: Vec<Scalar> =
                    row.1.iter().map(|q| Ball::rounded(q, bits).mid).collect();
                formats.map(|format| FixedRow::new(format, &values, 1, &mut Random::new(0)))
            };
            let tails: Vec<_> = sample
                .pivots
                .iter()
                .zip(0..)
                .filter_map(|(tail, c)| tail.as_ref().map(|t| (c, &t.0, fix(t))))
                .collect();
            let rows: Vec<[FixedRow; 2]> = sample.rows.iter().map(fix).collect();
            let matrix = FixedMatrix {
                formats,
                width: 50,
                pivots: tails
                    .iter()
                    .map(|(lead, columns, row)| (*lead, &columns[..], row))
                    .collect(),
                rows: sample.rows.iter().map(|row| &row.0[..]).zip(&rows).collect(),
                echelon,
                supports: exact.iter().map(|row| &row.0[..]).collect(),
                seed,
                control: &control,
            };
            let results = matrix.reduce().unwrap().unwrap();
            for ((row, _), wanted) in
                results.iter().flat_map(|result| result.rows.iter().zip(&exact))
            {
                for (entry, value) in wanted.1.iter().enumerate() {
                    let error =
                        (row.scalar(entry, 0, bits, &mut Integer::new()).re - value) / value;
                    assert!(error.abs() << (bits.0 - 150) < 1, "{limbs} limbs");
                }
            }
        }
    }
}
