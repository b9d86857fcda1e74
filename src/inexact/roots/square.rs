//! Exact solves of square systems whose roots include, nearly, those of the nearby system.

use std::cmp::Reverse;

use rug::Rational;

use super::LEVEL;
use super::continuation::{self, ExactUpTo};
use super::least_squares::{Fitted, Objective};
use super::noisy_system::{NoisySystem, Vector, largest_share};
use crate::arith::{Bits, Magnitude, Random};
use crate::engine::Recipe;
use crate::inexact::noise;
use crate::poly::{Constant, Order, Polynomial, System};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};
use crate::solve::{self, Method};

/// Random weights have this many bits.
const WEIGHT_BITS: i64 = 12;
/// A root of the square system is refined if its residual is within this many times the noise, or
/// has half the digits of the data.
const AMPLIFICATION: f64 = 1e4;
/// Solves under random noise, to see how far it moves roots that are not simple.
const SHAKES: usize = 2;
/// A plane can pass by chance through an isolated but vague root, but not this many in a row.
const SLICINGS: usize = 3;
/// A curve meets a plane in points that nearly fit as they are, so only this many are refined.
const MOST_ON_SLICE: usize = 16;
/// Up to this Bézout number all equations are mixed, which tells multiplicities best.
const MIXED_UP_TO: f64 = 100.0;
/// A guess at the nanoseconds of a refinement, for each cubed number of variables.
const REFINEMENT_COST: usize = 3000;

/// A root of a square system, or an eigenvector of a basis.
#[derive(Clone)]
pub(super) struct Start {
    pub point: Vector,
    pub multiplicity: usize,
}

/// The roots of a square system.
pub(super) struct Starts {
    pub found: Vec<Start>,
    /// How many more it has, which no path reached.
    pub unreached: usize,
}

/// A number of either sign, between a half and one times `2^exponent`.
fn weight(random: &mut Random, exponent: i64) -> Constant {
    let half = 1 << (WEIGHT_BITS - 1);
    let size = Rational::from(half + random.below(half)) << (exponent - WEIGHT_BITS) as isize;
    if random.below(2) == 0 { size.into() } else { (-size).into() }
}

/// Exact solves near one system.
pub(super) struct Subsystems<'a> {
    pub data: &'a NoisySystem,
    pub method: Method,
    pub control: &'a Control,
}

