//! Polynomials with a noise for each coefficient, scaled by powers of two to sizes near 1.

use num_complex::Complex64;

use super::answer::{Terms, over};
use super::frame::Frame;
use super::matrix::MOST_COLUMNS;
use super::noise::Allowance;
use super::written::Written;
use crate::arith::{Bits, Magnitude, Scalar};
use crate::inexact::noise::envelope;
use crate::poly::Monomial;
use crate::runtime::error::Result;

/// No noise counts as less than this share of the noise around it, since doubles could not weigh
/// the two together.
const NOISE_SPAN: f64 = 1e-9;
/// Nor as less than this, whose square doubles still hold.
const LEAST_NOISE: f64 = 1e-140;
/// Bits of the residuals beyond those of the noise and of the digits asked for.
const GUARD_BITS: u32 = 64;

/// One polynomial.
pub(super) struct Measured {
    pub values: Terms<Scalar>,
    pub noise: Terms<f64>,
    /// The noise of the terms that are not written: the least of the others.
    least_noise: f64,
    /// By degree, the least that a noise counts as. The last holds for all higher degrees.
    floors: Vec<f64>,
    /// Where its coefficients move together, `noise` only bounds them, and this tells how.
    pub written: Option<Written>,
}

/// With one term for each degree, as in one variable, a term meets only terms of degrees near its
/// own. Otherwise all the terms of a polynomial are around it.
fn noise_around(noise: &Terms<f64>) -> Vec<f64> {
    let degree = noise.keys().map(|monomial| monomial.degree()).max().unwrap_or(0);
    if degree <= MOST_COLUMNS as u64 {
        let mut by_degree = vec![Magnitude::ZERO; degree as usize + 1];
        noise
            .iter()
            .for_each(|(monomial, &own)| by_degree[monomial.degree() as usize] = own.into());
        if by_degree.iter().filter(|noise| !noise.is_zero()).count() == noise.len() {
            return envelope(&by_degree).into_iter().map(Magnitude::to_f64).collect();
        }
    }
    vec![noise.values().copied().fold(0.0, f64::max)]
}

impl Measured {
    pub fn new(values: Terms<Scalar>, noise: Terms<f64>) -> Self {
        let floor = |around: f64| LEAST_NOISE.max(around * NOISE_SPAN);
        let floors = noise_around(&noise).into_iter().map(floor).collect();
        let least_noise = noise.values().copied().fold(f64::MAX, f64::min);
        let mut input = Self { values, noise, least_noise, floors, written: None };
        input.noise = input.noise.keys().map(|m| (m.clone(), input.noise_at(m))).collect();
        input
    }

    pub fn noise_at(&self, monomial: &Monomial) -> f64 {
        let floor = self.floors[(self.floors.len() - 1).min(monomial.degree() as usize)];
        self.noise.get(monomial).copied().unwrap_or(self.least_noise).max(floor)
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
    pub fn new(frame: &Frame, allowances: &[Allowance], digits: u32) -> Result<Self> {
        let digits = allowances.iter().map(digits_held).fold(digits, u32::max);
        let bits = Bits::for_digits(digits).plus(GUARD_BITS);
        let measured = |(k, allowance): (usize, &Allowance)| {
            let scaled = |(monomial, noise): (&Monomial, &Magnitude)| {
                let monomial = over(monomial, &frame.content)?;
                let noise = noise.shifted(frame.gain(k, &monomial)).to_f64();
                Some((monomial, noise))
            };
            let values = frame.values(k, &allowance.polynomial, bits)?;
            let input = Measured::new(values, allowance.terms.iter().filter_map(scaled).collect());
            Ok(Measured { written: Written::new(allowance, frame, k, bits), ..input })
        };
        let inputs = allowances.iter().enumerate().map(measured).collect::<Result<_>>()?;
        Ok(Self { inputs, variables: frame.content.len(), bits })
    }

    /// With the degrees that the inputs have if measured zeros count. `None` if that changes none.
    pub fn with_leading_zeros(mut self) -> Option<Self> {
        /// The share of its noise that stands for a zero, since a leading coefficient cannot be one.
        const TRACE: f64 = 1e-6;
        let before = self.term_count();
        for input in &mut self.inputs {
            let degree = u64::from(input.degree());
            for (monomial, noise) in input.noise.iter().filter(|term| term.0.degree() > degree) {
                let trace = Scalar::from_c64((noise * TRACE).into(), self.bits);
                input.values.insert(monomial.clone(), trace);
            }
        }
        (self.term_count() > before).then_some(self)
    }

    /// The powers of `variable` up to `degree`.
    pub fn powers(&self, variable: usize, degree: u32) -> Vec<Monomial> {
        let power = |e| (0..self.variables).map(|k| if k == variable { e } else { 0 }).collect();
        (0..=degree).map(power).collect()
    }

    pub fn is_real(&self) -> bool {
        self.inputs.iter().flat_map(|input| input.values.values()).all(|value| value.im.is_none())
    }

    pub fn has_products(&self) -> bool {
        self.inputs.iter().any(|input| input.written.is_some())
    }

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

/// The most digits that any coefficient has above its noise.
fn digits_held(allowance: &Allowance) -> u32 {
    let terms = allowance.polynomial.term_list().iter();
    let shares = terms.filter_map(|(m, value)| Some(*allowance.terms.get(m)? / value.size()));
    (-shares.min().unwrap_or(Magnitude::ONE).to_f64().max(LEAST_NOISE).log10()).ceil() as u32
}
