//! The first lines of a text, which tell its format and may list its variables.

use super::format::Format;
use super::lexer::{Kind, Lexer, Token};
use super::names::Names;
use crate::arith::is_prime;
use crate::poly::Order;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

pub(super) struct Header {
    pub format: Format,
    pub names: Names,
    pub modulus: Option<u64>,
    pub order: Option<Order>,
}

/// Reads 0 or a prime. An error says what this `place` is, and ends with `other_advice`.
pub(super) fn characteristic(
    tokens: &mut Lexer,
    place: &str,
    other_advice: &str,
) -> Result<Option<u64>> {
    let token = tokens.advance();
    match tokens.spelling(token).parse::<u64>() {
        Ok(0) => Ok(None),
        Ok(prime) if prime < 1 << 63 && is_prime(prime) => Ok(Some(prime)),
        _ => {
            Err(tokens
                .error(token, format!("{place}; write 0 or a prime below 2^63{other_advice}")))
        }
    }
}

/// Moves past a run of digits, and returns its value; `usize::MAX` if that does not fit.
fn count(tokens: &mut Lexer) -> Option<usize> {
    let digits = tokens.spelling(tokens.next);
    let is_count = tokens.next.kind == Kind::Number && digits.bytes().all(|b| b.is_ascii_digit());
    is_count.then(|| tokens.advance()).map(|_| digits.parse().unwrap_or(usize::MAX))
}

/// Whether the text is names between commas, and then a line with one whole number.
fn is_msolve(mut tokens: Lexer) -> bool {
    while tokens.skip(Kind::Name) && (tokens.skip(Kind::Comma) || !tokens.next.starts_line) {}
    tokens.next.starts_line
        && tokens.previous.kind != Kind::End
        && count(&mut tokens).is_some()
        && tokens.next.is_past_line()
}

/// Whether the text is names in brackets, and then the end or a line that starts with `=`.
fn is_gfloat_list(tokens: Lexer) -> bool {
    let is_listed = |token: &Token| matches!(token.kind, Kind::Name | Kind::Comma);
    let mut rest = tokens.ahead().skip(1).skip_while(is_listed).map(|token| token.kind);
    matches!(tokens.next.kind, Kind::Open(close) if rest.next() == Some(Kind::Close(close)))
        && match rest.next() {
            None | Some(Kind::Equals) => true,
            Some(_) => tokens.next.kind != Kind::Open(')'),
        }
}

fn variables(tokens: &mut Lexer, control: &Control) -> Result<Names> {
    let mut names = Names::declared(&[]);
    declare(&mut names, tokens, control).map(|()| names)
}

/// Moves past one of `words` and a colon, if they come next.
fn skip_label(tokens: &mut Lexer, words: [&str; 2]) -> bool {
    let is_keyword = |word: &str| word.eq_ignore_ascii_case(tokens.spelling(tokens.next));
    let is_label = words.into_iter().any(is_keyword) && tokens.second().kind == Kind::Colon;
    is_label && tokens.skip(Kind::Name) && tokens.skip(Kind::Colon)
}

/// Moves past `vars`, if it lacks only its colon: nothing but names and commas follow on its line.
fn skip_bare_label(tokens: &mut Lexer) -> bool {
    let is_listed =
        |token: &Token| matches!(token.kind, Kind::Name | Kind::Comma) && !token.starts_line;
    let is_label = || {
        let after = tokens.ahead().skip(1).find(|token| !is_listed(token));
        after.is_some_and(|after| {
            after.kind == Kind::Semicolon || after.starts_line && after.kind != Kind::Equals
        })
    };
    let first = tokens.second();
    tokens.spelling(tokens.next) == "vars"
        && first.kind == Kind::Name
        && !first.starts_line
        && is_label()
        && !is_msolve(*tokens)
        && tokens.skip(Kind::Name)
}

fn order(tokens: &mut Lexer) -> Result<Order> {
    let mut orders = [Order::DegRevLex, Order::DegLex, Order::Lex].into_iter();
    let found = orders.find(|order| tokens.skip_word(&order.to_string()));
    found.ok_or_else(|| tokens.unexpected("`degrevlex`, `deglex` or `lex`"))
}

