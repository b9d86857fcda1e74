//! Shape forms modulo primes that are no greater than the number of roots.

mod common;

use common::{over, plain, system};
use floatgb::{Error, ModularCoeff, Order, Polynomial, ShapeForm, groebner, shape};

fn form(text: &str, prime: u64) -> Result<ShapeForm<ModularCoeff>, Error> {
    shape(system(text), ModularCoeff::new(prime).unwrap())
}

/// The form of `text` generates the same ideal as `roots`, once its variable is defined.
#[track_caller]
fn assert_has_roots(text: &str, prime: u64, roots: &str) {
    let found = form(text, prime).unwrap();
    let vars = found.basis().vars();
    let [t] = Polynomial::variables([found.variable()]);
    let mut wanted = over(vars, roots);
    wanted.extend(found.linear_form().map(|form| form - t));
    let wanted = groebner(wanted, Order::Lex, ModularCoeff::new(prime).unwrap()).unwrap();
    assert_eq!(plain(found.polynomials()), plain(wanted.polynomials()), "{text} modulo {prime}");
}

#[test]
fn a_multiple_root_counts_once() {
    for prime in [2, 3, 5] {
        assert_has_roots("x^2; y^2", prime, "x; y");
        assert_has_roots("(x - 1)^30; (y + 1)^9; z^4", prime, "x - 1; y + 1; z");
    }
}

#[test]
fn multiplicities_that_the_prime_divides_lose_no_root() {
    assert_has_roots("(x^2 + 1)^3*(x - 1)^2*x^9; (y - x)^3", 3, "(x^2 + 1)*(x - 1)*x; y - x");
    assert_has_roots("(x^2 + x + 1)^4; (y^3 + y + 1)^2", 2, "x^2 + x + 1; y^3 + y + 1");
}

#[test]
fn every_linear_form_of_a_tiny_field_is_tried() {
    // Modulo 2 the only form of the usual kind is x + y + z, which is x here.
    let text = "x^2 + x + 1; y^3 + y + 1; z - y";
    assert_has_roots(text, 2, text);
}

#[test]
fn roots_that_no_form_separates_are_refused_with_the_reason() {
    let reason = |text, prime| form(text, prime).unwrap_err().to_string();
    assert!(reason("x^2 - x; y^2 - y", 3).starts_with("4 roots have all their coordinates"));
    // Each form has its values in the field of 4 elements, and there are 8 roots.
    assert!(reason("x^2 + x + 1; y^2 + y + 1; z^2 + z + 1", 2).starts_with("no linear form"));
}
