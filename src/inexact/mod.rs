//! Rounded and measured input: tolerances, least-squares roots and approximate GCDs.

mod gcd;
mod tolerance;

pub use gcd::*;
pub use tolerance::{Fit, Tolerance};
