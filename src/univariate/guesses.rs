//! First guesses at the roots, from the sizes of the coefficients.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::arith::{Ball, Bits, Random, Scalar};

/// One point for each root, on the circles that the Newton polygon predicts, smallest first.
pub(crate) fn first_guesses(polynomial: &[Ball], bits: Bits) -> Vec<Scalar> {
    let sizes = polynomial
        .iter()
        .rev()
        .map(|c| if c.may_be_zero() { f64::NEG_INFINITY } else { c.mid.above().log2() });
    let mut hull: Vec<(usize, f64)> = Vec::new();
    for (power, size) in sizes.enumerate().filter(|point| point.1.is_finite()) {
        while let [.., (a, at_a), (b, at_b)] = hull[..]
            && (at_b - at_a) * (power - a) as f64 <= (size - at_a) * (b - a) as f64
        {
            hull.pop();
        }
        hull.push((power, size));
    }
    let circle = |first: usize, count: usize, radius: f64| {
        (0..count).map(move |k| {
            let angle = TAU * (k as f64 + 0.37) / count as f64 + 0.7 * first as f64;
            let mut point =
                Scalar::from_c64(Complex64::from_polar(radius.fract().exp2(), angle), bits);
            point.shift(radius.trunc() as i64);
            point
        })
    };
    let circles = hull.windows(2).flat_map(|edge| {
        circle(
            edge[0].0,
            edge[1].0 - edge[0].0,
            (edge[0].1 - edge[1].1) / (edge[1].0 - edge[0].0) as f64,
        )
    });
    let vanishing = hull.first().map_or(polynomial.len() - 1, |corner| corner.0);
    circle(0, vanishing, -f64::from(bits.0)).chain(circles).collect()
}

/// The `known` approximations, followed by guesses at the other roots.
pub(super) fn completed(polynomial: &[Ball], mut known: Vec<Scalar>) -> Vec<Scalar> {
    let degree = polynomial.len() - 1;
    known.truncate(degree);
    known.retain(|root| root.above().is_finite());
    let short = |mut guess: Scalar| {
        guess.set_bits(Bits::DOUBLE);
        (guess.above().log2(), guess)
    };
    let mut guesses: Vec<_> =
        first_guesses(polynomial, polynomial[0].bits()).into_iter().map(short).collect();
    let mut random = Random::new(3);
    (1..guesses.len()).for_each(|k| guesses.swap(k, random.below(k as u64 + 1) as usize));
    // Each known root stands in for the guess of the nearest size.
    for size in known.iter().map(|root| root.above().log2().max(f64::from(i32::MIN))) {
        let distance = |k: &usize| (guesses[*k].0 - size).abs();
        (0..guesses.len())
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .map(|nearest| guesses.swap_remove(nearest));
    }
    known.extend(guesses.into_iter().map(|guess| guess.1));
    known
}
