//! Random hyperplanes with exact real coefficients, and routes on which to move them.

use num_complex::Complex64;

use crate::arith::Random;
use crate::homotopy::Point;
use crate::poly::{Constant, Polynomial, Scaling, System, Variables};

/// The bits of a coefficient. More make special slices rarer, and exact numbers longer.
const BITS: i32 = 26;
/// The sizes of coordinates count as no more than this power of two, so that doubles hold them.
const LARGEST_SHIFT: i64 = 300;

#[derive(Clone, Debug)]
pub(super) struct Slices {
    /// For each hyperplane, a weight for each variable.
    pub forms: Vec<Vec<f64>>,
    pub levels: Vec<f64>,
    /// The size that each variable is expected to have.
    scales: Vec<f64>,
    /// How many of the first variables are helpers. They have no weight, so that degrees are those
    /// in the user's unknowns.
    pub hidden: usize,
}

/// A short number between 1/4 and 1, of either sign.
fn coefficient(random: &mut Random) -> f64 {
    let unit = random.signed_unit();
    (unit.signum() * (0.25 + 0.75 * unit.abs()) * 2f64.powi(BITS)).round() / 2f64.powi(BITS)
}

impl Slices {
    pub fn new(system: &System, hidden: usize, count: usize, random: &mut Random) -> Self {
        let scaling = Scaling::of(system.iter().map(Polynomial::term_list), system.vars().len());
        let scale = |&shift: &i64| 2f64.powi(shift.clamp(-LARGEST_SHIFT, LARGEST_SHIFT) as i32);
        let scales: Vec<f64> = scaling.shifts.iter().map(scale).collect();
        let levels = (0..count).map(|_| coefficient(random)).collect();
        let mut form = || {
            let weight = |(k, scale)| if k < hidden { 0.0 } else { coefficient(random) / scale };
            scales.iter().enumerate().map(weight).collect()
        };
        Self { forms: (0..count).map(|_| form()).collect(), levels, scales, hidden }
    }

    pub fn equations(&self, vars: &Variables) -> Vec<Polynomial> {
        let equation = |(form, &level): (&Vec<f64>, &f64)| {
            let term = |(k, &weight)| Polynomial::variable(vars, k) * Constant::from_binary(weight);
            form.iter().enumerate().map(term).sum::<Polynomial>() - Constant::from_binary(level)
        };
        self.forms.iter().zip(&self.levels).map(equation).collect()
    }

    /// The levels at which the witness points lie.
    pub fn home(&self) -> Point {
        self.levels.iter().map(Complex64::from).collect()
    }

    /// The levels of the slices through a point in the user's unknowns.
    pub fn through(&self, point: &[Complex64]) -> Point {
        let level =
            |form: &Vec<f64>| form[self.hidden..].iter().zip(point).map(|(w, x)| w * x).sum();
        self.forms.iter().map(level).collect()
    }

    /// Random complex levels, up to `reach` from home.
    pub fn away(&self, reach: f64, random: &mut Random) -> Point {
        let moved = |level: &f64| {
            level + Complex64::from_polar(reach * coefficient(random), random.angle())
        };
        self.levels.iter().map(moved).collect()
    }

    /// The user's coordinates of a point that is being followed.
    pub fn shown<'a>(&self, point: &'a [Complex64]) -> &'a [Complex64] {
        &point[self.hidden..self.scales.len()]
    }

    /// The largest difference in one of the user's coordinates, relative to its size.
    pub fn distance(&self, a: &[Complex64], b: &[Complex64]) -> f64 {
        let relative = |((a, b), scale): ((&Complex64, &Complex64), &f64)| {
            (a - b).norm() / (scale + a.norm().min(b.norm()))
        };
        let differences = a.iter().zip(b).zip(&self.scales[self.hidden..]).map(relative);
        differences.max_by(f64::total_cmp).unwrap_or(0.0).abs()
    }
}
