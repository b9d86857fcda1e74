//! Rounded and measured input: tolerances and least-squares roots.

mod ladder;
mod lichtblau;
pub(crate) mod nearby;
pub(crate) mod noise;
mod noisy_float;
pub(crate) mod readings;
mod remainder;
pub(crate) mod roots;
mod sasaki_kako;
mod tolerance;
mod watch;

pub use lichtblau::LichtblauTest;
pub use sasaki_kako::SasakiKakoTest;
pub use tolerance::Tolerance;
