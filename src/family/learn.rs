//! Learning a family: the count and the templates modulo a prime, and then trials in doubles.

use std::collections::BTreeMap;

use super::circuit::Circuit;
use super::equations::Equations;
use super::found::Found;
use super::lanes::{Attempt, Lanes};
use super::lowering;
use super::macaulay::{self, Residues};
use super::paths::{Paths, Start};
use super::reading::Reading;
use super::solver::{Solver, Workspace};
use super::template::{Plan, Template};
use crate::arith::quad::WIDTH;
use crate::arith::{PrimeField, Random};
use crate::coeff::ModularCoeff;
use crate::engine::Recipe;
use crate::ideal::Context;
use crate::poly::{
    Constant, Irrationals, Monomial, Order, Polynomial, Rewritten, System, Variables,
};
use crate::runtime::control::{Control, Settings};
use crate::runtime::error::{Error, Result};
use crate::runtime::limits::Limit;

/// With more roots, following paths is cheaper than an eigenproblem.
const MOST_EIGENVALUES: usize = 100;
/// Weighted orders whose bases are tried, for a family with this many roots in all.
const ORDERS: usize = 24;
const ROOTS_OF_ALL_ORDERS: usize = 400;
/// The multiplications that all trials together may take, and the bounds on their number.
const TRIAL_WORK: usize = 400_000_000;
const TRIALS: [usize; 2] = [8, 512];
const TRIALS_BY_PATHS: usize = 2;
/// Code is generated once, so its templates are worth more trials.
const TRIALS_FOR_CODE: usize = 48;
/// An instance that needs a second try costs about this many that do not.
const PRICE_OF_A_FAILURE: f64 = 20.0;
/// Functions of parameters are taken at fractions with this denominator: short ones, so that their
/// relations are found.
const DENOMINATOR: u64 = 1009;
/// Primes tried for two that agree on the count.
const ATTEMPTS: usize = 8;

/// An instance at random values, modulo a random prime.
struct General {
    field: PrimeField,
    equations: Vec<Residues>,
    system: System,
}

impl General {
    /// `None` if a denominator vanishes.
    fn draw(rewritten: &Rewritten, random: &mut Random) -> Option<Self> {
        let (family, unknowns) = (&rewritten.system, rewritten.unknowns);
        let params = &family.vars()[unknowns..family.vars().len() - rewritten.derived.len()];
        let value = |name: &String| {
            let is_argument = rewritten
                .derived
                .iter()
                .any(|helper| helper.argument.used_vars().any(|used| used == name));
            match is_argument {
                true => Constant::from(1 + random.below(3 * DENOMINATOR)) / DENOMINATOR,
                false => random.word().into(),
            }
        };
        let values = rewritten.parameters(params.iter().map(value).collect()).ok()?;
        let image = Irrationals::of(family.constants().chain(&values)).random_image(random);
        let field = image.field;
        let values: Vec<u64> =
            values.iter().map(|value| image.residue(value)).collect::<Option<_>>()?;
        let residues = |polynomial: &Polynomial| {
            let mut sums = BTreeMap::<Monomial, u64>::new();
            for (constant, exponents) in polynomial.terms() {
                let powers = values.iter().zip(&exponents[unknowns..]).filter(|power| *power.1 > 0);
                let term = powers.fold(image.residue(constant)?, |product, (&value, &exponent)| {
                    field.mul(product, field.pow(value, exponent.into()))
                });
                let sum = sums.entry(exponents[..unknowns].into()).or_default();
                *sum = field.add(*sum, term);
            }
            Some(sums.into_iter().filter(|term| term.1 != 0).collect())
        };
        let equations: Vec<Residues> = family.iter().map(residues).collect::<Option<_>>()?;
        let vars: Variables = family.vars()[..unknowns].into();
        let polynomial = |terms: &Residues| {
            Polynomial::collect(
                vars.clone(),
                terms.iter().map(|(m, c)| (m.clone(), Constant::from(*c))),
            )
        };
        let system = System::new(vars.clone(), equations.iter().map(polynomial));
        Some(Self { field, equations, system })
    }