/// The lines `vars:`, `params:`, `modulus:` and `order:`, in any order; `None` if there is none.
fn declarations(tokens: &mut Lexer, control: &Control) -> Result<Option<Header>> {
    let mut header = Header::new(Format::Plain, Names::default());
    let start = tokens.next.start;
    let (mut has_params, mut has_modulus) = (false, false);
    loop {
        let mut rest = *tokens;
        let is_first = rest.next.start == start;
        rest.skip(Kind::Semicolon);
        let names = &mut header.names;
        if !names.is_declared
            && (skip_label(&mut rest, ["vars", "variables"])
                || is_first && skip_bare_label(&mut rest))
        {
            declare_line(names, &mut rest, control)?;
            names.is_declared = true;
        } else if !has_params && skip_label(&mut rest, ["params", "parameters"]) {
            let first = names.len();
            declare_line(names, &mut rest, control)?;
            names.params = first..names.len();
            has_params = true;
        } else if !has_modulus && skip_label(&mut rest, ["modulus", "characteristic"]) {
            header.modulus = characteristic(&mut rest, "this is the characteristic", "")?;
            has_modulus = true;
        } else if header.order.is_none() && skip_label(&mut rest, ["order", "ordering"]) {
            header.order = Some(order(&mut rest)?);
        } else {
            return Ok((!is_first).then_some(header));
        }
        if !rest.next.is_past_line()
            && rest.next.kind != Kind::Semicolon
            && !matches!(rest.previous.kind, Kind::Close(_))
        {
            return Err(rest.unexpected("a new line"));
        }
        *tokens = rest;
    }
}

/// Reads the names after a label, if its line has any.
fn declare_line(names: &mut Names, tokens: &mut Lexer, control: &Control) -> Result<()> {
    if tokens.next.starts_line { Ok(()) } else { declare(names, tokens, control) }
}

/// Reads a list of names: to its closing bracket, or to a line that ends without a comma.
fn declare(names: &mut Names, tokens: &mut Lexer, control: &Control) -> Result<()> {
    let close = match tokens.next.kind {
        Kind::Open(close) => Some(Kind::Close(close)),
        _ => None,
    };
    if close.is_some() {
        tokens.advance();
    }
    while tokens.skip(Kind::Name) {
        control.check()?;
        names.declare(tokens, &control.limits)?;
        if !tokens.skip(Kind::Comma) && tokens.next.starts_line && close.is_none() {
            break;
        }
    }
    let is_complete = match close {
        Some(close) => tokens.skip(close),
        None => tokens.next.is_past_line() || tokens.next.kind == Kind::Semicolon,
    };
    if !is_complete {
        return Err(tokens.unexpected("the names of the variables between commas, then a new line"));
    }
    Ok(())
}

impl Header {
    /// Moves `tokens` to the first equation.
    pub fn read(tokens: &mut Lexer, control: &Control) -> Result<Self> {
        if let Some(header) = declarations(tokens, control)? {
            return Ok(header);
        }
        if is_msolve(*tokens) {
            return Self::msolve(tokens, control);
        }
        let mut body = *tokens;
        let first = count(&mut body);
        let second = if body.next.starts_line { None } else { count(&mut body) };
        match first {
            Some(first) if body.next.starts_line && body.next.kind != Kind::End => {
                if second.is_none() && is_gfloat_list(body) {
                    return Self::gfloat(tokens, first, control);
                }
                *tokens = body;
                Ok(Self::new(Format::Phc { equations: first, unknowns: second }, Names::default()))
            }
            _ => Ok(Self::new(Format::Plain, Names::default())),
        }
    }

    pub fn new(format: Format, names: Names) -> Self {
        Self { format, names, modulus: None, order: None }
    }

    fn msolve(tokens: &mut Lexer, control: &Control) -> Result<Self> {
        let names = variables(tokens, control)?;
        let place = "in msolve's format this is the characteristic";
        let modulus = characteristic(tokens, place, ", or end each equation with `;`")?;
        Ok(Self { modulus, ..Self::new(Format::Msolve, names) })
    }

    fn gfloat(tokens: &mut Lexer, announced: usize, control: &Control) -> Result<Self> {
        let count = tokens.advance();
        let names = variables(tokens, control)?;
        if names.len() != announced {
            let message = format!(
                "in gfloat's format this is the number of variables; write {}, or mend their list",
                names.len()
            );
            return Err(tokens.error(count, message));
        }
        Ok(Self::new(Format::Gfloat, names))
    }
}
