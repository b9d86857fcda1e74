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
/// A point that does not fit never will, once a step changes its misfit by less than this share.
const STALLED: f64 = 1e-3;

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

/// How long a descent goes on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Until {
    /// To the minimum.
    Settled,
    /// To any point that the noise explains.
    Fitting,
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

    fn new(data: &NoisySystem, at: &Residuals, linear: &Linear) -> Self {
        let point = at.point.clone();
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

    /// The minimum that Gauss–Newton reaches from `start`, with its radii; `None` if it is far off.
    pub fn refine(
        &self,
        start: &[Scalar],
        objective: Objective,
        control: &Control,
    ) -> Result<Option<Fitted>> {
        let fitted = |(at, linear): (Residuals, Option<Linear>)| {
            let afresh = || self.linearized(&at, objective, Magnitude::ONE, control);
            Ok(Fitted::new(self, &at, &linear.map_or_else(afresh, Ok)?))
        };
        self.descend(start, objective, Until::Settled, control)?.map(fitted).transpose()
    }

    /// The best point near `start` that has the same value in the coordinate `held`.
    pub fn holding(
        &self,
        start: &[Scalar],
        held: usize,
        until: Until,
        control: &Control,
    ) -> Result<Option<Residuals>> {
        Ok(self.descend(start, Objective::Holding(held), until, control)?.map(|best| best.0))
    }

    /// The best point that Gauss–Newton meets, and the undamped problem there if that is at hand.
    fn descend(
        &self,
        start: &[Scalar],
        objective: Objective,
        until: Until,
        control: &Control,
    ) -> Result<Option<(Residuals, Option<Linear>)>> {
        let far_off = self.noise * FAR_OFF.into();
        let mut point = self.widened(start.to_vec());
        let mut best = None::<(Residuals, Option<Linear>)>;
        let mut damping = Magnitude::ONE;
        let mut fitting_steps = 0;
        let mut closest = Magnitude::INFINITE;
        let (mut last_length, mut last_misfit) = (Magnitude::INFINITE, f64::INFINITY);
        for count in 0..MOST_STEPS {
            control.check()?;
            let at = self.at(&point);
            if until == Until::Fitting && at.misfit <= 1.0 {
                best = Some((at, None));
                break;
            }
            if count >= GRACE && at.remoteness > far_off.max(closest * 0.7.into()) {
                break;
            }
            closest = closest.min(at.remoteness);
            let linear = self.linearized(&at, objective, damping, control)?;
            let next = combine(&point, true, &linear.solve(&at.values));
            let length = largest_share(&gaps(&next, &point), &self.scales(&point)).0;
            let misfit = at.misfit;
            fitting_steps += usize::from(misfit <= LEVEL);
            // On the way to a coordinate that is zero, the misfit also stays the same, but is total.
            let has_stalled = misfit > LEVEL
                && at.backward_error < LOOSEST
                && (misfit - last_misfit).abs() < STALLED * misfit;
            let is_done = length <= self.negligible || fitting_steps > PATIENCE || has_stalled;
            if best.as_ref().is_none_or(|best| misfit <= best.0.misfit.max(LEVEL)) {
                best = Some((at, (damping == Magnitude::ONE).then_some(linear)));
            }
            if is_done || !length.is_finite() {
                break;
            }
            // Near a multiple root that the noise has removed, undamped steps never settle.
            if count >= GRACE && length >= last_length {
                damping = damping.shifted(1).max(Magnitude::ONE / length);
            }
            (point, last_length, last_misfit) = (next, length, misfit);
        }
        Ok(best.filter(|best| best.0.remoteness <= far_off.max(LOOSEST.into())))
    }
}
