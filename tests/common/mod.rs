//! What the tests of the engine share: random systems, comparisons, and a textbook division.

#![allow(dead_code, unused_imports, unused_macros, reason = "each test binary uses a part")]

#[path = "../../benches/common/families.rs"]
pub mod families;
pub mod planted;
pub mod random;
pub mod textbook;

use floatgb::rug::{Complex, Float};
use floatgb::{
    Basis, Coefficient, Constant, Order, Poly, Polynomial, RationalCoeff, Solutions, System,
};

/// Digits to which exact constants are evaluated: more than any test compares.
const REFERENCE_DIGITS: u32 = 250;

/// Runs `$body` in each floating domain, asked for `$digits` digits.
macro_rules! in_float_domains {
    ($digits:expr, |$domain:ident| $body:expr) => {{
        let $domain = floatgb::HybridCoeff::with_digits($digits);
        $body;
        let $domain = floatgb::BracketCoeff::with_digits($digits);
        $body;
        let $domain = floatgb::EfloatCoeff::with_digits($digits);
        $body;
    }};
}

/// Runs `$body` in each domain of characteristic 0.
macro_rules! in_number_domains {
    ($digits:expr, |$domain:ident| $body:expr) => {{
        let $domain = floatgb::RationalCoeff::new();
        $body;
        common::in_float_domains!($digits, |$domain| $body)
    }};
}

pub(crate) use {in_float_domains, in_number_domains};

pub fn system(text: &str) -> System {
    floatgb::parse(text).unwrap_or_else(|error| panic!("{text:?}: {error}"))
}

pub fn solved(text: &str) -> Solutions {
    floatgb::solve(system(text)).unwrap_or_else(|error| panic!("{text}: {error}"))
}

pub fn number(text: &str) -> Constant {
    text.parse().unwrap()
}

/// Polynomials between semicolons, over `vars`.
pub fn over(vars: &[String], text: &str) -> Vec<Polynomial> {
    let ring = System::from(Polynomial::variable_list(vars));
    let parts = text.split(';').filter(|part| !part.trim().is_empty());
    parts.map(|part| ring.parse_polynomial(part).unwrap()).collect()
}

/// The basis by rational arithmetic throughout.
pub fn exact_basis(system: &System, order: &Order) -> Basis<RationalCoeff> {
    floatgb::groebner(system, order.clone(), RationalCoeff::without_primes()).unwrap()
}

/// The polynomials with their midpoints as exact coefficients.
pub fn plain<'a, C: Coefficient>(polys: impl IntoIterator<Item = &'a Poly<C>>) -> Vec<Polynomial> {
    polys.into_iter().map(|poly| poly.to_polynomial().unwrap()).collect()
}

pub fn size(value: &Complex) -> Float {
    Float::with_val(64, value.abs_ref())
}

pub fn value(constant: &Constant) -> Complex {
    constant.to_complex(REFERENCE_DIGITS).unwrap()
}

pub fn distance(a: &Complex, b: &Complex) -> Float {
    size(&Complex::with_val(64, a - b))
}

/// The digits to which all coefficients agree; `None` if the monomials differ.
pub fn agreement(found: &[Polynomial], wanted: &[Polynomial]) -> Option<f64> {
    let same_support = |(a, b): (&Polynomial, &Polynomial)| {
        a.terms().map(|term| term.1).eq(b.terms().map(|term| term.1))
    };
    (found.len() == wanted.len() && found.iter().zip(wanted).all(same_support)).then(|| {
        let pairs = found.iter().zip(wanted).flat_map(|(a, b)| a.terms().zip(b.terms()));
        let values = pairs.map(|(a, b)| (value(a.0), value(b.0)));
        let digits = values.map(|(a, b)| -(distance(&a, &b) / size(&b)).log10().to_f64());
        digits.fold(f64::INFINITY, f64::min)
    })
}

/// The same monomials, and coefficients that agree to `digits` digits.
#[track_caller]
pub fn assert_close<C: Coefficient>(found: &[Poly<C>], wanted: &[Polynomial], digits: u32) {
    let agreed = agreement(&plain(found), wanted);
    assert!(
        agreed.is_some_and(|agreed| agreed >= f64::from(digits)),
        "{agreed:?} digits in {}: found {found:?}, wanted {}",
        std::any::type_name::<C>(),
        System::from(wanted)
    );
}
