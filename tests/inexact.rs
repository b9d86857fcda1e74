//! Bases and roots of rounded data. Expected values are those of the systems before rounding.

use floatgb::{
    Basis, BracketCoeff, Builder, EfloatCoeff, Error, Evidence, HybridCoeff, LichtblauTest,
    ModularCoeff, Order, Polynomial, RationalCoeff, Root, Solutions, Tolerance, groebner, parse,
    solve,
};

const CURVE: &str = include_str!("inexact/lichtblau-singular-curve.poly");
const POSE: &str = include_str!("inexact/lichtblau-camera-pose.poly");
const CASSOU: &str = include_str!("inexact/lichtblau-cassou.poly");
const CAPRASSE: &str = include_str!("inexact/lichtblau-caprasse.poly");
const PERTURBED: &str = include_str!("inexact/lichtblau-caprasse-perturbed.poly");

fn under(tolerance: &str) -> Builder {
    Builder::new().tolerance(tolerance.parse().unwrap())
}

fn roots(tolerance: &str, text: &str) -> Solutions {
    under(tolerance).solve(parse(text).unwrap()).unwrap()
}

fn basis(tolerance: &str, text: &str, order: Order) -> Basis<HybridCoeff> {
    under(tolerance).groebner(parse(text).unwrap(), order, HybridCoeff::default()).unwrap()
}

/// Asserts that `root` is real, and has `truth` within radii that are below `widest`.
#[track_caller]
fn assert_holds(root: &Root, truth: &[f64], widest: f64) {
    for ((x, radius), truth) in root.to_f64().unwrap().iter().zip(root.radii()).zip(truth) {
        assert!((x - truth).abs() <= radius && radius < widest, "{root}: radius {radius}");
    }
}

fn multiplicities(roots: &Solutions) -> Vec<usize> {
    roots.iter().map(Root::multiplicity).collect()
}

#[test]
fn the_singular_point_is_the_least_squares_one() {
    for tolerance in ["auto", "1e-4", "1e-2,0"] {
        let roots = roots(tolerance, CURVE);
        assert_eq!((multiplicities(&roots), roots.evidence()), (vec![1], Evidence::Tolerance));
        let point = roots[0].to_f64().unwrap();
        assert!((point[0] - 1.183_991_074_197_073).abs() < 1e-14 && point[1] == 0.0);
        let fit = roots.fit().unwrap();
        assert!(fit.range().contains(&fit.tolerance()) && fit.backward_error() <= fit.tolerance());
    }
}

#[test]
fn the_camera_has_two_double_poses() {
    let truth = [5_f64.sqrt(), 3.0, 5_f64.sqrt(), 1.0];
    for roots in [roots("auto", POSE), roots("1e-3,0", POSE)] {
        assert_eq!(multiplicities(&roots), [2, 2]);
        assert_holds(&roots[0], &truth.map(|x| -x), 0.02);
        assert_holds(&roots[1], &truth, 0.02);
    }
}

#[test]
fn lichtblaus_square_systems_have_their_roots_under_pairs() {
    assert_eq!(roots("1e-30,1e-30", CASSOU).len(), 10);
    assert_eq!(roots("1e-30,1e-30", PERTURBED).degree(), 56);
    let caprasse = roots("1e-10,1e-8", CAPRASSE);
    assert_eq!((caprasse.len(), caprasse.degree()), (32, 56));
}

#[test]
fn a_cluster_is_one_real_root() {
    for (text, truth, multiplicity) in [
        ("x^2 - 2.82843*x + 2", vec![2_f64.sqrt()], 2),
        ("x^2 - 2.828427*x + 2", vec![2_f64.sqrt()], 2),
        ("x^3 - x^2 + 0.333333*x - 0.037037", vec![1.0 / 3.0], 3),
        ("x^2 + y^2 - 1; x + y - 1.41421", vec![0.5_f64.sqrt(); 2], 2),
        ("x^2 - 0.666667*x + 0.111111; x*y - 0.333333*y; y^2", vec![1.0 / 3.0, 0.0], 3),
    ] {
        let roots = roots("auto", text);
        assert_eq!(multiplicities(&roots), [multiplicity], "{text}");
        assert_holds(&roots[0], &truth, 0.05);
    }
    assert_eq!(multiplicities(&roots("auto", "x^2 - 2.82850*x + 2")), [1, 1]);
}

