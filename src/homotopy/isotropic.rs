//! Coordinates `u ± i w` for unknowns that occur as `u² + w²`.
//!
//! That sum is a product in them, so distances in a plane, rotations and alternating currents have
//! degree 1 in each of two groups. Their multihomogeneous bound is then far lower, and often sharp.

use num_complex::Complex64;

use crate::poly::{Constant, Polynomial};

/// The change of coordinates is not tried if it may make more terms than this.
const MOST_TERMS: f64 = 1e5;

/// Each weight with its variable.
pub(super) type LinearForm = Vec<(Complex64, usize)>;

/// The variables themselves.
pub(super) fn plain_coordinates(size: usize) -> Vec<LinearForm> {
    (0..size).map(|variable| vec![(Complex64::ONE, variable)]).collect()
}

/// The variable whose square this monomial is.
fn squared(exponents: &[u32]) -> Option<usize> {
    let variable = exponents.iter().position(|&exponent| exponent == 2)?;
    (exponents.iter().filter(|&&exponent| exponent > 0).count() == 1).then_some(variable)
}

/// Disjoint pairs of variables whose squares, and no others, share a coefficient in some equation.
fn pairs(polynomials: &[Polynomial]) -> Vec<[usize; 2]> {
    let mut pairs: Vec<[usize; 2]> = Vec::new();
    for polynomial in polynomials {
        let squares: Vec<(&Constant, usize)> =
            polynomial.terms().filter_map(|term| Some((term.0, squared(term.1)?))).collect();
        for (coefficient, _) in &squares {
            let alike = squares.iter().filter(|square| square.0 == *coefficient);
            if let [u, w] = alike.map(|square| square.1).collect::<Vec<_>>()[..]
                && !pairs.as_flattened().iter().any(|&taken| taken == u || taken == w)
            {
                pairs.push([u, w]);
            }
        }
    }
    pairs
}

/// The polynomials in new coordinates, and those as forms in the old ones, up to a factor.
pub(super) fn rewritten(polynomials: &[Polynomial]) -> Option<(Vec<Polynomial>, Vec<LinearForm>)> {
    let pairs = pairs(polynomials);
    let spread = |(_, exponents): (&Constant, &[u32])| -> f64 {
        pairs
            .iter()
            .map(|&[u, w]| f64::from(exponents[u]) + f64::from(exponents[w]) + 1.0)
            .product()
    };
    let terms: f64 = polynomials.iter().flat_map(Polynomial::terms).map(spread).sum();
    if pairs.is_empty() || terms > MOST_TERMS {
        return None;
    }
    let vars = polynomials[0].shared_vars();
    let mut images: Vec<Polynomial> =
        (0..vars.len()).map(|k| Polynomial::variable(vars, k)).collect();
    let mut coordinates = plain_coordinates(vars.len());
    for [u, w] in pairs {
        (images[u], images[w]) =
            (&images[u] + &images[w], (&images[w] - &images[u]) * Constant::i());
        coordinates[u] = vec![(Complex64::ONE, u), (Complex64::I, w)];
        coordinates[w] = vec![(Complex64::ONE, u), (-Complex64::I, w)];
    }
    let rewrite =
        |p: &Polynomial| Some(p.substitute(vars.iter().zip(&images)).ok()?.over(vars).into_owned());
    Some((polynomials.iter().map(rewrite).collect::<Option<_>>()?, coordinates))
}
