//! The rung that always works: all roots, multiple ones too, from a univariate representation.
//!
//! For rational and Gaussian input the representation is exact, rebuilt from many primes. For
//! other input it is computed in brackets. Either way its roots are isolated with proof, and the
//! coordinates are enclosed by evaluating it on those boxes.

use rug::Rational;

use super::eigen::kept_variables;
use super::settle::Located;
use super::trace_form::{Algebra, Representation};
use super::univariate::{self, evaluate};
use crate::arith::{Ball, Bits, Magnitude, Random, Scalar};
use crate::coeff::{BracketCoeff, Coefficient, Evidence, ModularCoeff};
use crate::control::Control;
use crate::engine::run::{self, Recording};
use crate::engine::{Goal, Recipe, Task};
use crate::error::{Error, Result};
use crate::limits::Limit;
use crate::poly::{Constant, Image, Irrationals, Scaling};

/// Bits of the weights of a form that separates the roots but for a negligible chance.
const GENERIC_BITS: u32 = 62;

/// What [`Limit::MatrixSize`] charges for a residue, in its entries of four bytes.
const RESIDUE_COST: u64 = 2;

/// Refuses matrices of `entries` complex floats of `bits` bits if they would exhaust memory.
pub(super) fn check_memory(entries: usize, bits: Bits, control: &Control) -> Result<()> {
    let bytes = size_of::<Ball>() as u64 + u64::from(bits.0) / 4;
    control.limits.check(Limit::MatrixSize, (entries as u64).saturating_mul(bytes / 4))
}

/// The entries of the multiplication matrices of a quotient ring of dimension `size`.
fn entries(task: &Task, size: usize) -> usize {
    task.goals.len().saturating_mul(size).saturating_mul(size)
}

fn task(recipe: &Recipe) -> Task {
    Task {
        recipe: recipe.clone(),
        goals: kept_variables(recipe).into_iter().map(Goal::Products).collect(),
    }
}

/// Whether arithmetic modulo primes can be trusted to tell which roots coincide.
fn has_image(task: &Task, evidence: Evidence) -> bool {
    evidence != Evidence::Numeric && !Irrationals::of(task.constants()).may_hide_relations()
}

/// The quotient ring modulo primes.
struct Modular<'a> {
    recording: Recording,
    irrationals: Irrationals,
    control: &'a Control,
}

impl<'a> Modular<'a> {
    fn new(task: &Task, size: usize, control: &'a Control) -> Result<Self> {
        let cost = RESIDUE_COST.saturating_mul(entries(task, size) as u64);
        control.limits.check(Limit::MatrixSize, cost)?;
        Ok(Self {
            recording: run::learn(task, control)?,
            irrationals: Irrationals::of(task.constants()),
            control,
        })
    }

    fn size(&self) -> usize {
        self.recording.layout.shapes.len() / self.recording.layout.staircase.variables
    }

    /// `None` if the prime does not serve.
    fn representation(
        &self,
        image: &Image,
        form: &[Constant],
        bound: usize,
    ) -> Result<Option<Representation<u64>>> {
        let (domain, weights) = (
            ModularCoeff { field: image.field },
            form.iter().map(|weight| image.residue(weight)).collect::<Option<Vec<u64>>>(),
        );
        let (Ok(values), Some(weights)) =
            (self.recording.program().replay_modulo(image, self.control)?, weights)
        else {
            return Ok(None);
        };
        Algebra::new(&domain, &self.recording.layout, values, self.control)?
            .representation(&weights, bound)
    }

    /// The number of values that `form` takes and the profile of its recurrence, which an unlucky
    /// prime can only shorten.
    fn values_of(
        &self,
        form: &[Constant],
        bound: usize,
        random: &mut Random,
    ) -> Result<(usize, Vec<usize>)> {
        let mut seen = Vec::new();
        for _ in 0..20 {
            let Some(found) =
                self.representation(&self.irrationals.random_image(random), form, bound)?
            else {
                continue;
            };
            let summary = (found.polynomials[0].len() - 1, found.profile);
            if summary.0 == bound && summary.1.len() == 2 * bound || seen.contains(&summary) {
                return Ok(summary);
            }
            seen.push(summary);
        }
        Err(no_representation())
    }

