//! Coefficients modulo a prime.

use super::{Coefficient, Evidence, Matrix, Monic, Reduction, Verdict, rows};
use crate::arith::residues::VectorField;
use crate::arith::{Kernel, PrimeField, is_prime};
use crate::poly::Constant;
use crate::runtime::error::{Error, Result};
use crate::univariate::residues;

/// The integers modulo a prime from 2 to 2^63. Odd primes below 2^31 are vectorised.
///
/// Values are residues from 0 to `p - 1`.
///
/// ```
/// use floatgb::{groebner, parse, ModularCoeff, Order};
///
/// let basis = groebner(&parse("2*x - 1")?, Order::Lex, ModularCoeff::new(7)?)?;
/// assert_eq!(basis.polynomials()[0].to_string(), "x + 3");
/// # Ok::<(), floatgb::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ModularCoeff {
    pub(crate) field: PrimeField,
}

impl ModularCoeff {
    /// The field with `modulus` elements; [`Error::Modulus`] unless that is a prime below 2^63.
    pub fn new(modulus: u64) -> Result<Self> {
        if modulus >> 63 != 0 || !is_prime(modulus) {
            return Err(Error::Modulus(modulus));
        }
        Ok(Self { field: PrimeField::new(modulus) })
    }
}

impl Coefficient for ModularCoeff {
    type Value = u64;

    fn embed(&self, constant: &Constant) -> Result<u64> {
        let refuse = |advice: &str| {
            Error::not_in_domain(constant, format!("Z/{}", self.field.prime()), advice)
        };
        let value = constant
            .as_rational()
            .ok_or_else(|| refuse("use rational coefficients, or the hybrid domain"))?;
        self.field
            .rational(value)
            .ok_or_else(|| refuse("the modulus divides its denominator, so take another prime"))
    }

    fn zero(&self) -> u64 {
        0
    }

    fn one(&self) -> u64 {
        1
    }

    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.field.add(*a, *b)
    }

    fn sub(&self, a: &u64, b: &u64) -> u64 {
        self.field.sub(*a, *b)
    }

    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.field.mul(*a, *b)
    }

    fn inverse(&self, a: &u64) -> Option<u64> {
        self.field.inverse(*a)
    }

    fn is_zero(&self, value: &u64) -> Verdict {
        Verdict::zero_if(*value == 0)
    }

    fn write(&self, out: &mut String, value: &u64, _: Option<u32>) {
        out.push_str(itoa::Buffer::new().format(*value));
    }

    fn roots(&self, polynomial: &Monic<'_, u64>) -> Result<Vec<u64>> {
        residues::roots(self.field, polynomial.coefficients, polynomial.control)
    }

    fn to_constant(&self, value: &u64) -> Option<Constant> {
        Some((*value).into())
    }

    fn characteristic(&self) -> u64 {
        self.field.prime()
    }

    fn evidence(&self) -> Evidence {
        Evidence::Exact
    }

    fn reduce_rows(&self, matrix: &Matrix<'_, u64>) -> Result<Reduction<u64>> {
        match VectorField::new(self.field, Kernel::chosen()) {
            Some(field) => rows::reduce_residues(field, matrix),
            None => rows::reduce_plainly(self, None, matrix),
        }
    }
}
