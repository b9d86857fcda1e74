//! Running a task in a domain: directly, or as a modular run that is recorded and then replayed.

mod direct;
mod fixed_point;
mod float_pass;
mod held;
mod learn;
mod lift;
mod lockstep;
mod numeric;
mod recording;
mod registers;
mod replay;
mod rising;
mod rival;
mod scalar_rows;

use std::sync::Arc;

pub(crate) use held::Held;
pub(crate) use lift::{lift, lift_derived};
pub(crate) use numeric::{deciding_bits, without_relations};
pub(crate) use recording::Recording;
pub(crate) use rising::check_precision;

use super::{Layout, Task};
use crate::coeff::{Coefficient, Evidence, Hybrid, HybridCoeff, Route, ZeroTest};
use crate::poly::Irrationals;
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};
use direct::Direct;

/// Multiply-adds up to which rational arithmetic beats working modulo many primes.
const SMALL_RUN: u64 = 3_000;
/// Fresh pairs of primes to try. Each pair fails about once in a hundred runs at worst.
const ATTEMPTS: usize = 20;

/// The result of a task.
pub(crate) struct Outcome<V> {
    pub layout: Arc<Layout>,
    /// For each shape of the layout, its coefficients.
    pub values: Vec<Vec<V>>,
    pub evidence: Evidence,
    /// The modular run that the values were replayed from.
    pub recording: Option<Arc<Recording>>,
}

/// Why a replay gave no values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mismatch {
    /// A number is not zero where the recording has none, or the other way round.
    Structure,
    /// A number that should not be zero keeps vanishing as the precision rises.
    Vanishing,
}

type Replayed<V> = std::result::Result<Vec<Vec<V>>, Mismatch>;

fn mapped<V, W>(rows: Vec<Vec<V>>, change: impl Fn(V) -> W) -> Vec<Vec<W>> {
    rows.into_iter().map(|row| row.into_iter().map(&change).collect()).collect()
}

/// Refuses a task that the domain or the limits rule out.
pub(crate) fn check<C: Coefficient>(task: &Task, domain: &C, control: &Control) -> Result<()> {
    let system = &task.recipe.system;
    domain.strategy().digits.map_or(Ok(()), |digits| control.check_digits(digits))?;
    task.check(&control.limits)?;
    if let Route::Lifted { .. } = domain.strategy().route {
        task.constants().try_for_each(|constant| domain.embed(constant).map(drop))?;
    }
    match system.modulus() {
        Some(modulus) if modulus != domain.characteristic() => Err(Error::invalid(format!(
            "the system is declared modulo {modulus}; compute modulo that prime, or declare characteristic 0"
        ))),
        _ => Ok(()),
    }
}

/// Runs `task` in `domain`, under the caller's zero test if there is one.
pub(crate) fn execute<C: Coefficient>(
    task: &Task,
    domain: &C,
    test: Option<&dyn ZeroTest<C>>,
    control: &Control,
) -> Result<Outcome<C::Value>> {
    check(task, domain, control)?;
    let route = domain.strategy().route;
    if test.is_some() || matches!(route, Route::Direct) {
        if test.is_none()
            && domain.strategy().floats.is_some()
            && let Some(outcome) = without_zero_rows(task, domain, control)?
        {
            return Ok(outcome);
        }
        return Direct::new(domain, test, control).run(task);
    }
    let (irrationals, mut random) = (Irrationals::of(task.constants()), task.random());
    let mut first_prime =
        if let Route::Fixed { first_prime, .. } = route { first_prime } else { None };
    for _ in 0..ATTEMPTS {
        let recording = Arc::new(Recording::learn(
            task,
            &irrationals,
            first_prime.take(),
            &mut random,
            control,
        )?);
        if matches!(route, Route::Lifted { .. }) && recording.work() <= SMALL_RUN {
            return Direct::new(domain, None, control).run(task);
        }
        match replay(&recording, task, domain, control)? {
            Ok(outcome) => return Ok(outcome),
            Err(Mismatch::Vanishing) => return numeric::without_image(task, domain, control),
            Err(Mismatch::Structure) => {}
        }
    }
    Err(no_agreement())
}

