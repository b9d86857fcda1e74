//! Rounded and measured input: tolerances, least-squares roots and approximate GCDs.

mod gcd;
mod lichtblau;
mod solving;
mod tolerance;

pub use gcd::*;
pub use lichtblau::LichtblauTest;
pub use solving::{Solvable, roots, solve};
pub use tolerance::{Fit, Tolerance};
