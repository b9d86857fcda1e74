//! Reducing a lone row modulo a small prime, as FGLM does at every step. Lanes would stand empty.

use super::{Matrix, Needs, Reduction, Row, SparseRow};
use crate::arith::PrimeField;
use crate::runtime::error::Result;

/// Sums stay unreduced in `0..p^2`, so the prime is below 2^31.
pub(super) fn reduce_single(
    field: PrimeField,
    matrix: &Matrix<'_, u64>,
    row: Row<'_, u64>,
) -> Result<Reduction<u64>> {
    let (square, mut sums) = (field.prime().pow(2), vec![0; matrix.width()]);
    let (mut rest, mut pivots) = (SparseRow::<u64>::default(), vec![false; matrix.width()]);
    row.entries().for_each(|(column, &value)| sums[column] = value);
    for column in 0..sums.len() {
        match (field.reduce(sums[column]), matrix.pivots[column]) {
            (0, _) => {}
            (residue, None) => rest.extend([(column as u32, residue)]),
            (residue, Some(tail)) => {
                matrix.control.check()?;
                pivots[column] = true;
                for (column, value) in tail.entries() {
                    let difference = sums[column].wrapping_sub(residue * value);
                    sums[column] = difference.min(difference.wrapping_add(square));
                }
            }
        }
    }
    if matrix.echelon {
        let Some(inverse) = rest.1.first().and_then(|&lead| field.inverse(lead)) else {
            pivots.fill(false);
            return Ok(Reduction {
                rows: Vec::new(),
                needs: Some(Needs { rows: Vec::new(), pivots }),
            });
        };
        rest.1.iter_mut().for_each(|value| *value = field.mul(*value, inverse));
    }
    Ok(Reduction { rows: vec![rest], needs: Some(Needs { rows: vec![0], pivots }) })
}
