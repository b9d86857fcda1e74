//! The value of a polynomial at a point, in any domain.

use crate::arith::Number;
use crate::coeff::Coefficient;
use crate::poly::{Constant, Polynomial, System};
use crate::program::{Form, Part, Program};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// A value with the domain that does its arithmetic, so that a program can run in it.
#[derive(Clone)]
struct InDomain<'a, C: Coefficient> {
    domain: &'a C,
    value: C::Value,
}

impl<C: Coefficient> Number for InDomain<'_, C> {
    fn zero_like(&self) -> Self {
        Self { domain: self.domain, value: self.domain.zero() }
    }

    fn add_product(&mut self, subtract: bool, a: &Self, b: &Self) {
        let combine = if subtract { C::sub } else { C::add };
        self.value = combine(self.domain, &self.value, &self.domain.mul(&a.value, &b.value));
    }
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
        let program = Program::new(&[&self.over(&names.into())], names.len(), 0, Form::Expanded);
        let number = |value| InDomain { domain, value };
        let embed = |constant: &Constant, _| domain.embed(constant).map(number);
        let evaluator = program.evaluator(Part::Values, number(domain.one()), embed)?;
        let point: Vec<_> = values.iter().cloned().map(number).collect();
        Ok(evaluator.at(&point).remove(0).value)
    }
}
