//! Row reduction modulo a small prime, sixteen rows at a time.
//!
//! Most rows of a large matrix reduce to zero. When that pays, they are screened out first, and
//! only the others are reduced. The columns of top degree, a small part of the matrix, tell most of
//! those beforehand. The rows kept are the first independent ones in a fixed order, so the result
//! does not depend on the number of threads.

use std::borrow::Cow;
use std::collections::VecDeque;

use super::screen::Screen;
use super::single::reduce_single;
use super::transposed::Transposed;
use super::{Matrix, Needs, Reduction, Row, SparseRow, Swept};
use crate::arith::residues::{LANES, Residues, Sums, VectorField};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// What one column costs beyond its entries, counted in entries.
const PIVOT_OVERHEAD: usize = 16;
/// How much more an entry of a pivot row costs in a sweep than in a screening.
const SWEEP_COST: usize = 3;
/// Entries of pivot rows below which a matrix is simply reduced.
const SMALL_MATRIX: usize = if cfg!(test) { 1 } else { 2000 };
/// Pivots are stored by column for this many rows, unless they are shorter on average than
/// [`LONG_PIVOT`]. Then a block needs few of them.
const TRANSPOSED_FROM: usize = 25;
const LONG_PIVOT: usize = if cfg!(test) { 10 } else { 40 };

/// Running sums for every column of sixteen rows.
struct Block {
    field: VectorField,
    sums: Vec<Sums>,
    touched: Vec<bool>,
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
            let lanes = residues.nonzero_lanes();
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
    /// With room for a leading entry.
    fn row(&self, lane: usize) -> SparseRow<u64> {
        let length = self.rest.iter().filter(|entry| entry.1.0[lane] != 0).count();
        let mut row = (vec![0; length + 1], vec![0; length + 1]);
        let mut next = 0;
        // Zeros are written and overwritten, since they come too irregularly for a branch.
        for (column, residues) in &self.rest {
            (row.0[next], row.1[next]) = (*column, residues.0[lane].into());
            next += usize::from(residues.0[lane] != 0);
        }
        row.0.pop();
        row.1.pop();
        row
    }

    fn mark_pivots(&self, lanes: u16, needed: &mut [bool]) {
        self.applied
            .iter()
            .filter(|pivot| pivot.1 & lanes != 0)
            .for_each(|pivot| needed[pivot.0 as usize] = true);
    }
}

/// The monic rows found so far.
struct Found {
    rows: Vec<SparseRow<u64>>,
    /// For each column, the number of the row that it leads.
    by_lead: Vec<u32>,
}

impl Found {
    fn new(width: usize) -> Self {
        Self { rows: Vec::new(), by_lead: vec![u32::MAX; width] }
    }

    fn insert(&mut self, row: SparseRow<u64>) {
        self.by_lead[row.0[0] as usize] = self.rows.len() as u32;
        self.rows.push(row);
    }

    fn tail(&self, column: usize) -> Option<Row<'_, u64>> {
        self.rows.get(self.by_lead[column] as usize).map(|row| Row::of(row).tail())
    }
}

pub(crate) fn reduce_residues(
    field: VectorField,
    matrix: &Matrix<'_, u64>,
) -> Result<Reduction<u64>> {
    if let [row] = matrix.rows[..] {
        return reduce_single(field.field, matrix, row);
    }
    if !matrix.echelon {
        let mut pivots = vec![false; matrix.width()];
        let rows = remainders(field, matrix, &mut pivots)?;
        return Ok(Reduction {
            needs: Some(Needs { rows: (0..rows.len()).collect(), pivots }),
            rows,
        });
    }
    let mut echelon = Echelon::new(field, matrix);
    echelon.complete(promising_rows(field, matrix)?)?;
    let Echelon { found, mut needs, .. } = echelon;
    needs.rows.sort_unstable();
    Ok(Reduction { rows: back_substitute(field, found.rows, matrix.control)?, needs: Some(needs) })
}

/// The pivots by column, if that pays for these rows.
fn transposed(matrix: &Matrix<'_, u64>, rows: &[usize]) -> Result<Option<Transposed>> {
    let pays = rows.len() >= TRANSPOSED_FROM
        && matrix.pivot_entries() >= LONG_PIVOT * matrix.pivots.iter().flatten().count().max(1);
    pays.then(|| Transposed::new(matrix, rows.iter().map(|&index| matrix.rows[index]))).transpose()
}

