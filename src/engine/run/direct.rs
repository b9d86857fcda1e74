//! The machine that computes in one domain.

use std::sync::Arc;

use super::Outcome;
use crate::coeff::rows::reduce_plainly;
use crate::coeff::{Coefficient, Matrix, Reduction, Row, ZeroTest};
use crate::control::Control;
use crate::engine::machine::{Machine, Placed, Plan, Register, Terms};
use crate::engine::{Layout, Task};
use crate::error::Result;

pub(super) struct Direct<'a, C: Coefficient> {
    pub domain: &'a C,
    test: Option<&'a dyn ZeroTest<C>>,
    control: &'a Control,
    pub registers: Vec<Vec<C::Value>>,
}

/// The matrix that `plan` describes.
pub(super) fn matrix<'a, V>(
    plan: &'a Plan,
    registers: &'a [impl AsRef<[V]>],
    control: &'a Control,
) -> Matrix<'a, V> {
    let row = |placed: &'a Placed| {
        let values = registers[placed.register].as_ref();
        Row { columns: &placed.columns, values: &values[values.len() - placed.columns.len()..] }
    };
    let mut pivots = vec![None; plan.width];
    plan.pivots.iter().for_each(|pivot| pivots[pivot.lead as usize] = Some(row(&pivot.tail)));
    Matrix {
        pivots,
        rows: plan.rows.iter().map(row).collect(),
        echelon: plan.echelon,
        independent: 0,
        is_replay: false,
        control,
    }
}

/// Moves the rows of a reduction into new registers.
pub(super) fn store<V>(
    reduction: Reduction<V>,
    registers: &mut Vec<impl From<Vec<V>>>,
) -> Vec<Placed> {
    let place = |(columns, values): (Vec<u32>, Vec<V>)| {
        registers.push(values.into());
        Placed { register: registers.len() - 1, columns: columns.into() }
    };
    reduction.rows.into_iter().map(place).collect()
}

/// The coefficients of each polynomial of `layout`.
pub(super) fn results<V: Clone>(layout: &Layout, mut registers: Vec<Vec<V>>) -> Vec<Vec<V>> {
    let mut uses = vec![0; registers.len()];
    layout.shapes.iter().for_each(|shape| uses[shape.register] += 1);
    let take = |register: Register| {
        uses[register] -= 1;
        if uses[register] == 0 {
            std::mem::take(&mut registers[register])
        } else {
            registers[register].clone()
        }
    };
    layout.shapes.iter().map(|shape| shape.register).map(take).collect()
}

impl<'a, C: Coefficient> Direct<'a, C> {
    pub fn new(domain: &'a C, test: Option<&'a dyn ZeroTest<C>>, control: &'a Control) -> Self {
        Self { domain, test, control, registers: Vec::new() }
    }

    pub fn run(mut self, task: &Task) -> Result<Outcome<C::Value>> {
        let control = self.control;
        let layout = task.run(&mut self, control)?;
        let evidence = self.test.map_or_else(|| self.domain.evidence(), ZeroTest::evidence);
        Ok(Outcome {
            values: results(&layout, self.registers),
            layout: Arc::new(layout),
            evidence,
            recording: None,
        })
    }
}

impl<C: Coefficient> Machine for Direct<'_, C> {
    fn load(&mut self, terms: Terms) -> Result<Register> {
        let embed = |term: &(_, _)| self.control.check().and_then(|()| self.domain.embed(&term.1));
        self.registers.push(terms.iter().map(embed).collect::<Result<_>>()?);
        Ok(self.registers.len() - 1)
    }

    fn reduce(&mut self, plan: Plan) -> Result<Vec<Placed>> {
        let matrix = matrix(&plan, &self.registers, self.control);
        let reduction = match self.test {
            None => self.domain.reduce_rows(&matrix)?,
            test => reduce_plainly(self.domain, test, &matrix)?,
        };
        Ok(store(reduction, &mut self.registers))
    }
}
