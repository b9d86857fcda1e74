//! Quotients, roots, angles, conditions and definitions: the solutions are the user's own.

mod common;

use common::solved;
use floatgb::{
    BracketCoeff, Builder, Constant, Error, HybridCoeff, Limit, ModularCoeff, Order, Polynomial,
    RationalCoeff, Tolerance, gcd, groebner, learn, parse, shape, solve, solve_in,
};

/// Each case lists its solutions between semicolons, with ` *m` after one of multiplicity `m`.
fn assert_solutions(cases: &[(&str, &str)]) {
    for (text, wanted) in cases {
        let (system, found) = (parse(text).unwrap(), solved(text));
        assert_eq!(parse(&system.to_string()).as_ref(), Ok(&system), "{system}");
        assert_eq!(found.vars(), system.vars());
        assert_eq!(found.len(), wanted.split_terminator(';').count(), "{text} gave {found}");
        for point in wanted.split_terminator(';') {
            let (point, multiplicity) = point.split_once(" *").unwrap_or((point, "1"));
            let exact: Vec<Constant> = point.split(',').map(|x| x.parse().unwrap()).collect();
            let holds = |root: &&floatgb::Root| {
                (root.point().iter().zip(root.radii()).zip(&exact)).all(|((x, radius), exact)| {
                    let exact = exact.to_complex(200).unwrap();
                    let size = exact.clone().abs().real().clone();
                    *(exact - x).abs().real() <= radius && radius <= size * 1e-16
                })
            };
            let root = found.iter().find(holds).unwrap_or_else(|| panic!("{text} gave {found}"));
            assert_eq!(root.multiplicity().to_string(), multiplicity, "{text}");
            assert_eq!(root.is_real(), exact.iter().all(|x| *x == x.conjugate()), "{text}");
            assert!(root.is_certified(), "{text}");
        }
    }
}

#[test]
fn a_pole_is_no_solution() {
    assert_solutions(&[
        ("x*(x - 2) + 1/x - 1/x", "2"),
        ("x/x = x^2", "1; -1"),
        ("(1/(x - 1))^0 = x^2", "-1"),
        ("1/(1/x) = x^2", "1"),
        ("x*y/(x - y); (x + y)*(x - 1)", "1, 0"),
        ("(x - 1)^3/(x*(x - 2))", "1 *3"),
        ("unused := 1/x; x^2 = x", "0; 1"),
        ("d := 1/x; 0*d + x^2 = x", "1"),
        ("1/(x - 1) + 1/(x - 2) + 1/(x - 3)", "2 + sqrt(3)/3; 2 - sqrt(3)/3"),
        ("tan(t)*cos(t) = 1", ""),
    ]);
}

#[test]
fn roots_are_principal_also_on_the_cut() {
    assert_solutions(&[
        ("sqrt(x) = -1", ""),
        ("sqrt(x) = 2*I", "-4"),
        ("sqrt(x) = -2*I", ""),
        ("sqrt(x) = 1e-40 - I", "(1e-40 - I)^2"),
        ("sqrt(x) = -1e-40 + I", ""),
        ("sqrt(x)*sqrt(y) = -2; x = -1", "-1, -4"),
        ("sqrt(x)*sqrt(y) = 2; x = -1", ""),
        ("y = sqrt(x^2 - 2); x^2 = -2", "2*I, sqrt(-2); 2*I, -sqrt(-2)"),
        ("y = x^(1/3); x = -8", "1 + sqrt(-3), -8"),
        ("x^(1/3) = -2", ""),
        ("x^(3/2) = 8", "4"),
        ("x^-0.5 + x^0.25 = 9/4; x > 2", "16"),
        ("sqrt(2 + sqrt(x)) = 2", "4"),
        ("sqrt(x^2) = 1 - x/2", "2/3; -2"),
    ]);
    assert!(solved("x^(1/3) = -2").notes().iter().any(|note| note.contains("real cube root")));
}

#[test]
fn a_branch_point_counts_once() {
    assert_solutions(&[
        ("sqrt(x) = x", "0; 1"),
        ("x^2 = x; y = sqrt(x) + x^(1/3)", "0, 0; 1, 2"),
        ("x^2; y = sqrt(x)", "0, 0 *2"),
        ("(sqrt(x) - 2)^2", "4 *2"),
    ]);
}

#[test]
fn an_angle_is_listed_once() {
    assert_solutions(&[
        ("sin(t)", "0; pi"),
        ("cos(t) = -1", "pi *2"),
        ("sin(t) = -1e-40; cos(t) < 0", "-pi + 1e-40 + 1e-120/6"),
        ("tan(t) = 1", "pi/4; -3*pi/4"),
        ("cos(3*t - pi/2) = 0", "0; pi/3; -pi/3; 2*pi/3; -2*pi/3; pi"),
        ("cos(t) = -5/4", "pi + I*log(2); pi - I*log(2)"),
        ("cos(t) = 5/4", "I*log(2); -I*log(2)"),
        ("sin(t + 1) = 1", "pi/2 - 1 *2"),
        ("sin(a - b); cos(a) = 0; a > 0", "pi/2, pi/2; pi/2, -pi/2"),
        ("r*cos(t) = -1; r*sin(t) = 1; r > 0", "sqrt(2), 3*pi/4"),
    ]);
}

