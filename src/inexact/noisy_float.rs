//! Floats that carry their derivatives along a few random directions of the input's noise.
//!
//! Errors that cancel in a computation cancel in the derivatives too. So these measure what the
//! noise really does to a coefficient, where error parts and radii only ever grow.

use std::sync::Arc;

use rug::{Float, Integer};
use rustc_hash::FxHashMap;

use super::noise;
use crate::arith::{Bits, Magnitude, Random, Scalar};
use crate::coeff::{Coefficient, Efloat, EfloatCoeff, Verdict};
use crate::poly::{Constant, Polynomial, System};
use crate::runtime::error::Result;

/// With fewer, all the derivatives of a coefficient are too often small by chance.
const DIRECTIONS: usize = 4;
/// An error part is an estimate, so a value within this many bits of it is still zero.
const ROUNDING_MARGIN: i64 = 16;

#[derive(Clone, Debug)]
pub(super) struct NoisyFloat {
    pub float: Efloat,
    /// Empty for a value that no noise has reached.
    slopes: Vec<Scalar>,
}

impl NoisyFloat {
    /// How far the noise typically moves the value.
    pub fn noise(&self) -> Magnitude {
        let norm = self.slopes.iter().map(Scalar::above).fold(Magnitude::ZERO, Magnitude::hypot);
        norm / (DIRECTIONS as f64).sqrt().into()
    }

    /// Adds or subtracts `factor` times the slopes of `other`.
    fn add_slopes(&mut self, subtract: bool, factor: &Scalar, other: &Self) {
        if self.slopes.len() < other.slopes.len() {
            self.slopes.resize(DIRECTIONS, Scalar::zero(factor.bits()));
        }
        for (slope, term) in self.slopes.iter_mut().zip(&other.slopes) {
            slope.accumulate_product(subtract, factor, term);
        }
    }
}

/// The derivatives of the generators' coefficients, each under its value and its noise.
#[derive(Debug, Default)]
pub(super) struct Slopes(FxHashMap<(Constant, NoiseKey), Vec<Constant>>);

type NoiseKey = Option<(Integer, i32)>;

fn key(constant: &Constant) -> (Constant, NoiseKey) {
    (constant.clone(), constant.noise().to_float().to_integer_exp())
}

impl Slopes {
    /// The generators to run on, and the slopes of their coefficients. No two noises are quite
    /// equal there, since measurements that happen to agree must still vary apart.
    pub fn of(system: &System) -> (System, Self) {
        let (mut slopes, mut random) = (Self::default(), Random::seeded_by(system));
        let mut count = 0.0;
        let mut marked = |polynomial: &Polynomial| {
            let mut terms = polynomial.term_list().to_vec();
            let mut changes = Vec::new();
            if polynomial.formula().is_some() {
                let nudged = |_| noise::nudged(polynomial, &mut random) - polynomial;
                changes.extend((0..DIRECTIONS).map(nudged));
                // A measured zero needs a term to carry its noise.
                let lacking = changes[0].term_list().iter();
                terms.extend(
                    lacking.filter(|term| polynomial.coefficient(&term.0).is_none()).cloned(),
                );
            }
            for (monomial, constant) in terms.iter_mut().filter(|term| !term.1.noise().is_zero()) {
                count += 1.0;
                *constant =
                    constant.clone().with_noise(constant.noise() * (1.0 + count * 1e-12).into());
                let slope =
                    |change: &Polynomial| change.coefficient(monomial).cloned().unwrap_or(0.into());
                if !changes.is_empty() {
                    slopes.0.insert(key(constant), changes.iter().map(slope).collect());
                }
            }
            Polynomial::collect(system.shared_vars().clone(), terms)
        };
        let system = system.with_polynomials(system.iter().map(&mut marked));
        (system, slopes)
    }

    /// A coefficient that moves on its own is not listed, and draws its slopes from its key.
    fn at(&self, constant: &Constant, bits: Bits) -> Result<Vec<Scalar>> {
        let key = key(constant);
        let Some(changes) = self.0.get(&key) else {
            let mut random = Random::seeded_by(&(constant, key.1));
            let draw = |_| Float::with_val(bits.0, noise::draw(constant.noise(), &mut random));
            return Ok((0..DIRECTIONS).map(draw).map(Scalar::real).collect());
        };
        let slope = |change: &Constant| {
            let mut slope = change.enclose(bits)?.mid;
            slope.shift(noise::NUDGE_BITS);
            Ok(slope)
        };
        changes.iter().map(slope).collect()
    }
}

#[derive(Clone, Debug)]
pub(super) struct NoisyCoeff {
    floats: EfloatCoeff,
    /// `None` if the noise is not followed.
    slopes: Option<Arc<Slopes>>,
}

impl NoisyCoeff {
    pub fn new(bits: Bits, slopes: Option<Arc<Slopes>>) -> Self {
        Self { floats: EfloatCoeff::with_bits(bits), slopes }
    }

    fn constant(float: Efloat) -> NoisyFloat {
        NoisyFloat { float, slopes: Vec::new() }
    }
}

impl Coefficient for NoisyCoeff {
    type Value = NoisyFloat;

    fn embed(&self, constant: &Constant) -> Result<NoisyFloat> {
        let mut number = Self::constant(self.floats.embed(constant)?);
        if let Some(slopes) = self.slopes.as_ref().filter(|_| !constant.noise().is_zero()) {
            number.slopes = slopes.at(constant, number.float.value.bits())?;
        }
        Ok(number)
    }

    fn zero(&self) -> NoisyFloat {
        Self::constant(self.floats.zero())
    }

    fn one(&self) -> NoisyFloat {
        Self::constant(self.floats.one())
    }

    fn add(&self, a: &NoisyFloat, b: &NoisyFloat) -> NoisyFloat {
        self.sub(a, &self.sub(&self.zero(), b))
    }

    fn sub(&self, a: &NoisyFloat, b: &NoisyFloat) -> NoisyFloat {
        let mut difference = a.clone();
        self.sub_product(&mut difference, &self.one(), b);
        difference
    }

    fn mul(&self, a: &NoisyFloat, b: &NoisyFloat) -> NoisyFloat {
        let mut product = Self::constant(self.floats.mul(&a.float, &b.float));
        product.add_slopes(false, &a.float.value, b);
        product.add_slopes(false, &b.float.value, a);
        product
    }

    fn inverse(&self, a: &NoisyFloat) -> Option<NoisyFloat> {
        let mut inverse = Self::constant(self.floats.inverse(&a.float)?);
        let square = self.floats.mul(&inverse.float, &inverse.float);
        inverse.add_slopes(true, &square.value, a);
        Some(inverse)
    }

    fn is_zero(&self, number: &NoisyFloat) -> Verdict {
        Verdict::zero_if(number.float.value.below() <= number.float.error.shifted(ROUNDING_MARGIN))
    }

    fn write(&self, out: &mut String, number: &NoisyFloat, digits: Option<u32>) {
        self.floats.write(out, &number.float, digits);
    }

    fn sub_product(&self, target: &mut NoisyFloat, a: &NoisyFloat, b: &NoisyFloat) {
        self.floats.sub_product(&mut target.float, &a.float, &b.float);
        target.add_slopes(true, &a.float.value, b);
        target.add_slopes(true, &b.float.value, a);
    }

    fn clear(&self, number: &mut NoisyFloat) {
        self.floats.clear(&mut number.float);
        number.slopes.iter_mut().for_each(Scalar::clear);
    }

    fn magnitude(&self, number: &NoisyFloat) -> Option<Magnitude> {
        self.floats.magnitude(&number.float)
    }
}
