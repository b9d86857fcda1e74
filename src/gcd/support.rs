//! The monomials that a factor can have.
//!
//! Degrees bound them surely. For sparse input that leaves too many, but unless terms cancel in the
//! product, a factor's support is found within the product's, shifted by a term of the other factor.

use std::ops::RangeInclusive;

use super::answer::{over, times};
use super::matrix::MOST_COLUMNS;
use super::operands::{Measured, Operands};
use crate::poly::Monomial;

/// Bounds on the degrees of a polynomial's terms.
pub(super) struct Bounds {
    each: Vec<u32>,
    total: RangeInclusive<u32>,
}

impl Bounds {
    /// For a factor of `product` with the total degree `total`, and at most `each` in the variables.
    pub fn of_factor(product: &Measured, each: Vec<u32>, total: u32) -> Self {
        let lowest = product.values.keys().map(|m| m.degree() as u32).min().unwrap_or(0);
        Self { each, total: total.saturating_sub(product.degree() - lowest)..=total }
    }

    fn hold(&self, monomial: &Monomial) -> bool {
        monomial.divides(&self.each) && self.total.contains(&(monomial.degree() as u32))
    }

    /// Every monomial within the bounds, unless there are too many to solve for.
    pub fn all(&self) -> Option<Vec<Monomial>> {
        let (mut heads, mut later): (Vec<Vec<u32>>, u32) = (vec![vec![]], self.each.iter().sum());
        for &most in &self.each {
            later -= most;
            let extend = |head: &Vec<u32>| {
                let (head, used) = (head.clone(), head.iter().sum::<u32>());
                let least = self.total.start().saturating_sub(used + later);
                (least..=most.min(self.total.end() - used)).map(move |e| [&head[..], &[e]].concat())
            };
            heads = heads.iter().flat_map(extend).take(MOST_COLUMNS + 1).collect();
            if heads.len() > MOST_COLUMNS {
                return None;
            }
        }
        Some(heads.iter().map(|exponents| exponents.as_slice().into()).collect())
    }

    /// The monomials within the bounds that `shift` takes to terms of `product`.
    pub fn shifted_into(&self, product: &Measured, shift: &Monomial) -> Vec<Monomial> {
        let quotients = product.values.keys().filter_map(|monomial| over(monomial, shift));
        quotients.filter(|monomial| self.hold(monomial)).collect()
    }
}

/// A guess at the divisor's leading monomial in lex.
///
/// With their leading monomials laid on each other, the inputs all have the divisor's terms, and if
/// they are sparse, few others in common. No variable divides all those terms.
pub(super) fn leading_monomial(data: &Operands) -> Option<Monomial> {
    let leads: Vec<&Monomial> =
        data.inputs.iter().map(|input| input.values.keys().next_back()).collect::<Option<_>>()?;
    let is_shared = |monomial: &&Monomial| {
        data.inputs.iter().zip(&leads).all(|(input, lead)| {
            over(&times(monomial, lead), leads[0]).is_some_and(|m| input.values.contains_key(&m))
        })
    };
    let shared: Vec<&Monomial> = data.inputs[0].values.keys().filter(is_shared).collect();
    (0..data.variables).map(|k| Some(leads[0][k] - shared.iter().map(|m| m[k]).min()?)).collect()
}
