//! The steps that some outputs of a program need, with their coefficients rounded.

use super::compiler::{Step, Term};
use crate::arith::Number;

type Sum<C> = Vec<(C, usize)>;

/// Has coefficients of type `C`, and runs in any numbers that they multiply.
pub(crate) struct Evaluator<C> {
    pub one: C,
    steps: Vec<Step<(C, usize)>>,
    outputs: Vec<Sum<C>>,
}

#[inline(always)]
fn total<C, T: Number>(sum: &Sum<C>, slots: &[T], add_term: impl Fn(&mut T, &C, &T)) -> T {
    let mut total = slots[0].zero_like();
    for (coefficient, slot) in sum {
        add_term(&mut total, coefficient, &slots[*slot]);
    }
    total
}

impl<C: Number> Evaluator<C> {
    /// Drops the steps that no output needs, and numbers the slots anew.
    pub(super) fn new(
        inputs: usize,
        steps: &[Step<Term>],
        outputs: &[&Vec<Term>],
        one: C,
        coefficient: impl Fn(&Term) -> C,
    ) -> Self {
        let first = 1 + inputs;
        let mut is_needed: Vec<bool> = (0..first + steps.len()).map(|slot| slot < first).collect();
        outputs.iter().copied().flatten().for_each(|term| is_needed[term.slot] = true);
        for (k, step) in steps.iter().enumerate().rev() {
            match step {
                _ if !is_needed[first + k] => {}
                Step::Product(a, b) => (is_needed[*a], is_needed[*b]) = (true, true),
                Step::Sum(terms) => terms.iter().for_each(|term| is_needed[term.slot] = true),
            }
        }
        let next_place = |count: &mut usize, &is_needed: &bool| {
            Some(std::mem::replace(count, *count + usize::from(is_needed)))
        };
        let places: Vec<usize> = is_needed.iter().scan(0, next_place).collect();
        let sum = |terms: &Vec<Term>| {
            terms.iter().map(|term| (coefficient(term), places[term.slot])).collect()
        };
        let needed = steps.iter().zip(&is_needed[first..]).filter(|step| *step.1);
        let steps = needed.map(|(step, _)| match step {
            Step::Product(a, b) => Step::Product(places[*a], places[*b]),
            Step::Sum(terms) => Step::Sum(sum(terms)),
        });
        Self { one, steps: steps.collect(), outputs: outputs.iter().copied().map(sum).collect() }
    }

    /// The outputs at `inputs`, at the precision of the coefficients.
    pub fn at(&self, inputs: &[C]) -> Vec<C> {
        self.at_with(&self.one, inputs, |sum, coefficient, value| {
            sum.add_product(false, coefficient, value)
        })
    }

    /// The outputs in other numbers, which `add_term` multiplies by a coefficient.
    pub fn at_with<T: Number>(
        &self,
        one: &T,
        inputs: &[T],
        add_term: impl Fn(&mut T, &C, &T) + Copy,
    ) -> Vec<T> {
        let mut slots: Vec<T> = std::iter::once(one).chain(inputs).cloned().collect();
        self.run(&mut slots, add_term);
        self.outputs.iter().map(|sum| total(sum, &slots, add_term)).collect()
    }

    /// Appends the result of each step to `slots`, which holds 1 and the inputs.
    #[inline(always)]
    pub fn run<T: Number>(&self, slots: &mut Vec<T>, add_term: impl Fn(&mut T, &C, &T) + Copy) {
        slots.reserve(self.steps.len());
        for step in &self.steps {
            let value = match step {
                Step::Product(a, b) => slots[0].product_like(&slots[*a], &slots[*b]),
                Step::Sum(sum) => total(sum, slots, add_term),
            };
            slots.push(value);
        }
    }

    /// One output, after [`run`](Self::run).
    #[inline(always)]
    pub fn output<T: Number>(
        &self,
        index: usize,
        slots: &[T],
        add_term: impl Fn(&mut T, &C, &T),
    ) -> T {
        total(&self.outputs[index], slots, add_term)
    }
}
