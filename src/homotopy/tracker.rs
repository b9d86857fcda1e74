//! Following solution paths of a homotopy in doubles, eight at a time.
//!
//! Each tick solves one linear system in every lane, for a Newton correction and a tangent. A lane
//! predicts by cubic extrapolation, corrects until it converges, and takes a new path when done.
//! Nothing here is trusted: the end points are only starts for the proof.

use num_complex::Complex64;

use super::target::Point;
use crate::arith::Kernel;
use crate::arith::wide::{LANES, Wide};
use crate::linalg::elimination::solve;
use crate::linalg::pivoting::Lanewise;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Newton corrections allowed after one prediction.
const CORRECTIONS: u32 = 3;
/// Paths handed to a thread at once.
const CHUNK: usize = 128;
/// A path that grows beyond this is going to infinity.
const LARGEST: f64 = 1e10;

/// A family of square systems `H(x, t)` whose roots move as `t` goes from 0 to 1.
pub(super) trait Homotopy: Sync {
    /// Writes the rows of `[∂H/∂x | H | ∂H/∂t]`. `slots` holds 1 and `x`, and may be extended.
    ///
    /// Mark it `#[inline(always)]`, so that it is compiled for each set of vector instructions.
    fn evaluate(&self, time: Wide, slots: &mut Vec<Wide>, rows: &mut [Wide]);
}

/// How closely paths are followed.
#[derive(Clone, Copy)]
pub(super) struct Care {
    /// The relative error that predictions aim at.
    aim: f64,
    least_step: f64,
    most_ticks: u32,
}

pub(super) const BRISK: Care = Care { aim: 1e-2, least_step: 1e-5, most_ticks: 1000 };
pub(super) const CAREFUL: Care = Care { aim: 1e-3, least_step: 1e-13, most_ticks: 4000 };

/// A point of a path, with its tangent.
#[derive(Clone)]
struct Knot {
    time: f64,
    point: Point,
    tangent: Point,
}

impl Knot {
    /// Takes the correction and the negated tangent from the last two columns of the solved rows.
    /// Returns the relative correction, and the largest coordinate.
    fn correct(&mut self, rows: &[Wide], lane: usize) -> (f64, f64) {
        let size = self.point.len();
        let (mut error, mut largest) = (0.0, 0.0f64);
        for ((x, tangent), row) in
            self.point.iter_mut().zip(&mut self.tangent).zip(rows.chunks_exact(size + 2))
        {
            *x -= row[size].get(lane);
            *tangent = -row[size + 1].get(lane);
            error += row[size].get(lane).norm_sqr() / (x.norm_sqr() + 1.0);
            largest = largest.max(x.l1_norm());
        }
        (error.sqrt(), largest)
    }
}

/// The state of one lane.
struct Path {
    index: usize,
    /// The last two points accepted; the same one at the start.
    knots: [Knot; 2],
    /// The point being corrected.
    trial: Knot,
    corrections: u32,
    /// The first and the latest correction of this trial.
    errors: (f64, f64),
    ticks: u32,
}

impl Path {
    fn new(index: usize, start: &Point) -> Self {
        let knot = Knot { time: 0.0, point: start.clone(), tangent: start.clone() };
        Self {
            index,
            knots: [knot.clone(), knot.clone()],
            trial: knot,
            corrections: 0,
            errors: (0.0, 0.0),
            ticks: 0,
        }
    }

    fn predict(&mut self, step: f64) {
        let [old, new] = &self.knots;
        self.trial.time = if new.time + 1.1 * step < 1.0 { new.time + step } else { 1.0 };
        let (ahead, behind) = (self.trial.time - new.time, new.time - old.time);
        let ratio = if behind > 0.0 { ahead / behind } else { 0.0 };
        let (square, cube) = (ratio * ratio, ratio * ratio * ratio);
        let weights = [
            3.0 * square + 2.0 * cube,
            behind * (square + cube),
            ahead + behind * (2.0 * square + cube),
        ];
        for (k, x) in self.trial.point.iter_mut().enumerate() {
            *x = new.point[k]
                + (old.point[k] - new.point[k]) * weights[0]
                + old.tangent[k] * weights[1]
                + new.tangent[k] * weights[2];
        }
        self.corrections = 0;
    }

