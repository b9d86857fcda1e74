//! An input whose coefficients share numbers, as a function of how far those numbers have moved.

use num_complex::Complex64;

use super::answer::Terms;
use super::frame::Frame;
use super::noise::Allowance;
use crate::arith::{Bits, Number, Scalar};
use crate::inexact::noise;
use crate::poly::{Constant, Polynomial};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Each step of a fit multiplies the input out once for each number. Beyond this many numbers times
/// terms, the coefficients are taken to move on their own.
const MOST_WORK: usize = 20_000;
/// The move by which a derivative is measured.
const STEP_BITS: i64 = 20;

pub(super) struct Written {
    polynomial: Polynomial,
    slack: f64,
    frame: Frame,
    /// Its place among the inputs.
    place: usize,
    bits: Bits,
    /// How many noisy numbers it has.
    pub numbers: usize,
}

impl Written {
    /// Whether the numbers of `polynomial` are few enough to follow through its products.
    pub fn is_affordable(polynomial: &Polynomial) -> bool {
        noise::numbers(polynomial).count() * polynomial.terms().len() <= MOST_WORK
    }

    pub fn new(allowance: &Allowance, frame: &Frame, place: usize, bits: Bits) -> Option<Self> {
        let Allowance { polynomial, slack, .. } = allowance;
        (noise::is_shared(polynomial) && Self::is_affordable(polynomial)).then(|| Self {
            numbers: noise::numbers(polynomial).count(),
            polynomial: polynomial.clone(),
            slack: *slack,
            frame: frame.clone(),
            place,
            bits,
        })
    }

    /// The coefficients after each number has moved by a multiple of what it is allowed.
    pub fn at(&self, moves: &[Complex64]) -> Result<Terms<Scalar>> {
        let mut moves = moves.iter();
        let moved = noise::with_numbers(&self.polynomial, |number| {
            let multiple = moves.next().map_or(Complex64::ZERO, |multiple| multiple * self.slack);
            let multiple = Scalar::from_c64(multiple, Bits::DOUBLE);
            let shift = multiple.product_like(&multiple, &Scalar::real(number.noise().to_float()));
            (number + Constant::from(&shift)).with_noise(Default::default())
        });
        self.frame.values(self.place, &moved, self.bits)
    }

    /// For each number, the derivative of the coefficients `values` at `moves`.
    pub fn slopes(
        &self,
        moves: &[Complex64],
        values: &Terms<Scalar>,
        control: &Control,
    ) -> Result<Vec<Terms<Complex64>>> {
        let slope = |k: usize| {
            control.check()?;
            let mut moves = moves.to_vec();
            moves[k] += (-STEP_BITS as f64).exp2();
            let mut change = self.at(&moves)?;
            for (monomial, value) in values {
                let place = change.entry(monomial.clone());
                place.or_insert_with(|| Scalar::zero(self.bits)).accumulate(true, value);
            }
            let scale = (STEP_BITS as f64).exp2();
            Ok(change.into_iter().map(|(m, change)| (m, change.to_c64() * scale)).collect())
        };
        (0..moves.len()).map(slope).collect()
    }
}
