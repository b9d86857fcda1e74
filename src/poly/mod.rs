//! Monomials, orders, exact constants and the sparse polynomials that users give as input.

mod algebra;
mod constant;
mod expand;
mod formula;
mod formula_text;
mod monomial;
mod operators;
mod order;
mod polynomial;
pub(crate) mod print;
mod rewriting;
mod rewritten;
mod scaling;
mod seed;
mod sieve;
mod system;

pub use constant::Constant;
pub(crate) use constant::{Image, Irrationals, work};
pub(crate) use formula::{Factors, Formula, Operation};
pub(crate) use monomial::Monomial;
pub use order::{MonomialOrder, Order};
pub use polynomial::Polynomial;
pub(crate) use polynomial::Variables;
pub(crate) use rewriting::{Condition, Helper, Rewriting, Role, Sign};
pub(crate) use rewritten::{Branch, Coordinate, Inequality, Rewritten};
pub(crate) use scaling::Scaling;
pub(crate) use sieve::{Sieve, Terms};
pub use system::System;
