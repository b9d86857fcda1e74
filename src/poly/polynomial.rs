//! Sparse polynomials with exact coefficients.

use std::borrow::Cow;
use std::collections::hash_map::Entry;
use std::fmt;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Constant, Factors, Formula, Monomial, MonomialOrder, Order, print};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// Names of variables, greatest first.
pub(crate) type Variables = Arc<[String]>;

/// A polynomial with exact coefficients in named variables.
///
/// It comes from text, from operators or from a list of terms. Operands with different variables
/// are matched by name, those of the left operand first.
///
/// ```
/// use floatgb::Polynomial;
///
/// let [x, y] = Polynomial::variables(["x", "y"]);
/// let ellipse = &x * &x + 4 * &y * &y - 0.25;
/// assert_eq!(ellipse.to_string(), "x^2 + 4*y^2 - 1/4");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Polynomial {
    vars: Variables,
    /// Descending in degrevlex, with no zero coefficient.
    terms: Vec<(Monomial, Constant)>,
    /// Kept if its text had products of sums, or the terms do not tell how its decimals act.
    formula: Option<Arc<Formula>>,
}

/// The names in `lists`, each once, in order of first appearance.
pub(super) fn union<'a>(lists: impl IntoIterator<Item = &'a Variables>) -> Variables {
    let mut lists = lists.into_iter();
    let first = lists.next().cloned().unwrap_or_default();
    let mut others = lists.filter(|list| **list != first).peekable();
    if others.peek().is_none() {
        return first;
    }
    let mut seen = FxHashSet::default();
    let names = first.iter().chain(others.flat_map(|list| -> &[String] { list }));
    names.filter(|name| seen.insert(*name)).cloned().collect()
}

fn descending(a: &(Monomial, Constant), b: &(Monomial, Constant)) -> std::cmp::Ordering {
    Order::DegRevLex.compare(&b.0, &a.0)
}

fn flat(terms: &[(Monomial, Constant)]) -> Option<Formula> {
    let factors = |m: &Monomial| m.iter().copied().enumerate().filter(|f| f.1 > 0).collect();
    Formula::flat(terms.iter().map(|(m, c)| (c.clone(), factors(m))))
}

impl Polynomial {
    /// One polynomial for each name, all over the same variables, greatest first.
    pub fn variables<const N: usize>(names: [&str; N]) -> [Self; N] {
        let all = Self::variable_list(names);
        std::array::from_fn(|k| all[k].clone())
    }

    /// Like [`variables`](Self::variables), for a number of names known only at run time.
    pub fn variable_list(names: impl IntoIterator<Item = impl Into<String>>) -> Vec<Self> {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        let mut seen = FxHashSet::default();
        let vars: Variables = names.iter().filter(|name| seen.insert(*name)).cloned().collect();
        let position = |name: &String| vars.iter().position(|known| known == name);
        names.iter().filter_map(position).map(|index| Self::variable(&vars, index)).collect()
    }

    pub(crate) fn variable(vars: &Variables, index: usize) -> Self {
        let terms = vec![(Monomial::variable(index, vars.len()), 1.into())];
        Self { vars: vars.clone(), terms, formula: None }
    }

    /// The sum of terms, each a coefficient and one exponent for every variable.
    ///
    /// ```
    /// let p = floatgb::Polynomial::from_terms(["x", "y"], [(3, [2, 0]), (-1, [0, 1])])?;
    /// assert_eq!(p.to_string(), "3*x^2 - y");
    /// # Ok::<(), floatgb::Error>(())
    /// ```
    pub fn from_terms(
        names: impl IntoIterator<Item = impl Into<String>>,
        terms: impl IntoIterator<Item = (impl Into<Constant>, impl AsRef<[u32]>)>,
    ) -> Result<Self> {
        let vars: Variables = names.into_iter().map(Into::into).collect();
        let mut seen = FxHashSet::default();
        if let Some(name) = vars.iter().find(|name| !seen.insert(*name)) {
            return Err(Error::invalid(format!(
                "the variable {name} is listed twice; list it once"
            )));
        }
        let terms: Vec<(Monomial, Constant)> = terms
            .into_iter()
            .map(|(coefficient, exponents)| (exponents.as_ref().into(), coefficient.into()))
            .collect();
        if let Some((exponents, _)) = terms.iter().find(|term| term.0.len() != vars.len()) {
            let (given, wanted) = (exponents.len(), vars.len());
            return Err(Error::invalid(format!(
                "a term has {given} exponents; give {wanted}, one for each variable"
            )));
        }
        Ok(Self::of_numbers(vars, terms))
    }

    /// Like [`collect`](Self::collect), but a measured zero keeps its noise.
    fn of_numbers(vars: Variables, terms: Vec<(Monomial, Constant)>) -> Self {
        let loses_noise = terms.iter().any(|term| term.1.is_zero() && !term.1.noise().is_zero());
        let formula = loses_noise.then(|| flat(&terms)).flatten();
        Self::collect(vars, terms).written_as(formula)
    }

