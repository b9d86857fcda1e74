//! Isolating the roots of a squarefree polynomial: Aberth's iteration, and a proof by discs.
//!
//! Polynomials are lists of coefficients from the leading one down.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::settle::{Located, are_apart};
use crate::arith::{Ball, Bits, Enclosure, Magnitude, Random, Scalar};
use crate::control::Control;
use crate::error::Result;

/// Sweeps at one precision, beyond one for each bit and each root; a cluster gains a bit a sweep.
const SWEEPS: usize = 50;

pub(super) fn evaluate(polynomial: &[Ball], x: &Ball, control: &Control) -> Result<Ball> {
    polynomial.iter().try_fold(x.zero_like(), |value, coefficient| {
        let mut next = coefficient.clone();
        next.accumulate_product(false, &value, x);
        control.check().map(|()| next)
    })
}

pub(super) fn derivative(polynomial: &[Ball]) -> Vec<Ball> {
    polynomial
        .iter()
        .zip((1..polynomial.len()).rev())
        .map(|(c, exponent)| c.mul(&Ball::rounded(exponent as u64, Bits(64))))
        .collect()
}

/// The value and its first `N - 1` Taylor coefficients at `x`, and the size of the value's noise.
pub(super) fn taylor<const N: usize>(
    polynomial: &[Ball],
    x: &Scalar,
    control: &Control,
) -> Result<([Scalar; N], Magnitude)> {
    let (mut sums, mut spare) = ([(); N].map(|()| Scalar::zero(x.bits())), Scalar::zero(x.bits()));
    let (size, mut noise) = (x.above(), Magnitude::ZERO);
    for coefficient in polynomial {
        control.check()?;
        for k in (0..N).rev() {
            spare.clear();
            let rounding = spare
                .accumulate(false, if k == 0 { &coefficient.mid } else { &sums[k - 1] })
                + spare.accumulate_product(false, &sums[k], x);
            std::mem::swap(&mut sums[k], &mut spare);
            if k == 0 {
                noise = noise * size + rounding + coefficient.radius;
            }
        }
    }
    noise += sums[1].above() * size.shifted(-i64::from(x.bits().0));
    Ok((sums, noise.shifted(2)))
}

pub(super) fn quotient(a: &Scalar, b: &Scalar) -> Scalar {
    let mut quotient = Scalar::zero(a.bits());
    quotient.accumulate_product(false, a, &b.reciprocal().0);
    quotient
}

/// One point for each root, on the circles that the Newton polygon predicts, smallest first.
pub(super) fn first_guesses(polynomial: &[Ball], bits: Bits) -> Vec<Scalar> {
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

/// `Σ 1 / (x_k - x_j)`. Doubles do for the terms of roots that are neither close nor extreme.
fn repulsion(roots: &[Scalar], doubles: &[Complex64], k: usize) -> Scalar {
    let (mut sum, mut rough) = (Scalar::zero(roots[k].bits()), Complex64::ZERO);
    for j in (0..roots.len()).filter(|&j| j != k) {
        let gap = doubles[k] - doubles[j];
        if (1e-100..1e100).contains(&gap.l1_norm()) && gap.l1_norm() > 1e-8 * doubles[k].l1_norm() {
            rough += gap.inv();
        } else {
            let mut gap = roots[k].clone();
            gap.accumulate(true, &roots[j]);
            sum.accumulate(false, &if gap.is_zero() { gap } else { gap.reciprocal().0 });
        }
    }
    sum.accumulate(false, &Scalar::from_c64(rough, Bits::DOUBLE));
    sum
}

/// Moves each approximation until its residual is lost in the rounding.
fn aberth(polynomial: &[Ball], roots: &mut [Scalar], control: &Control) -> Result<()> {
    let mut doubles: Vec<Complex64> = roots.iter().map(Scalar::to_c64).collect();
    let mut moving: Vec<usize> = (0..roots.len()).collect();
    for _ in 0..SWEEPS + polynomial[0].bits().0 as usize + roots.len() {
        for k in std::mem::take(&mut moving) {
            let ([value, mut slope], noise) = taylor(polynomial, &roots[k], control)?;
            slope.accumulate_product(true, &value, &repulsion(roots, &doubles, k));
            if value.above() > noise && !slope.is_zero() {
                roots[k].accumulate(true, &quotient(&value, &slope));
                doubles[k] = roots[k].to_c64();
                moving.push(k);
            }
        }
    }
    Ok(())
}

/// Disjoint discs, one around each root; `None` if the precision does not separate them.
///
/// `roots` holds approximations of some or all roots, and is left holding better ones of all.
pub(super) fn isolate(
    polynomial: &[Ball],
    roots: &mut Vec<Scalar>,
    control: &Control,
) -> Result<Option<Vec<Ball>>> {
    let (degree, bits) = (polynomial.len() - 1, polynomial[0].bits());
    roots.truncate(degree);
    // Each known root stands in for the guess of the nearest size.
    let mut guesses: Vec<(f64, Scalar)> = first_guesses(polynomial, bits)
        .into_iter()
        .map(|guess| (guess.above().log2(), guess))
        .collect();
    let mut random = Random::new(3);
    (1..degree).for_each(|k| guesses.swap(k, random.below(k as u64 + 1) as usize));
    for size in roots.iter().map(|root| root.above().log2().max(f64::from(i32::MIN))) {
        let distance = |k: &usize| (guesses[*k].0 - size).abs();
        (0..guesses.len())
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .map(|nearest| guesses.swap_remove(nearest));
    }
    roots.extend(guesses.into_iter().map(|guess| guess.1));
    for (root, k) in roots.iter_mut().zip(1..) {
        // A nudge at the old precision parts points that coincide, and frees those on the real axis.
        let mut nudge = Scalar::from_c64(Complex64::from_polar(1.0, f64::from(k)), bits);
        nudge.shift(
            root.magnitude_exponent().max(-i64::from(bits.0).pow(2))
                - i64::from(root.bits().0.min(bits.0))
                + 8,
        );
        root.set_bits(bits);
        root.accumulate(false, &nudge);
    }
    aberth(polynomial, roots, control)?;
    // Some root lies within `degree * |f / f'|` of any point, so disjoint discs hold one each.
    let slope = derivative(polynomial);
    let disc = |root: &Scalar| {
        let centre = Ball::exact(root.clone());
        let step = evaluate(polynomial, &centre, control)?.above()
            / evaluate(&slope, &centre, control)?.below();
        Ok(Located::new(vec![Ball { radius: step * Magnitude::from(degree as f64), ..centre }], 1))
    };
    let discs = control.map(roots.iter(), 1000 * degree * degree, disc)?;
    Ok(are_apart(&discs, control)?.then(|| discs.into_iter().flat_map(|disc| disc.boxes).collect()))
}
