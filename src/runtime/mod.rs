//! What every computation runs under: errors, limits, progress and cancellation, memory, threads.

pub(crate) mod control;
pub(crate) mod error;
pub(crate) mod limit;
pub(crate) mod limits;
pub(crate) mod memory;
pub(crate) mod threads;