#[test]
fn a_boundary_is_decided_exactly() {
    assert_solutions(&[
        ("x^2 = 2; x >= sqrt(2)", "sqrt(2)"),
        ("x^2 = 2; x > sqrt(2)", ""),
        ("x^2 = 2; x > sqrt(2) - 1e-50", "sqrt(2)"),
        ("x^2 = 2; x >= sqrt(2) + 1e-50", ""),
        ("(x^2 - 2)*(x - 3); x^2 <= 2", "sqrt(2); -sqrt(2)"),
        ("(x - 1)^2*(x^2 + 1); 1 >= x > -1", "1 *2"),
        ("x^2 = 1; sqrt(x) > -2", "1"),
        ("x^2 = 1; 1/(x - 1) < 5", "-1"),
        ("sin(2*t); 0 <= t < pi", "0; pi/2"),
        ("sin(2*t); t*180/pi >= 90", "pi/2; pi"),
        ("sin(2*t); t != pi/2; t != 0", "-pi/2; pi"),
        ("cos(a) = cos(b); sin(a); a != b", ""),
        ("x*(x + y - 3); x*(y - 1); x > 0", "2, 1"),
        ("x*y; x*(x - 1); x >= 1/2", "1, 0"),
        ("x = 1; 2 < 1", ""),
    ]);
}

#[test]
fn real_powers_keep_their_relations() {
    assert_solutions(&[
        ("x = 2^(1/3); y = x^2 - 4^(1/3)", "exp(log(2)/3), 0"),
        ("x = 10^-4.2; y = x^5*10^21 - 1", "exp(-21/5*log(10)), 0"),
        ("x = 2^pi", "exp(pi*log(2))"),
    ]);
    assert_eq!("(27/8)^(-2/3) + 0^(1/3)".parse(), Ok(Constant::from(4) / 9));
}

#[test]
fn digits_and_residuals_are_in_the_users_unknowns() {
    let close = solved("(x - 1 - 1e-30)*(x - 1 - 2e-30)/(x - 1)");
    assert!(close.len() == 2 && close[0].point_text() != close[1].point_text());
    assert_eq!(close.notes().len(), 1);
    let system = parse("sin(t) = 1e-30*sqrt(x)/x; x = -1/I^2; cos(t) > 0").unwrap();
    let found = Builder::new().digits(40).solve(&system).unwrap();
    assert_eq!(found.to_string(), "t = 1e-30, x = 1");
    assert!(solved("y = sqrt(x^2 - 2)/x; x^2 = -2").iter().all(|root| root.residual() < 1e-15));
}

#[test]
fn infinitely_many_is_said_only_if_it_is_so() {
    let outcome = |text| solve(parse(text).unwrap()).unwrap_err();
    for text in ["x/y = 2", "sqrt(x) + y = 1", "x^2 + y^2 = 1; x > 0", "sin(a) = cos(b); a > 0"] {
        assert!(matches!(outcome(text), Error::InfinitelyMany { dimension: 1, .. }), "{text}");
    }
    for text in ["sqrt(x) + sqrt(y)", "x^2 + y^2 = 1; x > 2"] {
        assert!(outcome(text).to_string().contains("not decided"), "{text}");
    }
}

#[test]
fn measured_data_may_be_written_so_too() {
    let builder = Builder::new().tolerance(Tolerance::Auto);
    // The point (1, 2), by its distances from three others and its bearing.
    let text =
        "sqrt(x^2 + y^2) = 2.236; sqrt((x - 4)^2 + y^2) = 3.606; sqrt(x^2 + (y - 5)^2) = 3.162
                ; y*cos(t) = x*sin(t); t > 0";
    assert!(solved(text).is_empty());
    let found = builder.solve(parse(text).unwrap()).unwrap();
    assert_eq!((found.len(), found.vars().len()), (1, 3));
    let truth = [1.0, 2.0, 2f64.atan()];
    for ((x, radius), truth) in found[0].to_f64().unwrap().iter().zip(found[0].radii()).zip(truth) {
        assert!((x - truth).abs() <= radius && radius < 0.01, "{found}");
    }
    let near = builder.solve(parse("x^2 = 0.99 ± 0.02; x >= 1").unwrap()).unwrap();
    assert!(near.len() == 1 && near.fit().unwrap().is_ambiguous());
}

