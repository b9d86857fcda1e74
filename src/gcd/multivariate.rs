//! The common factor of highest degree that the noise explains, in several variables.
//!
//! Slices bound its degrees. For each total degree from there down, supports are tried from the
//! smallest to the surest, and Gauss–Newton decides.

use num_complex::Complex64;

use super::answer::Terms;
use super::matrix::{MOST_COLUMNS, norm};
use super::operands::{Measured, Operands};
use super::problem::FittedFactors;
use super::refine::refine;
use super::slices::Degrees;
use super::support::{Bounds, leading_monomial};
use super::sylvester::{Cofactors, Weights, widened, with_divisor};
use super::univariate::{DegreeSearch, NEAR_MISS};
use crate::poly::Monomial;
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// Terms of a first guess are left out at first if their share of it is within this many times the
/// noise. That saves time for sparse factors, and costs an attempt if such a term is real.
const FAINT: f64 = 3.0;
/// The first guess is no better than this in doubles, and terms above the other end always stay.
const FAINT_SHARES: (f64, f64) = (1e-11, 1e-2);

/// Where the terms of the cofactors are sought.
#[derive(Clone, Copy)]
enum Supports {
    /// Among the inputs' terms, shifted.
    Sparse,
    /// Within the degrees that the slices leave.
    Sliced,
    /// Within the degrees of the inputs, in case the slices had common roots by chance.
    Whole,
}

struct Attempts<'a> {
    data: &'a Operands,
    degrees: Degrees,
    control: &'a Control,
    /// The least error of those that failed.
    least_error: f64,
    /// Whether sure supports were too large to try.
    is_incomplete: bool,
}

fn drop_faint(terms: &mut Terms<Complex64>, share: f64) {
    let floor = share * norm(terms.values().copied());
    terms.retain(|_, value| value.norm() >= floor);
}

impl Attempts<'_> {
    fn cofactor_supports(&self, degree: u32, kind: Supports) -> Option<Vec<Vec<Monomial>>> {
        let lead =
            if let Supports::Sparse = kind { Some(leading_monomial(self.data)?) } else { None };
        let support = |input: &Measured| {
            let taken =
                |k: usize| if let Supports::Whole = kind { 0 } else { self.degrees.each[k] };
            let each = (0..self.data.variables).map(|k| input.degree_in(k) - taken(k)).collect();
            let bounds = Bounds::of_factor(input, each, input.degree() - degree);
            lead.as_ref()
                .map_or_else(|| bounds.all(), |lead| Some(bounds.shifted_into(input, lead)))
        };
        let supports: Vec<_> = self.data.inputs.iter().map(support).collect::<Option<_>>()?;
        (supports.iter().map(Vec::len).sum::<usize>() <= MOST_COLUMNS).then_some(supports)
    }

    /// Factors from `cofactors`, if the noise explains them.
    fn complete(
        &mut self,
        cofactors: &[Terms<Complex64>],
        degree: u32,
    ) -> Result<Option<FittedFactors>> {
        let data = self.data;
        let bounds = Bounds::of_factor(&data.inputs[0], self.degrees.each.clone(), degree);
        let mut sparse = Vec::new();
        for (input, cofactor) in data.inputs.iter().zip(cofactors) {
            let largest = cofactor.iter().max_by(|a, b| a.1.norm().total_cmp(&b.1.norm()));
            sparse.extend(largest.into_iter().flat_map(|term| bounds.shifted_into(input, term.0)));
        }
        sparse.sort_unstable();
        sparse.dedup();
        let faint = (FAINT * data.largest_noise()).clamp(FAINT_SHARES.0, FAINT_SHARES.1);
        let whole = bounds.all();
        let mut tried = Vec::new();
        for (support, share) in [
            (Some(&sparse), faint),
            (whole.as_ref(), faint),
            (whole.as_ref().or(Some(&sparse)), 0.0),
        ] {
            let Some(support) =
                support.filter(|support| (1..=MOST_COLUMNS).contains(&support.len()))
            else {
                self.is_incomplete |= whole.is_none();
                continue;
            };
            let mut cofactors = cofactors.to_vec();
            cofactors.iter_mut().for_each(|terms| drop_faint(terms, share));
            let mut start = with_divisor(data, &cofactors, support, Weights::Even, self.control)?;
            drop_faint(&mut start.divisor, share);
            let sizes: Vec<usize> = start.iter().map(Terms::len).collect();
            if sizes == tried || sizes.contains(&0) {
                continue;
            }
            tried = sizes;
            let fitted = refine(data, widened(data, &start), self.control)?;
            if fitted.degree() == degree {
                if fitted.error <= 1.0 {
                    return Ok(Some(fitted));
                }
                self.least_error = self.least_error.min(fitted.error);
            }
        }
        Ok(None)
    }

    fn at_degree(&mut self, degree: u32) -> Result<Option<FittedFactors>> {
        let mut tried = Vec::new();
        for kind in [Supports::Sparse, Supports::Sliced, Supports::Whole] {
            self.control.check()?;
            let Some(supports) = self.cofactor_supports(degree, kind) else {
                self.is_incomplete |= matches!(kind, Supports::Sliced);
                continue;
            };
            if supports == tried || supports.iter().any(Vec::is_empty) {
                continue;
            }
            let cofactors = Cofactors::within(self.data, &supports, self.control)?;
            if cofactors.least_error > NEAR_MISS {
                self.least_error = self.least_error.min(cofactors.least_error);
            } else if let Some(fitted) = self.complete(&cofactors.terms, degree)? {
                return Ok(Some(fitted));
            }
            tried = supports;
        }
        Ok(None)
    }
}

/// Searches the total degrees above `known`.
pub(super) fn search(data: &Operands, known: u32, control: &Control) -> Result<DegreeSearch> {
    let degrees = Degrees::of(data, control)?;
    let (highest, least_error) = (degrees.total, degrees.next_error);
    let mut attempts = Attempts { data, degrees, control, least_error, is_incomplete: false };
    for degree in (known + 1..=highest).rev() {
        let next_error = attempts.least_error;
        if let Some(fitted) = attempts.at_degree(degree)? {
            return Ok(DegreeSearch { best: Some(fitted), next_error });
        }
        if attempts.is_incomplete {
            return Err(Error::Precision(format!(
                "a common factor of degree {degree} may fit the data, but has too many possible \
                 terms to solve for; try a smaller tolerance, or a pair of them"
            )));
        }
    }
    Ok(DegreeSearch { best: None, next_error: attempts.least_error })
}
