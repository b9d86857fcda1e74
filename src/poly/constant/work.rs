//! Estimates of what arithmetic on constants costs, so that a reader can refuse it beforehand.
//!
//! The unit is the work of one product of two terms with short coefficients.

use rug::Rational;

use super::symbolic::{Product, Sum, Symbol};
use super::{Constant, Value};
use crate::arith::Bits;
use crate::runtime::error::Result;

/// Is told of work before it is done, and may refuse it.
pub(crate) type Meter<'a> = &'a mut dyn FnMut(u64) -> Result<()>;

/// The work of copying and comparing one part of a symbolic constant.
const PART: u64 = 2;
/// The work of allocating a symbolic constant.
const SYMBOLIC: u64 = 6;
/// The work of seeking square factors, for each limb of a radicand.
const TRIAL_DIVISION: u64 = 16;

/// How large a constant is, written out.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bulk {
    /// Terms, symbols and runs of digits at every depth; 0 for a rational.
    parts: u64,
    /// The bits of the longest integer at any depth.
    pub height: u64,
    /// The height, or about the bits that the highest power of a symbol stands for, if more.
    pub reach: u64,
    /// The depth of functions and denominators inside one another.
    pub depth: u64,
    /// Whether there is more than rationals and `I`.
    pub has_symbols: bool,
}

fn height(q: &Rational) -> u64 {
    q.numer().significant_bits().max(q.denom().significant_bits()).into()
}

/// The work of arithmetic on fractions of `a` and `b` bits, which is mostly that of their GCD.
fn of_fractions(a: u64, b: u64) -> u64 {
    (a.max(b) / 64) * (a.min(b) / 64 + 1).isqrt() / 4
}

/// The work of building an integer of `bits` bits by multiplication.
pub(crate) fn of_integer(bits: u64) -> u64 {
    of_fractions(bits, bits) / 4
}

fn of_rationals(a: &Rational, b: &Rational) -> u64 {
    let (m, n) = (height(a), height(b));
    if a.is_integer() && b.is_integer() {
        (of_fractions(m, n) / 8).max((m + n) / 1024)
    } else {
        1 + of_fractions(m, n)
    }
}

impl Bulk {
    fn of_sum(sum: &Sum) -> Self {
        let mut bulk = Self::default();
        for (product, coefficient) in sum {
            let radicand = u64::from(product.radicand.significant_bits());
            bulk.parts += 1 + height(coefficient) / 512 + radicand * TRIAL_DIVISION / 64;
            bulk.height = bulk.height.max(height(coefficient)).max(radicand);
            bulk.has_symbols |= !product.is_unit();
            product.symbols.iter().for_each(|(symbol, &power)| bulk.include(symbol, power));
        }
        Self { reach: bulk.reach.max(bulk.height), ..bulk }
    }

    fn include(&mut self, symbol: &Symbol, power: i32) {
        let power = u64::from(power.unsigned_abs());
        self.parts += 1;
        self.reach = self.reach.max(2 * power);
        let (inner, copies) = match symbol {
            Symbol::Pi | Symbol::E => return,
            Symbol::Call(_, sum) => (Self::of_sum(sum), 1),
            // A denominator prints once for each power.
            Symbol::Group(sum) => (Self::of_sum(sum), power),
        };
        self.parts += inner.parts.saturating_mul(copies).min(u32::MAX.into());
        self.height = self.height.max(inner.height);
        self.depth = self.depth.max(inner.depth + 1);
    }

    /// The work of one evaluation in balls of `bits` bits.
    pub(super) fn evaluation_work(&self, bits: Bits) -> u64 {
        let limbs = u64::from(bits.0) / 64 + 2;
        self.parts.saturating_mul(4 * limbs * limbs.isqrt())
    }
}

impl Constant {
    pub(crate) fn bulk(&self) -> Bulk {
        match &self.value {
            Value::Rational(q) => Bulk { height: height(q), reach: height(q), ..Bulk::default() },
            Value::Symbolic(sum) => Bulk::of_sum(sum),
            Value::Undefined => Bulk::default(),
        }
    }

    /// The work of adding `other`. It does not grow with the number of terms in `self`.
    pub(crate) fn sum_work(&self, other: &Self) -> u64 {
        let with = |product: &Product, q: &Rational| {
            let own = match &self.value {
                Value::Symbolic(sum) => sum.get(product),
                _ => self.as_rational(),
            };
            own.map_or(0, |own| of_rationals(own, q))
        };
        match (&self.value, &other.value) {
            (Value::Rational(a), Value::Rational(b)) if a.is_integer() && b.is_integer() => {
                height(a).max(height(b)) / 4096
            }
            (Value::Rational(a), Value::Rational(b)) => of_rationals(a, b),
            _ => {
                let terms = other.sum().unwrap_or_default();
                PART * other.bulk().parts + terms.iter().map(|(p, q)| with(p, q)).sum::<u64>()
            }
        }
    }

    pub(crate) fn product_work(&self, other: &Self) -> u64 {
        if let (Some(a), Some(b)) = (self.as_rational(), other.as_rational()) {
            return 1 + of_rationals(a, b);
        }
        let (a, b) = (self.bulk(), other.bulk());
        let (m, n) = (self.term_count() as u64, other.term_count() as u64);
        let numbers = (m * n).saturating_mul(1 + of_fractions(a.height, b.height));
        let parts = m.saturating_mul(b.parts).saturating_add(n.saturating_mul(a.parts));
        numbers.saturating_add(parts.saturating_mul(PART)).saturating_add(SYMBOLIC)
    }

    /// The work of one pass over the constant, to negate or to measure it.
    pub(crate) fn pass_work(&self) -> u64 {
        self.bulk().parts
    }

    pub(crate) fn inverse_work(&self) -> u64 {
        let bulk = self.bulk();
        match self.value {
            Value::Symbolic(_) => SYMBOLIC + PART * bulk.parts + 16 * of_integer(bulk.height),
            _ => bulk.height / 512,
        }
    }

    /// The work of applying a function, apart from evaluating it.
    pub(crate) fn call_work(&self) -> u64 {
        let bulk = self.bulk();
        SYMBOLIC + PART * bulk.parts + bulk.height * TRIAL_DIVISION / 32 + of_integer(bulk.height)
    }
}
