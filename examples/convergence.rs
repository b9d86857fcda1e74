//! Plots how the bracket basis of Shirayanagi's fifth example converges as the precision rises.
//!
//! The argument names the SVG file to write; the default is `convergence.svg`.

use std::error::Error;

use floatgb::rug::{Complex, Float};
use floatgb::{Basis, BracketCoeff, Order, RationalCoeff, groebner, parse};
use plotters::prelude::*;

const MOST_DIGITS: u32 = 40;

/// The decimal logarithms of the largest relative error and of the largest relative radius.
struct Sample {
    precision: u32,
    error: f64,
    radius: f64,
}

fn measure(precision: u32, basis: &Basis<BracketCoeff>, exact: &Basis<RationalCoeff>) -> Sample {
    let mut sample = Sample { precision, error: f64::MIN, radius: f64::MIN };
    let terms = basis.into_iter().zip(exact).flat_map(|(a, b)| a.terms().zip(b.terms()));
    for ((bracket, _), (value, _)) in terms {
        let value = Float::with_val(8 * MOST_DIGITS, value);
        let difference = Complex::with_val(53, &bracket.midpoint() - &value);
        let size = value.to_f64().abs();
        sample.error = sample.error.max((difference.real().to_f64().abs() / size).log10());
        sample.radius = sample.radius.max((bracket.radius().to_f64() / size).log10());
    }
    sample
}

/// One sample for each precision that finds the right support.
fn samples() -> Result<Vec<Sample>, floatgb::Error> {
    let system = parse(include_str!("../tests/corpus/shirayanagi-5.poly"))?;
    let exact = groebner(&system, Order::Lex, RationalCoeff::new())?;
    let mut samples = Vec::new();
    for precision in 1..=MOST_DIGITS {
        match groebner(&system, Order::Lex, BracketCoeff::with_precision(precision)) {
            Ok(basis) if basis.check_support()? => samples.push(measure(precision, &basis, &exact)),
            Ok(_) | Err(floatgb::Error::Precision(_)) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(samples)
}

fn plot(samples: &[Sample]) -> Result<String, Box<dyn Error>> {
    let (mut svg, font) = (String::new(), ("sans-serif", 17));
    {
        let area = SVGBackend::with_string(&mut svg, (680, 420)).into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area)
            .caption("Shirayanagi's example 5 in brackets, where the support is right", font)
            .margin(14)
            .x_label_area_size(45)
            .y_label_area_size(70)
            .build_cartesian_2d(0..MOST_DIGITS, -f64::from(MOST_DIGITS)..1.0)?;
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .label_style(font)
            .x_desc("working precision μ, in digits")
            .y_desc("relative to the coefficient")
            .y_label_formatter(&|exponent| format!("1e{exponent:.0}"))
            .draw()?;
        let radii: Vec<_> = samples.iter().map(|s| (s.precision, s.radius)).collect();
        let errors: Vec<_> = samples.iter().map(|s| (s.precision, s.error)).collect();
        let (orange, blue) = (RGBColor(213, 94, 0), RGBColor(0, 114, 178));
        for (label, colour, points) in
            [("largest radius", orange, radii), ("largest error", blue, errors)]
        {
            chart
                .draw_series(LineSeries::new(points, colour.filled()).point_size(3))?
                .label(label)
                .legend(move |(x, y)| Circle::new((x + 10, y), 3, colour.filled()));
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperRight)
            .label_font(font)
            .background_style(WHITE)
            .border_style(BLACK)
            .draw()?;
        area.present()?;
    }
    Ok(svg)
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).unwrap_or_else(|| "convergence.svg".to_owned());
    std::fs::write(&path, plot(&samples()?)?)?;
    println!("wrote {path}");
    Ok(())
}

#[test]
fn each_digit_of_precision_gains_a_digit() -> Result<(), Box<dyn Error>> {
    let samples = samples()?;
    assert!(samples.len() >= 25);
    for Sample { precision, error, radius } in &samples {
        assert!(error <= radius && *radius < 12.0 - f64::from(*precision), "at {precision}");
    }
    assert!(plot(&samples)?.matches("<circle").count() >= 2 * samples.len());
    Ok(())
}
