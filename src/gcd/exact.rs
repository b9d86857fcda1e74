//! The GCD of polynomials read exactly.
//!
//! An exact result is proved: it divides the inputs, and the cofactors are coprime. Otherwise the
//! coefficients are enclosed in brackets, at a precision that rises until the digits are right and
//! the supports are those of a modular image.

use super::answer::{Factors, Gcd, Terms, floats};
use super::coprime::are_coprime;
use super::deflation::Deflation;
use super::lcm::LcmRoute;
use super::{GcdMethod, known_support, lifted};
use crate::arith::{Bits, Random};
use crate::coeff::{BracketCoeff, Coefficient, Evidence, ModularCoeff, RationalCoeff};
use crate::engine::{Recipe, Task, run};
use crate::poly::{Constant, Irrationals, Monomial, Order, Polynomial, System};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};
use crate::runtime::limits::Limit;

/// Digits beyond those asked for at which brackets start: more saves rounds, and slows each.
const GUARD_DIGITS: u32 = 30;

/// `system` with `change` applied to every coefficient.
fn mapped(system: &System, change: impl Fn(&Constant) -> Result<Constant>) -> Result<System> {
    let polynomial = |input: &Polynomial| {
        let terms = input.term_list().iter().map(|(m, value)| Ok((m.clone(), change(value)?)));
        Ok(Polynomial::collect(system.shared_vars().clone(), terms.collect::<Result<Vec<_>>>()?))
    };
    Ok(system.with_polynomials(system.iter().map(polynomial).collect::<Result<Vec<_>>>()?))
}

fn supports<V>(factors: &Factors<Terms<V>>) -> Vec<Vec<Monomial>> {
    factors.iter().map(|terms| terms.keys().cloned().collect()).collect()
}

/// `system` without the terms that are zero in disguise, so that its degrees are true.
pub(super) fn without_hidden_zeros(system: &System) -> Result<System> {
    let modular = system.modulus().map(ModularCoeff::new).transpose()?;
    mapped(system, |value| match modular {
        Some(domain) => domain.embed(value).map(Constant::from),
        None if value.enclose(Bits::DOUBLE)?.may_be_zero() => Ok(0.into()),
        None => Ok(value.clone()),
    })
}

/// The GCD of `system`, with irrational coefficients to `digits` digits.
pub(super) fn gcd(
    system: &System,
    method: GcdMethod,
    digits: u32,
    control: &Control,
) -> Result<Gcd> {
    let visible = without_hidden_zeros(system)?;
    let deflation = Deflation::of(&visible);
    let mut search = ExactSearch {
        system: &deflation.deflate(&visible),
        irrationals: Irrationals::of(system.constants()),
        modular: system.modulus().map(ModularCoeff::new).transpose()?,
        random: Random::seeded_by(system),
        control,
    };
    let mut found = search.run(method, digits)?;
    deflation.inflate(&mut found.factors);
    if system.modulus().is_none() && search.system.constants().count() < system.constants().count()
    {
        // Only primes, or even only floats, have said that the terms left out are zero.
        let is_guess = search.irrationals.is_doubtful();
        found.evidence = if is_guess { Evidence::Numeric } else { Evidence::Modular };
    }
    if found.evidence == Evidence::Numeric {
        found.notes.extend(system.note_on_guess());
    }
    Ok(found)
}

struct ExactSearch<'a> {
    system: &'a System,
    irrationals: Irrationals,
    modular: Option<ModularCoeff>,
    random: Random,
    control: &'a Control,
}

