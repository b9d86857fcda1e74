//! The choices of pivots for [`elimination`](super::elimination).

use std::slice::ChunksExactMut;

use super::elimination::Pivoting;
use crate::arith::pack::Pack;
use crate::arith::wide::{LANES, larger, reals};
use crate::arith::{Ball, Rounded};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// A guess at the nanoseconds of one multiply-add of balls.
const BALL_COST: usize = 300;
/// In a lane, a row displaces the pivot row only if its entry is this much larger.
const ADVANTAGE: f64 = 4.0;

fn swap_rows<T>(matrix: &mut [T], width: usize, upper: usize, lower: usize) {
    (0..width).for_each(|column| matrix.swap(upper * width + column, lower * width + column));
}

/// Pivots for rounded numbers. A singular matrix gives entries that are not finite.
pub(crate) enum Partial<'a> {
    /// The largest entry of the column.
    Largest(&'a Control),
    /// The diagonal, which serves for a positive definite matrix however it is scaled.
    Diagonal(&'a Control),
}

impl<T: Rounded> Pivoting<T> for Partial<'_> {
    fn pivot(&mut self, matrix: &mut [T], width: usize, step: usize) -> Option<T> {
        if let Self::Largest(_) = self {
            let rows = step..matrix.len() / width;
            let best = rows.max_by_key(|row| matrix[row * width + step].size())?;
            swap_rows(matrix, width, step, best);
        }
        Some(matrix[step * width + step].rough_inverse())
    }

    fn update(
        &self,
        rows: ChunksExactMut<'_, T>,
        _: usize,
        update: impl Fn(&mut [T]) + Sync,
    ) -> Result<()> {
        let (Self::Largest(control) | Self::Diagonal(control)) = self;
        control.check().map(|()| rows.for_each(update))
    }
}

/// The largest ball that is left, which keeps the radii smallest. It permutes the unknowns.
pub(crate) struct Complete<'a> {
    /// The equation that each row belongs to, and the unknown of each column. Rows may be more.
    pub equations: Vec<usize>,
    pub unknowns: Vec<usize>,
    /// The pivots so far that are proven not to be zero.
    pub rank: usize,
    control: &'a Control,
}

impl<'a> Complete<'a> {
    pub fn new(equations: usize, unknowns: usize, control: &'a Control) -> Self {
        let [equations, unknowns] = [equations, unknowns].map(|count| (0..count).collect());
        Self { equations, unknowns, rank: 0, control }
    }
}

impl Pivoting<Ball> for Complete<'_> {
    fn pivot(&mut self, matrix: &mut [Ball], width: usize, step: usize) -> Option<Ball> {
        let row = |row| (step..self.unknowns.len()).map(move |column| (row, column));
        let places = (step..self.equations.len()).flat_map(row);
        let (row, column) =
            places.max_by_key(|&(row, column)| matrix[row * width + column].below())?;
        swap_rows(matrix, width, step, row);
        matrix.chunks_exact_mut(width).for_each(|row| row.swap(step, column));
        self.equations.swap(step, row);
        self.unknowns.swap(step, column);
        matrix[step * width + step].inverse().inspect(|_| self.rank += 1)
    }

    fn update(
        &self,
        rows: ChunksExactMut<'_, Ball>,
        products: usize,
        update: impl Fn(&mut [Ball]) + Sync,
    ) -> Result<()> {
        let work = BALL_COST * products * rows.len();
        let task = |row| {
            update(row);
            Ok(())
        };
        self.control.map(rows, work, task).map(drop)
    }
}

/// Each lane exchanges rows of its own. A singular lane spoils no other.
pub(crate) struct Lanewise;

impl<T: Pack> Pivoting<T> for Lanewise {
    #[inline(always)]
    fn pivot(&mut self, matrix: &mut [T], width: usize, step: usize) -> Option<T> {
        let (pivot, below) = matrix[step * width..].split_at_mut(width);
        let own = pivot[step].sizes();
        let mut largest = reals(|lane| ADVANTAGE * own[lane]);
        // Where the best row starts in `below`, as a double so that it shares the vectors.
        let mut best = [-1.0; LANES];
        for (number, row) in below.chunks_exact(width).enumerate() {
            let (sizes, start) = (row[step].sizes(), (number * width) as i32 as f64);
            best = reals(|lane| if sizes[lane] > largest[lane] { start } else { best[lane] });
            largest = reals(|lane| larger(sizes[lane], largest[lane]));
        }
        for (lane, &start) in best[..T::WIDTH].iter().enumerate() {
            if start >= 0.0 {
                for (a, b) in pivot[step..].iter_mut().zip(&mut below[start as usize + step..]) {
                    a.swap_lane(b, lane);
                }
            }
        }
        Some(pivot[step].inverse())
    }

    #[inline(always)]
    fn update(
        &self,
        rows: ChunksExactMut<'_, T>,
        _: usize,
        update: impl Fn(&mut [T]) + Sync,
    ) -> Result<()> {
        for row in rows {
            update(row);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::arith::Bits;
    use crate::arith::wide::Wide;
    use crate::linalg::elimination::{inverse, solve};

    /// `[A | A (1, 2, 3)]`, with a zero in the corner.
    const SYSTEM: [[f64; 4]; 3] = [[0., 1., 2., 8.], [3., 0., 1., 6.], [1., 7., 0., 15.]];

    #[test]
    fn each_lane_finds_its_own_pivots() {
        let entry = |k: usize| Wide::from_fn(|lane| SYSTEM[(k / 4 + lane) % 3][k % 4].into());
        let mut matrix: Vec<Wide> = (0..12).map(entry).collect();
        assert!(solve(&mut matrix, 3, 1, &mut Lanewise).unwrap());
        for (row, expected) in matrix.chunks(4).zip([1.0, 2.0, 3.0]) {
            assert!((0..LANES).all(|lane| (row[3].get(lane) - expected).norm() < 1e-13));
        }
    }

    #[test]
    fn balls_hold_the_solution_and_refuse_a_singular_matrix() {
        let ball = |value: f64| Ball::rounded(value, Bits(100));
        let control = &Control::default();
        let mut pivoting = Complete::new(3, 3, control);
        let mut matrix: Vec<Ball> = SYSTEM.concat().into_iter().map(ball).collect();
        assert!(solve(&mut matrix, 3, 1, &mut pivoting).unwrap());
        for (row, &unknown) in matrix.chunks(4).zip(&pivoting.unknowns) {
            assert!(
                row[3].is_accurate_to(Bits(90)) && row[3].may_meet(&ball(unknown as f64 + 1.0))
            );
        }
        let mut singular = [1., 3., 1., 3., 9., 0.].map(ball);
        assert!(!solve(&mut singular, 2, 1, &mut Complete::new(2, 2, control)).unwrap());
    }

    #[test]
    fn the_inverse_undoes_the_matrix() {
        let rows = SYSTEM.map(|row| row[..3].iter().map(Complex64::from).collect()).into();
        let found = inverse(rows, &Complex64::ONE, &mut Partial::Largest(&Control::default()));
        for (row, expected) in found.unwrap().iter().zip([1.0, 2.0, 3.0]) {
            let x: Complex64 = row.iter().zip(SYSTEM).map(|(y, equation)| y * equation[3]).sum();
            assert!((x - expected).norm() < 1e-13);
        }
    }
}
