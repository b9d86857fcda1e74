//! Monomials, orders, exact constants and the sparse polynomials that users give as input.

mod combination;
mod constant;
mod convert;
mod evaluate;
mod formula;
mod image;
mod monomial;
mod operators;
mod order;
mod polynomial;
pub(crate) mod print;
mod scaling;
mod seed;
mod symbolic;
mod system;
mod tower;
pub(crate) mod work;

pub use constant::Constant;
pub(crate) use formula::{Factors, Formula};
pub(crate) use image::{Image, Irrationals};
pub(crate) use monomial::Monomial;
pub use order::{MonomialOrder, Order};
pub use polynomial::Polynomial;
pub(crate) use polynomial::Variables;
pub(crate) use scaling::Scaling;
pub use system::System;
