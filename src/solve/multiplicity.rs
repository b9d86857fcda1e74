//! The multiplicity of a point in any domain, from the quotient ring `A`.
//!
//! If `m` is the ideal of the point, the subspaces `m^k A` shrink until they lack just the part of
//! `A` that belongs to the point.

use crate::coeff::rows::{SparseRow, reduce_plainly};
use crate::coeff::{Coefficient, Matrix, Row, Verdict};
use crate::ideal::Basis;
use crate::poly::Polynomial;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// The matrices of the variables.
pub(super) struct Multiplication<'a, C: Coefficient> {
    basis: &'a Basis<C>,
    matrices: Vec<Vec<Vec<C::Value>>>,
    control: &'a Control,
}

impl<'a, C: Coefficient> Multiplication<'a, C> {
    /// For a basis with at least one variable.
    pub fn new(basis: &'a Basis<C>, control: &'a Control) -> Result<Self> {
        let ring = basis.quotient_ring()?;
        let matrix = |x: &Polynomial| control.check().and_then(|()| ring.multiplication_matrix(x));
        let variables = Polynomial::variable_list(basis.vars());
        Ok(Self { basis, matrices: variables.iter().map(matrix).collect::<Result<_>>()?, control })
    }

    /// The rows of `x - a` for each variable in turn, in the columns from `first` on.
    fn shifted(&self, point: &[C::Value], first: u32) -> Vec<SparseRow<C::Value>> {
        let domain = self.basis.domain();
        let shifted = |k: usize, row: &Vec<C::Value>, a: &C::Value| {
            let mut row = row.clone();
            row[k] = domain.sub(&row[k], a);
            (first..).zip(row).filter(|entry| domain.is_zero(&entry.1) != Verdict::Zero).unzip()
        };
        let pairs = self.matrices.iter().zip(point);
        pairs
            .flat_map(|(rows, a)| rows.iter().enumerate().map(move |(k, row)| shifted(k, row, a)))
            .collect()
    }

    /// The multiplicity of `point`, which is at most `bound`.
    pub fn multiplicity(&self, point: &[C::Value], bound: usize) -> Result<usize> {
        let domain = self.basis.domain();
        let size = self.matrices[0].len();
        // A row in the columns of one variable is reduced to its product with that `x - a`.
        let first = (size * point.len()) as u32;
        let factors = self.shifted(point, first);
        let mut space: Vec<SparseRow<C::Value>> =
            (first..).take(size).map(|column| (vec![column], vec![domain.one()])).collect();
        loop {
            let moved = |start: u32, (columns, values): &SparseRow<C::Value>| {
                (columns.iter().map(|column| column - first + start).collect(), values.clone())
            };
            let starts = (0..first).step_by(size);
            let rows: Vec<SparseRow<C::Value>> =
                starts.flat_map(|start| space.iter().map(move |row| moved(start, row))).collect();
            let pivots = factors.iter().map(|row| Some(Row::of(row)));
            let matrix = Matrix {
                pivots: pivots.chain(std::iter::repeat_n(None, size)).collect(),
                rows: rows.iter().map(Row::of).collect(),
                echelon: true,
                top_columns: 0,
                independent: None,
                is_replay: false,
                control: self.control,
            };
            let smaller = match self.basis.context.test.as_deref() {
                None => domain.reduce_rows(&matrix)?,
                test => reduce_plainly(domain, test, &matrix)?,
            };
            let lacking = size - smaller.rows.len();
            if smaller.rows.len() >= space.len() || lacking >= bound || lacking == size {
                return Ok(lacking);
            }
            space = smaller.rows;
        }
    }
}
