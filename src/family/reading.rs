//! Between the user's terms and those of the polynomial system: functions of the parameters on the
//! way in; angles, branches and conditions on the way out.

use num_complex::Complex64;

use super::batch::Output;
use super::found::{APART, Found};
use crate::poly::{Rewritten, Sieve, Terms};

/// A root this near to a boundary, relatively, gets a closer look...
const NEAR: f64 = 1e-5;
/// ...and if its error reaches across, it is taken to lie on it within this.
pub(super) const SLACK: f64 = 1e-12;
/// A coordinate that was rounded to zero is not zero if that leaves this share of an equation's terms.
pub(super) const FALSE_ZERO: f64 = 1e-9;

pub(super) struct Reading {
    sieve: Sieve,
    /// The equations, if there are inequalities.
    equations: Vec<Terms>,
    unknowns: usize,
    /// A root of the polynomial system, the user's parameters, and the derived ones.
    point: Vec<Complex64>,
    coordinates: Vec<Complex64>,
}

impl Reading {
    pub fn new(rewritten: &Rewritten) -> Self {
        let equations = rewritten.system.iter().filter(|_| !rewritten.inequalities.is_empty());
        Self {
            sieve: rewritten.sieve(),
            equations: equations.map(|equation| Terms::new(equation, 0)).collect(),
            unknowns: rewritten.unknowns,
            point: vec![Complex64::ZERO; rewritten.system.vars().len()],
            coordinates: vec![Complex64::ZERO; rewritten.coordinates.len()],
        }
    }

    /// Appends `values` and then the derived parameters, with NaN for one that is not real.
    pub fn append_inputs(&mut self, values: impl IntoIterator<Item = f64>, inputs: &mut Vec<f64>) {
        let start = inputs.len();
        inputs.extend(values);
        let given = inputs.len() - start;
        if self.unknowns + given < self.point.len() {
            self.set_inputs(&inputs[start..]);
            self.sieve.derive(&mut self.point[self.unknowns..]);
            let derived = self.point[self.unknowns + given..].iter();
            inputs.extend(derived.map(|value| if value.im == 0.0 { value.re } else { f64::NAN }));
        }
    }

    fn set_inputs(&mut self, inputs: &[f64]) {
        self.point[self.unknowns..].iter_mut().zip(inputs).for_each(|(x, value)| *x = value.into());
    }

    /// Passes on the roots that are solutions. Returns whether that was clear of each.
    pub fn list(&mut self, inputs: &[f64], found: &Found, output: &mut dyn Output) -> bool {
        self.set_inputs(inputs);
        let mut is_clear = true;
        for (root, errors, residual) in found.roots() {
            self.point[..self.unknowns].copy_from_slice(root);
            let mut admission = self.sieve.admit(&self.point, NEAR, &mut self.coordinates);
            let is_steady = !admission.is_borderline || self.is_steady(errors);
            is_clear &= is_steady;
            // An angle next to -π has been turned to π by the wide slack.
            let is_turned =
                self.coordinates.iter().any(|x| (x.re - std::f64::consts::PI).abs() <= NEAR);
            if admission.is_borderline || is_turned {
                let slack = if admission.is_borderline && is_steady { 0.0 } else { SLACK };
                admission = self.sieve.admit(&self.point, slack, &mut self.coordinates);
            }
            if admission.is_solution {
                output.add(&self.coordinates, residual);
            }
        }
        is_clear
    }

    /// Whether the point has zeros that the equations bear out. A concentration of 1e-30 is rounded
    /// to zero beside one of 1, but it is positive.
    fn has_true_zeros(&self) -> bool {
        let holds = |equation: &Terms| {
            let size: f64 = equation.each_at(&self.point).map(|term| term.l1_norm()).sum();
            equation.each_at(&self.point).sum::<Complex64>().l1_norm() <= FALSE_ZERO * size
        };
        self.point.contains(&Complex64::ZERO) && self.equations.iter().all(holds)
    }

    /// Whether the verdict stays when any coordinate or parameter but a zero moves by its error.
    fn is_steady(&mut self, errors: &[f64]) -> bool {
        let admission = self.sieve.admit(&self.point, 0.0, &mut self.coordinates);
        if admission.is_borderline && !self.has_true_zeros() {
            return false;
        }
        let verdict = admission.is_solution;
        (0..self.point.len()).all(|k| {
            let value = self.point[k];
            if value == Complex64::ZERO {
                return true;
            }
            let scale = APART * errors.get(k).map_or(f64::EPSILON, |error| error / value.l1_norm());
            let is_same = [1.0 - scale, 1.0 + scale].into_iter().all(|factor| {
                self.point[k] = value * factor;
                self.sieve.admit(&self.point, 0.0, &mut self.coordinates).is_solution == verdict
            });
            self.point[k] = value;
            is_same
        })
    }
}
