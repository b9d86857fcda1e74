//! The helper variables that a text has needed so far.

use rustc_hash::FxHashMap;

use super::expansion::{Expansion, Powers};
use super::lexer::Token;
use crate::poly::{Constant, Role};

pub(super) struct Entry {
    pub role: Role,
    pub argument: Expansion,
    /// Where it first stands.
    pub place: Token,
    /// Whether it depends on parameters alone.
    pub is_known: bool,
    /// Whether an equation or a condition has it, even if it cancels there.
    pub is_used: bool,
}

/// The helpers in order of appearance. Equal ones are the same.
#[derive(Default)]
pub(super) struct Helpers {
    pub entries: Vec<Entry>,
    pub places: FxHashMap<(Role, Vec<(Powers, Constant)>), u32>,
    /// Those in the statement that is being read.
    pub met: Vec<u32>,
}

impl Helpers {
    /// Ends a statement that is not a definition.
    pub fn use_those_met(&mut self) {
        self.met.drain(..).for_each(|k| self.entries[k as usize].is_used = true);
    }
}
