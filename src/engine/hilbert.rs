//! Knowing beforehand how many elements a degree can add to the basis.
//!
//! Take at most as many generators as variables. Their multiples up to a degree span no more than
//! those of a regular sequence with the same degrees, whose Hilbert series is
//! `Π (1 - t^d) / (1 - t)^n`. Until a reduction lowers a degree, all of Buchberger's work up to a
//! degree lies in that span. So once the leading monomials fill it, every other pair of that degree
//! reduces to zero. This is a proof, in any field.

use super::divisors::Divisors;
use super::table::{Id, Table};
use crate::runtime::error::Result;

/// The series is not followed beyond this degree.
const HIGHEST_DEGREE: u64 = 200;

pub(super) struct Hilbert {
    degrees: Vec<u64>,
    /// The monomials of degree `level` that no leading monomial divided when they were listed, each
    /// with the last variable in it.
    standard: Vec<(Id, usize)>,
    level: usize,
}

impl Hilbert {
    /// `None` unless generators of these degrees can be a regular sequence.
    pub fn new(degrees: Vec<u64>, variables: usize) -> Option<Self> {
        let can_be_regular = degrees.len() <= variables && !degrees.contains(&0);
        can_be_regular.then(|| Self { degrees, standard: vec![(Table::ONE, 0)], level: 0 })
    }

    /// The series up to `degree`. The coefficients that are read are small, so wrapping is harmless.
    fn series(&self, variables: usize, degree: usize) -> Vec<u64> {
        let mut series = vec![0u64; degree + 1];
        series[0] = 1;
        for step in self.degrees.iter().filter_map(|&degree| usize::try_from(degree).ok()) {
            (step..=degree)
                .rev()
                .for_each(|k| series[k] = series[k].wrapping_sub(series[k - step]));
        }
        for _ in 0..variables {
            (1..=degree).for_each(|k| series[k] = series[k].wrapping_add(series[k - 1]));
        }
        series
    }

    /// The most leading monomials that `degree` can add to `leads`, which are complete below it.
    ///
    /// `None` if a lower degree fell short of the series, or has more than `most` standard monomials.
    pub fn room(
        &mut self,
        table: &mut Table,
        leads: &[Id],
        degree: u64,
        most: usize,
    ) -> Result<Option<usize>> {
        if degree > HIGHEST_DEGREE {
            return Ok(None);
        }
        let series = self.series(table.variables(), degree as usize);
        let variables = (0..table.variables()).map(|k| table.with_exponent(Table::ONE, k, 1));
        let variables = variables.collect::<Result<Vec<Id>>>()?;
        let mut divisors = Divisors::new(table, leads);
        loop {
            self.standard.retain(|own| divisors.first(table, own.0).is_none());
            let room = (self.standard.len() as u64).checked_sub(series[self.level]);
            if self.level == degree as usize {
                return Ok(room.map(|room| room as usize));
            }
            let products: usize = self.standard.iter().map(|own| variables.len() - own.1).sum();
            if room != Some(0) || products > most {
                return Ok(None);
            }
            for (monomial, last) in std::mem::take(&mut self.standard) {
                for (k, &variable) in variables.iter().enumerate().skip(last) {
                    self.standard.push((table.product(monomial, variable)?, k));
                }
            }
            self.level += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three quadrics in three variables have the series `(1 + t)^3`.
    #[test]
    fn the_room_is_what_the_leading_monomials_leave_of_the_series() {
        let mut table = Table::new(3);
        let all = [[2, 0, 0], [1, 1, 0], [0, 2, 0], [1, 0, 2], [0, 1, 2], [0, 0, 4]];
        let leads = all.map(|exponents| table.insert(&exponents).unwrap());
        let mut hilbert = Hilbert::new(vec![2; 3], 3).unwrap();
        for (known, degree, room) in [(0, 2, 3), (3, 3, 2), (5, 4, 1), (6, 5, 0)] {
            assert_eq!(hilbert.room(&mut table, &leads[..known], degree, 100), Ok(Some(room)));
        }
        let mut short = Hilbert::new(vec![2; 3], 3).unwrap();
        assert_eq!(short.room(&mut table, &leads[..4], 4, 100), Ok(None));
        assert!(Hilbert::new(vec![2; 4], 3).is_none());
    }
}
