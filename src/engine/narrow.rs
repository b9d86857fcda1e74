//! Reducing one sparse row in a wide matrix, in a time that does not depend on the width.

use rustc_hash::FxHashSet;

use super::machine::{Machine, Pivot, Placed};
use crate::runtime::error::Result;

/// A matrix is narrowed if the row reaches fewer entries than one in this many columns. Narrowing
/// copies the columns of each pivot, which wide matrices share.
const SPARSITY: usize = 8;

/// The columns that reducing `row` can reach, ascending, if that takes at most `budget` entries.
fn reach<'a>(
    row: &'a Placed,
    pivot: impl Fn(u32) -> Option<&'a Placed>,
    mut budget: usize,
) -> Option<Vec<u32>> {
    let mut seen = FxHashSet::default();
    let mut pending = vec![row];
    while let Some(next) = pending.pop() {
        budget = budget.checked_sub(next.columns.len())?;
        let new = next.columns.iter().filter(|&&column| seen.insert(column));
        pending.extend(new.filter_map(|&column| pivot(column)));
    }
    let mut columns: Vec<u32> = seen.into_iter().collect();
    columns.sort_unstable();
    Some(columns)
}

impl dyn Machine + '_ {
    /// Like `reduce_row`, with the tail of the pivot in each column. Those in `leads` suffice.
    pub fn reduce_sparse_row<'a>(
        &mut self,
        width: usize,
        leads: impl Iterator<Item = u32>,
        pivot: impl Fn(u32) -> Option<&'a Placed>,
        row: &'a Placed,
        echelon: bool,
    ) -> Result<Option<Placed>> {
        let Some(columns) = reach(row, &pivot, width / SPARSITY) else {
            let pivots = leads.filter_map(|lead| Some(Pivot { lead, tail: pivot(lead)?.clone() }));
            return self.reduce_row(width, pivots.collect(), row.clone(), echelon);
        };
        let renumbered = |row: &Placed, number: &dyn Fn(u32) -> u32| Placed {
            register: row.register,
            columns: row.columns.iter().map(|&column| number(column)).collect(),
        };
        let narrow = |column: u32| columns.partition_point(|&other| other < column) as u32;
        let pivots = columns.iter().zip(0..).filter_map(|(&column, lead)| {
            Some(Pivot { lead, tail: renumbered(pivot(column)?, &narrow) })
        });
        let row = renumbered(row, &narrow);
        let reduced = self.reduce_row(columns.len(), pivots.collect(), row, echelon)?;
        Ok(reduced.map(|row| renumbered(&row, &|column| columns[column as usize])))
    }
}
