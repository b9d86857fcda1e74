//! The rung that always works: the roots, multiple ones too, from a univariate representation.
//!
//! For rational and Gaussian input the representation is exact, rebuilt from many primes. For
//! other input it is computed in brackets. Either way its roots are isolated with proof, and the
//! coordinates are enclosed by evaluating it on those boxes. Simple roots that are proven already
//! are left out of it, so that its degree is that of the rest.

use super::count::Count;
use super::modular::{GENERIC_BITS, Modular, entries, random_form, task};
use super::spectrum::Which;
use super::trace_form::Algebra;
use crate::arith::{Ball, Bits, Enclosure, Located, Magnitude, Scalar, is_refined};
use crate::coeff::{Bracket, BracketCoeff, Coefficient, Evidence};
use crate::engine::{Recipe, Task, run};
use crate::linalg::hankel;
use crate::poly::{Constant, Scaling};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};
use crate::runtime::limits::Limit;
use crate::univariate::aberth;
use crate::univariate::horner::{derivative, evaluate};

/// Refuses matrices of `entries` complex floats of `bits` bits if they would exhaust memory.
pub(super) fn check_memory(entries: usize, bits: Bits, control: &Control) -> Result<()> {
    let bytes = size_of::<Ball>() as u64 + u64::from(bits.0) / 4;
    control.limits.check(Limit::MatrixSize, (entries as u64).saturating_mul(bytes / 4))?;
    control.charge(entries, bytes as usize)
}

/// Gives distinct simple roots of the ideal, with the bits asked for.
pub(super) type Proven<'a> = dyn FnMut(Bits) -> Result<Vec<Located>> + 'a;

/// Some roots, and the representation of the others.
type Split = (Vec<Located>, Vec<Vec<Ball>>);

pub(super) struct Parametrization<'a> {
    task: Task,
    ring: Option<&'a Modular<'a>>,
    /// The scales of the variables.
    shifts: Vec<i64>,
    form: Vec<Constant>,
    /// The number of roots with multiplicity.
    size: usize,
    /// How many proven roots are left out, once the form is chosen.
    omitted: Option<usize>,
    /// Approximations of some roots.
    pub starts: Vec<Vec<Ball>>,
    /// The exact representation of the others, once it is needed.
    exact: Option<Vec<Vec<Constant>>>,
    /// Without a ring, the zero decisions at the last precision, which the next must repeat.
    profile: Option<Vec<usize>>,
    /// Approximations of the values of the form, kept from one precision to the next.
    values: Vec<Scalar>,
    /// The last answer. Close roots leave it with far more digits than were asked for.
    located: Vec<Located>,
    /// The precision of the representation, and that lost in evaluating it.
    bits: Bits,
    control: &'a Control,
}

/// The number of distinct roots of a recipe with at least one variable, and what it rests on.
pub(super) fn count_distinct(
    recipe: &Recipe,
    scaling: &Scaling,
    control: &Control,
) -> Result<(usize, Evidence)> {
    let (layout, evidence) =
        run::structure(&Task { recipe: recipe.clone(), goals: Vec::new() }, control)?;
    let (size, shifts) =
        (layout.staircase.finite_size(control)?, &scaling.shifts[recipe.eliminated..]);
    if size <= 1 {
        return Ok((size, evidence));
    }
    if let Some(ring) = Modular::new(recipe, shifts, &Count::new(size, evidence), control)? {
        return Ok((ring.census.distinct, evidence));
    }
    let mut all = Parametrization::new(recipe, shifts, size, None, control)?;
    Ok((all.roots(Bits::DOUBLE, &mut |_| Ok(Vec::new()))?.len(), Evidence::Numeric))
}

/// The precision that tells the roots apart once the constants are free of relations. Down to
/// there, roots that seem to coincide are no sign of one.
fn innocent_bits(task: &Task, shifts: &[i64], size: usize, control: &Control) -> Result<Bits> {
    let recipe = run::without_relations(task).recipe;
    let (layout, evidence) =
        run::structure(&Task { recipe: recipe.clone(), goals: Vec::new() }, control)?;
    if layout.staircase.degree(control)?.is_some_and(|degree| degree == size)
        && let Some(ring) = Modular::new(&recipe, shifts, &Count::new(size, evidence), control)?
    {
        let mut all = Parametrization::new(&recipe, shifts, size, Some(&ring), control)?;
        all.roots(Bits::DOUBLE, &mut |_| Ok(Vec::new()))?;
        return Ok(all.bits.doubled());
    }
    Ok(Bits::DOUBLE)
}

