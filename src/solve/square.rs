//! A square system for Krawczyk's test, and the way from its roots back to those of the ideal.
//!
//! Its equations are members of the ideal. If it has as many roots, it generates the ideal. If it
//! has more, they are sifted: a box is dropped if some equation cannot vanish in it, and once only
//! as many are left as the ideal has roots, those are they. Where a few equations of low degree
//! make the surplus, a [`Residual`] tells the roots apart one by one, and they need no count.

use std::ops::Range;
use std::sync::Arc;

use super::count::{Count, SEARCH_FROM};
use super::course::Course;
use super::solver::Solver;
use super::spectrum::Census;
use crate::arith::{Ball, Bits, Located, Random};
use crate::certify::residual::Residual;
use crate::certify::simple_roots::SimpleRoots;
use crate::coeff::Evidence;
use crate::engine::{Task, run};
use crate::poly::{Constant, Polynomial, Scaling};
use crate::program::{Part, Program};
use crate::runtime::error::{Error, Result};

/// With more roots than this for each of the ideal's, the representation is the quicker way.
const MOST_ROOTS_PER_ROOT: usize = 8;
/// Beyond this many equations to spare, a square system can be far harder than the whole...
const FEW_TO_SPARE: usize = 2;
/// ...and is counted only if Bézout's bound is at most this for each root.
const MOST_BEZOUT_PER_ROOT: f64 = 16.0;
/// The nanoseconds for counting a square system: so many at least...
const LEAST_BUDGET: f64 = 1e9;
/// ...and so many for each multiply-add of the whole's count...
const COST_PER_WORK: f64 = 10.0;
/// ...and a part of what the representation would take, over the fourth power of the count.
const REPRESENTATION_SHARE: f64 = 0.02;
/// The nanoseconds for showing that some equations of a group imply the others.
const GROUP_BUDGET: f64 = 1e8;
/// Such a square system is not counted, so all its paths are followed: at most so many for each root.
const MOST_PATHS_PER_ROOT: f64 = 100.0;
/// The bits of a weight in a random combination.
const WEIGHT_BITS: u32 = 30;

pub(super) struct Square<'a> {
    pub equations: Arc<Program>,
    pub course: Course,
    pub surplus: Surplus<'a>,
}

/// How the roots of a square system that are not the ideal's are told apart.
pub(super) enum Surplus<'a> {
    /// There are none: the equations generate the ideal.
    None,
    Counted(Box<Wider<'a>>),
    Residual(Residual),
}

/// A square system with more roots than the ideal, but no more multiple ones. So every simple root
/// of the ideal is a simple root of it.
pub(super) struct Wider<'a> {
    pub solver: Solver<'a>,
    pub count: Count,
    /// The generators of the ideal.
    sieve: Program,
    /// The simple roots of the square system, and those of the ideal.
    simple: (usize, usize),
}

/// The `kept` equations, each with random multiples of all the `spare` ones added.
pub(crate) fn mixed(
    kept: &[Polynomial],
    spare: &[Polynomial],
    random: &mut Random,
) -> Vec<Polynomial> {
    let mut weight = || {
        let numerator = (1 << WEIGHT_BITS) + random.below(1 << WEIGHT_BITS);
        Constant::from(rug::Rational::from((numerator, 1u64 << WEIGHT_BITS)))
    };
    kept.iter().map(|p| spare.iter().fold(p.clone(), |sum, q| sum + q * weight())).collect()
}

/// Of generators by ascending degree, those of one degree and those up to one: where they are more
/// than are to `spare`, but not all.
fn groups(generators: &[Polynomial], spare: usize) -> Vec<Range<usize>> {
    let (mut groups, mut end) = (Vec::new(), 0);
    for alike in generators.chunk_by(|a, b| a.degree() == b.degree()) {
        end += alike.len();
        groups.extend([end - alike.len()..end, 0..end]);
    }
    groups.dedup();
    groups.retain(|group| (spare + 1..generators.len()).contains(&group.len()));
    groups
}

