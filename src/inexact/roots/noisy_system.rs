//! A system with its noise, ready to evaluate: how far a point is from solving a nearby system.

use std::f64::consts::LOG10_2;

use crate::arith::{Ball, Bits, Magnitude, Number, Scalar};
use crate::inexact::noise;
use crate::poly::{Constant, Polynomial, Scaling, System};
use crate::program::{Evaluator, Form, Part, Program};
use crate::runtime::error::Result;

/// An exact equation counts as this many bits more accurate than the best coefficient.
const EXACT_BITS: i64 = 40;
const GUARD: u32 = 32;

pub(super) type Vector = Vec<Scalar>;

pub(super) fn real(size: impl Into<Magnitude>, bits: Bits) -> Scalar {
    Scalar::real(rug::Float::with_val(bits.0, size.into().to_float()))
}

pub(super) fn product(a: &Scalar, b: &Scalar) -> Scalar {
    dot([(a, b)], a.bits())
}

pub(super) fn dot<'a>(
    pairs: impl IntoIterator<Item = (&'a Scalar, &'a Scalar)>,
    bits: Bits,
) -> Scalar {
    let mut sum = Scalar::zero(bits);
    pairs.into_iter().for_each(|(a, b)| sum.add_product(false, a, b));
    sum
}

/// `a + b` or `a - b`.
pub(super) fn combine(a: &[Scalar], subtract: bool, b: &[Scalar]) -> Vector {
    let mut result = a.to_vec();
    result.iter_mut().zip(b).for_each(|(x, y)| _ = x.accumulate(subtract, y));
    result
}

/// The distance in each coordinate.
pub(super) fn gaps(a: &[Scalar], b: &[Scalar]) -> Vec<Magnitude> {
    combine(a, true, b).iter().map(Scalar::above).collect()
}

/// The largest of `sizes[k] / scales[k]`, with its `k`.
pub(super) fn largest_share(sizes: &[Magnitude], scales: &[Magnitude]) -> (Magnitude, usize) {
    sizes.iter().zip(scales).map(|(&size, &scale)| size / scale).zip(0..).max().unwrap_or_default()
}

pub(super) struct NoisySystem {
    pub system: System,
    /// The precision asked for, and the one to work at.
    pub wanted: Bits,
    pub bits: Bits,
    /// The relative noise of the least accurate equation.
    pub noise: Magnitude,
    /// The digits of a typical coefficient.
    pub digits: f64,
    /// The fraction of a size that is as good as zero.
    pub negligible: Magnitude,
    /// The natural size of each variable.
    pub units: Vec<Magnitude>,
    values: Evaluator<Scalar>,
    derivatives: Evaluator<Scalar>,
    /// The equations with the size of each coefficient in its place, and with its noise.
    sizes: Evaluator<Magnitude>,
    noises: Evaluator<Magnitude>,
    /// Those that have a formula, with the noise of each of its decimals as a radius.
    formulas: Evaluator<Ball>,
}

/// The equations at a point.
pub(super) struct Residuals {
    pub point: Vector,
    pub values: Vec<Scalar>,
    /// How much the noise can change each value.
    pub noises: Vec<Magnitude>,
    /// The multiple of the noise that makes the point a root.
    pub misfit: f64,
    /// The relative change of the coefficients that does.
    pub backward_error: f64,
    /// The same with no coordinate counted as smaller than its unit, so that it shows progress
    /// towards a coordinate that is zero.
    pub remoteness: Magnitude,
}

