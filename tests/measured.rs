//! Measured data from vision, positioning and control. Expected values are those that the data
//! were made from, or come from the formulas of least squares.

use floatgb::{
    Basis, Builder, Constant, Gcd, HybridCoeff, Order, Polynomial, Root, Solutions, System,
    Tolerance, parse,
};

fn auto() -> Builder {
    Builder::new().tolerance(Tolerance::Auto)
}

fn roots(text: &str) -> Solutions {
    auto().solve(parse(text).unwrap()).unwrap()
}

fn basis(text: &str) -> Basis<HybridCoeff> {
    auto().groebner(parse(text).unwrap(), Order::DegRevLex, HybridCoeff::default()).unwrap()
}

fn gcd(text: &str) -> Gcd {
    auto().gcd(parse(text).unwrap()).unwrap()
}

fn holds(root: &Root, truth: &[f64]) -> bool {
    let parts = root.to_complex64().into_iter().zip(root.radii()).zip(truth);
    parts.into_iter().all(|((x, radius), truth)| (x - truth).norm() <= radius.to_f64() + 1e-15)
}

/// `Π (x - root)^multiplicity`, exactly.
fn with_roots(roots: &[(f64, u32)]) -> Polynomial {
    let [x] = Polynomial::variables(["x"]);
    roots.iter().map(|&(z, m)| (&x - Constant::from_binary(z)).pow(m)).product()
}

/// The text of a polynomial in `x`, with each coefficient as `show` prints it.
fn printed(polynomial: &Polynomial, show: impl Fn(f64) -> String) -> String {
    let term = |(c, m): (&Constant, &[u32])| format!("({})*x^{}", show(c.to_complex64().re), m[0]);
    polynomial.terms().map(term).collect::<Vec<_>>().join(" + ")
}

fn in_doubles(polynomial: &Polynomial) -> String {
    printed(polynomial, |c| format!("{c:?}"))
}

#[test]
fn no_root_is_listed_twice() {
    let samples = [4.73, 3.31, 2.61, 2.22, 1.99, 1.82].iter().zip(0..);
    let prony: String = samples.map(|(value, k)| format!("a*x^{k} + b*y^{k} = {value};")).collect();
    assert_eq!(roots(&prony).len(), 2);
    let poses = roots(include_str!("inexact/five-point-coarse.poly"));
    for (k, pose) in poses.iter().enumerate() {
        assert!(poses[..k].iter().all(|other| format!("{other:.4}") != format!("{pose:.4}")));
    }
    assert!(poses.iter().any(|pose| holds(pose, &[0.193_075_9, -1.110_100_4, -1.267_674_6])));
}

#[test]
fn a_moderate_root_of_coarse_data_is_not_put_down_to_rounding() {
    let poses = roots(include_str!("inexact/five-point-far.poly"));
    assert!(poses.iter().any(|pose| holds(pose, &[2.816_947_7, 3.523_280_6, 5.812_791_7])));
    assert!(poses.fit().unwrap().is_ambiguous());
}

#[test]
fn an_arm_has_sixteen_postures() {
    let postures = roots(include_str!("inexact/arm.poly"));
    assert_eq!((postures.len(), postures.degree()), (16, 16));
    let is_true = |root: &Root| (root.to_complex64()[0] + 0.369_393_292_932_798).norm() < 1e-10;
    assert!(postures.iter().any(is_true));
}

#[test]
fn six_point_pose_has_a_basis() {
    assert_eq!(basis(include_str!("inexact/six-point.poly")).degree(), Some(15));
}

#[test]
fn multiple_roots_in_doubles_come_apart() {
    for truth in [
        &[(1.0, 20), (2.0, 15), (3.0, 10), (4.0, 5)][..],
        &[(-0.5, 5), (0.0, 2), (0.9, 20), (1.0, 20)],
    ] {
        let exact = with_roots(truth);
        for text in [in_doubles(&exact), printed(&exact, |c| format!("{c:.40}"))] {
            let found = roots(&text);
            assert_eq!(found.len(), truth.len(), "{text}");
            for (root, &(z, multiplicity)) in found.iter().zip(truth) {
                assert_eq!(root.multiplicity(), multiplicity as usize);
                assert!(holds(root, &[z]) && root.radii()[0] < 1e-9, "{root}");
            }
        }
    }
}

