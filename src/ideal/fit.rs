//! How well a result fits inexact data.

use std::f64::consts::LOG10_2;
use std::ops::RangeInclusive;

use super::BestFit;
use crate::arith::{Ball, Magnitude};

/// How a result found under a [`Tolerance`](crate::Tolerance) fits the data. All figures are relative.
#[derive(Clone, Debug, PartialEq)]
pub struct Fit {
    pub(crate) tolerance: f64,
    pub(crate) backward_error: f64,
    pub(crate) range: RangeInclusive<f64>,
    pub(crate) is_ambiguous: bool,
    pub(crate) best: Vec<BestFit>,
}

impl Fit {
    pub(crate) fn new(tolerance: f64, backward_error: f64, range: RangeInclusive<f64>) -> Self {
        Self { tolerance, backward_error, range, is_ambiguous: false, best: Vec::new() }
    }

    /// The fit of an empty answer, which holds only until the first of `best` fits.
    pub(crate) fn with_best(self, best: Vec<BestFit>) -> Self {
        let end = best.iter().map(BestFit::tolerance).fold(*self.range.end(), f64::min);
        Self { range: *self.range.start()..=end.max(self.tolerance), best, ..self }
    }

    /// The tolerance that was used.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// How much the coefficients have to change for the result to be exact.
    pub fn backward_error(&self) -> f64 {
        self.backward_error
    }

    /// The tolerances over which the structure stays the same.
    pub fn range(&self) -> RangeInclusive<f64> {
        self.range.clone()
    }

    /// Whether the data fit another structure about as well. A note then says which.
    pub fn is_ambiguous(&self) -> bool {
        self.is_ambiguous
    }

    /// If no root fits within the noise, the least-squares points that come nearest, the best
    /// first. Those that need over three times its noise are left out.
    pub fn best(&self) -> &[BestFit] {
        &self.best
    }
}

/// What the errors of the input do to the coefficients of a basis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Accuracy {
    /// The largest relative error of a coefficient.
    pub worst: Magnitude,
    /// The digits by which the worst polynomial is less accurate than the input.
    pub loss: f64,
}

impl Accuracy {
    /// Of polynomials whose radii come from input with the relative error `noise`.
    pub fn of(polynomials: &[Vec<Ball>], noise: Magnitude) -> Self {
        let as_a_whole = |row: &Vec<Ball>| {
            let radius = row.iter().map(|ball| ball.radius).max()?;
            Some(radius / row.iter().map(|ball| ball.mid.above()).max()?)
        };
        let each = polynomials.iter().flatten().map(|ball| ball.radius / ball.mid.above());
        let growth = polynomials.iter().filter_map(as_a_whole).max().unwrap_or_default() / noise;
        Self { worst: each.max().unwrap_or_default(), loss: (growth.log2() * LOG10_2).max(0.0) }
    }
}
