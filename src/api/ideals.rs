//! The calls that give bases and traces.

use std::any::TypeId;
use std::sync::Arc;

use super::Builder;
use crate::coeff::{Coefficient, DomainTest, ZeroTest};
use crate::engine::Recipe;
use crate::ideal::{self, Basis, Context, Parametric, ShapeForm, Trace};
use crate::inexact::nearby;
use crate::poly::{MonomialOrder, Order, Polynomial, System};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// The ideal of a system. Quotients and `!=` remove the components on which they have no meaning or
/// fail, as a saturation does. For anything more, `result` is refused.
pub(super) fn ideal_of(system: System, order: impl MonomialOrder, result: &str) -> Result<Recipe> {
    if system.is_polynomial() {
        return Ok(Recipe::new(system.with_order(None), order));
    }
    if !system.rewriting().only_removes_zeros() {
        return Err(Error::invalid(format!(
            "{result} can take quotients and `!=`, but no roots, angles or inequalities; \
             write a new variable and an equation for each, or solve in floating point"
        )));
    }
    // Here parameters are variables like the others.
    let rewritten = system.over(system.shared_vars().clone()).rewritten()?;
    Ok(Recipe { eliminated: rewritten.sources().start, ..Recipe::new(rewritten.system, order) })
}

impl Builder {
    /// Records a run on `polys`, in which the variables `parameters` stand for numbers to come.
    pub fn learn(
        &self,
        polys: impl Into<System>,
        parameters: &[impl AsRef<str>],
        order: impl MonomialOrder,
    ) -> Result<Trace> {
        self.refuse_tolerance("a trace")?;
        let system = polys.into().polynomials_for("a trace")?;
        Trace::learn(Parametric::new(system, parameters)?, Arc::new(order), &self.settings)
    }

    /// See [`least_precision`].
    pub fn least_precision(
        &self,
        polys: impl Into<System>,
        order: impl MonomialOrder,
    ) -> Result<u32> {
        self.refuse_tolerance("the least precision")?;
        let system = polys.into().polynomials_for("the least precision")?;
        ideal::least_precision(Recipe::new(system, order), &self.settings)
    }
}

impl<Z: 'static> Builder<Z> {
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
            Some(tolerance) => nearby::settle(context, recipe, tolerance, control),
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
        self.basis(domain, ideal_of(polys.into(), order, "a basis")?)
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
        self.basis(domain, ideal::elimination(&ideal_of(polys.into(), order, "a basis")?, vars)?)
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
        let first = ideal_of(first.into(), order, "a basis")?;
        let second = ideal_of(second.into(), Order::DegRevLex, "a basis")?;
        self.basis(domain, ideal::intersection(&first, &second)?)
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
        self.basis(domain, ideal::saturation(&ideal_of(polys.into(), order, "a basis")?, nonzero))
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
        let recipe = Recipe::new(polys.into().polynomials_for("the test of a basis")?, order);
        let (context, recipe) = self.prepare(domain, recipe, &self.settings.start())?;
        context.is_groebner_basis(&recipe)
    }

    /// See [`shape`].
    pub fn shape<C: Coefficient>(&self, polys: impl Into<System>, domain: C) -> Result<ShapeForm<C>>
    where
        Z: ZeroTest<C>,
    {
        let recipe = Recipe::new(polys.into().polynomials_for("a shape form")?, Order::DegRevLex);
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