#[test]
fn a_radius_is_how_far_the_noise_moves_the_root() {
    assert_holds(&roots("auto", "x^2 - 2.0")[1], &[1.95_f64.sqrt()], 0.03);
    assert_holds(&roots("1e-3", "x - 5")[0], &[5.0 * 1.001 / 0.999], 0.015);
}

#[test]
fn a_root_that_rounding_made_is_dropped_with_a_note() {
    // The hyperbolas share an asymptote, so one of their crossings is at infinity.
    let roots = roots("auto", "x*(x - 0.333333333*y) - 1; (y + 1)*(3*x - y) - 2*x - 5*y");
    assert!(roots.notes().iter().any(|note| note.starts_with("Dropped")), "{roots:?}");
    let exact = solve(parse("x*(x - y/3) - 1; (y + 1)*(3*x - y) - 2*x - 5*y").unwrap()).unwrap();
    assert_eq!(roots.degree(), exact.degree());
    assert_eq!(self::roots("auto", "0.1*x - 1000").len(), 1);
}

#[test]
fn a_nearby_curve_is_infinitely_many_solutions() {
    for text in
        ["0.333333*x + 0.666667*y - 1; x + 2*y - 3", "(x - 0.333333*y)*(x - 2); (3*x - y)*(y - 5)"]
    {
        let outcome = under("auto").solve(parse(text).unwrap());
        assert!(matches!(outcome, Err(Error::InfinitelyMany { dimension: 1, .. })), "{text}");
        assert_eq!(basis("auto", text, Order::DegRevLex).dimension(), 1);
    }
}

#[test]
fn vague_roots_are_no_curve() {
    let wilkinson: Vec<String> = (1..=20).map(|k| format!("(x - {k})")).collect();
    assert_eq!(roots("1e-12", &wilkinson.join("*")).degree(), 20);
    let moments = "a + b - 1.2; a*x + b*y - 0.7; a*x^2 + b*y^2 - 0.7; a*x^3 + b*y^3 - 1.2";
    let arm = "0.5*c + 0.4*d - 0.6; 0.5*s + 0.4*t - 0.3; c^2 + s^2 - 1; d^2 + t^2 - 1";
    for text in [moments, arm] {
        assert_eq!(roots("auto", text).degree(), 2, "{text}");
    }
}

#[test]
fn a_monic_polynomial_keeps_its_degree() {
    let quartic = "x^4 - 11.0*x^3 + 42.5*x^2 - 66.9*x + 35.4";
    let quintic = "x^5 - 16.5*x^4 + 1.03e2*x^3 - 3.01e2*x^2 + 4.04e2*x - 1.95e2";
    let found = [quartic, quintic].map(|text| roots("auto", text));
    assert_eq!(found.each_ref().map(Solutions::degree), [4, 5]);
    assert!(found.iter().all(|roots| roots.fit().unwrap().is_ambiguous()));
}

#[test]
fn a_wide_cluster_does_not_swallow_a_sharp_root() {
    let text = "x^8 - 39.67*x^7 + 662.9*x^6 - 6069*x^5 + 33100*x^4 - 109300*x^3 + 211400*x^2 \
                - 216100*x + 87630";
    let (found, exact) = (roots("auto", text), solve(parse(text).unwrap()).unwrap());
    assert_eq!((found.degree(), found[0].multiplicity()), (8, 1));
    assert_holds(&found[0], &exact[0].to_f64().unwrap(), 1e-3);
    assert!(found.fit().unwrap().backward_error() <= found.fit().unwrap().tolerance());
}

