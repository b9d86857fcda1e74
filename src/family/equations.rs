//! The equations of a family as tables of sums: coefficients times monomials in the unknowns.

use rustc_hash::FxHashMap;

use super::circuit::{Circuit, Pair, Slot, Sums, Terms};
use super::derived::Derived;
use crate::arith::quad::{Packed, Quad};
use crate::poly::{Monomial, Rewritten};

#[derive(Debug)]
pub(super) struct Equations {
    pub circuit: Circuit,
    pub derived: Derived,
    pub unknowns: usize,
    pub terms: Vec<Terms>,
    /// The table of powers starts with 1. Each further entry is an earlier one times an unknown...
    pub products: Vec<Pair>,
    /// ...and then times an exponent, which differentiation brought down.
    pub multiples: Vec<Pair>,
    /// The value of each equation, as products of a slot and a power.
    pub values: Sums,
    /// The Jacobian in the same form, column by column.
    pub slopes: Sums,
}

/// The monomials that have a place in the table of powers.
struct Places {
    known: FxHashMap<Monomial, u32>,
    products: Vec<Pair>,
}

impl Places {
    fn of(&mut self, monomial: &Monomial) -> u32 {
        let mut divisor = Monomial::one(monomial.len());
        let mut place = 0;
        for (unknown, &exponent) in monomial.iter().enumerate() {
            for _ in 0..exponent {
                divisor[unknown] += 1;
                place = *self.known.entry(divisor.clone()).or_insert_with(|| {
                    self.products.push([place, unknown as u32]);
                    self.products.len() as u32
                });
            }
        }
        place
    }
}

impl Equations {
    pub fn new(circuit: Circuit, terms: Vec<Terms>, rewritten: &Rewritten) -> Self {
        let unknowns = rewritten.unknowns;
        let mut places = Places { known: FxHashMap::default(), products: Vec::new() };
        let mut values = Sums::default();
        for equation in &terms {
            values.push(equation.iter().map(|(monomial, slot)| [*slot, places.of(monomial)]));
        }
        let mut derivatives: Vec<Vec<(u32, Pair)>> = Vec::new();
        for unknown in 0..unknowns {
            let mut lowered = |(monomial, slot): &(Monomial, u32)| {
                let mut lower = monomial.clone();
                lower[unknown] = monomial[unknown].checked_sub(1)?;
                Some((*slot, [places.of(&lower), monomial[unknown]]))
            };
            derivatives
                .extend(terms.iter().map(|all| all.iter().filter_map(&mut lowered).collect()));
        }
        let mut multiples: Vec<Pair> =
            derivatives.iter().flatten().map(|term| term.1).filter(|pair| pair[1] > 1).collect();
        multiples.sort_unstable();
        multiples.dedup();
        let first_multiple = 1 + places.products.len();
        let power = |pair: Pair| {
            multiples.binary_search(&pair).map_or(pair[0], |place| (first_multiple + place) as u32)
        };
        let mut slopes = Sums::default();
        for derivative in derivatives {
            slopes.push(derivative.into_iter().map(|(slot, pair)| [slot, power(pair)]));
        }
        Self {
            circuit,
            derived: Derived::new(rewritten),
            unknowns,
            terms,
            products: places.products,
            multiples,
            values,
            slopes,
        }
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    /// The length of the table of powers.
    pub fn powers(&self) -> usize {
        1 + self.products.len() + self.multiples.len()
    }

    /// Fills in the monomials at `point`.
    #[inline(always)]
    pub fn monomials<T: Packed>(&self, point: &[T], powers: &mut [T]) {
        powers[0] = Quad::splat(1.0).into();
        for (place, &[earlier, unknown]) in self.products.iter().enumerate() {
            powers[1 + place] = powers[earlier as usize] * point[unknown as usize];
        }
    }

    /// Fills in the rest of the table, after [`monomials`](Self::monomials).
    #[inline(always)]
    pub fn multiples<T: Packed>(&self, powers: &mut [T]) {
        let (monomials, multiples) = powers.split_at_mut(1 + self.products.len());
        for (multiple, &[place, exponent]) in multiples.iter_mut().zip(&self.multiples) {
            *multiple = monomials[place as usize].scaled(Quad::splat(exponent.into()));
        }
    }
}

#[inline(always)]
pub(super) fn value<T: Packed>(terms: &[Pair], slots: &[Slot], powers: &[T]) -> T {
    let mut sum = T::ZERO;
    for &[slot, power] in terms {
        sum = sum + powers[power as usize].scaled(slots[slot as usize].value);
    }
    sum
}

/// The value, and what it would be if no terms cancelled, given the powers of absolute values.
#[inline(always)]
pub(super) fn value_and_size<T: Packed>(
    terms: &[Pair],
    slots: &[Slot],
    powers: &[T],
    sizes: &[Quad],
) -> (T, Quad) {
    let mut sum = (T::ZERO, Quad::splat(f64::MIN_POSITIVE));
    let sizes = &sizes[..powers.len()];
    for &[slot, power] in terms {
        let (slot, power) = (&slots[slot as usize], power as usize);
        sum = (sum.0 + powers[power].scaled(slot.value), sum.1 + sizes[power] * slot.size);
    }
    sum
}
