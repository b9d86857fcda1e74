//! Monomial factors and common strides of the exponents, which cost a GCD time and tell it nothing.

use rug::Integer;

use super::answer::{Factors, times};
use crate::poly::{Monomial, Polynomial, System};

/// Each input is its shift times a polynomial in the variables to the power of their strides.
pub(super) struct Deflation {
    /// For each input that is not zero, the greatest monomial that divides it.
    shifts: Vec<Option<Monomial>>,
    strides: Vec<u32>,
}

fn least(a: Monomial, b: Monomial) -> Monomial {
    a.iter().zip(b.iter()).map(|(a, b)| *a.min(b)).collect()
}

fn with_exponents(polynomial: &Polynomial, change: impl Fn(&[u32]) -> Monomial) -> Polynomial {
    let terms = polynomial.terms().map(|(value, exponents)| (change(exponents), value.clone()));
    Polynomial::collect(polynomial.vars().into(), terms)
}

impl Deflation {
    pub fn of(system: &System) -> Self {
        let shift = |input: &Polynomial| input.terms().map(|term| term.1.into()).reduce(least);
        let shifts: Vec<Option<Monomial>> = system.iter().map(shift).collect();
        let stride = |k: usize| {
            let steps = system.iter().zip(&shifts).flat_map(|(input, shift)| {
                input.terms().filter_map(move |term| Some(term.1[k] - shift.as_ref()?[k]))
            });
            steps.fold(Integer::new(), Integer::gcd_u).to_u32_wrapping().max(1)
        };
        Self { strides: (0..system.vars().len()).map(stride).collect(), shifts }
    }

    pub fn deflate(&self, system: &System) -> System {
        system.with_polynomials(system.iter().zip(&self.shifts).map(|(input, shift)| {
            let Some(shift) = shift else { return input.clone() };
            with_exponents(input, |exponents| {
                (0..shift.len()).map(|k| (exponents[k] - shift[k]) / self.strides[k]).collect()
            })
        }))
    }

    /// Turns the factors of the deflated system into those of the system.
    pub fn inflate(&self, factors: &mut Factors<Polynomial>) {
        let Some(common) = self.shifts.iter().flatten().cloned().reduce(least) else { return };
        let own = self.shifts.iter().map(|shift| {
            let shift = shift.as_ref().unwrap_or(&common);
            shift.iter().zip(common.iter()).map(|(own, common)| own - common).collect()
        });
        for (factor, shift) in factors.iter_mut().zip(std::iter::once(common.clone()).chain(own)) {
            *factor = with_exponents(factor, |exponents| {
                let spread = exponents.iter().zip(&self.strides).map(|(e, stride)| e * stride);
                times(&spread.collect::<Monomial>(), &shift)
            });
        }
    }
}
