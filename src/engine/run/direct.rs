//! The machine that computes in one domain.

use std::sync::Arc;

use super::Outcome;
use super::registers::Registers;
use super::scalar_rows::{independent_rows, store};
use crate::arith::PrimeField;
use crate::coeff::rows::reduce_plainly;
use crate::coeff::{Coefficient, ZeroTest};
use crate::engine::machine::{Machine, Placed, Plan, Register, Terms};
use crate::engine::{Layout, Task};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

pub(super) struct Direct<'a, C: Coefficient> {
    domain: &'a C,
    test: Option<&'a dyn ZeroTest<C>>,
    control: &'a Control,
    registers: Registers<'a, C>,
}

impl<'a, C: Coefficient> Direct<'a, C> {
    pub fn new(domain: &'a C, test: Option<&'a dyn ZeroTest<C>>, control: &'a Control) -> Self {
        Self::after(&[], domain, test, control)
    }

    /// A machine whose first registers hold `rows`.
    pub fn after(
        rows: &[&'a [C::Value]],
        domain: &'a C,
        test: Option<&'a dyn ZeroTest<C>>,
        control: &'a Control,
    ) -> Self {
        Self { domain, test, control, registers: Registers::new(domain, rows, control) }
    }

    pub fn run(mut self, task: &Task) -> Result<Outcome<C::Value>> {
        let control = self.control;
        let layout = task.run(&mut self, control)?;
        self.outcome(layout)
    }

    pub fn outcome(self, layout: Layout) -> Result<Outcome<C::Value>> {
        let evidence = self.test.map_or_else(|| self.domain.evidence(), ZeroTest::evidence);
        Ok(Outcome {
            values: self.registers.results(&layout)?,
            layout: Arc::new(layout),
            evidence,
            recording: None,
        })
    }
}

impl<C: Coefficient> Machine for Direct<'_, C> {
    fn load(&mut self, terms: Terms) -> Result<Register> {
        let embed = |term: &(_, _)| self.control.check().and_then(|()| self.domain.embed(&term.1));
        self.registers.values.push(terms.iter().map(embed).collect::<Result<_>>()?);
        Ok(self.registers.values.len() - 1)
    }

    fn reduce(&mut self, plan: Plan) -> Result<Vec<Placed>> {
        if let Some(rows) = self.registers.judge(&plan, self.test)? {
            return Ok(rows);
        }
        let matrix = self.registers.matrix(&plan)?;
        let reduction = match self.test {
            None => self.domain.reduce_rows(&matrix)?,
            test => reduce_plainly(self.domain, test, &matrix)?,
        };
        Ok(store(reduction, &mut self.registers.values))
    }

    fn finds_independent_rows(&self) -> bool {
        self.test.is_none() && (3..PrimeField::VECTOR_BOUND).contains(&self.domain.characteristic())
    }

    fn independent_rows(&self, plan: &Plan) -> Result<Option<Vec<usize>>> {
        independent_rows(self.domain, plan, &self.registers.values, self.control)
    }
}
