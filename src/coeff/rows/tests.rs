//! The tuned reductions against the plain one, on random matrices.

use rug::{Integer, Rational};

use super::*;
use crate::arith::fixed::{Errors, FixedRow, Format};
use crate::arith::residues::VectorField;
use crate::arith::{Ball, Bits, Kernel, Magnitude, Random, Scalar};
use crate::coeff::{Bracket, BracketCoeff, Coefficient, ModularCoeff, RationalCoeff};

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
            top_columns: 0,
            independent: None,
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
        for (echelon, top_columns) in [(false, 0), (true, 0), (true, 30), (true, 90)] {
            let matrix = Matrix { top_columns, ..sample.matrix(echelon, &control) };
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

impl<V> Sample<V> {
    /// `value` gets the pivot's column if there is a pivot, and then the entry's column and value.
    fn map<W>(&self, mut value: impl FnMut(Option<u32>, u32, &V) -> W) -> Sample<W> {
        let mut row = |lead: Option<u32>, row: &SparseRow<V>| {
            (row.0.clone(), row.0.iter().zip(&row.1).map(|(&c, v)| value(lead, c, v)).collect())
        };
        Sample {
            pivots: self
                .pivots
                .iter()
                .zip(0..)
                .map(|(p, c)| Some(row(Some(c), p.as_ref()?)))
                .collect(),
            rows: self.rows.iter().map(|own| row(None, own)).collect(),
        }
    }

    /// Gives `reduce` the matrix in fixed point.
    fn in_fixed_point<T>(
        &self,
        format: Format,
        echelon: bool,
        fix: impl Fn(&[V]) -> Option<FixedRow>,
        reduce: impl Fn(&FixedMatrix<'_>) -> T,
    ) -> Option<T> {
        let pivots = self.pivots.iter().zip(0..).filter_map(|(tail, c)| Some((c, tail.as_ref()?)));
        let tails: Vec<FixedRow> =
            pivots.clone().map(|own| fix(&own.1.1)).collect::<Option<_>>()?;
        let rows: Vec<FixedRow> = self.rows.iter().map(|row| fix(&row.1)).collect::<Option<_>>()?;
        Some(reduce(&FixedMatrix {
            format,
            width: self.pivots.len(),
            pivots: pivots.zip(&tails).map(|((c, tail), row)| (c, (&tail.0[..], row))).collect(),
            rows: self.rows.iter().map(|row| &row.0[..]).zip(&rows).collect(),
            echelon,
            accuracy: 0,
            seed: 0,
            control: &Control::default(),
        }))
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
        let supports: Vec<&[u32]> = exact.iter().map(|row| &row.0[..]).collect();
        for (_, kernel) in Kernel::available() {
            let format = Format { kernel, limbs, parts: 1, errors: Errors::Untracked };
            let bits = format.bits();
            let fix = |row: &[Rational]| {
                let values: Vec<Scalar> = row.iter().map(|q| Ball::rounded(q, bits).mid).collect();
                Some(FixedRow::dithered(format, &values, 3, &mut Random::new(0)))
            };
            let follow = |matrix: &FixedMatrix<'_>| matrix.follow(&supports, None);
            let result = sample.in_fixed_point(format, echelon, fix, follow).unwrap();
            for ((row, _), wanted) in result.unwrap().unwrap().rows.iter().zip(&exact) {
                for (entry, value) in wanted.1.iter().enumerate() {
                    let error =
                        (row.ball(entry, 0, bits, &mut Integer::new()).mid.re - value) / value;
                    assert!(error.abs() << (bits.0 - 100) < 1, "{limbs} limbs");
                }
            }
        }
    }
}

/// Sizes that span `span` bits, and input balls that have the exact values near their rims.
#[test]
fn brackets_on_every_kernel_hold_the_exact_values() {
    const EXACT: Bits = Bits(5000);
    let (control, mut checked) = (Control::default(), 0);
    for seed in 0..48u64 {
        let mut random = Random::new(seed);
        let (is_complex, echelon) = (seed % 2 == 1, seed % 3 != 0);
        let (span, input_bits) =
            [(1, 12), (1, 60), (30, 40), (200, 150), (3000, 100)][seed as usize % 5];
        let height = [1, 3, 11, 80][seed as usize / 2 % 4];
        let shifts: Vec<i64> = (0..30).map(|_| random.below(span) as i64).collect();
        let mut sample =
            Sample::new(seed, 30, height.min(9), height, |n| n + 1001 * n.signum() + 1);
        sample.rows.retain(|row| !row.0.is_empty());
        let points = sample.map(|lead, column, &n| {
            let re = Ball::rounded(Rational::from((n, 1700)), EXACT);
            let im = Ball::rounded(Rational::from((n % 97, 101)), EXACT).times_i();
            let shift = shifts[column as usize] - lead.map_or(0, |lead| shifts[lead as usize]);
            Bracket(if is_complex { re.add(&im) } else { re }.shifted(shift))
        });
        let matrix = points.matrix(echelon, &control);
        let exact = reduce_plainly(&BracketCoeff::with_bits(EXACT), None, &matrix).unwrap().rows;
        let supports: Vec<&[u32]> = exact.iter().map(|row| &row.0[..]).collect();
        let balls = points.map(|_, _, point| {
            let offset = Ball::rounded(random.signed_unit().signum(), EXACT).shifted(-input_bits);
            let offset = point.0.mul(&offset);
            Ball { radius: offset.above() * Magnitude::from(1.001), ..point.0.add(&offset) }
        });
        for (_, kernel) in Kernel::available() {
            // Too few limbs for the span may leave no result, but never a wrong one.
            let limbs = Format::limbs_for((input_bits + 2 * span.min(400) as i64 + 60) as f64);
            let parts = 1 + usize::from(is_complex);
            let format = Format { kernel, limbs, parts, errors: Errors::Bounded };
            let both = |matrix: &FixedMatrix<'_>| {
                let followed = matrix.follow(&supports, None).unwrap().ok();
                let judged = matrix.judge(None).unwrap().ok();
                let is_right =
                    |rows: &Vec<(Vec<u32>, _)>| rows.iter().map(|row| &row.0).eq(&supports);
                [
                    followed.map(|result| result.rows.into_iter().map(|row| row.0).collect()),
                    judged.filter(is_right).map(|rows| rows.into_iter().map(|row| row.1).collect()),
                ]
            };
            let fix = |row: &[Ball]| FixedRow::enclosing(format, row);
            let results: [Option<Vec<FixedRow>>; 2] =
                balls.in_fixed_point(format, echelon, fix, both).unwrap_or_default();
            let is_easy = input_bits >= 60 && span <= 200;
            assert!(results.iter().all(Option::is_some) || !is_easy, "seed {seed}");
            for (row, wanted) in results.iter().flatten().flat_map(|rows| rows.iter().zip(&exact)) {
                for (entry, value) in wanted.1.iter().enumerate() {
                    let ball = row.ball(entry, 0, EXACT, &mut Integer::new());
                    assert!(ball.may_meet(&value.0), "seed {seed}: {ball:?} misses {value:?}");
                    assert!(ball.is_accurate_to(Bits(20)) || !is_easy, "seed {seed}");
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > 2000, "{checked}");
}
