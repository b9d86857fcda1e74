//! The pH of a solution of carbonic acid: of all the roots, one has positive concentrations.

use floatgb::{Error, Solutions, parse, solve};

/// Three equilibria, the balance of carbon, and that of charge. Concentrations are in mol/L.
const CARBONIC_ACID: &str = "
    vars: H, OH, H2CO3, HCO3, CO3
    H*HCO3/H2CO3 = 10^-6.35;
    H*CO3/HCO3 = 10^-10.33;
    H*OH = 1e-14;
    H2CO3 + HCO3 + CO3 = 0.001;
    H = HCO3 + 2*CO3 + OH;
";

fn equilibrium() -> Result<Solutions, Error> {
    solve(parse(CARBONIC_ACID)?.positive())
}

fn ph(equilibrium: &Solutions) -> f64 {
    -equilibrium[0].to_complex64()[0].re.log10()
}

fn main() -> Result<(), Error> {
    let equilibrium = equilibrium()?;
    println!("{equilibrium:.5}\npH = {:.3}", ph(&equilibrium));
    Ok(())
}

#[test]
fn one_of_four_roots_is_positive() -> Result<(), Error> {
    assert_eq!(solve(parse(CARBONIC_ACID)?)?.len(), 4);
    let equilibrium = equilibrium()?;
    assert_eq!(equilibrium.len(), 1);
    // The first step alone, H^2 = K*(0.001 - H), is right to four places.
    let k = 10f64.powf(-6.35);
    let estimate = -(((k * k + 4e-3 * k).sqrt() - k) / 2.0).log10();
    assert!((ph(&equilibrium) - estimate).abs() < 1e-4);
    Ok(())
}
