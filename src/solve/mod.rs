//! Every complex root of a system, each in a box that is proven to hold it.
//!
//! A modular run counts the roots. Starting points come from eigenvalues, from continuation or
//! from the lex basis, and Krawczyk's test turns each into an enclosure. The work is done when
//! the disjoint enclosures match the count. Multiple roots get a local proof from power series.
//! Whatever is left comes from a univariate representation.

mod action;
mod chase;
mod choice;
mod count;
mod course;
mod eigen;
mod endgame;
mod hensel;
mod hessenberg;
mod in_domain;
mod isolated;
mod laguerre;
mod modular;
mod multiplicity;
mod one_polynomial;
mod parametrization;
mod points;
mod representation;
mod search;
mod solutions;
mod solver;
mod spectrum;
mod square;
mod substitution;
mod trace_form;

pub use choice::Method;
pub(crate) use choice::{exact, on_trace};
pub(crate) use eigen::basis_points;
pub(crate) use in_domain::points;
pub(crate) use isolated::{counted, uncounted};
pub use parametrization::Representation;
pub use points::{Point, Points};
pub use solutions::{Root, Solutions};
pub(crate) use solutions::{note_on_digits, prints_apart};
pub(crate) use square::mixed;
