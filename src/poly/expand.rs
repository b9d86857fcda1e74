//! Multiplying a formula out.

use super::{Constant, Factors, Formula, Monomial, Operation, Polynomial, Variables};

impl Formula {
    /// Bounds on one product in [`expanded`](Self::expanded): its terms, and the bits of a number.
    const MOST_PRODUCTS: usize = 100_000;
    const MOST_BITS: u64 = 1 << 16;

    /// The formula multiplied out, with its numbers changed. `None` if that is much work, as it can
    /// be when terms no longer cancel.
    pub fn expanded(
        &self,
        vars: &Variables,
        change: impl Fn(&Constant) -> Constant,
    ) -> Option<Polynomial> {
        fn product(a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
            let is_short =
                a.terms().chain(b.terms()).all(|term| term.0.height() <= Formula::MOST_BITS);
            (is_short && a.terms().len() * b.terms().len() <= Formula::MOST_PRODUCTS)
                .then(|| a.times(b).written_as(None))
        }
        fn power(base: &Polynomial, exponent: u32) -> Option<Polynomial> {
            if exponent == 0 {
                return Some(1.into());
            }
            let square = power(base, exponent / 2).and_then(|half| product(&half, &half))?;
            if exponent % 2 == 1 { product(&square, base) } else { Some(square) }
        }
        let term = |constant: &Constant, factors: &Factors| {
            let mut monomial = Monomial::one(vars.len());
            factors.iter().for_each(|&(k, exponent)| monomial[k] = exponent);
            Some(Polynomial::collect(vars.clone(), [(monomial, change(constant))]))
        };
        self.fold(|operation: Operation<'_, Polynomial>| match operation {
            Operation::Term(constant, factors) => term(constant, factors),
            Operation::Add(a, b) => Some(a.plus(&b)),
            Operation::Multiply(a, b) => product(&a, &b),
            Operation::Power(base, exponent) => power(&base, exponent),
        })
    }
}
