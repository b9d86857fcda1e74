//! Polynomials that a computation returns, with coefficients in its domain.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::coeff::Coefficient;
use crate::engine::Layout;
use crate::poly::print::{SumText, monomial_text};
use crate::poly::{Polynomial, Variables};

/// What the polynomials of one result share.
pub(crate) struct Ring<C> {
    pub domain: C,
    pub vars: Variables,
    layout: Arc<Layout>,
    /// The slots of the layout's monomials that belong to `vars`.
    slots: Range<usize>,
    texts: OnceLock<Vec<String>>,
}

impl<C: Coefficient> Ring<C> {
    pub fn new(domain: &C, vars: &[String], layout: &Arc<Layout>, first_slot: usize) -> Arc<Self> {
        let slots = first_slot..first_slot + vars.len();
        Arc::new(Self {
            domain: domain.clone(),
            vars: vars.into(),
            layout: layout.clone(),
            slots,
            texts: OnceLock::new(),
        })
    }

    fn exponents(&self, term: u32) -> &[u32] {
        &self.layout.monomials[term as usize][self.slots.clone()]
    }

    fn texts(&self) -> &[String] {
        self.texts.get_or_init(|| {
            (0..self.layout.monomials.len() as u32)
                .map(|term| monomial_text(&self.vars, self.exponents(term)))
                .collect()
        })
    }

    pub fn polynomial(self: &Arc<Self>, terms: Arc<[u32]>, values: Vec<C::Value>) -> Poly<C> {
        Poly { ring: self.clone(), terms, values: Arc::new(values) }
    }

    /// One polynomial for each shape of the layout.
    pub fn polynomials(
        self: &Arc<Self>,
        values: impl IntoIterator<Item = impl Into<Arc<Vec<C::Value>>>>,
    ) -> Vec<Poly<C>> {
        self.layout
            .shapes
            .iter()
            .zip(values)
            .map(|(shape, values)| Poly {
                ring: self.clone(),
                terms: shape.terms.clone(),
                values: values.into(),
            })
            .collect()
    }
}

/// A computed polynomial, with coefficients in the domain `C`. It clones cheaply.
///
/// It prints in a form that reads back in; `{:.5}` rounds floats to five significant digits.
#[derive(Clone)]
pub struct Poly<C: Coefficient> {
    ring: Arc<Ring<C>>,
    terms: Arc<[u32]>,
    values: Arc<Vec<C::Value>>,
}

impl<C: Coefficient> Poly<C> {
    /// The names of the variables, greatest first.
    pub fn vars(&self) -> &[String] {
        &self.ring.vars
    }

    /// The coefficient and the exponents of each term, greatest first.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&C::Value, &[u32])> + Clone {
        self.values.iter().zip(self.terms.iter().map(|&term| self.ring.exponents(term)))
    }

    /// The coefficient and the exponents of the greatest term; `None` for zero.
    pub fn leading_term(&self) -> Option<(&C::Value, &[u32])> {
        self.terms().next()
    }

    /// The coefficient of the monomial with these exponents, if it occurs.
    pub fn coefficient(&self, exponents: &[u32]) -> Option<&C::Value> {
        self.terms().find(|term| term.1 == exponents).map(|term| term.0)
    }

    /// Whether there are no terms.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The polynomial with its coefficients, or their midpoints, taken as exact numbers.
    ///
    /// `None` if the domain's values are not numbers. Rounded coefficients generate another ideal,
    /// so go on from a basis with [`Basis::extend`](crate::Basis::extend) and its like instead.
    pub fn to_polynomial(&self) -> Option<Polynomial> {
        let terms = self.terms().map(|(value, exponents)| {
            Some((exponents.into(), self.ring.domain.to_constant(value)?))
        });
        Some(Polynomial::collect(self.ring.vars.clone(), terms.collect::<Option<Vec<_>>>()?))
    }

    /// The text of the polynomial, as `Display` gives it but without a copy.
    pub(crate) fn text(&self, digits: Option<u32>) -> String {
        let (mut sum, mut coefficient, texts) =
            (SumText::new(self.vars()), String::new(), self.ring.texts());
        if let Some(last) = self.values.last() {
            self.ring.domain.write(&mut coefficient, last, digits);
            let monomials: usize = self.terms.iter().map(|&term| texts[term as usize].len()).sum();
            sum.reserve(monomials + self.terms.len() * (coefficient.len().min(200) + 6));
        }
        for (value, &term) in self.values.iter().zip(self.terms.iter()) {
            coefficient.clear();
            self.ring.domain.write(&mut coefficient, value, digits);
            sum.push(&coefficient, &texts[term as usize]);
        }
        sum.finish()
    }
}

impl<C: Coefficient> fmt::Display for Poly<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(f.precision().map(|digits| digits as u32)))
    }
}

impl<C: Coefficient> fmt::Debug for Poly<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
