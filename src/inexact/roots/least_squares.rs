//! Gauss–Newton on the data as given, and how far the noise can move the point that it finds.

use super::LEVEL;
use super::linear::Linear;
use super::noisy_system::{NoisySystem, Residuals, Vector, combine, gaps, largest_share, product};
use crate::arith::{Magnitude, Scalar};
use crate::inexact::ladder::LOOSEST;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Enough for the linear convergence to a multiple root.
const MOST_STEPS: usize = 80;
/// Steps among points that fit, after which the last is taken as it is.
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

/// A point after refinement.
#[derive(Clone)]
pub(super) struct Fitted {
    pub point: Vector,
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

    fn new(data: &NoisySystem, point: Vector, at: &Residuals, linear: &Linear) -> Self {
        let (radii, scales) = (linear.radii(&at.noises), data.scales(&point));
        let (share, weakest) = largest_share(&radii, &scales);
        let mut linear_until = 0.5 / share.to_f64();
        if let Some(row) = linear.inverse.get(weakest) {
            // On x² = δ, this probe is a quarter off just when its noise can merge the two roots.
            let length = data.number(radii[weakest] * LEVEL.into() / row[weakest].above());
            let probe: Vector =
                linear.inverse.iter().map(|row| product(&row[weakest], &length)).collect();
            let change =
                combine(&data.at(&combine(&point, false, &probe)).values, true, &at.values);
            let miss = largest_share(&gaps(&linear.solve(&change), &probe), &scales).0;
            linear_until = linear_until.min(0.25 * (share / miss).to_f64() * LEVEL * LEVEL);
        }
        Self { point, misfit: at.misfit, backward_error: at.backward_error, radii, linear_until }
    }
}

impl NoisySystem {
    /// The linear problem at a point. A step of its own size over `damping` costs as much as a
    /// residual the size of the noise.
    pub fn linearized(
        &self,
        at: &Residuals,
        objective: Objective,
        damping: Magnitude,
        control: &Control,
    ) -> Result<Linear> {
        let mut jacobian = self.jacobian(at);
        let mut noises = at.noises.clone();
        match objective {
            Objective::Weighted => {}
            Objective::Holding(k) => jacobian.iter_mut().for_each(|row| row[k].clear()),
            Objective::Plain => noises.fill(at.noises.iter().copied().min().unwrap_or_default()),
        }
        let dampings: Vec<_> = self.scales(&at.point).iter().map(|&size| damping / size).collect();
        Linear::new(&jacobian, &noises, &dampings, self.bits, control)
    }

    /// The best point that Gauss–Newton meets from `start`; `None` if all are far off.
    pub fn refine(
        &self,
        start: &[Scalar],
        objective: Objective,
        control: &Control,
    ) -> Result<Option<Fitted>> {
        let mut point = self.widened(start.to_vec());
        let mut damping = Magnitude::ONE;
        let mut fitting_steps = 0;
        let (mut best, mut closest) = (None::<(Vector, Residuals, Linear)>, Magnitude::INFINITE);
        let (far_off, mut last_length) = (self.noise * FAR_OFF.into(), Magnitude::INFINITE);
        for count in 0..MOST_STEPS {
            control.check()?;
            let at = self.at(&point);
            if count >= GRACE && at.remoteness > far_off.max(closest * 0.7.into()) {
                break;
            }
            closest = closest.min(at.remoteness);
            let scales = self.scales(&point);
            let linear = self.linearized(&at, objective, damping, control)?;
            let next = combine(&point, true, &linear.solve(&at.values));
            let length = largest_share(&gaps(&next, &point), &scales).0;
            fitting_steps += usize::from(at.misfit <= LEVEL);
            let is_done = length <= self.negligible || fitting_steps > PATIENCE;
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
        let fitted = |(point, at, mut linear): (Vector, Residuals, Linear)| {
            if damping > Magnitude::ONE || matches!(objective, Objective::Holding(_)) {
                let free =
                    if objective == Objective::Plain { objective } else { Objective::Weighted };
                linear = self.linearized(&at, free, Magnitude::ONE, control)?;
            }
            Ok(Fitted::new(self, point, &at, &linear))
        };
        best.filter(|best| best.1.remoteness <= far_off.max(LOOSEST.into())).map(fitted).transpose()
    }
}
