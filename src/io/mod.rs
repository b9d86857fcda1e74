//! Text and files: readers for each input format.
//!
//! Bytes become text in `encoding`, and text becomes tokens in `lexer`. `header` tells the formats
//! apart, `list` finds the equations, and `expression` multiplies each out within a `budget`.

mod ambiguity;
#[cfg(feature = "serde")]
mod answers;
mod budget;
mod caret;
mod characters;
mod encoding;
mod expansion;
mod expression;
mod format;
mod header;
mod lexer;
mod list;
mod names;
mod number;
mod parameters;
mod reader;
#[cfg(feature = "serde")]
mod saved;
mod stated;
mod term;
mod text;

pub(crate) use encoding::decode;
pub(crate) use parameters::with_values;
#[cfg(feature = "serde")]
pub use saved::Savable;
pub(crate) use text::{read, read_over};
