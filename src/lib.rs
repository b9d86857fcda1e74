//! Gröbner bases and polynomial system solving in floating point.
//!
//! ```
//! use floatgb::{groebner, parse, solve, BracketCoeff, HybridCoeff, Order};
//!
//! let polys = parse("vars: x, y \n x^2 + 4*y^2 - 4; 2*y^2 - sqrt(2)*x;")?;
//!
//! let basis = groebner(&polys, Order::DegRevLex, BracketCoeff::with_precision(20))?;
//! println!("{basis}");
//!
//! let basis = groebner(&polys, Order::Lex, HybridCoeff::with_digits(30))?;
//! assert_eq!(basis.degree(), Some(4));
//!
//! for root in solve(&polys)?.real() {
//!     println!("{root}");
//! }
//! # Ok::<(), floatgb::Error>(())
//! ```
//!
//! | to | call |
//! |---|---|
//! | read or build polynomials | [`parse`], [`Polynomial`] |
//! | find all roots, with proven bounds | [`solve`], [`roots`] |
//! | find isolated roots, curves and surfaces | [`solve_isolated`], [`components`] |
//! | solve modulo a prime, in fractions or at one precision | [`solve_in`] |
//! | compute a basis and work with it | [`groebner`], [`Basis`], [`eliminate`], [`intersect`], [`saturate`], [`shape`] |
//! | solve one system for many numbers | [`Family`], [`learn`] |
//! | work with measured data | [`Builder::tolerance`], [`gcd`] |
//! | set digits, threads, limits, progress or cancellation | [`Builder`] |
//!
//! A basis is computed in a *domain*: floats checked modulo primes ([`HybridCoeff`], the usual
//! choice), intervals ([`BracketCoeff`]), floats with error estimates ([`EfloatCoeff`]), fractions
//! ([`RationalCoeff`]) or residues ([`ModularCoeff`]). Implement [`Coefficient`] for another.
//!
//! Every result has an [`Evidence`], which says how sure its number of roots or its terms are. The
//! same input gives the same output on every run, with any number of threads.
//!
//! The feature `serde` saves and loads bases, traces and families, and serializes roots. The feature
//! `cli` builds the `floatgb` command. The tutorial and the manual are in the folder `docs/`.

mod api;
mod arith;
mod certify;
mod coeff;
mod engine;
mod family;
mod gcd;
mod homotopy;
mod ideal;
mod inexact;
mod io;
mod linalg;
mod poly;
mod polytope;
mod program;
mod recover;
mod runtime;
mod solve;
mod univariate;
mod variety;

pub use api::{
    Builder, Family, Solvable, components, eliminate, gcd, groebner, intersect, is_groebner_basis,
    learn, least_precision, parse, parse_bytes, roots, saturate, shape, solve, solve_in,
    solve_isolated,
};
pub use arith::Magnitude;
pub use coeff::{
    Bracket, BracketCoeff, Coefficient, DomainTest, Efloat, EfloatCoeff, Evidence, Hybrid,
    HybridCoeff, Matrix, ModularCoeff, Monic, RationalCoeff, Reduction, Row, Verdict, ZeroTest,
};
pub use family::{Batch, Instance, Language, Status};
pub use gcd::{Gcd, GcdMethod};
pub use ideal::{
    Basis, BestFit, Division, Fit, HilbertSeries, Poly, QuotientRing, ShapeForm, Trace,
};
pub use inexact::{LichtblauTest, SasakiKakoTest, Tolerance};
#[cfg(feature = "serde")]
pub use io::Savable;
pub use poly::{Constant, MonomialOrder, Order, Polynomial, System};
pub use runtime::control::{Cancel, Phase, Progress};
pub use runtime::error::Error;
pub use runtime::limit::Limit;
pub use solve::{Method, Point, Points, Representation, Root, Solutions};
pub use variety::{Component, Components, Isolated, RealArc};
pub use {num_bigint, num_complex, rug};

/// Compiles and runs the code in the README and the manual.
#[cfg(all(doctest, feature = "serde"))]
mod manual {
    macro_rules! pages {
        ($($name:ident = $path:literal),*) => {$(
            #[doc = include_str!($path)]
            mod $name {}
        )*};
    }

    pages!(
        readme = "../README.md",
        command = "../docs/command.md",
        components = "../docs/components.md",
        domains = "../docs/domains.md",
        gcd = "../docs/gcd.md",
        ideals = "../docs/ideals.md",
        inexact = "../docs/inexact.md",
        input = "../docs/input.md",
        limits = "../docs/limits.md",
        reuse = "../docs/reuse.md",
        solving = "../docs/solving.md"
    );
}
