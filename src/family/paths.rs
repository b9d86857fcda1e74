//! For families without a template: the roots of one instance, proven once, lead to all others.

use super::equations::Equations;
use super::found::Found;
use super::lanes::Lanes;
use crate::arith::Bits;
use crate::engine::Recipe;
use crate::homotopy::parameter::{ParameterHomotopy, Way};
use crate::homotopy::{Care, Fate, Point};
use crate::poly::{Constant, Order, Polynomial, Rewritten, Sieve};
use crate::program::{Form, Program};
use crate::runtime::control::Control;
use crate::runtime::error::Result;
use crate::solve::{self, Method};

/// The angle of the arc in each try. Only the first is brisk.
const BENDS: [f64; 3] = [0.7, -1.1, 1.6];
/// Roughly the times that one path evaluates the equations.
const EVALUATIONS: usize = 150;

/// The values of the parameters at a general instance, and all its roots.
#[derive(Clone)]
pub(crate) struct Start {
    pub values: Vec<f64>,
    pub roots: Vec<Point>,
}

impl Start {
    pub(super) fn solve(rewritten: &Rewritten, values: &[f64], control: &Control) -> Result<Self> {
        /// Short decimals keep the proof quick.
        const SCALE: f64 = 1e4;
        const DIGITS: u32 = 16;
        let values: Vec<f64> = values.iter().map(|value| (value * SCALE).round() / SCALE).collect();
        let exact =
            rewritten.parameters(values.iter().map(|&value| Constant::from(value)).collect())?;
        let names = &rewritten.system.vars()[rewritten.unknowns..];
        let recipe =
            Recipe::new(rewritten.system.substitute(names.iter().zip(&exact))?, Order::DegRevLex);
        let roots = solve::exact(&recipe, DIGITS, Method::Auto, control)?;
        Ok(Self { values, roots: roots.iter().map(|root| root.to_complex64()).collect() })
    }
}

pub(super) struct Paths {
    pub start: Start,
    homotopy: ParameterHomotopy,
    sieve: Sieve,
    /// Roughly the nanoseconds for one instance.
    pub cost: usize,
}

impl Paths {
    pub fn new(rewritten: &Rewritten, start: Start) -> Result<Self> {
        let (variables, unknowns) = (rewritten.system.vars().len(), rewritten.unknowns);
        let polynomials: Vec<&Polynomial> = rewritten.system.iter().collect();
        let program = Program::new(&polynomials, variables, unknowns, Form::Written);
        Ok(Self {
            cost: EVALUATIONS * start.roots.len() * (program.cost() + unknowns.pow(3)),
            homotopy: ParameterHomotopy::new(&program, variables - unknowns)?,
            sieve: rewritten.sieve(),
            start,
        })
    }

    /// Looks for all complex roots, along one arc after another. Returns whether it has them.
    pub fn search(
        &self,
        equations: &Equations,
        inputs: &[f64],
        lanes: &mut Lanes,
        found: &mut Found,
        control: &Control,
    ) -> Result<bool> {
        let Start { values: from, roots } = &self.start;
        lanes.load(equations, inputs);
        for bend in BENDS {
            let care = if bend == BENDS[0] { Care::BRISK } else { Care::thorough(Bits::DOUBLE) };
            let way = Way { from, to: &inputs[..from.len()], bend, sieve: &self.sieve };
            let ends = self.homotopy.follow(way, roots, care, control)?.into_iter();
            let ends: Vec<Point> =
                ends.filter(|end| end.fate != Fate::Diverged).map(|end| end.point).collect();
            lanes.refine(equations, &ends, found);
            if found.is_complete() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
