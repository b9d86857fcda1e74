//! A list of polynomials over one list of variables.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use super::polynomial::union;
use super::{Constant, Irrationals, Polynomial, Variables};
use crate::runtime::error::{Error, Result};

/// Polynomials over one list of variables. It dereferences to a slice, and clones cheaply.
///
/// Every call that takes a system also takes a slice, array or vector of polynomials.
#[derive(Clone, Debug, Default)]
pub struct System {
    vars: Variables,
    polynomials: Arc<[Polynomial]>,
    modulus: Option<u64>,
    notes: Vec<String>,
    parameters: Option<Arc<Parameters>>,
}

/// The variables that are given values later, and the text that declared them.
#[derive(Debug)]
struct Parameters {
    names: Vec<String>,
    source: String,
}

impl System {
    /// `vars` has every variable that occurs in `polynomials`.
    pub(crate) fn new(vars: Variables, polynomials: impl IntoIterator<Item = Polynomial>) -> Self {
        let moved =
            |p: Polynomial| if *p.shared_vars() == vars { p } else { p.over(&vars).into_owned() };
        Self {
            polynomials: polynomials.into_iter().map(moved).collect(),
            vars,
            modulus: None,
            notes: Vec::new(),
            parameters: None,
        }
    }

    /// Other polynomials, with this system's variables first, its modulus and its notes.
    pub(crate) fn with_polynomials(
        &self,
        polynomials: impl IntoIterator<Item = Polynomial>,
    ) -> Self {
        let polynomials: Vec<Polynomial> = polynomials.into_iter().collect();
        let vars = union(
            std::iter::once(&self.vars).chain(polynomials.iter().map(Polynomial::shared_vars)),
        );
        Self::new(vars, polynomials).with_modulus(self.modulus).with_notes(self.notes.clone())
    }

    /// Makes parameters of the variables `names`, which the text `source` declared as such.
    pub(crate) fn with_params(self, names: Vec<String>, source: &str) -> Self {
        if names.is_empty() {
            return self;
        }
        let unknowns = self.vars.iter().filter(|var| !names.contains(var));
        let ordered = self.over(unknowns.chain(&names).cloned().collect());
        let parameters = Parameters { names, source: source.to_owned() };
        Self { parameters: Some(Arc::new(parameters)), ..ordered }
    }

    /// The variables that a `params:` line declared. They follow the unknowns in [`vars`](Self::vars).
    ///
    /// Roots need [their values](Self::with_values). Bases treat them as variables like the others.
    pub fn params(&self) -> &[String] {
        self.parameters.as_ref().map_or(&[], |parameters| &parameters.names)
    }

    /// The text that declared the parameters. The system may have been changed since.
    pub(crate) fn source(&self) -> Option<&str> {
        self.parameters.as_ref().map(|parameters| &*parameters.source)
    }

    /// Refuses to go on while parameters have no values.
    pub(crate) fn refuse_params(&self) -> Result<()> {
        if self.params().is_empty() {
            return Ok(());
        }
        Err(Error::invalid(format!(
            "the parameters {} have no values; give them with `--set` (`System::with_values`)",
            self.params().join(", ")
        )))
    }

    pub(crate) fn with_modulus(self, modulus: Option<u64>) -> Self {
        Self { modulus, ..self }
    }

    pub(crate) fn with_notes(self, notes: Vec<String>) -> Self {
        Self { notes, ..self }
    }

    /// The names of the variables, greatest first.
    pub fn vars(&self) -> &[String] {
        &self.vars
    }

    pub(crate) fn shared_vars(&self) -> &Variables {
        &self.vars
    }

    /// Adds an equation. New variables come last.
    pub fn push(&mut self, polynomial: impl Into<Polynomial>) {
        self.extend([polynomial.into()]);
    }

    /// The prime characteristic that the file declared, if it declared one.
    pub fn modulus(&self) -> Option<u64> {
        self.modulus
    }

