//! A system with its noise, ready to evaluate: how far a point is from solving a nearby system.

use std::f64::consts::LOG10_2;

use rustc_hash::FxHashMap;

use crate::arith::{Ball, Bits, Magnitude, Scalar};
use crate::error::Result;
use crate::inexact::noise;
use crate::poly::{Constant, Factors, Monomial, Polynomial, Scaling, System};

/// An exact equation counts as this many bits more accurate than the best coefficient.
const EXACT_BITS: i64 = 40;
const GUARD: u32 = 32;

pub(super) type Point = Vec<Scalar>;

pub(super) fn product(a: &Scalar, b: &Scalar) -> Scalar {
    dot([(a, b)], a.bits())
}

pub(super) fn dot<'a>(
    pairs: impl IntoIterator<Item = (&'a Scalar, &'a Scalar)>,
    bits: Bits,
) -> Scalar {
    let mut sum = Scalar::zero(bits);
    for (a, b) in pairs.into_iter().filter(|(a, b)| !a.is_zero() && !b.is_zero()) {
        sum.accumulate_product(false, a, b);
    }
    sum
}

/// `a + b` or `a - b`.
pub(super) fn combine(a: &[Scalar], subtract: bool, b: &[Scalar]) -> Point {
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

struct Term {
    coefficient: Scalar,
    noise: Magnitude,
    monomial: usize,
}

pub(super) struct Data {
    pub system: System,
    pub bits: Bits,
    /// The relative noise of the least accurate equation.
    pub noise: Magnitude,
    /// The digits of a typical coefficient.
    pub digits: f64,
    /// The fraction of a size that is as good as zero.
    pub negligible: Magnitude,
    /// The natural size of each variable.
    pub units: Vec<Magnitude>,
    /// The monomials after 1, each an earlier one times a variable.
    products: Vec<(usize, usize)>,
    equations: Vec<Vec<Term>>,
    /// For each equation, its derivative by each variable.
    derivatives: Vec<Vec<Vec<Term>>>,
}

/// The equations at a point.
pub(super) struct Residuals {
    monomials: Vec<Scalar>,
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

impl Data {
    /// `system` has some noise, and no zero polynomial.
    pub fn new(system: System, wanted: Bits) -> Result<Self> {
        let (fractions, variables) = (noise::fractions(&system), system.vars().len());
        let exact = fractions[0].min(Magnitude::ONE).shifted(-EXACT_BITS);
        let negligible = exact.min(Magnitude::power_of_two(-i64::from(wanted.0) - 4));
        // The normal equations square the spread of the weights.
        let bits = Bits(2 * negligible.exponent().unsigned_abs().min(1 << 27) as u32 + GUARD);
        let mut numbers = FxHashMap::from_iter([(Monomial::one(variables), 0)]);
        let mut products = Vec::new();
        let mut terms = |polynomial: &Polynomial| -> Result<Vec<Term>> {
            let term = |(monomial, constant): &(Monomial, Constant)| {
                let (mut path, mut number) = (Monomial::one(variables), 0);
                for k in (0..variables).flat_map(|k| (0..monomial[k]).map(move |_| k)) {
                    path[k] += 1;
                    number = *numbers.entry(path.clone()).or_insert_with(|| {
                        products.push((number, k));
                        products.len()
                    });
                }
                let coefficient = constant.enclose(bits)?.mid;
                Ok(Term { coefficient, noise: constant.noise(), monomial: number })
            };
            polynomial.term_list().iter().map(term).collect()
        };
        let equations = system.iter().map(&mut terms).collect::<Result<_>>()?;
        let gradient =
            |p: &Polynomial| system.vars().iter().map(|name| terms(&p.derivative(name))).collect();
        let derivatives = system.iter().map(gradient).collect::<Result<_>>()?;
        let scaling = Scaling::of(system.iter().map(Polynomial::term_list), variables);
        Ok(Self {
            noise: noise::relative(&system),
            digits: -fractions[fractions.len() / 2].log2() * LOG10_2,
            units: scaling.shifts.into_iter().map(Magnitude::power_of_two).collect(),
            system,
            bits,
            negligible,
            products,
            equations,
            derivatives,
        })
    }

    pub fn number(&self, value: impl Into<Magnitude>) -> Scalar {
        Scalar::real(rug::Float::with_val(self.bits.0, value.into().to_float()))
    }

    /// The size against which each coordinate of `point` is measured.
    pub fn scales(&self, point: &[Scalar]) -> Vec<Magnitude> {
        point.iter().zip(&self.units).map(|(x, &unit)| x.above().max(unit)).collect()
    }

    /// The distance of `other` from `point`, relative to the scales there.
    pub fn distance(&self, point: &[Scalar], other: &[Scalar]) -> Magnitude {
        largest_share(&gaps(point, other), &self.scales(point)).0
    }

    fn sum(&self, terms: &[Term], monomials: &[Scalar]) -> Scalar {
        dot(terms.iter().map(|term| (&term.coefficient, &monomials[term.monomial])), self.bits)
    }

    /// How far the decimals of an equation as it was written can move its value, if that was kept.
    fn noise_as_written(&self, equation: &Polynomial, point: &[Scalar]) -> Option<Magnitude> {
        let term = |constant: &Constant, factors: &Factors| {
            let number = Ball { radius: constant.noise(), ..constant.enclose(self.bits).ok()? };
            let powers = factors.iter().map(|&(k, e)| Ball::exact(point[k].clone()).pow(e.into()));
            Some(powers.fold(number, |product, power| product.mul(&power)))
        };
        let power = |ball: &Ball, exponent: u32| Some(ball.pow(exponent.into()));
        let ball = equation.formula()?.evaluate(
            term,
            [|a, b| Some(a.add(b)), |a, b| Some(a.mul(b))],
            power,
        );
        Some(ball?.radius)
    }

    pub fn at(&self, point: &[Scalar]) -> Residuals {
        let (mut monomials, mut padded) = (vec![self.number(1.0)], vec![Magnitude::ONE]);
        let scales = self.scales(point);
        for &(earlier, variable) in &self.products {
            monomials.push(product(&monomials[earlier], &point[variable]));
            padded.push(padded[earlier] * scales[variable]);
        }
        let sizes: Vec<Magnitude> = monomials.iter().map(Scalar::above).collect();
        let values: Vec<Scalar> = self.equations.iter().map(|e| self.sum(e, &monomials)).collect();
        let (mut noises, mut worst) = (Vec::new(), [Magnitude::ZERO; 3]);
        for ((terms, value), equation) in self.equations.iter().zip(&values).zip(&self.system) {
            let total = |sizes: &[Magnitude]| -> Magnitude {
                terms.iter().map(|term| term.coefficient.above() * sizes[term.monomial]).sum()
            };
            let (coarse, floor) = (total(&padded), total(&padded) * self.negligible);
            let apart = || terms.iter().map(|term| term.noise * sizes[term.monomial]).sum();
            let noise = floor + self.noise_as_written(equation, point).unwrap_or_else(apart);
            let against = [noise, total(&sizes) + floor / self.noise, coarse];
            (0..3).for_each(|k| worst[k] = worst[k].max(value.above() / against[k]));
            noises.push(noise);
        }
        let (misfit, backward_error) = (worst[0].to_f64(), worst[1].to_f64());
        Residuals { monomials, values, noises, misfit, backward_error, remoteness: worst[2] }
    }

    pub fn jacobian(&self, at: &Residuals) -> Vec<Vec<Scalar>> {
        let row = |gradient: &Vec<Vec<Term>>| {
            gradient.iter().map(|terms| self.sum(terms, &at.monomials)).collect()
        };
        self.derivatives.iter().map(row).collect()
    }
}
