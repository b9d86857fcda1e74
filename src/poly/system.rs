//! A list of polynomials over one list of variables.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use super::polynomial::union;
use super::rewriting::{Condition, Rewriting, Sign};
use super::{Constant, Irrationals, Order, Polynomial, Variables};
use crate::runtime::error::{Error, Result};

/// Polynomials over one list of variables. It dereferences to a slice, and clones cheaply.
///
/// Every call that takes a system also takes a slice, array or vector of polynomials.
///
/// One that is read from text may have quotients, roots, angles and conditions. It is then not
/// [polynomial](Self::is_polynomial), and its slice alone does not tell its solutions.
#[derive(Clone, Debug, Default)]
pub struct System {
    vars: Variables,
    polynomials: Arc<[Polynomial]>,
    modulus: Option<u64>,
    notes: Vec<String>,
    parameters: Option<Arc<Parameters>>,
    order: Option<Order>,
    /// Its helpers follow `vars` among the variables of every polynomial.
    rewriting: Arc<Rewriting>,
}

/// The variables that are given values later, and the text that declared them.
#[derive(Debug)]
struct Parameters {
    names: Vec<String>,
    source: String,
}

impl System {
    /// The note on a text such as `[2, -3, 1]`, which has no unknowns to solve for.
    pub(crate) const ONLY_NUMBERS: &str = "The text is a list of numbers, with no unknown; if they \
        are coefficients, write the polynomial, as in `2*x^2 - 3*x + 1`.";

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
            order: None,
            rewriting: Arc::default(),
        }
    }

    /// Like [`new`](Self::new), for polynomials in which the helpers of `rewriting` occur too.
    pub(crate) fn with_helpers(
        vars: Variables,
        polynomials: impl IntoIterator<Item = Polynomial>,
        rewriting: &Rewriting,
    ) -> Self {
        let all = rewriting.extending(&vars);
        let rewriting = Arc::new(rewriting.map(|p| p.over(&all).into_owned()));
        Self { vars, rewriting, ..Self::new(all, polynomials) }
    }

    /// The same with only the helpers that occur, named `_1`, `_2` and so on.
    pub(crate) fn tidied(&self) -> Self {
        let kept = Rewriting::clone(&self.rewriting).pruned(self);
        let pruned = Self::with_helpers(self.vars.clone(), self.iter().cloned(), &kept);
        let mut rewriting = Rewriting::clone(&pruned.rewriting);
        let users = Self::new(self.vars.clone(), []);
        for (k, helper) in (1..).zip(&mut rewriting.helpers) {
            helper.name = users.unused_name(&format!("_{k}"));
        }
        let all = rewriting.extending(&self.vars);
        Self {
            polynomials: pruned.iter().map(|p| p.renamed(all.clone())).collect(),
            rewriting: Arc::new(rewriting.map(|p| p.renamed(all.clone()))),
            ..self.clone()
        }
    }

    /// Other polynomials over `vars`, with all that this system has beside its parameters.
    fn rebuilt(&self, vars: Variables, polynomials: impl IntoIterator<Item = Polynomial>) -> Self {
        Self::with_helpers(vars, polynomials, &self.rewriting)
            .with_modulus(self.modulus)
            .with_order(self.order.clone())
            .with_notes(self.notes.clone())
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
        let is_helper = |name: &String| self.rewriting.helpers.iter().any(|it| it.name == *name);
        if !vars.iter().any(is_helper) {
            return self.rebuilt(vars, polynomials);
        }
        self.rebuilt(vars.iter().filter(|name| !is_helper(name)).cloned().collect(), polynomials)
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

    /// The same system with its parameters as variables like the others.
    pub(crate) fn without_params(self) -> Self {
        Self { parameters: None, ..self }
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

    pub(crate) fn with_order(self, order: Option<Order>) -> Self {
        Self { order, ..self }
    }

    /// The monomial order that the file declared, if it declared one.
    pub fn order(&self) -> Option<&Order> {
        self.order.as_ref()
    }

    /// Whether there are only polynomial equations: no quotients, roots, angles or conditions.
    ///
    /// If not, the polynomials have helper variables `_1`, `_2` and so on beside
    /// [`vars`](Self::vars). The text of the system defines them.
    pub fn is_polynomial(&self) -> bool {
        self.rewriting.is_empty()
    }

    pub(crate) fn rewriting(&self) -> &Rewriting {
        &self.rewriting
    }

    /// The variables of the polynomials: the user's, and then the helpers.
    pub(crate) fn all_vars(&self) -> Variables {
        self.rewriting.extending(&self.vars)
    }

    /// The polynomials alone, for a `result` that nothing else has a meaning for.
    pub(crate) fn polynomials_for(self, result: &str) -> Result<Self> {
        if self.is_polynomial() {
            return Ok(self.with_order(None));
        }
        Err(Error::invalid(format!(
            "{result} needs polynomial equations, without quotients, roots, angles or conditions; \
             write a new variable and an equation for each, or call `solve`"
        )))
    }

    /// `conditions` are over the variables of the polynomials.
    pub(crate) fn with_conditions(&self, conditions: impl IntoIterator<Item = Condition>) -> Self {
        let mut system = self.clone();
        Arc::make_mut(&mut system.rewriting).conditions.extend(conditions);
        system
    }

    /// The system with the condition `x > 0` for each unknown `x`.
    ///
    /// ```
    /// let roots = floatgb::solve(floatgb::parse("x^2 = 4; y^2 = x + 7")?.positive())?;
    /// assert_eq!(roots.to_string(), "x = 2, y = 3");
    /// # Ok::<(), floatgb::Error>(())
    /// ```
    #[must_use]
    pub fn positive(&self) -> Self {
        let all = self.all_vars();
        let positive = |k| Condition { value: Polynomial::variable(&all, k), sign: Sign::Positive };
        self.with_conditions((0..self.vars.len() - self.params().len()).map(positive))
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
        self.rebuilt(vars, self.iter().cloned())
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
            && (&self.order, &self.rewriting) == (&other.order, &other.rewriting)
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
    /// Text that reads back in: the `.poly` format, or msolve's if there is only a modulus.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_bare = self.is_polynomial() && self.order.is_none() && self.params().is_empty();
        if let Some(modulus) = self.modulus.filter(|_| is_bare) {
            let lines: Vec<String> = self.iter().map(Polynomial::to_string).collect();
            return writeln!(f, "{}\n{modulus}\n{}", self.vars.join(","), lines.join(",\n"));
        }
        let (unknowns, params) = self.vars.split_at(self.vars.len() - self.params().len());
        writeln!(f, "vars: {}", unknowns.join(", "))?;
        if !params.is_empty() {
            writeln!(f, "params: {}", params.join(", "))?;
        }
        self.modulus.iter().try_for_each(|modulus| writeln!(f, "modulus: {modulus}"))?;
        self.order.iter().try_for_each(|order| writeln!(f, "order: {order}"))?;
        self.rewriting.helpers.iter().try_for_each(|helper| writeln!(f, "{helper};"))?;
        self.iter().try_for_each(|polynomial| writeln!(f, "{polynomial};"))?;
        self.rewriting.conditions.iter().try_for_each(|condition| writeln!(f, "{condition};"))
    }
}
