//! The exact inverse of an integer matrix whose rows change one at a time.

use rustc_hash::FxHashSet;

/// The inverse is `entries / volume`, where `volume` is the absolute value of the determinant.
///
/// A change that would make a number exceed its `limit`, at most `i32::MAX`, returns `None`.
#[derive(Clone, Debug)]
pub(super) struct Adjugate {
    size: usize,
    /// By rows.
    entries: Vec<i32>,
    pub volume: i64,
}

/// Division that is known to leave no remainder, as a shift and a product modulo 2^64.
fn exact_division(divisor: i64) -> impl Fn(i64) -> i64 {
    let shift = divisor.trailing_zeros();
    let odd = divisor >> shift;
    let inverse = (0..5).fold(odd, |x, _| x.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(x))));
    move |multiple| (multiple >> shift).wrapping_mul(inverse)
}

impl Adjugate {
    pub fn identity(size: usize) -> Self {
        let entries = (0..size * size).map(|k| i32::from(k % (size + 1) == 0)).collect();
        Self { size, entries, volume: 1 }
    }

    pub fn rows(&self) -> impl Iterator<Item = &[i32]> {
        self.entries.chunks_exact(self.size.max(1))
    }

    /// `volume` times the coordinates of `vector` in the rows of the matrix.
    pub fn coordinates(&self, vector: impl Iterator<Item = i64>, coordinates: &mut [i64]) {
        coordinates.fill(0);
        for (factor, row) in vector.zip(self.rows()).filter(|term| term.0 != 0) {
            for (sum, &entry) in coordinates.iter_mut().zip(row) {
                *sum += factor * i64::from(entry);
            }
        }
    }

    /// Replaces a row of the matrix by the vector with these [`coordinates`](Self::coordinates).
    pub fn replace(&mut self, row: usize, coordinates: &[i64], limit: i64) -> Option<()> {
        let pivot = coordinates[row];
        let divide = exact_division(self.volume * pivot.signum());
        let mut largest = pivot.abs();
        for entries in self.entries.chunks_exact_mut(self.size) {
            let kept = i64::from(entries[row]);
            if kept == 0 && pivot.abs() == self.volume {
                continue;
            }
            for (entry, coordinate) in entries.iter_mut().zip(coordinates) {
                let next = divide(i64::from(*entry) * pivot - kept * coordinate);
                largest |= next.abs();
                *entry = next as i32;
            }
            entries[row] = (kept * pivot.signum()) as i32;
        }
        self.volume = pivot.abs();
        (largest <= limit).then_some(())
    }

    /// Multiplies a row of the matrix by a positive `factor`.
    pub fn stretch(&mut self, row: usize, factor: i64, limit: i64) -> Option<()> {
        let mut coordinates = vec![0; self.size];
        coordinates[row] = self.volume * factor;
        self.replace(row, &coordinates, limit)
    }

    /// The `volume` vectors modulo 1 that the matrix takes to integers, each times `volume`.
    ///
    /// The columns generate that group. How many multiples of each are new is the diagonal of
    /// Hermite's form.
    pub fn torsion(&self) -> Vec<Vec<i64>> {
        let mut group = vec![vec![0; self.size]];
        for column in 0..self.size {
            let step = |from: &Vec<i64>| -> Vec<i64> {
                let sums = from.iter().zip(self.rows()).map(|(x, row)| x + i64::from(row[column]));
                sums.map(|sum| sum.rem_euclid(self.volume)).collect()
            };
            let order = group.len();
            if order as i64 == self.volume {
                break;
            }
            let subgroup: FxHashSet<Vec<i64>> = group.iter().cloned().collect();
            while !subgroup.contains(&step(&group[group.len() - order])) {
                let coset: Vec<_> = group[group.len() - order..].iter().map(step).collect();
                group.extend(coset);
            }
        }
        group
    }
}
