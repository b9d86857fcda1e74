//! The powers of two that bring the inputs' coefficients to sizes near 1, and the way back.

use super::answer::{Factors, Terms, floats, over, times};
use crate::arith::{Bits, Scalar};
use crate::poly::{Monomial, Polynomial, Scaling};
use crate::runtime::error::Result;

/// How the scaled polynomials stand to those given.
#[derive(Clone)]
pub(super) struct Frame {
    /// The monomial that divides every term, and was taken out.
    pub content: Monomial,
    scaling: Scaling,
    /// The power of two that each polynomial was divided by.
    sizes: Vec<i64>,
}

impl Frame {
    pub fn of(inputs: &[Polynomial]) -> Self {
        let variables = inputs[0].vars().len();
        let terms = || inputs.iter().flat_map(Polynomial::terms);
        let content: Monomial =
            (0..variables).map(|k| terms().map(|term| term.1[k]).min().unwrap_or(0)).collect();
        let scaling = Scaling::of(inputs.iter().map(Polynomial::term_list), variables);
        let size = |input: &Polynomial| {
            let sizes = input.terms().map(|(value, m)| value.size().exponent() + scaling.weight(m));
            sizes.max().unwrap_or(0)
        };
        Self { sizes: inputs.iter().map(size).collect(), content, scaling }
    }

    /// The power of two that a coefficient of an input gains. `monomial` is without the content.
    pub fn gain(&self, input: usize, monomial: &[u32]) -> i64 {
        self.scaling.weight(monomial) + self.scaling.weight(&self.content) - self.sizes[input]
    }

    /// The coefficients of `polynomial`, scaled like the input at `place`.
    pub fn values(
        &self,
        place: usize,
        polynomial: &Polynomial,
        bits: Bits,
    ) -> Result<Terms<Scalar>> {
        let scaled = |(monomial, mut value): (Monomial, Scalar)| {
            let monomial = over(&monomial, &self.content)?;
            value.shift(self.gain(place, &monomial));
            Some((monomial, value))
        };
        Ok(floats(polynomial, bits)?.into_iter().filter_map(scaled).collect())
    }

    /// Moves factors without the content into the frame (`direction` 1) or out of it (-1).
    pub fn shift(&self, factors: &mut Factors<Terms<Scalar>>, direction: i64) {
        for (monomial, value) in &mut factors.divisor {
            value.shift(direction * self.scaling.weight(monomial));
        }
        for (k, cofactor) in factors.cofactors.iter_mut().enumerate() {
            cofactor.iter_mut().for_each(|(m, value)| value.shift(direction * self.gain(k, m)));
        }
    }

    /// Factors of the polynomials as given, with the divisor monic in lex.
    pub fn restore(&self, mut factors: Factors<Terms<Scalar>>) -> Factors<Terms<Scalar>> {
        self.shift(&mut factors, -1);
        let Some((monomial, lead)) = factors.divisor.pop_last() else { return factors };
        let (bits, inverse) = (lead.bits(), lead.reciprocal().0);
        let product = |a: &Scalar, b: &Scalar| {
            let mut product = Scalar::zero(bits);
            product.accumulate_product(false, a, b);
            product
        };
        let tail = factors.divisor.iter().map(|(m, value)| (m, product(value, &inverse)));
        let terms = tail.chain([(&monomial, Scalar::from_c64(1.0.into(), bits))]);
        factors.divisor = terms.map(|(m, value)| (times(m, &self.content), value)).collect();
        let values = factors.cofactors.iter_mut().flat_map(Terms::values_mut);
        values.for_each(|value| *value = product(value, &lead));
        factors
    }
}
