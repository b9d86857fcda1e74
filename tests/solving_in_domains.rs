//! `solve_in`: prime fields, rationals, and floats at one precision.

mod common;

use common::{distance, random, system};
use floatgb::rug::Rational;
use floatgb::{
    BracketCoeff, Coefficient, EfloatCoeff, Error, Evidence, HybridCoeff, ModularCoeff, Points,
    Polynomial, RationalCoeff, System, solve, solve_in,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

fn sorted<C: Coefficient<Value: Ord>>(points: &Points<C>) -> Vec<(Vec<C::Value>, usize)> {
    let mut list: Vec<_> =
        points.iter().map(|it| (it.values().to_vec(), it.multiplicity())).collect();
    list.sort();
    list
}

/// The greatest distance of a true root from the nearest point of the same multiplicity.
fn error<C: Coefficient>(polys: &System, domain: C) -> f64 {
    let points = solve_in(polys, domain).unwrap();
    assert_eq!(points.evidence(), Evidence::Unchecked);
    let found = points.to_solutions(240).unwrap();
    let wanted = floatgb::Builder::new().digits(240).solve(polys).unwrap();
    assert_eq!((found.len(), found.real().len()), (wanted.len(), wanted.real().len()));
    let miss = |root: &floatgb::Root| {
        let alike = found.iter().filter(|it| it.multiplicity() == root.multiplicity());
        let gap = |other: &floatgb::Root| {
            let pairs = root.point().into_iter().zip(other.point());
            pairs.map(|(a, b)| distance(&a, &b).to_f64()).fold(0.0, f64::max)
        };
        alike.map(gap).fold(f64::INFINITY, f64::min)
    };
    wanted.iter().map(miss).fold(0.0, f64::max)
}

/// Multiplicities 3 at the origin and 1 at (0, 1) and (1, 0); no triangular system has its ideal.
const FAT_POINT: &str = "vars: x, y \n x^3 - x^2; x*y; y^3 - y^2";

proptest! {
    #![proptest_config(random::seeded(24))]

    #[test]
    fn small_fields_have_the_points_of_trying_each(
        polys in random::system_with((1..7).prop_map(Rational::from).boxed()),
        prime in select(vec![2u64, 3, 5, 7]),
    ) {
        let field = ModularCoeff::new(prime).unwrap();
        let all = (0..prime.pow(3)).map(|k| vec![k / prime / prime, k / prime % prime, k % prime]);
        let is_root = |point: &Vec<u64>| {
            let at = || random::VARS.into_iter().zip(point.iter().copied());
            polys.iter().all(|f| f.evaluate(at(), field) == Ok(0))
        };
        let found = sorted(&solve_in(&polys, field).unwrap());
        let found: Vec<_> = found.into_iter().map(|point| point.0).collect();
        prop_assert_eq!(found, all.filter(is_root).collect::<Vec<_>>());
    }

    #[test]
    fn large_fields_have_the_planted_points(
        seeds in vec(any::<u64>(), 5),
        prime in select(vec![2_147_483_647u64, (1 << 61) - 1, (1 << 63) - 25]),
    ) {
        let field = ModularCoeff::new(prime).unwrap();
        let r: Vec<u64> = seeds.iter().map(|seed| seed % prime).collect();
        let [x, y] = Polynomial::variables(["x", "y"]);
        // Each prime is 3 modulo 4, so that -1 is no square.
        let first = (&x - r[0]).pow(2) * (&x - r[1]) * (&x - r[2]) * (&x * &x + 1);
        let second = (&y - &x - r[3]) * (&y - &x - r[4]).pow(3);
        let mut wanted = Vec::new();
        for (a, m) in [(r[0], 2), (r[1], 1), (r[2], 1)] {
            wanted.extend([(r[3], 1), (r[4], 3)].map(|(b, n)| (vec![a, field.add(&a, &b)], m * n)));
        }
        wanted.sort();
        let points = solve_in([first, second], field).unwrap();
        prop_assert_eq!((sorted(&points), points.degree()), (wanted, Some(24)));
    }

    #[test]
    fn planted_fractions_come_back(r in vec(random::awkward_fraction(), 2)) {
        prop_assume!(r[0] != r[1]);
        let [x, y] = Polynomial::variables(["x", "y"]);
        let polys = [(&x - &r[0]).pow(2) * (&x - &r[1]) * (&x * &x - 2), &y - &x * &x];
        let point = |a: &Rational, m: usize| (vec![a.clone(), a.clone().square()], m);
        let mut wanted = vec![point(&r[0], 2), point(&r[1], 1)];
        wanted.sort();
        for domain in [RationalCoeff::new(), RationalCoeff::without_primes()] {
            prop_assert_eq!(&sorted(&solve_in(&polys, domain).unwrap()), &wanted);
        }
    }

    #[test]
    fn roots_converge_as_the_precision_rises(polys in random::finite_system()) {
        for digits in [70, 140, 210] {
            let bound = 10f64.powi(50 - digits as i32);
            prop_assert!(error(&polys, BracketCoeff::with_precision(digits)) < bound);
            prop_assert!(error(&polys, EfloatCoeff::with_precision(digits)) < bound);
        }
    }
}

#[test]
fn a_point_that_is_no_complete_intersection_has_its_multiplicity() {
    let polys = system(FAT_POINT);
    for prime in [2, 3, 32003, (1 << 61) - 1] {
        let points = solve_in(&polys, ModularCoeff::new(prime).unwrap()).unwrap();
        assert_eq!(sorted(&points), [(vec![0, 0], 3), (vec![0, 1], 1), (vec![1, 0], 1)]);
    }
    let [x, y] = Polynomial::variables(["x", "y"]);
    let moved = polys.substitute([("x", &x + &y / 3 - 0.7), ("y", &y - 0.3)]).unwrap();
    assert!(error(&moved, BracketCoeff::with_precision(60)) < 1e-40);
    assert!(error(&moved, EfloatCoeff::with_precision(60)) < 1e-40);
}

#[test]
fn the_representation_satisfies_the_equations() {
    let polys = system("x^2 - 2; (y^2 - 3)^2");
    let points = solve_in(&polys, RationalCoeff::new()).unwrap();
    assert_eq!((points.len(), points.degree()), (0, Some(8)));
    let form = points.representation().unwrap();
    assert_eq!(form.eliminant().degree(), 4);
    let multiples =
        floatgb::groebner([form.eliminant().clone()], floatgb::Order::Lex, RationalCoeff::new());
    let multiples = multiples.unwrap();
    for (numerator, square) in form.numerators().iter().zip([2, 3]) {
        assert!(
            multiples.contains(&(numerator.pow(2) - form.denominator().pow(2) * square)).unwrap()
        );
    }
}

#[test]
fn a_root_gives_coordinates_and_values_with_bounds() {
    let polys = system("x^2 - 2; y - x^3");
    let root = &solve(&polys).unwrap()[1];
    assert!((root.coordinate("y").unwrap().to_complex64().re - 8f64.sqrt()).abs() < 1e-15);
    assert!(root.coordinate("z").is_none() && root.evaluate(&"z".parse().unwrap()).is_err());
    let value = root.evaluate(&"y*x".parse().unwrap()).unwrap();
    let gap = distance(&value.midpoint(), &common::value(&4.into()));
    assert!(gap <= value.radius().to_f64() && value.radius().to_f64() < 1e-14);

    let points = solve_in(&polys, HybridCoeff::with_digits(30)).unwrap();
    assert_eq!(format!("{:.5}", points[1]), "x = 1.4142, y = 2.8284");
    assert!(points[1].coordinate("x").unwrap().error().to_f64() < 1e-30);
}

#[test]
fn a_curve_over_a_large_field_is_not_listed() {
    let result = solve_in(system("x*y - 1"), ModularCoeff::new(1_073_741_827).unwrap());
    assert!(matches!(result, Err(Error::InfinitelyMany { dimension: 1, .. })));
}

#[cfg(feature = "cli")]
#[test]
fn the_command_prints_what_the_library_serializes() {
    use std::io::Write;
    use std::process::{Command, Stdio};

    let printed = |flags: &[&str], input: &str| -> serde_json::Value {
        let mut command = Command::new(env!("CARGO_BIN_EXE_floatgb"));
        command.args(["solve", "-", "--json"]).args(flags);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap()
    };
    for input in [FAT_POINT, "x^2 + 1", "x; x - 1"] {
        assert_eq!(printed(&[], input), serde_json::json!(solve(system(input)).unwrap()));
    }
    let residue = &printed(&["--modulus", "9223372036854775783"], "x + 3")["solutions"][0];
    assert_eq!(residue["point"], serde_json::json!([["9223372036854775780", "0"]]));
    assert_eq!(residue["radius"], serde_json::json!(["0"]));
    let exact = printed(&["--coeff", "rational"], "(3*x - 1)*(x^2 - 2)");
    assert_eq!(exact["rational"], serde_json::json!([["1/3"]]));
    assert_eq!(exact["eliminant"], "t^3 - 1/3*t^2 - 2*t + 2/3");
}
