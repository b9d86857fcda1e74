//! The irreducible components of a system, each addressed by its index.

use floatgb::num_complex::Complex64;
use pyo3::prelude::*;
use serde_json::json;

use crate::answers;
use crate::errors::detached;
use crate::system::System;

#[pyclass(frozen, module = "floatgb._native")]
pub struct Components(floatgb::Components);

#[pymethods]
impl Components {
    #[new]
    fn new(py: Python<'_>, input: &System) -> PyResult<Self> {
        detached(py, || input.builder.components(&input.system).map(Self))
    }

    fn describe(&self) -> String {
        let mut answer = json!(self.0);
        for (k, component) in self.0.iter().enumerate() {
            answer["components"][k]["points"] = answers::roots(component.points(), false);
            answer["components"][k]["text"] = json!(component.to_string());
        }
        answer.to_string()
    }

    fn contains(
        &self,
        py: Python<'_>,
        index: usize,
        point: Vec<Complex64>,
        tolerance: f64,
    ) -> PyResult<bool> {
        detached(py, || self.0[index].contains(&point, tolerance))
    }

    fn sample(&self, py: Python<'_>, index: usize, count: usize) -> PyResult<Vec<Vec<Complex64>>> {
        detached(py, || self.0[index].sample(count))
    }

    fn real_arcs(&self, py: Python<'_>, index: usize) -> PyResult<Vec<Vec<Vec<f64>>>> {
        let arcs = detached(py, || self.0[index].real_arcs())?;
        Ok(arcs.iter().map(|arc| arc.points().to_vec()).collect())
    }
}
