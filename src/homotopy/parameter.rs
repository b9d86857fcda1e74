//! Parameter homotopy: the roots of one solved instance are carried to those of another.
//!
//! The values move along an arc through the complex numbers, which misses the special instances
//! unless its end is one. So each regular root at the end is reached by exactly one path.

use num_complex::Complex64;

use super::compiled::Compiled;
use super::tracker::{End, Homotopy, follow};
use super::{Care, Point};
use crate::arith::wide::{LANES, Reals, Wide};
use crate::arith::{Bits, Number, Random};
use crate::poly::Sieve;
use crate::program::Program;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// The step of the difference that stands for the derivative along the arc. Only predictions use it.
const DIFFERENCE: f64 = 1e-7;

/// Equations in unknowns and parameters, at least as many as the unknowns.
pub(crate) struct ParameterHomotopy {
    compiled: Compiled<Wide>,
    unknowns: usize,
    equations: usize,
    /// The user's parameters and the functions of them.
    inputs: usize,
    /// The multiple of each spare equation that is added to each of the others.
    mixture: Vec<Wide>,
}

/// From the values of the user's parameters at a solved instance to those at another.
#[derive(Clone, Copy)]
pub(crate) struct Way<'a> {
    pub from: &'a [f64],
    pub to: &'a [f64],
    /// The angle by which the arc leaves the straight line at its end.
    pub bend: f64,
    pub sieve: &'a Sieve,
}

impl ParameterHomotopy {
    pub fn new(program: &Program, inputs: usize) -> Result<Self> {
        let (unknowns, equations) = (program.unknowns, program.degrees.len());
        let mut random = Random::new(3);
        let mut weight = || Wide::splat(Complex64::new(random.signed_unit(), random.signed_unit()));
        let mixture = (0..unknowns * (equations - unknowns)).map(|_| weight()).collect();
        Ok(Self {
            compiled: Compiled::new(program, Bits::DOUBLE)?,
            unknowns,
            equations,
            inputs,
            mixture,
        })
    }

    pub fn follow(
        &self,
        way: Way<'_>,
        starts: &[Point],
        care: Care,
        control: &Control,
    ) -> Result<Vec<End>> {
        let rows = vec![Wide::default(); self.equations * (self.unknowns + 2)];
        let moving = Moving {
            system: self,
            way,
            gamma: Complex64::cis(way.bend),
            inputs: vec![Wide::default(); self.unknowns + self.inputs],
            lane: vec![Complex64::ZERO; self.inputs],
            slots: Vec::new(),
            rows: [rows.clone(), rows],
        };
        follow(&moving, starts, care, Bits::DOUBLE, control)
    }
}

#[derive(Clone)]
struct Moving<'a> {
    system: &'a ParameterHomotopy,
    way: Way<'a>,
    gamma: Complex64,
    inputs: Vec<Wide>,
    /// The parameters in one lane.
    lane: Vec<Complex64>,
    slots: Vec<Wide>,
    /// At the point on the arc, and a little before it.
    rows: [Vec<Wide>; 2],
}

impl Moving<'_> {
    fn set_parameters(&mut self, remaining: &Reals, offset: f64) {
        let share = Wide::from_fn(|lane| {
            let s = remaining[lane] + offset;
            self.gamma * s / (self.gamma * s + (1.0 - s))
        });
        let parameters = &mut self.inputs[self.system.unknowns..];
        for ((parameter, from), to) in parameters.iter_mut().zip(self.way.from).zip(self.way.to) {
            *parameter = Wide::from_fn(|lane| share.get(lane) * (from - to) + to);
        }
        for lane in (0..LANES).filter(|_| self.system.inputs > self.way.to.len()) {
            self.lane.iter_mut().zip(&*parameters).for_each(|(one, all)| *one = all.get(lane));
            self.way.sieve.derive(&mut self.lane);
            self.lane.iter().zip(&mut *parameters).for_each(|(one, all)| all.set(lane, *one));
        }
    }
}

impl Homotopy<Wide> for Moving<'_> {
    fn evaluate(&mut self, remaining: &Reals, point: &[Wide], rows: &mut [Wide]) {
        let (size, width) = (point.len(), point.len() + 2);
        self.inputs[..size].copy_from_slice(point);
        for (which, offset) in [0.0, DIFFERENCE].into_iter().enumerate() {
            self.set_parameters(remaining, offset);
            self.system.compiled.evaluate(&self.inputs, &mut self.slots, &mut self.rows[which]);
        }
        let [here, before] = &mut self.rows;
        for (row, other) in here.chunks_exact_mut(width).zip(before.chunks_exact(width)) {
            let difference = other[size] - row[size];
            row[size + 1] = Wide::from_fn(|lane| difference.get(lane) * DIFFERENCE.recip());
        }
        let (square, spare) = here.split_at(size * width);
        rows.copy_from_slice(square);
        for (spare, weights) in
            spare.chunks_exact(width).zip(self.system.mixture.chunks_exact(size))
        {
            for (row, weight) in rows.chunks_exact_mut(width).zip(weights) {
                row.iter_mut()
                    .zip(spare)
                    .for_each(|(entry, term)| entry.add_product(false, weight, term));
            }
        }
    }
}
