//! The GCD of polynomials near the given ones, and how well it fits them.

use super::answer::{Factors, Gcd, Terms, floats};
use super::chance::{BY_CHANCE, Coarseness, may_be_accident};
use super::frame::Frame;
use super::noise::Allowance;
use super::operands::Operands;
use super::problem::{FittedFactors, Problem};
use super::refine::prune;
use super::univariate::{self, DegreeSearch, NEAR_MISS};
use super::written::Written;
use super::{GcdMethod, exact, multivariate, pair};
use crate::arith::{Bits, Magnitude, Scalar};
use crate::coeff::Evidence;
use crate::ideal::Fit;
use crate::inexact::readings::readings;
use crate::inexact::{Tolerance, noise};
use crate::poly::{Polynomial, System};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// The growth of the error that dropping terms may cause. In one variable the least residual comes
/// first; in several, a term that noise made could lead in lex and spoil the monic form.
const GROWTH_IN_ONE: f64 = 1.05;
const GROWTH_IN_SEVERAL: f64 = 3.0;
/// The plain 2-norm is minimised last, unless that moves small coefficients by more than this many
/// times their noise, as it would in badly scaled or partly exact data.
const PLAIN_NORM_COST: f64 = 30.0;
/// For products, unless it changes the divisor by this many times the noise of the finest number.
const PLAIN_NORM_CHANGE: f64 = 8.0;

const MULTIPLIED_OUT: &str = "The products are too large to follow each number through, so each \
    coefficient was taken to vary on its own. That overstates the noise.";

/// One call under a tolerance.
pub(super) struct Approximation<'a> {
    pub system: &'a System,
    pub method: GcdMethod,
    pub digits: u32,
    pub control: &'a Control,
}

/// The outcome under one reading of the noise.
struct Reading {
    data: Operands,
    coarseness: Coarseness,
    search: DegreeSearch,
}

fn norm(sizes: impl Iterator<Item = Magnitude>) -> Magnitude {
    sizes.fold(Magnitude::ZERO, Magnitude::hypot)
}

/// The multiple of the noise within which a higher degree casts doubt on the one found. A true
/// factor stands out by most digits of the data; where degrees follow each other within a quarter
/// of them, the tolerance picks one.
fn horizon(tolerance: f64) -> f64 {
    tolerance.powf(-0.25).max(NEAR_MISS)
}

/// The largest relative noise of a number.
fn coarsest(noise: &[Allowance]) -> f64 {
    let numbers = noise.iter().flat_map(|allowance| noise::numbers(&allowance.polynomial));
    let shares = numbers.filter(|number| !number.is_zero()).map(|it| it.noise() / it.size());
    shares.max().unwrap_or_default().to_f64()
}

/// The largest relative change of a coefficient, between two divisors with the same terms.
fn change(a: &Factors<Terms<Scalar>>, b: &Factors<Terms<Scalar>>) -> Magnitude {
    let share = |(a, b): (&Scalar, &Scalar)| {
        let mut gap = a.clone();
        gap.accumulate(true, b);
        gap.above() / a.above()
    };
    a.divisor.values().zip(b.divisor.values()).map(share).max().unwrap_or_default()
}

fn doubt(found: &mut Gcd, note: String) {
    found.notes.push(note);
    found.fit.iter_mut().for_each(|fit| fit.is_ambiguous = true);
}

