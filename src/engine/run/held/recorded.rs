//! The recording of a basis, with the replays of it that questions start from.

use std::sync::Arc;

use rug::Rational;

use super::Shelf;
use crate::arith::lanes::PRIMES;
use crate::arith::{Bits, CompactBall, PrimeField, Random};
use crate::coeff::{Bracket, BracketCoeff, Coefficient, Evidence, Route};
use crate::engine::machine::Register;
use crate::engine::run::lift::{Lift, Source};
use crate::engine::run::lockstep::{Lockstep, Residues};
use crate::engine::run::recording::{Recording, Step};
use crate::engine::run::rising::{agree, has_digits};
use crate::engine::run::{Outcome, Replayed, fixed_point, mapped, replay, rising};
use crate::engine::start::Start;
use crate::engine::{Goal, Layout, Recipe, Task};
use crate::poly::{Constant, Image, Irrationals};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// The digits beyond those asked for that the basis is kept with, each when the last fell short.
const GUARD_DIGITS: [u32; 4] = [20, 50, 120, 300];
/// A multiply-add on kept floats costs about this many in a replay of the whole run.
const PLAIN_COST: u64 = 8;
/// What setting up such a replay costs, counted in multiply-adds.
const REPLAY_OVERHEAD: u64 = 50_000;
/// The most residues to keep for each of the two uses of primes.
const MOST_RESIDUES: usize = 1 << 24;
/// The most primes to keep for deciding supports. Half of them serve a new square root.
const MOST_WITNESSES: usize = 32;
/// Primes to draw for one question before it is left to a whole run.
const MOST_DRAWS: usize = 16;

/// The basis modulo a prime.
struct Witness {
    field: PrimeField,
    /// What the image was drawn with, and what it made of the system's irrational constants.
    random: Random,
    constants: Vec<Option<u64>>,
    rows: Vec<Vec<u64>>,
}

/// The basis to so many digits; `None` if the floats contradict the recording.
type Floats<V> = Shelf<u32, Option<Vec<Vec<V>>>>;

pub(super) struct Recorded<C: Coefficient> {
    recording: Arc<Recording>,
    start: Start,
    /// The system's constants that are not rational.
    constants: Vec<Constant>,
    /// Every lift draws the same primes, so that it finds them in `batches`.
    random: Random,
    witnesses: Shelf<u64, Witness>,
    /// The basis modulo the primes of a lockstep, by those primes.
    batches: Shelf<Vec<u64>, Vec<Residues>>,
    /// From the hybrid's float pass, with its measured errors as radii.
    measured: Floats<Bracket>,
    /// In a domain whose precision rises.
    risen: Floats<C::Value>,
}

impl<C: Coefficient> Recorded<C> {
    pub fn new(recipe: &Recipe, recording: Arc<Recording>) -> Result<Self> {
        let task = Task::basis(recipe.clone());
        Ok(Self {
            start: Start::new(recipe, &recording.layout)?,
            recording,
            constants: task.constants().filter(|c| c.as_rational().is_none()).cloned().collect(),
            random: task.random(),
            witnesses: Shelf::default(),
            batches: Shelf::default(),
            measured: Shelf::default(),
            risen: Shelf::default(),
        })
    }

    /// How many images of the basis may be kept.
    fn room(&self) -> usize {
        let shapes = &self.recording.layout.shapes;
        MOST_RESIDUES / shapes.iter().map(|shape| shape.terms.len()).sum::<usize>().max(1)
    }

    fn residues_of_constants(&self, image: &Image) -> Vec<Option<u64>> {
        self.constants.iter().map(|constant| image.residue(constant)).collect()
    }

    /// The image of a task's constants that extends the witness's image of the system's, if any.
    fn extension(&self, witness: &Witness, irrationals: &Irrationals) -> Option<Image> {
        let image = irrationals.image(witness.field, &mut witness.random.clone())?;
        (self.residues_of_constants(&image) == witness.constants).then_some(image)
    }

