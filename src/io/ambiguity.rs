//! Spellings inside an equation that could mean two things, and are refused or remarked on.

use super::caret::is_line_break;
use super::characters::is_minus;
use super::format::Format;
use super::lexer::{Kind, Token};
use super::number::{Literal, split_exponent};
use super::reader::{Reader, Row};
use crate::poly::Constant;
use crate::runtime::error::{Error, Result};

/// Whether `text` is how an equation may be numbered: `(2)`, `[3.1]`, or `4.`.
fn is_label(text: &str) -> bool {
    let inside = text.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
    let digits = inside.or_else(|| text.strip_suffix('.')).unwrap_or_default();
    !digits.is_empty() && digits.chars().all(|c| c.is_ascii_digit() || c == '.')
}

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
        if let Some(message) = next.is_attached.then(|| self.doubt(literal, is_exponent)).flatten()
        {
            return Err(self.tokens.error(next, message));
        }
        literal.value(&mut self.budget)
    }

    /// Why the next token, which is attached to the number just passed, may belong to it.
    fn doubt(&self, literal: Literal, is_exponent: bool) -> Option<&'static str> {
        let number = self.tokens.spelling(self.tokens.previous);
        match self.tokens.spelling(self.tokens.next) {
            "," if self.format.is_script() || self.marks.has_eq => None,
            "," => {
                let is_coefficient = matches!(self.after_digits()?, Kind::Times | Kind::Name);
                // `x^2,3*y` has one reading as polynomials, but `x^0,5*y` is a slip.
                (!is_exponent || !is_coefficient || matches!(number, "0" | "1")).then_some(
                    "a comma between digits is ambiguous; write `1.5` for a decimal, `1000` for a \
                     thousand, or a space after a comma that separates equations",
                )
            }
            _ if is_exponent => None,
            sign if sign.starts_with(is_minus) && number == "10" => {
                let before = self.tokens.text[..self.tokens.previous.start].trim_end();
                (before.ends_with(['×', '·', '⋅']) && self.after_digits().is_some()).then_some(
                    "this could be an exponent that has lost its place; write `10^-5`, or spaces \
                     around a minus that subtracts",
                )
            }
            // `2·10^3` is a product to everyone.
            "·" if !literal.has_point() => {
                (!matches!(self.after_digits()?, Kind::Power | Kind::Superscript)).then_some(
                    "a raised dot between digits is ambiguous; write `1.5` for a decimal, or `*`",
                )
            }
            name => (name.starts_with('_') || number == "0" && name.starts_with(['x', 'X'])).then_some(
                "this could be part of the number; write decimal digits alone, and `*` before a \
                 variable",
            ),
        }
    }

    /// If a number is attached to the next token, the kind of token that follows that number.
    fn after_digits(&self) -> Option<Kind> {
        let mut ahead = self.tokens.ahead().skip(1);
        ahead.next().filter(|token| token.kind == Kind::Number && token.is_attached)?;
        Some(ahead.next().unwrap_or_default().kind)
    }

    /// Whether the space before the next token parts an equation from its number, on either side.
    fn is_beside_label(&self) -> bool {
        let text = self.tokens.text;
        let is_in_label = |c: char| c.is_ascii_digit() || ".()[]".contains(c);
        let (before, after) = (&text[..self.tokens.previous.end], &text[self.tokens.next.start..]);
        let (head, rest) =
            (before.trim_end_matches(is_in_label), after.trim_start_matches(is_in_label));
        let is_edge = |c: Option<char>| c.is_none_or(|c| is_line_break(c) || c == ';' || c == '#');
        let is_visible = |c: &char| !matches!(c, ' ' | '\t');
        is_label(&before[head.len()..]) && is_edge(head.chars().rev().find(is_visible))
            || is_label(&after[..after.len() - rest.len()])
                && is_edge(rest.chars().find(is_visible))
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
        let (gap, rest) = self.tokens.text[before.end..].split_at(token.start - before.end);
        if !gap.is_empty() && !token.starts_line {
            if self.is_beside_label() {
                let message = "this looks like a numbered equation; leave out the number, or write `*` if it is a factor";
                return Err(self.tokens.error(token, message));
            }
            if gap.contains('\t') {
                let message =
                    "this could be a factor or a new equation; write `*` or `;` before it";
                return Err(self.tokens.error(token, message));
            }
            let is_letter = token.end == token.start + 1;
            if before.kind == Kind::Number && is_letter && split_exponent(rest).is_some() {
                let message = "this could be a factor or the exponent of the number; write `*` \
                               before it, or `2e-3` without spaces";
                return Err(self.tokens.error(token, message));
            }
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

    /// In `[x^2-1 y^2-4]` the space parts two entries to MATLAB, and is a product to others. It is
    /// refused where no sum has such spaces, or the text has MATLAB's operators.
    pub fn review_row(&mut self) -> Result<()> {
        let Some(Row { gap: Some(gap), has_spaced_sign, has_tight_sign }) = self.row else {
            return Ok(());
        };
        if self.marks.has_dot || has_tight_sign && !has_spaced_sign {
            let message =
                "this could be a factor or a new entry of a row; write `*` or `,` before it";
            return Err(self.tokens.error(gap, message));
        }
        self.notes
            .push("A space inside `[ ]` is read as a product; write `,` between equations.".into());
        Ok(())
    }

    /// Remarks on a line such as `-x + y` in mid-sum, before which a separator may be missing.
    pub fn review_continuation(&mut self) {
        if matches!(self.format, Format::Plain | Format::Msolve) && self.tokens.is_at_negation() {
            self.doubtful_minus.get_or_insert(self.tokens.next);
        }
    }
}
