//! The recurrence of a sequence of balls, when its order is known.
//!
//! Berlekamp and Massey's algorithm cannot pivot, so its radii grow by a factor of the condition at
//! each step. Elimination with complete pivoting loses the condition once, and decides no zeros.

use super::elimination::solve;
use super::pivoting::Complete;
use crate::arith::Ball;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// The monic polynomial of degree `r`, from the leading coefficient down, that annihilates the
/// `2 r` terms. `None` if the precision does not show it to be the only one.
pub(crate) fn recurrence(sequence: &[Ball], control: &Control) -> Result<Option<Vec<Ball>>> {
    let Some(bits) = sequence.first().map(Ball::bits) else { return Ok(None) };
    let order = sequence.len() / 2;
    let mut matrix: Vec<Ball> =
        sequence.windows(order + 1).take(order).flatten().cloned().collect();
    let mut pivoting = Complete::new(order, order, control);
    if !solve(&mut matrix, order, 1, &mut pivoting)? {
        return Ok(None);
    }
    let mut polynomial = vec![Ball::one(bits); order + 1];
    for (row, power) in matrix.chunks(order + 1).zip(pivoting.unknowns) {
        polynomial[order - power] = Ball::zero(bits).sub(&row[order]);
    }
    Ok(Some(polynomial))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Bits;

    #[test]
    fn sums_of_powers_give_the_polynomial_of_their_bases() {
        // 1 + 2^k + 3^k, and (x - 1) (x - 2) (x - 3).
        let ball = |value: i32| Ball::rounded(value, Bits(100));
        let found = recurrence(&[3, 6, 14, 36, 98, 276].map(ball), &Control::default());
        for (found, expected) in found.unwrap().unwrap().iter().zip([1, -6, 11, -6]) {
            assert!(found.is_accurate_to(Bits(60)) && found.may_meet(&ball(expected)));
        }
    }
}
