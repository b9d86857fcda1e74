//! Quotients, roots and functions of variables, each of which is read as a helper variable.

use super::caret::quoted;
use super::expansion::{Expansion, Powers};
use super::helper_list::Entry;
use super::lexer::Token;
use super::reader::Reader;
use crate::arith::Function;
use crate::poly::{Constant, Role};
use crate::runtime::error::Result;
use crate::runtime::limits::Limit;

impl Reader<'_> {
    fn is_known(&self, variable: u32) -> bool {
        match variable.checked_sub(Expansion::FIRST_HELPER) {
            Some(k) => self.helpers.entries[k as usize].is_known,
            None => self.names.params.contains(&(variable as usize)),
        }
    }

    /// Whether `value` has no unknown.
    pub fn is_given(&self, value: &Expansion) -> bool {
        value.variables().all(|variable| self.is_known(variable))
    }

    fn helper(&mut self, role: Role, argument: Expansion, place: Token) -> Result<Expansion> {
        if self.wants_polynomial {
            let message = "only a polynomial can stand here, with no quotient, root or function \
                           of a variable; multiply through, or write a new variable";
            return Err(self.tokens.error(place, message));
        }
        let count = self.helpers.entries.len();
        let key = (role, argument.sorted_terms(&mut self.budget)?);
        let index = *self.helpers.places.entry(key).or_insert(count as u32);
        if index as usize == count {
            self.budget.check(Limit::Variables, (self.names.len() + count + 1) as u64)?;
            let is_known = self.is_given(&argument);
            self.helpers.entries.push(Entry { role, argument, place, is_known, is_used: false });
        }
        self.helpers.met.push(index);
        Ok(Powers::of(Expansion::FIRST_HELPER + index).into())
    }

    /// A single term is inverted factor by factor, so that `1/x` and `1/x^2` share a helper.
    pub fn reciprocal(&mut self, value: Expansion, place: Token) -> Result<Expansion> {
        let (powers, coefficient) = match value.terms() {
            [] => (Powers::default(), 0.into()),
            [term] => term.clone(),
            _ => return self.helper(Role::Inverse, value, place),
        };
        let inverse = self.budget.invert(&coefficient);
        let mut product = Expansion::from(self.locate(place, inverse)?);
        for &(variable, exponent) in powers.pairs() {
            let factor = self.helper(Role::Inverse, Powers::of(variable).into(), place)?;
            product = product.times(factor.power(exponent, &mut self.budget)?, &mut self.budget)?;
        }
        Ok(product)
    }

    /// The principal root of something that is not constant.
    pub fn root(&mut self, radicand: Expansion, index: u32, place: Token) -> Result<Expansion> {
        self.budget.check(Limit::Exponent, index.into())?;
        self.helper(Role::Root(index), radicand, place)
    }

    pub fn call(
        &mut self,
        function: Function,
        argument: Expansion,
        name: Token,
    ) -> Result<Expansion> {
        if let Some(number) = argument.to_constant() {
            let value = self.budget.apply(function, &number);
            return self.locate(name, value).map(Expansion::from);
        }
        match function {
            Function::Sqrt => self.root(argument, 2, name),
            Function::Tan => {
                let copy = argument.copy(&mut self.budget)?;
                let sine = self.call(Function::Sin, copy, name)?;
                let cosine = self.call(Function::Cos, argument, name)?;
                sine.times(self.reciprocal(cosine, name)?, &mut self.budget)
            }
            _ if self.is_given(&argument) => self.helper(Role::Call(function), argument, name),
            Function::Cos => Ok(self.turn(&argument, name)?.cosine),
            Function::Sin => Ok(self.turn(&argument, name)?.sine),
            Function::Exp | Function::Log => {
                let message = format!(
                    "{} of an unknown leads to no polynomial system; write a new variable for it, \
                     if the unknown stands nowhere else",
                    function.name()
                );
                Err(self.tokens.error(name, message))
            }
        }
    }

    /// The cosine and the sine of whole multiples of unknowns plus something given.
    fn turn(&mut self, argument: &Expansion, name: Token) -> Result<Turn> {
        let terms = argument.sorted_terms(&mut self.budget)?;
        let is_given = |powers: &Powers| powers.pairs().iter().all(|pair| self.is_known(pair.0));
        let (given, angles): (Vec<_>, Vec<_>) =
            terms.into_iter().partition(|term| is_given(&term.0));
        let mut turn = Turn::none();
        if !given.is_empty() {
            let cosine = self.call(Function::Cos, Expansion::of_terms(given.clone()), name)?;
            turn =
                Turn { cosine, sine: self.call(Function::Sin, Expansion::of_terms(given), name)? };
        }
        for (powers, coefficient) in angles {
            let whole = coefficient.as_rational().filter(|multiple| multiple.is_integer());
            let (&[(..Expansion::FIRST_HELPER, 1)], Some(whole)) = (powers.pairs(), whole) else {
                let message = format!(
                    "{} takes whole multiples of unknown angles plus a constant, as in `2*a - b + \
                     pi/3`; write a new variable for a half angle or a product",
                    quoted(self.tokens.spelling(name))
                );
                return Err(self.tokens.error(name, message));
            };
            let count = whole.numer().as_abs().to_u32().unwrap_or(u32::MAX);
            self.budget.check(Limit::Exponent, count.into())?;
            let mut of = |function| self.helper(Role::Call(function), powers.clone().into(), name);
            let mut step = Turn { cosine: of(Function::Cos)?, sine: of(Function::Sin)? };
            if whole.is_negative() {
                step.sine = step.sine.times(Constant::from(-1).into(), &mut self.budget)?;
            }
            let mut multiple = Turn::none();
            for bit in (0..=count.ilog2()).rev() {
                multiple = self.added(&multiple, &multiple)?;
                if count >> bit & 1 == 1 {
                    multiple = self.added(&multiple, &step)?;
                }
            }
            turn = self.added(&turn, &multiple)?;
        }
        Ok(turn)
    }

    /// The addition theorems.
    fn added(&mut self, a: &Turn, b: &Turn) -> Result<Turn> {
        let budget = &mut self.budget;
        let mut product =
            |x: &Expansion, y: &Expansion| x.copy(budget)?.times(y.copy(budget)?, budget);
        let even = [product(&a.cosine, &b.cosine)?, product(&a.sine, &b.sine)?];
        let odd = [product(&a.sine, &b.cosine)?, product(&a.cosine, &b.sine)?];
        Ok(Turn {
            cosine: Expansion::difference(even, budget)?.into_part(),
            sine: Expansion::sum(odd, budget)?.into_part(),
        })
    }
}

/// The cosine and the sine of one angle.
struct Turn {
    cosine: Expansion,
    sine: Expansion,
}

impl Turn {
    fn none() -> Self {
        Self { cosine: Constant::from(1).into(), sine: Expansion::default() }
    }
}
