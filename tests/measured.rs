//! Measured data from vision, positioning and control. Expected values are those that the data
//! were made from, or come from the formulas of least squares.

use floatgb::{
    Basis, Builder, Constant, Error, Gcd, HybridCoeff, Order, Polynomial, Root, Solutions, System,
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

/// Whether the answer is ambiguous, with a note that has `words`.
fn doubts(found: &Gcd, words: &str) -> bool {
    found.fit().unwrap().is_ambiguous() && found.notes().iter().any(|note| note.contains(words))
}

#[test]
fn a_leading_zero_may_hide_a_common_root() {
    // Both have the factor x^3/10^10 + 2*x^2 - x + 5 before rounding.
    let tiny: Polynomial = "x^3/10^10 + 2*x^2 - x + 5".parse().unwrap();
    let cofactors = parse("x^4 + 7*x^2 - x + 1; x^3 - x^2 + 4*x - 2").unwrap();
    for places in [3, 6] {
        let show = |k: usize| printed(&(&tiny * &cofactors[k]), |c| format!("{c:.places$}"));
        let found = gcd(&format!("{}; {}", show(0), show(1)));
        assert!(found.gcd().degree() == 2 && doubts(&found, "degree 3"), "{found:?}");
    }
    // The second has the root -2000, which the first can share; it cannot share -2.
    let first = "0.0000*x^2 + 0.0500*x - 0.0500";
    assert!(doubts(&gcd(&format!("{first}; 0.0010*x^2 + 1.9990*x - 2.0000")), "degree 2"));
    assert!(!doubts(&gcd(&format!("{first}; 1.0000*x^2 + 1.0000*x - 2.0000")), "degree 2"));
    let planes =
        "0.000*x^2 + 0.000*x*y + 1.234*x + 2.345*y; 0.000*x^2 + 0.000*x*y + 3.456*x - 1.567*y";
    assert!(doubts(&gcd(planes), "degree 1"));
}

#[test]
fn a_gcd_of_blurred_multiple_roots_is_right_or_in_doubt() {
    for powers in [&[20, 14, 10, 5][..], &[5, 3, 2, 1], &[12, 10, 8], &[4, 4, 4, 4, 4]] {
        let p = with_roots(&(1..).map(f64::from).zip(powers.iter().copied()).collect::<Vec<_>>());
        let truth = p.degree() - powers.len() as u64;
        for places in [3, 4, 5, 15] {
            let show = |p: &Polynomial| printed(p, |c| format!("{c:.places$e}"));
            let found = gcd(&format!("{}; {}", show(&p), show(&p.derivative("x"))));
            assert!(
                found.gcd().degree() == truth || doubts(&found, "chance"),
                "{powers:?} {places}"
            );
            assert!(places < 15 || !found.fit().unwrap().is_ambiguous(), "{powers:?}");
        }
    }
}

#[test]
fn a_pole_that_meets_a_zero_by_accident_is_in_doubt() {
    // The roots were drawn at random, and none is shared before rounding.
    for text in [
        "1.000*x^5 + 56.64*x^4 + 581.9*x^3 + 1489.*x^2 + 1177.*x + 287.6;
         1.000*x^5 + 26.76*x^4 + 254.3*x^3 + 999.2*x^2 + 1403.*x + 633.7",
        "1.000*x^5 + 331.9*x^4 + 3.798e4*x^3 + 1.812e6*x^2 + 3.086e7*x + 2.033e7;
         1.000*x^5 + 465.7*x^4 + 7.392e4*x^3 + 4.643e6*x^2 + 1.046e8*x + 4.123e8",
        "1.0000*x^5 + 58.861*x^4 + 246.56*x^3 + 162.52*x^2 + 35.661*x + 2.2923;
         1.0000*x^5 + 200.51*x^4 + 10142.*x^3 + 15053.*x^2 + 6674.4*x + 911.13",
    ] {
        let found = gcd(text);
        assert!(found.gcd().degree() > 0 && doubts(&found, "chance"), "{text}");
    }
}

#[test]
fn a_root_that_one_coarse_number_pays_for_is_in_doubt() {
    // Before rounding, the common factor has degree 3.
    let found = gcd("1.261*s^6 + 160.300*s^5 + 7136.854*s^4 + 168459.047*s^3 + 2255452.451*s^2 \
         + 16478166.962*s + 48629590.457;
         1.000*s^9 + 153.550*s^8 + 10915.621*s^7 + 485119.840*s^6 + 11777003.705*s^5 \
         + 179502818.056*s^4 + 1713218008.224*s^3 + 11741424809.398*s^2 + 49101751242.607*s \
         + 70083438861.201");
    assert!(found.gcd().degree() == 3 || doubts(&found, "chance"), "{found:?}");
}

#[test]
fn a_leading_zero_may_hide_a_large_root() {
    let found = roots("0.000*x^3 + 1.234*x^2 - 3.917*x - 1.602");
    assert!(found.len() == 2 && found.fit().unwrap().is_ambiguous());
    assert!(found.notes()[0].contains("add 1 to the count"));
    assert!(!roots("1.234*x^2 + 0.000*x - 1.602").fit().unwrap().is_ambiguous());
}

#[test]
fn the_mirror_image_of_a_position_is_in_doubt() {
    // Satellites on one sphere nearly allow a second position, which four digits cannot rule out.
    let found = roots(
        "vars: x, y, z, b
         (x + 1.511e6)^2 + (y - 2.591e7)^2 + (z + 5.648e6)^2 = (2.142e7 - b)^2;
         (x - 1.362e7)^2 + (y - 1.004e7)^2 + (z + 2.047e7)^2 = (2.139e7 - b)^2;
         (x + 5.103e6)^2 + (y - 5.105e6)^2 + (z + 2.556e7)^2 = (2.171e7 - b)^2;
         (x + 6.536e6)^2 + (y - 2.531e7)^2 + (z + 4.690e6)^2 = (2.184e7 - b)^2;
         (x - 7.805e6)^2 + (y - 1.793e7)^2 + (z + 1.797e7)^2 = (2.033e7 - b)^2;
         (x + 5.498e6)^2 + (y - 2.390e7)^2 + (z + 1.019e7)^2 = (2.097e7 - b)^2;",
    );
    assert!(
        found.iter().any(|root| holds(root, &[396_853.0, 4_515_457.0, -4_476_918.0, -86_697.0]))
    );
    assert!(found.len() == 1 || found.fit().unwrap().is_ambiguous());
}

#[test]
fn two_poses_that_meet_by_accident_are_in_doubt() {
    // Before rounding, the roots near -5.93 are 0.011 apart.
    let found = roots("0.00870429*x^3 + 0.101926*x^2 + 0.290702*x - 0.0452755");
    assert!(found.len() == 2 && found.fit().unwrap().is_ambiguous());
    assert!(!roots("x^2 - 2.828427125*x + 2").fit().unwrap().is_ambiguous());
}

#[test]
fn radii_grow_with_residuals_that_rounding_does_not_explain() {
    // The ranges have errors of 0.005, ten times their rounding, yet a point fits.
    let found = roots(
        "(x + 16.605)^2 + (y - 13.420)^2 + (z - 9.439)^2 = 31.895^2;
         (x - 6.789)^2 + (y + 7.675)^2 + (z - 4.238)^2 = 21.304^2;
         (x - 4.272)^2 + (y - 3.248)^2 + (z + 13.665)^2 = 8.891^2;
         (x + 2.773)^2 + (y + 4.259)^2 + (z - 8.920)^2 = 25.155^2;
         (x - 19.793)^2 + (y - 17.976)^2 + (z - 1.767)^2 = 17.565^2;
         (x + 2.206)^2 + (y + 9.270)^2 + (z + 18.563)^2 = 23.544^2",
    );
    assert!(holds(&found[0], &[9.120_685, 8.956_550, -8.868_973]), "{found:?}");
    assert!(found[0].radii().iter().all(|radius| *radius < 0.02));
}

#[test]
fn a_curve_that_rests_on_measured_zeros_is_in_doubt() {
    let solve = |text: &str| auto().solve(parse(text).unwrap());
    // With 0.0001 and 0.0002 for the zeros, there is one root.
    let open = "1.234*w*x - 0.567*w = 0.000; 2.345*w*x + 0.789*w = 0.000";
    assert!(matches!(solve(open), Err(Error::Precision(why)) if why.contains("dimension 1")));
    assert!(basis(open).fit().unwrap().is_ambiguous());
    for curve in [&open.replace("0.000", "0"), "0.333*x + 0.667*y = 0.000; x + 2*y = 0"] {
        assert!(matches!(solve(curve), Err(Error::InfinitelyMany { dimension: 1, .. })), "{curve}");
    }
}

#[test]
fn a_number_that_is_used_twice_varies_once() {
    let covariance = |text| roots(text).last().unwrap().covariance().unwrap();
    let repeated = covariance("r := (x - 1000 ± 0.03)^2; r*r + r = 20");
    assert!((repeated[0][0].re - 0.03 * 0.03).abs() < 1e-12);
    let shared = covariance("vars: x, y, a\n a = 2 ± 0.1; x = a; y = 3*a");
    assert!((shared[0][1].re - 0.03).abs() < 1e-12);
}
