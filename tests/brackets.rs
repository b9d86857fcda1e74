//! Brackets and efloats on systems that are large enough for the kernel.

mod common;

use common::families::family;
use common::{assert_close, distance, plain, system, value};
use floatgb::{
    Basis, BracketCoeff, Builder, Constant, DomainTest, EfloatCoeff, Evidence, HybridCoeff,
    LichtblauTest, Magnitude, Order, Polynomial, RationalCoeff, System, Verdict, ZeroTest,
    groebner,
};

/// The domain's own test, in the place of a caller's: every row is reduced and judged.
#[derive(Debug)]
struct Own;

impl<C: floatgb::Coefficient> ZeroTest<C> for Own {
    fn coefficient(&self, domain: &C, value: &C::Value, scale: Magnitude) -> Verdict {
        DomainTest::default().coefficient(domain, value, scale)
    }
}

fn exact(system: &System, order: Order) -> Vec<Polynomial> {
    plain(&groebner(system, order, RationalCoeff::new()).unwrap())
}

#[track_caller]
fn assert_holds(basis: &Basis<BracketCoeff>, exact: &[Polynomial], digits: u32) {
    assert_close(basis.polynomials(), exact, digits);
    assert!(basis.correct_digits().unwrap() >= digits);
    for (poly, exact) in basis.into_iter().zip(exact) {
        for (coefficient, monomial) in exact.terms() {
            let bracket = poly.coefficient(monomial).unwrap();
            let error = distance(&bracket.midpoint(), &value(coefficient));
            assert!(error.log2().to_f64() <= bracket.radius().log2(), "{bracket:?}");
        }
    }
}

/// The polynomials with `factor^k * x` for their variable `x` of number `k`.
fn stretched(polys: &[Polynomial], factor: &Constant) -> Vec<Polynomial> {
    let stretch = |polynomial: &Polynomial| {
        let vars: Vec<Polynomial> =
            polynomial.vars().iter().map(|name| Polynomial::variables([name])[0].clone()).collect();
        let zero: Polynomial = vars
            .iter()
            .fold(&vars[0] * Constant::from(0), |sum, var| sum + var * Constant::from(0));
        polynomial.terms().fold(zero, |sum, (coefficient, exponents)| {
            let mut term = &vars[0] * Constant::from(0) + coefficient;
            for (k, (var, &exponent)) in vars.iter().zip(exponents).enumerate() {
                let scaled = (0..k).fold(var.clone(), |scaled, _| scaled * factor);
                term = (0..exponent).fold(term, |term, _| term * &scaled);
            }
            sum + term
        })
    };
    polys.iter().map(stretch).collect()
}

#[test]
fn every_route_in_brackets_holds_the_rational_basis() {
    let drl = Order::DegRevLex;
    let cases =
        [("katsura-5", &drl), ("cyclic-5", &drl), ("noon-4", &drl), ("katsura-4", &Order::Lex)];
    for (name, order) in cases {
        let (system, order) = (family(name), || order.clone());
        let exact = exact(&system, order());
        let fixed = groebner(&system, order(), BracketCoeff::with_precision(100)).unwrap();
        assert_holds(&fixed, &exact, 50);
        assert_eq!((fixed.evidence(), fixed.check_support()), (Evidence::Unchecked, Ok(true)));
        assert!(fixed.correct_digits() <= Some(100), "{name} ran above its precision");
        assert_holds(
            &groebner(&system, order(), BracketCoeff::with_digits(30)).unwrap(),
            &exact,
            30,
        );
        let judged = Builder::new().zero_test(Own);
        let basis = judged.groebner(&system, order(), BracketCoeff::with_precision(100)).unwrap();
        assert_holds(&basis, &exact, 50);

        let efloats = EfloatCoeff::with_precision(100);
        assert_close(groebner(&system, order(), efloats).unwrap().polynomials(), &exact, 50);
        assert_close(judged.groebner(&system, order(), efloats).unwrap().polynomials(), &exact, 50);
        let relative = Builder::new().zero_test(LichtblauTest::new(1e-50, 1e-40));
        assert_close(
            relative.groebner(&system, order(), efloats).unwrap().polynomials(),
            &exact,
            50,
        );
    }
}

