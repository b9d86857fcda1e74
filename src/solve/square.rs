//! A square system for Krawczyk's test, and the way from its roots back to those of the ideal.
//!
//! Its equations are members of the ideal. If it has as many roots, it generates the ideal. If it
//! has more, they are sifted: a box is dropped if some equation cannot vanish in it, and once only
//! as many are left as the ideal has roots, those are they.

use super::search::SEARCH_FROM;
use super::solver::{Count, Solver};
use super::spectrum::Census;
use crate::arith::{Ball, Bits, Located, Random};
use crate::certify::simple_roots::SimpleRoots;
use crate::coeff::Evidence;
use crate::engine::run;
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

pub(super) struct Square<'a> {
    pub members: Vec<Polynomial>,
    pub equations: Program,
    /// `None` if the equations generate the ideal.
    pub wider: Option<Wider<'a>>,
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

/// The last `size` polynomials, each with random multiples of the others added.
fn combinations(polynomials: &[&Polynomial], size: usize) -> Vec<Polynomial> {
    let (spare, kept) = polynomials.split_at(polynomials.len() - size);
    let mut random = Random::new(5);
    let mut weight = || Constant::from(rug::Rational::from((512 + random.below(1024), 1024)));
    let combined = |&p: &&Polynomial| spare.iter().fold(p.clone(), |sum, &q| sum + q * weight());
    kept.iter().map(combined).collect()
}

impl<'a> Solver<'a> {
    /// For equations in the variables that are kept.
    pub(super) fn square_of(&self, members: Vec<Polynomial>) -> Square<'a> {
        let scaling = Scaling { shifts: self.shifts().to_vec(), ..self.scaling };
        let equations = Program::balanced(&members.iter().collect::<Vec<_>>(), &scaling);
        Square { members, equations, wider: None }
    }

    /// The generators, if they are the whole recipe and as many as the variables.
    pub(super) fn square_as_given(&self) -> Option<Square<'a>> {
        let recipe = &self.recipe;
        let members: Vec<Polynomial> =
            recipe.system.iter().filter(|p| !p.is_zero()).cloned().collect();
        let is_plain = recipe.eliminated == 0 && !recipe.radical && recipe.stages.is_empty();
        let is_square =
            members.len() == recipe.vars().len() && members.iter().all(|p| p.degree() > 0);
        (is_plain && is_square).then(|| self.square_of(members))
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
            return Ok(Some(self.square_of(generators.into_iter().cloned().collect())));
        }
        if generators.len() < size || count.roots < SEARCH_FROM {
            return Ok(None);
        }
        generators.sort_by_key(|p| p.degree());
        let lowest = generators[..size].iter().copied().cloned().collect();
        match self.try_square(lowest, &generators, count)? {
            None => self.try_square(combinations(&generators, size), &generators, count),
            square => Ok(square),
        }
    }

    fn try_square(
        &self,
        members: Vec<Polynomial>,
        generators: &[&Polynomial],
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
        let square = self.square_of(solver.recipe.system.to_vec());
        if count.roots == whole.roots {
            return Ok(Some(square));
        }
        let Some(inner) = self.census(whole)?.filter(|inner| inner.simple >= SEARCH_FROM) else {
            return Ok(None);
        };
        let is_alike = |outer: &Census| outer.multiple() == inner.multiple();
        Ok(affordable(solver.census(&count))?.flatten().filter(is_alike).map(|outer| {
            let (sieve, simple) =
                (Program::balanced(generators, &self.scaling), (outer.simple, inner.simple));
            Square { wider: Some(Wider { solver, count, sieve, simple }), ..square }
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
    /// Those of the square system's roots that are proven to be the ideal's, with `wanted` bits.
    pub fn sift(&self, roots: &mut SimpleRoots<'_>, mut wanted: Bits) -> Result<Vec<Located>> {
        roots.sharpen(wanted)?;
        let Some(Wider { sieve, simple: (outer, inner), .. }) = &self.wider else {
            return Ok(roots.found().to_vec());
        };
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