#[test]
fn ill_conditioned_simple_roots_get_no_confident_multiplicities() {
    let wilkinson = with_roots(&(1..=20).map(|k| (f64::from(k), 1)).collect::<Vec<_>>());
    for digits in [5, 8, 11] {
        let found = roots(&printed(&wilkinson, |c| format!("{c:.digits$e}")));
        assert!(found.len() == 20 || found.fit().unwrap().is_ambiguous(), "{digits}");
        assert!((1..=20).all(|k| found.iter().any(|root| holds(root, &[k.into()]))), "{digits}");
    }
}

#[test]
fn the_best_fit_is_that_of_least_squares() {
    let text = "x = 1.000; x = 1.100; x = 1.500; y = 2*x";
    let found = roots(text);
    let [best] = found.fit().unwrap().best() else { panic!("{found:?}") };
    assert!(found.is_empty() && (best.point()[1].re - 2.4).abs() < 1e-12);
    let mut residuals = best.residuals().iter().zip([0.2, 0.1, -0.3, 0.0]);
    assert!(residuals.all(|(found, expected)| (found - expected).norm() < 1e-12));
    // The sample variance is 0.07.
    assert!((best.noise_factor() * 0.0005 - 0.07_f64.sqrt()).abs() < 1e-9);
    assert!((best.covariance()[0][0].re - 0.07 / 3.0).abs() < 1e-9);
    assert!(roots("x = 1; x = 2; y = 0.5").fit().unwrap().best().is_empty());
}

#[test]
fn noisy_ranges_tell_the_position_and_the_noise() {
    let truth = [3.0, -2.0];
    let anchors = [[10.0, 0.0], [0.0, 12.0], [-9.0, 1.0], [2.0, -15.0], [8.0, 8.0_f64]];
    let range = |([a, b], error): ([f64; 2], f64)| {
        let range = (a - truth[0]).hypot(b - truth[1]) + error;
        format!("(x - {a})^2 + (y - {b})^2 = {range:.6}^2;")
    };
    let text: String =
        anchors.into_iter().zip([0.01, -0.02, 0.015, 0.0, -0.01]).map(range).collect();
    let found = roots(&text);
    let best = &found.fit().unwrap().best()[0];
    for ((x, radius), truth) in best.point().iter().zip(best.radii()).zip(truth) {
        assert!((x - truth).norm() < *radius && *radius < 0.1, "{best}");
    }
    assert!((0.005..0.03).contains(&(best.noise_factor() * 5e-7)));
    let looser = Builder::new().tolerance(Tolerance::Noise(best.tolerance()));
    assert_eq!(looser.solve(parse(&text).unwrap()).unwrap().len(), 1);
}

#[test]
fn covariance_follows_the_numbers_as_written() {
    let near = |text: &str, expected: &[&[f64]]| {
        let found = roots(text).last().unwrap().covariance().unwrap().concat();
        assert_eq!(found.len(), expected.concat().len());
        for (found, expected) in found.iter().zip(expected.concat()) {
            assert!((found - expected).norm() < 1e-9, "{text}: {found}");
        }
    };
    near("x + y = 3 ± 0.2; x - y = 1 ± 0.1", &[&[0.0125, 0.0075], &[0.0075, 0.0125]]);
    near("(x - 1000 ± 0.03)^2 = 25 ± 0.4", &[&[0.03 * 0.03 + 0.04 * 0.04]]);
    near("x = 10 ± 0.1; x = 10.1 ± 0.2", &[&[1.0 / (100.0 + 25.0)]]);
    // Decimals count as they are written: x is (a + 2b)/5.
    near("x = 1.00; 2*x = 2.01", &[&[0.005 * 0.005 * (1.0 + 4.0) / 25.0]]);
    assert!(roots("x^2 - 2.82843*x + 2")[0].covariance().is_none());
    assert!(roots("x - 1")[0].covariance().is_none());
}

#[test]
fn a_stated_noise_counts_everywhere() {
    assert!((roots("x = 10 ± 0.1; x = 10.1 ± 0.2")[0].to_f64().unwrap()[0] - 10.02).abs() < 1e-12);
    assert_eq!(roots("x = 0 ± 0.1; x = 1/20").len(), 1);
    for (noise, degree) in [("0.003", 1), ("0.00001", 0)] {
        let text = format!("x - 1.41 ± {noise}; x^2 - 2");
        let system: System = parse(&text).unwrap();
        let finer = Builder::new().tolerance(Tolerance::Noise(1e-12)).solve(system).unwrap();
        assert_eq!([roots(&text).len(), finer.len()], [degree; 2]);
        assert_eq!(basis(&text).degree(), Some(degree));
        assert_eq!(gcd(&text).gcd().degree(), degree as u64);
    }
}

