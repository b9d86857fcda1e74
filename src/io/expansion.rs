//! Sums, products and powers of polynomials whose variables are not all known yet.

use std::collections::hash_map::Entry;

use rug::Integer;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::budget::Budget;
use crate::poly::{Constant, Factors, Formula, Monomial, Polynomial, Variables};
use crate::runtime::error::Result;
use crate::runtime::limits::Limit;

/// Exponents that take as much memory as one unit of work may.
const EXPONENTS_PER_UNIT: usize = 16;

/// A monomial as pairs of a variable's index and its positive exponent, by ascending index.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Powers(SmallVec<[(u32, u32); 4]>);

impl Powers {
    pub fn of(variable: u32) -> Self {
        Self(smallvec![(variable, 1)])
    }

    pub fn pairs(&self) -> &[(u32, u32)] {
        &self.0
    }

    /// Multiplies by a power of one variable.
    pub fn raise(&mut self, variable: u32, exponent: u64, budget: &Budget) -> Result<()> {
        let place = self.0.binary_search_by_key(&variable, |pair| pair.0);
        let total = exponent + place.map_or(0, |k| self.0[k].1.into());
        budget.check(Limit::Exponent, total)?;
        match place {
            Ok(k) => self.0[k].1 = total as u32,
            Err(k) if total > 0 => self.0.insert(k, (variable, total as u32)),
            Err(_) => {}
        }
        Ok(())
    }

    fn factors(&self) -> Factors {
        self.0.iter().map(|&(variable, exponent)| (variable as usize, exponent)).collect()
    }

    /// Multiplies by `other^exponent`.
    fn multiply(&mut self, other: &Self, exponent: u32, budget: &mut Budget) -> Result<()> {
        budget.spend((self.0.len() + other.0.len()) as u64 / 4)?;
        other.0.iter().try_for_each(|&(variable, power)| {
            self.raise(variable, u64::from(power) * u64::from(exponent), budget)
        })
    }
}

type Term = (Powers, Constant);

fn flat(terms: &[Term]) -> Option<Formula> {
    Formula::flat(terms.iter().map(|(powers, coefficient)| (coefficient.clone(), powers.factors())))
}

fn tells_noise(formula: Option<&Formula>) -> bool {
    formula.is_some_and(|formula| formula.tells_noise)
}

/// The formula of an operand. One that tells of noise has its exact parts multiplied out.
fn operand(formula: Option<Formula>, terms: &[Term], for_noise: bool) -> Option<Formula> {
    formula.filter(|formula| formula.tells_noise || !for_noise).or_else(|| flat(terms))
}

/// Terms with distinct monomials and no zero coefficient.
#[derive(Default)]
pub(super) struct Expansion {
    terms: SmallVec<[Term; 1]>,
    /// Kept after a product of sums, and if a decimal is spread over several terms or has left none.
    formula: Option<Formula>,
}

impl From<Constant> for Expansion {
    fn from(value: Constant) -> Self {
        Self::without_zeros(smallvec![(Powers::default(), value)], None)
    }
}

impl From<Powers> for Expansion {
    fn from(powers: Powers) -> Self {
        Self { terms: smallvec![(powers, 1.into())], formula: None }
    }
}

impl Expansion {
    /// Helpers are numbered from here, since the text's own variables are not all known yet.
    pub const FIRST_HELPER: u32 = 1 << 31;

    /// From some of the terms of another.
    pub fn of_terms(terms: Vec<Term>) -> Self {
        Self { terms: terms.into(), formula: None }
    }

    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// The same for equal polynomials.
    pub fn sorted_terms(&self, budget: &mut Budget) -> Result<Vec<Term>> {
        let mut terms = self.copy(budget)?.terms.into_vec();
        terms.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        Ok(terms)
    }

    /// Each variable, as often as it occurs.
    pub fn variables(&self) -> impl Iterator<Item = u32> {
        self.terms.iter().flat_map(|term| term.0.0.iter().map(|pair| pair.0))
    }

    pub fn copy(&self, budget: &mut Budget) -> Result<Self> {
        let work = |term: &Term| term.1.pass_work().max(1) + term.0.0.len() as u64 / 4;
        budget.spend(self.terms.iter().map(work).sum())?;
        Ok(Self { terms: self.terms.clone(), formula: self.formula.clone() })
    }

