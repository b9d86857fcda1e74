//! Numbers with a stated noise: how they are read, printed and saved, and what the noise does.

use floatgb::{Builder, Constant, Error, Polynomial, Solutions, System, Tolerance, parse, solve};

fn auto(system: impl Into<System>) -> Solutions {
    Builder::new().tolerance(Tolerance::Auto).solve(system.into()).unwrap()
}

/// Asserts that the first coordinate of the last root can move by `reach`, and not much more.
#[track_caller]
fn assert_reaches(roots: &Solutions, reach: f64) {
    let radius = roots.last().unwrap().radii()[0].to_f64();
    assert!((reach..1.5 * reach).contains(&radius), "{radius}");
}

#[test]
fn it_overrides_the_digits() {
    for text in ["x = 2.51 ± 0.03", "x - 2.510000 +/- 3e-2", "x = 3±0.03", "x = (1/3) ± 0.03"] {
        assert_reaches(&auto(parse(text).unwrap()), 0.03);
    }
    assert_reaches(&auto(parse("x = 2.5 ± 0.0001").unwrap()), 0.0001);
    assert_reaches(&auto(parse("x = 2.5 ± 0.05; y = 1.23456789").unwrap()), 0.05);
    let [x] = Polynomial::variables(["x"]);
    assert_reaches(&auto([x - Constant::from(2.51).plus_minus(0.03)]), 0.03);
}

#[test]
fn it_prints_back() {
    let text = |input| parse(input).unwrap()[0].to_string();
    assert_eq!(text("2.51 +/- 0.03*x = 1"), "(2.51 ± 0.03)*x - 1");
    assert_eq!(text("x + (1/3) ± 0.5"), "x + ((1/3) ± 0.5)");
    for input in ["(x - 1000.52 ± 0.03)^2 = 25", "x*y = (2 ± 0.1)*(y + 1); y = 0 ± 0.01 + 2"] {
        let system = parse(input).unwrap();
        let again = parse(&system.to_string()).unwrap();
        assert_eq!(again, system);
        assert_reaches(&auto(again), 0.99 * auto(system).last().unwrap().radii()[0].to_f64());
    }
}

#[test]
fn an_unclear_one_is_refused() {
    for text in [
        "x ± 0.1",
        "x = 1/3 ± 0.1",
        "x = 1 ± 1/100",
        "x = 1 ± 3*10^-2",
        "x = 5 ± 0.1^2",
        "x^2 ± 0.1",
        "x = 1 ± -0.1",
        "x = 1 ± y",
        "x = 1 ± 0.1 ± 0.2",
        "x = ± 1",
        "x = 1 ±",
    ] {
        assert!(matches!(parse(text), Err(Error::Parse { .. })), "{text}");
    }
    let [x] = Polynomial::variables(["x"]);
    for noise in [-1.0, f64::NAN] {
        assert!(solve([&x - Constant::from(1).plus_minus(noise)]).is_err());
    }
}

#[test]
fn without_a_tolerance_a_note_says_that_it_is_unused() {
    assert!(solve(parse("x = 2.51 ± 0.03").unwrap()).unwrap().notes()[0].contains('±'));
}

#[cfg(feature = "serde")]
#[test]
fn a_saved_file_keeps_it_or_is_refused() {
    use floatgb::{Basis, HybridCoeff, Order, groebner};

    let saved = |text| groebner(parse(text)?, Order::Lex, HybridCoeff::default())?.to_json();
    let text = saved("x = 2.51 ± 0.03; y = (1 + I) ± 0.2").unwrap();
    let loaded = Basis::<HybridCoeff>::from_json(&text).unwrap();
    assert_eq!(loaded.generators()[0].to_string(), "x + (-2.51 ± 0.03)");
    assert_reaches(&auto(loaded.generators()), 0.03);
    for text in ["(x - 2.51 ± 0.03)^2 - 1", "x = 0 ± 0.1"] {
        assert!(matches!(saved(text), Err(Error::Invalid(why)) if why.contains("stated noise")));
    }
}
