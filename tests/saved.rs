//! Saved bases and traces: they come back as they were, and a bad file gets a clear error.

#![cfg(feature = "serde")]

mod common;

use std::cmp::Ordering;

use common::system;
use floatgb::rug::Rational;
use floatgb::{
    Basis, BracketCoeff, Builder, Cancel, Constant, EfloatCoeff, Error, Evidence, HybridCoeff,
    Limit, Magnitude, ModularCoeff, MonomialOrder, Order, Polynomial, RationalCoeff, Savable,
    System, Trace, Verdict, ZeroTest, eliminate, groebner, learn, saturate, shape,
};

const RATIONAL: &str = include_str!("saved/v1/rational.json");
const MODULAR: &str = include_str!("saved/v1/modular.json");
const BRACKET: &str = include_str!("saved/v1/bracket.json");
const EFLOAT: &str = include_str!("saved/v1/efloat.json");
const HYBRID: &str = include_str!("saved/v1/hybrid.json");
const TRACE: &str = include_str!("saved/v1/trace.json");

/// Saves and loads `basis`, and holds the copy against it.
fn reloaded<C: Savable<Value: PartialEq> + PartialEq>(basis: &Basis<C>) -> Basis<C> {
    let text = basis.to_json().unwrap();
    let copy = Basis::<C>::from_json(&text).unwrap_or_else(|error| panic!("{error}: {text}"));
    assert_eq!(copy.polynomials().len(), basis.polynomials().len());
    assert!(copy.into_iter().zip(basis).all(|(a, b)| a.terms().eq(b.terms())), "{text}");
    assert_eq!(
        (copy.vars(), copy.order(), copy.domain(), copy.generators(), copy.notes()),
        (basis.vars(), basis.order(), basis.domain(), basis.generators(), basis.notes())
    );
    assert_eq!(
        (copy.dimension(), copy.degree(), copy.evidence(), copy.to_string()),
        (basis.dimension(), basis.degree(), basis.evidence(), basis.to_string())
    );
    assert_eq!(
        (copy.correct_digits(), copy.intrinsic_loss()),
        (basis.correct_digits(), basis.intrinsic_loss())
    );
    assert_eq!(copy.to_json().unwrap(), text);
    copy
}

fn reload_in_floats(polys: &System, order: &Order) {
    reloaded(&groebner(polys, order.clone(), HybridCoeff::with_digits(40).first_prime(7)).unwrap());
    for domain in [BracketCoeff::with_digits(25), BracketCoeff::with_precision(60)] {
        reloaded(&groebner(polys, order.clone(), domain).unwrap());
    }
    for domain in [EfloatCoeff::with_digits(25), EfloatCoeff::with_precision(60)] {
        reloaded(&groebner(polys, order.clone(), domain).unwrap());
    }
}

#[test]
fn a_basis_comes_back_bit_for_bit_in_every_domain() {
    let block = Order::Block(vec![(1, Order::Lex), (2, Order::Weighted(vec![2, 3]))]);
    for text in [
        "x + 2*y + 2*z - 1; x^2 + 2*y^2 + 2*z^2 - x; 2*x*y + 2*y*z - y",
        "x*y - z/3; 0; 1e-300*y^2 - 2^100*x",
        "x - 0.5; x - 0.50001; y*z",
        "vars: x, y, z\n0",
    ] {
        for order in [Order::DegRevLex, Order::DegLex, Order::Lex, block.clone()] {
            let polys = system(text);
            reload_in_floats(&polys, &order);
            for domain in [RationalCoeff::new(), RationalCoeff::without_primes()] {
                reloaded(&groebner(&polys, order.clone(), domain).unwrap());
            }
            for prime in [7, (1 << 61) - 1] {
                reloaded(
                    &groebner(&polys, order.clone(), ModularCoeff::new(prime).unwrap()).unwrap(),
                );
            }
        }
    }
}

#[test]
fn any_constant_and_any_name_comes_back() {
    let polys = system("x^2 - sqrt(2)*I*y/(1 + pi); y^2 - sin(exp(1))*x + log(-3) + 0.25*I; z - I");
    reload_in_floats(&polys, &Order::Lex);
    let [a, b, c] = Polynomial::variables(["I", "pi", "\"a\";\n b"]);
    reload_in_floats(
        &[a - Constant::i(), b - Constant::pi(), c - Constant::e()].into(),
        &Order::Lex,
    );
}

#[test]
fn a_loaded_basis_still_knows_its_ideal() {
    let domain = RationalCoeff::new();
    let curve = eliminate(system("x - t^2; y - t^3"), &["t"], Order::Lex, domain).unwrap();
    let flipped = reloaded(&curve).change_order(Order::Weighted(vec![1, 2])).unwrap();
    assert_eq!(flipped.to_string(), "y^2 - x^3;");

    let [x, y] = Polynomial::variables(["x", "y"]);
    let line = saturate([&x * (&y - 1)], &x, Order::Lex, domain).unwrap();
    assert!(reloaded(&line).contains(&(&y - 1)).unwrap());

    let radical = shape(system("x^2; x*y; y^2"), domain).unwrap();
    assert_eq!(reloaded(radical.basis()).normal_form(&(&x + 2)).unwrap().to_string(), "2");

    let declared = groebner(system("x\n7\n2*x - 1"), Order::Lex, ModularCoeff::new(7).unwrap());
    assert!(reloaded(&declared.unwrap()).in_domain(domain).is_err());
}

