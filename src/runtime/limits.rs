//! The limits in force for one call.

use super::error::{Error, Result};
pub(crate) use super::limit::Limit;

/// The value of each [`Limit`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Limits([Option<u64>; Limit::COUNT]);

impl Limits {
    pub fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize].unwrap_or(limit.default_value())
    }

    pub fn set(&mut self, limit: Limit, value: u64) {
        self.0[limit as usize] = Some(value.min(limit.ceiling()));
    }

    pub fn exceeded(&self, limit: Limit) -> Error {
        Error::Limit { limit, allowed: self.get(limit) }
    }

    pub fn check(&self, limit: Limit, value: u64) -> Result<()> {
        if value > self.get(limit) { Err(self.exceeded(limit)) } else { Ok(()) }
    }

    /// Checks a number of digits that the caller gave.
    pub fn check_digits(&self, digits: u32) -> Result<()> {
        if digits == 0 {
            return Err(Error::invalid(
                "a precision of 0 digits holds nothing; ask for at least 1",
            ));
        }
        self.check(Limit::Digits, digits.into())
    }
}
