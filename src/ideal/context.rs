//! A domain with its zero test and settings: what turns a recipe into a basis.

use std::sync::Arc;

use super::Basis;
use crate::coeff::{Coefficient, Route, ZeroTest};
use crate::control::{Control, Settings};
use crate::engine::run::{self, Outcome, Recording};
use crate::engine::{Recipe, Staircase, Task};
use crate::error::Result;

/// How a basis was computed, which is also how further operations on it are.
#[derive(Clone, Debug)]
pub(crate) struct Context<C: Coefficient> {
    pub domain: C,
    pub test: Option<Arc<dyn ZeroTest<C>>>,
    pub settings: Settings,
}

impl<C: Coefficient> Context<C> {
    pub fn new(domain: C, settings: &Settings) -> Self {
        Self { domain, test: None, settings: settings.clone() }
    }

    pub fn execute(&self, task: &Task, control: &Control) -> Result<Outcome<C::Value>> {
        run::execute(task, &self.domain, self.test.as_deref(), control)
    }

    /// Whether the results stand for those of exact complex numbers, so that modular runs speak
    /// for them.
    pub fn approximates_exact_input(&self) -> bool {
        self.test.is_none() && self.domain.strategy().digits.is_some()
    }

    pub fn basis(self, recipe: Recipe) -> Result<Basis<C>> {
        let control = self.settings.start();
        self.basis_under(recipe, &control)
    }

    pub fn basis_under(self, recipe: Recipe, control: &Control) -> Result<Basis<C>> {
        let task = Task::basis(recipe);
        let outcome = self.execute(&task, control)?;
        Basis::new(self, task.recipe, outcome, control)
    }

    /// The leading monomials of a basis, by the cheapest run that tells them.
    pub(crate) fn staircase(&self, recipe: &Recipe, control: &Control) -> Result<Staircase> {
        let task = Task { recipe: recipe.clone(), goals: Vec::new() };
        run::check(&task, &self.domain, control)?;
        let is_rational =
            matches!(self.domain.strategy().route, Route::Lifted { .. }) && self.test.is_none();
        let layout = if self.approximates_exact_input() || is_rational {
            run::structure(&task, control)?.0
        } else {
            self.execute(&task, control)?.layout
        };
        Ok(layout.staircase.clone())
    }

    /// The basis by a replay of `recording` if the system follows it, and else by a fresh run.
    pub fn replay_or_run(
        self,
        recording: Option<&Arc<Recording>>,
        recipe: Recipe,
    ) -> Result<Basis<C>> {
        let (control, task) = (self.settings.start(), Task::basis(recipe));
        let outcome = run::replay_or_execute(recording, &task, &self.domain, &control)?;
        Basis::new(self, task.recipe, outcome, &control)
    }
}
