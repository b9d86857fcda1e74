//! The factors of one term, with their powers and divisions.

use rug::Integer;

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
            Self::Terms(terms) => terms.into_constant(),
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
    /// A space after a divisor, as in `1/2 x`.
    SpaceAfterDivisor(Token),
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
        let by = by.into_constant();
        let Some(by) = by.as_ref().and_then(Constant::as_rational).filter(|q| *q.denom() <= 2)
        else {
            let message = "this exponent is not a whole number; write one, or `exp(b*log(a))` for \
                           a power `a^b` of constants";
            return Err(self.tokens.error(place, message));
        };
        let is_inverse = !by.is_zero() && by.is_negative() != negate;
        let exponent = Integer::to_u32(&by.numer().as_abs());
        let exponent = exponent.ok_or(self.budget.control.limits.exceeded(Limit::Exponent));
        if by.is_integer() && !is_inverse {
            return Ok(match base {
                Operand::Power { variable, .. } => Operand::Power { variable, exponent: exponent? },
                Operand::Terms(terms) => Operand::Terms(terms.power(exponent?, &mut self.budget)?),
            });
        }
        let Some(mut base) = base.into_constant() else {
            let message = if is_inverse {
                "a negative power of a variable is not a polynomial; multiply the equation through"
            } else {
                "a fractional power of a variable is not a polynomial; write a new variable `r` for \
                 the root, and `r^2 = x`"
            };
            return Err(self.tokens.error(place, message));
        };
        if !by.is_integer() {
            let root = self.budget.apply(Function::Sqrt, &base);
            base = self.locate(place, root)?;
        }
        if is_inverse {
            let inverse = self.budget.invert(&base);
            base = self.locate(place, inverse)?;
        }
        Ok(self.budget.power(&base, exponent?)?.into())
    }

    pub fn multiply(&mut self, term: &mut Term, factor: Operand) -> Result<()> {
        let factor = match (term.link, factor) {
            (Link::Divide(slash), divisor) => {
                let Some(divisor) = divisor.into_constant() else {
                    let message = "division by a variable is not a polynomial; multiply the \
                                   equation by the denominator";
                    return Err(self.tokens.error(slash, message));
                };
                let inverse = self.budget.invert(&divisor);
                self.locate(slash, inverse)?.into()
            }
            (_, Operand::Power { variable, exponent }) => {
                return term.monomial.raise(variable, exponent.into(), &self.budget);
            }
            (Link::SpaceAfterDivisor(place), Operand::Terms(terms)) if terms.is_constant() => {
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
