//! The covariance of a fitted point: `G Σ Gᴴ`, where the point answers to the values of the
//! equations by `G`, and `Σ` holds the variances of those values.

use num_complex::Complex64;

use super::least_squares::Objective;
use super::noisy_system::{NoisySystem, Vector, largest_share, product, real};
use crate::arith::{Bits, Magnitude, Scalar};
use crate::inexact::noise;
use crate::poly::{Constant, Coordinate, Operation, Polynomial, Rewritten};
use crate::runtime::control::{Control, Settings};
use crate::runtime::error::Result;
use crate::solve::Root;

/// A value, and its standard deviation.
type Spread = (Scalar, Magnitude);

fn power(base: &Scalar, exponent: u32) -> Scalar {
    (0..u32::BITS - exponent.leading_zeros()).rev().fold(real(1.0, base.bits()), |power, bit| {
        let square = product(&power, &power);
        if exponent >> bit & 1 == 1 { product(&square, base) } else { square }
    })
}

/// The standard deviation of a polynomial's value, if each number's noise is its own.
fn deviation(polynomial: &Polynomial, point: &[Scalar], bits: Bits) -> Magnitude {
    let term = |number: &Constant, factors: &mut dyn Iterator<Item = (usize, u32)>| {
        let monomial = factors.fold(real(1.0, bits), |m, (k, e)| product(&m, &power(&point[k], e)));
        let value = product(&monomial, &number.enclose(bits).ok()?.mid);
        Some((value, monomial.above() * number.noise()))
    };
    let step = |operation: Operation<'_, Spread>| match operation {
        Operation::Term(number, factors) => term(number, &mut factors.iter().copied()),
        Operation::Add((mut a, s), (b, t)) => {
            a.accumulate(false, &b);
            Some((a, s.hypot(t)))
        }
        Operation::Multiply((a, s), (b, t)) => {
            Some((product(&a, &b), (s * b.above()).hypot(t * a.above())))
        }
        Operation::Power((a, s), exponent) => {
            let slope = power(&a, exponent.saturating_sub(1)).above() * f64::from(exponent).into();
            Some((power(&a, exponent), s * slope))
        }
    };
    let of_terms = || {
        let terms = polynomial.terms();
        let each = terms.filter_map(|(c, m)| term(c, &mut m.iter().copied().enumerate()));
        each.fold(Magnitude::ZERO, |sum, term| sum.hypot(term.1))
    };
    polynomial.formula().and_then(|formula| formula.fold(step)).map_or_else(of_terms, |all| all.1)
}

impl NoisySystem {
    /// The standard deviation of each equation's value at `point`.
    pub fn deviations(&self, point: &[Scalar]) -> Vec<Magnitude> {
        self.system.iter().map(|equation| deviation(equation, point, self.bits)).collect()
    }

    /// The covariance of `point`, under the sum of squares that it minimises.
    pub fn covariance(&self, point: &[Scalar], control: &Control) -> Result<Vec<Vec<Complex64>>> {
        /// Far too little to hide how vague a root is.
        const DAMPING: Magnitude = Magnitude::power_of_two(-24);
        let at = self.at(point);
        let scales = self.scales(point);
        let under = |objective| -> Result<_> {
            let linear = self.linearized(&at, objective, DAMPING, control)?;
            let step: Vec<_> = linear.solve(&at.values).iter().map(Scalar::above).collect();
            Ok((largest_share(&step, &scales).0, linear))
        };
        let weighted = under(Objective::Weighted)?;
        let plain = self.prefers_plain().then(|| under(Objective::Plain)).transpose()?;
        let (_, linear) = plain.filter(|plain| plain.0 < weighted.0).unwrap_or(weighted);
        let deviations: Vector = self.deviations(point).iter().map(|&s| self.number(s)).collect();
        let moves = |gains: &Vector| -> Vec<Complex64> {
            gains.iter().zip(&deviations).map(|(gain, s)| product(gain, s).to_c64()).collect()
        };
        let moves: Vec<_> = linear.gains().iter().map(moves).collect();
        let entry =
            |a: &[Complex64], b: &[Complex64]| a.iter().zip(b).map(|(a, b)| a * b.conj()).sum();
        Ok(moves.iter().map(|a| moves.iter().map(|b| entry(a, b)).collect()).collect())
    }
}

impl Root {
    /// The covariance of the coordinates to first order, as rows in the order of the variables.
    ///
    /// The noise of each number counts as one standard deviation, independent of the others. The
    /// matrix is Hermitian, and real for a real root of real equations. There is none for a
    /// multiple root, for exact equations, or if variables were eliminated.
    ///
    /// ```
    /// use floatgb::{Builder, Tolerance, parse};
    ///
    /// let roots = Builder::new().tolerance(Tolerance::Auto).solve(parse("2*x = 3 ± 0.1")?)?;
    /// let variance = roots[0].covariance().unwrap()[0][0].re;
    /// assert!((variance.sqrt() - 0.05).abs() < 1e-9);
    /// # Ok::<(), floatgb::Error>(())
    /// ```
    pub fn covariance(&self) -> Option<Vec<Vec<Complex64>>> {
        if self.multiplicity > 1 || self.boxes.len() < self.system.vars().len() {
            return None;
        }
        let rewritten = self.system.rewritten().ok()?;
        noise::fractions(&rewritten.system).first()?;
        let data = NoisySystem::new(&rewritten.system, Bits::DOUBLE).ok()?;
        let control = &Settings::default().start();
        let mut point = data.widened(self.in_rewritten(&rewritten)?);
        if !self.system.is_polynomial() {
            let fitted = data.refine(&point, Objective::Weighted, control).ok()??;
            point = data.simple_root(&fitted, control).ok()?.fitted.point;
        }
        let doubles: Vec<Complex64> = point.iter().map(Scalar::to_c64).collect();
        Some(rewritten.covariance(&doubles, &data.covariance(&point, control).ok()?))
    }

    /// The root of the polynomial system that this came from, but for 1 in place of the inverse
    /// that stands for a `!=`.
    fn in_rewritten(&self, rewritten: &Rewritten) -> Option<Vector> {
        let known = self.with_helpers(self.boxes.first()?.bits())?;
        let by_name = |name: &String| {
            let place = self.system.all_vars().iter().position(|known| known == name);
            place.map_or_else(|| real(1.0, Bits::DOUBLE), |k| known[k].mid.clone())
        };
        let mut point: Vector = rewritten.system.vars().iter().map(by_name).collect();
        for (coordinate, value) in rewritten.coordinates.iter().zip(self.to_complex64()) {
            if let Coordinate::Angle { cos, sin } = *coordinate {
                point[cos] = Scalar::from_c64(value.cos(), Bits::DOUBLE);
                point[sin] = Scalar::from_c64(value.sin(), Bits::DOUBLE);
            }
        }
        Some(point)
    }
}
