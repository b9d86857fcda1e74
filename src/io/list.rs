//! Where one equation ends and the next begins.
//!
//! If a text has a semicolon or a comma, those separate its equations and a line break is a space.
//! Otherwise an equation ends with its line, unless an operator or an open bracket carries it on.

use super::caret::line_number;
use super::format::Format;
use super::lexer::{Kind, Lexer, Token, function_named};
use super::reader::{Reader, Row};
use crate::poly::System;
use crate::runtime::error::Result;

impl Reader<'_> {
    /// Reads all the statements after the header.
    pub fn equations(&mut self) -> Result<()> {
        if let Format::Phc { equations, unknowns } = self.format {
            return self.counted_equations(equations, unknowns);
        }
        self.skip_semicolons()?;
        let end = if self.format == Format::Plain { self.choose_layout()? } else { Kind::End };
        let first = self.tokens.next;
        while ![end, Kind::End].contains(&self.tokens.next.kind) {
            if self.format == Format::Gfloat && !self.tokens.skip(Kind::Equals) {
                return Err(self.tokens.unexpected("`=` before each polynomial of a gfloat file"));
            }
            if !self.names.is_declared && self.is_at_title() {
                let message = "this line looks like a title; start a comment with `#`, or end an \
                               equation with `;`";
                return Err(self.tokens.error(self.tokens.next, message));
            }
            let is_plain = self.format == Format::Plain;
            let has_sides = if is_plain { self.statement()? } else { self.push_equation()? };
            self.separator(end, has_sides)?;
        }
        if let Kind::Close(bracket) = end {
            if !self.tokens.skip(end) {
                return Err(self.tokens.unexpected(&format!("`{bracket}` to close the list")));
            }
            self.tokens.skip(Kind::Colon);
            self.expect_end("every equation inside the brackets of the list")?;
        }
        if !self.names.is_declared {
            if self.equations.is_empty() {
                let message = "there are no equations; write some, such as `x^2 + y = 1; x = y;`";
                return Err(self.tokens.error(self.tokens.next, message));
            }
            if first.kind == Kind::Number && first.start == self.tokens.previous.start {
                self.notes.push("The text is one number, which is read as a polynomial.".into());
            } else if end != Kind::End && self.equations.len() > 1 && self.has_only_numbers() {
                self.notes.push(System::ONLY_NUMBERS.into());
            }
        }
        Ok(())
    }

    fn has_only_numbers(&self) -> bool {
        let is_statement = |token: Token| matches!(token.kind, Kind::Equals | Kind::Relation(_));
        self.names.len() == 0 && !Lexer::new(self.tokens.text).ahead().any(is_statement)
    }

    /// Reads the one polynomial of the text.
    pub fn only_polynomial(&mut self) -> Result<()> {
        self.wants_polynomial = true;
        self.push_equation()?;
        self.expect_end("one polynomial only")
    }

    fn skip_semicolons(&mut self) -> Result<()> {
        while self.tokens.next.kind == Kind::Semicolon {
            self.advance()?;
        }
        Ok(())
    }

    fn expect_end(&mut self, wanted: &str) -> Result<()> {
        self.skip_semicolons()?;
        if self.tokens.next.kind == Kind::End {
            Ok(())
        } else {
            Err(self.tokens.unexpected(wanted))
        }
    }

    /// Finds what separates the equations, enters their list if there is one, and returns its end.
    fn choose_layout(&mut self) -> Result<Kind> {
        self.find_marks()?;
        let list_depth = usize::from(matches!(self.tokens.next.kind, Kind::Open(_)));
        let (mut depth, mut outside, mut is_punctuated) = (0usize, 0, false);
        for token in self.tokens.ahead() {
            self.budget.control.check()?;
            outside += usize::from(depth == 0);
            match token.kind {
                Kind::Open(_) => depth += 1,
                Kind::Close(_) => depth = depth.saturating_sub(1),
                Kind::Comma if self.marks.has_eq && depth > list_depth => {}
                Kind::Comma | Kind::Semicolon => {
                    is_punctuated = true;
                    break;
                }
                _ => {}
            }
        }
        self.by_lines = !is_punctuated;
        match self.tokens.next.kind {
            Kind::Open(close) if outside == 1 && (is_punctuated || close != ')') => {
                self.advance()?;
                self.row = (close == ']' && !is_punctuated).then(Row::default);
                Ok(Kind::Close(close))
            }
            _ => Ok(Kind::End),
        }
    }

    /// Moves past what follows an equation. `has_sides` tells whether that had an `=`.
    fn separator(&mut self, end: Kind, has_sides: bool) -> Result<()> {
        let next = self.tokens.next;
        match next.kind {
            Kind::Semicolon => self.skip_semicolons(),
            Kind::Comma | Kind::And => self.advance().map(drop),
            kind if kind == end || kind == Kind::End => Ok(()),
            Kind::Plus | Kind::Minus => self.review_leading_sign(has_sides),
            _ if self.by_lines && next.starts_line => Ok(()),
            _ => Err(self.tokens.unexpected("an operator, or `;` to end the equation")),
        }
    }

    /// Where lines separate, a line that starts with a sign may be new, or the rest of a long sum.
    fn review_leading_sign(&mut self, has_sides: bool) -> Result<()> {
        let (sign, mut has_own_sides) = (self.tokens.next, false);
        for token in self.tokens.ahead().skip(1).take_while(|token| !token.starts_line) {
            self.budget.control.check()?;
            has_own_sides |= matches!(token.kind, Kind::Equals | Kind::Relation(_));
        }
        let is_negation = self.tokens.is_at_negation();
        match (has_sides, has_own_sides) {
            (true, true) => {}
            (false, false) if is_negation => drop(self.doubtful_minus.get_or_insert(sign)),
            _ => {
                let message = "this line could start an equation or continue the one before; \
                               end each equation with `;`";
                return Err(self.tokens.error(sign, message));
            }
        }
        Ok(())
    }

    /// The equations of PHCpack's format, which the first line counts.
    fn counted_equations(&mut self, count: usize, unknowns: Option<usize>) -> Result<()> {
        while self.equations.len() < count {
            if self.tokens.next.kind == Kind::End || self.is_at_heading() {
                let message = format!(
                    "the first line announces {count} equations, but they end after {}; add the \
                     rest, or correct the count",
                    self.equations.len()
                );
                return Err(self.tokens.error(self.tokens.next, message));
            }
            self.push_equation()?;
            if !matches!(self.tokens.next.kind, Kind::Semicolon | Kind::End) {
                return Err(self.tokens.unexpected("an operator, or `;` to end the equation"));
            }
            self.skip_semicolons()?;
        }
        // Files of PHCpack's database keep spare equations in their free text, after a blank line.
        let line = |token: Token| line_number(self.tokens.text, token.start);
        let (last, next) = (line(self.tokens.previous), line(self.tokens.next));
        let has_more = self.is_at_equation()?;
        if has_more {
            self.notes.push(format!(
                "The equation on line {next} is left out, since the first line announces {count}."
            ));
        }
        let problem = if count == 0 || has_more && next <= last + 1 {
            format!("{count} equations, but more follow")
        } else if let Some(unknowns) = unknowns.filter(|&unknowns| unknowns != self.names.len()) {
            format!("{unknowns} unknowns, but there are {}", self.names.len())
        } else {
            if unknowns.is_none() && self.names.len() > count {
                let names = self.names.to_list().join(", ");
                self.notes.push(format!("There are more unknowns than equations: {names}."));
            }
            return Ok(());
        };
        let message = format!("the first line announces {problem}; correct the count");
        Err(self.tokens.error(self.tokens.next, message))
    }

    /// Whether a line of words comes next, which would otherwise be a product of new variables.
    fn is_at_title(&self) -> bool {
        let (mut tokens, mut has_word) = (self.tokens, false);
        let is_line = tokens.next.starts_line || tokens.previous.kind == Kind::End;
        while is_line && tokens.skip(Kind::Name) {
            let name = tokens.spelling(tokens.previous);
            let is_word = name.chars().count() > 2 && name.chars().all(char::is_alphabetic);
            has_word |= is_word && !self.names.contains(name) && function_named(name).is_none();
            if tokens.next.is_past_line() {
                return has_word;
            }
        }
        false
    }

    /// Whether words and a colon come next, as in `TITLE :`.
    fn is_at_heading(&self) -> bool {
        let after_words = self.tokens.ahead().find(|token| token.kind != Kind::Name);
        after_words.is_some_and(|token| matches!(token.kind, Kind::Colon | Kind::Define))
    }

    /// Whether what comes next, up to a semicolon, looks like an equation and not like prose.
    fn is_at_equation(&self) -> Result<bool> {
        let (mut previous, mut has_variable) = (Token::default(), false);
        for token in self.tokens.ahead() {
            self.budget.control.check()?;
            let is_known = |token| self.names.contains(self.tokens.spelling(token));
            match token.kind {
                Kind::Semicolon => return Ok(true),
                Kind::Name if is_known(token) => has_variable = true,
                Kind::Name if previous.kind != Kind::Name || is_known(previous) => {}
                Kind::Name | Kind::Colon | Kind::Other => return Ok(false),
                Kind::Define | Kind::Relation(_) | Kind::And => return Ok(false),
                _ if self.tokens.is_elementwise(token) => return Ok(false),
                _ => {}
            }
            previous = token;
        }
        Ok(has_variable)
    }
}
