//! Sasaki and Kako's test for accidental cancellation, and their reduction-matrix step.
//!
//! An element of a basis is a sum of monomial multiples of the generators. Eliminating the matrix
//! of those multiples with full pivoting gives the element again, without the cancellation that
//! was only due to the route that Buchberger's algorithm took.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::arith::{Ball, Magnitude};
use crate::coeff::{Coefficient, Efloat, EfloatCoeff, Evidence, Verdict, ZeroTest};
use crate::engine::Task;
use crate::ideal::{Accuracy, Basis, Poly};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};
use crate::runtime::limits::Limit;

/// Their guard number: how many times its error a coefficient must be to stay.
const GUARD: f64 = 10.0;

/// Sasaki and Kako's test for a term that cancels only as far as the input is accurate.
///
/// An efloat's error part grows from the working precision. Scaled up to the accuracy of the
/// input, it tells whether a coefficient has any significant digit left.
///
/// ```
/// use floatgb::{parse, Builder, EfloatCoeff, Order, SasakiKakoTest};
///
/// let polys = parse("3*x^2 - x; x - 0.3333333333333333")?;
/// let builder = Builder::new().zero_test(SasakiKakoTest::new(1e-16));
/// let basis = builder.groebner(&polys, Order::Lex, EfloatCoeff::with_precision(30))?;
/// assert_eq!(format!("{basis:.5}"), "x - 0.33333;");
/// # Ok::<(), floatgb::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SasakiKakoTest {
    accuracy: Magnitude,
}

impl SasakiKakoTest {
    /// For input whose coefficients have the relative error `accuracy`.
    pub fn new(accuracy: f64) -> Self {
        Self { accuracy: accuracy.into() }
    }
}

impl ZeroTest<EfloatCoeff> for SasakiKakoTest {
    fn coefficient(&self, domain: &EfloatCoeff, value: &Efloat, _: Magnitude) -> Verdict {
        let noise = self.accuracy * value.error / domain.initial_error();
        match value.value.above() < noise * GUARD.into() {
            true => Verdict::Zero,
            false => domain.is_zero(value),
        }
    }

    fn evidence(&self) -> Evidence {
        Evidence::Tolerance
    }
}

/// Rows that are monomial multiples of the generators.
struct ReductionMatrix<'a> {
    domain: EfloatCoeff,
    test: Option<&'a dyn ZeroTest<EfloatCoeff>>,
    columns: FxHashMap<Vec<u32>, usize>,
    rows: Vec<Vec<Efloat>>,
}

impl<'a> ReductionMatrix<'a> {
    fn new(
        basis: &'a Basis<EfloatCoeff>,
        domain: EfloatCoeff,
        multiples: &BTreeSet<(usize, &[u32])>,
        control: &Control,
    ) -> Result<Self> {
        let (mut columns, mut sparse) = (FxHashMap::default(), Vec::new());
        for &(generator, multiplier) in multiples {
            let mut row = Vec::new();
            for (constant, exponents) in basis.generators()[generator].terms() {
                let product = exponents.iter().zip(multiplier).map(|(a, b)| a + b).collect();
                let next = columns.len();
                row.push((*columns.entry(product).or_insert(next), domain.embed(constant)?));
            }
            sparse.push(row);
        }
        let entry = size_of::<Efloat>() as u64 + u64::from(domain.0.bits.0 / 8);
        control.limits.check(Limit::MatrixSize, (sparse.len() * columns.len()) as u64 * entry)?;
        let dense = |entries: Vec<(usize, Efloat)>| {
            let mut row = vec![domain.zero(); columns.len()];
            entries.into_iter().for_each(|(column, value)| row[column] = value);
            row
        };
        let rows = sparse.into_iter().map(dense).collect();
        Ok(Self { domain, test: basis.context.test.as_deref(), columns, rows })
    }

    fn is_zero(&self, value: &Efloat) -> bool {
        // What should cancel exactly can end a little above its error part, which is no bound.
        value.value.above() <= value.error * GUARD.into()
            || self.test.is_some_and(|test| {
                test.coefficient(&self.domain, value, Magnitude::ZERO) == Verdict::Zero
            })
    }

    /// The place of the largest entry in the `wanted` columns.
    fn largest(&self, wanted: impl Fn(usize) -> bool) -> Option<(usize, usize)> {
        let columns: Vec<usize> = (0..self.columns.len()).filter(|&k| wanted(k)).collect();
        let places = (0..self.rows.len()).flat_map(|row| columns.iter().map(move |&k| (row, k)));
        let (mut best, mut record) = (None, Magnitude::ZERO);
        for (row, k) in places.filter(|&(row, k)| !self.rows[row][k].value.is_zero()) {
            let size = self.rows[row][k].value.above();
            if size >= record && !self.is_zero(&self.rows[row][k]) {
                (best, record) = (Some((row, k)), size);
            }
        }
        best
    }

