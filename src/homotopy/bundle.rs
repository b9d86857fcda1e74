//! The points of several paths, one in each lane, with the predictor and the corrector.

use num_complex::Complex64;

use super::pace::{Care, Pace, Reading, Resolution};
use crate::arith::pack::Pack;
use crate::arith::wide::{LANES, Reals, Wide, larger, reals};
use crate::arith::{Kernel, Number};
use crate::linalg::elimination::solve;
use crate::linalg::pivoting::Lanewise;
use crate::runtime::error::Result;

/// A point of a path, and its velocity `-dx/ds`.
#[derive(Clone)]
struct Knot<T> {
    point: Vec<T>,
    velocity: Vec<T>,
}

pub(super) struct Bundle<T> {
    one: T,
    /// The last two points that were kept.
    older: Knot<T>,
    newer: Knot<T>,
    /// The point that is being corrected.
    pub trial: Vec<T>,
    /// `[∂H/∂x | H | ∂H/∂s]` at the trial, which the corrector overwrites.
    pub rows: Vec<T>,
    /// The size that the error of each coordinate is measured against.
    weights: Vec<Reals>,
    /// A coordinate weighs at least this part of the largest, or of 1 if that is less.
    least_weight: f64,
    /// A relative change that is rounding alone.
    rounding: f64,
}

/// The weights of `older - newer` and of the two velocities in the cubic through both knots.
fn hermite_weights(pace: &Pace) -> [f64; 3] {
    let (ahead, behind) = (pace.newer - pace.trial, pace.older - pace.newer);
    let ratio = if behind > 0.0 { ahead / behind } else { 0.0 };
    let (square, cube) = (ratio * ratio, ratio * ratio * ratio);
    [3.0 * square + 2.0 * cube, behind * (square + cube), ahead + behind * (2.0 * square + cube)]
}

impl<T: Pack> Bundle<T> {
    pub fn new(size: usize, one: T, care: Care, resolution: Resolution) -> Self {
        let ones = vec![one.clone(); size];
        let knot = Knot { point: ones.clone(), velocity: ones.clone() };
        Self {
            older: knot.clone(),
            newer: knot,
            trial: ones,
            rows: vec![one.clone(); size * (size + 2)],
            weights: vec![[0.0; LANES]; size],
            least_weight: resolution.floor.powf(care.faintness),
            rounding: resolution.floor.powf(1.5),
            one,
        }
    }

    /// Puts a new path into a lane.
    pub fn enter(&mut self, lane: usize, start: &[Complex64]) {
        let mask = reals(|other| f64::from(other == lane));
        for (k, &x) in start.iter().enumerate() {
            let x = self.one.exact_like(&Wide::splat(x));
            self.trial[k].take_lanes(&mask, &x);
            self.newer.point[k].take_lanes(&mask, &x);
            self.newer.velocity[k].take_lanes(&mask, &x);
        }
    }

    /// The last point that was kept.
    pub fn kept(&self) -> &[T] {
        &self.newer.point
    }

    /// Takes a Newton step from the rows, which were evaluated with `remaining` as `s`.
    pub fn correct(&mut self, remaining: &Reals) -> Result<[Reading; LANES]> {
        Kernel::chosen().vectorized(
            #[inline(always)]
            || {
                let largest = self.weigh();
                self.balance_rows();
                solve(&mut self.rows, self.trial.len(), 2, &mut Lanewise)?;
                Ok(self.step(remaining, &largest))
            },
        )
    }

    /// Returns the largest coordinate.
    #[inline(always)]
    fn weigh(&mut self) -> Reals {
        let mut largest = [0.0; LANES];
        for ((weight, trial), kept) in
            self.weights.iter_mut().zip(&self.trial).zip(&self.newer.point)
        {
            let (trial, kept) = (trial.sizes(), kept.sizes());
            *weight = reals(|lane| larger(trial[lane], kept[lane]));
            largest = reals(|lane| larger(weight[lane], largest[lane]));
        }
        let scale = |largest: f64| if largest > 0.0 && largest < 1.0 { largest } else { 1.0 };
        let least = reals(|lane| self.least_weight * scale(largest[lane]));
        for weight in &mut self.weights {
            *weight = reals(|lane| weight[lane] + least[lane]);
        }
        largest
    }

    /// Makes the rows alike in the weighted coordinates, so that large pivots are good ones.
    #[inline(always)]
    fn balance_rows(&mut self) {
        for row in self.rows.chunks_exact_mut(self.trial.len() + 2) {
            let mut sum = [0.0; LANES];
            for (entry, weight) in row.iter().zip(&self.weights) {
                let size = entry.sizes();
                sum = reals(|lane| size[lane].mul_add(weight[lane], sum[lane]));
            }
            let factors = reals(|lane| sum[lane].recip());
            for entry in row {
                entry.scale(&factors);
            }
        }
    }

    #[inline(always)]
    fn step(&mut self, remaining: &Reals, largest: &Reals) -> [Reading; LANES] {
        let size = self.trial.len();
        let [mut error, mut growth, mut speed, mut drift] = [[0.0; LANES]; 4];
        for ((x, row), weight) in
            self.trial.iter_mut().zip(self.rows.chunks_exact(size + 2)).zip(&self.weights)
        {
            x.add_product(true, &self.one, &row[size]);
            let correction = row[size].sizes();
            error = reals(|lane| error[lane] + correction[lane] / weight[lane]);
            let (x, velocity) = (x.doubles(), row[size + 1].doubles());
            let outward = reals(|lane| {
                let x = x.get(lane);
                (x.conj() * (velocity.get(lane) * remaining[lane])).re / (1.0 + x.norm_sqr())
            });
            let change = reals(|lane| remaining[lane] * velocity.get(lane).l1_norm());
            growth = reals(|lane| larger(outward[lane], growth[lane]));
            speed = reals(|lane| larger(change[lane] / (1.0 + x.get(lane).l1_norm()), speed[lane]));
            drift = reals(|lane| larger(change[lane] / weight[lane], drift[lane]));
        }
        std::array::from_fn(|lane| Reading {
            error: error[lane] / (size as f64).sqrt(),
            size: largest[lane],
            growth: growth[lane],
            speed: speed[lane],
            drift: drift[lane],
        })
    }

