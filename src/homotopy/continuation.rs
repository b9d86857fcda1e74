//! Starting points by continuation, for systems with too many roots for a dense eigenproblem.
//!
//! Its cost grows with the number of roots, not with their cube. It can miss roots, but the count
//! is known, so a miss only means that the search goes on.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use num_complex::Complex64;

use super::tracker::{Care, Homotopy, Point, Tracker};
use crate::arith::Random;
use crate::control::{Control, Phase};
use crate::error::Result;
use crate::program::equations::Equations;

const BRISK: Care = Care { aim: 1e-2, least_step: 1e-5, most_ticks: 1000 };
const CAREFUL: Care = Care { aim: 1e-3, least_step: 1e-13, most_ticks: 4000 };
/// With more paths than this for each root, a total-degree homotopy costs more than monodromy.
const MOST_PATHS_PER_ROOT: f64 = 12.0;
/// Loops in a row that find nothing new before monodromy gives up.
const FRUITLESS_LOOPS: usize = 6;
/// Monodromy gives up at this many generic solutions for each root.
const LARGEST_FIBRE: usize = 50;
/// Paths followed between two looks at the count.
const WAVE: usize = 1024;
/// Points that agree to this relative distance are one.
const SAME: f64 = 1e-7;

/// Distinct points, indexed by a projection.
#[derive(Default)]
struct Points {
    list: Vec<Point>,
    index: BTreeSet<(i64, usize)>,
}

impl Points {
    fn extend(&mut self, points: Vec<Point>) {
        for point in points {
            self.insert(point);
        }
    }

    /// Adds a point, or returns the number of the one that it repeats.
    fn insert(&mut self, point: Point) -> Option<usize> {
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

pub(crate) struct Search<'a> {
    equations: &'a Equations,
    tracker: Tracker<'a>,
    roots: Points,
    count: usize,
    random: Random,
    control: &'a Control,
}

impl<'a> Search<'a> {
    /// Approximations of as many as possible of the `count` roots, some of which are `known`.
    pub fn run(
        equations: &'a Equations,
        count: usize,
        known: Vec<Point>,
        control: &'a Control,
    ) -> Result<Vec<Point>> {
        let tracker = Tracker::new(equations, control)?;
        let mut search = Self {
            equations,
            tracker,
            roots: Points::default(),
            count,
            random: Random::new(2),
            control,
        };
        search.roots.extend(known);
        if equations.degrees.iter().map(|&degree| degree as f64).product::<f64>()
            <= MOST_PATHS_PER_ROOT * count as f64
        {
            search.by_total_degree()?;
        }
        search.by_monodromy()?;
        Ok(search.roots.list)
    }

    fn is_done(&self) -> Result<bool> {
        self.control.report(Phase::Roots, self.roots.list.len().min(self.count), self.count)?;
        Ok(self.roots.list.len() >= self.count)
    }

    fn add_root(&mut self, root: Point) {
        if self.equations.is_real {
            let mirror = root.iter().map(Complex64::conj).collect();
            self.roots.insert(root);
            self.roots.insert(mirror);
        } else {
            self.roots.insert(root);
        }
    }

    fn on_circle(&mut self, radius: f64) -> Complex64 {
        Complex64::from_polar(radius, self.random.signed_unit() * TAU / 2.0)
    }

