//! The count of the roots, and the steps from boxes around them to the answer.

use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use num_complex::Complex64;

use super::count::Count;
use super::modular::{Modular, task_of_count};
use super::representation::{Parametrization, count_distinct};
use super::solutions::{note_on_digits, prints_apart};
use super::spectrum::Census;
use super::{Root, Solutions, eigen};
use crate::arith::{Ball, Bits, Enclosure, Located, Scalar};
use crate::certify::settle::{Judge, joined};
use crate::coeff::{Evidence, Hybrid, HybridCoeff};
use crate::engine::run::{self, Outcome};
use crate::engine::{Recipe, Task};
use crate::poly::{Irrationals, Order, Polynomial, Scaling, System};
use crate::program::{Part, Program};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// Bits beyond the digits asked for, so that a radius is small beside the rounding of the text.
const GUARD: u32 = 8;

pub(super) struct Solver<'a> {
    /// The ideal under degrevlex.
    pub recipe: Recipe,
    pub scaling: Scaling,
    pub digits: u32,
    ring: OnceCell<Option<Modular<'a>>>,
    /// Whether floats alone decided the count, a multiplicity, a zero or that a root is real.
    is_numeric: Cell<bool>,
    pub control: &'a Control,
}

fn scaling_of(recipe: &Recipe) -> Scaling {
    Scaling::of(recipe.system.iter().map(Polynomial::term_list), recipe.system.vars().len())
}

fn simple_ones(mut roots: Vec<Located>) -> Vec<Located> {
    roots.retain(|root| root.multiplicity == 1);
    roots
}

impl<'a> Solver<'a> {
    pub fn new(recipe: &Recipe, digits: u32, control: &'a Control) -> Result<Self> {
        let recipe = Recipe { order: Arc::new(Order::DegRevLex), ..recipe.clone() };
        run::check(&Task::basis(recipe.clone()), &HybridCoeff::with_digits(digits), control)?;
        let (ring, is_numeric) = Default::default();
        Ok(Self { scaling: scaling_of(&recipe), recipe, digits, ring, is_numeric, control })
    }

    /// The solver of another ideal, in the same scaled variables.
    pub fn with_generators(&self, generators: Vec<Polynomial>) -> Self {
        let system = System::new(self.recipe.system.shared_vars().clone(), generators);
        let recipe = Recipe { system, ..self.recipe.clone() };
        let (ring, is_numeric) = Default::default();
        Self { recipe, scaling: self.scaling.clone(), ring, is_numeric, ..*self }
    }

    pub fn count(&self) -> Result<Count> {
        self.count_under(self.control)
    }

    /// `None` if that takes more than about so many nanoseconds.
    pub fn count_within(&self, budget: f64) -> Result<Option<Count>> {
        self.control.within(budget, |control| self.count_under(control))
    }

    fn count_under(&self, control: &Control) -> Result<Count> {
        let Outcome { layout, evidence, recording, .. } =
            run::structure_recorded(&task_of_count(&self.recipe), control)?;
        let count = Count::new(layout.staircase.finite_size(self.control)?, evidence);
        Ok(Count { recording, has_matrices: !layout.shapes.is_empty(), ..count })
    }

    pub fn matrices(&self) -> Result<Outcome<Hybrid>> {
        run::execute(
            &eigen::task(&self.recipe, &self.scaling),
            &HybridCoeff::default(),
            None,
            self.control,
        )
    }

    pub fn scaled_rows(&self, matrices: &Outcome<Hybrid>) -> Vec<Vec<(usize, Scalar)>> {
        eigen::scaled_rows(
            &matrices.layout,
            &matrices.values,
            |value| value.ball().into_owned().mid,
            &self.scaling,
        )
    }

    pub fn points(&self, matrices: &Outcome<Hybrid>) -> Result<Vec<Vec<Complex64>>> {
        eigen::points(&self.scaled_rows(matrices), self.recipe.vars().len(), self.control)
    }

    pub fn count_by(&self, matrices: Outcome<Hybrid>) -> Result<Count> {
        let count = Count::new(matrices.values.len() - self.recipe.vars().len(), matrices.evidence);
        Ok(Count { points: Some(self.points(&matrices)?), recording: matrices.recording, ..count })
    }

    /// The scales of the variables that are kept.
    pub fn shifts(&self) -> &[i64] {
        &self.scaling.shifts[self.recipe.eliminated..]
    }

