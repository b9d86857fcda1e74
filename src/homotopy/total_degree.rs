//! Paths from the roots of unity, one for each solution that Bézout's bound allows.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::points::{Harvest, Points, WAVE};
use super::target::{Point, Target};
use super::tracker::{BRISK, CAREFUL, Homotopy, follow};
use crate::arith::wide::Wide;
use crate::runtime::error::Result;

/// `t F(x) + (1 - t) γ (x^d - 1)`, with `d` the degrees of `F`.
struct TotalDegree<'a> {
    target: &'a Target<'a>,
    gamma: Complex64,
}

impl Homotopy for TotalDegree<'_> {
    #[inline(always)]
    fn evaluate(&self, time: Wide, slots: &mut Vec<Wide>, rows: &mut [Wide]) {
        self.target.evaluate(slots, rows);
        let size = self.target.program.unknowns;
        let gamma = Wide::splat(self.gamma);
        let remaining = slots[0] - time;
        for (k, row) in rows.chunks_exact_mut(size + 2).enumerate() {
            let x = slots[1 + k];
            let degree = self.target.program.degrees[k];
            let mut lower = gamma;
            for _ in 1..degree {
                lower = lower * x;
            }
            let start = lower * x - gamma;
            row[size + 1] = row[size] - start;
            for entry in &mut row[..=size] {
                *entry = Wide::from_fn(|lane| entry.get(lane) * time.re[lane]);
            }
            row[size] = row[size] + remaining * start;
            row[k] = row[k] + remaining * lower * Wide::splat((degree as f64).into());
        }
    }
}

pub(super) fn search(target: &Target<'_>, harvest: &mut Harvest<'_>) -> Result<()> {
    let degrees = &target.program.degrees;
    let homotopy = TotalDegree { target, gamma: Complex64::from_polar(1.0, 2.2) };
    let start = |mut number: u64| -> Point {
        let digit = |&degree: &u64| {
            let turn = (number % degree) as f64 / degree as f64;
            number /= degree;
            Complex64::from_polar(1.0, TAU * turn)
        };
        degrees.iter().map(digit).collect()
    };
    let mut paths: Vec<u64> = (0..degrees.iter().product()).collect();
    for care in [BRISK, CAREFUL] {
        // A path that fails, or shares its end with another, is followed again with more care.
        let (mut ends, mut owners, mut doubtful) = (Points::default(), Vec::new(), Vec::new());
        for wave in paths.chunks(WAVE) {
            if harvest.is_done()? {
                return Ok(());
            }
            let starts: Vec<Point> = wave.iter().map(|&number| start(number)).collect();
            for (&number, end) in
                wave.iter().zip(follow(&homotopy, &starts, care, harvest.control)?)
            {
                match end.clone().map(|end| ends.insert(end)) {
                    Some(None) => owners.push(number),
                    Some(Some(other)) => doubtful.extend([owners[other], number]),
                    None => doubtful.push(number),
                }
                end.into_iter().for_each(|end| harvest.add(end));
            }
        }
        paths = doubtful;
    }
    Ok(())
}
