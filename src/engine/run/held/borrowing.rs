//! The machine whose first registers are another's, so that a question copies no basis.

use std::borrow::Cow;

use crate::coeff::rows::reduce_plainly;
use crate::coeff::{Coefficient, ZeroTest};
use crate::engine::Layout;
use crate::engine::machine::{Machine, Placed, Plan, Register, Terms};
use crate::engine::run::recording::{Recording, Step};
use crate::engine::run::scalar_rows::{matrix, store};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

pub(super) struct Borrowing<'a, C: Coefficient> {
    domain: &'a C,
    test: Option<&'a dyn ZeroTest<C>>,
    control: &'a Control,
    registers: Vec<Cow<'a, [C::Value]>>,
}

impl<'a, C: Coefficient> Borrowing<'a, C> {
    pub fn new(
        domain: &'a C,
        test: Option<&'a dyn ZeroTest<C>>,
        rows: impl Iterator<Item = &'a [C::Value]>,
        control: &'a Control,
    ) -> Self {
        Self { domain, test, control, registers: rows.map(Cow::Borrowed).collect() }
    }

    pub fn results(&self, layout: &Layout) -> Vec<Vec<C::Value>> {
        layout.shapes.iter().map(|shape| self.registers[shape.register].to_vec()).collect()
    }

    /// The results of a recorded question; `None` if the domain does not find its supports.
    pub fn replay(mut self, question: &Recording) -> Result<Option<Vec<Vec<C::Value>>>> {
        for step in question.program().steps() {
            let (plan, supports) = match step {
                Step::Reduce { plan, supports } => (plan, supports),
                Step::Load(terms) => {
                    self.load(terms.clone())?;
                    continue;
                }
            };
            let mut matrix = matrix(plan, &self.registers, self.control);
            (matrix.is_replay, matrix.independent) = (true, Some(supports.len()));
            let reduction = match self.domain.reduce_rows(&matrix) {
                Err(Error::Precision(_)) => return Ok(None),
                reduction => reduction?,
            };
            let found = store(reduction, &mut self.registers);
            if !found.iter().map(|row| &row.columns).eq(supports) {
                return Ok(None);
            }
        }
        Ok(Some(self.results(&question.layout)))
    }
}

impl<C: Coefficient> Machine for Borrowing<'_, C> {
    fn load(&mut self, terms: Terms) -> Result<Register> {
        let values = self.control.map(&terms, 0, |term| self.domain.embed(&term.1))?;
        self.registers.push(values.into());
        Ok(self.registers.len() - 1)
    }

    fn reduce(&mut self, plan: Plan) -> Result<Vec<Placed>> {
        let matrix = matrix(&plan, &self.registers, self.control);
        let reduction = if self.test.is_some() {
            reduce_plainly(self.domain, self.test, &matrix)
        } else {
            self.domain.reduce_rows(&matrix)
        };
        Ok(store(reduction?, &mut self.registers))
    }
}
