//! Telling which rows reduce to zero, without reducing them.
//!
//! Back-substitution gives random vectors that every pivot row annihilates. A row's products with
//! them are its signature, and rows are dependent modulo the pivots when their signatures are.

use std::collections::VecDeque;

use super::{Matrix, Row};
use crate::arith::Random;
use crate::arith::residues::{LANES, Residues, VectorField};
use crate::runtime::error::Result;

/// A row is dropped only if the chance that its signature misleads is below 2^-this.
const CERTAINTY_BITS: u32 = 90;

/// Signatures that threads make at once. Those past the end of a batch are wasted.
const LOOKAHEAD: usize = 48;

pub(super) struct Screen<'a> {
    field: VectorField,
    matrix: &'a Matrix<'a, u64>,
    random: Option<Random>,
    /// Spare entries of a signature that make a dependence certain.
    margin: usize,
}

impl<'a> Screen<'a> {
    /// `None` if the prime is too small for signatures to tell much.
    pub fn new(field: VectorField, matrix: &'a Matrix<'a, u64>) -> Option<Self> {
        let margin = CERTAINTY_BITS.div_ceil(field.field.prime().ilog2()) as usize;
        (margin <= LANES / 2).then_some(Self { field, matrix, random: None, margin })
    }

    /// Random numbers that depend on every entry of the matrix.
    fn random(&mut self) -> &mut Random {
        self.random.get_or_insert_with(|| {
            let mut random = Random::new(self.field.field.prime());
            let pivots = self.matrix.pivots.iter().zip(0..);
            let pivots = pivots.filter_map(|(tail, lead)| Some(((*tail)?, lead)));
            for (row, lead) in pivots.chain(self.matrix.rows.iter().map(|&row| (row, u64::MAX))) {
                random.absorb(lead);
                random.absorb(self.field.fingerprint(row.columns, row.values));
            }
            random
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
                Some(tail) => {
                    self.field.gather(&Residues::default(), &vectors, tail.columns, tail.values)
                }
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
        control.charge(blocks * self.matrix.width(), size_of::<Residues>())?;
        let streams: Vec<Random> = (0..blocks).map(|_| Random::new(self.random().word())).collect();
        let vectors = control.map(streams, self.matrix.pivot_entries(), |random| {
            Ok(self.null_vectors(random, &found))
        })?;
        let mut echelon: Vec<(usize, Vec<u64>)> = Vec::new();
        let (mut chosen, mut doubtful) = (Vec::new(), Vec::new());
        let signature = |&index: &usize| -> Result<Vec<u64>> {
            let row = self.matrix.rows[index];
            let mut signature = Vec::with_capacity(length);
            for vectors in &vectors {
                let products =
                    self.field.gather(&Residues::default(), vectors, row.columns, row.values);
                signature.extend(products.0.map(u64::from));
            }
            Ok(signature)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{Kernel, PrimeField};
    use crate::coeff::rows::SparseRow;
    use crate::runtime::control::Control;

    /// The first of the screen's numbers for two pivot rows and two rows.
    fn first_word(rows: &[SparseRow<u64>]) -> u64 {
        let mut pivots = vec![None; 40];
        (pivots[0], pivots[1]) = (Some(Row::of(&rows[0])), Some(Row::of(&rows[1])));
        let matrix = Matrix {
            pivots,
            rows: rows[2..].iter().map(Row::of).collect(),
            echelon: true,
            top_columns: 0,
            independent: None,
            is_replay: false,
            control: &Control::default(),
        };
        let field = VectorField::new(PrimeField::new(32003), Kernel::chosen()).unwrap();
        Screen::new(field, &matrix).unwrap().random().word()
    }

    #[test]
    fn the_random_vectors_depend_on_every_entry() {
        let rows: Vec<SparseRow<u64>> = vec![((2..38).step_by(2).collect(), vec![1; 18]); 4];
        let mut words = vec![first_word(&rows)];
        for (row, entry) in (0..4).flat_map(|row| (0..18).map(move |entry| (row, entry))) {
            let (mut moved, mut changed) = (rows.clone(), rows.clone());
            moved[row].0[entry] += 1;
            changed[row].1[entry] += 1;
            words.extend([first_word(&moved), first_word(&changed)]);
        }
        words.sort_unstable();
        words.dedup();
        assert_eq!(words.len(), 1 + 2 * 4 * 18);
    }
}
