//! The quotient ring modulo primes: how many roots are distinct or simple, a form that separates
//! them, and for Gaussian input their exact representation.

use std::sync::{Arc, OnceLock};

use rug::Rational;

use super::action::{Action, bands};
use super::count::Count;
use super::hensel;
use super::spectrum::{Census, Spectrum, Which};
use super::trace_form::Algebra;
use crate::arith::Random;
use crate::coeff::{Evidence, ModularCoeff, RationalCoeff};
use crate::engine::run::{self, Recording};
use crate::engine::{Goal, Recipe, Task};
use crate::poly::{Constant, Image, Irrationals, Polynomial};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};
use crate::runtime::limits::Limit;

/// Bits of the weights of a form that separates the roots but for a negligible chance.
pub(super) const GENERIC_BITS: u32 = 62;
/// What [`Limit::MatrixSize`] charges for a residue, in its entries of four bytes.
const RESIDUE_COST: u64 = 2;
/// Multiply-adds from which a replay modulo a prime takes about a millisecond.
const LONG_RUN: u64 = 1_000_000;
/// Up to this many roots, the matrices take fewer primes than the representation.
const FEW_ROOTS: usize = 16;
/// A product in Hensel's lifting costs about as much as so many multiply-adds of the run, over
/// all the primes that it spares.
const HENSEL_COST: f64 = 20.0;
/// From this many roots, one more variable is cheaper than a matrix for each.
const ADJOINED_FROM: usize = 64;
/// Primes tried for two that agree.
const ATTEMPTS: usize = 20;

/// Asks for the multiplication matrix of each variable.
pub(super) fn task(recipe: &Recipe) -> Task {
    Task { recipe: recipe.clone(), goals: vec![Goal::Matrices(usize::MAX)] }
}

/// Asks for the count, and for those matrices too if they may be lifted from that run.
pub(super) fn task_of_count(recipe: &Recipe) -> Task {
    let goals = is_rational(recipe).then_some(Goal::Matrices(FEW_ROOTS));
    Task { recipe: recipe.clone(), goals: goals.into_iter().collect() }
}

fn is_rational(recipe: &Recipe) -> bool {
    recipe.system.constants().all(|constant| constant.as_rational().is_some())
}

/// Asks for the matrix of a linear form, and for the normal forms of the variables. The form is
/// adjoined as the last variable, whose matrix takes hardly more than the basis.
fn task_of_form(recipe: &Recipe, form: &[Constant]) -> Task {
    let [last] = Polynomial::variables([recipe.system.unused_name("t").as_str()]);
    let sum: Polynomial =
        recipe.kept_variables().iter().zip(form).map(|(x, weight)| x * weight.clone()).sum();
    let mut recipe = recipe.clone();
    recipe.system.push(sum - last);
    let mut variables = recipe.kept_variables();
    let goals =
        variables.pop().map(Goal::Products).into_iter().chain([Goal::NormalForms(variables)]);
    Task { recipe, goals: goals.collect() }
}

/// The entries of the multiplication matrices of a quotient ring of dimension `size`.
pub(super) fn entries(task: &Task, size: usize) -> usize {
    task.recipe.vars().len().saturating_mul(size).saturating_mul(size)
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

/// The runs that the roots are read from.
struct Ring<'a> {
    task: Task,
    size: usize,
    /// The run that gives the matrix of each variable, once it is needed.
    products: OnceLock<Arc<Recording>>,
    /// A generic linear form, and for many roots the run that gives its matrix.
    form: Vec<Constant>,
    adjoined: Option<Recording>,
    control: &'a Control,
}

