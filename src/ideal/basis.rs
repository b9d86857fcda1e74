//! The reduced Gröbner basis of an ideal.

use std::f64::consts::LOG10_2;
use std::fmt;
use std::sync::Arc;

use rug::Integer;

use super::poly::Ring;
use super::{Accuracy, Context, Fit, Poly};
use crate::coeff::{Coefficient, Evidence};
use crate::engine::run::{self, Held, Outcome, Recording};
use crate::engine::{Goal, Recipe, Staircase, Task};
use crate::poly::{MonomialOrder, Order, Polynomial, System, print};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// The reduced monic Gröbner basis of an ideal, by ascending leading monomial.
///
/// Its operations start from the basis and do not compute it again. It keeps the exact input, so
/// their results are as accurate as the basis, and rest on the same [`Evidence`]. `{:.5}` prints
/// floats with five digits.
///
/// ```
/// use floatgb::{groebner, parse, HybridCoeff, Order};
///
/// let polys = parse("x^2 + y^2 - 2; x^2 - y")?;
/// let basis = groebner(&polys, Order::Lex, HybridCoeff::default())?;
/// assert_eq!(basis.to_string(), "y^2 + y - 2;\nx^2 - y;");
/// assert_eq!((basis.dimension(), basis.degree()), (0, Some(4)));
/// # Ok::<(), floatgb::Error>(())
/// ```
#[derive(Clone)]
pub struct Basis<C: Coefficient> {
    pub(crate) context: Context<C>,
    pub(crate) recipe: Recipe,
    pub(crate) staircase: Staircase,
    pub(crate) recording: Option<Arc<Recording>>,
    pub(crate) notes: Vec<String>,
    pub(crate) accuracy: Option<Accuracy>,
    pub(super) held: Arc<Held<C>>,
    polynomials: Vec<Poly<C>>,
    dimension: Option<usize>,
    degree: Option<Integer>,
    evidence: Evidence,
}

impl<C: Coefficient> Context<C> {
    pub fn basis(self, recipe: Recipe) -> Result<Basis<C>> {
        let control = self.settings.start();
        self.basis_under(recipe, &control)
    }

    pub fn basis_under(self, recipe: Recipe, control: &Control) -> Result<Basis<C>> {
        let task = Task::basis(recipe);
        let Some(nearby) = &self.nearby else {
            let outcome = self.execute(&task, control)?;
            return Basis::new(self, task.recipe, outcome, control);
        };
        let noisy = self.execute_near(nearby, &task, control)?;
        let accuracy = nearby.noise.map(|noise| Accuracy::of(&noisy.values, noise));
        let outcome = self.embedded(noisy)?;
        let mut basis = Basis::new(self, task.recipe, outcome, control)?;
        basis.accuracy = accuracy;
        Ok(basis)
    }

    /// The basis by a replay of `recording` if the system follows it, and else by a fresh run.
    pub fn replay_or_run(
        self,
        recording: Option<&Arc<Recording>>,
        recipe: Recipe,
    ) -> Result<Basis<C>> {
        let (control, task) = (self.settings.start(), Task::basis(recipe));
        let outcome = run::replay_or_execute(recording, &task, &self.domain, &control)?;
        Basis::new(self, task.recipe, outcome, &control)
    }
}

impl<C: Coefficient> Basis<C> {
    pub(crate) fn new(
        context: Context<C>,
        recipe: Recipe,
        outcome: Outcome<C::Value>,
        control: &Control,
    ) -> Result<Self> {
        let layout = outcome.layout.clone();
        let evidence = outcome.evidence;
        let recording = outcome.recording.clone();
        let held = Arc::new(Held::new(recipe.clone(), outcome));
        let mut notes = recipe.system.notes().to_vec();
        if layout.staircase.is_empty()
            && context.test.is_none()
            && context.domain.characteristic() == 0
        {
            notes.extend(recipe.system.hint_at_tolerance("there are no solutions"));
        }
        if context.test.is_none() {
            notes.extend(recipe.system.note_on_stated_noise());
        }
        if evidence == Evidence::Numeric {
            notes.extend(recipe.system.note_on_guess());
        }
        notes.extend(context.nearby.iter().flat_map(|nearby| nearby.notes.clone()));
        Ok(Self {
            accuracy: None,
            polynomials: Ring::new(&context.domain, recipe.vars(), &layout, recipe.eliminated)
                .polynomials(held.rows().clone()),
            held,
            dimension: layout.staircase.dimension(control)?,
            degree: layout.staircase.degree(control)?,
            staircase: layout.staircase.clone(),
            context,
            recipe,
            recording,
            notes,
            evidence,
        })
    }

