//! The Hilbert series of a basis, as users get it.

use std::fmt;

use rug::Integer;

use super::Basis;
use crate::coeff::Coefficient;
use crate::poly::Order;
use crate::poly::print::SumText;
use crate::runtime::error::Result;

/// The series in `t` that counts the standard monomials of each degree, under a graded order.
///
/// It prints as `(1 - 3*t^2 + 2*t^3) / (1 - t)^4`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HilbertSeries {
    numerator: Vec<(u64, Integer)>,
    variables: usize,
    degree: Integer,
    independent: Vec<String>,
}

impl HilbertSeries {
    /// Exponents, ascending, with their coefficients. The denominator is `(1 - t)^n` for `n` variables.
    pub fn numerator(&self) -> &[(u64, Integer)] {
        &self.numerator
    }

    /// The degree of the solutions of highest dimension, with multiplicity; 0 if there are none.
    pub fn degree(&self) -> &Integer {
        &self.degree
    }

    /// A largest set of variables that obey no equation of the ideal. Its size is the dimension.
    pub fn independent_vars(&self) -> &[String] {
        &self.independent
    }
}

impl fmt::Display for HilbertSeries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = SumText::new(&[]);
        for (exponent, coefficient) in &self.numerator {
            let power = match exponent {
                0 => String::new(),
                1 => "t".to_owned(),
                _ => format!("t^{exponent}"),
            };
            text.push(&coefficient.to_string(), &power);
        }
        write!(f, "({}) / (1 - t)^{}", text.finish(), self.variables)
    }
}

impl<C: Coefficient> Basis<C> {
    /// The Hilbert series, with the degree of solutions of any dimension.
    ///
    /// ```
    /// use floatgb::{groebner, parse, HybridCoeff, Order};
    ///
    /// let twisted_cubic = parse("y - x^2; z - x^3")?;
    /// let series = groebner(&twisted_cubic, Order::Lex, HybridCoeff::default())?.hilbert_series()?;
    /// assert_eq!(series.to_string(), "(1 - 3*t^2 + 2*t^3) / (1 - t)^3");
    /// assert_eq!((series.independent_vars().len(), series.degree().to_u32()), (1, Some(3)));
    /// # Ok::<(), floatgb::Error>(())
    /// ```
    pub fn hilbert_series(&self) -> Result<HilbertSeries> {
        let control = self.context.settings.start();
        let series = match self.order() {
            Some(Order::DegRevLex | Order::DegLex) => self.staircase.series(&control)?,
            _ => self.change_order_under(Order::DegRevLex, &control)?.staircase.series(&control)?,
        };
        let mut numerator = Vec::from_iter(series.numerator);
        numerator.sort_unstable();
        Ok(HilbertSeries {
            numerator,
            variables: self.vars().len(),
            degree: series.degree,
            independent: series.independent.iter().map(|&k| self.vars()[k].clone()).collect(),
        })
    }
}
