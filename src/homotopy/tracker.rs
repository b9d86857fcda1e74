//! Following solution paths of a homotopy in doubles, eight at a time.
//!
//! Each tick solves one linear system in every lane, for a Newton correction and a tangent. A lane
//! predicts by cubic extrapolation, corrects until it converges, and takes a new path when done.
//! Nothing here is trusted: the end points are only starts for the proof.

use num_complex::Complex64;

use crate::arith::Kernel;
use crate::arith::wide::{LANES, Wide, solve};
use crate::control::Control;
use crate::error::Result;
use crate::program::equations::Equations;

/// Newton corrections allowed after one prediction.
const CORRECTIONS: u32 = 3;
/// Paths handed to a thread at once.
const CHUNK: usize = 128;
/// A path that grows beyond this is going to infinity.
const LARGEST: f64 = 1e10;

pub(crate) type Point = Vec<Complex64>;

/// A family of systems `H(x, t)` whose roots move as `t` goes from 0 to 1.
#[derive(Clone, Copy)]
pub(crate) enum Homotopy<'a> {
    /// `t F(x) + (1 - t) γ (x^d - 1)`, with `d` the degrees of `F`.
    TotalDegree(Complex64),
    /// `F(x) - c`, with `c` moving in a straight line.
    Constants(&'a [Complex64], &'a [Complex64]),
}

/// How closely paths are followed.
#[derive(Clone, Copy)]
pub(crate) struct Care {
    /// The relative error that predictions aim at.
    pub aim: f64,
    pub least_step: f64,
    pub most_ticks: u32,
}

pub(crate) struct Tracker<'a> {
    equations: &'a Equations,
    /// The sums of the equations, with their coefficients.
    sums: Vec<Vec<(Complex64, usize)>>,
    control: &'a Control,
}

/// A point of a path, with its tangent.
#[derive(Clone)]
struct Knot {
    time: f64,
    point: Point,
    tangent: Point,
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

/// Scratch space for a tick.
struct Work {
    times: Wide,
    /// 1, the point, and the other monomials.
    monomials: Vec<Wide>,
    /// Rows of `[∂H/∂x | H | ∂H/∂t]`; solving leaves the correction and the negated tangent.
    rows: Vec<Wide>,
}

impl<'a> Tracker<'a> {
    pub fn new(equations: &'a Equations, control: &'a Control) -> Result<Self> {
        let coefficients = equations.doubles()?;
        let sum = |terms: &Vec<crate::program::equations::Term>| {
            terms
                .iter()
                .map(|term| {
                    (coefficients[term.coefficient] * f64::from(term.factor), term.monomial)
                })
                .collect()
        };
        Ok(Self { equations, sums: equations.sums.iter().map(sum).collect(), control })
    }

    /// The values of the equations.
    pub fn values(&self, point: &Point) -> Point {
        let mut monomials: Point =
            std::iter::once(Complex64::ONE).chain(point.iter().copied()).collect();
        self.equations
            .products
            .iter()
            .for_each(|&(a, b)| monomials.push(monomials[a] * monomials[b]));
        self.sums[..point.len()]
            .iter()
            .map(|terms| terms.iter().map(|&(coefficient, k)| coefficient * monomials[k]).sum())
            .collect()
    }

    /// The end of each path, where it could be followed to a regular root.
    pub fn follow(
        &self,
        homotopy: Homotopy<'_>,
        starts: &[Point],
        care: Care,
    ) -> Result<Vec<Option<Point>>> {
        let ends = self.control.map(starts.chunks(CHUNK), 50_000 * starts.len(), |starts| {
            self.follow_chunk(homotopy, starts, care)
        })?;
        Ok(ends.into_iter().flatten().collect())
    }

