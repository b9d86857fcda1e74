//! Roots from the eigenvectors of a basis that was found under a zero test.

use num_complex::Complex64;

use super::data::Data;
use super::least_squares::Fitted;
use super::square::Start;
use super::{Findings, LEVEL, Request};
use crate::arith::{Bits, Scalar};
use crate::coeff::Coefficient;
use crate::ideal::{Basis, Fit};
use crate::inexact::ladder::{self, LOOSEST};
use crate::inexact::noise;
use crate::poly::Constant;
use crate::runtime::error::{Error, Result};
use crate::solve::{self, Solutions};

/// A square subsystem has the right multiplicities below this. Three equations such as x², xy and
/// y² have a triple root, where any two combinations of them have a fourfold one.
const OVERCOUNTED_FROM: usize = 4;

impl Request<'_> {
    /// The noise is that of the digits written, raised as far as the roots need and the tolerance
    /// of the basis allows.
    pub fn solve_basis<C: Coefficient>(self, basis: &Basis<C>) -> Result<Solutions> {
        let mut system = basis.generators().clone();
        if noise::fractions(&system).is_empty() {
            let noise = basis.fit().map_or(0.0, Fit::tolerance).max(f64::EPSILON) / LEVEL;
            system = noise::with_noise(&system, |c| c.size() * noise.into());
        }
        if noise::fractions(&system).is_empty() {
            return solve::exact(&basis.recipe, self.digits, self.method, self.control);
        }
        let start = |point: Vec<Complex64>| Start {
            point: point.into_iter().map(|x| Scalar::from_c64(x, Bits::DOUBLE)).collect(),
            multiplicity: 1,
        };
        let mut points = solve::basis_points(basis, self.control)?;
        points.retain(|point| point.iter().all(|x| x.is_finite()));
        let starts: Vec<Start> = points.into_iter().map(start).collect();

        let allowed = basis.fit().map_or(LOOSEST, |fit| fit.tolerance.max(fit.backward_error));
        let mut data = self.data(&system)?;
        let mut fitted = data.refine_all(&starts, true, self.control)?;
        let is_raisable = |f: &&Fitted| !f.fits() && f.backward_error <= allowed.min(LOOSEST);
        let errors = fitted.iter().flatten().filter(is_raisable).map(|f| f.backward_error);
        if let Some(raised) = errors.reduce(f64::max) {
            let noise = |c: &Constant| c.noise().max(c.size() * raised.into());
            data = self.data(&noise::with_noise(&system, noise))?;
            fitted = data.refine_all(&starts, true, self.control)?;
        }

        let degree = basis.degree().unwrap_or(0);
        let mut findings = self.gather(&data, starts, fitted, true)?;
        if findings.degree() + findings.unbounded < degree {
            // Eigenvectors in doubles can miss roots that lie close together.
            match self.find(&data) {
                Ok(all) if all.degree() == degree => findings = all,
                Ok(_) | Err(Error::InfinitelyMany { .. }) => {}
                Err(error) => return Err(error),
            }
        }
        let unfit = degree.saturating_sub(findings.degree() + findings.unbounded);
        let mut solutions = self.answer(&data, findings);
        let of_basis = basis.notes().iter().filter(|note| !system.notes().contains(note));
        solutions.notes.extend(of_basis.cloned());
        solutions.notes.extend((unfit > 0).then(|| {
            format!(
                "Of the roots of the basis, {unfit} did not fit the data; try other tolerances."
            )
        }));
        if let Some(fit) = &mut solutions.fit {
            let own = basis.fit().unwrap_or(fit).clone();
            let is_ambiguous = fit.is_ambiguous || own.is_ambiguous || unfit > 0;
            *fit = Fit { backward_error: fit.backward_error, is_ambiguous, ..own };
        }
        Ok(solutions)
    }

    /// The answer from a square subsystem, with its multiplicities checked on a basis.
    pub(super) fn recounted(self, data: &Data, mut findings: Findings) -> Result<Solutions> {
        let counted = findings.degree();
        let mut suspects: Vec<&mut usize> =
            findings.roots.iter_mut().map(|root| &mut root.multiplicity).collect();
        suspects.retain(|multiplicity| **multiplicity >= OVERCOUNTED_FROM);
        if suspects.is_empty() || !data.is_overdetermined() || data.units.len() == 1 {
            return Ok(self.answer(data, findings));
        }
        let degree =
            ladder::by_noise(&data.system, self.control)?.0.staircase.degree(self.control)?;
        let excess = degree.and_then(|degree| counted.checked_sub(degree.to_usize()?));
        let is_settled = match (excess, &mut *suspects) {
            (Some(0), _) => true,
            (Some(excess), [only]) if **only >= excess + OVERCOUNTED_FROM - 1 => {
                **only -= excess;
                true
            }
            _ => false,
        };
        let mut solutions = self.answer(data, findings);
        if !is_settled {
            solutions.notes.push(format!(
                "The multiplicities from {OVERCOUNTED_FROM} up are not settled, and may be too high."
            ));
            solutions.fit.iter_mut().for_each(|fit| fit.is_ambiguous = true);
        }
        Ok(solutions)
    }
}
