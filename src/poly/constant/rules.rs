//! The symbols that some constants hold, and the rules that tie them together.

use std::collections::BTreeSet;

use rug::Integer;

use super::Constant;
use super::symbolic::{Sum, Symbol};

/// How the residue of a symbol follows from those of earlier ones.
#[derive(Clone, Debug)]
pub(super) enum Rule {
    Equal(Constant),
    /// A product of powers, whose exponents may be long.
    Powers(Vec<(Symbol, Integer)>),
    /// Any root will do, since all are conjugate. The degree is prime.
    Root {
        of: Constant,
        degree: u32,
    },
}

/// What some constants are written with, at any depth.
#[derive(Default, PartialEq)]
pub(super) struct Inventory {
    pub imaginary: bool,
    pub radicands: BTreeSet<Integer>,
    pub symbols: BTreeSet<Symbol>,
}

impl Inventory {
    pub fn add(&mut self, sum: &Sum) {
        for product in sum.keys() {
            self.imaginary |= product.imaginary;
            self.radicands.extend((product.radicand != 1).then(|| product.radicand.clone()));
            for symbol in product.symbols.keys() {
                match symbol {
                    Symbol::Group(inner) => self.add(inner),
                    _ if !self.symbols.insert(symbol.clone()) => {}
                    Symbol::Call(_, inner) => self.add(inner),
                    Symbol::Pi | Symbol::E => {}
                }
            }
        }
    }

    pub fn has_calls(&self) -> bool {
        self.symbols.iter().any(|symbol| matches!(symbol, Symbol::Call(..)))
    }
}

/// What a set of constants needs from a prime, and the relations among them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Irrationals {
    /// The root of unity that all others are powers of, with its order: a multiple of 4.
    pub(super) unity: Option<(Symbol, u32)>,
    /// Pairwise coprime numbers with their square roots; every radicand is a product of powers.
    pub(super) radicands: Vec<(Integer, Symbol)>,
    pub(super) rules: Vec<(Symbol, Rule)>,
    /// The symbols that may obey a relation for which there is no rule.
    pub(super) doubtful: BTreeSet<Symbol>,
    pub(super) has_calls: bool,
    pub(super) has_symbols: bool,
}
