//! The ladder of methods, climbed until the proven roots match the modular count.

use std::sync::Arc;

use num_complex::Complex64;

use super::equations::Equations;
use super::representation::Parametrization;
use super::roots::SimpleRoots;
use super::search::{EIGENVALUES_FIRST, EIGENVALUES_LAST};
use super::settle::{Judge, Located, are_apart, joined};
use super::solutions::printed_radius;
use super::{Root, Solutions, eigen};
use crate::arith::{Ball, Bits, Enclosure, Scalar};
use crate::coeff::{Evidence, Hybrid, HybridCoeff};
use crate::control::Control;
use crate::engine::run::{self, Outcome, Recording};
use crate::engine::{Recipe, Task};
use crate::error::Result;
use crate::ideal::Trace;
use crate::poly::{Order, Polynomial, Scaling, System};

/// Bits beyond the digits asked for, so that a radius is small beside the rounding of the text.
const GUARD: u32 = 8;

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

pub(super) struct Solver<'a> {
    /// The ideal under degrevlex.
    pub recipe: Recipe,
    pub scaling: Scaling,
    digits: u32,
    pub control: &'a Control,
}

/// What the modular run told.
pub(super) struct Count {
    roots: usize,
    evidence: Evidence,
    recording: Option<Arc<Recording>>,
    /// Starting points, if the eigenproblem was solved on the way.
    pub points: Option<Vec<Vec<Complex64>>>,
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

fn scaling_of(recipe: &Recipe) -> Scaling {
    Scaling::of(recipe.system.iter().map(Polynomial::term_list), recipe.system.vars().len())
}

impl<'a> Solver<'a> {
    fn new(recipe: &Recipe, digits: u32, control: &'a Control) -> Result<Self> {
        let recipe = Recipe { order: Arc::new(Order::DegRevLex), ..recipe.clone() };
        run::check(&Task::basis(recipe.clone()), &HybridCoeff::with_digits(digits), control)?;
        Ok(Self { scaling: scaling_of(&recipe), recipe, digits, control })
    }

