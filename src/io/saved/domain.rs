//! The five coefficient domains in a file: their settings, and exact text for their values.

use rug::Rational;
use serde::{Deserialize, Serialize};

use super::number;
use crate::arith::Ball;
use crate::coeff::{
    Bracket, BracketCoeff, Coefficient, Efloat, EfloatCoeff, Hybrid, HybridCoeff, ModularCoeff,
    RationalCoeff, Route,
};
use crate::runtime::error::Result;

/// The domains whose bases can be saved: the five of this crate. It is sealed.
pub trait Savable: Codec {}

impl<C: Codec> Savable for C {}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "lowercase")]
pub enum SavedDomain {
    Rational { without_primes: bool },
    Modular { modulus: u64 },
    Bracket { digits: u32, is_fixed: bool },
    Efloat { digits: u32, is_fixed: bool },
    Hybrid { digits: u32, first_prime: Option<u64> },
}

impl SavedDomain {
    pub(super) fn type_name(&self) -> &'static str {
        match self {
            Self::Rational { .. } => "RationalCoeff",
            Self::Modular { .. } => "ModularCoeff",
            Self::Bracket { .. } => "BracketCoeff",
            Self::Efloat { .. } => "EfloatCoeff",
            Self::Hybrid { .. } => "HybridCoeff",
        }
    }
}

pub trait Codec: Coefficient {
    fn save(&self) -> SavedDomain;

    /// `None` if `saved` is another domain.
    fn restore(saved: &SavedDomain) -> Option<Result<Self>>;

    fn encode(value: &Self::Value) -> String;

    /// `None` unless `text` is a value other than zero.
    fn decode(&self, text: &str) -> Option<Self::Value>;
}

impl Codec for RationalCoeff {
    fn save(&self) -> SavedDomain {
        SavedDomain::Rational { without_primes: *self == Self::without_primes() }
    }

    fn restore(saved: &SavedDomain) -> Option<Result<Self>> {
        let &SavedDomain::Rational { without_primes } = saved else { return None };
        Some(Ok(if without_primes { Self::without_primes() } else { Self::new() }))
    }

    fn encode(value: &Rational) -> String {
        value.to_string()
    }

    fn decode(&self, text: &str) -> Option<Rational> {
        number::rational(text)
    }
}

impl Codec for ModularCoeff {
    fn save(&self) -> SavedDomain {
        SavedDomain::Modular { modulus: self.characteristic() }
    }

    fn restore(saved: &SavedDomain) -> Option<Result<Self>> {
        let &SavedDomain::Modular { modulus } = saved else { return None };
        Some(Self::new(modulus))
    }

    fn encode(value: &u64) -> String {
        value.to_string()
    }

    fn decode(&self, text: &str) -> Option<u64> {
        text.parse().ok().filter(|residue| (1..self.characteristic()).contains(residue))
    }
}

impl Codec for BracketCoeff {
    fn save(&self) -> SavedDomain {
        SavedDomain::Bracket { digits: self.0.digits, is_fixed: self.0.is_fixed }
    }

    fn restore(saved: &SavedDomain) -> Option<Result<Self>> {
        let &SavedDomain::Bracket { digits, is_fixed } = saved else { return None };
        Some(Ok(if is_fixed { Self::with_precision(digits) } else { Self::with_digits(digits) }))
    }

    fn encode(Bracket(ball): &Bracket) -> String {
        number::approximation_text(&ball.mid, ball.radius)
    }

    fn decode(&self, text: &str) -> Option<Bracket> {
        number::approximation(text).map(|(mid, radius)| Bracket(Ball { mid, radius }))
    }
}

impl Codec for EfloatCoeff {
    fn save(&self) -> SavedDomain {
        SavedDomain::Efloat { digits: self.0.digits, is_fixed: self.0.is_fixed }
    }

    fn restore(saved: &SavedDomain) -> Option<Result<Self>> {
        let &SavedDomain::Efloat { digits, is_fixed } = saved else { return None };
        Some(Ok(if is_fixed { Self::with_precision(digits) } else { Self::with_digits(digits) }))
    }

    fn encode(efloat: &Efloat) -> String {
        number::approximation_text(&efloat.value, efloat.error)
    }

    fn decode(&self, text: &str) -> Option<Efloat> {
        number::approximation(text).map(|(value, error)| Efloat { value, error })
    }
}

impl Codec for HybridCoeff {
    fn save(&self) -> SavedDomain {
        let first_prime = match self.strategy().route {
            Route::Fixed { first_prime, .. } => first_prime,
            _ => None,
        };
        SavedDomain::Hybrid { digits: self.precision.digits, first_prime }
    }

    fn restore(saved: &SavedDomain) -> Option<Result<Self>> {
        let &SavedDomain::Hybrid { digits, first_prime } = saved else { return None };
        Some(Ok(first_prime.into_iter().fold(Self::with_digits(digits), Self::first_prime)))
    }

    fn encode(hybrid: &Hybrid) -> String {
        number::approximation_text(&hybrid.ball().mid, hybrid.error())
    }

    fn decode(&self, text: &str) -> Option<Hybrid> {
        number::approximation(text)
            .map(|(mid, radius)| Hybrid::from_float(Ball { mid, radius }.into()))
    }
}
