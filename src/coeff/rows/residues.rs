//! Row reduction modulo a small prime, sixteen rows at a time.
//!
//! Most rows of a large matrix reduce to zero. When that pays, they are screened out first, and
//! only the others are reduced. Either way the rows kept are the first independent ones, so the
//! result does not depend on the number of threads.

use std::collections::VecDeque;

use super::screen::Screen;
use super::single::reduce_single;
use super::{Matrix, Needs, Reduction, Row, SparseRow};
use crate::arith::residues::{LANES, Residues, Sums, VectorField};
use crate::control::Control;
use crate::error::Result;

/// What one column costs beyond its entries, counted in entries.
const PIVOT_OVERHEAD: usize = 16;

/// Running sums for every column of sixteen rows.
struct Block {
    field: VectorField,
    sums: Vec<Sums>,
    touched: Vec<bool>,
}

/// What sweeping left of one block.
struct Swept {
    /// The columns without a pivot that are not zero in every row.
    rest: Vec<(u32, Residues)>,
    /// The pivots applied: their columns, and the rows that needed them.
    applied: Vec<(u32, u16)>,
    /// Entries of pivot rows gone through.
    work: usize,
}

impl Block {
    fn new(field: VectorField, width: usize) -> Self {
        Self { field, sums: vec![Sums::default(); width], touched: vec![false; width] }
    }

    fn load<'a>(&mut self, rows: impl IntoIterator<Item = Row<'a, u64>>) {
        for (lane, row) in rows.into_iter().enumerate() {
            for (column, &value) in row.entries() {
                (self.sums[column].0[lane], self.touched[column]) = (value, true);
            }
        }
    }

    fn reload(&mut self, rest: &[(u32, Residues)]) {
        for (column, residues) in rest {
            (self.sums[*column as usize], self.touched[*column as usize]) =
                (Sums(residues.0.map(u64::from)), true);
        }
    }

    fn subtract(&mut self, tail: Row<'_, u64>, factors: &Residues) {
        self.field.scatter(&mut self.sums, &mut self.touched, tail.columns, tail.values, factors);
    }

    /// Applies every pivot from left to right, and empties the block.
    fn sweep<'a>(
        &mut self,
        pivot: impl Fn(usize) -> Option<Row<'a, u64>>,
        control: &Control,
    ) -> Result<Swept> {
        let mut swept = Swept { rest: Vec::new(), applied: Vec::new(), work: 0 };
        for column in 0..self.sums.len() {
            if !self.touched[column] {
                continue;
            }
            let residues = self.field.reduce(&self.sums[column]);
            (self.sums[column], self.touched[column]) = (Sums::default(), false);
            let lanes = residues
                .0
                .iter()
                .rev()
                .fold(0u16, |lanes, &residue| lanes << 1 | u16::from(residue != 0));
            match pivot(column) {
                _ if lanes == 0 => {}
                None => swept.rest.push((column as u32, residues)),
                Some(tail) => {
                    if swept.applied.len() % 256 == 255 {
                        control.check()?;
                    }
                    self.subtract(tail, &residues);
                    swept.applied.push((column as u32, lanes));
                    swept.work += tail.columns.len() + PIVOT_OVERHEAD;
                }
            }
        }
        Ok(swept)
    }
}

impl Swept {
    fn row(&self, lane: usize) -> SparseRow<u64> {
        let mut row = (Vec::with_capacity(self.rest.len()), Vec::with_capacity(self.rest.len()));
        row.extend(
            self.rest
                .iter()
                .filter(|entry| entry.1.0[lane] != 0)
                .map(|entry| (entry.0, u64::from(entry.1.0[lane]))),
        );
        row.0.shrink_to_fit();
        row.1.shrink_to_fit();
        row
    }

    fn mark_pivots(&self, lanes: u16, needed: &mut [bool]) {
        self.applied
            .iter()
            .filter(|pivot| pivot.1 & lanes != 0)
            .for_each(|pivot| needed[pivot.0 as usize] = true);
    }
}

/// The monic rows found so far, each at its leading column.
type Found = Vec<Option<SparseRow<u64>>>;

fn found_tail(found: &Found, column: usize) -> Option<Row<'_, u64>> {
    found[column].as_ref().map(|row| Row::of(row).tail())
}

pub(crate) fn reduce_residues(
    field: VectorField,
    matrix: &Matrix<'_, u64>,
) -> Result<Reduction<u64>> {
    if let [row] = matrix.rows[..] {
        return reduce_single(field.field, matrix, row);
    }
    let mut needs = Needs { rows: Vec::new(), pivots: vec![false; matrix.width()] };
    let rows = if matrix.echelon {
        back_substitute(field, &triangulate(field, matrix, &mut needs)?, matrix.control)?
    } else {
        needs.rows.extend(0..matrix.rows.len());
        let cost = matrix.rows.len().div_ceil(LANES) * matrix.pivot_entries();
        remainders(field, &matrix.rows, &matrix.pivots, cost, matrix.control, &mut needs.pivots)?
    };
    needs.rows.sort_unstable();
    Ok(Reduction { rows, needs: Some(needs) })
}