    /// Takes out a row, and makes it 1 in `column`.
    fn take(&mut self, (row, column): (usize, usize)) -> Option<Vec<Efloat>> {
        let row = self.rows.swap_remove(row);
        let inverse = self.domain.inverse(&row[column])?;
        let scaled = |value: &Efloat| match self.is_zero(value) {
            true => self.domain.zero(),
            false => self.domain.mul(value, &inverse),
        };
        Some(row.iter().map(scaled).collect())
    }

    /// Clears every column but those of `element`, and reads its coefficients off a row that is
    /// left. `padding` is the number of eliminated variables.
    fn reduce(
        mut self,
        element: &Poly<EfloatCoeff>,
        padding: usize,
        control: &Control,
    ) -> Result<Option<Vec<Efloat>>> {
        let column = |term: (_, &[u32])| self.columns.get(&[&vec![0; padding], term.1].concat());
        let Some(own) = element.terms().map(|t| column(t).copied()).collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        while let Some(place) = self.largest(|column| !own.contains(&column)) {
            control.check()?;
            let Some(pivot) = self.take(place) else { return Ok(None) };
            for row in &mut self.rows {
                let factor = std::mem::replace(&mut row[place.1], self.domain.zero());
                if self.domain.is_zero(&factor) == Verdict::Zero {
                    continue;
                }
                for (column, value) in pivot.iter().enumerate() {
                    if column != place.1 && !value.value.is_zero() {
                        self.domain.sub_product(&mut row[column], &factor, value);
                    }
                }
            }
        }
        let row = self.largest(|column| column == own[0]).and_then(|place| self.take(place));
        let tail = |row: Vec<Efloat>| own[1..].iter().map(move |&column| row[column].clone());
        Ok(row.map(|row| std::iter::once(self.domain.one()).chain(tail(row)).collect()))
    }
}

impl Basis<EfloatCoeff> {
    /// The same basis after Sasaki and Kako's reduction-matrix step, which gives back the digits
    /// that only the route of the computation lost. The rest is the
    /// [`intrinsic_loss`](Self::intrinsic_loss).
    ///
    /// ```
    /// use floatgb::{groebner, parse, EfloatCoeff, Order};
    ///
    /// // The lines are nearly parallel, which costs six digits by any route.
    /// let polys = parse("x + y - 1; x + 1.000001*y - 2")?;
    /// let basis = groebner(&polys, Order::Lex, EfloatCoeff::with_precision(30))?.improved()?;
    /// assert_eq!(basis.intrinsic_loss().map(f64::round), Some(6.0));
    /// # Ok::<(), floatgb::Error>(())
    /// ```
    pub fn improved(&self) -> Result<Self> {
        if self.fit().is_some() || self.recipe.radical {
            return Err(Error::invalid(
                "the reduction-matrix step is for a basis of the generators themselves; \
                 use `SasakiKakoTest` in place of a tolerance",
            ));
        }
        let (control, cofactors) = (self.context.settings.start(), self.cofactors()?);
        let mut outcome = self.context.execute(&Task::basis(self.recipe.clone()), &control)?;
        let bits = outcome.values.iter().flatten().map(|value| value.value.bits()).max();
        let domain = bits.map_or(*self.domain(), EfloatCoeff::with_bits);
        let worst = |row: &[Efloat]| row.iter().map(|x| x.error / x.value.above()).max();
        for ((element, cofactors), old) in self.into_iter().zip(&cofactors).zip(&mut outcome.values)
        {
            let multiples = (cofactors.iter().enumerate())
                .flat_map(|(k, cofactor)| cofactor.terms().map(move |term| (k, term.1)))
                .collect();
            let matrix = ReductionMatrix::new(self, domain, &multiples, &control)?;
            let new = matrix.reduce(element, self.recipe.eliminated, &control)?;
            if let Some(new) = new.filter(|new| worst(new) < worst(old)) {
                *old = new;
            }
        }
        let ball = |x: &Efloat| Ball { mid: x.value.clone(), radius: x.error };
        let balls: Vec<Vec<Ball>> =
            outcome.values.iter().map(|row| row.iter().map(ball).collect()).collect();
        let mut basis = Self::new(self.context.clone(), self.recipe.clone(), outcome, &control)?;
        basis.accuracy = Some(Accuracy::of(&balls, domain.initial_error()));
        Ok(basis)
    }
}
