//! Images of exact constants modulo a prime.
//!
//! A symbol maps to a random residue, unless a [`Rule`] ties it to earlier ones. Every rule is true
//! of the complex numbers, so a constant whose images are zero is zero.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};

use rug::Integer;

use super::rules::{Inventory, Irrationals, Rule};
use super::symbolic::{Sum, Symbol};
use super::tower::Tower;
use super::{Constant, Value};
use crate::arith::{PrimeField, Random};

/// Primes that must agree before a constant counts as zero.
const WITNESSES: usize = 3;
/// A note names this many constants, with this many characters of each.
const NAMED: usize = 3;
const NAME_LENGTH: usize = 100;
/// Sets of constants whose relations a thread keeps.
const REMEMBERED: usize = 8;

thread_local! {
    /// One call asks for the same relations many times, and each search for them can be long.
    static RECENT: RefCell<VecDeque<(Inventory, Irrationals)>> = RefCell::default();
}

impl Irrationals {
    pub fn of<'a>(constants: impl IntoIterator<Item = &'a Constant>) -> Self {
        let mut inventory = Inventory::default();
        for constant in constants {
            if let Value::Symbolic(sum) = &constant.value {
                inventory.add(sum);
            }
        }
        if !inventory.has_calls() {
            return Self::among(&inventory);
        }
        let recalled = RECENT.with_borrow(|recent| {
            recent.iter().find(|known| known.0 == inventory).map(|known| known.1.clone())
        });
        recalled.unwrap_or_else(|| {
            let found = Self::among(&inventory);
            RECENT.with_borrow_mut(|recent| {
                recent.truncate(REMEMBERED - 1);
                recent.push_front((inventory, found.clone()));
            });
            found
        })
    }

    fn among(inventory: &Inventory) -> Self {
        Self {
            has_calls: inventory.has_calls(),
            has_symbols: !inventory.symbols.is_empty(),
            ..Tower::relations(inventory)
        }
    }

    /// Whether floats have to confirm that a number is not zero when its image is not.
    pub fn may_hide_relations(&self) -> bool {
        self.has_calls || self.is_doubtful()
    }

    /// Whether there is cause to think that the images miss a relation. Only then may floats take a
    /// number for zero whose image is not.
    pub fn is_doubtful(&self) -> bool {
        !self.doubtful.is_empty()
    }

    /// The note for a result in which floats decided what is zero.
    pub fn note_on_guess(&self) -> Option<String> {
        let name = |symbol: &Symbol| {
            let text = Constant::symbol(symbol.clone()).to_string();
            text.get(..NAME_LENGTH).map(|start| format!("{start}...")).unwrap_or(text)
        };
        let names: Vec<String> = self.doubtful.iter().take(NAMED).map(name).collect();
        let more = if self.doubtful.len() > NAMED { " and others" } else { "" };
        self.is_doubtful().then(|| {
            format!(
                "The relations of {}{more} could not be decided exactly, so a number that kept \
                 vanishing at a high precision was taken for zero. Simplify the constants for a proof.",
                names.join(", ")
            )
        })
    }

    /// Whether every constant is `a + b*I` with rational parts.
    pub fn are_gaussian(&self) -> bool {
        self.radicands.is_empty() && !self.has_symbols
    }

    /// Whether `constant`, which is made of these irrationals, is zero by the rules.
    pub(super) fn annul(&self, constant: &Constant) -> bool {
        let mut random = Random::seeded_by(constant);
        (0..WITNESSES).all(|_| self.random_image(&mut random).residue(constant) == Some(0))
    }

    /// An image modulo a random prime.
    pub fn random_image(&self, random: &mut Random) -> Image {
        self.random_image_with_unity(1, random)
    }

    /// The same, in a field that has the roots of unity of this order too.
    pub(super) fn random_image_with_unity(&self, order: u32, random: &mut Random) -> Image {
        let square = |(_, rule): &(Symbol, Rule)| match rule {
            Rule::Root { of, degree: 2 } => of.as_rational().map(|value| value.numer().clone()),
            _ => None,
        };
        let squares: Vec<Integer> = self.rules.iter().filter_map(square).collect();
        let orders = [order, self.unity.as_ref().map_or(1, |unity| unity.1)];
        let suits = |prime: u64| {
            orders.iter().all(|&order| (prime - 1).is_multiple_of(order.into()))
                && squares.iter().all(|square| square.jacobi(&prime.into()) == 1)
        };
        loop {
            if let Some(image) = self.image(PrimeField::random(random, suits), random) {
                return image;
            }
        }
    }

    /// `None` if a root does not exist in `field`.
    pub fn image(&self, field: PrimeField, random: &mut Random) -> Option<Image> {
        let radicands = self.radicands.clone();
        let mut image =
            Image { field, i: 0, radicands, values: BTreeMap::new(), seed: random.word() };
        if let Some((symbol, order)) = &self.unity {
            let root = field.root_of_unity(*order)?;
            image.i = field.pow(root, (order / 4).into());
            image.values.insert(symbol.clone(), root);
        }
        for (symbol, rule) in &self.rules {
            let value = match rule {
                Rule::Equal(constant) => image.residue(constant)?,
                Rule::Powers(powers) => image.product(powers)?,
                Rule::Root { of, degree } => field.root(image.residue(of)?, *degree)?,
            };
            image.values.insert(symbol.clone(), value);
        }
        Some(image)
    }
}

/// A map from constants to residues that respects sums and products.
#[derive(Clone, Debug)]
pub(crate) struct Image {
    pub field: PrimeField,
    /// The residue of `I`; 0 if no constant needs it.
    pub i: u64,
    radicands: Vec<(Integer, Symbol)>,
    /// The residues of the symbols that have a rule.
    values: BTreeMap<Symbol, u64>,
    seed: u64,
}

impl Image {
    /// For Gaussian constants, the image that sends `I` to the other root of -1.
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

    fn symbol(&self, symbol: &Symbol) -> Option<u64> {
        let free = || Random::seeded_by(&(self.seed, symbol)).below(self.field.prime());
        match symbol {
            Symbol::Group(inner) => self.sum(inner),
            _ => Some(self.values.get(symbol).copied().unwrap_or_else(free)),
        }
    }

    /// `None` if a base vanishes.
    pub(super) fn product(&self, powers: &[(Symbol, Integer)]) -> Option<u64> {
        let field = self.field;
        powers.iter().try_fold(1, |product, (symbol, exponent)| {
            let base = self.symbol(symbol).filter(|&base| base != 0)?;
            let exponent = exponent.clone().modulo(&(field.prime() - 1).into());
            Some(field.mul(product, field.pow(base, exponent.to_u64()?)))
        })
    }

    fn sum(&self, sum: &Sum) -> Option<u64> {
        let field = self.field;
        sum.iter().try_fold(0, |total, (product, coefficient)| {
            let mut term =
                field.mul(field.rational(coefficient)?, if product.imaginary { self.i } else { 1 });
            for (radicand, root) in &self.radicands {
                if product.radicand.is_divisible(radicand) {
                    let power = product.radicand.clone().remove_factor(radicand).1;
                    term = field.mul(term, field.pow(self.symbol(root)?, power.into()));
                }
            }
            for (symbol, &exponent) in &product.symbols {
                let base = self.symbol(symbol)?;
                let base = if exponent < 0 { field.inverse(base)? } else { base };
                term = field.mul(term, field.pow(base, exponent.unsigned_abs().into()));
            }
            Some(field.add(total, term))
        })
    }
}
