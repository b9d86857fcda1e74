//! The exact solver finds every root, within its radius and with its multiplicity.

mod common;

use common::families::family;
use common::planted::{Planted, assert_roots, grid, points, vanishing};
use common::random::seeded;
use common::{number, system};
use floatgb::rug::{Float, Rational};
use floatgb::{
    Builder, Cancel, Constant, Error, Evidence, HybridCoeff, Limit, Method, Order, Phase,
    Polynomial, Root, eliminate, learn, roots, saturate, solve,
};
use proptest::prelude::*;

#[track_caller]
fn assert_solves(text: &str, wanted: &str) {
    for method in [Method::Auto, Method::Laguerre] {
        assert_roots(&Builder::new().solve_by(system(text), method).unwrap(), &points(wanted));
    }
}

/// Distinct values with multiplicities: some complex, some in clusters, all at one random scale.
fn values() -> impl Strategy<Value = Vec<Planted>> {
    let value = (-2..3, prop::sample::select(vec!["0", "1e-40", "I", "1e-30*I"]));
    let scale = prop::sample::select(vec!["1", "1/3", "1e-20", "1e20"]);
    (prop::collection::btree_map(value, 1..3usize, 1..4), scale).prop_map(|(values, scale)| {
        let scaled =
            |((whole, offset), m)| (vec![number(&format!("({whole} + {offset})*{scale}"))], m);
        values.into_iter().map(scaled).collect()
    })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn both_methods_find_planted_roots(us in values(), vs in values(), a in -3..4i32, b in -3..4i32) {
        let [x, y] = Polynomial::variables(["x", "y"]);
        let u = &x + &y * a;
        let v = &u * b + &y;
        let mut wanted = Vec::new();
        for (point, multiplicity) in grid(&[us.clone(), vs.clone()]) {
            let (u, v) = (&point[0], &point[1]);
            let y: Constant = v.clone() - u.clone() * Constant::from(b);
            wanted.push((vec![u.clone() - y.clone() * Constant::from(a), y], multiplicity));
        }
        let polys = [vanishing(&u, &us), vanishing(&v, &vs)];
        for method in [Method::Auto, Method::Laguerre] {
            assert_roots(&Builder::new().solve_by(&polys, method).unwrap(), &wanted);
        }
    }
}

#[test]
fn the_three_outcomes_are_told_apart() {
    assert!(solve(system("x*y - 1; x")).unwrap().is_empty());
    assert!(solve(system("3")).unwrap().is_empty());
    let unused = solve(system("vars: x, y, z \n x - 1"));
    assert!(matches!(unused, Err(Error::InfinitelyMany { dimension: 2, .. })));
    let short = Builder::new().limit(Limit::Precision, 100).solve(system("(x-1)*(x-1-1e-200)"));
    assert!(matches!(short, Err(Error::Precision(_))), "{short:?}");
}

#[test]
fn multiple_roots() {
    assert_solves("(x - 1)^40*(x + 2)^7", "1 @ 40; -2 @ 7");
    assert_solves("x^2; y^2; z^3", "0, 0, 0 @ 12");
    assert_solves("(x - sqrt(2))^3; (y - x)^2", "sqrt(2), sqrt(2) @ 6");
    assert_solves("(x - pi)^2*(x - exp(1))", "pi @ 2; exp(1)");
}

#[test]
fn constants_with_a_hidden_relation() {
    assert_solves("x^2 - 2*x + sin(1)^2 + cos(1)^2; y", "1, 0 @ 2");
    let found = solve(system("(x - sin(1)^2 - cos(1)^2)*(x - 1 - 1e-400)*(x - 1)")).unwrap();
    assert_eq!(found.iter().map(Root::multiplicity).collect::<Vec<_>>(), [2, 1]);
    assert_eq!(found.evidence(), Evidence::Modular);
    // The two constants differ, but only beyond the precision that first counts the roots.
    let near = solve(system("x - 1 - exp(-5000); x - sin(1)^2 - cos(1)^2"));
    assert!(near.unwrap().is_empty());
}

#[test]
fn extreme_scales_and_exact_zeros() {
    assert_solves("(x - 1e-40)*(x - 1e40); x*y - 1", "1e-40, 1e40; 1e40, 1e-40");
    assert_solves("1e-300*x^2 - 1; y - 2^100*x", "1e150, 2^100*1e150; -1e150, -2^100*1e150");
    assert_solves("x*(x - 1e-60); y - x - 1", "0, 1; 1e-60, 1 + 1e-60");
    assert_solves("x^2 - 2; y - x + sqrt(2)", "sqrt(2), 0; -sqrt(2), -2*sqrt(2)");
}

#[test]
fn being_real_is_no_matter_of_a_threshold() {
    assert_solves("(x - 1)^2 + 1e-100", "1 + 1e-50*I; 1 - 1e-50*I");
    assert_solves("(x - 1 - 1e-80*I)*(x - 2)", "1 + 1e-80*I; 2");
    assert_solves("(x - sqrt(2))*(x - I*pi)", "sqrt(2); I*pi");
}

