//! The quotient ring of an ideal with finitely many solutions, as a vector space.

use rustc_hash::FxHashMap;

use super::poly::Ring;
use super::{Basis, Poly};
use crate::coeff::Coefficient;
use crate::engine::Goal;
use crate::poly::{Monomial, Polynomial};
use crate::runtime::error::Result;

/// The polynomials modulo an ideal with finitely many solutions.
///
/// ```
/// use floatgb::{groebner, parse, Order, RationalCoeff};
///
/// let polys = parse("x^2 - 2; y^2 - 3")?;
/// let ring = groebner(&polys, Order::DegRevLex, RationalCoeff::new())?.quotient_ring()?;
/// assert_eq!(ring.standard_monomials().len(), 4);
/// let minimal = ring.minimal_polynomial(&polys.parse_polynomial("x + y")?, "t")?;
/// assert_eq!(minimal.to_string(), "t^4 - 10*t^2 + 1");
/// # Ok::<(), floatgb::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct QuotientRing<C: Coefficient> {
    basis: Basis<C>,
    standard: Vec<Monomial>,
}

impl<C: Coefficient> Basis<C> {
    /// The quotient ring; [`Error::InfinitelyMany`](crate::Error::InfinitelyMany) unless it is finite.
    pub fn quotient_ring(&self) -> Result<QuotientRing<C>> {
        let standard =
            self.staircase.monomials(&*self.recipe.order, &self.context.settings.start())?;
        Ok(QuotientRing { basis: self.clone(), standard })
    }
}

impl<C: Coefficient> QuotientRing<C> {
    /// The exponents of the monomials that span the ring, ascending.
    pub fn standard_monomials(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        self.standard.iter().map(|monomial| &**monomial)
    }

    /// The matrix of multiplication by `element`: row `i` holds the coordinates of `element` times
    /// standard monomial `i`. Its eigenvalues are the values of `element` at the solutions.
    pub fn multiplication_matrix(&self, element: &Polynomial) -> Result<Vec<Vec<C::Value>>> {
        let size = self.standard.len();
        let control = self.basis.context.settings.start();
        control.limits.check(crate::Limit::MatrixSize, 16 * (size as u64).pow(2))?;
        control.charge(size * size, size_of::<C::Value>())?;
        let columns: FxHashMap<&[u32], usize> = self.standard_monomials().zip(0..).collect();
        let row = |product: &Poly<C>| {
            let mut row = vec![self.basis.domain().zero(); size];
            for (value, exponents) in product.terms() {
                columns.get(exponents).into_iter().for_each(|&column| row[column] = value.clone());
            }
            row
        };
        Ok(self
            .basis
            .polynomials_of(Goal::Products(self.basis.argument(element)?))?
            .iter()
            .map(row)
            .collect())
    }

    /// The monic polynomial of least degree that vanishes at `element`, in the variable `name`.
    pub fn minimal_polynomial(&self, element: &Polynomial, name: &str) -> Result<Poly<C>> {
        let outcome = self.basis.reach(Goal::MinimalPolynomial(self.basis.argument(element)?))?;
        let ring = Ring::new(
            self.basis.domain(),
            &[name.to_owned()],
            &outcome.layout,
            self.basis.generators().vars().len(),
        );
        Ok(ring.polynomials(outcome.values).remove(0))
    }
}
