//! Floats that carry their derivatives along a few random directions of the input's noise.
//!
//! Errors that cancel in a computation cancel in the derivatives too. So these measure what the
//! noise really does to a coefficient, where error parts and radii only ever grow.

use std::cell::Cell;

use super::noise::with_noise;
use crate::arith::{Bits, Magnitude, Random, Scalar};
use crate::coeff::{Coefficient, Efloat, EfloatCoeff, Verdict};
use crate::poly::{Constant, System};
use crate::runtime::error::Result;

/// With fewer, all the derivatives of a coefficient are too often small by chance.
const DIRECTIONS: usize = 4;
/// An error part is an estimate, so a value within this many bits of it is still zero.
const ROUNDING_MARGIN: i64 = 16;

#[derive(Clone, Debug)]
pub(super) struct Jet {
    pub float: Efloat,
    /// Empty for a value that no noise has reached.
    slopes: Vec<Scalar>,
}

impl Jet {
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

/// The system with no two noises quite equal. A constant's directions are drawn from its value and
/// its noise, and two measurements that happen to agree must still vary apart.
pub(super) fn independent(system: &System) -> System {
    let count = Cell::new(0.0);
    with_noise(system, |constant| {
        count.set(count.get() + 1.0);
        constant.noise() * (1.0 + count.get() * 1e-12).into()
    })
}

#[derive(Clone, Debug)]
pub(super) struct JetCoeff {
    floats: EfloatCoeff,
    follows_noise: bool,
}

impl JetCoeff {
    pub fn new(bits: Bits, follows_noise: bool) -> Self {
        Self { floats: EfloatCoeff::with_bits(bits), follows_noise }
    }

    fn constant(float: Efloat) -> Jet {
        Jet { float, slopes: Vec::new() }
    }
}

impl Coefficient for JetCoeff {
    type Value = Jet;

    fn embed(&self, constant: &Constant) -> Result<Jet> {
        let (mut jet, noise) = (Self::constant(self.floats.embed(constant)?), constant.noise());
        if self.follows_noise && !noise.is_zero() {
            let mut random = Random::seeded_by(&(constant, noise.to_float().to_integer_exp()));
            let slope = |_| {
                let draw = random.signed_unit();
                let step = noise.to_float() * (draw + draw.signum() / 2.0);
                Scalar::real(rug::Float::with_val(jet.float.value.bits().0, step))
            };
            jet.slopes = (0..DIRECTIONS).map(slope).collect();
        }
        Ok(jet)
    }

    fn zero(&self) -> Jet {
        Self::constant(self.floats.zero())
    }

    fn one(&self) -> Jet {
        Self::constant(self.floats.one())
    }

    fn add(&self, a: &Jet, b: &Jet) -> Jet {
        self.sub(a, &self.sub(&self.zero(), b))
    }

    fn sub(&self, a: &Jet, b: &Jet) -> Jet {
        let mut difference = a.clone();
        self.sub_product(&mut difference, &self.one(), b);
        difference
    }

    fn mul(&self, a: &Jet, b: &Jet) -> Jet {
        let mut product = Self::constant(self.floats.mul(&a.float, &b.float));
        product.add_slopes(false, &a.float.value, b);
        product.add_slopes(false, &b.float.value, a);
        product
    }

    fn inverse(&self, a: &Jet) -> Option<Jet> {
        let mut inverse = Self::constant(self.floats.inverse(&a.float)?);
        let square = self.floats.mul(&inverse.float, &inverse.float);
        inverse.add_slopes(true, &square.value, a);
        Some(inverse)
    }

    fn is_zero(&self, jet: &Jet) -> Verdict {
        Verdict::zero_if(jet.float.value.below() <= jet.float.error.shifted(ROUNDING_MARGIN))
    }

    fn write(&self, out: &mut String, jet: &Jet, digits: Option<u32>) {
        self.floats.write(out, &jet.float, digits);
    }

    fn sub_product(&self, target: &mut Jet, a: &Jet, b: &Jet) {
        self.floats.sub_product(&mut target.float, &a.float, &b.float);
        target.add_slopes(true, &a.float.value, b);
        target.add_slopes(true, &b.float.value, a);
    }

    fn clear(&self, jet: &mut Jet) {
        self.floats.clear(&mut jet.float);
        jet.slopes.iter_mut().for_each(Scalar::clear);
    }

    fn magnitude(&self, jet: &Jet) -> Option<Magnitude> {
        self.floats.magnitude(&jet.float)
    }
}
