//! What the benchmarks share.

pub mod families;
pub mod jobs;