    /// The same as a part of formulas, which evaluate it once however often it is copied.
    pub fn into_part(mut self) -> Self {
        if self.terms.len() > 1 || self.formula.is_some() {
            let for_noise = tells_noise(self.formula.as_ref());
            let formula = self.take_formula(for_noise).map(|f| f.telling_noise(for_noise));
            self.formula = formula.and_then(Formula::into_part);
        }
        self
    }

    pub fn sum(summands: [Self; 2], budget: &mut Budget) -> Result<Self> {
        Self::signed_sum(summands, [false, false], budget)
    }

    pub fn difference(sides: [Self; 2], budget: &mut Budget) -> Result<Self> {
        Self::signed_sum(sides, [false, true], budget)
    }

    fn signed_sum(summands: [Self; 2], minuses: [bool; 2], budget: &mut Budget) -> Result<Self> {
        let mut sum = Accumulator::default();
        for (summand, subtract) in summands.into_iter().zip(minuses) {
            sum.add(subtract, summand, &Powers::default(), budget)?;
        }
        sum.finish(budget)
    }

    pub fn to_constant(&self) -> Option<Constant> {
        self.is_constant().then(|| self.terms.first().map_or(0.into(), |term| term.1.clone()))
    }

    fn without_zeros(mut terms: SmallVec<[Term; 1]>, formula: Option<Formula>) -> Self {
        let loses_noise = terms.iter().any(|term| term.1.is_zero() && !term.1.noise().is_zero());
        let formula = if loses_noise { operand(formula, &terms, true) } else { formula };
        terms.retain(|term| !term.1.is_zero());
        Self { terms, formula }
    }

    pub fn is_constant(&self) -> bool {
        self.terms.iter().all(|term| term.0.0.is_empty())
    }

    /// Whether a product with `other` spreads a decimal of `self` over several terms, or has done so.
    fn spreads_noise(&self, other: &Self) -> bool {
        tells_noise(self.formula.as_ref())
            || other.terms.len() > 1 && self.terms.iter().any(|term| !term.1.noise().is_zero())
    }

    fn take_formula(&mut self, for_noise: bool) -> Option<Formula> {
        operand(self.formula.take(), &self.terms, for_noise)
    }

    pub fn times(mut self, mut other: Self, budget: &mut Budget) -> Result<Self> {
        let for_noise = self.spreads_noise(&other) || other.spreads_noise(&self);
        let is_kept = for_noise
            || self.formula.is_some()
            || other.formula.is_some()
            || self.terms.len().min(other.terms.len()) > 1;
        let product = || self.take_formula(for_noise)?.times(other.take_formula(for_noise)?);
        let formula = is_kept.then(product).flatten().map(|f| f.telling_noise(for_noise));
        Ok(Self { formula, ..self.multiplied_out(&other, budget)? })
    }

    fn multiplied_out(&self, other: &Self, budget: &mut Budget) -> Result<Self> {
        let mut sum = Accumulator::default();
        for term in &other.terms {
            sum.add_multiple(self, term, budget)?;
        }
        sum.finish(budget)
    }

    /// By the binomial theorem on one term and the rest, which forms far fewer terms than squaring.
    pub fn power(mut self, exponent: u32, budget: &mut Budget) -> Result<Self> {
        let for_noise = self.spreads_noise(&self);
        let is_kept = for_noise || self.terms.len() > 1;
        let power = || self.take_formula(for_noise)?.power(exponent);
        let formula = is_kept.then(power).flatten().map(|f| f.telling_noise(for_noise));
        let Some((powers, coefficient)) = self.terms.pop() else {
            return Ok(Constant::from(u32::from(exponent == 0)).into());
        };
        let mut sum = Accumulator::default();
        let (mut rest_power, mut binomial) = (Self::from(Powers::default()), Integer::from(1));
        for k in (0..=exponent).rev() {
            let mut monomial = Powers::default();
            monomial.multiply(&powers, k, budget)?;
            let power = budget.power(&coefficient, k)?;
            let factor = budget.multiply(&power, &(&binomial).into())?;
            sum.add_multiple(&rest_power, &(monomial, factor), budget)?;
            if k == 0 || self.terms.is_empty() {
                break;
            }
            rest_power = rest_power.multiplied_out(&self, budget)?;
            binomial = (binomial * k).div_exact_u(exponent - k + 1);
        }
        Ok(Self { formula, ..sum.finish(budget)? })
    }