/// The run at a fixed precision, spared the rows that a modular run shows to be zero.
///
/// The brackets of those rows would hold zero, provided that every earlier verdict was right. So
/// this is the direct run for as long as the zero test finds the recorded supports. `None` if it
/// finds others, or if there is little to spare.
fn without_zero_rows<C: Coefficient>(
    task: &Task,
    domain: &C,
    control: &Control,
) -> Result<Option<Outcome<C::Value>>> {
    let recording = match learn(task, control) {
        Ok(recording) if recording.work() > SMALL_RUN => Arc::new(recording),
        // A limit that the exact run passes may hold for this one, which can be smaller.
        _ => return control.check().map(|()| None),
    };
    Ok(replay(&recording, task, domain, control)?.ok())
}

fn no_agreement() -> Error {
    Error::Precision(
        "runs modulo different primes keep disagreeing; simplify the constants of the input"
            .to_owned(),
    )
}

/// Records `task`, for replays to come.
pub(crate) fn learn(task: &Task, control: &Control) -> Result<Recording> {
    check(task, &HybridCoeff::with_digits(1), control)?;
    Recording::learn(task, &Irrationals::of(task.constants()), None, &mut task.random(), control)
}

/// The structure of the result over the complex numbers: from modular runs alone, unless those
/// may miss a relation among the constants.
pub(crate) fn structure(task: &Task, control: &Control) -> Result<(Arc<Layout>, Evidence)> {
    structure_recorded(task, control).map(|outcome| (outcome.layout, outcome.evidence))
}

/// Like [`structure`], with the recording. The values may be left out.
pub(crate) fn structure_recorded(task: &Task, control: &Control) -> Result<Outcome<Hybrid>> {
    if Irrationals::of(task.constants()).may_hide_relations() {
        return execute(task, &HybridCoeff::with_digits(1), None, control);
    }
    let recording = Arc::new(learn(task, control)?);
    Ok(Outcome {
        layout: recording.layout.clone(),
        values: Vec::new(),
        evidence: Evidence::Modular,
        recording: Some(recording),
    })
}

/// Replays `recording` on the system of `task` if that follows it, and else runs the task afresh.
pub(crate) fn replay_or_execute<C: Coefficient>(
    recording: Option<&Arc<Recording>>,
    task: &Task,
    domain: &C,
    control: &Control,
) -> Result<Outcome<C::Value>> {
    check(task, domain, control)?;
    let replayed =
        recording.map(|recording| replay(recording, task, domain, control)).transpose()?;
    replayed
        .and_then(|outcome| outcome.ok())
        .map_or_else(|| execute(task, domain, None, control), Ok)
}

/// Repeats a recorded run in `domain`, on the system of `task`.
fn replay<C: Coefficient>(
    recording: &Arc<Recording>,
    task: &Task,
    domain: &C,
    control: &Control,
) -> Result<std::result::Result<Outcome<C::Value>, Mismatch>> {
    let (strategy, program) = (domain.strategy(), recording.with_input(&task.recipe.system));
    let Some(program) = program else { return Ok(Err(Mismatch::Structure)) };
    let digits = strategy.digits.unwrap_or(0);
    let (values, evidence) = match strategy.route {
        Route::Direct if domain.evidence() == Evidence::Unchecked => {
            (program.replay_in(domain, control)?, Evidence::Unchecked)
        }
        Route::Direct => (program.replay_in(domain, control)?, Evidence::Modular),
        Route::Rising { at } => (rising::replay(&program, digits, at, control)?, Evidence::Modular),
        Route::Fixed { wrap, .. } => {
            (fixed_point::replay(&program, digits, wrap, control)?, Evidence::Modular)
        }
        Route::Lifted { wrap } => (lift::replay(&program, task, wrap, control)?, Evidence::Modular),
    };
    Ok(values.map(|values| Outcome {
        layout: recording.layout.clone(),
        values,
        evidence,
        recording: Some(recording.clone()),
    }))
}
