//! Dense linear algebra.

pub(crate) mod doubles;
pub(crate) mod hankel;
