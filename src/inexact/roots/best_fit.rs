//! The least-squares points of data that no point fits, and the noise that they imply.
//!
//! The noise of all numbers is raised by one factor until the best point fits. Then it is a root
//! like any other, with radii and a covariance.

use super::least_squares::{Fitted, Objective};
use super::noisy_system::{NoisySystem, Vector};
use super::square::Start;
use super::{LEVEL, Request};
use crate::arith::{Magnitude, Random, Scalar};
use crate::ideal::BestFit;
use crate::inexact::noise;
use crate::poly::Constant;
use crate::runtime::error::Result;

/// Only the starts with the least residuals are followed. More would find more of the poorer minima.
const MOST_STARTS: usize = 8;

impl NoisySystem {
    fn amplified(&self, factor: Magnitude) -> Result<Self> {
        Self::new(&noise::renoised(&self.system, |number| number.noise() * factor), self.wanted)
    }

    /// The multiple of the noise that the residuals at `point` suggest, and under which it fits.
    fn implied_noise(&self, point: &[Scalar]) -> f64 {
        let at = self.at(point);
        self.scatter(&at).max(at.misfit / (LEVEL - 1.0))
    }

    /// The most promising of `starts` and of their real parts, with their relative residuals.
    fn candidates(&self, starts: &[Start]) -> Vec<(Magnitude, Vector)> {
        let mut points: Vec<Vector> = starts.iter().map(|start| start.point.clone()).collect();
        if self.is_real() {
            let real =
                |start: &Start| start.point.iter().map(|x| Scalar::real(x.re.clone())).collect();
            points.extend(starts.iter().map(real));
        }
        if points.is_empty() {
            let mut random = Random::seeded_by(&self.system);
            let near = |&unit: &Magnitude| Scalar::real(noise::draw(unit, &mut random));
            points.push(self.widened(self.units.iter().map(near).collect()));
        }
        let mut rated: Vec<_> = points.into_iter().map(|p| (self.at(&p).remoteness, p)).collect();
        rated.sort_by_key(|candidate| candidate.0);
        rated.dedup();
        rated.truncate(MOST_STARTS);
        rated
    }
}

impl Request<'_> {
    /// The minima that are about as good as the best, which comes first.
    pub(super) fn best_fits(self, data: &NoisySystem, starts: &[Start]) -> Result<Vec<BestFit>> {
        let candidates = data.candidates(starts);
        let loose = data.amplified((candidates[0].0 / data.noise).max(Magnitude::ONE))?;
        let mut minima = Vec::new();
        for (_, start) in &candidates {
            let found = loose.refine(start, Objective::Weighted, self.control)?;
            minima.extend(found.map(|found| (data.implied_noise(&found.point), found.point)));
        }
        minima.sort_by(|a, b| a.0.total_cmp(&b.0));
        let least = minima.first().map_or(f64::INFINITY, |best| best.0);
        let mut listed: Vec<(Fitted, BestFit)> = Vec::new();
        for (factor, point) in minima {
            // A noise as large as the numbers explains anything.
            if factor > LEVEL * least || data.noise * factor.into() >= Magnitude::ONE {
                break;
            }
            if !listed.iter().any(|known| known.0.holds(&point)) {
                let found =
                    self.best_fit(&data.amplified(factor.max(1.0).into())?, &point, factor)?;
                let found = found.filter(|new| !listed.iter().any(|old| old.0.holds(&new.0.point)));
                listed.extend(found);
            }
        }
        Ok(listed.into_iter().map(|found| found.1).collect())
    }

    /// The minimum near `start`, of data whose noise was multiplied by `factor`.
    fn best_fit(
        self,
        data: &NoisySystem,
        start: &[Scalar],
        factor: f64,
    ) -> Result<Option<(Fitted, BestFit)>> {
        let found = data.refine(start, Objective::Weighted, self.control)?;
        let Some(found) = found.filter(|found| found.fits() && !data.escapes(found)) else {
            return Ok(None);
        };
        let fitted = data.simple_root(&found, 1.0, self.control)?.fitted;
        let at = data.at(&fitted.point);
        // Few residuals can be small by luck.
        let caution = 1.0 + data.freedom().recip();
        let best = BestFit {
            vars: data.system.vars().to_vec(),
            point: data.boxes(fitted.clone()).iter().map(|x| x.mid.to_c64()).collect(),
            radii: fitted.radii.iter().map(|radius| radius.to_f64() * caution).collect(),
            covariance: data.covariance(&fitted.point, self.control)?,
            residuals: at.values.iter().map(Scalar::to_c64).collect(),
            tolerance: at.backward_error,
            noise_factor: factor,
        };
        Ok(best.point.iter().all(|x| x.is_finite()).then_some((fitted, best)))
    }
}

/// Says how much noise `best` needs, with a number of middling size as an example.
pub(super) fn note(data: &NoisySystem, best: &BestFit) -> String {
    let mut numbers: Vec<&Constant> = data.system.iter().flat_map(noise::numbers).collect();
    numbers.sort_by_cached_key(|number| number.size());
    let example = numbers[numbers.len() / 2];
    format!(
        "{} The best fit needs the tolerance {:.1e}, or {:.1e} times \
         the noise: about ±{:.1e} in a number such as {:.3e}.",
        BestFit::NOTE,
        best.tolerance,
        best.noise_factor,
        example.noise().to_f64() * best.noise_factor,
        example.size().to_f64(),
    )
}
