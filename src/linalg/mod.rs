//! Dense linear algebra: elimination in any numbers, and factorisations in doubles.

pub(crate) mod doubles;
pub(crate) mod elimination;
pub(crate) mod hankel;
pub(crate) mod pivoting;
