//! Exact constants of the input, kept as written until a domain asks for a value.

mod combination;
mod convert;
mod evaluate;
mod image;
mod power;
mod rules;
mod stated;
pub(super) mod symbolic;
mod tower;
pub(crate) mod work;

pub(crate) use image::Image;
pub(crate) use rules::Irrationals;

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rug::ops::NegAssign;
use rug::{Integer, Rational};

use self::evaluate::image;
use self::symbolic::{Product, Sum, Symbol, add_term, write_sum};
use self::work::Meter;
use crate::arith::{Bits, Function, Magnitude, decimal};
use crate::runtime::error::{Error, Result};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Rational(Rational),
    /// Has a term that is not rational.
    Symbolic(Arc<Sum>),
    /// Absorbs every operation, so that operators need not panic; refused when it is used.
    Undefined,
}

/// An exact complex number: rationals, `I`, `pi`, `e` and elementary functions of such numbers.
///
/// A decimal is the rational that it spells, and remembers how many digits were written. That
/// uncertainty matters only under a tolerance, and equality ignores it. Operators never panic:
/// NaN, infinity and division by zero give an undefined constant, which every computation refuses.
///
/// ```
/// use floatgb::Constant;
///
/// let root = |n: i32| Constant::from(n).sqrt();
/// assert_eq!(root(2) * root(3), root(6));
/// assert_eq!(Constant::from(0.1) * 10, Constant::from(1));
/// ```
#[derive(Clone, Debug)]
pub struct Constant {
    pub(super) value: Value,
    /// How far the rounding of written decimals can have moved the value.
    noise: Magnitude,
    /// Whether the noise was stated, so that no tolerance reads it anew.
    is_stated: bool,
}

impl Constant {
    pub(crate) const UNDEFINED: Self = Self::exact(Value::Undefined);

    pub(super) const fn exact(value: Value) -> Self {
        Self { value, noise: Magnitude::ZERO, is_stated: false }
    }

    pub(super) fn from_sum(mut sum: Sum) -> Self {
        if sum.keys().all(|product| product.is_unit() && !product.imaginary) {
            return sum.pop_first().map_or_else(Rational::new, |term| term.1).into();
        }
        Self::exact(Value::Symbolic(Arc::new(sum)))
    }

    pub(super) fn symbol(symbol: Symbol) -> Self {
        Self::term(1, Product::power(symbol, 1))
    }

    pub(super) fn term(coefficient: impl Into<Rational>, product: Product) -> Self {
        Self::from_sum([(product, coefficient.into())].into())
    }

