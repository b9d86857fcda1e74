//! Enclosed values of one polynomial at exact points, each at a precision of its own.

use std::f64::consts::SQRT_2;

use num_complex::Complex64;
use rug::{Assign, Float};

use super::horner::derivative;
use crate::arith::{Ball, Bits, Magnitude, Scalar};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// A product of balls costs about this many steps of the dense evaluation.
const BALL_COST: usize = 3;
/// Bounds a step of Horner's rule in doubles, with the rounding of its point and coefficient.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// Covers underflow in doubles, where the coefficients are scaled to about 1.
const FLOOR: f64 = 1e-280;

pub(super) struct Evaluator {
    coefficients: Vec<Ball>,
    /// The places of the terms, if skipping the others is quicker.
    sparse: Option<Vec<usize>>,
    is_real: bool,
    /// The midpoints and radii over `2^unit`.
    doubles: Vec<(Complex64, f64)>,
    unit: i64,
}

/// The value at `x` of a real polynomial, which is given by midpoints and radii.
///
/// Division by the real quadratic with the root `x` takes half the work of Horner's rule. An error
/// in one of its steps has just the effect of that error in the step's coefficient.
fn real_value<'a>(
    coefficients: impl Iterator<Item = (&'a Float, Magnitude)>,
    x: &Scalar,
    bits: Bits,
    control: &Control,
) -> Result<Ball> {
    let norm = x.im.as_ref().map(|im| {
        let mut norm = Float::with_val(bits.0, x.re.mul_add_mul_ref(&x.re, im, im));
        // A short factor is a quick one.
        if let Some(zeros) = norm.to_integer_exp().and_then(|parts| parts.0.find_one(0)) {
            norm.set_prec(bits.0 - zeros);
        }
        norm
    });
    let trace = x.re.clone() << u32::from(norm.is_some());
    let size = x.above();
    let underflow = rug::float::exp_min().saturating_add_unsigned(bits.0);
    let exponent = |x: &Float| x.get_exp().unwrap_or(underflow);
    let [mut last, mut before, mut product] = [(); 3].map(|()| Float::new(bits.0));
    let mut radius = Magnitude::ZERO;
    for (coefficient, spread) in coefficients {
        control.check()?;
        let mut largest = underflow;
        if let Some(norm) = &norm {
            product.assign(&before * norm);
            largest = largest.max(exponent(&product));
            before.assign(coefficient - &product);
            product.assign(&last * &trace);
            before += &product;
        } else {
            product.assign(&last * &trace);
            before.assign(coefficient + &product);
        }
        largest = largest.max(exponent(&product)).max(exponent(&before));
        let rounding = Magnitude::power_of_two(i64::from(largest) + 3 - i64::from(bits.0));
        radius = radius * size + (rounding + spread);
        std::mem::swap(&mut last, &mut before);
    }
    if !last.is_finite() || norm.as_ref().is_some_and(|norm| !norm.is_normal()) {
        return Ok(Ball { radius: Magnitude::INFINITE, ..Ball::zero(bits) });
    }
    let mut value = Ball { mid: Scalar::real(last), radius };
    if norm.is_some() {
        let mirror = Ball::exact(x.clone()).conjugated();
        value.accumulate_product(true, &Ball::exact(Scalar::real(before)), &mirror);
    }
    Ok(value)
}

impl Evaluator {
    pub fn new(coefficients: Vec<Ball>) -> Self {
        let degree = coefficients.len() - 1;
        let is_kept = |&k: &usize| k == 0 || k == degree || !coefficients[k].above().is_zero();
        let places: Vec<usize> = (0..=degree).filter(is_kept).collect();
        let products = places.windows(2).map(|pair| 1 + 2 * (pair[1] - pair[0]).ilog2() as usize);
        let is_sparse = BALL_COST * products.sum::<usize>() < degree;
        let unit = coefficients.iter().map(|c| c.mid.magnitude_exponent()).max().unwrap_or(0);
        let scaled = |c: &Ball| {
            let mut mid = c.mid.clone();
            mid.shift(-unit);
            (mid.to_c64(), c.radius.shifted(-unit).to_f64() + FLOOR)
        };
        Self {
            sparse: is_sparse.then_some(places),
            is_real: coefficients.iter().all(|c| c.mid.im.is_none()),
            doubles: coefficients.iter().map(scaled).collect(),
            unit,
            coefficients,
        }
    }

    pub fn lead(&self) -> &Ball {
        &self.coefficients[0]
    }

