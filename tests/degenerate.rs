//! Input at the edges, and kinds of input that solvers have got wrong.

mod common;

use common::textbook::Textbook;
use common::{assert_close, in_float_domains, in_number_domains, over, plain, system};
use floatgb::rug::{Complex, Float};
use floatgb::{
    BracketCoeff, Builder, EfloatCoeff, Error, HybridCoeff, Limit, ModularCoeff, Order, Polynomial,
    RationalCoeff, System, eliminate, groebner, intersect, is_groebner_basis, least_precision,
    saturate, shape,
};

const ORDERS: [Order; 3] = [Order::DegRevLex, Order::DegLex, Order::Lex];

/// Every domain and order gives the textbook's basis, with this dimension and degree.
#[track_caller]
fn assert_everywhere(system: &System, dimension: isize, degree: Option<usize>) {
    for order in ORDERS {
        let wanted = Textbook::new(&order).basis(system);
        in_number_domains!(30, |domain| {
            let basis = groebner(system, order.clone(), domain).unwrap();
            assert_close(basis.polynomials(), &wanted, 30);
            assert_eq!((basis.dimension(), basis.degree()), (dimension, degree));
        });
        let brackets = groebner(system, order.clone(), BracketCoeff::with_precision(1000));
        assert_close(brackets.unwrap().polynomials(), &wanted, 30);
        let efloats = groebner(system, order.clone(), EfloatCoeff::with_precision(1000));
        assert_close(efloats.unwrap().polynomials(), &wanted, 30);
        for prime in [2, 3, 5, 7, 251, 65521, (1 << 61) - 1] {
            match groebner(system, order.clone(), ModularCoeff::new(prime).unwrap()) {
                Ok(basis) => {
                    assert_eq!(plain(&basis), Textbook::modulo(&order, prime).basis(system))
                }
                // Decimals have no value modulo 2 and 5.
                Err(error) => {
                    assert!(10 % prime == 0 && matches!(error, Error::NotInDomain { .. }))
                }
            }
        }
    }
}

#[test]
fn no_polynomials_zeros_and_constants() {
    assert_everywhere(&System::default(), 0, Some(1));
    assert_everywhere(&system("vars: x, y \n 0; x - x"), 2, None);
    assert_everywhere(&system("vars: x, y \n 0; x - 1; 0"), 1, None);
    assert_everywhere(&system("vars: x, y \n x*y; 6"), -1, Some(0));
    assert_everywhere(&[Polynomial::from(3)].into(), -1, Some(0));
}

#[test]
fn repeated_and_proportional_equations() {
    assert_everywhere(&system("x^2 + y - 1; x^2 + y - 1; -3*x^2 - 3*y + 3"), 1, None);
    assert_everywhere(&system("0.1*x*y - 0.3; x*y - 3; x - y; 7*y - 7*x"), 0, Some(2));
    assert_everywhere(&system(&"x^2 - y; y^2 - 3*x + 1;".repeat(200)), 0, Some(4));
}

#[test]
fn unused_variables() {
    assert_everywhere(&system("vars: a, x, b, y, c \n x^2 - 2; x*y - 1"), 3, None);
}

#[test]
fn products_of_linear_factors_with_repeated_coordinates() {
    let grid = "(x - 1)*(x - 2)*(x - 3); (y - 1)*(y - 2); (z - 1)^2*(z - x)";
    assert_everywhere(&system(grid), 0, Some(18));
    assert_everywhere(&system("x*(x + y - 1); y*(x - y); (x - 1)*(2*y - 1)*x"), 0, Some(4));
}

#[test]
fn huge_and_tiny_coefficients() {
    assert_everywhere(&system("2^100*x^2 + y - 1; x*y - 2^100"), 0, Some(3));
    assert_everywhere(&system("x + 2^100*y; x + (2^100 + 1)*y - 1"), 0, Some(1));
    assert_everywhere(&system("1e-300*x^2 + y - 1; y^2 - 1e-300*x"), 0, Some(4));
    assert_everywhere(&system("x^2 + 1e-300*x + 1; y^2 + x*y + 1e-300"), 0, Some(4));
    assert_everywhere(&system("x - 1; x - 1 - 1e-300"), -1, Some(0));
}

#[test]
fn small_characteristics() {
    assert_everywhere(&system("x^2 + x; y^2 + y; x*y + x + y + 1; 2*z + x"), 0, Some(3));
    let frobenius = system("(x + y)^2 - x^2 - y^2; 6*x + 1");
    let basis =
        |prime| groebner(&frobenius, Order::Lex, ModularCoeff::new(prime).unwrap()).unwrap();
    assert_eq!([2, 5].map(|prime| basis(prime).to_string()), ["1;", "y;\nx + 1;"]);
}

