//! The solutions of a system with quotients, roots, angles or conditions, in the user's unknowns.
//!
//! The [rewritten](crate::poly::Rewritten) system is solved, and `judge` maps each of its roots to
//! a solution or drops it. Boxes decide what is off a boundary. What is on one, `exact` proves to
//! be there, and whatever is neither gets more digits.

mod exact;
mod judge;
mod sector;

use rug::Rational;

use crate::arith::{Ball, Bits, Located, Random};
use crate::coeff::Evidence;
use crate::ideal::BestFit;
use crate::poly::{Condition, Constant, Coordinate, Polynomial, Rewritten, Sign, System};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};
use crate::solve::{Root, Solutions, note_on_digits, prints_apart};
use judge::Judge;

/// Roots are judged with no fewer digits, which tell the branches of any root apart.
const LEAST_DIGITS: u32 = 16;
/// The sizes, as powers of two, of the values that slice infinitely many roots: one for each try.
const SLICES: [i32; 16] = [0, 1, 0, 2, -2, 0, 4, 1, -5, 7, 0, 3, -10, 10, -20, 20];

/// Solves a polynomial system to so many digits.
pub(crate) type Solver<'a> = &'a dyn Fn(&System, u32) -> Result<Solutions>;

pub(crate) struct Recovery<'a> {
    pub solver: Solver<'a>,
    pub digits: u32,
    pub control: &'a Control,
}

impl Recovery<'_> {
    /// All solutions of a system that has no parameters.
    pub fn solve(&self, system: &System) -> Result<Solutions> {
        self.control.check_digits(self.digits)?;
        let mut rewritten = system.rewritten()?;
        let mut answer = self.listed(system, &rewritten);
        if let Err(Error::InfinitelyMany { .. }) = answer
            && let Some(open) = without_boundaries(system, &rewritten)
        {
            rewritten = open.rewritten()?;
            answer = self.listed(system, &rewritten);
        }
        match answer {
            Err(Error::InfinitelyMany { dimension })
                if !self.is_endless(system, &rewritten, dimension)? =>
            {
                Err(Error::invalid(format!(
                    "without inequalities, and with every branch of each root, the equations have \
                     infinitely many solutions (dimension {dimension}); whether finitely many remain \
                     is not decided, so add equations, or conditions with `!=`"
                )))
            }
            answer => answer,
        }
    }

    fn listed(&self, system: &System, rewritten: &Rewritten) -> Result<Solutions> {
        let (mut shown, mut working) = (self.digits, self.digits.max(LEAST_DIGITS));
        loop {
            let found = (self.solver)(&rewritten.system, working)?;
            let mut judge = Judge::new(rewritten, &found, working, self.control)?;
            if let Some(points) = judge.solutions()? {
                let is_measured = found.fit().is_some();
                while is_measured || points.iter().all(|point| has_digits(point, shown)) {
                    if is_measured || prints_apart(&points, shown, self.control)? {
                        return Ok(self.answer(system, &judge, points, shown));
                    }
                    shown *= 2;
                }
            }
            working = shown.max(2 * working);
        }
    }

    fn answer(
        &self,
        system: &System,
        judge: &Judge<'_>,
        points: Vec<Located>,
        digits: u32,
    ) -> Solutions {
        let found = judge.found;
        let evidence = if judge.is_numeric() { Evidence::Numeric } else { found.evidence() };
        let mut notes = found.notes().to_vec();
        // That the roots are close in the helpers is nothing to the user.
        let most = found.iter().map(Root::digits).max();
        let on_helpers = most.and_then(|most| note_on_digits(judge.digits, most));
        notes.retain(|note| Some(note) != on_helpers.as_ref());
        notes.extend(note_on_digits(self.digits, digits));
        notes.extend(judge.notes(points.len()));
        let is_certified = !judge.is_numeric() && found.iter().all(Root::is_certified);
        let root = |Located { boxes, multiplicity, .. }| Root {
            system: system.clone(),
            boxes,
            digits,
            multiplicity,
            is_certified,
        };
        let roots = points.into_iter().map(root).collect();
        let mut solutions = Solutions::new(system.vars(), roots, evidence, notes);
        solutions.fit = found.fit().cloned();
        if let Some(fit) = &mut solutions.fit {
            fit.is_ambiguous |= judge.is_borderline;
            fit.best =
                fit.best.iter().filter_map(|it| it.recovered(system, judge.rewritten)).collect();
            solutions.notes.retain(|note| !fit.best.is_empty() || !note.starts_with(BestFit::NOTE));
        }
        solutions
    }

    /// Whether the solutions are shown to be as many as the roots, which have this dimension. If
    /// they were fewer, random values for that many unknowns would meet none.
    fn is_endless(&self, system: &System, rewritten: &Rewritten, dimension: usize) -> Result<bool> {
        if rewritten.branches.is_empty() && rewritten.inequalities.is_empty() {
            return Ok(true);
        }
        let mut random = Random::seeded_by(&rewritten.system);
        for (attempt, size) in SLICES.into_iter().enumerate() {
            let mut slice = rewritten.clone();
            let mut free = rewritten.coordinates.clone();
            for _ in 0..dimension.min(free.len()) {
                let unit = Rational::from((1 + random.below(1 << 30), 1 << 30));
                let is_negative = attempt % 3 == 2 && random.below(4) > 0;
                let unit = if is_negative { -unit } else { unit };
                let (variable, value) = match free.remove(random.below(free.len() as u64) as usize)
                {
                    Coordinate::Variable(k) => (k, unit << size),
                    Coordinate::Angle { cos, .. } => (cos, unit),
                };
                slice
                    .system
                    .push(Polynomial::variable(slice.system.shared_vars(), variable) - value);
            }
            match self.listed(system, &slice) {
                Ok(solutions) if !solutions.is_empty() => return Ok(true),
                Ok(_) | Err(Error::InfinitelyMany { .. }) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(false)
    }
}

fn has_digits(point: &Located, digits: u32) -> bool {
    let wanted = Bits::for_digits(digits).plus(2);
    point.boxes.iter().all(|x: &Ball| x.mid.is_zero() || x.is_accurate_to(wanted))
}

/// The system with the `p != 0` that follows from `p > 0`, and from `p >= 2`. That removes the
/// curves on which `p` vanishes. `None` if nothing follows.
fn without_boundaries(system: &System, rewritten: &Rewritten) -> Option<System> {
    let written = system.rewriting().conditions.iter().filter(|it| it.sign != Sign::NonZero);
    let is_negative = |number: &&Constant| {
        number.enclose(Bits::DOUBLE).is_ok_and(|ball| sector::is_positive(&ball) == Some(false))
    };
    let mut nonzero = Vec::new();
    for (Condition { value, .. }, inequality) in written.zip(&rewritten.inequalities) {
        let constant = value.term_list().last().filter(|term| term.0.degree() == 0);
        let bound = constant.map(|term| &term.1).filter(is_negative);
        if inequality.angles.is_empty() {
            nonzero.extend(inequality.is_strict.then(|| value.clone()));
            nonzero.extend(bound.map(|bound| value - bound));
        }
    }
    let condition = |value| Condition { value, sign: Sign::NonZero };
    (!nonzero.is_empty()).then(|| system.with_conditions(nonzero.into_iter().map(condition)))
}
