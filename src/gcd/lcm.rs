//! The GCD by Gröbner bases, in any domain and under any zero test.
//!
//! In one variable the basis is the GCD. In several, `lcm(f, g) = h*g` for the least `h` that makes
//! `h*g` a multiple of `f`, and `gcd(f, g) = f/h`. That `h` comes from eliminating the first place
//! of the module which `(f, 0)` and `(g, 1)` generate.

use super::answer::{Factors, Terms, over, times};
use crate::arith::{Magnitude, Random};
use crate::coeff::{Coefficient, Evidence, Verdict, ZeroTest};
use crate::engine::{Recipe, Task, run};
use crate::poly::{Constant, Monomial, Order, Polynomial, System, Variables};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Variables that the module adds: two places before the input's variables, and after them one
/// that joins inputs and one that makes them homogeneous.
const PLACES: usize = 2;
const EXTRA: usize = 2;
/// Inputs are joined by random factors up to this, which is about the odds against a bad choice.
const LARGEST_FACTOR: u64 = 1 << 20;

/// A domain with its zero test.
pub(super) struct LcmRoute<'a, C: Coefficient> {
    pub domain: &'a C,
    pub test: Option<&'a dyn ZeroTest<C>>,
    pub control: &'a Control,
}

/// The module of `first` and a combination of `others`, as an ideal in which places multiply to 0.
///
/// It is homogeneous, so that degrevlex eliminates the first place with no change of order.
fn module(system: &System, first: &Polynomial, others: &[&Polynomial], seed: u64) -> Recipe {
    let width = PLACES + system.vars().len() + EXTRA;
    let vars: Variables = (0..width).map(|k| format!("x{k}")).collect();
    let mut random = Random::new(seed);
    let mut in_first_place = |parts: &[&Polynomial]| {
        let mut terms: Vec<(Monomial, Constant)> = Vec::new();
        for (k, part) in (0..).zip(parts) {
            // A small field has too few random factors, so powers of a variable serve there.
            let (power, factor) = match system.modulus() {
                None if k > 0 => (0, 1 + random.below(LARGEST_FACTOR)),
                _ => (k, 1),
            };
            terms.extend(part.terms().map(|(value, exponents)| {
                ([&[1, 0], exponents, &[power, 0]].concat().as_slice().into(), value * factor)
            }));
        }
        let degree = terms.iter().map(|term| term.0.degree()).max().unwrap_or(0);
        terms.iter_mut().for_each(|(m, _)| m[width - 1] = (degree - m.degree()) as u32);
        Polynomial::collect(vars.clone(), terms)
    };
    let [a, b] = [0, 1].map(|place| Polynomial::variable(&vars, place));
    let generators =
        [in_first_place(&[first]), in_first_place(others) + &b, &a * &a, &a * &b, &b * &b];
    let ideal = System::new(vars.clone(), generators).with_modulus(system.modulus());
    Recipe { eliminated: 1, ..Recipe::new(ideal, Order::DegRevLex) }
}

