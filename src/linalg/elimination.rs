//! Gaussian elimination, in any numbers and with any choice of pivots.
//!
//! A matrix is a slice that holds one row after another.

use std::slice::ChunksExactMut;

use crate::arith::{Number, Rounded};
use crate::runtime::error::Result;

/// Chooses the pivots, and says how the rows are worked through.
pub(crate) trait Pivoting<T> {
    /// Brings a pivot to place `step` of the diagonal, and returns its inverse if it has one.
    fn pivot(&mut self, matrix: &mut [T], width: usize, step: usize) -> Option<T>;

    /// Applies `update`, which takes `products` multiply-adds, to each row.
    fn update(
        &self,
        rows: ChunksExactMut<'_, T>,
        products: usize,
        update: impl Fn(&mut [T]) + Sync,
    ) -> Result<()>;
}

#[inline(always)]
fn subtract_multiple<T: Number>(row: &mut [T], factor: &T, other: &[T]) {
    for (entry, other) in row.iter_mut().zip(other) {
        entry.add_product(true, factor, other);
    }
}

/// Replaces `B` in `[A | B]` by `A⁻¹ B`, where `A` has `size` columns and `B` has `sides`. Returns
/// whether every pivot had an inverse.
#[inline(always)]
pub(crate) fn solve<T: Number>(
    matrix: &mut [T],
    size: usize,
    sides: usize,
    pivoting: &mut impl Pivoting<T>,
) -> Result<bool> {
    let width = size + sides;
    for step in 0..size {
        let Some(inverse) = pivoting.pivot(matrix, width, step) else { return Ok(false) };
        let (pivot, below) = matrix[step * width..].split_at_mut(width);
        let pivot = &mut pivot[step + 1..];
        for entry in pivot.iter_mut() {
            *entry = entry.product_like(entry, &inverse);
        }
        let pivot = &*pivot;
        pivoting.update(
            below.chunks_exact_mut(width),
            pivot.len(),
            #[inline(always)]
            |row| {
                let (done, rest) = row.split_at_mut(step + 1);
                subtract_multiple(rest, &done[step], pivot);
            },
        )?;
    }
    for step in (1..size).rev() {
        let (above, solved) = matrix.split_at_mut(step * width);
        let solved = &solved[size..][..sides];
        pivoting.update(
            above.chunks_exact_mut(width),
            sides,
            #[inline(always)]
            |row| {
                let (left, right) = row.split_at_mut(size);
                subtract_multiple(&mut right[..sides], &left[step], solved);
            },
        )?;
    }
    Ok(true)
}

/// The inverse of a square matrix, given and returned as rows. Rounded numbers refuse no pivot.
pub(crate) fn inverse<T: Rounded>(
    rows: Vec<Vec<T>>,
    one: &T,
    pivoting: &mut impl Pivoting<T>,
) -> Result<Vec<Vec<T>>> {
    let size = rows.len();
    let mut matrix = Vec::with_capacity(2 * size * size);
    for (k, row) in rows.into_iter().enumerate() {
        matrix.extend(row);
        matrix.extend(
            (0..size).map(|column| if column == k { one.clone() } else { one.zero_like() }),
        );
    }
    solve(&mut matrix, size, size, pivoting)?;
    let mut entries = matrix.into_iter();
    let right_half = |_| entries.by_ref().skip(size).take(size).collect();
    Ok((0..size).map(right_half).collect())
}
