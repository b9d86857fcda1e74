//! One equation, multiplied out as it is read.
//!
//! Open brackets are kept on a stack of their own, so that no depth overflows the thread's.

use rug::Integer;

use super::budget::Budget;
use super::expansion::{Accumulator, Expansion, Powers};
use super::lexer::{Kind, Token, superscript_digit};
use super::names::{Meaning, Usage, function_named};
use super::number::Literal;
use super::reader::Reader;
use crate::arith::Function;
use crate::error::Result;
use crate::limits::Limit;
use crate::poly::Constant;

/// A factor. The powers of variables, which most factors are, need no arithmetic.
enum Operand {
    Power { variable: u32, exponent: u32 },
    Terms(Expansion),
}

impl Operand {
    fn into_constant(self) -> Option<Constant> {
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
enum Link {
    #[default]
    Times,
    Divide(Token),
    /// A space after a divisor, as in `1/2 x`.
    SpaceAfterDivisor(Token),
}

/// The term that is being read.
#[derive(Default)]
struct Term {
    is_negative: bool,
    monomial: Powers,
    other_factors: Option<Expansion>,
    link: Link,
    /// A base that waits for its exponent, and the exponent's first token.
    base: Option<(Operand, Token)>,
    has_negative_exponent: bool,
}

/// The sum inside one pair of brackets, or outside all.
#[derive(Default)]
struct Level {
    sum: Accumulator,
    term: Term,
    is_right_side: bool,
    bracket: Token,
    call: Option<(Function, Token)>,
}

impl Level {
    fn end_term(&mut self, budget: &mut Budget) -> Result<()> {
        let Term { is_negative, monomial, other_factors, .. } = std::mem::take(&mut self.term);
        let terms = other_factors.unwrap_or_else(|| Powers::default().into());
        self.sum.add(is_negative != self.is_right_side, terms, &monomial, budget)
    }

    fn finish(mut self, budget: &mut Budget) -> Result<Expansion> {
        self.end_term(budget)?;
        self.sum.finish(budget)
    }
}

impl Reader<'_> {
    /// Reads the left side minus the right side, and tells whether there was a right side.
    pub fn equation(&mut self) -> Result<(Expansion, bool)> {
        let (mut level, mut outer) = (Level::default(), Vec::new());
        let mut closed = None;
        loop {
            let operand = match closed.take() {
                Some(operand) => operand,
                None => self.operand(&mut level, &mut outer)?,
            };
            let Some(factor) = self.raise(operand, &mut level.term)? else { continue };
            self.multiply(&mut level.term, factor)?;
            if self.operator(&mut level, outer.is_empty())? {
                continue;
            }
            let Some(parent) = outer.pop() else {
                let has_sides = level.is_right_side;
                return Ok((level.finish(&mut self.budget)?, has_sides));
            };
            closed = Some(self.close(std::mem::replace(&mut level, parent))?);
        }
    }

    /// Reads signs and opening brackets, up to and including a number or a name.
    fn operand(&mut self, level: &mut Level, outer: &mut Vec<Level>) -> Result<Operand> {
        let mut call = None;
        loop {
            let (before, token) = (self.tokens.previous, self.tokens.next);
            if !matches!(
                token.kind,
                Kind::Plus | Kind::Minus | Kind::Open(_) | Kind::Number | Kind::Name
            ) {
                return Err(self.tokens.unexpected("a number, a variable or `(`"));
            }
            self.advance()?;
            match token.kind {
                Kind::Minus if level.term.base.is_some() => {
                    level.term.has_negative_exponent ^= true
                }
                Kind::Minus => level.term.is_negative ^= true,
                Kind::Open(_) => {
                    let inner = Level { bracket: token, call: call.take(), ..Level::default() };
                    outer.push(std::mem::replace(level, inner));
                    self.budget.check(Limit::Nesting, outer.len() as u64)?;
                }
                Kind::Number => return self.number(level.term.base.is_some()).map(Operand::from),
                Kind::Name => {
                    let next = self.tokens.next;
                    let before_bracket = matches!(next.kind, Kind::Open(_)) && !next.starts_line;
                    let name = self.tokens.spelling(token);
                    match before_bracket.then(|| function_named(name)).flatten() {
                        Some(function) => call = Some((function, token)),
                        None => return self.name(before, before_bracket),
                    }
                }
                _ => {}
            }
        }
    }

    /// The value of the name just passed, which followed the token `before`.
    fn name(&mut self, before: Token, before_bracket: bool) -> Result<Operand> {
        let token = self.tokens.previous;
        let after_number = before.kind == Kind::Number && !token.starts_line;
        let usage = Usage { before_bracket, after_number };
        match self.names.resolve(&self.tokens, usage, self.format)? {
            Meaning::Variable(variable) => {
                self.budget.check(Limit::Variables, self.names.len() as u64)?;
                Ok(Operand::Power { variable, exponent: 1 })
            }
            Meaning::Constant(_) if after_number && self.tokens.spelling(token) == "e" => {
                let message = "this `e` could be an exponent or the constant; write `2e-3` without \
                               spaces, or `2*e`";
                Err(self.tokens.error(token, message))
            }
            Meaning::Constant(value) => Ok(value.into()),
        }
    }

    /// Moves past the bracket that closes `level`, and returns the value inside.
    fn close(&mut self, level: Level) -> Result<Operand> {
        match (level.bracket.kind, self.tokens.next.kind) {
            (Kind::Open(wanted), Kind::Close(found)) if wanted == found => self.advance()?,
            (Kind::Open(wanted), Kind::End | Kind::Semicolon) => {
                let message = format!("this bracket is never closed; add `{wanted}`");
                return Err(self.tokens.error(level.bracket, message));
            }
            _ => return Err(self.tokens.unexpected("an operator, or the matching bracket")),
        };
        let call = level.call;
        let terms = level.finish(&mut self.budget)?;
        let Some((function, name)) = call else { return Ok(Operand::Terms(terms)) };
        let Some(argument) = terms.into_constant() else {
            let message = format!(
                "{} of a variable is not a polynomial; write a new variable for it, and an \
                 equation that ties it to the others",
                function.name()
            );
            return Err(self.tokens.error(name, message));
        };
        let value = self.budget.apply(function, &argument);
        self.locate(name, value).map(Operand::from)
    }

    /// Completes a power that `operand` is part of. `None` if its exponent is still to be read.
    fn raise(&mut self, operand: Operand, term: &mut Term) -> Result<Option<Operand>> {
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

    fn multiply(&mut self, term: &mut Term, factor: Operand) -> Result<()> {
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
            Some(product) => product.times(&factor, &mut self.budget)?,
            None => factor,
        });
        Ok(())
    }

