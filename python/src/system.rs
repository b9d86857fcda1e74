//! A system that has been read, and the calls whose answers are plain data.

use floatgb::{Builder, Coefficient, Constant, Error, ModularCoeff, RationalCoeff};
use pyo3::prelude::*;
use serde_json::json;

use crate::answers;
use crate::errors::detached;
use crate::session::Session;

#[pyclass(frozen, module = "floatgb._native")]
pub struct System {
    pub builder: Builder,
    pub digits: u32,
    pub system: floatgb::System,
}

/// Reads each text as a number.
pub fn constants(texts: &[String]) -> Result<Vec<Constant>, Error> {
    texts.iter().map(|text| text.parse()).collect()
}

#[pymethods]
impl System {
    /// Reads `text`, and gives the parameters in `names` their `values`.
    #[new]
    fn new(
        py: Python<'_>,
        session: &Session,
        text: &str,
        names: Vec<String>,
        values: Vec<String>,
        positive: bool,
    ) -> PyResult<Self> {
        let builder = session.builder.clone();
        let system = detached(py, || {
            let values = names.iter().zip(constants(&values)?);
            let system = builder.with_values(&builder.parse(text)?, values)?;
            Ok(if positive { system.positive() } else { system })
        })?;
        Ok(Self { builder, digits: session.digits, system })
    }

    fn modulus(&self) -> Option<u64> {
        self.system.modulus()
    }

    fn solve(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || Ok(answers::solutions(&self.builder.solve(&self.system)?, true)))
    }

    fn solve_isolated(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || {
            let isolated = self.builder.solve_isolated(&self.system)?;
            Ok(answers::solutions(&isolated, isolated.is_complete()))
        })
    }

    /// The points modulo a prime, or else in the rationals.
    fn solve_in(&self, py: Python<'_>, modulus: Option<u64>) -> PyResult<String> {
        detached(py, || match modulus {
            Some(modulus) => self.points(ModularCoeff::new(modulus)?),
            None => self.points(RationalCoeff::new()),
        })
    }

    fn gcd(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || {
            let gcd = self.builder.gcd(&self.system)?;
            let (divisor, cofactors) = gcd.to_strings();
            let answer = json!({
                "vars": gcd.vars(),
                "evidence": gcd.evidence().to_string(),
                "notes": gcd.notes(),
                "fit": gcd.fit().map(answers::fit),
                "gcd": divisor,
                "cofactors": cofactors,
                "degree": gcd.gcd().degree(),
                "residual": gcd.residual(),
            });
            Ok(answer.to_string())
        })
    }
}

impl System {
    fn points<C: Coefficient<Value: ToString>>(&self, domain: C) -> Result<String, Error> {
        let points = self.builder.solve_in(&self.system, domain)?;
        let listed = points.iter().map(|point| {
            let values: Vec<String> = point.values().iter().map(ToString::to_string).collect();
            json!({ "point": values, "multiplicity": point.multiplicity() })
        });
        let answer = json!({
            "vars": points.vars(),
            "evidence": points.evidence().to_string(),
            "notes": points.notes(),
            "dimension": points.dimension(),
            "degree": points.degree(),
            "points": listed.collect::<Vec<_>>(),
        });
        Ok(answer.to_string())
    }
}
