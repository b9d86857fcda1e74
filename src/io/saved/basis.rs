//! A basis in a file: its exact input, its domain and its coefficients. Loading computes none of it.

use serde::{Deserialize, Serialize};

use super::domain::SavedDomain;
use super::elements::SavedElements;
use super::envelope::{Content, Envelope, serde_by_envelope};
use super::order::SavedOrder;
use super::system::SavedSystem;
use super::{Savable, damaged, number, require};
use crate::coeff::Evidence;
use crate::engine::{Recipe, Stage, Task, run};
use crate::ideal::{Accuracy, Basis, Context};
use crate::runtime::control::Settings;
use crate::runtime::error::{Error, Result};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedBasis {
    system: SavedSystem,
    order: SavedOrder,
    eliminated: usize,
    radical: bool,
    /// For each stage, the start and the end of its generators, and the variables it eliminates.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    stages: Vec<[usize; 3]>,
    domain: SavedDomain,
    evidence: SavedEvidence,
    accuracy: Option<SavedAccuracy>,
    notes: Vec<String>,
    elements: SavedElements,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum SavedEvidence {
    Exact,
    Modular,
    Numeric,
    Unchecked,
}

impl SavedEvidence {
    /// Refuses a basis whose further operations need code or state that a file does not hold.
    fn new<C: Savable>(basis: &Basis<C>) -> Result<Self> {
        match basis.evidence() {
            Evidence::Tolerance => Err(Error::invalid(
                "a basis found under a tolerance cannot be saved; save the text of its input",
            )),
            _ if basis.context.test.is_some() => Err(Error::invalid(
                "a basis found with another zero test than its domain's cannot be saved; \
                 save its text instead",
            )),
            Evidence::Exact | Evidence::Bound => Ok(Self::Exact),
            Evidence::Modular => Ok(Self::Modular),
            Evidence::Numeric => Ok(Self::Numeric),
            Evidence::Unchecked => Ok(Self::Unchecked),
        }
    }

    fn restore(self) -> Evidence {
        match self {
            Self::Exact => Evidence::Exact,
            Self::Modular => Evidence::Modular,
            Self::Numeric => Evidence::Numeric,
            Self::Unchecked => Evidence::Unchecked,
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedAccuracy {
    worst: String,
    loss: String,
}

impl SavedAccuracy {
    fn new(Accuracy { worst, loss }: Accuracy) -> Self {
        Self { worst: number::magnitude_text(worst), loss: number::magnitude_text(loss.into()) }
    }

    fn restore(self) -> Result<Accuracy> {
        let read =
            |text| number::magnitude(text).ok_or_else(|| damaged("the accuracy is no number"));
        Ok(Accuracy { worst: read(&self.worst)?, loss: read(&self.loss)?.to_f64() })
    }
}

impl Content for SavedBasis {
    const FORMAT: &str = "floatgb basis";
}

serde_by_envelope!(Basis<C>, C);

impl<C: Savable> Basis<C> {
    /// The text of a file that every later release can load. Needs the feature `serde`.
    ///
    /// Every bit of the coefficients and of their errors is kept. It fails for an order of the
    /// caller's own, and for a basis found with a zero test or a tolerance.
    ///
    /// ```
    /// use floatgb::{groebner, parse, Basis, HybridCoeff, Order};
    ///
    /// let text = groebner(&parse("3*x - 1")?, Order::Lex, HybridCoeff::with_digits(5))?.to_json()?;
    /// let basis = Basis::<HybridCoeff>::from_json(&text)?;
    /// assert_eq!(basis.to_string(), "x - 0.33333;");
    /// # Ok::<(), floatgb::Error>(())
    /// ```
    pub fn to_json(&self) -> Result<String> {
        Ok(self.envelope()?.to_json())
    }

    /// Loads what [`to_json`](Self::to_json) wrote, without computing the basis again.
    pub fn from_json(text: &str) -> Result<Self> {
        Self::load(text, &Settings::default())
    }

    pub(crate) fn load(text: &str, settings: &Settings) -> Result<Self> {
        Self::restore(Envelope::from_json(text)?, settings)
    }

    fn envelope(&self) -> Result<Envelope<SavedBasis>> {
        let Recipe { system, order, eliminated, radical, stages } = &self.recipe;
        Ok(Envelope::seal(SavedBasis {
            system: SavedSystem::new(system, &self.context.settings.start())?,
            order: SavedOrder::new(&**order)?,
            eliminated: *eliminated,
            radical: *radical,
            stages: stages
                .iter()
                .map(|it| [it.generators.start, it.generators.end, it.eliminated])
                .collect(),
            domain: self.domain().save(),
            evidence: SavedEvidence::new(self)?,
            accuracy: self.accuracy.map(SavedAccuracy::new),
            notes: self.notes().to_vec(),
            elements: SavedElements::new(self),
        }))
    }

    fn restore(envelope: Envelope<SavedBasis>, settings: &Settings) -> Result<Self> {
        let (saved, control) = (envelope.open()?, settings.start());
        let domain = C::restore(&saved.domain).ok_or_else(|| {
            let name = saved.domain.type_name();
            Error::invalid(format!(
                "the file holds a `Basis<{name}>`; load it as that, and convert it with `in_domain`"
            ))
        })??;
        let system = saved.system.restore(&control)?;
        require(saved.eliminated <= system.vars().len(), "too many variables are eliminated")?;
        let stage = |&[start, end, eliminated]: &[usize; 3]| {
            let fits = start < end && end <= system.len() && eliminated <= saved.eliminated;
            require(fits, "a stage of the elimination does not fit the system")?;
            Ok(Stage { generators: start..end, eliminated, is_avoided: false })
        };
        let task = Task::basis(Recipe {
            stages: saved.stages.iter().map(stage).collect::<Result<_>>()?,
            eliminated: saved.eliminated,
            radical: saved.radical,
            ..Recipe::new(system, saved.order.restore())
        });
        run::check(&task, &domain, &control)?;
        let evidence = saved.evidence.restore();
        let outcome = saved.elements.restore(&task.recipe, &domain, evidence, &control)?;
        let context = Context::new(domain, settings);
        let mut basis = Self::new(context, task.recipe, outcome, &control)?;
        basis.notes = saved.notes;
        basis.accuracy = saved.accuracy.map(SavedAccuracy::restore).transpose()?;
        Ok(basis)
    }
}
