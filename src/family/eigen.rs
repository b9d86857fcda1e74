//! Small real eigenproblems, one in each lane, for the matrix of a multiplication.
//!
//! An eigenvector holds the values of the basis at a root. Only 1 and the unknowns are wanted of
//! it, so their rows ride on top of the matrix through every change of basis.

use num_complex::Complex64;

use crate::arith::quad::{Mask, Packed, Quad, WIDTH, dot, keep_lanes_together, subtract_multiple};

/// Balancing ends after this many sweeps at the latest.
pub(super) const MOST_SWEEPS: usize = 12;
/// It evens out a row and a column if one is this many times the other.
pub(super) const UNEVEN: f64 = 8.0;
/// An entry below the diagonal counts as zero at this share of its neighbours.
pub(super) const NEGLIGIBLE: f64 = 1e-13;
/// Steps without a new eigenvalue before an odd shift breaks a cycle, and before giving up.
pub(super) const ODD_SHIFT_EVERY: usize = 10;
pub(super) const MOST_STALLS: usize = 50;

pub(super) struct Eigen {
    size: usize,
    /// The number of rows on top.
    riders: usize,
    /// Column by column: the rows on top, and then the square matrix.
    pub columns: Vec<Quad>,
    /// The sum of the absolute values in the balanced matrix.
    pub norm: Quad,
    /// Row by row, the matrix on its way to blocks of one and two rows.
    schur: Vec<Quad>,
    scratch: Vec<Quad>,
}

impl Eigen {
    pub fn new(size: usize, riders: usize) -> Self {
        Self {
            size,
            riders,
            columns: vec![Quad::ZERO; size * (size + riders)],
            norm: Quad::ZERO,
            schur: vec![Quad::ZERO; (size + 1) * (size + 1)],
            scratch: vec![Quad::ZERO; 2 * size + riders],
        }
    }

    #[inline(always)]
    fn height(&self) -> usize {
        self.riders + self.size
    }

    /// Finds the eigenvalues of the matrix in `columns`.
    #[inline(always)]
    pub fn decompose(&mut self) {
        self.balance();
        self.reduce_to_hessenberg();
        let (size, height) = (self.size, self.height());
        self.norm = Quad::ZERO;
        self.schur.fill(Quad::ZERO);
        for j in 0..size {
            for i in 0..size.min(j + 2) {
                let entry = self.columns[j * height + self.riders + i];
                self.schur[i * (size + 1) + j] = entry;
                self.norm = self.norm + entry.size();
            }
        }
        self.iterate();
    }

    /// Scales the basis by powers of two until each row is about as large as its column.
    #[inline(always)]
    fn balance(&mut self) {
        let (size, riders, height) = (self.size, self.riders, self.height());
        for _ in 0..MOST_SWEEPS {
            let mut has_changed = false;
            for k in 0..size {
                let (mut column, mut row) = (Quad::ZERO, Quad::ZERO);
                for j in 0..size {
                    column = column + self.columns[k * height + riders + j].size();
                    row = row + self.columns[j * height + riders + k].size();
                }
                let ratio = row / column;
                let is_uneven = ratio.max(ratio.inverse()).exceeds(Quad::splat(UNEVEN))
                    & (row * column).exceeds(Quad::ZERO);
                if !is_uneven.any() {
                    continue;
                }
                has_changed = true;
                let factor =
                    (ratio + ratio).sqrt().power_of_two().or_else(is_uneven, Quad::splat(1.0));
                let inverse = factor.inverse();
                for entry in &mut self.columns[k * height..][..height] {
                    *entry = *entry * factor;
                    keep_lanes_together();
                }
                for j in 0..size {
                    let entry = &mut self.columns[j * height + riders + k];
                    *entry = *entry * inverse;
                }
            }
            if !has_changed {
                break;
            }
        }
    }

    /// By Householder's reflections.
    #[inline(always)]
    fn reduce_to_hessenberg(&mut self) {
        let height = self.height();
        let (image, normal) = self.scratch.split_at_mut(height);
        for k in 0..self.size.saturating_sub(2) {
            let top = self.riders + k + 1;
            let (column, later) = self.columns[k * height..].split_at_mut(height);
            let normal = &mut normal[..height - top];
            normal.copy_from_slice(&column[top..]);
            let length = dot(normal, normal).sqrt().with_sign_of(normal[0]);
            normal[0] = normal[0] + length;
            let half_square = length * normal[0];
            let weight = half_square.inverse().or_else(half_square.exceeds(Quad::ZERO), Quad::ZERO);
            column[top] = -length;
            image.fill(Quad::ZERO);
            for (other, &part) in later.chunks_exact_mut(height).zip(&*normal) {
                let share = dot(normal, &other[top..]) * weight;
                subtract_multiple(&mut other[top..], share, normal);
                subtract_multiple(image, -part, other);
            }
            for (other, &part) in later.chunks_exact_mut(height).zip(&*normal) {
                subtract_multiple(other, part * weight, image);
            }
        }
    }

