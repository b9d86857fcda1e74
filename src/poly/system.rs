//! A list of polynomials over one list of variables.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use super::polynomial::union;
use super::{Constant, Polynomial, Variables};
use crate::arith::Random;
use crate::error::Result;
use crate::limits::{Limit, Limits};

/// Polynomials over one list of variables. It dereferences to a slice, and clones cheaply.
///
/// Every call that takes a system also takes a slice, array or vector of polynomials.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct System {
    vars: Variables,
    polynomials: Arc<[Polynomial]>,
    modulus: Option<u64>,
    notes: Vec<String>,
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

    /// Whether a coefficient was written as a decimal.
    pub(crate) fn has_decimals(&self) -> bool {
        self.constants().any(|constant| !constant.noise().is_zero())
    }

    /// Random numbers that depend on every term.
    pub(crate) fn random(&self) -> Random {
        Random::seeded_by(&self.iter().map(Polynomial::term_list).collect::<Vec<_>>())
    }

    /// Refuses what no computation takes.
    pub(crate) fn check(&self, limits: &Limits) -> Result<()> {
        limits.check(Limit::Variables, self.vars.len() as u64)?;
        if !self.constants().all(Constant::is_defined) {
            return Err(Constant::undefined_error());
        }
        let exponents = self.iter().flat_map(|p| p.terms().flat_map(|term| term.1));
        limits.check(Limit::Exponent, exponents.max().map_or(0, |&e| e.into()))
    }
}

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
        writeln!(f, "vars: {}", self.vars.join(", "))?;
        self.iter().try_for_each(|polynomial| writeln!(f, "{polynomial};"))
    }
}
