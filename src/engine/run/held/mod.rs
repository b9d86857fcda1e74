//! Questions about a basis that is already known, at the cost of the question alone.
//!
//! A question takes the route that a whole task would take in its domain, but starts from the
//! coefficients of the basis: its own where it was computed directly, and else residues and longer
//! floats. Those are computed when first needed, and kept. No lock is held meanwhile, so threads
//! that ask at once may each compute them.

mod recorded;
mod shelf;

use std::sync::Arc;

use recorded::Recorded;
use shelf::Shelf;

use super::direct::Direct;
use super::{Outcome, Recording, SMALL_RUN, check, execute, structure};
use crate::coeff::{Coefficient, Evidence, Route, ZeroTest};
use crate::engine::start::Start;
use crate::engine::{Goal, Layout, Recipe, Task};
use crate::poly::Irrationals;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// The coefficients of some polynomials, shared with whoever else holds them.
pub(crate) type Rows<V> = Vec<Arc<Vec<V>>>;

/// What a question starts from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Needs {
    Basis,
    /// Also how the ideal's members come from its generators.
    Quotients,
}

impl Needs {
    fn of(task: &Task) -> Self {
        let divides = |goal: &Goal| matches!(goal, Goal::Division(_) | Goal::Cofactors);
        if task.goals.iter().any(divides) { Self::Quotients } else { Self::Basis }
    }

    fn task(self, recipe: &Recipe) -> Task {
        let mut task = Task::basis(recipe.clone());
        task.goals.extend((self == Self::Quotients).then_some(Goal::Tagged));
        task
    }
}

/// A start with coefficients in the domain itself.
struct Own<V> {
    start: Start,
    rows: Rows<V>,
    evidence: Evidence,
}

/// A basis, with what earlier questions about it have left.
pub(crate) struct Held<C: Coefficient> {
    recipe: Recipe,
    layout: Arc<Layout>,
    rows: Rows<C::Value>,
    evidence: Evidence,
    recording: Option<Arc<Recording>>,
    own: Shelf<Needs, Own<C::Value>>,
    recorded: Shelf<Needs, Recorded<C>>,
}

impl<C: Coefficient> Held<C> {
    pub fn new(recipe: Recipe, outcome: Outcome<C::Value>) -> Self {
        let Outcome { layout, values, evidence, recording } = outcome;
        let rows = values.into_iter().map(Arc::new).collect();
        let (own, recorded) = Default::default();
        Self { recipe, layout, rows, evidence, recording, own, recorded }
    }

    /// The coefficients of each element.
    pub fn rows(&self) -> &Rows<C::Value> {
        &self.rows
    }

    /// Like [`execute`], for a task on the recipe of the basis. If that is for degrevlex, the task
    /// may have another order.
    pub fn execute(
        &self,
        task: &Task,
        domain: &C,
        test: Option<&dyn ZeroTest<C>>,
        control: &Control,
    ) -> Result<Outcome<C::Value>> {
        check(task, domain, control)?;
        let route = domain.strategy().route;
        if test.is_some() || matches!(route, Route::Direct) {
            let evidence = test.map_or_else(|| domain.evidence(), ZeroTest::evidence);
            return Ok(Outcome { evidence, ..self.directly(task, domain, test, control)? });
        }
        if let Some((recorded, question)) = self.learn(task, control)? {
            if matches!(route, Route::Lifted { .. }) && question.work() <= SMALL_RUN {
                return self.directly(task, domain, None, control);
            }
            if let Some(outcome) = recorded.replay(&question, task, domain, control)? {
                return Ok(outcome);
            }
        }
        execute(task, domain, None, control)
    }

    /// Like [`structure`].
    pub fn structure(&self, task: &Task, control: &Control) -> Result<Arc<Layout>> {
        task.check(&control.limits)?;
        if let Some((recorded, question)) = self.learn(task, control)?
            && (!Irrationals::of(task.constants()).may_hide_relations()
                || recorded.brackets(&question, 1, control)?.is_some())
        {
            return Ok(question.layout);
        }
        Ok(structure(task, control)?.0)
    }

    fn directly(
        &self,
        task: &Task,
        domain: &C,
        test: Option<&dyn ZeroTest<C>>,
        control: &Control,
    ) -> Result<Outcome<C::Value>> {
        let needs = Needs::of(task);
        let own = self.own.get_or_make(needs, || {
            let own = |held: &Self| {
                let start = Start::new(&held.recipe, &held.layout)?;
                Ok(Own { start, rows: held.rows.clone(), evidence: held.evidence })
            };
            if needs == Needs::Basis {
                return own(self);
            }
            let outcome = execute(&needs.task(&self.recipe), domain, test, control)?;
            own(&Self::new(self.recipe.clone(), outcome))
        })?;
        let rows: Vec<&[C::Value]> = own.rows.iter().map(|row| row.as_slice()).collect();
        let mut machine = Direct::after(&rows, domain, test, control);
        let layout = own.start.run(task, &mut machine, control)?;
        Ok(Outcome { evidence: own.evidence, ..machine.outcome(layout)? })
    }

    /// The modular run of a question, unless modular runs are known to mislead, or are unlucky.
    fn learn(
        &self,
        task: &Task,
        control: &Control,
    ) -> Result<Option<(Arc<Recorded<C>>, Recording)>> {
        if self.evidence == Evidence::Numeric {
            return Ok(None);
        }
        let needs = Needs::of(task);
        let recorded = self.recorded.get_or_make(needs, || {
            let is_own = |recording: &Arc<Recording>| {
                needs == Needs::Basis && recording.is_of(&self.recipe.system)
            };
            let recording = match self.recording.clone().filter(is_own) {
                Some(recording) => recording,
                None => Arc::new(super::learn(&needs.task(&self.recipe), control)?),
            };
            Recorded::new(&self.recipe, recording)
        })?;
        Ok(recorded.learn(task, control)?.map(|question| (recorded, question)))
    }
}