impl Ring<'_> {
    fn products(&self) -> Result<&Arc<Recording>> {
        if let Some(recording) = self.products.get() {
            return Ok(recording);
        }
        self.control.charge(entries(&self.task, self.size), size_of::<u64>())?;
        let recording = run::learn(&self.task, self.control)?;
        Ok(self.products.get_or_init(|| Arc::new(recording)))
    }

    fn recording(&self) -> Result<&Recording> {
        self.adjoined.as_ref().map_or_else(|| Ok(&**self.products()?), Ok)
    }

    /// The multiply-adds of the run, if it is long, on rational input, and has few roots.
    fn long_work(&self) -> Result<Option<u64>> {
        if self.size > FEW_ROOTS || !is_rational(&self.task.recipe) {
            return Ok(None);
        }
        Ok(Some(self.products()?.work()).filter(|&work| work > LONG_RUN))
    }

    /// The results of such a run, which is better lifted once than repeated for each prime of the
    /// representation.
    fn fractions(&self) -> Result<Option<Vec<Vec<Rational>>>> {
        if self.long_work()?.is_none() {
            return Ok(None);
        }
        let (recording, domain) = (self.products()?, &RationalCoeff::new());
        let outcome = run::replay_or_execute(Some(recording), &self.task, domain, self.control)?;
        Ok((outcome.layout == recording.layout).then_some(outcome.values))
    }

    /// From the results of the run modulo a prime; `None` if that does not serve.
    fn spectrum(
        &self,
        image: &Image,
        values: Vec<Vec<u64>>,
        degree: Option<usize>,
    ) -> Result<Option<Spectrum>> {
        let (recording, control) = (self.recording()?, self.control);
        let Some(form) = residues(image, &self.form) else { return Ok(None) };
        let domain = &ModularCoeff { field: image.field };
        let action = if self.adjoined.is_some() {
            let mut matrix = bands(domain, &recording.layout, self.size, values);
            let coordinates = matrix.split_off(self.size);
            Action { domain, matrix, coordinates, functional: Vec::new(), control }
        } else {
            Algebra::new(domain, &recording.layout, values, control)?.action(&form)
        };
        Spectrum::new(action, degree, &mut Random::new(image.field.prime()))
    }

    /// One that two primes agree on, or that has as many distinct roots as there can be.
    fn true_spectrum(
        &self,
        irrationals: &Irrationals,
        mut random: Random,
    ) -> Result<(Image, Spectrum)> {
        let (recording, mut seen) = (self.recording()?, Vec::new());
        let mut sample = recording.sample.clone();
        for _ in 0..ATTEMPTS {
            let (image, values) = match sample.take() {
                Some(sample) => sample,
                None => {
                    let image = irrationals.random_image(&mut random);
                    let values = recording.program().replay_modulo(&image, self.control)?;
                    let Ok(values) = values else { continue };
                    (image, values)
                }
            };
            let Some(spectrum) = self.spectrum(&image, values, None)? else { continue };
            let shape = (spectrum.census(), spectrum.degree());
            let confirms =
                |(prime, other): &(u64, _)| *prime != image.field.prime() && *other == shape;
            if shape.0.distinct == self.size || seen.iter().any(confirms) {
                return Ok((image, spectrum));
            }
            seen.push((image.field.prime(), shape));
        }
        Err(no_representation())
    }
}

fn residues(image: &Image, form: &[Constant]) -> Option<Vec<u64>> {
    form.iter().map(|weight| image.residue(weight)).collect()
}

pub(super) struct Modular<'a> {
    pub census: Census,
    ring: Ring<'a>,
    /// The prime that the census was taken from, with its roots.
    image: Image,
    spectrum: Spectrum,
    irrationals: Irrationals,
    random: Random,
    control: &'a Control,
}

