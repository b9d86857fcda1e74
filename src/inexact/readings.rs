//! Readings of a system: the same numbers, each with the noise that a tolerance gives it.

use std::cell::Cell;

use rug::Rational;

use super::{Tolerance, noise};
use crate::arith::Magnitude;
use crate::poly::{Constant, System};

/// Data of up to 17 digits has mostly been through doubles, and is a few of their roundings off.
const DOUBLE_NOISE: Magnitude = Magnitude::power_of_two(-51);
/// A decimal whose last digit is worth less than this is no double in its shortest form.
const BEYOND_DOUBLES: Magnitude = Magnitude::power_of_two(-58);
/// A decimal is short if its relative noise is above this: 4.0, 0.125 and 1.25 are.
const SHORT: f64 = 1e-3;
/// Short decimals are padded only beside one that is this many times finer.
const FINER: f64 = 200.0;
/// Below the noise of `4.0`, and above that of `4.00`.
const ONE_PLACE: f64 = 0.04;

/// The note on a result that needs the second of the [`readings`].
pub(crate) const LITERAL: &str =
    "Only with short decimals such as 4.0 taken as uncertain in their last digit do the data fit.";

/// The readings to try in turn until one has solutions. There are none if the input is exact.
pub(crate) fn readings(system: &System, tolerance: Tolerance) -> Vec<System> {
    let mut readings = match tolerance {
        Tolerance::Noise(share) => {
            vec![noise::on_coefficients(system, |c| c.size() * share.into())]
        }
        Tolerance::Auto | Tolerance::Pair { .. } => {
            let are_doubles = are_long_doubles(system);
            let literal = reread(system, |c| match are_doubles || !is_long(c) {
                true => c.noise().max(c.size() * DOUBLE_NOISE),
                false => c.noise(),
            });
            padded(&literal).into_iter().chain([literal]).collect()
        }
    };
    readings.retain(|reading| !noise::fractions(reading).is_empty());
    readings
}

/// The system with another noise for each decimal.
fn reread(system: &System, noise: impl Fn(&Constant) -> Magnitude) -> System {
    noise::renoised(system, |c| if c.is_stated() { c.noise() } else { noise(c) })
}

/// The numbers whose digits tell their noise.
fn decimals(system: &System) -> impl Iterator<Item = &Constant> + Clone {
    system.iter().flat_map(noise::numbers).filter(|number| !number.is_stated())
}

fn is_long(decimal: &Constant) -> bool {
    decimal.noise() <= decimal.size() * BEYOND_DOUBLES
}

/// Whether the long decimals are doubles printed with more digits than they have, as `%f` does.
fn are_long_doubles(system: &System) -> bool {
    /// One with fewer bits, such as 0.5 or 1024, is a double by chance.
    const TELLING_BITS: u32 = 48;
    let bits_as_double = |decimal: &Constant| {
        let value = decimal.as_rational()?;
        let double = rug::Float::with_val(f64::MANTISSA_DIGITS, value).to_rational()?;
        let gap = Constant::from(Rational::from(value - &double)).size();
        let bits = double.numer().significant_bits() - double.numer().find_one(0)?;
        (gap <= decimal.noise().shifted(1)).then_some(bits)
    };
    let long = decimals(system).filter(|decimal| is_long(decimal)).map(bits_as_double);
    long.collect::<Option<Vec<u32>>>().is_some_and(|all| all.iter().any(|&b| b >= TELLING_BITS))
}

/// The system with its short decimals as long as the longest, if that changes any: beside 19.572938,
/// 4.0 is exact or has lost its zeros. Data with a fixed number of places stays as it is.
fn padded(system: &System) -> Option<System> {
    let finest = decimals(system).filter(|c| !c.is_zero()).map(|c| c.noise() / c.size()).min()?;
    let last_place = decimals(system).map(Constant::noise).min()?;
    // Whole doubles print with one place, which then tells nothing.
    let are_whole_doubles = finest <= DOUBLE_NOISE.shifted(1) && last_place > ONE_PLACE.into();
    let last_place = if are_whole_doubles { Magnitude::ZERO } else { last_place };
    let has_changed = Cell::new(false);
    let padded = reread(system, |constant| {
        let (noise, size) = (constant.noise(), constant.size());
        let is_whole = constant.as_rational().is_some_and(Rational::is_integer);
        let long = last_place.max(size * finest);
        let is_short = (is_whole || noise > size * SHORT.into())
            && noise > size * finest * FINER.into()
            && noise > long.shifted(1);
        has_changed.set(has_changed.get() || is_short);
        if is_short { long } else { noise }
    });
    has_changed.get().then_some(padded)
}