#[test]
fn brackets_converge_as_the_precision_rises_and_fail_below_it() {
    let system = family("katsura-6");
    let exact = exact(&system, Order::DegRevLex);
    let at = |digits| groebner(&system, Order::DegRevLex, BracketCoeff::with_precision(digits));
    assert_eq!(at(6).unwrap().check_support(), Ok(false));
    let loss = 60 - at(60).unwrap().correct_digits().unwrap();
    for digits in [45, 61, 150, 240] {
        assert_holds(&at(digits).unwrap(), &exact, digits - loss - 2);
    }
}

/// Stretching the variables stretches the basis, so the exact one is known.
#[test]
fn complex_rows_and_rows_that_span_thousands_of_bits_are_held() {
    let system = family("katsura-4");
    let exact = exact(&system, Order::DegRevLex);
    for factor in ["(2 + I)/3", "1e-7", "1e90", "1e-60*(1 + I)"] {
        let factor = common::system(&format!("x + {factor}"))[0].terms().last().unwrap().0.clone();
        let input = System::from(&stretched(&system, &factor));
        let monic = |(polynomial, original): (Polynomial, &Polynomial)| {
            let key =
                |m: &[u32]| (m.iter().sum::<u32>(), m.iter().rev().map(|e| !e).collect::<Vec<_>>());
            let lead = original.terms().map(|term| term.1).max_by_key(|m| key(m)).unwrap();
            let coefficient = polynomial.terms().find(|term| term.1 == lead).unwrap().0.clone();
            polynomial * (Constant::from(1) / coefficient)
        };
        let wanted: Vec<Polynomial> =
            stretched(&exact, &factor).into_iter().zip(&exact).map(monic).collect();
        for domain in [BracketCoeff::with_precision(80), BracketCoeff::with_digits(40)] {
            assert_holds(&groebner(&input, Order::DegRevLex, domain).unwrap(), &wanted, 40);
        }
        let judged = Builder::new().zero_test(Own);
        let basis = judged.groebner(&input, Order::DegRevLex, BracketCoeff::with_precision(80));
        assert_holds(&basis.unwrap(), &wanted, 40);
    }
}

#[test]
fn the_output_does_not_depend_on_the_threads() {
    let system = family("katsura-7");
    let text = |threads| {
        let builder = Builder::new().threads(threads);
        let domain = BracketCoeff::with_precision(60);
        let guided = builder.groebner(&system, Order::DegRevLex, domain).unwrap();
        let judged = builder.zero_test(Own).groebner(&system, Order::DegRevLex, domain).unwrap();
        (guided.to_string(), judged.to_string())
    };
    assert_eq!(text(1), text(3));
}

#[test]
fn the_default_domain_rounds_short_fractions_where_floats_lose_many_bits() {
    for (name, digits) in [("cyclic-6", 200), ("eco-8", 240)] {
        let system = family(name);
        let basis = groebner(&system, Order::DegRevLex, HybridCoeff::with_digits(digits)).unwrap();
        assert!(basis.correct_digits() >= Some(digits));
        assert_close(basis.polynomials(), &exact(&system, Order::DegRevLex), digits);
    }
}

#[test]
fn coefficients_of_very_different_sizes_are_not_refused() {
    let mut inputs = vec![
        "vars: p, q, r\n1e9*q*r - 1e2*p*r + 2e-10*p^2*r; -5e8*p^2*q^2*r^2 + 3e-15*q^2 + 7e18*p;
         7e-10*p*q^2*r^2 - 5e7*p^2*r + 3e-1*q^2"
            .to_owned(),
    ];
    for (a, b) in [(55, 40), (30, 90), (200, 17), (35, 35)] {
        let cubic = format!("(1e{a}*q - 1)*(q - 7)*(1e{b}*q - 2)");
        inputs.push(format!("vars: p, q\np^3 - 2 + {cubic}; {cubic}"));
    }
    for input in inputs {
        let system = system(&input);
        let basis = groebner(&system, Order::DegRevLex, HybridCoeff::default()).unwrap();
        assert_close(basis.polynomials(), &exact(&system, Order::DegRevLex), 16);
    }
}
