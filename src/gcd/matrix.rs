//! Least squares and near-null vectors of a sparse matrix `A`, from a triangle with `RᴴR = AᴴA`.

use faer::Mat;
use faer::traits::ComplexField;
use num_complex::Complex64;
use rustc_hash::FxHashMap;

use crate::arith::Random;
use crate::linalg::doubles;
use crate::poly::Monomial;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Columns beyond which a matrix is not factored: that would take minutes, with no way to cancel.
pub(super) const MOST_COLUMNS: usize = 3000;
/// Multiply-adds up to which QR is used for a tall matrix. Beyond it `AᴴA` is far cheaper to factor,
/// but resolves only half the digits.
const QR_WORK: usize = 30_000_000;
/// Added to the unit diagonal of `AᴴA`, so that rounding leaves it positive definite.
const SHIFT: f64 = 1e-13;
const INVERSE_ITERATIONS: usize = 4;

type Row = Vec<(usize, Complex64)>;

pub(super) fn norm(values: impl IntoIterator<Item = Complex64>) -> f64 {
    values.into_iter().map(|value| value.norm_sqr()).sum::<f64>().sqrt()
}

/// A matrix with one row for each coefficient of some polynomial equations.
#[derive(Default)]
pub(super) struct LinearSystem {
    pub rows: Vec<Row>,
    places: FxHashMap<(usize, Monomial), usize>,
}

impl LinearSystem {
    /// The row for `monomial` in equation number `equation`.
    pub fn place(&mut self, equation: usize, monomial: Monomial) -> usize {
        *self.places.entry((equation, monomial)).or_insert_with(|| {
            self.rows.push(Row::new());
            self.rows.len() - 1
        })
    }

    /// Sets an entry. A row's entries come by ascending column.
    pub fn set(&mut self, equation: usize, monomial: Monomial, column: usize, value: Complex64) {
        let place = self.place(equation, monomial);
        self.rows[place].push((column, value));
    }

    pub fn column_norms(&self, columns: usize) -> Vec<f64> {
        let mut norms = vec![f64::MIN_POSITIVE; columns];
        self.rows.iter().flatten().for_each(|(k, value)| norms[*k] += value.norm_sqr());
        norms.into_iter().map(f64::sqrt).collect()
    }

    /// The same matrix with each row, and each column, divided by its size.
    pub fn divided(&self, rows: &[f64], columns: &[f64]) -> Self {
        let divided = |(row, size): (&Row, &f64)| {
            row.iter().map(|&(k, value)| (k, value / size / columns[k])).collect()
        };
        Self { rows: self.rows.iter().zip(rows).map(divided).collect(), ..Self::default() }
    }

    /// `|A * vector|`.
    pub fn image_norm(&self, vector: &[Complex64]) -> f64 {
        norm(self.rows.iter().map(|row| row.iter().map(|&(k, value)| value * vector[k]).sum()))
    }

    pub fn triangle(&self, columns: usize, control: &Control) -> Result<Triangle> {
        doubles::charge(control, 3, columns, columns)?;
        let norms = self.column_norms(columns);
        let height = self.rows.len();
        let is_tall = height > 3 * columns && height * columns * columns > QR_WORK;
        let by_gram = is_tall.then(|| self.gram(&norms));
        let (unit, resolution) = if self.rows.iter().flatten().all(|entry| entry.1.im == 0.0) {
            self.factor(&norms, by_gram, |value| value.re, control)?
        } else {
            self.factor(&norms, by_gram, |value| value, control)?
        };
        let entry = |i: usize, j: usize| {
            let is_lost = i == j && unit[(i, j)].norm() < f64::EPSILON.powi(2);
            norms[j] * if is_lost { f64::EPSILON.powi(2).into() } else { unit[(i, j)] }
        };
        Ok(Triangle { upper: Mat::from_fn(columns, columns, entry), resolution })
    }