    /// The basis modulo a new prime that suits `irrationals`, unless that is unlucky.
    fn draw_witness(
        &self,
        irrationals: &Irrationals,
        random: &mut Random,
        control: &Control,
    ) -> Result<Option<Arc<Witness>>> {
        let field = irrationals.random_image(random).field;
        let image_of = |irrationals: &Irrationals| irrationals.image(field, &mut random.clone());
        // With too many radicands, an image of all could miss relations that the recording used.
        let image = if irrationals.may_hide_relations() {
            image_of(&Irrationals::of(&self.constants))
        } else {
            image_of(irrationals)
        };
        let Some(image) = image else { return Ok(None) };
        let rows = self.recording.program().replay_modulo(&image, control)?.ok();
        let Some(rows) = rows.filter(|rows| rows.iter().all(|row| !row.contains(&0))) else {
            return Ok(None);
        };
        let constants = self.residues_of_constants(&image);
        let witness = Witness { field, random: random.clone(), constants, rows };
        let most = self.room().clamp(4, MOST_WITNESSES);
        self.witnesses.get_or_make_within(most, field.prime(), || Ok(witness)).map(Some)
    }

    /// Records a question modulo two primes. Its first registers are the basis.
    pub fn learn(&self, task: &Task, control: &Control) -> Result<Option<Recording>> {
        let irrationals = Irrationals::of(task.constants());
        let mut kept = self.witnesses.values().into_iter();
        let mut random = None;
        let mut draws = 0..MOST_DRAWS;
        let mut pair: Vec<(Image, Vec<Vec<u64>>)> = Vec::new();
        while pair.len() < 2 {
            let witness = match kept.next() {
                Some(witness) => Some(witness),
                None if draws.next().is_none() => return Ok(None),
                None => {
                    let random = random.get_or_insert_with(|| Random::new(task.random().word()));
                    self.draw_witness(&irrationals, random, control)?
                }
            };
            if let Some(witness) = witness
                && pair.iter().all(|other| other.0.field != witness.field)
                && let Some(image) = self.extension(&witness, &irrationals)
            {
                pair.push((image, witness.rows.clone()));
            }
        }
        let [(first, first_rows), (second, second_rows)] = [pair.remove(0), pair.remove(0)];
        Recording::learn_after([first, second], [first_rows, second_rows], control, |machine| {
            self.start.run(task, machine, control)
        })
    }

    /// The results of a question; `None` if only a whole run can tell.
    pub fn replay(
        &self,
        question: &Recording,
        task: &Task,
        domain: &C,
        control: &Control,
    ) -> Result<Option<Outcome<C::Value>>> {
        let strategy = domain.strategy();
        let digits = strategy.digits.unwrap_or(0);
        let is_light = PLAIN_COST * question.work() <= self.recording.work() + REPLAY_OVERHEAD;
        let values = match strategy.route {
            // A new basis is to have a recording of its own.
            _ if task.goals.iter().any(|goal| matches!(goal, Goal::Basis)) => None,
            Route::Lifted { wrap } => self.lift(question, control)?.map(|rows| mapped(rows, wrap)),
            Route::Fixed { wrap, .. } if is_light => self
                .brackets(question, digits, control)?
                .map(|rows| mapped(rows, |bracket| wrap(bracket.0.into()))),
            Route::Rising { at } if is_light => {
                let basis = |digits| rising::replay(&self.recording.program(), digits, at, control);
                in_floats(question, digits, at, &self.risen, basis, control)?
            }
            _ => None,
        };
        let Some(values) = values else {
            return Ok(
                replay(&Arc::new(self.followed_by(question, task)), task, domain, control)?.ok()
            );
        };
        let layout = question.layout.clone();
        Ok(Some(Outcome { layout, values, evidence: Evidence::Modular, recording: None }))
    }

    /// The results in brackets, around the basis that the hybrid finds.
    pub fn brackets(
        &self,
        question: &Recording,
        digits: u32,
        control: &Control,
    ) -> Result<Option<Vec<Vec<Bracket>>>> {
        let wrap = |float: CompactBall| Bracket(float.ball().into_owned());
        let basis = |digits| fixed_point::replay(&self.recording.program(), digits, wrap, control);
        in_floats(question, digits, BracketCoeff::with_bits, &self.measured, basis, control)
    }

