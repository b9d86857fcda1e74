//! A system near a singular point, as few equations in as few unknowns.
//!
//! Where the Jacobian has rank `r`, some `r` equations give `r` unknowns as power series in the
//! others, which are free. This is Lyapunov and Schmidt's reduction. The remaining equations then
//! have the same roots, with the same multiplicities. Krawczyk's test, on series in place of
//! numbers, bounds what the series leave out.

use super::krawczyk::{apply, contraction_factors, invariant_radii};
use crate::arith::taylor::{Monomials, Taylor};
use crate::arith::{Ball, Bits, Enclosure, Magnitude, Number, Scalar};
use crate::linalg::elimination;
use crate::linalg::pivoting::{Complete, Partial};
use crate::program::{Evaluator, Part, Program};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Bits for the conditioning of the equations.
const GUARD: u32 = 64;
/// A pivot of the Jacobian must stay clear of zero on a box that is this many bits wider.
const RANK_MARGIN: i64 = 3;

pub(super) struct Chart<'a> {
    program: &'a Program,
    centre: &'a [Scalar],
    /// The polydisc's radii are this many bits below the coordinates, or below 1.
    narrowness: u32,
    /// The first `rank` of these equations give the first `rank` of these unknowns.
    equations: Vec<usize>,
    unknowns: Vec<usize>,
    rank: usize,
    jacobian: Evaluator<Ball>,
    /// Near the inverse of that part of the Jacobian.
    inverse: Vec<Vec<Ball>>,
    control: &'a Control,
}

/// Series in the free unknowns, which are scaled to the unit polydisc.
pub(super) struct Reduced<'a> {
    /// All the unknowns.
    pub point: Vec<Taylor<'a>>,
    /// The remaining equations.
    pub equations: Vec<Taylor<'a>>,
}

/// The exponent of the size that changes of a coordinate are measured against.
pub(super) fn scale(coordinate: &Scalar) -> i64 {
    coordinate.magnitude_exponent().max(0)
}

fn values_at<'a>(values: &Evaluator<Ball>, point: &[Taylor<'a>]) -> Vec<Taylor<'a>> {
    let mut one = point[0].zero_like();
    one.terms[0] = values.one.mid.clone();
    let add_term =
        |sum: &mut Taylor<'a>, factor: &Ball, value: &_| sum.add_multiple(false, factor, value);
    values.at_with(&one, point, add_term)
}

impl<'a> Chart<'a> {
    pub fn new(
        program: &'a Program,
        centre: &'a [Scalar],
        narrowness: u32,
        control: &'a Control,
    ) -> Result<Self> {
        let (size, bits) = (centre.len(), Bits(2 * narrowness + GUARD));
        let jacobian = program.enclosed::<Ball>(Part::Jacobian, bits)?;
        let around = |x: &Scalar| {
            let radius = Magnitude::power_of_two(scale(x) - i64::from(narrowness) + RANK_MARGIN);
            Ball { mid: x.clone(), radius }
        };
        let entries = jacobian.at(&centre.iter().map(around).collect::<Vec<_>>());
        let scaled = |(entry, x): (&Ball, &Scalar)| entry.to_ball(scale(x));
        let mut matrix: Vec<Ball> = entries.iter().zip(centre.iter().cycle()).map(scaled).collect();
        let mut pivoting = Complete::new(size, size, control);
        elimination::solve(&mut matrix, size, 0, &mut pivoting)?;

        let Complete { equations, unknowns, rank, .. } = pivoting;
        let row = |&row: &usize| {
            unknowns[..rank].iter().map(|column| entries[row * size + column].midpoint()).collect()
        };
        let rows = equations[..rank].iter().map(row).collect();
        let inverse =
            elimination::inverse(rows, &jacobian.one.mid, &mut Partial::Largest(control))?;
        let inverse = inverse.into_iter().map(|row| row.into_iter().map(Ball::exact).collect());
        let inverse = inverse.collect();
        Ok(Self {
            program,
            centre,
            narrowness,
            equations,
            unknowns,
            rank,
            jacobian,
            inverse,
            control,
        })
    }

    /// The number of free unknowns.
    pub fn corank(&self) -> usize {
        self.centre.len() - self.rank
    }

    /// The exponent of the polydisc's radius for an unknown.
    fn width(&self, unknown: usize) -> i64 {
        scale(&self.centre[unknown]) - i64::from(self.narrowness)
    }

