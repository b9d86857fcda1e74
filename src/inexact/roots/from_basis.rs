//! Roots from the eigenvectors of a basis that was found under a zero test.

use num_complex::Complex64;

use super::findings::Findings;
use super::least_squares::Fitted;
use super::noisy_system::NoisySystem;
use super::square::Start;
use super::{LEVEL, Request};
use crate::arith::{Bits, Scalar};
use crate::coeff::Coefficient;
use crate::ideal::{Basis, Fit};
use crate::inexact::ladder::{self, LOOSEST};
use crate::inexact::noise;
use crate::poly::Constant;
use crate::runtime::error::{Error, Result};
use crate::solve::{self, Solutions};

/// Eigenvectors that are within this fraction of their size belong to a cluster.
const CROWDED: f64 = 1e-3;

impl Request<'_> {
    /// The noise is that of the digits written, raised as far as the roots need and the tolerance
    /// of the basis allows.
    pub fn solve_basis<C: Coefficient>(self, basis: &Basis<C>) -> Result<Solutions> {
        let mut system = basis.generators().clone();
        if noise::fractions(&system).is_empty() {
            let noise = basis.fit().map_or(0.0, Fit::tolerance).max(f64::EPSILON) / LEVEL;
            system = noise::on_coefficients(&system, |c| c.size() * noise.into());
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

        let degree = basis.degree().unwrap_or(0);
        let mut data = self.data(&system)?;
        // Eigenvectors in doubles can miss roots that lie close together.
        let is_near = |a: &Start, b: &Start| data.distance(&a.point, &b.point) < CROWDED.into();
        let is_crowded =
            (0..starts.len()).any(|k| starts[..k].iter().any(|a| is_near(a, &starts[k])));
        let mut findings = if is_crowded { self.find_all(&data, degree)? } else { None };
        if findings.is_none() {
            let allowed = basis.fit().map_or(LOOSEST, |fit| fit.tolerance.max(fit.backward_error));
            let mut fitted = data.refine_all(&starts, true, self.control)?;
            let is_raisable = |f: &&Fitted| !f.fits() && f.backward_error <= allowed.min(LOOSEST);
            let errors = fitted.iter().flatten().filter(is_raisable).map(|f| f.backward_error);
            if let Some(raised) = errors.reduce(f64::max) {
                let noise = |c: &Constant| c.noise().max(c.size() * raised.into());
                data = self.data(&noise::on_coefficients(&system, noise))?;
                fitted = data.refine_all(&starts, true, self.control)?;
            }
            let own = self.gather(&data, &starts, fitted, true)?;
            if own.degree() + own.unbounded < degree {
                findings = self.find_all(&data, degree)?;
            }
            findings.get_or_insert(own);
        }
        let findings = findings.unwrap_or_default();
        let unfit = degree.saturating_sub(findings.degree() + findings.unbounded);
        let mut solutions = findings.into_solutions(&data, self.digits);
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

    /// The roots from a square subsystem, if they come to `degree`.
    fn find_all(self, data: &NoisySystem, degree: usize) -> Result<Option<Findings>> {
        match self.subsystems(data).starts().and_then(|starts| self.find(data, &starts)) {
            Err(Error::InfinitelyMany { .. }) => Ok(None),
            all => Ok(Some(all?).filter(|all| all.degree() == degree)),
        }
    }

    /// Checks on a basis the multiplicities that came from a square subsystem.
    pub(super) fn recount(self, data: &NoisySystem, findings: &mut Findings) -> Result<()> {
        let counted = findings.degree();
        let mut suspects: Vec<&mut usize> =
            findings.roots.iter_mut().map(|root| &mut root.multiplicity).collect();
        suspects.retain(|multiplicity| data.may_overcount(**multiplicity));
        if suspects.is_empty() {
            return Ok(());
        }
        let least = data.overcounted_from();
        let degree =
            ladder::by_noise(&data.system, self.control)?.staircase.degree(self.control)?;
        let excess = degree.and_then(|degree| counted.checked_sub(degree.to_usize()?));
        match (excess, &mut *suspects) {
            (Some(0), _) => {}
            (Some(excess), [only]) if **only >= excess + least - 1 => **only -= excess,
            _ => findings.doubts.push(format!(
                "The multiplicities from {least} up are not settled, and may be too high."
            )),
        }
        Ok(())
    }
}