    /// Reads what joins a factor to the next. False if the sum of `level` ends here.
    fn operator(&mut self, level: &mut Level, is_outermost: bool) -> Result<bool> {
        let token = self.tokens.next;
        let is_new_line = is_outermost && token.starts_line;
        match token.kind {
            Kind::Times | Kind::Divide => {
                self.advance()?;
                level.term.link =
                    if token.kind == Kind::Times { Link::Times } else { Link::Divide(token) };
            }
            Kind::Plus | Kind::Minus | Kind::Number | Kind::Name | Kind::Open(_)
                if is_new_line && self.by_lines =>
            {
                return Ok(false);
            }
            Kind::Plus | Kind::Minus => {
                if is_new_line {
                    self.review_continuation();
                }
                level.end_term(&mut self.budget)?;
            }
            Kind::Equals if is_outermost => {
                self.review_equals(level.is_right_side)?;
                self.advance()?;
                level.end_term(&mut self.budget)?;
                level.is_right_side = true;
            }
            Kind::Number | Kind::Name | Kind::Open(_) => {
                let is_divisor = matches!(level.term.link, Link::Divide(_));
                self.review_juxtaposition(is_new_line, is_divisor)?;
                level.term.link =
                    if is_divisor { Link::SpaceAfterDivisor(token) } else { Link::Times };
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}
