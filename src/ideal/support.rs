//! Whether a run at a fixed precision found the right support, and the least precision that does.

use super::{Basis, Context};
use crate::coeff::{BracketCoeff, Coefficient};
use crate::engine::{Layout, Recipe, Task, run};
use crate::runtime::control::Settings;
use crate::runtime::error::{Error, Result};

/// Precisions up to this one are tried in turn. Success need not be monotonic at low precision.
const TRIED_IN_TURN: u32 = 40;

fn supports(layout: &Layout, slots: std::ops::Range<usize>) -> Vec<Vec<&[u32]>> {
    let exponents = |&term: &u32| &layout.monomials[term as usize][slots.clone()];
    layout.shapes.iter().map(|shape| shape.terms.iter().map(exponents).collect()).collect()
}

impl<C: Coefficient> Basis<C> {
    /// Whether the basis has the same monomials as that of the exact input over the complex
    /// numbers, by a run modulo two random primes.
    pub fn check_support(&self) -> Result<bool> {
        if self.recording.as_ref().is_some_and(|run| run.speaks_for(self.generators())) {
            return Ok(true);
        }
        let (layout, _) =
            run::structure(&Task::basis(self.recipe.clone()), &self.context.settings.start())?;
        let own: Vec<Vec<&[u32]>> =
            self.polynomials().iter().map(|p| p.terms().map(|term| term.1).collect()).collect();
        Ok(own == supports(&layout, self.recipe.eliminated..self.generators().vars().len()))
    }
}

pub(crate) fn least_precision(recipe: Recipe, settings: &Settings) -> Result<u32> {
    let (control, task) = (settings.start(), Task::basis(recipe));
    let (wanted, _) = run::structure(&task, &control)?;
    let slots = 0..task.recipe.vars().len();
    let is_right = |digits: u32| match Context::new(BracketCoeff::with_precision(digits), settings)
        .execute(&task, &control)
    {
        Ok(outcome) => {
            Ok(supports(&outcome.layout, slots.clone()) == supports(&wanted, slots.clone()))
        }
        Err(Error::Precision(_)) => Ok(false),
        Err(error) => Err(error),
    };
    let (mut wrong, mut right) = (0, 1);
    while !is_right(right)? {
        (wrong, right) = (right, if right < TRIED_IN_TURN { right + 1 } else { 2 * right });
    }
    while right - wrong > 1 {
        let middle = wrong.midpoint(right);
        if is_right(middle)? { right = middle } else { wrong = middle }
    }
    Ok(right)
}
