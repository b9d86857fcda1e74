//! Gauss–Newton on `input = divisor * cofactor`, with the supports fixed.
//!
//! Steps are solved for in doubles, and residuals taken at the precision of the data, so the
//! iteration reaches noise that is far below that of doubles.

use num_complex::Complex64;

use super::answer::{Factors, Terms, times};
use super::matrix::{LinearSystem, Triangle, norm};
use super::operands::Operands;
use crate::arith::Scalar;
use crate::poly::Monomial;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

const MOST_STEPS: usize = 40;
const MOST_HALVINGS: i32 = 8;
/// A step that leaves this share of the error is the last.
const CONVERGED: f64 = 0.999;
/// So is one that leaves this share of an error which is still many times the noise.
const STALLED: f64 = 0.9;
const MANY_TIMES: f64 = 30.0;

/// Factors that fit some data.
#[derive(Clone)]
pub(super) struct FittedFactors {
    pub factors: Factors<Terms<Scalar>>,
    /// The root mean square of the weighted residuals, over the terms written. With the noise as
    /// weights, it is at most 1 if the noise explains them.
    pub error: f64,
}

impl FittedFactors {
    pub fn degree(&self) -> u32 {
        self.factors.divisor.keys().map(|monomial| monomial.degree() as u32).max().unwrap_or(0)
    }
}

/// A written number as one more unknown, in units of its noise.
pub(super) struct Slope {
    /// The input that it is in, and how that moves with it.
    pub input: usize,
    pub terms: Terms<Complex64>,
    /// How far it has moved so far.
    pub moved: Complex64,
}

/// The least-squares problem for given supports.
pub(super) struct Problem<'a> {
    data: &'a Operands,
    control: &'a Control,
    equations: LinearSystem,
    /// For each row, the coefficient to reach and its weight.
    targets: Vec<(Scalar, f64)>,
    /// A row and the two unknowns whose product goes into it. Those of the divisor come first.
    products: Vec<[usize; 3]>,
    /// The unknown that stays as it is, since the divisor and the cofactors could trade a factor.
    anchor: usize,
}

fn unknowns(factors: &Factors<Terms<Scalar>>) -> Vec<Scalar> {
    factors.iter().flat_map(Terms::values).cloned().collect()
}

impl<'a> Problem<'a> {
    /// Residuals count in units of their noise.
    pub fn new(data: &'a Operands, factors: &Factors<Terms<Scalar>>, control: &'a Control) -> Self {
        Self::weighted(
            data,
            factors,
            |k, monomial| data.inputs[k].noise_at(monomial).recip(),
            control,
        )
    }

    pub fn weighted(
        data: &'a Operands,
        factors: &Factors<Terms<Scalar>>,
        weight: impl Fn(usize, &Monomial) -> f64,
        control: &'a Control,
    ) -> Self {
        Self::reaching(
            data,
            data.inputs.iter().map(|input| &input.values),
            factors,
            weight,
            control,
        )
    }

