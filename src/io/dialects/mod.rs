//! What is pasted from other programs.
//!
//! The files of Singular, Macaulay2 and Bertini are formats of their own. The expressions of
//! MATLAB, Julia and Python are plain text, in which a mark of theirs tells what `2im` or `2j` is.

mod bertini;
mod macaulay2;
mod marks;
mod ring;
mod singular;

use super::format::Format;
use super::header::Header;
use super::lexer::Lexer;
use super::reader::Reader;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// The declarations of a file of another program, and the place after them. `None` for other text.
pub(super) fn header<'a>(text: &'a str, control: &Control) -> Result<Option<(Header, Lexer<'a>)>> {
    for read in [singular::header, macaulay2::header, bertini::header] {
        if let Some(found) = read(text, control)? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

impl Reader<'_> {
    /// Reads all that follows the header.
    pub fn body(&mut self) -> Result<()> {
        match self.format {
            Format::Singular => self.singular(),
            Format::Macaulay2 => self.macaulay2(),
            Format::Bertini => self.bertini(),
            _ => self.equations(),
        }
    }
}
