//! Substitution, determinants and values, and going on from a basis.

mod common;

use common::{assert_close, in_number_domains, over, plain, random, system};
use floatgb::{
    BracketCoeff, Builder, Coefficient, Error, HybridCoeff, ModularCoeff, Order, Polynomial,
    RationalCoeff, Tolerance, eliminate, groebner, intersect, saturate, solve,
};
use proptest::prelude::*;

const EXACT: fn() -> RationalCoeff = RationalCoeff::without_primes;

proptest! {
    #![proptest_config(random::seeded(24))]

    /// In exact arithmetic, the polynomials of a basis are as good as its input.
    #[test]
    fn going_on_is_starting_again_from_the_exact_basis(
        polys in random::system(),
        line in random::polynomial(random::fraction(), 1),
    ) {
        let field = ModularCoeff::new(32003).unwrap();
        let order = || Order::DegRevLex;
        let line = line.substitute([("x", 1)]).unwrap();
        let basis = eliminate(&polys[..2], &["x"], order(), field).unwrap();
        let restart = |basis: &floatgb::Basis<ModularCoeff>| {
            let zeros = Polynomial::variable_list(basis.vars()).into_iter().map(|x| x * floatgb::Constant::from(0));
            zeros.chain(plain(basis)).collect::<floatgb::System>()
        };
        let mut sum = restart(&basis);
        sum.push(&line);
        let extended = basis.extend([line.clone()]).unwrap();
        prop_assert_eq!(plain(&extended), plain(&groebner(&sum, order(), field).unwrap()));

        let [y] = Polynomial::variables(["y"]);
        let wanted = saturate(&sum, &y, order(), field).unwrap();
        prop_assert_eq!(plain(&extended.saturate(&y).unwrap()), plain(&wanted));
        let wanted = eliminate(&sum, &["y"], order(), field).unwrap();
        prop_assert_eq!(plain(&extended.eliminate(&["y"], order()).unwrap()), plain(&wanted));
        let other = basis.extend([&y - 2]).unwrap();
        let wanted = intersect(&sum, restart(&other), order(), field).unwrap();
        prop_assert_eq!(plain(&extended.intersect(&other).unwrap()), plain(&wanted));
    }

    #[test]
    fn substituting_and_then_evaluating_is_evaluating_at_the_values(
        f in random::polynomial(random::fraction(), 4),
        g in random::polynomial(random::fraction(), 2),
        numbers in proptest::collection::vec(random::fraction(), 3),
    ) {
        let point = || random::VARS.into_iter().zip(&numbers);
        let inner = g.evaluate(point(), EXACT()).unwrap();
        let wanted = f.evaluate(point().take(2).chain([("z", &inner)]), EXACT()).unwrap();
        let composed = f.substitute([("z", &g)]).unwrap();
        prop_assert_eq!(&composed.evaluate(point(), EXACT()).unwrap(), &wanted);
        let left = point().take(composed.vars().len());
        prop_assert_eq!(composed.substitute(left).unwrap(), Polynomial::from(&wanted));

        let rough = BracketCoeff::with_precision(3);
        let bracket = composed.evaluate(point(), rough).unwrap();
        let distance = common::distance(&bracket.midpoint(), &common::value(&wanted.into()));
        prop_assert!(distance <= bracket.radius().to_f64());
    }
}

#[test]
fn an_added_equation_meets_the_points_that_elimination_added() {
    let hyperbola = system("vars: t, x, y \n t*x - 1; y - x - 1/3");
    in_number_domains!(20, |domain| {
        let line = eliminate(&hyperbola, &["t"], Order::Lex, domain).unwrap();
        let point = line.extend(system("x")).unwrap();
        assert_close(point.polynomials(), &over(point.vars(), "y - 1/3; x"), 19);
        assert_eq!(format!("{:.3}", solve(&point).unwrap()), "x = 0, y = 0.333");
    });
    let complex = system("vars: t, x, y \n t*(x - 1) - I; y - I*x + I - 2");
    let line = eliminate(&complex, &["t"], Order::Lex, HybridCoeff::default()).unwrap();
    let roots = solve(&line.extend(system("x^2 - 1")).unwrap()).unwrap();
    assert_eq!(roots.to_string(), "x = 1, y = 2\nx = -1, y = 2 - 2*I");
}

