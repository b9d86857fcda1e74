//! Gröbner bases and polynomial system solving in floating point.

mod arith;
mod control;
mod error;
mod io;
mod limits;
mod poly;

pub use arith::Magnitude;
pub use control::{Cancel, Phase, Progress};
pub use error::Error;
pub use io::*;
pub use limits::Limit;
pub use poly::{Constant, MonomialOrder, Order, Polynomial, System};
pub use {num_bigint, num_complex, rug};
