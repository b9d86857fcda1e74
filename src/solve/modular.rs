//! The quotient ring modulo primes: how many roots are distinct or simple, a form that separates
//! them, and for Gaussian input their exact representation.

use rug::Rational;

use super::eigen::kept_variables;
use super::multiple_roots::{multiple_part, simple_factor};
use super::trace_form::Algebra;
use crate::arith::Random;
use crate::coeff::{Evidence, ModularCoeff};
use crate::engine::run::{self, Recording};
use crate::engine::{Goal, Recipe, Task};
use crate::poly::{Constant, Image, Irrationals};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};
use crate::runtime::limits::Limit;

/// Bits of the weights of a form that separates the roots but for a negligible chance.
pub(super) const GENERIC_BITS: u32 = 62;
/// What [`Limit::MatrixSize`] charges for a residue, in its entries of four bytes.
const RESIDUE_COST: u64 = 2;
/// Primes tried for two that agree.
const ATTEMPTS: usize = 20;

/// Asks for the multiplication matrix of each variable.
pub(super) fn task(recipe: &Recipe) -> Task {
    Task {
        recipe: recipe.clone(),
        goals: kept_variables(recipe).into_iter().map(Goal::Products).collect(),
    }
}

/// The entries of the multiplication matrices of a quotient ring of dimension `size`.
pub(super) fn entries(task: &Task, size: usize) -> usize {
    task.goals.len().saturating_mul(size).saturating_mul(size)
}

/// A linear form in the scaled variables, with random weights of `bits` bits.
pub(super) fn random_form(shifts: &[i64], bits: u32, random: &mut Random) -> Vec<Constant> {
    let weight = |&shift: &i64| {
        (Rational::from(random.below(2 << bits) as i64 - (1 << bits)) >> shift as isize).into()
    };
    shifts.iter().map(weight).collect()
}

fn no_representation() -> Error {
    Error::Precision(
        "the roots could not be told apart modulo primes; simplify the constants of the input"
            .to_owned(),
    )
}

/// How many roots there are, without their multiplicities.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Census {
    pub distinct: usize,
    pub simple: usize,
}

impl Census {
    pub fn multiple(self) -> usize {
        self.distinct - self.simple
    }
}

pub(super) struct Modular<'a> {
    /// The run that gives the multiplication matrices.
    pub recording: Recording,
    pub census: Census,
    irrationals: Irrationals,
    is_real: bool,
    random: Random,
    control: &'a Control,
}

impl<'a> Modular<'a> {
    /// For `size` roots with multiplicity, at least one, and the scales of the kept variables.
    /// `None` if primes cannot be trusted to tell which roots coincide.
    pub fn new(
        recipe: &Recipe,
        shifts: &[i64],
        size: usize,
        evidence: Evidence,
        control: &'a Control,
    ) -> Result<Option<Self>> {
        let task = task(recipe);
        let (irrationals, mut random) = (Irrationals::of(task.constants()), task.random());
        if evidence == Evidence::Numeric || irrationals.is_doubtful() {
            return Ok(None);
        }
        let cost = RESIDUE_COST.saturating_mul(entries(&task, size) as u64);
        control.limits.check(Limit::MatrixSize, cost)?;
        control.charge(entries(&task, size), size_of::<u64>())?;
        let form = random_form(shifts, GENERIC_BITS, &mut random);
        let ring = Self {
            recording: run::learn(&task, control)?,
            census: Census::default(),
            irrationals,
            is_real: task.constants().all(Constant::is_real),
            random,
            control,
        };
        Ok(Some(Self { census: ring.values_of(&form, size)?, ..ring }))
    }

    pub fn is_gaussian(&self) -> bool {
        self.irrationals.are_gaussian()
    }

    /// The last variable alone, or else small weights, which keep the numbers short.
    pub fn separating_form(&self, shifts: &[i64]) -> Result<Vec<Constant>> {
        let mut random = self.random.clone();
        let last = (1..=shifts.len()).map(|k| i32::from(k == shifts.len()).into()).collect();
        let others =
            (2..=GENERIC_BITS).step_by(2).map(|bits| random_form(shifts, bits, &mut random));
        for form in std::iter::once(last).chain(others) {
            if self.values_of(&form, self.census.distinct)? == self.census {
                return Ok(form);
            }
        }
        Err(no_representation())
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
    ) -> Result<Option<Vec<Vec<u64>>>> {
        let (domain, weights) = (
            ModularCoeff { field: image.field },
            form.iter().map(|weight| image.residue(weight)).collect::<Option<Vec<u64>>>(),
        );
        let (Ok(values), Some(weights)) =
            (self.recording.program().replay_modulo(image, self.control)?, weights)
        else {
            return Ok(None);
        };
        let algebra = Algebra::new(&domain, &self.recording.layout, values, self.control)?;
        Ok(algebra.representation(&weights, bound)?.map(|found| found.polynomials))
    }

    /// The values that `form` takes, at most `bound`. An unlucky prime can only make them fewer.
    fn values_of(&self, form: &[Constant], bound: usize) -> Result<Census> {
        let (mut seen, mut random) = (Vec::new(), self.random.clone());
        for _ in 0..ATTEMPTS {
            let image = self.irrationals.random_image(&mut random);
            let Some(found) = self.representation(&image, form, bound)? else { continue };
            let simple = simple_factor(image.field, &found, self.control)?.len() - 1;
            let census = Census { distinct: found[0].len() - 1, simple };
            if census.distinct == bound || seen.contains(&census) {
                return Ok(census);
            }
            seen.push(census);
        }
        Err(no_representation())
    }

    /// The exact representation by a separating form, of all roots or of the multiple ones alone.
    /// Those have shorter numbers, which take fewer primes.
    pub fn lifted(&self, form: &[Constant], only_multiple: bool) -> Result<Vec<Vec<Constant>>> {
        let (distinct, is_real, random) = (self.census.distinct, self.is_real, self.random.clone());
        let residues = |image: &Image| match self.representation(image, form, distinct)? {
            Some(rows) if rows[0].len() != distinct + 1 => Ok(None),
            Some(rows) if only_multiple => {
                multiple_part(image.field, &rows, self.control).map(Some)
            }
            rows => Ok(rows),
        };
        let rows =
            run::lift(&self.irrationals, random, self.size().pow(3), self.control, |image| {
                if is_real {
                    return residues(image);
                }
                // The two images of `I` give the real and the imaginary parts.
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
