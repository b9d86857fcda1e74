//! Gröbner bases and polynomial system solving in floating point.

mod arith;
mod builder;
mod coeff;
mod control;
mod engine;
mod error;
mod ideal;
mod inexact;
mod io;
mod limits;
mod poly;
mod solve;

pub use arith::Magnitude;
pub use builder::*;
pub use coeff::{
    Bracket, BracketCoeff, Coefficient, DomainTest, Efloat, EfloatCoeff, Evidence, Hybrid,
    HybridCoeff, Matrix, ModularCoeff, RationalCoeff, Reduction, Row, Verdict, ZeroTest,
};
pub use control::{Cancel, Phase, Progress};
pub use error::Error;
pub use ideal::{Basis, Division, Poly, QuotientRing, ShapeForm, Trace};
pub use inexact::*;
pub use io::*;
pub use limits::Limit;
pub use poly::{Constant, MonomialOrder, Order, Polynomial, System};
pub use solve::{Method, Root, Solutions};
pub use {num_bigint, num_complex, rug};