impl ExactSearch<'_> {
    fn run(&mut self, method: GcdMethod, digits: u32) -> Result<Gcd> {
        let system = self.system;
        let trivial = |value: i32| Factors {
            divisor: Polynomial::from(value).over(system.shared_vars()).into_owned(),
            cofactors: system.to_vec(),
        };
        if system.iter().all(Polynomial::is_zero) {
            let is_sure = !self.irrationals.is_doubtful();
            let evidence = if is_sure { Evidence::Exact } else { Evidence::Numeric };
            return Ok(Gcd::exact(system, trivial(0), evidence));
        }
        if !self.irrationals.may_hide_relations() && self.are_coprime(system)? {
            if self.irrationals.are_gaussian() {
                return Ok(Gcd::exact(system, trivial(1), Evidence::Exact));
            }
            let bits = Bits::for_digits(digits + GUARD_DIGITS);
            let factors = trivial(1).try_map(|polynomial| floats(polynomial, bits))?;
            return Gcd::rounded(system, &factors, digits, Evidence::Modular, self.control);
        }
        if method == GcdMethod::Auto
            && let Some(factors) = self.by_interpolation()?
            && self.are_coprime(&factors.cofactors)?
        {
            return Ok(Gcd::exact(system, factors, Evidence::Exact));
        }
        match self.modular {
            Some(domain) => self.in_field(&domain),
            None if system.constants().all(|value| value.as_rational().is_some()) => {
                self.in_field(&RationalCoeff::new())
            }
            None => self.in_brackets(method, digits),
        }
    }

    /// A common divisor with its cofactors, if the constants suit interpolation modulo primes.
    fn by_interpolation(&mut self) -> Result<Option<Factors<Polynomial>>> {
        let Self { system, irrationals, random, control, .. } = self;
        if system.vars().is_empty() || !irrationals.are_gaussian() {
            return Ok(None);
        }
        let Some(domain) = self.modular else {
            return lifted::factors(system, irrationals, random, control);
        };
        let Some(image) = irrationals.image(domain.field, random) else { return Ok(None) };
        let factors = lifted::factors_in_field(system, &image, control)?;
        Ok(factors.map(|factors| self.polynomials(&domain, &factors)))
    }

    fn polynomials<C: Coefficient>(
        &self,
        domain: &C,
        factors: &Factors<Terms<C::Value>>,
    ) -> Factors<Polynomial> {
        factors.map(|terms| {
            let terms = terms.iter().filter_map(|(m, v)| Some((m.clone(), domain.to_constant(v)?)));
            Polynomial::collect(self.system.shared_vars().clone(), terms)
        })
    }

    fn are_coprime(&mut self, polynomials: &[Polynomial]) -> Result<bool> {
        let declared =
            self.modular.and_then(|domain| self.irrationals.image(domain.field, &mut self.random));
        let image = declared.unwrap_or_else(|| self.irrationals.random_image(&mut self.random));
        are_coprime(polynomials, &image, &mut self.random, self.control)
    }

    fn in_field<C: Coefficient>(&mut self, domain: &C) -> Result<Gcd> {
        let route = LcmRoute { domain, test: None, control: self.control };
        let (factors, evidence) = loop {
            if let Some(found) = route.factors(self.system, self.random.word())? {
                break found;
            }
        };
        let factors = self.polynomials(domain, &factors);
        let is_proved = self.modular.is_some() || self.are_coprime(&factors.cofactors)?;
        Ok(Gcd::exact(self.system, factors, if is_proved { Evidence::Exact } else { evidence }))
    }

    /// The supports of the factors modulo a random prime, if that serves.
    fn modular_supports(&mut self, method: GcdMethod) -> Result<Option<Vec<Vec<Monomial>>>> {
        let image = self.irrationals.random_image(&mut self.random);
        if method == GcdMethod::Auto
            && !self.system.vars().is_empty()
            && let Some(factors) = lifted::factors_in_field(self.system, &image, self.control)?
        {
            return Ok(Some(supports(&factors)));
        }
        let residue = |value: &Constant| {
            image.residue(value).map(Constant::from).ok_or(Error::Modulus(image.field.prime()))
        };
        let Ok(residues) = mapped(self.system, residue) else { return Ok(None) };
        let domain = &ModularCoeff { field: image.field };
        let route = LcmRoute { domain, test: None, control: self.control };
        Ok(route.factors(&residues, self.random.word())?.map(|found| supports(&found.0)))
    }

    fn in_brackets(&mut self, method: GcdMethod, digits: u32) -> Result<Gcd> {
        // A term can be smaller than its neighbours by as much as the input's numbers are long.
        let height = self.system.constants().map(Constant::height).max().unwrap_or(0);
        let mut working = digits + GUARD_DIGITS + Bits(height as u32).digits();
        if self.irrationals.is_doubtful() {
            let task = Task::basis(Recipe::new(self.system.clone(), Order::DegRevLex));
            working = working.max(run::deciding_bits(&task).digits());
        }
        let mut previous = None;
        loop {
            self.control.limits.check(Limit::Precision, working.into())?;
            let domain = &BracketCoeff::with_digits(working);
            let route = LcmRoute { domain, test: None, control: self.control };
            working *= 2;
            let is_guided = method == GcdMethod::Auto && !self.irrationals.may_hide_relations();
            let guide = if is_guided { self.modular_supports(method)? } else { None };
            let factors = match guide.filter(|guide| known_support::is_small(&guide[1..])) {
                Some(guide) => route.factors_on(self.system, &guide[1..])?,
                None => route.factors(self.system, self.random.word())?,
            };
            let Some((factors, _)) = factors else { continue };
            let (balls, found) = (factors.map_values(|value| value.0.clone()), supports(&factors));
            let wanted = Bits::for_digits(digits + 2);
            if !balls.iter().flat_map(Terms::values).all(|ball| ball.is_accurate_to(wanted)) {
                continue;
            }
            let (reference, evidence) = if self.irrationals.is_doubtful() {
                (previous.replace(found.clone()), Evidence::Numeric)
            } else {
                (self.modular_supports(method)?, Evidence::Modular)
            };
            if reference == Some(found) {
                let midpoints = balls.map_values(|ball| ball.mid.clone());
                return Gcd::rounded(self.system, &midpoints, digits, evidence, self.control);
            }
        }
    }
}
