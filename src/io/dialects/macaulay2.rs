//! Scripts of Macaulay2: `R = QQ[x,y]; f = x^2+y^2-5; I = ideal(f, x*y-2)`.

use super::ring::{declare, has_ideal};
use crate::io::format::Format;
use crate::io::header::{Header, characteristic};
use crate::io::lexer::{Kind, Lexer, Relation};
use crate::io::names::Names;
use crate::io::reader::Reader;
use crate::poly::Order;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

fn is_at_assignment(tokens: Lexer) -> bool {
    tokens.next.kind == Kind::Name && matches!(tokens.second().kind, Kind::Equals | Kind::Define)
}

/// Moves past `name =`, and returns the name.
fn assignment<'a>(tokens: &mut Lexer<'a>) -> Option<&'a str> {
    let name = is_at_assignment(*tokens).then(|| tokens.advance())?;
    tokens.advance();
    Some(tokens.spelling(name))
}

/// A field of coefficients.
#[derive(Clone, Copy)]
enum Field<'a> {
    Numbers,
    /// With the place of its characteristic.
    Residues(Lexer<'a>),
}

fn field<'a>(tokens: &mut Lexer<'a>) -> Option<Field<'a>> {
    let has_brackets = tokens.skip(Kind::Open(')'));
    let name = tokens.advance();
    let field = match tokens.spelling(name).split('_').next()? {
        "QQ" | "RR" | "CC" => Field::Numbers,
        "ZZ" if tokens.skip(Kind::Divide) => {
            let place = *tokens;
            tokens.skip(Kind::Number).then_some(Field::Residues(place))?
        }
        _ => return None,
    };
    (!has_brackets || tokens.skip(Kind::Close(')'))).then_some(field)
}

/// Moves past `R = QQ[`, or `k = QQ; R = k[`.
fn ring<'a>(tokens: &mut Lexer<'a>) -> Option<Field<'a>> {
    let name = assignment(tokens)?;
    let field = field(tokens)?;
    if tokens.next.kind != Kind::Open(']') {
        tokens.skip(Kind::Semicolon);
        assignment(tokens)?;
        tokens.skip_word(name).then_some(())?;
    }
    tokens.skip(Kind::Open(']')).then_some(field)
}

/// Reads what follows `MonomialOrder`.
fn order(tokens: &mut Lexer) -> Result<Order> {
    let orders = [("GRevLex", Order::DegRevLex), ("GLex", Order::DegLex), ("Lex", Order::Lex)];
    let has_arrow = tokens.skip(Kind::Equals) && tokens.skip(Kind::Relation(Relation::Above));
    let found = orders.into_iter().find(|entry| has_arrow && tokens.skip_word(entry.0));
    found
        .map(|entry| entry.1)
        .ok_or_else(|| tokens.unexpected("`=> GRevLex`, `=> GLex` or `=> Lex`"))
}

pub(super) fn header<'a>(text: &'a str, control: &Control) -> Result<Option<(Header, Lexer<'a>)>> {
    let mut tokens = Lexer::in_format(text, Format::Macaulay2);
    while ["restart", "needsPackage", "loadPackage"].into_iter().any(|word| tokens.skip_word(word))
    {
        while !tokens.next.is_past_line() && tokens.advance().kind != Kind::Semicolon {}
    }
    let Some(field) = ring(&mut tokens).filter(|_| has_ideal(tokens)) else { return Ok(None) };
    let mut header = Header::new(Format::Macaulay2, Names::declared(&[]));
    if let Field::Residues(mut place) = field {
        header.modulus = characteristic(&mut place, "this is the characteristic", "")?;
    }
    loop {
        if tokens.skip_word("MonomialOrder") {
            header.order = Some(order(&mut tokens)?);
        } else {
            declare(&mut header.names, &mut tokens, control)?;
        }
        if !tokens.skip(Kind::Comma) {
            break;
        }
    }
    if !tokens.skip(Kind::Close(']')) {
        return Err(tokens.unexpected("only variables and a `MonomialOrder`, and then `]`"));
    }
    header.order.get_or_insert(Order::DegRevLex);
    Ok(Some((header, tokens)))
}

impl Reader<'_> {
    pub(super) fn macaulay2(&mut self) -> Result<()> {
        self.by_lines = true;
        loop {
            if !self.tokens.skip(Kind::Semicolon) && !self.tokens.next.is_past_line() {
                return Err(self.tokens.unexpected("`;` or a new line"));
            }
            let mut value = self.tokens;
            let is_named = assignment(&mut value).is_some();
            if value.spelling(value.next) == "ideal" {
                self.tokens = value;
                return self.generators();
            }
            if !is_named {
                return Err(self.tokens.unexpected("`f = ...` or `I = ideal(...)`"));
            }
            self.definition()?;
        }
    }
}
