//! Spreading the instances of a call over the threads.

use std::sync::Arc;

use super::batch::{Batch, Coordinate, Output, Status, Writer};
use super::solver::{Solver, Workspace};
use crate::arith::quad::WIDTH;
use crate::runtime::control::{Control, Phase};
use crate::runtime::error::{Error, Result};
use crate::solve::Solutions;

/// Roughly the nanoseconds of work that a thread takes at a time, of any instance, and of a proven one.
const SHARE: usize = 500_000;
const LEAST_COST: usize = 200;
const PROOF_COST: usize = 1_000_000;
/// Shares for each thread between two reports of progress.
const WAVE: usize = 64;

/// One call of a family in doubles.
pub(crate) struct Run<'a> {
    pub solver: Option<&'a Arc<Solver>>,
    /// What solves an instance if there is no solver.
    pub prove: &'a (dyn Fn(&[f64]) -> Result<Solutions> + Sync),
    pub params: usize,
    pub unknowns: usize,
    pub degree: usize,
    pub control: &'a Control,
}

/// A workspace, and the solver that it fits.
struct Held(Arc<Solver>, Workspace);

type Kept = Option<Box<dyn std::any::Any + Send + Sync>>;

impl Run<'_> {
    /// Replaces the contents of `batch`. After an error it is empty.
    pub fn fill<T: Coordinate>(&self, values: &[f64], batch: &mut Batch<T>) -> Result<()> {
        let mut workspace = batch.workspace.take();
        let result = self.count::<T>(values).and_then(|count| {
            self.spread(
                values,
                Writer::new(batch, count, self.degree, self.unknowns),
                &mut workspace,
            )
        });
        batch.workspace = workspace;
        result.inspect_err(|_| _ = Writer::new(batch, 0, 0, 0))
    }

    /// The number of instances, if there is room for their roots.
    fn count<T>(&self, values: &[f64]) -> Result<usize> {
        if !values.len().is_multiple_of(self.params) {
            return Err(Error::invalid(format!(
                "{} values were given; give {} for each instance, one for each parameter",
                values.len(),
                self.params
            )));
        }
        let count = values.len() / self.params;
        if count > WIDTH {
            self.control.check()?;
            self.control.charge(count, (self.degree + 1) * (self.unknowns + 1) * size_of::<T>())?;
        }
        Ok(count)
    }

    fn spread<T: Coordinate>(
        &self,
        values: &[f64],
        mut writer: Writer<'_, T>,
        held: &mut Kept,
    ) -> Result<()> {
        let cost = self.solver.map_or(PROOF_COST, |solver| LEAST_COST + solver.cost());
        let has_lanes = self.solver.is_some_and(|solver| solver.paths.is_none());
        let share =
            (SHARE / cost).max(1).next_multiple_of(if has_lanes { WIDTH } else { 1 }) * self.params;
        if values.len() <= share {
            return self.solve(values, held, &mut writer);
        }
        let total = values.len() / self.params;
        let mut done = 0;
        for wave in values.chunks(share * WAVE * self.control.width(cost.saturating_mul(total))) {
            self.control.report(Phase::Instances, done, total)?;
            let count = wave.len() / self.params;
            let shares =
                wave.chunks(share).map(|part| (part, writer.take(part.len() / self.params)));
            self.control.map_with(
                shares,
                cost.saturating_mul(count),
                Kept::default,
                |held, (part, mut writer)| self.solve(part, held, &mut writer),
            )?;
            done += count;
        }
        Ok(())
    }

    fn solve(&self, values: &[f64], held: &mut Kept, output: &mut dyn Output) -> Result<()> {
        let Some(solver) = self.solver else {
            return values.chunks(self.params).try_for_each(|values| self.by_proof(values, output));
        };
        loop {
            match held.as_mut().and_then(|held| held.downcast_mut()) {
                Some(Held(owner, workspace)) if Arc::ptr_eq(owner, solver) => {
                    let mut groups = values.chunks(WIDTH * self.params);
                    return groups.try_for_each(|group| {
                        solver.solve(group, workspace, output, self.control)
                    });
                }
                _ => *held = Some(Box::new(Held(solver.clone(), solver.workspace()))),
            }
        }
    }

    fn by_proof(&self, values: &[f64], output: &mut dyn Output) -> Result<()> {
        self.control.check()?;
        if !values.iter().all(|value| value.is_finite()) {
            output.close(Status::NotFinite);
            return Ok(());
        }
        match (self.prove)(values) {
            Ok(roots) => {
                let points = roots.iter().map(|root| root.to_complex64());
                let mut status = Status::Regular;
                for point in points {
                    match point.iter().all(|x| x.is_finite()) {
                        true => output.add(&point, 0.0),
                        false => status = Status::Doubtful,
                    }
                }
                output.close(status);
            }
            Err(error @ (Error::Cancelled | Error::TimedOut)) => return Err(error),
            Err(_) => output.close(Status::Doubtful),
        }
        Ok(())
    }
}
