//! Proofs about roots: that a box holds one, that boxes are apart, and what is real or zero.

pub(crate) mod krawczyk;
pub(crate) mod settle;
pub(crate) mod simple_roots;
