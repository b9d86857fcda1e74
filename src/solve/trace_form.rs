//! Rouillier's rational univariate representation, from traces of multiplication matrices.
//!
//! `Tr(v t^k)` is the sum of `v t^k` over the roots, each as often as it is multiple. So for a
//! linear form `t` that separates them, the sequence `Tr(t^k)` has the squarefree polynomial `f`
//! of the values of `t` as its recurrence. If `g_v` is the polynomial part of
//! `f(T) Σ Tr(v t^k) / T^(k+1)`, then at a root of multiplicity `m`, `g_v(t) = m v f'(t)`.

use super::eigen::places;
use crate::arith::Kernel;
use crate::arith::residues::VectorField;
use crate::coeff::{BracketCoeff, Coefficient, ModularCoeff, Verdict};
use crate::engine::Layout;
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

/// A row of a multiplication matrix: its entries from the first to the last that is not zero.
struct Band<V> {
    first: usize,
    values: Vec<V>,
}

/// A finite quotient ring, by the matrices of its variables.
pub(super) struct Algebra<'a, C: Dot> {
    domain: &'a C,
    matrices: Vec<Vec<Band<C::Value>>>,
    /// The trace of each standard monomial.
    traces: Vec<C::Value>,
    control: &'a Control,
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

impl<'a, C: Dot> Algebra<'a, C> {
    /// From the products of each variable with the standard monomials.
    pub fn new(
        domain: &'a C,
        layout: &Layout,
        values: Vec<Vec<C::Value>>,
        control: &'a Control,
    ) -> Result<Self> {
        let variables = layout.staircase.variables;
        let size = values.len() / variables;
        let places = places(layout, size);
        let mut bands = layout.shapes.iter().zip(values).map(|(shape, values)| {
            let columns: Vec<usize> = shape.terms.iter().map(|term| places[term]).collect();
            let (first, end) =
                (columns.iter().min().map_or(0, |&c| c), columns.iter().max().map_or(0, |c| c + 1));
            let mut band = Band { first, values: vec![domain.zero(); end - first] };
            columns
                .into_iter()
                .zip(values)
                .for_each(|(column, value)| band.values[column - first] = value);
            band
        });
        let matrices = (0..variables).map(|_| bands.by_ref().take(size).collect()).collect();
        let mut algebra = Self { domain, matrices, traces: Vec::new(), control };
        let slots = layout.monomials[0].len() - 1 - variables..layout.monomials[0].len() - 1;
        algebra.traces = algebra.traces_of(
            &layout.shapes[..size]
                .iter()
                .map(|shape| &layout.monomials[shape.anchor as usize][slots.clone()])
                .collect::<Vec<_>>(),
        )?;
        Ok(algebra)
    }

    /// The functional `v -> functional(element * v)`.
    fn compose(
        &self,
        functional: &[C::Value],
        element: &[Band<C::Value>],
    ) -> Result<Vec<C::Value>> {
        element
            .iter()
            .map(|row| self.control.check().map(|()| self.apply(functional, row)))
            .collect()
    }

    fn apply(&self, functional: &[C::Value], row: &Band<C::Value>) -> C::Value {
        self.domain.dot(&functional[row.first..][..row.values.len()], &row.values)
    }

    /// `Tr(v) = Σ_s [s](s v)`, by Horner's rule over the tree of standard monomials.
    fn traces_of(&self, standard: &[&[u32]]) -> Result<Vec<C::Value>> {
        let (domain, size) = (self.domain, standard.len());
        let numbers: rustc_hash::FxHashMap<&[u32], usize> =
            standard.iter().copied().zip(0..).collect();
        let mut pending: Vec<Option<Vec<C::Value>>> = vec![None; size];
        for (number, monomial) in standard.iter().enumerate().rev() {
            let mut functional =
                pending[number].take().unwrap_or_else(|| vec![domain.zero(); size]);
            functional[number] = domain.add(&functional[number], &domain.one());
            let Some(variable) = monomial.iter().rposition(|&exponent| exponent > 0) else {
                return Ok(functional);
            };
            let mut parent = monomial.to_vec();
            parent[variable] -= 1;
            let (share, sum) = (
                self.compose(&functional, &self.matrices[variable])?,
                &mut pending[numbers[&*parent]],
            );
            *sum = Some(sum.take().map_or_else(
                || share.clone(),
                |old| old.iter().zip(&share).map(|(a, b)| domain.add(a, b)).collect(),
            ));
        }
        Ok(Vec::new())
    }

    fn matrix_of(&self, form: &[C::Value]) -> Vec<Band<C::Value>> {
        let domain = self.domain;
        let used = || {
            form.iter().zip(&self.matrices).filter(|term| domain.is_zero(term.0) != Verdict::Zero)
        };
        let row = |k: usize| {
            let first = used().map(|(_, matrix)| matrix[k].first).min().unwrap_or(0);
            let end = used()
                .map(|(_, matrix)| matrix[k].first + matrix[k].values.len())
                .max()
                .unwrap_or(0);
            let mut values = vec![domain.zero(); end - first];
            for (weight, matrix) in used() {
                let negated = domain.sub(&domain.zero(), weight);
                values[matrix[k].first - first..]
                    .iter_mut()
                    .zip(&matrix[k].values)
                    .for_each(|(sum, value)| domain.sub_product(sum, &negated, value));
            }
            Band { first, values }
        };
        (0..self.traces.len()).map(row).collect()
    }

    /// For the linear form `t` with these weights, `2 * order` traces `Tr(t^k)`, and then for each
    /// variable `order` traces `Tr(x t^k)`.
    pub fn power_sums(&self, form: &[C::Value], order: usize) -> Result<Vec<Vec<C::Value>>> {
        let (matrix, mut functional) = (self.matrix_of(form), self.traces.clone());
        let mut sums = vec![Vec::new(); 1 + self.matrices.len()];
        for power in 0..2 * order {
            sums[0].push(functional[0].clone());
            for (sums, matrix) in sums[1..].iter_mut().zip(&self.matrices).filter(|_| power < order)
            {
                sums.push(self.apply(&functional, &matrix[0]));
            }
            functional = self.compose(&functional, &matrix)?;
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

    /// The representation for the linear form with these weights, which takes at most `bound`
    /// values. `None` if the arithmetic cannot decide a step.
    pub fn representation(
        &self,
        form: &[C::Value],
        bound: usize,
    ) -> Result<Option<Representation<C::Value>>> {
        let sums = self.power_sums(form, bound)?;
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
