//! Saved bases, traces and families.
//!
//! A file holds mathematics and nothing of the engine, so that it opens in every later release.
//! The structs that derive `Serialize` in this folder are version 1 of the format, down to the
//! order of their fields. Another format needs a new version, with these kept to read the old one.

mod basis;
mod domain;
mod elements;
mod envelope;
mod family;
mod number;
mod order;
mod system;
mod trace;

pub use domain::Savable;
pub(crate) use envelope::{Envelope, serde_by_envelope};
pub(crate) use family::SavedFamily;

use std::fmt::Display;

use crate::runtime::error::{Error, Result};

fn damaged(cause: impl Display) -> Error {
    Error::invalid(format!("the saved file is damaged: {cause}; restore it, or compute it again"))
}

/// Refuses a file of which `holds` is not true.
fn require(holds: bool, otherwise: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(damaged(otherwise)) }
}
