//! Every complex root of a system, each in a box that is proven to hold it.
//!
//! A modular run counts the roots. Starting points come from eigenvalues, from continuation or
//! from the lex basis, and Krawczyk's test turns each into an enclosure. The work is done when
//! the disjoint enclosures match the count. Where they cannot, because roots are multiple, the
//! equations are too many or doubles too short, a univariate representation of the roots does it.

mod continuation;
mod eigen;
mod equations;
mod hessenberg;
mod krawczyk;
mod laguerre;
mod representation;
mod roots;
mod search;
mod settle;
mod solutions;
mod solver;
mod trace_form;
mod tracker;
mod univariate;

pub(crate) use eigen::basis_points;
pub use solutions::{Root, Solutions};
pub use solver::Method;
pub(crate) use solver::{exact, on_trace};
