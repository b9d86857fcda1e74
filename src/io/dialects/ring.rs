//! What the scripts of Singular and Macaulay2 share: a ring, definitions, and one ideal.

use crate::io::caret::line_number;
use crate::io::characters::run;
use crate::io::format::Format;
use crate::io::lexer::{Kind, Lexer};
use crate::io::names::Names;
use crate::io::reader::Reader;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Whether the word `ideal` is still to come.
pub(super) fn has_ideal(tokens: Lexer) -> bool {
    tokens.ahead().any(|token| tokens.spelling(token) == "ideal")
}

/// The text before the last number in a name, that number, and the text after it.
fn split_number(name: &str) -> Option<(&str, u64, &str)> {
    let end = name.rfind(|c: char| c.is_ascii_digit())? + 1;
    let stem = name[..end].trim_end_matches(|c: char| c.is_ascii_digit());
    Some((stem, name[stem.len()..end].parse().ok()?, &name[end..]))
}

/// The names from `first` to `last`, as in `a..d` and `x_1..x_3`.
fn range(first: &str, last: &str) -> Option<Box<dyn Iterator<Item = String>>> {
    if let (&[from], &[to]) = (first.as_bytes(), last.as_bytes()) {
        let is_alike =
            from.is_ascii_lowercase() == to.is_ascii_lowercase() && from != b'_' && to != b'_';
        return (is_alike && from <= to)
            .then(|| Box::new((from..=to).map(|c| char::from(c).into())) as _);
    }
    let ((stem, from, tail), (other_stem, to, other_tail)) =
        (split_number(first)?, split_number(last)?);
    let is_alike = (stem, tail) == (other_stem, other_tail) && !stem.contains(',');
    let (stem, tail) = (stem.to_owned(), tail.to_owned());
    (is_alike && from <= to)
        .then(|| Box::new((from..=to).map(move |k| format!("{stem}{k}{tail}"))) as _)
}

/// The two ends of `(1..3)` at the start of `text`.
fn index_range(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('(')?;
    let length = run(inside, |c| matches!(c, '0'..='9' | '.' | ' '));
    inside[length..].starts_with(')').then_some(&inside[..length])?.split_once("..")
}

/// Declares the name that comes next, or the range that it starts.
pub(super) fn declare(names: &mut Names, tokens: &mut Lexer, control: &Control) -> Result<()> {
    let place = *tokens;
    if !tokens.skip(Kind::Name) {
        return Err(tokens.unexpected("the name of a variable"));
    }
    let (name, rest) = (place.spelling(place.next), &place.text[place.next.end..]);
    let (first, last) = if let Some((from, to)) = index_range(rest) {
        tokens.skip_past(Kind::Close(')'));
        (format!("{name}({})", from.trim()), format!("{name}({})", to.trim()))
    } else if rest.trim_start().starts_with("..") {
        tokens.advance();
        tokens.advance();
        let last = tokens.advance();
        (
            name.to_owned(),
            if last.kind == Kind::Name { place.spelling(last) } else { "" }.to_owned(),
        )
    } else {
        return names.declare(tokens, &control.limits);
    };
    let Some(mut all) = range(&first, &last) else {
        return Err(place.error(place.next, "this range is not understood; list its variables"));
    };
    all.try_for_each(|name| names.declare_as(&name, tokens, &control.limits))
}

impl Reader<'_> {
    /// Reads polynomials between commas, in as many brackets as the word `ideal` may have after it.
    pub(super) fn generators(&mut self) -> Result<()> {
        let mut closing = Vec::new();
        if self.tokens.skip_word("ideal") {
            for bracket in [')', '}'] {
                closing.extend(self.tokens.skip(Kind::Open(bracket)).then_some(bracket));
            }
        }
        self.by_lines &= closing.is_empty();
        loop {
            let generator = self.side()?;
            self.equations.push(generator);
            if !self.tokens.skip(Kind::Comma) {
                break;
            }
        }
        self.helpers.use_those_met();
        while let Some(bracket) = closing.pop() {
            self.expect(Kind::Close(bracket), &format!("an operator, a comma or `{bracket}`"))?;
        }
        let may_end = self.tokens.next.is_past_line() && self.format == Format::Macaulay2;
        if !self.tokens.skip(Kind::Semicolon) && !may_end && self.tokens.next.kind != Kind::End {
            return Err(self.tokens.unexpected("an operator, a comma, or `;` to end the ideal"));
        }
        if self.tokens.next.kind != Kind::End {
            let line = line_number(self.tokens.text, self.tokens.next.start);
            self.notes.push(format!(
                "The first ideal is the system; what follows it, from line {line}, is not read."
            ));
        }
        Ok(())
    }
}
