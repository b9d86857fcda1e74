//! Rows that are dropped without being reduced: by the screen, and by the Hilbert series.

mod common;

use common::families::family;
use common::{plain, system};
use floatgb::{Builder, DomainTest, Magnitude, ModularCoeff, Order, Verdict, ZeroTest, groebner};

/// A caller's zero test makes the plain reduction go through every row.
#[derive(Debug)]
struct EveryRow;

impl ZeroTest<ModularCoeff> for EveryRow {
    fn coefficient(&self, domain: &ModularCoeff, value: &u64, scale: Magnitude) -> Verdict {
        DomainTest::default().coefficient(domain, value, scale)
    }
}

/// Its 65 linear equations have rank 17, and one row is made to escape a screen with a weak seed.
#[test]
fn a_row_built_against_the_screen_is_kept() {
    let equations = system(include_str!("cases/hidden-row.poly"));
    let basis = groebner(&equations, Order::DegRevLex, ModularCoeff::new(32003).unwrap()).unwrap();
    assert_eq!((basis.polynomials().len(), basis.dimension()), (17, 16));
}

/// Regular sequences, systems whose degrees fall early or late, and small primes that spoil both.
#[test]
fn dropping_rows_changes_no_basis() {
    let names = ["katsura-6", "dense-5", "noon-5", "cyclic-6", "eco-8", "reimer-5"];
    for (name, prime) in names.into_iter().flat_map(|name| [7, 101, 65521].map(|p| (name, p))) {
        let (full, domain) = (family(name), ModularCoeff::new(prime).unwrap());
        // Without its last equation a system has a curve, which doubles the kinds.
        for equations in [&full[..], &full[..full.len() - 1]] {
            let every_row = Builder::new().zero_test(EveryRow);
            let wanted = every_row.groebner(equations, Order::DegRevLex, domain).unwrap();
            let found = groebner(equations, Order::DegRevLex, domain).unwrap();
            assert_eq!(plain(&found), plain(&wanted), "{name} modulo {prime}");
        }
    }
}