impl Approximation<'_> {
    pub fn gcd(&self, tolerance: Tolerance) -> Result<Gcd> {
        if let Some(modulus) = self.system.modulus() {
            return Err(Error::invalid(format!(
                "residues modulo {modulus} are exact; leave out the tolerance"
            )));
        }
        let cleaned = exact::without_hidden_zeros(self.system)?;
        let as_written =
            cleaned.iter().zip(self.system).map(|(p, own)| if p == own { own } else { p });
        let inputs = cleaned.with_polynomials(as_written.filter(|p| !p.is_zero()).cloned());
        let read_as = match tolerance {
            Tolerance::Pair { precision, .. } => Tolerance::Noise(precision.max(f64::MIN_POSITIVE)),
            other => other,
        };
        let allowances = |reading: &System| Allowance::of(reading, tolerance == Tolerance::Auto);
        let readings = readings(&inputs, read_as);
        let has_vague_zeros = readings.first().is_some_and(noise::has_vague_zeros);
        let readings: Vec<_> = readings.iter().map(allowances).collect();
        let can_differ = inputs.len() > 1 && inputs.iter().all(|input| input.degree() > 0);
        let mut found = match (tolerance, readings.first()) {
            (Tolerance::Pair { precision, accuracy }, Some(noise)) if can_differ => {
                self.under_pair(&inputs, noise, precision, accuracy)?
            }
            (_, Some(noise)) if can_differ => {
                let mut found =
                    self.under_noise(&inputs, &readings, tolerance == Tolerance::Auto)?;
                if has_vague_zeros {
                    self.check_leading_zeros(&inputs, noise, &mut found)?;
                }
                found
            }
            (_, noise) => {
                let tolerance = noise.map_or(0.0, |noise| self.relative_size(noise));
                let range = 0.0..=if can_differ { 0.0 } else { 1.0 };
                let fit = Fit::new(tolerance, 0.0, range);
                let mut found = exact::gcd(self.system, self.method, self.digits, self.control)?;
                found.fit = Some(fit);
                found
            }
        };
        if let (Tolerance::Noise(given) | Tolerance::Pair { precision: given, .. }, Some(fit)) =
            (tolerance, &mut found.fit)
        {
            fit.tolerance = given;
        }
        let has_products = inputs.iter().any(|p| noise::is_shared(p) && !Written::is_affordable(p));
        let is_moved = found.fit().is_some_and(|fit| fit.backward_error > 0.0);
        if tolerance == Tolerance::Auto && has_products && is_moved && found.gcd().degree() > 0 {
            found.notes.push(MULTIPLIED_OUT.to_owned());
        }
        Ok(found)
    }

    fn size(&self) -> Magnitude {
        norm(self.system.constants().map(|value| value.size()))
    }

    fn relative_size(&self, noise: &[Allowance]) -> f64 {
        let terms = noise.iter().flat_map(|allowance| allowance.terms.values().copied());
        (norm(terms) / self.size()).to_f64()
    }

    fn under_pair(
        &self,
        inputs: &System,
        noise: &[Allowance],
        precision: f64,
        accuracy: f64,
    ) -> Result<Gcd> {
        let frame = &Frame::of(inputs);
        let data = &Operands::new(frame, noise, self.digits)?;
        let input = pair::Input { system: inputs, frame, data, control: self.control };
        let fitted = input.under(precision, accuracy)?.ok_or_else(|| {
            Error::Precision(
                "under these tolerances the LCM leaves no GCD; try others, or the automatic one"
                    .into(),
            )
        })?;
        let factors = self.least_squares(frame, data, fitted)?;
        let mut found = self.answer(factors, precision, precision..=precision)?;
        let error = found.fit().map_or(0.0, Fit::backward_error);
        if error > precision.max(accuracy) {
            doubt(
                &mut found,
                format!(
                    "The backward error {error:.1e} is above both tolerances, so this is no common factor \
                 within them. Try other tolerances."
                ),
            );
        }
        Ok(found)
    }

    fn read(
        &self,
        inputs: &System,
        frame: &Frame,
        noise: &[Allowance],
        known: u32,
    ) -> Result<Reading> {
        let (data, control) = (Operands::new(frame, noise, self.digits)?, self.control);
        let tolerance = self.relative_size(noise);
        let search = match (self.method, data.only_variable()) {
            _ if known >= data.least_degree() => {
                DegreeSearch { best: None, next_error: f64::INFINITY }
            }
            (GcdMethod::Lcm, _) => pair::Input { system: inputs, frame, data: &data, control }
                .search(tolerance, known)?,
            (_, Some(variable)) => {
                univariate::search(&data, variable, known, horizon(tolerance), control)?
            }
            (_, None) => multivariate::search(&data, known, control)?,
        };
        Ok(Reading {
            data,
            coarseness: Coarseness { overall: tolerance, worst: coarsest(noise) },
            search,
        })
    }

    /// A leading coefficient that was measured as zero may be a small one, which gives its
    /// polynomial a very large root to share.
    fn check_leading_zeros(
        &self,
        inputs: &System,
        noise: &[Allowance],
        found: &mut Gcd,
    ) -> Result<()> {
        let frame = &Frame::of(inputs);
        let Some(data) = Operands::new(frame, noise, self.digits)?.with_leading_zeros() else {
            return Ok(());
        };
        let content = frame.content.degree() as u32;
        let known = found.gcd().degree() as u32 - content;
        let higher = match data.only_variable() {
            Some(variable) => univariate::search(&data, variable, known, 1.0, self.control),
            None => multivariate::search(&data, known, self.control),
        };
        let what = match higher.map(|search| search.best) {
            Ok(None) => return Ok(()),
            Ok(Some(higher)) => format!("of degree {} fits too", higher.degree() + content),
            Err(Error::Precision(_)) => "of higher degree cannot be ruled out".to_owned(),
            Err(error) => return Err(error),
        };
        let note = format!(
            "If leading coefficients such as 0.000 are small numbers, a common factor {what}. \
             Leave them out if they are zero, or give more digits."
        );
        doubt(found, note);
        Ok(())
    }

    fn under_noise(
        &self,
        inputs: &System,
        readings: &[Vec<Allowance>],
        is_inferred: bool,
    ) -> Result<Gcd> {
        let frame = &Frame::of(inputs);
        let finest = self.relative_size(&readings[0]);
        let exact = exact::gcd(inputs, self.method, self.digits_for(finest), self.control)?;
        let content = frame.content.degree() as u32;
        let known = exact.gcd().degree() as u32 - content;
        let is_inferred = is_inferred && !inputs.iter().any(Polynomial::has_stated_noise);
        if is_inferred && known > 0 && finest > BY_CHANCE {
            let factors = exact
                .factors
                .try_map(|p| floats(p, Bits::for_digits(2 * self.digits_for(finest))))?;
            let mut found = self.answer(factors, 0.0, 0.0..=0.0)?;
            found.notes.push(
                "The decimals are short and have an exact common factor, so they were read as exact.".into(),
            );
            return Ok(found);
        }
        let mut reading = self.read(inputs, frame, &readings[0], known)?;
        let mut doubts = Vec::new();
        // Coarser readings count only where the finest finds nothing, and only if chance is unlikely.
        for noise in readings[1..].iter().filter(|_| known == 0) {
            if reading.search.best.is_some() {
                break;
            }
            let coarser = match self.read(inputs, frame, noise, known) {
                Err(Error::Precision(_)) => {
                    doubts = vec!["If the short decimals are as coarse as they are written, a common factor cannot be ruled out. Give the noise to decide.".into()];
                    break;
                }
                coarser => coarser?,
            };
            let Coarseness { overall, worst } = coarser.coarseness;
            match &coarser.search.best {
                Some(best) if best.error * overall.max(worst) > BY_CHANCE => {
                    doubts = vec![format!(
                        "If the short decimals are as coarse as they are written, a common factor of \
                         degree {} fits too. Give the noise to decide.",
                        best.degree() + content
                    )];
                }
                Some(_) => (reading, doubts) = (coarser, Vec::new()),
                None => {}
            }
        }
        let Reading { data, coarseness, search: DegreeSearch { best, next_error } } = reading;
        let tolerance = coarseness.overall;
        let error = best.as_ref().map_or(0.0, |best| best.error);
        let is_measured = best.is_some() && self.method != GcdMethod::Lcm;
        if next_error < if is_measured { horizon(tolerance) } else { NEAR_MISS } {
            doubts.push(format!(
                "A common factor of higher degree fits at the tolerance {:.1e}, near the {tolerance:.1e} \
                 that was used. Give more digits, or the noise, to decide.",
                next_error * tolerance
            ));
        }
        // The LCM does not measure the next degree.
        let gap = if is_measured { next_error } else { f64::INFINITY };
        if best.as_ref().is_some_and(|it| known > 0 || may_be_accident(&data, it, gap, coarseness))
        {
            doubts.push(format!(
                "This factor, or a part of it, may fit by chance: read exactly, the data have a GCD \
                 of degree {}. Give more digits, or the noise, to decide.",
                known + content
            ));
        }
        let factors = match best {
            Some(best) => {
                let is_univariate = data.only_variable().is_some();
                let growth = if is_univariate { GROWTH_IN_ONE } else { GROWTH_IN_SEVERAL };
                self.least_squares(frame, &data, prune(&data, best, growth, self.control)?)?
            }
            None => exact.factors.try_map(|polynomial| floats(polynomial, data.bits))?,
        };
        let range = error * tolerance..=(next_error * tolerance).min(1.0).max(tolerance);
        let mut found = self.answer(factors, tolerance, range)?;
        doubts.into_iter().for_each(|note| doubt(&mut found, note));
        Ok(found)
    }

    /// The factors of the polynomials as given, with the least residual that the noise allows.
    fn least_squares(
        &self,
        frame: &Frame,
        data: &Operands,
        fitted: FittedFactors,
    ) -> Result<Factors<Terms<Scalar>>> {
        let gains = data.inputs.iter().enumerate().flat_map(|(k, input)| {
            input.values.keys().map(move |monomial| frame.gain(k, monomial))
        });
        let least = gains.min().unwrap_or(0);
        let weight = |k: usize, monomial: &_| {
            Magnitude::ONE.shifted(least - frame.gain(k, monomial)).to_f64()
        };
        let plain = Problem::weighted(data, &fitted.factors, |k, m| weight(k, m), self.control)
            .minimize(fitted.factors.clone())?
            .factors;
        // The noise of coefficients does not show how firmly the numbers of a product hold a factor.
        let is_harmless = if data.has_products() {
            let allowed = self.finest_number() * PLAIN_NORM_CHANGE.into();
            !self.system.iter().any(noise::is_exact) && change(&fitted.factors, &plain) <= allowed
        } else {
            let error = Problem::new(data, &plain, self.control).error(&plain)?;
            error <= PLAIN_NORM_COST * fitted.error.max(1.0)
        };
        Ok(frame.restore(if is_harmless { plain } else { fitted.factors }))
    }

    /// The least relative noise of a number as it was written.
    fn finest_number(&self) -> Magnitude {
        let numbers = self.system.iter().flat_map(noise::numbers);
        numbers.map(|number| number.noise() / number.size()).min().unwrap_or_default()
    }

    /// The digits asked for, or as many more as keep a relative residual of `error`.
    fn digits_for(&self, error: f64) -> u32 {
        const SPARE_DIGITS: u32 = 4;
        let needed = if error > 0.0 { (-error.log10()).ceil() as u32 + SPARE_DIGITS } else { 0 };
        self.digits.max(needed)
    }

    /// The result for `factors`, which has no cofactors for the inputs that are zero.
    fn answer(
        &self,
        mut factors: Factors<Terms<Scalar>>,
        tolerance: f64,
        range: std::ops::RangeInclusive<f64>,
    ) -> Result<Gcd> {
        let cleaned = exact::without_hidden_zeros(self.system)?;
        for (k, _) in cleaned.iter().enumerate().filter(|input| Polynomial::is_zero(input.1)) {
            factors.cofactors.insert(k, Terms::new());
        }
        let digits = self.digits_for(if *range.start() > 0.0 { *range.start() } else { tolerance });
        let mut found =
            Gcd::rounded(self.system, &factors, digits, Evidence::Tolerance, self.control)?;
        let backward_error = (found.residual / self.size()).to_f64();
        found.fit = Some(Fit::new(tolerance, backward_error, range));
        Ok(found)
    }
}
