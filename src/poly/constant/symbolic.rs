//! The irrational part of a constant: products of `I`, one square root, and other symbols.
//!
//! Products are kept in a normal form in which `I^2` and squares of roots are multiplied out, so
//! that most equal constants are equal as written.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use rug::{Integer, Rational};

use super::Constant;
use crate::arith::Function;

/// Square factors are sought up to this base; the modular image copes with those that stay.
const LARGEST_TRIAL_BASE: u32 = 1000;

/// A number that is kept as a symbol.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::poly) enum Symbol {
    Pi,
    E,
    Call(Function, Arc<Sum>),
    /// A sum that is known not to be zero; it occurs only in denominators.
    Group(Arc<Sum>),
}

impl Symbol {
    /// The call as it stands, with nothing checked or simplified.
    pub fn call(function: Function, argument: &Constant) -> Self {
        Self::Call(function, Arc::new(argument.sum().unwrap_or_default().into_owned()))
    }
}

/// `I^imaginary * sqrt(radicand) * product of powers of symbols`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::poly) struct Product {
    pub symbols: BTreeMap<Symbol, i32>,
    pub radicand: Integer,
    pub imaginary: bool,
}

/// A rational combination of products, with no zero coefficient.
pub(in crate::poly) type Sum = BTreeMap<Product, Rational>;

impl Product {
    pub fn one() -> Self {
        Self { symbols: BTreeMap::new(), radicand: 1.into(), imaginary: false }
    }

    pub fn power(symbol: Symbol, exponent: i32) -> Self {
        Self { symbols: [(symbol, exponent)].into(), ..Self::one() }
    }

    /// Whether this is 1 or `I`.
    pub fn is_unit(&self) -> bool {
        self.symbols.is_empty() && self.radicand == 1
    }

    /// The square root of a positive integer, as a whole factor and a product.
    pub fn square_root(mut radicand: Integer) -> (Integer, Self) {
        let mut factor = Integer::from(1);
        for base in 2..=LARGEST_TRIAL_BASE {
            if radicand < base * base {
                break;
            }
            if radicand.is_divisible_u(base * base) {
                let squares = radicand.remove_factor_mut(&(base * base).into());
                factor *= Integer::from(Integer::u_pow_u(base, squares));
            }
        }
        if radicand.is_perfect_square() {
            factor *= std::mem::replace(&mut radicand, 1.into()).sqrt();
        }
        (factor, Self { radicand, ..Self::one() })
    }

    /// The product in normal form with the whole factor that it sheds; `None` if a power wraps.
    pub fn mul(&self, other: &Self) -> Option<(Integer, Self)> {
        let mut symbols = self.symbols.clone();
        for (symbol, &exponent) in &other.symbols {
            match symbols.remove(symbol).unwrap_or(0).checked_add(exponent)? {
                0 => None,
                total => symbols.insert(symbol.clone(), total),
            };
        }
        let common = self.radicand.clone().gcd(&other.radicand);
        let mut radicand = self.radicand.clone() / &common * &other.radicand / &common;
        let mut factor = if self.imaginary && other.imaginary { -common } else { common };
        if self.radicand != 1 && other.radicand != 1 {
            let (whole, root) = Self::square_root(radicand);
            (factor, radicand) = (factor * whole, root.radicand);
        }
        Some((factor, Self { symbols, radicand, imaginary: self.imaginary != other.imaginary }))
    }

    /// Writes `*factor` or `/factor` for each factor. `e` is spelt `exp(1)`, which no variable hides.
    fn write_factors(&self, f: &mut impl fmt::Write) -> fmt::Result {
        if self.radicand != 1 {
            write!(f, "*sqrt({})", self.radicand)?;
        }
        for (symbol, &exponent) in &self.symbols {
            let operator = if exponent < 0 { '/' } else { '*' };
            match symbol {
                Symbol::Pi => write!(f, "{operator}pi")?,
                Symbol::E => write!(f, "{operator}exp(1)")?,
                Symbol::Call(function, sum) => write!(
                    f,
                    "{operator}{}({})",
                    function.name(),
                    Constant::from_sum((**sum).clone())
                )?,
                // A power of a sum would be multiplied out when it is read back.
                Symbol::Group(sum) => {
                    let group = Constant::from_sum((**sum).clone());
                    (0..exponent.unsigned_abs()).try_for_each(|_| write!(f, "/({group})"))?;
                    continue;
                }
            }
            if exponent.unsigned_abs() > 1 {
                write!(f, "^{}", exponent.unsigned_abs())?;
            }
        }
        if self.imaginary { f.write_str("*I") } else { Ok(()) }
    }
}

pub(in crate::poly) fn add_term(sum: &mut Sum, product: Product, coefficient: Rational) {
    let total = sum.remove(&product).unwrap_or_default() + coefficient;
    if !total.is_zero() {
        sum.insert(product, total);
    }
}

pub(in crate::poly) fn write_sum(f: &mut fmt::Formatter<'_>, sum: &Sum) -> fmt::Result {
    for (k, (product, coefficient)) in sum.iter().enumerate() {
        let mut text = coefficient.as_abs().to_string();
        product.write_factors(&mut text)?;
        let sign = match (k, coefficient.is_negative()) {
            (0, false) => "",
            (0, true) => "-",
            (_, false) => " + ",
            (_, true) => " - ",
        };
        write!(f, "{sign}{}", text.strip_prefix("1*").unwrap_or(&text))?;
    }
    Ok(())
}
