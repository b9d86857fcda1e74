//! The five coefficient domains: their axioms, and what each promises about its numbers.

mod common;

use common::families::family;
use common::random::{self, seeded};
use common::textbook::Textbook;
use common::{agreement, assert_close, distance, exact_basis, in_float_domains, over, plain};
use common::{size, system, value};
use floatgb::rug::Complex;
use floatgb::{
    Basis, BracketCoeff, Coefficient, Constant, EfloatCoeff, Evidence, HybridCoeff, Magnitude,
    ModularCoeff, Order, Polynomial, RationalCoeff, System, Verdict, groebner, least_precision,
};
use proptest::array::uniform3;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

/// The axioms of a field, where equal means that the domain takes the difference for zero.
fn assert_axioms<C: Coefficient>(field: &C, constants: &[Constant; 3]) {
    let embed = |constant: &Constant| field.embed(constant).unwrap();
    let [a, b, c] = &constants.each_ref().map(embed);
    let (add, mul) = (|a: &_, b: &_| field.add(a, b), |a: &_, b: &_| field.mul(a, b));
    let equal = |law: &str, left: &C::Value, right: &C::Value| {
        assert_eq!(field.is_zero(&field.sub(left, right)), Verdict::Zero, "{law} in {field:?}");
    };
    equal("a + b", &add(a, b), &add(b, a));
    equal("a * b", &mul(a, b), &mul(b, a));
    equal("a + b + c", &add(&add(a, b), c), &add(a, &add(b, c)));
    equal("a * b * c", &mul(&mul(a, b), c), &mul(a, &mul(b, c)));
    equal("a * (b + c)", &mul(a, &add(b, c)), &add(&mul(a, b), &mul(a, c)));
    equal("a + 0", &add(a, &field.zero()), a);
    equal("a * 1", &mul(a, &field.one()), a);
    equal("a - b + b", &add(&field.sub(a, b), b), a);
    equal("the image of a sum", &embed(&(&constants[0] + &constants[1])), &add(a, b));
    equal("the image of a product", &embed(&(&constants[0] * &constants[1])), &mul(a, b));
    match field.inverse(a) {
        Some(inverse) => equal("a / a", &mul(a, &inverse), &field.one()),
        None => assert!(field.characteristic() > 0 && field.is_zero(a) == Verdict::Zero),
    }
    let mut target = c.clone();
    field.sub_product(&mut target, a, b);
    equal("c - a * b", &target, &field.sub(c, &mul(a, b)));
    field.clear(&mut target);
    equal("a cleared value", &target, &field.zero());
    assert!(field.inverse(&field.sub(a, a)).is_none());
    assert_eq!(field.is_zero(&field.sub(&add(a, &field.one()), a)), Verdict::NonZero);
}

#[track_caller]
fn assert_within(midpoint: &Complex, radius: Magnitude, exact: &Constant) {
    let error = distance(midpoint, &value(exact));
    assert!(error.log2().to_f64() <= radius.log2(), "{midpoint} ± {radius:?} misses {exact}");
}

/// Each coefficient with the exact one that it stands for.
fn paired<'a, C: Coefficient>(
    basis: &'a Basis<C>,
    exact: &'a [Polynomial],
) -> impl Iterator<Item = (&'a C::Value, Constant)> {
    let terms = basis.into_iter().zip(exact).flat_map(|(poly, exact)| {
        let coefficient = |m| exact.terms().find(|term| term.1 == m).unwrap().0.clone();
        poly.terms().map(move |(value, monomial)| (value, coefficient(monomial)))
    });
    terms.collect::<Vec<_>>().into_iter()
}

fn assert_true_digits(system: &System, order: &Order, digits: u32, exact: &[Polynomial]) {
    let basis = groebner(system, order.clone(), HybridCoeff::with_digits(digits)).unwrap();
    let claimed = basis.correct_digits().unwrap_or(digits);
    assert!(claimed >= digits, "{claimed} of {digits} digits");
    assert_close(basis.polynomials(), exact, claimed);
    paired(&basis, exact).for_each(|(c, exact)| assert_within(&c.value(), c.error(), &exact));
}