impl<'a> Modular<'a> {
    /// For at least one root, and the scales of the kept variables.
    /// `None` if primes cannot be trusted to tell which roots coincide.
    pub fn new(
        recipe: &Recipe,
        shifts: &[i64],
        count: &Count,
        control: &'a Control,
    ) -> Result<Option<Self>> {
        let (task, size) = (task(recipe), count.roots);
        let (irrationals, mut random) = (Irrationals::of(task.constants()), task.random());
        if count.evidence == Evidence::Numeric || irrationals.is_doubtful() {
            return Ok(None);
        }
        let cost = RESIDUE_COST.saturating_mul(entries(&task, size) as u64);
        control.limits.check(Limit::MatrixSize, cost)?;
        let form = random_form(&vec![0; shifts.len()], GENERIC_BITS, &mut random);
        let is_adjoined = size >= ADJOINED_FROM && form.len() > 1;
        let adjoined = is_adjoined.then(|| run::learn(&task_of_form(recipe, &form), control));
        let adjoined = adjoined.transpose()?;
        let products = count.recording.clone().filter(|_| count.has_matrices);
        let products = products.map_or_else(OnceLock::new, OnceLock::from);
        let ring = Ring { task, size, products, form, adjoined, control };
        let (image, spectrum) = ring.true_spectrum(&irrationals, random.clone())?;
        let census = spectrum.census();
        Ok(Some(Self { census, ring, image, spectrum, irrationals, random, control }))
    }

    /// The run that gives the multiplication matrices.
    pub fn products(&self) -> Result<&Recording> {
        Ok(self.ring.products()?)
    }

    /// See [`Spectrum::depth`].
    pub fn depth(&self) -> Result<usize> {
        self.spectrum.depth(self.control)
    }

    /// A guess at the nanoseconds of [`lifted`](Self::lifted); infinite unless it `is_gaussian`.
    pub fn cost_of_lift(&self, which: Which) -> Result<f64> {
        /// A lift can be far longer than guessed, so no other method gives way to it before this.
        const LEAST_COST: f64 = 3e8;
        /// For the multiple roots, and each word of the longest constant.
        const PRIMES: f64 = 100.0;
        /// A fraction takes twice its length in primes.
        const BITS_PER_PRIME: f64 = 15.0;
        const PRODUCTS_PER_NANOSECOND: f64 = 4.0;
        if !self.is_gaussian() {
            return Ok(f64::INFINITY);
        }
        let system = self.ring.task.recipe.system.iter();
        let height =
            |p: &Polynomial| p.terms().map(|term| term.0.height()).max().unwrap_or(0) as f64;
        let primes = match which {
            Which::Multiple => PRIMES * system.map(|p| height(p) / 64.0).fold(1.0, f64::max),
            // The arithmetic form of Bézout's theorem.
            Which::All => {
                let bits: f64 = system.map(|p| 1.0 + height(p) / p.degree().max(1) as f64).sum();
                self.ring.size as f64 * bits / BITS_PER_PRIME
            }
        };
        let work = self.ring.recording()?.work() as f64 + self.spectrum.work() as f64;
        Ok(LEAST_COST.max(primes * work / PRODUCTS_PER_NANOSECOND))
    }

    pub fn is_gaussian(&self) -> bool {
        self.irrationals.are_gaussian()
    }

    /// The last variable alone, or else small weights, which keep the numbers short. What
    /// separates the roots modulo a prime separates them.
    pub fn separating_form(&self, shifts: &[i64], which: Which) -> Result<Vec<Constant>> {
        let reduced = self.spectrum.reduced(which, self.control)?;
        let mut random = self.random.clone();
        let last = (1..=shifts.len()).map(|k| i32::from(k == shifts.len()).into()).collect();
        let others =
            (2..=GENERIC_BITS).step_by(2).map(|bits| random_form(shifts, bits, &mut random));
        for form in std::iter::once(last).chain(others) {
            if let Some(weights) = residues(&self.image, &form)
                && reduced.representation(&weights, self.control)?.is_some()
            {
                return Ok(form);
            }
        }
        Err(no_representation())
    }