    pub fn ring(&self, count: &Count) -> Result<Option<&Modular<'a>>> {
        if let Some(ring) = self.ring.get() {
            return Ok(ring.as_ref());
        }
        let ring = Modular::new(&self.recipe, self.shifts(), count, self.control)?;
        Ok(self.ring.get_or_init(|| ring).as_ref())
    }

    /// `None` if primes cannot tell.
    pub fn census(&self, count: &Count) -> Result<Option<Census>> {
        Ok(self.ring(count)?.map(|ring| ring.census))
    }

    /// Multiplies each coordinate by its scale to the power `sign`.
    pub fn rescaled(&self, boxes: impl IntoIterator<Item = Ball>, sign: i64) -> Vec<Ball> {
        boxes.into_iter().zip(self.shifts()).map(|(x, shift)| x.to_ball(sign * shift)).collect()
    }

    pub fn rest_on(&self, evidence: Evidence) {
        self.is_numeric.set(self.is_numeric.get() || evidence == Evidence::Numeric);
    }

    /// The roots that are `proven` in the scaled variables, and the rest from the representation.
    /// If a multiple root is among them, they are all the roots.
    pub fn complete(
        &self,
        count: &Count,
        mut starts: Vec<Vec<Ball>>,
        mut proven: impl FnMut(Bits) -> Result<Vec<Located>>,
    ) -> Result<Solutions> {
        let is_scaled = self.shifts().iter().any(|&shift| shift != 0);
        let unscaled = |root: Located| match is_scaled {
            true => Located::new(self.rescaled(root.boxes, 1), root.multiplicity),
            false => root,
        };
        let mut proven =
            |wanted| -> Result<Vec<_>> { Ok(proven(wanted)?.into_iter().map(unscaled).collect()) };
        let mut rest: Option<Parametrization<'_>> = None;
        let (roots, digits) = self.told_apart(count.roots, |wanted| {
            if let Some(rest) = &mut rest {
                return rest.roots(wanted, &mut |wanted| proven(wanted).map(simple_ones));
            }
            let roots = proven(wanted)?;
            if roots.iter().map(|root| root.multiplicity).sum::<usize>() == count.roots {
                return Ok(roots);
            }
            if starts.is_empty() {
                starts.extend(roots.into_iter().map(|root| root.boxes));
            }
            let ring = self.ring(count)?;
            self.rest_on(ring.map_or(Evidence::Numeric, |_| Evidence::Modular));
            let rest = rest.insert(Parametrization::new(
                &self.recipe,
                self.shifts(),
                count.roots,
                ring,
                self.control,
            )?);
            rest.starts = std::mem::take(&mut starts);
            rest.roots(wanted, &mut |wanted| proven(wanted).map(simple_ones))
        })?;
        Ok(self.answer(roots, digits, count.evidence))
    }

    pub fn wanted(&self) -> Bits {
        Bits::for_digits(self.digits).plus(GUARD)
    }

    /// All roots, asked of `locate` with more bits until they are settled, and the digits that
    /// tell them apart.
    fn told_apart(
        &self,
        count: usize,
        mut locate: impl FnMut(Bits) -> Result<Vec<Located>>,
    ) -> Result<(Vec<Located>, u32)> {
        let (mut digits, mut wanted) = (self.digits, self.wanted());
        loop {
            let mut roots = locate(wanted)?;
            self.check_residuals(&roots)?;
            if self.settle(&mut roots, count)? {
                if prints_apart(&roots, digits, self.control)? {
                    return Ok((roots, digits));
                }
                digits *= 2;
                wanted = wanted.max(Bits::for_digits(digits).plus(GUARD));
            } else {
                wanted = wanted.doubled();
            }
            run::check_precision(wanted, self.control)?;
        }
    }

    /// Refuses a box in which an equation cannot vanish, as one from a false numeric zero may be.
    fn check_residuals(&self, roots: &[Located]) -> Result<()> {
        let system = &self.recipe.system;
        if self.recipe.eliminated > 0 || !Irrationals::of(system.constants()).is_doubtful() {
            return Ok(());
        }
        let generators: Vec<&Polynomial> = system.iter().filter(|p| !p.is_zero()).collect();
        let equations = Program::balanced(&generators, &Scaling::none(system.vars().len()));
        let values = equations.enclosed::<Ball>(Part::Values, self.wanted().doubled())?;
        if roots.iter().all(|root| values.at(&root.boxes).iter().all(Ball::may_be_zero)) {
            return Ok(());
        }
        Err(Error::Precision(
            "a tiny number was taken for zero, and the roots do not fit; simplify the constants of the input".to_owned(),
        ))
    }

    pub fn settle(&self, roots: &mut [Located], count: usize) -> Result<bool> {
        let is_radical =
            roots.len() == count && self.recipe.eliminated == 0 && !self.recipe.radical;
        let count_with = |more: Vec<Polynomial>| {
            let recipe = joined(&self.recipe, more)?;
            let (count, evidence) = if is_radical {
                let (layout, evidence) =
                    run::structure(&Task { recipe, goals: Vec::new() }, self.control)?;
                (layout.staircase.finite_size(self.control)?, evidence)
            } else {
                count_distinct(&recipe, &scaling_of(&recipe), self.control)?
            };
            self.rest_on(evidence);
            Ok(count)
        };
        let (system, control) = (&self.recipe.system, self.control);
        let judge = Judge { system, vars: self.recipe.vars(), count_with, control };
        if !judge.is_settled(roots)? {
            return Ok(false);
        }
        let doubt =
            self.is_numeric.get().then(|| run::deciding_bits(&Task::basis(self.recipe.clone())));
        roots.iter_mut().for_each(|root| root.snap(doubt));
        Ok(true)
    }

    pub fn answer(&self, roots: Vec<Located>, digits: u32, evidence: Evidence) -> Solutions {
        self.answer_each(roots.into_iter().map(|root| (root, digits)).collect(), evidence)
    }

    /// The answer, with a number of digits for each root.
    pub fn answer_each(&self, roots: Vec<(Located, u32)>, evidence: Evidence) -> Solutions {
        let digits = roots.iter().map(|root| root.1).max().unwrap_or(self.digits);
        let system = &self.recipe.system;
        let evidence = if self.is_numeric.get() { Evidence::Numeric } else { evidence };
        let mut notes = system.notes().to_vec();
        if evidence == Evidence::Numeric {
            notes.extend(system.note_on_guess());
        }
        if roots.is_empty() {
            notes.extend(system.hint_at_tolerance("there are no solutions"));
        }
        notes.extend(note_on_digits(self.digits, digits));
        let root = |(Located { boxes, multiplicity, .. }, digits)| Root {
            system: system.clone(),
            boxes,
            digits,
            multiplicity,
            is_certified: evidence != Evidence::Numeric,
        };
        Solutions::new(self.recipe.vars(), roots.into_iter().map(root).collect(), evidence, notes)
    }
}
