//! From the values of the parameters to the coefficients of the equations in the unknowns.
//!
//! The equations are multiplied out in the unknowns only. Each coefficient stays a sum of products
//! of earlier ones, as its text had it, and equal sums are computed once.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::arith::quad::{Packed, Quad, keep_lanes_together};
use crate::poly::{Constant, Factors, Formula, Monomial, Operation, Polynomial};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// The indices of two factors.
pub(super) type Pair = [u32; 2];

/// A list of sums of products.
#[derive(Debug, Default)]
pub(super) struct Sums {
    pub pairs: Vec<Pair>,
    /// Where each sum ends in `pairs`.
    pub ends: Vec<u32>,
}

impl Sums {
    pub fn push(&mut self, pairs: impl IntoIterator<Item = Pair>) {
        self.pairs.extend(pairs);
        self.ends.push(self.pairs.len() as u32);
    }

    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = &[Pair]> {
        let mut start = 0;
        self.ends
            .iter()
            .map(move |&end| &self.pairs[std::mem::replace(&mut start, end as usize)..end as usize])
    }
}

/// A value, and what it would be if no terms cancelled. Its rounding error is relative to that.
#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    pub value: Quad,
    pub size: Quad,
}

impl Slot {
    #[inline(always)]
    pub fn exact(value: Quad) -> Self {
        Self { value, size: value.size() }
    }
}

/// Fills slots in turn: the inputs, the constants, and one for each step.
#[derive(Debug)]
pub(super) struct Circuit {
    pub inputs: usize,
    pub constants: Vec<f64>,
    pub steps: Sums,
}

/// The terms of a polynomial in the unknowns, each with the slot of its coefficient.
pub(super) type Terms = Vec<(Monomial, u32)>;

impl Circuit {
    /// For polynomials in `unknowns` variables followed by `inputs` others. `None` if a constant is
    /// no real double.
    pub fn new(
        polynomials: &[Polynomial],
        unknowns: usize,
        inputs: usize,
        control: &Control,
    ) -> Result<Option<(Self, Vec<Terms>)>> {
        let mut circuit = Self { inputs, constants: vec![1.0], steps: Sums::default() };
        let mut constants = FxHashMap::from_iter([(1f64.to_bits(), inputs as u32)]);
        for polynomial in polynomials {
            control.check()?;
            let numbers: Vec<&Constant> = match formula_of(polynomial) {
                Some(formula) => formula.numbers().collect(),
                None => polynomial.terms().map(|term| term.0).collect(),
            };
            for number in numbers.into_iter().filter(|number| !number.is_zero()) {
                let Some(value) = double(number) else { return Ok(None) };
                constants.entry(value.to_bits()).or_insert_with(|| {
                    circuit.constants.push(value);
                    circuit.slots() as u32 - 1
                });
            }
        }
        let mut expander =
            Expander { circuit, unknowns, constants, sums: FxHashMap::default(), control };
        let terms = polynomials.iter().map(|p| expander.terms(p)).collect::<Result<_>>()?;
        Ok(Some((expander.circuit, terms)))
    }

    /// The slot of the constant 1.
    pub fn one(&self) -> u32 {
        self.inputs as u32
    }

    pub fn slots(&self) -> usize {
        self.inputs + self.constants.len() + self.steps.ends.len()
    }

    /// Fills the slots that follow the inputs.
    #[inline(always)]
    pub fn run(&self, slots: &mut [Slot]) {
        for (slot, &constant) in slots[self.inputs..].iter_mut().zip(&self.constants) {
            *slot = Slot::exact(Quad::splat(constant));
            keep_lanes_together();
        }
        let first = self.inputs + self.constants.len();
        for (step, pairs) in self.steps.iter().enumerate() {
            let mut sum = Slot::default();
            for &[a, b] in pairs {
                let [a, b] = [&slots[a as usize], &slots[b as usize]];
                sum.value = sum.value + a.value * b.value;
                sum.size = sum.size + a.size * b.size;
            }
            slots[first + step] = sum;
        }
    }
}

fn double(constant: &Constant) -> Option<f64> {
    Some(constant.to_complex64().re).filter(|value| constant.is_real() && value.is_normal())
}

fn formula_of(polynomial: &Polynomial) -> Option<&Formula> {
    let fits = |number: &Constant| number.is_zero() || double(number).is_some();
    polynomial.as_written().filter(|formula| formula.numbers().all(fits))
}

/// A polynomial in the unknowns whose coefficients are not yet steps.
type Pending = BTreeMap<Monomial, Vec<Pair>>;

struct Expander<'a> {
    circuit: Circuit,
    unknowns: usize,
    /// The slot of each constant, by its bits.
    constants: FxHashMap<u64, u32>,
    sums: FxHashMap<Vec<Pair>, u32>,
    control: &'a Control,
}