    /// The exact representation by a separating form. That of the multiple roots alone has shorter
    /// numbers, which take fewer primes.
    pub fn lifted(&self, form: &[Constant], which: Which) -> Result<Vec<Vec<Constant>>> {
        let Ring { task, size, .. } = &self.ring;
        let is_real = task.constants().all(Constant::is_real);
        let by_newton = HENSEL_COST * (form.len() as f64).powi(3) * (*size as f64).powi(2);
        let suits_newton = self.ring.long_work()?.is_some_and(|work| work as f64 > by_newton)
            && task.recipe.is_plain()
            && self.census.simple == *size;
        let rows = match suits_newton.then(|| self.lifted_by_newton(form)).transpose()?.flatten() {
            Some(rows) => rows,
            None => self.lifted_by_primes(form, which, is_real)?.ok_or_else(no_representation)?,
        };
        let constant = |parts: &[Rational]| {
            parts[1..].iter().fold(Constant::from(&parts[0]), |re, im| re + Constant::i() * im)
        };
        let parts = if is_real { 1 } else { 2 };
        Ok(rows.iter().map(|row| row.chunks(parts).map(constant).collect()).collect())
    }

    fn lifted_by_newton(&self, form: &[Constant]) -> Result<Option<Vec<Vec<Rational>>>> {
        let (system, control) = (&self.ring.task.recipe.system, self.control);
        let Some(weights) = residues(&self.image, form) else { return Ok(None) };
        let first =
            self.spectrum.reduced(Which::All, control)?.representation(&weights, control)?;
        first.map_or(Ok(None), |rows| hensel::lift(system, form, self.image.field, &rows, control))
    }

    fn lifted_by_primes(
        &self,
        form: &[Constant],
        which: Which,
        is_real: bool,
    ) -> Result<Option<Vec<Vec<Rational>>>> {
        let (degree, random) = (self.spectrum.degree(), self.random.clone());
        let is_true = |other: &Spectrum| (other.census(), other.degree()) == (self.census, degree);
        let derive = |image: &Image, values| {
            let spectrum = self.ring.spectrum(image, values, Some(degree))?.filter(is_true);
            let Some((spectrum, form)) = spectrum.zip(residues(image, form)) else {
                return Ok(None);
            };
            spectrum.reduced(which, self.control)?.representation(&form, self.control)
        };
        let (irrationals, control) = (&self.irrationals, self.control);
        match self.ring.fractions()? {
            Some(fractions) => {
                run::lift(irrationals, random, self.ring.size.pow(3), control, |image| {
                    let reduced =
                        |row: &Vec<Rational>| row.iter().map(|x| image.field.rational(x)).collect();
                    let values: Option<Vec<Vec<u64>>> = fractions.iter().map(reduced).collect();
                    values.map_or(Ok(None), |values| derive(image, values))
                })
            }
            None => {
                let program = &self.ring.recording()?.program();
                run::lift_derived(program, irrationals, is_real, random, control, &derive)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::Order;

    #[test]
    fn newton_and_many_primes_lift_to_the_same_fractions() {
        for (text, roots) in [
            ("3*x - 1e40; x*y - 7; x^2*y - 7e40/3", 1),
            ("x^2 + 1e30*y - 1/3; y^3 - x*y + 5/7", 6),
            // The Jacobian's first entry vanishes at some roots only.
            ("x*y; x^2 - x; y^2 - 1e20*y", 3),
            ("x*y - z; y*z - x/11; z*x - 13*y; (x*y - z)*(x + 2)", 5),
        ] {
            let (system, control) = (crate::parse(text).unwrap(), Control::default());
            let shifts = vec![0; system.vars().len()];
            let (recipe, count) =
                (Recipe::new(system, Order::DegRevLex), Count::new(roots, Evidence::Modular));
            let ring = Modular::new(&recipe, &shifts, &count, &control).unwrap().unwrap();
            let form = ring.separating_form(&shifts, Which::All).unwrap();
            let plain = ring.lifted_by_primes(&form, Which::All, true).unwrap().unwrap();
            assert_eq!(ring.lifted_by_newton(&form).unwrap(), Some(plain), "{text}");
        }
    }
}
