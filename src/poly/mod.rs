//! Monomials, orders, exact constants and the sparse polynomials that users give as input.

mod constant;
mod convert;
mod evaluate;
mod monomial;
mod operators;
mod order;
mod polynomial;
pub(crate) mod print;
mod symbolic;
mod system;
pub(crate) mod work;

pub use constant::Constant;
pub(crate) use monomial::Monomial;
pub use order::{MonomialOrder, Order};
pub use polynomial::Polynomial;
pub(crate) use polynomial::Variables;
pub use system::System;
