//! The roots of many instances in doubles, in flat arrays.

use std::fmt;

use num_complex::Complex64;

/// How far the roots of an instance can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// No root seems to be missing. By a first-order estimate each coordinate has six correct digits,
    /// or an error below 1e-9 of the largest coordinate; about 14 digits are usual.
    Regular,
    /// The instance is degenerate or badly conditioned. The listed points have small residuals,
    /// but may be inaccurate, and roots may be missing. [`Family::prove`](crate::Family::prove) decides.
    Doubtful,
    /// A value is infinite or NaN. No roots are listed.
    NotFinite,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Regular => "regular",
            Self::Doubtful => "doubtful",
            Self::NotFinite => "not finite",
        })
    }
}

/// The roots of some instances of a [`Family`](crate::Family): all as `Complex64`, or the real ones as `f64`.
///
/// It is also the workspace of [`solve_into`](crate::Family::solve_into), so keep one for a loop.
pub struct Batch<T> {
    degree: usize,
    unknowns: usize,
    coordinates: Vec<T>,
    residuals: Vec<f64>,
    verdicts: Vec<Verdict>,
    /// Its type is no concern of this file.
    pub(super) workspace: Option<Box<dyn std::any::Any + Send + Sync>>,
}

/// The status of an instance, and the number of its roots.
type Verdict = (Status, usize);

/// One instance in a [`Batch`].
#[derive(Clone, Copy, Debug)]
pub struct Instance<'a, T> {
    unknowns: usize,
    coordinates: &'a [T],
    residuals: &'a [f64],
    status: Status,
}

impl<'a, T> Instance<'a, T> {
    /// How far the roots can be trusted.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The roots, each in the order of the unknowns. Real ones come first; both kinds ascend.
    pub fn roots(&self) -> impl ExactSizeIterator<Item = &'a [T]> + Clone + use<'a, T> {
        let (coordinates, unknowns) = (self.coordinates, self.unknowns);
        (0..self.residuals.len()).map(move |root| &coordinates[root * unknowns..][..unknowns])
    }

    /// For each root, the length of the vector of the equations' values, each as a share of the
    /// size of its terms. Near 1e-16 is as good as doubles allow. It is 0 if the root was proven.
    pub fn residuals(&self) -> &'a [f64] {
        self.residuals
    }
}

impl<T> Default for Batch<T> {
    fn default() -> Self {
        Self {
            degree: 0,
            unknowns: 0,
            coordinates: Vec::new(),
            residuals: Vec::new(),
            verdicts: Vec::new(),
            workspace: None,
        }
    }
}

impl<T> Batch<T> {
    /// The number of instances.
    pub fn len(&self) -> usize {
        self.verdicts.len()
    }

    /// Whether there are no instances.
    pub fn is_empty(&self) -> bool {
        self.verdicts.is_empty()
    }

    /// The instance at `index`. It panics unless that is below [`len`](Self::len).
    pub fn instance(&self, index: usize) -> Instance<'_, T> {
        let (status, count) = self.verdicts[index];
        Instance {
            unknowns: self.unknowns,
            coordinates: &self.coordinates[index * self.degree * self.unknowns..]
                [..count * self.unknowns],
            residuals: &self.residuals[index * self.degree..][..count],
            status,
        }
    }

    /// The instances, in the order of their values.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Instance<'_, T>> {
        (0..self.len()).map(|index| self.instance(index))
    }

    /// All roots, as instances × [`degree`](crate::Family::degree) × unknowns, padded with NaN.
    pub fn coordinates(&self) -> &[T] {
        &self.coordinates
    }

    /// Like [`coordinates`](Self::coordinates), without a copy.
    pub fn into_coordinates(self) -> Vec<T> {
        self.coordinates
    }

    /// All [residuals](Instance::residuals), as instances × degree, padded with NaN.
    pub fn residuals(&self) -> &[f64] {
        &self.residuals
    }
}

impl<T: fmt::Debug> fmt::Debug for Batch<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// What roots are listed in.
pub(crate) trait Coordinate: Copy + Send + Sync + Into<Complex64> {
    const IS_REAL: bool;