impl NoisySystem {
    /// `system` has some noise.
    pub fn new(system: &System, wanted: Bits) -> Result<Self> {
        let system = system.with_polynomials(system.iter().filter(|p| !p.is_zero()).cloned());
        let (fractions, variables) = (noise::fractions(&system), system.vars().len());
        let exact = fractions[0].min(Magnitude::ONE).shifted(-EXACT_BITS);
        let negligible = exact.min(Magnitude::power_of_two(-i64::from(wanted.0) - 4));
        // The normal equations square the spread of the weights.
        let bits = Bits(2 * negligible.exponent().unsigned_abs().min(1 << 27) as u32 + GUARD);
        let mut equations: Vec<&Polynomial> = system.iter().collect();
        let terms = Program::new(&equations, variables, variables, Form::Expanded);
        let rounded = |c: &Constant, _| Ok(c.enclose(bits)?.mid);
        let size = |c: &Constant, shift| rounded(c, shift).map(|value| value.above());
        equations.retain(|equation| equation.formula().is_some());
        let formulas = Program::new(&equations, variables, 0, Form::Written);
        let noisy = |c: &Constant, _| Ok(Ball { radius: c.noise(), ..c.enclose(bits)? });
        let scaling = Scaling::of(system.iter().map(Polynomial::term_list), variables);
        Ok(Self {
            noise: noise::relative(&system),
            digits: -fractions[fractions.len() / 2].log2() * LOG10_2,
            units: scaling.shifts.into_iter().map(Magnitude::power_of_two).collect(),
            values: terms.evaluator(Part::Values, Ball::one(bits).mid, rounded)?,
            derivatives: terms.evaluator(Part::Jacobian, Ball::one(bits).mid, rounded)?,
            sizes: terms.evaluator(Part::Values, Magnitude::ONE, size)?,
            noises: terms.evaluator(Part::Values, Magnitude::ONE, |c, _| Ok(c.noise()))?,
            formulas: formulas.evaluator(Part::Values, Ball::one(bits), noisy)?,
            system,
            wanted,
            bits,
            negligible,
        })
    }

    pub fn number(&self, value: impl Into<Magnitude>) -> Scalar {
        real(value, self.bits)
    }

    /// `point` at the working precision.
    pub fn widened(&self, mut point: Vector) -> Vector {
        point.iter_mut().for_each(|x| _ = x.set_bits(self.bits));
        point
    }

    pub fn is_real(&self) -> bool {
        self.system.constants().all(Constant::is_real)
    }

    pub fn is_overdetermined(&self) -> bool {
        self.system.len() > self.units.len()
    }

    /// The size against which each coordinate of `point` is measured.
    pub fn scales(&self, point: &[Scalar]) -> Vec<Magnitude> {
        point.iter().zip(&self.units).map(|(x, &unit)| x.above().max(unit)).collect()
    }

    /// The distance of `other` from `point`, relative to the scales there.
    pub fn distance(&self, point: &[Scalar], other: &[Scalar]) -> Magnitude {
        largest_share(&gaps(point, other), &self.scales(point)).0
    }

    /// How far the noise can move each equation's value at `point`, whose coordinates have `sizes`.
    fn noises_at(&self, point: &[Scalar], sizes: &[Magnitude]) -> Vec<Magnitude> {
        let mut noises = self.noises.at(sizes);
        let written = self.formulas.at(&point.iter().cloned().map(Ball::exact).collect::<Vec<_>>());
        let with_formula =
            noises.iter_mut().zip(&self.system).filter(|pair| pair.1.formula().is_some());
        with_formula.zip(written).for_each(|((noise, _), value)| *noise = value.radius);
        noises
    }

    pub fn at(&self, point: &[Scalar]) -> Residuals {
        let values = self.values.at(point);
        let sizes: Vec<Magnitude> = point.iter().map(Scalar::above).collect();
        let totals = self.sizes.at(&sizes);
        let coarse = self.sizes.at(&self.scales(point));
        let mut noises = self.noises_at(point, &sizes);
        let mut worst = [Magnitude::ZERO; 3];
        for (row, value) in values.iter().enumerate() {
            let floor = coarse[row] * self.negligible;
            noises[row] += floor;
            let against = [noises[row], totals[row] + floor / self.noise, coarse[row]];
            (0..3).for_each(|k| worst[k] = worst[k].max(value.above() / against[k]));
        }
        let (misfit, backward_error) = (worst[0].to_f64(), worst[1].to_f64());
        Residuals {
            point: point.to_vec(),
            values,
            noises,
            misfit,
            backward_error,
            remoteness: worst[2],
        }
    }

    pub fn jacobian(&self, at: &Residuals) -> Vec<Vec<Scalar>> {
        let mut entries = self.derivatives.at(&at.point).into_iter();
        at.values.iter().map(|_| entries.by_ref().take(at.point.len()).collect()).collect()
    }
}
