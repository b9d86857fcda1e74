//! One item of a text: an equation, a condition or a definition.

use super::caret::quoted;
use super::expansion::Expansion;
use super::lexer::{Kind, Relation, Token, function_named};
use super::reader::{Definition, Reader, Shape};
use crate::poly::Sign;
use crate::runtime::error::Result;
use crate::runtime::limits::Limit;

impl Reader<'_> {
    /// Reads a statement of plain text, and tells whether it had two sides.
    pub fn statement(&mut self) -> Result<bool> {
        let (first, second) = (self.tokens.next, self.tokens.second());
        if (first.kind, second.kind) == (Kind::Name, Kind::Define) {
            self.definition()?;
            return Ok(true);
        }
        if first.kind == Kind::Name && second.kind == Kind::Equals {
            self.names.may_be_label(self.tokens.spelling(first));
        }
        let is_listed = self.tokens.previous.kind == Kind::Comma;
        let (left, has_sides) = if self.is_at_eq() { (self.eq()?, true) } else { self.equation()? };
        let is_condition = matches!(self.tokens.next.kind, Kind::Relation(_)) && !has_sides;
        let is_bare = first.kind == Kind::Name && first.start == self.tokens.previous.start;
        let shape = match (is_condition, is_bare) {
            (true, _) => Shape::Condition,
            (false, true) => Shape::Name,
            (false, false) => Shape::Other,
        };
        let pair = [std::mem::replace(&mut self.last_shape, shape), shape];
        if is_listed && pair.contains(&Shape::Name) && pair.contains(&Shape::Condition) {
            let message = "a name alone is the equation `x = 0`; write `x > 0; y > 0` for a \
                           condition on each, or `;` in place of the comma";
            return Err(self.tokens.error(first, message));
        }
        if is_condition {
            self.conditions(left)?;
        } else {
            self.equations.push(left);
        }
        self.helpers.use_those_met();
        Ok(has_sides || is_condition)
    }

    /// Reads an equation, in a format that has nothing else.
    pub fn push_equation(&mut self) -> Result<bool> {
        let (equation, has_sides) = self.equation()?;
        self.equations.push(equation);
        self.helpers.use_those_met();
        Ok(has_sides)
    }

    /// Reads an expression that has no `=`.
    pub fn side(&mut self) -> Result<Expansion> {
        let first = self.tokens.next;
        let (value, has_sides) = self.equation()?;
        if has_sides {
            let message = "an expression belongs here, but this has an `=`; write each equation \
                           on its own, without a name, and end it with `;`";
            return Err(self.tokens.error(first, message));
        }
        Ok(value)
    }

    /// Reads a chain such as `0 < x <= 1`, from after its first side.
    fn conditions(&mut self, mut left: Expansion) -> Result<()> {
        let mut before = None;
        while let Kind::Relation(relation) = self.tokens.next.kind {
            let place = self.advance()?;
            let is_upward = |it| matches!(it, Relation::Below | Relation::AtMost);
            let is_unclear = before.replace(relation).is_some_and(|before| {
                [before, relation].contains(&Relation::Unequal)
                    || is_upward(before) != is_upward(relation)
            });
            if is_unclear || place.starts_line {
                let message = "write a chain on one line and in one direction, as in `0 < x <= 1`, \
                               and each `!=` on its own";
                return Err(self.tokens.error(place, message));
            }
            let right = self.side()?;
            let mut sides = [left, right.copy(&mut self.budget)?];
            if is_upward(relation) {
                sides.reverse();
            }
            let value = Expansion::difference(sides, &mut self.budget)?;
            let sign = match relation {
                Relation::Unequal => Sign::NonZero,
                Relation::Below | Relation::Above => Sign::Positive,
                Relation::AtMost | Relation::AtLeast => Sign::NonNegative,
            };
            if sign != Sign::NonZero && !value.terms().iter().all(|term| term.1.is_real()) {
                let message = "only real numbers can be compared; leave out the imaginary part, or \
                               declare `I` in a `vars:` line if it is an unknown";
                return Err(self.tokens.error(place, message));
            }
            self.conditions.push((value, sign));
            left = right;
        }
        Ok(())
    }

    /// Reads a name, the sign after it, and the expression that the name stands for from now on.
    pub fn definition(&mut self) -> Result<()> {
        let name = self.advance()?;
        self.advance()?;
        self.depth = 0;
        let value = self.side()?.into_part();
        let spelling = self.tokens.spelling(name);
        if self.names.contains(spelling) || function_named(spelling).is_some() {
            let message = format!(
                "{} already has a meaning; define each name once, before its first use, and \
                 write `=` for an equation",
                quoted(spelling)
            );
            return Err(self.tokens.error(name, message));
        }
        let mut helpers = std::mem::take(&mut self.helpers.met);
        helpers.sort_unstable();
        helpers.dedup();
        self.names.define(spelling, self.definitions.len());
        self.definitions.push(Definition {
            name,
            value,
            helpers,
            depth: self.depth,
            is_used: false,
        });
        Ok(())
    }

    /// The value of a definition, where it stands inside so many `brackets`. It counts as being in
    /// brackets itself, and each use is paid for.
    pub fn defined(&mut self, index: usize, brackets: usize) -> Result<Expansion> {
        let definition = &mut self.definitions[index];
        definition.is_used = true;
        self.depth = self.depth.max(brackets.max(1) + definition.depth);
        self.budget.check(Limit::Nesting, self.depth as u64)?;
        self.budget.spend(definition.helpers.len() as u64)?;
        self.helpers.met.extend(&definition.helpers);
        definition.value.copy(&mut self.budget)
    }

    /// Moves past a token that must come next.
    pub fn expect(&mut self, kind: Kind, wanted: &str) -> Result<Token> {
        if self.tokens.next.kind == kind {
            self.advance()
        } else {
            Err(self.tokens.unexpected(wanted))
        }
    }
}
