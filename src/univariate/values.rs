//! Enclosed values of one polynomial at exact points, each at a precision of its own.

use std::sync::OnceLock;

use rug::{Assign, Float};

use super::horner::derivative;
use super::lanes;
use crate::arith::wide::LANES;
use crate::arith::{Ball, Bits, Kernel, Magnitude, Scalar};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// A product of balls costs about this many steps of the dense evaluation.
const BALL_COST: usize = 3;
/// Below this degree, the conversions for [`lanes`] cost more than they save.
const LANES_FROM: usize = 12;

pub(super) struct Evaluator {
    coefficients: Vec<Ball>,
    /// The powers of the coefficients, down to 0, if those that are zero are left out.
    sparse: Option<Vec<usize>>,
    is_real: bool,
    is_exact: bool,
    digits: OnceLock<Vec<lanes::Coefficient>>,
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
    pub fn new(coefficients: &[Ball]) -> Self {
        let degree = coefficients.len() - 1;
        let at = |power: usize| &coefficients[degree - power];
        let is_kept =
            |&power: &usize| power == 0 || power == degree || !at(power).above().is_zero();
        let powers: Vec<usize> = (0..=degree).rev().filter(is_kept).collect();
        let products = powers.windows(2).map(|pair| 1 + 2 * (pair[0] - pair[1]).ilog2() as usize);
        if BALL_COST * products.sum::<usize>() >= degree {
            return Self::with_powers(coefficients.to_vec(), None);
        }
        Self::with_powers(powers.iter().map(|&power| at(power).clone()).collect(), Some(powers))
    }

