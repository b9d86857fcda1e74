//! A polynomial as it was written, where multiplying out makes it long or hides how its decimals act.
//!
//! In `(x - 1000.52)^2` the rounding of one number moves two coefficients, and near the root those
//! moves cancel. Taken one by one, they would overstate the noise a thousandfold. And a measured
//! `0.000` leaves no term at all to carry its noise.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Constant;

/// Pairs of the index of a variable and its exponent.
pub(crate) type Factors = Vec<(usize, u32)>;

#[derive(Clone)]
enum Step {
    Term(Constant, Factors),
    Add,
    Multiply,
    Power(u32),
    /// A part that may occur many times, and how deep such parts nest in it.
    Part(Arc<Formula>, u32),
}

/// What has been made of each part.
type Parts<T> = FxHashMap<*const Formula, T>;

/// Sums, products and powers of terms, in postfix order so that no depth needs recursion.
#[derive(Clone)]
pub(crate) struct Formula {
    steps: Vec<Step>,
    /// Whether several coefficients share a decimal.
    pub is_shared: bool,
    /// Whether the terms do not tell how the decimals act. If not, it only saves work.
    pub tells_noise: bool,
}

/// One step of a formula, with the values of its operands.
pub(crate) enum Operation<'a, T> {
    Term(&'a Constant, &'a Factors),
    Add(T, T),
    Multiply(T, T),
    Power(T, u32),
}

impl Formula {
    /// A longer formula is not kept, which bounds what operators spend on it.
    const MOST_STEPS: usize = 4096;
    /// Parts are visited by recursion.
    const DEEPEST_PART: u32 = 256;

    fn new(steps: Vec<Step>, is_shared: bool) -> Option<Self> {
        (steps.len() <= Self::MOST_STEPS).then_some(Self { steps, is_shared, tells_noise: true })
    }

    pub fn telling_noise(self, tells_noise: bool) -> Self {
        Self { tells_noise, ..self }
    }

    /// With the part in the noise that `other` has.
    pub fn like(self, other: &Self) -> Self {
        Self { steps: self.steps, ..*other }
    }

    /// The same in one step, which is evaluated once however often a formula repeats it.
    pub fn into_part(self) -> Option<Self> {
        let depth = |step: &Step| if let Step::Part(_, depth) = step { *depth } else { 0 };
        let depth = 1 + self.steps.iter().map(depth).max()?;
        let outer = Self { steps: Vec::new(), ..self };
        let steps = vec![Step::Part(Arc::new(self), depth)];
        (depth <= Self::DEEPEST_PART).then_some(Self { steps, ..outer })
    }

    /// The sum of `terms`.
    pub fn flat(terms: impl Iterator<Item = (Constant, Factors)>) -> Option<Self> {
        let steps = terms.take(Self::MOST_STEPS).flat_map(|(c, m)| [Step::Term(c, m), Step::Add]);
        Self::new([Step::Term(0.into(), Vec::new())].into_iter().chain(steps).collect(), false)
    }

    fn then(mut self, steps: impl IntoIterator<Item = Step>, is_shared: bool) -> Option<Self> {
        self.steps.extend(steps);
        Self::new(self.steps, self.is_shared || is_shared)
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        self.then(other.steps.into_iter().chain([Step::Add]), other.is_shared)
    }

    pub fn times(self, other: Self) -> Option<Self> {
        self.then(other.steps.into_iter().chain([Step::Multiply]), true)
    }

    /// The product with an exact term.
    pub fn times_term(self, coefficient: Constant, factors: Factors) -> Option<Self> {
        self.then([Step::Term(coefficient, factors), Step::Multiply], false)
    }

    pub fn power(self, exponent: u32) -> Option<Self> {
        self.then([Step::Power(exponent)], true)
    }

    pub fn numbers(&self) -> impl Iterator<Item = &Constant> + Clone {
        let (mut numbers, mut seen, mut left) = (Vec::new(), Parts::default(), vec![self]);
        while let Some(formula) = left.pop() {
            for step in &formula.steps {
                match step {
                    Step::Term(number, _) => numbers.push(number),
                    Step::Part(part, _) if seen.insert(Arc::as_ptr(part), ()).is_none() => {
                        left.push(part);
                    }
                    _ => {}
                }
            }
        }
        numbers.into_iter()
    }

    /// The formula with each term changed; `None` if one cannot be.
    pub fn map(
        &self,
        mut change: impl FnMut(&Constant, &Factors) -> Option<(Constant, Factors)>,
    ) -> Option<Self> {
        self.map_parts(&mut change, &mut Parts::default())
    }

    fn map_parts(
        &self,
        change: &mut impl FnMut(&Constant, &Factors) -> Option<(Constant, Factors)>,
        parts: &mut Parts<Arc<Self>>,
    ) -> Option<Self> {
        let step = |step: &Step| match step {
            Step::Term(c, m) => change(c, m).map(|(c, m)| Step::Term(c, m)),
            Step::Part(part, depth) => {
                let changed =
                    once(parts, part, |parts| part.map_parts(change, parts).map(Arc::new));
                Some(Step::Part(changed?, *depth))
            }
            other => Some(other.clone()),
        };
        Some(Self { steps: self.steps.iter().map(step).collect::<Option<_>>()?, ..*self })
    }

    /// The value in any ring; `None` if a step has none. The value of a part is raised to the
    /// power 1 before it is cloned, which is the place to make it short.
    pub fn fold<T: Clone>(
        &self,
        mut apply: impl FnMut(Operation<'_, T>) -> Option<T>,
    ) -> Option<T> {
        self.fold_parts(&mut apply, &mut Parts::default())
    }

    fn fold_parts<T: Clone>(
        &self,
        apply: &mut impl FnMut(Operation<'_, T>) -> Option<T>,
        parts: &mut Parts<T>,
    ) -> Option<T> {
        let mut stack = Vec::new();
        for step in &self.steps {
            let value = match step {
                Step::Term(coefficient, factors) => apply(Operation::Term(coefficient, factors)),
                Step::Add => apply(Operation::Add(stack.pop()?, stack.pop()?)),
                Step::Multiply => apply(Operation::Multiply(stack.pop()?, stack.pop()?)),
                Step::Power(exponent) => apply(Operation::Power(stack.pop()?, *exponent)),
                Step::Part(part, _) => once(parts, part, |parts| {
                    let value = part.fold_parts(apply, parts)?;
                    apply(Operation::Power(value, 1))
                }),
            };
            stack.push(value?);
        }
        stack.pop()
    }
}

fn once<T: Clone>(
    parts: &mut Parts<T>,
    part: &Arc<Formula>,
    make: impl FnOnce(&mut Parts<T>) -> Option<T>,
) -> Option<T> {
    if let Some(made) = parts.get(&Arc::as_ptr(part)) {
        return Some(made.clone());
    }
    let made = make(parts)?;
    parts.insert(Arc::as_ptr(part), made.clone());
    Some(made)
}

impl fmt::Debug for Formula {
    /// Written out, parts that repeat parts could take any length.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Formula({} steps)", self.steps.len())
    }
}
