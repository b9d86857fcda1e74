//! Families in doubles, against planted roots and against proven solves.

mod common;
#[path = "../examples/problems/mod.rs"]
mod problems;

use floatgb::num_complex::Complex64;
use floatgb::{Builder, Cancel, Error, Family, Instance, Status};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use common::random::seeded;
use common::system;
use problems::Problem;

/// The equilibrium of two species and three complexes, with the totals `A` and `B`.
const BINDING: &str = "params: k1, k2, k3, A, B
    c = k1*x*y; d = k2*x^2; e = k3*c*y; x + c + 2*d + e = A; y + c + 2*e = B";

fn family(text: &str) -> Family {
    let family = Family::new(system(text)).unwrap();
    assert_eq!(family.notes(), system(text).notes(), "{text} should not need proofs");
    family
}

fn is_near(a: &[Complex64], b: &[Complex64], tolerance: f64) -> bool {
    let size = b.iter().map(|x| x.norm()).fold(1e-30, f64::max);
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).norm() <= tolerance * size)
}

fn points<T: Copy + Into<Complex64>>(instance: Instance<'_, T>) -> Vec<Vec<Complex64>> {
    instance.roots().map(|root| root.iter().map(|&x| x.into()).collect()).collect()
}

/// Checks that an instance is flagged or has just the proven roots. Returns whether it is regular.
#[track_caller]
fn is_regular_and_right(family: &Family, values: &[f64]) -> bool {
    let (all, real) = (family.solve(values).unwrap(), family.solve_real(values).unwrap());
    let found = [
        (all.instance(0).status(), points(all.instance(0))),
        (real.instance(0).status(), points(real.instance(0))),
    ];
    for (only_real, (status, found)) in [false, true].into_iter().zip(&found) {
        if *status != Status::Regular {
            continue;
        }
        let proven = family.prove(values.iter().copied());
        let proven = proven.unwrap_or_else(|error| panic!("{values:?} is regular, but: {error}"));
        let wanted = if only_real { proven.real() } else { &proven };
        assert_eq!(found.len(), wanted.len(), "at {values:?}: {found:?}, but\n{proven}");
        for root in wanted {
            let is_match = |point: &Vec<Complex64>| {
                is_near(point, &root.to_complex64(), 1e-6)
                    && point.iter().all(|x| x.im == 0.0) == root.is_real()
            };
            assert!(found.iter().any(is_match), "at {values:?}: {root} is not in {found:?}");
        }
    }
    found.iter().all(|found| found.0 == Status::Regular)
}

fn finds_the_planted_roots(problem: &Problem, count: usize) {
    let family = family(problem.text);
    assert_eq!(family.degree(), problem.degree);
    let (values, truths) = problem.instances(count);
    let batch = family.solve_real(&values).unwrap();
    let errors =
        batch.iter().zip(&truths).map(|(found, truth)| problems::error(found.roots(), truth));
    assert!(errors.filter(|&error| error > 1e-6).count() <= count / 1000);
    assert!(batch.iter().filter(|found| found.status() != Status::Regular).count() <= count / 100);
    assert!(batch.iter().flat_map(|found| found.residuals()).all(|&residual| residual < 1e-12));
    assert!(is_regular_and_right(&family, &values[..family.params().len()]));
}

#[test]
fn camera_poses_are_found() {
    for problem in [problems::FIVE_POINT, problems::SIX_POINT, problems::P3P] {
        finds_the_planted_roots(&problem, 1000);
    }
}

#[test]
fn an_arm_with_six_joints_is_solved() {
    finds_the_planted_roots(&problems::ARM, 60);
}

#[test]
fn a_stewart_platform_is_solved() {
    finds_the_planted_roots(&problems::STEWART, 4);
}

#[test]
fn hundreds_of_roots_are_carried_along_paths() {
    let family = family("params: a, b \n x^6 + a*y = 2; y^5 + z = b*x; z^5 + x*y = a + 1");
    assert_eq!(family.degree(), 150);
    assert!(is_regular_and_right(&family, &[0.3, -1.7]));
    assert!(is_regular_and_right(&family, &[0.0, 0.0]));
}

#[test]
fn an_instance_depends_on_neither_its_neighbours_nor_the_threads() {
    let problem = problems::P3P;
    let (mut values, _) = problem.instances(3001);
    values[6] = f64::NAN;
    values[12..18].fill(0.0);
    values[29] = 1e300;
    let bits = |instance: Instance<'_, Complex64>| format!("{instance:?}");
    let [one, three] =
        [1, 3].map(|threads| Builder::new().threads(threads).family(system(problem.text)).unwrap());
    let together = three.solve(&values).unwrap();
    assert!(together.iter().map(bits).eq(one.solve(&values).unwrap().iter().map(bits)));
    for (alone, expected) in values.chunks(6).zip(together.iter()).take(200) {
        assert_eq!(bits(one.solve(alone).unwrap().instance(0)), bits(expected));
    }
    let statuses: Vec<Status> = together.iter().take(4).map(|instance| instance.status()).collect();
    assert_eq!(statuses, [Status::Regular, Status::NotFinite, Status::Doubtful, Status::Regular]);
}

