//! A GCD with few terms and high exponents, from a few GCDs in one variable.
//!
//! Put `a[k] * z^w[k]` for variable `k`. If the weights `w` give each term of the GCD a power of `z`
//! of its own, then multiplying `a[k]` by `r` multiplies that coefficient by `r` to the term's
//! exponent, which a table of powers reveals. Like Brown's result, this one must be checked.

use rustc_hash::FxHashMap;

use super::answer::Terms;
use super::brown::Brown;
use crate::arith::euclid::{Dense, euclid, trim};
use crate::poly::Monomial;
use crate::runtime::error::Result;

/// Bounds on the random weights of successive attempts. Larger ones separate more terms, and
/// Euclid's time grows with their square.
const WEIGHT_BOUNDS: [u64; 12] = [2, 2, 3, 3, 4, 6, 8, 12, 16, 32, 64, 128];
/// The degree in `z` may reach this, or the second figure times the highest exponent.
const MOST_DEGREE: u64 = 30_000;
const MOST_STRETCH: u64 = 8;

fn weighted_degree(monomial: &[u32], weights: &[u64]) -> u64 {
    monomial.iter().zip(weights).map(|(&exponent, weight)| u64::from(exponent) * weight).sum()
}

impl Brown<'_> {
    /// The value of a monomial at `point`.
    pub fn power_product(&self, monomial: &[u32], point: &[u64]) -> u64 {
        let powers = monomial.iter().zip(point).filter(|power| *power.0 > 0);
        powers.fold(1, |value, (&e, &x)| self.field.mul(value, self.field.pow(x, e.into())))
    }

    /// The GCD on the curve whose coordinates are `point[k] * z^weights[k]`, times a constant.
    pub fn gcd_on_curve(
        &self,
        inputs: &[Terms<u64>],
        weights: &[u64],
        point: &[u64],
    ) -> Result<Dense> {
        inputs.iter().try_fold(Dense::new(), |common, input| {
            let mut slice = Dense::new();
            for (monomial, &value) in input {
                let power = weighted_degree(monomial, weights) as usize;
                let term = self.field.mul(value, self.power_product(monomial, point));
                self.control.charge((power + 1).saturating_sub(slice.len()), size_of::<u64>())?;
                slice.resize(slice.len().max(power + 1), 0);
                slice[power] = self.field.add(slice[power], term);
            }
            trim(&mut slice);
            euclid(self.field, common, slice, self.control)
        })
    }

    fn unit(&mut self) -> u64 {
        1 + self.random.below(self.field.prime() - 1)
    }

    /// The GCD, monic in lex, of inputs that no variable divides; `None` if it has too many terms.
    pub fn separated(
        &mut self,
        inputs: &[Terms<u64>],
        variables: usize,
    ) -> Result<Option<Terms<u64>>> {
        let point: Vec<u64> = (0..variables).map(|_| self.unit()).collect();
        let axis = |k: usize| (0..variables).map(|other| u64::from(other == k)).collect::<Vec<_>>();
        let slices = (0..variables).map(|k| self.gcd_on_curve(inputs, &axis(k), &point));
        let slices = slices.collect::<Result<Vec<Dense>>>()?;
        let degrees: Vec<usize> = slices.iter().map(|it| it.len().saturating_sub(1)).collect();
        let degree = |weights: &[u64]| {
            let monomials = inputs.iter().flat_map(Terms::keys);
            monomials.map(|monomial| weighted_degree(monomial, weights)).max().unwrap_or(0)
        };
        let highest = (0..variables).map(|k| degree(&axis(k))).max().unwrap_or(0);
        // Only a slice with as many terms as any other can have all of them.
        let terms = |k: usize| slices[k].iter().filter(|&&value| value != 0).count();
        let most_terms = (0..variables).map(terms).max().unwrap_or(0);
        let mut attempts: Vec<Vec<u64>> =
            (0..variables).filter(|&k| terms(k) == most_terms).map(axis).collect();
        for bound in WEIGHT_BOUNDS {
            attempts.push((0..variables).map(|_| 1 + self.random.below(bound)).collect());
        }
        attempts.retain(|weights| degree(weights) <= MOST_DEGREE.max(MOST_STRETCH * highest));
        for weights in attempts {
            if let Some(found) = self.separated_by(inputs, &weights, &point, &degrees)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// The terms of the GCD on a curve, from the highest power down, over the first of them.
    fn terms_on_curve(
        &self,
        inputs: &[Terms<u64>],
        weights: &[u64],
        point: &[u64],
    ) -> Result<Vec<u64>> {
        let slice = self.gcd_on_curve(inputs, weights, point)?;
        let inverse = slice.last().and_then(|&lead| self.field.inverse(lead)).unwrap_or(0);
        let values = slice.iter().rev().filter(|&&value| value != 0);
        Ok(values.map(|&value| self.field.mul(value, inverse)).collect())
    }

    /// The GCD, if `weights` separate its terms. It has the given degree in each variable.
    fn separated_by(
        &mut self,
        inputs: &[Terms<u64>],
        weights: &[u64],
        point: &[u64],
        degrees: &[usize],
    ) -> Result<Option<Terms<u64>>> {
        let field = self.field;
        let values = self.terms_on_curve(inputs, weights, point)?;
        let mut monomials = vec![Monomial::one(point.len()); values.len()];
        for (k, &degree) in degrees.iter().enumerate().filter(|(_, degree)| **degree > 0) {
            let ratio = self.unit();
            let mut moved = point.to_vec();
            moved[k] = field.mul(point[k], ratio);
            let others = self.terms_on_curve(inputs, weights, &moved)?;
            // Exponents are found against that of the first term, so they are raised by the degree.
            let powers = std::iter::successors(Some(1), |&power| Some(field.mul(power, ratio)));
            let logarithms: FxHashMap<u64, usize> = powers.zip(0..=2 * degree).collect();
            let raise = field.pow(ratio, degree as u64);
            let exponent = |(&value, &other): (&u64, &u64)| {
                logarithms.get(&field.mul(field.mul(other, raise), field.inverse(value)?)).copied()
            };
            let exponents: Option<Vec<usize>> = values.iter().zip(&others).map(exponent).collect();
            let Some(exponents) = exponents else { return Ok(None) };
            let least = exponents.iter().copied().min().unwrap_or(0);
            if others.len() != values.len() || exponents.iter().max() != Some(&(least + degree)) {
                return Ok(None);
            }
            monomials.iter_mut().zip(exponents).for_each(|(m, e)| m[k] = (e - least) as u32);
        }
        let term = |(monomial, value): (Monomial, u64)| {
            let inverse = field.inverse(self.power_product(&monomial, point)).unwrap_or(0);
            (monomial, field.mul(value, inverse))
        };
        Ok(Some(self.monic(monomials.into_iter().zip(values).map(term).collect())))
    }
}
