//! The factors of one term, with their powers and divisions.

use rug::{Integer, Rational};

use super::budget::Budget;
use super::characters::superscript_digit;
use super::expansion::{Accumulator, Expansion, Powers};
use super::lexer::{Kind, Token};
use super::number::Literal;
use super::reader::Reader;
use crate::arith::Function;
use crate::poly::Constant;
use crate::runtime::error::Result;
use crate::runtime::limits::Limit;

/// A factor. The powers of variables, which most factors are, need no arithmetic.
pub(super) enum Operand {
    Power { variable: u32, exponent: u32 },
    Terms(Expansion),
}

impl Operand {
    pub fn into_constant(self) -> Option<Constant> {
        match self {
            Self::Power { .. } => None,
            Self::Terms(terms) => terms.to_constant(),
        }
    }

    fn into_terms(self, budget: &Budget) -> Result<Expansion> {
        match self {
            Self::Terms(terms) => Ok(terms),
            Self::Power { variable, exponent } => {
                let mut powers = Powers::default();
                powers.raise(variable, exponent.into(), budget).map(|()| powers.into())
            }
        }
    }
}

impl From<Constant> for Operand {
    fn from(value: Constant) -> Self {
        Self::Terms(value.into())
    }
}

/// How the next factor joins its term.
#[derive(Clone, Copy, Default)]
pub(super) enum Link {
    #[default]
    Times,
    Divide(Token),
    /// The same, once the divisor has turned out to be no constant.
    DivideByVariable,
    /// A space after a divisor, as in `1/2 x`.
    SpaceAfterDivisor(Token),
}

impl Link {
    pub fn is_division(self) -> bool {
        matches!(self, Self::Divide(_) | Self::DivideByVariable)
    }
}

/// The term that is being read.
#[derive(Default)]
pub(super) struct Term {
    is_negative: bool,
    monomial: Powers,
    other_factors: Option<Expansion>,
    pub link: Link,
    /// A base that waits for its exponent, and the exponent's first token.
    base: Option<(Operand, Token)>,
    has_negative_exponent: bool,
}

impl Term {
    pub fn awaits_exponent(&self) -> bool {
        self.base.is_some()
    }

    /// Takes a minus that stands before a factor or an exponent.
    pub fn negate_next(&mut self) {
        if self.awaits_exponent() {
            self.has_negative_exponent ^= true;
        } else {
            self.is_negative ^= true;
        }
    }

    pub fn add_to(self, sum: &mut Accumulator, subtract: bool, budget: &mut Budget) -> Result<()> {
        let terms = self.other_factors.unwrap_or_else(|| Powers::default().into());
        sum.add(self.is_negative != subtract, terms, &self.monomial, budget)
    }
}