    /// With other `values` in place of the inputs' own.
    pub fn reaching<'v>(
        data: &'a Operands,
        values: impl IntoIterator<Item = &'v Terms<Scalar>>,
        factors: &Factors<Terms<Scalar>>,
        weight: impl Fn(usize, &Monomial) -> f64,
        control: &'a Control,
    ) -> Self {
        let (mut equations, mut targets, mut products) = (LinearSystem::default(), vec![], vec![]);
        let mut unknown = factors.divisor.len();
        for (k, (values, cofactor)) in values.into_iter().zip(&factors.cofactors).enumerate() {
            for (monomial, value) in values {
                equations.place(k, monomial.clone());
                targets.push((value.clone(), weight(k, monomial)));
            }
            for right in cofactor.keys() {
                for (first, left) in factors.divisor.keys().enumerate() {
                    let row = equations.place(k, times(left, right));
                    if row == targets.len() {
                        targets.push((Scalar::zero(data.bits), weight(k, &times(left, right))));
                    }
                    products.push([row, first, unknown]);
                }
                unknown += 1;
            }
        }
        let sizes = factors.divisor.values().map(Scalar::above).enumerate();
        let anchor = sizes.max_by_key(|size| size.1).map_or(0, |size| size.0);
        Self { data, control, equations, targets, products, anchor }
    }

    fn residuals(&self, unknowns: &[Scalar]) -> Result<Vec<Complex64>> {
        self.control.check()?;
        let mut rests: Vec<Scalar> = self.targets.iter().map(|target| target.0.clone()).collect();
        for &[row, left, right] in &self.products {
            rests[row].accumulate_product(true, &unknowns[left], &unknowns[right]);
        }
        Ok(rests.iter().zip(&self.targets).map(|(rest, target)| rest.to_c64() * target.1).collect())
    }

    fn mean(&self, residuals: &[Complex64]) -> f64 {
        let mean = norm(residuals.iter().copied()) / (self.data.term_count() as f64).sqrt();
        if mean.is_nan() { f64::INFINITY } else { mean }
    }

    /// The error of `factors`, as they are.
    pub fn error(&self, factors: &Factors<Terms<Scalar>>) -> Result<f64> {
        Ok(self.mean(&self.residuals(&unknowns(factors))?))
    }

    /// Writes the Jacobian into the equations, without the anchor's column.
    fn differentiate(&mut self, unknowns: &[Scalar]) {
        let values: Vec<Complex64> = unknowns.iter().map(Scalar::to_c64).collect();
        let rows = &mut self.equations.rows;
        rows.iter_mut().for_each(Vec::clear);
        for &[row, left, right] in &self.products {
            for (varied, other) in [(left, right), (right, left)] {
                if varied != self.anchor {
                    let column = varied - usize::from(varied > self.anchor);
                    rows[row].push((column, values[other] * self.targets[row].1));
                }
            }
        }
        rows.iter_mut().for_each(|row| row.sort_unstable_by_key(|entry| entry.0));
    }

    /// Factors the equations, which have `width` columns, with the residuals as one more.
    fn triangle(&mut self, width: usize, residuals: &[Complex64]) -> Result<Triangle> {
        self.equations.rows.iter_mut().zip(residuals).for_each(|(row, &r)| row.push((width, r)));
        self.equations.triangle(width + 1, self.control)
    }

    fn linearize(&mut self, unknowns: &[Scalar], residuals: &[Complex64]) -> Result<Triangle> {
        self.differentiate(unknowns);
        self.triangle(unknowns.len() - 1, residuals)
    }

    /// Takes one full step in `factors` and in some numbers, and returns that of the numbers.
    pub fn step_with(
        mut self,
        factors: &mut Factors<Terms<Scalar>>,
        slopes: &[Slope],
        weight: impl Fn(usize, &Monomial) -> f64,
    ) -> Result<Vec<Complex64>> {
        let current = unknowns(factors);
        let mut residuals = self.residuals(&current)?;
        self.differentiate(&current);
        let first = current.len() - 1;
        for (column, Slope { input, terms, .. }) in (first..).zip(slopes) {
            for (monomial, slope) in terms {
                self.equations.set(
                    *input,
                    monomial.clone(),
                    column,
                    -slope * weight(*input, monomial),
                );
            }
        }
        residuals.resize(self.equations.rows.len(), Complex64::ZERO);
        for (column, slope) in (first..).zip(slopes) {
            self.equations.rows.push(vec![(column, Complex64::ONE)]);
            residuals.push(-slope.moved);
        }
        let mut step = self.triangle(first + slopes.len(), &residuals)?.solution();
        let changes = step.split_off(first);
        step.insert(self.anchor, Complex64::ZERO);
        for (value, change) in factors.iter_mut().flat_map(Terms::values_mut).zip(step) {
            value.accumulate(false, &Scalar::from_c64(change, self.data.bits));
        }
        Ok(changes)
    }

    /// For each coefficient of `factors` in turn, how far the noise can move it.
    pub fn standard_errors(&mut self, factors: &Factors<Terms<Scalar>>) -> Result<Vec<f64>> {
        let unknowns = unknowns(factors);
        let mut errors = self.linearize(&unknowns, &self.residuals(&unknowns)?)?.standard_errors();
        errors.insert(self.anchor, 0.0);
        Ok(errors)
    }

    /// The local minimum that is reached from `factors`.
    pub fn minimize(&mut self, mut factors: Factors<Terms<Scalar>>) -> Result<FittedFactors> {
        let mut current = unknowns(&factors);
        let mut residuals = self.residuals(&current)?;
        for _ in 0..MOST_STEPS {
            let before = self.mean(&residuals);
            let mut step = self.linearize(&current, &residuals)?.solution();
            step.insert(self.anchor, 0.0.into());
            for halvings in 0..MOST_HALVINGS {
                let mut moved = current.clone();
                for (value, change) in moved.iter_mut().zip(&step).filter(|pair| pair.1.is_finite())
                {
                    let change = change * 0.5f64.powi(halvings);
                    value.accumulate(false, &Scalar::from_c64(change, self.data.bits));
                }
                let left = self.residuals(&moved)?;
                if self.mean(&left) <= before {
                    (current, residuals) = (moved, left);
                    break;
                }
            }
            let after = self.mean(&residuals);
            if after >= before * if after > MANY_TIMES { STALLED } else { CONVERGED } {
                break;
            }
        }
        let places = factors.iter_mut().flat_map(Terms::values_mut);
        places.zip(current).for_each(|(place, value)| *place = value);
        Ok(FittedFactors { factors, error: self.mean(&residuals) })
    }
}
