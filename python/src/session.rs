//! The settings of a call, and the means to watch and to stop it from another thread.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use floatgb::{Builder, Cancel, Limit, Progress};
use pyo3::prelude::*;

use crate::errors::{choose, exception};

pub const LIMITS: [(&str, Limit); 10] = [
    ("nesting", Limit::Nesting),
    ("exponent", Limit::Exponent),
    ("number_size", Limit::NumberSize),
    ("expansion", Limit::Expansion),
    ("variables", Limit::Variables),
    ("digits", Limit::Digits),
    ("precision", Limit::Precision),
    ("roots", Limit::Roots),
    ("matrix_size", Limit::MatrixSize),
    ("memory", Limit::Memory),
];

#[pyclass(frozen, module = "floatgb._native")]
pub struct Session {
    pub builder: Builder,
    pub digits: u32,
    cancel: Cancel,
    latest: Arc<Mutex<Option<Progress>>>,
}

#[pymethods]
impl Session {
    #[new]
    fn new(
        digits: u32,
        tolerance: Option<&str>,
        threads: usize,
        timeout: Option<f64>,
        limits: Vec<(String, u64)>,
    ) -> PyResult<Self> {
        let cancel = Cancel::new();
        let latest = Arc::new(Mutex::new(None));
        let slot = latest.clone();
        // Nobody waits for the slot: a report may be lost, and a forked child cannot hang on it.
        let keep = move |progress| _ = slot.try_lock().map(|mut slot| *slot = Some(progress));
        let mut builder =
            Builder::new().digits(digits).threads(threads).cancel_with(&cancel).on_progress(keep);
        if let Some(tolerance) = tolerance {
            builder = builder.tolerance(tolerance.parse().map_err(exception)?);
        }
        if let Some(seconds) = timeout {
            builder =
                builder.timeout(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        }
        for (name, value) in limits {
            builder = builder.limit(choose(&LIMITS, &name, "limit")?, value);
        }
        Ok(Self { builder, digits, cancel, latest })
    }

    fn cancel(&self) {
        self.cancel.cancel();
    }

    /// The latest report, if there is a new one.
    fn progress(&self) -> Option<(String, usize, usize)> {
        let progress = self.latest.try_lock().ok()?.take()?;
        Some((progress.phase().to_string(), progress.done(), progress.total()))
    }
}
