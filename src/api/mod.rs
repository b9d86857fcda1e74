//! The whole interface: the builder, and every short call.

mod builder;
mod family;
#[cfg(feature = "serde")]
mod family_file;
mod gcd;
mod ideals;
mod reading;
mod solving;
mod varieties;

pub use builder::Builder;
pub use family::Family;
pub use gcd::gcd;
pub use ideals::{
    eliminate, groebner, intersect, is_groebner_basis, learn, least_precision, saturate, shape,
};
pub use reading::{parse, parse_bytes};
pub use solving::{Solvable, roots, solve, solve_in};
pub use varieties::{components, solve_isolated};
