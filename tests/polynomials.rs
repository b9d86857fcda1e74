//! Polynomials from operators and term lists, conversions of numbers, and monomial orders.

use std::cmp::Ordering;

use floatgb::num_bigint::{BigInt, BigUint};
use floatgb::num_complex::Complex64;
use floatgb::rug::{Complex, Float, Integer, Rational};
use floatgb::{Constant, Error, MonomialOrder, Order, Polynomial, System};
use proptest::array::uniform4;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::RngSeed;

fn rational(numerator: i64, denominator: i64) -> Constant {
    Rational::from((numerator, denominator)).into()
}

#[test]
fn operators_agree_with_term_lists() {
    let [x, y] = Polynomial::variables(["x", "y"]);
    let terms = [(4, [0, 1]), (3, [2, 0]), (-1, [0, 0]), (-2, [2, 0]), (0, [5, 5])];
    let listed = Polynomial::from_terms(["x", "y"], terms).unwrap();
    assert_eq!(&x * &x + 4 * &y - 1, listed);
    assert_eq!(1 - (2 - x.pow(2)) + y.clone() / 0.25, listed);
    let mut built = x.clone();
    built *= &x;
    built += 4 * &y;
    built -= 1;
    assert_eq!(built, listed);
    let exponents: Vec<&[u32]> = listed.terms().map(|term| term.1).collect();
    assert_eq!(exponents, [[2, 0], [0, 1], [0, 0]]);
    assert_eq!((listed.degree(), listed.to_string().as_str()), (2, "x^2 + 4*y - 1"));
    assert_eq!((1..=2).map(|k| &x - k).product::<Polynomial>().to_string(), "x^2 - 3*x + 2");
    assert_eq!([x, y].into_iter().sum::<Polynomial>().to_string(), "x + y");
}

#[test]
fn variables_are_matched_by_name() {
    let ([y, x], [other_x, z]) =
        (Polynomial::variables(["y", "x"]), Polynomial::variables(["x", "z"]));
    assert!((&x - &other_x).is_zero());
    assert_eq!((&y + &z).vars(), ["y", "x", "z"]);
    assert_eq!(System::from([z, y]).vars(), ["x", "z", "y"]);
}

#[test]
fn faulty_term_lists_are_refused() {
    assert!(matches!(Polynomial::from_terms(["x", "x"], [(1, [1, 0])]), Err(Error::Invalid(_))));
    assert!(matches!(Polynomial::from_terms(["x", "y"], [(1, [1])]), Err(Error::Invalid(_))));
}

#[test]
fn a_double_is_its_shortest_decimal() {
    assert_eq!(Constant::from(0.1), rational(1, 10));
    assert_eq!(Constant::from(-2.5e-7), rational(-1, 4_000_000));
    assert_eq!(Constant::from(1e23), Integer::from(Integer::u_pow_u(10, 23)).into());
    assert_eq!(Constant::from_binary(0.1), rational(3_602_879_701_896_397, 1 << 55));
    assert_eq!(Constant::from(Complex64::new(0.1, -2.0)), rational(1, 10) - Constant::i() * 2);
}

#[test]
fn big_numbers_convert_exactly() {
    let power = Constant::from(1i128 << 100);
    assert_eq!(Constant::from(BigUint::from(1u8) << 100), power);
    assert_eq!(Constant::from(BigInt::from(-1) << 100), -&power);
    assert_eq!(Constant::from(Integer::from(1) << 100), power);
    assert_eq!(Constant::from(Float::with_val(53, 0.1)), Constant::from_binary(0.1));
    let parts = Constant::from(Complex::with_val(20, (0.5, -3))).to_gaussian();
    assert_eq!(parts, Some((Rational::from((1, 2)), Rational::from(-3))));
    assert_eq!((Constant::pi().to_gaussian(), Constant::i().as_rational()), (None, None));
}

