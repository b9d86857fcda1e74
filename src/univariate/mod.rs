//! The roots of one polynomial, with clusters.
//!
//! Polynomials are lists of coefficients from the leading one down.

pub(crate) mod aberth;
mod cluster;
mod secular;
