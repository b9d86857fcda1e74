//! Sums, products and powers of polynomials whose variables are not all known yet.

use std::collections::hash_map::Entry;

use rug::Integer;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::budget::Budget;
use crate::error::Result;
use crate::limits::Limit;
use crate::poly::{Constant, Monomial, Polynomial, Variables};

/// Exponents that take as much memory as one unit of work may.
const EXPONENTS_PER_UNIT: usize = 16;

/// A monomial as pairs of a variable's index and its positive exponent, by ascending index.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Powers(SmallVec<[(u32, u32); 4]>);

impl Powers {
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

    /// Multiplies by `other^exponent`.
    fn multiply(&mut self, other: &Self, exponent: u32, budget: &mut Budget) -> Result<()> {
        budget.spend((self.0.len() + other.0.len()) as u64 / 4)?;
        other.0.iter().try_for_each(|&(variable, power)| {
            self.raise(variable, u64::from(power) * u64::from(exponent), budget)
        })
    }
}

type Term = (Powers, Constant);

/// Terms with distinct monomials and no zero coefficient.
#[derive(Default)]
pub(super) struct Expansion(SmallVec<[Term; 1]>);

impl From<Constant> for Expansion {
    fn from(value: Constant) -> Self {
        if value.is_zero() { Self::default() } else { Self(smallvec![(Powers::default(), value)]) }
    }
}

impl From<Powers> for Expansion {
    fn from(powers: Powers) -> Self {
        Self(smallvec![(powers, 1.into())])
    }
}

impl Expansion {
    pub fn is_constant(&self) -> bool {
        self.0.iter().all(|term| term.0.0.is_empty())
    }

    pub fn into_constant(mut self) -> Option<Constant> {
        self.is_constant().then(|| self.0.pop().map_or_else(|| 0.into(), |term| term.1))
    }

    pub fn times(&self, other: &Self, budget: &mut Budget) -> Result<Self> {
        let mut sum = Accumulator::default();
        for term in &other.0 {
            sum.add_multiple(self, term, budget)?;
        }
        sum.finish(budget)
    }

    /// By the binomial theorem on one term and the rest, which forms far fewer terms than squaring.
    pub fn power(mut self, exponent: u32, budget: &mut Budget) -> Result<Self> {
        let Some((powers, coefficient)) = self.0.pop() else {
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
            if k == 0 || self.0.is_empty() {
                break;
            }
            rest_power = rest_power.times(&self, budget)?;
            binomial = (binomial * k).div_exact_u(exponent - k + 1);
        }
        sum.finish(budget)
    }

    /// Pays for writing every monomial with an exponent for each of `variables`.
    pub fn pay_for_width(&self, variables: usize, budget: &mut Budget) -> Result<()> {
        budget.spend(((1 + self.0.len()) * (variables / EXPONENTS_PER_UNIT)) as u64)
    }

    pub fn into_polynomial(self, vars: &Variables, budget: &Budget) -> Result<Polynomial> {
        let mut terms = Vec::with_capacity(self.0.len());
        for (powers, coefficient) in self.0 {
            budget.control.check()?;
            let mut monomial = Monomial::one(vars.len());
            powers.0.iter().for_each(|&(variable, power)| monomial[variable as usize] = power);
            terms.push((monomial, coefficient));
        }
        Polynomial::from_distinct(vars.clone(), terms, budget.control)
    }
}

/// A sum in the making. It keeps the order of the text, which is often sorted already.
#[derive(Default)]
pub(super) struct Accumulator {
    terms: SmallVec<[Term; 1]>,
    places: FxHashMap<Powers, usize>,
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
        terms.0.iter().try_for_each(|(powers, coefficient)| {
            let mut powers = powers.clone();
            powers.multiply(&by.0, 1, budget)?;
            self.add_term((powers, budget.multiply(coefficient, &by.1)?), budget)
        })
    }

    /// Adds `terms` times `monomial`, or subtracts it.
    pub fn add(
        &mut self,
        subtract: bool,
        terms: Expansion,
        monomial: &Powers,
        budget: &mut Budget,
    ) -> Result<()> {
        terms.0.into_iter().try_for_each(|(mut powers, mut coefficient)| {
            powers.multiply(monomial, 1, budget)?;
            budget.spend(coefficient.pass_work())?;
            if subtract {
                coefficient.negate();
            }
            self.add_term((powers, coefficient), budget)
        })
    }

    pub fn finish(mut self, budget: &Budget) -> Result<Expansion> {
        self.terms.retain(|term| !term.1.is_zero());
        self.terms.iter().try_for_each(|term| budget.admit(&term.1))?;
        Ok(Expansion(self.terms))
    }
}
