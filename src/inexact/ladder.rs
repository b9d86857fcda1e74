//! The choice of a tolerance for a basis: the first on a ladder whose backward error holds up.
//!
//! The choice is made under degrevlex, so that the ideal does not depend on the order asked for.

use std::sync::Arc;

use super::remainder::backward_error;
use super::watch::{Margins, Rule};
use super::{Fit, LichtblauTest, Tolerance, jet, noise};
use crate::arith::{Ball, Bits};
use crate::coeff::Coefficient;
use crate::control::Control;
use crate::engine::run::{self, Outcome};
use crate::engine::{Recipe, Staircase, Task};
use crate::error::{Error, Result};
use crate::ideal::{Context, Nearby, NearbyRun};
use crate::poly::{Order, System};

/// Multiples of the noise below which a coefficient is zero. The last reads the input exactly.
const LEVELS: [f64; 6] = [8.0, 2.0, 0.5, 1e-2, 1e-5, 0.0];
/// A structure that appears by this level is a rival of the one that was chosen.
const RIVAL_LEVEL: f64 = 30.0;
/// No backward error above this counts as a fit, however coarse the data.
pub(super) const LOOSEST: f64 = 0.05;

/// The degrevlex basis under one rule.
struct Rung {
    rule: Rule,
    staircase: Staircase,
    margins: Margins,
    backward_error: f64,
}

impl Rung {
    fn new(system: &System, rule: Rule, control: &Control) -> Result<Self> {
        let task = Task::basis(Recipe::new(system.clone(), Order::DegRevLex));
        let (basis, margins) = rule.watch(&task, Bits::DOUBLE, control)?;
        let backward_error = backward_error(system, &basis, control)?.to_f64();
        Ok(Self { rule, staircase: basis.layout.staircase.clone(), margins, backward_error })
    }

    /// Whether the noise explains what was dropped. Elimination amplifies noise, but a structure
    /// that costs over half the digits of the data is not to be trusted.
    fn is_explained(&self, noise: f64) -> bool {
        self.backward_error.max(self.margins.neglected) <= (LEVELS[0] * noise).sqrt().min(LOOSEST)
    }

    /// The nearby system, with the margins of the rule in multiples of `unit`.
    fn nearby(self, system: &System, tolerance: f64, unit: f64, doubt: Option<String>) -> Nearby {
        let range =
            self.margins.dropped * unit..=(self.margins.kept * unit).min(1.0).max(tolerance);
        let (backward_error, is_ambiguous) = (self.backward_error, doubt.is_some());
        Nearby {
            noise: matches!(self.rule, Rule::Level(_)).then(|| noise::relative(system)),
            runner: Arc::new(Chosen {
                rule: self.rule,
                system: system.clone(),
                staircase: self.staircase,
            }),
            fit: Fit { tolerance, backward_error, range, is_ambiguous },
            notes: doubt.into_iter().collect(),
        }
    }
}

fn describe(staircase: &Staircase, control: &Control) -> Result<String> {
    Ok(match (staircase.dimension(control)?, staircase.degree(control)?) {
        (None, _) => "no solutions".to_owned(),
        (_, Some(degree)) => format!("solutions of degree {degree}"),
        (Some(dimension), None) => format!("solutions of dimension {dimension}"),
    })
}

/// A rule, with what it gave for the system that it was chosen on.
#[derive(Debug)]
struct Chosen {
    rule: Rule,
    system: System,
    staircase: Staircase,
}

impl NearbyRun for Chosen {
    fn run(&self, task: &Task, wanted: Bits, control: &Control) -> Result<Outcome<Ball>> {
        let (outcome, recipe) = (self.rule.watch(task, wanted, control)?.0, &task.recipe);
        if recipe.eliminated == 0 && !recipe.radical && *recipe.system == *self.system {
            let expected = describe(&self.staircase, control)?;
            if describe(&outcome.layout.staircase, control)? != expected {
                return Err(Error::Precision(format!(
                    "the data have {expected}, but too few digits to show it in this order; \
                     use degrevlex, or a smaller tolerance"
                )));
            }
        }
        Ok(outcome)
    }
}

fn by_pair(system: &System, precision: f64, accuracy: f64, control: &Control) -> Result<Nearby> {
    let rung = Rung::new(system, Rule::Pair(LichtblauTest::new(precision, accuracy)), control)?;
    let error = rung.backward_error;
    let doubt = (error > precision.max(accuracy).max(f64::EPSILON)).then(|| {
        format!("The backward error, {error:.1e}, is above both tolerances; try smaller ones.")
    });
    Ok(rung.nearby(system, precision, 1.0, doubt))
}

/// Also tells whether the nearby system has solutions.
fn by_noise(system: &System, control: &Control) -> Result<(Nearby, bool)> {
    let noise = noise::relative(system).to_f64();
    let at = |level: f64| Rung::new(system, Rule::Level(level), control);
    let (mut level, mut rung, mut rival) = (LEVELS[0], at(LEVELS[0])?, None);
    for &lower in &LEVELS[1..] {
        if rung.is_explained(noise) {
            break;
        }
        if lower <= rung.margins.dropped {
            let rejected = std::mem::replace(&mut rung, at(lower)?);
            rival.get_or_insert((level, rejected));
        }
        level = lower;
    }
    if rival.is_none() && rung.margins.kept < RIVAL_LEVEL {
        rival = Some((RIVAL_LEVEL, at(RIVAL_LEVEL)?)).filter(|rival| rival.1.is_explained(noise));
    }
    let mut doubt = None;
    if let Some((level, rival)) = rival {
        let other = describe(&rival.staircase, control)?;
        doubt = (other != describe(&rung.staircase, control)?).then(|| {
            format!(
                "The data do not settle the structure: the tolerance {:.1e} gives {other}, with a \
                 backward error of {:.1e}.",
                level * noise,
                rival.backward_error.max(rival.margins.neglected)
            )
        });
    }
    let has_solutions = !rung.staircase.is_empty();
    Ok((rung.nearby(system, level * noise, noise, doubt), has_solutions))
}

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
    for system in readings.iter().map(jet::independent) {
        let (mut nearby, has_solutions) = by_noise(&system, control)?;
        if has_solutions {
            nearby.notes.extend(first.map(|_| noise::LITERAL.to_owned()));
            return Ok((context.near(nearby), Recipe { system, ..recipe }));
        }
        first.get_or_insert((nearby, system));
    }
    Ok(match first {
        Some((nearby, system)) => (context.near(nearby), Recipe { system, ..recipe }),
        None => (context, recipe),
    })
}
