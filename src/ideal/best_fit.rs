//! A least-squares point of data that no point fits.

use std::fmt;

use num_complex::Complex64;

use crate::arith::{Bits, Scalar};
use crate::poly::print::write_scalar;
use crate::poly::{Coordinate, Rewritten, System};

/// A point that minimises the squares of the equations, though it does not fit within the noise.
///
/// It prints as `x = 1.15 ± 0.12, y = -2 ± 0.31`.
///
/// ```
/// use floatgb::{Builder, Tolerance, parse};
///
/// let roots = Builder::new().tolerance(Tolerance::Auto).solve(parse("x = 1.100; x = 1.200")?)?;
/// assert!(roots.is_empty());
/// let best = &roots.fit().unwrap().best()[0];
/// assert!((best.point()[0].re - 1.15).abs() < 1e-12);
/// # Ok::<(), floatgb::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct BestFit {
    pub(crate) vars: Vec<String>,
    pub(crate) point: Vec<Complex64>,
    pub(crate) radii: Vec<f64>,
    pub(crate) covariance: Vec<Vec<Complex64>>,
    pub(crate) residuals: Vec<Complex64>,
    pub(crate) tolerance: f64,
    pub(crate) noise_factor: f64,
}

impl BestFit {
    /// How the note on a best fit starts.
    pub(crate) const NOTE: &str = "No point fits within the noise.";

    /// The same in the unknowns of `system`, unless it is on another branch or breaks a condition.
    pub(crate) fn recovered(&self, system: &System, rewritten: &Rewritten) -> Option<Self> {
        /// What is this close to a boundary, relatively, is on it.
        const SLACK: f64 = 1e-9;
        let mut point = vec![Complex64::ZERO; rewritten.coordinates.len()];
        let radius = |coordinate: &Coordinate| {
            coordinate.slopes(&self.point).iter().map(|&(k, s)| s.norm() * self.radii[k]).sum()
        };
        rewritten.sieve().admit(&self.point, SLACK, &mut point).is_solution.then(|| Self {
            vars: system.vars().to_vec(),
            point,
            radii: rewritten.coordinates.iter().map(radius).collect(),
            covariance: rewritten.covariance(&self.point, &self.covariance),
            residuals: self.residuals.iter().take(system.len()).copied().collect(),
            ..*self
        })
    }

    /// The coordinates, in the order of the variables.
    pub fn point(&self) -> &[Complex64] {
        &self.point
    }

    /// How far each coordinate can move under the noise that the residuals imply.
    pub fn radii(&self) -> &[f64] {
        &self.radii
    }

    /// As [`Root::covariance`](crate::Root::covariance), under the noise that the residuals imply.
    pub fn covariance(&self) -> &[Vec<Complex64>] {
        &self.covariance
    }

    /// The value of each equation that is not zero: its left side minus its right.
    pub fn residuals(&self) -> &[Complex64] {
        &self.residuals
    }

    /// The [`Tolerance::Noise`](crate::Tolerance::Noise) at which the point would be a root.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The noise that the residuals imply, as a multiple of the noise that was read or stated.
    pub fn noise_factor(&self) -> f64 {
        self.noise_factor
    }
}

impl fmt::Display for BestFit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// The digits of a radius, which its coordinate also shows beyond those that are sure.
        const RADIUS_DIGITS: u32 = 2;
        let mut text = String::new();
        for ((name, &x), &radius) in self.vars.iter().zip(&self.point).zip(&self.radii) {
            let sure = ((x.norm() / radius).log10().ceil() as u32).min(f64::DIGITS - RADIUS_DIGITS);
            let digits = f.precision().map_or(sure + RADIUS_DIGITS, |digits| digits as u32);
            text.extend([if text.is_empty() { "" } else { ", " }, name, " = "]);
            write_scalar(&mut text, &Scalar::from_c64(x, Bits::DOUBLE), digits);
            text.push_str(" ± ");
            write_scalar(&mut text, &Scalar::from_c64(radius.into(), Bits::DOUBLE), RADIUS_DIGITS);
        }
        f.write_str(&text)
    }
}
