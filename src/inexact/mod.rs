//! Rounded and measured input: tolerances, least-squares roots and approximate GCDs.

mod gcd;
mod jet;
pub(crate) mod ladder;
mod lichtblau;
mod noise;
mod remainder;
mod roots;
mod sasaki_kako;
mod solving;
mod tolerance;
mod watch;

pub use gcd::*;
pub use lichtblau::LichtblauTest;
pub use sasaki_kako::SasakiKakoTest;
pub use solving::{Solvable, roots, solve};
pub use tolerance::Tolerance;

pub use crate::ideal::Fit;
