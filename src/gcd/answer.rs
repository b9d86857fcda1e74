//! A GCD with its cofactors, as users hold it.

use std::collections::BTreeMap;
use std::fmt;

use rug::{Float, Integer};

use crate::arith::{Ball, Bits, Magnitude, Scalar};
use crate::coeff::Evidence;
use crate::ideal::Fit;
use crate::poly::print::{SumText, monomial_text, write_scalar};
use crate::poly::{Constant, Monomial, Polynomial, System};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Bits beyond those of the digits shown, so that converting does not change them.
const GUARD_BITS: u32 = 64;

/// A polynomial's coefficients, ascending in lex.
pub(super) type Terms<V> = BTreeMap<Monomial, V>;

/// A common divisor of some polynomials, and what is left of each.
#[derive(Clone, Debug)]
pub(super) struct Factors<P> {
    pub divisor: P,
    pub cofactors: Vec<P>,
}

impl<P> Factors<P> {
    /// The divisor, then the cofactors.
    pub fn iter(&self) -> impl Iterator<Item = &P> + Clone {
        std::iter::once(&self.divisor).chain(&self.cofactors)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut P> {
        std::iter::once(&mut self.divisor).chain(&mut self.cofactors)
    }

    pub fn map<Q>(&self, mut change: impl FnMut(&P) -> Q) -> Factors<Q> {
        Factors {
            divisor: change(&self.divisor),
            cofactors: self.cofactors.iter().map(change).collect(),
        }
    }

    pub fn try_map<Q>(&self, mut change: impl FnMut(&P) -> Result<Q>) -> Result<Factors<Q>> {
        Ok(Factors {
            divisor: change(&self.divisor)?,
            cofactors: self.cofactors.iter().map(change).collect::<Result<_>>()?,
        })
    }
}

impl<V> Factors<Terms<V>> {
    pub fn map_values<W>(&self, change: impl Fn(&V) -> W) -> Factors<Terms<W>> {
        self.map(|terms| terms.iter().map(|(m, value)| (m.clone(), change(value))).collect())
    }
}

fn balls(polynomial: &Polynomial, bits: Bits) -> Result<Terms<Ball>> {
    let terms = polynomial.term_list().iter();
    terms.map(|(monomial, value)| Ok((monomial.clone(), value.enclose(bits)?))).collect()
}

/// The coefficients of `polynomial` in floating point.
pub(super) fn floats(polynomial: &Polynomial, bits: Bits) -> Result<Terms<Scalar>> {
    Ok(balls(polynomial, bits)?.into_iter().map(|(monomial, ball)| (monomial, ball.mid)).collect())
}

/// The product of two monomials. Those here stay below twice the limit on exponents.
pub(super) fn times(a: &[u32], b: &[u32]) -> Monomial {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

/// `a / b`, if that is a monomial.
pub(super) fn over(a: &[u32], b: &[u32]) -> Option<Monomial> {
    a.iter().zip(b).map(|(a, b)| a.checked_sub(*b)).collect()
}

/// `value` to `digits` decimal digits, without a part that lies below the last of them.
fn rounded(value: &Scalar, digits: u32) -> Constant {
    let floor = value.below().shifted(-i64::from(Bits::for_digits(digits).0));
    let round = |part: &Float| match part.to_sign_string_exp(10, Some(digits as usize)) {
        (negative, text, Some(point)) if Magnitude::above(part) > floor => {
            let size: Integer = text.parse().unwrap_or_default();
            Constant::decimal(if negative { -size } else { size }, point - text.len() as i32)
        }
        _ => 0.into(),
    };
    value.im.iter().fold(round(&value.re), |re, im| re + round(im) * Constant::i())
}

/// A greatest common divisor: each input is [`gcd`](Self::gcd) times its cofactor, up to the
/// [`residual`](Self::residual).
///
/// Results in floating point hold exactly the decimals that they print.
#[derive(Clone, Debug)]
pub struct Gcd {
    pub(super) factors: Factors<Polynomial>,
    /// The digits that the coefficients were rounded to, if they were.
    digits: Option<u32>,
    pub(super) residual: Magnitude,
    pub(super) evidence: Evidence,
    pub(super) notes: Vec<String>,
    pub(super) fit: Option<Fit>,
}

impl Gcd {
    pub(super) fn exact(system: &System, factors: Factors<Polynomial>, evidence: Evidence) -> Self {
        let notes = system.notes().to_vec();
        Self { factors, digits: None, residual: Magnitude::ZERO, evidence, notes, fit: None }
    }

    /// Rounds `factors` to `digits`, and measures the residual of what is left.
    pub(super) fn rounded(
        system: &System,
        factors: &Factors<Terms<Scalar>>,
        digits: u32,
        evidence: Evidence,
        control: &Control,
    ) -> Result<Self> {
        let factors = factors.map(|terms| {
            let terms = terms.iter().map(|(m, value)| (m.clone(), rounded(value, digits)));
            Polynomial::collect(system.shared_vars().clone(), terms)
        });
        let bits = Bits::for_digits(digits).plus(GUARD_BITS);
        let (divisor, mut residual) = (balls(&factors.divisor, bits)?, Magnitude::ZERO);
        for (input, cofactor) in system.iter().zip(&factors.cofactors) {
            let mut rest = balls(input, bits)?;
            for (a, left) in &balls(cofactor, bits)? {
                control.check()?;
                for (b, right) in &divisor {
                    let place = rest.entry(times(a, b)).or_insert_with(|| Ball::zero(bits));
                    place.accumulate_product(true, left, right);
                }
            }
            let sizes =
                rest.values().filter(|ball| !ball.may_be_zero()).map(|ball| ball.mid.above());
            residual = sizes.fold(residual, Magnitude::hypot);
        }
        let unrounded = Self::exact(system, factors, evidence);
        Ok(Self { digits: Some(digits), residual, ..unrounded })
    }

    /// The names of the variables, greatest first.
    pub fn vars(&self) -> &[String] {
        self.factors.divisor.vars()
    }

    /// The divisor, monic in lex. It is 0 if there is no input but zeros.
    pub fn gcd(&self) -> &Polynomial {
        &self.factors.divisor
    }

    /// One cofactor for each input. That of 0 is 0.
    pub fn cofactors(&self) -> &[Polynomial] {
        &self.factors.cofactors
    }

    /// The 2-norm of the coefficients of all `input - gcd * cofactor`.
    pub fn residual(&self) -> f64 {
        self.residual.to_f64()
    }

    /// What the degree and the supports rest on.
    pub fn evidence(&self) -> Evidence {
        self.evidence
    }

    /// Remarks on the input and the result, each a sentence.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// How the result fits the data, if a tolerance was given.
    pub fn fit(&self) -> Option<&Fit> {
        self.fit.as_ref()
    }

    /// The text of the GCD and of each cofactor, with terms descending in lex.
    pub fn to_strings(&self) -> (String, Vec<String>) {
        let texts = self.factors.map(|polynomial| self.text(polynomial));
        (texts.divisor, texts.cofactors)
    }

    fn text(&self, polynomial: &Polynomial) -> String {
        let mut terms: Vec<_> = polynomial.term_list().iter().collect();
        terms.sort_unstable_by(|a, b| b.0.cmp(&a.0));
        let mut sum = SumText::new(self.vars());
        for (monomial, value) in terms {
            let decimal = self.digits.and_then(|digits| {
                let ball = value.enclose(Bits::for_digits(digits).plus(GUARD_BITS)).ok()?;
                let mut text = String::new();
                write_scalar(&mut text, &ball.mid, digits);
                Some(text)
            });
            let coefficient = decimal.unwrap_or_else(|| value.to_string());
            sum.push(&coefficient, &monomial_text(self.vars(), monomial));
        }
        sum.finish()
    }
}

impl fmt::Display for Gcd {
    /// The GCD alone, with terms descending in lex.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(self.gcd()))
    }
}
