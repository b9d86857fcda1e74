//! The long computations that benchmarks choose by name.

use floatgb::{Builder, Error, HybridCoeff, ModularCoeff, Order, RationalCoeff, System};

/// The degree that `modular`, `basis`, `lex`, `rational` or `solve` finds. Floats have 30 digits.
pub fn run(job: &str, builder: Builder, system: &System) -> Result<Option<usize>, Error> {
    let (order, floats) = (Order::DegRevLex, HybridCoeff::with_digits(30));
    Ok(match job {
        "modular" => builder.groebner(system, order, ModularCoeff::new(1_073_741_827)?)?.degree(),
        "basis" => builder.groebner(system, order, floats)?.degree(),
        "lex" => builder.groebner(system, Order::Lex, floats)?.degree(),
        "rational" => builder.groebner(system, order, RationalCoeff::new())?.degree(),
        "solve" => Some(builder.digits(30).solve(system)?.degree()),
        _ => panic!("there is no job {job}"),
    })
}