fn remainders(
    field: VectorField,
    rows: &[Row<'_, u64>],
    pivots: &[Option<Row<'_, u64>>],
    cost: usize,
    control: &Control,
    needed: &mut [bool],
) -> Result<Vec<SparseRow<u64>>> {
    let blocks = control.map_with(
        rows.chunks(LANES),
        cost,
        || Block::new(field, pivots.len()),
        |block, rows| {
            block.load(rows.iter().copied());
            let swept = block.sweep(|column| pivots[column], control)?;
            Ok((
                (0..rows.len()).map(|lane| swept.row(lane)).collect::<Vec<_>>(),
                Swept { rest: Vec::new(), ..swept },
            ))
        },
    )?;
    blocks.iter().for_each(|(_, swept)| swept.mark_pivots(u16::MAX, needed));
    Ok(blocks.into_iter().flat_map(|(rows, _)| rows).collect())
}

fn triangulate(field: VectorField, matrix: &Matrix<'_, u64>, needs: &mut Needs) -> Result<Found> {
    let (control, entries) = (matrix.control, matrix.pivot_entries());
    let threads = control.width(entries).min(matrix.rows.len().div_ceil(LANES)).max(1);
    let mut blocks: Vec<Block> = (0..threads).map(|_| Block::new(field, matrix.width())).collect();
    let (mut found, mut pending): (Found, VecDeque<usize>) =
        (vec![None; matrix.width()], (0..matrix.rows.len()).collect());
    let (mut screen, mut screening_pays) = (Screen::new(field, matrix), false);
    while let Some(&first) = pending.front() {
        let (before, known) = (pending.len(), matrix.independent.saturating_sub(first));
        let batch: Vec<usize> = match &mut screen {
            Some(screen) if known == 0 && screening_pays => {
                screen
                    .independent_rows(&mut pending, threads, |column| found_tail(&found, column))?
            }
            _ => pending
                .drain(..(threads * LANES).min(if known > 0 { known } else { before }))
                .collect(),
        };
        let swept = control.map(
            blocks.iter_mut().zip(batch.chunks(LANES)),
            entries,
            |(block, indices)| {
                block.load(indices.iter().map(|&index| matrix.rows[index]));
                block.sweep(
                    |column| matrix.pivots[column].or_else(|| found_tail(&found, column)),
                    control,
                )
            },
        )?;
        let rank = needs.rows.len();
        for (swept, indices) in swept.iter().zip(batch.chunks(LANES)) {
            let lanes = absorb(&mut blocks[0], swept, indices.len(), &mut found, control)?;
            swept.mark_pivots(lanes, &mut needs.pivots);
            needs.rows.extend(
                indices
                    .iter()
                    .enumerate()
                    .filter(|(lane, _)| lanes >> lane & 1 == 1)
                    .map(|row| *row.1),
            );
        }
        // One screening goes through every pivot once, and finds a block's worth of useful rows.
        let (seen, useful) = (before - pending.len(), needs.rows.len() - rank);
        let work_per_row = swept
            .iter()
            .map(|swept| swept.work)
            .sum::<usize>()
            .checked_div(batch.len().next_multiple_of(LANES))
            .unwrap_or(0);
        let expected =
            (LANES * (seen - useful)).checked_div(useful).filter(|_| matrix.independent == 0);
        let rows_spared = expected.unwrap_or(usize::MAX).min(pending.len());
        screening_pays = rows_spared * work_per_row > entries + PIVOT_OVERHEAD * matrix.width();
    }
    Ok(found)
}

/// Adds the rows of a swept block to `found`, and returns the lanes that were independent.
fn absorb(
    block: &mut Block,
    swept: &Swept,
    count: usize,
    found: &mut Found,
    control: &Control,
) -> Result<u16> {
    let field = block.field.field;
    block.reload(&swept.rest);
    let rest = block.sweep(|column| found_tail(found, column), control)?.rest;
    block.reload(&rest);
    let mut independent = 0;
    for lane in 0..count {
        let residues =
            rest.iter().map(|entry| (entry.0, field.reduce(block.sums[entry.0 as usize].0[lane])));
        let mut row: SparseRow<u64> =
            (Vec::with_capacity(rest.len()), Vec::with_capacity(rest.len()));
        row.extend(residues.filter(|entry| entry.1 != 0));
        let Some(inverse) = row.1.first().and_then(|&lead| field.inverse(lead)) else { continue };
        row.1.iter_mut().for_each(|value| *value = field.mul(*value, inverse));
        let lead = row.0[0] as usize;
        block.subtract(Row::of(&row), &block.field.reduce(&block.sums[lead]));
        found[lead] = Some(row);
        independent |= 1 << lane;
    }
    for &(column, _) in &rest {
        (block.sums[column as usize], block.touched[column as usize]) = (Sums::default(), false);
    }
    Ok(independent)
}

fn back_substitute(
    field: VectorField,
    found: &Found,
    control: &Control,
) -> Result<Vec<SparseRow<u64>>> {
    let pivots: Vec<Option<Row<'_, u64>>> =
        (0..found.len()).map(|column| found_tail(found, column)).collect();
    let tails: Vec<Row<'_, u64>> = pivots.iter().flatten().copied().collect();
    let cost =
        tails.len().div_ceil(LANES) * tails.iter().map(|tail| tail.columns.len()).sum::<usize>();
    let mut rows =
        remainders(field, &tails, &pivots, cost, control, &mut vec![false; found.len()])?;
    for (row, lead) in rows.iter_mut().zip(found.iter().flatten()) {
        row.0.insert(0, lead.0[0]);
        row.1.insert(0, 1);
    }
    Ok(rows)
}
