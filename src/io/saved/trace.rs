//! A trace in a file: the system that it was learnt on. Loading learns it again.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::envelope::{Content, Envelope, serde_by_envelope};
use super::order::SavedOrder;
use super::system::SavedSystem;
use crate::ideal::{Parametric, Trace};
use crate::runtime::control::Settings;
use crate::runtime::error::Result;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedTrace {
    system: SavedSystem,
    parameters: Vec<String>,
    order: SavedOrder,
}

impl Content for SavedTrace {
    const FORMAT: &str = "floatgb trace";
}

serde_by_envelope!(Trace);

impl Trace {
    /// The text of a file that every later release can load. Needs the feature `serde`.
    ///
    /// It fails if the order is one of the caller's own.
    ///
    /// ```
    /// use floatgb::{learn, parse, Order, RationalCoeff, Trace};
    ///
    /// let text = learn(&parse("a*x - 1")?, &["a"], Order::Lex)?.to_json()?;
    /// let trace = Trace::from_json(&text)?;
    /// assert_eq!(trace.apply([4], RationalCoeff::new())?.to_string(), "x - 1/4;");
    /// # Ok::<(), floatgb::Error>(())
    /// ```
    pub fn to_json(&self) -> Result<String> {
        Ok(self.envelope()?.to_json())
    }

    /// Loads what [`to_json`](Self::to_json) wrote. It takes as long as learning did.
    pub fn from_json(text: &str) -> Result<Self> {
        Self::load(text, &Settings::default())
    }

    pub(crate) fn load(text: &str, settings: &Settings) -> Result<Self> {
        Self::restore(Envelope::from_json(text)?, settings)
    }

    fn envelope(&self) -> Result<Envelope<SavedTrace>> {
        Ok(Envelope::seal(SavedTrace {
            system: SavedSystem::new(&self.family.system, &self.settings.start())?,
            parameters: self.parameters().to_vec(),
            order: SavedOrder::new(&*self.generic.order)?,
        }))
    }

    fn restore(envelope: Envelope<SavedTrace>, settings: &Settings) -> Result<Self> {
        let SavedTrace { system, parameters, order } = envelope.open()?;
        let family = Parametric::new(system.restore(&settings.start())?, &parameters)?;
        Self::learn(family, Arc::new(order.restore()), settings)
    }
}
