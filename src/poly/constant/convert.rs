//! Constants from the number types that users have.

use num_bigint::{BigInt, BigUint, Sign};
use rug::integer::Order::Lsf;
use rug::{Integer, Rational};

use super::{Constant, Value};
use crate::arith::{Scalar, decimal};

macro_rules! from_exact {
    ($($number:ty),*) => {$(
        impl From<$number> for Constant {
            fn from(value: $number) -> Self {
                Self::exact(Value::Rational(Rational::from(value)))
            }
        }
    )*};
}

from_exact!(i32, i64, i128, u32, u64, usize, Integer, &Integer, Rational, &Rational);

macro_rules! from_owned {
    ($($number:ty),*) => {$(
        impl From<$number> for Constant {
            fn from(value: $number) -> Self {
                Self::from(&value)
            }
        }
    )*};
}

from_owned!(BigInt, BigUint, rug::Float, rug::Complex);

impl From<&Constant> for Constant {
    fn from(value: &Constant) -> Self {
        value.clone()
    }
}

impl From<f64> for Constant {
    /// The shortest decimal that prints as `value`. A whole number below 2^53 counts as exact.
    fn from(value: f64) -> Self {
        if value.fract() == 0.0 && value.abs() < (1u64 << 53) as f64 {
            return (value as i64).into();
        }
        decimal::shortest(value)
            .map_or(Self::UNDEFINED, |(digits, exponent)| Self::decimal(digits.into(), exponent))
    }
}

impl From<num_complex::Complex64> for Constant {
    fn from(value: num_complex::Complex64) -> Self {
        Self::from(value.re) + Self::from(value.im) * Self::i()
    }
}

impl From<&BigUint> for Constant {
    fn from(value: &BigUint) -> Self {
        Integer::from_digits(&value.to_u64_digits(), Lsf).into()
    }
}

impl From<&BigInt> for Constant {
    fn from(value: &BigInt) -> Self {
        let size = Self::from(value.magnitude());
        if value.sign() == Sign::Minus { -size } else { size }
    }
}

impl From<&rug::Float> for Constant {
    /// The exact binary value.
    fn from(value: &rug::Float) -> Self {
        Self::from(&Scalar::real(value.clone()))
    }
}

impl From<&rug::Complex> for Constant {
    /// The exact binary value.
    fn from(value: &rug::Complex) -> Self {
        Self::from(&Scalar::from_complex(value.clone()))
    }
}

impl num_traits::Zero for Constant {
    fn zero() -> Self {
        0.into()
    }

    fn is_zero(&self) -> bool {
        Constant::is_zero(self)
    }
}

impl num_traits::One for Constant {
    fn one() -> Self {
        1.into()
    }
}