#[test]
fn an_improved_basis_keeps_its_loss() {
    let polys = system("x + y - 1; x + 1.000001*y - 2");
    let basis = groebner(&polys, Order::Lex, EfloatCoeff::with_precision(30)).unwrap();
    assert!(reloaded(&basis.improved().unwrap()).intrinsic_loss().is_some());
}

#[test]
fn a_basis_under_a_tolerance_is_not_saved() {
    let builder = Builder::new().tolerance(floatgb::Tolerance::Auto);
    let basis = builder.groebner(system("x - 0.5"), Order::Lex, HybridCoeff::default()).unwrap();
    assert!(refusal(basis.to_json()).contains("under a tolerance"));
}

#[test]
fn written_digits_are_remembered() {
    let basis = groebner(system("x - 0.5; x - 0.51"), Order::Lex, RationalCoeff::new()).unwrap();
    let again = reloaded(&basis).change_order(Order::DegLex).unwrap();
    assert!(again.notes()[0].contains("tolerance"));
}

#[test]
fn serde_takes_both_as_fields() {
    let pair = (Trace::from_json(TRACE).unwrap(), Basis::<HybridCoeff>::from_json(HYBRID).unwrap());
    // A `Value` sorts the keys, and the pretty printer adds spaces.
    let text = serde_json::to_string_pretty(&serde_json::to_value(&pair).unwrap()).unwrap();
    let (trace, basis): (Trace, Basis<HybridCoeff>) = serde_json::from_str(&text).unwrap();
    assert_eq!((trace.parameters(), basis.to_string()), (pair.0.parameters(), pair.1.to_string()));
    let newer = serde_json::from_str::<Trace>(&TRACE.replace("\"version\":1", "\"version\":2"));
    assert!(newer.unwrap_err().to_string().contains("update floatgb"));
}

/// These files are never written again: every release has to read them as they are.
#[test]
fn files_of_version_1_load() {
    let rational = Basis::<RationalCoeff>::from_json(RATIONAL).unwrap();
    assert_eq!(rational.generators()[..], system("vars: t, x, y\n2*x - t^2; 3*y - t^3")[..]);
    assert_eq!((rational.to_string().as_str(), rational.dimension()), ("x^3 - 9/8*y^2;", 1));

    let modular = Basis::<ModularCoeff>::from_json(MODULAR).unwrap();
    assert_eq!(modular.to_string(), "x + 3;\ny^2 + 3;");
    assert_eq!((modular.generators().modulus(), modular.evidence()), (Some(7), Evidence::Exact));

    let bracket = Basis::<BracketCoeff>::from_json(BRACKET).unwrap();
    assert_eq!(bracket.to_string(), "x - 0.3333333333;");
    assert_eq!(bracket.evidence(), Evidence::Unchecked);
    let third = bracket.polynomials()[0].coefficient(&[0]).unwrap();
    let distance = (third.to_complex64().re + 1.0 / 3.0).abs();
    assert!((distance..1e-9).contains(&third.radius().to_f64()) && distance > 0.0);

    let efloat = Basis::<EfloatCoeff>::from_json(EFLOAT).unwrap();
    assert_eq!(efloat.to_string(), "x - 3.14159265359;");

    let hybrid = Basis::<HybridCoeff>::from_json(HYBRID).unwrap();
    assert_eq!(hybrid.to_string(), "y + (0.25 - I);\nx^2 - 1.414213562;");
    let finer = hybrid.in_domain(HybridCoeff::with_digits(20)).unwrap();
    assert_eq!(finer.polynomials()[1].to_string(), "x^2 - 1.4142135623730950488");

    let trace = Trace::from_json(TRACE).unwrap();
    assert_eq!(trace.parameters(), ["b", "a"]);
    let apply = |values: [i32; 2]| trace.apply(values, RationalCoeff::new()).unwrap();
    assert_eq!(apply([3, 2]).to_string(), "x^2 + 3/2*x - 1/4;");
    assert!(apply([3, 2]).notes().is_empty());
    assert_eq!(apply([3, 0]).to_string(), "x - 1/6;");
}

#[test]
fn a_trace_comes_back() {
    let polys = system("x^2 + a*y - sqrt(2); b*x*y - 1");
    let trace = learn(&polys, &["b", "a"], Order::Lex).unwrap();
    let copy = Trace::from_json(&trace.to_json().unwrap()).unwrap();
    let text = |trace: &Trace| trace.apply([2, 5], HybridCoeff::default()).unwrap().to_string();
    assert_eq!(text(&copy), text(&trace));
}

