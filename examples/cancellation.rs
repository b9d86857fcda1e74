//! Sasaki and Kako's examples 1, 5 and 6: how many digits cancel, and how many of them had to.
//!
//! As in their paper, the input is rounded to doubles and the run has 30 digits.

use std::sync::{Arc, Mutex};

use floatgb::{
    Basis, Builder, Coefficient, Constant, Efloat, EfloatCoeff, Error, HybridCoeff, Magnitude,
    Order, Polynomial, SasakiKakoTest, System, Tolerance, Verdict, ZeroTest, groebner, parse,
};

const EXAMPLE_1: &str = "vars: x, y, z
    x^2*(2*y*z + 1)/2; (x*(3*x*z - 2) - (2*y*z + 1))/3; y*z*(3*x*z - 2)/2";
const EXAMPLE_5: &str = "vars: x, y
    x^3/30 + x^2*y + y^2/3; x^2*y^2/3 - x*y^2 - x*y/3; y^3/20 + x^2";
const EXAMPLE_6: &str = "vars: x, y, z
    57/56*x^2*y + 68/67*x*z^2 - 79/78*x*y + 89/88*x;
    x*y*z^3 - x*y^2*z + x*y*z;
    56/57*x*y^2 - 67/68*y*z^2 + 78/79*y^2 - 88/89*y";
/// The relative error of a double.
const ACCURACY: f64 = f64::EPSILON / 2.0;

fn in_doubles(text: &str) -> Result<System, Error> {
    let system = parse(text)?;
    let rounded = |polynomial: &Polynomial| {
        let double = |constant: &Constant| Constant::from_binary(constant.to_complex64().re);
        let terms = polynomial.terms().map(|(constant, exponents)| (double(constant), exponents));
        Polynomial::from_terms(system.vars(), terms)
    };
    system.iter().map(rounded).collect()
}

fn efloats() -> EfloatCoeff {
    EfloatCoeff::with_precision(30)
}

/// The test for accidental cancellation, with a record of the worst relative error that it let pass.
#[derive(Clone, Debug, Default)]
struct Metered(Arc<Mutex<f64>>);

impl ZeroTest<EfloatCoeff> for Metered {
    fn coefficient(&self, domain: &EfloatCoeff, value: &Efloat, scale: Magnitude) -> Verdict {
        let verdict = SasakiKakoTest::new(ACCURACY).coefficient(domain, value, scale);
        if verdict == Verdict::NonZero {
            let mut worst = self.0.lock().unwrap();
            *worst = worst.max(relative_error(value));
        }
        verdict
    }
}

fn relative_error(value: &Efloat) -> f64 {
    value.error().to_f64() / value.to_complex64().norm()
}

/// Digits lost: by the high-precision method, after the matrix step, and by the noise itself.
struct Losses {
    basis: Basis<EfloatCoeff>,
    high_precision: f64,
    matrix_step: f64,
    noise: f64,
}

fn losses(text: &str, order: Order) -> Result<Losses, Error> {
    let system = in_doubles(text)?;
    let meter = Metered::default();
    let first =
        Builder::new().zero_test(meter.clone()).groebner(&system, order.clone(), efloats())?;
    let growth = *meter.0.lock().unwrap() / relative_error(&efloats().embed(&1.into())?);
    let basis = first.improved()?;
    let noisy = Builder::new().tolerance(Tolerance::Noise(ACCURACY));
    let followed = noisy.groebner(&system, order, HybridCoeff::default())?;
    Ok(Losses {
        high_precision: growth.log10(),
        matrix_step: basis.intrinsic_loss().unwrap_or(f64::NAN),
        noise: followed.intrinsic_loss().unwrap_or(f64::NAN),
        basis,
    })
}

fn main() -> Result<(), Error> {
    let untested = groebner(in_doubles(EXAMPLE_1)?, Order::Lex, efloats())?;
    println!("Example 1 without the test for accidental cancellation: {untested}");
    let examples =
        [(1, EXAMPLE_1, Order::Lex), (5, EXAMPLE_5, Order::DegLex), (6, EXAMPLE_6, Order::DegLex)];
    for (number, text, order) in examples {
        let Losses { basis, high_precision, matrix_step, noise } = losses(text, order)?;
        println!("\nExample {number}\n{basis:.6}");
        println!("digits lost by the high-precision method: {high_precision:.1}");
        println!("after the reduction-matrix step:          {matrix_step:.1}");
        println!("by following the noise:                   {noise:.1}");
    }
    Ok(())
}

#[test]
fn the_examples_come_out_as_in_the_paper() -> Result<(), Error> {
    assert_eq!(groebner(in_doubles(EXAMPLE_1)?, Order::Lex, efloats())?.to_string(), "1;");
    let first = losses(EXAMPLE_1, Order::Lex)?;
    assert_eq!(format!("{:.6}", first.basis), "y*z + 0.5;\nx + 1.33333*y;");
    assert!(first.matrix_step < 1.5 && first.noise < 1.5);
    let fifth = losses(EXAMPLE_5, Order::DegLex)?;
    assert_eq!(fifth.basis.to_string(), "y^2;\nx*y;\nx^2;");
    assert!((9.0..11.0).contains(&fifth.high_precision) && fifth.matrix_step == 0.0);
    // A syzygy that nearly holds, to 4.1e-5, costs 4.4 digits by any route.
    let sixth = losses(EXAMPLE_6, Order::DegLex)?;
    assert_eq!((sixth.basis.dimension(), sixth.basis.polynomials().len()), (1, 5));
    assert!((4.0..6.0).contains(&sixth.matrix_step) && (4.0..6.0).contains(&sixth.noise));
    main()
}
