//! The Hilbert series of a monomial ideal, from its standard monomials cut into boxes.
//!
//! The monomials with exponents from `low` to below `high` have the series
//! `Π (t^low - t^high) / (1 - t)`, where `t^high` is 0 for a side without end.

use rug::Integer;
use rustc_hash::FxHashMap;

use super::staircase::{Staircase, independent_groups, standard_boxes, support};
use crate::poly::Monomial;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// The upper end of a side that has none.
const ENDLESS: u32 = u32::MAX;

/// A polynomial in `t`, by exponent. Its degree may be far above its number of terms.
type Sparse = FxHashMap<u64, Integer>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Series {
    /// Over `(1 - t)^n`, for `n` variables.
    pub numerator: Sparse,
    /// The degree of the solutions of highest dimension.
    pub degree: Integer,
    /// As many variables as that dimension, all of whose monomials are standard.
    pub independent: Vec<usize>,
}

fn product(a: &Sparse, b: &Sparse, control: &Control) -> Result<Sparse> {
    let mut product = Sparse::default();
    for (i, x) in a {
        control.charge(b.len(), 2 * size_of::<(u64, Integer)>())?;
        control.check()?;
        b.iter().for_each(|(j, y)| *product.entry(i + j).or_default() += x * y);
    }
    product.retain(|_, coefficient| !coefficient.is_zero());
    Ok(product)
}

impl Series {
    fn one() -> Self {
        Self { numerator: Sparse::from_iter([(0, 1.into())]), degree: 1.into(), ..Self::default() }
    }

    /// In the ring of the `own` variables, which are those that occur in `leads`.
    fn of_group(leads: Vec<&Monomial>, own: &[usize], control: &Control) -> Result<Self> {
        let mut high = vec![1; leads[0].len()];
        own.iter().for_each(|&k| high[k] = ENDLESS);
        let mut series = Self::default();
        standard_boxes(leads, high, control, |low, high| {
            let mut part = Self::one();
            for &k in own {
                let mut side = Sparse::from_iter([(low[k].into(), 1.into())]);
                if high[k] == ENDLESS {
                    part.independent.push(k);
                } else {
                    side.insert(high[k].into(), (-1).into());
                    part.degree *= high[k] - low[k];
                }
                part.numerator = product(&part.numerator, &side, control)?;
            }
            series.add(part);
            Ok(())
        })?;
        Ok(series)
    }

    fn add(&mut self, part: Self) {
        for (exponent, coefficient) in part.numerator {
            *self.numerator.entry(exponent).or_default() += coefficient;
        }
        if part.independent.len() > self.independent.len() {
            (self.independent, self.degree) = (part.independent, part.degree);
        } else if part.independent.len() == self.independent.len() {
            self.degree += part.degree;
        }
    }
}

impl Staircase {
    pub fn series(&self, control: &Control) -> Result<Series> {
        if self.is_empty() {
            return Ok(Series::default());
        }
        let mut series = Series::one();
        let mut is_free = vec![true; self.variables];
        for group in independent_groups(self.leads.iter()) {
            let used = group.iter().flat_map(|lead| support(lead));
            let own: Vec<usize> = used.filter(|&k| std::mem::take(&mut is_free[k])).collect();
            let factor = Series::of_group(group, &own, control)?;
            series.numerator = product(&series.numerator, &factor.numerator, control)?;
            series.degree *= factor.degree;
            series.independent.extend(factor.independent);
        }
        series.independent.extend((0..self.variables).filter(|&k| is_free[k]));
        series.independent.sort_unstable();
        Ok(series)
    }
}