#[test]
fn flat_arrays_are_padded_with_nan() {
    let family = family("params: a \n x^2 = a; y = x + 1");
    let batch = family.solve_real(&[4.0, -4.0]).unwrap();
    assert_eq!(
        format!("{:.3?}", batch.coordinates()),
        "[-2.000, -1.000, 2.000, 3.000, NaN, NaN, NaN, NaN]"
    );
    assert!(
        batch.residuals().iter().map(|residual| residual.is_nan()).eq([false, false, true, true])
    );
    assert!(family.solve(&[]).unwrap().is_empty());
}

#[test]
fn degenerate_instances_are_flagged_and_keep_what_they_have() {
    let quadratic = family("params: a, b, c \n a*x^2 + b*x + c");
    for (values, roots) in
        [([0.0, 2.0, -4.0], &[2.0][..]), ([1.0, -2.0, 1.0], &[1.0]), ([0.0, 0.0, 1.0], &[])]
    {
        let batch = quadratic.solve_real(&values).unwrap();
        assert_eq!(batch.instance(0).status(), Status::Doubtful, "{values:?}");
        let found: Vec<f32> = batch.instance(0).roots().map(|root| root[0] as f32).collect();
        assert_eq!(found, roots, "{values:?}");
    }
    // In doubles the first coefficient is 6e-17, and a root near 1e16 has a tiny residual.
    assert!(!is_regular_and_right(&family("params: a, b \n (3*a - b)*x^2 + x - 1"), &[0.1, 0.3]));
    // With more equations than unknowns, special values have more roots.
    let common_root = family("params: a, b, c \n (x - a)*(x - b); (x - a)*(x - c)");
    assert!(is_regular_and_right(&common_root, &[1.0, 2.0, 3.0]));
    assert!(!is_regular_and_right(&common_root, &[1.0, 2.0, 2.0]));
}

#[test]
fn special_values_with_simple_roots_are_regular() {
    for (text, values) in [
        ("params: a, b \n x^2 = a; y^2 = b", &[4.0, 4.0][..]),
        ("params: a, b \n x^2 + y^2 = 4; a*x + b*y = 1", &[0.0, 1.0]),
        ("params: a, b \n x^2 + y^2 = 4; a*x + b*y = 1", &[1.0, 0.0]),
        ("params: a, b \n x*(x - a); y*(x + y - b)", &[1.0, 3.0]),
        ("params: a \n x^8 = a", &[1.0]),
        ("params: a, b \n a*x = b", &[2.0, 0.0]),
        ("params: k, w, c \n h*a = k*u; h*o = w; a + u = c; h = a + o", &[1.8e-5, 1e-14, 0.1]),
        ("params: a, b \n x^2 + y^2 = a; x*y = b", &[5e20, 2e20]),
        ("params: a, b \n x^2 + y^2 = a; x*y = b", &[5e-20, 2e-20]),
    ] {
        assert!(is_regular_and_right(&family(text), values), "{text} at {values:?}");
    }
}

#[test]
fn quotients_roots_angles_and_conditions_match_the_proof() {
    for text in [
        "params: a, b \n a/x + b/(x - 1) = 1/a",
        "params: a, b \n sqrt(x + a) = x - b",
        "params: a, b \n x^3 - a*x = b; x > 0",
        "params: a, b \n x*(x - a)*(x + b); x > 0",
        "params: a, b \n x*(x - a)*(x - b); x != a",
        "params: a, b \n cos(s) + cos(s + t) = a/2; sin(s) + sin(s + t) = b/2",
        "params: a, b \n x*cos(a) + y*sin(a) = b; x^2 + y^2 = 10^b",
        "params: a, b \n sqrt(a)*x^2 + x = b",
    ] {
        let family = family(text);
        for values in [[2.0, 0.25], [0.7, -1.5], [3.5, 1.25]] {
            assert!(is_regular_and_right(&family, &values), "{text} at {values:?}");
        }
        for values in [[0.0, 0.0], [-1.0, 1.0], [1.0, 1.0]] {
            is_regular_and_right(&family, &values);
        }
    }
}

#[test]
fn small_real_roots_are_not_lost_beside_large_ones() {
    let conics = family("params: a, b, c, d \n x^2 + a*y^2 + x*y = b; x*y + c*x + y = d");
    is_regular_and_right(&conics, &[4.21e13, 1.34e-13, 37.0, -1.92e-8]);
    is_regular_and_right(&conics, &[-1.36e8, -5.81e8, 2.63e8, -0.591]);
    assert!(is_regular_and_right(&family(BINDING), &[0.232, 5.78e-3, 233.0, 147.0, 5.59e-2]));
    is_regular_and_right(&family(BINDING), &[116.0, 3.04e-5, 5.46e13, 2.06e8, 2.31e-4]);
}

