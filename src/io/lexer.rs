//! Tokens, made one at a time. No character is an error here, since free text may follow a system.

use super::caret::{error_at, is_line_break, quoted};
use super::characters::{is_blank, is_letter, is_minus, run, superscript_digit};
use super::format::Format;
use super::number::Literal;
use crate::arith::Function;
use crate::runtime::error::Error;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    /// With its indices, as in `x[1,2]`.
    Name,
    /// A run of raised digits, with an optional raised sign.
    Superscript,
    Plus,
    Minus,
    /// `±` or `+/-`.
    PlusMinus,
    Times,
    Divide,
    Power,
    Equals,
    /// `:=`.
    Define,
    Relation(Relation),
    /// `&&`.
    And,
    /// Holds the bracket that closes it.
    Open(char),
    Close(char),
    Comma,
    Semicolon,
    Colon,
    Other,
    #[default]
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    Unequal,
    Below,
    AtMost,
    Above,
    AtLeast,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Token {
    pub kind: Kind,
    /// Byte offsets in the text.
    pub start: usize,
    pub end: usize,
    /// Whether nothing stands between this token and the one before.
    pub is_attached: bool,
    pub starts_line: bool,
}

impl Token {
    /// Whether the line of the token before has ended.
    pub fn is_past_line(self) -> bool {
        self.starts_line || self.kind == Kind::End
    }
}

/// A place in the text. Copy it to look ahead.
#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    pub text: &'a str,
    format: Format,
    pub previous: Token,
    pub next: Token,
}

/// The length of an index such as `[1]` or `(1, 2)` at the start of `text`.
fn index_length(text: &str, allow_braces: bool) -> Option<usize> {
    let close = match text.as_bytes().first()? {
        b'[' => ']',
        b'(' => ')',
        b'{' if allow_braces => '}',
        _ => return None,
    };
    let end = 1 + run(&text[1..], |c| matches!(c, '0'..='9' | ',' | ' '));
    let is_index = |part: &str| part.trim().parse::<u64>().is_ok();
    (text[end..].starts_with(close) && text[1..end].split(',').all(is_index)).then_some(end + 1)
}

fn name_length(text: &str) -> usize {
    let stem = run(text, |c| is_letter(c) || matches!(c, '0'..='9' | '₀'..='₉'));
    let mut end = stem;
    while let Some(index) = index_length(&text[end..], text[..end].ends_with('_')) {
        if function_named(&text[..stem]).is_some() {
            break;
        }
        end += index;
    }
    end
}

/// The kind and the length of the token at the start of `text`.
fn scan(text: &str) -> (Kind, usize) {
    let Some(first) = text.chars().next() else { return (Kind::End, 0) };
    let rest = &text[first.len_utf8()..];
    let kind = match first {
        '*' if rest.starts_with('*') => return (Kind::Power, 2),
        '=' if rest.starts_with('=') => return (Kind::Equals, 2),
        '+' if rest.starts_with("/-") => return (Kind::PlusMinus, 3),
        '±' => Kind::PlusMinus,
        ':' if rest.starts_with('=') => return (Kind::Define, 2),
        '&' if rest.starts_with('&') => return (Kind::And, 2),
        '/' if rest.starts_with('/') => return (Kind::Divide, 2),
        '.' if rest.starts_with('^') => return (Kind::Power, 2),
        '.' if rest.starts_with('*') => return (Kind::Times, 2),
        '.' if rest.starts_with('/') => return (Kind::Divide, 2),
        '!' | '~' if rest.starts_with('=') => return (Kind::Relation(Relation::Unequal), 2),
        '<' if rest.starts_with('>') => return (Kind::Relation(Relation::Unequal), 2),
        '<' if rest.starts_with('=') => return (Kind::Relation(Relation::AtMost), 2),
        '>' if rest.starts_with('=') => return (Kind::Relation(Relation::AtLeast), 2),
        '0'..='9' | '.' => {
            return Literal::scan(text).map_or((Kind::Other, 1), |n| (Kind::Number, n.length));
        }
        '+' | '＋' => Kind::Plus,
        '*' | '·' | '×' | '⋅' | '∙' | '∗' | '\u{2062}' => Kind::Times,
        '/' | '÷' | '⁄' | '∕' => Kind::Divide,
        '^' | 'ˆ' => Kind::Power,
        '=' | '＝' | '⩵' => Kind::Equals,
        '(' => Kind::Open(')'),
        '[' => Kind::Open(']'),
        '{' => Kind::Open('}'),
        ')' | ']' | '}' => Kind::Close(first),
        ',' => Kind::Comma,
        ';' => Kind::Semicolon,
        ':' => Kind::Colon,
        '≔' => Kind::Define,
        '∧' => Kind::And,
        '≠' => Kind::Relation(Relation::Unequal),
        '<' => Kind::Relation(Relation::Below),
        '≤' | '⩽' => Kind::Relation(Relation::AtMost),
        '>' => Kind::Relation(Relation::Above),
        '≥' | '⩾' => Kind::Relation(Relation::AtLeast),
        _ if is_minus(first) => Kind::Minus,
        _ if is_letter(first) => return (Kind::Name, name_length(text)),
        _ => {
            let sign = if matches!(first, '⁻' | '⁺') { first.len_utf8() } else { 0 };
            match run(&text[sign..], |c| superscript_digit(c).is_some()) {
                0 => Kind::Other,
                digits => return (Kind::Superscript, sign + digits),
            }
        }
    };
    (kind, first.len_utf8())
}

