//! Isolating the roots of a squarefree polynomial: Aberth's iteration, and a proof by discs.

use num_complex::Complex64;

use super::guesses::first_guesses;
use super::horner::{evaluate, taylor};
use super::{cluster, secular};
use crate::arith::{Ball, Bits, Located, Magnitude, Random, Scalar, are_apart};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Sweeps at one precision, beyond one for each bit and each root.
const SWEEPS: usize = 50;
/// Sweeps between two searches for clusters, each of which costs about as much as these.
const PATIENCE: usize = 12;
/// Rounding its ends changes a gap of 1e-8 of their size by less than a tenth of this.
const ROUGH_ERROR: f64 = 1e-6;
/// From this degree, the sweeps that find the roots are worth moving to doubles.
pub(crate) const SECULAR_FROM: usize = 24;

/// `a - b` for two rounded numbers, unless they are close or extreme. Its relative error is below
/// [`ROUGH_ERROR`].
fn rough_gap(a: Complex64, b: Complex64) -> Option<Complex64> {
    let size = (a - b).l1_norm();
    ((1e-100..1e100).contains(&size) && size > 1e-8 * a.l1_norm()).then_some(a - b)
}

/// `Σ 1 / (x_k - x_j)`, and the sum of the sizes of its terms.
fn repulsion(roots: &[Scalar], doubles: &[Complex64], k: usize) -> (Scalar, Magnitude) {
    let (mut sum, mut size) = (Scalar::zero(roots[k].bits()), Magnitude::ZERO);
    let (mut rough, mut rough_size) = (Complex64::ZERO, 0.0);
    for j in (0..roots.len()).filter(|&j| j != k) {
        if let Some(term) = rough_gap(doubles[k], doubles[j]).map(|gap| gap.inv()) {
            (rough, rough_size) = (rough + term, rough_size + term.l1_norm());
        } else {
            let mut gap = roots[k].clone();
            gap.accumulate(true, &roots[j]);
            let term = if gap.is_zero() { gap } else { gap.reciprocal().0 };
            sum.accumulate(false, &term);
            size += term.above();
        }
    }
    sum.accumulate(false, &Scalar::from_c64(rough, Bits::DOUBLE));
    (sum, size + rough_size.into())
}

/// Moves each approximation until its residual, or its next step, is lost in the rounding.
pub(crate) fn aberth(polynomial: &[Ball], roots: &mut [Scalar], control: &Control) -> Result<()> {
    let mut doubles: Vec<Complex64> = roots.iter().map(Scalar::to_c64).collect();
    let mut moving: Vec<usize> = (0..roots.len()).collect();
    for sweep in 1..SWEEPS + polynomial[0].bits().0 as usize + roots.len() {
        if sweep % PATIENCE == 0 {
            cluster::restart(polynomial, roots, &moving, control)?;
            moving.iter().for_each(|&k| doubles[k] = roots[k].to_c64());
        }
        for k in std::mem::take(&mut moving) {
            let ([value, mut slope], noise) = taylor(polynomial, &roots[k], control)?;
            let (repulsion, crowding) = repulsion(roots, &doubles, k);
            slope.accumulate_product(true, &value, &repulsion);
            if value.above() > noise && !slope.is_zero() {
                let step = value.over(&slope);
                roots[k].accumulate(true, &step);
                doubles[k] = roots[k].to_c64();
                let next_step = step.above() * step.above() * crowding;
                if next_step.shifted(roots[k].bits().0.into()) > roots[k].below() {
                    moving.push(k);
                }
            }
        }
    }
    Ok(())
}

/// Disjoint discs, one around each root; `None` if the precision does not separate them.
///
/// `roots` holds approximations of some or all roots, and is left holding better ones of all.
pub(crate) fn isolate(
    polynomial: &[Ball],
    roots: &mut Vec<Scalar>,
    control: &Control,
) -> Result<Option<Vec<Ball>>> {
    if !approximate(polynomial, roots, polynomial[0].bits(), control)? {
        return Ok(None);
    }
    aberth(polynomial, roots, control)?;
    discs(polynomial, roots, control)
}

/// Turns approximations of some or all roots into starts for all, with `bits` bits. Returns
/// `false` if the precision of the polynomial is plainly too low.
pub(crate) fn approximate(
    polynomial: &[Ball],
    roots: &mut Vec<Scalar>,
    bits: Bits,
    control: &Control,
) -> Result<bool> {
    if polynomial[0].may_be_zero() {
        return Ok(false);
    }
    let degree = polynomial.len() - 1;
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
    Ok(degree < SECULAR_FROM || secular::approach(polynomial, roots, control)?)
}

/// Disjoint discs around the approximations of all roots, each proven to hold one.
pub(crate) fn discs(
    polynomial: &[Ball],
    roots: &[Scalar],
    control: &Control,
) -> Result<Option<Vec<Ball>>> {
    let discs = gershgorin(polynomial, roots, control)?;
    let located: Vec<Located> = discs.iter().map(|x| Located::new(vec![x.clone()], 1)).collect();
    Ok(are_apart(&located, control)?.then_some(discs))
}

/// Discs around the approximations of all roots, which together hold them all.
///
/// With `w_k = f(x_k) / (lead Π (x_k - x_j))`, the roots are the eigenvalues of the matrix
/// `diag(x) - w 1ᵀ`. Its Gershgorin discs lie within `degree * |w_k|` of `x_k`.
pub(super) fn gershgorin(
    polynomial: &[Ball],
    roots: &[Scalar],
    control: &Control,
) -> Result<Vec<Ball>> {
    let degree = polynomial.len() - 1;
    let doubles: Vec<Complex64> = roots.iter().map(Scalar::to_c64).collect();
    let disc = |k: usize| {
        let centre = Ball::exact(roots[k].clone());
        let distance = |j: usize| match rough_gap(doubles[k], doubles[j]) {
            Some(gap) => (gap.norm_sqr().sqrt() * (1.0 - ROUGH_ERROR)).into(),
            None => centre.sub(&Ball::exact(roots[j].clone())).below(),
        };
        let distances = (0..degree).filter(|&j| j != k).map(distance);
        let weight = evaluate(polynomial, &centre, control)?.above()
            / distances.fold(polynomial[0].below(), Magnitude::mul_down);
        Ok(Ball { radius: weight * Magnitude::from(degree as f64), ..centre })
    };
    control.map(0..degree, 500 * degree * degree, disc)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn discs_around_poor_approximations_hold_the_roots_or_are_refused() {
        // 2 (x - 1) (x - 2) (x + 3)
        let polynomial = [2, 0, -14, 12].map(|c| Ball::rounded(c, Bits(127)));
        let around = |points: [f64; 3]| {
            let roots = points.map(|x| Scalar::from_c64(x.into(), Bits(127)));
            discs(&polynomial, &roots, &Control::default()).unwrap()
        };
        let found = around([1.05, 1.97, -3.2]).unwrap();
        assert!(
            found
                .iter()
                .zip([1, 2, -3])
                .all(|(x, root)| x.may_meet(&Ball::rounded(root, Bits(127))))
        );
        assert_eq!(around([1.0, 1.0 + 1e-12, -3.0]), None);
        assert_eq!(around([1.0, 1.0, -3.0]), None);
    }
}
