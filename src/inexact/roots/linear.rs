//! Weighted linear least squares in multiple precision, by the normal equations.

use super::noisy_system::{Vector, dot, product, real};
use crate::arith::{Bits, Magnitude, Scalar};
use crate::linalg::elimination::inverse;
use crate::linalg::pivoting::Partial;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// A matrix whose rows count in units of their noise, ready to solve with.
pub(super) struct Linear {
    /// The conjugate transpose of the matrix, times the squared weights.
    adjoint: Vec<Vector>,
    /// The inverse of the normal matrix.
    pub inverse: Vec<Vector>,
    bits: Bits,
}

impl Linear {
    /// A step of `1 / dampings[k]` in unknown `k` costs as much as a residual the size of the noise.
    pub fn new(
        rows: &[Vector],
        noises: &[Magnitude],
        dampings: &[Magnitude],
        bits: Bits,
        control: &Control,
    ) -> Result<Self> {
        let squared = |size: Magnitude| real(size * size, bits);
        let weights: Vector = noises.iter().map(|&noise| squared(Magnitude::ONE / noise)).collect();
        let weighted = |k: usize| {
            let mut column: Vector =
                rows.iter().zip(&weights).map(|(row, weight)| product(weight, &row[k])).collect();
            column.iter_mut().for_each(Scalar::conjugate);
            column
        };
        let adjoint: Vec<Vector> = (0..dampings.len()).map(weighted).collect();
        let mut normal: Vec<Vector> = Vec::new();
        for (j, &damping) in dampings.iter().enumerate() {
            control.check()?;
            let mut row: Vector = normal.iter().map(|earlier| earlier[j].clone()).collect();
            row.iter_mut().for_each(Scalar::conjugate);
            let entry = |k| dot(adjoint[j].iter().zip(rows.iter().map(|row| &row[k])), bits);
            row.extend((j..dampings.len()).map(entry));
            row[j].accumulate(false, &squared(damping));
            normal.push(row);
        }
        let inverse =
            inverse(normal, &real(Magnitude::ONE, bits), &mut Partial::Diagonal(control))?;
        Ok(Self { adjoint, inverse, bits })
    }

    /// The displacement that best accounts for `values`.
    pub fn solve(&self, values: &[Scalar]) -> Vector {
        let apply = |matrix: &[Vector], vector: &[Scalar]| -> Vector {
            matrix.iter().map(|row| dot(row.iter().zip(vector), self.bits)).collect()
        };
        apply(&self.inverse, &apply(&self.adjoint, values))
    }

    /// For each unknown, how it answers to each value.
    pub fn gains(&self) -> Vec<Vector> {
        let gains = |row: &Vector| {
            let gain = |i| dot(row.iter().zip(self.adjoint.iter().map(|a| &a[i])), self.bits);
            (0..self.adjoint[0].len()).map(gain).collect()
        };
        self.inverse.iter().map(gains).collect()
    }

    /// To first order, the most that the noise moves each unknown. Where the rows leave one free,
    /// the damping bounds it.
    pub fn radii(&self, noises: &[Magnitude]) -> Vec<Magnitude> {
        let radius = |(k, gains): (usize, &Vector)| {
            let reach: Magnitude = gains.iter().zip(noises).map(|(g, &n)| g.above() * n).sum();
            reach.max(Magnitude::above(&self.inverse[k][k].re.clone().abs().sqrt()))
        };
        self.gains().iter().enumerate().map(radius).collect()
    }
}
