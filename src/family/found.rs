//! The distinct roots of one instance, gathered over several tries.

use num_complex::Complex64;

use super::newton::Newton;
use crate::arith::quad::Packed;

/// A point with a larger residual is no root.
pub(super) const LARGEST_RESIDUAL: f64 = 1e-12;
/// A root is sharp if each error is within this share of its coordinate, or that of the largest.
pub(super) const SHARP: f64 = 1e-6;
pub(super) const SHARP_OVERALL: f64 = 1e-9;
/// Two points within this many times their errors are one root. Newton's iteration stops short of
/// a multiple root by its multiplicity times the error.
pub(super) const APART: f64 = 8.0;
/// A root that is not sharp is taken to be this close, as a share of its largest coordinate...
pub(super) const BLUR: f64 = 1e-5;
/// ...and if its error is larger, it is kept only below this size: it may lie at infinity.
pub(super) const NEAR: f64 = 1e7;
/// A part that is within its error of zero, and within this share of the largest coordinate, is zero.
pub(super) const ROUNDING: f64 = 1e-14;

#[derive(Clone, Copy)]
struct Record {
    residual: f64,
    is_sharp: bool,
}

pub(super) struct Found {
    unknowns: usize,
    degree: usize,
    points: Vec<Complex64>,
    errors: Vec<f64>,
    records: Vec<Record>,
    /// The point that is being added.
    point: Vec<Complex64>,
    point_errors: Vec<f64>,
    /// Whether there were more sharp roots than there is room for.
    has_overflowed: bool,
}

impl Found {
    pub fn new(unknowns: usize, degree: usize) -> Self {
        Self {
            unknowns,
            degree,
            points: Vec::with_capacity(unknowns * degree),
            errors: Vec::with_capacity(unknowns * degree),
            records: Vec::with_capacity(degree),
            point: vec![Complex64::ZERO; unknowns],
            point_errors: vec![0.0; unknowns],
            has_overflowed: false,
        }
    }

    pub fn clear(&mut self) {
        self.points.clear();
        self.errors.clear();
        self.records.clear();
        self.has_overflowed = false;
    }

    /// The number of sharp roots.
    pub fn sharp(&self) -> usize {
        self.records.iter().filter(|record| record.is_sharp).count()
    }

    /// Whether there are as many sharp roots as a general instance has.
    pub fn is_complete(&self) -> bool {
        self.sharp() == self.degree && !self.has_overflowed
    }

    /// Each root with its errors and its residual.
    pub fn roots(&self) -> impl Iterator<Item = (&[Complex64], &[f64], f64)> {
        let points =
            self.points.chunks_exact(self.unknowns).zip(self.errors.chunks_exact(self.unknowns));
        points.zip(&self.records).map(|((point, errors), record)| (point, errors, record.residual))
    }

    /// Adds the result in one lane and its conjugate, unless that is no root or a known one.
    pub fn add<T: Packed>(&mut self, newton: &Newton<T>, lane: usize) {
        let residual = newton.residual.0[lane];
        let mut largest = 0f64;
        for (x, packed) in self.point.iter_mut().zip(&newton.point) {
            let [re, im] = packed.parts();
            *x = Complex64::new(re.0[lane], im.0[lane]);
            largest = largest.max(x.l1_norm());
        }
        let floor = newton.floor.0[lane];
        let mut is_sharp = true;
        let mut is_blurred = false;
        for ((x, error), packed) in
            self.point.iter_mut().zip(&mut self.point_errors).zip(&newton.errors)
        {
            let estimate = packed.0[lane];
            is_sharp &= estimate <= SHARP * x.l1_norm() + SHARP_OVERALL * largest + floor;
            *error = estimate.min(BLUR * largest + floor);
            is_blurred |= *error != estimate;
            let noise = estimate.min(ROUNDING * largest + floor);
            let [re, im] = [x.re, x.im].map(|part| if part.abs() <= noise { 0.0 } else { part });
            *x = Complex64::new(re, im);
        }
        let is_root = residual <= LARGEST_RESIDUAL && largest.is_finite();
        if !is_root || is_blurred && largest > NEAR {
            return;
        }
        let record = Record { residual, is_sharp };
        let is_tiny = |(x, error): (&Complex64, &f64)| x.im.abs() <= APART * error;
        if self.point.iter().zip(&self.point_errors).all(is_tiny) {
            self.point.iter_mut().for_each(|x| x.im = 0.0);
        } else {
            self.insert(record);
            self.point.iter_mut().for_each(|x| x.im = 0.0 - x.im);
        }
        self.insert(record);
    }

    fn insert(&mut self, record: Record) {
        let unknowns = self.unknowns;
        let is_same = |&root: &usize| {
            (0..unknowns).all(|k| {
                let distance = (self.points[root * unknowns + k] - self.point[k]).l1_norm();
                distance <= APART * (self.errors[root * unknowns + k] + self.point_errors[k])
            })
        };
        let place = match (0..self.records.len()).find(is_same) {
            Some(known) if self.records[known].is_sharp || !record.is_sharp => return,
            Some(known) => known,
            None if self.records.len() < self.degree => {
                self.points.extend_from_slice(&self.point);
                self.errors.extend_from_slice(&self.point_errors);
                return self.records.push(record);
            }
            None => match self.records.iter().position(|other| !other.is_sharp) {
                Some(blunt) if record.is_sharp => blunt,
                _ => return self.has_overflowed |= record.is_sharp,
            },
        };
        self.points[place * unknowns..][..unknowns].copy_from_slice(&self.point);
        self.errors[place * unknowns..][..unknowns].copy_from_slice(&self.point_errors);
        self.records[place] = record;
    }
}
