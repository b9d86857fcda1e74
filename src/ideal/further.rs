//! Going on from a basis. Each operation starts from the exact input, never from rounded values.

use std::sync::Arc;

use super::{Basis, construct};
use crate::coeff::Coefficient;
use crate::engine::Recipe;
use crate::poly::{MonomialOrder, Polynomial, System};
use crate::runtime::error::{Error, Result};

impl<C: Coefficient> Basis<C> {
    /// The basis of the ideal with more equations. New variables come last.
    ///
    /// ```
    /// use floatgb::{eliminate, parse, solve, HybridCoeff, Order};
    ///
    /// let curve = parse("x - sqrt(2)*t^2; y - t^3")?;
    /// let curve = eliminate(&curve, &["t"], Order::DegRevLex, HybridCoeff::default())?;
    /// let point = curve.extend(parse("x - sqrt(2); y - 1")?)?;
    /// assert_eq!(solve(&point)?.len(), 1);
    /// # Ok::<(), floatgb::Error>(())
    /// ```
    pub fn extend(&self, equations: impl Into<System>) -> Result<Self> {
        let equations = equations.into().polynomials_for("extending a basis")?;
        self.context.clone().basis(construct::extension(self.exact_input()?, &equations)?)
    }

    /// The basis of the ideal without the components on which `nonzero` vanishes.
    pub fn saturate(&self, nonzero: &Polynomial) -> Result<Self> {
        self.context.clone().basis(construct::saturation(self.exact_input()?, nonzero))
    }

    /// The basis of the intersection with another ideal, in the order and the domain of this one.
    pub fn intersect(&self, other: &Self) -> Result<Self> {
        if self.domain().characteristic() != other.domain().characteristic() {
            return Err(Error::invalid(
                "the two bases have different characteristics; compute both modulo the same prime",
            ));
        }
        let both = construct::intersection(self.exact_input()?, other.exact_input()?)?;
        self.context.clone().basis(both)
    }

    /// The basis of the polynomials in the ideal that are free of `vars`. `order` is on the others.
    pub fn eliminate(&self, vars: &[impl AsRef<str>], order: impl MonomialOrder) -> Result<Self> {
        let ordered = Recipe { order: Arc::new(order), ..self.exact_input()?.clone() };
        self.context.clone().basis(construct::elimination(&ordered, vars)?)
    }

    pub(crate) fn exact_input(&self) -> Result<&Recipe> {
        if self.context.nearby.is_some() {
            return Err(Error::invalid(
                "a basis found under a tolerance has no exact input to go on from; \
                 put all the equations in one system",
            ));
        }
        if self.recipe.radical {
            return Err(Error::invalid(
                "this shape form has dropped multiplicities; go on from the basis of its system",
            ));
        }
        Ok(&self.recipe)
    }
}
