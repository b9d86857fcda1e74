//! Starting points by continuation, whose cost grows with the number of roots and not its cube.
//!
//! [`Starts`] is a start system with its numbered paths to a target. [`Straight`] leads from the
//! roots of any square system to another, and [`follow`] tracks any [`Homotopy`] at all.

mod bundle;
pub(crate) mod compiled;
mod isotropic;
mod monodromy;
mod pace;
pub(crate) mod parameter;
mod points;
mod polish;
mod polyhedral;
mod products;
mod sliding;
mod starts;
pub(crate) mod straight;
pub(crate) mod tracker;

pub(crate) use monodromy::Monodromy;
pub(crate) use pace::{Care, Fate};
pub(crate) use polish::polished;
pub(crate) use sliding::Sliding;
pub(crate) use starts::{Rival, Starts};

pub(crate) type Point = Vec<num_complex::Complex64>;

/// Paths followed between two looks at the count.
pub(crate) const WAVE: usize = 1024;
