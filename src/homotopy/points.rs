//! The distinct end points of paths.

use std::collections::BTreeSet;

use super::Point;
use crate::arith::Random;

/// Points that agree to this relative distance are one.
const SAME: f64 = 1e-7;

/// Distinct points, indexed by a projection.
#[derive(Default)]
pub(super) struct Points {
    pub list: Vec<Point>,
    index: BTreeSet<(i64, usize)>,
}

impl Points {
    /// Adds a point unless it repeats one, and returns its number.
    pub fn insert(&mut self, point: Point) -> usize {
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
        known.unwrap_or_else(|| {
            self.index.insert((key, self.list.len()));
            self.list.push(point);
            self.list.len() - 1
        })
    }
}
