//! The searches for starting points, each tried while simple roots are still missing.

use super::chase::{Chase, Quarry, scalars};
use super::count::{Count, SEARCH_FROM};
use super::hessenberg::Eigenproblem;
use super::representation::check_memory;
use super::solver::Solver;
use super::spectrum::Which;
use super::square::{Square, Surplus};
use super::{eigen, laguerre};
use crate::arith::{Ball, Bits, Scalar};
use crate::certify::multiple_roots::{MultipleRoots, Sought};
use crate::certify::simple_roots::SimpleRoots;
use crate::coeff::HybridCoeff;
use crate::engine::run;
use crate::runtime::control::Phase;
use crate::runtime::error::Result;

/// Up to this Bézout number, the run that counts the roots also gives their eigenproblem. Up to
/// this count, that is solved if loops in doubles leave roots missing.
pub(super) const EIGENVALUES_FIRST: usize = 64;
/// The largest eigenproblem tried at all: it cannot be interrupted.
pub(super) const EIGENVALUES_LAST: usize = 320;
/// A guess at the nanoseconds of what follows if paths fail, over the cube of the count.
const EIGENPROBLEM_COST: f64 = 10_000.0;
/// The precision at which eigenvalues give way to the univariate representation.
const LAST_EIGENPROBLEM: Bits = Bits(10_000);
/// Paths in lanes end too far from a root whose local ring is deeper.
const DEEPEST: usize = 12;
/// Precisions at which the lex basis is tried.
const LAGUERRE_ROUNDS: u32 = 4;

impl Solver<'_> {
    /// Eigenvalues for few roots, then paths in rising precision, until no simple root is missing.
    pub(super) fn search(
        &self,
        simple: &mut SimpleRoots<'_>,
        chase: &mut Chase<'_>,
        count: &Count,
    ) -> Result<()> {
        if !simple.is_complete() && (count.points.is_some() || count.roots < SEARCH_FROM) {
            let known = count.points.clone();
            simple.add(scalars(known.map_or_else(|| self.points(&self.matrices()?), Ok)?))?;
        }
        if !simple.is_complete() && count.roots >= SEARCH_FROM {
            let quarry = &Quarry {
                count: count.roots,
                simple: &|| Ok(self.census(count)?.map(|census| census.simple)),
                budget: EIGENPROBLEM_COST * (count.roots as f64).powi(3),
                lift: &|| {
                    self.ring(count)?.map_or(Ok(f64::INFINITY), |it| it.cost_of_lift(Which::All))
                },
                eigenvectors: &|| match count.points.is_none() && count.roots <= EIGENVALUES_FIRST {
                    true => self.points(&self.matrices()?),
                    false => Ok(Vec::new()),
                },
            };
            chase.reach_count(simple, quarry)?;
            // In one variable, the eigenproblem only leads back to the polynomial.
            if !simple.is_complete()
                && self.recipe.vars().len() > 1
                && (quarry.simple)()? == Some(count.roots)
                && quarry.budget <= (quarry.lift)()?
            {
                self.search_beyond_doubles(simple)?;
            }
        }
        self.control.report(Phase::Roots, simple.found().len(), simple.count)
    }

    /// The multiple roots at the ends of paths, once the simple ones are all found. `None` if there
    /// are none, or if the representation is the better way to them.
    pub(super) fn search_for_multiple<'s>(
        &'s self,
        square: &'s Square<'_>,
        chase: &Chase<'_>,
        simple: &SimpleRoots<'_>,
        count: &Count,
    ) -> Result<Option<MultipleRoots<'s>>> {
        let found = simple.found().len();
        if count.roots < SEARCH_FROM.max(found + 1) || !matches!(square.surplus, Surplus::None) {
            return Ok(None);
        }
        let Some(ring) = self.ring(count)?.filter(|ring| ring.census.simple == found) else {
            return Ok(None);
        };
        let totals = (ring.census.distinct, count.roots);
        let sought = Sought { distinct: ring.census.multiple(), totals, depth: ring.depth()? };
        let cost = sought.cost(&square.equations);
        if sought.depth > DEEPEST || cost > ring.cost_of_lift(Which::Multiple)? {
            return Ok(None);
        }
        let mut roots = MultipleRoots::new(&square.equations, sought, self.wanted(), self.control);
        chase.reach_multiple(simple, &mut roots)?;
        Ok((roots.found().len() == sought.distinct).then_some(roots))
    }

    /// The last resort, for roots that no affordable path reaches.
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
                simple.found().iter().map(|root| eigen::eigenvalue(&root.boxes)).collect(),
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
