//! Isolated roots, components and Hilbert series.

use floatgb::num_complex::Complex64;
use floatgb::{
    Builder, Components, HybridCoeff, Limit, Order, Polynomial, Tolerance, components, groebner,
    parse, solve_isolated,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const SPHERE_AND_MORE: &str = "s := x^2 + y^2 + z^2 - 1; (y - x^2)*s*(x - 1/2); \
                               (z - x^3)*s*(y - 1/2); (y - x^2)*(z - x^3)*s*(z - 1/2)";

/// The dimension, degree and multiplicity of each, sorted.
fn kinds(found: &Components) -> Vec<[usize; 3]> {
    let mut kinds: Vec<_> =
        found.iter().map(|c| [c.dimension(), c.degree(), c.multiplicity()]).collect();
    kinds.sort_unstable();
    kinds
}

fn decomposed(text: &str) -> Components {
    let found = components(parse(text).unwrap()).unwrap();
    assert!(found.is_complete(), "{text}");
    found
}

fn point<const N: usize>(coordinates: [f64; N]) -> [Complex64; N] {
    coordinates.map(Complex64::from)
}

#[test]
fn isolated_roots_are_those_on_no_larger_component() {
    for (text, roots) in [
        ("p*(p + q - 3); p*(p*q - 2)", "p = 1, q = 2\np = 2, q = 1"),
        ("c := x^2 + y^2 - 1; c*(x - 2)^2; c*(y - 3)", "x = 2, y = 3 (multiplicity 2)"),
        ("x^2; x*y", ""),
        ("x^2 + y^2 - 1", ""),
        ("x - 1; y - 2", "x = 1, y = 2"),
        ("x; x - 1", ""),
        ("vars: x, y \n y*x^2; y*(y - 1e-30)", "x = 0, y = 1e-30 (multiplicity 2)"),
        ("vars: x, y, z \n x*(x - 1); x*(y - 2); x*(z - 3); x*(x + y - z)", "x = 1, y = 2, z = 3"),
        ("l := x - pi*y; l*(x - sqrt(2)); l*(y - I)", "x = 1.414213562373095, y = I"),
        ("p*(p + q - 3); p*(p*q - 2); q != 1", "p = 1, q = 2"),
        ("p*(p + q - 3); p*(p*q - 2); p > 1.5", "p = 2, q = 1"),
    ] {
        let found = solve_isolated(parse(text).unwrap()).unwrap();
        assert_eq!(found.to_string(), roots, "{text}");
        assert!(found.is_complete() && found.iter().all(|root| root.is_certified()), "{text}");
    }
}

#[test]
fn without_a_count_the_simple_roots_come_and_say_so() {
    let system = parse("c := x^2 + y^2 - 1; c*(x - 2)^2*(x - 5); c*(y - 3)").unwrap();
    let found = Builder::new().limit(Limit::MatrixSize, 1).solve_isolated(&system).unwrap();
    assert_eq!(found.to_string(), "x = 5, y = 3");
    assert!(!found.is_complete() && found.notes()[0].contains("may be missing"));
    assert!(found[0].is_certified());

    // The mixed volume is 0, and yet there are solutions.
    let lines = parse("x^9 - 1; x^9*y - y; x^18 - 1; z*w - 1").unwrap();
    let found = Builder::new().limit(Limit::MatrixSize, 1).solve_isolated(&lines).unwrap();
    assert!(found.is_empty() && found.dimension() != Some(0));
}

#[test]
fn components_have_their_dimensions_degrees_and_multiplicities() {
    for (text, wanted) in [
        (SPHERE_AND_MORE, &[[0, 1, 1], [1, 1, 1], [1, 1, 1], [1, 1, 1], [1, 3, 1], [2, 2, 1]][..]),
        ("x^2 + y^2", &[[1, 1, 1], [1, 1, 1]]),
        ("a+b+c+d; a*b+b*c+c*d+d*a; a*b*c+b*c*d+c*d*a+d*a*b; a*b*c*d-1", &[[1, 2, 1], [1, 2, 1]]),
        ("x^2; x*y", &[[1, 1, 1]]),
        ("(y^2 - x^3 - 1)^2*(x - y)^3", &[[1, 1, 3], [1, 3, 2]]),
        ("vars: x, y, z \n (y - x^2)^2; (z - x^3)^2", &[[1, 3, 4]]),
        ("(x - 1)*(y - 1) = 1e-30", &[[1, 2, 1]]),
        ("x^2 - 2*y^2", &[[1, 1, 1], [1, 1, 1]]),
        ("x^7 + y^7 = pi", &[[1, 7, 1]]),
        ("x*(x*y - 1); x != 0", &[[1, 2, 1]]),
        ("y = 1/x^2", &[[1, 3, 1]]),
        ("vars: x, y \n 0", &[[2, 1, 1]]),
        ("x^2 = 2", &[[0, 1, 1], [0, 1, 1]]),
        ("x; x - 1", &[]),
    ] {
        assert_eq!(kinds(&decomposed(text)), wanted, "{text}");
    }
}

#[test]
fn a_component_knows_its_points_and_gives_more() {
    let found = decomposed(SPHERE_AND_MORE);
    let cubic = found.iter().find(|component| component.degree() == 3).unwrap();
    assert_eq!(found.vars(), ["x", "y", "z"]);
    assert!(cubic.contains(&point([2.0, 4.0, 8.0]), 1e-8).unwrap());
    assert!(!cubic.contains(&point([2.0, 4.0, 8.001]), 1e-8).unwrap());
    assert!(cubic.contains(&point([2.0]), 1e-8).is_err());
    let samples = cubic.sample(7).unwrap();
    assert_eq!(samples.len(), 7);
    for sample in &samples {
        assert!((sample[0].powi(3) - sample[2]).norm() < 1e-10 * (1.0 + sample[2].norm()));
        let holders = found.iter().filter(|component| component.contains(sample, 1e-8).unwrap());
        assert_eq!(holders.count(), 1);
    }
    let node = decomposed("(y^2 - x^2*(x + 1))^2");
    assert!(node[0].contains(&point([0.0, 0.0]), 1e-6).unwrap());
}

#[test]
fn witness_points_have_the_digits_asked_for_on_any_threads() {
    let system = parse("x^3 + y^3 - 3*x*y").unwrap();
    let points = |threads| {
        let found = Builder::new().digits(60).threads(threads).components(&system).unwrap();
        assert!(found[0].points().iter().all(|root| root.residual() < 1e-55));
        format!("{:?}", found[0].points())
    };
    assert_eq!(points(1), points(2));
}

#[test]
fn real_arcs_go_all_the_way_round_a_small_far_circle() {
    let arcs = decomposed("(x - 100)^2 + (y - 50)^2 - 1")[0].real_arcs().unwrap();
    let steps = arcs.iter().flat_map(|arc| arc.points().windows(2));
    let length: f64 = steps.map(|p| (p[0][0] - p[1][0]).hypot(p[0][1] - p[1][1])).sum();
    assert!((length / std::f64::consts::TAU - 1.0).abs() < 0.02, "{length}");
    assert!(arcs.iter().all(|arc| arc.is_bounded()));
    assert!(decomposed("x^2 + y^2 + 1")[0].real_arcs().unwrap().is_empty());
    let branches = decomposed("x*y - 1")[0].real_arcs().unwrap();
    assert!(
        branches.iter().all(|arc| arc.points().iter().all(|p| p[0] * arc.points()[0][0] > 0.0))
    );
    assert!(!branches.is_empty() && branches.iter().all(|arc| !arc.is_bounded()));
}

#[test]
fn what_has_no_complex_meaning_is_refused() {
    for text in ["x*y; x > 0", "sqrt(x) = y", "sin(t) = x"] {
        let error = components(parse(text).unwrap()).unwrap_err().to_string();
        assert!(error.contains("no root, angle or inequality"), "{error}");
    }
    let measured = Builder::new().tolerance(Tolerance::Auto);
    assert!(measured.solve_isolated(parse("x*y").unwrap()).is_err());
}

#[test]
fn the_hilbert_series_of_a_complete_intersection_is_a_product() {
    let series = |text| {
        let basis = groebner(parse(text).unwrap(), Order::Lex, HybridCoeff::default()).unwrap();
        basis.hilbert_series().unwrap()
    };
    let curve = series("x^2 + y^2 + z^2 - 1; x^3 + 2*y^3 - z^3 + x*y");
    assert_eq!(curve.to_string(), "(1 - t^2 - t^3 + t^5) / (1 - t)^3");
    assert_eq!((curve.degree().to_u32(), curve.independent_vars().len()), (Some(6), 1));
    let plane_and_line = series("vars: x, y, z \n x*y; x*z");
    assert_eq!(plane_and_line.independent_vars(), ["y", "z"]);
    assert_eq!(*plane_and_line.degree(), 1);
    assert_eq!(*series("x^99999 - 1; y^99999 - 2").degree(), 99_999u64 * 99_999);
    assert!(series("x; x - 1").numerator().is_empty());
}

/// Generators of the planted piece with this number, and its dimension, degree and multiplicity.
fn piece(number: usize, [x, y, z]: &[Polynomial; 3]) -> (Vec<Polynomial>, [usize; 3]) {
    match number {
        0 => (vec![x - 2, y - 3, z - 5], [0, 1, 1]),
        1 => (vec![(x + 2).pow(2), y - 4, z + 3], [0, 1, 2]),
        // It meets the next line, and each of the rest.
        2 => (vec![x - 1, y.clone()], [1, 1, 1]),
        3 => (vec![(x - 1).pow(2), z - 1], [1, 1, 2]),
        4 => (vec![x * x + y * y - 1, z - 2], [1, 2, 1]),
        5 => (vec![(x + y + z - 20).pow(2)], [2, 1, 2]),
        _ => (vec![x * y - z + 7], [2, 2, 1]),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 12,
        rng_seed: RngSeed::Fixed(15),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn planted_unions_come_back(
        chosen in proptest::sample::subsequence(Vec::from_iter(0..7), 2..=3),
        entries in proptest::array::uniform9(-4..=4i32),
    ) {
        // A lower and an upper triangle with ones on the diagonal, then a shift.
        let [x, y, z] = Polynomial::variables(["x", "y", "z"]);
        let [u, v, w] = [x.clone(), &y + &x * entries[0], z + &x * entries[1] + &y * entries[2]];
        let coordinates =
            [u + &v * entries[3] + &w * entries[4] + entries[6], v + &w * entries[5] + entries[7], w + entries[8]];
        let (mut product, mut wanted) = (vec![Polynomial::from(1)], Vec::new());
        for (generators, kind) in chosen.into_iter().map(|number| piece(number, &coordinates)) {
            product = product.iter().flat_map(|p| generators.iter().map(move |q| p * q)).collect();
            wanted.push(kind);
        }
        wanted.sort_unstable();
        let found = components(&product).unwrap();
        prop_assert!(found.is_complete());
        prop_assert_eq!(kinds(&found), wanted);
    }
}