    /// The coefficients as real and imaginary parts, from the two images of `I`.
    fn lifted(
        &self,
        form: &[Constant],
        count: usize,
        is_real: bool,
        random: Random,
    ) -> Result<Vec<Vec<Constant>>> {
        let residues = |image: &Image| {
            Ok(self
                .representation(image, form, count)?
                .map(|found| found.polynomials)
                .filter(|rows| rows[0].len() == count + 1))
        };
        let rows =
            run::lift(&self.irrationals, random, self.size().pow(3), self.control, |image| {
                if is_real {
                    return residues(image);
                }
                let (field, Some(plus), Some(minus)) =
                    (image.field, residues(image)?, residues(&image.conjugate())?)
                else {
                    return Ok(None);
                };
                let (half, half_i) = (
                    field.inverse(2).unwrap_or(0),
                    field.inverse(field.add(image.i, image.i)).unwrap_or(0),
                );
                let parts = |(&a, &b): (&u64, &u64)| {
                    [field.mul(field.add(a, b), half), field.mul(field.sub(a, b), half_i)]
                };
                Ok(Some(
                    plus.iter()
                        .zip(&minus)
                        .map(|(plus, minus)| plus.iter().zip(minus).flat_map(parts).collect())
                        .collect(),
                ))
            })?;
        let constant = |parts: &[Rational]| {
            parts[1..].iter().fold(Constant::from(&parts[0]), |re, im| re + Constant::i() * im)
        };
        Ok(rows
            .ok_or_else(no_representation)?
            .iter()
            .map(|row| row.chunks(if is_real { 1 } else { 2 }).map(constant).collect())
            .collect())
    }
}

fn no_representation() -> Error {
    Error::Precision(
        "the roots could not be told apart modulo primes; simplify the constants of the input"
            .to_owned(),
    )
}

/// A linear form in the scaled variables, with random weights of `bits` bits.
fn random_form(shifts: &[i64], bits: u32, random: &mut Random) -> Vec<Constant> {
    let weight = |&shift: &i64| {
        (Rational::from(random.below(2 << bits) as i64 - (1 << bits)) >> shift as isize).into()
    };
    shifts.iter().map(weight).collect()
}

enum Coefficients {
    Exact(Vec<Vec<Constant>>),
    /// To be computed in brackets, whose zero decisions must give this profile. Without a modular
    /// image it is that of the last precision tried.
    Bracketed {
        profile: Option<Vec<usize>>,
        has_image: bool,
    },
}

pub(super) struct Parametrization<'a> {
    task: Task,
    form: Vec<Constant>,
    coefficients: Coefficients,
    /// The number of roots with multiplicity, and a bound on the distinct ones.
    counts: (usize, usize),
    /// Approximations of the values of the form, kept from one precision to the next.
    values: Vec<Scalar>,
    /// The precision of the representation, and that lost in evaluating it.
    bits: Bits,
    control: &'a Control,
}

impl<'a> Parametrization<'a> {
    /// The number of distinct roots of a recipe with at least one variable.
    pub fn count_distinct(
        recipe: &Recipe,
        scaling: &Scaling,
        control: &'a Control,
    ) -> Result<usize> {
        let (layout, evidence) =
            run::structure(&Task { recipe: recipe.clone(), goals: Vec::new() }, control)?;
        let (size, task) = (layout.staircase.finite_size(control)?, task(recipe));
        if size <= 1 {
            return Ok(size);
        }
        if !has_image(&task, evidence) {
            return Ok(Self::new(recipe, scaling, size, evidence, control)?
                .roots(Bits::DOUBLE)?
                .len());
        }
        let (form, mut random) = (
            random_form(&scaling.shifts[recipe.eliminated..], GENERIC_BITS, &mut task.random()),
            task.random(),
        );
        Ok(Modular::new(&task, size, control)?.values_of(&form, size, &mut random)?.0)
    }

