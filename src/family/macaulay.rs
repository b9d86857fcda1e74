//! The search for templates, on one general instance modulo a prime.
//!
//! All multiples of the equations are taken, degree by degree, until they reduce the targets to the
//! basis. The template is then the rows that took part. Which those are depends on their order, so
//! several orders are tried.

use rustc_hash::{FxHashMap, FxHashSet};

use super::stage::Multiple;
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
type Entries = Vec<(usize, u64)>;

struct Pivot {
    column: usize,
    /// The entries after the leading 1.
    tail: Entries,
    /// The row that was added is `1 / inverse` times this one, plus these multiples of earlier pivots.
    inverse: u64,
    used: Entries,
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
    fn reduce(&mut self, row: &[(usize, u64)]) -> (Entries, Vec<u64>) {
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

    /// The row of the span with a 1 in the column `lead` of a pivot, and 0 in those of the others.
    fn reduced(&self, lead: usize) -> Entries {
        let mut dense = vec![0; lead + 1];
        dense[lead] = self.field.neg(1);
        let mut row = vec![(lead, 1)];
        for column in (0..=lead).rev() {
            match (dense[column], self.by_column[column]) {
                (0, _) => {}
                (value, Some(index)) => {
                    subtract(self.field, &mut dense, value, &self.pivots[index].tail)
                }
                (value, None) => row.push((column, value)),
            }
        }
        row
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
pub(super) struct Macaulay<'a> {
    equations: &'a [Residues],
    /// The equations that are multiplied, and the unknowns that they are multiplied by.
    active: Vec<usize>,
    variables: Vec<usize>,
    /// The monomials of each degree, ascending.
    layers: Vec<Vec<Monomial>>,
    columns: FxHashMap<Monomial, usize>,
    /// Whether only the linear equations are multiplied.
    pub is_substituting: bool,
    echelon: Echelon,
    /// The equation and the multiplier behind each pivot.
    rows: Vec<Multiple>,
}

fn multiple<'a>(
    equation: &'a Residues,
    multiplier: &'a Monomial,
) -> impl Iterator<Item = (Monomial, u64)> + 'a {
    equation
        .iter()
        .filter_map(|(monomial, value)| Some((monomial.checked_mul(multiplier)?, *value)))
}

/// `None` for zero.
pub(super) fn degree_of(polynomial: &Residues) -> Option<usize> {
    polynomial.iter().map(|term| term.0.degree() as usize).max()
}

fn ascending(monomials: impl Iterator<Item = Monomial>) -> Vec<Monomial> {
    let mut monomials: Vec<Monomial> = monomials.collect();
    monomials.sort_unstable_by(|a, b| Order::DegRevLex.compare(a, b));
    monomials.dedup();
    monomials
}

impl<'a> Macaulay<'a> {
    /// `work` has been spent already.
    pub fn new(
        equations: &'a [Residues],
        active: Vec<usize>,
        unknowns: usize,
        field: PrimeField,
        work: u64,
    ) -> Self {
        let occurs = |&k: &usize| {
            active.iter().flat_map(|&index| &equations[index]).any(|term| term.0[k] > 0)
        };
        Self {
            equations,
            variables: (0..unknowns).filter(occurs).collect(),
            active,
            layers: vec![vec![Monomial::one(unknowns)]],
            columns: FxHashMap::from_iter([(Monomial::one(unknowns), 0)]),
            echelon: Echelon { work, ..Echelon::new(field, 1) },
            is_substituting: false,
            rows: Vec::new(),
        }
    }

    /// Adds the rows of the next degree, in an order that `random` disturbs. False if that is too much.
    pub fn grow(&mut self, mut random: Option<&mut Random>, control: &Control) -> Result<bool> {
        let degree = self.layers.len();
        let unknowns = self.layers[0][0].len();
        let raised = self.layers[degree - 1].iter().flat_map(|monomial| {
            self.variables
                .iter()
                .filter_map(|&k| monomial.checked_mul(&Monomial::variable(k, unknowns)))
        });
        let layer = ascending(raised);
        if self.columns.len() + layer.len() > MOST_COLUMNS {
            return Ok(false);
        }
        self.columns.extend(layer.iter().cloned().zip(self.echelon.by_column.len()..));
        self.echelon.by_column.resize(self.columns.len(), None);
        self.layers.push(layer);
        let mut rows = Vec::new();
        for &index in &self.active {
            let own = degree_of(&self.equations[index]);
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
            let is_bare = multiplier.degree() == 0;
            if self.is_substituting && !is_bare && degree_of(&self.equations[index]) > Some(1) {
                continue;
            }
            let terms = multiple(&self.equations[index], multiplier);
            let row: Entries =
                terms.map(|(monomial, value)| (self.columns[&monomial], value)).collect();
            if self.echelon.add(&row) {
                self.rows.push((index, multiplier.clone()));
            }
        }
        Ok(true)
    }

