//! Lichtblau's zero test: a coefficient, or a whole polynomial, is small against what was added up.

use crate::arith::Magnitude;
use crate::coeff::{Coefficient, Evidence, Verdict, ZeroTest};

/// Lichtblau's zero test, with his two tolerances.
///
/// Both are fractions of the mean coefficient of the polynomials that were added up. The test is
/// for floating domains, and runs at their working precision.
/// [`Tolerance::Pair`](crate::Tolerance::Pair) also chooses that precision and measures the fit.
///
/// ```
/// use floatgb::{parse, Builder, EfloatCoeff, LichtblauTest, Order};
///
/// let polys = parse("x^2 - 2; x^3 - 2.82843")?;
/// let builder = Builder::new().zero_test(LichtblauTest::new(1e-4, 1e-3));
/// let basis = builder.groebner(&polys, Order::Lex, EfloatCoeff::with_precision(30))?;
/// assert_eq!(format!("{basis:.5}"), "x - 1.4142;");
/// # Ok::<(), floatgb::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LichtblauTest {
    precision: Magnitude,
    accuracy: Magnitude,
}

impl LichtblauTest {
    /// A coefficient below `precision` is zero, and so is a polynomial wholly below `accuracy`.
    pub fn new(precision: f64, accuracy: f64) -> Self {
        Self { precision: precision.into(), accuracy: accuracy.into() }
    }
}

impl<C: Coefficient> ZeroTest<C> for LichtblauTest {
    fn coefficient(&self, domain: &C, value: &C::Value, scale: Magnitude) -> Verdict {
        let is_small = |size: Magnitude| size < self.precision * scale;
        match domain.magnitude(value) {
            // The 1 that leads a monic polynomial or a relation of FGLM is no remnant of a sum.
            Some(size) if is_small(size) && Some(size) != domain.magnitude(&domain.one()) => {
                Verdict::Zero
            }
            // Rounding errors must not stand in for the tolerance.
            Some(_)
                if domain
                    .error(value)
                    .is_some_and(|error| !error.is_zero() && !is_small(error))
                    && !self.precision.is_zero()
                    && domain.is_zero(value) != Verdict::NonZero =>
            {
                Verdict::Undecided
            }
            _ => domain.is_zero(value),
        }
    }

    fn row_vanishes(&self, largest: Magnitude, scale: Magnitude) -> bool {
        largest < self.accuracy * scale
    }

    fn evidence(&self) -> Evidence {
        Evidence::Tolerance
    }
}