    /// Sums terms whose monomials have one exponent for each of `vars`.
    pub(crate) fn collect(
        vars: Variables,
        terms: impl IntoIterator<Item = (Monomial, Constant)>,
    ) -> Self {
        let mut sums = FxHashMap::<Monomial, Constant>::default();
        for (monomial, coefficient) in terms {
            match sums.entry(monomial) {
                Entry::Occupied(mut sum) => sum.get_mut().accumulate(&coefficient),
                Entry::Vacant(place) => drop(place.insert(coefficient)),
            }
        }
        let mut terms: Vec<(Monomial, Constant)> =
            sums.into_iter().filter(|term| !term.1.is_zero()).collect();
        terms.sort_unstable_by(descending);
        Self { vars, terms, formula: None }
    }

    /// From terms with distinct monomials and no zero coefficient, in any order.
    pub(crate) fn from_distinct(
        vars: Variables,
        mut terms: Vec<(Monomial, Constant)>,
        control: &Control,
    ) -> Result<Self> {
        /// Terms sorted between two checks. The last sort only merges such runs.
        const RUN: usize = 1 << 17;
        for run in terms.chunks_mut(RUN) {
            control.check()?;
            run.sort_unstable_by(descending);
        }
        terms.sort_by(descending);
        Ok(Self { vars, terms, formula: None })
    }

    /// The names of the variables, greatest first.
    pub fn vars(&self) -> &[String] {
        &self.vars
    }

    pub(crate) fn shared_vars(&self) -> &Variables {
        &self.vars
    }

    /// The coefficient and the exponents of each term, descending in degrevlex.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Constant, &[u32])> + Clone {
        self.terms.iter().map(|(monomial, coefficient)| (coefficient, &**monomial))
    }

    pub(crate) fn term_list(&self) -> &[(Monomial, Constant)] {
        &self.terms
    }

    pub(crate) fn coefficient(&self, monomial: &Monomial) -> Option<&Constant> {
        let place = self.terms.binary_search_by(|term| Order::DegRevLex.compare(monomial, &term.0));
        place.ok().map(|k| &self.terms[k].1)
    }

    /// Whether there are no terms.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The value, if no variable occurs.
    pub(crate) fn to_constant(&self) -> Option<Constant> {
        (self.degree() == 0).then(|| self.terms.first().map_or(0.into(), |term| term.1.clone()))
    }

    /// The total degree; 0 for the zero polynomial.
    pub fn degree(&self) -> u64 {
        self.terms.first().map_or(0, |term| term.0.degree())
    }

    /// The same polynomial over `vars`, which has every variable that occurs in a term.
    pub(crate) fn over(&self, vars: &Variables) -> Cow<'_, Self> {
        if self.vars == *vars {
            return Cow::Borrowed(self);
        }
        let index: FxHashMap<&String, usize> = self.vars.iter().zip(0..).collect();
        let sources: Vec<Option<usize>> =
            vars.iter().map(|name| index.get(name).copied()).collect();
        let moved =
            |m: &Monomial| sources.iter().map(|source| source.map_or(0, |k| m[k])).collect();
        let renumbered = |c: &Constant, factors: &Factors| {
            let place = |k: usize| sources.iter().position(|&source| source == Some(k));
            let factors = factors.iter().map(|&(k, exponent)| Some((place(k)?, exponent)));
            Some((c.clone(), factors.collect::<Option<_>>()?))
        };
        let terms = self.terms.iter().map(|(m, c)| (moved(m), c.clone()));
        let formula = self.as_written().and_then(|formula| formula.map(renumbered));
        Cow::Owned(Self::collect(vars.clone(), terms).written_as(formula))
    }

    /// The same terms with a new name for each variable.
    pub(crate) fn renamed(&self, vars: Variables) -> Self {
        Self { vars, ..self.clone() }
    }

    /// The names of the variables that occur in a term.
    pub(crate) fn used_vars(&self) -> impl Iterator<Item = &String> {
        self.vars
            .iter()
            .enumerate()
            .filter(|(k, _)| self.terms.iter().any(|term| term.0[*k] > 0))
            .map(|used| used.1)
    }

    pub(crate) fn map_coefficients(&self, change: impl Fn(&Constant) -> Constant) -> Self {
        let terms = self
            .terms
            .iter()
            .map(|(monomial, coefficient)| (monomial.clone(), change(coefficient)));
        let terms = terms.filter(|term| !term.1.is_zero()).collect();
        Self { vars: self.vars.clone(), terms, formula: None }
    }

    /// The formula, if the terms do not tell how its decimals act.
    pub(crate) fn formula(&self) -> Option<&Formula> {
        self.as_written().filter(|formula| formula.tells_noise)
    }

    /// The formula, if it has a stated noise that the terms do not tell.
    pub(crate) fn stated_formula(&self) -> Option<&Formula> {
        self.formula().filter(|formula| formula.numbers().any(Constant::is_stated))
    }

    pub(crate) fn has_stated_noise(&self) -> bool {
        self.stated_formula().is_some() || self.terms().any(|term| term.0.is_stated())
    }

    pub(crate) fn as_written(&self) -> Option<&Formula> {
        self.formula.as_deref()
    }

    pub(crate) fn written_as(self, formula: Option<Formula>) -> Self {
        Self { formula: formula.map(Arc::new), ..self }
    }

    /// The formula that was kept, or else the sum of the terms.
    pub(super) fn to_formula(&self) -> Option<Formula> {
        self.formula().cloned().or_else(|| flat(&self.terms))
    }

    /// Whether a product with `other` spreads a decimal over several terms, or has done so.
    fn spreads_noise(&self, other: &Self) -> bool {
        let spreads = |a: &Self, b: &Self| {
            a.formula().is_some()
                || b.terms.len() > 1 && a.terms.iter().any(|term| !term.1.noise().is_zero())
        };
        spreads(self, other) || spreads(other, self)
    }

    pub(super) fn negated(&self) -> Self {
        let formula = self.formula().and_then(|f| f.clone().times_term((-1).into(), Vec::new()));
        self.map_coefficients(Constant::negated).written_as(formula)
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        [self, other].into_iter().sum()
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let vars = union([&self.vars, &other.vars]);
        let (left, right) = (self.over(&vars), other.over(&vars));
        let product =
            |(a, p): &(Monomial, Constant), (b, q): &(Monomial, Constant)| match a.checked_mul(b) {
                Some(monomial) => (monomial, p.times(q)),
                None => (a.clone(), Constant::UNDEFINED),
            };
        let terms = left.terms.iter().flat_map(|a| right.terms.iter().map(move |b| product(a, b)));
        let formula = || left.to_formula()?.times(right.to_formula()?);
        Self::collect(vars.clone(), terms)
            .written_as(self.spreads_noise(other).then(formula).flatten())
    }

    /// The polynomial to a power, multiplied out.
    pub fn pow(&self, exponent: u32) -> Self {
        let one = Self::collect(self.vars.clone(), [(Monomial::one(self.vars.len()), 1.into())]);
        let power = (0..u32::BITS - exponent.leading_zeros()).rev().fold(one, |power, bit| {
            let square = power.times(&power);
            if exponent >> bit & 1 == 1 { square.times(self) } else { square }
        });
        let formula = || self.to_formula()?.power(exponent);
        power.written_as(self.spreads_noise(self).then(formula).flatten())
    }

    /// The partial derivative by the variable `name`.
    pub fn derivative(&self, name: &str) -> Self {
        let index = self.vars.iter().position(|known| known == name);
        let terms = self.terms.iter().filter_map(|(monomial, coefficient)| {
            let (index, mut lowered) = (index?, monomial.clone());
            lowered[index] = monomial[index].checked_sub(1)?;
            Some((lowered, coefficient * monomial[index]))
        });
        Self::collect(self.vars.clone(), terms)
    }
}