#[test]
fn an_eliminated_name_can_be_used_again() {
    let cusp = eliminate(system("x - t^2; y - t^3"), &["t"], Order::Lex, EXACT()).unwrap();
    let point = cusp.extend(system("t - 5; y - 1; x - 1")).unwrap();
    assert_eq!(point.vars(), ["x", "y", "t"]);
    assert_eq!(point.to_string(), "t - 5;\ny - 1;\nx - 1;");
    assert!(matches!(cusp.eliminate(&["t"], Order::Lex), Err(Error::Invalid(_))));

    let [_, x] = Polynomial::variables(["t", "x"]);
    assert_eq!(cusp.extend([x - 1]).unwrap().degree(), Some(2));
}

#[cfg(feature = "serde")]
#[test]
fn an_extended_basis_keeps_its_ideal_in_a_file() {
    let line = eliminate(system("t*x - 1"), &["t"], Order::Lex, EXACT()).unwrap();
    let text = line.extend(system("x^2")).unwrap().to_json().unwrap();
    let loaded = floatgb::Basis::<RationalCoeff>::from_json(&text).unwrap();
    assert_eq!(solve(&loaded).unwrap().to_string(), "x = 0 (multiplicity 2)");
}

#[test]
fn a_large_determinant_is_a_chebyshev_polynomial() {
    let [x] = Polynomial::variables(["x"]);
    let (mut last, mut next) = (Polynomial::from(1), x.clone());
    for size in 1..15usize {
        let entry = |i: usize, j: usize| match i.abs_diff(j) {
            0 => x.clone(),
            gap => i32::from(gap == 1).into(),
        };
        let rows: Vec<Vec<_>> =
            (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect();
        assert_eq!(Polynomial::determinant(&rows).unwrap(), next);
        (last, next) = (next.clone(), &x * next - last);
    }
}

#[test]
fn leading_terms_follow_the_order() {
    let polys = system("vars: x, y \n 2*x + 3*y^2");
    let lead = |order| polys[0].leading_term(order).unwrap().map(|(c, m)| (c.to_string(), m));
    assert_eq!(lead(Order::Lex), Some(("2".to_owned(), &[1, 0][..])));
    assert_eq!(lead(Order::DegLex), Some(("3".to_owned(), &[0, 2][..])));
    let basis = groebner(&polys, Order::Lex, EXACT()).unwrap();
    assert_eq!(basis.polynomials()[0].leading_term(), Some((&EXACT().one(), &[1, 0][..])));
}

#[test]
fn what_makes_no_sense_is_refused() {
    let polys = system("x^2 - 2; x*y - 2.82843");
    let f = &polys[1];
    let modulo = |prime| groebner(&polys, Order::Lex, ModularCoeff::new(prime).unwrap()).unwrap();
    let measured = Builder::new().tolerance(Tolerance::Auto);
    let near = system("x^2 - 2; x^3 - 2.82843");
    let near = measured.groebner(&near, Order::Lex, HybridCoeff::default()).unwrap();
    for result in [
        f.substitute([("z", 1)]).map(drop),
        f.substitute([("x", 1), ("x", 2)]).map(drop),
        f.evaluate([("x", 1)], EXACT()).map(drop),
        f.evaluate([("x", 1), ("y", 1), ("x", 2)], EXACT()).map(drop),
        f.leading_term(Order::Weighted(vec![1])).map(drop),
        Polynomial::determinant(&polys.jacobian()[..1]).map(drop),
        modulo(7).intersect(&modulo(11)).map(drop),
        near.extend(&polys).map(drop),
    ] {
        assert!(matches!(result, Err(Error::Invalid(_))), "{result:?}");
    }
}
