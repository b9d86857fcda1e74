//! GCDs under a tolerance.

use floatgb::{Builder, Error, Evidence, Gcd, GcdMethod, parse};

const UNIVARIATE: &str = include_str!("gcd_examples/univariate.poly");
const COMPLEX: &str = include_str!("gcd_examples/complex.poly");
const MULTIVARIATE: &str = include_str!("gcd_examples/multivariate.poly");
const NOISY: &str = include_str!("gcd_examples/multivariate-noisy.poly");

fn by(method: GcdMethod, text: &str, tolerance: &str) -> Result<Gcd, Error> {
    Builder::new().tolerance(tolerance.parse()?).gcd_by(parse(text)?, method)
}

fn auto(text: &str) -> Gcd {
    by(GcdMethod::Auto, text, "auto").unwrap()
}

/// The residual of the printed text, by exact arithmetic.
fn printed_residual(text: &str, found: &Gcd) -> f64 {
    let (inputs, (gcd, cofactors)) = (parse(text).unwrap(), found.to_strings());
    let square = |(input, cofactor)| {
        let rest = inputs.parse_polynomial(&format!("({gcd})*({cofactor})")).unwrap() - input;
        rest.terms().map(|term| term.0.to_complex64().norm_sqr()).sum::<f64>()
    };
    inputs.iter().zip(cofactors).map(square).sum::<f64>().sqrt()
}

/// The least residuals come from an independent minimisation in multiple precision.
#[test]
fn lichtblaus_examples_reach_the_least_residual() {
    for (text, pair, degree, least) in [
        (UNIVARIATE, "1e-2,1e-2", 6, 5.30805e-5),
        (COMPLEX, "1e-4,1e-2", 6, 1.09845e-6),
        (MULTIVARIATE, "1e-6,1e-2", 10, 0.0),
        (NOISY, "1e-2,1e-2", 10, 3.01828e-2),
    ] {
        for (method, tolerance) in
            [(GcdMethod::Auto, "auto"), (GcdMethod::Lcm, "auto"), (GcdMethod::Auto, pair)]
        {
            let found = by(method, text, tolerance).unwrap();
            assert_eq!(
                (found.gcd().degree(), found.evidence()),
                (degree, Evidence::Tolerance),
                "{method:?} {pair}"
            );
            for residual in [found.residual(), printed_residual(text, &found)] {
                assert!((residual - least).abs() <= 1e-4 * least, "{tolerance}: {residual}");
            }
            assert!(!found.fit().unwrap().is_ambiguous());
        }
    }
}

#[test]
fn the_structure_holds_over_the_range_and_ends_below_it() {
    let degree =
        |noise: f64| by(GcdMethod::Auto, COMPLEX, &noise.to_string()).unwrap().gcd().degree();
    let range = by(GcdMethod::Auto, COMPLEX, "1e-6").unwrap().fit().unwrap().range();
    assert!(range.contains(&1e-6));
    assert_eq!([degree(1.1 * range.start()), degree(0.9 * range.end())], [6, 6]);
    assert!(degree(0.9 * range.start()) < 6);
}

#[test]
fn a_polynomial_without_decimals_stays_exact() {
    assert!(auto("x^2 - 2; 0; x - 1.41421").to_string().starts_with("x - 1.41421356"));
}

#[test]
fn short_decimals_beside_long_ones_count_as_trimmed() {
    assert_eq!(auto("x - 0.5; x^2 - 0.2500001").gcd().degree(), 1);
    let found = auto("x^2 - 2.0000000; x - 1.4");
    assert_eq!(found.to_string(), "1");
    assert!(found.fit().unwrap().is_ambiguous() && found.notes()[0].contains("degree 1"));
}

#[test]
fn a_fit_that_chance_explains_is_ambiguous() {
    assert!(auto("x^2 - 1.5*x + 0.5; x - 0.9").fit().unwrap().is_ambiguous());
    assert!(by(GcdMethod::Auto, UNIVARIATE, "1e-6,1e-2").unwrap().fit().unwrap().is_ambiguous());
}

#[test]
fn noise_far_below_that_of_doubles_is_resolved() {
    let text = |end| format!("x^2 - 2; x - 1.414213562373095048801688724209{end}");
    assert_eq!(
        [auto(&text("69808")), auto(&text("69908"))].map(|found| found.gcd().degree()),
        [1, 0]
    );
}

#[test]
fn scale_does_not_matter() {
    assert_eq!(auto("1.23456e400*x - 1.00000e-400; x^2 - 6.56108e-1601").gcd().degree(), 1);
    assert_eq!(auto("1.23456e400*x - 1.00000e-400; x^2 - 6.57108e-1601").gcd().degree(), 0);
}

#[test]
fn terms_that_cancel_in_the_product_are_found() {
    let found = auto("x^7 - 2.54649970*y^7; x^5 - 1.94966383*y^5");
    assert!(found.to_string().starts_with("x - 1.1428571"));
    assert_eq!(found.cofactors()[0].terms().len(), 7);
}

#[test]
fn residues_take_no_tolerance() {
    assert!(matches!(by(GcdMethod::Auto, "x\n5\nx^2+1, x-2", "auto"), Err(Error::Invalid(_))));
}