#[test]
fn redundant_equations_and_repeated_coordinates() {
    assert_solves("x^2 - 1; x^2 - 1; y^2 - 1; x*y - 1; 2*x*y - 2", "1, 1; -1, -1");
    assert_solves("(x - 1)*(x - 2); (y - 1)*(y - 2)", "1, 1; 1, 2; 2, 1; 2, 2");
}

#[test]
fn eliminated_and_saturated_bases() {
    let domain = HybridCoeff::default;
    let polys = system("t^2 - I; (x - 1)*(x - t^2)");
    let basis = eliminate(polys, &["t"], Order::Lex, domain()).unwrap();
    assert_roots(&solve(&basis).unwrap(), &points("1; I"));

    let polys = system("x*(x - 2)^2*(x - I); x - I");
    let basis = saturate(&polys[..1], &polys[1], Order::Lex, domain()).unwrap();
    assert_roots(&solve(&basis).unwrap(), &points("0; 2 @ 2"));
}

#[test]
fn a_trace_solves_ordinary_and_degenerate_instances() {
    let family = system("vars: x, y, a \n x^2 + y^2 - 25; y - a");
    let trace = learn(family, &["a"], Order::DegRevLex).unwrap();
    assert_roots(&trace.solve([3], 30).unwrap(), &points("4, 3; -4, 3"));
    assert_roots(&trace.solve([5], 30).unwrap(), &points("0, 5 @ 2"));
}

#[test]
fn univariate_polynomials_of_high_degree() {
    let [x] = Polynomial::variables(["x"]);
    let wilkinson: Polynomial = (1..=40).map(|k| &x - k).product();
    let wanted: Vec<Planted> = (1..=40).map(|k| (vec![k.into()], 1)).collect();
    assert_roots(&roots(&wilkinson).unwrap(), &wanted);
    assert_roots(&roots(&x.pow(300)).unwrap(), &points("0 @ 300"));
    let unity = solve([x.pow(1000) - 1]).unwrap();
    assert_eq!((unity.len(), unity.real().len()), (1000, 2));
    assert!(unity.iter().all(|root| (root.to_complex64()[0].powu(1000) - 1.0).norm() < 1e-11));
}

#[test]
fn ill_conditioned_roots_behind_a_change_of_coordinates() {
    let [x, y] = Polynomial::variables(["x", "y"]);
    let grid = |k: i32| Rational::from((k, 1_000_000)) + 1u32;
    let cluster = |form: Polynomial| (0..6).map(|k| &form - grid(k)).product::<Polynomial>();
    let point = |k: i32| (vec![(grid(k / 6) - grid(k % 6)).into(), grid(k % 6).into()], 1);
    let wanted: Vec<Planted> = (0..36).map(point).collect();
    assert_roots(&solve([cluster(&x + &y), cluster(y)]).unwrap(), &wanted);
}

#[test]
fn ill_conditioned_polynomials() {
    let [x] = Polynomial::variables(["x"]);
    let planted = |degree: i32, root: &dyn Fn(i32) -> String| -> Vec<Planted> {
        (0..degree).map(|k| (vec![number(&root(k))], 1)).collect()
    };
    for wanted in [
        planted(120, &|k| format!("{k}")),
        planted(60, &|k| format!("2^{k}")),
        planted(40, &|k| format!("({k} + {}*I)*1e200", k % 3)),
        planted(30, &|k| format!("{} + {}*1e-60", k / 2, k % 2)),
        planted(30, &|k| format!("1 + {k}*1e-30")),
        [planted(40, &|k| format!("{k}/7")), points("pi")].concat(),
        [planted(40, &|k| format!("{k}")), points("sqrt(2) @ 2")].concat(),
    ] {
        let factor = |(root, m): &Planted| (&x - root[0].clone()).pow(*m as u32);
        let polys: [Polynomial; 1] = [wanted.iter().map(factor).product()];
        for digits in [16, 50] {
            assert_roots(&Builder::new().digits(digits).solve(&polys).unwrap(), &wanted);
        }
    }
}

#[test]
fn the_roots_of_a_chebyshev_polynomial_are_cosines() {
    let [x] = Polynomial::variables(["x"]);
    // T_2n = 2 T_n^2 - 1
    let chebyshev = (0..7).fold(x, |half, _| half.pow(2) * 2 - 1);
    let cosine = |k: i32| (vec![number(&format!("cos({}*pi/256)", 2 * k + 1))], 1);
    assert_roots(&roots(&chebyshev).unwrap(), &(0..128).map(cosine).collect::<Vec<_>>());
}

/// Six lines `x + y = u` and five lines `y = v`, and their thirty crossings. One `u` is `special`.
fn lines(special: &str) -> ([Polynomial; 2], Vec<Planted>) {
    let [x, y] = Polynomial::variables(["x", "y"]);
    let (us, vs) = (points(&format!("{special}; -3; -1; 2; 4; 5")), points("-2; -1; 0; 1; 3"));
    let crossing = |((u, m), (v, _)): (&Planted, &Planted)| {
        (vec![u[0].clone() - v[0].clone(), v[0].clone()], *m)
    };
    let crossings = us.iter().flat_map(|u| vs.iter().map(move |v| (u, v))).map(crossing).collect();
    ([vanishing(&(&x + &y), &us), vanishing(&y, &vs)], crossings)
}

