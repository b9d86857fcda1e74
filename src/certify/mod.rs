//! Proofs about roots: that a box holds one, that boxes are apart, and what is real or zero.

mod chart;
pub(crate) mod krawczyk;
mod local_ring;
pub(crate) mod multiple_roots;
pub(crate) mod residual;
pub(crate) mod settle;
pub(crate) mod simple_roots;
