//! Changes of order and GCDs of sparse polynomials with exponents in the thousands.

mod common;

use common::{assert_close, over, plain, system};
use floatgb::{Evidence, ModularCoeff, Order, gcd, groebner};

#[test]
fn lex_bases_are_those_of_substitution() {
    for (input, wanted) in [
        ("x^3 - x; x - y^1001", "y^3003 - y^1001; x - y^1001"),
        ("x*y^400; x - y^800", "y^1200; x - y^800"),
        ("x^2 - 2; x - y^1000 - 3*y", "y^2000 + 6*y^1001 + 9*y^2 - 2; x - y^1000 - 3*y"),
        // A fourth variable takes these through degrevlex.
        ("x^3 - x; x - y^1001; z; w", "w; z; y^3003 - y^1001; x - y^1001"),
        ("x*y^400; x - y^800; z; w", "w; z; y^1200; x - y^800"),
        ("x^30000 - y - 1; y^2 - x; z; w", "w; z; y^60000 - y - 1; x - y^2"),
        ("x^3 - x; x - y^30001", "y^90003 - y^30001; x - y^30001"),
        ("x^2 + y^5000 - 1; x*y - 1", "y^5002 - y^2 + 1; x + y^5001 - y"),
        ("x^30000 - y - 1; y^2 - x", "y^60000 - y - 1; x - y^2"),
        ("vars: x, y, z \n x^3000 - y; y^2 - x*z^2; x - z^2", "z^12000 - z^4; y - z^6000; x - z^2"),
        ("vars: x, y, z \n x^3000 - y*z; x - z^2", "y*z - z^6000; x - z^2"),
    ] {
        let header = if input.contains('w') { "vars: x, y, z, w \n" } else { "" };
        let polys = system(&format!("{header}{input}"));
        let wanted = over(polys.vars(), wanted);
        common::in_number_domains!(20, |domain| {
            assert_close(groebner(&polys, Order::Lex, domain).unwrap().polynomials(), &wanted, 20)
        });
        let modular = groebner(&polys, Order::Lex, ModularCoeff::new(32003).unwrap()).unwrap();
        let lengths = plain(&modular).into_iter().map(|element| element.terms().len());
        assert!(lengths.eq(wanted.iter().map(|element| element.terms().len())), "{input}");
    }
}

#[test]
fn planted_sparse_factors_are_found() {
    for [divisor, first, second] in [
        [
            "(x^45*y^41*z^38 - x^7*y^7*z + 1)*(x*y*z)^15",
            "x^6*y^3*z^12 + x^3*y*z^4 - x*y^6*z^10 - 1",
            "(x^2*y^9*z^4 + 1)*x^42*y^30*z^36",
        ],
        ["x^30000*y^7000 - 3*z^5000 + 1", "x^10000 + y^1000*z^5000", "y^3000 - 2"],
        ["x^901*y^77 - 5*y^613*z^2 + z^450/7 + x", "x^311 + y*z^97 + 1", "x*y^500 - z^333 + 2"],
        ["(x^200 + y + 1)*(z^301 - 2)*(y^150 + z)", "x*y*z + 1", "x^170 - y^3 + z"],
        ["x^300*y + I*z^211 + 1", "x^17 + y^130 + I", "z^140*x - y"],
        ["x^5000 - x^7 + 1", "x^3001 + 2", "x^4000 - x - 1"],
        ["x^3*y", "z^1000", "0"],
    ] {
        let polys =
            system(&format!("vars: x, y, z \n ({divisor})*({first}); ({divisor})*({second})"));
        let found = gcd(&polys).unwrap();
        let planted = if second == "0" { &polys[0] } else { &over(polys.vars(), divisor)[0] };
        assert_eq!(found.gcd(), planted);
        assert_eq!(found.evidence(), Evidence::Exact);
        for (input, cofactor) in polys.iter().zip(found.cofactors()) {
            assert_eq!(found.gcd() * cofactor, *input);
        }
    }
}

#[test]
fn irrational_factors_have_the_planted_coefficients() {
    let divisor = "x^301*y^7 - pi*y^213*z^2 + sqrt(2)*z^150 + 1";
    let cofactors = ["x^31 + sqrt(3)*y*z^97 + 1", "x*y^50 - z^33 + 2", "x^9 - I*y"];
    let inputs = cofactors.map(|cofactor| format!("({divisor})*({cofactor});")).concat();
    let polys = system(&format!("vars: x, y, z \n {inputs}"));
    let found = gcd(&polys).unwrap();
    let agreed = common::agreement(&[found.gcd().clone()], &over(polys.vars(), divisor));
    assert!(agreed.is_some_and(|digits| digits >= 15.0), "{found}");
}

#[test]
fn strides_serve_irrational_input() {
    let polys = system("x^7*(x^40000 - 2*y^60000); x^3*y*(x^20000 - sqrt(2)*y^30000)");
    let found = gcd(&polys).unwrap();
    assert!(found.to_string().starts_with("x^20003 - 1.41421356"), "{found}");
    assert!(found.to_string().ends_with("*x^3*y^30000"), "{found}");
}
