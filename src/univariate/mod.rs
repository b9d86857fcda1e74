//! The roots of one polynomial, with clusters.
//!
//! Polynomials are lists of coefficients from the leading one down.

pub(crate) mod aberth;
mod cluster;
pub(crate) mod guesses;
pub(crate) mod horner;
mod secular;