    fn lift(&self, question: &Recording, control: &Control) -> Result<Option<Vec<Vec<Rational>>>> {
        let program = question.program();
        let source = AfterBasis { recorded: self, question: Lockstep::new(&program) };
        let cost = question.work() as usize / PRIMES;
        let mut lift = Lift::new(source, cost, Irrationals::default(), self.random.clone());
        Ok(lift.advance(usize::MAX, control)?.and_then(|rows| rows.ok()))
    }

    /// One recording of the basis and the question.
    fn followed_by(&self, question: &Recording, task: &Task) -> Recording {
        let mut steps: Vec<Step> = self.recording.program().steps().cloned().collect();
        let first: usize = steps.iter().map(Step::outputs).sum();
        let basis = &self.recording.layout.shapes;
        let renumber = |register: &mut Register| {
            let later = || first + *register - basis.len();
            *register = basis.get(*register).map_or_else(later, |shape| shape.register);
        };
        for mut step in question.program().steps().cloned() {
            if let Step::Reduce { plan, .. } = &mut step {
                let tails = plan.pivots.iter_mut().map(|pivot| &mut pivot.tail);
                plan.rows.iter_mut().chain(tails).for_each(|row| renumber(&mut row.register));
            }
            steps.push(step);
        }
        let mut layout = Layout::clone(&question.layout);
        layout.shapes.iter_mut().for_each(|shape| renumber(&mut shape.register));
        Recording::new(steps, Arc::new(layout), task.recipe.system.len())
    }
}

/// The results to `digits` digits, from the shortest form of the basis that gives them.
fn in_floats<D: Coefficient>(
    question: &Recording,
    digits: u32,
    at: fn(Bits) -> D,
    kept: &Floats<D::Value>,
    basis: impl Fn(u32) -> Result<Replayed<D::Value>>,
    control: &Control,
) -> Result<Option<Vec<Vec<D::Value>>>> {
    let mut previous: Option<Vec<Vec<D::Value>>> = None;
    for longer in GUARD_DIGITS.map(|guard| digits + guard) {
        let rows = kept.get_or_make(longer, || match basis(longer) {
            // The guard digits may pass a limit that the question alone keeps.
            Err(Error::Precision(_)) => Ok(None),
            rows => Ok(rows?.ok()),
        })?;
        let Some(rows) = &*rows else { break };
        let domain = at(Bits::for_digits(longer));
        let rows: Vec<&[D::Value]> = rows.iter().map(Vec::as_slice).collect();
        let values = question.program().replay_after(&rows, &domain, control)?.ok();
        let values = values.filter(|values| has_digits(&domain, values, digits));
        let is_confirmed = |values: &Vec<_>| {
            let confirms = |coarse: &Vec<_>| agree(&domain, [coarse, values], digits);
            !domain.strategy().only_estimates() || previous.as_ref().is_some_and(confirms)
        };
        if values.as_ref().is_some_and(is_confirmed) {
            return Ok(values);
        }
        previous = values;
    }
    Ok(None)
}

/// The residues of a question, from those of the basis.
struct AfterBasis<'a, C: Coefficient> {
    recorded: &'a Recorded<C>,
    question: Lockstep<'a>,
}

impl<C: Coefficient> Source for AfterBasis<'_, C> {
    const BATCH: usize = PRIMES;

    fn residues(&self, images: &[Image], control: &Control) -> Result<Vec<Residues>> {
        let Recorded { recording, batches, .. } = self.recorded;
        let primes = images.iter().map(|image| image.field.prime()).collect();
        let basis = batches.get_or_make_within(self.recorded.room() / PRIMES, primes, || {
            Lockstep::new(&recording.program()).residues(images, control)
        })?;
        self.question.replay(images, &basis, control)
    }
}
