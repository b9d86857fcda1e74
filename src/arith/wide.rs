//! Complex doubles in eight lanes, and eight linear systems solved at once.

use std::ops::{Add, Mul, Sub};

use num_complex::Complex64;

use super::kernel::keep_lanes_together;

pub(crate) const LANES: usize = 8;

/// One complex number in each lane.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Wide {
    pub re: [f64; LANES],
    im: [f64; LANES],
}

impl Wide {
    #[inline(always)]
    pub fn from_fn(value: impl Fn(usize) -> Complex64) -> Self {
        let mut wide = Self::default();
        for lane in 0..LANES {
            wide.set(lane, value(lane));
        }
        keep_lanes_together();
        wide
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> Complex64 {
        Complex64::new(self.re[lane], self.im[lane])
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, value: Complex64) {
        (self.re[lane], self.im[lane]) = (value.re, value.im);
    }
}

macro_rules! lanewise {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Wide {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_fn(#[inline(always)] |lane| self.get(lane).$method(other.get(lane)))
            }
        }
    )*};
}

lanewise!(Add add, Sub sub, Mul mul);

/// Gaussian elimination on `size` rows with two right-hand sides, which it replaces by the
/// solutions. Each lane has its own row pivoting.
#[inline(always)]
pub(crate) fn solve(rows: &mut [Wide], size: usize) {
    /// A row displaces the pivot row only if its entry is this much larger, squared.
    const ADVANTAGE: f64 = 16.0;
    let width = size + 2;
    for column in 0..size {
        let (pivot, below) = rows[column * width..].split_at_mut(width);
        let pivot = &mut pivot[column..];
        for row in below.chunks_exact_mut(width) {
            let gain = Wide::from_fn(|lane| {
                (row[column].get(lane).norm_sqr() - ADVANTAGE * pivot[0].get(lane).norm_sqr())
                    .into()
            })
            .re;
            if gain.iter().fold(false, |any, &gain| any | (gain > 0.0)) {
                for (a, b) in pivot.iter_mut().zip(&mut row[column..]) {
                    let pick = |yes: Wide, no: Wide| {
                        Wide::from_fn(
                            |lane| if gain[lane] > 0.0 { yes.get(lane) } else { no.get(lane) },
                        )
                    };
                    (*a, *b) = (pick(*b, *a), pick(*a, *b));
                }
            }
        }
        let inverse =
            Wide::from_fn(|lane| pivot[0].get(lane).conj() * pivot[0].get(lane).norm_sqr().recip());
        for entry in &mut pivot[1..] {
            *entry = *entry * inverse;
        }
        for row in below.chunks_exact_mut(width) {
            let factor = row[column];
            for (entry, above) in row[column + 1..].iter_mut().zip(&pivot[1..]) {
                *entry = *entry - factor * *above;
            }
        }
    }
    for column in (1..size).rev() {
        let known = [rows[column * width + size], rows[column * width + size + 1]];
        for row in rows[..column * width].chunks_exact_mut(width) {
            (row[size], row[size + 1]) =
                (row[size] - row[column] * known[0], row[size + 1] - row[column] * known[1]);
        }
    }
}