#[test]
fn the_hybrid_never_gives_one_for_want_of_precision() {
    for gap in ["1e-20", "1e-100", "1e-1000", "1e-6000"] {
        let system = system(&format!("x*y - 1; x*y + {gap}*x - 2; x^2*y - x"));
        let basis = groebner(&system, Order::Lex, HybridCoeff::with_digits(1)).unwrap();
        let wanted = over(system.vars(), &format!("y - {gap}; x - 1/{gap}"));
        assert_close(basis.polynomials(), &wanted, 1);
    }
}

#[test]
fn operations_take_the_zero_and_the_whole_ideal() {
    let (x, order) = (Polynomial::variables(["x"]), Order::Lex);
    let (zero, one) = ([x[0].pow(0) - 1], [x[0].pow(0)]);
    in_number_domains!(16, |domain| {
        let text = |basis: Result<floatgb::Basis<_>, Error>| basis.unwrap().to_string();
        assert_eq!(text(intersect(&x, &zero, order.clone(), domain)), "");
        assert_eq!(text(intersect(&x, &one, order.clone(), domain)), "x;");
        assert_eq!(text(saturate(&x, &zero[0], order.clone(), domain)), "1;");
        assert_eq!(text(saturate(&zero, &x[0], order.clone(), domain)), "");
        assert_eq!(text(eliminate(&x, &["x"], order.clone(), domain)), "");
        assert_eq!(text(eliminate(&one, &["x"], order.clone(), domain)), "1;");
        assert_eq!(is_groebner_basis(&zero, order.clone(), domain), Ok(true));
        assert_close(shape(&one, domain).unwrap().polynomials(), &one, 16);

        let [nothing, all] = [&zero, &one].map(|f| groebner(f, order.clone(), domain).unwrap());
        assert_eq!((nothing.contains(&x[0]), all.contains(&x[0])), (Ok(false), Ok(true)));
        assert_eq!(nothing.contains(&zero[0]), Ok(true));
        assert!(nothing.cofactors().unwrap().is_empty());
        assert_close(nothing.divide(&x[0]).unwrap().quotients(), &zero, 16);
        assert_close(all.divide(&x[0]).unwrap().quotients(), &x, 16);
        assert_close(all.divide(&zero[0]).unwrap().quotients(), &zero, 16);
        let ring = all.quotient_ring().unwrap();
        assert!(ring.multiplication_matrix(&x[0]).unwrap().is_empty());
        assert_eq!(ring.minimal_polynomial(&x[0], "t").unwrap().to_string(), "1");
        let point = groebner(&x, order.clone(), domain).unwrap().quotient_ring().unwrap();
        assert_eq!(point.minimal_polynomial(&zero[0], "t").unwrap().to_string(), "t");
    });
    assert_eq!(least_precision(&zero, order), Ok(1));
}

#[test]
fn senseless_requests_get_errors_that_name_the_cause() {
    let line = system("x/7 - y");
    let says = |error: Option<Error>, words: &str| {
        let message = error.expect(words).to_string();
        assert!(message.contains(words), "{message}");
    };
    in_float_domains!(0, |domain| says(groebner(&line, Order::Lex, domain).err(), "0 digits"));
    in_float_domains!(u32::MAX, |domain| says(groebner(&line, Order::Lex, domain).err(), "limit"));
    says(groebner(&line, Order::Lex, BracketCoeff::with_precision(0)).err(), "0 digits");
    says(groebner(&line, Order::Lex, EfloatCoeff::with_precision(0)).err(), "0 digits");
    says(groebner(&line, Order::Lex, EfloatCoeff::with_precision(1)).err(), "precision");
    says(groebner(&line, Order::Lex, ModularCoeff::new(7).unwrap()).err(), "denominator");
    says(groebner(&line, Order::Lex, HybridCoeff::default().first_prime(6)).err(), "not a prime");
    for modulus in [0, 1, 4, 561, 3_215_031_751, u64::MAX - 58] {
        assert_eq!(ModularCoeff::new(modulus), Err(Error::Modulus(modulus)));
    }

    let exact = RationalCoeff::new();
    says(groebner(system("x - sqrt(2)"), Order::Lex, exact).err(), "rationals");
    says(groebner(&line, Order::Weighted(vec![1]), exact).err(), "covers 1");
    says(groebner(&line, Order::Block(vec![(3, Order::Lex)]), exact).err(), "covers 3");
    says(eliminate(&line, &["z"], Order::Lex, exact).err(), "`z`");
    let basis = groebner(&line, Order::Lex, exact).unwrap();
    says(basis.contains(&system("z")[0]).err(), "z is not a variable");
    let undefined = [&line[0] * f64::NAN];
    in_number_domains!(16, |domain| assert!(groebner(&undefined, Order::Lex, domain).is_err()));
}

