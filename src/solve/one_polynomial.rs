//! One polynomial in one variable, which needs neither matrices nor paths.

use super::Solutions;
use super::count::Count;
use super::solutions::printed_radius;
use super::solver::Solver;
use crate::arith::{Ball, Bits, Located, Magnitude, PrimeField, Random, are_apart};
use crate::engine::{Recipe, run};
use crate::poly::{Constant, Irrationals};
use crate::runtime::control::Control;
use crate::runtime::error::Result;
use crate::univariate::aberth::{Approximations, Shortage};
use crate::univariate::{balls, squarefree};

/// Bits of an approximation beyond those wanted, so that its radius is small beside them.
const GUARD: u32 = 8;
/// Bits of the coefficients beyond those, which cover a mild cancellation.
const HEADROOM: u32 = 64;
/// Primes that must agree that roots coincide, or that an irrational coefficient is zero.
const WITNESSES: usize = 2;
/// Close roots get this many digits beyond those that they share.
const SPARE_DIGITS: u32 = 4;

/// A factor without the root zero.
struct Factor {
    /// From the leading one down.
    coefficients: Vec<Constant>,
    /// How many roots it has. Only irrational coefficients leave that below the degree.
    distinct: usize,
    power: usize,
    approximations: Option<Approximations>,
    /// The precision of the coefficients.
    bits: Bits,
}

struct OnePolynomial<'a> {
    factors: Vec<Factor>,
    /// The multiplicity of the root zero.
    vanishing: usize,
    control: &'a Control,
}

/// The coefficients modulo primes that do not divide the first.
fn images(
    coefficients: &[Constant],
    irrationals: &Irrationals,
    control: &Control,
) -> Result<Vec<(PrimeField, Vec<u64>)>> {
    let mut random = Random::seeded_by(coefficients);
    let mut images = Vec::new();
    while images.len() < WITNESSES {
        control.check()?;
        let image = irrationals.random_image(&mut random);
        let residues: Option<Vec<u64>> = coefficients.iter().map(|c| image.residue(c)).collect();
        images.extend(
            residues.filter(|residues| residues[0] != 0).map(|residues| (image.field, residues)),
        );
    }
    Ok(images)
}

/// A disc that holds all the `discs`.
fn cover(discs: &[Ball]) -> Ball {
    let centre = Ball::exact(discs[0].mid.clone());
    let radius = discs.iter().map(|disc| disc.sub(&centre).above()).fold(Magnitude::ZERO, Ord::max);
    Ball { radius, ..centre }
}

impl Factor {
    fn new(coefficients: Vec<Constant>, distinct: usize, power: usize) -> Self {
        Self { coefficients, distinct, power, approximations: None, bits: Bits::DOUBLE }
    }

    /// `None` if the precision is too low.
    ///
    /// Each cluster of discs holds a root. If they are as many as the distinct roots, each holds
    /// just one, and the number of its discs is the multiplicity.
    fn try_roots(&mut self, wanted: Bits, control: &Control) -> Result<Option<Vec<Located>>> {
        let degree = self.coefficients.len() - 1;
        control.charge(degree, self.bits.0 as usize)?;
        let balls =
            self.coefficients.iter().map(|c| control.check().and_then(|()| c.enclose(self.bits)));
        let polynomial = balls.collect::<Result<Vec<Ball>>>()?;
        if polynomial[0].may_be_zero() || polynomial[degree].may_be_zero() {
            return Ok(None);
        }
        let (accuracy, shortage) = match self.distinct == degree {
            true => (wanted.plus(GUARD), Shortage::GiveUp),
            false => (wanted.plus(GUARD + degree.ilog2()), Shortage::Endure),
        };
        let approximations =
            self.approximations.get_or_insert_with(|| Approximations::new(&polynomial, Vec::new()));
        let Some(discs) = approximations.discs(&polynomial, accuracy, shortage, control)? else {
            return Ok(None);
        };
        let roots: Vec<Located> = match self.distinct == degree {
            true => discs.into_iter().map(|disc| Located::new(vec![disc], self.power)).collect(),
            false => {
                let root =
                    |discs: &Vec<Ball>| Located::new(vec![cover(discs)], self.power * discs.len());
                balls::clusters(discs, control)?.iter().map(root).collect()
            }
        };
        let is_sharp = |root: &Located| root.boxes[0].is_accurate_to(wanted);
        Ok((roots.len() == self.distinct && roots.iter().all(is_sharp)).then_some(roots))
    }

    fn roots(&mut self, wanted: Bits, control: &Control) -> Result<Vec<Located>> {
        self.bits = self.bits.max(Bits(wanted.plus(HEADROOM).0.next_multiple_of(64)));
        loop {
            run::check_precision(self.bits, control)?;
            if let Some(roots) = self.try_roots(wanted, control)? {
                return Ok(roots);
            }
            self.bits = self.bits.doubled();
        }
    }
}

