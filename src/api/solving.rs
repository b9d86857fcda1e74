//! The calls that give roots.

use super::builder::Builder;
use super::ideals::ideal_of;
use crate::coeff::{Coefficient, HybridCoeff, ZeroTest};
use crate::engine::{Recipe, Task, run};
use crate::ideal::{Basis, Trace};
use crate::inexact::Tolerance;
use crate::inexact::roots::Request;
use crate::poly::{Constant, Order, Polynomial, System};
use crate::recover::Recovery;
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};
use crate::solve::{self, Method, Points, Solutions};

/// What [`solve`] and [`solve_in`] take: polynomials in any of their forms, or a reference to a
/// [`Basis`], which stands for its exact input.
pub trait Solvable: sealed::Sealed {}

impl<T: sealed::Sealed> Solvable for T {}

mod sealed {
    use super::{Builder, Method, Recipe, Result, Solutions};

    pub struct Ideal {
        pub(crate) recipe: Recipe,
        /// Whether the solutions exclude some points, which a curve of the ideal would have.
        pub(crate) has_poles: bool,
    }

    pub trait Sealed {
        fn solve_with(self, builder: &Builder, method: Method) -> Result<Solutions>;

        fn ideal(self) -> Result<Ideal>;
    }
}

impl<T: Into<System>> sealed::Sealed for T {
    fn ideal(self) -> Result<sealed::Ideal> {
        let system = with_unknowns(self.into())?;
        let has_poles = !system.is_polynomial();
        let recipe = ideal_of(system, Order::DegRevLex, "solving in a domain")?;
        Ok(sealed::Ideal { recipe, has_poles })
    }

    fn solve_with(self, builder: &Builder, method: Method) -> Result<Solutions> {
        let system = with_unknowns(self.into())?;
        let control = &builder.settings.start();
        let solver = |system: &System, digits| {
            let recipe = Recipe::new(system.clone(), Order::DegRevLex);
            builder.clone().digits(digits).solve_recipe(&recipe, method, control)
        };
        if system.is_polynomial() {
            return solver(&system, builder.digits);
        }
        Recovery { solver: &solver, digits: builder.digits, control }.solve(&system)
    }
}

/// Refuses parameters without values, and a list of coefficients.
pub(super) fn with_unknowns(system: System) -> Result<System> {
    system.refuse_params()?;
    if system.vars().is_empty() && system.notes().iter().any(|note| note == System::ONLY_NUMBERS) {
        return Err(Error::invalid(
            "a list of numbers has no unknown to solve for; if they are coefficients, write the \
             polynomial, as in `2*x^2 - 3*x + 1`",
        ));
    }
    Ok(system)
}

impl<C: Coefficient> sealed::Sealed for &Basis<C> {
    fn ideal(self) -> Result<sealed::Ideal> {
        Ok(sealed::Ideal { recipe: self.exact_input()?.clone(), has_poles: false })
    }

    fn solve_with(self, builder: &Builder, method: Method) -> Result<Solutions> {
        if self.domain().characteristic() != 0 {
            return Err(Error::invalid(
                "roots are complex numbers; for the points in a field of prime characteristic, call `solve_in`",
            ));
        }
        let control = builder.settings.start();
        if self.context.test.is_some() {
            return builder.request(&self.recipe, method, &control)?.solve_basis(self);
        }
        let mut solutions = builder.solve_recipe(&self.recipe, method, &control)?;
        if solutions.fit().is_none() && self.degree() != Some(solutions.degree()) {
            solutions.notes.push(
                "The basis was computed at too low a precision; these are the roots of its input."
                    .to_owned(),
            );
        }
        Ok(solutions)
    }
}

impl Builder {
    /// See [`solve`].
    pub fn solve(&self, polys: impl Solvable) -> Result<Solutions> {
        self.solve_by(polys, Method::Auto)
    }

    /// Like [`solve`], with starting points from the given method.
    pub fn solve_by(&self, polys: impl Solvable, method: Method) -> Result<Solutions> {
        polys.solve_with(self, method)
    }

    fn solve_recipe(
        &self,
        recipe: &Recipe,
        method: Method,
        control: &Control,
    ) -> Result<Solutions> {
        let inexact = match self.tolerance.map(Tolerance::check).transpose()? {
            None => {
                let mut solutions = solve::exact(recipe, self.digits, method, control)?;
                solutions.notes.extend(recipe.system.note_on_stated_noise());
                Some(solutions)
            }
            Some(Tolerance::Pair { .. }) => {
                let request = self.request(recipe, method, control)?;
                let recipe = Recipe::new(recipe.system.clone(), Order::DegRevLex);
                Some(request.solve_basis(&self.basis(HybridCoeff::default(), recipe)?)?)
            }
            Some(noise) => self.request(recipe, method, control)?.solve(&recipe.system, noise)?,
        };
        inexact.map_or_else(|| solve::exact(recipe, self.digits, method, control), Ok)
    }

