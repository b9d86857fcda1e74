//! A Gröbner basis in a domain that is chosen at run time.

use floatgb::{
    BracketCoeff, Builder, Coefficient, EfloatCoeff, Error, Evidence, HybridCoeff, ModularCoeff,
    Order, Polynomial, RationalCoeff,
};
use pyo3::prelude::*;
use serde_json::json;

use crate::answers;
use crate::errors::{choose, detached};
use crate::system::System;

const ORDERS: [(&str, Order); 3] =
    [("degrevlex", Order::DegRevLex), ("deglex", Order::DegLex), ("lex", Order::Lex)];

/// What is asked of a basis in any domain.
trait AnyBasis: Send + Sync {
    fn describe(&self) -> Result<String, Error>;

    fn contains(&self, polynomial: &Polynomial) -> Result<bool, Error>;

    fn reduce(&self, polynomial: &Polynomial) -> Result<String, Error>;
}

impl<C: Coefficient> AnyBasis for floatgb::Basis<C> {
    fn describe(&self) -> Result<String, Error> {
        let mut notes = self.notes().to_vec();
        if self.evidence() == Evidence::Unchecked {
            match self.check_support() {
                Ok(true) => {}
                Ok(false) => notes.push(
                    "This basis is wrong: a run modulo primes finds other terms. Raise \
                     `precision`, or leave it out."
                        .to_owned(),
                ),
                Err(error @ (Error::TimedOut | Error::Cancelled)) => return Err(error),
                Err(error) => notes.push(format!("The terms could not be checked: {error}.")),
            }
        }
        let answer = json!({
            "vars": self.vars(),
            "evidence": self.evidence().to_string(),
            "notes": notes,
            "fit": self.fit().map(answers::fit),
            "order": self.order().map(Order::to_string),
            "dimension": self.dimension(),
            "degree": self.big_degree().map(ToString::to_string),
            "correct_digits": self.correct_digits(),
            "basis": self.to_strings(None)?,
        });
        Ok(answer.to_string())
    }

    fn contains(&self, polynomial: &Polynomial) -> Result<bool, Error> {
        floatgb::Basis::contains(self, polynomial)
    }

    fn reduce(&self, polynomial: &Polynomial) -> Result<String, Error> {
        Ok(self.normal_form(polynomial)?.to_string())
    }
}

struct Request<'a> {
    input: &'a System,
    order: Order,
    eliminate: &'a [String],
}

impl Request<'_> {
    fn run<C: Coefficient>(self, domain: C) -> Result<Box<dyn AnyBasis>, Error> {
        let System { builder, system, .. } = self.input;
        Ok(Box::new(match self.eliminate {
            [] => builder.groebner(system, self.order, domain)?,
            vars => builder.eliminate(system, vars, self.order, domain)?,
        }))
    }
}

#[pyclass(frozen, module = "floatgb._native")]
pub struct Basis {
    basis: Box<dyn AnyBasis>,
    builder: Builder,
    system: floatgb::System,
}

#[pymethods]
impl Basis {
    #[new]
    fn new(
        py: Python<'_>,
        input: &System,
        order: Option<&str>,
        eliminate: Vec<String>,
        coeff: &str,
        precision: Option<u32>,
        modulus: Option<u64>,
    ) -> PyResult<Self> {
        let order = match order {
            Some(name) => choose(&ORDERS, name, "order")?,
            None => input.system.order().cloned().unwrap_or_default(),
        };
        let request = Request { input, order, eliminate: &eliminate };
        let basis = detached(py, || match (coeff, precision, modulus) {
            ("hybrid", None, None) => request.run(HybridCoeff::with_digits(input.digits)),
            ("bracket", None, None) => request.run(BracketCoeff::with_digits(input.digits)),
            ("bracket", Some(mu), None) => request.run(BracketCoeff::with_precision(mu)),
            ("efloat", None, None) => request.run(EfloatCoeff::with_digits(input.digits)),
            ("efloat", Some(mu), None) => request.run(EfloatCoeff::with_precision(mu)),
            ("rational", None, None) => request.run(RationalCoeff::new()),
            ("modular", None, Some(modulus)) => request.run(ModularCoeff::new(modulus)?),
            _ => Err(Error::Invalid(format!(
                "coeff=\"{coeff}\" does not go with these arguments; choose \"hybrid\" or \
                 \"rational\" alone, \"bracket\" or \"efloat\" with or without a precision, or \
                 \"modular\" with a modulus"
            ))),
        })?;
        Ok(Self { basis, builder: input.builder.clone(), system: input.system.clone() })
    }

    fn describe(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || self.basis.describe())
    }

    fn contains(&self, py: Python<'_>, text: &str) -> PyResult<bool> {
        detached(py, || self.basis.contains(&self.builder.parse_polynomial(&self.system, text)?))
    }

    fn reduce(&self, py: Python<'_>, text: &str) -> PyResult<String> {
        detached(py, || self.basis.reduce(&self.builder.parse_polynomial(&self.system, text)?))
    }
}
