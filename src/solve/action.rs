//! Multiplication by one element `t` of a quotient ring, and the sequences `λ(v t^k)` for a
//! functional `λ` and `v` among 1 and the coordinates. Their generating series are fractions over
//! one denominator.

use super::eigen::places;
use crate::arith::Kernel;
use crate::arith::residues::VectorField;
use crate::coeff::{BracketCoeff, Coefficient, ModularCoeff, Verdict};
use crate::engine::{Layout, Shape};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

pub(super) trait Dot: Coefficient {
    fn dot(&self, a: &[Self::Value], b: &[Self::Value]) -> Self::Value {
        let mut sum = self.zero();
        a.iter().zip(b).for_each(|(a, b)| self.sub_product(&mut sum, a, b));
        self.sub(&self.zero(), &sum)
    }
}

impl Dot for BracketCoeff {}

impl Dot for ModularCoeff {
    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        let plain =
            || a.iter().zip(b).fold(0, |sum, (&a, &b)| self.field.add(sum, self.field.mul(a, b)));
        (a.len() > 16)
            .then(|| VectorField::new(self.field, Kernel::chosen()))
            .flatten()
            .map_or_else(plain, |field| field.dot(a, b))
    }
}

/// An element of the ring: its coefficients from the first to the last that is not zero.
#[derive(Clone)]
pub(super) struct Band<V> {
    pub first: usize,
    pub values: Vec<V>,
}

/// The results of a task whose first `size` are products with the standard monomials.
pub(super) fn bands<C: Dot>(
    domain: &C,
    layout: &Layout,
    size: usize,
    values: Vec<Vec<C::Value>>,
) -> Vec<Band<C::Value>> {
    let places = places(layout, size);
    let band = |(shape, values): (&Shape, Vec<C::Value>)| {
        let columns: Vec<usize> = shape.terms.iter().map(|term| places[term]).collect();
        let first = columns.iter().min().map_or(0, |&column| column);
        let end = columns.iter().max().map_or(0, |column| column + 1);
        let mut band = Band { first, values: vec![domain.zero(); end - first] };
        for (column, value) in columns.into_iter().zip(values) {
            band.values[column - first] = value;
        }
        band
    };
    layout.shapes.iter().zip(values).map(band).collect()
}

/// The value of the functional at each element.
pub(super) fn compose<C: Dot>(
    domain: &C,
    functional: &[C::Value],
    elements: &[Band<C::Value>],
    control: &Control,
) -> Result<Vec<C::Value>> {
    /// Elements between two checks.
    const RUN: usize = 64;
    let apply = |row: &Band<C::Value>| {
        domain.dot(&functional[row.first..][..row.values.len()], &row.values)
    };
    let mut values = Vec::with_capacity(elements.len());
    for run in elements.chunks(RUN) {
        control.check()?;
        values.extend(run.iter().map(apply));
    }
    Ok(values)
}

/// The first element of the basis is 1.
pub(super) struct Action<'a, C: Dot> {
    pub domain: &'a C,
    /// The product of `t` with each element of the basis.
    pub matrix: Vec<Band<C::Value>>,
    pub coordinates: Vec<Band<C::Value>>,
    /// Its value at each element of the basis.
    pub functional: Vec<C::Value>,
    pub control: &'a Control,
}

/// Polynomials from the leading coefficient down.
pub(super) struct Representation<V> {
    /// `f`, then `g_1`, then `g_x` for each variable.
    pub polynomials: Vec<Vec<V>>,
    /// The steps at which the recurrence had to change.
    pub profile: Vec<usize>,
}

/// A monic polynomial, and the steps at which it had to change.
type Recurrence<V> = (Vec<V>, Vec<usize>);

impl<C: Dot> Action<'_, C> {
    /// `2 * order` values `λ(t^k)`, and then for each coordinate `order` values `λ(x t^k)`.
    pub fn power_sums(&self, order: usize) -> Result<Vec<Vec<C::Value>>> {
        let mut functional = self.functional.clone();
        let mut sums = vec![Vec::new(); 1 + self.coordinates.len()];
        for power in 0..2 * order {
            sums[0].push(functional[0].clone());
            if power < order {
                let values = compose(self.domain, &functional, &self.coordinates, self.control)?;
                sums[1..].iter_mut().zip(values).for_each(|(sums, value)| sums.push(value));
            }
            functional = compose(self.domain, &functional, &self.matrix, self.control)?;
        }
        Ok(sums)
    }

    /// The recurrence `f` of the power sums, then `g_1`, then `g_x` for each variable.
    pub fn with_numerators(
        &self,
        minimal: Vec<C::Value>,
        sums: &[Vec<C::Value>],
    ) -> Result<Vec<Vec<C::Value>>> {
        let degree = minimal.len() - 1;
        let numerator = |sequence: &Vec<C::Value>| -> Result<Vec<C::Value>> {
            let reversed: Vec<C::Value> = sequence[..degree].iter().rev().cloned().collect();
            (1..=degree)
                .map(|length| {
                    self.control
                        .check()
                        .map(|()| self.domain.dot(&minimal[..length], &reversed[degree - length..]))
                })
                .collect()
        };
        std::iter::once(Ok(minimal.clone())).chain(sums.iter().map(numerator)).collect()
    }

    /// The recurrence, whose degree is at most `bound`, with its numerators. `None` if the
    /// arithmetic cannot decide a step.
    pub fn representation(&self, bound: usize) -> Result<Option<Representation<C::Value>>> {
        let sums = self.power_sums(bound)?;
        let Some((minimal, profile)) =
            self.recurrence(&sums[0])?.filter(|found| found.0.len() <= bound + 1)
        else {
            return Ok(None);
        };
        Ok(Some(Representation { polynomials: self.with_numerators(minimal, &sums)?, profile }))
    }

    /// The monic polynomial of the shortest recurrence, by Berlekamp and Massey's algorithm.
    fn recurrence(&self, sequence: &[C::Value]) -> Result<Option<Recurrence<C::Value>>> {
        let (domain, reversed): (_, Vec<C::Value>) =
            (self.domain, sequence.iter().rev().cloned().collect());
        let (mut current, mut earlier, mut earlier_inverse) =
            (vec![domain.one()], vec![domain.one()], domain.one());
        let (mut gap, mut profile) = (0, Vec::new());
        for step in 0..sequence.len() {
            self.control.check()?;
            gap += 1;
            let discrepancy =
                domain.dot(&current, &reversed[sequence.len() - 1 - step..][..current.len()]);
            if domain.is_zero(&discrepancy) == Verdict::Zero {
                continue;
            }
            profile.push(step);
            let (factor, mut next) = (domain.mul(&discrepancy, &earlier_inverse), current.clone());
            next.resize(current.len().max(earlier.len() + gap), domain.zero());
            next[gap..]
                .iter_mut()
                .zip(&earlier)
                .for_each(|(sum, value)| domain.sub_product(sum, &factor, value));
            if next.len() > current.len() {
                let Some(inverse) = domain.inverse(&discrepancy) else { return Ok(None) };
                (earlier, earlier_inverse, gap) = (current, inverse, 0);
            }
            current = next;
        }
        Ok(Some((current, profile)))
    }
}
