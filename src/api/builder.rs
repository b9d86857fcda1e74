//! The whole interface: the short calls, and the builder behind them.

use std::any::TypeId;
use std::sync::Arc;
use std::time::Duration;

use crate::coeff::{Coefficient, DomainTest, ZeroTest};
use crate::control::{Cancel, Control, Observer, Progress, Settings};
use crate::engine::Recipe;
use crate::error::{Error, Result};
use crate::ideal::{self, Basis, Context, Family, ShapeForm, Trace};
use crate::inexact::{Tolerance, ladder};
use crate::limits::Limit;
use crate::poly::{MonomialOrder, Order, Polynomial, System};
use crate::threads::Threads;

/// Settings for any number of computations. Results keep them for their own operations.
///
/// ```
/// use std::time::Duration;
/// use floatgb::{Builder, HybridCoeff, Limit, Order};
///
/// let builder = Builder::new().threads(1).timeout(Duration::from_secs(60)).limit(Limit::Roots, 100);
/// let polys = builder.parse("x^2 - 2; y^2 - x")?;
/// let basis = builder.groebner(&polys, Order::Lex, HybridCoeff::default())?;
/// assert_eq!(basis.degree(), Some(4));
/// # Ok::<(), floatgb::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Builder<Z = DomainTest> {
    pub(crate) settings: Settings,
    pub(crate) digits: u32,
    pub(crate) tolerance: Option<Tolerance>,
    test: Arc<Z>,
}

impl<Z> Clone for Builder<Z> {
    fn clone(&self) -> Self {
        Self { settings: self.settings.clone(), test: self.test.clone(), ..*self }
    }
}

impl Default for Builder {
    fn default() -> Self {
        Self { settings: Settings::default(), digits: 16, tolerance: None, test: Arc::default() }
    }
}

impl Builder {
    /// The settings of the short calls.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks for this many correct digits in roots and in GCDs. The default is 16.
    pub fn digits(self, digits: u32) -> Self {
        Self { digits, ..self }
    }

    /// Declares the input inexact, so that results have the structure of a nearby system.
    ///
    /// The working precision is then the library's choice in every domain.
    ///
    /// ```
    /// use floatgb::{parse, Builder, HybridCoeff, Order, Tolerance};
    ///
    /// let polys = parse("x^2 - 2; x^3 - 2.82843")?;
    /// let builder = Builder::new().tolerance(Tolerance::Auto);
    /// let basis = builder.groebner(&polys, Order::Lex, HybridCoeff::with_digits(5))?;
    /// assert_eq!(basis.to_string(), "x - 1.4142;");
    /// assert!(basis.fit().unwrap().backward_error() < 1e-5);
    /// # Ok::<(), floatgb::Error>(())
    /// ```
    pub fn tolerance(self, tolerance: Tolerance) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Records a run on `polys`, in which the variables `parameters` stand for numbers to come.
    pub fn learn(
        &self,
        polys: impl Into<System>,
        parameters: &[impl AsRef<str>],
        order: impl MonomialOrder,
    ) -> Result<Trace> {
        self.refuse_tolerance("a trace")?;
        Trace::learn(Family::new(polys.into(), parameters)?, Arc::new(order), &self.settings)
    }

    /// See [`least_precision`].
    pub fn least_precision(
        &self,
        polys: impl Into<System>,
        order: impl MonomialOrder,
    ) -> Result<u32> {
        self.refuse_tolerance("the least precision")?;
        ideal::least_precision(Recipe::new(polys.into(), order), &self.settings)
    }

    fn refuse_tolerance(&self, result: &str) -> Result<()> {
        self.tolerance.map_or(Ok(()), |_| {
            Err(Error::invalid(format!("{result} is for exact input; leave out the tolerance")))
        })
    }
}

