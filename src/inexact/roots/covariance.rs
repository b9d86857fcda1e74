//! The covariance of a fitted point: `G Σ Gᴴ`, where the point answers to the values of the
//! equations by `G`, and `Σ` holds the variances of those values.

use std::collections::BTreeMap;
use std::iter::repeat_n;

use num_complex::Complex64;

use super::least_squares::Objective;
use super::noisy_system::{NoisySystem, Residuals, Vector, largest_share, product, real};
use crate::arith::{Bits, Magnitude, Number, Scalar};
use crate::inexact::noise;
use crate::poly::{Constant, Coordinate, Formula, Operation, Polynomial, Rewritten};
use crate::runtime::control::{Control, Settings};
use crate::runtime::error::Result;
use crate::solve::Root;

/// A value, and how far each noisy number moves it. The numbers are counted as they are met.
type Spread = (Scalar, BTreeMap<usize, Scalar>);

fn power(base: &Scalar, exponent: u32) -> Scalar {
    real(1.0, base.bits()).power(base, exponent.into())
}

fn scaled(mut moves: BTreeMap<usize, Scalar>, factor: &Scalar) -> BTreeMap<usize, Scalar> {
    moves.values_mut().for_each(|moved| *moved = product(moved, factor));
    moves
}

fn summed(a: BTreeMap<usize, Scalar>, b: BTreeMap<usize, Scalar>) -> BTreeMap<usize, Scalar> {
    let (mut sum, shorter) = if a.len() < b.len() { (b, a) } else { (a, b) };
    for (number, moved) in shorter {
        sum.entry(number).and_modify(|own| _ = own.accumulate(false, &moved)).or_insert(moved);
    }
    sum
}

/// The standard deviation of a formula's value. A part that it repeats moves as one.
fn written_deviation(formula: &Formula, point: &[Scalar], bits: Bits) -> Option<Magnitude> {
    let mut count = 0;
    let step = |operation: Operation<'_, Spread>| match operation {
        Operation::Term(number, factors) => {
            let powers = factors.iter().map(|&(k, exponent)| power(&point[k], exponent));
            let monomial = powers.fold(real(1.0, bits), |m, power| product(&m, &power));
            count += 1;
            let noise = Some(number.noise()).filter(|noise| !noise.is_zero());
            let moves = noise.map(|noise| (count, product(&monomial, &real(noise, bits))));
            Some((product(&monomial, &number.enclose(bits).ok()?.mid), moves.into_iter().collect()))
        }
        Operation::Add((mut a, s), (b, t)) => {
            a.accumulate(false, &b);
            Some((a, summed(s, t)))
        }
        Operation::Multiply((a, s), (b, t)) => {
            Some((product(&a, &b), summed(scaled(s, &b), scaled(t, &a))))
        }
        Operation::Power((a, s), exponent) => {
            let lower = power(&a, exponent.saturating_sub(1));
            let slope = product(&lower, &real(f64::from(exponent), bits));
            Some((power(&a, exponent), scaled(s, &slope)))
        }
    };
    let (_, moves) = formula.fold(step)?;
    Some(moves.values().map(Scalar::above).fold(Magnitude::ZERO, Magnitude::hypot))
}

/// The same for a sum of terms, at a point whose coordinates have `sizes`.
fn flat_deviation(polynomial: &Polynomial, sizes: &[Magnitude]) -> Magnitude {
    let moved = |(number, exponents): (&Constant, &[u32])| {
        let factors = sizes.iter().zip(exponents);
        let factors = factors.flat_map(|(&size, &count)| repeat_n(size, count as usize));
        factors.fold(number.noise(), |moved, size| moved * size)
    };
    polynomial.terms().map(moved).fold(Magnitude::ZERO, Magnitude::hypot)
}

impl NoisySystem {
    /// The standard deviation of each equation's value at `point`.
    fn deviations(&self, point: &[Scalar]) -> Vec<Magnitude> {
        let sizes: Vec<Magnitude> = point.iter().map(Scalar::above).collect();
        let deviation = |equation: &Polynomial| {
            let written = equation.formula().and_then(|it| written_deviation(it, point, self.bits));
            written.unwrap_or_else(|| flat_deviation(equation, &sizes))
        };
        self.system.iter().map(deviation).collect()
    }

    /// The number of equations to spare, or 1.
    pub fn freedom(&self) -> f64 {
        self.system.len().saturating_sub(self.units.len()).max(1) as f64
    }

    /// The standard deviation that the residuals of a fit suggest, as a multiple of the noise.
    pub fn scatter(&self, at: &Residuals) -> f64 {
        /// Where the noisy terms vanish, a deviation still counts as this share of the bound.
        const LEAST_SHARE: Magnitude = Magnitude::power_of_two(-5);
        let rows = at.values.iter().zip(&at.noises).zip(self.deviations(&at.point));
        let noisy = rows.filter(|row| !row.1.is_zero());
        let shares = noisy.map(|((value, &bound), s)| value.above() / s.max(bound * LEAST_SHARE));
        shares.fold(Magnitude::ZERO, Magnitude::hypot).to_f64() / self.freedom().sqrt()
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
    /// The noise of each number counts as one standard deviation, independent of the others. One
    /// that several equations share should be an unknown, with an equation such as `a = 2 ± 0.1`.
    /// The matrix is Hermitian, and real for a real root of real equations. There is none for a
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
            point = data.simple_root(&fitted, 1.0, control).ok()?.fitted.point;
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
