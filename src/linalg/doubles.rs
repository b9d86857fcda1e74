//! Dense factorisations in doubles, by faer, on the calling thread.
//!
//! The methods of faer's matrices, their product included, follow a global setting that any crate
//! in the program can make parallel. So only its low-level routines are called, and only here.

use std::cell::Cell;

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor as llt;
use faer::linalg::evd::{self, ComputeEigenvectors};
use faer::linalg::matmul::matmul;
use faer::linalg::qr::no_pivoting::factor as qr;
use faer::linalg::triangular_solve;
use faer::traits::ComplexField;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use num_complex::Complex64;

use crate::runtime::control::Control;
use crate::runtime::error::Result;
use crate::runtime::memory;

/// faer multiplies matrices up to this size without a buffer.
const UNBUFFERED: usize = 16;

/// Fails unless there is memory for `copies` complex matrices of this shape, and to factor one.
pub(crate) fn charge(control: &Control, copies: usize, rows: usize, columns: usize) -> Result<()> {
    if columns > UNBUFFERED {
        map_product_buffer()?;
    }
    control.charge(rows.saturating_mul(columns), copies * size_of::<Complex64>())
}

/// On a thread's first product, faer maps twice the machine's level-3 caches, and keeps that.
fn map_product_buffer() -> Result<()> {
    thread_local!(static IS_MAPPED: Cell<bool> = const { Cell::new(false) });
    if !IS_MAPPED.get() && memory::address_space().is_some() {
        memory::charge_address_space(2 * memory::outer_caches())?;
        let factor = Mat::<f64>::identity(2 * UNBUFFERED, 2 * UNBUFFERED);
        matmul(factor.clone(), Accum::Replace, &factor, &factor, 1.0, Par::Seq);
        IS_MAPPED.set(true);
    }
    Ok(())
}

/// The right eigenvectors as columns, or `None` if the iteration does not converge.
pub(crate) fn eigenvectors(matrix: MatRef<'_, Complex64>) -> Option<Mat<Complex64>> {
    let size = matrix.nrows();
    if matrix.col_iter().all(|column| column.iter().all(|entry| entry.im == 0.0)) {
        return real_eigenvectors(&Mat::from_fn(size, size, |i, j| matrix[(i, j)].re));
    }
    let mut vectors = Mat::zeros(size, size);
    evd::evd_cplx(
        matrix,
        Diag::zeros(size).as_mut(),
        None,
        Some(vectors.as_mut()),
        Par::Seq,
        MemStack::new(&mut eigen_workspace::<Complex64>(size)),
        Default::default(),
    )
    .ok()?;
    Some(vectors)
}

fn real_eigenvectors(matrix: &Mat<f64>) -> Option<Mat<Complex64>> {
    let size = matrix.nrows();
    let mut parts = Mat::zeros(size, size);
    let mut imaginary = Diag::zeros(size);
    evd::evd_real(
        matrix.as_ref(),
        Diag::zeros(size).as_mut(),
        imaginary.as_mut(),
        None,
        Some(parts.as_mut()),
        Par::Seq,
        MemStack::new(&mut eigen_workspace::<f64>(size)),
        Default::default(),
    )
    .ok()?;
    // The two columns of a conjugate pair hold the real and the imaginary part of its first.
    let mut vectors = Mat::from_fn(size, size, |i, j| Complex64::from(parts[(i, j)]));
    for first in (0..size).filter(|&j| imaginary[j] != 0.0).step_by(2) {
        for i in 0..size {
            let entry = Complex64::new(parts[(i, first)], parts[(i, first + 1)]);
            (vectors[(i, first)], vectors[(i, first + 1)]) = (entry, entry.conj());
        }
    }
    Some(vectors)
}

fn eigen_workspace<T: ComplexField>(size: usize) -> MemBuffer {
    let (left, right) = (ComputeEigenvectors::No, ComputeEigenvectors::Yes);
    MemBuffer::new(evd::evd_scratch::<T>(size, left, right, Par::Seq, Default::default()))
}

/// Replaces the lower half of a Hermitian matrix by its Cholesky factor, if it is positive definite.
pub(crate) fn cholesky<T: ComplexField>(mut matrix: Mat<T>) -> Option<Mat<T>> {
    let needs = llt::cholesky_in_place_scratch::<T>(matrix.nrows(), Par::Seq, Default::default());
    llt::cholesky_in_place(
        matrix.as_mut(),
        Default::default(),
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(needs)),
        Default::default(),
    )
    .ok()?;
    Some(matrix)
}

/// Replaces the upper triangle by `R` of the QR factorisation, and the rest by reflections.
pub(crate) fn qr<T: ComplexField>(mut matrix: Mat<T>) -> Mat<T> {
    let (rows, columns) = matrix.shape();
    let block = qr::recommended_block_size::<T>(rows, columns);
    let needs = qr::qr_in_place_scratch::<T>(rows, columns, block, Par::Seq, Default::default());
    qr::qr_in_place(
        matrix.as_mut(),
        Mat::zeros(block, rows.min(columns)).as_mut(),
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(needs)),
        Default::default(),
    );
    matrix
}

/// Replaces `right` by `R⁻¹ right`, for the upper triangle `R` of `upper`.
pub(crate) fn solve_upper(upper: MatRef<'_, Complex64>, right: MatMut<'_, Complex64>) {
    triangular_solve::solve_upper_triangular_in_place(upper, right, Par::Seq);
}

/// Replaces `right` by `R⁻ᴴ right`.
pub(crate) fn solve_upper_adjoint(upper: MatRef<'_, Complex64>, right: MatMut<'_, Complex64>) {
    triangular_solve::solve_lower_triangular_in_place(upper.adjoint(), right, Par::Seq);
}
