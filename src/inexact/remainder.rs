//! The backward error of a basis: what is left of each generator on division by it, with nothing
//! taken for zero. The generator minus that remainder is in the ideal of the basis.

use std::collections::BTreeMap;

use crate::arith::{Ball, Magnitude, Scalar};
use crate::engine::run::Outcome;
use crate::poly::{Polynomial, Scaling, System};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// The degree, then the negated exponents from the last: it sorts as degrevlex, and products add.
type Key = Vec<i64>;

fn key(exponents: &[u32]) -> Key {
    let negated = exponents.iter().rev().map(|&exponent| -i64::from(exponent));
    std::iter::once(-negated.clone().sum::<i64>()).chain(negated).collect()
}

/// The largest remainder by a degrevlex `basis`, relative to its generator, in balanced variables.
pub(super) fn backward_error(
    system: &System,
    basis: &Outcome<Ball>,
    control: &Control,
) -> Result<Magnitude> {
    let (layout, variables) = (&basis.layout, system.vars().len());
    let Some(bits) = basis.values.first().map(|row| row[0].bits()) else {
        return Ok(Magnitude::ZERO);
    };
    let keys: Vec<Key> = layout.monomials.iter().map(|m| key(&m[..variables])).collect();
    let scaling = Scaling::of(system.iter().map(Polynomial::term_list), variables);
    let size = |key: &Key, value: &Scalar| {
        let weights = key[1..].iter().rev().zip(&scaling.shifts);
        value.above().shifted(weights.map(|(negated, shift)| -negated * shift).sum())
    };
    let mut worst = Magnitude::ZERO;
    for generator in system.iter().filter(|generator| !generator.is_zero()) {
        let terms = generator.terms().map(|(c, m)| Ok((key(m), c.enclose(bits)?.mid)));
        let mut rest = terms.collect::<Result<BTreeMap<Key, Scalar>>>()?;
        let norm: Magnitude = rest.iter().map(|(key, value)| size(key, value)).sum();
        let mut left = Magnitude::ZERO;
        while let Some((top, factor)) = rest.pop_last() {
            control.check()?;
            let divides = |lead: &Key| lead[1..].iter().zip(&top[1..]).all(|(a, b)| a >= b);
            let mut elements = layout.shapes.iter().zip(&basis.values);
            let Some((shape, values)) = elements.find(|e| divides(&keys[e.0.terms[0] as usize]))
            else {
                left += size(&top, &factor);
                continue;
            };
            let lead = &keys[shape.terms[0] as usize];
            for (&term, value) in shape.terms.iter().zip(values).skip(1) {
                let product = (0..=variables).map(|k| top[k] - lead[k] + keys[term as usize][k]);
                let entry = rest.entry(product.collect()).or_insert_with(|| Scalar::zero(bits));
                entry.accumulate_product(true, &factor, &value.mid);
            }
        }
        worst = worst.max(left / norm);
    }
    Ok(worst)
}
