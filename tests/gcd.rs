//! GCDs of polynomials read exactly.

use floatgb::{Builder, Constant, Error, Evidence, GcdMethod, Polynomial, gcd, parse};
use proptest::prelude::*;

fn texts(input: &str) -> String {
    let [auto, lcm] = [GcdMethod::Auto, GcdMethod::Lcm]
        .map(|method| Builder::new().gcd_by(parse(input).unwrap(), method).unwrap().to_strings());
    assert_eq!(auto, lcm, "{input}");
    format!("{} | {}", auto.0, auto.1.join(", "))
}

#[test]
fn zeros_constants_and_single_inputs_have_a_gcd() {
    assert!(gcd(Vec::<Polynomial>::new()).unwrap().gcd().is_zero());
    assert_eq!(texts("0; 0"), "0 | 0, 0");
    assert_eq!(texts("3; x"), "1 | 3, x");
    assert_eq!(texts("0; 2*x + 1"), "x + 1/2 | 0, 2");
    assert_eq!(texts("x*y; x*z; x^2"), "x | y, z, x");
    assert_eq!(
        texts("x^1000 - 1; x^750 - 1"),
        "x^250 - 1 | x^750 + x^500 + x^250 + 1, x^500 + x^250 + 1"
    );
}

#[test]
fn the_gcd_is_monic_and_printed_in_lex() {
    assert_eq!(texts("vars: x, y\n (2*x + y^3)*y; (2*x + y^3)*x"), "x + 1/2*y^3 | 2*y, 2*x");
}

#[test]
fn a_declared_modulus_is_the_field() {
    assert_eq!(texts("x,y\n2\nx^2+y^2, x^2+x*y, x*y+y^2+x+y"), "x + y | x + y, x, y + 1");
    assert_eq!(texts("x\n5\nx^2+1, x-2"), "x + 3 | x + 2, 1");
}

#[test]
fn gaussian_factors_are_exact() {
    let found = gcd(parse("x^2 + y^2/9; (3*x + I*y)*(x - 1)").unwrap()).unwrap();
    assert_eq!((found.to_string().as_str(), found.evidence()), ("x + 1/3*I*y", Evidence::Exact));
}

#[test]
fn irrational_factors_have_the_digits_asked_for() {
    let polys = parse("(x*y - pi)*(x + I); (x*y - pi)*(y + sqrt(3)); (x*y - pi)*x").unwrap();
    let found = Builder::new().digits(30).gcd(polys).unwrap();
    assert_eq!(found.to_string(), "x*y - 3.14159265358979323846264338328");
    assert_eq!(found.evidence(), Evidence::Modular);
    assert!(found.residual() > 0.0 && found.residual() < 1e-28);
    assert_eq!(texts("x^2 - 2; x - sqrt(2) + 1e-60").split(" | ").next(), Some("1"));
    assert_eq!(
        texts("(x - sqrt(2))*(x + 1e-80); x^2 - 2").split(" | ").nth(1),
        Some("x + 1e-80, x + 1.414213562373095")
    );
}

#[test]
fn a_hidden_identity_is_numeric_evidence() {
    let found = gcd(parse("x - sqrt(pi^4 + 2*pi^3 + pi^2)/pi + pi; x^2 - 1").unwrap()).unwrap();
    assert_eq!((found.to_string().as_str(), found.evidence()), ("x - 1", Evidence::Numeric));
}

#[test]
fn only_coprime_decimals_get_the_hint() {
    let hints =
        |text| gcd(parse(text).unwrap()).unwrap().notes().concat().contains("--tolerance auto");
    assert!(hints("x^2 - 2; x - 1.41421"));
    assert!(!hints("x^2 - 2; x - 7/5") && !hints("x^2 - 0.25; x - 0.5"));
}

#[test]
fn bad_input_is_refused() {
    let undefined = Polynomial::from(Constant::from(f64::NAN));
    assert!(matches!(gcd([undefined]), Err(Error::Invalid(_))));
    assert!(matches!(Builder::new().digits(0).gcd(parse("x").unwrap()), Err(Error::Invalid(_))));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default()
    })]

    /// `h` and `h*k + 1` are coprime, whatever `h` and `k` are.
    #[test]
    fn a_planted_factor_is_the_gcd(
        terms in prop::array::uniform3(prop::collection::vec((1..9, prop::array::uniform3(0..3u32)), 1..7))
    ) {
        let [g, h, k] = terms.map(|terms| Polynomial::from_terms(["x", "y", "z"], terms).unwrap());
        let lead = g.terms().max_by_key(|term| term.1).unwrap().0;
        for method in [GcdMethod::Auto, GcdMethod::Lcm] {
            let found = Builder::new().gcd_by([&g * &h, &g * (&h * &k + 1)], method).unwrap();
            prop_assert_eq!(found.gcd(), &(&g / lead));
            prop_assert_eq!(&found.cofactors()[0], &(&h * lead));
            prop_assert_eq!(found.evidence(), Evidence::Exact);
        }
    }
}

#[test]
fn a_tiny_coefficient_is_kept_and_a_hidden_zero_is_not_called_exact() {
    let with = |lead: &str| gcd(parse(&format!("({lead})*x^2 + x - 1; x - 1")).unwrap()).unwrap();
    for tiny in ["1/(1 + 1/pi^2000) - 1", "1 - cos(exp(-1000))"] {
        assert_eq!(with(tiny).to_string(), "1");
    }
    let hidden = with("sqrt(pi^4 + 2*pi^3 + pi^2)/pi - pi - 1");
    assert_eq!((hidden.to_string(), hidden.evidence()), ("x - 1".into(), Evidence::Numeric));
}

#[test]
fn sparse_factors_in_many_variables_are_exact() {
    let sparse = |seed: usize| {
        let term = |k: usize| {
            let powers =
                (0..10).map(|v| format!("*x{v}^{}", (seed + k * k * (v + 2) + v * seed) % 7 % 4));
            format!(" + ({k} + {seed}*I){}", powers.collect::<String>())
        };
        format!("(1{})", (1..7).map(term).collect::<String>())
    };
    // The first factor lacks most variables, and the cofactors have other leading coefficients.
    let common = format!("x3*(x8*x9 - 2)*{}", sparse(1));
    let polys =
        parse(&format!("{common}*{}; {common}*{}; {common}", sparse(2), sparse(3))).unwrap();
    let found = gcd(&polys[..2]).unwrap();
    let (lead, _) = polys[2].terms().max_by_key(|term| term.1).unwrap();
    assert_eq!((found.gcd() * lead, found.evidence()), (polys[2].clone(), Evidence::Exact));
}