fn remainders(
    field: VectorField,
    matrix: &Matrix<'_, u64>,
    needed: &mut [bool],
) -> Result<Vec<SparseRow<u64>>> {
    let (control, indices) = (matrix.control, Vec::from_iter(0..matrix.rows.len()));
    let cost = indices.len().div_ceil(LANES) * matrix.pivot_entries();
    let by_column = transposed(matrix, &indices)?;
    control.charge(control.width(cost) * matrix.width(), size_of::<Sums>())?;
    let blocks = control.map_with(
        matrix.rows.chunks(LANES),
        cost,
        || Block::new(field, if by_column.is_some() { 0 } else { matrix.width() }),
        |block, rows| {
            let swept = match &by_column {
                Some(pivots) => pivots.sweep(field, rows.iter().copied(), control)?,
                None => {
                    block.load(rows.iter().copied());
                    block.sweep(|column| matrix.pivots[column], control)?
                }
            };
            Ok((
                (0..rows.len()).map(|lane| swept.row(lane)).collect::<Vec<_>>(),
                Swept { rest: Vec::new(), ..swept },
            ))
        },
    )?;
    blocks.iter().for_each(|(_, swept)| swept.mark_pivots(u16::MAX, needed));
    Ok(blocks.into_iter().flat_map(|(rows, _)| rows).collect())
}

/// The rows that are known to be independent, or that the top columns show to be. `None` if
/// nothing cheap tells.
fn promising_rows(field: VectorField, matrix: &Matrix<'_, u64>) -> Result<Option<Vec<usize>>> {
    let (end, entries) = (matrix.top_columns, matrix.pivot_entries());
    if matrix.independent.is_some() || end == 0 || end == matrix.width() || entries < SMALL_MATRIX {
        return Ok(matrix.independent.map(|count| (0..count).collect()));
    }
    let top = Matrix {
        pivots: matrix.pivots[..end].iter().map(|tail| tail.map(|tail| tail.before(end))).collect(),
        rows: matrix.rows.iter().map(|row| row.before(end)).collect(),
        ..*matrix
    };
    if 2 * top.pivot_entries() > entries {
        return Ok(None);
    }
    let mut echelon = Echelon::new(field, &top);
    echelon.complete(None)?;
    echelon.needs.rows.sort_unstable();
    Ok(Some(echelon.needs.rows))
}

/// An echelon form under construction.
struct Echelon<'a> {
    field: VectorField,
    matrix: &'a Matrix<'a, u64>,
    entries: usize,
    /// One for each thread, made when it is first needed.
    blocks: Vec<Block>,
    found: Found,
    needs: Needs,
}

impl<'a> Echelon<'a> {
    fn new(field: VectorField, matrix: &'a Matrix<'a, u64>) -> Self {
        Self {
            field,
            matrix,
            entries: matrix.pivot_entries(),
            blocks: Vec::new(),
            found: Found::new(matrix.width()),
            needs: Needs { rows: Vec::new(), pivots: vec![false; matrix.width()] },
        }
    }

    /// Adds all rows, the `promising` ones first. They ascend, and leave little to the others.
    fn complete(&mut self, promising: Option<Vec<usize>>) -> Result<()> {
        let (matrix, first) = (self.matrix, promising.as_deref().unwrap_or_default());
        let threads =
            matrix.control.width(self.entries).min(matrix.rows.len().div_ceil(LANES)).max(1);
        let by_column = transposed(matrix, first)?;
        for batch in first.chunks(threads * LANES) {
            self.add(batch, by_column.as_ref())?;
        }
        drop(by_column);

        let mut pending: VecDeque<usize> =
            (0..matrix.rows.len()).filter(|index| first.binary_search(index).is_err()).collect();
        let expects_zeros = promising.is_some() && self.entries >= SMALL_MATRIX;
        let (mut screen, mut screening_pays) = (Screen::new(self.field, matrix), expects_zeros);
        while !pending.is_empty() {
            let (before, rank) = (pending.len(), self.needs.rows.len());
            let batch: Vec<usize> = match &mut screen {
                Some(screen) if screening_pays => {
                    screen
                        .independent_rows(&mut pending, threads, |column| self.found.tail(column))?
                }
                _ => pending.drain(..(threads * LANES).min(before)).collect(),
            };
            let work = self.add(&batch, None)?;
            // One screening goes through every pivot once, and finds a block's worth of useful rows.
            let (seen, useful) = (before - pending.len(), self.needs.rows.len() - rank);
            let expected = (LANES * (seen - useful)).checked_div(useful).unwrap_or(usize::MAX);
            let blocks_spared = expected.min(pending.len()).div_ceil(LANES);
            screening_pays = batch.is_empty()
                || SWEEP_COST * blocks_spared * work
                    > self.entries + PIVOT_OVERHEAD * matrix.width();
        }
        Ok(())
    }

