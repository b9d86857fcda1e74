//! One polynomial with simple roots, which needs neither matrices nor paths.

use crate::arith::{Ball, Bits, Located, Scalar, is_refined};
use crate::certify::settle::joined;
use crate::engine::{Recipe, Task, run};
use crate::poly::Constant;
use crate::runtime::control::Control;
use crate::runtime::error::Result;
use crate::univariate::aberth;

/// With fewer than one term in this many, paths are quicker: they skip the missing terms...
const SPARSE: usize = 4;
/// ...which matters from this degree.
const SPARSE_FROM: usize = 256;
/// Bits of an approximation beyond those wanted, for the width of its disc.
const GUARD: u32 = 8;

pub(super) struct OnePolynomial<'a> {
    /// From the leading one down.
    coefficients: Vec<Constant>,
    roots: Vec<Scalar>,
    /// The precision of the roots.
    accuracy: Bits,
    /// The precision of the coefficients, which has to cover the cancellation too.
    bits: Bits,
    control: &'a Control,
}

impl<'a> OnePolynomial<'a> {
    /// `None` unless the recipe, which has `count` roots, is such a polynomial and best solved so.
    pub fn new(recipe: &Recipe, count: usize, control: &'a Control) -> Result<Option<Self>> {
        let ([polynomial], [name]) = (&recipe.system[..], recipe.system.vars()) else {
            return Ok(None);
        };
        if polynomial.degree() != count as u64
            || count >= SPARSE_FROM && SPARSE * polynomial.terms().len() < count
        {
            return Ok(None);
        }
        let recipe = joined(recipe, vec![polynomial.derivative(name)])?;
        let multiple = run::structure(&Task { recipe, goals: Vec::new() }, control)?.0;
        let mut coefficients = vec![Constant::from(0); count + 1];
        for (coefficient, powers) in polynomial.terms() {
            coefficients[count - powers[0] as usize] = coefficient.clone();
        }
        Ok(multiple.staircase.is_empty().then(|| Self {
            coefficients,
            roots: Vec::new(),
            accuracy: Bits::DOUBLE,
            bits: Bits(127),
            control,
        }))
    }

    /// All roots, each with `wanted` bits or around zero.
    pub fn roots(&mut self, wanted: Bits) -> Result<Vec<Located>> {
        self.accuracy = self.accuracy.max(wanted.plus(GUARD + self.coefficients.len().ilog2()));
        loop {
            self.bits =
                Bits(self.bits.max(self.accuracy.plus(GUARD)).plus(1).0.next_multiple_of(64) - 1);
            run::check_precision(self.bits, self.control)?;
            let balls = self.coefficients.iter().map(|c| c.enclose(self.bits));
            let polynomial = balls.collect::<Result<Vec<Ball>>>()?;
            if !aberth::approximate(&polynomial, &mut self.roots, self.accuracy, self.control)? {
                self.bits = self.bits.doubled().plus(1);
                continue;
            }
            // The starts are often good enough for a double's digits.
            let mut found = self.proven(&polynomial, wanted)?;
            if found.is_none() {
                aberth::aberth(&polynomial, &mut self.roots, self.control)?;
                found = self.proven(&polynomial, wanted)?;
            }
            if let Some(roots) = found {
                return Ok(roots);
            }
            (self.bits, self.accuracy) = (self.bits.plus(self.accuracy.0), self.accuracy.doubled());
        }
    }

    fn proven(&self, polynomial: &[Ball], wanted: Bits) -> Result<Option<Vec<Located>>> {
        let discs = aberth::discs(polynomial, &self.roots, self.control)?;
        let located =
            |discs: Vec<Ball>| discs.into_iter().map(|x| Located::new(vec![x], 1)).collect();
        Ok(discs.filter(|discs| is_refined(discs, wanted)).map(located))
    }
}