#[test]
fn no_changed_or_cut_file_loads() {
    fn damage<T>(file: &str, load: fn(&str) -> Result<T, Error>) {
        let file = file.trim_end();
        for place in 0..file.len() {
            assert!(load(&file[..place]).is_err());
            for bit in 0..7 {
                let mut bytes = file.as_bytes().to_vec();
                bytes[place] ^= 1 << bit;
                let text = String::from_utf8(bytes).unwrap();
                assert!(load(&text).is_err(), "{text}");
            }
        }
    }
    damage(HYBRID, Basis::<HybridCoeff>::from_json);
    damage(TRACE, Trace::from_json);
}

fn refusal<T>(result: Result<T, Error>) -> String {
    result.err().expect("a refusal").to_string()
}

#[test]
fn a_refusal_names_its_cause() {
    let load = |text: &str| refusal(Basis::<RationalCoeff>::from_json(text));
    let newer = r#"{"content": [], "format": "floatgb basis", "version": 2}"#;
    assert!(load(newer).contains("version 2"));
    assert!(load(TRACE).contains("floatgb trace"));
    assert!(load(HYBRID).contains("Basis<HybridCoeff>"));
    assert!(load(&RATIONAL.replace("9/8", "9/7")).contains("checksum"));
    assert!(load("x^2 - 1").contains("damaged"));
}

/// `file` with one edit, and with the checksum that goes with it.
fn forged(file: &str, from: &str, to: &str) -> String {
    let (head, content) = file.trim_end().split_once(",\"content\":").unwrap();
    assert!(content.contains(from), "{from} is not in {content}");
    let content = content.strip_suffix('}').unwrap().replacen(from, to, 1);
    let (head, checksum) = (head.rsplit_once(':').unwrap().0, crc32fast::hash(content.as_bytes()));
    format!("{head}:{checksum},\"content\":{content}}}")
}

#[test]
fn a_right_checksum_does_not_excuse_nonsense() {
    for (from, to, cause) in [
        (r#""t","x""#, r#""x","x""#, "listed twice"),
        ("[2,0,0]", "[2,0]", "one exponent for each"),
        ("[2,0,0]", "[0,1,0]", "monomial is listed twice"),
        (r#""value":"2""#, r#""value":"1/0""#, "not a number"),
        (r#""value":"2""#, r#""value":"1); x*(2""#, "not a number"),
        (r#""value":"2""#, r#""value":"9^9999999""#, "above the limit"),
        (r#""eliminated":1"#, r#""eliminated":4"#, "too many variables"),
        (r#""lex""#, r#"{"weighted":[1]}"#, "covers 1 variables"),
        ("[0,0,2]", "[1,0,2]", "does not fit"),
        ("[0,0,2]", "[0,4,2]", "monomials are out of order"),
        (r#"[1,"1"]"#, r#"[2,"1"]"#, "out of order"),
        (r#"[1,"1"]"#, r#"[1,"2"]"#, "leading coefficient"),
        (r#"[[[1,"1"]"#, r#"[[[0,"1"]],[[1,"1"]"#, "not reduced"),
        ("-9/8", "0", "is zero"),
    ] {
        let message = refusal(Basis::<RationalCoeff>::from_json(&forged(RATIONAL, from, to)));
        assert!(message.contains(cause), "{to}: {message}");
    }
    let modular = |from, to| refusal(Basis::<ModularCoeff>::from_json(&forged(MODULAR, from, to)));
    assert!(modular(r#"[0,"3"]"#, r#"[0,"7"]"#).contains("not in the domain"));
    assert!(modular(r#"{"modulus":7}"#, r#"{"modulus":8}"#).contains("not a prime"));
    assert!(refusal(Trace::from_json(&forged(TRACE, r#"["b","a"]"#, r#"["c"]"#))).contains("`c`"));
}

#[test]
fn loading_obeys_the_builder() {
    let strict = Builder::new().limit(Limit::Variables, 2);
    assert!(matches!(strict.load_basis::<RationalCoeff>(RATIONAL), Err(Error::Limit { .. })));
    let cancel = Cancel::new();
    cancel.cancel();
    assert_eq!(Builder::new().cancel_with(&cancel).load_trace(TRACE).err(), Some(Error::Cancelled));
}

#[test]
fn code_of_the_callers_own_is_not_saved() {
    #[derive(Debug)]
    struct Own;

    impl MonomialOrder for Own {
        fn compare(&self, a: &[u32], b: &[u32]) -> Ordering {
            a.cmp(b)
        }
    }

    impl ZeroTest<RationalCoeff> for Own {
        fn coefficient(&self, _: &RationalCoeff, value: &Rational, _: Magnitude) -> Verdict {
            if value.is_zero() { Verdict::Zero } else { Verdict::NonZero }
        }
    }

    let (polys, domain) = (system("a*x - 1"), RationalCoeff::new());
    assert!(refusal(groebner(&polys, Own, domain).unwrap().to_json()).contains("order Own"));
    assert!(refusal(learn(&polys, &["a"], Own).unwrap().to_json()).contains("order Own"));
    let tested = Builder::new().zero_test(Own).groebner(&polys, Order::Lex, domain).unwrap();
    assert!(refusal(tested.to_json()).contains("zero test"));
}
