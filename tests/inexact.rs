//! Bases and roots of rounded data. Expected values are those of the systems before rounding.

use floatgb::{
    Basis, BracketCoeff, Builder, EfloatCoeff, Error, Evidence, HybridCoeff, LichtblauTest,
    ModularCoeff, Order, RationalCoeff, Root, Solutions, Tolerance, groebner, parse, solve,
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
