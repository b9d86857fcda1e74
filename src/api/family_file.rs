//! Saving and loading a family.

use serde::{Deserialize, Serialize};

use super::builder::Builder;
use super::family::Family;
use crate::io::{Envelope, SavedFamily, serde_by_envelope};
use crate::runtime::control::Settings;
use crate::runtime::error::Result;

serde_by_envelope!(Family);

impl Family {
    /// The text of a file that every later release can load. Needs the feature `serde`.
    ///
    /// ```
    /// use floatgb::{parse, Family};
    ///
    /// let text = Family::new(parse("params: a \n x^2 = a")?)?.to_json()?;
    /// assert_eq!(Family::from_json(&text)?.solve_real(&[2.0])?.instance(0).roots().len(), 2);
    /// # Ok::<(), floatgb::Error>(())
    /// ```
    pub fn to_json(&self) -> Result<String> {
        Ok(self.envelope()?.to_json())
    }

    /// Loads what [`to_json`](Self::to_json) wrote, without learning again.
    pub fn from_json(text: &str) -> Result<Self> {
        Builder::new().load_family(text)
    }

    fn envelope(&self) -> Result<Envelope<SavedFamily>> {
        Ok(Envelope::seal(SavedFamily::new(&self.text, &self.lesson())))
    }

    fn restore(envelope: Envelope<SavedFamily>, settings: &Settings) -> Result<Self> {
        Builder { settings: settings.clone(), ..Builder::new() }.restore(envelope)
    }
}

impl Builder {
    /// [`Family::from_json`] under these settings, which the family keeps.
    pub fn load_family(&self, json: &str) -> Result<Family> {
        self.restore(Envelope::from_json(json)?)
    }

    fn restore(&self, envelope: Envelope<SavedFamily>) -> Result<Family> {
        let saved = envelope.open()?;
        self.taught(self.parse(&saved.text)?, Some((&saved.text, saved.lesson())))
    }
}
