//! From a tolerance to the context in which a system has the structure of a nearby one.

use super::ladder::{by_noise, by_pair};
use super::roots::Request;
use super::{Tolerance, noise};
use crate::arith::Bits;
use crate::coeff::Coefficient;
use crate::engine::{Recipe, Task, run};
use crate::ideal::Context;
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
    let readings = noise::readings(&recipe.system, tolerance.check()?);
    if let Tolerance::Pair { precision, accuracy } = tolerance {
        let system = readings.into_iter().next().unwrap_or(recipe.system);
        let nearby = by_pair(&system, precision, accuracy, control)?;
        return Ok((context.near(nearby), Recipe { system, ..recipe }));
    }
    let mut first = None;
    for reading in &readings {
        let (mut nearby, system) = by_noise(reading, control)?;
        let is_overstated = *nearby.fit.range.start() > 0.0 && noise::is_shared(reading);
        nearby.notes.extend(is_overstated.then(|| noise::MULTIPLIED_OUT.to_owned()));
        if !nearby.staircase.is_empty() {
            nearby.notes.extend(first.map(|_| noise::LITERAL.to_owned()));
            return Ok((context.near(nearby), Recipe { system, ..recipe }));
        }
        first.get_or_insert((nearby, system));
    }
    let Some((mut nearby, system)) = first else { return Ok((context, recipe)) };
    // Elimination can amplify the noise past any level, so least squares gives a second opinion.
    let request = Request { digits: Bits::DOUBLE.digits(), method: Method::Auto, control };
    let has_roots = match request.solve(&recipe.system, tolerance) {
        Err(Error::InfinitelyMany { .. }) => true,
        roots => roots?.is_some_and(|roots| !roots.is_empty()),
    };
    if has_roots {
        nearby.fit.is_ambiguous = true;
        nearby.notes.push(
            "A nearby system has solutions that the basis does not show; solve under the same \
             tolerance, or give a larger one."
                .to_owned(),
        );
    }
    Ok((context.near(nearby), Recipe { system, ..recipe }))
}