    /// The standard monomials; [`Error::InfinitelyMany`] unless they are finitely many.
    fn basis(&self, order: Order, control: &Control) -> Result<Vec<Monomial>> {
        let context = Context::new(ModularCoeff { field: self.field }, &Settings::default());
        let staircase = context.staircase(&Recipe::new(self.system.clone(), order), control)?;
        staircase.monomials(&Order::DegRevLex, control)
    }

    /// An instance with its degrevlex basis, which a second one confirms.
    fn confirmed(rewritten: &Rewritten, control: &Control) -> Result<(Self, Vec<Monomial>)> {
        let mut random = Random::seeded_by(&rewritten.system);
        let mut seen = Vec::new();
        for _ in 0..ATTEMPTS {
            let Some(general) = Self::draw(rewritten, &mut random) else { continue };
            let basis = general.basis(Order::DegRevLex, control)?;
            if seen.contains(&basis) {
                return Ok((general, basis));
            }
            seen.push(basis);
        }
        Err(Error::Precision(
            "no two primes agree on the number of roots; simplify the constants".into(),
        ))
    }

    fn plans(&self, first: Vec<Monomial>, control: &Control) -> Result<Vec<Plan>> {
        let mut random = Random::new(1);
        let orders = ORDERS.min(ROOTS_OF_ALL_ORDERS / first.len());
        let mut bases = vec![first];
        for k in 0..orders as u64 {
            // Early orders only break ties anew, and later ones favour some unknowns strongly.
            let spread = 20 + 15 * k;
            let weights = self.system.vars().iter().map(|_| (100 + random.below(spread)) as u32);
            let basis = self.basis(Order::Weighted(weights.collect()), control)?;
            if !bases.contains(&basis) {
                bases.push(basis);
            }
        }
        macaulay::plans(&self.equations, &bases, self.field, control)
    }
}

/// The inputs of instances with values near 1 in size, of both signs where that leaves them real.
fn trial_inputs(count: usize, rewritten: &Rewritten) -> Vec<f64> {
    /// Draws for one instance, the later ones positive.
    const DRAWS: usize = 40;
    let params = rewritten.system.vars().len() - rewritten.unknowns - rewritten.derived.len();
    let mut reading = Reading::new(rewritten);
    let mut random = Random::new(2);
    let mut inputs = Vec::new();
    for _ in 0..count {
        let start = inputs.len();
        for draw in 0..DRAWS {
            let values = (0..params).map(|_| random.signed_unit() + random.signed_unit());
            inputs.truncate(start);
            reading.append_inputs(
                values.map(|x| if draw < DRAWS / 4 { x } else { x.abs() * (1 + draw % 8) as f64 }),
                &mut inputs,
            );
            if inputs[start..].iter().all(|value| value.is_finite()) {
                break;
            }
        }
    }
    inputs
}

/// The share of the trials in which the first try does not do.
fn failures(
    equations: &Equations,
    template: &Template,
    values: &[f64],
    control: &Control,
) -> Result<f64> {
    let degree = template.plan.basis.len();
    let length = equations.circuit.inputs;
    let mut lanes = Lanes::new(equations, std::slice::from_ref(template), degree);
    let mut found = [(); WIDTH].map(|()| Found::new(equations.unknowns, degree));
    let mut failures = 0;
    for group in values.chunks_exact(WIDTH * length) {
        control.check()?;
        found.iter_mut().for_each(Found::clear);
        lanes.load(equations, group);
        let outcomes =
            lanes.run(Attempt { equations, template, nudged: None, is_real: false }, &mut found);
        for (found, outcome) in found.iter().zip(outcomes) {
            failures += usize::from(!found.is_complete()) + usize::from(!outcome.has_all_real);
        }
    }
    Ok((failures * length) as f64 / (2 * values.len()) as f64)
}

