//! The square of the complex plane that one panel of a plot shows.

use std::ops::{Range, RangeInclusive};

use floatgb::rug::ops::Pow;
use floatgb::rug::{Complex, Float};

const BITS: u32 = f64::MANTISSA_DIGITS;
/// Powers of ten at which labels are short without a unit.
const PLAIN: RangeInclusive<i32> = -2..=3;
/// Values closer together than this fraction of their size are shown as one place.
const FINEST: f64 = 1e-3;
const PADDING: f64 = 1.2;

/// Lengths are in units of `10^exponent`, since roots may lie beyond the range of doubles.
pub struct Window {
    exponent: i32,
    centre: [f64; 2],
    half_width: f64,
}

impl Window {
    /// `values` is not empty.
    pub fn around(values: &[&Complex]) -> Self {
        let parts = values.iter().flat_map(|value| [value.real(), value.imag()]);
        let largest = parts.map(|part| Float::with_val(BITS, part).abs()).reduce(|a, b| a.max(&b));
        let exponent = largest
            .filter(|size| size.is_normal())
            .map(|size| (size.log10().to_f64() + FINEST).floor() as i32)
            .filter(|exponent| !PLAIN.contains(exponent));
        let unit = Self { exponent: exponent.unwrap_or(0), centre: [0.0; 2], half_width: 1.0 };

        let (re, im): (Vec<f64>, Vec<f64>) = values.iter().map(|value| unit.place(value)).unzip();
        let bounds = [re, im].map(|parts| {
            let widen = |(low, high): (f64, f64), &part| (low.min(part), high.max(part));
            parts.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
        });
        let centre = bounds.map(|(low, high)| low.midpoint(high));
        let [wide, tall] = bounds.map(|(low, high)| (high - low) / 2.0);
        let half_width = match (wide.max(tall), centre[0].hypot(centre[1])) {
            (spread, size) if spread > FINEST * size => spread,
            (_, size) if size > 0.0 => size,
            _ => 1.0,
        };
        Self { centre, half_width: PADDING * half_width, ..unit }
    }

    pub fn exponent(&self) -> i32 {
        self.exponent
    }

    /// The real and the imaginary axis.
    pub fn ranges(&self) -> [Range<f64>; 2] {
        self.centre.map(|middle| middle - self.half_width..middle + self.half_width)
    }

    pub fn place(&self, value: &Complex) -> (f64, f64) {
        let unit = Float::with_val(BITS, 10).pow(self.exponent);
        let scaled = |part: &Float| Float::with_val(BITS, part / &unit).to_f64();
        (scaled(value.real()), scaled(value.imag()))
    }

    /// The text of a tick, without the rounding error of its position.
    pub fn label(&self, tick: f64) -> String {
        let scale = 10f64.powi(2 - self.half_width.log10().floor().min(0.0) as i32);
        // Adding zero turns -0 into 0.
        ((tick * scale).round() / scale + 0.0).to_string()
    }
}