    fn with_powers(coefficients: Vec<Ball>, sparse: Option<Vec<usize>>) -> Self {
        Self {
            sparse,
            is_real: coefficients.iter().all(|c| c.mid.im.is_none()),
            is_exact: coefficients.iter().all(|c| c.radius.is_zero()),
            digits: OnceLock::new(),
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
        self.lead().bits().max(Bits::DOUBLE)
    }

    /// At least `bits`, in whole words, unless that is more than is of use.
    pub fn affordable(&self, bits: f64) -> Bits {
        let words = (bits / 64.0).ceil().max(1.0);
        Bits((64.0 * words) as u32).min(self.most_bits())
    }

    /// A guess at the nanoseconds of one value.
    pub fn cost(&self) -> usize {
        100 * self.sparse.as_ref().map_or(self.coefficients.len(), |powers| 20 * powers.len())
    }

    /// For a degree of at least 1.
    pub fn derivative(&self) -> Self {
        let Some(powers) = &self.sparse else {
            return Self::with_powers(derivative(&self.coefficients), None);
        };
        let terms = self.coefficients.iter().zip(powers).filter(|term| *term.1 > 0);
        let (mut coefficients, mut powers): (Vec<_>, Vec<_>) = terms
            .map(|(c, &power)| (c.mul(&Ball::rounded(power as u64, Bits(64))), power - 1))
            .unzip();
        if powers.last() != Some(&0) {
            coefficients.push(Ball::zero(self.most_bits()));
            powers.push(0);
        }
        Self::with_powers(coefficients, Some(powers))
    }

    pub fn value(&self, x: &Scalar, bits: Bits, control: &Control) -> Result<Ball> {
        if x.is_zero() {
            return Ok(self.coefficients[self.coefficients.len() - 1].clone().with_bits(bits));
        }
        if let Some(powers) = &self.sparse {
            let x = Ball::exact(x.clone()).with_bits(bits);
            let mut value = self.lead().clone().with_bits(bits);
            for (pair, coefficient) in powers.windows(2).zip(&self.coefficients[1..]) {
                control.check()?;
                value = value.mul(&x.pow((pair[0] - pair[1]) as u64));
                value.accumulate(false, coefficient);
            }
            return Ok(value);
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

    /// The value at each point, with at least its precision.
    pub fn values(&self, points: &[(&Scalar, Bits)], control: &Control) -> Result<Vec<Ball>> {
        let mut order: Vec<usize> = (0..points.len()).collect();
        order.sort_by_cached_key(|&k| points[k].0.above());
        let batches =
            control.map(order.chunks(LANES), points.len() * self.cost() / LANES, |batch| {
                self.batch(&batch.iter().map(|&k| points[k]).collect::<Vec<_>>(), control)
            })?;
        let mut values: Vec<_> = order.iter().zip(batches.into_iter().flatten()).collect();
        values.sort_unstable_by_key(|value| value.0);
        Ok(values.into_iter().map(|value| value.1).collect())
    }

    /// The values at a few points of ascending size.
    fn batch(&self, points: &[(&Scalar, Bits)], control: &Control) -> Result<Vec<Ball>> {
        if let [(x, bits)] = points {
            return Ok(vec![self.value(x, *bits, control)?]);
        }
        if let Some(values) = self.in_lanes(points, control)? {
            return Ok(values);
        }
        let (small, large) = points.split_at(points.len() / 2);
        Ok([self.batch(small, control)?, self.batch(large, control)?].concat())
    }

    /// `None` if the points are better taken apart.
    fn in_lanes(&self, points: &[(&Scalar, Bits)], control: &Control) -> Result<Option<Vec<Ball>>> {
        if self.sparse.is_some() || self.coefficients.len() <= LANES_FROM || points[0].0.is_zero() {
            return Ok(None);
        }
        let digits = self
            .digits
            .get_or_init(|| self.coefficients.iter().map(lanes::Coefficient::new).collect());
        let bits = points.iter().map(|point| point.1).fold(Bits::DOUBLE, Ord::max);
        let points: Vec<&Scalar> = points.iter().map(|point| point.0).collect();
        let [least, most] =
            [0, points.len() - 1].map(|k| lanes::majorant(digits, points[k].above()));
        // All share the errors of the largest. More digits make up for rounding, but not for radii.
        let loss = (most / least).log2() as u32;
        let room = if self.is_exact { bits.0 } else { self.most_bits().0.saturating_sub(bits.0) };
        if loss > bits.0.min(room + 1) {
            return Ok(None);
        }
        let values = lanes::values(digits, &points, bits.plus(loss), Kernel::chosen(), control)?;
        Ok(values.map(|values| values.into_iter().map(|value| value.with_bits(bits)).collect()))
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::arith::Random;
    use crate::univariate::horner::evaluate;

    #[test]
    fn values_hold_those_of_horners_rule_and_are_tight() {
        const LONG: Bits = Bits(1000);
        let control = &Control::default();
        let mut random = Random::new(1);
        for case in 0..120 {
            let draw = |random: &mut Random, is_real: bool, spread: f64| {
                let im = if is_real { 0.0 } else { random.signed_unit() };
                let value = Complex64::new(random.signed_unit(), im);
                let value = value * (spread * random.signed_unit()).exp2();
                Ball::exact(Scalar::from_c64(value, LONG)).mul(&Ball::rounded(1.1, LONG))
            };
            let degree = 1 + random.below(150) as usize;
            let coefficient = |k: usize| match case % 3 == 0 && !k.is_multiple_of(70) {
                true => Ball::zero(LONG),
                false => draw(&mut random, case % 2 == 0, 30.0),
            };
            let polynomial: Vec<Ball> = (0..=degree).map(coefficient).collect();
            let scale = random.below(5) as i64 * 10 - 20;
            let point = |k| {
                draw(&mut random, k == 0, 0.5).with_bits(Bits(20 + 3 * case)).shifted(scale).mid
            };
            let points: Vec<Scalar> = (0..11).map(point).collect();
            let exact =
                |x: &Scalar| evaluate(&polynomial, &Ball::exact(x.clone()), control).unwrap();
            let exact: Vec<Ball> = points.iter().map(exact).collect();
            let evaluator = Evaluator::new(&polynomial);
            let slope =
                evaluate(&derivative(&polynomial), &Ball::exact(points[1].clone()), control);
            let found = evaluator.derivative().value(&points[1], Bits(200), control);
            assert!(slope.unwrap().may_meet(&found.unwrap()));
            for bits in [53, 64, 139, 700].map(Bits) {
                let requests: Vec<_> = points.iter().map(|x| (x, bits)).collect();
                let together = evaluator.values(&requests, control).unwrap();
                for ((x, exact), together) in points.iter().zip(&exact).zip(together) {
                    let terms = polynomial
                        .iter()
                        .fold(Magnitude::ZERO, |sum, c| sum * x.above() + c.above());
                    for value in [together, evaluator.value(x, bits, control).unwrap()] {
                        assert!(exact.may_meet(&value), "case {case} at {bits:?}");
                        assert!(value.radius < terms.shifted(22 - i64::from(bits.0)));
                    }
                }
            }
        }
    }
}
