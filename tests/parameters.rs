//! The `params:` line, and giving parameters their values.

use floatgb::{Error, System, parse, solve};

fn message<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    result.unwrap_err().to_string()
}

#[test]
fn parameters_follow_the_unknowns_wherever_they_are_declared() {
    for header in ["vars: x, y \n params: a, b", "params: a, b; vars: x, y", "Parameters: a, b"] {
        let system = parse(&format!("{header} \n a*x - 1; y - b*x")).unwrap();
        assert_eq!(system.vars(), ["x", "y", "a", "b"], "{header}");
        assert_eq!(system.params(), ["a", "b"]);
        assert_eq!(parse(&system.to_string()).unwrap(), system);
    }
    assert!(message(parse("vars: x \n params: x \n x")).contains("listed twice"));
}

#[test]
fn an_instance_is_the_text_with_the_numbers_written_in() {
    let system = parse("params: e, b \n (x - e)*(x + 2 e) - b*y; y - 1").unwrap();
    let expected = parse("(x - 3)*(x + 6) - 5*y; y - 1").unwrap();
    assert_eq!(system.with_values([("b", 5), ("e", 3)]).unwrap(), expected);
    let partial = system.with_values([("e", 3)]).unwrap();
    assert_eq!(partial.params(), ["b"]);
    assert_eq!(partial.with_values([("b", 5)]).unwrap(), expected);
}

#[test]
fn an_added_equation_gets_the_values_too() {
    let mut system: System = parse("params: a \n x - a").unwrap();
    system.push("z - a^2".parse::<floatgb::Polynomial>().unwrap());
    assert_eq!(system.with_values([("a", 3)]).unwrap(), parse("x - 3; z - 9").unwrap());
}

#[test]
fn missing_and_wrong_values_are_named() {
    let system = parse("params: a \n x - a").unwrap();
    assert!(message(solve(&system)).contains("parameters a have no values"));
    assert!(message(system.with_values([("x", 1)])).contains("`x` is not a parameter"));
    assert!(message(system.with_values([("a", 1), ("a", 2)])).contains("two values"));
    assert!(message(system.with_values([("a", f64::NAN)])).contains("not a finite number"));
}

#[test]
fn a_basis_takes_parameters_as_plain_variables() {
    let system = parse("params: a \n a*x - 1").unwrap();
    let basis = floatgb::groebner(&system, floatgb::Order::Lex, floatgb::RationalCoeff::new());
    assert_eq!(*basis.unwrap().generators(), parse("vars: x, a \n a*x - 1").unwrap());
}