#[test]
fn a_decimal_in_a_product_moves_as_one_number() {
    let [x] = Polynomial::variables(["x"]);
    let built = under("auto").solve([(x - 1000.52).pow(2) - 25.31]).unwrap();
    for found in [roots("auto", "(x - 1000.52)^2 - 25.31"), built] {
        assert_eq!(multiplicities(&found), [1, 1]);
        assert_holds(&found[0], &[1000.515 - 25.315_f64.sqrt()], 0.01);
    }
    let ranges = "(x - 500010.123)^2 + (y - 4000020.456)^2 = 25.000^2;
                  (x - 500040.123)^2 + (y - 4000020.456)^2 = 25.001^2;
                  (x - 500025.123)^2 + (y - 4000070.456)^2 = 30.000^2";
    assert_eq!(multiplicities(&roots("auto", ranges)), [1]);
    assert_holds(&roots("auto", ranges)[0], &[500_025.123, 4_000_040.456], 0.01);
    let factored = "(x - 1.10)*(x - 2.20)*(x - 3.30)*(x - 4.40)*(x - 5.50)";
    assert_eq!(multiplicities(&roots("auto", factored)), [1; 5]);
    let double = roots("auto", "(x - 1.50)^2*(x - 1.60)");
    assert_eq!(multiplicities(&double), [2, 1]);
    assert_holds(&double[0], &[1.505], 0.05);
    let apart = "(x - 1000.52)^2 - 25.31; (x - 1003.52)^2 - 25.31";
    assert!(roots("auto", apart).is_empty());
    let merged = basis("auto", apart, Order::Lex);
    assert!(merged.dimension() < 0 || merged.notes().iter().any(|n| n.contains("multiplied out")));
}

#[test]
fn a_decimal_keeps_its_noise_when_terms_cancel() {
    assert_holds(&roots("auto", "(x - 1000.52)^2 = 1000.53^2")[0], &[1000.524 - 1000.526], 0.02);
    let circle = roots("auto", "(x - 3.000)^2 + (y - 4.000)^2 = 25.000; y = 2*x");
    assert_holds(&circle[0], &[1e-4, 2e-4], 2e-3);
    assert_eq!(roots("auto", "x = 1.25012; y = 1.25049; x - y = 0.000").len(), 1);
    let mirrored = "(x - 1000.52)^2 + (y - 1.25)^2 + (y + 1.25)^2 - 25.31; y - 1.25";
    assert_eq!(multiplicities(&roots("auto", mirrored)), [1, 1]);
    let runaway = "(x - 1.5)^2*(1.000000000000000*(x + 1.5)^0)^400000000";
    assert_eq!(roots("auto", runaway).degree(), 2);
}

#[test]
fn a_short_decimal_in_a_question_is_meant() {
    let ask = |data, text: &str| basis("auto", data, Order::Lex).contains(&text.parse().unwrap());
    assert_eq!(ask("x - 0.70711", "x - 0.4"), Ok(false));
    assert_eq!(ask("x - 0.70711", "x - 0.707107"), Ok(true));
    assert_ne!(ask("x - 0.7", "x - 0.5"), Ok(true));
}

#[test]
fn exact_equations_stay_exact() {
    let point = roots("auto", "x^2 + y^2 - 1; x - 0.60000; y - 0.80001")[0].to_f64().unwrap();
    assert!((point[0].hypot(point[1]) - 1.0).abs() < 1e-15);
    assert!(roots("auto", "x - 1; 1000000*x - 1000001; y - 0.5").is_empty());
}

#[test]
fn short_decimals_are_exact_beside_long_ones_if_that_fits() {
    assert_holds(&roots("auto", "1.0*x^2 - 2.0; x - 1.41421356")[0], &[2_f64.sqrt()], 1e-7);
    let literal = roots("auto", "x^2 - 2.0; x - 1.42345678");
    assert_eq!((literal.len(), literal.notes().len()), (1, 1));
}

#[test]
fn a_near_miss_is_called_ambiguous() {
    let miss = roots("auto", "x^2 - 2; x - 1.41424");
    assert!(miss.is_empty() && miss.fit().unwrap().is_ambiguous() && !miss.notes().is_empty());
    assert!(!roots("auto", "x^2 - 2; x - 1.51424").fit().unwrap().is_ambiguous());
}

