//! The spellings of MATLAB, Julia and Python inside plain text.

use crate::io::expansion::Expansion;
use crate::io::format::Format;
use crate::io::lexer::{Kind, Lexer, Token};
use crate::io::reader::{Marks, Reader};
use crate::poly::Constant;
use crate::runtime::error::Result;

impl Reader<'_> {
    /// Looks for the marks in the rest of the text. Comments do not count.
    pub fn find_marks(&mut self) -> Result<()> {
        if ![".^", ".*", "./", "//", "Eq("].iter().any(|mark| self.tokens.text.contains(mark)) {
            return Ok(());
        }
        let mut tokens = self.tokens;
        while tokens.next.kind != Kind::End {
            self.budget.control.check()?;
            self.marks.has_eq |= self.is_eq(tokens);
            let token = tokens.advance();
            self.marks.has_dot |= tokens.is_elementwise(token);
            self.marks.has_double_slash |= tokens.spelling(token) == "//";
        }
        Ok(())
    }

    /// Whether `Eq(` comes next, with a comma before any other `Eq`.
    fn is_eq(&self, tokens: Lexer) -> bool {
        let is_name = |token: &Token| tokens.spelling(*token) == "Eq";
        let mut depth = 0;
        let is_inside = |token: &Token| {
            depth += i32::from(matches!(token.kind, Kind::Open(_)));
            depth -= i32::from(matches!(token.kind, Kind::Close(_)));
            depth > 0 && !is_name(token)
        };
        is_name(&tokens.next)
            && tokens.ahead().skip(1).take_while(is_inside).any(|token| token.kind == Kind::Comma)
    }

    pub fn is_at_eq(&self) -> bool {
        self.marks.has_eq && self.is_eq(self.tokens)
    }

    /// Reads `Eq(a, b)` as `a - b`.
    pub fn eq(&mut self) -> Result<Expansion> {
        self.advance()?;
        self.expect(Kind::Open(')'), "`Eq(a, b)`")?;
        let by_lines = std::mem::replace(&mut self.by_lines, false);
        let left = self.side()?;
        self.expect(Kind::Comma, "an operator, or the comma of `Eq(a, b)`")?;
        let right = self.side()?;
        self.expect(Kind::Close(')'), "an operator, or `)` to close `Eq(a, b)`")?;
        self.by_lines = by_lines;
        Expansion::difference([left, right], &mut self.budget)
    }

    /// Whether a name that is not declared can be no variable, so that a unit needs no mark.
    fn is_closed(&self) -> bool {
        self.format == Format::Plain && self.names.is_declared
    }

    /// The imaginary unit, if that is what `name` is here.
    pub fn foreign_unit(&self, name: &str) -> Option<Constant> {
        let Marks { has_dot, has_double_slash, .. } = self.marks;
        let is_unit = match name {
            "im" => has_dot || has_double_slash || self.is_closed(),
            "ii" => self.format == Format::Macaulay2,
            _ => false,
        };
        (is_unit && !self.names.contains(name)).then(Constant::i)
    }

    /// The number just passed, times the unit if it goes on as `2j` does.
    pub fn with_imaginary_suffix(&mut self, number: Constant) -> Result<Constant> {
        let next = self.tokens.next;
        let suffix = self.tokens.spelling(next);
        let is_unit = match suffix {
            "j" | "J" => self.marks.has_eq || self.marks.has_dot || self.is_closed(),
            "i" => self.marks.has_dot,
            _ => false,
        };
        if !is_unit || !next.is_attached || self.names.is_given_name(suffix) {
            return Ok(number);
        }
        self.advance()?;
        self.budget.multiply(&number, &Constant::i())
    }

    /// Checks that the next token, `//`, divides as in Julia. It binds more tightly than `/` there,
    /// and starts a comment elsewhere.
    pub fn review_double_slash(&self, after_divisor: bool) -> Result<()> {
        let mut ahead = self.tokens.ahead().skip(1);
        let (divisor, after) = (ahead.next().unwrap_or_default(), ahead.next().unwrap_or_default());
        let is_fraction = [self.tokens.previous.kind, divisor.kind] == [Kind::Number; 2];
        let is_tight = self.tokens.next.is_attached && divisor.is_attached;
        if !after_divisor
            && (is_tight || is_fraction && (after.kind != Kind::Name || after.starts_line))
        {
            return Ok(());
        }
        let message = "`//` is read only in a fraction such as `3//4`; write `/` and brackets, or \
                       start a comment with `#`";
        Err(self.tokens.error(self.tokens.next, message))
    }
}