    /// The terms; `None` if undefined.
    pub(super) fn sum(&self) -> Option<Cow<'_, Sum>> {
        match &self.value {
            Value::Rational(value) if value.is_zero() => Some(Cow::Owned(Sum::new())),
            Value::Rational(value) => Some(Cow::Owned([(Product::one(), value.clone())].into())),
            Value::Symbolic(sum) => Some(Cow::Borrowed(sum)),
            Value::Undefined => None,
        }
    }

    /// The imaginary unit.
    pub fn i() -> Self {
        Self::term(1, Product { imaginary: true, ..Product::one() })
    }

    /// The number π.
    pub fn pi() -> Self {
        Self::symbol(Symbol::Pi)
    }

    /// The base of the natural logarithm.
    pub fn e() -> Self {
        Self::symbol(Symbol::E)
    }

    /// The exact binary value of a double. `From<f64>` takes the shortest decimal instead.
    pub fn from_binary(value: f64) -> Self {
        Rational::from_f64(value).map_or(Self::UNDEFINED, Self::from)
    }

    /// `digits * 10^exponent`, uncertain by half a unit of its last digit.
    pub(crate) fn decimal(digits: Integer, exponent: i32) -> Self {
        let unit = decimal::power_of_ten(exponent);
        let noise = Magnitude::above(&rug::Float::with_val(53, &unit)).shifted(-1);
        Self::from(unit * digits).with_noise(noise)
    }

    /// How far the rounding of written decimals can have moved the value, to first order.
    pub(crate) fn noise(&self) -> Magnitude {
        self.noise
    }

    pub(crate) fn with_noise(self, noise: Magnitude) -> Self {
        Self { noise, ..self }
    }

    /// The same value, uncertain by `noise` whatever its digits: `2.51 ± 0.03` in text.
    ///
    /// It counts under every [`Tolerance`](crate::Tolerance), and a noise of 0 keeps the number
    /// exact. A noise that is negative or not real gives an undefined constant.
    ///
    /// ```
    /// let length = floatgb::Constant::from(2.51).plus_minus(0.03);
    /// assert_eq!(length.to_string(), "2.51 ± 0.03");
    /// ```
    pub fn plus_minus(self, noise: impl Into<Self>) -> Self {
        let noise: Self = noise.into();
        match noise.enclose(Bits::DOUBLE) {
            Ok(ball) if noise.is_real() && ball.mid.re >= 0 => {
                Self { noise: ball.mid.above(), is_stated: true, ..self }
            }
            _ => Self::UNDEFINED,
        }
    }

    pub(crate) fn is_stated(&self) -> bool {
        self.is_stated
    }

    /// The result of an operation on `operands`, which moves by `noise` as they do by theirs.
    fn derived(self, noise: Magnitude, operands: &[&Self]) -> Self {
        Self { noise, is_stated: operands.iter().any(|operand| operand.is_stated), ..self }
    }

    /// The value, if it is rational.
    pub fn as_rational(&self) -> Option<&Rational> {
        match &self.value {
            Value::Rational(value) => Some(value),
            _ => None,
        }
    }

    /// The real and imaginary parts, if both are rational.
    pub fn to_gaussian(&self) -> Option<(Rational, Rational)> {
        let mut parts = [Rational::new(), Rational::new()];
        for (product, coefficient) in self.sum()?.iter() {
            product
                .is_unit()
                .then(|| parts[usize::from(product.imaginary)].clone_from(coefficient))?;
        }
        Some(parts.into())
    }

    /// Whether this is zero as written. An identity such as `sin(1)^2 + cos(1)^2 - 1` is not seen.
    pub fn is_zero(&self) -> bool {
        self.as_rational().is_some_and(Rational::is_zero)
    }

    pub(crate) fn is_defined(&self) -> bool {
        self.value != Value::Undefined
    }

    /// The number of terms of the constant as a sum.
    pub(crate) fn term_count(&self) -> usize {
        match &self.value {
            Value::Symbolic(sum) => sum.len(),
            _ => 1,
        }
    }

    /// The length in bits of the longest integer that the constant is written with.
    pub(crate) fn height(&self) -> u64 {
        self.bulk().height
    }

    /// Roughly the absolute value.
    pub(crate) fn size(&self) -> Magnitude {
        self.enclose(Bits::DOUBLE).map_or(Magnitude::INFINITE, |ball| ball.mid.above())
    }

    /// `noise` times the size of `self`, which is not evaluated for exact operands.
    fn amplify(&self, noise: Magnitude) -> Magnitude {
        if noise.is_zero() { noise } else { noise * self.size() }
    }

    /// Adds in place, so that a long sum takes time in proportion to its length.
    pub(crate) fn accumulate(&mut self, other: &Self) {
        let noise = self.noise + other.noise;
        let is_stated = self.is_stated || other.is_stated;
        if let (Value::Rational(a), Value::Rational(b)) = (&mut self.value, &other.value) {
            *a += b;
        } else {
            let own = match std::mem::replace(self, Self::UNDEFINED) {
                Self { value: Value::Symbolic(sum), .. } => Some(Arc::unwrap_or_clone(sum)),
                rational => rational.sum().map(Cow::into_owned),
            };
            if let (Some(mut sum), Some(terms)) = (own, other.sum()) {
                terms
                    .iter()
                    .for_each(|(product, q)| add_term(&mut sum, product.clone(), q.clone()));
                *self = Self::from_sum(sum);
            }
        }
        self.noise = noise;
        self.is_stated = is_stated;
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let symbolic = || {
            let (mut sum, right) = (Sum::new(), other.sum()?);
            for (a, p) in self.sum()?.iter() {
                for (b, q) in right.iter() {
                    let (factor, product) = a.mul(b)?;
                    add_term(&mut sum, product, Rational::from(p * q) * factor);
                }
            }
            Some(Self::from_sum(sum))
        };
        let product = match (&self.value, &other.value) {
            (Value::Rational(a), Value::Rational(b)) => Rational::from(a * b).into(),
            _ => symbolic().unwrap_or(Self::UNDEFINED),
        };
        product.derived(self.amplify(other.noise) + other.amplify(self.noise), &[self, other])
    }

    pub(crate) fn negate(&mut self) {
        match &mut self.value {
            Value::Rational(value) => value.neg_assign(),
            Value::Symbolic(sum) => Arc::make_mut(sum).values_mut().for_each(Rational::neg_assign),
            Value::Undefined => {}
        }
    }

    pub(crate) fn negated(&self) -> Self {
        let mut negative = self.clone();
        negative.negate();
        negative
    }

    /// `1 / self`; an error if the constant is zero or cannot be told from zero.
    pub(crate) fn reciprocal(&self) -> Result<Self> {
        let inverse = match (&self.value, self.to_gaussian()) {
            (Value::Rational(value), _) if !value.is_zero() => value.clone().recip().into(),
            (Value::Symbolic(_), Some((re, im))) => {
                self.conjugate().times(&(re.square() + im.square()).recip().into())
            }
            (Value::Symbolic(sum), None) if self.is_surely_nonzero() => {
                Self::symbolic_reciprocal(sum)
            }
            _ => {
                return Err(Error::invalid(
                    "division by zero; divide by a constant that is not zero",
                ));
            }
        };
        let noise = inverse.amplify(inverse.amplify(self.noise));
        Ok(inverse.derived(noise, &[self]))
    }

    fn symbolic_reciprocal(sum: &Arc<Sum>) -> Self {
        let has_group =
            |product: &Product| product.symbols.keys().any(|s| matches!(s, Symbol::Group(_)));
        match sum.first_key_value() {
            Some((product, coefficient)) if sum.len() == 1 && !has_group(product) => {
                let symbols = product
                    .symbols
                    .iter()
                    .map(|(symbol, k)| (symbol.clone(), k.saturating_neg()))
                    .collect();
                let square = if product.imaginary {
                    -product.radicand.clone()
                } else {
                    product.radicand.clone()
                };
                Self::term(
                    (coefficient.clone() * square).recip(),
                    Product { symbols, ..product.clone() },
                )
            }
            _ => Self::term(1, Product::power(Symbol::Group(sum.clone()), -1)),
        }
    }

    /// The complex conjugate.
    pub fn conjugate(&self) -> Self {
        // `apply` keeps arguments off the branch cuts, so conjugation commutes with every function.
        fn conjugate(sum: &Sum) -> Sum {
            let symbol = |symbol: &Symbol| match symbol {
                Symbol::Call(function, inner) => {
                    Symbol::Call(*function, Arc::new(conjugate(inner)))
                }
                Symbol::Group(inner) => Symbol::Group(Arc::new(conjugate(inner))),
                real => real.clone(),
            };
            let term = |(product, q): (&Product, &Rational)| {
                let symbols = product.symbols.iter().map(|(s, &k)| (symbol(s), k)).collect();
                (
                    Product { symbols, ..product.clone() },
                    if product.imaginary { -q.clone() } else { q.clone() },
                )
            };
            sum.iter().map(term).collect()
        }
        match &self.value {
            Value::Symbolic(sum) => Self::from_sum(conjugate(sum)).derived(self.noise, &[self]),
            _ => self.clone(),
        }
    }

    /// Whether the constant is real as written.
    pub(crate) fn is_real(&self) -> bool {
        self.as_rational().is_some() || *self == self.conjugate()
    }

    /// The principal square root.
    pub fn sqrt(&self) -> Self {
        self.apply(Function::Sqrt).unwrap_or(Self::UNDEFINED)
    }

    /// The principal value of a function; an error outside its domain.
    pub(crate) fn apply(&self, function: Function) -> Result<Self> {
        self.apply_metered(function, &mut |_| Ok(()))
    }

    pub(crate) fn apply_metered(&self, function: Function, meter: Meter) -> Result<Self> {
        let value = self.apply_exactly(function, meter)?;
        if self.noise.is_zero() {
            return Ok(value.derived(self.noise, &[self]));
        }
        let moved = self.enclose(Bits::DOUBLE).ok().and_then(|mut ball| {
            if function.has_branch_cut() && self.is_real() {
                ball.mid.re.abs_mut();
            }
            ball.radius += self.noise;
            image(function, ball)
        });
        let noise = moved.map_or_else(|| value.size(), |ball| ball.radius);
        Ok(value.derived(noise, &[self]))
    }

    fn apply_exactly(&self, function: Function, meter: Meter) -> Result<Self> {
        let name = function.name();
        let argument = self.enclose_metered(Bits::DOUBLE, meter)?;
        if argument.above().is_zero() && !self.is_zero() {
            return Self::from(0).apply_exactly(function, meter);
        }
        if function.is_too_large(&argument) {
            return Err(Error::invalid(format!(
                "the argument of {name} is too large; keep it below a million"
            )));
        }
        if function.has_branch_cut()
            && self.is_real()
            && !argument.may_be_zero()
            && argument.mid.re < 0
        {
            let mirrored = self.negated().apply_exactly(function, meter)?;
            return Ok(if function == Function::Sqrt {
                mirrored * Self::i()
            } else {
                mirrored + Self::pi() * Self::i()
            });
        }
        let whole = self.as_rational().filter(|q| q.is_integer()).and_then(|q| q.numer().to_i32());
        let value = match (function, whole, self.as_rational()) {
            (Function::Sqrt | Function::Sin | Function::Tan, Some(0), _)
            | (Function::Log, Some(1), _) => 0.into(),
            (Function::Exp | Function::Cos, Some(0), _) => 1.into(),
            (Function::Exp, Some(power), _) => Self::term(1, Product::power(Symbol::E, power)),
            (Function::Sqrt, _, Some(q)) => {
                let (factor, root) = Product::square_root(Integer::from(q.numer() * q.denom()));
                Self::term((factor, q.denom().clone()), root)
            }
            _ => Self::symbol(Symbol::call(function, self)),
        };
        if value.has_value(meter)? {
            return Ok(value);
        }
        Err(Error::invalid(format!(
            "{name} has no value here, or the argument cannot be told from a pole or a branch point; simplify it"
        )))
    }
}

impl PartialEq for Constant {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl Eq for Constant {}

impl Hash for Constant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.value {
            _ if self.is_stated => f.write_str(&stated::number_text(self)),
            Value::Rational(value) => write!(f, "{value}"),
            Value::Symbolic(sum) => write_sum(f, sum),
            Value::Undefined => f.write_str("(0/0)"),
        }
    }
}
