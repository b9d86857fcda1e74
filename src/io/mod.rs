//! Text and files: readers for each input format.
//!
//! Bytes become text in `encoding`, and text becomes tokens in `lexer`. `header` and `dialects` tell
//! the formats apart, `list` finds each `statement`, and `expression` multiplies it out within a
//! `budget`. What is not a polynomial becomes one of the `helpers`.

mod ambiguity;
#[cfg(feature = "serde")]
mod answers;
mod budget;
mod caret;
mod characters;
mod dialects;
mod encoding;
mod expansion;
mod expression;
mod finish;
mod format;
mod header;
mod helper_list;
mod helpers;
mod lexer;
mod list;
mod names;
mod number;
mod parameters;
mod reader;
#[cfg(feature = "serde")]
mod saved;
mod stated;
mod statement;
mod term;
mod text;

pub(crate) use encoding::decode;
pub(crate) use parameters::{instance, text_of, with_values};
#[cfg(feature = "serde")]
pub use saved::Savable;
#[cfg(feature = "serde")]
pub(crate) use saved::{Envelope, SavedFamily, serde_by_envelope};
pub(crate) use text::{read, read_over};
