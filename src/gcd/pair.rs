//! Lichtblau's approximate GCD: the route through the LCM under his two tolerances.

use super::answer::{Factors, Terms, over};
use super::frame::Frame;
use super::lcm::LcmRoute;
use super::operands::Operands;
use super::problem::FittedFactors;
use super::refine::refine;
use super::univariate::{DegreeSearch, NEAR_MISS};
use crate::arith::{Random, Scalar};
use crate::coeff::BracketCoeff;
use crate::inexact::LichtblauTest;
use crate::poly::{Polynomial, System};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// The working precision. Only the tolerances should decide what is zero, never rounding.
const WORKING_DIGITS: u32 = 150;
/// The ladder starts at this tolerance.
const COARSEST: f64 = 0.01;
/// Its accuracy tolerance over its precision tolerance: errors grow as a polynomial is reduced.
const ACCURACY_RATIO: f64 = 1000.0;
/// The ratio between two rungs: a smaller one misses fewer factors, and takes more runs.
const RUNG: f64 = 4.0;

/// Polynomials as given, and as data.
pub(super) struct Input<'a> {
    pub system: &'a System,
    pub frame: &'a Frame,
    pub data: &'a Operands,
    pub control: &'a Control,
}

impl Input<'_> {
    /// The factors under one pair of tolerances, refined. `None` if a division leaves nothing.
    pub fn under(&self, precision: f64, accuracy: f64) -> Result<Option<FittedFactors>> {
        let (data, test) = (self.data, LichtblauTest::new(precision, accuracy));
        let domain = &BracketCoeff::with_precision(WORKING_DIGITS + data.bits.digits());
        let route = LcmRoute { domain, test: Some(&test), control: self.control };
        let system = self.without_content();
        let Some((factors, _)) = route.factors(&system, Random::seeded_by(&system).word())? else {
            return Ok(None);
        };
        let mut factors = factors.map_values(|value| value.0.clone().with_bits(data.bits).mid);
        if factors.iter().any(Terms::is_empty) {
            return Ok(None);
        }
        self.frame.shift(&mut factors, 1);
        self.fill(&mut factors);
        refine(data, factors, self.control).map(Some)
    }

    fn without_content(&self) -> System {
        self.system.with_polynomials(self.system.iter().map(|input| {
            let terms = input.terms().filter_map(|(value, monomial)| {
                Some((over(monomial, &self.frame.content)?, value.clone()))
            });
            Polynomial::collect(self.system.shared_vars().clone(), terms)
        }))
    }

    /// In one variable, gives least squares the terms back that the tolerances dropped.
    fn fill(&self, factors: &mut Factors<Terms<Scalar>>) {
        let Some(variable) = self.data.only_variable() else { return };
        let degree = factors.divisor.keys().next_back().map_or(0, |lead| lead[variable]);
        let of_cofactors =
            self.data.inputs.iter().map(|input| input.degree().saturating_sub(degree));
        for (terms, degree) in factors.iter_mut().zip([degree].into_iter().chain(of_cofactors)) {
            for monomial in self.data.powers(variable, degree) {
                terms.entry(monomial).or_insert_with(|| Scalar::zero(self.data.bits));
            }
        }
    }

    /// The first factor of a degree above `known` that the noise explains, on a ladder of tolerances.
    ///
    /// It goes down, since a tolerance that is too fine makes for the longest runs.
    pub fn search(&self, noise: f64, known: u32) -> Result<DegreeSearch> {
        // The ladder rules out no degree, so it vouches for no wide range of tolerances.
        let mut next_error = NEAR_MISS;
        let rungs = std::iter::successors(Some(COARSEST), |tolerance| Some(tolerance / RUNG));
        for tolerance in rungs.take_while(|&tolerance| tolerance * RUNG > noise.min(COARSEST)) {
            let fitted = match self.under(tolerance, (ACCURACY_RATIO * tolerance).min(COARSEST)) {
                Err(Error::Precision(_)) => continue,
                fitted => fitted?.filter(|fitted| fitted.degree() > known),
            };
            match fitted {
                Some(best) if best.error <= 1.0 => {
                    return Ok(DegreeSearch { best: Some(best), next_error });
                }
                Some(missed) => next_error = next_error.min(missed.error),
                None => {}
            }
        }
        Ok(DegreeSearch { best: None, next_error })
    }
}
