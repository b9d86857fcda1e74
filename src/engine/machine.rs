//! The boundary between the algorithms, which see monomials, and the arithmetic.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::arith::fixed::{FixedRow, Format};
use crate::coeff::rows::FixedMatrix;
use crate::poly::{Constant, Monomial};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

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
#[derive(Clone, Debug, Default)]
pub(super) struct Plan {
    pub width: usize,
    pub pivots: Vec<Pivot>,
    pub rows: Vec<Placed>,
    pub echelon: bool,
    pub top_columns: usize,
    /// Whether the rows are known to be independent.
    pub is_independent: bool,
}

impl Plan {
    /// The register of each row and pivot.
    pub fn reads(&self) -> impl Iterator<Item = Register> {
        let placed = self.rows.iter().chain(self.pivots.iter().map(|pivot| &pivot.tail));
        placed.map(|placed| placed.register)
    }

    /// The distinct registers that it reads, ascending.
    pub fn registers(&self) -> Vec<Register> {
        let distinct: FxHashSet<Register> = self.reads().collect();
        let mut registers: Vec<Register> = distinct.into_iter().collect();
        registers.sort_unstable();
        registers
    }

    /// About the multiply-adds of reducing the rows.
    pub fn work(&self) -> usize {
        self.work_for(self.rows.iter().map(|row| row.columns.len()).sum())
    }

    /// The same, if the result is known to have so many entries.
    pub fn work_for(&self, entries: usize) -> usize {
        let pivots: usize = self.pivots.iter().map(|pivot| pivot.tail.columns.len()).sum();
        self.rows.len() * (pivots + if self.echelon { entries } else { 0 })
    }

    /// The matrix whose values `row` gives for each register.
    pub fn in_fixed_point<'a>(
        &'a self,
        format: Format,
        row: impl Fn(Register) -> &'a FixedRow,
        control: &'a Control,
    ) -> FixedMatrix<'a> {
        let placed = |placed: &'a Placed| (&*placed.columns, row(placed.register));
        let mut pivots: Vec<_> =
            self.pivots.iter().map(|pivot| (pivot.lead, placed(&pivot.tail))).collect();
        pivots.sort_unstable_by_key(|pivot| pivot.0);
        FixedMatrix {
            format,
            width: self.width,
            pivots,
            rows: self.rows.iter().map(placed).collect(),
            echelon: self.echelon,
            accuracy: 0,
            seed: 0,
            control,
        }
    }
}

pub(super) trait Machine {
    /// Puts coefficients into a new register.
    fn load(&mut self, terms: Terms) -> Result<Register>;

    /// Reduces a matrix, and puts each row of the result into a new register.
    fn reduce(&mut self, plan: Plan) -> Result<Vec<Placed>>;

    /// Whether [`independent_rows`](Self::independent_rows) is worth asking.
    fn finds_independent_rows(&self) -> bool {
        false
    }

    /// The first independent rows of a matrix whose rows and pivots are cut short: they have the
    /// first values of their registers. Nothing is stored or recorded.
    fn independent_rows(&self, _plan: &Plan) -> Result<Option<Vec<usize>>> {
        Ok(None)
    }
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
        Ok(self.reduce(Plan { width, pivots, rows: vec![row], echelon, ..Plan::default() })?.pop())
    }
}
