//! One equation, multiplied out as it is read.
//!
//! Open brackets are kept on a stack of their own, so that no depth overflows the thread's.

use super::budget::Budget;
use super::expansion::{Accumulator, Expansion};
use super::format::Format;
use super::lexer::{Kind, Token, function_named};
use super::names::{Meaning, Usage};
use super::reader::Reader;
use super::term::{Link, Operand, Term};
use crate::arith::Function;
use crate::runtime::error::Result;
use crate::runtime::limits::Limit;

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
        std::mem::take(&mut self.term).add_to(&mut self.sum, self.is_right_side, budget)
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
            let operand = self.with_stated_noise(operand, &level.term)?;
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
                Kind::Minus => level.term.negate_next(),
                Kind::Open(_) => {
                    let inner = Level { bracket: token, call: call.take(), ..Level::default() };
                    outer.push(std::mem::replace(level, inner));
                    self.budget.check(Limit::Nesting, outer.len() as u64)?;
                    self.depth = self.depth.max(outer.len());
                }
                Kind::Number => {
                    let is_exponent = level.term.awaits_exponent();
                    let number = self.number(is_exponent)?;
                    return Ok(Operand::from(match self.format {
                        _ if is_exponent => number,
                        Format::Singular => self.with_denominator(number)?,
                        _ => self.with_imaginary_suffix(number)?,
                    }));
                }
                Kind::Name => {
                    let next = self.tokens.next;
                    let before_bracket = matches!(next.kind, Kind::Open(_)) && !next.starts_line;
                    let name = self.tokens.spelling(token);
                    match before_bracket.then(|| function_named(name)).flatten() {
                        Some(function) => call = Some((function, token)),
                        None => return self.name(before, before_bracket, outer.len()),
                    }
                }
                _ => {}
            }
        }
    }

    /// The value of the name just passed, which followed the token `before` inside so many `brackets`.
    fn name(&mut self, before: Token, before_bracket: bool, brackets: usize) -> Result<Operand> {
        let token = self.tokens.previous;
        let after_number = before.kind == Kind::Number && !token.starts_line;
        if let Some(unit) = self.foreign_unit(self.tokens.spelling(token)) {
            return Ok(unit.into());
        }
        if self.format == Format::Singular
            && let Some(monomial) = self.short_monomial(after_number && token.is_attached)?
        {
            return Ok(Operand::Terms(monomial));
        }
        let usage = Usage { before_bracket, after_number };
        match self.names.resolve(&self.tokens, usage, self.format)? {
            Meaning::Variable(variable) => {
                self.budget.check(Limit::Variables, self.names.len() as u64)?;
                Ok(Operand::Power { variable, exponent: 1 })
            }
            Meaning::Definition(index) => self.defined(index, brackets).map(Operand::Terms),
            Meaning::Constant(_) if after_number && self.tokens.spelling(token) == "e" => {
                let message = "this `e` could be an exponent or the constant; write `2e-3` without \
                               spaces, or `2*e`";
                Err(self.tokens.error(token, message))
            }
            Meaning::Constant(value) | Meaning::Parameter(value) => Ok(value.into()),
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
        self.call(function, terms, name).map(Operand::Terms)
    }

    /// Reads what joins a factor to the next. False if the sum of `level` ends here.
    fn operator(&mut self, level: &mut Level, is_outermost: bool) -> Result<bool> {
        let token = self.tokens.next;
        let is_new_line = is_outermost && token.starts_line;
        match token.kind {
            Kind::Times | Kind::Divide => {
                if self.tokens.spelling(token) == "//" {
                    self.review_double_slash(level.term.link.is_division())?;
                }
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
                if let Some(row) = &mut self.row {
                    row.has_spaced_sign |= !token.is_attached && !self.tokens.second().is_attached;
                    row.has_tight_sign |= token.is_attached;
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
                let is_divisor = level.term.link.is_division();
                self.review_juxtaposition(is_new_line, is_divisor)?;
                if let Link::DivideByVariable = level.term.link {
                    return Err(self.unclear_divisor(token));
                }
                if let Some(row) = self.row.as_mut().filter(|_| is_outermost && !token.is_attached)
                {
                    row.gap.get_or_insert(token);
                }
                level.term.link =
                    if is_divisor { Link::SpaceAfterDivisor(token) } else { Link::Times };
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}