    /// The settings for an inexact solve of `recipe`, if it allows one.
    fn request<'a>(
        &self,
        recipe: &Recipe,
        method: Method,
        control: &'a Control,
    ) -> Result<Request<'a>> {
        run::check(&Task::basis(recipe.clone()), &HybridCoeff::with_digits(self.digits), control)?;
        if recipe.eliminated > 0 {
            return Err(Error::invalid(
                "inexact roots are fitted to the equations, which have eliminated variables here; \
                 solve the whole system",
            ));
        }
        Ok(Request { digits: self.digits, method, control })
    }

    /// See [`roots`].
    pub fn roots(&self, polynomial: &Polynomial) -> Result<Solutions> {
        let vars: Vec<String> = polynomial.used_vars().cloned().collect();
        if vars.len() > 1 {
            return Err(Error::invalid(format!(
                "the polynomial has the variables {}; give one in a single variable",
                vars.join(", ")
            )));
        }
        let vars = if vars.is_empty() { vec!["x".to_owned()] } else { vars };
        self.solve(System::new(vars.into(), [polynomial.clone()]))
    }
}

impl<Z: 'static> Builder<Z> {
    /// See [`solve_in`].
    pub fn solve_in<C: Coefficient>(&self, polys: impl Solvable, domain: C) -> Result<Points<C>>
    where
        Z: ZeroTest<C>,
    {
        if self.tolerance.is_some() {
            return Err(Error::invalid(
                "`solve_in` is for exact input; under a tolerance, call `solve`",
            ));
        }
        let sealed::Ideal { recipe, has_poles } = polys.ideal()?;
        let points = solve::points(self.context(domain), &recipe, &self.settings.start())?;
        match usize::try_from(points.dimension()) {
            Ok(dimension @ 1..) if has_poles => Err(Error::InfinitelyMany { dimension }),
            _ => Ok(points),
        }
    }
}

impl Trace {
    /// All roots of the instance with these values of the parameters, to `digits` digits.
    pub fn solve(
        &self,
        values: impl IntoIterator<Item = impl Into<Constant>>,
        digits: u32,
    ) -> Result<Solutions> {
        solve::on_trace(self, self.family.instance(values)?, digits, &self.settings.start())
    }
}

/// Every complex root, with its multiplicity and a proven bound, to 16 digits.
///
/// No solutions is an empty answer, and infinitely many is [`Error::InfinitelyMany`].
/// A system from text may have quotients, roots, angles and conditions.
/// [`Builder::digits`] asks for more digits, and [`Builder::tolerance`] declares measured data.
///
/// ```
/// let roots = floatgb::solve(&floatgb::parse("x^2 + y^2 - 2; x^2 - y")?)?;
/// assert_eq!((roots.len(), roots.real().len()), (4, 2));
/// assert_eq!(roots[0].to_string(), "x = -1, y = 1");
/// assert_eq!(format!("{:.5}", roots[3]), "x = 1.4142*I, y = -2");
/// # Ok::<(), floatgb::Error>(())
/// ```
pub fn solve(polys: impl Solvable) -> Result<Solutions> {
    Builder::new().solve(polys)
}

/// The roots of a polynomial in one variable, with proven bounds.
///
/// [`Builder::solve_by`] with [`Method::Laguerre`] finds them by Laguerre's iteration instead.
///
/// ```
/// let roots = floatgb::roots(&"(x - 3)*(x^2 + 1)^2".parse()?)?;
/// assert_eq!(roots.to_string(), "x = 3\nx = -I (multiplicity 2)\nx = I (multiplicity 2)");
/// # Ok::<(), floatgb::Error>(())
/// ```
pub fn roots(polynomial: &Polynomial) -> Result<Solutions> {
    Builder::new().roots(polynomial)
}

/// Every solution with coordinates in `domain`, with its multiplicity.
///
/// ```
/// use floatgb::{parse, solve_in, ModularCoeff, RationalCoeff};
///
/// let polys = parse("(3*x - 1)*(x^2 - 2); y - x^2")?;
/// assert_eq!(solve_in(&polys, RationalCoeff::new())?.to_string(), "x = 1/3, y = 1/9");
/// assert_eq!(solve_in(&polys, ModularCoeff::new(7)?)?.len(), 3);
/// # Ok::<(), floatgb::Error>(())
/// ```
pub fn solve_in<C: Coefficient>(polys: impl Solvable, domain: C) -> Result<Points<C>> {
    Builder::new().solve_in(polys, domain)
}
