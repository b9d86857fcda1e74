//! A family, whose instances come and go as flat arrays.

use std::sync::Mutex;

use floatgb::num_complex::Complex64;
use floatgb::{Batch, Error, Language, Status};
use numpy::{Element, PyArray1, PyReadonlyArrayDyn};
use pyo3::prelude::*;

use crate::answers;
use crate::errors::{choose, detached, exception};
use crate::session::Session;
use crate::system::{System, constants};

const LANGUAGES: [(&str, Language); 2] = [("c", Language::C), ("rust", Language::Rust)];

/// Up to this many values, a call reuses a workspace, which then holds on to little memory.
const FEW_VALUES: usize = 4096;

/// The coordinates, the residuals, and for each instance 0 if it is regular, 1 if it is doubtful,
/// or 2 if a value is not finite.
type Arrays<'py, T> = (Bound<'py, PyArray1<T>>, Bound<'py, PyArray1<f64>>, Vec<u8>);

#[pyclass(frozen, module = "floatgb._native")]
pub struct Family {
    family: floatgb::Family,
    complex: Mutex<Batch<Complex64>>,
    real: Mutex<Batch<f64>>,
}

impl From<floatgb::Family> for Family {
    fn from(family: floatgb::Family) -> Self {
        Self { family, complex: Mutex::default(), real: Mutex::default() }
    }
}

#[pymethods]
impl Family {
    #[new]
    fn new(py: Python<'_>, input: &System) -> PyResult<Self> {
        detached(py, || input.builder.family(&input.system).map(Self::from))
    }

    #[staticmethod]
    fn load(py: Python<'_>, session: &Session, json: &str) -> PyResult<Self> {
        detached(py, || session.builder.load_family(json).map(Self::from))
    }

    fn to_json(&self) -> PyResult<String> {
        self.family.to_json().map_err(exception)
    }

    fn describe(&self) -> (Vec<String>, Vec<String>, usize, Vec<String>) {
        let family = &self.family;
        (family.vars().to_vec(), family.params().to_vec(), family.degree(), family.notes().to_vec())
    }

    fn solve<'py>(&self, values: PyReadonlyArrayDyn<'py, f64>) -> PyResult<Arrays<'py, Complex64>> {
        arrays(values, &self.complex, |values, batch| self.family.solve_into(values, batch))
    }

    fn solve_real<'py>(&self, values: PyReadonlyArrayDyn<'py, f64>) -> PyResult<Arrays<'py, f64>> {
        arrays(values, &self.real, |values, batch| self.family.solve_real_into(values, batch))
    }

    fn prove(&self, py: Python<'_>, values: Vec<String>) -> PyResult<String> {
        detached(py, || Ok(answers::solutions(&self.family.prove(constants(&values)?)?, true)))
    }

    fn generate(&self, py: Python<'_>, language: &str) -> PyResult<String> {
        let language = choose(&LANGUAGES, language, "language")?;
        detached(py, || self.family.generate(language))
    }
}

/// `values` is aligned and in the order of C.
fn arrays<'py, T: Element + Copy>(
    values: PyReadonlyArrayDyn<'py, f64>,
    workspace: &Mutex<Batch<T>>,
    solve: impl FnOnce(&[f64], &mut Batch<T>) -> Result<(), Error> + Send,
) -> PyResult<Arrays<'py, T>> {
    let py = values.py();
    // Once the interpreter's lock is released, another thread could write to the array.
    let values = values.as_slice()?.to_vec();
    let (coordinates, residuals, statuses) = detached(py, || {
        let mut fresh = Batch::default();
        let mut kept = workspace.try_lock().ok().filter(|_| values.len() <= FEW_VALUES);
        let batch = kept.as_deref_mut().unwrap_or(&mut fresh);
        solve(&values, batch)?;
        let statuses = batch.iter().map(|instance| code(instance.status())).collect();
        let residuals = batch.residuals().to_vec();
        let coordinates =
            kept.map_or_else(|| fresh.into_coordinates(), |kept| kept.coordinates().to_vec());
        Ok((coordinates, residuals, statuses))
    })?;
    Ok((PyArray1::from_vec(py, coordinates), PyArray1::from_vec(py, residuals), statuses))
}

fn code(status: Status) -> u8 {
    match status {
        Status::Regular => 0,
        Status::NotFinite => 2,
        _ => 1,
    }
}
