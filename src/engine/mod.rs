//! The one engine: Buchberger's algorithm, normal forms and changes of order.
//!
//! The algorithms here see only monomials. Coefficients live in the registers of a [`Machine`],
//! whose single operation is to reduce a matrix. So each algorithm runs in every domain, and any
//! run can be recorded and replayed in another; [`run`] has the machines.

mod buchberger;
mod change_of_order;
mod divisors;
mod fglm;
mod hilbert;
mod machine;
mod narrow;
mod normal_form;
mod packing;
mod pairs;
mod radical;
pub(crate) mod run;
mod series;
mod staircase;
mod start;
mod symbolic;
mod table;
mod task;

use std::sync::Arc;

pub(crate) use staircase::Staircase;
pub(crate) use task::{Goal, Layout, Recipe, Shape, Stage, Task};

use crate::runtime::control::Control;
use machine::{Machine, Register};
use table::{Id, Table};

/// A polynomial whose coefficients are in a register. In a basis it is monic, leading term first.
#[derive(Clone, Debug)]
struct Stored {
    register: Register,
    monomials: Arc<[Id]>,
}

impl Stored {
    fn lead(&self) -> Id {
        self.monomials[0]
    }
}

/// The state of one run.
struct Engine<'a> {
    machine: &'a mut dyn Machine,
    table: Table,
    control: &'a Control,
}
