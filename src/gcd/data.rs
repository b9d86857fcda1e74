//! Polynomials with a noise for each coefficient, scaled by powers of two to sizes near 1.

use num_complex::Complex64;

use super::answer::{Factors, Terms, floats, over, times};
use super::noise::Noise;
use crate::arith::{Bits, Magnitude, Scalar};
use crate::poly::{Monomial, Polynomial, Scaling};
use crate::runtime::error::Result;

/// No noise counts as less than this share of the largest in its polynomial, since doubles could
/// not weigh the two together.
const NOISE_SPAN: f64 = 1e-9;
/// Nor as less than this, whose square doubles still hold.
const LEAST_NOISE: f64 = 1e-100;
/// Bits of the residuals beyond those of the noise and of the digits asked for.
const GUARD_BITS: u32 = 64;

/// One polynomial.
pub(super) struct Measured {
    pub values: Terms<Scalar>,
    pub noise: Terms<f64>,
    /// The noise of the terms that are not written: the least of the others.
    pub least_noise: f64,
}

impl Measured {
    pub fn new(values: Terms<Scalar>, mut noise: Terms<f64>) -> Self {
        let floor = noise.values().fold(LEAST_NOISE, |floor, noise| floor.max(noise * NOISE_SPAN));
        noise.values_mut().for_each(|noise| *noise = noise.max(floor));
        let least_noise = noise.values().copied().fold(f64::MAX, f64::min);
        Self { values, noise, least_noise }
    }

    pub fn noise_at(&self, monomial: &Monomial) -> f64 {
        self.noise.get(monomial).copied().unwrap_or(self.least_noise)
    }

    pub fn doubles(&self) -> Vec<(&Monomial, Complex64)> {
        self.values.iter().map(|(monomial, value)| (monomial, value.to_c64())).collect()
    }

    pub fn degree(&self) -> u32 {
        self.values.keys().map(|monomial| monomial.degree() as u32).max().unwrap_or(0)
    }

    pub fn degree_in(&self, variable: usize) -> u32 {
        self.values.keys().map(|monomial| monomial[variable]).max().unwrap_or(0)
    }
}

/// Two or more polynomials, none of them zero.
pub(super) struct Operands {
    pub inputs: Vec<Measured>,
    pub variables: usize,
    /// The precision of the values.
    pub bits: Bits,
}

impl Operands {
    pub fn term_count(&self) -> usize {
        self.inputs.iter().map(|input| input.values.len()).sum()
    }

    pub fn least_degree(&self) -> u32 {
        self.inputs.iter().map(Measured::degree).min().unwrap_or(0)
    }

    pub fn largest_noise(&self) -> f64 {
        self.inputs.iter().flat_map(|input| input.noise.values().copied()).fold(0.0, f64::max)
    }

    /// The only variable that occurs, if there is just one.
    pub fn only_variable(&self) -> Option<usize> {
        let occurs = |&k: &usize| self.inputs.iter().any(|input| input.degree_in(k) > 0);
        let mut used = (0..self.variables).filter(occurs);
        used.next().filter(|_| used.next().is_none())
    }
}

/// How [`Operands`] stand to the polynomials as given.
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

    pub fn data(&self, inputs: &[Polynomial], noise: &Noise, digits: u32) -> Result<Operands> {
        let bits = Bits::for_digits(digits.max(digits_held(inputs, noise))).plus(GUARD_BITS);
        let measure = |k: usize| {
            let (mut given, mut values, mut noises) =
                (floats(&inputs[k], bits)?, Terms::new(), Terms::new());
            for ((monomial, _), noise) in inputs[k].term_list().iter().zip(&noise[k]) {
                if let (Some(mut value), Some(monomial)) =
                    (given.remove(monomial), over(monomial, &self.content))
                {
                    value.shift(self.gain(k, &monomial));
                    noises
                        .insert(monomial.clone(), noise.shifted(self.gain(k, &monomial)).to_f64());
                    values.insert(monomial, value);
                }
            }
            Ok(Measured::new(values, noises))
        };
        let inputs = (0..inputs.len()).map(measure).collect::<Result<_>>()?;
        Ok(Operands { inputs, variables: self.content.len(), bits })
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

/// The most digits that any coefficient has above its noise.
fn digits_held(inputs: &[Polynomial], noise: &Noise) -> u32 {
    let terms = inputs.iter().flat_map(Polynomial::terms).zip(noise.iter().flatten());
    let finest = terms.map(|(term, &noise)| noise / term.0.size()).min().unwrap_or(Magnitude::ONE);
    (-finest.to_f64().max(LEAST_NOISE).log10()).ceil() as u32
}
