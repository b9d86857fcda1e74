//! The library's errors as the exceptions of `floatgb/_errors.py`.

use floatgb::Error;
use pyo3::import_exception;
use pyo3::prelude::*;

use crate::session::LIMITS;

import_exception!(floatgb._errors, Cancelled);
import_exception!(floatgb._errors, InfinitelyManyError);
import_exception!(floatgb._errors, InputError);
import_exception!(floatgb._errors, LimitError);
import_exception!(floatgb._errors, ParseError);
import_exception!(floatgb._errors, PrecisionError);
import_exception!(floatgb._errors, TimedOutError);

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Parse { line, column, .. } => ParseError::new_err((message, line, column)),
        Error::InfinitelyMany { dimension, .. } => InfinitelyManyError::new_err(dimension),
        Error::Limit { limit, allowed, .. } => {
            let name = LIMITS.iter().find(|known| known.1 == limit).map_or("", |known| known.0);
            let in_python = format!("`limits={{\"{name}\": N}}`");
            let message = message.replace(&format!("`Limit::{limit:?}`"), &in_python);
            LimitError::new_err((message, name, allowed))
        }
        Error::Precision(_) => PrecisionError::new_err(message),
        Error::TimedOut => TimedOutError::new_err(message),
        Error::Cancelled => Cancelled::new_err(message),
        _ => InputError::new_err(message.replace("`--set` (`System::with_values`)", "`values`")),
    }
}

/// Runs `work` without the interpreter's lock.
pub fn detached<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    py.detach(work).map_err(exception)
}

/// What `name` stands for in `table`, or an error that lists the choices.
pub fn choose<T: Clone>(table: &[(&str, T)], name: &str, kind: &str) -> PyResult<T> {
    let found = table.iter().find(|entry| entry.0 == name);
    found.map(|entry| entry.1.clone()).ok_or_else(|| {
        let names: Vec<&str> = table.iter().map(|entry| entry.0).collect();
        InputError::new_err(format!("`{name}` is no {kind}; choose from {}", names.join(", ")))
    })
}
