//! Spellings inside an equation that could mean two things, and are refused or remarked on.

use super::header::Format;
use super::lexer::{Kind, Token};
use super::reader::Reader;
use crate::error::{Error, Result};
use crate::poly::Constant;

impl Reader<'_> {
    /// The value of the number just passed, unless it may be part of something else.
    pub fn number(&mut self, is_exponent: bool) -> Result<Constant> {
        let (token, next) = (self.tokens.previous, self.tokens.next);
        let literal = self.literal(token);
        if is_exponent && literal.lookalike().is_some() {
            let message = "this could be one exponent or a product; write the exponent in digits \
                           alone, and `*` after it";
            return Err(self.tokens.error(token, message));
        }
        if !is_exponent && next.is_attached {
            let message = match self.tokens.spelling(next) {
                "," if self.digits_follow().is_some() => {
                    "a comma between digits is ambiguous; write `1.5` for a decimal, `1000` for a \
                     thousand, or a space after a comma that separates equations"
                }
                // `2·10^3` is a product to everyone.
                "·" if !literal.has_point() && self.digits_follow() == Some(false) => {
                    "a raised dot between digits is ambiguous; write `1.5` for a decimal, or `*`"
                }
                name if name.starts_with('_')
                    || name.starts_with(['x', 'X']) && self.tokens.spelling(token) == "0" =>
                {
                    "this could be part of the number; write decimal digits alone, and `*` before \
                     a variable"
                }
                _ => return literal.value(&mut self.budget),
            };
            return Err(self.tokens.error(next, message));
        }
        literal.value(&mut self.budget)
    }

    /// If digits are attached to the next token, whether they are the base of a power.
    fn digits_follow(&self) -> Option<bool> {
        let mut ahead = self.tokens.ahead().skip(1);
        ahead.next().filter(|token| token.kind == Kind::Number && token.is_attached)?;
        Some(
            ahead.next().is_some_and(|token| matches!(token.kind, Kind::Power | Kind::Superscript)),
        )
    }

    /// Checks that the next token may be a factor, though no `*` comes before it.
    pub fn review_juxtaposition(&mut self, is_new_line: bool, after_divisor: bool) -> Result<()> {
        let (before, token) = (self.tokens.previous, self.tokens.next);
        if is_new_line {
            let separator = if self.format == Format::Msolve { ',' } else { ';' };
            let message = format!(
                "the line before ends without a separator; write `{separator}` there to end its \
                 equation, or an operator to continue it"
            );
            return Err(self.tokens.error(token, message));
        }
        if token.kind == Kind::Number {
            let message = "an operator is missing before this number; write `*` or `^`, and no \
                           spaces or second point inside a number";
            return Err(self.tokens.error(token, message));
        }
        if after_divisor && token.is_attached {
            return Err(self.unclear_divisor(token));
        }
        self.attaches_factors |=
            before.kind == Kind::Number && token.kind == Kind::Name && token.is_attached;
        Ok(())
    }

    pub fn unclear_divisor(&self, factor: Token) -> Error {
        let message = "this factor could be above or below the line; write `a/b*c` or `a/(b*c)`";
        self.tokens.error(factor, message)
    }

    /// Checks that the next token, an `=`, may stand between two sides.
    pub fn review_equals(&self, has_sides: bool) -> Result<()> {
        if has_sides || self.format == Format::Gfloat {
            let message = "this equation already has an `=`; end each equation with `;`, and \
                           write `x = y; y = z` for a chain";
            return Err(self.tokens.error(self.tokens.next, message));
        }
        Ok(())
    }

    /// Remarks on a line such as `-x + y` in mid-sum: spaced so, it looks like a new equation.
    pub fn review_continuation(&mut self) {
        if self.format != Format::Plain || self.tokens.next.kind != Kind::Minus {
            return;
        }
        let mut line = self.tokens.ahead().skip(1).take_while(|token| !token.starts_line);
        let is_negation = line.next().is_some_and(|token| token.is_attached);
        let next_sign = line.find(|token| matches!(token.kind, Kind::Plus | Kind::Minus));
        if is_negation && next_sign.is_some_and(|sign| !sign.is_attached) {
            self.doubtful_minus.get_or_insert(self.tokens.next);
        }
    }
}
