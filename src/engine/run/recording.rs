//! A recorded run: a straight-line program of matrices, which any domain can replay.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use super::Replayed;
use crate::arith::Random;
use crate::engine::Layout;
use crate::engine::machine::{Columns, Plan, Terms};
use crate::poly::{Image, Irrationals, Polynomial, Scaling};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// The exponents of MPFR end near 2^30, and the coefficients need some of that for themselves.
const LARGEST_WEIGHT: i64 = 3 << 28;

#[derive(Clone, Debug)]
pub(super) enum Step {
    /// Fills one register.
    Load(Terms),
    /// Fills one register for each support. The plan has only the rows and pivots that the result
    /// needs, the pivots by ascending column.
    Reduce { plan: Plan, supports: Vec<Columns> },
}

#[derive(Debug)]
pub(crate) struct Recording {
    steps: Vec<Step>,
    pub layout: Arc<Layout>,
    /// How many of the first steps load the system.
    inputs: usize,
    /// The limbs that the coarse float pass needed on the recorded input, once that is known.
    pub(super) limbs: AtomicUsize,
    /// Its results modulo a prime that it was learnt with, if they are few.
    pub sample: Option<(Image, Vec<Vec<u64>>)>,
}

/// A recording with the system that it is to run on.
pub(crate) struct Program<'a> {
    pub(super) recording: &'a Recording,
    inputs: Cow<'a, [Step]>,
}

impl Recording {
    pub(super) fn new(steps: Vec<Step>, layout: Arc<Layout>, inputs: usize) -> Self {
        Self { steps, layout, inputs, limbs: AtomicUsize::new(0), sample: None }
    }

    /// About the multiply-adds of one replay.
    pub fn work(&self) -> u64 {
        self.steps.iter().map(Step::work).sum()
    }

    /// Whether it is the run on `system`, and not on another instance of a family.
    pub fn is_of(&self, system: &[Polynomial]) -> bool {
        self.with_input(system).is_some_and(|run| run.is_on_recorded_input())
    }

    /// Whether it is the run on `system`, and its structure therefore the true one.
    pub fn speaks_for(&self, system: &[Polynomial]) -> bool {
        self.is_of(system) && !self.program().may_hide_zeros()
    }

    /// The numbers of the system's polynomials that did not reduce to zero; they generate the ideal.
    pub fn useful_inputs(&self) -> Vec<usize> {
        let plans = self.steps.iter().filter_map(|step| {
            if let Step::Reduce { plan, .. } = step { Some(plan) } else { None }
        });
        let mut inputs: Vec<usize> = plans
            .flat_map(|plan| &plan.rows)
            .map(|row| row.register)
            .filter(|&register| register < self.inputs)
            .collect();
        inputs.sort_unstable();
        inputs
    }

    /// The run on the system that it was recorded on.
    pub fn program(&self) -> Program<'_> {
        Program { recording: self, inputs: Cow::Borrowed(&self.steps[..self.inputs]) }
    }

    /// The run on other coefficients; `None` if `system` has a term that the recording lacks.
    pub fn with_input(&self, system: &[Polynomial]) -> Option<Program<'_>> {
        let is_recorded = |(step, polynomial): (&Step, &Polynomial)| matches!(step, Step::Load(terms) if terms == polynomial.term_list());
        if system.len() != self.inputs {
            return None;
        }
        if self.steps.iter().zip(system).all(is_recorded) {
            return Some(self.program());
        }
        let refill = |(step, polynomial): (&Step, &Polynomial)| {
            let (Step::Load(slots), mut terms) = (step, polynomial.term_list().iter().peekable())
            else {
                return None;
            };
            let filled = slots.iter().map(|slot| {
                terms
                    .next_if(|term| term.0 == slot.0)
                    .cloned()
                    .unwrap_or_else(|| (slot.0.clone(), 0.into()))
            });
            Some(Step::Load(filled.collect())).filter(|_| terms.next().is_none())
        };
        Some(Program {
            recording: self,
            inputs: self
                .steps
                .iter()
                .zip(system)
                .map(refill)
                .collect::<Option<Vec<Step>>>()?
                .into(),
        })
    }
}

impl Step {
    /// How many registers it fills.
    pub fn outputs(&self) -> usize {
        if let Self::Reduce { supports, .. } = self { supports.len() } else { 1 }
    }

    pub fn work(&self) -> u64 {
        let Self::Reduce { plan, supports } = self else { return 0 };
        plan.work_for(supports.iter().map(|support| support.len()).sum()) as u64
    }
}

impl Program<'_> {
    pub(super) fn steps(&self) -> impl Iterator<Item = &Step> + Clone {
        self.inputs.iter().chain(&self.recording.steps[self.inputs.len()..])
    }

    pub(super) fn is_on_recorded_input(&self) -> bool {
        matches!(self.inputs, Cow::Borrowed(_))
    }

    /// The polynomials of the system.
    fn inputs(&self) -> impl Iterator<Item = &Terms> {
        self.loads().take(self.inputs.len())
    }

    pub(super) fn scaling(&self) -> Scaling {
        let variables = self.inputs().flatten().next().map_or(0, |term| term.0.len());
        Scaling::of(self.inputs().map(Vec::as_slice), variables)
    }

    /// Refuses a run whose numbers would overflow or underflow, which no precision cures.
    pub(super) fn check_range(&self, scaling: &Scaling) -> Result<()> {
        let loaded = self.loads().flatten().map(|term| &term.0);
        let mut monomials = loaded.chain(&self.recording.layout.monomials);
        if monomials.all(|monomial| scaling.weight(monomial).abs() < LARGEST_WEIGHT) {
            return Ok(());
        }
        Err(Error::Precision(
            "the coefficients would leave the range of floats, about 1e±200000000; rescale the variables"
                .to_owned(),
        ))
    }

    pub(super) fn loads(&self) -> impl Iterator<Item = &Terms> + Clone {
        self.steps()
            .filter_map(|step| if let Step::Load(terms) = step { Some(terms) } else { None })
    }

    /// Choices that depend on every number that the run loads.
    pub(super) fn random(&self) -> Random {
        Random::seeded_by(&self.loads().collect::<Vec<_>>())
    }

    fn irrationals(&self) -> Irrationals {
        Irrationals::of(self.loads().flatten().map(|term| &term.1))
    }

    /// Whether a number that is not zero in the recording may be zero in truth.
    pub(super) fn may_hide_zeros(&self) -> bool {
        self.irrationals().is_doubtful()
    }

    /// Whether other input than the recorded one makes a divisor or a result vanish, so that no
    /// precision would do.
    pub(super) fn is_degenerate(&self, control: &Control) -> Result<bool> {
        if self.is_on_recorded_input() {
            return Ok(false);
        }
        Ok(self
            .modulo_fresh_prime(control)?
            .map_or(true, |rows| rows.iter().any(|row| row.contains(&0))))
    }

    /// The replay modulo a prime that the recording knows nothing of.
    pub(super) fn modulo_fresh_prime(&self, control: &Control) -> Result<Replayed<u64>> {
        self.replay_modulo(&self.irrationals().random_image(&mut self.random()), control)
    }
}