impl<'a> Solver<'a> {
    /// For equations in the variables that are kept.
    pub(super) fn square_of(&self, members: Vec<Polynomial>) -> Result<Square<'a>> {
        let scaling = Scaling { shifts: self.shifts().to_vec(), ..self.scaling };
        let equations = Arc::new(Program::balanced(&Vec::from_iter(&members), &scaling));
        let course = Course::new(members, equations.clone(), self.shifts(), self.control)?;
        Ok(Square { equations, course, surplus: Surplus::None })
    }

    /// The generators, if they are the whole recipe and as many as the variables.
    pub(super) fn square_as_given(&self) -> Result<Option<Square<'a>>> {
        let recipe = &self.recipe;
        let members: Vec<Polynomial> =
            recipe.system.iter().filter(|p| !p.is_zero()).cloned().collect();
        let is_square =
            members.len() == recipe.vars().len() && members.iter().all(|p| p.degree() > 0);
        (recipe.is_plain() && is_square).then(|| self.square_of(members)).transpose()
    }

    /// `None` if no square system is worth solving.
    pub(super) fn square_system(&self, count: &Count) -> Result<Option<Square<'a>>> {
        let (system, size) = (&self.recipe.system, self.recipe.vars().len());
        if self.recipe.eliminated > 0 || self.recipe.radical {
            return Ok(None);
        }
        let mut generators: Vec<&Polynomial> = system.iter().filter(|p| !p.is_zero()).collect();
        if generators.len() > size
            && let Some(recording) = &count.recording
        {
            generators = recording.useful_inputs().into_iter().map(|k| &system[k]).collect();
        }
        if generators.len() == size {
            return self.square_of(generators.into_iter().cloned().collect()).map(Some);
        }
        if generators.len() < size || count.roots < SEARCH_FROM {
            return Ok(None);
        }
        generators.sort_by_key(|p| p.degree());
        let generators: Vec<Polynomial> = generators.into_iter().cloned().collect();
        for group in groups(&generators, generators.len() - size) {
            if let Some(square) = self.try_group(&generators, group, count)? {
                return Ok(Some(square));
            }
        }
        if let Some(square) = self.try_square(generators[..size].to_vec(), &generators, count)? {
            return Ok(Some(square));
        }
        let (spare, kept) = generators.split_at(generators.len() - size);
        self.try_square(mixed(kept, spare, &mut Random::seeded_by(system)), &generators, count)
    }

    /// A square system that leaves out some of a `group` of the generators, if the rest of that
    /// implies them almost everywhere. So it is with the minors of a matrix, or a rotation's equations.
    fn try_group(
        &self,
        generators: &[Polynomial],
        group: Range<usize>,
        whole: &Count,
    ) -> Result<Option<Square<'a>>> {
        let (system, size) = (&self.recipe.system, self.recipe.vars().len());
        let others = [&generators[..group.start], &generators[group.end..]].concat();
        let (spare, kept) = generators[group.clone()].split_at(generators.len() - size);
        let kept = mixed(kept, spare, &mut Random::seeded_by(system));
        let bezout: f64 = kept.iter().chain(&others).map(|p| p.degree() as f64).product();
        if whole.evidence == Evidence::Numeric || bezout > MOST_PATHS_PER_ROOT * whole.roots as f64
        {
            return Ok(None);
        }
        let ideal = |members: &[Polynomial]| self.with_generators(members.to_vec()).recipe;
        let residual = self.control.within(GROUP_BUDGET, |control| {
            let task = Task { recipe: ideal(&generators[group]), goals: Vec::new() };
            let dimension = run::structure(&task, control)?.0.staircase.dimension(control)?;
            let is_implied = dimension == Some(others.len());
            is_implied
                .then(|| Residual::new(&ideal(&kept), spare, &self.scaling, control))
                .transpose()
        });
        let Some(residual) = affordable(residual)?.flatten().flatten() else { return Ok(None) };
        let square = self.square_of([kept, others].concat())?;
        Ok(Some(Square { surplus: Surplus::Residual(residual), ..square }))
    }

    fn try_square(
        &self,
        members: Vec<Polynomial>,
        generators: &[Polynomial],
        whole: &Count,
    ) -> Result<Option<Square<'a>>> {
        let bezout: f64 = members.iter().map(|p| p.degree() as f64).product();
        if generators.len() > members.len() + FEW_TO_SPARE
            && bezout > MOST_BEZOUT_PER_ROOT * whole.roots as f64
        {
            return Ok(None);
        }
        let solver = self.with_generators(members);
        let work = whole.recording.as_ref().map_or(0, |recording| recording.work());
        let budget = LEAST_BUDGET
            + COST_PER_WORK * work as f64
            + REPRESENTATION_SHARE * (whole.roots as f64).powi(4);
        let Some(count) = affordable(solver.count_within(budget))?.flatten() else {
            return Ok(None);
        };
        if count.roots > MOST_ROOTS_PER_ROOT * whole.roots
            || count.evidence == Evidence::Numeric && whole.evidence != Evidence::Numeric
        {
            return Ok(None);
        }
        let square = self.square_of(solver.recipe.system.to_vec())?;
        if count.roots == whole.roots {
            return Ok(Some(square));
        }
        let Some(inner) = self.census(whole)?.filter(|inner| inner.simple >= SEARCH_FROM) else {
            return Ok(None);
        };
        let is_alike = |outer: &Census| outer.multiple() == inner.multiple();
        Ok(affordable(solver.census(&count))?.flatten().filter(is_alike).map(|outer| {
            let (sieve, simple) = (
                Program::balanced(&Vec::from_iter(generators), &self.scaling),
                (outer.simple, inner.simple),
            );
            let wider = Box::new(Wider { solver, count, sieve, simple });
            Square { surplus: Surplus::Counted(wider), ..square }
        }))
    }
}

/// `None` for a failure that the ideal itself need not share.
fn affordable<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Error::InfinitelyMany { .. } | Error::Limit { .. }) => Ok(None),
        result => result.map(Some),
    }
}

impl Square<'_> {
    /// An empty set for `count` of its roots.
    pub fn simple_roots<'s>(&'s self, count: usize, solver: &'s Solver<'_>) -> SimpleRoots<'s> {
        let mut roots = SimpleRoots::new(&self.equations, count, solver.wanted(), solver.control);
        if let Surplus::Residual(residual) = &self.surplus {
            roots.residual = Some(residual);
        }
        roots
    }

    /// Those of the square system's roots that are proven to be the ideal's, with `wanted` bits.
    pub fn sift(&self, roots: &mut SimpleRoots<'_>, mut wanted: Bits) -> Result<Vec<Located>> {
        roots.sharpen(wanted)?;
        let Surplus::Counted(wider) = &self.surplus else { return Ok(roots.found().to_vec()) };
        let Wider { sieve, simple: (outer, inner), .. } = &**wider;
        while roots.found().len() == *outer {
            let values = sieve.enclosed::<Ball>(Part::Values, wanted.doubled())?;
            let cost = outer * sieve.outputs() * 1000;
            let left = roots.control.map(roots.found(), cost, |root| {
                Ok(values.at(&root.boxes).iter().all(Ball::may_be_zero).then(|| root.clone()))
            })?;
            let left: Vec<Located> = left.into_iter().flatten().collect();
            if left.len() == *inner {
                return Ok(left);
            }
            wanted = wanted.doubled();
            run::check_precision(wanted, roots.control)?;
            roots.sharpen(wanted)?;
        }
        Ok(Vec::new())
    }
}
