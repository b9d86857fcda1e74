//! Values of functions never merge roots, hide a small number or pass for zero unannounced.

mod common;

use common::{assert_close, in_float_domains, over, solved, system};
use floatgb::rug::Float;
use floatgb::{Constant, Evidence, HybridCoeff, Order, Solutions, gcd, groebner, shape};

/// Is 1, by a square root that is not found exactly.
const UNDECIDED_ONE: &str = "(sqrt(pi^4 + 2*pi^3 + pi^2)/pi - pi)";

/// `1 - cos(..)` twelve deep, which is 3.087074217983919979628647e-1316.
fn nested_cosines() -> String {
    (0..12).fold("1".to_owned(), |inner, _| format!("(1 - cos({inner}))"))
}

/// The only root has this last coordinate, within its radius and the digits written.
#[track_caller]
fn assert_last_coordinate(found: &Solutions, wanted: &str) {
    let wanted = Float::with_val(200, Float::parse(wanted).unwrap());
    let [root] = &found[..] else { panic!("{found}") };
    let error = (wanted.clone() - root.point().pop().unwrap().real()).abs();
    assert!(error <= root.radii().pop().unwrap() + wanted.abs() * 1e-24, "{root}");
}

#[test]
fn a_function_value_does_not_merge_a_close_pair() {
    for (text, distinct, real) in [
        ("10*x - 1; (y - 1)^2 + x^700; z - sin(1)", 2, 0),
        ("x - 1/1000; (y - sin(1))^2 + x^300", 2, 0),
        ("x^100 - log(2)*(1e10*x - 1)^2; y - x", 100, 4),
    ] {
        let found = solved(text);
        assert_eq!((found.len(), found.real().len()), (distinct, real), "{text}");
        assert!(found.iter().all(|root| root.is_certified()));
    }
    let beside = solved(&format!("10*x - 1; (y - 1)^2 + x^700; z - {UNDECIDED_ONE}"));
    assert_eq!((beside.len(), beside.real().len()), (2, 0));
}

#[test]
fn a_disguised_zero_does_not_swallow_a_small_value() {
    assert_last_coordinate(&solved("x - 1/1000; y - cos(pi/2) - x^1000"), "1e-3000");
    let logs = "log(1 + 1e-200*sqrt(2)) + log(1 - 1e-200*sqrt(2)) - log(1 - 2e-400)";
    assert_last_coordinate(&solved(&format!("x - 1/1000; y + {logs} - x^1000")), "1e-3000");
    let powers = "u - (sin(1)^2 + cos(1)^2 - 9/10); w - 1/10; z - u^2000 + w^2000 - w^4000";
    assert_last_coordinate(&solved(powers), "1e-4000");
    in_float_domains!(16, |domain| {
        let basis = groebner(system("x - 1/1000; sin(pi) - x^1000"), Order::DegRevLex, domain);
        assert_eq!(basis.unwrap().to_string(), "1;");
    });
}

#[test]
fn a_tiny_constant_is_not_zero() {
    let tiny = nested_cosines();
    assert_last_coordinate(&solved(&format!("x - {tiny}")), "3.087074217983919979628647e-1316");
    let difference = solved("x - (tan(sin(exp(-2000))) - sin(tan(exp(-2000))))");
    assert_last_coordinate(&difference, "2.512650590543240302531002e-6082");

    let scaled = system(&format!("vars: y, x\n x - 1e1320; y - 1 - {tiny}*x"));
    let basis = groebner(&scaled, Order::DegRevLex, HybridCoeff::default()).unwrap();
    let wanted = over(scaled.vars(), "x - 1e1320; y - 30871.74217983919979628647");
    assert_close(basis.polynomials(), &wanted, 16);
}

