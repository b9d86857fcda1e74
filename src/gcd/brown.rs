//! Brown's GCD modulo a large prime: numbers go in for the last variable, and the GCDs in the other
//! variables are interpolated. It errs if the numbers are unlucky, so its result must be checked.

use super::answer::Terms;
use crate::arith::euclid::{Dense, divide, euclid};
use crate::arith::{PrimeField, Random};
use crate::poly::Monomial;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

pub(super) struct Brown<'a> {
    pub field: PrimeField,
    pub random: Random,
    /// Whether one point of each variable tells the monomials for the others.
    pub is_sparse: bool,
    pub control: &'a Control,
}

/// The coefficients of `terms` as polynomials in the last variable.
fn split(terms: &Terms<u64>) -> Terms<Dense> {
    let mut parts = Terms::<Dense>::new();
    for (monomial, &value) in terms {
        let (head, power) = monomial.split_at(monomial.len() - 1);
        let part = parts.entry(head.into()).or_default();
        part.resize(power[0] as usize, 0);
        part.push(value);
    }
    parts
}

impl Brown<'_> {
    fn value(&self, polynomial: &[u64], point: u64) -> u64 {
        polynomial.iter().rfold(0, |sum, &c| self.field.add(self.field.mul(sum, point), c))
    }

    /// `target += factor * source`, from the power `shift` on.
    pub fn add_multiple(&self, target: &mut Dense, factor: u64, source: &[u64], shift: usize) {
        target.resize(target.len().max(shift + source.len()), 0);
        for (target, &value) in target[shift..].iter_mut().zip(source) {
            *target = self.field.add(*target, self.field.mul(factor, value));
        }
    }

    fn product(&self, a: &[u64], b: &[u64]) -> Dense {
        let mut product = Dense::new();
        a.iter().enumerate().for_each(|(k, &c)| self.add_multiple(&mut product, c, b, k));
        product
    }

    fn common<'p>(&self, mut parts: impl Iterator<Item = &'p Dense>) -> Result<Dense> {
        parts.try_fold(Dense::new(), |common, part| match common.len() {
            1 => Ok(common),
            _ => euclid(self.field, part.clone(), common, self.control),
        })
    }

    /// The GCD without its factors in the last variable alone, times some such factor.
    ///
    /// Newton's interpolation goes on until a new point changes nothing.
    fn interpolate(&mut self, inputs: &[Terms<Dense>]) -> Result<Terms<Dense>> {
        let field = self.field;
        let lead = self.common(inputs.iter().filter_map(|input| input.values().next_back()))?;
        let longest = inputs.iter().flat_map(Terms::values).map(Vec::len).max().unwrap_or(0);
        let (mut found, mut nodes, most_nodes) =
            (Terms::<Dense>::new(), vec![1], longest + lead.len() + 1);
        loop {
            let point = self.random.below(field.prime());
            let (scale, weight) = (self.value(&lead, point), self.value(&nodes, point));
            let Some(weight) = field.inverse(weight).filter(|_| scale != 0) else { continue };
            let at_point = |input: &Terms<Dense>| {
                let terms = input.iter().map(|(m, part)| (m.clone(), self.value(part, point)));
                terms.filter(|term| term.1 != 0).collect()
            };
            let skeleton: Vec<&Monomial> = found.keys().filter(|_| self.is_sparse).collect();
            let image =
                self.gcd_like(&inputs.iter().map(at_point).collect::<Vec<_>>(), &skeleton)?;
            // After one wrong image, the interpolation would never settle.
            if image.keys().next_back() != found.keys().next_back() || nodes.len() > most_nodes {
                (found, nodes) = (Terms::new(), vec![1]);
            }
            let weight = if found.is_empty() { 1 } else { weight };
            image.keys().for_each(|monomial| _ = found.entry(monomial.clone()).or_default());
            let mut is_settled = true;
            for (monomial, part) in &mut found {
                let wanted = field.mul(scale, image.get(monomial).copied().unwrap_or(0));
                let miss = field.sub(wanted, self.value(part, point));
                if miss != 0 {
                    is_settled = false;
                    self.add_multiple(part, field.mul(miss, weight), &nodes, 0);
                }
            }
            if is_settled {
                return Ok(found);
            }
            nodes = self.product(&nodes, &[field.neg(point), 1]);
        }
    }

    /// The GCD, by way of its monomials if `skeleton` has them.
    pub fn gcd_like(
        &mut self,
        inputs: &[Terms<u64>],
        skeleton: &[&Monomial],
    ) -> Result<Terms<u64>> {
        let found = if skeleton.is_empty() { None } else { self.on_skeleton(inputs, skeleton)? };
        found.map_or_else(|| self.gcd(inputs), Ok)
    }

    /// The GCD, monic in lex, of polynomials in one variable or more.
    pub fn gcd(&mut self, inputs: &[Terms<u64>]) -> Result<Terms<u64>> {
        let inputs: Vec<Terms<Dense>> = inputs.iter().map(split).collect();
        let content = self.common(inputs.iter().flat_map(Terms::values))?;
        let mut heads = inputs.iter().filter_map(|input| input.keys().next_back());
        let parts = match heads.find(|head| head.degree() == 0) {
            Some(one) => [(one.clone(), vec![1])].into(),
            None if content.is_empty() => Terms::new(),
            None => self.interpolate(&inputs)?,
        };
        let (excess, mut terms) = (self.common(parts.values())?, Terms::new());
        for (head, mut part) in parts {
            let primitive = divide(self.field, &mut part, &excess, self.control)?;
            let powers = (0..).zip(self.product(&primitive, &content)).filter(|term| term.1 != 0);
            terms.extend(
                powers.map(|(e, c)| (head.iter().copied().chain([e]).collect::<Monomial>(), c)),
            );
        }
        Ok(self.monic(terms))
    }

    pub fn monic(&self, mut terms: Terms<u64>) -> Terms<u64> {
        let inverse = terms.values().next_back().and_then(|&lead| self.field.inverse(lead));
        terms.values_mut().for_each(|value| *value = self.field.mul(*value, inverse.unwrap_or(0)));
        terms
    }
}
