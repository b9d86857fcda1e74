//! The distinct end points of paths.

use std::collections::BTreeSet;

use num_complex::Complex64;

use super::target::Point;
use crate::arith::Random;
use crate::runtime::control::{Control, Phase};
use crate::runtime::error::Result;

/// Paths followed between two looks at the count.
pub(super) const WAVE: usize = 1024;
/// Points that agree to this relative distance are one.
const SAME: f64 = 1e-7;

/// Distinct points, indexed by a projection.
#[derive(Default)]
pub(super) struct Points {
    pub list: Vec<Point>,
    index: BTreeSet<(i64, usize)>,
}

impl Points {
    pub fn extend(&mut self, points: Vec<Point>) {
        for point in points {
            self.insert(point);
        }
    }

    /// Adds a point, or returns the number of the one that it repeats.
    pub fn insert(&mut self, point: Point) -> Option<usize> {
        let mut random = Random::new(0);
        let projection: f64 = point
            .iter()
            .map(|x| {
                (x.re * random.signed_unit() + x.im * random.signed_unit()) / (1.0 + x.l1_norm())
            })
            .sum();
        let key = (projection / (8.0 * SAME * point.len() as f64)) as i64;
        let is_same = |&number: &usize| {
            self.list[number]
                .iter()
                .zip(&point)
                .all(|(a, b)| (a - b).l1_norm() <= SAME * (1e-3 + a.l1_norm()))
        };
        let known = self.index.range((key - 1, 0)..(key + 2, 0)).map(|entry| entry.1).find(is_same);
        if known.is_none() {
            self.index.insert((key, self.list.len()));
            self.list.push(point);
        }
        known
    }
}

/// The roots that are found so far, out of `count`.
pub(super) struct Harvest<'a> {
    pub roots: Points,
    pub count: usize,
    /// Whether the mirror image of a root is one too.
    pub is_real: bool,
    pub control: &'a Control,
}

impl Harvest<'_> {
    pub fn is_done(&self) -> Result<bool> {
        self.control.report(Phase::Roots, self.roots.list.len().min(self.count), self.count)?;
        Ok(self.roots.list.len() >= self.count)
    }

    pub fn add(&mut self, root: Point) {
        let mirror = self.is_real.then(|| root.iter().map(Complex64::conj).collect());
        self.roots.extend(std::iter::once(root).chain(mirror).collect());
    }
}
