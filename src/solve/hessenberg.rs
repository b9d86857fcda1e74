//! The eigenproblem in more than double precision, for the roots that doubles miss.
//!
//! The matrix goes to Hessenberg form. That gives its characteristic polynomial, whose missing
//! roots come from Aberth's iteration, and Hyman's recurrence then gives their eigenvectors.

use crate::arith::{Ball, Bits, Random, Scalar};
use crate::runtime::control::Control;
use crate::runtime::error::Result;
use crate::univariate::aberth::isolate;

/// A guess at the nanoseconds of one multiply-add.
const SCALAR_COST: usize = 100;

/// A square matrix, followed by rows that read the monomial 1 and the coordinates off an
/// eigenvector. Those rows take part in the column operations alone.
pub(super) struct Eigenproblem<'a> {
    rows: Vec<Vec<Scalar>>,
    size: usize,
    bits: Bits,
    control: &'a Control,
}

fn dot(a: &[Scalar], b: &[Scalar], mut sum: Scalar) -> Scalar {
    a.iter()
        .zip(b)
        .filter(|pair| !pair.0.is_zero())
        .for_each(|(a, b)| _ = sum.accumulate_product(false, a, b));
    sum
}

impl<'a> Eigenproblem<'a> {
    /// From the sparse rows of the matrix, followed by those of the coordinates.
    pub fn new(
        mut sparse: Vec<Vec<(usize, Scalar)>>,
        size: usize,
        bits: Bits,
        control: &'a Control,
    ) -> Result<Self> {
        sparse.insert(size, vec![(0, Ball::one(bits).mid)]);
        let dense = |entries: Vec<(usize, Scalar)>| {
            let mut row = vec![Scalar::zero(bits); size];
            entries.iter().for_each(|(column, value)| _ = row[*column].accumulate(false, value));
            Ok(row)
        };
        let mut problem = Self { rows: control.map(sparse, 0, dense)?, size, bits, control };
        problem.mix_first_vector()?;
        (1..size).try_for_each(|row| problem.clear_below(row))?;
        Ok(problem)
    }

    /// Adds random multiples of the other basis vectors to the first, by a similarity.
    ///
    /// The reduction breaks down unless the first has a share of every eigenvector, and as given it
    /// often has not when some coordinate is zero.
    fn mix_first_vector(&mut self) -> Result<()> {
        let mut random = Random::new(4);
        let shares: Vec<Scalar> = (1..self.size)
            .map(|_| Scalar::from_c64(random.signed_unit().into(), Bits::DOUBLE))
            .collect();
        for row in &mut self.rows {
            self.control.check()?;
            row[0] = dot(&shares, &row[1..], row[0].clone());
        }
        let (first, rest) = self.rows.split_at_mut(1);
        for (row, share) in rest.iter_mut().zip(&shares) {
            self.control.check()?;
            for (entry, above) in row.iter_mut().zip(&first[0]) {
                entry.accumulate_product(true, share, above);
            }
        }
        Ok(())
    }

    /// Clears the column before `pivot` below that row, by a similarity with row pivoting.
    fn clear_below(&mut self, pivot: usize) -> Result<()> {
        let (size, cost) = (self.size, SCALAR_COST * self.size * (self.size - pivot));
        let best =
            (pivot..size).max_by_key(|&row| self.rows[row][pivot - 1].above()).unwrap_or(pivot);
        self.rows.swap(pivot, best);
        self.rows.iter_mut().for_each(|row| row.swap(pivot, best));
        let (above, below) = self.rows[..size].split_at_mut(pivot + 1);
        let above = &above[pivot][pivot - 1..];
        let factors = self.control.map(below, cost, |row| {
            if row[pivot - 1].is_zero() {
                return Ok(row[pivot - 1].clone());
            }
            let factor = row[pivot - 1].over(&above[0]);
            row[pivot..]
                .iter_mut()
                .zip(&above[1..])
                .for_each(|(entry, above)| _ = entry.accumulate_product(true, &factor, above));
            Ok(factor)
        })?;
        let add_columns = |row: &mut Vec<Scalar>| {
            row[pivot] = dot(&factors, &row[pivot + 1..], row[pivot].clone());
            Ok(())
        };
        self.control.map(&mut self.rows, cost, add_columns).map(drop)
    }

    /// From the leading coefficient down, by expanding each leading minor along its last column.
    fn characteristic_polynomial(&self) -> Result<Vec<Ball>> {
        let (one, zero) = (Ball::one(self.bits).mid, Scalar::zero(self.bits));
        let mut minors = vec![vec![one.clone()]];
        for column in 0..self.size {
            let (mut next, mut chain) =
                ([&minors[column][..], std::slice::from_ref(&zero)].concat(), one.clone());
            for row in (0..=column).rev() {
                self.control.check()?;
                let factor =
                    dot(&self.rows[row][column..], std::slice::from_ref(&chain), zero.clone());
                next.iter_mut()
                    .rev()
                    .zip(minors[row].iter().rev())
                    .for_each(|(sum, minor)| _ = sum.accumulate_product(true, &factor, minor));
                chain = dot(&self.rows[row][row.saturating_sub(1)..], &[chain], zero.clone());
            }
            minors.push(next);
        }
        Ok(minors.pop().into_iter().flatten().map(Ball::exact).collect())
    }

    fn point(&self, eigenvalue: &Scalar) -> Result<Vec<Scalar>> {
        let (zero, mut vector) =
            (Scalar::zero(self.bits), vec![Ball::one(self.bits).mid; self.size]);
        for row in (1..self.size).rev() {
            self.control.check()?;
            let mut rest = dot(&self.rows[row][row..], &vector[row..], zero.clone());
            rest.accumulate_product(true, eigenvalue, &vector[row]);
            rest.negate();
            vector[row - 1] = rest.over(&self.rows[row][row - 1]);
        }
        let read = |row: &Vec<Scalar>| dot(row, &vector, zero.clone());
        let one = read(&self.rows[self.size]);
        Ok(self.rows[self.size + 1..].iter().map(|row| read(row).over(&one)).collect())
    }

    /// Approximations of the roots whose eigenvalues are not among the `known` ones.
    pub fn missing_points(&self, mut known: Vec<Scalar>) -> Result<Vec<Vec<Scalar>>> {
        let count = known.len();
        if isolate(&self.characteristic_polynomial()?, &mut known, self.control)?.is_none() {
            return Ok(Vec::new());
        }
        self.control.map(
            &known[count..],
            SCALAR_COST * self.size.pow(2) * (self.size - count),
            |eigenvalue| self.point(eigenvalue),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_at_zero_hides_no_other() {
        // The products of x with 1, x and x^2 modulo x (x - 1) (x - 2), and then x itself.
        let (bits, control) = (Bits(255), Control::default());
        let entry = |column, value: f64| (column, Scalar::from_c64(value.into(), bits));
        let x = vec![entry(1, 1.0)];
        let rows = vec![x.clone(), vec![entry(2, 1.0)], vec![entry(1, -2.0), entry(2, 3.0)], x];
        let problem = Eigenproblem::new(rows, 3, bits, &control).unwrap();
        let points = problem.missing_points(Vec::new()).unwrap();
        for root in [0.0, 1.0, 2.0] {
            assert!(points.iter().any(|point| (point[0].to_c64() - root).norm() < 1e-14));
        }
    }
}