    /// Francis's double steps. Each lane works on its own last block of three rows or more.
    #[inline(always)]
    fn iterate(&mut self) {
        let stride = self.size + 1;
        let mut stalls = [0; WIDTH];
        let mut ends = [0; WIDTH];
        let mut last = self.size - 1;
        loop {
            let [starts, new_ends] = self.split(last);
            let mut first = last;
            let mut shifts = [Quad::ZERO; 9];
            last = 0;
            for lane in 0..WIDTH {
                let (start, end) = (starts.0[lane] as usize, new_ends.0[lane] as usize);
                stalls[lane] = if end == ends[lane] { stalls[lane] + 1 } else { 1 };
                ends[lane] = end;
                if end == 0 {
                    continue;
                }
                (first, last) = (first.min(start), last.max(end));
                let (head, tail) = (start * (stride + 1), (end - 1) * (stride + 1));
                if stalls[lane] > MOST_STALLS {
                    // A false eigenvalue leads to no root, and that is noticed.
                    self.schur[tail + stride].0[lane] = 0.0;
                }
                let corner = |at: usize| [at, at + 1, at + stride, at + stride + 1];
                let [head_places, tail_places] = [corner(head), corner(tail)];
                for k in 0..4 {
                    shifts[k].0[lane] = self.schur[head_places[k]].0[lane];
                    shifts[4 + k].0[lane] = self.schur[tail_places[k]].0[lane];
                }
                shifts[8].0[lane] = self.schur[head + 2 * stride + 1].0[lane];
            }
            if last == 0 {
                return;
            }
            let is_odd = Mask::new([
                stalls[0] % ODD_SHIFT_EVERY == 0,
                stalls[1] % ODD_SHIFT_EVERY == 0,
                stalls[2] % ODD_SHIFT_EVERY == 0,
                stalls[3] % ODD_SHIFT_EVERY == 0,
            ]);
            self.chase(first, last, starts, first_column(shifts, is_odd));
        }
    }

    /// Clears negligible entries below the diagonal, and returns the first and the last row of each
    /// lane's block. They are -1 and 0 if it has none.
    #[inline(always)]
    fn split(&mut self, last: usize) -> [Quad; 2] {
        let stride = self.size + 1;
        let floor = self.norm * Quad::splat(f64::EPSILON * f64::EPSILON);
        let mut block = [Quad::splat(-1.0), Quad::ZERO];
        let (mut start, mut row) = (Quad::ZERO, Quad::ZERO);
        for k in 1..=last {
            let diagonal = k * (stride + 1);
            let around = self.schur[diagonal].size() + self.schur[diagonal - stride - 1].size();
            let below = self.schur[diagonal - 1];
            let is_linked = below.size().exceeds(around * Quad::splat(NEGLIGIBLE) + floor);
            self.schur[diagonal - 1] = below.or_else(is_linked, Quad::ZERO);
            let is_long = is_linked & row.exceeds(start);
            row = row + Quad::splat(1.0);
            start = start.or_else(is_linked, row);
            block = [start.or_else(is_long, block[0]), row.or_else(is_long, block[1])];
        }
        block
    }

    /// Makes a bulge at each lane's start, and chases it down. Where a lane has none, the
    /// reflection is the identity. A spare row and column of zeros stand in for the last step's third.
    #[inline(always)]
    fn chase(&mut self, first: usize, last: usize, starts: Quad, bulge: [Quad; 3]) {
        let stride = self.size + 1;
        for k in first..last {
            let is_start = starts.equals(Quad::splat(k as f64));
            let (upper, rest) = self.schur[k * stride..].split_at_mut(stride);
            let (middle, lower) = rest.split_at_mut(stride);
            let old = if k > first {
                [upper[k - 1], middle[k - 1], lower[k - 1]]
            } else {
                [Quad::ZERO; 3]
            };
            let p = bulge[0].or_else(is_start, old[0]);
            let q = bulge[1].or_else(is_start, old[1]);
            let r = bulge[2].or_else(is_start, old[2]);
            let rest = q * q + r * r;
            let has_bulge = rest.exceeds(Quad::ZERO);
            let length = (p * p + rest).sqrt().with_sign_of(p);
            let p = p + length;
            let weight = (length * p).inverse().or_else(has_bulge, Quad::ZERO);
            let [wp, wq, wr] = [weight * p, weight * q, weight * r];
            if k > first {
                upper[k - 1] = (-length).or_else(has_bulge & !is_start, old[0]);
                (middle[k - 1], lower[k - 1]) = (Quad::ZERO, Quad::ZERO);
            }
            let rows = upper[k..=last].iter_mut().zip(&mut middle[k..]).zip(&mut lower[k..]);
            for ((a, b), c) in rows {
                let along = p * *a + q * *b + r * *c;
                (*a, *b, *c) = (*a - along * wp, *b - along * wq, *c - along * wr);
                keep_lanes_together();
            }
            for row in first..=last.min(k + 3) {
                let [a, b, c] = &mut self.schur[row * stride + k..][..3] else { continue };
                let along = p * *a + q * *b + r * *c;
                (*a, *b, *c) = (*a - along * wp, *b - along * wq, *c - along * wr);
            }
        }
    }