impl<Z: 'static> Builder<Z> {
    /// Replaces the domain's zero test. The run is then a single one, in the domain's own scalars.
    pub fn zero_test<T>(self, test: T) -> Builder<T> {
        Builder {
            settings: self.settings,
            digits: self.digits,
            tolerance: self.tolerance,
            test: Arc::new(test),
        }
    }

    /// Changes a limit.
    pub fn limit(mut self, limit: Limit, value: u64) -> Self {
        self.settings.control.limits.set(limit, value);
        self
    }

    /// Uses this many threads. Results do not depend on it.
    ///
    /// With 0, the default, a call from inside a rayon pool uses that pool. Other calls share the
    /// library's own threads: one for each core, or `RAYON_NUM_THREADS`. If threads cannot be
    /// started, or were started before a `fork`, the calling thread does all the work.
    pub fn threads(mut self, count: usize) -> Self {
        self.settings.control.threads = Threads::new(count);
        self
    }

    /// Ends each call that takes longer with [`Error::TimedOut`](crate::Error::TimedOut).
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.settings.timeout = Some(timeout);
        self
    }

    /// Ends every call with [`Error::Cancelled`](crate::Error::Cancelled) once `handle` is triggered.
    pub fn cancel_with(mut self, handle: &Cancel) -> Self {
        self.settings.control.cancel = Some(handle.clone());
        self
    }

    /// Calls `observe` as a computation goes on. It should return quickly.
    pub fn on_progress(mut self, observe: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.settings.control.observer = Some(Observer(Arc::new(observe)));
        self
    }

    /// [`parse`](crate::parse) under these limits.
    pub fn parse(&self, text: &str) -> Result<System> {
        crate::io::read(text, &self.settings.start())
    }

    /// [`parse_bytes`](crate::parse_bytes) under these limits.
    pub fn parse_bytes(&self, bytes: &[u8]) -> Result<System> {
        self.parse(&crate::io::decode(bytes)?)
    }

    /// [`System::parse_polynomial`] under these limits.
    pub fn parse_polynomial(&self, system: &System, text: &str) -> Result<crate::Polynomial> {
        crate::io::read_over(system, text, &self.settings.start())
    }

    pub(crate) fn context<C: Coefficient>(&self, domain: C) -> Context<C>
    where
        Z: ZeroTest<C>,
    {
        let test = (TypeId::of::<Z>() != TypeId::of::<DomainTest>())
            .then(|| self.test.clone() as Arc<dyn ZeroTest<C>>);
        Context { test, ..Context::new(domain, &self.settings) }
    }

    /// The context for `recipe` under the tolerance, and the recipe with its noise as that reads it.
    fn prepare<C: Coefficient>(
        &self,
        domain: C,
        recipe: Recipe,
        control: &Control,
    ) -> Result<(Context<C>, Recipe)>
    where
        Z: ZeroTest<C>,
    {
        let context = self.context(domain);
        match self.tolerance {
            None => Ok((context, recipe)),
            Some(_) if context.test.is_some() => {
                Err(Error::invalid("a tolerance brings its own zero test; set only one of the two"))
            }
            Some(tolerance) => ladder::settle(context, recipe, tolerance, control),
        }
    }

    pub(crate) fn basis<C: Coefficient>(&self, domain: C, recipe: Recipe) -> Result<Basis<C>>
    where
        Z: ZeroTest<C>,
    {
        let control = self.settings.start();
        let (context, recipe) = self.prepare(domain, recipe, &control)?;
        context.basis_under(recipe, &control)
    }

    /// See [`groebner`].
    pub fn groebner<C: Coefficient>(
        &self,
        polys: impl Into<System>,
        order: impl MonomialOrder,
        domain: C,
    ) -> Result<Basis<C>>
    where
        Z: ZeroTest<C>,
    {
        self.basis(domain, Recipe::new(polys.into(), order))
    }

    /// See [`eliminate`].
    pub fn eliminate<C: Coefficient>(
        &self,
        polys: impl Into<System>,
        vars: &[impl AsRef<str>],
        order: impl MonomialOrder,
        domain: C,
    ) -> Result<Basis<C>>
    where
        Z: ZeroTest<C>,
    {
        self.basis(domain, ideal::elimination(&polys.into(), vars, order)?)
    }

    /// See [`intersect`].
    pub fn intersect<C: Coefficient>(
        &self,
        first: impl Into<System>,
        second: impl Into<System>,
        order: impl MonomialOrder,
        domain: C,
    ) -> Result<Basis<C>>
    where
        Z: ZeroTest<C>,
    {
        self.basis(domain, ideal::intersection(&first.into(), &second.into(), order)?)
    }

    /// See [`saturate`].
    pub fn saturate<C: Coefficient>(
        &self,
        polys: impl Into<System>,
        nonzero: &Polynomial,
        order: impl MonomialOrder,
        domain: C,
    ) -> Result<Basis<C>>
    where
        Z: ZeroTest<C>,
    {
        self.basis(domain, ideal::saturation(&polys.into(), nonzero, order)?)
    }

    /// See [`is_groebner_basis`].
    pub fn is_groebner_basis<C: Coefficient>(
        &self,
        polys: impl Into<System>,
        order: impl MonomialOrder,
        domain: C,
    ) -> Result<bool>
    where
        Z: ZeroTest<C>,
    {
        let recipe = Recipe::new(polys.into(), order);
        let (context, recipe) = self.prepare(domain, recipe, &self.settings.start())?;
        context.is_groebner_basis(&recipe)
    }

    /// See [`shape`].
    pub fn shape<C: Coefficient>(&self, polys: impl Into<System>, domain: C) -> Result<ShapeForm<C>>
    where
        Z: ZeroTest<C>,
    {
        let recipe = Recipe::new(polys.into(), Order::DegRevLex);
        let (context, recipe) = self.prepare(domain, recipe, &self.settings.start())?;
        context.shape(&recipe.system)
    }
}