fn balls(brackets: Vec<Vec<Bracket>>) -> Vec<Vec<Ball>> {
    brackets.into_iter().map(|row| row.into_iter().map(|bracket| bracket.0).collect()).collect()
}

impl<'a> Parametrization<'a> {
    /// For a recipe with at least one variable, and `size` roots with multiplicity, at least one.
    pub fn new(
        recipe: &Recipe,
        shifts: &[i64],
        size: usize,
        ring: Option<&'a Modular<'a>>,
        control: &'a Control,
    ) -> Result<Self> {
        let task = task(recipe);
        let (form, bits) = match ring {
            Some(_) => (Vec::new(), Bits(127)),
            None => {
                let innocent = innocent_bits(&task, shifts, size, control)?;
                let form = random_form(shifts, GENERIC_BITS, &mut task.random());
                (form, run::deciding_bits(&task).max(innocent))
            }
        };
        Ok(Self {
            task,
            ring,
            shifts: shifts.to_vec(),
            form,
            size,
            omitted: None,
            starts: Vec::new(),
            exact: None,
            profile: None,
            values: Vec::new(),
            located: Vec::new(),
            bits,
            control,
        })
    }

    fn weights(&self) -> Result<Vec<Bracket>> {
        self.form.iter().map(|weight| BracketCoeff::with_bits(self.bits).embed(weight)).collect()
    }

    fn value_at(&self, weights: &[Bracket], point: &[Ball]) -> Ball {
        let mut sum = Ball::zero(self.bits);
        weights
            .iter()
            .zip(point)
            .for_each(|(weight, x)| sum.accumulate_product(false, &weight.0, x));
        sum
    }

    /// Chooses a form for the roots that are left by `count` proven ones, and forgets what belongs
    /// to another set. Returns a set that holds them.
    fn omit(&mut self, count: usize) -> Result<Which> {
        let has_all = count > 0 && self.ring.is_some_and(|ring| ring.census.simple == count);
        let which = if has_all { Which::Multiple } else { Which::All };
        if self.omitted.replace(count) != Some(count) {
            if let Some(ring) = self.ring {
                self.form = ring.separating_form(&self.shifts, which)?;
            }
            let weights = self.weights()?;
            let starts = self.starts.iter().filter(|_| count == 0);
            self.values = starts.map(|point| self.value_at(&weights, point).mid).collect();
            self.exact = None;
        }
        Ok(which)
    }

    /// Primes can tell the simple roots from the others, but not some of them from the rest.
    fn exactly(&mut self, ring: &Modular<'_>, mut known: Vec<Located>) -> Result<Split> {
        if known.len() != ring.census.simple {
            known.clear();
        }
        let which = self.omit(known.len())?;
        if self.exact.is_none() {
            self.exact = Some(ring.lifted(&self.form, which)?);
        }
        let enclosed = |row: &Vec<Constant>| row.iter().map(|c| c.enclose(self.bits)).collect();
        Ok((known, self.exact.iter().flatten().map(enclosed).collect::<Result<_>>()?))
    }

    /// Traces are sums over the roots, so the terms of the proven ones can be subtracted.
    fn in_brackets(
        &mut self,
        ring: &Modular<'_>,
        proven: &mut Proven<'_>,
    ) -> Result<Option<Split>> {
        let (domain, control) = (BracketCoeff::with_bits(self.bits), self.control);
        check_memory(entries(&self.task, self.size), self.bits, control)?;
        let recording = ring.products()?;
        let Ok(matrices) = recording.program().replay_in(&domain, control)? else {
            return Ok(None);
        };
        let known = proven(self.bits)?;
        self.omit(known.len())?;
        let weights = self.weights()?;
        let action = Algebra::new(&domain, &recording.layout, matrices, control)?.action(&weights);
        let mut sums = action.power_sums(ring.census.distinct.saturating_sub(known.len()))?;
        for root in &known {
            control.check()?;
            let (value, one) = (self.value_at(&weights, &root.boxes), Ball::one(self.bits));
            for (sums, factor) in sums.iter_mut().zip(std::iter::once(&one).chain(&root.boxes)) {
                let mut term = Ball::of(factor, 0, self.bits);
                for sum in sums {
                    sum.0.accumulate(true, &term);
                    term = term.mul(&value);
                }
            }
        }
        let traces: Vec<Ball> = sums[0].iter().map(|sum| sum.0.clone()).collect();
        let Some(minimal) = hankel::recurrence(&traces, control)? else { return Ok(None) };
        let polynomials =
            action.with_numerators(minimal.into_iter().map(Bracket).collect(), &sums)?;
        Ok(Some((known, balls(polynomials))))
    }

