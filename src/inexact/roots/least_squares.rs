//! Gauss–Newton on the data as given, and how far the noise can move the point that it finds.

use super::LEVEL;
use super::data::{Data, Point, Residuals, combine, dot, gaps, largest_share, product};
use crate::arith::{Magnitude, Scalar};
use crate::inexact::ladder::LOOSEST;
use crate::linalg::elimination::inverse;
use crate::linalg::pivoting::Partial;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Enough for the linear convergence to a multiple root.
const MOST_STEPS: usize = 80;
/// Steps after which a point that fits is taken as it is.
const PATIENCE: usize = 12;
/// Steps before a point that is far off and not closing in is given up.
const GRACE: usize = 3;
/// A residual of this many times the noise is far off.
const FAR_OFF: f64 = 300.0;

/// Which sum of squares is minimised, and over what.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Objective {
    /// Each equation in units of its noise.
    Weighted,
    /// The same, with one coordinate held.
    Holding(usize),
    /// The equations as they are written.
    Plain,
}

/// The damped linear least-squares problem at a point.
struct Linear {
    /// The conjugate transpose of the Jacobian, times the squared weights.
    adjoint: Vec<Vec<Scalar>>,
    /// The inverse of the normal matrix.
    covariance: Vec<Vec<Scalar>>,
}

impl Linear {
    /// A step of `scales[k] / damping` costs as much as a residual the size of the noise.
    fn new(
        data: &Data,
        at: &Residuals,
        scales: &[Magnitude],
        objective: Objective,
        damping: Magnitude,
        control: &Control,
    ) -> Result<Self> {
        let mut jacobian = data.jacobian(at);
        if let Objective::Holding(k) = objective {
            jacobian.iter_mut().for_each(|row| row[k].clear());
        }
        let least = at.noises.iter().copied().min().filter(|_| objective == Objective::Plain);
        let squared = |size: Magnitude| data.number(size * size);
        let weights: Vec<Scalar> =
            at.noises.iter().map(|&own| squared(Magnitude::ONE / least.unwrap_or(own))).collect();
        let weighted = |k: usize| {
            let mut column: Point =
                jacobian.iter().zip(&weights).map(|(row, w)| product(&row[k], w)).collect();
            column.iter_mut().for_each(Scalar::conjugate);
            column
        };
        let adjoint: Vec<Point> = (0..scales.len()).map(weighted).collect();
        let entry = |row: &Point, k| dot(row.iter().zip(jacobian.iter().map(|r| &r[k])), data.bits);
        let mut covariance: Vec<Point> =
            adjoint.iter().map(|row| (0..scales.len()).map(|k| entry(row, k)).collect()).collect();
        for (k, &scale) in scales.iter().enumerate() {
            covariance[k][k].accumulate(false, &squared(damping / scale));
        }
        let covariance = inverse(covariance, &data.number(1.0), &mut Partial::Diagonal(control))?;
        Ok(Self { adjoint, covariance })
    }

    /// The displacement that best accounts for `values`.
    fn solve(&self, values: &[Scalar]) -> Point {
        let apply = |matrix: &[Point], vector: &[Scalar]| -> Point {
            matrix.iter().map(|row| dot(row.iter().zip(vector), row[0].bits())).collect()
        };
        apply(&self.covariance, &apply(&self.adjoint, values))
    }

    /// To first order, the most that the noise moves each coordinate. Where the equations leave a
    /// coordinate free, the damping makes that its scale.
    fn radii(&self, noises: &[Magnitude]) -> Vec<Magnitude> {
        let radius = |(k, row): (usize, &Point)| {
            let gain = |i| dot(row.iter().zip(self.adjoint.iter().map(|a| &a[i])), row[k].bits());
            let reach: Magnitude = (0..noises.len()).map(|i| gain(i).above() * noises[i]).sum();
            reach.max(Magnitude::above(&row[k].re.clone().abs().sqrt()))
        };
        self.covariance.iter().enumerate().map(radius).collect()
    }
}