    fn of(value: Complex64) -> Self;
}

impl Coordinate for f64 {
    const IS_REAL: bool = true;

    fn of(value: Complex64) -> Self {
        value.re
    }
}

impl Coordinate for Complex64 {
    const IS_REAL: bool = false;

    fn of(value: Complex64) -> Self {
        value
    }
}

/// Takes the roots of one instance after another.
pub(super) trait Output: Send {
    /// Whether it drops the roots that are not real.
    fn is_real(&self) -> bool;

    fn add(&mut self, root: &[Complex64], residual: f64);

    /// Ends the instance.
    fn close(&mut self, status: Status);
}

/// The part of a batch that is still to be written.
pub(super) struct Writer<'a, T> {
    degree: usize,
    unknowns: usize,
    coordinates: &'a mut [T],
    residuals: &'a mut [f64],
    verdicts: &'a mut [Verdict],
    has_overflowed: bool,
}

impl<'a, T: Coordinate> Writer<'a, T> {
    /// Makes `batch` one of `count` instances without roots.
    pub fn new(batch: &'a mut Batch<T>, count: usize, degree: usize, unknowns: usize) -> Self {
        (batch.degree, batch.unknowns) = (degree, unknowns);
        let Batch { coordinates, residuals, verdicts, .. } = batch;
        coordinates.clear();
        coordinates.resize(count * degree * unknowns, T::of(Complex64::new(f64::NAN, f64::NAN)));
        residuals.clear();
        residuals.resize(count * degree, f64::NAN);
        verdicts.clear();
        verdicts.resize(count, (Status::Doubtful, 0));
        Self { degree, unknowns, coordinates, residuals, verdicts, has_overflowed: false }
    }

    /// Splits off the next `count` instances.
    pub fn take(&mut self, count: usize) -> Self {
        let roots = count * self.degree;
        Self {
            coordinates: self
                .coordinates
                .split_off_mut(..roots * self.unknowns)
                .unwrap_or_default(),
            residuals: self.residuals.split_off_mut(..roots).unwrap_or_default(),
            verdicts: self.verdicts.split_off_mut(..count).unwrap_or_default(),
            has_overflowed: std::mem::take(&mut self.has_overflowed),
            ..*self
        }
    }
}

/// Whether `a` is listed before `b`. Coordinates that differ only by rounding do not decide it.
fn precedes<T: Coordinate>(a: &[Complex64], b: &[T]) -> bool {
    const ROUNDING: f64 = 1e-11;
    let b = b.iter().map(|&x| -> Complex64 { x.into() });
    let is_real = a.iter().all(|x| x.im == 0.0);
    if is_real != b.clone().all(|x| x.im == 0.0) {
        return is_real;
    }
    for (a, b) in a.iter().zip(b) {
        let blur = ROUNDING * a.l1_norm();
        if let Some(gap) = [b.re - a.re, b.im - a.im].into_iter().find(|gap| gap.abs() > blur) {
            return gap > 0.0;
        }
    }
    false
}

impl<T: Coordinate> Output for Writer<'_, T> {
    fn is_real(&self) -> bool {
        T::IS_REAL
    }

    fn add(&mut self, root: &[Complex64], residual: f64) {
        if T::IS_REAL && root.iter().any(|x| x.im != 0.0) {
            return;
        }
        let (count, length) = (self.verdicts[0].1, self.unknowns);
        if count == self.degree {
            self.has_overflowed = true;
            return;
        }
        let is_later = |&k: &usize| precedes(root, &self.coordinates[k * length..][..length]);
        let place = (0..count).find(is_later).unwrap_or(count);
        self.coordinates.copy_within(place * length..count * length, (place + 1) * length);
        self.residuals.copy_within(place..count, place + 1);
        self.coordinates[place * length..].iter_mut().zip(root).for_each(|(x, &z)| *x = T::of(z));
        self.residuals[place] = residual;
        self.verdicts[0].1 += 1;
    }

    fn close(&mut self, status: Status) {
        let done = self.take(1);
        done.verdicts[0].0 = if done.has_overflowed { Status::Doubtful } else { status };
    }
}
