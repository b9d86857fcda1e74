//! A polynomial as it was written, where multiplying out makes it long or hides how its decimals act.
//!
//! In `(x - 1000.52)^2` the rounding of one number moves two coefficients, and near the root those
//! moves cancel. Taken one by one, they would overstate the noise a thousandfold. And a measured
//! `0.000` leaves no term at all to carry its noise.

use super::Constant;

/// Pairs of the index of a variable and its exponent.
pub(crate) type Factors = Vec<(usize, u32)>;

#[derive(Clone, Debug)]
enum Step {
    Term(Constant, Factors),
    Add,
    Multiply,
    Power(u32),
}

/// Sums, products and powers of terms, in postfix order so that no depth needs recursion.
#[derive(Clone, Debug)]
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

    fn new(steps: Vec<Step>, is_shared: bool) -> Option<Self> {
        (steps.len() <= Self::MOST_STEPS).then_some(Self { steps, is_shared, tells_noise: true })
    }

    pub fn telling_noise(self, tells_noise: bool) -> Self {
        Self { tells_noise, ..self }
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
        self.steps
            .iter()
            .filter_map(|step| if let Step::Term(c, _) = step { Some(c) } else { None })
    }

    /// The formula with each term changed; `None` if one cannot be.
    pub fn map(
        &self,
        mut change: impl FnMut(&Constant, &Factors) -> Option<(Constant, Factors)>,
    ) -> Option<Self> {
        let step = |step: &Step| match step {
            Step::Term(c, m) => change(c, m).map(|(c, m)| Step::Term(c, m)),
            other => Some(other.clone()),
        };
        Some(Self { steps: self.steps.iter().map(step).collect::<Option<_>>()?, ..*self })
    }

    /// The value in any ring; `None` if a step has none.
    pub fn fold<T>(&self, mut apply: impl FnMut(Operation<'_, T>) -> Option<T>) -> Option<T> {
        let mut stack = Vec::new();
        for step in &self.steps {
            let value = apply(match step {
                Step::Term(coefficient, factors) => Operation::Term(coefficient, factors),
                Step::Add => Operation::Add(stack.pop()?, stack.pop()?),
                Step::Multiply => Operation::Multiply(stack.pop()?, stack.pop()?),
                Step::Power(exponent) => Operation::Power(stack.pop()?, *exponent),
            });
            stack.push(value?);
        }
        stack.pop()
    }
}