#[test]
fn a_few_multiple_roots_among_many_simple_ones() {
    for special in ["1/3 @ 2", "1 + I @ 3", "sqrt(2) @ 2", "pi @ 3", "2 + 1e-30 @ 2"] {
        let (polys, wanted) = lines(special);
        assert_roots(&solve(&polys).unwrap(), &wanted);
    }
}

#[test]
fn more_equations_than_variables() {
    let [x, y] = Polynomial::variables(["x", "y"]);
    for special in ["1/3", "sqrt(2)", "sqrt(2) @ 2"] {
        let ([f, g], wanted) = lines(special);
        // Each list generates the ideal of f and g, but no two members of the last two do.
        let line = &x * 3 - &y * 7 - 100;
        for polys in [
            [f.clone(), g.clone(), &x * &x * &f + &y * &g],
            [&f * &line, &f * (&line - 1), g.clone()],
            [&f * &line, &f * (&line - number("1e-40")), g.clone()],
        ] {
            assert_roots(&solve(&polys).unwrap(), &wanted);
        }
        // No two of these have finitely many roots.
        let (a, b) = (&x - 50, &x - 60);
        assert_roots(&solve([&f * &a, &g * &a, &f * &b, &g * &b]).unwrap(), &wanted);
    }
}

#[test]
fn any_number_of_digits() {
    for digits in [1, 1000, 10_000] {
        for text in ["x^2 - 2", "(x^2 - 2)^2"] {
            let found = Builder::new().digits(digits).solve(system(text)).unwrap();
            let exact = Float::with_val(2 * found[1].point()[0].prec().0, 2).sqrt();
            let radius = found[1].radii().remove(0);
            assert!((exact - found[1].point()[0].real()).abs() <= radius);
            assert!(radius.log10() < -f64::from(digits));
        }
    }
}

#[test]
fn continuation_finds_every_root() {
    // Both have 2^7 roots: as many as paths in the first, and far fewer in the second.
    for name in ["katsura-7", "eco-9"] {
        let found = solve(family(name)).unwrap();
        assert_eq!((found.len(), found.degree()), (128, 128));
        assert!(found.iter().all(|root| root.residual() < 1e-9), "{name}");
    }
}

#[test]
fn matrices_that_would_not_fit_are_refused() {
    let x = Polynomial::variable_list((0..14).map(|k| format!("x{k}")));
    let mut polys: Vec<Polynomial> = x.iter().map(|x| x * x).collect();
    polys.push(x.into_iter().product());
    let refused = solve(polys);
    assert!(matches!(refused, Err(Error::Limit { limit: Limit::MatrixSize, .. })), "{refused:?}");
}

#[test]
fn the_search_for_roots_can_be_cancelled() {
    let cancel = Cancel::new();
    let builder = Builder::new().cancel_with(&cancel).on_progress(move |progress| {
        if progress.phase() == Phase::Roots {
            cancel.cancel();
        }
    });
    assert_eq!(builder.solve(family("katsura-7")).unwrap_err(), Error::Cancelled);
}

#[test]
fn a_zero_or_a_real_root_that_floats_decided_says_so() {
    let hidden =
        solve(floatgb::parse("x^2 - sqrt(pi^4 + 2*pi^3 + pi^2)/pi + pi; y^2 + y - x + 1").unwrap())
            .unwrap();
    assert_eq!((hidden.len(), hidden.evidence()), (4, floatgb::Evidence::Numeric));
    // The cosine is below 1 by 2^-2886, so neither root is real.
    let close = solve(floatgb::parse("(x - 1)^2 + 1 - cos(exp(-1000))").unwrap()).unwrap();
    assert_eq!((close.len(), close.real().len()), (2, 0));
    assert!(
        solve(floatgb::parse("x - 1/2; y - 1 - x^6000; y - 1; z - sin(1)").unwrap())
            .unwrap()
            .is_empty()
    );
}

#[test]
fn a_root_at_zero_gets_many_digits() {
    let found = Builder::new().digits(1000).solve(floatgb::parse("x*(x - 1)^2").unwrap()).unwrap();
    assert_eq!(found.to_string(), "x = 0\nx = 1 (multiplicity 2)");
}

#[test]
fn a_short_polynomial_with_a_cluster_and_a_wide_range() {
    let factors = ["1e-160", "1e20", "sqrt(2)", "12 + I", "12 + I + 1e-40", "-3"];
    let text = factors.map(|root| format!("(x - ({root}))")).join("*");
    let found = solve(floatgb::parse(&text).unwrap()).unwrap();
    let real: Vec<String> = found.real().iter().map(|root| format!("{root:.3}")).collect();
    assert_eq!(real, ["x = -3", "x = 1e-160", "x = 1.41", "x = 1e20"]);
    assert_eq!(found.len(), 6);
}
