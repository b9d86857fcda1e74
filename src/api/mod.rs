//! The whole interface: the builder, and every short call.

mod builder;
mod solving;

pub use builder::*;
pub use solving::{Solvable, roots, solve};