    /// The elements of the basis. The zero ideal has none.
    pub fn polynomials(&self) -> &[Poly<C>] {
        &self.polynomials
    }

    /// The names of the variables, greatest first.
    pub fn vars(&self) -> &[String] {
        self.recipe.vars()
    }

    /// The monomial order, unless it is one of the caller's own.
    pub fn order(&self) -> Option<&Order> {
        self.recipe.order.builtin()
    }

    /// The domain of the coefficients.
    pub fn domain(&self) -> &C {
        &self.context.domain
    }

    /// The dimension of the set of solutions: 0 if it is finite, and -1 if it is empty.
    pub fn dimension(&self) -> isize {
        self.dimension.map_or(-1, |dimension| dimension as isize)
    }

    /// The number of solutions with multiplicity; `None` if that is infinite or beyond `usize`.
    pub fn degree(&self) -> Option<usize> {
        self.degree.as_ref()?.to_usize()
    }

    /// Like [`degree`](Self::degree), however large.
    pub fn big_degree(&self) -> Option<&Integer> {
        self.degree.as_ref()
    }

    /// What the supports, the dimension and the degree rest on.
    pub fn evidence(&self) -> Evidence {
        self.evidence
    }

    /// Remarks on the input and the result, each a sentence.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// How the basis fits the data, if it was found under a [`Tolerance`](crate::Tolerance).
    pub fn fit(&self) -> Option<&Fit> {
        self.context.nearby.as_ref().map(|nearby| &nearby.fit)
    }

    /// The digits of the input's accuracy that the basis has lost, and that no working precision
    /// gives back. It is known under a tolerance other than a pair, and after
    /// [`improved`](Self::improved).
    pub fn intrinsic_loss(&self) -> Option<f64> {
        self.accuracy.map(|accuracy| accuracy.loss)
    }

    /// The significant digits that are right in every coefficient; `None` if nothing was rounded.
    ///
    /// Brackets prove them once the support is right. The hybrid measures them against a second
    /// precision, and efloats estimate them. Under a tolerance, the noise counts too.
    pub fn correct_digits(&self) -> Option<u32> {
        let domain = self.domain();
        let values = self.polynomials.iter().flat_map(Poly::terms);
        let worst = values
            .filter_map(|(value, _)| Some(domain.error(value)? / domain.magnitude(value)?))
            .chain(self.accuracy.map(|accuracy| accuracy.worst))
            .max()?;
        (!worst.is_zero()).then(|| (-worst.log2() * LOG10_2) as u32)
    }

    /// The text of each element, with floats rounded to `digits` if given. It uses the threads.
    pub fn to_strings(&self, digits: Option<u32>) -> Result<Vec<String>> {
        let control = self.context.settings.start();
        digits.map_or(Ok(()), |digits| control.check_digits(digits))?;
        let cost =
            200 * self.polynomials.iter().map(|polynomial| polynomial.terms().len()).sum::<usize>();
        control.map(&self.polynomials, cost, |polynomial| Ok(polynomial.text(digits)))
    }

    /// The basis of the same ideal under another order. With finitely many solutions this is FGLM.
    pub fn change_order(&self, order: impl MonomialOrder) -> Result<Self> {
        self.change_order_under(order, &self.context.settings.start())
    }

