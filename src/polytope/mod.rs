//! Root counts that follow from the exponents alone: mixed volumes and multihomogeneous numbers.
//!
//! A budget is counted work, in rough nanoseconds, so no result depends on the machine.

mod adjugate;
mod grouping;
mod lifting;
mod subdivision;
#[cfg(test)]
mod tests;
mod walk;

pub(crate) use grouping::Grouping;
pub(crate) use subdivision::Subdivision;

/// The distinct exponent vectors of one polynomial. There are as many supports as variables.
pub(crate) type Support = Vec<Vec<u32>>;
