//! One irreducible component, as users get it.

use std::fmt;

use num_complex::Complex64;

use super::slices::Slices;
use super::witness::{Witness, carry};
use crate::arith::Random;
use crate::homotopy::{Fate, Point};
use crate::runtime::control::{Control, Phase, Settings};
use crate::runtime::error::{Error, Result};
use crate::runtime::limits::Limit;
use crate::solve::Root;

/// Routes that are tried before a lost path is an error.
const ATTEMPTS: u64 = 8;
/// How far from the witness points a route turns, and further points lie.
const REACH: f64 = 1.5;

/// An irreducible set of solutions: a point, a curve, a surface, and so on.
#[derive(Clone)]
pub struct Component {
    pub(super) points: Vec<Root>,
    /// One for each point, unless the component is a point itself.
    pub(super) witnesses: Vec<Witness>,
    pub(super) slices: Slices,
    pub(super) settings: Settings,
}

fn lost() -> Error {
    Error::Precision(
        "a path on the component was lost; rescale the unknowns, so that they are near 1"
            .to_owned(),
    )
}

impl Component {
    /// 0 for a point, 1 for a curve.
    pub fn dimension(&self) -> usize {
        self.slices.forms.len()
    }

    /// In how many points it meets as many random hyperplanes as its dimension.
    pub fn degree(&self) -> usize {
        self.points.len()
    }

    /// How many times the equations have it: 2 for the line of `(x - y)^2`.
    pub fn multiplicity(&self) -> usize {
        self.points[0].multiplicity()
    }

    /// The witness points, in which it meets such hyperplanes. The real ones come first.
    pub fn points(&self) -> &[Root] {
        &self.points
    }

    /// Whether a point lies on it, to within a relative `tolerance` such as `1e-8`.
    ///
    /// The witness points are followed to the hyperplanes through `point`. Where the component
    /// crosses itself, they arrive with only about half the digits that `point` has.
    pub fn contains(&self, point: &[Complex64], tolerance: f64) -> Result<bool> {
        let vars = self.points[0].vars();
        if point.len() != vars.len() || !point.iter().all(|x| x.is_finite()) {
            let names = vars.join(", ");
            return Err(Error::invalid(format!(
                "give the point a finite value for each of {names}"
            )));
        }
        if !(0.0..1.0).contains(&tolerance) {
            return Err(Error::invalid("give a relative tolerance below 1, such as 1e-8"));
        }
        let is_near = |other: &[Complex64]| self.slices.distance(other, point) <= tolerance;
        if self.witnesses.is_empty() {
            return Ok(is_near(&self.points[0].to_complex64()));
        }
        let control = &self.settings.start();
        for attempt in 0..ATTEMPTS {
            let turn = self.slices.away(REACH, &mut Random::new(attempt));
            let Some(starts) = self.carried(std::slice::from_ref(&turn), control)? else {
                continue;
            };
            let leg = [turn, self.slices.through(point)];
            let mut has_lost_one = false;
            for (witness, start) in self.witnesses.iter().zip(starts) {
                for end in witness.sliding.closely(&[start], &leg, control)? {
                    if is_near(self.slices.shown(&end.point)) {
                        return Ok(true);
                    }
                    has_lost_one |= end.fate == Fate::Failed;
                }
            }
            if !has_lost_one {
                return Ok(false);
            }
        }
        Err(lost())
    }

    /// `count` random complex points on it, in doubles. They are the same on every call.
    pub fn sample(&self, count: usize) -> Result<Vec<Vec<Complex64>>> {
        let control = &self.settings.start();
        control.limits.check(Limit::Roots, count as u64)?;
        control.charge(count, (self.points[0].vars().len() + 2) * size_of::<Complex64>())?;
        if self.witnesses.is_empty() {
            return Ok(vec![self.points[0].to_complex64(); count]);
        }
        let mut random = Random::new(1);
        let mut points = Vec::new();
        while points.len() < count {
            control.report(Phase::Paths, points.len(), count)?;
            let found = self.somehow(|| vec![self.slices.away(REACH, &mut random)], control)?;
            points.extend(found.iter().map(|point| self.slices.shown(point).to_vec()));
        }
        points.truncate(count);
        Ok(points)
    }

    /// The witness points after a route from home; `None` if one is lost.
    fn carried(&self, route: &[Point], control: &Control) -> Result<Option<Vec<Point>>> {
        let route = [&[self.slices.home()], route].concat();
        Ok(carry(&Vec::from_iter(&self.witnesses), &route, control)?.into_iter().collect())
    }

    /// The same, on the first of the routes that `draw` gives which loses none.
    pub(super) fn somehow(
        &self,
        mut draw: impl FnMut() -> Vec<Point>,
        control: &Control,
    ) -> Result<Vec<Point>> {
        let mut attempts = (0..ATTEMPTS).map(|_| self.carried(&draw(), control));
        attempts.find_map(Result::transpose).ok_or_else(lost)?
    }
}

impl fmt::Display for Component {
    /// As in `dimension 1, degree 3`, with the multiplicity if it is not 1.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "dimension {}, degree {}", self.dimension(), self.degree())?;
        match self.multiplicity() {
            1 => Ok(()),
            multiplicity => write!(f, ", multiplicity {multiplicity}"),
        }
    }
}

impl fmt::Debug for Component {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Component({self})")
    }
}