    /// For a recipe with at least one variable, and `size` roots with multiplicity, at least one.
    pub fn new(
        recipe: &Recipe,
        scaling: &Scaling,
        size: usize,
        evidence: Evidence,
        control: &'a Control,
    ) -> Result<Self> {
        let (task, shifts) = (task(recipe), &scaling.shifts[recipe.eliminated..]);
        let (mut random, irrationals) = (task.random(), Irrationals::of(task.constants()));
        let (mut form, mut distinct) = (random_form(shifts, GENERIC_BITS, &mut random), size);
        let mut coefficients = Coefficients::Bracketed { profile: None, has_image: false };
        if has_image(&task, evidence) {
            let modular = Modular::new(&task, size, control)?;
            distinct = modular.values_of(&form, size, &mut random)?.0;
            // The last variable alone, or else small weights, keep the numbers short.
            form = (1..=shifts.len()).map(|k| i32::from(k == shifts.len()).into()).collect();
            let mut found = modular.values_of(&form, distinct, &mut random)?;
            for bits in (2..GENERIC_BITS).step_by(2) {
                if found.0 < distinct {
                    form = random_form(shifts, bits, &mut random);
                    found = modular.values_of(&form, distinct, &mut random)?;
                }
            }
            coefficients = match irrationals.are_gaussian() {
                true => Coefficients::Exact(modular.lifted(
                    &form,
                    distinct,
                    task.constants().all(Constant::is_real),
                    random,
                )?),
                false => Coefficients::Bracketed { profile: Some(found.1), has_image: true },
            };
        }
        let bits = if has_image(&task, evidence) { Bits(127) } else { run::deciding_bits(&task) };
        Ok(Self {
            task,
            form,
            coefficients,
            counts: (size, distinct),
            values: Vec::new(),
            bits,
            control,
        })
    }

    /// Whether brackets alone decided which roots coincide.
    pub fn is_numeric(&self) -> bool {
        matches!(self.coefficients, Coefficients::Bracketed { has_image: false, .. })
    }

    /// Starts the univariate iteration from roots that are known approximately.
    pub fn start_from(&mut self, points: &[Vec<Scalar>]) -> Result<()> {
        let weights = self
            .form
            .iter()
            .map(|weight| weight.enclose(self.bits))
            .collect::<Result<Vec<Ball>>>()?;
        let value = |point: &Vec<Scalar>| {
            let mut sum = Scalar::zero(self.bits);
            weights
                .iter()
                .zip(point)
                .for_each(|(weight, x)| _ = sum.accumulate_product(false, &weight.mid, x));
            sum
        };
        self.values = points.iter().map(value).collect();
        Ok(())
    }

    /// The representation as balls at the current precision; `None` if that is too low.
    fn balls(&mut self) -> Result<Option<Vec<Vec<Ball>>>> {
        let (profile, has_image) = match &mut self.coefficients {
            Coefficients::Exact(rows) => {
                return rows
                    .iter()
                    .map(|row| row.iter().map(|c| c.enclose(self.bits)).collect())
                    .collect::<Result<_>>()
                    .map(Some);
            }
            Coefficients::Bracketed { profile, has_image } => (profile, *has_image),
        };
        check_memory(entries(&self.task, self.counts.0), self.bits, self.control)?;
        let (domain, outcome) = (
            BracketCoeff::with_bits(self.bits),
            run::execute(
                &self.task,
                &BracketCoeff::with_digits(self.bits.digits()),
                None,
                self.control,
            )?,
        );
        let weights =
            self.form.iter().map(|weight| domain.embed(weight)).collect::<Result<Vec<_>>>()?;
        let found = Algebra::new(&domain, &outcome.layout, outcome.values, self.control)?
            .representation(&weights, self.counts.1)?;
        let Some(found) = found else { return Ok(None) };
        let is_confirmed = profile.as_ref() == Some(&found.profile);
        if !has_image {
            *profile = Some(found.profile);
        }
        Ok(is_confirmed.then(|| {
            found
                .polynomials
                .into_iter()
                .map(|row| row.into_iter().map(|bracket| bracket.0).collect())
                .collect()
        }))
    }

    /// All roots in the original variables, each coordinate with `wanted` bits or around zero.
    pub fn roots(&mut self, wanted: Bits) -> Result<Vec<Located>> {
        loop {
            run::check_precision(self.bits, self.control)?;
            if let Some(polynomials) = self.balls()?
                && let Some(values) =
                    univariate::isolate(&polynomials[0], &mut self.values, self.control)?
                && self.bits > wanted
            {
                let slope = univariate::derivative(&polynomials[0]);
                let cost = 500 * values.len().pow(2) * polynomials.len();
                let roots = self.control.map(&values, cost, |value| {
                    locate(&polynomials[1..], &slope, value, wanted, self.control)
                })?;
                let roots = roots.into_iter().collect::<Option<Vec<Located>>>();
                if let Some(roots) = roots.filter(|roots| {
                    roots.iter().map(|root| root.multiplicity).sum::<usize>() == self.counts.0
                }) {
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
    let is_sharp =
        multiplicity.radius < Magnitude::from(0.25) && super::krawczyk::is_refined(&boxes, wanted);
    Ok(is_sharp.then(|| Located::new(boxes, multiplicity.mid.re.to_f64().round() as usize)))
}