impl Reader<'_> {
    /// Completes a power that `operand` is part of. `None` if its exponent is still to be read.
    pub fn raise(&mut self, operand: Operand, term: &mut Term) -> Result<Option<Operand>> {
        let token = self.tokens.next;
        let power = match (term.base.take(), token.kind) {
            (Some((base, place)), _) => {
                let is_negative = std::mem::take(&mut term.has_negative_exponent);
                self.power(base, operand, is_negative, place)?
            }
            (None, Kind::Power) => {
                self.advance()?;
                term.base = Some((operand, self.tokens.next));
                return Ok(None);
            }
            (None, Kind::Superscript) if !token.starts_line => {
                self.advance()?;
                let raised = self.tokens.spelling(token);
                let digits: String = raised.chars().filter_map(superscript_digit).collect();
                let exponent =
                    Literal::scan(&digits).unwrap_or_default().value(&mut self.budget)?;
                self.power(operand, exponent.into(), raised.starts_with('⁻'), token)?
            }
            (None, _) => return Ok(Some(operand)),
        };
        if matches!(self.tokens.next.kind, Kind::Power | Kind::Superscript) {
            let message = "a power of a power is ambiguous; write `(a^b)^c` or `a^(b^c)`";
            return Err(self.tokens.error(self.tokens.next, message));
        }
        Ok(Some(power))
    }

    fn power(&mut self, base: Operand, by: Operand, negate: bool, place: Token) -> Result<Operand> {
        let by = by.into_terms(&self.budget)?;
        let is_constant = matches!(&base, Operand::Terms(terms) if terms.is_constant());
        let fraction = by.terms().first().map_or(Some(Rational::ZERO), |term| term.1.as_rational());
        let Some(fraction) =
            fraction.filter(|q| by.is_constant() && (*q.denom() <= 2 || !is_constant))
        else {
            let by =
                by.times(Constant::from(if negate { -1 } else { 1 }).into(), &mut self.budget)?;
            return self.real_power(base.into_terms(&self.budget)?, by, place).map(Operand::Terms);
        };
        let is_inverse = !fraction.is_zero() && fraction.is_negative() != negate;
        let too_large = || self.budget.control.limits.exceeded(Limit::Exponent);
        let exponent = Integer::to_u32(&fraction.numer().as_abs()).ok_or_else(too_large)?;
        let index = fraction.denom().to_u32().ok_or_else(too_large)?;
        let mut base = match base {
            Operand::Power { variable, .. } if index == 1 && !is_inverse => {
                return Ok(Operand::Power { variable, exponent });
            }
            base => base.into_terms(&self.budget)?,
        };
        base = match index {
            1 => base,
            2 => self.call(Function::Sqrt, base, place)?,
            _ => self.root(base, index, place)?,
        };
        if is_inverse {
            base = self.reciprocal(base, place)?;
        }
        Ok(match base.to_constant().filter(|_| index > 1 || is_inverse) {
            Some(number) => self.budget.power(&number, exponent)?.into(),
            None => Operand::Terms(base.power(exponent, &mut self.budget)?),
        })
    }

    /// `exp(by*log(base))`, in which no unknown may stand.
    fn real_power(&mut self, base: Expansion, by: Expansion, place: Token) -> Result<Expansion> {
        if let Some((base, by)) = base.to_constant().zip(by.to_constant()) {
            let is_odd_root = by.as_rational().is_some_and(|q| q.denom().is_odd());
            let note = "An odd root of a negative number is the principal one, which is not real; \
                        write `-(8^(1/3))` for the real root.";
            let is_negative = base.as_rational().is_some_and(Rational::is_negative);
            if is_odd_root && is_negative && !self.notes.iter().any(|earlier| earlier == note) {
                self.notes.push(note.to_owned());
            }
            let power = self.budget.real_power(&base, &by);
            return self.locate(place, power).map(Expansion::from);
        }
        if !self.is_given(&base) || !self.is_given(&by) {
            let message = "with an unknown in a power, the exponent must be a whole number or a \
                           fraction; write a new variable for the power";
            return Err(self.tokens.error(place, message));
        }
        let logarithm = self.call(Function::Log, base, place)?;
        let product = logarithm.times(by, &mut self.budget)?;
        self.call(Function::Exp, product, place)
    }

    pub fn multiply(&mut self, term: &mut Term, factor: Operand) -> Result<()> {
        let factor = match (term.link, factor) {
            (Link::Divide(slash), divisor) => {
                let divisor = divisor.into_terms(&self.budget)?;
                if !divisor.is_constant() {
                    term.link = Link::DivideByVariable;
                }
                self.reciprocal(divisor, slash)?
            }
            (_, Operand::Power { variable, exponent }) => {
                return term.monomial.raise(variable, exponent.into(), &self.budget);
            }
            // `1/2 a` keeps its meaning when `a` is given a value.
            (Link::SpaceAfterDivisor(place), Operand::Terms(terms))
                if terms.is_constant() && !self.names.has_values() =>
            {
                return Err(self.unclear_divisor(place));
            }
            (_, Operand::Terms(terms)) => terms,
        };
        term.other_factors = Some(match term.other_factors.take() {
            Some(product) => product.times(factor, &mut self.budget)?,
            None => factor,
        });
        Ok(())
    }
}