    /// Remarks on how the text was read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn constants(&self) -> impl Iterator<Item = &Constant> + Clone {
        self.iter().flat_map(|p| p.terms().map(|term| term.0))
    }

    /// The note for an `outcome` that may be due only to the rounding of decimals, if any were written.
    pub(crate) fn hint_at_tolerance(&self, outcome: &str) -> Option<String> {
        self.constants().any(|constant| !constant.noise().is_zero()).then(|| {
            format!("With the decimals read as exact, {outcome}. If they are rounded or measured, try `--tolerance auto` (`Tolerance::Auto`).")
        })
    }

    /// The note for a result found without a tolerance, if the input states a noise.
    pub(crate) fn note_on_stated_noise(&self) -> Option<String> {
        self.iter().any(Polynomial::has_stated_noise).then(|| {
            "The noise stated with `±` counts only under a tolerance; add `--tolerance auto` \
             (`Tolerance::Auto`)."
                .to_owned()
        })
    }

    /// The note for a result in which floats decided what is zero.
    pub(crate) fn note_on_guess(&self) -> Option<String> {
        // Whether a root is real depends on the conjugates too.
        let conjugates: Vec<Constant> = self.constants().map(Constant::conjugate).collect();
        Irrationals::of(self.constants().chain(&conjugates)).note_on_guess()
    }

    /// The same system with its variables in another order.
    pub(crate) fn over(&self, vars: Variables) -> Self {
        Self::new(vars, self.iter().cloned())
            .with_modulus(self.modulus)
            .with_notes(self.notes.clone())
    }

    /// The same system with a new name for each variable.
    pub(crate) fn renamed(&self, vars: Variables) -> Self {
        let polynomials = self.iter().map(|p| p.renamed(vars.clone())).collect();
        Self { vars, polynomials, ..self.clone() }
    }

    /// `stem`, with a suffix if that is what makes it a new name.
    pub(crate) fn unused_name(&self, stem: &str) -> String {
        let mut name = stem.to_owned();
        while self.vars.contains(&name) {
            name.push_str("_0");
        }
        name
    }

    /// Refuses a name that is not a variable, or is listed twice.
    pub(crate) fn check_names(&self, names: &[impl AsRef<str>]) -> Result<()> {
        let mut left: Vec<&str> = self.vars.iter().map(String::as_str).collect();
        for name in names.iter().map(AsRef::as_ref) {
            let Some(place) = left.iter().position(|var| *var == name) else {
                let vars = self.vars.join(", ");
                return Err(Error::invalid(format!(
                    "`{name}` is not a variable, or is named twice; choose from {vars}"
                )));
            };
            left.swap_remove(place);
        }
        Ok(())
    }
}

impl PartialEq for System {
    /// Notes do not count, since they speak of the text and not of the system.
    fn eq(&self, other: &Self) -> bool {
        (&self.vars, &self.polynomials, self.modulus)
            == (&other.vars, &other.polynomials, other.modulus)
            && self.params() == other.params()
    }
}

impl Eq for System {}

impl Deref for System {
    type Target = [Polynomial];

    fn deref(&self) -> &[Polynomial] {
        &self.polynomials
    }
}

impl<'a> IntoIterator for &'a System {
    type Item = &'a Polynomial;
    type IntoIter = std::slice::Iter<'a, Polynomial>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl FromIterator<Polynomial> for System {
    fn from_iter<I: IntoIterator<Item = Polynomial>>(polynomials: I) -> Self {
        Self::default().with_polynomials(polynomials)
    }
}

impl Extend<Polynomial> for System {
    fn extend<I: IntoIterator<Item = Polynomial>>(&mut self, polynomials: I) {
        let extended = self.with_polynomials(self.iter().cloned().chain(polynomials));
        *self = extended.with_params(self.params().to_vec(), self.source().unwrap_or_default());
    }
}

impl From<&System> for System {
    fn from(system: &System) -> Self {
        system.clone()
    }
}

impl From<&[Polynomial]> for System {
    fn from(polynomials: &[Polynomial]) -> Self {
        polynomials.iter().cloned().collect()
    }
}

impl<const N: usize> From<&[Polynomial; N]> for System {
    fn from(polynomials: &[Polynomial; N]) -> Self {
        polynomials.as_slice().into()
    }
}

impl From<&Vec<Polynomial>> for System {
    fn from(polynomials: &Vec<Polynomial>) -> Self {
        polynomials.as_slice().into()
    }
}

impl<const N: usize> From<[Polynomial; N]> for System {
    fn from(polynomials: [Polynomial; N]) -> Self {
        polynomials.into_iter().collect()
    }
}

impl From<Vec<Polynomial>> for System {
    fn from(polynomials: Vec<Polynomial>) -> Self {
        polynomials.into_iter().collect()
    }
}

impl fmt::Display for System {
    /// Text that reads back in: the `.poly` format, or msolve's if there is a modulus.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(modulus) = self.modulus {
            let lines: Vec<String> = self.iter().map(Polynomial::to_string).collect();
            return writeln!(f, "{}\n{modulus}\n{}", self.vars.join(","), lines.join(",\n"));
        }
        let (unknowns, params) = self.vars.split_at(self.vars.len() - self.params().len());
        writeln!(f, "vars: {}", unknowns.join(", "))?;
        if !params.is_empty() {
            writeln!(f, "params: {}", params.join(", "))?;
        }
        self.iter().try_for_each(|polynomial| writeln!(f, "{polynomial};"))
    }
}
