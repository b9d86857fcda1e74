//! Supports with a random height for each point, and the simplices that stand in for them.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Support;
use crate::arith::Random;

/// An exponent vector that is an earlier one plus a multiple of a unit vector. So a linear form
/// takes one product for each distinct vector.
struct Link {
    parent: usize,
    variable: usize,
    exponent: i64,
}

#[derive(Clone, Copy)]
pub(super) struct Point {
    /// Its place among the distinct vectors.
    pub vector: usize,
    pub height: i64,
}

/// The points of one equation. Their ranges follow each other.
pub(super) struct Block {
    pub equation: usize,
    /// The origin and the unit vectors.
    pub simplex: Range<usize>,
    /// The simplex and its heights times `degree`. It contains the support.
    pub hull: Range<usize>,
    pub support: Range<usize>,
    pub degree: i64,
    /// How many distinct vectors this block and the earlier ones need.
    pub vectors: usize,
}

pub(super) struct Lifting {
    /// By rising degree, which keeps the mixed volumes on the way small.
    pub blocks: Vec<Block>,
    pub points: Vec<Point>,
    pub vectors: Vec<Vec<u32>>,
    /// One for each vector but the first, which is the origin.
    links: Vec<Link>,
    /// While the numbers of an adjugate are at most this, no product or sum overflows.
    pub limit: i64,
}

/// The support of the polynomial without its monomial factor.
fn translated(support: &Support, size: usize) -> Support {
    let least: Vec<u32> =
        (0..size).map(|k| support.iter().map(|point| point[k]).min().unwrap_or(0)).collect();
    support.iter().map(|point| point.iter().zip(&least).map(|(a, b)| a - b).collect()).collect()
}

fn degree(support: &Support) -> i64 {
    support.iter().map(|point| point.iter().copied().map(i64::from).sum()).fold(1, i64::max)
}

impl Lifting {
    /// Heights have `bits` bits. `None` if a degree is too large for exact arithmetic.
    ///
    /// In block `k`, the origin and unit vector `k` are the lowest points of the simplex. Those
    /// edges are the one mixed cell of the simplices.
    pub fn new(supports: &[Support], bits: u32, random: &mut Random) -> Option<Self> {
        let size = supports.len();
        let mut supports: Vec<_> = supports.iter().map(|s| translated(s, size)).zip(0..).collect();
        supports.sort_by_cached_key(|(support, _)| degree(support));
        let highest = supports.last().map_or(1, |(support, _)| degree(support));
        let highest = i64::from(i32::try_from(highest).ok()?);
        let simplex_heights = ((1 << bits) / highest).max(1);
        let reach = (size as i64 + 1).checked_mul(highest)?.checked_mul(highest.max(1 << bits))?;
        let mut lifting = Self {
            blocks: Vec::new(),
            points: Vec::new(),
            vectors: vec![vec![0; size]],
            links: Vec::new(),
            limit: ((1 << 61) / reach).min(((1 << 60) / highest).isqrt()),
        };
        let mut places = FxHashMap::from_iter([(vec![0; size], 0)]);
        for (row, (support, equation)) in supports.into_iter().enumerate() {
            let mut height = |corner: usize| match corner == 0 || corner == row + 1 {
                true => 0,
                false => 1 + random.below(simplex_heights as u64) as i64,
            };
            let heights: Vec<i64> = (0..=size).map(&mut height).collect();
            let degree = degree(&support);
            let [simplex, hull] = [1, degree].map(|scale| {
                let corner =
                    |k| (1..=size).map(|j| if j == k { scale as u32 } else { 0 }).collect();
                let corners = heights.iter().enumerate().map(|(k, h)| (corner(k), h * scale));
                lifting.extend(corners, &mut places)
            });
            let lifted = support.into_iter().map(|point| (point, random.below(1 << bits) as i64));
            let support = lifting.extend(lifted, &mut places);
            let vectors = lifting.vectors.len();
            lifting.blocks.push(Block { equation, simplex, hull, support, degree, vectors });
        }
        Some(lifting)
    }

    fn extend(
        &mut self,
        points: impl Iterator<Item = (Vec<u32>, i64)>,
        places: &mut FxHashMap<Vec<u32>, usize>,
    ) -> Range<usize> {
        let first = self.points.len();
        for (vector, height) in points {
            let vector = self.place(vector, places);
            self.points.push(Point { vector, height });
        }
        first..self.points.len()
    }

    fn place(&mut self, vector: Vec<u32>, places: &mut FxHashMap<Vec<u32>, usize>) -> usize {
        if let Some(&place) = places.get(&vector) {
            return place;
        }
        let without = |variable: usize| {
            let mut parent = vector.clone();
            parent[variable] = 0;
            parent
        };
        let used: Vec<usize> = (0..vector.len()).filter(|&k| vector[k] > 0).collect();
        let variable =
            *used.iter().find(|&&k| places.contains_key(&without(k))).unwrap_or(&used[0]);
        let parent = self.place(without(variable), places);
        self.links.push(Link { parent, variable, exponent: vector[variable].into() });
        places.insert(vector.clone(), self.vectors.len());
        self.vectors.push(vector);
        self.links.len()
    }

    /// The vector from one point to another.
    pub fn edge(&self, from: usize, to: usize) -> impl Iterator<Item = i64> {
        let [from, to] = [from, to].map(|point| &self.vectors[self.points[point].vector]);
        from.iter().zip(to).map(|(&a, &b)| i64::from(b) - i64::from(a))
    }

    /// The values of two linear forms at as many of the vectors as `values` has room for.
    pub fn evaluate(&self, forms: &[[i64; 2]], values: &mut [[i64; 2]]) {
        values[0] = [0; 2];
        for (link, k) in self.links.iter().zip(1..values.len()) {
            let (parent, form) = (values[link.parent], forms[link.variable]);
            values[k] = [parent[0] + link.exponent * form[0], parent[1] + link.exponent * form[1]];
        }
    }
}
