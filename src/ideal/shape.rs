//! Moritsugu's shape form: one polynomial in one variable, and the others as polynomials in it.

use super::{Basis, Context, Poly};
use crate::coeff::{Coefficient, Evidence};
use crate::engine::{Recipe, Staircase};
use crate::error::{Error, Result};
use crate::poly::{Order, Polynomial, System};

/// The `k` of the forms `x + k*y + k^2*z + ...` to try. Small ones are easy to read, but a grid of
/// roots defeats every `k` below its length, so they soon grow geometrically.
fn form_ratios() -> impl Iterator<Item = u64> {
    std::iter::successors(Some(1u64), |&k| {
        if k < 8 { Some(k + 1) } else { k.checked_mul(3)?.checked_add(1) }
    })
}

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

impl<C: Coefficient> Context<C> {
    pub(crate) fn shape(self, system: &System) -> Result<ShapeForm<C>> {
        let control = self.settings.start();
        let whole = Recipe::new(system.clone(), Order::DegRevLex);
        let degree = self.staircase(&whole, &control)?.finite_size(&control)?;
        let (vars, new_name) = (system.vars(), system.unused_name("t"));
        let by_variable = (0..vars.len()).rev().map(|k| {
            (system.over([&vars[..k], &vars[k + 1..], &vars[k..=k]].concat().into()), None)
        });
        let by_form = form_ratios().map(|k| {
            let powers =
                std::iter::successors(Some(rug::Integer::from(1)), |power| Some(power.clone() * k));
            let form: Polynomial = Polynomial::variable_list(vars)
                .iter()
                .zip(powers)
                .map(|(x, weight)| x * weight)
                .sum();
            let [t] = Polynomial::variables([&new_name]);
            (system.with_polynomials(system.iter().cloned().chain([&form - t])), Some(form))
        });
        // Moritsugu counts a multiple root once, which takes the radical if nothing less does.
        let has_radical = self.domain.characteristic().wrapping_sub(1) >= degree as u64;
        let mut is_radical = None;
        for (candidate, linear_form) in by_variable.chain(by_form) {
            for radical in [false, true] {
                if radical && is_radical.is_none() && has_radical {
                    is_radical = Some(
                        self.staircase(&Recipe { radical, ..whole.clone() }, &control)?
                            .finite_size(&control)?
                            == degree,
                    );
                }
                let recipe = Recipe { radical, ..Recipe::new(candidate.clone(), Order::Lex) };
                if (!radical || is_radical == Some(false))
                    && is_in_shape(&self.staircase(&recipe, &control)?)
                {
                    let mut form =
                        ShapeForm { basis: self.basis_under(recipe, &control)?, linear_form };
                    form.explain(system, radical);
                    return Ok(form);
                }
            }
        }
        Err(Error::invalid("no linear form separates the roots in this field; take a larger prime"))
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