/// The reduced Gröbner basis of the ideal that `polys` generate.
///
/// ```
/// use floatgb::{groebner, parse, HybridCoeff, Order};
///
/// let polys = parse("x^2 + 4*y^2 - 4; 2*y^2 - x")?;
/// let basis = groebner(&polys, Order::Lex, HybridCoeff::with_digits(30))?;
/// assert_eq!(basis.to_string(), "y^4 + y^2 - 1;\nx - 2*y^2;");
/// # Ok::<(), floatgb::Error>(())
/// ```
pub fn groebner<C: Coefficient>(
    polys: impl Into<System>,
    order: impl MonomialOrder,
    domain: C,
) -> Result<Basis<C>> {
    Builder::new().groebner(polys, order, domain)
}

/// The basis of the polynomials in the ideal that are free of `vars`. `order` is on the others.
///
/// ```
/// use floatgb::{eliminate, parse, Order, RationalCoeff};
///
/// let curve = eliminate(&parse("x - t^2; y - t^3")?, &["t"], Order::Lex, RationalCoeff::new())?;
/// assert_eq!(curve.to_string(), "x^3 - y^2;");
/// # Ok::<(), floatgb::Error>(())
/// ```
pub fn eliminate<C: Coefficient>(
    polys: impl Into<System>,
    vars: &[impl AsRef<str>],
    order: impl MonomialOrder,
    domain: C,
) -> Result<Basis<C>> {
    Builder::new().eliminate(polys, vars, order, domain)
}

/// The basis of the intersection of two ideals, whose solutions are those of either.
pub fn intersect<C: Coefficient>(
    first: impl Into<System>,
    second: impl Into<System>,
    order: impl MonomialOrder,
    domain: C,
) -> Result<Basis<C>> {
    Builder::new().intersect(first, second, order, domain)
}

/// The basis of the ideal without the components on which `nonzero` vanishes.
///
/// ```
/// use floatgb::{saturate, Order, Polynomial, RationalCoeff};
///
/// let [x, y] = Polynomial::variables(["x", "y"]);
/// let basis = saturate(&[&x * (&y - 1), &x * (&x - 2)], &x, Order::Lex, RationalCoeff::new())?;
/// assert_eq!(basis.to_string(), "y - 1;\nx - 2;");
/// # Ok::<(), floatgb::Error>(())
/// ```
pub fn saturate<C: Coefficient>(
    polys: impl Into<System>,
    nonzero: &Polynomial,
    order: impl MonomialOrder,
    domain: C,
) -> Result<Basis<C>> {
    Builder::new().saturate(polys, nonzero, order, domain)
}

/// Whether `polys`, as they are, form a Gröbner basis under `order`. They need not be reduced.
pub fn is_groebner_basis<C: Coefficient>(
    polys: impl Into<System>,
    order: impl MonomialOrder,
    domain: C,
) -> Result<bool> {
    Builder::new().is_groebner_basis(polys, order, domain)
}

/// Moritsugu's shape form of a system with finitely many solutions.
pub fn shape<C: Coefficient>(polys: impl Into<System>, domain: C) -> Result<ShapeForm<C>> {
    Builder::new().shape(polys, domain)
}

/// Records a run on `polys`, in which the variables `parameters` stand for numbers to come.
pub fn learn(
    polys: impl Into<System>,
    parameters: &[impl AsRef<str>],
    order: impl MonomialOrder,
) -> Result<Trace> {
    Builder::new().learn(polys, parameters, order)
}

/// The least μ at which `BracketCoeff::with_precision(μ)` finds the right support.
///
/// Up to 40 every precision is tried. Beyond that it bisects, and returns a μ that is right where
/// μ - 1 is not.
pub fn least_precision(polys: impl Into<System>, order: impl MonomialOrder) -> Result<u32> {
    Builder::new().least_precision(polys, order)
}