impl Expander<'_> {
    fn slot(&mut self, mut sum: Vec<Pair>) -> u32 {
        sum.iter_mut().for_each(|pair| pair.sort_unstable());
        sum.sort_unstable();
        match sum[..] {
            [[a, b]] if a == self.circuit.one() => b,
            [[a, b]] if b == self.circuit.one() => a,
            _ => *self.sums.entry(sum).or_insert_with_key(|sum| {
                self.circuit.steps.push(sum.iter().copied());
                self.circuit.slots() as u32 - 1
            }),
        }
    }

    fn power_of_slot(&mut self, base: u32, exponent: u32) -> u32 {
        if exponent == 1 {
            return base;
        }
        let half = self.power_of_slot(base, exponent / 2);
        let square = self.slot(vec![[half, half]]);
        if exponent.is_multiple_of(2) { square } else { self.slot(vec![[square, base]]) }
    }

    fn term(&mut self, constant: &Constant, factors: &Factors) -> Pending {
        let Some(value) = double(constant) else { return Pending::new() };
        let mut monomial = Monomial::one(self.unknowns);
        let mut product = self.circuit.one();
        for &(variable, exponent) in factors.iter().filter(|factor| factor.1 > 0) {
            match variable.checked_sub(self.unknowns) {
                None => monomial[variable] += exponent,
                Some(input) => {
                    let power = self.power_of_slot(input as u32, exponent);
                    product = self.slot(vec![[product, power]]);
                }
            }
        }
        Pending::from([(monomial, vec![[self.constants[&value.to_bits()], product]])])
    }

    fn gathered(&mut self, polynomial: Pending) -> Terms {
        polynomial.into_iter().map(|(monomial, sum)| (monomial, self.slot(sum))).collect()
    }

    fn product(&self, left: &Terms, right: &Terms) -> Option<Pending> {
        let mut product = Pending::new();
        for (monomial, a) in left {
            self.control.check().ok()?;
            for (other, b) in right {
                product.entry(monomial.checked_mul(other)?).or_default().push([*a, *b]);
            }
        }
        Some(product)
    }

    fn multiply(&mut self, a: Pending, b: Pending) -> Option<Pending> {
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let short = self.gathered(short);
        if let [(monomial, factor)] = &short[..]
            && self.is_cheaper_inside(*factor, &long)
        {
            let mut scaled = |[a, b]: Pair| [self.slot(vec![[*factor, a.min(b)]]), a.max(b)];
            let term = |(other, sum): (Monomial, Vec<Pair>)| {
                Some((other.checked_mul(monomial)?, sum.into_iter().map(&mut scaled).collect()))
            };
            return long.into_iter().map(term).collect();
        }
        let long = self.gathered(long);
        self.product(&short, &long)
    }

    /// Whether it takes fewer steps to put `factor` into each product than before each sum.
    fn is_cheaper_inside(&self, factor: u32, polynomial: &Pending) -> bool {
        let earlier: FxHashSet<u32> =
            polynomial.values().flatten().map(|&[a, b]| a.min(b)).collect();
        let products: usize = polynomial.values().map(Vec::len).sum();
        products > polynomial.len()
            && (factor == self.circuit.one() || earlier.len() < polynomial.len())
    }

    fn written(&mut self, formula: &Formula) -> Option<Pending> {
        formula.fold(|operation| match operation {
            Operation::Term(constant, factors) => Some(self.term(constant, factors)),
            Operation::Add(a, b) => Some(sum(a, b)),
            Operation::Multiply(a, b) => self.multiply(a, b),
            Operation::Power(base, exponent) => {
                let base = self.gathered(base);
                (0..exponent).try_fold(self.term(&1.into(), &Vec::new()), |power, _| {
                    let power = self.gathered(power);
                    self.product(&power, &base)
                })
            }
        })
    }

    /// Only the monomials that are left after multiplying out in the parameters too.
    fn terms(&mut self, polynomial: &Polynomial) -> Result<Terms> {
        let mut pending = Pending::new();
        if let Some(formula) = formula_of(polynomial) {
            let written = self.written(formula);
            self.control.check()?;
            pending =
                written.ok_or_else(|| Error::invalid("an exponent is too large; reduce it"))?;
        } else {
            for (constant, exponents) in polynomial.terms() {
                self.control.check()?;
                let factors = exponents.iter().copied().enumerate().collect();
                pending = sum(pending, self.term(constant, &factors));
            }
        }
        let mut kept = Pending::new();
        for (_, exponents) in polynomial.terms() {
            kept.extend(pending.remove_entry(&Monomial::from(&exponents[..self.unknowns])));
        }
        Ok(self.gathered(kept))
    }
}

fn sum(mut total: Pending, other: Pending) -> Pending {
    for (monomial, pairs) in other {
        total.entry(monomial).or_default().extend(pairs);
    }
    total
}