impl<'a> std::iter::Sum<&'a Polynomial> for Polynomial {
    fn sum<I: Iterator<Item = &'a Polynomial>>(summands: I) -> Self {
        let summands: Vec<&Self> = summands.collect();
        let vars = union(summands.iter().map(|p| &p.vars));
        let summands: Vec<Self> = summands.iter().map(|p| p.over(&vars).into_owned()).collect();
        let formula = summands.iter().any(|p| p.formula().is_some()).then(|| {
            summands[1..]
                .iter()
                .try_fold(summands[0].to_formula()?, |sum, p| sum.plus(p.to_formula()?))
        });
        Self::collect(vars, summands.into_iter().flat_map(|p| p.terms))
            .written_as(formula.flatten())
    }
}

impl std::iter::Sum for Polynomial {
    fn sum<I: Iterator<Item = Self>>(summands: I) -> Self {
        summands.collect::<Vec<Self>>().iter().sum()
    }
}

impl std::iter::Product for Polynomial {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(1.into(), |product, factor| product.times(&factor))
    }
}

impl<T: Into<Constant>> From<T> for Polynomial {
    fn from(value: T) -> Self {
        Self::of_numbers(Variables::default(), vec![(Monomial::one(0), value.into())])
    }
}

impl From<&Polynomial> for Polynomial {
    fn from(value: &Polynomial) -> Self {
        value.clone()
    }
}

impl PartialEq for Polynomial {
    /// Variables are matched by name.
    fn eq(&self, other: &Self) -> bool {
        let vars = union([&self.vars, &other.vars]);
        self.over(&vars).terms == other.over(&vars).terms
    }
}

impl Eq for Polynomial {}

impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(text) = self.stated_formula().and_then(|formula| formula.text(&self.vars)) {
            return f.write_str(&text);
        }
        let mut text = print::SumText::new(&self.vars);
        for (monomial, coefficient) in &self.terms {
            text.push(&coefficient.to_string(), &print::monomial_text(&self.vars, monomial));
        }
        f.write_str(&text.finish())
    }
}