    fn follow_chunk(
        &self,
        homotopy: Homotopy<'_>,
        starts: &[Point],
        care: Care,
    ) -> Result<Vec<Option<Point>>> {
        let size = self.equations.variables;
        let monomials =
            vec![Wide::from_fn(|_| Complex64::ONE); 1 + size + self.equations.products.len()];
        let mut work = Work {
            times: Wide::default(),
            monomials,
            rows: vec![Wide::default(); size * (size + 2)],
        };
        let (mut ends, mut waiting) = (
            vec![None; starts.len()],
            starts.iter().enumerate().map(|(index, start)| Path::new(index, start)),
        );
        let mut lanes: [Option<Path>; LANES] = std::array::from_fn(|_| waiting.next());
        while lanes.iter().any(Option::is_some) {
            self.control.check()?;
            for (lane, path) in
                lanes.iter().enumerate().filter_map(|(lane, path)| Some((lane, path.as_ref()?)))
            {
                work.times.set(lane, path.trial.time.into());
                work.monomials[1..]
                    .iter_mut()
                    .zip(&path.trial.point)
                    .for_each(|(wide, &x)| wide.set(lane, x));
            }
            Kernel::chosen().vectorized(
                #[inline(always)]
                || {
                    self.evaluate(homotopy, &mut work);
                    solve(&mut work.rows, size);
                },
            );
            for (lane, slot) in lanes.iter_mut().enumerate() {
                let Some(path) = slot else { continue };
                let (mut error, mut largest) = (0.0, 0.0f64);
                for ((x, tangent), row) in path
                    .trial
                    .point
                    .iter_mut()
                    .zip(&mut path.trial.tangent)
                    .zip(work.rows.chunks_exact(size + 2))
                {
                    (*x, *tangent) = (*x - row[size].get(lane), -row[size + 1].get(lane));
                    error += row[size].get(lane).norm_sqr() / (x.norm_sqr() + 1.0);
                    largest = largest.max(x.l1_norm());
                }
                if let Some(has_arrived) = path.advance(error.sqrt(), largest, care) {
                    ends[path.index] = has_arrived.then(|| path.knots[1].point.clone());
                    *slot = waiting.next();
                }
            }
        }
        Ok(ends)
    }

    #[inline(always)]
    fn evaluate(&self, homotopy: Homotopy<'_>, Work { times, monomials, rows }: &mut Work) {
        let (size, splat) = (self.equations.variables, |value: Complex64| Wide::from_fn(|_| value));
        for (k, &(a, b)) in self.equations.products.iter().enumerate() {
            monomials[1 + size + k] = monomials[a] * monomials[b];
        }
        let (one, time) = (monomials[0], *times);
        for (k, row) in rows.chunks_exact_mut(size + 2).enumerate() {
            for (entry, terms) in row
                .iter_mut()
                .zip(self.sums[size * (k + 1)..][..size].iter().chain([&self.sums[k]]))
            {
                let mut sum = Wide::default();
                if self.equations.is_real {
                    for &(coefficient, monomial) in terms {
                        sum = sum
                            + Wide::from_fn(|lane| monomials[monomial].get(lane) * coefficient.re);
                    }
                } else {
                    for &(coefficient, monomial) in terms {
                        sum = sum + monomials[monomial] * splat(coefficient);
                    }
                }
                *entry = sum;
            }
            match homotopy {
                Homotopy::Constants(from, to) => {
                    row[size + 1] = splat(from[k] - to[k]);
                    row[size] = row[size] - splat(from[k]) + time * row[size + 1];
                }
                Homotopy::TotalDegree(gamma) => {
                    let (x, degree) = (monomials[1 + k], self.equations.degrees[k]);
                    let mut lower = splat(gamma);
                    for _ in 1..degree {
                        lower = lower * x;
                    }
                    let start = lower * x - splat(gamma);
                    row[size + 1] = row[size] - start;
                    for entry in &mut row[..=size] {
                        *entry = Wide::from_fn(|lane| entry.get(lane) * time.re[lane]);
                    }
                    row[size] = row[size] + (one - time) * start;
                    row[k] = row[k] + (one - time) * lower * splat((degree as f64).into());
                }
            }
        }
    }
}
