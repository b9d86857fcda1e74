//! The state of one reading, and the doubt about numbers that can be settled only at its end.

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::caret::quoted;
use super::expansion::Expansion;
use super::format::Format;
use super::helper_list::Helpers;
use super::lexer::{Lexer, Token};
use super::names::Names;
use super::number::Literal;
use crate::poly::Sign;
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// What a name stands for after `:=`.
pub(super) struct Definition {
    pub name: Token,
    pub value: Expansion,
    /// The helpers in its text, which may have cancelled in its value.
    pub helpers: Vec<u32>,
    /// How deep brackets and definitions nest in it.
    pub depth: usize,
    pub is_used: bool,
}

/// Spellings that only other programs have.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    /// `.^`, `.*` or `./`.
    pub has_dot: bool,
    pub has_double_slash: bool,
    /// `Eq(a, b)`.
    pub has_eq: bool,
}

/// How a list in `[ ]` without commas is spaced.
#[derive(Clone, Copy, Default)]
pub(super) struct Row {
    /// The first factor that only a space joins to the one before.
    pub gap: Option<Token>,
    pub has_spaced_sign: bool,
    pub has_tight_sign: bool,
}

/// What a statement is, as far as the next may be mistaken for a part of it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Name,
    Condition,
    Other,
}

pub(super) struct Reader<'a> {
    pub tokens: Lexer<'a>,
    pub format: Format,
    pub names: Names,
    pub budget: Budget<'a>,
    /// Whether the end of a line ends an equation.
    pub by_lines: bool,
    /// Whether the text has a product such as `4y`.
    pub attaches_factors: bool,
    /// The first line whose leading minus could be read in two ways.
    pub doubtful_minus: Option<Token>,
    /// The first number whose exponent looks like each name, with a point and without.
    lookalikes: FxHashMap<(&'a str, bool), Token>,
    pub notes: Vec<String>,
    pub marks: Marks,
    pub row: Option<Row>,
    pub last_shape: Shape,
    /// Whether quotients, roots and functions of variables are refused.
    pub wants_polynomial: bool,
    /// The deepest nesting so far, in the definition that is being read.
    pub depth: usize,
    pub helpers: Helpers,
    pub definitions: Vec<Definition>,
    pub equations: Vec<Expansion>,
    pub conditions: Vec<(Expansion, Sign)>,
}

impl<'a> Reader<'a> {
    pub fn new(tokens: Lexer<'a>, format: Format, names: Names, control: &'a Control) -> Self {
        Self {
            tokens,
            format,
            names,
            budget: Budget::new(control),
            by_lines: false,
            attaches_factors: false,
            doubtful_minus: None,
            lookalikes: FxHashMap::default(),
            notes: Vec::new(),
            marks: Marks::default(),
            row: None,
            last_shape: Shape::Other,
            wants_polynomial: false,
            depth: 0,
            helpers: Helpers::default(),
            definitions: Vec::new(),
            equations: Vec::new(),
            conditions: Vec::new(),
        }
    }

    /// Returns the next token, and moves past it.
    pub fn advance(&mut self) -> Result<Token> {
        self.budget.earn(self.tokens.next.end - self.tokens.next.start)?;
        Ok(self.tokens.advance())
    }

    /// Puts a caret under `token` if arithmetic has refused its operands.
    pub fn locate<T>(&self, token: Token, result: Result<T>) -> Result<T> {
        result.map_err(|error| match error {
            Error::Invalid(_) | Error::NotInDomain { .. } => {
                self.tokens.error(token, error.to_string())
            }
            other => other,
        })
    }

    /// The parts of a number token.
    pub fn literal(&mut self, token: Token) -> Literal<'a> {
        let literal = Literal::scan(self.tokens.spelling(token)).unwrap_or_default();
        if let Some(name) = literal.lookalike() {
            self.lookalikes.entry((name, literal.has_point())).or_insert(token);
        }
        literal
    }

    /// `2e-3` is a number. It is refused if `e` is a variable and the text also has `4y`.
    pub fn review_numbers(&mut self) -> Result<()> {
        let mut numbers: Vec<_> = std::mem::take(&mut self.lookalikes).into_iter().collect();
        numbers.sort_unstable_by_key(|number| number.1.start);
        let mut note = None;
        for ((name, has_point), token) in numbers {
            // Few write `3d+1` for 30.
            let is_rare = !has_point && name.starts_with(['d', 'D']);
            let is_variable = self.names.contains(name);
            if !is_variable && (!is_rare || self.names.is_declared) {
                continue;
            }
            let (number, name) = (quoted(self.tokens.spelling(token)), quoted(name));
            if self.attaches_factors || is_rare && is_variable {
                let message = format!(
                    "{number} could be one number or a product with {name}; write `*` before \
                     {name}, or the number with `*10^`"
                );
                return Err(self.tokens.error(token, message));
            }
            note.get_or_insert(format!(
                "{number} is read as one number; write `*` before {name} for a product."
            ));
        }
        self.notes.extend(note);
        Ok(())
    }
}
