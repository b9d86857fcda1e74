//! The common factor of highest degree that the noise explains, in one variable.
//!
//! The least singular value of the Sylvester matrix grows with the degree tried, so bisection finds
//! the highest that may fit. From there down, Gauss–Newton decides, from several guesses.

use super::answer::Factors;
use super::chance::clear_gap;
use super::matched::{MOST_ROOTS, MatchedRoots};
use super::matrix::MOST_COLUMNS;
use super::operands::Operands;
use super::problem::FittedFactors;
use super::refine::refine;
use super::sylvester::{Cofactors, Weights, weighted_cofactors, widened, with_divisor};
use crate::poly::Monomial;
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// A structure whose error is within this many times the noise is a near miss.
pub(super) const NEAR_MISS: f64 = 3.0;

/// The outcome of a search.
pub(super) struct DegreeSearch {
    /// `None` if no degree fits.
    pub best: Option<FittedFactors>,
    /// About the least error of any higher degree, in units of the noise.
    pub next_error: f64,
}

impl DegreeSearch {
    pub fn degree(&self) -> u32 {
        self.best.as_ref().map_or(0, FittedFactors::degree)
    }
}

/// One search, with the roots of the inputs once a guess has needed them.
struct Guesses<'a> {
    data: &'a Operands,
    variable: usize,
    control: &'a Control,
    matched: Option<MatchedRoots<'a>>,
}

impl Guesses<'_> {
    fn supports(&self, degree: u32) -> Result<Vec<Vec<Monomial>>> {
        self.control.check()?;
        let degrees = self.data.inputs.iter().map(|input| input.degree() - degree);
        if degrees.clone().map(|own| own as usize + 1).sum::<usize>() + degree as usize
            > MOST_COLUMNS
        {
            return Err(Error::Precision(format!(
                "the degrees add up to more than {MOST_COLUMNS}, too many for an approximate GCD; \
                 take fewer polynomials at a time, or leave out the tolerance"
            )));
        }
        Ok(degrees.map(|own| self.data.powers(self.variable, own)).collect())
    }

    fn cofactors(&self, degree: u32) -> Result<Cofactors> {
        Cofactors::within(self.data, &self.supports(degree)?, self.control)
    }

    /// The first factors of this degree that fit, or else the best. Gauss–Newton finds a local
    /// minimum only, so one guess that fails rules nothing out.
    fn best(&mut self, degree: u32, cofactors: &Cofactors) -> Result<FittedFactors> {
        let Self { data, variable, control, .. } = *self;
        let refined = |guess: Factors<_>| refine(data, widened(data, &guess), control);
        let better = |a: FittedFactors, b: FittedFactors| if b.error < a.error { b } else { a };
        let support = data.powers(variable, degree);
        let mut best =
            refined(with_divisor(data, &cofactors.terms, &support, Weights::Even, control)?)?;
        if best.error > 1.0 {
            let cofactors = weighted_cofactors(data, &self.supports(degree)?, control)?;
            let guess = with_divisor(data, &cofactors, &support, Weights::ByNoise, control)?;
            best = better(best, refined(guess)?);
        }
        if best.error > 1.0 && data.inputs.iter().all(|input| input.degree() <= MOST_ROOTS) {
            let matched = self
                .matched
                .take()
                .map_or_else(|| MatchedRoots::of(data, variable, control), Ok)?;
            for guess in self.matched.insert(matched).guesses(degree) {
                best = better(best, refined(guess)?);
                if best.error <= 1.0 {
                    break;
                }
            }
        }
        Ok(best)
    }

    /// The least error of the degrees from `first` up, where `found` is the factor below them. A
    /// bound will do if it lets that stand out. Real data may share a pair of roots, but no single one.
    fn error_from(&mut self, first: u32, found: &FittedFactors) -> Result<f64> {
        let mut least = f64::INFINITY;
        for degree in first..=self.data.least_degree().min(first.max(found.degree() + 2)) {
            let cofactors = self.cofactors(degree)?;
            if cofactors.least_error >= clear_gap(found) {
                return Ok(least.min(cofactors.least_error));
            }
            least = least.min(self.best(degree, &cofactors)?.error);
        }
        Ok(least)
    }
}

/// Searches the degrees above `known`. The errors of those that fail are measured up to `horizon`,
/// and bounded beyond it.
pub(super) fn search(
    data: &Operands,
    variable: usize,
    known: u32,
    horizon: f64,
    control: &Control,
) -> Result<DegreeSearch> {
    let mut guesses = Guesses { data, variable, control, matched: None };
    let (mut possible, mut excluded) = (known, data.least_degree() + 1);
    let (mut bound, mut highest) = (f64::INFINITY, None);
    while excluded > possible + 1 {
        let middle = possible.midpoint(excluded);
        match guesses.cofactors(middle)? {
            found if found.least_error <= horizon => (possible, highest) = (middle, Some(found)),
            found => (excluded, bound) = (middle, found.least_error),
        }
    }
    let mut measured = f64::INFINITY;
    for degree in (known + 1..=possible).rev() {
        let cofactors = highest.take().map_or_else(|| guesses.cofactors(degree), Ok)?;
        let fitted = guesses.best(degree, &cofactors)?;
        if fitted.error <= 1.0 {
            if bound < clear_gap(&fitted).min(measured) {
                bound = guesses.error_from(excluded, &fitted)?;
            }
            return Ok(DegreeSearch { best: Some(fitted), next_error: measured.min(bound) });
        }
        measured = measured.min(fitted.error);
    }
    Ok(DegreeSearch { best: None, next_error: measured.min(bound) })
}