/// A point after refinement.
#[derive(Clone)]
pub(super) struct Fitted {
    pub point: Point,
    pub misfit: f64,
    pub backward_error: f64,
    pub radii: Vec<Magnitude>,
    /// The multiple of the noise up to which the equations are nearly linear around the point.
    pub linear_until: f64,
}

impl Fitted {
    pub fn fits(&self) -> bool {
        self.misfit <= LEVEL
    }

    /// Whether the noise can neither merge the root with another nor carry it far.
    pub fn is_simple(&self) -> bool {
        self.linear_until > LEVEL
    }

    fn new(data: &Data, point: Point, at: &Residuals, linear: &Linear) -> Self {
        let (radii, scales) = (linear.radii(&at.noises), data.scales(&point));
        let (share, weakest) = largest_share(&radii, &scales);
        let mut linear_until = 0.5 / share.to_f64();
        if let Some(row) = linear.covariance.get(weakest) {
            // On x² = δ, this probe is a quarter off just when its noise can merge the two roots.
            let length = data.number(radii[weakest] * LEVEL.into() / row[weakest].above());
            let probe: Point =
                linear.covariance.iter().map(|row| product(&row[weakest], &length)).collect();
            let change =
                combine(&data.at(&combine(&point, false, &probe)).values, true, &at.values);
            let miss = largest_share(&gaps(&linear.solve(&change), &probe), &scales).0;
            linear_until = linear_until.min(0.25 * (share / miss).to_f64() * LEVEL * LEVEL);
        }
        Self { point, misfit: at.misfit, backward_error: at.backward_error, radii, linear_until }
    }
}

impl Data {
    /// The best point that Gauss–Newton meets from `start`; `None` if all are far off.
    pub fn refine(
        &self,
        start: &[Scalar],
        objective: Objective,
        control: &Control,
    ) -> Result<Option<Fitted>> {
        let (mut point, mut damping) = (start.to_vec(), Magnitude::ONE);
        point.iter_mut().for_each(|x| _ = x.set_bits(self.bits));
        let (mut best, mut closest) = (None::<(Point, Residuals, Linear)>, Magnitude::INFINITE);
        let (far_off, mut last_length) = (self.noise * FAR_OFF.into(), Magnitude::INFINITE);
        for count in 0..MOST_STEPS {
            control.check()?;
            let at = self.at(&point);
            if count >= GRACE && at.remoteness > far_off.max(closest * 0.7.into()) {
                break;
            }
            closest = closest.min(at.remoteness);
            let scales = self.scales(&point);
            let linear = Linear::new(self, &at, &scales, objective, damping, control)?;
            let next = combine(&point, true, &linear.solve(&at.values));
            let length = largest_share(&gaps(&next, &point), &scales).0;
            let is_done = length <= self.negligible || count >= PATIENCE && at.misfit <= LEVEL;
            if best.as_ref().is_none_or(|best| at.misfit <= best.1.misfit.max(LEVEL)) {
                best = Some((point, at, linear));
            }
            if is_done || !length.is_finite() {
                break;
            }
            // Near a multiple root that the noise has removed, undamped steps never settle.
            if count >= GRACE && length >= last_length {
                damping = damping.shifted(1).max(Magnitude::ONE / length);
            }
            (point, last_length) = (next, length);
        }
        let fitted = |(point, at, mut linear): (Point, Residuals, Linear)| {
            if damping > Magnitude::ONE || matches!(objective, Objective::Holding(_)) {
                let free =
                    if objective == Objective::Plain { objective } else { Objective::Weighted };
                linear =
                    Linear::new(self, &at, &self.scales(&point), free, Magnitude::ONE, control)?;
            }
            Ok(Fitted::new(self, point, &at, &linear))
        };
        best.filter(|best| best.1.remoteness <= far_off.max(LOOSEST.into())).map(fitted).transpose()
    }
}
