//! Pivot rows modulo a small prime, stored by column.
//!
//! Subtracting a pivot row reads and writes a wide sum for each entry. By columns, each sum stays
//! in registers and only narrow multipliers are read, which repays the copy from the second block.

use super::{Matrix, Row, Swept};
use crate::arith::residues::{Residues, VectorField};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

pub(super) struct Transposed {
    /// The columns that the rows can reach, ascending, and whether each has a pivot.
    columns: Vec<(u32, bool)>,
    /// For each column of the matrix, its place among those.
    places: Vec<u32>,
    /// For each place, where its entries end.
    ends: Vec<usize>,
    /// For each entry, the place of its pivot, and its value.
    sources: Vec<u32>,
    values: Vec<u32>,
}

impl Transposed {
    /// The pivots of `matrix` that `rows` can need.
    pub fn new<'a>(
        matrix: &Matrix<'a, u64>,
        rows: impl Iterator<Item = Row<'a, u64>>,
    ) -> Result<Self> {
        let mut is_given = vec![false; matrix.width()];
        for row in rows {
            row.columns.iter().for_each(|&column| is_given[column as usize] = true);
        }
        // Counts at first, and then the place for the next entry.
        let mut cursors = vec![0; matrix.width()];
        let (mut columns, mut places) = (Vec::new(), vec![0; matrix.width()]);
        let (mut ends, mut total) = (Vec::new(), 0);
        for column in 0..matrix.width() {
            if is_given[column] || cursors[column] > 0 {
                places[column] = columns.len() as u32;
                columns.push((column as u32, matrix.pivots[column].is_some()));
                total += std::mem::replace(&mut cursors[column], total);
                ends.push(total);
                let tail = matrix.pivots[column].map_or(&[][..], |tail| tail.columns);
                tail.iter().for_each(|&later| cursors[later as usize] += 1);
            }
        }
        matrix.control.charge(total, 2 * size_of::<u32>())?;
        let (mut sources, mut values) = (vec![0; total], vec![0; total]);
        for (&(column, _), place) in columns.iter().zip(0..) {
            let Some(tail) = matrix.pivots[column as usize] else { continue };
            if place % 256 == 255 {
                matrix.control.check()?;
            }
            for (later, &value) in tail.entries() {
                (sources[cursors[later]], values[cursors[later]]) = (place, value as u32);
                cursors[later] += 1;
            }
        }
        Ok(Self { columns, places, ends, sources, values })
    }

    /// Reduces up to a block of the rows that it was made for.
    pub fn sweep<'a>(
        &self,
        field: VectorField,
        rows: impl Iterator<Item = Row<'a, u64>>,
        control: &Control,
    ) -> Result<Swept> {
        let mut entries = vec![Residues::default(); self.columns.len()];
        for (lane, row) in rows.enumerate() {
            for (column, &value) in row.entries() {
                entries[self.places[column] as usize].0[lane] = value as u32;
            }
        }
        let mut swept = Swept { rest: Vec::new(), applied: Vec::new(), work: self.values.len() };
        let mut start = 0;
        for (place, (&(column, has_pivot), &end)) in self.columns.iter().zip(&self.ends).enumerate()
        {
            if place % 256 == 255 {
                control.check()?;
            }
            let (sources, values) = (&self.sources[start..end], &self.values[start..end]);
            entries[place] = field.gather(&entries[place], &entries, sources, values);
            match entries[place].nonzero_lanes() {
                0 => {}
                lanes if has_pivot => swept.applied.push((column, lanes)),
                _ => swept.rest.push((column, entries[place])),
            }
            start = end;
        }
        Ok(swept)
    }
}
