//! The real points of a curve, for a picture.
//!
//! The slice is real, so each real point lies on it at a real level. The level sweeps the real line,
//! by hops through the upper half-plane, in steps that are short beside the gaps between the points.

use std::f64::consts::FRAC_PI_2;

use num_complex::Complex64;

use super::component::Component;
use super::witness::{Witness, carry};
use crate::arith::Random;
use crate::homotopy::Point;
use crate::runtime::control::{Control, Phase};
use crate::runtime::error::Result;

/// The level is the tangent of an angle, which stays this far from a right one...
const MARGIN: f64 = 1e-4;
/// ...and takes steps between these.
const SHORTEST_STEP: f64 = 1e-9;
const LONGEST_STEP: f64 = 0.02;
/// In one step a point may move by this part of its size, and this part of the gap to another.
const STRIDE: f64 = 0.03;
const GAP_SHARE: f64 = 0.1;
/// A point is real if it is this near to its conjugate.
const REAL: f64 = 1e-9;
/// The steps after which the sweep no longer shortens them, as on two branches that nearly coincide.
const MOST_STEPS: usize = 20_000;

/// A connected piece of a real curve, as a chain of points.
#[derive(Clone, Debug)]
pub struct RealArc {
    points: Vec<Vec<f64>>,
    is_bounded: bool,
}

impl RealArc {
    /// Points in turn along the arc, each with a value for every unknown.
    pub fn points(&self) -> &[Vec<f64>] {
        &self.points
    }

    /// Whether both its ends are finite. If not, the points stop somewhere far out.
    pub fn is_bounded(&self) -> bool {
        self.is_bounded
    }
}

struct Sweep<'a> {
    curve: &'a Component,
    /// The points at the present level.
    points: Vec<Witness>,
    /// The arc that each of them is drawing.
    drawing: Vec<RealArc>,
    arcs: Vec<RealArc>,
    control: &'a Control,
}

impl Sweep<'_> {
    fn distance(&self, a: &Point, b: &Point) -> f64 {
        let slices = &self.curve.slices;
        slices.distance(slices.shown(a), slices.shown(b))
    }

    /// Starts anew from the witness points.
    fn anchor(&mut self, angle: f64) -> Result<()> {
        let mut random = Random::new(0);
        let route = || vec![self.curve.slices.away(1.0, &mut random), vec![angle.tan().into()]];
        let points = self.curve.somehow(route, self.control)?;
        (0..points.len()).for_each(|k| self.cut(k, true));
        self.accept(points);
        Ok(())
    }

    fn hop(&self, from: f64, to: f64) -> Result<Option<Vec<Point>>> {
        let [from, to] = [from, to].map(f64::tan);
        let top = Complex64::new(from.midpoint(to), (to - from) / 2.0);
        let route = [from.into(), top, to.into()].map(|level| vec![level]);
        Ok(carry(&Vec::from_iter(&self.points), &route, self.control)?.into_iter().collect())
    }

    /// How many times too long the step to `next` is.
    fn excess(&self, next: &[Point]) -> f64 {
        let excess = |(k, own): (usize, &Witness)| {
            let others = self.points.iter().enumerate().filter(|other| other.0 != k);
            let gaps = others.map(|other| GAP_SHARE * self.distance(&own.point, &other.1.point));
            self.distance(&own.point, &next[k]) / gaps.fold(STRIDE, f64::min)
        };
        self.points.iter().enumerate().map(excess).fold(0.0, f64::max)
    }

    /// Ends the arc of a point. If that is at infinity, so is the start of its next.
    fn cut(&mut self, k: usize, is_at_infinity: bool) {
        let next = RealArc { points: Vec::new(), is_bounded: !is_at_infinity };
        let mut arc = std::mem::replace(&mut self.drawing[k], next);
        arc.is_bounded &= !is_at_infinity;
        self.arcs.extend((arc.points.len() > 1).then_some(arc));
    }

    fn accept(&mut self, next: Vec<Point>) {
        for (k, point) in next.into_iter().enumerate() {
            // A leap that no short step bridges goes through infinity.
            if self.distance(&self.points[k].point, &point) > 10.0 * STRIDE {
                self.cut(k, true);
            }
            if self.distance(&point, &point.iter().map(Complex64::conj).collect()) < REAL {
                let shown = self.curve.slices.shown(&point);
                self.drawing[k].points.push(shown.iter().map(|x| x.re).collect());
            } else {
                self.cut(k, false);
            }
            self.points[k].point = point;
        }
    }

    fn run(mut self) -> Result<Vec<RealArc>> {
        let end = FRAC_PI_2 - MARGIN;
        let (mut angle, mut step) = (-end, MARGIN);
        self.anchor(angle)?;
        for count in 0.. {
            let thousandths = 500.0 * (angle / end + 1.0);
            self.control.report(Phase::Paths, thousandths as usize, 1000)?;
            if angle >= end {
                break;
            }
            let shortest = if count < MOST_STEPS { SHORTEST_STEP } else { LONGEST_STEP / 10.0 };
            let ahead = (angle + step.max(shortest)).min(end);
            let next = self.hop(angle, ahead)?;
            let excess = next.as_ref().map_or(f64::INFINITY, |next| self.excess(next));
            match next {
                _ if excess > 1.0 && step > shortest => {}
                Some(next) => {
                    angle = ahead;
                    self.accept(next);
                }
                None => {
                    angle += LONGEST_STEP / 10.0;
                    self.anchor(angle.min(end))?;
                }
            }
            step = (step * (0.7 / excess).clamp(0.25, 2.0)).clamp(shortest, LONGEST_STEP);
        }
        (0..self.points.len()).for_each(|k| self.cut(k, true));
        Ok(self.arcs)
    }
}

impl Component {
    /// The real part of a curve, in doubles and without proof. Lone real points are left out, and
    /// a component that is no curve has no arcs.
    pub fn real_arcs(&self) -> Result<Vec<RealArc>> {
        if self.dimension() != 1 {
            return Ok(Vec::new());
        }
        let sweep = Sweep {
            curve: self,
            points: self.witnesses.clone(),
            drawing: vec![RealArc { points: Vec::new(), is_bounded: false }; self.degree()],
            arcs: Vec::new(),
            control: &self.settings.start(),
        };
        sweep.run()
    }
}
