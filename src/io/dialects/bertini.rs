//! Input files of Bertini, with or without `CONFIG ... END; INPUT ... END;` around them.

use crate::io::caret::quoted;
use crate::io::format::Format;
use crate::io::header::Header;
use crate::io::lexer::{Kind, Lexer, Token};
use crate::io::names::{Meaning, Names};
use crate::io::reader::Reader;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

const UNKNOWNS: [&str; 2] = ["variable_group", "variable"];
const ASSIGNED: [&str; 4] = ["function", "constant", "subfunction", "parameter"];
/// Projective groups, homotopies and random numbers.
const REFUSED: [&str; 4] = ["hom_variable_group", "pathvariable", "random", "random_real"];

/// The keyword of the declaration that comes next.
fn keyword<'a>(tokens: Lexer<'a>) -> Option<&'a str> {
    let word = tokens.spelling(tokens.next);
    let is_keyword = UNKNOWNS.iter().chain(&ASSIGNED).chain(&REFUSED).any(|it| *it == word);
    (is_keyword && tokens.second().kind == Kind::Name).then_some(word)
}

/// Reads a declaration, and calls `declare` after each of its names.
fn declaration(tokens: &mut Lexer, mut declare: impl FnMut(&Lexer) -> Result<()>) -> Result<()> {
    tokens.advance();
    while tokens.skip(Kind::Name) {
        declare(tokens)?;
        if tokens.skip(Kind::Semicolon) {
            return Ok(());
        }
        if !tokens.skip(Kind::Comma) {
            break;
        }
    }
    Err(tokens.unexpected("names between commas, and then `;`"))
}

fn is_at_end(tokens: Lexer) -> bool {
    matches!(tokens.spelling(tokens.next), "END" | "")
}

pub(super) fn header<'a>(text: &'a str, control: &Control) -> Result<Option<(Header, Lexer<'a>)>> {
    let mut body = Lexer::in_format(text, Format::Bertini);
    if body.skip_word("CONFIG") {
        while !is_at_end(body) {
            body.advance();
        }
        body.advance();
        body.skip(Kind::Semicolon);
    }
    body.skip_word("INPUT");
    if keyword(body).is_none() {
        return Ok(None);
    }
    let (mut tokens, mut declarations) = (body, Vec::new());
    while !is_at_end(tokens) {
        control.check()?;
        declarations.extend(keyword(tokens).map(|word| (word, tokens)));
        tokens.skip_past(Kind::Semicolon);
    }
    if !declarations.iter().any(|it| it.0 == "function") {
        return Ok(None);
    }
    if let Some((word, place)) = declarations.iter().find(|it| REFUSED.contains(&it.0)) {
        let message = format!(
            "`{word}` is not supported; write an affine system with `variable_group`, and give \
             each constant its value"
        );
        return Err(place.error(place.next, message));
    }
    let mut names = Names::declared(&[]);
    for keywords in [&UNKNOWNS[..], &["parameter"]] {
        let first = names.len();
        for (_, mut place) in declarations.iter().copied().filter(|it| keywords.contains(&it.0)) {
            declaration(&mut place, |tokens| names.declare(tokens, &control.limits))?;
        }
        names.params = first..names.len();
    }
    Ok(Some((Header::new(Format::Bertini, names), body)))
}

impl Reader<'_> {
    /// Each assignment is a definition, and those of the functions are the equations.
    pub(super) fn bertini(&mut self) -> Result<()> {
        let mut functions: Vec<Token> = Vec::new();
        while !is_at_end(self.tokens) {
            if let Some(word) = keyword(self.tokens) {
                declaration(&mut self.tokens, |tokens| {
                    functions.extend((word == "function").then_some(tokens.previous));
                    self.budget.control.check()
                })?;
            } else if (self.tokens.next.kind, self.tokens.second().kind)
                == (Kind::Name, Kind::Equals)
            {
                self.definition()?;
                self.expect(Kind::Semicolon, "an operator, or `;`")?;
            } else {
                return Err(self.tokens.unexpected("a declaration, or `name = expression;`"));
            }
        }
        for function in functions {
            let name = self.tokens.spelling(function);
            let Some(Meaning::Definition(index)) = self.names.meaning(name) else {
                let message = format!("{} has no value; add `name = expression;`", quoted(name));
                return Err(self.tokens.error(function, message));
            };
            let equation = self.defined(index, 0)?;
            self.equations.push(equation);
        }
        self.helpers.use_those_met();
        Ok(())
    }
}
