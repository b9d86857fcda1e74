//! How many roots some power series have in the unit polydisc, at most and at least.
//!
//! Elimination among their multiples rewrites all monomials but some `m` in terms of those, up to a
//! rest of norm below 1/2. If the monomials of top degree are rewritten to such a rest alone, then:
//!
//! - rewriting any series converges, so the `m` monomials span the quotient ring, and the roots are
//!   at most `m` with their multiplicities;
//! - no root has a coordinate of absolute value 1. If that holds for all smaller constant terms
//!   too, the number of roots is the same as without them. Then it is at least 1, for as many
//!   series as variables.

use crate::arith::taylor::{Monomials, Taylor};
use crate::arith::{Ball, Magnitude, Number, Scalar};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// A pivot is at least this many bits above the radius of its row.
const PIVOT_MARGIN: i64 = 3;
const HALF: Magnitude = Magnitude::power_of_two(-1);

pub(super) struct LocalRing<'a> {
    monomials: &'a Monomials,
    /// What each monomial is rewritten to.
    rules: Vec<Option<Taylor<'a>>>,
}

/// The largest term of a row, if it stands out from the radius, and by how many bits.
fn pivot_of(row: &Taylor<'_>) -> Option<(usize, f64)> {
    let (size, monomial) = row.terms.iter().map(Scalar::below).zip(0..).max()?;
    (size > row.radius.shifted(PIVOT_MARGIN)).then(|| (monomial, size.log2() - row.radius.log2()))
}

impl<'a> LocalRing<'a> {
    /// For at least one series.
    pub fn new(equations: &[Taylor<'a>], control: &Control) -> Result<Self> {
        let (monomials, zero) = (equations[0].monomials, equations[0].zero_like());
        let mut rows = Vec::new();
        for monomial in 0..monomials.up_to(monomials.degree() - 1) {
            let mut factor = zero.clone();
            factor.terms[monomial] = Ball::one(zero.bits()).mid;
            rows.extend(equations.iter().map(|equation| zero.product_like(&factor, equation)));
        }
        let mut rules: Vec<Option<Taylor<'_>>> = vec![None; zero.terms.len()];
        loop {
            control.check()?;
            let pivots = rows.iter().enumerate().filter_map(|(k, row)| Some((k, pivot_of(row)?)));
            let Some((best, (monomial, _))) = pivots.max_by(|a, b| a.1.1.total_cmp(&b.1.1)) else {
                return Ok(Self { monomials, rules });
            };
            let mut row = rows.swap_remove(best);
            let Some(inverse) = Ball::exact(row.take(monomial)).inverse() else { continue };
            let mut rule = zero.clone();
            rule.add_multiple(true, &inverse, &row);
            for other in rows.iter_mut().chain(rules.iter_mut().flatten()) {
                if !other.terms[monomial].is_zero() {
                    let factor = Ball::exact(other.take(monomial));
                    other.add_multiple(false, &factor, &rule);
                }
            }
            rules[monomial] = Some(rule);
        }
    }

    /// The most roots of `equations`, if there is proof of that and of at least one.
    pub fn proven_degree(equations: &[Taylor<'a>], control: &Control) -> Result<Option<usize>> {
        let mut blurred = equations.to_vec();
        for equation in &mut blurred {
            let constant = equation.take(0);
            equation.radius += constant.above();
        }
        let ring = Self::new(&blurred, control)?;
        Ok(ring.is_closed().then(|| ring.basis().count()))
    }

    fn basis(&self) -> impl Iterator<Item = usize> {
        (0..self.rules.len()).filter(|&monomial| self.rules[monomial].is_none())
    }

    /// Whether the polydisc seems to hold no root.
    pub fn is_zero(&self) -> bool {
        self.rules[0].is_some()
    }

    /// Whether the rules serve for all series.
    pub fn is_closed(&self) -> bool {
        let (lower, top) = self.rules.split_at(self.monomials.up_to(self.monomials.degree() - 1));
        lower.iter().flatten().all(|rule| rule.radius < HALF)
            && top.iter().all(|rule| rule.as_ref().is_some_and(|rule| rule.above() < HALF))
    }

    /// Near the mean of the roots of a closed ring: the traces of the variables, over its dimension.
    /// The error is about the square of a multiple root's distance from the centre.
    pub fn centroid(&self) -> Vec<Scalar> {
        let mean = |variable: usize| {
            let diagonal = self.basis().filter_map(|monomial| {
                let rule = self.rules[self.monomials.product(monomial, 1 + variable)].as_ref()?;
                Some(Ball::exact(rule.terms[monomial].clone()))
            });
            // The highest power of the variable in the basis has a rule for its product.
            let trace = diagonal.reduce(|sum, entry| sum.add(&entry))?.mid;
            Some(trace.over(&Ball::rounded(self.basis().count(), trace.bits()).mid))
        };
        (0..self.monomials.variables).filter_map(mean).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Bits;

    /// For series in `x` and `y`, as coefficients of `1, x, y, x², xy, y², ...`.
    fn proven_degree(equations: [&[f64]; 2]) -> Option<usize> {
        let monomials = Monomials::new(2, 3);
        let equations = equations.map(|terms| {
            let terms = terms.iter().map(|&c| Scalar::from_c64(c.into(), Bits(100))).collect();
            let mut series = Taylor { monomials: &monomials, terms, radius: 1e-9.into() };
            series.extend(3);
            series
        });
        LocalRing::proven_degree(&equations, &Control::default()).unwrap()
    }

    #[test]
    fn the_degree_is_the_number_of_roots_inside() {
        let [xx, xy, yy] = [3, 4, 5].map(|k| [vec![0.0; k], vec![1.0]].concat());
        assert_eq!(proven_degree([&xx, &yy]), Some(4));
        assert_eq!(proven_degree([&[1e-4, 0.0, 0.0, 1.0], &[0.0, 0.0, 1.0]]), Some(2));
        assert_eq!(proven_degree([&xy, &[0.0, 0.0, 0.0, 1.0, 0.0, -2.0]]), Some(4));
    }

    #[test]
    fn a_curve_and_roots_outside_get_no_proof() {
        let [xx, xy] = [3, 4].map(|k| [vec![0.0; k], vec![1.0]].concat());
        assert_eq!(proven_degree([&xx, &xy]), None);
        assert_eq!(proven_degree([&[1.1, 0.0, 0.0, 1.0], &[0.0, 0.0, 1.0]]), None);
    }
}