#[test]
fn a_polynomial_that_is_zero_in_disguise_adds_nothing() {
    let polys = floatgb::parse("vars: x, y\n (sin(1)^2 + cos(1)^2 - 1)*x; y - 1").unwrap();
    let basis =
        floatgb::groebner(&polys, floatgb::Order::DegRevLex, floatgb::HybridCoeff::default())
            .unwrap();
    assert_eq!(
        (basis.to_string().as_str(), basis.evidence()),
        ("y - 1;", floatgb::Evidence::Modular)
    );
}

#[test]
fn a_constant_is_followed_as_deep_as_its_terms_can_cancel() {
    // Each bracket is within 1e-800 of -1.
    for hidden in ["exp(2000)/(1 + exp(-2000)) - exp(2000)", "exp(2000)*(1 - exp(exp(-2000)))"] {
        let system = system(&format!("x - 3 - ({hidden})*y; y - 1"));
        in_float_domains!(16, |domain| {
            let basis = groebner(&system, Order::Lex, domain).unwrap();
            assert_close(basis.polynomials(), &over(system.vars(), "y - 1; x - 2"), 16);
        });
    }
    let too_deep = system("x - 1 + cos(exp(-999999.5))");
    let refusal = groebner(too_deep, Order::Lex, HybridCoeff::default());
    assert!(matches!(refusal, Err(Error::NotInDomain { .. })), "{refusal:?}");
}

#[test]
fn a_deep_cancellation_beside_a_function_is_no_hidden_relation() {
    for (text, degree) in [
        ("x - 1/2; y - 1 - x^6000; (y - 1)*z - sin(1)", 1),
        ("x - 1e-30; y - 1 - x^100; y - 1; z - sin(1)", 0),
        ("x - cos(exp(-3000)); x - 1", 0),
        ("(exp(1e-200) - 1)*x^24 + x^23 + 3*x + 1; 24*(exp(1e-200) - 1)*x^23 + 23*x^22 + 3", 0),
        ("(cos(1e-100) - 1)^40*x^3 + x + 1", 3),
    ] {
        in_float_domains!(16, |domain| {
            let basis = groebner(system(text), Order::DegRevLex, domain).unwrap();
            assert_eq!(basis.degree(), Some(degree), "{text}");
        });
    }
}

fn squarings(start: &str, count: usize) -> System {
    let steps = (1..=count).map(|k| format!("x{k} - x{}^2;", k - 1));
    system(&format!("x0 - {start}; {}", steps.collect::<String>()))
}

#[test]
fn an_error_that_doubles_at_every_step_is_seen() {
    // The last variable is cos(t) + I*sin(t) for t = 2^100 * atan(4/3).
    let angle = (Float::with_val(300, 4) / 3u8).atan() << 100u32;
    let wanted = -Complex::with_val(300, (angle.clone().cos(), angle.sin()));
    in_float_domains!(16, |domain| {
        let basis = groebner(squarings("(3 + 4*I)/5", 100), Order::DegRevLex, domain).unwrap();
        let found = common::value(plain(&basis)[0].terms().last().unwrap().0);
        assert!(common::distance(&found, &wanted) < 1e-16, "{domain:?}");
    });
}

#[test]
fn numbers_that_outgrow_every_machine_are_refused() {
    for domain in [RationalCoeff::new(), RationalCoeff::without_primes()] {
        let builder = Builder::new().limit(Limit::Precision, 1000);
        let refusal = builder.groebner(squarings("2", 40), Order::DegRevLex, domain).unwrap_err();
        assert!(refusal.to_string().contains("1000"), "{refusal}");
    }
    in_float_domains!(16, |domain| {
        let refusal = groebner(system("x - 1e-100000*y; x^4000 - 1"), Order::DegRevLex, domain);
        assert!(matches!(refusal, Err(Error::Precision(why)) if why.contains("range")));
    });
}

#[test]
fn independent_groups_of_variables_are_counted_apart() {
    let basis = |group: &str| {
        let text: String = (0..30).map(|k| group.replace('#', &k.to_string())).collect();
        groebner(system(&text), Order::DegRevLex, ModularCoeff::new(7).unwrap()).unwrap()
    };
    assert_eq!(*basis("x#^2; y#^2; x#*y#;").big_degree().unwrap(), 3u64.pow(30));
    assert_eq!(basis("x#*y#; y#*z#; x#*z#;").dimension(), 30);
}

#[test]
fn quotients_descend_in_the_order_of_the_basis() {
    let system = system("vars: x, y \n x - 1");
    let dividend = system.parse_polynomial("(x - 1)*(x + y^3)").unwrap();
    let division = common::exact_basis(&system, &Order::Lex).divide(&dividend).unwrap();
    assert_eq!(division.quotients()[0].to_string(), "x + y^3");
}
