//! The calls that read text and saved files.

use super::Builder;
#[cfg(feature = "serde")]
use crate::ideal::{Basis, Trace};
use crate::io;
use crate::poly::{Constant, Polynomial, System};
use crate::runtime::error::Result;

impl<Z: 'static> Builder<Z> {
    /// [`parse`] under these limits.
    pub fn parse(&self, text: &str) -> Result<System> {
        io::read(text, &self.settings.start())
    }

    /// [`parse_bytes`] under these limits.
    pub fn parse_bytes(&self, bytes: &[u8]) -> Result<System> {
        self.parse(&io::decode(bytes)?)
    }

    /// [`System::parse_polynomial`] under these limits.
    pub fn parse_polynomial(&self, system: &System, text: &str) -> Result<Polynomial> {
        io::read_over(system, text, &self.settings.start())
    }

    /// [`System::with_values`] under these limits.
    pub fn with_values(
        &self,
        system: &System,
        values: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Constant>)>,
    ) -> Result<System> {
        io::with_values(system, values, &self.settings.start())
    }
}

#[cfg(feature = "serde")]
impl Builder {
    /// [`Basis::from_json`] under these limits, threads and timeout, which the basis keeps.
    pub fn load_basis<C: io::Savable>(&self, json: &str) -> Result<Basis<C>> {
        Basis::load(json, &self.settings)
    }

    /// [`Trace::from_json`] under these settings, which the trace keeps.
    pub fn load_trace(&self, json: &str) -> Result<Trace> {
        self.refuse_tolerance("a trace")?;
        Trace::load(json, &self.settings)
    }
}

/// Reads a system from text: a list of equations, or a file of msolve, PHCpack or gfloat.
///
/// Text that is ambiguous or not polynomial gives [`Error::Parse`](crate::Error::Parse), and text
/// that is too large to multiply out gives [`Error::Limit`](crate::Error::Limit).
/// [`System::notes`] has remarks on how it was read.
///
/// ```
/// let system = floatgb::parse("vars: x, y \n x^2 + 4y^2 = 4; 2*y**2 - sqrt(2)*x")?;
/// assert_eq!(system.vars(), ["x", "y"]);
/// assert_eq!(system[0].to_string(), "x^2 + 4*y^2 - 4");
/// # Ok::<(), floatgb::Error>(())
/// ```
pub fn parse(text: &str) -> Result<System> {
    Builder::new().parse(text)
}

/// Like [`parse`], for the contents of a file in UTF-8, UTF-16, Latin-1 or Windows-1252.
///
/// ```
/// assert_eq!(floatgb::parse_bytes(b"x\xb2 = 2\r\n")?[0].to_string(), "x^2 - 2");
/// # Ok::<(), floatgb::Error>(())
/// ```
pub fn parse_bytes(bytes: &[u8]) -> Result<System> {
    Builder::new().parse_bytes(bytes)
}
