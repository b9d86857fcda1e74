//! How far rounding can move the functions of the parameters.
//!
//! `cos(a)` next to a zero, or `1/(a - b)` next to a pole, has few digits right. Its slot gets a
//! size to match, so that the roots which depend on those digits are not taken for sharp.

use super::circuit::Slot;
use crate::arith::Function;
use crate::arith::quad::{Packed, Quad, WIDTH};
use crate::poly::{Constant, Factors, Rewritten, Role};

/// Each function, and the terms of its argument with the absolute values of their constants.
#[derive(Debug)]
pub(super) struct Derived(Vec<(Role, Vec<(f64, Factors)>)>);

impl Derived {
    pub fn new(rewritten: &Rewritten) -> Self {
        let term = |(constant, exponents): (&Constant, &[u32])| {
            let factors = exponents[rewritten.unknowns..].iter().copied().enumerate();
            (constant.to_complex64().norm(), factors.filter(|factor| factor.1 > 0).collect())
        };
        let helpers = rewritten.derived.iter();
        Self(helpers.map(|it| (it.role, it.argument.terms().map(term).collect())).collect())
    }

    /// Sets the sizes of the derived parameters, which are the last of the `inputs`.
    pub fn widen(&self, inputs: &mut [Slot]) {
        for (place, (role, terms)) in (inputs.len() - self.0.len()..).zip(&self.0) {
            let mut sizes = Quad::ZERO;
            for lane in 0..WIDTH {
                let power =
                    |&(k, exponent): &(usize, u32)| inputs[k].size.0[lane].powi(exponent as i32);
                let term = |(constant, factors): &(f64, Factors)| {
                    constant * factors.iter().map(power).product::<f64>()
                };
                sizes.0[lane] =
                    size(*role, inputs[place].value.0[lane], terms.iter().map(term).sum());
            }
            inputs[place].size = sizes;
        }
    }
}

/// The size of a function's `value`, from that of its argument and a bound on the slope.
fn size(role: Role, value: f64, argument: f64) -> f64 {
    match role {
        Role::Inverse => value * (value * argument),
        Role::Call(Function::Sqrt) => size(Role::Root(2), value, argument),
        // The slope is infinite at zero, but the change is not.
        Role::Root(index) => (argument / value.powi(index as i32 - 1))
            .min((f64::EPSILON * argument).powf(1.0 / f64::from(index)) / f64::EPSILON),
        Role::Call(Function::Exp) => value * (1.0 + argument),
        Role::Call(Function::Log) => value.abs() + argument / value.exp(),
        Role::Call(Function::Sin | Function::Cos) => value.abs() + argument,
        Role::Call(Function::Tan) => value.abs() + (1.0 + value * value) * argument,
    }
}
