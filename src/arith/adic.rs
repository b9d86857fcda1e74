//! Polynomials modulo a monic one and a power of a prime: the numbers of Hensel's lifting.

use rug::ops::RemRoundingAssign;
use rug::{Integer, Rational};

use super::euclid::{Dense, inverse_modulo, trim};
use super::{Number, PrimeField};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

pub(crate) struct AdicRing {
    pub field: PrimeField,
    /// A power of that prime.
    pub power: Integer,
    /// The ascending coefficients of the monic polynomial, without the leading one.
    pub tail: Vec<Integer>,
}

#[derive(Clone)]
pub(crate) struct Adic<'a> {
    pub ring: &'a AdicRing,
    /// Ascending, as many as the ring's degree, and not negative.
    pub terms: Vec<Integer>,
}

impl AdicRing {
    /// The remainder of a polynomial with these ascending coefficients.
    pub fn element(&self, mut terms: Vec<Integer>) -> Adic<'_> {
        let degree = self.tail.len();
        while terms.len() > degree {
            let lead = terms.pop().unwrap_or_default() % &self.power;
            let shift = terms.len() - degree;
            terms[shift..].iter_mut().zip(&self.tail).for_each(|(term, c)| *term -= &lead * c);
        }
        terms.resize(degree, Integer::new());
        terms.iter_mut().for_each(|term| term.rem_euc_assign(&self.power));
        Adic { ring: self, terms }
    }

    pub fn integer(&self, value: impl Into<Integer>) -> Adic<'_> {
        self.element(vec![value.into()])
    }

    /// `None` if the prime divides the denominator.
    pub fn fraction(&self, value: &Rational) -> Option<Adic<'_>> {
        Some(self.integer(value.denom().clone().invert(&self.power).ok()? * value.numer()))
    }

    /// The derivative of the monic polynomial.
    pub fn slope(&self) -> Adic<'_> {
        self.derivative_of(&[&self.tail[..], &[1.into()]].concat())
    }

    pub fn derivative_of(&self, terms: &[Integer]) -> Adic<'_> {
        self.element(terms.iter().zip(0u32..).skip(1).map(|(c, k)| (c * k).into()).collect())
    }

    fn residues(&self, terms: &[Integer]) -> Dense {
        terms.iter().map(|term| self.field.integer(term)).collect()
    }
}

impl Adic<'_> {
    pub fn is_zero(&self) -> bool {
        self.terms.iter().all(Integer::is_zero)
    }

    /// By Newton's method, from the inverse modulo the prime. `None` if there is none.
    pub fn inverse(&self, control: &Control) -> Result<Option<Self>> {
        let ring = self.ring;
        let mut value = ring.residues(&self.terms);
        trim(&mut value);
        let modulus = [ring.residues(&ring.tail), vec![1]].concat();
        let inverse = inverse_modulo(ring.field, value, modulus, control)?;
        let mut inverse = ring.element(inverse.into_iter().map(Integer::from).collect());
        loop {
            control.check()?;
            let mut error = ring.integer(1);
            error.add_product(true, self, &inverse);
            if error.is_zero() {
                return Ok(Some(inverse));
            }
            if ring.residues(&error.terms).iter().any(|&residue| residue != 0) {
                return Ok(None);
            }
            inverse.add_product(false, &inverse.clone(), &error);
        }
    }
}

impl Number for Adic<'_> {
    fn zero_like(&self) -> Self {
        self.ring.integer(0)
    }

    fn add_product(&mut self, subtract: bool, a: &Self, b: &Self) {
        if a.is_zero() || b.is_zero() {
            return;
        }
        let mut terms = std::mem::take(&mut self.terms);
        terms.resize(2 * terms.len() - 1, Integer::new());
        for (shift, a) in a.terms.iter().enumerate() {
            for (term, b) in terms[shift..].iter_mut().zip(&b.terms) {
                if subtract { *term -= a * b } else { *term += a * b }
            }
        }
        *self = self.ring.element(terms);
    }
}
