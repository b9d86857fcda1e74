//! Two rounded polynomials are coprime as written, and have a common factor within their noise.

use floatgb::{Builder, Error, Gcd, Tolerance};

/// `(x - 1/3)*(x + 8/7)` times `x - 2/3` and times `x + 1/7`, to six places.
const ROUNDED: &str = "x^3 + 0.142857*x^2 - 0.920635*x + 0.253968;
                       x^3 + 0.952381*x^2 - 0.265306*x - 0.054422";

fn compare() -> Result<[Gcd; 2], Error> {
    let polys = floatgb::parse(ROUNDED)?;
    let exact = floatgb::gcd(&polys)?;
    println!("read exactly: {exact}\n{}", exact.notes().join("\n"));

    let nearby = Builder::new().tolerance(Tolerance::Auto).digits(7).gcd(&polys)?;
    let (gcd, cofactors) = nearby.to_strings();
    println!("within the noise: {gcd}, with the cofactors {}", cofactors.join(" and "));
    if let Some(fit) = nearby.fit() {
        let (least, most) = fit.range().into_inner();
        println!(
            "residual {:.1e}; it holds for tolerances {least:.1e} to {most:.1e}",
            nearby.residual()
        );
    }
    Ok([exact, nearby])
}

fn main() -> Result<(), Error> {
    compare().map(drop)
}

#[test]
fn only_the_tolerance_finds_the_factor() {
    let [exact, nearby] = compare().unwrap();
    assert_eq!(exact.to_string(), "1");
    let error = nearby.gcd() - &floatgb::parse("(x - 1/3)*(x + 8/7)").unwrap()[0];
    assert!(error.terms().all(|term| term.0.to_complex64().norm() < 1e-5));
}
