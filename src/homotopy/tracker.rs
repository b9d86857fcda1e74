//! Following the paths of a homotopy from `s = 1` to `s = 0`, in any precision.
//!
//! Each tick solves one linear system in every lane, for a Newton correction and a velocity. A lane
//! takes a new path when its own has ended. The parameter falls to zero because floats are dense
//! there, and the way to a very large or very small root can take hundreds of its powers of two.
//!
//! A path does not depend on its lane or its thread. Nothing here is trusted: the end points are
//! only starts for a proof.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::Point;
use super::bundle::Bundle;
use super::pace::{Care, Fate, Pace, Resolution, Verdict};
use crate::arith::pack::Pack;
use crate::arith::wide::{LANES, Reals, reals};
use crate::arith::{Bits, Scalar};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// A guess at the least nanoseconds of a path.
const PATH_COST: usize = 20_000;

/// A family of square systems `H(x, s)`. Each thread works on a clone, which holds its scratch space.
pub(crate) trait Homotopy<T>: Clone + Sync {
    /// Tells that `lane` now follows the path from start number `path`.
    fn enter(&mut self, _lane: usize, _path: usize) {}

    /// Writes the rows of `[∂H/∂x | H | ∂H/∂s]`, each times any factor, for `s = remaining`.
    fn evaluate(&mut self, remaining: &Reals, point: &[T], rows: &mut [T]);
}

/// The end of a path.
#[derive(Clone, Debug)]
pub(crate) struct End {
    pub fate: Fate,
    /// The power of `1 / s` that the largest coordinates grew with last.
    pub growth: f64,
    /// The last point that was reached.
    pub point: Point,
    /// The point with all its digits, if it has more than doubles.
    precise: Option<Vec<Scalar>>,
}

impl End {
    fn at<T: Pack>(fate: Fate, point: &[T], lane: usize) -> Self {
        let precise = point.iter().map(|x| x.precise(lane)).collect();
        Self {
            growth: 0.0,
            fate,
            point: point.iter().map(|x| x.doubles().get(lane)).collect(),
            precise,
        }
    }

    /// The end of a path that could not be started.
    pub(super) fn failed(point: Point) -> Self {
        Self { growth: 0.0, fate: Fate::Failed, point, precise: None }
    }

    /// The root, if the path ended at a regular one.
    pub fn regular(self) -> Option<Point> {
        (self.fate == Fate::Regular).then_some(self.point)
    }

    /// The point, at the precision that it was followed in.
    pub fn scalars(&self) -> Vec<Scalar> {
        let doubles = || self.point.iter().map(|&x| Scalar::from_c64(x, Bits::DOUBLE)).collect();
        self.precise.clone().unwrap_or_else(doubles)
    }
}

/// The end of the path from each start. `bits` is the precision of `T`.
pub(crate) fn follow<T: Pack>(
    homotopy: &impl Homotopy<T>,
    starts: &[Point],
    care: Care,
    bits: Bits,
    control: &Control,
) -> Result<Vec<End>> {
    let work = PATH_COST * starts.len() * LANES / T::WIDTH;
    let workers = control.width(work).min(starts.len().div_ceil(T::WIDTH));
    let queue = Queue { starts, taken: AtomicUsize::new(0) };
    let shares =
        control.map(0..workers, work, |_| queue.work(homotopy.clone(), care, bits, control))?;
    let mut ends: Vec<(usize, End)> = shares.into_iter().flatten().collect();
    ends.sort_unstable_by_key(|end| end.0);
    Ok(ends.into_iter().map(|end| end.1).collect())
}

struct Queue<'a> {
    starts: &'a [Point],
    taken: AtomicUsize,
}

impl Queue<'_> {
    fn take(&self) -> Option<usize> {
        Some(self.taken.fetch_add(1, Ordering::Relaxed)).filter(|&path| path < self.starts.len())
    }

    /// Follows paths until none is left, and returns their numbers and ends.
    fn work<T: Pack>(
        &self,
        mut homotopy: impl Homotopy<T>,
        care: Care,
        bits: Bits,
        control: &Control,
    ) -> Result<Vec<(usize, End)>> {
        let size = self.starts[0].len();
        control.charge(size * (size + 8), size_of::<T>() + bits.0 as usize / 4)?;
        let resolution = Resolution::of(bits);
        let mut bundle = Bundle::new(size, T::one(bits), care, resolution);
        let mut paths = [None; LANES];
        let mut paces = [Pace::new(); LANES];
        let mut ends = Vec::new();
        loop {
            control.check()?;
            for lane in 0..T::WIDTH {
                if paths[lane].is_none()
                    && let Some(path) = self.take()
                {
                    (paths[lane], paces[lane]) = (Some(path), Pace::new());
                    bundle.enter(lane, &self.starts[path]);
                    homotopy.enter(lane, path);
                }
            }
            if paths.iter().all(Option::is_none) {
                return Ok(ends);
            }
            let remaining = reals(|lane| paces[lane].trial);
            homotopy.evaluate(&remaining, &bundle.trial, &mut bundle.rows);
            let readings = bundle.correct(&remaining)?;
            let [mut accepted, mut moving] = [[0.0; LANES]; 2];
            for (lane, pace) in paces.iter_mut().enumerate() {
                let Some(path) = paths[lane] else { continue };
                let end = match pace.judge(readings[lane], care, resolution) {
                    Verdict::Correct => continue,
                    Verdict::Accept => {
                        (accepted[lane], moving[lane]) = (1.0, 1.0);
                        continue;
                    }
                    Verdict::Reject => {
                        moving[lane] = 1.0;
                        continue;
                    }
                    Verdict::Arrive(fate) => End::at(fate, &bundle.trial, lane),
                    Verdict::Stop(fate) => End::at(fate, bundle.kept(), lane),
                };
                ends.push((path, End { growth: pace.growth(), ..end }));
                paths[lane] = None;
            }
            if moving.contains(&1.0) {
                bundle.advance(&accepted, &moving, &paces);
            }
        }
    }
}
