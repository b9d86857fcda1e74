//! Sums, elimination, intersection and saturation, each as a system with variables to eliminate.

use crate::engine::{Recipe, Stage};
use crate::poly::{Order, Polynomial, System};
use crate::runtime::error::{Error, Result};

/// The polynomials of the ideal in which none of `names` occurs.
pub(crate) fn elimination(ideal: &Recipe, names: &[impl AsRef<str>]) -> Result<Recipe> {
    System::new(ideal.vars().into(), []).check_names(names)?;
    Ok(without(ideal, names))
}

fn without(ideal: &Recipe, names: &[impl AsRef<str>]) -> Recipe {
    let is_named = |var: &String| names.iter().any(|name| name.as_ref() == var);
    let (gone, kept): (Vec<String>, Vec<String>) = ideal.vars().iter().cloned().partition(is_named);
    let vars = [hidden(ideal), &gone, &kept].concat();
    Recipe {
        system: ideal.system.over(vars.into()),
        eliminated: ideal.eliminated + gone.len(),
        ..ideal.clone()
    }
}

fn hidden(ideal: &Recipe) -> &[String] {
    &ideal.system.vars()[..ideal.eliminated]
}

/// The same ideal, with no eliminated variable named like one of `taken`.
fn avoiding(ideal: &Recipe, taken: &[String]) -> Recipe {
    let mut vars = ideal.system.vars().to_vec();
    for k in (0..ideal.eliminated).filter(|&k| taken.contains(&hidden(ideal)[k])) {
        vars[k] = System::new([&vars, taken].concat().into(), []).unused_name(&vars[k]);
    }
    Recipe { system: ideal.system.renamed(vars.into()), ..ideal.clone() }
}

/// The generators of both, each with eliminated variables of its own, in the order of `first`.
pub(crate) fn side_by_side(first: &Recipe, second: &Recipe) -> Recipe {
    let first = avoiding(first, second.vars());
    let second = avoiding(second, first.system.vars());
    let added = second.vars().iter().filter(|name| !first.vars().contains(name));
    let vars = hidden(&first).iter().chain(hidden(&second)).chain(first.vars()).chain(added);
    let generators = first.system.iter().chain(&second.system).cloned();
    let offset = first.system.len();
    let moved = second.stages.iter().map(|stage| Stage {
        generators: offset + stage.generators.start..offset + stage.generators.end,
        eliminated: first.eliminated + stage.eliminated,
        ..*stage
    });
    Recipe {
        system: System::new(vars.cloned().collect(), generators)
            .with_modulus(first.system.modulus().or(second.system.modulus()))
            .with_notes(first.system.notes().to_vec()),
        order: first.order.clone(),
        eliminated: first.eliminated + second.eliminated,
        stages: first.stages.iter().cloned().chain(moved).collect(),
        radical: false,
    }
}

/// The ideal of `system`, without the eliminated variables of `ideal` that it lists but does not use.
fn visible_to(ideal: &Recipe, system: &System) -> Recipe {
    let is_used = |name: &String| system.iter().any(|p| p.used_vars().any(|used| used == name));
    let vars = system.vars().iter().filter(|name| !hidden(ideal).contains(name) || is_used(name));
    Recipe::new(system.over(vars.cloned().collect()), Order::DegRevLex)
}

fn different_characteristics() -> Error {
    Error::invalid("the two systems declare different characteristics; declare the same one")
}

/// `I + J`. Eliminating closes the projection, and `J` may meet the points that this adds. So what
/// `I` eliminates has to go before `J` joins.
pub(crate) fn extension(ideal: &Recipe, more: &System) -> Result<Recipe> {
    if ideal.system.modulus().zip(more.modulus()).is_some_and(|(own, other)| own != other) {
        return Err(different_characteristics());
    }
    let mut sum = side_by_side(ideal, &visible_to(ideal, more));
    if ideal.eliminated > 0 && !ideal.system.is_empty() {
        sum.stages.push(Stage {
            generators: 0..ideal.system.len(),
            eliminated: ideal.eliminated,
            is_avoided: false,
        });
    }
    Ok(sum)
}

/// Eliminates a new variable from the generators that `make` builds with it.
fn with_helper(ideal: &Recipe, make: impl Fn(&Polynomial) -> Vec<Polynomial>) -> Recipe {
    let name = ideal.system.unused_name("t");
    let [helper] = Polynomial::variables([&name]);
    let system = ideal.system.with_polynomials(make(&helper));
    without(&Recipe { system, ..ideal.clone() }, &[name])
}

/// `t*I + (1 - t)*J`, without `t`.
pub(crate) fn intersection(first: &Recipe, second: &Recipe) -> Result<Recipe> {
    if first.system.modulus() != second.system.modulus() {
        return Err(different_characteristics());
    }
    let both = side_by_side(first, second);
    let (own, others) = both.system.split_at(first.system.len());
    Ok(with_helper(&both, |t| {
        own.iter().map(|f| f * t).chain(others.iter().map(|g| g * (1 - t))).collect()
    }))
}

/// `I + (1 - t*f)`, without `t`.
pub(crate) fn saturation(ideal: &Recipe, nonzero: &Polynomial) -> Recipe {
    let both = side_by_side(ideal, &visible_to(ideal, &[nonzero.clone()].into()));
    let (own, nonzero) = both.system.split_at(ideal.system.len());
    with_helper(&both, |t| own.iter().cloned().chain([&nonzero[0] * t - 1]).collect())
}
