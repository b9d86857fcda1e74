//! Paths find every root from each kind of start system, however the roots are scaled.

mod common;

use std::sync::{Arc, Mutex};

use common::families::{decimals, family};
use common::system;
use floatgb::{Builder, Cancel, Error, Evidence, Limit, Phase, Polynomial, System, solve};

fn unknowns(count: usize) -> Vec<Polynomial> {
    Polynomial::variable_list((0..count).map(|k| format!("x{k}")))
}

/// The distinct roots, and those with multiplicity.
#[track_caller]
fn assert_counts(polys: &System, distinct: usize, degree: usize) -> Evidence {
    let found = solve(polys).unwrap();
    assert_eq!((found.len(), found.degree()), (distinct, degree));
    for root in found.iter().step_by(1 + distinct / 10) {
        for polynomial in polys {
            let value = root.evaluate(polynomial).unwrap();
            assert!(common::size(&value.midpoint()) <= value.radius().to_f64(), "{root}");
        }
    }
    found.evidence()
}

#[test]
fn roots_that_reach_bezouts_bound_need_no_count() {
    assert_eq!(assert_counts(&family("dense-7"), 128, 128), Evidence::Bound);
    assert_eq!(assert_counts(&family("katsura-8"), 256, 256), Evidence::Bound);
}

#[test]
fn roots_that_reach_the_mixed_volume_need_no_count() {
    assert_eq!(assert_counts(&family("cyclic-6"), 156, 156), Evidence::Bound);
    assert_eq!(assert_counts(&family("noon-5"), 233, 233), Evidence::Bound);
}

#[test]
fn six_players_have_as_many_mixed_equilibria_as_derangements() {
    let x = unknowns(6);
    let mut numbers = decimals(1);
    let payoff = |player: usize| {
        let others: Vec<&Polynomial> = x[..player].iter().chain(&x[player + 1..]).collect();
        let product = |subset: usize| -> Polynomial {
            (0..5).filter(|k| subset >> k & 1 == 1).map(|k| others[k].clone()).product()
        };
        (0..32).map(product).zip(&mut numbers).map(|(m, c)| m * Polynomial::from(c)).sum()
    };
    assert_eq!(assert_counts(&(0..6).map(payoff).collect(), 265, 265), Evidence::Bound);
}

#[test]
fn sums_of_two_squares_are_products() {
    // Eight equations of degree 1 in the points of a plane, and in their conjugates.
    let x = unknowns(8);
    let mut numbers = decimals(2).map(Polynomial::from);
    let mut equation = |_| -> Polynomial {
        let mut terms = [&x[..], &[1.into()]].concat();
        for (a, b) in x.chunks(2).flat_map(|a| x.chunks(2).map(move |b| (a, b))) {
            terms.extend([&a[0] * &b[0] + &a[1] * &b[1], &a[0] * &b[1] - &a[1] * &b[0]]);
        }
        terms.into_iter().zip(&mut numbers).map(|(term, c)| term * c).sum()
    };
    let polys = (0..8).map(&mut equation).collect();
    assert_eq!(assert_counts(&polys, 70, 70), Evidence::Bound);
}

#[test]
fn roots_below_every_bound_rest_on_the_count() {
    assert_eq!(assert_counts(&family("reimer-5"), 144, 144), Evidence::Modular);
}

#[test]
fn a_curve_beside_many_roots_is_reported() {
    // The line x = y = 0 has no point in the torus, and most paths end at simple roots.
    for text in [
        "x*(x^4 + y*z^3 - 2) + y^5; y*(y^4 + z^4 - 3) + x^5; x*(z^4 - 5) + y*(x^4 + z - 7)",
        "x^9 - x*y + x; x*y^8 + x^2*y - 3*x",
    ] {
        let found = solve(system(text));
        assert!(matches!(found, Err(Error::InfinitelyMany { dimension: 1, .. })), "{found:?}");
    }
}

#[test]
fn roots_with_zero_coordinates_are_within_the_bound() {
    let polys = system("x*(x^4 - y - 2); y*(y^4 - z - 3); z*(z^4 - x - 5)");
    assert_eq!(assert_counts(&polys, 125, 125), Evidence::Bound);
    let zeros = solve(&polys)
        .unwrap()
        .iter()
        .filter(|root| root.point()[0].real().is_zero() && root.point()[0].imag().is_zero())
        .count();
    assert_eq!(zeros, 25);
}

#[test]
fn roots_of_very_different_sizes() {
    for tiny in ["1e-12", "1e-25", "1e-60"] {
        let text = format!(
            "{tiny}*x^5 + x^3*y - y^2 + z - 1; y^5 - x*z^2 + {tiny}*x + y^2; z^4 + x*y - {tiny}"
        );
        assert_counts(&system(&text), 100, 100);
    }
}

#[test]
fn close_pairs_among_many_roots() {
    for gap in ["1e-10", "1e-20", "1e-50"] {
        let text =
            format!("(x + y - 1)*(x + y - 1 - {gap})*(x^7 - y^3 + 3); y^9 - 2*x^2*y + x - 5");
        assert_counts(&system(&text), 81, 81);
    }
}

#[test]
fn multiple_roots_among_many() {
    for (factor, distinct, degree) in
        [("(x + y - 1)^2", 72, 81), ("(x - 3*y)^3*(x + 1)^2", 81, 108)]
    {
        let text = format!("{factor}*(x^7 - y^3 + 3); y^9 - 2*x^2*y + x - 5");
        assert_counts(&system(&text), distinct, degree);
    }
    assert_counts(&system("x^5 - y^5; y^5 - z^5; x^4*y + y^4*z + 3*z^4*x"), 1, 125);
}

#[test]
fn the_answer_does_not_depend_on_the_threads() {
    for name in ["katsura-7", "cyclic-6", "reimer-5"] {
        let [one, three] = [1, 3].map(|threads| {
            let found = Builder::new().threads(threads).solve(family(name)).unwrap();
            found.iter().map(|root| (root.point(), root.radii())).collect::<Vec<_>>()
        });
        assert_eq!(one, three, "{name}");
    }
}

#[test]
fn paths_are_reported_and_can_be_cancelled() {
    let (cancel, seen) = (Cancel::new(), Arc::new(Mutex::new(Vec::new())));
    let log = seen.clone();
    let builder = Builder::new().cancel_with(&cancel).on_progress(move |progress| {
        if progress.phase() == Phase::Paths {
            log.lock().unwrap().push((progress.done(), progress.total()));
            if progress.done() > 0 {
                cancel.cancel();
            }
        }
    });
    assert_eq!(builder.solve(family("katsura-13")).unwrap_err(), Error::Cancelled);
    let seen = seen.lock().unwrap();
    assert!(seen.len() == 2 && seen.iter().all(|&(done, total)| done < total && total == 1 << 13));
}

#[test]
fn the_limit_on_roots_holds_without_a_count() {
    let refused = Builder::new().limit(Limit::Roots, 50).solve(family("katsura-13"));
    assert!(matches!(refused, Err(Error::Limit { limit: Limit::Roots, .. })), "{refused:?}");
}