#[test]
fn identities_are_decided_exactly() {
    for zero in [
        "tan(pi/4) - 1",
        "cos(pi/5) - (1 + sqrt(5))/4",
        "cos(2*pi/7) + cos(4*pi/7) + cos(6*pi/7) + 1/2",
        "tan(3*pi/11) + 4*sin(2*pi/11) - sqrt(11)",
        "sin(pi/5) - sqrt(10 - 2*sqrt(5))/4",
        "sin(pi/180) - cos(89*pi/180)",
        "exp(I*pi) + 1",
        "exp(log(2)/2) - sqrt(2)",
        "exp(log(pi)) - pi",
        "cos(I*log(2)) - 5/4",
        "log(exp(4*I)) - 4*I + 2*pi*I",
        "log(8)/log(2) - 3",
        "log(1 + sqrt(2)) + log(sqrt(2) - 1)",
        "4*log((5 + I)/(5 - I)) - log((239 + I)/(239 - I)) - I*pi/2",
        "sqrt(5 + 2*sqrt(6)) - sqrt(2) - sqrt(3)",
        "sqrt(11 + 2*sqrt(29)) + sqrt(11 - 2*sqrt(29)) - sqrt(22 + 2*sqrt(5))",
        "exp(log(2 + sqrt(5))/3) - (1 + sqrt(5))/2",
        "sqrt(I) - (1 + I)/sqrt(2)",
        "sqrt(1 - cos(1)^2) - sin(1)",
        "sqrt(2*pi) - sqrt(2)*sqrt(pi)",
        "sin(sin(1)^2 + cos(1)^2) - sin(1)",
        "exp(1/(1 + sqrt(2))) - exp(sqrt(2) - 1)",
        "sqrt(cos(pi/2))",
    ] {
        assert!(zero.parse::<Constant>().unwrap().to_complex(20).unwrap().is_zero(), "{zero}");
        let double = solved(&format!("x^2 - ({zero})"));
        assert_eq!(double.to_string(), "x = 0 (multiplicity 2)", "{zero}");
        assert!(double[0].is_certified(), "{zero}");
        assert_eq!(solved(&format!("x^2 - ({zero}) + 1e-90")).len(), 2, "{zero}");
    }
}

#[test]
fn a_conjugate_or_a_near_miss_is_no_identity() {
    for (left, right) in [
        ("sqrt(3 - 2*sqrt(2))", "1 - sqrt(2)"),
        ("cos(3*pi/5)", "(1 + sqrt(5))/4"),
        ("sin(4*pi/3)", "sqrt(3)/2"),
        ("log(exp(4*I))", "4*I"),
        ("sqrt(cos(2)^2)", "cos(2)"),
        ("exp(pi*sqrt(163))", "262537412640768744"),
        ("sin(sin(exp(-300)))", "sin(exp(-300))"),
    ] {
        assert_eq!(solved(&format!("(x - ({left}))*(x - ({right}))")).len(), 2, "{left}");
    }
}

#[test]
fn remainders_shapes_and_gcds_keep_what_is_small() {
    let point = system("vars: y, x\n x - 1/10; y - sin(1)^2");
    let basis = groebner(&point, Order::Lex, HybridCoeff::default()).unwrap();
    let dividend = point.parse_polynomial("y + cos(1)^2 - 1 + x^2000").unwrap();
    assert_eq!(basis.normal_form(&dividend).unwrap().to_string(), "1e-2000");
    assert!(!basis.contains(&dividend).unwrap());

    let pair = system("vars: x, y\n 10*x - 1; y^2 + log(6) - log(2) - log(3) - x^2000");
    let form = shape(pair, HybridCoeff::default()).unwrap();
    assert_eq!(form.polynomials()[0].to_string(), "y^2 - 1e-2000");

    let found = gcd(system("(x - sin(1))*(x^2 + x + 1 - cos(exp(-500))); x^2 + cos(1)^2 - 1"));
    let found = found.unwrap();
    assert_eq!((found.gcd().degree(), found.evidence()), (1, Evidence::Modular));
    assert_eq!(found.to_strings().1[0].matches(" + ").count(), 2);
}

#[test]
fn a_guess_is_named_and_not_certified() {
    let names_it = |notes: &[String]| notes.iter().any(|note| note.contains("sqrt(pi^2 + 2*pi^3"));
    let zero = solved(&format!("x - 1; y - x + {UNDECIDED_ONE}"));
    assert_eq!((zero.to_string().as_str(), zero.evidence()), ("x = 1, y = 0", Evidence::Numeric));
    assert!(!zero[0].is_certified() && zero[0].radii()[1] > 0 && names_it(zero.notes()));

    let pair = system(&format!("x - {UNDECIDED_ONE}; x^2 - 1"));
    assert!(names_it(groebner(&pair, Order::Lex, HybridCoeff::default()).unwrap().notes()));
    assert!(names_it(gcd(&pair).unwrap().notes()));

    let deep = format!("u - {UNDECIDED_ONE}/10; w - 1/10; z - u^2000 + w^2000 - w^4000");
    assert_last_coordinate(&solved(&deep), "1e-4000");
}
