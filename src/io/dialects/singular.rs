//! Scripts of Singular: `ring r = 0,(x,y),dp; poly f = x2+y2-5; ideal i = f, xy-2;`.

use super::ring::{declare, has_ideal};
use crate::io::characters::run;
use crate::io::expansion::{Expansion, Powers};
use crate::io::format::Format;
use crate::io::header::{Header, characteristic};
use crate::io::lexer::{Kind, Lexer};
use crate::io::names::{Meaning, Names};
use crate::io::reader::Reader;
use crate::poly::{Constant, Order};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Moves past the statements that change no polynomial.
fn skip_settings(tokens: &mut Lexer) {
    while ["LIB", "option", "short"].into_iter().any(|word| tokens.skip_word(word)) {
        tokens.skip_past(Kind::Semicolon);
    }
}

/// Reads one item, or several between commas in brackets.
fn list(tokens: &mut Lexer, mut item: impl FnMut(&mut Lexer) -> Result<()>) -> Result<()> {
    let has_brackets = tokens.skip(Kind::Open(')'));
    item(tokens)?;
    while has_brackets && tokens.skip(Kind::Comma) {
        item(tokens)?;
    }
    let is_closed = !has_brackets || tokens.skip(Kind::Close(')'));
    if is_closed && (tokens.skip(Kind::Comma) || tokens.skip(Kind::Semicolon)) {
        return Ok(());
    }
    Err(tokens.unexpected("a ring as in `ring r = 0,(x,y),dp;`"))
}

pub(super) fn header<'a>(text: &'a str, control: &Control) -> Result<Option<(Header, Lexer<'a>)>> {
    let mut tokens = Lexer::in_format(text, Format::Singular);
    skip_settings(&mut tokens);
    let is_ring = tokens.skip_word("ring") && tokens.skip(Kind::Name) && tokens.skip(Kind::Equals);
    if !is_ring || !has_ideal(tokens) {
        return Ok(None);
    }
    let mut header = Header::new(Format::Singular, Names::declared(&[]));
    let (mut has_field, mut is_real) = (false, false);
    list(&mut tokens, |tokens| {
        if !std::mem::replace(&mut has_field, true) {
            is_real = tokens.skip_word("real");
            if !is_real && !tokens.skip_word("QQ") {
                header.modulus = characteristic(tokens, "this is the characteristic", "")?;
            }
        } else if !(is_real && tokens.skip(Kind::Number)) {
            declare(&mut header.names, tokens, control)?;
        }
        Ok(())
    })?;
    header.names.params = 0..header.names.len();
    list(&mut tokens, |tokens| declare(&mut header.names, tokens, control))?;
    list(&mut tokens, |tokens| {
        let order = match tokens.spelling(tokens.next).split('(').next() {
            Some("c" | "C") => header.order.take(),
            Some("dp") if header.order.is_none() => Some(Order::DegRevLex),
            Some("Dp") if header.order.is_none() => Some(Order::DegLex),
            Some("lp") if header.order.is_none() => Some(Order::Lex),
            _ => return Err(tokens.unexpected("one of the orders `dp`, `Dp` and `lp`")),
        };
        header.order = order;
        tokens.advance();
        Ok(())
    })?;
    Ok(Some((header, tokens)))
}

impl Reader<'_> {
    pub(super) fn singular(&mut self) -> Result<()> {
        loop {
            skip_settings(&mut self.tokens);
            let is_ideal = self.tokens.skip_word("ideal");
            let is_typed = is_ideal
                || ["poly", "number", "int", "bigint"].iter().any(|it| self.tokens.skip_word(it));
            if !is_typed
                || (self.tokens.next.kind, self.tokens.second().kind) != (Kind::Name, Kind::Equals)
            {
                return Err(self.tokens.unexpected("`poly f = ...;` or `ideal i = ...;`"));
            }
            if is_ideal {
                self.advance()?;
                self.advance()?;
                return self.generators();
            }
            self.definition()?;
            self.expect(Kind::Semicolon, "an operator, or `;`")?;
        }
    }

    /// The number just passed, over its denominator: to Singular, `1/2x` starts with one number.
    pub fn with_denominator(&mut self, number: Constant) -> Result<Constant> {
        let (slash, below) = (self.tokens.next, self.tokens.second());
        let is_fraction = (slash.kind, below.kind) == (Kind::Divide, Kind::Number);
        if !is_fraction || !slash.is_attached || !below.is_attached {
            return Ok(number);
        }
        self.advance()?;
        self.advance()?;
        let denominator = self.number(false)?;
        let inverse = self.budget.invert(&denominator);
        let inverse = self.locate(slash, inverse)?;
        self.budget.multiply(&number, &inverse)
    }

    /// The monomial that the name just passed abbreviates, as `x2y` does; `None` if it is none.
    pub fn short_monomial(&mut self, has_coefficient: bool) -> Result<Option<Expansion>> {
        if has_coefficient && self.tokens.next.kind == Kind::Power {
            let message =
                "Singular raises the coefficient to this power too; write `2*x^2` or `(2*x)^2`";
            return Err(self.tokens.error(self.tokens.next, message));
        }
        let mut rest = self.tokens.spelling(self.tokens.previous);
        if self.names.contains(rest) {
            return Ok(None);
        }
        let (mut monomial, mut coefficient) = (Powers::default(), Constant::from(1));
        while !rest.is_empty() {
            let Some((letter, tail)) = rest.split_at_checked(1) else { return Ok(None) };
            let (digits, tail) = tail.split_at(run(tail, |c| c.is_ascii_digit()));
            let exponent = if digits.is_empty() { 1 } else { digits.parse().unwrap_or(u32::MAX) };
            match self.names.meaning(letter) {
                Some(Meaning::Variable(k)) => monomial.raise(k, exponent.into(), &self.budget)?,
                Some(Meaning::Parameter(value)) => {
                    let power = self.budget.power(&value, exponent)?;
                    coefficient = self.budget.multiply(&coefficient, &power)?;
                }
                _ => return Ok(None),
            }
            rest = tail;
        }
        Expansion::from(monomial).times(coefficient.into(), &mut self.budget).map(Some)
    }
}
