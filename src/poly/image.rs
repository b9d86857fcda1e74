//! Images of exact constants modulo a prime.
//!
//! `I` and square roots map to roots that exist modulo the prime, so every relation among them
//! carries over. Other symbols map to random residues, as if they were unrelated.

use std::collections::BTreeSet;

use rug::Integer;

use super::Constant;
use super::constant::Value;
use super::symbolic::{Sum, Symbol};
use crate::arith::{PrimeField, Random};

/// Each radicand halves the primes that serve; those beyond this count are treated as symbols.
const MOST_ROOTS: usize = 14;

/// What a set of constants needs from a prime.
#[derive(Clone, Debug, Default)]
pub(crate) struct Irrationals {
    imaginary: bool,
    /// Pairwise coprime; every radicand is a product of their powers.
    radicands: Vec<Integer>,
    has_calls: bool,
    has_transcendentals: bool,
}

impl Irrationals {
    pub fn of<'a>(constants: impl IntoIterator<Item = &'a Constant>) -> Self {
        let (mut found, mut radicands) = (Self::default(), BTreeSet::new());
        for constant in constants {
            if let Value::Symbolic(sum) = &constant.value {
                found.scan(sum, &mut radicands);
            }
        }
        radicands.into_iter().for_each(|radicand| found.add_radicand(radicand));
        found
    }

    fn scan(&mut self, sum: &Sum, radicands: &mut BTreeSet<Integer>) {
        for product in sum.keys() {
            self.imaginary |= product.imaginary;
            radicands.insert(product.radicand.clone());
            for symbol in product.symbols.keys() {
                match symbol {
                    Symbol::Group(inner) => self.scan(inner, radicands),
                    Symbol::Call(..) => self.has_calls = true,
                    Symbol::Pi | Symbol::E => self.has_transcendentals = true,
                }
            }
        }
    }

    fn add_radicand(&mut self, radicand: Integer) {
        let mut pending = vec![radicand];
        while let Some(next) = pending.pop() {
            match self.radicands.iter().position(|known| known.clone().gcd(&next) != 1) {
                Some(index) => {
                    let known = self.radicands.swap_remove(index);
                    let common = known.clone().gcd(&next);
                    pending.extend([known / &common, next / &common, common]);
                }
                None if next == 1 => {}
                None if next.is_perfect_square() => pending.push(next.sqrt()),
                None => self.radicands.push(next),
            }
        }
    }

    /// Whether an image may miss a relation, such as `sin(1)^2 + cos(1)^2 = 1`.
    pub fn may_hide_relations(&self) -> bool {
        self.has_calls || self.radicands.len() > MOST_ROOTS
    }

    /// Whether every constant is `a + b*I` with rational parts.
    pub fn are_gaussian(&self) -> bool {
        self.radicands.is_empty() && !self.has_calls && !self.has_transcendentals
    }

    /// An image modulo a random prime.
    pub fn random_image(&self, random: &mut Random) -> Image {
        let suits = |prime: u64| {
            let is_square = |radicand: &Integer| radicand.jacobi(&prime.into()) == 1;
            (!self.imaginary || prime % 4 == 1)
                && self.radicands.iter().take(MOST_ROOTS).all(is_square)
        };
        loop {
            if let Some(image) = self.image(PrimeField::random(random, suits), random) {
                return image;
            }
        }
    }

    /// `None` if a root does not exist in `field`.
    pub fn image(&self, field: PrimeField, random: &mut Random) -> Option<Image> {
        let root = |(k, radicand): (usize, &Integer)| {
            let root = if k < MOST_ROOTS {
                field.sqrt(field.integer(radicand))?
            } else {
                random.below(field.prime())
            };
            Some((radicand.clone(), root))
        };
        let roots = self.radicands.iter().enumerate().map(root).collect::<Option<_>>()?;
        let i = if self.imaginary { field.sqrt(field.neg(1))? } else { 0 };
        Some(Image { field, i, roots, seed: random.word() })
    }
}

/// A map from constants to residues that respects sums and products.
#[derive(Clone, Debug)]
pub(crate) struct Image {
    pub field: PrimeField,
    /// The residue of `I`; 0 if no constant has it.
    pub i: u64,
    roots: Vec<(Integer, u64)>,
    seed: u64,
}

impl Image {
    /// The image that sends `I` to the other root of -1.
    pub fn conjugate(&self) -> Self {
        Self { i: self.field.neg(self.i), ..self.clone() }
    }

    /// `None` if a denominator vanishes.
    pub fn residue(&self, constant: &Constant) -> Option<u64> {
        match &constant.value {
            Value::Rational(value) => self.field.rational(value),
            Value::Symbolic(sum) => self.sum(sum),
            Value::Undefined => None,
        }
    }

    fn sum(&self, sum: &Sum) -> Option<u64> {
        let field = self.field;
        sum.iter().try_fold(0, |total, (product, coefficient)| {
            let mut term =
                field.mul(field.rational(coefficient)?, if product.imaginary { self.i } else { 1 });
            for (radicand, root) in &self.roots {
                term = field.mul(
                    term,
                    field.pow(*root, product.radicand.clone().remove_factor(radicand).1.into()),
                );
            }
            for (symbol, &exponent) in &product.symbols {
                let base = match symbol {
                    Symbol::Group(inner) => self.sum(inner)?,
                    free => Random::seeded_by(&(self.seed, free)).below(field.prime()),
                };
                let base = if exponent < 0 { field.inverse(base)? } else { base };
                term = field.mul(term, field.pow(base, exponent.unsigned_abs().into()));
            }
            Some(field.add(total, term))
        })
    }
}