    pub(crate) fn change_order_under(
        &self,
        order: impl MonomialOrder,
        control: &Control,
    ) -> Result<Self> {
        let recipe = Recipe { order: Arc::new(order), ..self.recipe.clone() };
        let starts_here = self.recipe.is_standard() && recipe.starts_from_standard();
        if !starts_here || self.context.nearby.is_some() {
            return self.context.clone().basis_under(recipe, control);
        }
        let task = Task::basis(recipe);
        let outcome = self.execute(&task, control)?;
        Self::new(self.context.clone(), task.recipe, outcome, control)
    }

    /// The same basis in another domain, or with more digits.
    ///
    /// A basis that came from a modular run replays that run, and does not repeat it.
    ///
    /// ```
    /// use floatgb::{groebner, parse, HybridCoeff, Order};
    ///
    /// let basis = groebner(&parse("3*x - 1")?, Order::Lex, HybridCoeff::with_digits(5))?;
    /// let finer = basis.in_domain(HybridCoeff::with_digits(10))?;
    /// assert_eq!(finer.to_string(), "x - 0.3333333333;");
    /// # Ok::<(), floatgb::Error>(())
    /// ```
    pub fn in_domain<D: Coefficient>(&self, domain: D) -> Result<Basis<D>> {
        let context = Context::new(domain, &self.context.settings);
        let Some(nearby) = &self.context.nearby else {
            return context.replay_or_run(self.recording.as_ref(), self.recipe.clone());
        };
        context.check_floating()?;
        context.near(nearby.clone()).basis(self.recipe.clone())
    }

    /// An argument of an operation, over the variables of the recipe.
    pub(super) fn argument(&self, polynomial: &Polynomial) -> Result<Polynomial> {
        match polynomial.used_vars().find(|name| !self.vars().contains(name)) {
            Some(name) => Err(Error::invalid(format!(
                "{name} is not a variable of the basis; use only {}",
                self.vars().join(", ")
            ))),
            None => Ok(polynomial.over(self.recipe.system.shared_vars()).into_owned()),
        }
    }

    pub(super) fn task(&self, goal: Goal) -> Task {
        Task { recipe: self.recipe.clone(), goals: vec![goal] }
    }

    pub(super) fn reach(&self, goal: Goal) -> Result<Outcome<C::Value>> {
        self.execute(&self.task(goal), &self.context.settings.start())
    }

    /// Under a tolerance the noise of the input is followed through the whole run.
    fn execute(&self, task: &Task, control: &Control) -> Result<Outcome<C::Value>> {
        let Context { domain, test, nearby, .. } = &self.context;
        match nearby {
            Some(_) => self.context.execute(task, control),
            None => self.held.execute(task, domain, test.as_deref(), control),
        }
    }

    /// The polynomials of a goal that are over the variables of the basis.
    pub(super) fn polynomials_of(&self, goal: Goal) -> Result<Vec<Poly<C>>> {
        let outcome = self.reach(goal)?;
        Ok(Ring::new(self.domain(), self.vars(), &outcome.layout, self.recipe.eliminated)
            .polynomials(outcome.values))
    }

    /// The polynomials that the basis was computed from, with any that an operation added.
    pub fn generators(&self) -> &System {
        &self.recipe.system
    }
}

impl<'a, C: Coefficient> IntoIterator for &'a Basis<C> {
    type Item = &'a Poly<C>;
    type IntoIter = std::slice::Iter<'a, Poly<C>>;

    fn into_iter(self) -> Self::IntoIter {
        self.polynomials.iter()
    }
}

impl<C: Coefficient> fmt::Display for Basis<C> {
    /// One element to a line, each ended by a semicolon.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        print::write_lines(f, &self.polynomials, ";")
    }
}

impl<C: Coefficient> fmt::Debug for Basis<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Basis");
        fields
            .field("vars", &self.vars())
            .field("order", &self.recipe.order)
            .field("evidence", &self.evidence);
        fields.field("polynomials", &self.polynomials).finish_non_exhaustive()
    }
}
