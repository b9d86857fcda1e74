//! Giving parameters their values, by reading the text again with constants in their place.
//!
//! So an instance is just what its text would be with the numbers written in, down to the noise
//! of their decimals and the error for a division by zero.

use super::text::{read, read_with};
use crate::poly::{Constant, System};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// Text that reads as `system`: its source, unless it has been changed since.
pub(crate) fn text_of(system: &System, control: &Control) -> Result<String> {
    let reads_back = |text: &str| match read(text, control) {
        Err(Error::Parse { .. }) => Ok(false),
        other => other.map(|found| found == *system),
    };
    if let Some(source) = system.source()
        && reads_back(source)?
    {
        return Ok(source.to_owned());
    }
    let printed = system.to_string();
    reads_back(&printed)?.then_some(printed).ok_or_else(|| {
        Error::invalid(
            "an equation that was added to the system would not read back as text; \
             give its variables plain names",
        )
    })
}

/// [`System::with_values`] under the limits and the cancellation of `control`.
pub(crate) fn with_values(
    system: &System,
    values: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Constant>)>,
    control: &Control,
) -> Result<System> {
    let mut bound: Vec<(&str, Constant)> = Vec::new();
    for (name, value) in values {
        let name = name.as_ref();
        let Some(param) = system.params().iter().find(|param| *param == name) else {
            return Err(Error::invalid(match system.params() {
                [] => format!("`{name}` is not a parameter; declare it in a `params:` line"),
                all => format!("`{name}` is not a parameter; choose from {}", all.join(", ")),
            }));
        };
        if bound.iter().any(|earlier| earlier.0 == name) {
            return Err(Error::invalid(format!("`{name}` has two values; give it one")));
        }
        bound.push((param, value.into()));
    }
    if bound.is_empty() {
        return Ok(system.clone());
    }
    instance(&text_of(system, control)?, &bound, control)
}

/// The system of `text` with `values` for some of its parameters.
pub(crate) fn instance(
    text: &str,
    values: &[(&str, Constant)],
    control: &Control,
) -> Result<System> {
    if let Some((name, _)) = values.iter().find(|value| !value.1.is_defined()) {
        return Err(Error::invalid(format!(
            "the value of `{name}` is not a finite number; give one"
        )));
    }
    read_with(text, values, control)
}

impl System {
    /// The system with values for some or all of its [parameters](Self::params).
    ///
    /// ```
    /// let system = floatgb::parse("params: a, b \n x^2 - a*x + b")?;
    /// assert_eq!(system.with_values([("b", 2), ("a", 3)])?[0].to_string(), "x^2 - 3*x + 2");
    /// # Ok::<(), floatgb::Error>(())
    /// ```
    pub fn with_values(
        &self,
        values: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Constant>)>,
    ) -> Result<Self> {
        with_values(self, values, &Control::default())
    }
}
