//! Operations start from the basis that the caller holds, and are as accurate as a whole run.

mod common;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use common::families::family;
use common::textbook::Textbook;
use common::{assert_close, exact_basis, plain, system};
use floatgb::{
    Basis, BracketCoeff, Builder, Coefficient, Evidence, HybridCoeff, ModularCoeff, Order, Phase,
    Polynomial, RationalCoeff, groebner,
};

/// A builder, and the number of matrices of Buchberger's algorithm that its calls have reduced.
fn counting() -> (Builder, Arc<AtomicUsize>) {
    let count = Arc::new(AtomicUsize::new(0));
    let seen = count.clone();
    let builder = Builder::new().on_progress(move |progress| {
        seen.fetch_add(usize::from(progress.phase() == Phase::Basis), Relaxed);
    });
    (builder, count)
}

fn ask<C: Coefficient>(basis: &Basis<C>, k: u32) {
    let x = Polynomial::variable_list(basis.vars());
    let member = &basis.generators()[1] * (&x[2] + k);
    assert!(basis.contains(&member).unwrap());
    assert!(!basis.contains(&(&member + 1)).unwrap());
    assert_eq!(basis.normal_form(&(&member + &x[4])).unwrap().terms().len(), 1);
    assert!(basis.divide(&member).unwrap().remainder().is_zero());
}

fn assert_computes_no_more_bases<C: Coefficient>(basis: &Basis<C>, count: &AtomicUsize) {
    ask(basis, 0);
    let before = count.load(Relaxed);
    (1..4).for_each(|k| ask(&basis.clone(), k));
    let last = Polynomial::variable_list(basis.vars()).remove(4);
    let ring = basis.quotient_ring().unwrap();
    assert_eq!(ring.multiplication_matrix(&last).unwrap().len(), 16);
    assert_eq!(ring.minimal_polynomial(&last, "t").unwrap().terms().next().unwrap().1, [16]);
    assert_eq!(basis.change_order(Order::Lex).unwrap().polynomials().len(), 5);
    assert_eq!(count.load(Relaxed), before, "{:?}", basis.domain());
}

#[test]
fn later_questions_compute_no_basis() {
    fn check(domain: impl Coefficient) {
        let (builder, count) = counting();
        let basis = builder.groebner(family("katsura-4"), Order::DegRevLex, domain).unwrap();
        assert_computes_no_more_bases(&basis, &count);
    }
    common::in_number_domains!(20, |domain| check(domain));
    check(ModularCoeff::new(1_073_741_827).unwrap());
    check(BracketCoeff::with_precision(200));
    check(RationalCoeff::without_primes());
}

#[cfg(feature = "serde")]
#[test]
fn a_loaded_basis_is_prepared_once() {
    let (builder, count) = counting();
    let saved = groebner(family("katsura-4"), Order::DegRevLex, HybridCoeff::default()).unwrap();
    let basis = builder.load_basis::<HybridCoeff>(&saved.to_json().unwrap()).unwrap();
    assert_computes_no_more_bases(&basis, &count);
}

#[test]
fn remainders_have_their_digits_however_much_cancels() {
    let polys = family("katsura-4");
    let x = Polynomial::variable_list(polys.vars());
    for order in [Order::DegRevLex, Order::Lex] {
        let exact = plain(&exact_basis(&polys, &order));
        let power = &x[0] * &x[1] * &x[3] * &x[4];
        let remainder = Textbook::new(&order).remainder(&power, &exact);
        let mut questions = vec![(power.clone(), remainder.clone())];
        for depth in [10, 40, 100, 500] {
            let tiny = polys.parse_polynomial(&format!("1e-{depth}")).unwrap() * &x[4];
            questions.push((&power - &remainder + &tiny, tiny));
        }
        common::in_number_domains!(30, |domain| {
            let basis = groebner(&polys, order.clone(), domain).unwrap();
            for (question, wanted) in &questions {
                let found = basis.normal_form(question).unwrap();
                assert_close(&[found], std::slice::from_ref(wanted), 30);
            }
        });
    }
}

#[test]
fn rational_quotients_multiply_back() {
    let polys = family("katsura-4");
    let basis = groebner(&polys, Order::DegRevLex, RationalCoeff::new()).unwrap();
    let sum: Polynomial = Polynomial::variable_list(polys.vars()).into_iter().sum();
    let mut dividend = Polynomial::from(1);
    for _ in 0..5 {
        dividend = dividend * &sum + 1;
        let division = basis.divide(&dividend).unwrap();
        let quotients = plain(division.quotients());
        let member: Polynomial = quotients.iter().zip(polys.iter()).map(|(q, f)| q * f).sum();
        assert!((member + &plain([division.remainder()])[0] - &dividend).is_zero());
    }
}

#[test]
fn arguments_may_bring_new_constants() {
    let polys = system("x - sqrt(6); y^2 - pi*x");
    let parse = |text: &str| polys.parse_polynomial(text).unwrap();
    common::in_float_domains!(25, |domain| {
        let (builder, count) = counting();
        let basis = builder.groebner(&polys, Order::DegRevLex, domain).unwrap();
        let before = count.load(Relaxed);
        for (question, wanted) in [
            ("x", "sqrt(6)"),
            ("sqrt(2)*x - 2*sqrt(3) + y", "y"),
            ("sqrt(15)*y^2 + I*y", "3*pi*sqrt(10) + I*y"),
            ("sin(1)*x + e*y", "sin(1)*sqrt(6) + e*y"),
        ] {
            assert_close(&[basis.normal_form(&parse(question)).unwrap()], &[parse(wanted)], 25);
        }
        for k in 2..60 {
            assert!(basis.contains(&parse(&format!("sqrt({k})*x - sqrt({})", 6 * k))).unwrap());
            assert!(!basis.contains(&parse(&format!("sqrt({k})*x + sqrt({})", 6 * k))).unwrap());
        }
        assert_eq!(count.load(Relaxed), before);

        let hidden = parse("(sin(1)^2 + cos(1)^2)*x - sqrt(6)");
        assert!(basis.contains(&hidden).unwrap());
        assert_eq!(basis.divide(&hidden).unwrap().evidence(), Evidence::Modular);
    });
}

#[test]
fn threads_share_a_basis() {
    let basis = groebner(family("katsura-4"), Order::DegRevLex, HybridCoeff::default()).unwrap();
    let basis = &basis;
    std::thread::scope(|scope| (0..4).for_each(|k| _ = scope.spawn(move || ask(basis, k))));
}
