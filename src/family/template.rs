//! An elimination template: multiples of the equations that express a multiplication in a basis.
//!
//! Its columns are monomials to be eliminated, then the targets, and then the basis. The first two
//! kinds make a square matrix, which is regular for general values.

use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::Slot;
use super::equations::Equations;
use crate::arith::quad::{Packed, Quad, WIDTH, keep_lanes_together, subtract_multiple};
use crate::poly::Monomial;

/// What was learnt of a template. It speaks only of the equations, so it can be saved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Plan {
    /// Monomials that span the quotient ring, with 1 among them.
    pub basis: Vec<Monomial>,
    /// The unknown that multiplies; `None` for a combination of them all.
    pub action: Option<usize>,
    /// Each is an equation and its multiplier.
    pub rows: Vec<(usize, Monomial)>,
    pub eliminated: Vec<Monomial>,
}

/// The unknowns of an action with their weights. Those of a combination have no simple relation.
pub(super) fn weights(action: Option<usize>, unknowns: usize) -> Vec<(usize, f64)> {
    let weight = |k: usize| 0.5 + (7.0 * (k * k + 2) as f64 + 0.3).sqrt().fract();
    action.map_or_else(|| (0..unknowns).map(|k| (k, weight(k))).collect(), |k| vec![(k, 1.0)])
}

/// The rows of the eigenproblem as sums of monomials: 1, each unknown, and the products of the basis.
fn outputs(
    basis: &[Monomial],
    action: Option<usize>,
    unknowns: usize,
) -> Vec<Vec<(Monomial, f64)>> {
    let weights = weights(action, unknowns);
    let product = |monomial: &Monomial| {
        let raised = |&(unknown, weight): &(usize, f64)| {
            let mut raised = monomial.clone();
            raised[unknown] = raised[unknown].saturating_add(1);
            (raised, weight)
        };
        weights.iter().map(raised).collect()
    };
    let riders = std::iter::once(Monomial::one(unknowns))
        .chain((0..unknowns).map(|k| Monomial::variable(k, unknowns)));
    riders.map(|monomial| vec![(monomial, 1.0)]).chain(basis.iter().map(product)).collect()
}

/// The monomials outside the basis that the eigenproblem needs.
pub(super) fn targets(basis: &[Monomial], action: Option<usize>, unknowns: usize) -> Vec<Monomial> {
    let mut seen: FxHashSet<Monomial> = basis.iter().cloned().collect();
    let all = outputs(basis, action, unknowns).into_iter().flatten().map(|term| term.0);
    all.filter(|monomial| seen.insert(monomial.clone())).collect()
}

/// A coefficient's place in the matrix.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub row: u32,
    pub column: u32,
    pub slot: u32,
}

/// A monomial's share in a row of the eigenproblem.
#[derive(Clone, Copy, Debug)]
pub(super) struct Share {
    pub output: usize,
    pub column: usize,
    pub weight: f64,
}

#[derive(Debug)]
pub(super) struct Template {
    pub plan: Plan,
    pub weights: Vec<(usize, f64)>,
    pub entries: Vec<Entry>,
    pub shares: Vec<Share>,
}

impl Template {
    /// `None` if the plan does not fit the equations.
    pub fn new(plan: Plan, equations: &Equations) -> Option<Self> {
        let unknowns = equations.unknowns;
        let multipliers = plan.rows.iter().map(|row| &row.1);
        let fits = multipliers.chain(&plan.basis).all(|monomial| monomial.len() == unknowns);
        if !fits || plan.basis.is_empty() || plan.action.is_some_and(|k| k >= unknowns) {
            return None;
        }
        let targets = targets(&plan.basis, plan.action, unknowns);
        let columns: FxHashMap<&Monomial, usize> =
            plan.eliminated.iter().chain(&targets).chain(&plan.basis).zip(0..).collect();
        let height = plan.eliminated.len() + targets.len();
        if plan.rows.len() != height || columns.len() != height + plan.basis.len() {
            return None;
        }
        let mut entries = Vec::new();
        for ((equation, multiplier), row) in plan.rows.iter().zip(0..) {
            for (monomial, slot) in equations.terms.get(*equation)? {
                // The other columns depend on those to be eliminated, and vanish with them.
                let column = columns.get(&monomial.checked_mul(multiplier)?);
                entries.extend(column.map(|&at| Entry { row, column: at as u32, slot: *slot }));
            }
        }
        let mut shares = Vec::new();
        for (output, sum) in outputs(&plan.basis, plan.action, unknowns).iter().enumerate() {
            let share =
                |term: &(Monomial, f64)| Share { output, column: columns[&term.0], weight: term.1 };
            shares.extend(sum.iter().map(share));
        }
        Some(Self { weights: weights(plan.action, unknowns), plan, entries, shares })
    }