    /// Brackets decide how many roots are distinct, and two precisions must agree.
    fn numerically(&mut self) -> Result<Option<Split>> {
        self.omit(0)?;
        check_memory(entries(&self.task, self.size), self.bits, self.control)?;
        let (domain, wanted) =
            (BracketCoeff::with_bits(self.bits), BracketCoeff::with_digits(self.bits.digits()));
        // These digits are working precision, and not the caller's.
        let mut control = self.control.clone();
        control.limits.set(Limit::Digits, control.limits.get(Limit::Precision));
        let outcome = run::execute(&self.task, &wanted, None, &control)?;
        if outcome.values.len() != self.size * self.form.len() {
            return Err(Error::Precision(
                "the number of roots changes with the precision; simplify the constants of the input"
                    .to_owned(),
            ));
        }
        let found = Algebra::new(&domain, &outcome.layout, outcome.values, self.control)?
            .action(&self.weights()?)
            .representation(self.size)?;
        let Some(found) = found else { return Ok(None) };
        let is_confirmed = self.profile.replace(found.profile) == self.profile;
        Ok(is_confirmed.then(|| (Vec::new(), balls(found.polynomials))))
    }

    /// All roots in the original variables, each coordinate with `wanted` bits or around zero.
    pub fn roots(&mut self, wanted: Bits, proven: &mut Proven<'_>) -> Result<Vec<Located>> {
        let is_sharp = |root: &Located| is_refined(&root.boxes, wanted);
        if self.bits > wanted && !self.located.is_empty() && self.located.iter().all(is_sharp) {
            return Ok(self.located.clone());
        }
        loop {
            run::check_precision(self.bits, self.control)?;
            let split = match self.ring {
                Some(ring) if ring.is_gaussian() => Some(self.exactly(ring, proven(wanted)?)?),
                Some(ring) => self.in_brackets(ring, proven)?,
                None => self.numerically()?,
            };
            if let Some((known, polynomials)) = split
                && let Some(values) =
                    aberth::isolate(&polynomials[0], &mut self.values, self.control)?
                && self.bits > wanted
            {
                let slope = derivative(&polynomials[0]);
                let cost = 500 * values.len().pow(2) * polynomials.len();
                let roots = self.control.map(&values, cost, |value| {
                    locate(&polynomials[1..], &slope, value, wanted, self.control)
                })?;
                let roots = roots.into_iter().chain(known.into_iter().map(Some));
                if let Some(roots) = roots.collect::<Option<Vec<Located>>>()
                    && roots.iter().map(|root| root.multiplicity).sum::<usize>() == self.size
                {
                    self.located.clone_from(&roots);
                    return Ok(roots);
                }
            }
            self.bits = self.bits.doubled().plus(1);
        }
    }
}

/// The root at which the form has `value`; `None` if the precision is too low.
fn locate(
    numerators: &[Vec<Ball>],
    slope: &[Ball],
    value: &Ball,
    wanted: Bits,
    control: &Control,
) -> Result<Option<Located>> {
    let weight = evaluate(&numerators[0], value, control)?;
    let (Some(inverse), Some(inverse_slope)) =
        (weight.inverse(), evaluate(slope, value, control)?.inverse())
    else {
        return Ok(None);
    };
    let multiplicity = weight.mul(&inverse_slope);
    let boxes = numerators[1..]
        .iter()
        .map(|numerator| Ok(evaluate(numerator, value, control)?.mul(&inverse)))
        .collect::<Result<Vec<Ball>>>()?;
    let is_sharp = multiplicity.radius < Magnitude::from(0.25) && is_refined(&boxes, wanted);
    Ok(is_sharp.then(|| Located::new(boxes, multiplicity.mid.re.to_f64().round() as usize)))
}
