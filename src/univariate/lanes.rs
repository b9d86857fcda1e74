//! Horner's rule in fixed point, at eight points of about one size at once.
//!
//! Digit `i` of any number is worth `2^(28 i)`, so nothing is ever shifted. The running value keeps
//! a window of digits, which follows the value of the polynomial with all signs made positive.

use rug::integer::Order;
use rug::{Float, Integer};

use crate::arith::wide::LANES;
use crate::arith::{Ball, Bits, Kernel, Magnitude, Scalar, keep_lanes_together};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// A digit lies within `±2^27`, so 500 products add up in a word.
const DIGIT_BITS: i64 = 28;
/// For longer points, GMP's products are as quick.
const LONGEST_POINT: i64 = 100;

/// A real number, from digit `lowest` up. The first and the last digit are not zero.
#[derive(Default)]
struct Digits {
    lowest: i64,
    digits: Vec<i32>,
}

/// A digit of the real and of the imaginary part, in each lane.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Column([[i64; LANES]; 2]);

pub(super) struct Coefficient {
    parts: [Digits; 2],
    size: Magnitude,
    radius: Magnitude,
}

/// The digit in a sum, and what it carries to the next.
#[inline(always)]
fn split(sum: i64) -> (i64, i64) {
    let carry = (sum + (1 << (DIGIT_BITS - 1))) >> DIGIT_BITS;
    (sum - (carry << DIGIT_BITS), carry)
}

impl Digits {
    fn new(x: &Float) -> Self {
        let Some((mantissa, exponent)) = x.to_integer_exp() else { return Self::default() };
        let Some(zeros) = mantissa.find_one(0) else { return Self::default() };
        let exponent = i64::from(exponent) + i64::from(zeros);
        let aligned = mantissa >> zeros << exponent.rem_euclid(DIGIT_BITS) as u32;
        let words = aligned.to_digits::<u32>(Order::Lsf);
        let word = |k: i64| words.get(k as usize).map_or(0, |&word| u64::from(word));
        let sign = if aligned.is_negative() { -1 } else { 1 };
        let mut digits = Vec::new();
        let mut carry = 0;
        for bit in
            (0..i64::from(aligned.significant_bits()) + DIGIT_BITS).step_by(DIGIT_BITS as usize)
        {
            let pair = word(bit / 32) | word(bit / 32 + 1) << 32;
            let digit;
            (digit, carry) = split(carry + (pair >> (bit % 32) & ((1 << DIGIT_BITS) - 1)) as i64);
            digits.push(sign * digit as i32);
        }
        digits.truncate(digits.iter().rposition(|&digit| digit != 0).map_or(0, |last| last + 1));
        Self { lowest: exponent.div_euclid(DIGIT_BITS), digits }
    }

    fn of_parts(x: &Scalar) -> [Self; 2] {
        [Self::new(&x.re), x.im.as_ref().map(Self::new).unwrap_or_default()]
    }

    #[inline(always)]
    fn at(&self, place: i64) -> i64 {
        self.digits.get((place - self.lowest) as usize).map_or(0, |&digit| digit.into())
    }
}

impl Coefficient {
    pub fn new(c: &Ball) -> Self {
        Self { parts: Digits::of_parts(&c.mid), size: c.mid.above(), radius: c.radius }
    }
}

/// The value at `size` of the polynomial with all signs made positive.
pub(super) fn majorant(polynomial: &[Coefficient], size: Magnitude) -> Magnitude {
    polynomial.iter().fold(Magnitude::ZERO, |sum, c| sum * size + c.size)
}

/// One number in each lane, from digit `lowest` up.
struct Window {
    lowest: i64,
    columns: Vec<Column>,
}

impl Window {
    /// `None` if the points span too many digits.
    fn exactly(points: &[&Scalar]) -> Option<Self> {
        let points: Vec<[Digits; 2]> = points.iter().map(|x| Digits::of_parts(x)).collect();
        let parts = || points.iter().flatten().filter(|part| !part.digits.is_empty());
        let lowest = parts().map(|part| part.lowest).min()?;
        let end = parts().map(|part| part.lowest + part.digits.len() as i64).max()?;
        let column = |place| {
            let digit =
                |part: usize, lane: usize| points.get(lane).map_or(0, |x| x[part].at(place));
            Column([0, 1].map(|part| std::array::from_fn(|lane| digit(part, lane))))
        };
        (end - lowest <= LONGEST_POINT)
            .then(|| Self { lowest, columns: (lowest..end).map(column).collect() })
    }

