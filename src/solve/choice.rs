//! The choice among the methods, which are tried until the proven roots match the modular count.

use std::sync::Arc;

use super::chase::{Chase, SURVEY_SHARE};
use super::count::Count;
use super::search::{EIGENVALUES_FIRST, EIGENVALUES_LAST};
use super::solver::Solver;
use super::square::{Square, Surplus};
use super::{Solutions, eigen};
use crate::arith::Located;
use crate::certify::simple_roots::SimpleRoots;
use crate::coeff::{Evidence, HybridCoeff};
use crate::engine::{Recipe, run};
use crate::ideal::Trace;
use crate::poly::{Order, Scaling, System};
use crate::runtime::control::Control;
use crate::runtime::error::Result;
use crate::univariate::aberth::SECULAR_FROM;

/// The most nanoseconds of each try at a count that goes before the paths...
const TURNS: [f64; 3] = [1e7, 1e8, 1e9];
/// ...and the most as a part of their cost.
const COUNT_SHARE: f64 = 0.05;

/// Where the starting points come from. The proof is the same for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Eigenvalues for few roots and continuation for many, each backed by the other.
    #[default]
    Auto,
    /// The gfloat thesis's route: lex basis, Laguerre's iteration and back-substitution.
    Laguerre,
}

impl<'a> Solver<'a> {
    pub(super) fn solve(&self, count: Count, method: Method) -> Result<Solutions> {
        self.rest_on(count.evidence);
        if count.roots == 0 || self.recipe.vars().is_empty() {
            let roots = vec![Located::new(Vec::new(), 1); count.roots];
            return Ok(self.answer(roots, self.digits, count.evidence));
        }
        match method {
            Method::Auto => self.by_quickest(&count),
            Method::Laguerre => self.by_laguerre(&count),
        }
    }

    /// One polynomial by Aberth's iteration; simple roots by a search and Krawczyk's test; and
    /// whatever is left by the univariate representation.
    fn by_quickest(&self, count: &Count) -> Result<Solutions> {
        if count.roots >= SECULAR_FROM
            && let Some(solutions) = self.as_one_polynomial(count)?
        {
            return Ok(solutions);
        }
        match self.square_system(count)? {
            Some(square) => self.by_square(&square, count),
            None => self.complete(count, Vec::new(), |_| Ok(Vec::new())),
        }
    }

    /// Searches a square system whose simple roots include those of the ideal.
    pub(super) fn by_square(&self, square: &Square<'a>, count: &Count) -> Result<Solutions> {
        let (searcher, searched) = match &square.surplus {
            Surplus::Counted(wider) => (&wider.solver, &wider.count),
            Surplus::None | Surplus::Residual(_) => (self, count),
        };
        let mut chase = Chase::new(&square.course);
        let mut simple = square.simple_roots(searched.roots, self);
        searcher.search(&mut simple, &mut chase, searched)?;
        if count.roots < SECULAR_FROM
            && simple.found().len() < count.roots
            && let Some(solutions) = self.as_one_polynomial(count)?
        {
            return Ok(solutions);
        }
        self.conclude(square, &chase, simple, count)
    }

    /// After a search: the multiple roots one by one if that works, or else by the representation.
    fn conclude(
        &self,
        square: &Square<'_>,
        chase: &Chase<'_>,
        mut simple: SimpleRoots<'_>,
        count: &Count,
    ) -> Result<Solutions> {
        let mut multiple = self.search_for_multiple(square, chase, &simple, count)?;
        self.complete(count, Vec::new(), |wanted| {
            let simple = square.sift(&mut simple, wanted)?;
            match &mut multiple {
                Some(multiple) => multiple.beside(simple, wanted),
                None => Ok(simple),
            }
        })
    }