    fn by_total_degree(&mut self) -> Result<()> {
        let (degrees, homotopy) =
            (&self.equations.degrees, Homotopy::TotalDegree(Complex64::from_polar(1.0, 2.2)));
        let start = |mut number: u64| -> Point {
            let digit = |&degree: &u64| {
                let turn = (number % degree) as f64 / degree as f64;
                number /= degree;
                Complex64::from_polar(1.0, TAU * turn)
            };
            degrees.iter().map(digit).collect()
        };
        let mut paths: Vec<u64> = (0..degrees.iter().product()).collect();
        for care in [BRISK, CAREFUL] {
            // A path that fails, or shares its end with another, is followed again with more care.
            let (mut ends, mut owners, mut doubtful) = (Points::default(), Vec::new(), Vec::new());
            for wave in paths.chunks(WAVE) {
                if self.is_done()? {
                    return Ok(());
                }
                let starts: Vec<Point> = wave.iter().map(|&number| start(number)).collect();
                for (&number, end) in wave.iter().zip(self.tracker.follow(homotopy, &starts, care)?)
                {
                    match end.clone().map(|end| ends.insert(end)) {
                        Some(None) => owners.push(number),
                        Some(Some(other)) => doubtful.extend([owners[other], number]),
                        None => doubtful.push(number),
                    }
                    end.into_iter().for_each(|end| self.add_root(end));
                }
            }
            paths = doubtful;
        }
        Ok(())
    }

    /// The solutions of `F(x) = c` for a generic `c` are permuted by loops of `c`, all into one
    /// another, and every root of `F` is the end of a path from one of them.
    fn by_monodromy(&mut self) -> Result<()> {
        if self.is_done()? {
            return Ok(());
        }
        let size = self.equations.variables;
        let seed: Point = (0..size).map(|_| self.on_circle(1.0)).collect();
        let (base, origin, mut fibre) =
            (self.tracker.values(&seed), vec![Complex64::ZERO; size], Points::default());
        fibre.insert(seed);
        fibre.extend(self.along(&[&origin, &base], self.roots.list.clone(), BRISK)?);
        // Each loop has two corners, and the number of points that have gone round it.
        let (mut loops, mut delivered, mut fruitless): (Vec<([Point; 2], usize)>, usize, usize) =
            (Vec::new(), 0, 0);
        while fruitless < FRUITLESS_LOOPS + 4 * FRUITLESS_LOOPS / fibre.list.len()
            && fibre.list.len() < LARGEST_FIBRE * self.count
        {
            let (before, radius) =
                (self.roots.list.len() + fibre.list.len(), f64::from(1 << (loops.len() % 4)));
            let corners = [(); 2].map(|()| {
                base.iter().map(|c| self.on_circle(radius * (1.0 + c.norm()))).collect::<Point>()
            });
            loops.push((corners, 0));
            while let Some(next) = loops.iter().position(|(_, done)| {
                *done < fibre.list.len() && *done < LARGEST_FIBRE * self.count
            }) {
                let ([first, second], done) = &mut loops[next];
                let starts = fibre.list[*done..(*done + WAVE).min(fibre.list.len())].to_vec();
                *done += starts.len();
                fibre.extend(self.along(&[&base, first, second, &base], starts, BRISK)?);
                let arrived =
                    self.along(&[&base, &origin], fibre.list[delivered..].to_vec(), CAREFUL)?;
                arrived.into_iter().for_each(|root| self.add_root(root));
                delivered = fibre.list.len();
                if self.is_done()? {
                    return Ok(());
                }
            }
            // A path to the origin can fail or jump, so a loop without gain tries another way in.
            if fibre.list.len() >= self.count && self.roots.list.len() + fibre.list.len() == before
            {
                let arrived = self.along(
                    &[&base, &loops[loops.len() - 1].0[0], &origin],
                    fibre.list.clone(),
                    CAREFUL,
                )?;
                arrived.into_iter().for_each(|root| self.add_root(root));
            }
            fruitless =
                if self.roots.list.len() + fibre.list.len() > before { 0 } else { fruitless + 1 };
            if self.is_done()? {
                break;
            }
        }
        Ok(())
    }

    /// Carries solutions of `F(x) = c` along a polygon of values of `c`.
    fn along(&self, corners: &[&Point], mut points: Vec<Point>, care: Care) -> Result<Vec<Point>> {
        for side in corners.windows(2) {
            points = self
                .tracker
                .follow(Homotopy::Constants(side[0], side[1]), &points, care)?
                .into_iter()
                .flatten()
                .collect();
        }
        Ok(points)
    }
}
