//! Systems with infinitely many solutions: their isolated roots, and their irreducible components.
//!
//! Both rest on `isolated`. The components of dimension `d` meet `d` random hyperplanes in the
//! isolated roots of the sliced system, their witness points, and `split` sorts those.

mod arcs;
mod component;
mod decompose;
mod isolated;
mod slices;
mod split;
mod witness;

pub use arcs::RealArc;
pub use component::Component;
pub use decompose::Components;
pub(crate) use decompose::decompose;
pub use isolated::Isolated;
pub(crate) use isolated::isolated;
