//! Multiple, close and badly scaled roots among many, and systems that are far from square or dense.

mod common;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use common::planted::{Planted, assert_roots, grid, points, vanishing};
use common::random::seeded;
use common::{number, system};
use floatgb::{Builder, Constant, Phase, Polynomial, Solutions, System, solve};
use proptest::prelude::*;
use proptest::sample::select;

/// The roots, which must not come from exact numbers that are rebuilt from primes.
#[track_caller]
fn solve_in_floats(polys: impl Into<System>, digits: u32) -> Solutions {
    let has_lifted = Arc::new(AtomicBool::new(false));
    let flag = has_lifted.clone();
    let builder = Builder::new().digits(digits).on_progress(move |progress| {
        flag.fetch_or(progress.phase() == Phase::Reconstruction, Ordering::Relaxed);
    });
    let roots = builder.solve(polys).unwrap();
    assert!(!has_lifted.load(Ordering::Relaxed));
    roots
}

#[test]
fn multiple_roots_are_proven_one_by_one() {
    let [x, y] = Polynomial::variables(["x", "y"]);
    let (xs, ys) = (points("0; 1/3; 2 + I"), points("-1; 3/7; 5"));
    let (p, q) = (vanishing(&x, &xs), vanishing(&y, &ys));
    // Near each crossing, p and q are coordinates.
    for (polys, multiplicity) in [
        ([p.pow(2) - q.pow(3), &p * &q], 5),
        ([p.pow(2) - q.pow(2), &p * &q], 4),
        ([&p - q.pow(2), p.pow(2)], 4),
    ] {
        let mut wanted = grid(&[xs.clone(), ys.clone()]);
        wanted.iter_mut().for_each(|root| root.1 = multiplicity);
        for digits in [16, 120] {
            assert_roots(&solve_in_floats(&polys, digits), &wanted);
        }
    }
}

/// Distinct values with multiplicities, some of them complex, irrational or very close together.
fn values() -> impl Strategy<Value = Vec<Planted>> {
    let offsets = vec!["0", "0", "1/3", "I", "sqrt(2)", "1e-7", "1e-25", "1e-60", "1e-30*I"];
    let multiplicities = select(vec![1, 1, 1, 2, 2, 3]);
    prop::collection::btree_map((-1..3, select(offsets)), multiplicities, 3..4).prop_map(|values| {
        let value = |((whole, offset), m)| (vec![number(&format!("{whole} + {offset}"))], m);
        values.into_iter().map(value).collect()
    })
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn planted_multiple_roots_keep_their_multiplicities(us in values(), vs in values(), a in -2..3i32) {
        let [x, y, z] = Polynomial::variables(["x", "y", "z"]);
        let zs = points("-2; 1/7");
        let [f, g, h] = [(&x + &y * a, &us), (&y - &z, &vs), (z, &zs)].map(|it| vanishing(&it.0, it.1));
        let unmixed = |(point, multiplicity): Planted| {
            let [u, v, z]: [Constant; 3] = point.try_into().unwrap();
            let y = v + z.clone();
            (vec![u - y.clone() * Constant::from(a), y, z], multiplicity)
        };
        let wanted: Vec<Planted> = grid(&[us, vs, zs]).into_iter().map(unmixed).collect();
        assert_roots(&solve([f + &x * &h, g - &h, h]).unwrap(), &wanted);
    }
}

#[test]
fn pairs_that_two_doubles_cannot_part() {
    let [x, y] = Polynomial::variables(["x", "y"]);
    let (xs, ys) = (points("1; 1 + 1e-22; -2; -2 + 1e-22*I; 3"), points("-2; -1; 1/3; 2; 4"));
    let (p, q) = (vanishing(&x, &xs), vanishing(&y, &ys));
    assert_roots(&solve_in_floats([&p + &q, q], 16), &grid(&[xs, ys]));
}

#[test]
fn a_huge_real_coordinate_leaves_the_others_complex() {
    let [x, y] = Polynomial::variables(["x", "y"]);
    let (xs, ys) = (points("1e-30; 1; 3; 1e30"), points("I; -I; 2*I; -2*I; 1 + I; 1 - I"));
    assert_roots(&solve_in_floats([vanishing(&x, &xs), vanishing(&y, &ys)], 16), &grid(&[xs, ys]));
}

#[test]
fn a_curve_given_by_more_equations_than_its_codimension() {
    // The minors of a matrix whose columns are (1, x), (x, y), (y, z) and (z, w).
    let minors = "vars: x, y, z, w \n y - x^2; z - x*y; w - x*z; x*z - y^2; x*w - y*z; y*w - z^2";
    let cut = (1..8).map(|k| format!("(w - {k}^4)")).collect::<Vec<_>>().join("*");
    let on_curve = |(point, _): Planted| {
        let t = point[0].clone() * point[1].clone();
        (
            std::iter::successors(Some(t.clone()), |x| Some(x.clone() * t.clone()))
                .take(4)
                .collect(),
            1,
        )
    };
    let parameters = grid(&[points("1; 2; 3; 4; 5; 6; 7"), points("1; I; -1; -I")]);
    let wanted: Vec<Planted> = parameters.into_iter().map(on_curve).collect();
    assert_roots(&solve_in_floats(system(&format!("{minors}; {cut}")), 16), &wanted);
}

#[test]
fn many_linear_equations_beside_a_few_others() {
    let names: Vec<String> = (0..14).map(|k| format!("x{k}")).collect();
    let x = Polynomial::variable_list(&names);
    for special in ["1/3", "1/3 @ 2"] {
        let firsts = [points(&format!("{special}; -3; -1; 2; 4; I")), points("-2; -1; 0; 1; 3")];
        let weight = number("1000");
        let mut polys = vec![vanishing(&x[0], &firsts[0]), vanishing(&x[1], &firsts[1])];
        polys.extend(x.windows(3).map(|x| &x[2] - &x[1] * weight.clone() - &x[0] - 1));
        let mut wanted = grid(&firsts);
        for (point, _) in &mut wanted {
            for k in 2..x.len() {
                point.push(
                    point[k - 1].clone() * weight.clone()
                        + point[k - 2].clone()
                        + Constant::from(1),
                );
            }
        }
        assert_roots(&solve(polys).unwrap(), &wanted);
    }
}
