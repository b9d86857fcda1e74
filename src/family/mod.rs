//! One system solved for many values of its parameters, in doubles.
//!
//! `learn` counts the roots of a general instance modulo a prime, has `macaulay` find elimination
//! templates, and keeps the best. For an instance, `circuit` gives the coefficients, `template` the
//! matrix of a multiplication, `eigen` the starting points, and `newton` the roots with their
//! residuals. `solver` tries again until `found` has the general number of them, or flags it.
//! Where no template is small enough, the starting points come from `paths`. Code has no paths, so
//! `generate` then has `lowering` find a template of several stages.

mod batch;
mod circuit;
mod derived;
mod eigen;
mod equations;
mod found;
mod generate;
mod lanes;
mod learn;
mod lowering;
mod macaulay;
mod newton;
mod paths;
mod reading;
mod run;
mod solver;
mod stage;
mod template;

pub(crate) use batch::Coordinate;
pub use batch::{Batch, Instance, Status};
pub use generate::Language;
pub(crate) use learn::{Lesson, learn};
pub(crate) use run::Run;
pub(crate) use solver::Solver;
#[cfg(feature = "serde")]
pub(crate) use {paths::Start, template::Plan};