impl<'a> OnePolynomial<'a> {
    /// `None` unless the recipe, which has `count` roots, is one polynomial with decided constants.
    fn new(recipe: &Recipe, count: usize, control: &'a Control) -> Result<Option<Self>> {
        let ([polynomial], [_]) = (&recipe.system[..], recipe.system.vars()) else {
            return Ok(None);
        };
        let irrationals = Irrationals::of(recipe.system.constants());
        if polynomial.degree() != count as u64 || irrationals.is_doubtful() {
            return Ok(None);
        }
        control.charge(count, size_of::<Constant>())?;
        let mut coefficients = vec![Constant::from(0); count + 1];
        for (coefficient, powers) in polynomial.terms() {
            coefficients[count - powers[0] as usize] = coefficient.clone();
        }
        let images = images(&coefficients, &irrationals, control)?;
        for (k, c) in coefficients.iter_mut().enumerate() {
            if c.as_rational().is_none() && images.iter().all(|image| image.1[k] == 0) {
                *c = Constant::from(0);
            }
        }
        let vanishing = coefficients[1..].iter().rev().take_while(|c| c.is_zero()).count();
        let degree = count - vanishing;
        coefficients.truncate(degree + 1);
        let mut distinct = 0;
        for (field, residues) in images {
            if distinct < degree {
                let factors = squarefree::modular(field, &residues[..=degree], control)?;
                distinct = distinct.max(squarefree::distinct(&factors));
            }
        }
        let rationals =
            || coefficients.iter().map(|c| c.as_rational().cloned()).collect::<Option<Vec<_>>>();
        let factors = if degree == 0 {
            Vec::new()
        } else if distinct < degree
            && let Some(rationals) = rationals()
        {
            let factor = |(factor, power): (Vec<_>, usize)| {
                let degree = factor.len() - 1;
                Factor::new(factor.into_iter().map(Constant::from).collect(), degree, power)
            };
            squarefree::rational(&rationals, control)?.into_iter().map(factor).collect()
        } else {
            vec![Factor::new(coefficients, distinct, 1)]
        };
        Ok(Some(Self { factors, vanishing, control }))
    }

    /// All roots, each with `wanted` bits or exactly zero.
    fn roots(&mut self, mut wanted: Bits) -> Result<Vec<Located>> {
        loop {
            let zero = || Located::new(vec![Ball::zero(wanted)], self.vanishing);
            let mut roots = Vec::from_iter((self.vanishing > 0).then(zero));
            for factor in &mut self.factors {
                roots.extend(factor.roots(wanted, self.control)?);
            }
            if are_apart(&roots, self.control)? {
                return Ok(roots);
            }
            wanted = wanted.doubled();
        }
    }
}

/// For each of the disjoint discs, the digits from `least` up that tell its text from the others.
fn telling_digits(roots: &[Located], least: u32, control: &Control) -> Result<Vec<u32>> {
    let printed = |root: &Located| {
        let x = &root.boxes[0];
        let radius = printed_radius(x, least).shifted(2);
        Located::new(vec![Ball { mid: x.mid.clone(), radius }], 1)
    };
    let printed: Vec<Located> = roots.iter().map(printed).collect();
    let mut digits = vec![least; roots.len()];
    for k in 0..roots.len() {
        control.check()?;
        for j in (0..k).filter(|&j| printed[j].may_meet(&printed[k])) {
            let [x, y] = [j, k].map(|root| &roots[root].boxes[0]);
            let shared = (x.above().max(y.above()) / x.sub(y).below()).log2();
            let needed = Bits(shared as u32).digits() + SPARE_DIGITS;
            digits[j] = digits[j].max(needed);
            digits[k] = digits[k].max(needed);
        }
    }
    Ok(digits)
}

impl Solver<'_> {
    /// `None` unless the system is one polynomial with decided constants.
    pub fn as_one_polynomial(&self, count: &Count) -> Result<Option<Solutions>> {
        let Some(mut polynomial) = OnePolynomial::new(&self.recipe, count.roots, self.control)?
        else {
            return Ok(None);
        };
        let mut wanted = self.wanted();
        loop {
            let mut roots = polynomial.roots(wanted)?;
            let digits = telling_digits(&roots, self.digits, self.control)?;
            let has_digits = |(root, &digits): (&Located, &u32)| {
                root.boxes[0].is_accurate_to(Bits::for_digits(digits).plus(GUARD))
            };
            if roots.iter().zip(&digits).all(has_digits) && self.settle(&mut roots, count.roots)? {
                let roots = roots.into_iter().zip(digits).collect();
                return Ok(Some(self.answer_each(roots, count.evidence)));
            }
            wanted = wanted.doubled();
        }
    }
}
