//! Powers of two for the variables that even out the coefficients of each polynomial.

use super::{Constant, Monomial};

/// Sweeps of the fit. It need not converge: a poor scaling costs precision, never correctness.
const SWEEPS: usize = 30;
/// The most terms that the fit goes through, so that it never holds up a cancellation.
const MOST_WORK: usize = 20_000_000;
/// A scaling is used only if it narrows the widest polynomial by this many bits.
const LEAST_GAIN: f64 = 8.0;
/// The range of floats ends here, well within the C `long` in which GMP takes a shift.
const LARGEST_SHIFT: f64 = (1 << 30) as f64;

/// Variable `k` stands for `2^shifts[k]` times a new variable.
#[derive(Clone, Debug)]
pub(crate) struct Scaling {
    pub shifts: Vec<i64>,
    /// The bits between the largest and the smallest coefficient of one scaled polynomial.
    pub span: f64,
}

type Sizes<'a> = Vec<(&'a [u32], f64)>;

fn weigh(shifts: &[f64], exponents: &[u32]) -> f64 {
    shifts.iter().zip(exponents).map(|(shift, &exponent)| shift * f64::from(exponent)).sum()
}

fn widest(polynomials: &[Sizes<'_>], shifts: &[f64]) -> f64 {
    let span = |terms: &Sizes<'_>| {
        let sizes = terms.iter().map(|(exponents, size)| size + weigh(shifts, exponents));
        sizes.clone().fold(f64::MIN, f64::max) - sizes.fold(f64::MAX, f64::min)
    };
    polynomials.iter().map(span).fold(0.0, f64::max)
}

/// Least squares on the logarithms, one variable at a time.
fn fit(polynomials: &[Sizes<'_>], variables: usize) -> Vec<f64> {
    let (mut shifts, mut scaled) = (vec![0.0; variables], polynomials.to_vec());
    let terms: usize = polynomials.iter().map(Vec::len).sum();
    for variable in (0..variables).cycle().take((SWEEPS * variables).min(MOST_WORK / terms)) {
        let (mut covariance, mut variance) = (0.0, 0.0);
        for terms in &scaled {
            let mean = terms.iter().map(|term| f64::from(term.0[variable])).sum::<f64>()
                / terms.len() as f64;
            for (exponents, size) in terms {
                let deviation = f64::from(exponents[variable]) - mean;
                (covariance, variance) =
                    (covariance + deviation * size, variance + deviation * deviation);
            }
        }
        let step = if variance > 0.0 { -covariance / variance } else { 0.0 };
        shifts[variable] += step;
        scaled.iter_mut().flatten().for_each(|term| term.1 += step * f64::from(term.0[variable]));
    }
    shifts.into_iter().map(f64::round).collect()
}

impl Scaling {
    pub fn none(variables: usize) -> Self {
        Self { shifts: vec![0; variables], span: 0.0 }
    }

    pub fn of<'a>(
        polynomials: impl IntoIterator<Item = &'a [(Monomial, Constant)]>,
        variables: usize,
    ) -> Self {
        let sizes = |terms: &'a [(Monomial, Constant)]| -> Sizes<'a> {
            terms
                .iter()
                .map(|(monomial, constant)| (&**monomial, constant.size().log2()))
                .filter(|term| term.1.is_finite())
                .collect()
        };
        let polynomials: Vec<Sizes<'a>> =
            polynomials.into_iter().map(sizes).filter(|terms| terms.len() > 1).collect();
        let mut shifts = vec![0.0; variables];
        let mut span = widest(&polynomials, &shifts);
        if span > 2.0 * LEAST_GAIN {
            let fitted = fit(&polynomials, variables);
            if widest(&polynomials, &fitted) + LEAST_GAIN < span {
                (span, shifts) = (widest(&polynomials, &fitted), fitted);
            }
        }
        let bounded = |shift: f64| shift.clamp(-LARGEST_SHIFT, LARGEST_SHIFT) as i64;
        Self { shifts: shifts.into_iter().map(bounded).collect(), span }
    }

    /// The power of two that a monomial gains. Exponents beyond the variables do not count.
    pub fn weight(&self, exponents: &[u32]) -> i64 {
        self.shifts
            .iter()
            .zip(exponents)
            .map(|(shift, &exponent)| shift * i64::from(exponent))
            .sum()
    }
}
