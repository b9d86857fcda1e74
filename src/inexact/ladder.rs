//! The choice of a tolerance for a basis: the first on a ladder whose backward error holds up.
//!
//! The choice is made under degrevlex, so that the ideal does not depend on the order asked for.

use std::sync::Arc;

use super::remainder::backward_error;
use super::watch::{Margins, Rule};
use super::{LichtblauTest, noise};
use crate::arith::{Ball, Bits};
use crate::engine::run::Outcome;
use crate::engine::{Recipe, Staircase, Task};
use crate::ideal::{Fit, Nearby, NearbyRun};
use crate::poly::{Order, System};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// The multiple of the noise below which a coefficient is zero, unless that is a close call.
const LEVEL: f64 = 8.0;
/// Levels for data that the first explains too much of. The last reads the input exactly.
const LOWER: [f64; 5] = [2.0, 0.5, 1e-2, 1e-5, 0.0];
/// Levels for data that is a little worse than its digits say.
const HIGHER: [f64; 2] = [30.0, 100.0];
/// Levels to try when the number of roots is known. A coefficient that was computed with
/// cancellation is far worse than its digits say, which elimination feels and least squares does not.
const GUIDED: [f64; 9] = [LEVEL, 30.0, 4.0, 2.0, 300.0, 1.0, 3e3, 1e5, 1e7];
/// How many of them are then tried as tolerances of Lichtblau's.
const GUIDED_PAIRS: usize = 2;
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
        let (basis, margins) = rule.watch(&task, Bits::DOUBLE, Bits::DOUBLE, control)?;
        let backward_error = backward_error(system, &basis, control)?.to_f64();
        let backward_error = backward_error.max(margins.neglected);
        Ok(Self { rule, staircase: basis.layout.staircase.clone(), margins, backward_error })
    }

    /// Whether the noise explains what was dropped. Elimination amplifies noise, but a structure
    /// that costs over half the digits of the data is not to be trusted.
    fn is_explained(&self, noise: f64) -> bool {
        self.backward_error <= (LEVEL * noise).sqrt().min(LOOSEST)
    }

    /// Whether this tells zeros from the rest more clearly than `lower`, or finds solutions at all.
    fn beats(&self, lower: &Self) -> bool {
        let gap = |rung: &Self| rung.margins.kept / rung.margins.dropped;
        !self.staircase.is_empty() && (lower.staircase.is_empty() || gap(self) > gap(lower))
    }

    /// The nearby system, with the margins of the rule in multiples of `unit`.
    fn nearby(self, system: &System, tolerance: f64, unit: f64, doubt: Option<String>) -> Nearby {
        let range =
            self.margins.dropped * unit..=(self.margins.kept * unit).min(1.0).max(tolerance);
        let (backward_error, is_ambiguous) = (self.backward_error, doubt.is_some());
        Nearby {
            staircase: self.staircase.clone(),
            noise: matches!(self.rule, Rule::Level(_)).then(|| noise::relative(system)),
            runner: Arc::new(Chosen {
                rule: self.rule,
                system: system.clone(),
                staircase: self.staircase,
                bits: self.margins.bits,
                neglected: self.margins.neglected,
            }),
            fit: Fit { is_ambiguous, ..Fit::new(tolerance, backward_error, range) },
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
    /// The precision that sufficed.
    bits: Bits,
    /// The largest coefficient that was dropped, as a fraction of what was added up.
    neglected: f64,
}

impl NearbyRun for Chosen {
    fn run(&self, task: &Task, wanted: Bits, control: &Control) -> Result<Outcome<Ball>> {
        let recipe = &task.recipe;
        let task = match self.rule {
            Rule::Level(_) => &task.with_arguments(|p| noise::no_coarser_than(p, &self.system)),
            Rule::Pair(_) => task,
        };
        let (outcome, margins) = self.rule.watch(task, wanted, self.bits, control)?;
        let has_arguments = task.polynomials().count() > recipe.system.len();
        if has_arguments && margins.neglected > LOOSEST.max(self.neglected) {
            return Err(Error::Precision(
                "the data have too few digits to tell this remainder from zero; give more, or a \
                 smaller tolerance"
                    .to_owned(),
            ));
        }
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

pub(super) fn by_pair(
    system: &System,
    precision: f64,
    accuracy: f64,
    control: &Control,
) -> Result<Nearby> {
    let rung = Rung::new(system, Rule::Pair(LichtblauTest::new(precision, accuracy)), control)?;
    let error = rung.backward_error;
    let doubt = (error > precision.max(accuracy).max(f64::EPSILON)).then(|| {
        format!("The backward error, {error:.1e}, is above both tolerances; try smaller ones.")
    });
    Ok(rung.nearby(system, precision, 1.0, doubt))
}

/// The first rule under which the basis has one of `degrees`. The agreement is evidence of its own,
/// so a large backward error, as a basis with very large coefficients has, only earns a note.
pub(super) fn by_degree(
    system: &System,
    degrees: [usize; 2],
    control: &Control,
) -> Result<Option<Nearby>> {
    let noise = noise::relative(system).to_f64();
    let levels = GUIDED.into_iter().filter(|level| level * noise < LOOSEST);
    let by_slopes = levels.clone().map(|level| (Rule::Level(level), level, noise));
    // A coefficient that is dropped takes its slopes along, and a measured zero is dropped at once.
    let pair = |level| (Rule::Pair(LichtblauTest::new(level * noise, 0.0)), level, 1.0);
    for (rule, level, unit) in by_slopes.chain(levels.take(GUIDED_PAIRS).map(pair)) {
        let rung = Rung::new(system, rule, control)?;
        let degree = rung.staircase.degree(control)?;
        if rung.margins.neglected <= LOOSEST && degrees.iter().any(|&d| degree == Some(d.into())) {
            let doubt = (!rung.is_explained(noise.sqrt())).then(|| {
                format!(
                    "Least squares confirms the number of solutions, but the basis has a backward \
                     error of {:.1e}; solve the equations themselves for accurate roots.",
                    rung.backward_error
                )
            });
            return Ok(Some(rung.nearby(system, level * noise, unit, doubt)));
        }
    }
    Ok(None)
}

pub(super) fn by_noise(system: &System, control: &Control) -> Result<Nearby> {
    let noise = noise::relative(system).to_f64();
    let at = |level: f64| Rung::new(system, Rule::Level(level), control);
    let (mut level, mut rung, mut rival) = (LEVEL, at(LEVEL)?, None);
    for lower in LOWER {
        if rung.is_explained(noise) {
            break;
        }
        if lower <= rung.margins.dropped {
            rival.get_or_insert((level, std::mem::replace(&mut rung, at(lower)?)));
        }
        level = lower;
    }
    for higher in HIGHER {
        if rival.is_some() || rung.margins.kept >= higher {
            continue;
        }
        let mut other = (higher, at(higher)?);
        if other.1.is_explained(noise) && other.1.staircase != rung.staircase {
            if other.1.beats(&rung) {
                std::mem::swap(&mut level, &mut other.0);
                std::mem::swap(&mut rung, &mut other.1);
            }
            rival = Some(other);
        }
    }
    let mut doubt = None;
    if let Some((level, rival)) = rival.filter(|rival| rival.1.staircase != rung.staircase) {
        doubt = Some(format!(
            "The data do not settle the structure: the tolerance {:.1e} gives another, with {} and \
             a backward error of {:.1e}.",
            level * noise,
            describe(&rival.staircase, control)?,
            rival.backward_error
        ));
    }
    Ok(rung.nearby(system, level * noise, noise, doubt))
}
