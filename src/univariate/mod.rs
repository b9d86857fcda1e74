//! The roots of one polynomial, with clusters.
//!
//! Polynomials are lists of coefficients from the leading one down.

pub(crate) mod aberth;
pub(crate) mod balls;
mod cluster;
pub(crate) mod guesses;
pub(crate) mod horner;
mod lanes;
mod nodes;
pub(crate) mod rationals;
mod refinement;
pub(crate) mod residues;
mod secular;
pub(crate) mod squarefree;
mod values;
