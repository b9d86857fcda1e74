//! The short fraction that a residue stands for, by Euclid's algorithm in less than quadratic time.
//!
//! The algorithm passes every short fraction, and meets a large quotient there. Leading bits
//! decide the small quotients in between, so those are found on halves of the numbers, recursively.

use rug::Integer;

/// A fraction is believed when it is this many bits shorter than the modulus that it came from.
pub(super) const SPARE_BITS: u32 = 64;
/// Quotients this long are left to [`short_fraction`], which looks at the fraction first.
const LARGE_QUOTIENT: u32 = SPARE_BITS - 4;
/// Numbers up to this length fit a `u128`, and their steps an `i64`.
const SHORT: u32 = 126;

type Pair = [Integer; 2];

/// Some steps of the algorithm, as the rows of the matrix that they apply to a pair.
struct Steps([Pair; 2]);

impl Steps {
    fn dividing(pair: &Pair) -> Self {
        Self([[0.into(), 1.into()], [1.into(), -Integer::from(&pair[0] / &pair[1])]])
    }

    fn applied(&self, pair: [&Integer; 2]) -> Pair {
        self.0.each_ref().map(|row| Integer::from(&row[0] * pair[0]) + &row[1] * pair[1])
    }

    /// Applies the steps to `pair`, and keeps it descending.
    fn advance(&mut self, pair: &mut Pair) {
        *pair = self.applied(pair.each_ref());
        if pair[0] < pair[1] {
            pair.swap(0, 1);
            self.0.swap(0, 1);
        }
    }

    fn after(&self, earlier: &Self) -> Self {
        let [[a, c], [b, d]] = [0, 1].map(|k| self.applied([&earlier.0[0][k], &earlier.0[1][k]]));
        Self([[a, b], [c, d]])
    }
}

/// Steps that leave both numbers of a descending pair with more than half of the first one's bits.
/// Then they also suit any pair that begins with those bits. `None` if there is no such step.
fn halve(mut pair: Pair) -> Option<Steps> {
    let length = pair[0].significant_bits();
    let floor = length / 2 + 2;
    if length <= SHORT {
        return halve_short(pair.map(|number| number.to_u128_wrapping()), floor);
    }
    let mut all: Option<Steps> = None;
    loop {
        let [first, second] = pair.each_ref().map(Integer::significant_bits);
        if second <= floor || first - second >= LARGE_QUOTIENT {
            return all;
        }
        let leading = (2 * (first - floor)).min((length / 2).max(SHORT));
        let mut steps = halve_leading(&pair, leading).unwrap_or_else(|| Steps::dividing(&pair));
        steps.advance(&mut pair);
        if pair[1].significant_bits() <= floor {
            return all;
        }
        all = Some(match all {
            Some(earlier) => steps.after(&earlier),
            None => steps,
        });
    }
}

fn halve_leading(pair: &Pair, bits: u32) -> Option<Steps> {
    let shift = pair[0].significant_bits().saturating_sub(bits);
    halve(pair.each_ref().map(|number| (number >> shift).into()))
}

fn halve_short([mut a, mut b]: [u128; 2], floor: u32) -> Option<Steps> {
    let mut rows = [[1i64, 0], [0, 1]];
    while b >> floor != 0 && (a % b) >> floor != 0 {
        let quotient = (a / b) as i64;
        (a, b) = (b, a % b);
        rows = [rows[1], [0, 1].map(|k| rows[0][k] - quotient * rows[1][k])];
    }
    (rows[0] != [1, 0]).then(|| Steps(rows.map(|row| row.map(Integer::from))))
}

/// The numerator and positive denominator that `residue` stands for, if they are short enough to
/// be believed. `None` also once `is_stopped`.
pub(crate) fn short_fraction(
    residue: Integer,
    modulus: &Integer,
    is_stopped: &dyn Fn() -> bool,
) -> Option<(Integer, Integer)> {
    let room = modulus.significant_bits().checked_sub(SPARE_BITS)?;
    if residue.significant_bits() < room {
        return Some((residue, 1.into()));
    }
    let mut factors = [Integer::new(), residue.signum_ref().into()];
    let mut rests = [modulus.clone(), residue.abs()];
    while rests[1].significant_bits() + factors[1].significant_bits() > room {
        if factors[1].significant_bits() >= room || is_stopped() {
            return None;
        }
        let leading = (room / 2).max(SHORT);
        let mut steps = halve_leading(&rests, leading).unwrap_or_else(|| Steps::dividing(&rests));
        steps.advance(&mut rests);
        factors = steps.applied(factors.each_ref());
    }
    let ([_, numerator], [_, denominator]) = (rests, factors);
    Some(if denominator < 0 { (-numerator, -denominator) } else { (numerator, denominator) })
}