#[test]
fn roots_bases_and_gcds_share_one_model_of_noise() {
    for (text, degree) in [
        ("(x - 1000.52)^2 - 25.31; (x - 1003.52)^2 - 25.31", 0),
        ("(x - 1000.52)^2 - 25.31; (x - 1000.523)^2 - 25.31", 2),
        ("(x - 1000.52)^2 - 25.31; x - 1005.55", 1),
        ("(x - 1.10)*(x - 2.20)*(x - 3.30)*(x - 4.40); (x - 3.50)*(x - 4.60)*(x - 2.201)", 1),
        ("x - 0.000; x - 0.000300000", 1),
        ("x - 0.000; x - 0.030000000", 0),
    ] {
        assert_eq!(roots(text).degree(), degree, "{text}");
        assert_eq!(basis(text).degree(), Some(degree), "{text}");
        assert_eq!(gcd(text).gcd().degree(), degree as u64, "{text}");
    }
    assert_eq!(gcd("(x - 1.50)^2*(x - 3.00); (x - 1.501)^2*(x + 1.00)").gcd().degree(), 2);
    assert_eq!(gcd("(x - 100.52)^2 + y^2 - 25.31; (x - 100.52)^2 + y^2 - 26.00").gcd().degree(), 0);
}

#[test]
fn poles_and_zeros_cancel_across_decades() {
    let shared = [(-0.13, 1), (-47.0, 1), (-81_000.0, 1)];
    let rounded =
        |own: &[(f64, u32)]| printed(&with_roots(&[&shared, own].concat()), |c| format!("{c:.4e}"));
    let zeros = rounded(&[(-2.1, 1), (-950.0, 1), (-23_000.0, 1)]);
    let poles = rounded(&[(-0.71, 1), (-9.3, 1), (-310.0, 1), (-4_400.0, 1)]);
    assert_eq!(gcd(&format!("{zeros}; {poles}")).gcd().degree(), 3);
}

#[test]
fn a_gcd_of_high_degree_is_found() {
    let p = with_roots(&[(1.0, 40), (2.0, 30), (3.0, 20), (4.0, 10)]);
    let text = format!("{}; {}", in_doubles(&p), in_doubles(&p.derivative("x")));
    assert_eq!(gcd(&text).gcd().degree(), 96);
}

#[test]
fn a_degree_that_the_tolerance_picks_is_ambiguous() {
    let nodes =
        |gap: f64| (1..=10).map(move |j| (f64::from(j) / 2.0 * (-1f64).powi(j) - gap.powi(j), 1));
    let [p, q] = [0.0, 0.1].map(|gap| in_doubles(&with_roots(&nodes(gap).collect::<Vec<_>>())));
    assert!(gcd(&format!("{p}; {q}")).fit().unwrap().is_ambiguous());
}

#[test]
fn best_fits_and_covariances_speak_of_the_unknowns_as_written() {
    let variance = |text| roots(text).last().unwrap().covariance().unwrap()[0][0].re;
    assert!((variance("sqrt(x) = 3 ± 0.01") - 0.06 * 0.06).abs() < 1e-9);
    assert!((variance("sin(t) = 0.6 ± 0.008") - 0.01 * 0.01).abs() < 1e-9);
    let found = roots("cos(t) = 0.660000; sin(t) = 0.880000");
    let [best] = found.fit().unwrap().best() else { panic!("{found:?}") };
    assert_eq!((best.point().len(), best.residuals().len()), (1, 2));
    assert!((best.point()[0].re - 0.8_f64.asin()).abs() < 1e-9, "{best}");
    assert!(roots("x = 1.000; x = 1.100; x < 0").fit().unwrap().best().is_empty());
}

#[test]
fn a_leading_one_in_doubles_buys_no_common_factor() {
    let zeros = with_roots(&[(-0.13, 1), (-47.3, 1), (-310.7, 1), (-820.1, 1)]);
    let poles = with_roots(&[(-0.71, 1), (-9.3, 1), (-150.9, 1), (-790.3, 1)]);
    assert_eq!(gcd(&format!("{}; {}", in_doubles(&zeros), in_doubles(&poles))).gcd().degree(), 0);
}