/// The template that is quickest with its failures counted in, and a steady one that is unlike it.
fn choose(
    solver: &Solver,
    plans: Vec<Plan>,
    least_trials: usize,
    control: &Control,
) -> Result<Vec<Template>> {
    let equations = &solver.equations;
    let templates: Vec<Template> =
        plans.into_iter().filter_map(|plan| Template::new(plan, equations)).collect();
    let work: usize = templates.iter().map(Template::cost).sum();
    let count = (TRIAL_WORK / work.max(1)).clamp(least_trials, TRIALS[1]).next_multiple_of(WIDTH);
    let values = trial_inputs(count, &solver.rewritten);
    let mut rated = control.map(templates, work * count / 4, |template| {
        Ok((failures(equations, &template, &values, control)?, template))
    })?;
    let price = |(failures, template): &(f64, Template)| {
        template.cost() as f64 * (1.0 + PRICE_OF_A_FAILURE * failures)
    };
    // An action that gives two roots one eigenvalue always fails, at least in half of the count.
    let always_fails = |rating: &(f64, Template)| rating.0 >= 0.5;
    rated.sort_by(|a, b| always_fails(a).cmp(&always_fails(b)).then(price(a).total_cmp(&price(b))));
    let mut rated = rated.into_iter();
    let Some((_, best)) = rated.next() else { return Ok(Vec::new()) };
    let is_alike = |template: &Template| template.plan.action == best.plan.action;
    let second = rated.min_by_key(|rating| (always_fails(rating), is_alike(&rating.1)));
    Ok(std::iter::once(best).chain(second.map(|rating| rating.1)).collect())
}

/// What learning found. It speaks only of the equations, so it can be saved.
pub(crate) struct Lesson {
    /// The number of roots of a general instance.
    pub degree: usize,
    pub plans: Vec<Plan>,
    pub start: Option<Start>,
}

impl Lesson {
    /// That of a family which doubles do not serve.
    #[cfg(feature = "serde")]
    pub fn count(degree: usize) -> Self {
        Self { degree, plans: Vec::new(), start: None }
    }
}

impl Solver {
    /// One that knows no way to the roots yet; `None` if doubles cannot hold the equations.
    fn untaught(rewritten: &Rewritten, degree: usize, control: &Control) -> Result<Option<Self>> {
        let (system, unknowns) = (&rewritten.system, rewritten.unknowns);
        if degree == 0 || unknowns == 0 {
            return Ok(None);
        }
        let circuit = Circuit::new(system, unknowns, system.vars().len() - unknowns, control)?;
        Ok(circuit.map(|(circuit, terms)| Self {
            rewritten: rewritten.clone(),
            equations: Equations::new(circuit, terms, rewritten),
            templates: Vec::new(),
            paths: None,
            degree,
        }))
    }

