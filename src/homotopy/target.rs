//! The square system that paths lead to, in doubles.

use num_complex::Complex64;

use crate::arith::wide::Wide;
use crate::arith::{Bits, Enclosure, Number};
use crate::poly::Constant;
use crate::program::{Evaluator, Part, Program};
use crate::runtime::error::Result;

pub(super) type Point = Vec<Complex64>;

pub(super) struct Target<'a> {
    pub program: &'a Program,
    evaluator: Evaluator<Complex64>,
}

impl<'a> Target<'a> {
    pub fn new(program: &'a Program) -> Result<Self> {
        let round = |c: &Constant, shift| Ok(c.enclose(Bits::DOUBLE)?.to_ball(shift).mid.to_c64());
        Ok(Self { program, evaluator: program.evaluator(Part::Both, Complex64::ONE, round)? })
    }

    /// The values of the equations.
    pub fn values(&self, point: &Point) -> Point {
        self.evaluator.at(point).into_iter().skip(point.len()).step_by(point.len() + 1).collect()
    }

    /// Writes `[∂F/∂x | F]` into rows that are one entry longer. `slots` holds 1 and the inputs,
    /// and is left with more.
    #[inline(always)]
    pub fn evaluate(&self, slots: &mut Vec<Wide>, rows: &mut [Wide]) {
        if self.program.is_real {
            self.evaluate_by(
                slots,
                rows,
                #[inline(always)]
                |sum, c, x| *sum = *sum + Wide::from_fn(|lane| x.get(lane) * c.re),
            );
        } else {
            self.evaluate_by(
                slots,
                rows,
                #[inline(always)]
                |sum, &c, x| sum.add_product(false, x, &Wide::splat(c)),
            );
        }
    }

    #[inline(always)]
    fn evaluate_by(
        &self,
        slots: &mut Vec<Wide>,
        rows: &mut [Wide],
        add_term: impl Fn(&mut Wide, &Complex64, &Wide) + Copy,
    ) {
        let outputs = self.program.unknowns + 1;
        self.evaluator.run(slots, add_term);
        for (k, row) in rows.chunks_exact_mut(outputs + 1).enumerate() {
            for (column, entry) in row[..outputs].iter_mut().enumerate() {
                *entry = self.evaluator.output(k * outputs + column, slots, add_term);
            }
        }
    }
}
