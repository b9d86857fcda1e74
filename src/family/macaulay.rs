//! The search for templates, on one general instance modulo a prime.
//!
//! All multiples of the equations are taken, degree by degree, until they reduce the targets to the
//! basis. The template is then the rows that took part. Which those are depends on their order, so
//! several orders are tried.

use rustc_hash::{FxHashMap, FxHashSet};

use super::template::{Plan, targets};
use crate::arith::{PrimeField, Random};
use crate::poly::{Monomial, MonomialOrder, Order};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Beyond this many rows, a template is slower than following paths.
pub(super) const MOST_ROWS: usize = 450;
/// The search stops at this many monomials, or at this many operations: about half a second.
const MOST_COLUMNS: usize = 7000;
const MOST_WORK: u64 = 250_000_000;
const ROW_ORDERS: usize = 6;
/// The smallest templates that are kept for each action.
const KEPT: usize = 4;

/// A polynomial modulo a prime.
pub(super) type Residues = Vec<(Monomial, u64)>;
type Sparse = Vec<(usize, u64)>;

struct Pivot {
    column: usize,
    /// The entries after the leading 1.
    tail: Sparse,
    /// The row that was added is `1 / inverse` times this one, plus these multiples of earlier pivots.
    inverse: u64,
    used: Sparse,
}

/// Independent rows in echelon form, each led by its greatest column.
struct Echelon {
    field: PrimeField,
    pivots: Vec<Pivot>,
    by_column: Vec<Option<usize>>,
    work: u64,
}

impl Echelon {
    fn new(field: PrimeField, columns: usize) -> Self {
        Self { field, pivots: Vec::new(), by_column: vec![None; columns], work: 0 }
    }

    /// The multiples of pivots that were taken away, and the rest, up to its leading column.
    fn reduce(&mut self, row: &[(usize, u64)]) -> (Sparse, Vec<u64>) {
        let mut dense = vec![0; row.iter().map(|entry| entry.0 + 1).max().unwrap_or(0)];
        row.iter().for_each(|&(column, value)| dense[column] = value);
        self.work += dense.len() as u64;
        let mut used = Vec::new();
        while let Some(&lead) = dense.last() {
            if lead != 0 {
                let Some(index) = self.by_column[dense.len() - 1] else { break };
                used.push((index, lead));
                self.work += self.pivots[index].tail.len() as u64;
                subtract(self.field, &mut dense, lead, &self.pivots[index].tail);
            }
            dense.pop();
        }
        (used, dense)
    }

    /// Whether the row was independent of the others, and is now the last pivot.
    fn add(&mut self, row: &[(usize, u64)]) -> bool {
        let (used, mut rest) = self.reduce(row);
        let Some(inverse) = rest.pop().and_then(|lead| self.field.inverse(lead)) else {
            return false;
        };
        let entries = rest.iter().enumerate().filter(|entry| *entry.1 != 0);
        let tail =
            entries.map(|(column, &value)| (column, self.field.mul(value, inverse))).collect();
        self.by_column[rest.len()] = Some(self.pivots.len());
        self.pivots.push(Pivot { column: rest.len(), tail, inverse, used });
        true
    }

    fn truncate(&mut self, count: usize) {
        self.pivots.drain(count..).for_each(|pivot| self.by_column[pivot.column] = None);
    }

    /// Which of the added rows make up `row`; `None` if they cannot.
    fn sources(&mut self, row: &[(usize, u64)]) -> Option<Vec<usize>> {
        let (used, rest) = self.reduce(row);
        if !rest.is_empty() {
            return None;
        }
        let mut factors = vec![0; self.pivots.len()];
        used.into_iter().for_each(|(index, factor)| factors[index] = factor);
        let mut sources = Vec::new();
        for (index, pivot) in self.pivots.iter().enumerate().rev() {
            if factors[index] != 0 {
                sources.push(index);
                self.work += pivot.used.len() as u64;
                let factor = self.field.mul(factors[index], pivot.inverse);
                subtract(self.field, &mut factors, factor, &pivot.used);
            }
        }
        Some(sources)
    }
}

