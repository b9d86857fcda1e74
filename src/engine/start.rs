//! Running the goals of a task from a basis that is already known.

use super::machine::Machine;
use super::table::{Id, Ranking, Table};
use super::{Engine, Layout, Recipe, Shape, Stored, Task};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// The monomials of a reduced basis, and perhaps of the tagged basis after it. Polynomial `k` has
/// its coefficients in register `k`.
pub(super) struct Start {
    table: Table,
    basis: Vec<Stored>,
    tagged: Vec<Stored>,
    is_standard: bool,
}

impl Start {
    /// `layout` is the result of `recipe`'s basis, and then of any [`Goal::Tagged`](super::Goal).
    pub fn new(recipe: &Recipe, layout: &Layout) -> Result<Self> {
        let mut table = Table::new(recipe.system.vars().len());
        let ids: Vec<Id> = layout
            .monomials
            .iter()
            .map(|monomial| table.insert(monomial))
            .collect::<Result<_>>()?;
        let stored = |(register, shape): (usize, &Shape)| Stored {
            register,
            monomials: shape.terms.iter().map(|&term| ids[term as usize]).collect(),
        };
        let mut basis: Vec<Stored> = layout.shapes.iter().enumerate().map(stored).collect();
        let tagged = basis.split_off(layout.staircase.leads.len());
        Ok(Self { table, basis, tagged, is_standard: recipe.is_standard() })
    }

    /// Runs `task` on a machine that holds the coefficients. Its recipe is that of the start, but
    /// for the order if the start's is degrevlex.
    pub fn run(&self, task: &Task, machine: &mut dyn Machine, control: &Control) -> Result<Layout> {
        let mut engine = Engine { machine, table: self.table.clone(), control };
        let recipe = &task.recipe;
        if recipe.is_standard() {
            return engine.answer(task, Ranking::Standard, &self.basis, &self.tagged);
        }
        if !self.is_standard {
            return engine.answer(task, recipe.target(), &self.basis, &self.tagged);
        }
        let changed = engine.change_order(self.basis.clone(), recipe.target(), 0)?;
        engine.answer(task, recipe.target(), &changed, &self.tagged)
    }
}