    /// The lower half of `AᴴA`, with the columns of `A` divided by `norms`.
    fn gram(&self, norms: &[f64]) -> Mat<Complex64> {
        let mut gram = Mat::<Complex64>::zeros(norms.len(), norms.len());
        for row in &self.rows {
            for (start, &(j, right)) in row.iter().enumerate() {
                let column = gram.col_as_slice_mut(j);
                row[start..].iter().for_each(|&(i, left)| column[i] += left.conj() * right);
            }
        }
        let entry =
            |i, j| if i == j { (1.0 + SHIFT).into() } else { gram[(i, j)] / norms[i] / norms[j] };
        Mat::from_fn(norms.len(), norms.len(), entry)
    }

    /// The triangle for unit columns, computed in `T`, and its resolution.
    fn factor<T: ComplexField<Canonical = T> + Copy + Into<Complex64>>(
        &self,
        norms: &[f64],
        gram: Option<Mat<Complex64>>,
        narrow: fn(Complex64) -> T,
        control: &Control,
    ) -> Result<(Mat<Complex64>, f64)> {
        let size = norms.len();
        let narrowed = gram.map(|gram| Mat::from_fn(size, size, |i, j| narrow(gram[(i, j)])));
        if let Some(lower) = narrowed.and_then(doubles::cholesky) {
            let entry = |i, j| lower[(j, i)].into().conj();
            return Ok((upper_triangle(size, entry), SHIFT.sqrt()));
        }
        doubles::charge(control, 1, self.rows.len(), size)?;
        let mut dense = Mat::<T>::zeros(self.rows.len().max(size), size);
        for (i, row) in self.rows.iter().enumerate() {
            row.iter().for_each(|&(j, value)| dense[(i, j)] = narrow(value / norms[j]));
        }
        let qr = doubles::qr(dense);
        Ok((upper_triangle(size, |i, j| qr[(i, j)].into()), 16.0 * f64::EPSILON))
    }
}

fn upper_triangle(size: usize, entry: impl Fn(usize, usize) -> Complex64) -> Mat<Complex64> {
    Mat::from_fn(size, size, |i, j| if i <= j { entry(i, j) } else { Complex64::ZERO })
}

/// The triangular factor `R` of a matrix `A`.
pub(super) struct Triangle {
    upper: Mat<Complex64>,
    /// Singular values below this fraction of the columns' norms are not told from zero.
    pub resolution: f64,
}

impl Triangle {
    /// The `x` that minimises `|B*x - b|`, where `A` is `B` with `b` as one more column.
    pub fn solution(&self) -> Vec<Complex64> {
        let size = self.upper.ncols() - 1;
        let mut x = self.upper.get(..size, size..).to_owned();
        doubles::solve_upper(self.upper.get(..size, ..size), x.as_mut());
        x.col_as_slice(0).to_vec()
    }

    /// How far errors of size 1 in `b` move each entry of the [`solution`](Self::solution).
    pub fn standard_errors(&self) -> Vec<f64> {
        let size = self.upper.ncols() - 1;
        let mut inverse = Mat::<Complex64>::identity(size, size);
        doubles::solve_upper(self.upper.get(..size, ..size), inverse.as_mut());
        inverse.row_iter().map(|row| row.norm_l2()).collect()
    }

    /// A unit vector that `A` shrinks about the most. It is real if `A` is.
    pub fn least_vector(&self) -> Vec<Complex64> {
        // Each column of the matrix has a share in the last of the triangle.
        let mut random = Random::seeded_by(self.upper.col_as_slice(self.upper.ncols() - 1));
        let mut x =
            Mat::from_fn(self.upper.ncols(), 1, |_, _| Complex64::from(random.signed_unit()));
        for _ in 0..INVERSE_ITERATIONS {
            doubles::solve_upper_adjoint(self.upper.as_ref(), x.as_mut());
            doubles::solve_upper(self.upper.as_ref(), x.as_mut());
            let length = x.norm_l2();
            x.col_as_slice_mut(0).iter_mut().for_each(|entry| *entry /= length);
        }
        x.col_as_slice(0).to_vec()
    }
}