    /// A square system in several variables. Its paths come first, unless a count is cheap beside
    /// them: if their roots reach a bound, no count is needed.
    fn by_paths(&self, square: &Square<'_>) -> Result<Solutions> {
        let mut chase = Chase::new(&square.course);
        let mut simple = square.simple_roots(0, self);
        let mut count = self.count_or_reach_bound(&mut chase, &mut simple)?;
        self.rest_on(count.evidence);
        simple.count = count.roots;
        self.search(&mut simple, &mut chase, &count)?;
        if simple.found().len() as u64 == chase.bound {
            (count.roots, count.evidence) = (simple.found().len(), Evidence::Bound);
        }
        self.conclude(square, &chase, simple, &count)
    }

    /// Neither the cost of a count nor that of a good start system can be foreseen, so they take
    /// turns with rising budgets, while those are small beside the paths.
    fn count_or_reach_bound(
        &self,
        chase: &mut Chase<'_>,
        simple: &mut SimpleRoots<'_>,
    ) -> Result<Count> {
        for most in TURNS {
            if let Some(count) = self.count_within(most.min(COUNT_SHARE * chase.cost()))? {
                return Ok(count);
            }
            chase.plan(simple, (most / COUNT_SHARE).min(chase.cost()) * SURVEY_SHARE)?;
            if COUNT_SHARE * chase.cost() < 4.0 * most {
                break;
            }
        }
        if !chase.reaches_bound(simple)? {
            return self.count();
        }
        Ok(Count::new(simple.count, Evidence::Bound))
    }

    /// Laguerre's iteration finds no roots but the ideal's, so a wider system is of no use.
    fn by_laguerre(&self, count: &Count) -> Result<Solutions> {
        let generates = |square: &Square<'_>| matches!(square.surplus, Surplus::None);
        let Some(square) = self.square_system(count)?.filter(generates) else {
            let starts = self.search_by_laguerre(None, count.roots)?;
            return self.complete(count, starts, |_| Ok(Vec::new()));
        };
        let mut simple = square.simple_roots(count.roots, self);
        let starts = self.search_by_laguerre(Some(&mut simple), count.roots)?;
        self.complete(count, starts, |wanted| square.sift(&mut simple, wanted))
    }
}

/// All roots of the ideal of `recipe`, read exactly.
pub(crate) fn exact(
    recipe: &Recipe,
    digits: u32,
    method: Method,
    control: &Control,
) -> Result<Solutions> {
    let solver = Solver::new(recipe, digits, control)?;
    let bezout = recipe.system.iter().map(|p| p.degree().max(1) as f64).product::<f64>();
    let count = match method {
        Method::Auto if bezout <= EIGENVALUES_FIRST as f64 => {
            solver.count_by(solver.matrices()?)?
        }
        Method::Auto if recipe.vars().len() > 1 => match solver.square_as_given()? {
            Some(square) => return solver.by_paths(&square),
            None => solver.count()?,
        },
        _ => solver.count()?,
    };
    solver.solve(count, method)
}

/// All roots of an instance of a trace's family.
pub(crate) fn on_trace(
    trace: &Trace,
    instance: System,
    digits: u32,
    control: &Control,
) -> Result<Solutions> {
    let solver = Solver::new(&Recipe::new(instance, Order::DegRevLex), digits, control)?;
    let roots = trace.recording.layout.staircase.degree(control)?;
    if roots.is_none_or(|roots| roots > EIGENVALUES_LAST) {
        return exact(&solver.recipe, digits, Method::Auto, control);
    }
    let task = |system: &System| {
        eigen::task(
            &Recipe::new(system.clone(), Order::DegRevLex),
            &Scaling::none(system.vars().len()),
        )
    };
    let recording = match trace.solving.get() {
        Some(recording) => recording,
        None => run::learn(&task(&trace.generic.system), control)
            .map(|learnt| trace.solving.get_or_init(|| Arc::new(learnt)))?,
    };
    let count = solver.count_by(run::replay_or_execute(
        Some(recording),
        &task(&solver.recipe.system),
        &HybridCoeff::default(),
        control,
    )?)?;
    let has_followed = count.recording.as_ref().is_some_and(|used| Arc::ptr_eq(used, recording));
    let mut solutions = solver.solve(count, Method::Auto)?;
    solutions.notes.extend((!has_followed).then(|| Trace::AFRESH.to_owned()));
    Ok(solutions)
}
