//! The value of a polynomial at a point, in any domain.

use crate::coeff::Coefficient;
use crate::poly::{Constant, Polynomial, System};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// `coefficient` times each coordinate of `point` to its exponent.
pub(crate) fn term_at<C: Coefficient>(
    domain: &C,
    coefficient: &C::Value,
    exponents: &[u32],
    point: &[C::Value],
) -> C::Value {
    let power = |x: &C::Value, exponent: u32| {
        (0..exponent.ilog2()).rev().fold(x.clone(), |power, bit| {
            let square = domain.mul(&power, &power);
            if exponent >> bit & 1 == 1 { domain.mul(&square, x) } else { square }
        })
    };
    let factors = point.iter().zip(exponents).filter(|factor| *factor.1 > 0);
    factors.fold(coefficient.clone(), |term, (x, &exponent)| domain.mul(&term, &power(x, exponent)))
}

impl Polynomial {
    /// The value in `domain`, at a number for each variable that occurs. In brackets it comes with
    /// a proven bound, and in rationals it is exact.
    ///
    /// ```
    /// use floatgb::{BracketCoeff, Polynomial};
    ///
    /// let f: Polynomial = "x^2 - sqrt(2)*y".parse()?;
    /// let value = f.evaluate([("x", 1.5), ("y", 1.0)], BracketCoeff::with_precision(30))?;
    /// assert!((value.to_complex64().re - (2.25 - 2f64.sqrt())).abs() < 1e-15);
    /// assert!(value.radius().to_f64() < 1e-28);
    /// # Ok::<(), floatgb::Error>(())
    /// ```
    pub fn evaluate<C: Coefficient>(
        &self,
        point: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Constant>)>,
        domain: C,
    ) -> Result<C::Value> {
        if let Some(digits) = domain.strategy().digits {
            Control::default().check_digits(digits)?;
        }
        let (names, numbers): (Vec<String>, Vec<Constant>) =
            point.into_iter().map(|(name, x)| (name.as_ref().to_owned(), x.into())).unzip();
        let distinct = System::from(Polynomial::variable_list(&names));
        distinct.check_names(&names)?;
        let values = numbers.iter().map(|x| domain.embed(x)).collect::<Result<Vec<_>>>()?;
        self.value_at(&domain, &names, &values)
    }

    /// The value where the distinct variables `names` have `values`.
    pub(crate) fn value_at<C: Coefficient>(
        &self,
        domain: &C,
        names: &[String],
        values: &[C::Value],
    ) -> Result<C::Value> {
        if let Some(name) = self.used_vars().find(|name| !names.contains(name)) {
            return Err(Error::invalid(format!(
                "{name} has no value at this point; substitute a number for it"
            )));
        }
        self.over(&names.into()).terms().try_fold(domain.zero(), |sum, (constant, exponents)| {
            Ok(domain.add(&sum, &term_at(domain, &domain.embed(constant)?, exponents, values)))
        })
    }
}
