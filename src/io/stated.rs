//! The noise stated for one number: `2.51 ± 0.03`.

use super::lexer::Kind;
use super::reader::Reader;
use super::term::{Operand, Term};
use crate::runtime::error::Result;

const UNCLEAR: &str = "it is unclear which number has this noise; put brackets around the two, as \
                       in `(2.51 ± 0.03)^2` or `(1/3) ± 0.01`";

impl Reader<'_> {
    /// `operand`, with the noise that follows it, if any does.
    pub fn with_stated_noise(&mut self, operand: Operand, term: &Term) -> Result<Operand> {
        if self.tokens.next.kind != Kind::PlusMinus {
            return Ok(operand);
        }
        let sign = self.advance()?;
        let Some(value) = operand.into_constant() else {
            let message = "`±` states the noise of one number; write it as in `x = 2.51 ± 0.03`";
            return Err(self.tokens.error(sign, message));
        };
        if self.tokens.next.kind != Kind::Number {
            return Err(self.tokens.unexpected("the noise as a number without a sign"));
        }
        self.advance()?;
        let noise = self.number(false)?;
        let goes_on = match self.tokens.next.kind {
            Kind::Divide | Kind::Power | Kind::Superscript => true,
            Kind::Times => self.tokens.second().kind == Kind::Number,
            _ => false,
        };
        if goes_on || term.awaits_exponent() || term.link.is_division() {
            return Err(self.tokens.error(sign, UNCLEAR));
        }
        Ok(value.plus_minus(noise).into())
    }
}
