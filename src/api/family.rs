//! A system with parameters, learnt once and solved for many values.

use std::fmt;
use std::sync::Arc;

use num_complex::Complex64;

use super::builder::Builder;
use crate::family::{self, Batch, Coordinate, Language, Lesson, Run, Solver};
use crate::io;
use crate::poly::{Constant, System};
use crate::runtime::error::{Error, Result};
use crate::solve::Solutions;

const BY_PROOF: &str = "Doubles do not serve this family, so each instance is solved with proof, \
                        which takes milliseconds. Multiple roots for general values, complex \
                        constants and no roots at all have that effect.";

/// A solver for a system with a `params:` line, which takes microseconds for each instance.
///
/// It works in doubles, and says of each instance [how far it can be trusted](crate::Status).
/// [`prove`](Self::prove) gives any instance the guarantees of [`solve`](crate::solve). A family
/// can be shared between threads, and clones cheaply.
///
/// ```
/// use floatgb::{parse, Family, Status};
///
/// let family = Family::new(parse("params: a, r \n x^2 + y^2 = r^2; y = a*x")?)?;
/// assert_eq!(family.degree(), 2);
///
/// // Two instances, each with its `a` and its `r`.
/// let batch = family.solve_real(&[0.75, 5.0, 0.0, 2.0])?;
/// let instance = batch.instance(0);
/// assert_eq!(instance.status(), Status::Regular);
/// let roots: Vec<&[f64]> = instance.roots().collect();
/// assert!((roots[1][0] - 4.0).abs() < 1e-14 && (roots[1][1] - 3.0).abs() < 1e-14);
///
/// assert_eq!(family.prove([0.75, 5.0])?[1].to_string(), "x = 4, y = 3");
/// # Ok::<(), floatgb::Error>(())
/// ```
#[derive(Clone)]
pub struct Family {
    system: System,
    /// What reads as the system. An instance is this with numbers for the parameters.
    pub(super) text: Arc<str>,
    degree: usize,
    solver: Option<Arc<Solver>>,
    notes: Vec<String>,
    builder: Builder,
}

impl Builder {
    /// [`Family::new`] under these settings, which the family keeps.
    pub fn family(&self, system: impl Into<System>) -> Result<Family> {
        self.taught(system.into(), None)
    }

    /// `saved` has the text that `system` was read from, and what was learnt of it.
    pub(super) fn taught(&self, system: System, saved: Option<(&str, Lesson)>) -> Result<Family> {
        self.refuse_tolerance("a family")?;
        if let Some(modulus) = system.modulus() {
            return Err(Error::invalid(format!(
                "a family is solved in floating point, but the text is modulo {modulus}; leave out the modulus"
            )));
        }
        if system.params().is_empty() {
            return Err(Error::invalid(
                "a family needs parameters; name them in a line such as `params: a, b`",
            ));
        }
        let control = self.settings.start();
        let (text, lesson) = match saved {
            Some((text, lesson)) => (text.into(), Some(lesson)),
            None => (io::text_of(&system, &control)?.into(), None),
        };
        let (degree, solver) = family::learn(&system, lesson, &control)?;
        let mut notes = system.notes().to_vec();
        notes.extend(solver.is_none().then(|| BY_PROOF.to_owned()));
        let solver = solver.map(Arc::new);
        Ok(Family { system, text, degree, solver, notes, builder: self.clone() })
    }
}

impl Family {
    /// Learns how to solve the instances of a system.
    ///
    /// It fails with [`Error::InfinitelyMany`] if general values have infinitely many solutions.
    pub fn new(system: impl Into<System>) -> Result<Self> {
        Builder::new().family(system)
    }

    /// The names of the unknowns, in the order of the coordinates of a root.
    pub fn vars(&self) -> &[String] {
        &self.system.vars()[..self.system.vars().len() - self.params().len()]
    }

    /// The names of the parameters, in the order in which their values are given.
    pub fn params(&self) -> &[String] {
        self.system.params()
    }

