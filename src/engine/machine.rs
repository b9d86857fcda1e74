//! The boundary between the algorithms, which see monomials, and the arithmetic.

use std::sync::Arc;

use crate::error::Result;
use crate::poly::{Constant, Monomial};

/// The number of a list of coefficients. Registers are numbered as they are made, and never change.
pub(super) type Register = usize;
pub(super) type Columns = Arc<[u32]>;

/// Exact coefficients, with the monomials that say how they scale with the variables.
pub(super) type Terms = Vec<(Monomial, Constant)>;

/// A register laid out in columns.
#[derive(Clone, Debug)]
pub(super) struct Placed {
    pub register: Register,
    pub columns: Columns,
}

/// A row that is 1 in column `lead`, and goes on with the last values of a register.
#[derive(Clone, Debug)]
pub(super) struct Pivot {
    pub lead: u32,
    pub tail: Placed,
}

/// A [`Matrix`](crate::coeff::Matrix) without its values.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub width: usize,
    pub pivots: Vec<Pivot>,
    pub rows: Vec<Placed>,
    pub echelon: bool,
}

pub(super) trait Machine {
    /// Puts coefficients into a new register.
    fn load(&mut self, terms: Terms) -> Result<Register>;

    /// Reduces a matrix, and puts each row of the result into a new register.
    fn reduce(&mut self, plan: Plan) -> Result<Vec<Placed>>;
}

impl dyn Machine + '_ {
    pub fn load_integers(&mut self, integers: &[i64]) -> Result<Register> {
        self.load(integers.iter().map(|&integer| (Monomial::one(0), integer.into())).collect())
    }

    /// Reduces one row; `None` if an echelon form drops it.
    pub fn reduce_row(
        &mut self,
        width: usize,
        pivots: Vec<Pivot>,
        row: Placed,
        echelon: bool,
    ) -> Result<Option<Placed>> {
        Ok(self.reduce(Plan { width, pivots, rows: vec![row], echelon })?.pop())
    }
}