    pub fn is_real(&self) -> bool {
        self.is_real
    }

    /// The precision beyond which values get no better.
    pub fn most_bits(&self) -> Bits {
        self.lead().bits().max(Bits::DOUBLE.plus(1))
    }

    /// At least `bits`, in whole words, unless that is more than is of use.
    pub fn affordable(&self, bits: f64) -> Bits {
        let words = (bits / 64.0).ceil().max(2.0);
        Bits((64.0 * words) as u32).min(self.most_bits())
    }

    /// A guess at the nanoseconds of one value.
    pub fn cost(&self) -> usize {
        100 * self.sparse.as_ref().map_or(self.coefficients.len(), |places| 20 * places.len())
    }

    /// For a degree of at least 1.
    pub fn derivative(&self) -> Self {
        Self::new(derivative(&self.coefficients))
    }

    pub fn value(&self, x: &Scalar, bits: Bits, control: &Control) -> Result<Ball> {
        if x.is_zero() {
            return Ok(self.coefficients[self.coefficients.len() - 1].clone().with_bits(bits));
        }
        if let Some(places) = &self.sparse {
            let x = Ball::exact(x.clone()).with_bits(bits);
            let mut value = self.lead().clone().with_bits(bits);
            for pair in places.windows(2) {
                control.check()?;
                value = value.mul(&x.pow((pair[1] - pair[0]) as u64));
                value.accumulate(false, &self.coefficients[pair[1]]);
            }
            return Ok(value);
        }
        if bits == Bits::DOUBLE {
            return Ok(self.in_doubles(x));
        }
        let real_parts = self.coefficients.iter().map(|c| (&c.mid.re, c.radius));
        let mut value = real_value(real_parts, x, bits, control)?;
        if !self.is_real {
            let zero = Float::new(Bits::DOUBLE.0);
            let parts = self.coefficients.iter().map(|c| c.mid.im.as_ref().unwrap_or(&zero));
            let parts = parts.map(|part| (part, Magnitude::ZERO));
            value.accumulate(false, &real_value(parts, x, bits, control)?.times_i());
        }
        Ok(value)
    }

    fn in_doubles(&self, x: &Scalar) -> Ball {
        let point = x.to_c64();
        let size = x.above().to_f64() * (1.0 + ROUNDING);
        let mut value = Complex64::ZERO;
        let mut radius = 0.0;
        for &(coefficient, spread) in &self.doubles {
            let product = value * point;
            value = product + coefficient;
            radius =
                radius * size + (ROUNDING * (product.l1_norm() + coefficient.l1_norm()) + spread);
        }
        if !value.is_finite() {
            return Ball { radius: Magnitude::INFINITE, ..Ball::zero(Bits::DOUBLE) };
        }
        // The factor covers the rounding of the radius itself.
        let radius = (SQRT_2 * radius).into();
        Ball { mid: Scalar::from_c64(value, Bits::DOUBLE), radius }.shifted(self.unit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;
    use crate::univariate::horner::evaluate;

    #[test]
    fn values_hold_those_of_horners_rule_and_are_tight() {
        const LONG: Bits = Bits(4000);
        let control = &Control::default();
        let mut random = Random::new(1);
        for case in 0..400 {
            let draw = |random: &mut Random, is_real: bool, spread: f64| {
                let im = if is_real { 0.0 } else { random.signed_unit() };
                let value = Complex64::new(random.signed_unit(), im);
                let value = value * (spread * random.signed_unit()).exp2();
                Ball::exact(Scalar::from_c64(value, LONG)).mul(&Ball::rounded(1.1, LONG))
            };
            let degree = 1 + random.below(150) as usize;
            let coefficient = |k: usize| match case % 3 == 0 && k % 70 != 0 {
                true => Ball::zero(LONG),
                false => draw(&mut random, case % 2 == 0, 30.0),
            };
            let polynomial: Vec<Ball> = (0..=degree).map(coefficient).collect();
            let x = draw(&mut random, case % 5 == 0, 2.0);
            let exact = evaluate(&polynomial, &x, control).unwrap();
            let terms =
                polynomial.iter().fold(Magnitude::ZERO, |sum, c| sum * x.above() + c.above());
            let evaluator = Evaluator::new(polynomial);
            for bits in [53, 64, 128, 700] {
                let value = evaluator.value(&x.mid, Bits(bits), control).unwrap();
                assert!(exact.may_meet(&value), "case {case} at {bits} bits");
                assert!(value.radius < terms.shifted(22 - i64::from(bits)));
            }
        }
    }
}