fn subtract(field: PrimeField, dense: &mut [u64], factor: u64, row: &[(usize, u64)]) {
    let negated = field.neg(factor);
    for &(column, value) in row {
        dense[column] = field.reduce(dense[column] + negated * value);
    }
}

/// The multiples of the equations up to some degree.
struct Macaulay<'a> {
    equations: &'a [Residues],
    /// The monomials of each degree, ascending.
    layers: Vec<Vec<Monomial>>,
    columns: FxHashMap<Monomial, usize>,
    echelon: Echelon,
    /// The equation and the multiplier behind each pivot.
    rows: Vec<(usize, Monomial)>,
}

fn multiple<'a>(
    equation: &'a Residues,
    multiplier: &'a Monomial,
) -> impl Iterator<Item = (Monomial, u64)> + 'a {
    equation
        .iter()
        .filter_map(|(monomial, value)| Some((monomial.checked_mul(multiplier)?, *value)))
}

fn ascending(monomials: impl Iterator<Item = Monomial>) -> Vec<Monomial> {
    let mut monomials: Vec<Monomial> = monomials.collect();
    monomials.sort_unstable_by(|a, b| Order::DegRevLex.compare(a, b));
    monomials.dedup();
    monomials
}

impl<'a> Macaulay<'a> {
    fn new(equations: &'a [Residues], unknowns: usize, field: PrimeField, work: u64) -> Self {
        Self {
            equations,
            layers: vec![vec![Monomial::one(unknowns)]],
            columns: FxHashMap::from_iter([(Monomial::one(unknowns), 0)]),
            echelon: Echelon { work, ..Echelon::new(field, 1) },
            rows: Vec::new(),
        }
    }

    /// Adds the rows of the next degree, in an order that `random` disturbs. False if that is too much.
    fn grow(&mut self, mut random: Option<&mut Random>, control: &Control) -> Result<bool> {
        let degree = self.layers.len();
        let unknowns = self.layers[0][0].len();
        let raised = self.layers[degree - 1].iter().flat_map(|monomial| {
            (0..unknowns).filter_map(|k| monomial.checked_mul(&Monomial::variable(k, unknowns)))
        });
        let layer = ascending(raised);
        if self.columns.len() + layer.len() > MOST_COLUMNS {
            return Ok(false);
        }
        self.columns.extend(layer.iter().cloned().zip(self.echelon.by_column.len()..));
        self.echelon.by_column.resize(self.columns.len(), None);
        self.layers.push(layer);
        let mut rows = Vec::new();
        for (index, equation) in self.equations.iter().enumerate() {
            let own = equation.iter().map(|term| term.0.degree() as usize).max();
            let multipliers = own.and_then(|own| self.layers.get(degree.checked_sub(own)?));
            rows.extend(multipliers.into_iter().flatten().map(|monomial| (index, monomial)));
        }
        let weights: Vec<u64> =
            (0..unknowns).map(|_| random.as_mut().map_or(0, |random| random.below(100))).collect();
        let weight = |monomial: &Monomial| -> u64 {
            monomial
                .iter()
                .zip(&weights)
                .map(|(&exponent, weight)| u64::from(exponent) * weight)
                .sum()
        };
        rows.sort_by_key(|row| (weight(row.1), self.columns[row.1]));
        for (index, multiplier) in rows {
            control.check()?;
            if self.echelon.work > MOST_WORK {
                return Ok(false);
            }
            let terms = multiple(&self.equations[index], multiplier);
            let row: Sparse =
                terms.map(|(monomial, value)| (self.columns[&monomial], value)).collect();
            if self.echelon.add(&row) {
                self.rows.push((index, multiplier.clone()));
            }
        }
        Ok(true)
    }

