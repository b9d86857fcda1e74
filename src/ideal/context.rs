//! A domain with its zero test and settings: what turns a recipe into a basis.

use std::fmt;
use std::sync::Arc;

use super::Fit;
use crate::arith::{Ball, Bits, Magnitude};
use crate::coeff::{Coefficient, DomainTest, Evidence, Route, ZeroTest};
use crate::engine::run::{self, Outcome};
use crate::engine::{Recipe, Staircase, Task};
use crate::runtime::control::{Control, Settings};
use crate::runtime::error::{Error, Result};

/// Runs tasks as if on a system near their own. A value's radius is how far the noise moves it.
pub(crate) trait NearbyRun: fmt::Debug + Send + Sync {
    fn run(&self, task: &Task, wanted: Bits, control: &Control) -> Result<Outcome<Ball>>;
}

/// The nearby system that a tolerance stands for.
#[derive(Clone, Debug)]
pub(crate) struct Nearby {
    pub runner: Arc<dyn NearbyRun>,
    /// The leading monomials of all its equations, under degrevlex.
    pub staircase: Staircase,
    pub fit: Fit,
    pub notes: Vec<String>,
    /// The relative noise of the input, if the runs follow it.
    pub noise: Option<Magnitude>,
}

/// How a basis was computed, which is also how further operations on it are.
#[derive(Clone, Debug)]
pub(crate) struct Context<C: Coefficient> {
    pub domain: C,
    pub test: Option<Arc<dyn ZeroTest<C>>>,
    pub nearby: Option<Nearby>,
    pub settings: Settings,
}

impl<C: Coefficient> Context<C> {
    pub fn new(domain: C, settings: &Settings) -> Self {
        Self { domain, test: None, nearby: None, settings: settings.clone() }
    }

    /// Refuses a domain in which no number is nearly zero.
    pub fn check_floating(&self) -> Result<()> {
        let domain = &self.domain;
        if domain.evidence() == Evidence::Exact || domain.magnitude(&domain.one()).is_none() {
            return Err(Error::invalid(
                "a tolerance needs floating-point coefficients; leave it out, or use `HybridCoeff`",
            ));
        }
        Ok(())
    }

    /// Makes every run one on the nearby system. Like any zero test, that rules out modular runs.
    pub fn near(self, nearby: Nearby) -> Self {
        Self { test: Some(Arc::new(DomainTest)), nearby: Some(nearby), ..self }
    }

    pub(super) fn execute_near(
        &self,
        nearby: &Nearby,
        task: &Task,
        control: &Control,
    ) -> Result<Outcome<Ball>> {
        run::check(task, &self.domain, control)?;
        let wanted = self.domain.strategy().digits.map_or(Bits::DOUBLE, Bits::for_digits);
        nearby.runner.run(task, wanted, control)
    }

    pub(super) fn embedded(&self, outcome: Outcome<Ball>) -> Result<Outcome<C::Value>> {
        let embed = |row: &Vec<Ball>| {
            row.iter().map(|ball| self.domain.embed(&(&ball.mid).into())).collect()
        };
        Ok(Outcome {
            values: outcome.values.iter().map(embed).collect::<Result<_>>()?,
            layout: outcome.layout,
            evidence: outcome.evidence,
            recording: None,
        })
    }

    pub fn execute(&self, task: &Task, control: &Control) -> Result<Outcome<C::Value>> {
        match &self.nearby {
            Some(nearby) => self.embedded(self.execute_near(nearby, task, control)?),
            None => run::execute(task, &self.domain, self.test.as_deref(), control),
        }
    }

    /// Whether the results stand for those of exact complex numbers, so that modular runs speak
    /// for them.
    pub fn approximates_exact_input(&self) -> bool {
        self.test.is_none() && self.domain.strategy().digits.is_some()
    }

    /// Whether large results are exact rationals, rebuilt from modular runs.
    pub fn is_rational(&self) -> bool {
        matches!(self.domain.strategy().route, Route::Lifted { .. }) && self.test.is_none()
    }

    /// The leading monomials of a basis, by the cheapest run that tells them.
    pub(crate) fn staircase(&self, recipe: &Recipe, control: &Control) -> Result<Staircase> {
        let task = Task { recipe: recipe.clone(), goals: Vec::new() };
        run::check(&task, &self.domain, control)?;
        let layout = if self.approximates_exact_input() || self.is_rational() {
            run::structure(&task, control)?.0
        } else {
            self.execute(&task, control)?.layout
        };
        Ok(layout.staircase.clone())
    }
}