    /// The number of complex roots for general values, with multiplicity. Those that a branch of a
    /// square root or an inequality rules out are counted too, so it is the room that roots need.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// Remarks on the text and on how it is solved, each a sentence.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// All complex roots of any number of instances, whose `values` lie one after another.
    ///
    /// A bad instance only gets its [`Status`](crate::Status). The roots of an instance depend
    /// neither on the others nor on the number of threads.
    pub fn solve(&self, values: &[f64]) -> Result<Batch<Complex64>> {
        let mut batch = Batch::default();
        self.solve_into(values, &mut batch).map(|()| batch)
    }

    /// Like [`solve`](Self::solve), for the real roots alone, which is faster.
    pub fn solve_real(&self, values: &[f64]) -> Result<Batch<f64>> {
        let mut batch = Batch::default();
        self.solve_real_into(values, &mut batch).map(|()| batch)
    }

    /// Like [`solve`](Self::solve), in the memory of `batch`. From the second call on, a single
    /// instance that is solved by a template allocates nothing.
    pub fn solve_into(&self, values: &[f64], batch: &mut Batch<Complex64>) -> Result<()> {
        self.fill(values, batch)
    }

    /// Like [`solve_into`](Self::solve_into), for the real roots alone.
    pub fn solve_real_into(&self, values: &[f64], batch: &mut Batch<f64>) -> Result<()> {
        self.fill(values, batch)
    }

    fn fill<T: Coordinate>(&self, values: &[f64], batch: &mut Batch<T>) -> Result<()> {
        let run = Run {
            solver: self.solver.as_ref(),
            prove: &|values| self.prove(values.iter().copied()),
            params: self.params().len(),
            unknowns: self.vars().len(),
            degree: self.degree,
            control: &self.builder.settings.start(),
        };
        run.fill(values, batch)
    }

    /// The system with these values for the parameters. An `f64` means the shortest decimal that
    /// prints as it.
    pub fn system_at(
        &self,
        values: impl IntoIterator<Item = impl Into<Constant>>,
    ) -> Result<System> {
        let values: Vec<Constant> = values.into_iter().map(Into::into).collect();
        if values.len() != self.params().len() {
            return Err(Error::invalid(format!(
                "{} values were given; give one for each of the parameters {}",
                values.len(),
                self.params().join(", ")
            )));
        }
        let named: Vec<_> = self.params().iter().map(String::as_str).zip(values).collect();
        io::instance(&self.text, &named, &self.builder.settings.start())
    }

    /// What [`solve`](crate::solve) gives for [one instance](Self::system_at), however special.
    pub fn prove(
        &self,
        values: impl IntoIterator<Item = impl Into<Constant>>,
    ) -> Result<Solutions> {
        self.builder.solve(self.system_at(values)?)
    }

    /// The source of a solver for the real roots: one file that needs no heap, and only the
    /// language's standard library. Its first comment says how to call it.
    ///
    /// For a family that is solved by paths, it first searches for an elimination template of
    /// several stages, which takes seconds. It fails if there is none.
    pub fn generate(&self, language: Language) -> Result<String> {
        let Some(solver) = &self.solver else {
            return Err(Error::invalid(
                "no code can be generated, since doubles do not serve this family; it needs real \
                 constants, and for general values some roots, all of them simple",
            ));
        };
        solver.generate(
            language,
            &self.text,
            self.vars(),
            self.params(),
            &self.builder.settings.start(),
        )
    }

    #[cfg(feature = "serde")]
    pub(super) fn lesson(&self) -> Lesson {
        self.solver.as_ref().map_or_else(|| Lesson::count(self.degree), |solver| solver.lesson())
    }
}

impl fmt::Debug for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let templates = self.solver.iter().flat_map(|solver| solver.shapes());
        f.debug_struct("Family")
            .field("vars", &self.vars())
            .field("params", &self.params())
            .field("degree", &self.degree)
            .field("templates", &templates.collect::<Vec<_>>())
            .finish_non_exhaustive()
    }
}
