//! Systems and their parts as seeds. Equal values give equal seeds.

use super::constant::Value;
use super::constant::symbolic::{Product, Symbol};
use super::{Constant, Monomial, Polynomial, System};
use crate::arith::{Random, Seed};

impl Seed for System {
    fn stir(&self, random: &mut Random) {
        self[..].stir(random);
    }
}

impl Seed for Polynomial {
    fn stir(&self, random: &mut Random) {
        self.term_list().stir(random);
    }
}

impl Seed for Monomial {
    fn stir(&self, random: &mut Random) {
        (**self).stir(random);
    }
}

impl Seed for Constant {
    fn stir(&self, random: &mut Random) {
        match &self.value {
            Value::Rational(value) => (0, value).stir(random),
            Value::Symbolic(sum) => (1, &**sum).stir(random),
            Value::Undefined => 2.stir(random),
        }
    }
}

impl Seed for Product {
    fn stir(&self, random: &mut Random) {
        (&self.symbols, &self.radicand, self.imaginary).stir(random);
    }
}

impl Seed for Symbol {
    fn stir(&self, random: &mut Random) {
        match self {
            Self::Pi => "pi".stir(random),
            Self::E => "e".stir(random),
            Self::Call(function, argument) => (function.name(), &**argument).stir(random),
            Self::Group(sum) => ("", &**sum).stir(random),
        }
    }
}
