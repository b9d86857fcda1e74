//! Moritsugu's shape form: one polynomial in one variable, and the others as polynomials in it.

mod forms;
mod small_field;

use super::{Basis, Context, Poly};
use crate::arith::Random;
use crate::coeff::{Coefficient, Evidence};
use crate::engine::{Recipe, Staircase};
use crate::poly::{Order, Polynomial, System};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// A system rewritten as `h(t) = 0` and `x = h_x(t)` for each other variable `x`.
///
/// The coefficients grow quickly with the degree, so roots taken from this form need far more
/// digits than they keep; [`solve`](crate::solve) does not go through it.
///
/// ```
/// use floatgb::{parse, shape, RationalCoeff};
///
/// let form = shape(&parse("x^2 + y^2 - 2; x^2 - y")?, RationalCoeff::new())?;
/// assert_eq!(form.variable(), "x");
/// assert_eq!(form.polynomials()[0].to_string(), "x^4 + x^2 - 2");
/// assert_eq!(form.polynomials()[1].to_string(), "y - x^2");
/// # Ok::<(), floatgb::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ShapeForm<C: Coefficient> {
    basis: Basis<C>,
    linear_form: Option<Polynomial>,
}

impl<C: Coefficient> ShapeForm<C> {
    /// The variable of the eliminant: the last one if it separates the roots, or else another, or
    /// else a new one that stands for [`linear_form`](Self::linear_form).
    pub fn variable(&self) -> &str {
        self.basis.vars().last().map_or("", String::as_str)
    }

    /// What the variable stands for, if it is a new one.
    pub fn linear_form(&self) -> Option<&Polynomial> {
        self.linear_form.as_ref()
    }

    /// The eliminant, then each other variable minus a polynomial; 1 alone if there are no roots.
    pub fn polynomials(&self) -> &[Poly<C>] {
        self.basis.polynomials()
    }

    /// The same polynomials as a lexicographic basis.
    pub fn basis(&self) -> &Basis<C> {
        &self.basis
    }

    /// What the supports rest on.
    pub fn evidence(&self) -> Evidence {
        self.basis.evidence()
    }

    /// Remarks on the choice of the variable, each a sentence.
    pub fn notes(&self) -> &[String] {
        self.basis.notes()
    }
}

/// What the eliminant is to be written in.
enum Separator {
    Variable(usize),
    Form(Polynomial),
}

impl Separator {
    /// The last variable, the other variables, and then linear forms.
    fn candidates(system: &System, characteristic: u64) -> impl Iterator<Item = Self> {
        let variables = Polynomial::variable_list(system.vars());
        let all_weights =
            forms::weights(variables.len(), characteristic, Random::seeded_by(system));
        let by_variable = (0..variables.len()).rev().map(Self::Variable);
        by_variable.chain(all_weights.map(move |weights| {
            Self::Form(variables.iter().zip(weights).map(|(x, weight)| x * weight).sum())
        }))
    }

    /// The ideal of `recipe` under lex, with this as the last variable.
    fn placed_last(&self, recipe: &Recipe) -> Recipe {
        let (system, vars) = (&recipe.system, recipe.system.vars());
        let system = match *self {
            Self::Variable(k) => {
                system.over([&vars[..k], &vars[k + 1..], &vars[k..=k]].concat().into())
            }
            Self::Form(ref form) => {
                let [t] = Polynomial::variables([&system.unused_name("t")]);
                system.with_polynomials(system.iter().cloned().chain([form - t]))
            }
        };
        Recipe { radical: recipe.radical, ..Recipe::new(system, Order::Lex) }
    }

    fn into_form(self) -> Option<Polynomial> {
        match self {
            Self::Variable(_) => None,
            Self::Form(form) => Some(form),
        }
    }
}

impl<C: Coefficient> Context<C> {
    pub(crate) fn shape(self, system: &System) -> Result<ShapeForm<C>> {
        let control = self.settings.start();
        let whole = Recipe::new(system.clone(), Order::DegRevLex);
        let degree = self.degree(&whole, &control)?;
        let characteristic = self.domain.characteristic();
        if self.is_small_beside(degree) {
            self.check_room_for_roots(system, &control)?;
        }
        // Moritsugu counts a multiple root once, which takes the radical if nothing less does.
        let mut radical = None;
        for separator in Separator::candidates(system, characteristic) {
            let mut found = self.in_shape(&whole, &separator, &control)?;
            let drops_multiplicities = found.is_none();
            if drops_multiplicities && radical.is_none() {
                radical = Some(self.proper_radical(&whole, degree, &control)?);
            }
            if drops_multiplicities && let Some(Some(radical)) = &radical {
                found = self.in_shape(radical, &separator, &control)?;
            }
            if let Some(recipe) = found {
                let basis = self.basis_under(recipe, &control)?;
                let mut form = ShapeForm { basis, linear_form: separator.into_form() };
                form.explain(system, drops_multiplicities);
                return Ok(form);
            }
        }
        let forms = match forms::are_all_tried(system.vars().len(), characteristic) {
            true => "no linear form",
            false => "none of the linear forms tried",
        };
        Err(Error::invalid(format!(
            "{forms} separates the roots in this field; take a larger prime"
        )))
    }

    fn degree(&self, recipe: &Recipe, control: &Control) -> Result<usize> {
        self.staircase(recipe, control)?.finite_size(control)
    }

    fn is_small_beside(&self, degree: usize) -> bool {
        (1..=degree as u64).contains(&self.domain.characteristic())
    }

    /// The recipe of the shape form in `separator`, if the ideal has one.
    fn in_shape(
        &self,
        ideal: &Recipe,
        separator: &Separator,
        control: &Control,
    ) -> Result<Option<Recipe>> {
        let recipe = separator.placed_last(ideal);
        Ok(is_in_shape(&self.staircase(&recipe, control)?).then_some(recipe))
    }

    /// The radical of an ideal of this degree, if that is another ideal.
    fn proper_radical(
        &self,
        whole: &Recipe,
        degree: usize,
        control: &Control,
    ) -> Result<Option<Recipe>> {
        let radical = if self.is_small_beside(degree) {
            let Some(system) = self.small_radical(&whole.system, control)? else { return Ok(None) };
            Recipe { system, ..whole.clone() }
        } else {
            Recipe { radical: true, ..whole.clone() }
        };
        Ok((self.degree(&radical, control)? != degree).then_some(radical))
    }
}

/// Whether every variable but the last leads an element.
fn is_in_shape(staircase: &Staircase) -> bool {
    let is_allowed = |lead: &crate::poly::Monomial| {
        lead.degree() == 1 || lead.iter().rev().skip(1).all(|&exponent| exponent == 0)
    };
    staircase.leads.iter().all(is_allowed)
}

impl<C: Coefficient> ShapeForm<C> {
    fn explain(&mut self, system: &System, radical: bool) {
        let (variable, last) = (self.variable().to_owned(), system.vars().last());
        let notes = &mut self.basis.notes;
        match (&self.linear_form, last) {
            (Some(form), _) => notes.push(format!(
                "No variable separates the roots, so the form is in {variable} = {form}."
            )),
            (None, Some(last)) if *last != variable => notes
                .push(format!("{last} does not separate the roots, so the form is in {variable}.")),
            _ => {}
        }
        if radical {
            notes.push("Some roots are multiple; the form has each of them once.".to_owned());
        }
    }
}
