//! One Gaussian elimination on multiples of polynomials, for an instance in each lane.
//!
//! Its columns are monomials to be eliminated, then the targets, and then the rest. The first two
//! kinds make a square matrix, which is regular for general values. Afterwards each target's row
//! has that target and the rest only.

use rustc_hash::FxHashMap;

use super::circuit::{Slot, Terms};
use crate::arith::quad::{Packed, Quad, WIDTH, keep_lanes_together, subtract_multiple};
use crate::poly::Monomial;

/// The index of a polynomial, and its multiplier.
pub(super) type Multiple = (usize, Monomial);
/// The place of each monomial among the columns.
pub(super) type Columns<'a> = FxHashMap<&'a Monomial, usize>;

/// A coefficient's place in the matrix.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub row: u32,
    pub column: u32,
    pub slot: u32,
}

#[derive(Debug)]
pub(super) struct Stage {
    pub height: usize,
    pub width: usize,
    /// The number of columns before the targets.
    pub eliminated: usize,
    pub entries: Vec<Entry>,
    /// The places that go into slots afterwards, as coefficients for later stages.
    pub results: Vec<Entry>,
}

impl Stage {
    /// `None` if the `monomials` of the three kinds do not fit the rows.
    pub fn new<'a>(
        rows: &[Multiple],
        monomials: [&'a [Monomial]; 3],
        polynomials: &FxHashMap<usize, Terms>,
    ) -> Option<(Self, Columns<'a>)> {
        let [eliminated, targets, rest] = monomials.map(<[_]>::len);
        let columns: Columns<'a> = monomials.into_iter().flatten().zip(0..).collect();
        let height = eliminated + targets;
        if rows.len() != height || columns.len() != height + rest {
            return None;
        }
        let mut entries = Vec::new();
        for ((polynomial, multiplier), row) in rows.iter().zip(0..) {
            for (monomial, slot) in polynomials.get(polynomial)? {
                // The other columns depend on those to be eliminated, and vanish with them.
                let column = columns.get(&monomial.checked_mul(multiplier)?);
                entries.extend(column.map(|&at| Entry { row, column: at as u32, slot: *slot }));
            }
        }
        let width = columns.len();
        Some((Self { height, width, eliminated, entries, results: Vec::new() }, columns))
    }

    /// The room that [`run`](Self::run) needs.
    #[inline(always)]
    pub fn room(&self) -> usize {
        (self.height + 2) * self.width
    }

    /// Leaves the matrix at the start of `room`, row by row. Returns the inverse of the least
    /// pivot, as a share of its column.
    #[inline(always)]
    pub fn run(&self, slots: &mut [Slot], room: &mut [Quad]) -> Quad {
        let Self { height, width, .. } = *self;
        room[..self.room()].fill(Quad::ZERO);
        let (matrix, scales) = room.split_at_mut(height * width);
        let (row_scales, column_sizes) = scales.split_at_mut(width);
        for entry in &self.entries {
            let size = &mut row_scales[entry.row as usize];
            *size = *size + slots[entry.slot as usize].size;
        }
        for scale in &mut row_scales[..height] {
            *scale = scale.inverse();
            keep_lanes_together();
        }
        for &Entry { row, column, slot } in &self.entries {
            let (row, column, slot) = (row as usize, column as usize, &slots[slot as usize]);
            matrix[row * width + column] = slot.value * row_scales[row];
            column_sizes[column] = column_sizes[column] + slot.size * row_scales[row];
        }
        let mut worst = Quad::splat(1.0);
        for (k, &size) in column_sizes[..height].iter().enumerate() {
            worst = worst.max(eliminate(&mut matrix[k * width..], k, width).size() * size);
        }
        for k in (self.eliminated..height).rev() {
            let (above, pivot) = matrix[..(k + 1) * width].split_at_mut(k * width);
            for row in self.eliminated..k {
                let row = &mut above[row * width..][..width];
                let factor = row[k];
                subtract_multiple(&mut row[height..], factor, &pivot[height..]);
            }
        }
        for &Entry { row, column, slot } in &self.results {
            slots[slot as usize] = Slot::exact(matrix[row as usize * width + column as usize]);
        }
        worst
    }
}

/// Brings the row with the largest entry in `column` to the top, divides it by that, and clears the
/// column below. Returns the inverse of the pivot.
#[inline(always)]
fn eliminate(rows: &mut [Quad], column: usize, width: usize) -> Quad {
    let (top, below) = rows.split_at_mut(width);
    let mut largest = top[column].size();
    let mut best = Quad::ZERO;
    for (row, place) in below.chunks_exact(width).zip(1u32..) {
        let size = row[column].size();
        best = Quad::splat(place.into()).or_else(size.exceeds(largest), best);
        largest = size.max(largest);
    }
    for lane in 0..WIDTH {
        let Some(row) = (best.0[lane] as usize).checked_sub(1) else { continue };
        let swaps = best.equals(Quad::splat(best.0[lane]));
        for (a, b) in top[column..].iter_mut().zip(&mut below[row * width + column..]) {
            (*a, *b) = (b.or_else(swaps, *a), a.or_else(swaps, *b));
            keep_lanes_together();
        }
        best = Quad::ZERO.or_else(swaps, best);
    }
    let inverse = top[column].inverse();
    let top = &mut top[column + 1..];
    for entry in &mut *top {
        *entry = *entry * inverse;
        keep_lanes_together();
    }
    for row in below.chunks_exact_mut(width) {
        let factor = row[column];
        if (!factor.equals(Quad::ZERO)).any() {
            subtract_multiple(&mut row[column + 1..], factor, top);
        }
    }
    inverse
}
