//! From polynomials to steps, with the derivatives carried forward through sums and products.

use rustc_hash::FxHashMap;

use crate::poly::{Constant, Factors, Formula, Operation, Polynomial, Scaling};

/// The slot that holds 1, and the coefficient that is 1.
const ONE: usize = 0;

/// A coefficient times a whole number times a slot.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Term {
    pub coefficient: usize,
    /// The exponent that differentiation brought down.
    pub factor: u32,
    pub slot: usize,
}

impl Term {
    fn of(slot: usize) -> Self {
        Self { coefficient: ONE, factor: 1, slot }
    }

    fn is_bare(self) -> bool {
        self == Self::of(self.slot)
    }
}

/// What fills one slot from earlier ones.
pub(super) enum Step<T> {
    Product(usize, usize),
    Sum(Vec<T>),
}

/// An expression as sums of terms: its derivative by each unknown, and last its value.
pub(super) type Sums = Vec<Vec<Term>>;

/// Slots are numbered: 1, then the inputs, then one for each step.
pub(super) struct Compiler<'a> {
    scaling: &'a Scaling,
    unknowns: usize,
    pub steps: Vec<Step<Term>>,
    /// Each with the power of two that scales it.
    pub coefficients: Vec<(Constant, i64)>,
    products: FxHashMap<(usize, usize), usize>,
    monomials: FxHashMap<Factors, usize>,
}

impl<'a> Compiler<'a> {
    pub fn new(scaling: &'a Scaling, unknowns: usize) -> Self {
        Self {
            scaling,
            unknowns,
            steps: Vec::new(),
            coefficients: vec![(1.into(), 0)],
            products: FxHashMap::default(),
            monomials: FxHashMap::default(),
        }
    }

    fn push(&mut self, step: Step<Term>) -> usize {
        self.steps.push(step);
        self.scaling.shifts.len() + self.steps.len()
    }

    fn product(&mut self, a: usize, b: usize) -> usize {
        let pair = (a.min(b), a.max(b));
        if pair.0 == ONE {
            return pair.1;
        }
        let slot =
            self.products.get(&pair).copied().unwrap_or_else(|| self.push(Step::Product(a, b)));
        *self.products.entry(pair).or_insert(slot)
    }

    /// The slot of a product of powers of slots, by ascending slot. High powers are squared.
    fn monomial(&mut self, mut powers: Factors) -> usize {
        powers.retain(|power| power.1 > 0);
        let last = match powers[..] {
            [] => return ONE,
            [(slot, 1)] => return slot,
            [.., (slot, _)] => slot,
        };
        if let Some(&slot) = self.monomials.get(&powers) {
            return slot;
        }
        let is_low = powers.iter().all(|power| power.1 < 4);
        let split = |&(slot, exponent): &(usize, u32)| {
            let part = if is_low { u32::from(slot == last) } else { exponent / 2 };
            ((slot, part), (slot, exponent - part))
        };
        let (part, rest) = powers.iter().map(split).unzip();
        let [part, rest] = [part, rest].map(|powers| self.monomial(powers));
        let slot = self.product(part, rest);
        *self.monomials.entry(powers).or_insert(slot)
    }

    fn zero(&self) -> Sums {
        vec![Vec::new(); self.unknowns + 1]
    }

    /// Adds `2^shift` times a term of a polynomial.
    fn add_term(&mut self, sums: &mut Sums, constant: &Constant, factors: &Factors, shift: i64) {
        let shift = shift
            + factors.iter().map(|&(k, e)| self.scaling.shifts[k] * i64::from(e)).sum::<i64>();
        let is_exact = constant.noise().is_zero();
        if is_exact && constant.is_zero() {
            return;
        }
        let mut coefficient = ONE;
        if !is_exact || shift != 0 || *constant != self.coefficients[ONE].0 {
            coefficient = self.coefficients.len();
            self.coefficients.push((constant.clone(), shift));
        }
        let powers: Factors = factors.iter().map(|&(k, exponent)| (1 + k, exponent)).collect();
        sums[self.unknowns].push(Term {
            coefficient,
            factor: 1,
            slot: self.monomial(powers.clone()),
        });
        for (place, &(input, factor)) in factors.iter().enumerate() {
            if input < self.unknowns && factor > 0 {
                let mut lowered = powers.clone();
                lowered[place].1 -= 1;
                sums[input].push(Term { coefficient, factor, slot: self.monomial(lowered) });
            }
        }
    }

