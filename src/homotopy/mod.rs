//! Starting points by following paths.

pub(crate) mod continuation;
mod tracker;
