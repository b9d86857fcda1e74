//! Binary precision. Decimal digits, which users speak in, are plain integers named `digits`.

use std::f64::consts::{LOG2_10, LOG10_2};

/// A precision in bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Bits(pub u32);

impl Bits {
    pub const DOUBLE: Self = Self(53);

    /// The least precision that holds `digits` decimal digits.
    pub fn for_digits(digits: u32) -> Self {
        Self(((f64::from(digits) * LOG2_10).ceil() as u32).max(2))
    }

    /// The decimal digits that this precision holds.
    pub fn digits(self) -> u32 {
        (f64::from(self.0) * LOG10_2) as u32
    }

    pub fn plus(self, guard: u32) -> Self {
        Self(self.0.saturating_add(guard))
    }

    pub fn doubled(self) -> Self {
        self.plus(self.0)
    }
}
