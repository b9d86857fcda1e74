//! The roots of a polynomial at one precision, where roots that it cannot tell apart are one.

use rug::Assign;

use super::aberth::{Approximations, Shortage};
use super::horner::{derivative, evaluate};
use crate::arith::{Ball, Magnitude};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// Discs that overlap, directly or through others, hold as many roots as they are.
pub(crate) fn clusters(mut discs: Vec<Ball>, control: &Control) -> Result<Vec<Vec<Ball>>> {
    let mut clusters = Vec::new();
    while let Some(first) = discs.pop() {
        let mut cluster = vec![first];
        let mut visited = 0;
        while let Some(disc) = cluster.get(visited).cloned() {
            control.check()?;
            cluster.extend(discs.extract_if(.., |other| other.may_meet(&disc)));
            visited += 1;
        }
        clusters.push(cluster);
    }
    Ok(clusters)
}

/// A root of multiplicity `m` is a simple root of the derivative of order `m - 1`.
fn multiple_root(polynomial: &[Ball], cluster: &[Ball], control: &Control) -> Result<Ball> {
    let simple = cluster[1..].iter().fold(polynomial.to_vec(), |p, _| derivative(&p));
    let slope = derivative(&simple);
    let mut root = Ball::exact(cluster[0].mid.clone());
    // Newton's method doubles the bits that are right, once it has a few.
    for _ in 0..2 * root.bits().0.ilog2() + 4 {
        let centre = Ball::exact(root.mid);
        let Some(inverse) = evaluate(&slope, &centre, control)?.inverse() else {
            return Ok(Ball { radius: Magnitude::from(f64::INFINITY), ..centre });
        };
        let step = evaluate(&simple, &centre, control)?.mul(&inverse);
        root = centre.sub(&step);
        // Some root lies within the degree times Newton's step.
        root.radius += step.above() * Magnitude::from(simple.len() as f64);
    }
    Ok(root)
}

/// A real or imaginary part within the radius counts as zero, as a whole bracket would.
fn without_noise(mut x: Ball) -> Ball {
    let noise = x.radius;
    if let Some(im) = x.mid.im.take_if(|im| Magnitude::below(im) <= noise) {
        x.radius += Magnitude::above(&im);
    }
    if Magnitude::below(&x.mid.re) <= noise {
        x.radius += Magnitude::above(&x.mid.re);
        x.mid.re.assign(0);
    }
    x
}

/// The distinct roots of a monic polynomial. A radius is infinite if the precision gives none.
pub(crate) fn roots(polynomial: &[Ball], control: &Control) -> Result<Vec<Ball>> {
    let zero = Ball::zero(polynomial[0].bits());
    let vanishing = polynomial.iter().rev().take_while(|c| c.above().is_zero()).count();
    let polynomial = &polynomial[..polynomial.len() - vanishing];
    let mut roots = Vec::from_iter((vanishing > 0).then(|| zero.clone()));
    if let [_, constant] = polynomial {
        roots.push(zero.sub(constant));
    } else if polynomial.len() > 2 {
        let bits = zero.bits();
        let mut approximations = Approximations::new(polynomial, Vec::new());
        let Some(discs) = approximations.discs(polynomial, bits, Shortage::Endure, control)? else {
            return Err(Error::Precision(
                "the roots are out of range at this precision".to_owned(),
            ));
        };
        let discs = discs.into_iter().map(|disc| disc.with_bits(bits)).collect();
        for cluster in clusters(discs, control)? {
            roots.push(match &cluster[..] {
                [disc] => disc.clone(),
                _ => multiple_root(polynomial, &cluster, control)?,
            });
        }
    }
    let mut roots: Vec<Ball> = roots.into_iter().map(without_noise).collect();
    roots.sort_by(|a, b| {
        let [a, b] = [a, b].map(|x| x.mid.to_c64());
        a.re.total_cmp(&b.re).then(a.im.total_cmp(&b.im))
    });
    Ok(roots)
}
