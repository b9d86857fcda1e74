//! A polynomial as it was written, where multiplying out hides how its decimals act.
//!
//! In `(x - 1000.52)^2` the rounding of one number moves two coefficients, and near the root those
//! moves cancel. Taken one by one, they would overstate the noise a thousandfold.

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
pub(crate) struct Formula(Vec<Step>);

impl Formula {
    /// A longer formula is not kept, which bounds what operators spend on it.
    const MOST_STEPS: usize = 4096;

    fn bounded(self) -> Option<Self> {
        (self.0.len() <= Self::MOST_STEPS).then_some(self)
    }

    /// The sum of `terms`.
    pub fn flat(terms: impl Iterator<Item = (Constant, Factors)>) -> Option<Self> {
        let steps = terms.take(Self::MOST_STEPS).flat_map(|(c, m)| [Step::Term(c, m), Step::Add]);
        Self([Step::Term(0.into(), Vec::new())].into_iter().chain(steps).collect()).bounded()
    }

    fn joined(mut self, other: Self, step: Step) -> Option<Self> {
        self.0.extend(other.0.into_iter().chain([step]));
        self.bounded()
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        self.joined(other, Step::Add)
    }

    pub fn times(self, other: Self) -> Option<Self> {
        self.joined(other, Step::Multiply)
    }

    pub fn times_term(self, coefficient: Constant, factors: Factors) -> Option<Self> {
        self.times(Self(vec![Step::Term(coefficient, factors)]))
    }

    pub fn power(self, exponent: u32) -> Option<Self> {
        self.joined(Self(Vec::new()), Step::Power(exponent))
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
        self.0.iter().map(step).collect::<Option<_>>().map(Self)
    }

    /// The value in any ring; `None` if a term has none.
    pub fn evaluate<T>(
        &self,
        mut term: impl FnMut(&Constant, &Factors) -> Option<T>,
        [add, multiply]: [fn(&T, &T) -> T; 2],
        power: fn(&T, u32) -> T,
    ) -> Option<T> {
        let mut stack = Vec::new();
        for step in &self.0 {
            let value = match step {
                Step::Term(coefficient, factors) => term(coefficient, factors)?,
                Step::Add => add(&stack.pop()?, &stack.pop()?),
                Step::Multiply => multiply(&stack.pop()?, &stack.pop()?),
                Step::Power(exponent) => power(&stack.pop()?, *exponent),
            };
            stack.push(value);
        }
        stack.pop()
    }
}
