//! A system as a straight-line program.

pub(crate) mod equations;
