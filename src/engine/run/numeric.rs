//! Runs for input whose modular image misses a relation, where floats decide what is zero.

use super::Outcome;
use super::direct::Direct;
use super::rising::{SUSPICION, check_precision, has_digits};
use crate::arith::Bits;
use crate::coeff::{BracketCoeff, Coefficient, Evidence, Route};
use crate::engine::Task;
use crate::poly::{Constant, Polynomial};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// The least precision that counts towards a structure being stable.
const STABLE_FROM: Bits = Bits(1023);

/// The most precision that the degrees of the input call for: their product is a bound, and
/// mostly far too high.
const DEEPEST_POWER: u64 = 1 << 15;

/// The first precision at which brackets may decide what is zero. A difference can be as small as
/// the input can spell, a product sees its square, and the equations can raise it to their degrees.
pub(crate) fn deciding_bits(task: &Task) -> Bits {
    let spelt = |c: &Constant| c.height() + 2 * c.span();
    let smallest = task.constants().map(spelt).max().unwrap_or(0).min(1 << 28);
    let raised =
        task.polynomials().fold(smallest, |bits, p| bits.saturating_mul(p.degree().max(1)));
    STABLE_FROM.plus((2 * smallest).max(raised.min(DEEPEST_POWER)) as u32)
}

/// The task with the values of functions moved a little, to fractions that obey no relation.
pub(crate) fn without_relations(task: &Task) -> Task {
    let span =
        task.constants().filter(|c| c.bulk().depth > 0).map(Constant::span).max().unwrap_or(0);
    let free = |p: &Polynomial| p.map_coefficients(|constant| constant.without_relations(span));
    let mut task = task.with_arguments(free);
    task.recipe.system = task.recipe.system.with_polynomials(task.recipe.system.iter().map(free));
    task
}

/// The precision that brackets need for the task once its constants are free of relations. Down
/// to there, a cancellation is no sign of one.
fn innocent_bits(task: &Task, control: &Control) -> Result<Bits> {
    let (recording, mut bits) = (super::learn(&without_relations(task), control)?, Bits(128));
    let program = recording.program();
    while !(bits.0 > SUSPICION && program.may_hide_zeros())
        && program.replay_in(&BracketCoeff::with_bits(bits), control)?.is_err()
    {
        bits = bits.doubled();
        check_precision(bits, control)?;
    }
    Ok(bits)
}

/// The result for input whose modular image misses a relation: the first that two precisions give.
pub(super) fn without_image<C: Coefficient>(
    task: &Task,
    domain: &C,
    control: &Control,
) -> Result<Outcome<C::Value>> {
    let strategy = domain.strategy();
    let digits = strategy.digits.unwrap_or(1);
    match strategy.route {
        Route::Rising { at } => until_stable(task, digits, at, control),
        Route::Fixed { wrap, .. } => {
            let Outcome { layout, values, evidence, recording } =
                until_stable(task, digits, BracketCoeff::with_bits, control)?;
            let values = values
                .into_iter()
                .map(|row| row.into_iter().map(|bracket| wrap(bracket.0.into())).collect())
                .collect();
            Ok(Outcome { layout, values, evidence, recording })
        }
        Route::Direct | Route::Lifted { .. } => Direct::new(domain, None, control).run(task),
    }
}

fn until_stable<C: Coefficient>(
    task: &Task,
    digits: u32,
    at: fn(Bits) -> C,
    control: &Control,
) -> Result<Outcome<C::Value>> {
    let mut bits =
        deciding_bits(task).max(innocent_bits(task, control)?).plus(Bits::for_digits(digits).0);
    let mut previous = None;
    loop {
        check_precision(bits, control)?;
        let domain = at(bits);
        previous = match Direct::new(&domain, None, control).run(task) {
            Ok(outcome) if !has_digits(&domain, &outcome.values, digits) => None,
            Ok(outcome) if previous.as_ref() == Some(&outcome.layout) => {
                return Ok(Outcome { evidence: Evidence::Numeric, ..outcome });
            }
            Ok(outcome) => Some(outcome.layout),
            Err(Error::Precision(_)) => None,
            Err(error) => return Err(error),
        };
        bits = bits.doubled();
    }
}
