//! The searches for starting points, each tried while simple roots are still missing.

use num_complex::Complex64;

use super::hessenberg::Eigenproblem;
use super::representation::check_memory;
use super::solver::{Count, Solver};
use super::{eigen, laguerre};
use crate::arith::{Ball, Bits, Located, Scalar};
use crate::certify::simple_roots::SimpleRoots;
use crate::coeff::HybridCoeff;
use crate::engine::run;
use crate::homotopy;
use crate::runtime::error::Result;

/// Up to this many roots eigenvalues come first, and above it continuation does.
pub(super) const EIGENVALUES_FIRST: usize = 64;
/// The largest eigenproblem tried at all: it cannot be interrupted.
pub(super) const EIGENVALUES_LAST: usize = 320;
/// Below this many roots, the univariate representation is quicker than any further search.
pub(super) const SEARCH_FROM: usize = 24;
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
    pub(super) fn search(&self, simple: &mut SimpleRoots<'_>, count: &Count) -> Result<()> {
        let eigenvalues = || -> Result<_> {
            let known = count.points.clone();
            let points = known.map_or_else(|| self.points(&self.matrices()?), Ok)?;
            Ok(scalars(points))
        };
        let eigenvalues_first = count.points.is_some() || count.roots <= EIGENVALUES_FIRST;
        match eigenvalues_first {
            true => simple.add(eigenvalues()?)?,
            false => self.follow_paths(simple)?,
        }
        if simple.is_complete() || count.roots < SEARCH_FROM {
            return Ok(());
        }
        // No search finds a multiple root.
        let census = self.census(count)?;
        simple.count = census.map_or(count.roots, |census| census.simple);
        if !simple.is_complete() && eigenvalues_first {
            self.follow_paths(simple)?;
        } else if !simple.is_complete() && count.roots <= EIGENVALUES_LAST {
            simple.add(eigenvalues()?)?;
        }
        // In one variable, the eigenproblem only leads back to the polynomial.
        if census.is_some() && simple.count == count.roots && self.recipe.vars().len() > 1 {
            self.search_beyond_doubles(simple)?;
        }
        Ok(())
    }

    fn follow_paths(&self, simple: &mut SimpleRoots<'_>) -> Result<()> {
        let doubles = |root: &Located| root.boxes.iter().map(|x| x.mid.to_c64()).collect();
        let known = simple.found.iter().map(doubles).collect();
        simple.add(scalars(homotopy::roots(simple.equations, simple.count, known, self.control)?))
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
    ) -> Result<Vec<Vec<Ball>>> {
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
        Ok(points.into_iter().map(|point| point.into_iter().map(Ball::exact).collect()).collect())
    }
}