fn real_or_complex() -> BoxedStrategy<Constant> {
    prop_oneof![random::awkward_fraction().prop_map(Constant::from), random::gaussian()].boxed()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_domain_is_a_field(
        real in uniform3(random::fraction().prop_map(Constant::from)),
        complex in uniform3(random::gaussian()),
        prime in select(vec![2, 5, 251, (1 << 31) - 1, (1 << 32) + 15, (1 << 63) - 25]),
    ) {
        assert_axioms(&RationalCoeff::new(), &real);
        assert_axioms(&ModularCoeff::new(prime).unwrap(), &real);
        for constants in [real, complex] {
            in_float_domains!(20, |domain| assert_axioms(&domain, &constants));
        }
    }

    #[test]
    fn a_bracket_contains_the_exact_value(
        digits in 1..40u32,
        steps in vec((0..5u8, real_or_complex()), 1..20),
    ) {
        let domain = BracketCoeff::with_precision(digits);
        let (mut bracket, mut exact) = (domain.one(), Constant::from(1));
        for (operation, constant) in steps {
            let operand = domain.embed(&constant).unwrap();
            match (operation, domain.inverse(&bracket)) {
                (0, _) => (bracket, exact) = (domain.add(&bracket, &operand), exact + constant),
                (1, _) => (bracket, exact) = (domain.sub(&bracket, &operand), exact - constant),
                (2, _) => (bracket, exact) = (domain.mul(&bracket, &operand), exact * constant),
                (3, Some(inverse)) => (bracket, exact) = (inverse, Constant::from(1) / exact),
                _ => {
                    domain.sub_product(&mut bracket, &operand, &operand);
                    exact = exact - &constant * &constant;
                }
            }
            assert_within(&bracket.midpoint(), bracket.radius(), &exact);
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn brackets_reach_the_support_keep_it_and_converge(
        system in random::system(),
        order in random::order(),
    ) {
        let exact = plain(&exact_basis(&system, &order));
        let least = least_precision(&system, order.clone()).unwrap();
        let at = |digits| groebner(&system, order.clone(), BracketCoeff::with_precision(digits));
        prop_assert!(agreement(&plain(&at(least).unwrap()), &exact).is_some());
        // The support can be right by luck at first, so the loss is measured well above that.
        let claimed = at(least + 40).unwrap().correct_digits().unwrap_or(least + 40);
        for more in [0, 1, 20, 80] {
            let basis = at(least + 40 + more).unwrap();
            assert_close(basis.polynomials(), &exact, (claimed + more).saturating_sub(2));
            for (bracket, exact) in paired(&basis, &exact) {
                assert_within(&bracket.midpoint(), bracket.radius(), &exact);
            }
        }
    }

    #[test]
    fn claimed_digits_are_true(
        system in random::system_with(random::awkward_fraction()),
        order in random::order(),
        digits in 1..80u32,
    ) {
        let exact = plain(&exact_basis(&system, &order));
        assert_true_digits(&system, &order, digits, &exact);
        in_float_domains!(digits, |domain| {
            let basis = groebner(&system, order.clone(), domain).unwrap();
            assert_close(basis.polynomials(), &exact, digits);
        });
    }

    #[test]
    fn complex_bases_are_right(system in random::system(), shift in random::gaussian()) {
        let (mut polys, order) = (system.to_vec(), Order::DegRevLex);
        polys[0] += shift;
        let exact = Textbook::new(&order).basis(&polys);
        assert_true_digits(&System::from(&polys), &order, 25, &exact);
        in_float_domains!(25, |domain| {
            assert_close(groebner(&polys, order.clone(), domain).unwrap().polynomials(), &exact, 25)
        });
    }

    #[test]
    fn a_tiny_first_prime_changes_nothing(
        system in random::system(),
        order in random::order(),
        prime in select(vec![2, 3, 5, 7, 11, 101]),
    ) {
        let basis = groebner(&system, order.clone(), HybridCoeff::default().first_prime(prime));
        assert_close(basis.unwrap().polynomials(), &plain(&exact_basis(&system, &order)), 16);
    }
}

#[test]
fn an_unlucky_prime_is_replaced() {
    let cases = [
        ("a leading coefficient", "P*x^2 + x - 1", "x^2 + x/P - 1/P"),
        ("a later coefficient", "x^2 + P*x - 1", "x^2 + P*x - 1"),
        ("a denominator", "x/P - 1", "x - P"),
        ("a whole generator", "P*x - P; y", "y; x - 1"),
        ("a generator that reduces to zero", "x - P; x", "1"),
        ("a pair that reduces to zero", "x*y - 1; x^2 - 1; y^2 - 1 - P", "1"),
        ("a late pair", "x^2*y - 1; x*y^2 - 1; x^3 - 1 + P*y - P", "y - 1; x - 1"),
        ("a multiplier", "x + y + 1; y - 2; z + x + (1 + P)*y", "z + 2*P - 1; y - 2; x + 3"),
    ];
    for prime in [2, 101, 1_073_741_827, (1 << 61) - 1] {
        for (divided, input, wanted) in cases {
            println!("{prime} divides {divided}");
            let [input, wanted] = [input, wanted].map(|text| text.replace('P', &prime.to_string()));
            let (system, domain) = (system(&input), HybridCoeff::default().first_prime(prime));
            let basis = groebner(&system, Order::Lex, domain).unwrap();
            assert_close(basis.polynomials(), &over(system.vars(), &wanted), 16);
        }
    }
}

#[test]
fn larger_systems_agree_with_rational_arithmetic() {
    let (lex, drl) = (Order::Lex, Order::DegRevLex);
    let cases = [("katsura-4", &lex), ("katsura-5", &drl), ("cyclic-5", &lex), ("dense-4", &drl)];
    let mut rebuilt = 0;
    for (name, order) in cases.into_iter().chain([("eco-7", &drl), ("reimer-4", &drl)]) {
        let system = family(name);
        let exact = exact_basis(&system, order);
        let lifted = groebner(&system, order.clone(), RationalCoeff::new()).unwrap();
        assert_eq!(exact.evidence(), Evidence::Exact);
        rebuilt += usize::from(lifted.evidence() == Evidence::Modular);
        assert_eq!(plain(&lifted), plain(&exact), "{name}");
        for digits in [1, 16, 150] {
            assert_true_digits(&system, order, digits, &plain(&exact));
        }
    }
    // Small runs stay in rational arithmetic, and would show nothing about the primes.
    assert!(rebuilt >= 4, "only {rebuilt} bases came from residues");
}

#[test]
fn relations_among_constants_are_seen() {
    let cases = [
        ("x - sqrt(2)*sqrt(3); x - sqrt(6)", "x - sqrt(6)", Evidence::Modular),
        ("x^2 - pi^2; x^2 - 2*pi*x + pi^2", "x - pi", Evidence::Modular),
        ("x^2 + 1; x^3 - I", "x + I", Evidence::Modular),
        ("x - pi; x - 3.14159265358979323846264338327950288", "1", Evidence::Modular),
        ("x - sin(1)^2 - cos(1)^2; x^2 - 1", "x - 1", Evidence::Modular),
        ("x - sqrt(pi^4 + 2*pi^3 + pi^2)/pi + pi; x^2 - 1", "x - 1", Evidence::Numeric),
        ("(sin(1)^2 + cos(1)^2 - 1)*x^2 + x - 2", "x - 2", Evidence::Modular),
        ("(sqrt(pi^4 + 2*pi^3 + pi^2)/pi - pi - 1)*x^2 + x - 2", "x - 2", Evidence::Numeric),
        ("x - sin(1)^2 - cos(1)^2; x - 1 - 1e-400", "1", Evidence::Modular),
    ];
    for (input, wanted, evidence) in cases {
        let system = system(input);
        in_float_domains!(30, |domain| {
            let basis = groebner(&system, Order::DegRevLex, domain).unwrap();
            assert_close(basis.polynomials(), &over(system.vars(), wanted), 30);
            // A contradiction needs no help from the relation, so either evidence is true of it.
            assert!(basis.evidence() == evidence || wanted == "1", "{input}: {basis:?}");
        });
    }
}

#[test]
fn efloats_follow_cancellation() {
    let domain = EfloatCoeff::with_precision(30);
    let near_one = domain.embed(&(Constant::from(1e-20) + 1)).unwrap();
    let small = domain.sub(&near_one, &domain.one());
    let digits_left = (size(&small.value()).to_f64() / small.error().to_f64()).log10();
    assert!((7.0..=10.0).contains(&digits_left), "{digits_left}");
}