#[test]
fn without_decimals_auto_is_exact() {
    let text = "x^2 - 2; x - 141421/100000";
    let (roots, basis) = (roots("auto", text), basis("auto", text, Order::Lex));
    assert!(roots.is_empty() && roots.fit().is_none() && basis.fit().is_none());
    assert_eq!((basis.to_string(), basis.evidence()), ("1;".to_owned(), Evidence::Modular));
}

#[test]
fn a_basis_has_the_nearby_structure_in_every_order() {
    for tolerance in ["auto", "1e-6", "1e-3,0"] {
        let lex = basis(tolerance, POSE, Order::Lex);
        assert_eq!((lex.degree(), lex.evidence()), (Some(4), Evidence::Tolerance), "{tolerance}");
        assert_eq!(format!("{:.3}", lex.polynomials()[0]), "x4^4 - 2*x4^2 + 1");
        assert!(lex.fit().unwrap().backward_error() < 1e-4);
        assert_eq!(lex.change_order(Order::DegLex).unwrap().degree(), Some(4));
        assert_eq!(lex.in_domain(BracketCoeff::with_digits(20)).unwrap().degree(), Some(4));
        assert_eq!(multiplicities(&solve(&lex).unwrap()), [2, 2]);
    }
}

#[test]
fn operations_on_ideals_follow_the_tolerance() {
    let polys = parse("x^2 - 2; x^3 - 2.82843; y - x^2 - x").unwrap();
    let (builder, domain) = (under("auto"), HybridCoeff::with_digits(4));
    let eliminated = builder.eliminate(&polys, &["x"], Order::Lex, domain).unwrap();
    assert_eq!(eliminated.to_string(), "y - 3.414;");
    let basis = builder.shape(&polys, domain).unwrap().basis().clone();
    assert_eq!(basis.to_string(), "y - 3.414;\nx - 1.414;");
    assert!(basis.correct_digits().is_some_and(|digits| (4..=6).contains(&digits)));
    let contains = |text| basis.contains(&polys.parse_polynomial(text).unwrap()).unwrap();
    assert!(contains("x - 1.414214") && !contains("x - 1.415214"));
}

#[test]
fn lichtblaus_test_serves_fglm_and_solve() {
    let (polys, domain) = (parse(POSE).unwrap(), EfloatCoeff::with_precision(40));
    assert_eq!(groebner(&polys, Order::Lex, domain).unwrap().dimension(), -1);
    let builder = Builder::new().zero_test(LichtblauTest::new(1e-3, 0.0));
    let lex = builder.groebner(&polys, Order::Lex, domain).unwrap();
    assert_eq!(multiplicities(&solve(&lex).unwrap()), [2, 2]);
}

#[test]
fn nearly_parallel_lines_lose_their_digits() {
    let loss = basis("1e-12", "x + y - 1; x + 1.000001*y - 2", Order::Lex).intrinsic_loss();
    assert!((5.5..7.0).contains(&loss.unwrap()));
}

#[test]
fn a_tolerance_is_never_ignored() {
    let (builder, polys) = (under("auto"), parse("x - 1.5*a").unwrap());
    let both = builder.clone().zero_test(LichtblauTest::new(1e-3, 0.0));
    let refusals = [
        builder.groebner(&polys, Order::Lex, RationalCoeff::new()).err(),
        builder.groebner(&polys, Order::Lex, ModularCoeff::new(7).unwrap()).err(),
        builder.learn(&polys, &["a"], Order::Lex).err(),
        builder.least_precision(&polys, Order::Lex).err(),
        both.groebner(&polys, Order::Lex, HybridCoeff::default()).err(),
        Builder::new().tolerance(Tolerance::Noise(f64::NAN)).solve(&polys).err(),
    ];
    for refusal in refusals {
        assert!(matches!(refusal, Some(Error::Invalid(text)) if text.contains("tolerance")));
    }
}
