//! The machine that learns a run's structure modulo two primes, and records its useful rows.
//!
//! A prime is unlucky if it divides a coefficient. The second prime repeats every matrix, the rows
//! that reduced to zero included, and any difference in a support starts the run afresh.

use std::sync::Arc;

use super::recording::{Recording, Step};
use super::scalar_rows::{independent_rows, matrix, store};
use super::{ATTEMPTS, no_agreement};
use crate::arith::Random;
use crate::coeff::{Coefficient, ModularCoeff, Reduction};
use crate::engine::machine::{Machine, Placed, Plan, Register, Terms};
use crate::engine::{Layout, Task};
use crate::poly::{Image, Irrationals};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};
use crate::runtime::limits::Limit;

/// The most residues that a recording keeps, to spare a replay.
const LARGEST_SAMPLE: usize = 1 << 14;

struct Learner<'a> {
    images: [Image; 2],
    registers: [Vec<Vec<u64>>; 2],
    steps: Vec<Step>,
    /// Rough nanoseconds so far.
    work: u64,
    control: &'a Control,
}

/// Ends a run that met an unlucky prime; it does not leave this module.
const UNLUCKY: Error = Error::Modulus(0);

impl Recording {
    /// Records `task`, first trying `first_prime` if one is given.
    pub(super) fn learn(
        task: &Task,
        irrationals: &Irrationals,
        first_prime: Option<u64>,
        random: &mut Random,
        control: &Control,
    ) -> Result<Self> {
        let mut chosen = first_prime
            .map(ModularCoeff::new)
            .transpose()?
            .and_then(|domain| irrationals.image(domain.field, random));
        for _ in 0..ATTEMPTS {
            let images = [
                chosen.take().unwrap_or_else(|| irrationals.random_image(random)),
                irrationals.random_image(random),
            ];
            if images[0].field == images[1].field {
                continue;
            }
            match Self::learn_with(task, images, control) {
                Err(error) if error == UNLUCKY => {}
                result => return result,
            }
        }
        Err(no_agreement())
    }

    pub(super) fn learn_with(task: &Task, images: [Image; 2], control: &Control) -> Result<Self> {
        let mut learner =
            Learner { images, registers: Default::default(), steps: Vec::new(), work: 0, control };
        let layout = Arc::new(task.run(&mut learner, control)?);
        let Learner { images: [image, _], registers: [residues, _], steps, .. } = learner;
        let results = layout.shapes.iter().map(|shape| &residues[shape.register]);
        let is_small = results.clone().map(Vec::len).sum::<usize>() <= LARGEST_SAMPLE;
        let sample = is_small.then(|| (image, results.cloned().collect()));
        let mut recording = Self::new(steps, layout, task.recipe.system.len());
        recording.sample = sample;
        Ok(recording)
    }

    /// Records what `run` does once the first registers are filled; `None` if a prime is unlucky.
    pub(super) fn learn_after(
        images: [Image; 2],
        registers: [Vec<Vec<u64>>; 2],
        control: &Control,
        run: impl FnOnce(&mut dyn Machine) -> Result<Layout>,
    ) -> Result<Option<Self>> {
        let mut learner = Learner { images, registers, steps: Vec::new(), work: 0, control };
        match run(&mut learner) {
            Err(error) if error == UNLUCKY => Ok(None),
            layout => Ok(Some(Self::new(learner.steps, Arc::new(layout?), 0))),
        }
    }
}

impl Learner<'_> {
    fn spend(&mut self, plan: &Plan) -> Result<()> {
        /// Nanoseconds to build an entry, and multiply-adds in a nanosecond for both primes.
        const ENTRY_COST: usize = 10;
        const SPEED: usize = 4;
        let Some(most) = self.control.most_work else { return Ok(()) };
        let entries: usize = plan.pivots.iter().map(|pivot| pivot.tail.columns.len()).sum();
        self.work += (ENTRY_COST * entries + plan.work() / SPEED) as u64;
        if self.work > most { Err(self.control.limits.exceeded(Limit::MatrixSize)) } else { Ok(()) }
    }

    fn domain(&self, which: usize) -> ModularCoeff {
        ModularCoeff { field: self.images[which].field }
    }
}

impl Machine for Learner<'_> {
    fn load(&mut self, terms: Terms) -> Result<Register> {
        self.control.check()?;
        for (image, registers) in self.images.iter().zip(&mut self.registers) {
            registers.push(
                terms
                    .iter()
                    .map(|term| image.residue(&term.1).ok_or(UNLUCKY))
                    .collect::<Result<_>>()?,
            );
        }
        self.steps.push(Step::Load(terms));
        Ok(self.registers[0].len() - 1)
    }

    fn reduce(&mut self, mut plan: Plan) -> Result<Vec<Placed>> {
        self.spend(&plan)?;
        let first = self.domain(0).reduce_rows(&matrix(&plan, &self.registers[0], self.control))?;
        // The useful rows go first, which spares the second prime the search for them.
        let useful = first.needs.as_ref().map_or(plan.rows.len(), |needs| {
            needs.rows.iter().enumerate().for_each(|(place, &row)| plan.rows.swap(place, row));
            needs.rows.len()
        });
        let mut witness = matrix(&plan, &self.registers[1], self.control);
        witness.independent = Some(useful);
        let second = self.domain(1).reduce_rows(&witness)?;
        if !first.rows.iter().map(|row| &row.0).eq(second.rows.iter().map(|row| &row.0)) {
            return Err(UNLUCKY);
        }
        prune(&mut plan, &first, &second);
        store(second, &mut self.registers[1]);
        let results = store(first, &mut self.registers[0]);
        if !results.is_empty() {
            self.steps.push(Step::Reduce {
                plan,
                supports: results.iter().map(|row| row.columns.clone()).collect(),
            });
        }
        Ok(results)
    }

    fn finds_independent_rows(&self) -> bool {
        true
    }

    fn independent_rows(&self, plan: &Plan) -> Result<Option<Vec<usize>>> {
        independent_rows(&self.domain(0), plan, &self.registers[0], self.control)
    }
}

/// Keeps the rows that the second prime found useful, and the pivots that either prime applied.
fn prune(plan: &mut Plan, first: &Reduction<u64>, second: &Reduction<u64>) {
    if let Some(needs) = &second.needs {
        plan.rows = needs.rows.iter().map(|&row| plan.rows[row].clone()).collect();
        // A multiplier can vanish modulo one prime without showing in any support.
        let is_applied = |lead: usize| {
            needs.pivots[lead] || first.needs.as_ref().is_none_or(|other| other.pivots[lead])
        };
        plan.pivots.retain(|pivot| is_applied(pivot.lead as usize));
    }
    plan.pivots.shrink_to_fit();
    plan.pivots.sort_unstable_by_key(|pivot| pivot.lead);
}
