//! The searches for starting points, each tried while simple roots are still missing.

use num_complex::Complex64;

use super::continuation::Search;
use super::hessenberg::Eigenproblem;
use super::representation::{Parametrization, check_memory};
use super::roots::SimpleRoots;
use super::solver::Solver;
use super::{eigen, laguerre};
use crate::arith::{Ball, Bits, Scalar};
use crate::coeff::HybridCoeff;
use crate::engine::run;
use crate::error::Result;

/// Up to this many roots eigenvalues come first, and above it continuation does.
pub(super) const EIGENVALUES_FIRST: usize = 64;
/// The largest eigenproblem tried at all: it cannot be interrupted.
pub(super) const EIGENVALUES_LAST: usize = 320;
/// Below this many roots, the univariate representation is quicker than any further search.
const SEARCH_FROM: usize = 24;
/// The precision at which eigenvalues give way to the univariate representation.
const LAST_EIGENPROBLEM: Bits = Bits(10_000);
/// Precisions at which the lex basis is tried.
const LAGUERRE_ROUNDS: u32 = 4;

fn scalars(points: Vec<Vec<Complex64>>) -> Vec<Vec<Scalar>> {
    points
        .into_iter()
        .map(|point| point.into_iter().map(|x| Scalar::from_c64(x, Bits::DOUBLE)).collect())
        .collect()
}

impl Solver<'_> {
    /// Eigenvalues, continuation, then eigenvalues beyond doubles, until no root is missing.
    pub(super) fn search(
        &self,
        simple: &mut SimpleRoots<'_>,
        mut points: Option<Vec<Vec<Complex64>>>,
    ) -> Result<()> {
        let eigenvalues = || Ok(self.count_by(self.matrices()?)?.points);
        if points.is_none() && simple.count <= EIGENVALUES_FIRST {
            points = eigenvalues()?;
        }
        let has_tried_eigenvalues = points.is_some();
        points.map_or(Ok(()), |points| simple.add(scalars(points)))?;
        if !simple.is_complete() && simple.count >= SEARCH_FROM {
            let known = simple
                .found
                .iter()
                .map(|root| root.boxes.iter().map(|x| x.mid.to_c64()).collect())
                .collect();
            simple.add(scalars(Search::run(
                simple.equations,
                simple.count,
                known,
                self.control,
            )?))?;
        }
        if !simple.is_complete() && !has_tried_eigenvalues && simple.count <= EIGENVALUES_LAST {
            simple.add(scalars(eigenvalues()?.unwrap_or_default()))?;
        }
        let are_simple = || {
            Parametrization::count_distinct(&self.recipe, &self.scaling, self.control)
                .map(|distinct| distinct == simple.count)
        };
        if !simple.is_complete() && simple.count >= SEARCH_FROM && are_simple()? {
            self.search_beyond_doubles(simple)?;
        }
        Ok(())
    }

    fn search_beyond_doubles(&self, simple: &mut SimpleRoots<'_>) -> Result<()> {
        let (task, mut recording) = (eigen::task(&self.recipe, &self.scaling), None);
        let mut bits = Bits((256 + 2 * simple.count as u32).next_multiple_of(64) - 1);
        while !simple.is_complete() && bits < LAST_EIGENPROBLEM {
            run::check_precision(bits, self.control)?;
            let size = simple.count;
            check_memory(size * size, bits, self.control)?;
            let matrices = run::replay_or_execute(
                recording.as_ref(),
                &task,
                &HybridCoeff::with_digits(bits.digits()),
                self.control,
            )?;
            let problem = Eigenproblem::new(self.scaled_rows(&matrices), size, bits, self.control)?;
            simple.add(problem.missing_points(
                simple.found.iter().map(|root| eigen::eigenvalue(&root.boxes)).collect(),
            )?)?;
            (recording, bits) = (matrices.recording, bits.doubled().plus(1));
        }
        Ok(())
    }

    /// Returns the points of the last round, in the original variables.
    pub(super) fn search_by_laguerre(
        &self,
        mut simple: Option<&mut SimpleRoots<'_>>,
        count: usize,
    ) -> Result<Vec<Vec<Scalar>>> {
        let mut points = Vec::new();
        for round in 0..LAGUERRE_ROUNDS {
            points = laguerre::points(&self.recipe, (30 + count as u32) << round, self.control)?;
            let Some(simple) = simple.as_mut() else { break };
            let scaled = |point: &Vec<Scalar>| {
                self.rescaled(point.iter().cloned().map(Ball::exact), -1)
                    .into_iter()
                    .map(|x| x.mid)
                    .collect()
            };
            simple.add(points.iter().map(scaled).collect())?;
            if simple.is_complete() || points.len() < count {
                break;
            }
        }
        Ok(points)
    }
}