impl<C: Coefficient> LcmRoute<'_, C> {
    pub fn embed(&self, polynomial: &Polynomial) -> Result<Terms<C::Value>> {
        let terms = polynomial.term_list().iter();
        terms.map(|(monomial, value)| Ok((monomial.clone(), self.domain.embed(value)?))).collect()
    }

    /// The least element of the basis that `keep` gives monomials for.
    fn least_element(
        &self,
        recipe: Recipe,
        keep: impl Fn(&[u32]) -> Option<Monomial>,
    ) -> Result<(Terms<C::Value>, Evidence)> {
        let outcome = run::execute(&Task::basis(recipe), self.domain, self.test, self.control)?;
        let monomials = &outcome.layout.monomials;
        let element =
            outcome.layout.shapes.iter().zip(outcome.values).find_map(|(shape, values)| {
                let terms = shape.terms.iter().zip(values);
                terms
                    .map(|(&term, value)| Some((keep(&monomials[term as usize])?, value)))
                    .collect()
            });
        Ok((element.unwrap_or_default(), outcome.evidence))
    }

    /// Long division in lex. Under a caller's test the remainder is dropped, and else it must be 0.
    pub fn quotient(
        &self,
        mut rest: Terms<C::Value>,
        divisor: &Terms<C::Value>,
    ) -> Result<Option<Terms<C::Value>>> {
        let (domain, mut quotient) = (self.domain, Terms::new());
        let degree = rest.keys().map(Monomial::degree).max().unwrap_or(0);
        let Some((lead, value)) = divisor.last_key_value() else { return Ok(None) };
        let Some(inverse) = domain.inverse(value) else { return Ok(None) };
        let total: Magnitude = rest.values().filter_map(|value| domain.magnitude(value)).sum();
        let scale = total / Magnitude::from(rest.len().max(1) as f64);
        while let Some((monomial, value)) = rest.pop_last() {
            self.control.check()?;
            let verdict = self.test.map(|test| test.coefficient(domain, &value, scale));
            if verdict.unwrap_or_else(|| domain.is_zero(&value)) == Verdict::Zero {
                continue;
            }
            let fits = |shift: &Monomial| shift.degree() <= degree;
            let Some(shift) = over(&monomial, lead).filter(fits) else {
                if self.test.is_some() { continue } else { return Ok(None) }
            };
            let factor = domain.mul(&value, &inverse);
            for (monomial, value) in divisor.iter().rev().skip(1) {
                let place = rest.entry(times(&shift, monomial)).or_insert_with(|| domain.zero());
                domain.sub_product(place, &factor, value);
            }
            quotient.insert(shift, factor);
        }
        Ok(Some(quotient))
    }

    /// A multiple of the GCD by a constant, unless `seed` joins the inputs badly.
    fn divisor(&self, system: &System, seed: u64) -> Result<Option<(Terms<C::Value>, Evidence)>> {
        let variables = system.vars().len();
        let mut inputs: Vec<&Polynomial> = system.iter().filter(|p| !p.is_zero()).collect();
        inputs.sort_by_key(|input| input.degree());
        let Some((first, others)) = inputs.split_first() else { return Ok(None) };
        if others.is_empty() || first.degree() == 0 {
            return Ok(Some((self.embed(first)?, Evidence::Exact)));
        }
        if variables == 1 {
            let recipe = Recipe::new(system.clone(), Order::DegRevLex);
            return self.least_element(recipe, |monomial| Some(monomial[..1].into())).map(Some);
        }
        let (cofactor, evidence) = self
            .least_element(module(system, first, others, seed), |m| {
                (m[..PLACES] == [0, 1]).then(|| m[PLACES..][..variables].into())
            })?;
        Ok(self.quotient(self.embed(first)?, &cofactor)?.map(|divisor| (divisor, evidence)))
    }

    /// The monic GCD of `system`, not all zero, and the cofactors. `None` if a division fails:
    /// for want of precision, or because `seed` joins the inputs badly.
    pub fn factors(&self, system: &System, seed: u64) -> Result<Option<Found<C::Value>>> {
        let Some((divisor, evidence)) = self.divisor(system, seed)? else { return Ok(None) };
        self.with_cofactors(system, divisor, evidence)
    }

    /// Makes `divisor` monic, and divides each input by it.
    pub fn with_cofactors(
        &self,
        system: &System,
        mut divisor: Terms<C::Value>,
        evidence: Evidence,
    ) -> Result<Option<Found<C::Value>>> {
        let Some((lead, value)) = divisor.pop_last() else { return Ok(None) };
        let Some(inverse) = self.domain.inverse(&value) else { return Ok(None) };
        divisor.values_mut().for_each(|value| *value = self.domain.mul(value, &inverse));
        divisor.insert(lead, self.domain.one());
        let cofactors: Option<Vec<_>> = system
            .iter()
            .map(|input| self.quotient(self.embed(input)?, &divisor))
            .collect::<Result<_>>()?;
        Ok(cofactors.map(|cofactors| (Factors { divisor, cofactors }, evidence)))
    }
}

/// Factors, and what the basis behind them rests on.
pub(super) type Found<V> = (Factors<Terms<V>>, Evidence);