    fn term(&mut self, constant: &Constant, factors: &Factors, shift: i64) -> Sums {
        let mut sums = self.zero();
        self.add_term(&mut sums, constant, factors, shift);
        sums
    }

    /// `2^shift` times the sum of the polynomial's terms.
    pub fn expanded(&mut self, polynomial: &Polynomial, shift: i64) -> Sums {
        let mut sums = self.zero();
        for (constant, exponents) in polynomial.terms() {
            let factors = exponents.iter().copied().enumerate().filter(|f| f.1 > 0).collect();
            self.add_term(&mut sums, constant, &factors, shift);
        }
        sums
    }

    /// A sum as one term; `None` if it is empty.
    fn gathered(&mut self, sum: Vec<Term>) -> Option<Term> {
        if sum.len() > 1 { Some(Term::of(self.push(Step::Sum(sum)))) } else { sum.first().copied() }
    }

    fn slot(&mut self, term: Term) -> usize {
        if term.is_bare() { term.slot } else { self.push(Step::Sum(vec![term])) }
    }

    fn times(&mut self, a: Option<Term>, b: Option<Term>) -> Option<Term> {
        let (kept, other) = if a?.is_bare() { (b?, a?) } else { (a?, b?) };
        let other = self.slot(other);
        Some(Term { slot: self.product(kept.slot, other), ..kept })
    }

    /// Leibniz's rule.
    fn multiply(&mut self, mut a: Sums, mut b: Sums) -> Option<Sums> {
        let is_one = |sums: &Sums| sums[self.unknowns] == [Term::of(ONE)];
        if is_one(&a) {
            return Some(b);
        }
        let values = [self.gathered(a.pop()?), self.gathered(b.pop()?)];
        let mut sums = self.zero();
        for ((sum, a), b) in sums.iter_mut().zip(a).zip(b) {
            let slopes = [self.gathered(a), self.gathered(b)];
            sum.extend(self.times(slopes[0], values[1]));
            sum.extend(self.times(slopes[1], values[0]));
        }
        sums[self.unknowns].extend(self.times(values[0], values[1]));
        Some(sums)
    }

    /// The chain rule.
    fn power(&mut self, mut base: Sums, exponent: u32) -> Option<Sums> {
        if exponent == 0 {
            return Some(self.term(&1.into(), &Vec::new(), 0));
        }
        let mut sums = self.zero();
        let value = self.push(Step::Sum(base.pop()?));
        let lower = self.monomial(vec![(value, exponent - 1)]);
        for (sum, inner) in sums.iter_mut().zip(base) {
            let inner = self.gathered(inner);
            sum.extend(self.times(inner, Some(Term { factor: exponent, ..Term::of(lower) })));
        }
        sums[self.unknowns].push(Term::of(self.product(lower, value)));
        Some(sums)
    }

    /// `2^shift` times the formula, step by step.
    pub fn written(&mut self, formula: &Formula, shift: i64) -> Option<Sums> {
        let sums = formula.fold(|operation: Operation<'_, Sums>| match operation {
            Operation::Term(constant, factors) => Some(self.term(constant, factors, 0)),
            Operation::Add(a, mut b) => {
                b.iter_mut().zip(a).for_each(|(sum, terms)| sum.extend(terms));
                Some(b)
            }
            Operation::Multiply(a, b) => self.multiply(a, b),
            Operation::Power(base, exponent) => self.power(base, exponent),
        })?;
        let scale = self.term(&1.into(), &Vec::new(), shift);
        self.multiply(scale, sums)
    }

    /// The multiplications that a formula takes with its derivatives.
    pub fn cost(&self, formula: &Formula) -> Option<usize> {
        let mut trial = Self::new(self.scaling, self.unknowns);
        let sums = trial.written(formula, 0)?;
        let cost = |step: &Step<Term>| if let Step::Sum(terms) = step { terms.len() } else { 1 };
        Some(trial.steps.iter().map(cost).chain(sums.iter().map(Vec::len)).sum())
    }
}