pub(super) fn function_named(name: &str) -> Option<Function> {
    let name = if name == "ln" { "log" } else { name };
    Function::ALL.into_iter().find(|function| function.name().eq_ignore_ascii_case(name))
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self::in_format(text, Format::Plain)
    }

    pub fn in_format(text: &'a str, format: Format) -> Self {
        let mut lexer = Self { text, format, previous: Token::default(), next: Token::default() };
        lexer.advance();
        lexer
    }

    /// The length of a comment of another program that starts at the byte `start`.
    fn comment_length(&self, start: usize) -> Option<usize> {
        let rest = &self.text[start..];
        let (opening, closing) = self.format.comments().iter().find(|it| rest.starts_with(it.0))?;
        Some(match closing {
            None => run(rest, |c| !is_line_break(c)),
            Some(closing) => {
                let inside = rest[opening.len()..].find(closing);
                inside.map_or(rest.len(), |inside| opening.len() + inside + closing.len())
            }
        })
    }

    /// Returns the next token, and moves past it.
    pub fn advance(&mut self) -> Token {
        self.previous = self.next;
        let (mut start, mut starts_line) = (self.previous.end, false);
        while let Some(c) = self.text[start..].chars().next() {
            starts_line |= is_line_break(c);
            start += match c {
                '#' => run(&self.text[start..], |c| !is_line_break(c)),
                _ if is_blank(c) => c.len_utf8(),
                _ => match self.comment_length(start) {
                    Some(length) => length,
                    None => break,
                },
            };
        }
        let (kind, mut length) = scan(&self.text[start..]);
        // To Singular, `3d2` is `3*d^2`.
        if self.format == Format::Singular && kind == Kind::Number {
            let number = &self.text[start..start + length];
            length =
                if number.contains('.') { length } else { run(number, |c| c.is_ascii_digit()) };
        }
        let is_attached = start == self.previous.end;
        // The end stands right after the last token, where a caret helps most.
        let start = if kind == Kind::End { self.previous.end } else { start };
        self.next = Token { kind, start, end: start + length, is_attached, starts_line };
        self.previous
    }

    /// Moves past the next token if it is of this kind.
    pub fn skip(&mut self, kind: Kind) -> bool {
        let found = self.next.kind == kind;
        if found {
            self.advance();
        }
        found
    }

    /// Moves past the next token if it is spelt so.
    pub fn skip_word(&mut self, word: &str) -> bool {
        self.spelling(self.next) == word && self.skip(Kind::Name)
    }

    /// Moves past the first token of this kind, or to the end.
    pub fn skip_past(&mut self, kind: Kind) {
        while ![kind, Kind::End].contains(&self.advance().kind) {}
    }

    /// Whether `token` is one of MATLAB's `.^`, `.*` and `./`.
    pub fn is_elementwise(&self, token: Token) -> bool {
        matches!(self.spelling(token), ".^" | ".*" | "./")
    }

    /// The token after the next.
    pub fn second(mut self) -> Token {
        self.advance();
        self.next
    }

    /// Whether a minus comes next with no space after it.
    pub fn is_at_negation(self) -> bool {
        self.next.kind == Kind::Minus && self.second().is_attached
    }

    /// The tokens from here to the end.
    pub fn ahead(mut self) -> impl Iterator<Item = Token> {
        std::iter::repeat_with(move || self.advance()).take_while(|token| token.kind != Kind::End)
    }

    pub fn spelling(&self, token: Token) -> &'a str {
        &self.text[token.start..token.end]
    }

    pub fn error(&self, token: Token, message: impl Into<String>) -> Error {
        error_at(self.text, token.start, message)
    }

    /// The error for a next token that has no place; `wanted` is what could stand there.
    pub fn unexpected(&self, wanted: &str) -> Error {
        let found = self.spelling(self.next);
        let advice = match found {
            "" => return self.error(self.next, format!("the text ends too soon; write {wanted}")),
            "±" | "+/-" => "state a noise once, right after its number, as in `2.51 ± 0.03`",
            _ if matches!(self.next.kind, Kind::Relation(_)) && !self.format.is_script() => {
                "write a condition on its own and outside brackets, in a text of the plain format"
            }
            ":=" => "write a definition on its own, with one name before the `:=`",
            "!" => "write a factorial as a number",
            "√" => "write `sqrt(2)`",
            "." => "write `*` for a product and `^` for a power",
            ":" => "leave out labels, and put `vars:` before everything else",
            "%" => "write `pi`, `I` and `exp(1)` for constants, and start a comment with `#`",
            "\\" => "write plain text such as `(1/2)*x^2`, which may span lines",
            "\u{1b}" => "save the text without the colour codes of a terminal",
            "\0" => "save the file as plain text in UTF-8",
            _ => &format!("write {wanted}"),
        };
        let code = match found.chars().next() {
            Some(c) if self.next.kind == Kind::Other && !c.is_ascii_graphic() => {
                format!(" (U+{:04X})", u32::from(c))
            }
            _ => String::new(),
        };
        self.error(self.next, format!("{}{code} cannot stand here; {advice}", quoted(found)))
    }
}
