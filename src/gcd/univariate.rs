//! The common factor of highest degree that the noise explains, in one variable.
//!
//! The least singular value of the Sylvester matrix grows with the degree tried, so bisection finds
//! the highest that may fit. From there down, Gauss–Newton decides.

use super::data::Operands;
use super::matrix::MOST_COLUMNS;
use super::refine::{FittedFactors, refine};
use super::sylvester::{Cofactors, widened, with_divisor};
use crate::poly::Monomial;
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// A structure whose error is within this many times the noise is a near miss.
pub(super) const NEAR_MISS: f64 = 3.0;

/// The outcome of a search.
pub(super) struct DegreeSearch {
    /// `None` if no degree fits.
    pub best: Option<FittedFactors>,
    /// About the least error of any higher degree, in units of the noise.
    pub next_error: f64,
}

impl DegreeSearch {
    pub fn degree(&self) -> u32 {
        self.best.as_ref().map_or(0, FittedFactors::degree)
    }
}

/// The powers of `variable` up to `degree`.
pub(super) fn powers(data: &Operands, variable: usize, degree: u32) -> Vec<Monomial> {
    let power = |e| (0..data.variables).map(|k| if k == variable { e } else { 0 }).collect();
    (0..=degree).map(power).collect()
}

/// Searches the degrees above `known`.
pub(super) fn search(
    data: &Operands,
    variable: usize,
    known: u32,
    control: &Control,
) -> Result<DegreeSearch> {
    let cofactors = |degree: u32| {
        control.check()?;
        let degrees = data.inputs.iter().map(|input| input.degree() - degree);
        if degrees.clone().map(|own| own as usize + 1).sum::<usize>() + degree as usize
            > MOST_COLUMNS
        {
            return Err(Error::Precision(format!(
                "the degrees add up to more than {MOST_COLUMNS}, too many for an approximate GCD; \
                 take fewer polynomials at a time, or leave out the tolerance"
            )));
        }
        let supports: Vec<_> = degrees.map(|own| powers(data, variable, own)).collect();
        Cofactors::within(data, &supports, control)
    };
    let (mut possible, mut excluded) = (known, data.least_degree() + 1);
    let (mut next_error, mut highest) = (f64::INFINITY, None);
    while excluded > possible + 1 {
        let middle = possible.midpoint(excluded);
        match cofactors(middle)? {
            found if found.least_error <= NEAR_MISS => (possible, highest) = (middle, Some(found)),
            found => (excluded, next_error) = (middle, found.least_error),
        }
    }
    for degree in (known + 1..=possible).rev() {
        let cofactors = highest.take().map_or_else(|| cofactors(degree), Ok)?;
        let start = with_divisor(data, &cofactors.terms, &powers(data, variable, degree), control)?;
        let fitted = refine(data, widened(data, &start), control)?;
        if fitted.error <= 1.0 {
            return Ok(DegreeSearch { best: Some(fitted), next_error });
        }
        next_error = next_error.min(fitted.error);
    }
    Ok(DegreeSearch { best: None, next_error })
}
