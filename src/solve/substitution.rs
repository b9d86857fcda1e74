//! The points of a lex basis in any domain, one coordinate after another from the last.
//!
//! By Gianni and Kalkbrener's theorem, the first element in the next variable whose leading
//! coefficient survives the substitution has exactly the values that extend a partial point.

use super::multiplicity::Multiplication;
use super::points::Counted;
use crate::arith::Magnitude;
use crate::coeff::{Coefficient, Monic, Verdict};
use crate::ideal::{Basis, Poly};
use crate::runtime::control::{Control, Phase};
use crate::runtime::error::{Error, Result};

fn too_coarse() -> Error {
    Error::Precision("the roots cannot be told apart; raise the working precision".to_owned())
}

struct Substitution<'a, C: Coefficient> {
    basis: &'a Basis<C>,
    domain: &'a C,
    control: &'a Control,
}

/// The points of a lex basis with `degree` solutions in all.
pub(super) fn points<C: Coefficient>(
    basis: &Basis<C>,
    degree: usize,
    control: &Control,
) -> Result<Vec<Counted<C::Value>>> {
    let substitution = Substitution { basis, domain: basis.domain(), control };
    let mut points = Vec::from_iter((degree > 0).then(|| (Vec::new(), 1)));
    for variable in (0..basis.vars().len()).rev() {
        control.report(Phase::Roots, points.len(), degree)?;
        let leads_with = |element: &&Poly<C>| {
            let lead = element.leading_term().map_or(&[][..], |term| term.1);
            lead.iter().position(|&exponent| exponent > 0) == Some(variable)
        };
        let elements: Vec<&Poly<C>> = basis.polynomials().iter().filter(leads_with).collect();
        let cost = 50 * points.len() * degree;
        let extend = |known| substitution.extensions(&elements, variable, known);
        points = control.map(points, cost, extend)?.concat();
    }

    // So far a multiplicity is that in a triangular part of the basis, which may be higher.
    let total = |points: &[Counted<C::Value>]| points.iter().map(|point| point.1).sum::<usize>();
    let is_triangular = basis.polynomials().len() == basis.vars().len();
    let has_all_roots = basis.domain().strategy().digits.is_some();
    let is_settled = is_triangular || has_all_roots && total(&points) == degree;
    if !is_settled && total(&points) > points.len() {
        let matrices = Multiplication::new(basis, control)?;
        for (values, multiplicity) in points.iter_mut().filter(|point| point.1 > 1) {
            *multiplicity = matrices.multiplicity(values, *multiplicity)?;
        }
    }
    if has_all_roots && (total(&points) != degree || points.iter().any(|point| point.1 == 0)) {
        return Err(too_coarse());
    }
    Ok(points)
}

impl<C: Coefficient> Substitution<'_, C> {
    /// The zero test of the basis, on a sum of terms up to the size `scale`.
    fn is_zero(&self, value: &C::Value, scale: Magnitude) -> Result<bool> {
        let verdict = match &self.basis.context.test {
            Some(test) => test.coefficient(self.domain, value, scale),
            None => self.domain.is_zero(value),
        };
        (verdict != Verdict::Undecided).then_some(verdict == Verdict::Zero).ok_or_else(too_coarse)
    }

    fn size(&self, value: &C::Value) -> Magnitude {
        self.domain.magnitude(value).unwrap_or_default()
    }

    /// The points with one more coordinate in front of those that are `known`.
    fn extensions(
        &self,
        elements: &[&Poly<C>],
        variable: usize,
        (known, multiplicity): Counted<C::Value>,
    ) -> Result<Vec<Counted<C::Value>>> {
        let mut powers: Vec<Vec<C::Value>> = known.iter().map(|x| vec![x.clone()]).collect();
        let mut candidates = elements.iter().map(|it| self.substituted(it, variable, &mut powers));
        let coefficients = candidates.find_map(Result::transpose).ok_or_else(too_coarse)??;
        let roots =
            self.domain.roots(&Monic { coefficients: &coefficients, control: self.control })?;
        let are_simple = roots.len() + 1 == coefficients.len();
        let extended = |root: C::Value| {
            if self.domain.error(&root).is_some_and(|error| !error.is_finite()) {
                return Err(too_coarse());
            }
            let order = if are_simple { 1 } else { self.order(&coefficients, &root)? };
            Ok((std::iter::once(root).chain(known.iter().cloned()).collect(), multiplicity * order))
        };
        roots.into_iter().map(extended).collect()
    }

    /// The monic polynomial in `variable` that an element becomes, unless its lead vanishes.
    /// `powers` has those of each later coordinate from the first, as far as they were needed.
    fn substituted(
        &self,
        element: &Poly<C>,
        variable: usize,
        powers: &mut [Vec<C::Value>],
    ) -> Result<Option<Vec<C::Value>>> {
        let domain = self.domain;
        let degree = element.leading_term().map_or(0, |term| term.1[variable]);
        let mut terms = element.terms().peekable();
        let mut coefficient = |exponent: u32| -> Result<Option<C::Value>> {
            let mut sum = domain.zero();
            let mut scale = Magnitude::ZERO;
            while let Some((value, exponents)) = terms.next_if(|it| it.1[variable] == exponent) {
                let mut term = value.clone();
                let factors = powers.iter_mut().zip(&exponents[variable + 1..]);
                for (powers, &k) in factors.filter(|factor| *factor.1 > 0) {
                    while powers.len() < k as usize {
                        powers.push(domain.mul(&powers[0], &powers[powers.len() - 1]));
                    }
                    term = domain.mul(&term, &powers[k as usize - 1]);
                }
                scale = scale.max(self.size(&term));
                sum = domain.add(&sum, &term);
            }
            Ok((!self.is_zero(&sum, scale)?).then_some(sum))
        };
        let Some(lead) = coefficient(degree)? else { return Ok(None) };
        let inverse = domain.inverse(&lead).ok_or_else(too_coarse)?;
        let scaled = |exponent: u32| {
            Ok(coefficient(exponent)?.map_or_else(|| domain.zero(), |c| domain.mul(&c, &inverse)))
        };
        let monic = std::iter::once(Ok(domain.one())).chain((0..degree).rev().map(scaled));
        monic.collect::<Result<_>>().map(Some)
    }

    /// How often `x - root` divides a polynomial that has this root.
    fn order(&self, polynomial: &[C::Value], root: &C::Value) -> Result<usize> {
        let negated = self.domain.sub(&self.domain.zero(), root);
        let mut rest = polynomial.to_vec();
        for order in 0..polynomial.len() - 1 {
            self.control.check()?;
            let mut scale = Magnitude::ZERO;
            for k in 1..rest.len() {
                let (before, after) = rest.split_at_mut(k);
                scale = (scale * self.size(root)).max(self.size(&after[0]));
                self.domain.sub_product(&mut after[0], &negated, &before[k - 1]);
            }
            let remainder = rest.remove(rest.len() - 1);
            if order > 0 && !self.is_zero(&remainder, scale)? {
                return Ok(order);
            }
        }
        Ok(polynomial.len() - 1)
    }
}