#[test]
fn constants_evaluate_to_the_digits_asked_for() {
    // The two terms agree to 30 digits.
    let near = Integer::from(Integer::u_pow_u(10, 30)) + 1u8;
    let difference = Constant::from(&near).sqrt() - 1_000_000_000_000_000i64;
    let expected = Float::with_val(500, &near).sqrt() - 1e15;
    let error: Float = difference.to_complex(50).unwrap().real().clone() / expected - 1;
    assert!(error.abs() < 1e-50);
    let turned = Constant::pi() * Constant::i() + Constant::e();
    assert_eq!(turned.conjugate().to_complex64(), Complex64::new(1f64.exp(), -4.0 * 1f64.atan()));
}

#[test]
fn undefined_constants_spread_and_are_refused() {
    for undefined in [f64::NAN.into(), f64::INFINITY.into(), Constant::from(1) / 0] {
        let result = -(undefined * Constant::from(0) + Constant::pi()).sqrt();
        assert!(result.to_complex(10).is_err() && result.to_complex64().is_nan());
    }
}

#[test]
fn each_order_sorts_the_textbook_example() {
    // x*y^2*z, z^2, x^3 and x^2*z^2.
    let [a, b, c, d] = [[1, 2, 1], [0, 0, 2], [3, 0, 0], [2, 0, 2]];
    for (order, descending) in [
        (Order::Lex, [c, d, a, b]),
        (Order::DegLex, [d, a, c, b]),
        (Order::DegRevLex, [a, d, c, b]),
        (Order::Weighted(vec![1, 1, 5]), [d, b, a, c]),
        (Order::Block(vec![(2, Order::DegRevLex), (1, Order::Lex)]), [c, a, d, b]),
    ] {
        assert!(descending.is_sorted_by(|m, n| order.compare(m, n).is_gt()), "{order}");
    }
}

fn order() -> impl Strategy<Value = Order> {
    let plain = || select(vec![Order::DegRevLex, Order::DegLex, Order::Lex]);
    prop_oneof![
        plain(),
        vec(0..4u32, 4).prop_map(Order::Weighted),
        (0..=4usize, plain(), plain()).prop_map(|(k, a, b)| Order::Block(vec![(k, a), (4 - k, b)])),
    ]
}

fn polynomial() -> impl Strategy<Value = Polynomial> {
    let root = |n: i32| Constant::from(n).sqrt();
    let units = vec![1.into(), rational(1, 3), root(2), root(6), Constant::i(), Constant::pi()];
    let coefficient = (select(units), -5..5).prop_map(|(unit, k)| unit * k);
    (subsequence(&["x", "y", "z"], 2).prop_shuffle(), vec((coefficient, vec(0..3u32, 2)), 0..4))
        .prop_map(|(names, terms)| Polynomial::from_terms(names, terms).unwrap())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn orders_are_monomial_orders(
        order in order(),
        [a, b, c] in [uniform4(0..3u32), uniform4(0..3u32), uniform4(0..3u32)],
    ) {
        let verdict = order.compare(&a, &b);
        prop_assert_eq!(verdict == Ordering::Equal, a == b);
        prop_assert_eq!(order.compare(&b, &a), verdict.reverse());
        prop_assert!(order.compare(&a, &[0; 4]).is_ge());
        if order.compare(&b, &c) == verdict {
            prop_assert_eq!(order.compare(&a, &c), verdict);
        }
        let times_c = |m: [u32; 4]| [0, 1, 2, 3].map(|k| m[k] + c[k]);
        prop_assert_eq!(order.compare(&times_c(a), &times_c(b)), verdict);
    }

    #[test]
    fn polynomials_form_a_ring(p in polynomial(), q in polynomial(), r in polynomial()) {
        prop_assert_eq!(&p * &q, &q * &p);
        prop_assert_eq!((&p * &q) * &r, &p * (&q * &r));
        prop_assert_eq!(&p * (&q + &r), &p * &q + &p * &r);
        prop_assert_eq!(&p - &q + &q, -(-&p));
        prop_assert_eq!(p.pow(3), &p * &p * &p);
        let leibniz = p.derivative("x") * &q + &p * q.derivative("x");
        prop_assert_eq!((&p * &q).derivative("x"), leibniz);
    }

    #[test]
    fn doubles_convert_back(value in proptest::num::f64::NORMAL) {
        prop_assert_eq!(Constant::from(value).to_complex64().re, value);
        prop_assert_eq!(Constant::from_binary(value).to_complex64().re, value);
    }
}