    /// Pays for writing every monomial with an exponent for each of `variables`.
    pub fn pay_for_width(&self, variables: usize, budget: &mut Budget) -> Result<()> {
        budget.spend(((1 + self.terms.len()) * (variables / EXPONENTS_PER_UNIT)) as u64)
    }

    /// Over `vars`, in which the helpers follow so many that are `named` in the text.
    pub fn into_polynomial(
        self,
        vars: &Variables,
        named: usize,
        budget: &Budget,
    ) -> Result<Polynomial> {
        let place = |k: usize| k.checked_sub(Self::FIRST_HELPER as usize).map_or(k, |k| named + k);
        let placed = |c: &Constant, factors: &Factors| {
            Some((c.clone(), factors.iter().map(|&(k, exponent)| (place(k), exponent)).collect()))
        };
        let formula =
            self.formula.and_then(|f| if vars.len() > named { f.map(placed) } else { Some(f) });
        let mut terms = Vec::with_capacity(self.terms.len());
        for (powers, coefficient) in self.terms {
            budget.control.check()?;
            let mut monomial = Monomial::one(vars.len());
            powers
                .0
                .iter()
                .for_each(|&(variable, power)| monomial[place(variable as usize)] = power);
            terms.push((monomial, coefficient));
        }
        Ok(Polynomial::from_distinct(vars.clone(), terms, budget.control)?.written_as(formula))
    }
}

/// A sum in the making. It keeps the order of the text, which is often sorted already.
#[derive(Default)]
pub(super) struct Accumulator {
    terms: SmallVec<[Term; 1]>,
    places: FxHashMap<Powers, usize>,
    /// The sum as written, from the first summand that has a formula.
    formula: Option<Formula>,
    /// Whether a formula grew too long, and whether one that told of noise did.
    is_too_long: bool,
    has_lost_noise: bool,
}

impl Accumulator {
    fn add_term(&mut self, (powers, coefficient): Term, budget: &mut Budget) -> Result<()> {
        match self.places.entry(powers) {
            Entry::Occupied(place) => budget.add(&mut self.terms[*place.get()].1, &coefficient),
            Entry::Vacant(place) => {
                self.terms.push((place.key().clone(), coefficient));
                place.insert(self.terms.len() - 1);
                budget.spend(2)
            }
        }
    }

    fn add_multiple(&mut self, terms: &Expansion, by: &Term, budget: &mut Budget) -> Result<()> {
        terms.terms.iter().try_for_each(|(powers, coefficient)| {
            let mut powers = powers.clone();
            powers.multiply(&by.0, 1, budget)?;
            self.add_term((powers, budget.multiply(coefficient, &by.1)?), budget)
        })
    }

    /// Adds `terms` times `monomial`, or subtracts it.
    pub fn add(
        &mut self,
        subtract: bool,
        mut summand: Expansion,
        monomial: &Powers,
        budget: &mut Budget,
    ) -> Result<()> {
        let for_noise = tells_noise(self.formula.as_ref())
            || tells_noise(summand.formula.as_ref()) && !self.has_lost_noise;
        if for_noise || self.formula.is_some() || summand.formula.is_some() && !self.is_too_long {
            let sign = Constant::from(if subtract { -1 } else { 1 });
            let earlier = operand(self.formula.take(), &self.terms, for_noise);
            let written = summand
                .take_formula(for_noise)
                .and_then(|f| f.times_term(sign, monomial.factors()));
            let sum = earlier.zip(written).and_then(|(sum, term)| sum.plus(term));
            self.formula = sum.map(|sum| sum.telling_noise(for_noise));
            self.is_too_long = self.formula.is_none();
            self.has_lost_noise |= self.is_too_long && for_noise;
        }
        summand.terms.into_iter().try_for_each(|(mut powers, mut coefficient)| {
            powers.multiply(monomial, 1, budget)?;
            budget.spend(coefficient.pass_work())?;
            if subtract {
                coefficient.negate();
            }
            self.add_term((powers, coefficient), budget)
        })
    }

    pub fn finish(self, budget: &Budget) -> Result<Expansion> {
        self.terms.iter().try_for_each(|term| budget.admit(&term.1))?;
        Ok(Expansion::without_zeros(self.terms, self.formula))
    }
}