    /// `value * x + c`, without the products and digits below this window. None lie above it.
    #[inline(always)]
    fn assign_step(&mut self, value: &Self, x: &Self, c: &Coefficient) {
        let product = |a: i64, b: i64| i64::from(a as i32) * i64::from(b as i32);
        let mut carries = [[0; LANES]; 2];
        for (column, place) in self.columns.iter_mut().zip(self.lowest..) {
            let [mut re, mut im] = carries;
            // The indices of two digits whose product belongs here add up to this.
            let total = place - value.lowest - x.lowest;
            let first = (total + 1 - value.columns.len() as i64).max(0);
            let end = (total + 1).min(x.columns.len() as i64);
            for k in first..end {
                let Column([a, b]) = &value.columns[(total - k) as usize];
                let Column([p, q]) = &x.columns[k as usize];
                for lane in 0..LANES {
                    re[lane] += product(a[lane], p[lane]) - product(b[lane], q[lane]);
                    im[lane] += product(a[lane], q[lane]) + product(b[lane], p[lane]);
                }
                keep_lanes_together();
            }
            let added = [c.parts[0].at(place), c.parts[1].at(place)];
            for lane in 0..LANES {
                (column.0[0][lane], carries[0][lane]) = split(re[lane] + added[0]);
                (column.0[1][lane], carries[1][lane]) = split(im[lane] + added[1]);
            }
            keep_lanes_together();
        }
    }

    fn lane(&self, lane: usize, bits: Bits) -> Ball {
        let [re, im] = [0, 1].map(|part| {
            let digits = self.columns.iter().rev().map(|column| column.0[part][lane]);
            let integer =
                digits.fold(Integer::new(), |sum, digit| (sum << DIGIT_BITS as u32) + digit);
            Ball::rounded(integer, bits).shifted(DIGIT_BITS * self.lowest)
        });
        re.add(&im.times_i())
    }
}

/// The values at up to eight points, each within about `2^-bits` of the largest [`majorant`].
/// `None` if the points are too long.
pub(super) fn values(
    polynomial: &[Coefficient],
    points: &[&Scalar],
    bits: Bits,
    kernel: Kernel,
    control: &Control,
) -> Result<Option<Vec<Ball>>> {
    let Some(x) = Window::exactly(points) else { return Ok(None) };
    let size = points.iter().map(|x| x.above()).max().unwrap_or_default();
    // The top digit may be nearly empty, and the lowest takes the errors.
    let length = i64::from(bits.0).div_euclid(DIGIT_BITS) + 3;
    let blank = || Window { lowest: 0, columns: vec![Column::default(); length as usize] };
    let [mut value, mut next] = [blank(), blank()];
    // The products just below the window come to `2^27` units for each part and digit of `x`.
    let dropped = Magnitude::from(x.columns.len() as f64).shifted(DIGIT_BITS);
    let mut bound = Magnitude::ZERO;
    let mut radius = Magnitude::ZERO;
    for c in polynomial {
        control.check()?;
        bound = bound * size + c.size;
        // A number is at least about half its top digit's unit, and a product a quarter.
        next.lowest = (bound.exponent() + 4).div_euclid(DIGIT_BITS) + 1 - length;
        kernel.vectorized(
            #[inline(always)]
            || next.assign_step(&value, &x, c),
        );
        std::mem::swap(&mut value, &mut next);
        radius = radius * size + (dropped.shifted(DIGIT_BITS * value.lowest) + c.radius);
    }
    let enclosed = |lane| {
        let ball = value.lane(lane, bits);
        Ball { radius: ball.radius + radius, ..ball }
    };
    Ok(Some((0..points.len()).map(enclosed).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::univariate::horner::evaluate;

    #[test]
    fn every_kernel_gives_the_same_enclosures_where_all_digits_carry() {
        let control = &Control::default();
        let just_below = |exponent: i64, sign: i32| {
            Ball::rounded(sign * ((Integer::from(1) << 140u32) - 1u32), Bits(2000))
                .shifted(exponent - 140)
        };
        let polynomial: Vec<Ball> =
            (0..30).map(|k| just_below(k * k % 90, 1 - k as i32 % 3)).collect();
        let digits: Vec<_> = polynomial.iter().map(Coefficient::new).collect();
        for exponent in -30..30 {
            let x = just_below(exponent, 1);
            let points =
                [x.clone(), x.clone().times_i(), just_below(exponent, -1).add(&x.times_i())];
            let mids: Vec<&Scalar> = points.iter().map(|x| &x.mid).collect();
            let by = |kernel| values(&digits, &mids, Bits(83), kernel, control).unwrap().unwrap();
            let found = by(Kernel::chosen());
            assert!(Kernel::available().into_iter().all(|kernel| by(kernel.1) == found));
            for (x, value) in points.iter().zip(&found) {
                assert!(evaluate(&polynomial, x, control).unwrap().may_meet(value));
                assert!(value.radius < majorant(&digits, points[2].above()).shifted(-70));
            }
        }
    }
}