#[test]
fn quotients_have_a_meaning_in_every_domain() {
    let system = parse("x*(x - 2)*(x - 3)/(x - 3); y = 1/(x + 1); x != 0").unwrap();
    let basis = groebner(&system, Order::Lex, RationalCoeff::new()).unwrap();
    assert_eq!(basis.to_string(), "y - 1/3;\nx - 2;");
    assert_eq!(solve_in(&system, RationalCoeff::new()).unwrap().to_string(), "x = 2, y = 1/3");
    assert_eq!(
        solve_in(&system, ModularCoeff::new(7).unwrap()).unwrap().to_string(),
        "x = 2, y = 5"
    );
    assert_eq!(solve_in(&system, BracketCoeff::with_precision(30)).unwrap().len(), 1);
    let line = solve_in(parse("x/y = 1").unwrap(), ModularCoeff::new(3).unwrap());
    assert!(matches!(line, Err(Error::InfinitelyMany { dimension: 1, .. })));
}

#[test]
fn other_calls_refuse_what_they_cannot_honour() {
    let domain = HybridCoeff::default;
    let basis = groebner(parse("x^2 - 1").unwrap(), Order::Lex, domain()).unwrap();
    for text in ["sqrt(x) = 2", "cos(x) = 0", "x^2 = 1; x > 0"] {
        let system = parse(text).unwrap();
        let errors = [
            groebner(&system, Order::Lex, domain()).err(),
            shape(&system, domain()).err(),
            gcd(&system).err(),
            learn(&system, &[""; 0], Order::Lex).err(),
            solve_in(&system, RationalCoeff::new()).err(),
            basis.extend(&system).err(),
        ];
        assert!(errors.iter().all(|error| matches!(error, Some(Error::Invalid(_)))), "{errors:?}");
        assert!(system.parse_polynomial(text).is_err() && text.parse::<Polynomial>().is_err());
    }
}

#[cfg(feature = "serde")]
#[test]
fn a_saved_basis_keeps_the_poles_out() {
    let basis = groebner(parse("(x^2 - x)/x").unwrap(), Order::Lex, RationalCoeff::new()).unwrap();
    let loaded = floatgb::Basis::<RationalCoeff>::from_json(&basis.to_json().unwrap()).unwrap();
    assert_eq!(solve(&loaded).unwrap().to_string(), "x = 1");
}

#[test]
fn a_system_keeps_its_conditions_when_it_is_changed() {
    let mut system = parse("sqrt(x + a) = 2/y; y > 0").unwrap();
    system.push("y^2 - z^2".parse::<Polynomial>().unwrap());
    assert_eq!(system.vars(), ["x", "a", "y", "z"]);
    let instance = system.substitute([("a", 1), ("z", 1)]).unwrap();
    assert_eq!(solve(&instance).unwrap().to_string(), "x = 3, y = 1");
    let mut angle = parse("cos(t) = x").unwrap();
    angle.push("t - x".parse::<Polynomial>().unwrap());
    assert!(solve(&angle).unwrap_err().to_string().contains("inside and outside"));
    let halved = parse("params: a \n x = 1/2 a").unwrap().with_values([("a", 4)]).unwrap();
    assert_eq!(halved[0].to_string(), "x - 2");
    let family = parse("params: a \n a*cos(t + a) = 10^-a*sqrt(a); t > 0").unwrap();
    assert_eq!(parse(&family.to_string()).as_ref(), Ok(&family));
    assert_eq!(solve(family.with_values([("a", 1)]).unwrap()).unwrap().len(), 1);
}

#[test]
fn limits_hold_for_chains_of_definitions() {
    let chain = |length: usize, step: &str| {
        let link = |k: usize| format!("d{} := {};", k + 1, step.replace('d', &format!("d{k}")));
        format!("d0 := x + y; {} d{length} = 1", (0..length).map(link).collect::<String>())
    };
    for (text, wanted) in [
        (chain(201, "d + 1"), Limit::Nesting),
        (chain(101, "((d))"), Limit::Nesting),
        (chain(40, "d*d"), Limit::Expansion),
        (chain(40, "d^2").replace("x + y", "x"), Limit::Exponent),
        (chain(40, "d^2").replace("x + y", "3"), Limit::NumberSize),
        (format!("d := (x + y + z + 1)^20; {}", "d;".repeat(10_000)), Limit::Expansion),
    ] {
        let error = parse(&text).err();
        assert!(matches!(error, Some(Error::Limit { limit, .. }) if limit == wanted), "{error:?}");
    }
    // Written out, this has 3^150 terms.
    let mut system = parse(&chain(150, "d + d - d")).unwrap();
    system.push("x - y".parse::<Polynomial>().unwrap());
    assert_eq!(solve(&system).unwrap().to_string(), "x = 0.5, y = 0.5");
    let deep = Builder::new().limit(Limit::Nesting, u64::MAX).parse(&chain(20_000, "d + 1"));
    assert_eq!(deep.unwrap()[0].to_string(), "x + y + 19999");
}
