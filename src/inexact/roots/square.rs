//! Exact solves of square systems whose roots include, nearly, those of the nearby system.

use std::cell::RefCell;
use std::cmp::Reverse;

use rug::Rational;

use super::LEVEL;
use super::data::{Data, Point};
use super::least_squares::{Fitted, Objective};
use crate::arith::{Bits, Magnitude, Random};
use crate::engine::Recipe;
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

use crate::poly::{Constant, Order, Polynomial, System};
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
/// A guess at the nanoseconds of a refinement, for each cubed number of variables.
const REFINEMENT_COST: usize = 3000;

/// A root of a square system, or an eigenvector of a basis.
#[derive(Clone)]
pub(super) struct Start {
    pub point: Point,
    pub multiplicity: usize,
}

/// A number of either sign, between a half and one times `2^exponent`.
fn weight(random: &mut Random, exponent: i64) -> Constant {
    let half = 1 << (WEIGHT_BITS - 1);
    let size = Rational::from(half + random.below(half)) << (exponent - WEIGHT_BITS) as isize;
    if random.below(2) == 0 { size.into() } else { (-size).into() }
}

/// Exact solves near one system.
pub(super) struct Subsystems<'a> {
    pub data: &'a Data,
    pub method: Method,
    pub control: &'a Control,
}

impl Subsystems<'_> {
    fn random(&self) -> Random {
        Random::seeded_by(&self.data.system)
    }

    /// The `count` equations of highest degree, each plus a random combination of the others.
    fn mixed(&self, system: &System, count: usize) -> Vec<Polynomial> {
        let exponent = |polynomial: &Polynomial| {
            let size = |(constant, exponents): (&Constant, &[u32])| {
                let powers = exponents.iter().zip(&self.data.units);
                let scale: i64 = powers.map(|(&k, unit)| i64::from(k) * unit.exponent()).sum();
                constant.size().shifted(scale).exponent().max(i32::MIN.into())
            };
            polynomial.terms().map(size).max().unwrap_or(0)
        };
        // Sizes come from the data itself, so that a shaken system is mixed in the same way.
        let mut sorted: Vec<_> = system.iter().zip(self.data.system.iter().map(exponent)).collect();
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
    fn solve(&self, system: &System, planes: &[Polynomial]) -> Result<Vec<Start>> {
        let mixed = self.mixed(system, system.vars().len() - planes.len());
        let square = system.with_polynomials(mixed.into_iter().chain(planes.iter().cloned()));
        let digits = Bits(self.data.bits.0 / 2).digits();
        let recipe = Recipe::new(square, Order::DegRevLex);
        let start = |root: solve::Root| {
            let mut point: Point = root.boxes.into_iter().map(|x| x.mid).collect();
            point.iter_mut().for_each(|x| _ = x.set_bits(self.data.bits));
            Start { point, multiplicity: root.multiplicity }
        };
        let roots = solve::exact(&recipe, digits, self.method, self.control)?;
        Ok(roots.into_iter().map(start).collect())
    }

    pub fn starts(&self) -> Result<Vec<Start>> {
        self.solve(&self.data.system, &[])
    }

    /// The starts again, under random changes of the coefficients as large as the tolerance.
    pub fn shaken(&self) -> Result<Vec<Vec<Start>>> {
        let random = RefCell::new(self.random());
        let shake = |constant: &Constant| match constant.noise() * LEVEL.into() {
            noise if noise.is_zero() => constant.clone(),
            noise => constant + weight(&mut random.borrow_mut(), noise.log2().round() as i64),
        };
        let (system, vars) = (&self.data.system, self.data.system.shared_vars());
        let shaken = |equation: &Polynomial| {
            let as_written = equation.formula().and_then(|formula| formula.expanded(vars, shake));
            as_written.unwrap_or_else(|| equation.map_coefficients(shake))
        };
        (0..SHAKES)
            .map(|_| self.solve(&system.with_polynomials(system.iter().map(shaken)), &[]))
            .collect()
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
        let starts = match self.solve(system, planes) {
            Err(Error::InfinitelyMany { .. }) => return Ok(true),
            starts => starts?,
        };
        let sliced = system.with_polynomials(system.iter().chain(planes).cloned());
        let sliced = Data::new(sliced, Bits::DOUBLE)?;
        let is_root = |fitted: &Fitted| fitted.fits() && !sliced.escapes(fitted);
        Ok(sliced.refine_all(&starts, false, self.control)?.iter().flatten().any(is_root))
    }
}

impl Data {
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
