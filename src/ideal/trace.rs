//! A run learnt once on a system with parameters, and applied to many values.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::{Basis, Context};
use crate::arith::Random;
use crate::coeff::Coefficient;
use crate::engine::run::{self, Recording};
use crate::engine::{Recipe, Task};
use crate::poly::{Constant, Monomial, Order, Polynomial, System, Variables};
use crate::runtime::control::Settings;
use crate::runtime::error::{Error, Result};

/// The useful rows of a run on a system with parameters, ready to be replayed on their values.
///
/// An instance on which the run would go differently is detected, and computed afresh. A trace can
/// be shared between threads, and clones cheaply.
///
/// ```
/// use floatgb::{learn, parse, Order, RationalCoeff};
///
/// let trace = learn(&parse("vars: x, a, b \n a*x^2 + b*x - 1")?, &["a", "b"], Order::Lex)?;
/// assert_eq!(trace.apply([2, 3], RationalCoeff::new())?.to_string(), "x^2 + 3/2*x - 1/2;");
/// assert_eq!(trace.apply([0, 3], RationalCoeff::new())?.to_string(), "x - 1/3;");
/// # Ok::<(), floatgb::Error>(())
/// ```
#[derive(Clone)]
pub struct Trace {
    pub(crate) family: Arc<Parametric>,
    pub(crate) settings: Settings,
    /// The system at random values, which is the run that was recorded.
    pub(crate) generic: Recipe,
    pub(crate) recording: Arc<Recording>,
    /// The run that `solve` replays, learnt at its first call.
    pub(crate) solving: Arc<OnceLock<Arc<Recording>>>,
}

/// A monomial in the unknowns, and the number and exponent of each parameter beside it.
type SplitTerm = (Monomial, Vec<(usize, u32)>);

/// A system in which some variables are parameters.
#[derive(Debug)]
pub(crate) struct Parametric {
    pub system: System,
    pub parameters: Vec<String>,
    unknowns: Variables,
    /// For each polynomial, its terms.
    terms: Vec<Vec<SplitTerm>>,
}

impl Parametric {
    pub fn new(system: System, parameters: &[impl AsRef<str>]) -> Result<Self> {
        let system = system.without_params();
        system.check_names(parameters)?;
        let parameters: Vec<String> =
            parameters.iter().map(|name| name.as_ref().to_owned()).collect();
        let roles: Vec<Option<usize>> = system
            .vars()
            .iter()
            .map(|var| parameters.iter().position(|name| name == var))
            .collect();
        let split = |(_, exponents): (_, &[u32])| {
            let powers = roles.iter().zip(exponents.iter().copied());
            let unknown =
                powers.clone().filter(|power| power.0.is_none()).map(|power| power.1).collect();
            (
                unknown,
                powers
                    .filter_map(|(role, exponent)| {
                        role.filter(|_| exponent > 0).map(|k| (k, exponent))
                    })
                    .collect(),
            )
        };
        let terms =
            system.iter().map(|polynomial| polynomial.terms().map(split).collect()).collect();
        let unknowns =
            system.vars().iter().filter(|var| !parameters.contains(var)).cloned().collect();
        Ok(Self { system, parameters, unknowns, terms })
    }

    pub fn instance(
        &self,
        values: impl IntoIterator<Item = impl Into<Constant>>,
    ) -> Result<System> {
        let values: Vec<Constant> = values.into_iter().map(Into::into).collect();
        if values.len() != self.parameters.len() {
            let (given, names) = (values.len(), self.parameters.join(", "));
            return Err(Error::invalid(format!(
                "{given} values were given; give one for each of the parameters {names}"
            )));
        }
        let term = |((constant, _), (monomial, powers)): ((&Constant, _), &SplitTerm)| {
            let power = |&(k, exponent): &(usize, u32)| {
                num_traits::pow(values[k].clone(), exponent as usize)
            };
            let is_one =
                constant.as_rational().is_some_and(|q| *q == 1) && constant.noise().is_zero();
            let factors =
                (!is_one).then(|| constant.clone()).into_iter().chain(powers.iter().map(power));
            (monomial.clone(), factors.reduce(|a, b| a.times(&b)).unwrap_or_else(|| 1.into()))
        };
        let polynomials = self.system.iter().zip(&self.terms).map(|(p, terms)| {
            Polynomial::collect(self.unknowns.clone(), p.terms().zip(terms).map(term))
        });
        Ok(System::new(self.unknowns.clone(), polynomials).with_modulus(self.system.modulus()))
    }

    /// An instance that lies on no special subvariety, but with negligible probability.
    pub fn generic(&self) -> Result<System> {
        let mut random = Random::seeded_by(&self.system);
        Ok(self.instance(self.parameters.iter().map(|_| random.word()))?.with_modulus(None))
    }
}

impl Trace {
    pub(crate) fn learn(
        family: Parametric,
        order: Arc<dyn crate::MonomialOrder>,
        settings: &Settings,
    ) -> Result<Self> {
        let control = settings.start();
        Task::basis(Recipe::new(family.system.clone(), crate::Order::DegRevLex))
            .check(&control.limits)?;
        let task =
            Task::basis(Recipe { order, ..Recipe::new(family.generic()?, Order::DegRevLex) });
        let recording = Arc::new(run::learn(&task, &control)?);
        Ok(Self {
            family: Arc::new(family),
            settings: settings.clone(),
            generic: task.recipe,
            recording,
            solving: Arc::default(),
        })
    }

    /// The names of the parameters, in the order in which their values are given.
    pub fn parameters(&self) -> &[String] {
        &self.family.parameters
    }

    /// The basis of the instance with these values of the parameters.
    pub fn apply<C: Coefficient>(
        &self,
        values: impl IntoIterator<Item = impl Into<Constant>>,
        domain: C,
    ) -> Result<Basis<C>> {
        let recipe = Recipe { system: self.family.instance(values)?, ..self.generic.clone() };
        let mut basis =
            Context::new(domain, &self.settings).replay_or_run(Some(&self.recording), recipe)?;
        if !basis.recording.as_ref().is_some_and(|used| Arc::ptr_eq(used, &self.recording)) {
            basis.notes.push(Self::AFRESH.to_owned());
        }
        Ok(basis)
    }

    pub(crate) const AFRESH: &str =
        "This instance does not follow the trace, and was computed afresh.";
}

impl fmt::Debug for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trace")
            .field("system", &self.family.system)
            .field("parameters", &self.parameters())
            .finish_non_exhaustive()
    }
}