    #[inline(always)]
    pub fn height(&self) -> usize {
        self.plan.rows.len()
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        self.height() + self.plan.basis.len()
    }

    /// Roughly the multiplications for one instance.
    pub fn cost(&self) -> usize {
        /// The eigenvalues and the roots take this many times the cube of their number.
        const EIGEN: usize = 15;
        self.height().pow(2) * self.width() / 4 + EIGEN * self.plan.basis.len().pow(3)
    }

    /// The room that [`reduce`](Self::reduce) needs.
    pub fn room(&self) -> usize {
        (self.height() + 2) * self.width()
    }

    /// Writes the eigenproblem column by column, and returns the least pivot as a share of its column.
    #[inline(always)]
    pub fn reduce(&self, slots: &[Slot], room: &mut [Quad], eigenproblem: &mut [Quad]) -> Quad {
        let (height, width) = (self.height(), self.width());
        room[..self.room()].fill(Quad::ZERO);
        let (matrix, scales) = room.split_at_mut(height * width);
        let (row_scales, column_sizes) = scales.split_at_mut(width);
        for entry in &self.entries {
            let size = &mut row_scales[entry.row as usize];
            *size = *size + slots[entry.slot as usize].size;
        }
        for scale in &mut row_scales[..height] {
            *scale = scale.inverse();
            keep_lanes_together();
        }
        for &Entry { row, column, slot } in &self.entries {
            let (row, column, slot) = (row as usize, column as usize, &slots[slot as usize]);
            matrix[row * width + column] = slot.value * row_scales[row];
            column_sizes[column] = column_sizes[column] + slot.size * row_scales[row];
        }
        let mut worst = Quad::splat(1.0);
        for (k, &size) in column_sizes[..height].iter().enumerate() {
            worst = worst.max(eliminate(&mut matrix[k * width..], k, width).size() * size);
        }
        for k in (self.plan.eliminated.len()..height).rev() {
            let (above, pivot) = matrix[..(k + 1) * width].split_at_mut(k * width);
            for row in self.plan.eliminated.len()..k {
                let row = &mut above[row * width..][..width];
                let factor = row[k];
                subtract_multiple(&mut row[height..], factor, &pivot[height..]);
            }
        }
        eigenproblem.fill(Quad::ZERO);
        let outputs = eigenproblem.len() / (width - height);
        for &Share { output, column, weight } in &self.shares {
            let weight = Quad::splat(weight);
            if column >= height {
                let entry = &mut eigenproblem[(column - height) * outputs + output];
                *entry = *entry + weight;
                continue;
            }
            for (k, &value) in matrix[column * width..][height..width].iter().enumerate() {
                let entry = &mut eigenproblem[k * outputs + output];
                *entry = *entry - weight * value;
            }
        }
        worst.inverse()
    }
}

/// Brings the row with the largest entry in `column` to the top, divides it by that, and clears the
/// column below. Returns the inverse of the pivot.
#[inline(always)]
fn eliminate(rows: &mut [Quad], column: usize, width: usize) -> Quad {
    let (top, below) = rows.split_at_mut(width);
    let mut largest = top[column].size();
    let mut best = Quad::ZERO;
    for (row, place) in below.chunks_exact(width).zip(1u32..) {
        let size = row[column].size();
        best = Quad::splat(place.into()).or_else(size.exceeds(largest), best);
        largest = size.max(largest);
    }
    for lane in 0..WIDTH {
        let Some(row) = (best.0[lane] as usize).checked_sub(1) else { continue };
        let swaps = best.equals(Quad::splat(best.0[lane]));
        for (a, b) in top[column..].iter_mut().zip(&mut below[row * width + column..]) {
            (*a, *b) = (b.or_else(swaps, *a), a.or_else(swaps, *b));
            keep_lanes_together();
        }
        best = Quad::ZERO.or_else(swaps, best);
    }
    let inverse = top[column].inverse();
    let top = &mut top[column + 1..];
    for entry in &mut *top {
        *entry = *entry * inverse;
        keep_lanes_together();
    }
    for row in below.chunks_exact_mut(width) {
        let factor = row[column];
        if (!factor.equals(Quad::ZERO)).any() {
            subtract_multiple(&mut row[column + 1..], factor, top);
        }
    }
    inverse
}
