//! Newton's iteration on the original equations, for one point in each lane.
//!
//! Each equation is divided by the size of its terms, so a residual is a backward error. Steps are
//! least-squares solutions by Gram and Schmidt's method, which serves any number of equations.

use super::circuit::Slot;
use super::equations::{Equations, value, value_and_size};
use crate::arith::quad::{Mask, Packed, Quad, dot, keep_lanes_together, subtract_multiple};

/// Enough to get from three digits to all, with some to spare for a start that is worse.
pub(super) const MOST_STEPS: usize = 10;
/// A coordinate counts as at least this share of the largest, since nothing is relative to zero.
pub(super) const LEAST_SHARE: f64 = 1e-10;
/// The same for a root at the origin, as a share of the starting point, and at the very least.
pub(super) const LEAST_OF_START: f64 = 1e-16;
pub(super) const LEAST_SIZE: f64 = 1e-100;
/// A step that is below this share of the bound on rounding errors is not taken.
pub(super) const SETTLED: f64 = f64::EPSILON / 2.0;

/// After a step below this share of each coordinate, the next would be lost in rounding.
const LAST_STEP: f64 = 2e-9;

pub(super) struct Newton<T> {
    /// The start, and then the result.
    pub point: Vec<T>,
    /// How far each coordinate may be from the root, to first order.
    pub errors: Vec<Quad>,
    pub residual: Quad,
    /// The size below which the whole point counts as zero.
    pub floor: Quad,
    powers: Vec<T>,
    sizes: Vec<Quad>,
    size_powers: Vec<Quad>,
    /// The inverse of the size of each equation's terms.
    weights: Vec<Quad>,
    /// How much a residual of 1 can move each unknown.
    gains: Vec<Quad>,
    /// The columns of the Jacobian, and then the values.
    columns: Vec<T>,
    /// The unit triangular factor, row by row, with the step as its last column.
    triangle: Vec<T>,
}

impl<T: Packed> Newton<T> {
    pub fn new(equations: &Equations) -> Self {
        let unknowns = equations.unknowns;
        Self {
            point: vec![T::ZERO; unknowns],
            errors: vec![Quad::ZERO; unknowns],
            residual: Quad::ZERO,
            floor: Quad::ZERO,
            powers: vec![T::ZERO; equations.powers()],
            sizes: vec![Quad::ZERO; unknowns],
            size_powers: vec![Quad::ZERO; equations.powers()],
            weights: vec![Quad::ZERO; equations.len()],
            gains: vec![Quad::ZERO; unknowns],
            columns: vec![T::ZERO; equations.len() * (unknowns + 1)],
            triangle: vec![T::ZERO; unknowns * (unknowns + 1)],
        }
    }

    /// Moves the points of the lanes in `moving` until rounding errors hide their steps.
    #[inline(always)]
    pub fn refine(&mut self, equations: &Equations, slots: &[Slot], mut moving: Mask) {
        let width = equations.unknowns + 1;
        self.floor = self.largest() * Quad::splat(LEAST_OF_START) + Quad::splat(LEAST_SIZE);
        for _ in 0..MOST_STEPS {
            self.linearise(equations, slots, moving);
            self.solve(equations.len());
            let [mut is_useful, mut is_long] = [Mask::new([false; _]); 2];
            for k in 0..width - 1 {
                let step = self.triangle[k * width + width - 1].size();
                is_useful = is_useful | step.exceeds(self.gains[k] * Quad::splat(SETTLED));
                is_long = is_long | step.exceeds(self.sizes[k] * Quad::splat(LAST_STEP));
                self.errors[k] = self.gains[k].or_else(moving, self.errors[k]);
                keep_lanes_together();
            }
            moving = moving & is_useful;
            for (k, x) in self.point.iter_mut().enumerate() {
                *x = *x - self.triangle[k * width + width - 1].or_else(moving, T::ZERO);
                keep_lanes_together();
            }
            moving = moving & is_long;
            if !moving.any() {
                break;
            }
        }
        equations.monomials(&self.point, &mut self.powers);
        let mut squares = Quad::ZERO;
        for (terms, &weight) in equations.values.iter().zip(&self.weights) {
            squares = squares + value(terms, slots, &self.powers).scaled(weight).square();
        }
        self.residual = squares.sqrt();
        for error in &mut self.errors {
            *error = *error * (self.residual + Quad::splat(f64::EPSILON));
        }
    }

    #[inline(always)]
    fn largest(&self) -> Quad {
        let mut largest = Quad::ZERO;
        for x in &self.point {
            largest = largest.max(x.size());
        }
        largest
    }

    #[inline(always)]
    fn linearise(&mut self, equations: &Equations, slots: &[Slot], moving: Mask) {
        let floor = self.floor + self.largest() * Quad::splat(LEAST_SHARE);
        for (size, x) in self.sizes.iter_mut().zip(&self.point) {
            *size = x.size() + floor;
        }
        equations.monomials(&self.sizes, &mut self.size_powers);
        equations.monomials(&self.point, &mut self.powers);
        equations.multiples(&mut self.powers);
        let (height, unknowns) = (equations.len(), equations.unknowns);
        for (row, terms) in equations.values.iter().enumerate() {
            let (residual, size) = value_and_size(terms, slots, &self.powers, &self.size_powers);
            let weight = size.inverse();
            self.weights[row] = weight.or_else(moving, self.weights[row]);
            self.columns[unknowns * height + row] = residual.scaled(weight);
        }
        let weights = self.weights.iter().cycle();
        for ((entry, terms), &weight) in
            self.columns.iter_mut().zip(equations.slopes.iter()).zip(weights)
        {
            *entry = value(terms, slots, &self.powers).scaled(weight);
        }
    }

    /// Leaves the step in `triangle`, and fills in the gains: the lengths of the rows of the
    /// Jacobian's pseudo-inverse.
    #[inline(always)]
    fn solve(&mut self, height: usize) {
        let unknowns = self.point.len();
        let width = unknowns + 1;
        for k in 0..unknowns {
            let (column, later) = self.columns[k * height..].split_at_mut(height);
            let inverse = dot(column, column).parts()[0].inverse();
            self.gains[k] = inverse;
            for j in k + 1..width {
                let other = &mut later[(j - k - 1) * height..][..height];
                let share = dot(column, other).scaled(inverse);
                subtract_multiple(other, share, column);
                self.triangle[k * width + j] = share;
            }
        }
        for k in (0..unknowns).rev() {
            let (row, below) = self.triangle[k * width..].split_at_mut(width);
            // The factor is inverted in place, up to sign. A bound by absolute values would grow
            // exponentially with the number of unknowns.
            for j in (k + 1..unknowns).rev() {
                let share = row[j];
                let inverted = &below[(j - k - 1) * width..][..width];
                subtract_multiple(&mut row[j + 1..unknowns], share, &inverted[j + 1..unknowns]);
                row[unknowns] = row[unknowns] - share * inverted[unknowns];
            }
        }
        for k in 0..unknowns {
            let mut square = self.gains[k];
            for j in k + 1..unknowns {
                square = square + self.triangle[k * width + j].square() * self.gains[j];
            }
            self.gains[k] = square.sqrt();
        }
    }
}
