//! Telling which rows reduce to zero, without reducing them.
//!
//! Back-substitution gives random vectors that every pivot row annihilates. A row's products with
//! them are its signature, and rows are dependent modulo the pivots when their signatures are.

use std::collections::VecDeque;

use super::{Matrix, Row};
use crate::arith::Random;
use crate::arith::residues::{LANES, Residues, VectorField};
use crate::error::Result;

/// A row is dropped only if the chance that its signature misleads is below 2^-this.
const CERTAINTY_BITS: u32 = 90;

/// Signatures that threads make at once. Those past the end of a batch are wasted.
const LOOKAHEAD: usize = 48;

pub(super) struct Screen<'a> {
    field: VectorField,
    matrix: &'a Matrix<'a, u64>,
    random: Random,
    /// Spare entries of a signature that make a dependence certain.
    margin: usize,
}

impl<'a> Screen<'a> {
    /// `None` if the prime is too small for signatures to tell much.
    pub fn new(field: VectorField, matrix: &'a Matrix<'a, u64>) -> Option<Self> {
        let margin = CERTAINTY_BITS.div_ceil(field.field.prime().ilog2()) as usize;
        let seed = (field.field.prime(), matrix.width(), matrix.rows.first().map(|row| row.values));
        (margin <= LANES / 2).then(|| Self {
            field,
            matrix,
            random: Random::seeded_by(&seed),
            margin,
        })
    }

    fn null_vectors<'b>(
        &self,
        mut random: Random,
        found: impl Fn(usize) -> Option<Row<'b, u64>>,
    ) -> Vec<Residues> {
        let mut vectors = vec![Residues::default(); self.matrix.width()];
        for column in (0..vectors.len()).rev() {
            vectors[column] = match self.matrix.pivots[column].or_else(|| found(column)) {
                Some(tail) => self.field.gather(&vectors, tail.columns, tail.values),
                None => {
                    Residues([(); LANES].map(|()| random.below(self.field.field.prime()) as u32))
                }
            };
        }
        vectors
    }

    /// Takes up to `blocks` blocks of independent rows from the front of `pending`, and drops the
    /// dependent rows that it passes. `found` gives the pivots found since the matrix was made.
    pub fn independent_rows<'b>(
        &mut self,
        pending: &mut VecDeque<usize>,
        blocks: usize,
        found: impl Fn(usize) -> Option<Row<'b, u64>> + Sync,
    ) -> Result<Vec<usize>> {
        let (field, control, length) = (self.field.field, self.matrix.control, blocks * LANES);
        let streams: Vec<Random> = (0..blocks).map(|_| Random::new(self.random.word())).collect();
        let vectors = control.map(streams, self.matrix.pivot_entries(), |random| {
            Ok(self.null_vectors(random, &found))
        })?;
        let mut echelon: Vec<(usize, Vec<u64>)> = Vec::new();
        let (mut chosen, mut doubtful) = (Vec::new(), Vec::new());
        let signature = |&index: &usize| -> Result<Vec<u64>> {
            let row = self.matrix.rows[index];
            let products = vectors
                .iter()
                .flat_map(|vectors| self.field.gather(vectors, row.columns, row.values).0);
            Ok(products.map(u64::from).collect())
        };
        let mut ahead = Vec::new().into_iter();
        while chosen.len() < length {
            if ahead.len() == 0 {
                let next = pending.iter().take(if blocks > 1 { LOOKAHEAD } else { 1 });
                let cost = next
                    .clone()
                    .map(|&index| 4 * blocks * self.matrix.rows[index].columns.len())
                    .sum();
                ahead = control.map(next, cost, signature)?.into_iter();
            }
            let (Some(index), Some(mut signature)) = (pending.pop_front(), ahead.next()) else {
                break;
            };
            for (lead, earlier) in &echelon {
                let factor = field.neg(signature[*lead]);
                if factor != 0 {
                    signature
                        .iter_mut()
                        .zip(earlier)
                        .for_each(|(own, other)| *own = field.reduce(*own + factor * other));
                }
            }
            match signature
                .iter()
                .enumerate()
                .find_map(|(lead, &value)| Some((lead, field.inverse(value)?)))
            {
                Some((lead, inverse)) => {
                    echelon.push((
                        lead,
                        signature.iter().map(|&value| field.mul(value, inverse)).collect(),
                    ));
                    chosen.push(index);
                }
                None if length - chosen.len() < self.margin => doubtful.push(index),
                None => {}
            }
        }
        doubtful.into_iter().rev().for_each(|index| pending.push_front(index));
        Ok(chosen)
    }
}
