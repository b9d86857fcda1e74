//! Seeded random polynomials in x, y and z.

use floatgb::rug::{Integer, Rational};
use floatgb::{Constant, Order, Polynomial, System};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

pub const VARS: [&str; 3] = ["x", "y", "z"];

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..ProptestConfig::default()
    }
}

/// A small fraction other than zero.
pub fn fraction() -> BoxedStrategy<Rational> {
    (1..12, select(vec![1, 1, -1, -1, 3, -7])).prop_map(Rational::from).boxed()
}

/// A fraction that is often huge, tiny, or very near a small one.
pub fn awkward_fraction() -> BoxedStrategy<Rational> {
    let spoil = |(value, exponent, way): (Rational, u32, u8)| {
        let power = Rational::from(Integer::from(Integer::u_pow_u(10, exponent)));
        match way {
            0 => value * power,
            1 => value / power,
            2 => value + power.recip(),
            _ => value,
        }
    };
    (fraction(), 1..40u32, 0..7u8).prop_map(spoil).boxed()
}

pub fn gaussian() -> BoxedStrategy<Constant> {
    (fraction(), fraction()).prop_map(|(re, im)| Constant::i() * im + re).boxed()
}

/// A few terms of total degree up to `degree`.
pub fn polynomial(
    coefficient: BoxedStrategy<Rational>,
    degree: usize,
) -> BoxedStrategy<Polynomial> {
    let exponents = |factors: Vec<usize>| {
        [0, 1, 2].map(|variable| factors.iter().filter(|&&k| k == variable).count() as u32)
    };
    // A factor of 3 stands for the constant 1.
    let term = (coefficient, vec(0..4usize, degree).prop_map(exponents));
    vec(term, 2..5).prop_map(|terms| Polynomial::from_terms(VARS, terms).unwrap()).boxed()
}

/// Generic systems, and systems with common factors, multiple roots or hidden dependencies.
pub fn system_with(coefficient: BoxedStrategy<Rational>) -> BoxedStrategy<System> {
    let (lines, quadrics) = (polynomial(coefficient.clone(), 1), polynomial(coefficient, 2));
    let combine = |(l, q, kind): (Vec<Polynomial>, Vec<Polynomial>, u8)| match kind {
        0 => System::from(&q[..2]),
        1 => [&l[0] * &l[1], &l[0] * &l[2], q[0].clone()].into(),
        2 => [l[0].pow(2), l[1].pow(2), q[0].clone()].into(),
        3 => [&q[0] + &l[0] * &q[1], q[1].clone(), &l[1] * &q[0], q[2].clone()].into(),
        _ => q.into(),
    };
    (vec(lines, 3), vec(quadrics, 3), 0..6u8).prop_map(combine).boxed()
}

pub fn system() -> BoxedStrategy<System> {
    system_with(fraction())
}

/// Systems with eight solutions, counted with multiplicity.
pub fn finite_system() -> BoxedStrategy<System> {
    let complete = |lines: Vec<Polynomial>| {
        Polynomial::variables(VARS).iter().zip(lines).map(|(x, line)| x * x + line).collect()
    };
    vec(polynomial(fraction(), 1), 3).prop_map(complete).boxed()
}

pub fn order() -> BoxedStrategy<Order> {
    prop_oneof![
        Just(Order::DegRevLex),
        Just(Order::DegLex),
        Just(Order::Lex),
        vec(0..5u32, 3).prop_map(Order::Weighted),
        Just(Order::Block(vec![(1, Order::Lex), (2, Order::DegRevLex)])),
        Just(Order::Block(vec![(2, Order::DegLex), (1, Order::Lex)])),
    ]
    .boxed()
}
