//! The tries that an instance gets, and the verdict on it.

use super::batch::{Output, Status};
use super::equations::Equations;
use super::found::Found;
use super::lanes::{Attempt, Lanes, Outcome};
use super::paths::Paths;
use super::reading::Reading;
use super::template::Template;
use crate::arith::quad::WIDTH;
use crate::poly::Rewritten;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Later tries move the values by these shares: little, for close roots; and more, for a template
/// that is singular to a high order.
pub(super) const NUDGES: [f64; 4] = [0.0, 1e-9, 1e-5, 1e-2];
/// With a pivot below this share of its column, a template counts as singular.
const LEAST_PIVOT: f64 = 1e-14;

/// By how much a nudge of 1 moves a parameter, as a share of it. One that is zero counts as 1.
pub(super) fn direction(parameter: usize) -> f64 {
    (5.0 * (parameter * parameter + 3) as f64 + 0.7).sqrt().fract() - 0.25
}

/// Solves instances in doubles.
pub(crate) struct Solver {
    pub(super) rewritten: Rewritten,
    pub(super) equations: Equations,
    /// The best, and one for second tries.
    pub(super) templates: Vec<Template>,
    /// What serves if there is no template.
    pub(super) paths: Option<Paths>,
    pub(super) degree: usize,
}

/// All the memory that solving needs.
pub(super) struct Workspace {
    pub found: [Found; WIDTH],
    pub inputs: Vec<f64>,
    pub scratch: Scratch,
}

pub(super) struct Scratch {
    lanes: Lanes,
    pub reading: Reading,
    nudged: Vec<f64>,
}

impl Solver {
    pub(super) fn workspace(&self) -> Workspace {
        let inputs = self.equations.circuit.inputs;
        Workspace {
            found: [(); WIDTH].map(|()| Found::new(self.equations.unknowns, self.degree)),
            inputs: Vec::with_capacity(WIDTH * inputs),
            scratch: Scratch {
                lanes: Lanes::new(&self.equations, &self.templates, self.degree),
                reading: Reading::new(&self.rewritten),
                nudged: Vec::with_capacity(inputs),
            },
        }
    }

    /// The number of the user's parameters.
    pub(super) fn params(&self) -> usize {
        self.equations.circuit.inputs - self.rewritten.derived.len()
    }

    /// The rows and the columns of each template.
    pub fn shapes(&self) -> impl Iterator<Item = (usize, usize)> {
        self.templates.iter().map(Template::shape)
    }

    /// Roughly the nanoseconds for one instance.
    pub(super) fn cost(&self) -> usize {
        let by_template =
            || (self.equations.circuit.steps.pairs.len() + self.templates[0].cost()) / 3;
        self.paths.as_ref().map_or_else(by_template, |paths| paths.cost)
    }

    /// Solves up to [`WIDTH`] instances, whose values lie one after another.
    pub(super) fn solve(
        &self,
        values: &[f64],
        workspace: &mut Workspace,
        output: &mut dyn Output,
        control: &Control,
    ) -> Result<()> {
        let Workspace { found, inputs, scratch } = workspace;
        let (params, length) = (self.params(), self.equations.circuit.inputs);
        inputs.clear();
        values
            .chunks(params)
            .for_each(|one| scratch.reading.append_inputs(one.iter().copied(), inputs));
        let found = &mut found[..values.len() / params];
        found.iter_mut().for_each(Found::clear);
        // A real solution can have square roots in it that are not real.
        let is_real = output.is_real() && self.rewritten.branches.is_empty();
        let outcomes = self.templates.first().map_or([Outcome::default(); WIDTH], |template| {
            scratch.lanes.load(&self.equations, inputs);
            scratch
                .lanes
                .run(Attempt { equations: &self.equations, template, nudged: None, is_real }, found)
        });
        for ((inputs, found), outcome) in inputs.chunks_exact(length).zip(found).zip(outcomes) {
            if let Some(place) = inputs.iter().position(|value| !value.is_finite()) {
                output.close(if place < params { Status::NotFinite } else { Status::Doubtful });
                continue;
            }
            let is_done = match is_real {
                true => outcome.has_all_real,
                false => found.is_complete() && outcome.pivot > LEAST_PIVOT,
            };
            let is_complete = is_done || self.search(inputs, scratch, found, control)?;
            let is_clear = scratch.reading.list(inputs, found, output);
            output.close(if is_complete && is_clear { Status::Regular } else { Status::Doubtful });
        }
        Ok(())
    }

    /// Looks for all complex roots, in every way that there is. Returns whether it has them.
    pub(super) fn search(
        &self,
        inputs: &[f64],
        scratch: &mut Scratch,
        found: &mut Found,
        control: &Control,
    ) -> Result<bool> {
        match &self.paths {
            Some(paths) => {
                paths.search(&self.equations, inputs, &mut scratch.lanes, found, control)
            }
            None => Ok(self.by_each_template(inputs, scratch, found)),
        }
    }

    fn by_each_template(&self, inputs: &[f64], scratch: &mut Scratch, found: &mut Found) -> bool {
        let Scratch { lanes, reading, nudged } = scratch;
        // With more equations than unknowns, special values can have more roots than general ones.
        let mut is_bounded = self.equations.len() == self.equations.unknowns;
        lanes.load(&self.equations, inputs);
        for nudge in NUDGES {
            let moved = |(k, &value): (usize, &f64)| {
                value + if value == 0.0 { 1.0 } else { value } * nudge * direction(k)
            };
            nudged.clear();
            reading.append_inputs(inputs[..self.params()].iter().enumerate().map(moved), nudged);
            let nudged = (nudge != 0.0).then_some(&nudged[..]);
            for template in &self.templates {
                let again =
                    Attempt { equations: &self.equations, template, nudged, is_real: false };
                let [outcome, ..] = lanes.run(again, std::slice::from_mut(found));
                is_bounded |= nudged.is_none() && outcome.pivot > LEAST_PIVOT;
                if found.is_complete() && is_bounded {
                    return true;
                }
            }
        }
        false
    }
}
