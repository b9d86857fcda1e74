//! A square system with its Jacobian, rounded for one kind of lanes.

use crate::arith::pack::Pack;
use crate::arith::{Bits, Enclosure, Kernel};
use crate::poly::Constant;
use crate::program::{Evaluator, Part, Program};
use crate::runtime::error::Result;

pub(crate) struct Compiled<T: Pack> {
    pub one: T,
    evaluator: Evaluator<T::Coefficient>,
    unknowns: usize,
    is_real: bool,
}

impl<T: Pack> Compiled<T> {
    pub fn new(program: &Program, bits: Bits) -> Result<Self> {
        let round = |constant: &Constant, shift| {
            Ok(T::coefficient(&constant.enclose(bits)?.to_ball(shift).with_bits(bits).mid))
        };
        Ok(Self {
            one: T::one(bits),
            evaluator: program.evaluator(Part::Both, round(&1.into(), 0)?, round)?,
            unknowns: program.unknowns,
            is_real: program.is_real,
        })
    }

    /// Writes `[∂F/∂x | F]` into rows that are one entry longer. `slots` is scratch space.
    pub fn evaluate(&self, inputs: &[T], slots: &mut Vec<T>, rows: &mut [T]) {
        slots.clear();
        slots.push(self.one.clone());
        slots.extend_from_slice(inputs);
        Kernel::chosen().vectorized(
            #[inline(always)]
            || match self.is_real {
                true => self.run(
                    slots,
                    rows,
                    #[inline(always)]
                    |sum, coefficient, value| sum.add_real_term(coefficient, value),
                ),
                false => self.run(
                    slots,
                    rows,
                    #[inline(always)]
                    |sum, coefficient, value| sum.add_term(coefficient, value),
                ),
            },
        );
    }

    #[inline(always)]
    fn run(
        &self,
        slots: &mut Vec<T>,
        rows: &mut [T],
        add_term: impl Fn(&mut T, &T::Coefficient, &T) + Copy,
    ) {
        let outputs = self.unknowns + 1;
        self.evaluator.run(slots, add_term);
        for (k, row) in rows.chunks_exact_mut(outputs + 1).enumerate() {
            for (column, entry) in row[..outputs].iter_mut().enumerate() {
                *entry = self.evaluator.output(k * outputs + column, slots, add_term);
            }
        }
    }
}
