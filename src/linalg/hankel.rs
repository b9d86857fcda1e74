//! The recurrence of a sequence of balls, when its order is known.
//!
//! Berlekamp and Massey's algorithm cannot pivot, so its radii grow by a factor of the condition at
//! each step. Elimination with complete pivoting loses the condition once, and decides no zeros.

use crate::arith::Ball;
use crate::control::Control;
use crate::error::Result;

/// A guess at the nanoseconds of one multiply-add.
const BALL_COST: usize = 300;

/// The monic polynomial of degree `r`, from the leading coefficient down, that annihilates the
/// `2 r` terms. `None` if the precision does not show it to be the only one.
pub(crate) fn recurrence(sequence: &[Ball], control: &Control) -> Result<Option<Vec<Ball>>> {
    let order = sequence.len() / 2;
    let mut rows: Vec<Vec<Ball>> = sequence.windows(order + 1).map(<[Ball]>::to_vec).collect();
    let mut powers: Vec<usize> = (0..=order).collect();
    for step in 0..order {
        let places = (step..order).flat_map(|row| (step..order).map(move |column| (row, column)));
        let (row, column) = places
            .max_by_key(|&(row, column)| rows[row][column].mid.magnitude_exponent())
            .unwrap_or((step, step));
        rows.swap(step, row);
        rows.iter_mut().for_each(|row| row.swap(step, column));
        powers.swap(step, column);
        let (above, below) = rows.split_at_mut(step + 1);
        let Some(inverse) = above[step][step].inverse() else { return Ok(None) };
        let pivot = &mut above[step][step + 1..];
        pivot.iter_mut().for_each(|entry| *entry = entry.mul(&inverse));
        control.map(below, BALL_COST * pivot.len().pow(2), |row| {
            let (done, rest) = row.split_at_mut(step + 1);
            for (entry, above) in rest.iter_mut().zip(&*pivot) {
                entry.accumulate_product(true, &done[step], above);
            }
            Ok(())
        })?;
    }
    let Some(bits) = sequence.first().map(Ball::bits) else { return Ok(None) };
    let mut polynomial = vec![Ball::one(bits); order + 1];
    for (step, row) in rows.iter().enumerate().rev() {
        control.check()?;
        let mut coefficient = Ball::zero(bits);
        for (entry, power) in row.iter().zip(&powers).skip(step + 1) {
            coefficient.accumulate_product(true, entry, &polynomial[order - power]);
        }
        polynomial[order - powers[step]] = coefficient;
    }
    Ok(Some(polynomial))
}
