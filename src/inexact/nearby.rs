//! From a tolerance to the context in which a system has the structure of a nearby one.

use super::Tolerance;
use super::ladder::{by_degree, by_noise, by_pair};
use super::readings::{LITERAL, readings};
use super::roots::Request;
use crate::arith::Bits;
use crate::coeff::Coefficient;
use crate::engine::{Recipe, Task, run};
use crate::ideal::{Context, Nearby};
use crate::poly::System;
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};
use crate::solve::Method;

/// The context in which `recipe` has the structure of a nearby system, and the recipe with the
/// noise as it was read. Both come back as they are if the tolerance leaves the input exact.
pub(crate) fn settle<C: Coefficient>(
    context: Context<C>,
    recipe: Recipe,
    tolerance: Tolerance,
    control: &Control,
) -> Result<(Context<C>, Recipe)> {
    context.check_floating()?;
    run::check(&Task::basis(recipe.clone()), &context.domain, control)?;
    let readings = readings(&recipe.system, tolerance.check()?);
    if let Tolerance::Pair { precision, accuracy } = tolerance {
        let system = readings.into_iter().next().unwrap_or(recipe.system);
        let nearby = by_pair(&system, precision, accuracy, control)?;
        return Ok((context.near(nearby), Recipe { system, ..recipe }));
    }
    let mut first: Option<(Nearby, System)> = None;
    for system in readings {
        let mut nearby = checked_on_roots(&system, by_noise(&system, control)?, control)?;
        if !nearby.staircase.is_empty() {
            nearby.notes.extend(first.map(|_| LITERAL.to_owned()));
            return Ok((context.near(nearby), Recipe { system, ..recipe }));
        }
        if nearby.fit.is_ambiguous && first.as_ref().is_some_and(|first| !first.0.fit.is_ambiguous)
        {
            first = None;
        }
        first.get_or_insert((nearby, system));
    }
    let Some((nearby, system)) = first else { return Ok((context, recipe)) };
    Ok((context.near(nearby), Recipe { system, ..recipe }))
}

fn doubted(mut nearby: Nearby, roots: &str) -> Nearby {
    nearby.fit.is_ambiguous = true;
    nearby.notes.push(format!(
        "Least squares puts the number of solutions at {roots}, which the basis does not show; \
         solve under the same tolerance, or give another."
    ));
    nearby
}

/// Elimination can amplify the noise past any level, so least squares gives a second opinion on a
/// finite number of solutions. Where they differ, a level that agrees with it is preferred.
fn checked_on_roots(system: &System, mut nearby: Nearby, control: &Control) -> Result<Nearby> {
    let request = Request { digits: Bits::DOUBLE.digits(), method: Method::Auto, control };
    let Some(degree) = nearby.staircase.degree(control)? else {
        let dimension = nearby.staircase.dimension(control)?.unwrap_or(0);
        let doubt = request.doubt_on_dimension(system, dimension)?;
        nearby.fit.is_ambiguous |= doubt.is_some();
        nearby.notes.extend(doubt.map(|doubt| format!("The data {doubt}.")));
        return Ok(nearby);
    };
    let has_dropped_terms = *nearby.fit.range.start() > 0.0;
    if degree > 0 && !has_dropped_terms && system.len() <= system.vars().len() {
        return Ok(nearby);
    }
    let count = match request.count(system) {
        Err(Error::InfinitelyMany { .. }) => return Ok(doubted(nearby, "infinity")),
        count => count?,
    };
    let degrees = [count.degree, count.degree + count.unbounded];
    let is_within = (degrees[0]..=degrees[1]).contains(&degree.to_usize().unwrap_or(usize::MAX));
    let is_excused = match degree < count.degree {
        true => count.may_be_less && degree > 0,
        false => count.may_be_more,
    };
    let agreeing = match is_within || is_excused {
        true => Some(nearby.clone()),
        false => by_degree(system, degrees, control)?,
    };
    let Some(mut nearby) = agreeing else { return Ok(doubted(nearby, &count.degree.to_string())) };
    if nearby.staircase.degree(control)? != Some(degrees[1].into()) {
        nearby.notes.extend(count.note);
    }
    Ok(nearby)
}
