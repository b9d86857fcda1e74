//! One run of the engine under a rule for zero, and how close its decisions were.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::LichtblauTest;
use super::noisy_float::{NoisyCoeff, NoisyFloat, Slopes};
use crate::arith::{Ball, Bits, Magnitude};
use crate::coeff::{Coefficient, Evidence, Verdict, ZeroTest};
use crate::engine::Task;
use crate::engine::run::{self, Outcome};
use crate::poly::Constant;
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// Bits that every coefficient keeps beyond those wanted and those of the input.
const GUARD: u32 = 32;
/// Bits that the first run has for cancellation.
const HEADROOM: u32 = 96;

#[derive(Clone, Copy, Debug)]
pub(super) enum Rule {
    /// A coefficient is zero if it is within this many times what the noise moves it.
    Level(f64),
    Pair(LichtblauTest),
}

/// The closest decisions of a run.
pub(super) struct Margins {
    /// The largest coefficient that was dropped, in the measure of the rule.
    pub dropped: f64,
    /// The smallest that was kept.
    pub kept: f64,
    /// The largest that was dropped, as a fraction of what was added up.
    pub neglected: f64,
    /// The working precision that they took.
    pub bits: Bits,
}

/// The rule as a zero test. It holds [`Margins`] as bits, by which positive doubles sort.
#[derive(Debug)]
struct Watch {
    rule: Rule,
    /// The bits that rounding must leave of a coefficient that is kept.
    needed: Bits,
    dropped: AtomicU64,
    kept: AtomicU64,
    neglected: AtomicU64,
}

impl ZeroTest<NoisyCoeff> for Watch {
    fn coefficient(&self, domain: &NoisyCoeff, number: &NoisyFloat, scale: Magnitude) -> Verdict {
        if domain.is_zero(number) == Verdict::Zero {
            return Verdict::Zero;
        }
        let size = number.float.value.above();
        let (measure, is_zero) = match self.rule {
            Rule::Level(level) => (size / number.noise(), size < number.noise() * level.into()),
            Rule::Pair(test) => {
                (size / scale, test.coefficient(domain, number, scale) == Verdict::Zero)
            }
        };
        if is_zero {
            self.dropped.fetch_max(measure.to_f64().to_bits(), Relaxed);
            self.neglected.fetch_max((size / scale).to_f64().to_bits(), Relaxed);
            return Verdict::Zero;
        }
        self.kept.fetch_min(measure.to_f64().to_bits(), Relaxed);
        match number.float.error.shifted(self.needed.0.into()) > size {
            true => Verdict::Undecided,
            false => Verdict::NonZero,
        }
    }

    fn row_vanishes(&self, largest: Magnitude, scale: Magnitude) -> bool {
        matches!(&self.rule, Rule::Pair(test) if ZeroTest::<NoisyCoeff>::row_vanishes(test, largest, scale))
    }

    fn evidence(&self) -> Evidence {
        Evidence::Tolerance
    }
}

impl Rule {
    /// Runs `task` at a precision that doubles, from `least` or more, until rounding decides nothing.
    pub fn watch(
        self,
        task: &Task,
        wanted: Bits,
        least: Bits,
        control: &Control,
    ) -> Result<(Outcome<Ball>, Margins)> {
        let height = task.constants().map(Constant::height).max().unwrap_or(0);
        let needed = wanted.max(Bits(height.min(1 << 28) as u32)).plus(GUARD);
        let mut bits = needed.plus(HEADROOM).max(least);
        let mut task = task.clone();
        let mut slopes = None;
        if let Self::Level(_) = self {
            let (system, found) = Slopes::of(&task.recipe.system);
            (task.recipe.system, slopes) = (system, Some(Arc::new(found)));
        }
        loop {
            run::check_precision(bits, control)?;
            let domain = NoisyCoeff::new(bits, slopes.clone());
            let [dropped, kept, neglected] = [0.0, f64::INFINITY, 0.0].map(|x| x.to_bits().into());
            let watch = Watch { rule: self, needed, dropped, kept, neglected };
            match run::execute(&task, &domain, Some(&watch), control) {
                Err(Error::Precision(why)) if why == crate::coeff::rows::UNDECIDED => {
                    bits = bits.doubled();
                }
                outcome => {
                    let [dropped, kept, neglected] = [watch.dropped, watch.kept, watch.neglected]
                        .map(|bits| f64::from_bits(bits.into_inner()));
                    return Ok((balls(outcome?), Margins { dropped, kept, neglected, bits }));
                }
            }
        }
    }
}

fn balls(Outcome { layout, values, evidence, .. }: Outcome<NoisyFloat>) -> Outcome<Ball> {
    let ball = |number: NoisyFloat| Ball {
        radius: number.noise() + number.float.error,
        mid: number.float.value,
    };
    let values = values.into_iter().map(|row| row.into_iter().map(ball).collect()).collect();
    Outcome { layout, values, evidence, recording: None }
}
