//! Small integer relations among numbers, by Lenstra, Lenstra and Lovász's reduction in integers.

use rug::{Complete, Float, Integer};

use super::Ball;

/// Independent rows with their Gram-Schmidt data, scaled so that all are integers.
struct Lattice {
    rows: Vec<Vec<Integer>>,
    /// The Gram determinant of the first `k` rows.
    volumes: Vec<Integer>,
    /// The share of orthogonalised row `j` in row `k`, times `volumes[j + 1]`, for `j < k`.
    shares: Vec<Vec<Integer>>,
}

impl Lattice {
    fn new(rows: Vec<Vec<Integer>>) -> Self {
        let mut volumes = vec![Integer::from(1)];
        let mut shares: Vec<Vec<Integer>> = Vec::new();
        for (k, row) in rows.iter().enumerate() {
            shares.push(Vec::new());
            for j in 0..=k {
                let dot: Integer = row.iter().zip(&rows[j]).map(|(a, b)| a * b).sum();
                let share = (0..j).fold(dot, |rest, i| {
                    (rest * &volumes[i + 1] - &shares[k][i] * &shares[j][i]).div_exact(&volumes[i])
                });
                if j < k { shares[k].push(share) } else { volumes.push(share) }
            }
        }
        Self { rows, volumes, shares }
    }

    /// Subtracts from row `k` the multiple of row `j` that leaves the least share of it.
    fn shorten(&mut self, k: usize, j: usize) {
        let multiple = self.shares[k][j].div_rem_round_ref(&self.volumes[j + 1]).complete().0;
        if multiple.is_zero() {
            return;
        }
        self.shares[k][j] -= &multiple * &self.volumes[j + 1];
        for table in [&mut self.rows, &mut self.shares] {
            let (above, below) = table.split_at_mut(k);
            below[0].iter_mut().zip(&above[j]).for_each(|(own, other)| *own -= &multiple * other);
        }
    }

    /// Swaps rows `k - 1` and `k` if that shrinks their volume to less than three quarters.
    fn swap_if_shorter(&mut self, k: usize) -> bool {
        let Self { rows, volumes, shares } = self;
        let share = shares[k][k - 1].clone();
        let volume =
            (share.clone().square() + &volumes[k - 1] * &volumes[k + 1]).div_exact(&volumes[k]);
        if (&volume * 4u32).complete() >= (&volumes[k] * 3u32).complete() {
            return false;
        }
        rows.swap(k - 1, k);
        shares.swap(k - 1, k);
        shares[k - 1].pop();
        shares[k].push(share.clone());
        for later in &mut shares[k + 1..] {
            let old = std::mem::take(&mut later[k]);
            let first = std::mem::take(&mut later[k - 1]);
            later[k] = (first * &volumes[k + 1] - &share * &old).div_exact(&volumes[k]);
            later[k - 1] = (old * &volume + &share * &later[k]).div_exact(&volumes[k + 1]);
        }
        volumes[k] = volume;
        true
    }

    fn reduced(mut self) -> Vec<Vec<Integer>> {
        let mut k = 1;
        while k < self.rows.len() {
            self.shorten(k, k - 1);
            if self.swap_if_shorter(k) {
                k = (k - 1).max(1);
            } else {
                (0..k - 1).rev().for_each(|j| self.shorten(k, j));
                k += 1;
            }
        }
        self.rows
    }
}

/// Integer weights under which the sum of `values` may be zero. They are sought in the digits down
/// to `2^-scale`, and the further digits of the balls weed out chance.
pub(crate) fn integer_relations(values: &[Ball], scale: i32) -> Vec<Vec<Integer>> {
    let whole = |part: Option<&Float>| {
        part.and_then(|part| (part.clone() << scale).to_integer()).unwrap_or_default()
    };
    let row = |(k, value): (usize, &Ball)| {
        let weights = (0..values.len()).map(|j| Integer::from(j == k));
        weights.chain([whole(Some(&value.mid.re)), whole(value.mid.im.as_ref())]).collect()
    };
    let mut rows = Lattice::new(values.iter().enumerate().map(row).collect()).reduced();
    rows.retain_mut(|weights| {
        weights.truncate(values.len());
        let mut sum = Ball::zero(values[0].bits());
        for (weight, value) in weights.iter().zip(values) {
            sum.accumulate_product(false, &Ball::rounded(weight, value.bits()), value);
        }
        sum.may_be_zero()
    });
    rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{Bits, Function};

    #[test]
    fn logarithms_show_a_factorisation_and_nothing_else() {
        let relations = |numbers: [u32; 5]| {
            let logs = numbers.map(|n| Function::Log.apply(&Ball::rounded(n, Bits(200))).unwrap());
            integer_relations(&logs, 100)
        };
        let found = relations([3 * 3 * 32 * 7, 2, 3, 5, 7]);
        assert!(found == [[1, -5, -2, 0, -1]] || found == [[-1, 5, 2, 0, 1]], "{found:?}");
        assert!(relations([11, 2, 3, 5, 7]).is_empty());
    }
}