    fn count(&self) -> Result<Count> {
        let structure = run::structure_recorded(
            &Task { recipe: self.recipe.clone(), goals: Vec::new() },
            self.control,
        )?;
        let roots = structure.layout.staircase.finite_size(self.control)?;
        Ok(Count {
            roots,
            evidence: structure.evidence,
            recording: structure.recording,
            points: None,
        })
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

    pub fn count_by(&self, matrices: Outcome<Hybrid>) -> Result<Count> {
        let points = eigen::points(&self.scaled_rows(&matrices), self.recipe.vars().len());
        let roots = matrices.values.len() - self.recipe.vars().len();
        Ok(Count {
            roots,
            evidence: matrices.evidence,
            recording: matrices.recording,
            points: Some(points),
        })
    }

    /// As many equations as variables that generate the ideal, if the system has such.
    fn square_system(&self, count: &Count) -> Option<Equations> {
        let (system, size) = (&self.recipe.system, self.recipe.vars().len());
        let mut equations: Vec<&Polynomial> = system.iter().filter(|p| !p.is_zero()).collect();
        if equations.len() > size {
            equations =
                count.recording.as_ref()?.useful_inputs().into_iter().map(|k| &system[k]).collect();
        }
        (equations.len() == size && self.recipe.eliminated == 0 && !self.recipe.radical)
            .then(|| Equations::new(&equations, &self.scaling))
    }

    /// Multiplies each coordinate by its scale to the power `sign`.
    pub fn rescaled(&self, boxes: impl IntoIterator<Item = Ball>, sign: i64) -> Vec<Ball> {
        boxes
            .into_iter()
            .zip(&self.scaling.shifts[self.recipe.eliminated..])
            .map(|(x, shift)| x.to_ball(sign * shift))
            .collect()
    }

    fn solve(&self, mut count: Count, method: Method) -> Result<Solutions> {
        if count.roots == 0 || self.recipe.vars().is_empty() {
            return Ok(self.answer(
                vec![Located::new(Vec::new(), 1); count.roots],
                self.digits,
                count.evidence,
            ));
        }
        let (mut digits, control, equations) =
            (self.digits, self.control, self.square_system(&count));
        let mut wanted = Bits::for_digits(digits).plus(GUARD);
        let mut simple = equations.as_ref().map(|equations| SimpleRoots {
            equations,
            found: Vec::new(),
            count: count.roots,
            wanted,
            control,
        });
        let mut starts = match method {
            Method::Auto => simple
                .as_mut()
                .map_or(Ok(()), |simple| self.search(simple, count.points.take()))
                .map(|()| Vec::new())?,
            Method::Laguerre => self.search_by_laguerre(simple.as_mut(), count.roots)?,
        };
        let mut parametrization: Option<Parametrization<'_>> = None;
        loop {
            let proven = simple
                .iter()
                .flat_map(|simple| &simple.found)
                .map(|root| Located::new(self.rescaled(root.boxes.iter().cloned(), 1), 1));
            let mut roots: Vec<Located> = proven.collect();
            if roots.len() != count.roots {
                if parametrization.is_none() {
                    if starts.is_empty() {
                        starts = roots
                            .iter()
                            .map(|root| root.boxes.iter().map(|x| x.mid.clone()).collect())
                            .collect();
                    }
                    parametrization
                        .insert(Parametrization::new(
                            &self.recipe,
                            &self.scaling,
                            count.roots,
                            count.evidence,
                            control,
                        )?)
                        .start_from(&starts)?;
                }
                (simple, roots) = (
                    None,
                    parametrization.as_mut().map_or(Ok(Vec::new()), |all| all.roots(wanted))?,
                );
            }
            if self.settle(&mut roots, count.roots)? {
                if self.prints_apart(&roots, digits)? {
                    if parametrization.as_ref().is_some_and(Parametrization::is_numeric) {
                        count.evidence = Evidence::Numeric;
                    }
                    return Ok(self.answer(roots, digits, count.evidence));
                }
                digits *= 2;
            }
            wanted = wanted.doubled();
            run::check_precision(wanted, control)?;
            simple.as_mut().map_or(Ok(()), |simple| simple.sharpen(wanted))?;
        }
    }

    fn settle(&self, roots: &mut [Located], count: usize) -> Result<bool> {
        let is_radical =
            roots.len() == count && self.recipe.eliminated == 0 && !self.recipe.radical;
        let count_with = |more: Vec<Polynomial>| {
            let recipe = joined(&self.recipe, more)?;
            match is_radical {
                true => run::structure(&Task { recipe, goals: Vec::new() }, self.control)?
                    .0
                    .staircase
                    .finite_size(self.control),
                false => {
                    Parametrization::count_distinct(&recipe, &scaling_of(&recipe), self.control)
                }
            }
        };
        Judge {
            system: &self.recipe.system,
            vars: self.recipe.vars(),
            count_with,
            control: self.control,
        }
        .settle(roots)
    }

    /// Whether the roots' texts, with their radii, are still disjoint boxes.
    fn prints_apart(&self, roots: &[Located], digits: u32) -> Result<bool> {
        let widened =
            |x: &Ball| Ball { mid: x.mid.clone(), radius: printed_radius(x, digits).shifted(2) };
        are_apart(
            &roots
                .iter()
                .map(|root| Located::new(root.boxes.iter().map(widened).collect(), 1))
                .collect::<Vec<_>>(),
            self.control,
        )
    }

    fn answer(&self, roots: Vec<Located>, digits: u32, evidence: Evidence) -> Solutions {
        let system = &self.recipe.system;
        let mut notes = system.notes().to_vec();
        if roots.is_empty() {
            notes.extend(system.hint_at_tolerance("there are no solutions"));
        }
        if digits > self.digits {
            notes.push(format!(
                "Some roots are too close for {} digits to tell apart, so {digits} are given.",
                self.digits
            ));
        }
        let root = |Located { boxes, multiplicity, .. }| Root {
            system: system.clone(),
            boxes,
            digits,
            multiplicity,
            is_certified: true,
        };
        Solutions::new(self.recipe.vars(), roots.into_iter().map(root).collect(), evidence, notes)
    }
}
