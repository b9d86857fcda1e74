//! The bulk operation of every domain: reducing sparse rows by pivot rows.

mod fixed;
mod judge;
mod judged;
mod plain;
mod residues;
mod screen;
mod single;
mod transposed;

pub(crate) use fixed::{Attempt, FixedMatrix};
pub(crate) use judge::{BallTest, Trouble};
pub(crate) use plain::{UNDECIDED, reduce_plainly, undecided};
pub(crate) use residues::reduce_residues;

use crate::arith::residues::Residues;
use crate::runtime::control::Control;

/// Values with the columns that they stand in.
#[derive(Debug)]
pub struct Row<'a, V> {
    pub(crate) columns: &'a [u32],
    pub(crate) values: &'a [V],
}

impl<V> Clone for Row<'_, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Row<'_, V> {}

impl<'a, V> Row<'a, V> {
    /// Each column with its value. The columns are distinct, and need not ascend.
    pub fn entries(self) -> impl Iterator<Item = (usize, &'a V)> {
        self.columns.iter().map(|&column| column as usize).zip(self.values)
    }

    pub(crate) fn of(row: &'a SparseRow<V>) -> Self {
        Self { columns: &row.0, values: &row.1 }
    }

    /// The entries before the first in column `end` or later.
    fn before(self, end: usize) -> Self {
        let length = self.columns.iter().take_while(|&&column| (column as usize) < end).count();
        Self { columns: &self.columns[..length], values: &self.values[..length] }
    }

    fn tail(self) -> Self {
        Self { columns: &self.columns[1..], values: &self.values[1..] }
    }
}

/// Ascending columns, and their values.
pub(crate) type SparseRow<V> = (Vec<u32>, Vec<V>);

/// Rows to reduce, and the pivot rows to reduce them by.
///
/// Reducing subtracts multiples of pivot rows until no row has an entry in a pivot's column. The
/// result has one row for each given row. If [`is_echelon`](Self::is_echelon), it is instead the
/// reduced row echelon form of those rows: monic, without zero rows, by ascending first column.
#[derive(Debug)]
pub struct Matrix<'a, V> {
    /// For each column, the rest of the pivot row that is 1 there.
    pub(crate) pivots: Vec<Option<Row<'a, V>>>,
    pub(crate) rows: Vec<Row<'a, V>>,
    pub(crate) echelon: bool,
    /// How many columns, from the first, have the highest degree. They mostly decide the rank.
    pub(crate) top_columns: usize,
    /// How many leading rows an earlier run found independent.
    pub(crate) independent: Option<usize>,
    /// Whether the caller knows the result's support, so that no multiplier need be judged.
    pub(crate) is_replay: bool,
    pub(crate) control: &'a Control,
}

impl<'a, V> Matrix<'a, V> {
    /// The number of columns.
    pub fn width(&self) -> usize {
        self.pivots.len()
    }

    /// If a pivot row is 1 in `column`, its other entries, which lie in later columns.
    pub fn pivot(&self, column: usize) -> Option<Row<'a, V>> {
        *self.pivots.get(column)?
    }

    /// The rows to reduce.
    pub fn rows(&self) -> &[Row<'a, V>] {
        &self.rows
    }

    /// Whether the rows are also to be reduced by one another.
    pub fn is_echelon(&self) -> bool {
        self.echelon
    }

    fn pivot_entries(&self) -> usize {
        self.pivots.iter().flatten().map(|row| row.columns.len()).sum()
    }
}

/// The reduced rows of a [`Matrix`]. Collect it from rows, each a list of ascending columns and a
/// list of their values, none of them zero.
#[derive(Clone, Debug)]
pub struct Reduction<V> {
    pub(crate) rows: Vec<SparseRow<V>>,
    /// What the result needed, if the domain kept track.
    pub(crate) needs: Option<Needs>,
}

#[derive(Clone, Debug)]
pub(crate) struct Needs {
    /// The rows that did not reduce to zero, ascending.
    pub rows: Vec<usize>,
    /// For each column, whether its pivot was applied to one of those rows.
    pub pivots: Vec<bool>,
}

impl<V> FromIterator<(Vec<u32>, Vec<V>)> for Reduction<V> {
    fn from_iter<I: IntoIterator<Item = (Vec<u32>, Vec<V>)>>(rows: I) -> Self {
        Self { rows: rows.into_iter().collect(), needs: None }
    }
}

#[cfg(test)]
mod tests;

/// What sweeping left of one block of residues.
struct Swept {
    /// The columns without a pivot that are not zero in every row.
    rest: Vec<(u32, Residues)>,
    /// The pivots applied: their columns, and the rows that needed them.
    applied: Vec<(u32, u16)>,
    /// Entries of pivot rows gone through.
    work: usize,
}