    /// Takes a tick's relative correction. Returns whether the path arrived, once it has ended.
    fn advance(&mut self, error: f64, size: f64, care: Care) -> Option<bool> {
        let (step, previous) = (self.trial.time - self.knots[1].time, self.errors.1);
        self.errors = (if self.corrections == 0 { error } else { self.errors.0 }, error);
        (self.corrections, self.ticks) = (self.corrections + 1, self.ticks + 1);
        let is_end = self.trial.time == 1.0;
        let is_shrinking =
            if self.corrections == 1 { error < 20.0 * care.aim } else { error < 0.2 * previous };
        let has_converged = if is_end {
            error < 1e-10
        } else {
            error < care.aim * care.aim * 10.0 && (is_shrinking || error < 1e-9)
        };
        if self.ticks > care.most_ticks || size > LARGEST && has_converged {
            return Some(false);
        }
        if has_converged {
            self.knots.swap(0, 1);
            std::mem::swap(&mut self.knots[1], &mut self.trial);
            let growth = (care.aim / self.errors.0).sqrt().sqrt().clamp(0.5, 2.0);
            self.predict(if step > 0.0 { step * growth } else { care.aim });
            return is_end.then_some(true);
        }
        if !is_shrinking || self.corrections >= CORRECTIONS + 2 * u32::from(is_end) {
            self.predict(step / 2.0);
            return (step < care.least_step).then_some(false);
        }
        None
    }
}

/// The end of each path, where it could be followed to a regular root.
pub(super) fn follow(
    homotopy: &impl Homotopy,
    starts: &[Point],
    care: Care,
    control: &Control,
) -> Result<Vec<Option<Point>>> {
    let chunk = |starts| follow_chunk(homotopy, starts, care, control);
    Ok(control
        .map(starts.chunks(CHUNK), 50_000 * starts.len(), chunk)?
        .into_iter()
        .flatten()
        .collect())
}

fn follow_chunk(
    homotopy: &impl Homotopy,
    starts: &[Point],
    care: Care,
    control: &Control,
) -> Result<Vec<Option<Point>>> {
    let size = starts[0].len();
    let mut times = Wide::default();
    let mut slots = vec![Wide::splat(Complex64::ONE); 1 + size];
    let mut rows = vec![Wide::default(); size * (size + 2)];
    let mut ends = vec![None; starts.len()];
    let mut waiting = starts.iter().enumerate().map(|(index, start)| Path::new(index, start));
    let mut lanes: [Option<Path>; LANES] = std::array::from_fn(|_| waiting.next());
    while lanes.iter().any(Option::is_some) {
        control.check()?;
        slots.truncate(1 + size);
        for (lane, path) in lanes.iter().enumerate() {
            let Some(Path { trial, .. }) = path else { continue };
            times.set(lane, trial.time.into());
            slots[1..].iter_mut().zip(&trial.point).for_each(|(wide, &x)| wide.set(lane, x));
        }
        Kernel::chosen().vectorized(
            #[inline(always)]
            || {
                homotopy.evaluate(times, &mut slots, &mut rows);
                solve(&mut rows, size, 2, &mut Lanewise)
            },
        )?;
        for (lane, slot) in lanes.iter_mut().enumerate() {
            let Some(path) = slot else { continue };
            let (error, largest) = path.trial.correct(&rows, lane);
            if let Some(has_arrived) = path.advance(error, largest, care) {
                ends[path.index] = has_arrived.then(|| path.knots[1].point.clone());
                *slot = waiting.next();
            }
        }
    }
    Ok(ends)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `x^2 - 1 - 3 t`.
    struct Widening;

    impl Homotopy for Widening {
        fn evaluate(&self, time: Wide, slots: &mut Vec<Wide>, rows: &mut [Wide]) {
            let (x, slope) = (slots[1], Wide::splat((-3.0).into()));
            rows.copy_from_slice(&[x + x, x * x - slots[0] + slope * time, slope]);
        }
    }

    #[test]
    fn any_homotopy_is_followed_to_its_roots() {
        let starts = [1.0, -1.0].map(|x| vec![Complex64::from(x)]);
        let ends = follow(&Widening, &starts, BRISK, &Control::default()).unwrap();
        for (end, root) in ends.into_iter().zip([2.0, -2.0]) {
            assert!((end.unwrap()[0] - root).norm() < 1e-12);
        }
    }
}