    /// Lists the real eigenvalues of a lane, and one of each pair of others.
    pub fn values(&self, lane: usize, real: &mut Vec<Complex64>, paired: &mut Vec<Complex64>) {
        let stride = self.size + 1;
        let at = |place: usize| self.schur[place].0[lane];
        real.clear();
        paired.clear();
        let mut k = 0;
        while k < self.size {
            let corner = k * (stride + 1);
            if k + 1 == self.size || at(corner + stride) == 0.0 {
                real.push(at(corner).into());
                k += 1;
                continue;
            }
            let product = at(corner + 1) * at(corner + stride);
            let last = at(corner + stride + 1);
            let half_gap = (at(corner) - last) / 2.0;
            let discriminant = half_gap * half_gap + product;
            if discriminant > 0.0 {
                let far = half_gap + discriminant.sqrt().copysign(half_gap);
                real.extend([last + far, last - product / far].map(Complex64::from));
            } else {
                paired.push(Complex64::new(last + half_gap, (-discriminant).sqrt()));
            }
            k += 2;
        }
    }

    /// The root that belongs to `value`, by one step of inverse iteration. Columns are eliminated
    /// from the right, which is the order of back-substitution too, so no factor is stored.
    #[inline(always)]
    pub fn root<T: Packed>(&self, value: T, scratch: &mut [T], point: &mut [T]) {
        let (size, riders, height) = (self.size, self.riders, self.height());
        let (carried, right) = scratch.split_at_mut(height);
        for (i, &entry) in self.columns[(size - 1) * height..].iter().enumerate() {
            carried[i] = entry.into();
            right[i] = Quad::splat(if i < riders { 0.0 } else { (i + 2) as f64 }).sqrt().into();
        }
        carried[height - 1] = carried[height - 1] - value;
        let tiny = T::from(self.norm * Quad::splat(f64::EPSILON) + Quad::splat(1e-100));
        for k in (1..size).rev() {
            let row = riders + k;
            let column = &self.columns[(k - 1) * height..][..=row];
            let below = T::from(column[row]);
            let swaps = column[row].size().exceeds(carried[row].size());
            let pivot = below.or_else(swaps, carried[row]);
            let inverse = pivot.or_else(pivot.size().exceeds(Quad::ZERO), tiny).inverse();
            let ratio = carried[row].or_else(swaps, below) * inverse;
            let share = right[row] * inverse;
            for (i, (carried, right)) in carried[..row].iter_mut().zip(&mut *right).enumerate() {
                let fresh =
                    if i + 1 == row { T::from(column[i]) - value } else { column[i].into() };
                let pivot = fresh.or_else(swaps, *carried);
                *carried = carried.or_else(swaps, fresh) - ratio * pivot;
                *right = *right - share * pivot;
                keep_lanes_together();
            }
        }
        let scale = (carried[riders] * right[0] - right[riders] * carried[0]).inverse();
        for (k, x) in point.iter_mut().enumerate() {
            *x = (carried[riders] * right[k + 1] - right[riders] * carried[k + 1]) * scale;
        }
    }
}

/// The first column of `(H - s)(H - t)`, where the shifts are the eigenvalues of the last corner.
#[inline(always)]
fn first_column(entries: [Quad; 9], is_odd: Mask) -> [Quad; 3] {
    let [h00, h01, h10, h11, a, b, c, d, h21] = entries;
    let odd = d + c.size() * Quad::splat(0.75);
    let product = (c * c * Quad::splat(-0.4375)).or_else(is_odd, b * c);
    let [a, d] = [odd.or_else(is_odd, a) - h00, odd.or_else(is_odd, d) - h00];
    [a * d - product + h01 * h10, h10 * (h11 - h00 - a - d), h10 * h21]
}