    /// Keeps the trial in the lanes of `accepted`, and predicts a new one in those of `moving`.
    pub fn advance(&mut self, accepted: &Reals, moving: &Reals, paces: &[Pace; LANES]) {
        Kernel::chosen().vectorized(
            #[inline(always)]
            || {
                let size = self.trial.len();
                for (k, row) in self.rows.chunks_exact(size + 2).enumerate() {
                    self.older.point[k].take_lanes(accepted, &self.newer.point[k]);
                    self.older.velocity[k].take_lanes(accepted, &self.newer.velocity[k]);
                    self.newer.point[k].take_lanes(accepted, &self.trial[k]);
                    self.newer.velocity[k].take_lanes(accepted, &row[size + 1]);
                }
                self.predict(moving, paces);
            },
        );
        let leaping = reals(|lane| if paces[lane].is_leap { moving[lane] } else { 0.0 });
        if leaping.contains(&1.0) {
            self.predict_by_powers(&leaping, paces);
        }
    }

    /// Takes each coordinate for `a + b s^w`, with `w` from its two velocities.
    fn predict_by_powers(&mut self, leaping: &Reals, paces: &[Pace; LANES]) {
        let lanes = || (0..T::WIDTH).filter(|&lane| leaping[lane] > 0.0);
        let [mut behind, mut ahead] = [[0.0; LANES]; 2];
        for lane in lanes() {
            behind[lane] = (paces[lane].newer / paces[lane].older).ln();
            ahead[lane] = (paces[lane].trial / paces[lane].newer).ln();
        }
        for (k, trial) in self.trial.iter_mut().enumerate() {
            let [older, newer] = [&self.older, &self.newer].map(|knot| knot.velocity[k].doubles());
            let mut weights = Wide::default();
            for lane in lanes() {
                let (remaining, speed) = (paces[lane].newer, newer.get(lane).norm());
                let power = 1.0 + (speed / older.get(lane).norm()).ln() / behind[lane];
                // The velocity of a coordinate that is at rest is rounding alone.
                let is_moving = remaining * speed > self.rounding * self.weights[k][lane];
                let power = if is_moving && power.is_normal() { power } else { 1.0 };
                weights.re[lane] = -remaining * (power * ahead[lane]).exp_m1() / power;
            }
            let mut next = self.newer.point[k].clone();
            next.add_product(false, &self.one.exact_like(&weights), &self.newer.velocity[k]);
            trial.take_lanes(leaping, &next);
        }
    }

    /// Extrapolates by a cubic in the chart of projective space that is centred on the last point,
    /// where a path that passes near infinity is as smooth as any.
    #[inline(always)]
    fn predict(&mut self, moving: &Reals, paces: &[Pace; LANES]) {
        let weights = self.weights_in_chart(paces);
        let weights = weights.each_ref().map(|weight| self.one.exact_like(weight));
        for (k, trial) in self.trial.iter_mut().enumerate() {
            let mut back = self.older.point[k].clone();
            back.add_product(true, &self.one, &self.newer.point[k]);
            let mut next = self.newer.point[k].clone();
            next.add_product(false, &weights[0], &back);
            next.add_product(false, &weights[1], &self.older.velocity[k]);
            next.add_product(false, &weights[2], &self.newer.velocity[k]);
            trial.take_lanes(moving, &next);
        }
    }

    /// The chart is `y = d / (1 + u·d)`, with `d = x - newer` and `u = conj(newer) / (1 + |newer|²)`.
    /// Going there and back only changes the [`hermite_weights`].
    #[inline(always)]
    fn weights_in_chart(&self, paces: &[Pace; LANES]) -> [Wide; 3] {
        let one = Wide::splat(Complex64::ONE);
        let mut norm = one;
        let mut heights = [Wide::default(); 3];
        for (k, x) in self.newer.point.iter().enumerate() {
            let x = x.doubles();
            let conjugate = Wide::from_fn(|lane| x.get(lane).conj());
            norm.add_product(false, &conjugate, &x);
            heights[0].add_product(false, &conjugate, &(self.older.point[k].doubles() - x));
            heights[1].add_product(false, &conjugate, &self.older.velocity[k].doubles());
            heights[2].add_product(false, &conjugate, &self.newer.velocity[k].doubles());
        }
        let inverse_norm = reals(|lane| norm.re[lane].recip());
        for height in &mut heights {
            height.scale(&inverse_norm);
        }
        let mut plain = [Wide::default(); 3];
        for (lane, pace) in paces.iter().enumerate() {
            for (wide, weight) in plain.iter_mut().zip(hermite_weights(pace)) {
                wide.re[lane] = weight;
            }
        }
        let shrink = (one + heights[0]).inverse();
        let weights =
            [(plain[0] - plain[1] * heights[1] * shrink) * shrink, plain[1] * shrink, plain[2]];
        let height = weights[0] * heights[0] + weights[1] * heights[1] + weights[2] * heights[2];
        let stretch = (one - height).inverse();
        [weights[0] * stretch, weights[1] * stretch, weights[2] * stretch]
    }
}