#[test]
fn a_root_that_is_barely_within_its_conditions_is_listed_or_flagged() {
    // The one positive root has a coordinate of 7e-28.
    let positive = family(&format!("{BINDING}; x > 0; y > 0; c > 0; d > 0; e > 0"));
    is_regular_and_right(&positive, &[0.642, 2.47e-5, 0.0795, 3.51, 3.54e6]);
    assert!(is_regular_and_right(&positive, &[0.642, 2.47e-5, 0.0795, 3.51, 3.54]));
    let angle = family("params: a, b, c \n a*cos(t) + b*sin(2*t) = c; 0 <= t < pi/2");
    is_regular_and_right(&angle, &[-5.43e-9, 2.05e11, 2.02e-11]);
    assert!(!is_regular_and_right(&family("params: a, b \n x^2 = a; 3*a > b"), &[0.1, 0.3]));
}

#[test]
fn a_function_of_the_parameters_that_has_lost_its_digits_is_flagged() {
    for (text, values) in [
        ("x^2/(3*a - b) = 1", [0.1, 0.3]),
        ("x*sqrt(3*a - b) = 1", [0.1, 0.3]),
        ("x*cos(a) = b", [std::f64::consts::FRAC_PI_2, 1.0]),
        ("x = b*tan(a)", [std::f64::consts::FRAC_PI_2, 1.0]),
        ("x*log(a) = b", [1.000_000_000_000_001, 1.0]),
    ] {
        let family = family(&format!("params: a, b \n {text}"));
        assert!(!is_regular_and_right(&family, &values), "{text}");
        assert!(is_regular_and_right(&family, &[0.7, 0.3]), "{text}");
    }
}

#[test]
fn an_unknown_that_an_equation_fixes_does_not_spoil_the_template() {
    let family = family("params: a, b \n x^3 + y*z = a; y^3 + x*z = b; z = a + b");
    assert!(!format!("{family:?}").contains("templates: []"));
    assert!(is_regular_and_right(&family, &[0.7, 0.4]));
}

#[test]
fn what_doubles_cannot_serve_is_proven_instead() {
    for (text, degree) in [("(x - a)^2", 2), ("x^2 = I*a", 2), ("x = a; x = 2", 0)] {
        let family = Family::new(system(&format!("params: a \n {text}"))).unwrap();
        assert_eq!(family.degree(), degree);
        assert!(family.notes()[0].contains("solved with proof"));
        assert!(is_regular_and_right(&family, &[3.0]));
        is_regular_and_right(&family, &[2.0]);
    }
}

#[test]
fn misuse_is_an_error() {
    let message = |result: Result<Family, Error>| result.unwrap_err().to_string();
    assert!(message(Family::new(system("x - 1"))).contains("`params: a, b`"));
    assert!(message(Family::new(system("params: a \n x*y = a"))).contains("infinitely many"));
    let cancel = Cancel::new();
    let family =
        Builder::new().cancel_with(&cancel).family(system("params: a, b \n a*x = b")).unwrap();
    assert!(family.solve(&[1.0; 3]).unwrap_err().to_string().contains("give 2 for each instance"));
    assert!(family.prove([1]).unwrap_err().to_string().contains("parameters a, b"));
    cancel.cancel();
    assert_eq!(family.solve(&vec![1.0; 200_000]).unwrap_err(), Error::Cancelled);
}

/// One to three equations in as many unknowns, with the parameters in their coefficients.
fn random_family() -> impl Strategy<Value = String> {
    let coefficient = select(vec!["1", "-2", "3/7", "a", "b", "c", "(a - b)", "(a*c + 1)"]);
    let term = (coefficient, vec(0..4usize, 2));
    (1..4usize, vec(vec(term, 3..6), 3), any::<bool>()).prop_map(
        |(unknowns, equations, is_redundant)| {
            let name = |&k: &usize| if k < 3 { ["x", "y", "z"][k % unknowns] } else { "1" };
            let sum = |terms: &Vec<(&str, Vec<usize>)>| {
                let terms =
                    terms.iter().map(|(c, m)| format!("({c})*{}*{}", name(&m[0]), name(&m[1])));
                terms.collect::<Vec<_>>().join(" + ")
            };
            let mut lines: Vec<String> = equations[..unknowns].iter().map(sum).collect();
            if is_redundant {
                lines.extend(["x + a", "x - c"].map(|factor| format!("({factor})*({})", lines[0])));
                lines.remove(0);
            }
            format!(
                "vars: {}\nparams: a, b, c\n{};",
                ["x", "y", "z"][..unknowns].join(", "),
                lines.join(";\n")
            )
        },
    )
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn a_regular_instance_has_the_roots_of_solve(
        text in random_family(),
        general in vec(-2.0..2.0, 3),
        special in vec(vec(select(vec![0.0, 1.0, -1.0, 2.0, 0.5, 1e-7, 1e6]), 3), 6),
    ) {
        let family = match Family::new(system(&text)) {
            Err(Error::InfinitelyMany { .. }) => return Ok(()),
            family => family.unwrap(),
        };
        prop_assert_eq!(family.degree(), family.prove(general.clone()).unwrap().degree());
        prop_assert!(is_regular_and_right(&family, &general));
        for values in special {
            is_regular_and_right(&family, &values);
        }
    }
}