    pub fn degree(&self) -> usize {
        self.layers.len() - 1
    }

    /// The number of monomials that lead no row.
    pub fn free_columns(&self) -> usize {
        self.columns.len() - self.rows.len()
    }

    pub fn work(&self) -> u64 {
        self.echelon.work
    }

    /// The leading monomial of each independent row, in the order in which they came.
    pub fn leads(&self) -> Vec<Monomial> {
        let monomials: Vec<&Monomial> = self.layers.iter().flatten().collect();
        self.echelon.pivots.iter().map(|pivot| monomials[pivot.column].clone()).collect()
    }

    /// The polynomial that has one of the [`leads`](Self::leads) first and no other, and the rows
    /// that make it up.
    pub fn reduced(&mut self, lead: &Monomial) -> (Residues, Vec<Multiple>) {
        let row = self.echelon.reduced(self.columns[lead]);
        let sources = self.echelon.sources(&row).unwrap_or_default();
        let monomials: Vec<&Monomial> = self.layers.iter().flatten().collect();
        (
            row.into_iter().map(|(column, value)| (monomials[column].clone(), value)).collect(),
            sources.into_iter().map(|index| self.rows[index].clone()).collect(),
        )
    }

    /// The rows that reduce the targets to the basis, if there are such.
    pub fn rows_for(&mut self, basis: &[Monomial], targets: &[Monomial]) -> Option<Vec<Multiple>> {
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

impl Plan {
    /// One that is still to be [completed](complete).
    pub(super) fn new(basis: &[Monomial], action: Option<usize>, rows: Vec<Multiple>) -> Self {
        Self { basis: basis.to_vec(), action, rows, eliminated: Vec::new(), lowerings: Vec::new() }
    }
}

pub(super) fn complete(plan: &mut Plan, equations: &[Residues], field: PrimeField) {
    let targets = targets(&plan.basis, plan.action, plan.basis[0].len());
    plan.eliminated = eliminated(&plan.rows, [&targets, &plan.basis], equations, field);
}

/// The independent ones among the monomials of `rows` that are not `kept`, greatest first.
pub(super) fn eliminated(
    rows: &[Multiple],
    kept: [&[Monomial]; 2],
    equations: &[Residues],
    field: PrimeField,
) -> Vec<Monomial> {
    let kept: FxHashSet<&Monomial> = kept.into_iter().flatten().collect();
    let rows = || rows.iter().map(|(index, multiplier)| multiple(&equations[*index], multiplier));
    let others = ascending(rows().flatten().map(|term| term.0).filter(|m| !kept.contains(m)));
    let columns: FxHashMap<&Monomial, usize> = others.iter().zip(0..).collect();
    let mut echelon = Echelon::new(field, others.len());
    for terms in rows() {
        let row: Entries =
            terms.filter_map(|(m, value)| Some((*columns.get(&m)?, value))).collect();
        echelon.add(&row);
    }
    let leads = others.iter().zip(&echelon.by_column).filter(|column| column.1.is_some());
    leads.rev().map(|column| column.0.clone()).collect()
}

/// What may multiply: each unknown that no equation fixes, and a combination. A fixed one would have
/// the smallest template and a single eigenvalue.
pub(super) fn actions(equations: &[Residues], unknowns: usize) -> Vec<Option<usize>> {
    let fixes = |equation: &Residues, k: usize| {
        degree_of(equation) == Some(1)
            && equation.iter().all(|term| term.0.degree() == 0 || term.0[k] == 1)
    };
    let is_free = |&k: &usize| !equations.iter().any(|equation| fixes(equation, k));
    let mut actions: Vec<_> = (0..unknowns).filter(is_free).map(Some).collect();
    if unknowns > 1 || actions.is_empty() {
        actions.push(None);
    }
    actions
}

/// The smallest templates that were found for these bases, a few for each action.
pub(super) fn plans(
    equations: &[Residues],
    bases: &[Vec<Monomial>],
    field: PrimeField,
    control: &Control,
) -> Result<Vec<Plan>> {
    let unknowns = bases[0][0].len();
    let actions = actions(equations, unknowns);
    let mut found: Vec<Plan> = Vec::new();
    let mut random = Random::new(1);
    let mut work = 0;
    let mut last_degree = usize::MAX;
    for order in 0..ROW_ORDERS {
        let mut macaulay =
            Macaulay::new(equations, (0..equations.len()).collect(), unknowns, field, work);
        let mut open: Vec<_> = bases
            .iter()
            .flat_map(|basis| actions.iter().map(move |&action| (basis, action)))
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
                found.push(Plan::new(basis, action, rows));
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