    /// The rows that reduce the targets to the basis, if there are such.
    fn rows_for(
        &mut self,
        basis: &[Monomial],
        targets: &[Monomial],
    ) -> Option<Vec<(usize, Monomial)>> {
        let unit = |monomial: &Monomial| Some([(*self.columns.get(monomial)?, 1)]);
        let basis: Vec<_> = basis.iter().map(unit).collect::<Option<_>>()?;
        let targets: Vec<_> = targets.iter().map(unit).collect::<Option<_>>()?;
        basis.iter().for_each(|row| _ = self.echelon.add(row));
        let sources: Option<Vec<_>> =
            targets.iter().rev().map(|row| self.echelon.sources(row)).collect();
        self.echelon.truncate(self.rows.len());
        let mut sources = sources?.concat();
        sources.sort_unstable();
        sources.dedup();
        Some(sources.into_iter().rev().filter_map(|index| self.rows.get(index).cloned()).collect())
    }
}

/// Lists the independent ones among the monomials that are to be eliminated, greatest first.
fn complete(plan: &mut Plan, equations: &[Residues], field: PrimeField) {
    let targets = targets(&plan.basis, plan.action, plan.basis[0].len());
    let kept: FxHashSet<&Monomial> = targets.iter().chain(&plan.basis).collect();
    let rows =
        || plan.rows.iter().map(|(index, multiplier)| multiple(&equations[*index], multiplier));
    let others = ascending(rows().flatten().map(|term| term.0).filter(|m| !kept.contains(m)));
    let columns: FxHashMap<&Monomial, usize> = others.iter().zip(0..).collect();
    let mut echelon = Echelon::new(field, others.len());
    for terms in rows() {
        let row: Sparse = terms.filter_map(|(m, value)| Some((*columns.get(&m)?, value))).collect();
        echelon.add(&row);
    }
    let leads = others.iter().zip(&echelon.by_column).filter(|column| column.1.is_some());
    plan.eliminated = leads.rev().map(|column| column.0.clone()).collect();
}

/// The smallest templates that were found for these bases, a few for each action.
pub(super) fn plans(
    equations: &[Residues],
    bases: &[Vec<Monomial>],
    field: PrimeField,
    control: &Control,
) -> Result<Vec<Plan>> {
    let unknowns = bases[0][0].len();
    let actions = (0..unknowns).map(Some).chain((unknowns > 1).then_some(None));
    let mut found: Vec<Plan> = Vec::new();
    let mut random = Random::new(1);
    let mut work = 0;
    let mut last_degree = usize::MAX;
    for order in 0..ROW_ORDERS {
        let mut macaulay = Macaulay::new(equations, unknowns, field, work);
        let mut open: Vec<_> = bases
            .iter()
            .flat_map(|basis| actions.clone().map(move |action| (basis, action)))
            .collect();
        while !open.is_empty()
            && macaulay.layers.len() <= last_degree
            && macaulay.grow((order > 0).then_some(&mut random), control)?
        {
            for (basis, action) in std::mem::take(&mut open) {
                control.check()?;
                if macaulay.echelon.work > 2 * MOST_WORK {
                    break;
                }
                let Some(rows) = macaulay.rows_for(basis, &targets(basis, action, unknowns)) else {
                    open.push((basis, action));
                    continue;
                };
                // Other bases and actions get one more degree.
                last_degree = last_degree.min(macaulay.layers.len());
                found.push(Plan { basis: basis.clone(), action, rows, eliminated: Vec::new() });
            }
        }
        work = macaulay.echelon.work;
        if found.is_empty() {
            break;
        }
    }
    found.sort_by_key(|plan| plan.rows.len());
    let mut kept: Vec<Plan> = Vec::new();
    for plan in found.into_iter().filter(|plan| plan.rows.len() <= MOST_ROWS) {
        let rivals = || kept.iter().filter(|other| other.action == plan.action);
        if rivals().count() < KEPT && rivals().all(|other| other.basis != plan.basis) {
            kept.push(plan);
        }
    }
    for plan in &mut kept {
        control.check()?;
        complete(plan, equations, field);
    }
    Ok(kept)
}