    /// Whether at least half of some random instances are solved in the end.
    fn is_dependable(&self, control: &Control) -> Result<bool> {
        let count = if self.paths.is_some() { TRIALS_BY_PATHS } else { TRIALS[0] };
        let Workspace { found: [mut found, ..], mut scratch, .. } = self.workspace();
        let mut solved = 0;
        // The first is where paths start.
        for inputs in
            trial_inputs(1 + count, &self.rewritten).chunks(self.equations.circuit.inputs).skip(1)
        {
            control.check()?;
            found.clear();
            solved += usize::from(self.search(inputs, &mut scratch, &mut found, control)?);
            if 2 * solved >= count {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Turns to paths from `start`, and returns whether they serve.
    fn starts_from(&mut self, start: Start, control: &Control) -> Result<bool> {
        let fits = start.values.len() == self.params()
            && start.roots.len() == self.degree
            && start.roots.iter().all(|root| root.len() == self.equations.unknowns)
            && self.equations.len() >= self.equations.unknowns;
        if !fits {
            return Ok(false);
        }
        self.templates.clear();
        self.paths = Some(Paths::new(&self.rewritten, start)?);
        self.is_dependable(control)
    }

    /// The same family by templates of several stages, or why there are none.
    pub(super) fn in_stages(&self, control: &Control) -> Result<Self> {
        let refusal = |reason: String| {
            Error::invalid(format!(
                "code is generated from an elimination template, but {reason}; write the family in \
                 fewer unknowns or lower degrees, or call the library, which follows paths"
            ))
        };
        let solver = Self::untaught(&self.rewritten, self.degree, control)?;
        let Some(mut solver) = solver.filter(|_| self.degree <= MOST_EIGENVALUES) else {
            return Err(refusal(format!(
                "{} roots are more than the {MOST_EIGENVALUES} that one serves",
                self.degree
            )));
        };
        let (general, basis) = General::confirmed(&self.rewritten, control)?;
        let plans = lowering::plans(&general.equations, &basis, general.field, control)?;
        if plans.is_empty() {
            return Err(refusal(format!(
                "none was found with up to {} stages of {} rows",
                lowering::MOST_STAGES,
                lowering::MOST_ROWS
            )));
        }
        solver.templates = choose(&solver, plans, TRIALS_FOR_CODE, control)?;
        match solver.is_dependable(control)? {
            true => Ok(solver),
            false => Err(refusal("those that were found lose too many digits in doubles".into())),
        }
    }

    #[cfg(feature = "serde")]
    pub fn lesson(&self) -> Lesson {
        Lesson {
            degree: self.degree,
            plans: self.templates.iter().map(|template| template.plan.clone()).collect(),
            start: self.paths.as_ref().map(|paths| paths.start.clone()),
        }
    }

    /// `None` unless the lesson fits the equations and works on them.
    fn recall(rewritten: &Rewritten, lesson: Lesson, control: &Control) -> Result<Option<Self>> {
        let Lesson { degree, plans, start } = lesson;
        control.limits.check(Limit::Roots, degree as u64)?;
        let Some(mut solver) = Self::untaught(rewritten, degree, control)? else { return Ok(None) };
        if let Some(start) = start {
            return Ok(solver.starts_from(start, control)?.then_some(solver));
        }
        let fits = |plan: &Plan| {
            plan.basis.len() == degree
                && degree <= MOST_EIGENVALUES
                && plan.rows.len() <= macaulay::MOST_ROWS
        };
        let plans = plans.into_iter().take(2).filter(fits);
        solver.templates =
            plans.filter_map(|plan| Template::new(plan, &solver.equations)).collect();
        Ok((!solver.templates.is_empty() && solver.is_dependable(control)?).then_some(solver))
    }
}

/// The number of roots of a general instance, and a solver in doubles if there is one. A `saved`
/// lesson spares the work if it still serves.
pub(crate) fn learn(
    family: &System,
    saved: Option<Lesson>,
    control: &Control,
) -> Result<(usize, Option<Solver>)> {
    let rewritten = &family.rewritten()?;
    if let Some(lesson) = saved
        && let Some(solver) = Solver::recall(rewritten, lesson, control)?
    {
        return Ok((solver.degree, Some(solver)));
    }
    let (general, basis) = General::confirmed(rewritten, control)?;
    let degree = basis.len();
    let Some(mut solver) = Solver::untaught(rewritten, degree, control)? else {
        return Ok((degree, None));
    };
    if degree <= MOST_EIGENVALUES {
        solver.templates = choose(&solver, general.plans(basis, control)?, TRIALS[0], control)?;
    }
    if solver.is_dependable(control)? {
        return Ok((degree, Some(solver)));
    }
    let serves =
        match Start::solve(rewritten, &trial_inputs(1, rewritten)[..solver.params()], control) {
            Err(Error::Invalid(_) | Error::Precision(_) | Error::InfinitelyMany { .. }) => false,
            start => solver.starts_from(start?, control)?,
        };
    Ok((degree, serves.then_some(solver)))
}
