//! Solving in a domain: a basis, its quotient ring, and the roots of one polynomial at a time.

use std::any::Any;
use std::sync::Arc;

use super::choice::{Method, exact};
use super::parametrization::Representation;
use super::points::Points;
use super::solutions::Root;
use super::substitution;
use crate::coeff::{Coefficient, Evidence, ModularCoeff, Route};
use crate::engine::{Recipe, Task, run};
use crate::ideal::{self, Basis, Context};
use crate::poly::{Order, Polynomial, System};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};
use crate::runtime::limits::Limit;

/// Below this prime, `x^p - x` is of a degree that Buchberger's algorithm can take.
const SMALL_FIELD: u64 = 256;
/// With more points than this on a component, the field equations take too long.
const MOST_FIELD_POINTS: u64 = 20_000;

/// The points of the ideal of `recipe` with coordinates in the domain.
pub(crate) fn points<C: Coefficient>(
    context: Context<C>,
    recipe: &Recipe,
    control: &Control,
) -> Result<Points<C>> {
    let recipe = Recipe { order: Arc::new(Order::DegRevLex), ..recipe.clone() };
    run::check(&Task::basis(recipe.clone()), &context.domain, control)?;
    let strategy = context.domain.strategy();
    match (strategy.route, strategy.digits) {
        _ if context.test.is_some() => {}
        (Route::Rising { .. } | Route::Fixed { .. }, Some(digits)) => {
            return with_proven_digits(&context.domain, &recipe, digits, control);
        }
        (Route::Lifted { wrap }, _) => {
            let size = context.staircase(&recipe, control)?.finite_size(control)?;
            if size > 0
                && !recipe.vars().is_empty()
                && let Some(form) = Representation::new(&recipe, size, control)?
            {
                let points = form.rational_points(control)?.into_iter();
                let points = points.map(|(x, count)| (x.into_iter().map(wrap).collect(), count));
                let mut points = Points::new(
                    &context.domain,
                    &recipe,
                    points.collect(),
                    size,
                    Evidence::Modular,
                );
                points.representation = Some(form);
                return Ok(points);
            }
        }
        _ => {}
    }
    let basis = context.basis_under(recipe, control)?;
    match field_equations(&basis, control) {
        None => of_basis(&basis, control),
        Some(equations) => of_finite_field(&basis, &equations, control),
    }
}

/// The solver that every domain can run.
fn of_basis<C: Coefficient>(basis: &Basis<C>, control: &Control) -> Result<Points<C>> {
    let degree = basis.staircase.finite_size(control)?;
    let lex = basis.change_order_under(Order::Lex, control)?;
    if lex.degree() != Some(degree) {
        return Err(Error::Precision(
            "the change of order lost roots; raise the working precision".to_owned(),
        ));
    }
    let points = substitution::points(&lex, degree, control)?;
    let mut points = Points::new(basis.domain(), &basis.recipe, points, degree, lex.evidence());
    points.notes = basis.notes().to_vec();
    Ok(points)
}

/// A domain that promises digits, and chooses its own precision, gets them from the certified solver.
fn with_proven_digits<C: Coefficient>(
    domain: &C,
    recipe: &Recipe,
    digits: u32,
    control: &Control,
) -> Result<Points<C>> {
    let solutions = exact(recipe, digits, Method::Auto, control)?;
    let point = |root: &Root| {
        let values = root.boxes.iter().filter_map(|x| domain.strategy().enclosing(x.clone()));
        (values.collect(), root.multiplicity())
    };
    let points = solutions.iter().map(point).collect();
    let mut points = Points::new(domain, recipe, points, solutions.degree(), solutions.evidence());
    points.notes = solutions.notes().to_vec();
    Ok(points)
}

/// `x^p - x` for each variable, if the solutions are infinitely many, but few in the prime field.
fn field_equations<C: Coefficient>(basis: &Basis<C>, control: &Control) -> Option<System> {
    let prime = (basis.domain() as &dyn Any).downcast_ref::<ModularCoeff>()?.characteristic();
    (prime < SMALL_FIELD).then_some(())?;
    let dimension = u32::try_from(basis.dimension()).ok().filter(|&dimension| dimension > 0)?;
    let most = control.limits.get(Limit::Roots).min(MOST_FIELD_POINTS);
    prime.checked_pow(dimension).filter(|&count| count <= most)?;
    Some(Polynomial::variable_list(basis.vars()).iter().map(|x| x.pow(prime as u32) - x).collect())
}

fn of_finite_field<C: Coefficient>(
    basis: &Basis<C>,
    field_equations: &System,
    control: &Control,
) -> Result<Points<C>> {
    let recipe = ideal::extension(&basis.recipe, field_equations)?;
    let mut points = of_basis(&basis.context.clone().basis_under(recipe, control)?, control)?;
    points.dimension = basis.dimension();
    points.notes.push(
        "Larger fields have infinitely many solutions. Those in the prime field count once each."
            .to_owned(),
    );
    Ok(points)
}
