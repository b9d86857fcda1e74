//! Ideals as users hold them: bases, membership, elimination, quotient rings and reusable runs.

mod basis;
mod best_fit;
mod construct;
mod context;
mod division;
mod evaluate;
mod fit;
mod further;
mod hilbert;
mod poly;
mod quotient;
mod shape;
mod support;
mod trace;

pub use basis::Basis;
pub use best_fit::BestFit;
pub(crate) use construct::{elimination, extension, intersection, saturation, side_by_side};
pub(crate) use context::{Context, Nearby, NearbyRun};
pub use division::Division;
pub(crate) use fit::Accuracy;
pub use fit::Fit;
pub use hilbert::HilbertSeries;
pub use poly::Poly;
pub use quotient::QuotientRing;
pub use shape::ShapeForm;
pub(crate) use support::least_precision;
pub(crate) use trace::Parametric;
pub use trace::Trace;