    /// The centre, with each free unknown ranging over its disc.
    fn first_point<'m>(&self, monomials: &'m Monomials, bits: Bits) -> Vec<Taylor<'m>> {
        let constant = |x: &Scalar| {
            let mut series =
                Taylor::constant(monomials, Ball::exact(x.clone()).with_bits(bits).mid);
            series.extend(1);
            series
        };
        let mut point: Vec<Taylor<'_>> = self.centre.iter().map(constant).collect();
        for (term, &unknown) in (1..).zip(&self.unknowns[self.rank..]) {
            point[unknown].terms[term] = Ball::one(bits).shifted(self.width(unknown)).mid;
        }
        point
    }

    /// Newton's steps for the unknowns that are not free.
    fn steps<'m>(&self, values: &[Taylor<'m>]) -> Vec<Taylor<'m>> {
        let step = |row: &Vec<Ball>| {
            let mut step = values[0].zero_like();
            for (factor, &equation) in row.iter().zip(&self.equations) {
                step.add_multiple(true, factor, &values[equation]);
            }
            step
        };
        self.inverse.iter().map(step).collect()
    }

    fn advance<'m>(&self, point: &mut [Taylor<'m>], steps: &[Taylor<'m>]) {
        for (&unknown, step) in self.unknowns.iter().zip(steps) {
            point[unknown].add_multiple(false, &self.jacobian.one, step);
        }
    }

    /// The series in `monomials`, which have a variable for each free unknown. `None` if Krawczyk's
    /// test fails.
    pub fn reduce<'m>(&self, monomials: &'m Monomials) -> Result<Option<Reduced<'m>>> {
        let bits = Bits((monomials.degree() as u32 + 1) * self.narrowness + GUARD);
        let evaluator = self.program.enclosed::<Ball>(Part::Values, bits)?;
        let mut point = self.first_point(monomials, bits);
        // Each step gets the terms of one more degree right.
        for degree in 2..=monomials.degree() {
            self.control.check()?;
            let steps = self.steps(&values_at(&evaluator, &point));
            self.advance(&mut point, &steps);
            for series in &mut point {
                series.radius = Magnitude::ZERO;
                series.extend(degree);
            }
        }
        let values = values_at(&evaluator, &point);
        let mut steps = self.steps(&values);
        let slopes = self.slopes_around(&point);
        if !self.bound_errors(&mut steps, &slopes)? {
            return Ok(None);
        }
        self.advance(&mut point, &steps);
        let remaining = |&equation: &usize| {
            let mut value = values[equation].clone();
            for (slope, step) in slopes[equation].iter().zip(&steps) {
                value.add_multiple(false, slope, step);
            }
            value
        };
        let equations = self.equations[self.rank..].iter().map(remaining).collect();
        Ok(Some(Reduced { point, equations }))
    }

    /// For each equation, its derivatives by the unknowns that are not free, within the polydisc's
    /// radii of `point`.
    fn slopes_around(&self, point: &[Taylor<'_>]) -> Vec<Vec<Ball>> {
        let around = |(unknown, series): (usize, &Taylor<'_>)| {
            let mut range = series.range();
            range.radius += Magnitude::power_of_two(self.width(unknown));
            range
        };
        let entries = self.jacobian.at(&point.iter().enumerate().map(around).collect::<Vec<_>>());
        let row =
            |row: &[Ball]| self.unknowns[..self.rank].iter().map(|&k| row[k].clone()).collect();
        entries.chunks(point.len()).map(row).collect()
    }

    /// Widens the last `steps` until they hold the way to the true series, if they can.
    fn bound_errors(&self, steps: &mut [Taylor<'_>], slopes: &[Vec<Ball>]) -> Result<bool> {
        let regular = self.equations[..self.rank].iter().flat_map(|&row| slopes[row].clone());
        let regular: Vec<Ball> = regular.collect();
        let factors =
            contraction_factors(&self.jacobian.one, &self.inverse, &regular, self.control)?;
        let lengths: Vec<Magnitude> = steps.iter().map(Taylor::above).collect();
        let widths = self.unknowns.iter().map(|&k| Magnitude::power_of_two(self.width(k)));
        let least =
            |(step, width): (&Taylor<'_>, Magnitude)| width.shifted(-i64::from(step.bits().0));
        let floors: Vec<Magnitude> = steps.iter().zip(widths.clone()).map(least).collect();
        let Some((factors, radii)) = invariant_radii(&lengths, &floors, |_| Ok(factors.clone()))?
        else {
            return Ok(false);
        };
        for (step, error) in steps.iter_mut().zip(apply(&factors, &radii)) {
            step.radius += error;
        }
        Ok(radii.into_iter().zip(widths).all(|(radius, width)| radius <= width))
    }
}
