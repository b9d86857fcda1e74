//! Rouillier's rational univariate representation, from traces of multiplication matrices.
//!
//! `Tr(v t^k)` is the sum of `v t^k` over the roots, each as often as it is multiple. So for a
//! linear form `t` that separates them, the sequence `Tr(t^k)` has the squarefree polynomial `f`
//! of the values of `t` as its recurrence. If `g_v` is the polynomial part of
//! `f(T) Σ Tr(v t^k) / T^(k+1)`, then at a root of multiplicity `m`, `g_v(t) = m v f'(t)`.

use super::action::{Action, Band, Dot, bands, compose};
use crate::coeff::Verdict;
use crate::engine::Layout;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// A finite quotient ring, by the matrices of its variables.
pub(super) struct Algebra<'a, C: Dot> {
    domain: &'a C,
    matrices: Vec<Vec<Band<C::Value>>>,
    /// The trace of each standard monomial.
    traces: Vec<C::Value>,
    control: &'a Control,
}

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
        let mut bands = bands(domain, layout, size, values).into_iter();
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
                compose(domain, &functional, &self.matrices[variable], self.control)?,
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

    /// That of the linear form with these weights, with the trace as its functional.
    pub fn action(&self, form: &[C::Value]) -> Action<'a, C> {
        Action {
            domain: self.domain,
            matrix: self.matrix_of(form),
            coordinates: self.matrices.iter().map(|matrix| matrix[0].clone()).collect(),
            functional: self.traces.clone(),
            control: self.control,
        }
    }
}