impl Subsystems<'_> {
    fn random(&self) -> Random {
        Random::seeded_by(&self.data.system)
    }

    /// The `count` of highest degree among the equations at `places`, each plus a random
    /// combination of the others there.
    fn mixed(&self, system: &System, places: &[usize], count: usize) -> Vec<Polynomial> {
        let exponent = |polynomial: &Polynomial| {
            let size = |(constant, exponents): (&Constant, &[u32])| {
                let powers = exponents.iter().zip(&self.data.units);
                let scale: i64 = powers.map(|(&k, unit)| i64::from(k) * unit.exponent()).sum();
                constant.size().shifted(scale).exponent().max(i32::MIN.into())
            };
            polynomial.terms().map(size).max().unwrap_or(0)
        };
        // Sizes come from the data itself, so that a shaken system is mixed in the same way.
        let with_size = |&k: &usize| (&system[k], exponent(&self.data.system[k]));
        let mut sorted: Vec<_> = places.iter().map(with_size).collect();
        sorted.sort_by_key(|equation| Reverse(equation.0.degree()));
        let ((kept, others), mut random) =
            (sorted.split_at(count.min(sorted.len())), self.random());
        let mix = |&(own, size): &(&Polynomial, i64)| {
            let share =
                |&(other, its): &(&Polynomial, i64)| other * weight(&mut random, size - its);
            others.iter().map(share).chain([own.clone()]).sum()
        };
        kept.iter().map(mix).collect()
    }

    /// The roots of `planes` together with enough combinations of the equations of `system`.
    fn solve(&self, system: &System, planes: &[Polynomial]) -> Result<Starts> {
        let count = system.vars().len() - planes.len();
        let limit = if self.data.is_overdetermined() {
            Some(ExactUpTo::FOR_ROOTS)
        } else {
            (!planes.is_empty() && self.data.is_coarse()).then_some(ExactUpTo::FOR_COARSE_SLICES)
        };
        if let Some((exact, noisy)) = self.data.exact_apart(count) {
            let mixed = self.mixed(system, &noisy, count - exact.len());
            let kept = exact.iter().map(|&k| &system[k]).chain(planes).cloned();
            match self.roots(system.with_polynomials(mixed.into_iter().chain(kept)), limit) {
                // The exact equations depend on each other.
                Err(Error::InfinitelyMany { .. }) => {}
                starts => return starts,
            }
        }
        let all: Vec<usize> = (0..system.len()).collect();
        let mixed = self.mixed(system, &all, count);
        self.roots(system.with_polynomials(mixed.into_iter().chain(planes.iter().cloned())), limit)
    }

    /// By an exact solve, or beyond a `limit` by paths in doubles.
    fn roots(&self, square: System, limit: Option<ExactUpTo>) -> Result<Starts> {
        let start = |point, multiplicity| Start { point: self.data.widened(point), multiplicity };
        let recipe = Recipe::new(square, Order::DegRevLex);
        if let Some(limit) = limit
            && self.method == Method::Auto
            && let Some((points, count)) = continuation::reached(&recipe, limit, self.control)?
        {
            let found: Vec<Start> = points.into_iter().map(|point| start(point, 1)).collect();
            return Ok(Starts { unreached: count.saturating_sub(found.len()), found });
        }
        let digits = Bits(self.data.bits.0 / 2).digits();
        let roots = solve::exact(&recipe, digits, self.method, self.control)?.into_iter();
        let centre = |root: &solve::Root| root.boxes.iter().map(|x| x.mid.clone()).collect();
        let found = roots.map(|root| start(centre(&root), root.multiplicity)).collect();
        Ok(Starts { found, unreached: 0 })
    }

    pub fn starts(&self) -> Result<Starts> {
        match self.solve(&self.data.system, &[]) {
            Err(Error::InfinitelyMany { dimension }) => {
                Err(Error::InfinitelyMany { dimension: self.dimension(dimension)? })
            }
            starts => starts,
        }
    }

    /// The starts again, under random changes of the numbers as large as the tolerance.
    pub fn shaken(&self) -> Result<Vec<Vec<Start>>> {
        let (system, mut random) = (&self.data.system, self.random());
        let mut shake = |number: &Constant| {
            number + weight(&mut random, (number.noise() * LEVEL.into()).log2().round() as i64)
        };
        let mut solve = |_| {
            let shaken = system.iter().map(|equation| noise::with_numbers(equation, &mut shake));
            Ok(self.solve(&system.with_polynomials(shaken), &[])?.found)
        };
        (0..SHAKES).map(&mut solve).collect()
    }

    /// The greatest dimension, from `least` up, of the solutions of a nearby system: the number of
    /// random planes that they still meet.
    pub fn dimension(&self, least: usize) -> Result<usize> {
        let (mut random, variables) = (self.random(), self.data.units.len());
        for count in least + 1..=variables {
            for _ in 0..SLICINGS {
                let planes: Vec<_> = (0..count).map(|_| self.plane(&mut random)).collect();
                if !self.meets(&planes)? {
                    return Ok(count - 1);
                }
            }
        }
        Ok(variables)
    }

    fn plane(&self, random: &mut Random) -> Polynomial {
        let (vars, offset) = (self.data.system.shared_vars(), weight(random, 1));
        let term = |(k, unit): (usize, &Magnitude)| {
            Polynomial::variable(vars, k) * weight(random, -unit.exponent())
        };
        self.data.units.iter().enumerate().map(term).sum::<Polynomial>() + offset
    }

    fn meets(&self, planes: &[Polynomial]) -> Result<bool> {
        let system = &self.data.system;
        let mut starts = match self.solve(system, planes) {
            Err(Error::InfinitelyMany { .. }) => return Ok(true),
            starts => starts?.found,
        };
        let sliced = system.with_polynomials(system.iter().chain(planes).cloned());
        let sliced = NoisySystem::new(&sliced, Bits::DOUBLE)?;
        // Points near infinity have small residuals too, so size counts against them.
        starts.sort_by_cached_key(|Start { point, .. }| {
            sliced.at(point).remoteness * largest_share(&sliced.scales(point), &sliced.units).0
        });
        starts.truncate(MOST_ON_SLICE);
        let is_root = |fitted: &Fitted| fitted.fits() && !sliced.escapes(fitted);
        Ok(sliced.refine_all(&starts, false, self.control)?.iter().flatten().any(is_root))
    }
}

impl NoisySystem {
    /// The places of the exact and of the noisy equations, if a subsystem of `count` should keep
    /// the exact ones as they are. Mixing them in would raise their degree, and lose their sparsity.
    fn exact_apart(&self, count: usize) -> Option<(Vec<usize>, Vec<usize>)> {
        let (exact, noisy): (Vec<usize>, Vec<usize>) =
            (0..self.system.len()).partition(|&k| noise::is_exact(&self.system[k]));
        let mut degrees: Vec<u64> = self.system.iter().map(Polynomial::degree).collect();
        degrees.sort_unstable();
        let bezout: f64 = degrees.iter().rev().take(count).map(|&degree| degree as f64).product();
        let pays = bezout > MIXED_UP_TO && self.system.len() > count;
        (pays && (1..count).contains(&exact.len())).then_some((exact, noisy))
    }

    /// The least multiplicity that a subsystem can overstate. The equations x², xy and y² have a
    /// triple root, where any two combinations have a fourfold one; y³ beside a combination of x
    /// and y² has a triple root for a double one.
    pub fn overcounted_from(&self) -> usize {
        if self.exact_apart(self.units.len()).is_some() { 3 } else { 4 }
    }

    pub fn may_overcount(&self, multiplicity: usize) -> bool {
        self.is_overdetermined() && self.units.len() > 1 && multiplicity >= self.overcounted_from()
    }

    /// Refines the starts that stand a chance, or all that are `trusted`.
    pub fn refine_all(
        &self,
        starts: &[Start],
        trusted: bool,
        control: &Control,
    ) -> Result<Vec<Option<Fitted>>> {
        let half_the_digits = Magnitude::power_of_two(self.noise.exponent() / 2);
        let reach = half_the_digits.max(self.noise * AMPLIFICATION.into());
        let cost = starts.len() * self.units.len().pow(3) * REFINEMENT_COST;
        control.map(starts, cost, |start| {
            if !trusted && self.at(&start.point).remoteness > reach {
                return Ok(None);
            }
            self.refine(&start.point, Objective::Weighted, control)
        })
    }
}