    /// Adds the independent ones of these rows, and returns the mean work of a block.
    fn add(&mut self, batch: &[usize], by_column: Option<&Transposed>) -> Result<usize> {
        let (field, matrix, control) = (self.field, self.matrix, self.matrix.control);
        while self.blocks.len() < batch.len().div_ceil(LANES) {
            control.charge(matrix.width(), size_of::<Sums>())?;
            self.blocks.push(Block::new(field, matrix.width()));
        }
        let jobs = self.blocks.iter_mut().zip(batch.chunks(LANES));
        let swept = control.map(jobs, self.entries, |(block, indices)| {
            let rows = indices.iter().map(|&index| matrix.rows[index]);
            let Some(pivots) = by_column else {
                block.load(rows);
                let pivot =
                    |column: usize| matrix.pivots[column].or_else(|| self.found.tail(column));
                return block.sweep(pivot, control);
            };
            let swept = pivots.sweep(field, rows, control)?;
            block.reload(&swept.rest);
            let rest = block.sweep(|column| self.found.tail(column), control)?.rest;
            Ok(Swept { rest, ..swept })
        })?;
        for (k, (swept, indices)) in swept.iter().zip(batch.chunks(LANES)).enumerate() {
            let (block, mut rest) = (&mut self.blocks[0], Cow::Borrowed(&swept.rest));
            if k > 0 {
                // The blocks beside this one have found more rows.
                block.reload(&rest);
                rest = Cow::Owned(block.sweep(|column| self.found.tail(column), control)?.rest);
            }
            let lanes = absorb(block, &rest, indices.len(), &mut self.found);
            swept.mark_pivots(lanes, &mut self.needs.pivots);
            let independent = indices.iter().enumerate().filter(|(lane, _)| lanes >> lane & 1 == 1);
            self.needs.rows.extend(independent.map(|row| *row.1));
        }
        Ok(swept.iter().map(|swept| swept.work).sum::<usize>() / swept.len().max(1))
    }
}

/// Adds the rows of a swept block to `found`, and returns the lanes that were independent.
fn absorb(block: &mut Block, rest: &[(u32, Residues)], count: usize, found: &mut Found) -> u16 {
    let field = block.field.field;
    block.reload(rest);
    let mut independent = 0;
    for lane in 0..count {
        let residues =
            rest.iter().map(|entry| (entry.0, field.reduce(block.sums[entry.0 as usize].0[lane])));
        let mut row: SparseRow<u64> =
            (Vec::with_capacity(rest.len()), Vec::with_capacity(rest.len()));
        row.extend(residues.filter(|entry| entry.1 != 0));
        let Some(inverse) = row.1.first().and_then(|&lead| field.inverse(lead)) else { continue };
        row.1.iter_mut().for_each(|value| *value = field.mul(*value, inverse));
        if lane + 1 < count {
            block.subtract(Row::of(&row), &block.field.reduce(&block.sums[row.0[0] as usize]));
        }
        found.insert(row);
        independent |= 1 << lane;
    }
    for &(column, _) in rest {
        (block.sums[column as usize], block.touched[column as usize]) = (Sums::default(), false);
    }
    independent
}

/// The reduced echelon form of monic rows with distinct leading columns.
fn back_substitute(
    field: VectorField,
    mut rows: Vec<SparseRow<u64>>,
    control: &Control,
) -> Result<Vec<SparseRow<u64>>> {
    rows.sort_unstable_by_key(|row| row.0[0]);
    if rows.len() < 2 {
        return Ok(rows);
    }
    // The rows use few of the matrix's columns.
    let width = rows.iter().filter_map(|row| row.0.last()).max().map_or(0, |&last| last + 1);
    let mut places = vec![0; width as usize];
    rows.iter().flat_map(|row| &row.0).for_each(|&column| places[column as usize] = 1);
    let columns: Vec<u32> = (0..width).filter(|&column| places[column as usize] == 1).collect();
    columns.iter().zip(0..).for_each(|(&column, place)| places[column as usize] = place);
    rows.iter_mut()
        .flat_map(|row| &mut row.0)
        .for_each(|column| *column = places[*column as usize]);

    let mut tails = Matrix {
        pivots: vec![None; columns.len()],
        rows: rows.iter().map(|row| Row::of(row).tail()).collect(),
        echelon: false,
        top_columns: 0,
        independent: None,
        is_replay: false,
        control,
    };
    rows.iter().for_each(|row| tails.pivots[row.0[0] as usize] = Some(Row::of(row).tail()));
    let mut reduced = remainders(field, &tails, &mut vec![false; columns.len()])?;
    for (tail, row) in reduced.iter_mut().zip(&rows) {
        tail.0.insert(0, row.0[0]);
        tail.1.insert(0, 1);
        tail.0.iter_mut().for_each(|place| *place = columns[*place as usize]);
    }
    Ok(reduced)
}
