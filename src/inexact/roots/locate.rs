//! One root from a group of fitted points: where it is, how often it counts, how far it can move.

use super::cluster::Member;
use super::least_squares::{Fitted, Objective, Until};
use super::noisy_system::{NoisySystem, Residuals, Vector, gaps};
use super::square::Start;
use crate::arith::{Ball, Magnitude, Scalar};
use crate::poly::Polynomial;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Covers the terms of second order at a simple root.
pub(super) const CURVATURE: f64 = 1.25;
/// Covers the worst noise, where only a few random ones were tried.
const SAMPLING: f64 = 1.5;
/// A start belongs to a cluster if it is within this many of its own random moves.
const STRAY: f64 = 3.0;

pub(super) struct FittedRoot {
    pub fitted: Fitted,
    pub multiplicity: usize,
    /// Whether it stands for roots that differ if the data are read exactly.
    pub is_merged: bool,
    /// The multiple of the noise that its residuals suggest; 1 if they were not judged.
    pub excess: f64,
}

impl NoisySystem {
    /// Whether the equations count as they are written. A stated noise asks to be their weight.
    pub fn prefers_plain(&self) -> bool {
        self.is_overdetermined() && !self.system.iter().any(Polynomial::has_stated_noise)
    }

    /// The real point that fits in place of `fitted`, if the data are real and allow one.
    fn real_twin(&self, fitted: Fitted, control: &Control) -> Result<Fitted> {
        let mut parts = fitted.point.iter().zip(&fitted.radii);
        let is_near = parts.all(|(x, &r)| x.im.iter().all(|im| Magnitude::above(im) <= r));
        if !is_near || fitted.point.iter().all(|x| x.im.is_none()) || !self.is_real() {
            return Ok(fitted);
        }
        let point: Vector = fitted.point.iter().map(|x| Scalar::real(x.re.clone())).collect();
        let at = self.at(&point);
        if at.misfit <= fitted.misfit.max(super::LEVEL) {
            return Ok(Fitted { point, ..fitted });
        }
        let twin = self.refine(&point, Objective::Weighted, control)?;
        let twin =
            twin.filter(|twin| twin.fits() && super::cluster::are_within(twin, &fitted, 1.0));
        Ok(twin.map_or(fitted.clone(), |twin| Fitted { point: twin.point, ..fitted }))
    }

    /// The multiple of the noise that rounding would need to leave the residuals at `point`. Data
    /// that are worse than their digits can still fit, since a fit takes up much of their error.
    pub fn excess_noise(&self, point: &[Scalar]) -> f64 {
        /// The bound of a uniform error, in its standard deviations.
        const UNIFORM: f64 = 1.732;
        if self.is_overdetermined() { UNIFORM * self.scatter(&self.at(point)) } else { 1.0 }
    }

    /// The plain least-squares point is preferred, unless it spoils the more accurate equations.
    /// The radii hold for `excess` times the noise, or as much more as the point needs.
    pub fn simple_root(
        &self,
        fitted: &Fitted,
        excess: f64,
        control: &Control,
    ) -> Result<FittedRoot> {
        let mut fitted = self.real_twin(fitted.clone(), control)?;
        if self.prefers_plain() {
            let plain = self.refine(&fitted.point, Objective::Plain, control)?;
            if let Some(plain) = plain.filter(Fitted::fits) {
                fitted =
                    Fitted { misfit: fitted.misfit, linear_until: fitted.linear_until, ..plain };
            }
        }
        let widening = Magnitude::from(CURVATURE * fitted.misfit.max(excess).max(1.0));
        fitted.radii.iter_mut().for_each(|radius| *radius = *radius * widening);
        Ok(FittedRoot { fitted, multiplicity: 1, is_merged: false, excess })
    }

    /// The `count` starts nearest to `point`, each as often as it is multiple.
    fn nearest<'a>(&self, point: &Vector, starts: &'a [Start], count: usize) -> Vec<&'a Vector> {
        let mut sorted: Vec<&Start> = starts.iter().collect();
        sorted.sort_by_cached_key(|start| self.distance(point, &start.point));
        let repeated = |start: &'a Start| std::iter::repeat_n(&start.point, start.multiplicity);
        sorted.into_iter().flat_map(repeated).take(count).collect()
    }

    /// The root at the centre of a group, which moves far less than its members do.
    ///
    /// Unless the starts are `trusted`, some are roots of the square system alone that Gauss–Newton
    /// brought here from afar. Those do not count.
    pub fn clustered_root(
        &self,
        group: &[Member],
        shaken: &[Vec<Start>],
        trusted: bool,
        control: &Control,
    ) -> Result<FittedRoot> {
        let belongs = |Member { start: Start { point, .. }, fitted }: &&Member| {
            trusted
                || self.at(point).misfit <= super::LEVEL
                || self.distance(point, &fitted.point) <= self.stray(point, shaken) * STRAY.into()
        };
        let own: Vec<&Start> = group.iter().filter(belongs).map(|member| &member.start).collect();
        let multiplicity = own.iter().map(|start| start.multiplicity).sum::<usize>().max(1);
        let mut fitted = group[0].fitted.clone();
        if multiplicity > 1 {
            let points: Vec<_> = own.iter().map(|s| (&s.point, s.multiplicity as f64)).collect();
            fitted = self.centred(self.mean(&points), &own, fitted, control)?;
        }
        let moved = shaken.iter().flat_map(|all| self.nearest(&fitted.point, all, multiplicity));
        let mut radii = self.scales(&fitted.point);
        radii.iter_mut().for_each(|radius| *radius = *radius * self.negligible);
        if multiplicity == 1 {
            radii.clone_from(&fitted.radii);
        }
        for other in moved.chain(own.iter().map(|start| &start.point)) {
            let reach = gaps(&fitted.point, other).into_iter().map(|gap| gap * SAMPLING.into());
            radii.iter_mut().zip(reach).for_each(|(radius, reach)| *radius = reach.max(*radius));
        }
        Ok(FittedRoot {
            fitted: self.real_twin(Fitted { radii, ..fitted }, control)?,
            multiplicity,
            is_merged: own.len() > 1,
            excess: 1.0,
        })
    }

    /// The centre, or the best point beside it, or failing both a `member`.
    fn centred(
        &self,
        centre: Vector,
        starts: &[&Start],
        member: Fitted,
        control: &Control,
    ) -> Result<Fitted> {
        let mut at = self.at(&centre);
        let ends = (&*starts[0].point, &*starts[starts.len() - 1].point);
        if self.is_overdetermined() || at.misfit > super::LEVEL {
            let best = self.across(&centre, ends, Until::Settled, control)?;
            at = best.filter(|best| best.misfit < at.misfit).unwrap_or(at);
        }
        let Residuals { point, misfit, backward_error, .. } = at;
        Ok(match misfit <= super::LEVEL {
            true => Fitted { point, misfit, backward_error, ..member },
            false => member,
        })
    }

    /// The coordinates with their radii. What is left of a zero is cleared.
    pub fn boxes(&self, Fitted { point, radii, .. }: Fitted) -> Vec<Ball> {
        let scales = self.scales(&point);
        let ball = |((mut mid, radius), scale): ((Scalar, Magnitude), Magnitude)| {
            if mid.above() <= (scale * self.negligible).shifted(2) {
                mid = Scalar::zero(self.bits);
            }
            Ball { mid, radius }
        };
        point.into_iter().zip(radii).zip(scales).map(ball).collect()
    }
}
