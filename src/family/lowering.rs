//! The search for templates of several stages, on one general instance modulo a prime.
//!
//! Where equations have solutions at infinity, one matrix must reach a high degree before it
//! reduces the targets. Long before that, some sums of its rows fall in degree. A stage derives
//! those, and the next starts again from their multiples, at a low degree. Linear equations are
//! substituted by a stage of their own, so that later ones have fewer unknowns.

use rustc_hash::FxHashSet;

use super::macaulay::{Macaulay, Residues, actions, complete, degree_of, eliminated};
use super::stage::Multiple;
use super::template::{Lowering, Plan, targets};
use crate::arith::{PrimeField, Random};
use crate::poly::Monomial;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Rounding errors grow with each stage, and the stack with the square of the rows.
pub(super) const MOST_STAGES: usize = 12;
pub(super) const MOST_ROWS: usize = 700;
/// Searches with their rows in different orders. None starts after this many operations.
const SEARCHES: u64 = 6;
const MOST_WORK: u64 = 1_500_000_000;
/// The smallest templates that are kept of each search.
const KEPT: usize = 3;

/// A derived polynomial's index, and the rows that make it up.
type Derivation = (usize, Vec<Multiple>);

struct Descent<'a> {
    basis: &'a [Monomial],
    field: PrimeField,
    /// The equations, and then all that were derived.
    polynomials: Vec<Residues>,
    /// Those that are multiplied in the next stage, and the linear ones that were substituted.
    active: Vec<usize>,
    substituted: Vec<usize>,
    stages: Vec<Vec<Derivation>>,
    random: Option<Random>,
    /// Whether a stage keeps all that fell, or only those of the lowest degree.
    keeps_all: bool,
    work: u64,
    control: &'a Control,
}

impl Descent<'_> {
    fn unknowns(&self) -> usize {
        self.basis[0].len()
    }

    fn record(&mut self, results: Vec<(Residues, Vec<Multiple>)>) {
        let mut stage = Vec::new();
        for (polynomial, rows) in results {
            self.active.push(self.polynomials.len());
            stage.push((self.polynomials.len(), rows));
            self.polynomials.push(polynomial);
        }
        self.stages.push(stage);
    }

    /// Takes the unknowns that lead linear polynomials out of the others. False if that is too much.
    fn substitute(&mut self) -> Result<bool> {
        let degree = |&index: &usize| degree_of(&self.polynomials[index]).unwrap_or(0);
        let linear: Vec<usize> = self.active.iter().copied().filter(|k| degree(k) == 1).collect();
        if linear.is_empty() {
            return Ok(true);
        }
        let mut macaulay =
            Macaulay::new(&self.polynomials, self.active.clone(), self.unknowns(), self.field, 0);
        macaulay.is_substituting = true;
        if !macaulay.grow(None, self.control)? {
            return Ok(false);
        }
        let gone = macaulay.leads();
        for _ in 1..self.active.iter().map(degree).max().unwrap_or(0) {
            if !macaulay.grow(None, self.control)? {
                return Ok(false);
            }
        }
        let leads = macaulay.leads().into_iter();
        let free = leads.filter(|lead| !gone.iter().any(|unknown| unknown.divides(lead)));
        let results = free.map(|lead| macaulay.reduced(&lead)).collect();
        self.work += macaulay.work();
        self.substituted.extend(linear);
        self.active.clear();
        self.record(results);
        Ok(true)
    }

    /// Derives the first polynomials that fall in degree. False if none is within reach or needed.
    fn lower(&mut self) -> Result<bool> {
        let mut macaulay =
            Macaulay::new(&self.polynomials, self.active.clone(), self.unknowns(), self.field, 0);
        let mut known = 0;
        let mut fallen = Vec::new();
        while fallen.is_empty()
            && !self.active.is_empty()
            && macaulay.grow(self.random.as_mut(), self.control)?
        {
            let leads = macaulay.leads();
            let degree = macaulay.degree();
            fallen = leads[known..]
                .iter()
                .filter(|lead| (lead.degree() as usize) < degree)
                .cloned()
                .collect();
            known = leads.len();
            if macaulay.free_columns() == self.basis.len()
                && self.basis.iter().all(|m| (m.degree() as usize) < degree)
            {
                break;
            }
        }
        let lowest = fallen.iter().map(|lead| lead.degree()).min();
        fallen.retain(|lead| self.keeps_all || Some(lead.degree()) == lowest);
        let results = fallen.iter().map(|lead| macaulay.reduced(lead)).collect();
        self.work += macaulay.work();
        if lowest.is_some() {
            self.record(results);
        }
        Ok(lowest.is_some())
    }

    /// The templates whose last stage has multiples of the present polynomials, up to `degree`.
    fn finish(&mut self, degree: usize) -> Result<Vec<Plan>> {
        let unknowns = self.unknowns();
        let all = [&self.active[..], &self.substituted].concat();
        let mut macaulay = Macaulay::new(&self.polynomials, all, unknowns, self.field, 0);
        while macaulay.degree() < degree && macaulay.grow(None, self.control)? {}
        let mut plans = Vec::new();
        for action in actions(&self.polynomials, unknowns) {
            self.control.check()?;
            let rows = macaulay.rows_for(self.basis, &targets(self.basis, action, unknowns));
            plans.extend(rows.map(|rows| self.pruned(Plan::new(self.basis, action, rows))));
        }
        self.work += macaulay.work();
        Ok(plans)
    }

    /// Puts before the last stage just what it needs of the others.
    fn pruned(&self, mut plan: Plan) -> Plan {
        let mut needed: FxHashSet<usize> = plan.rows.iter().map(|row| row.0).collect();
        for stage in self.stages.iter().rev() {
            let used: Vec<&Derivation> = stage.iter().filter(|it| needed.contains(&it.0)).collect();
            let mut seen = FxHashSet::default();
            let rows = used.iter().flat_map(|it| &it.1).filter(|&row| seen.insert(row));
            let rows: Vec<Multiple> = rows.cloned().collect();
            needed.extend(rows.iter().map(|row| row.0));
            let monomials =
                |index: usize| self.polynomials[index].iter().map(|term| term.0.clone());
            let results = used.iter().map(|it| (it.0, monomials(it.0).collect())).collect();
            if !rows.is_empty() {
                plan.lowerings.insert(0, Lowering { rows, eliminated: Vec::new(), results });
            }
        }
        plan
    }

    fn plans(&mut self) -> Result<Vec<Plan>> {
        let degree = 1 + self.basis.iter().map(|m| m.degree() as usize).max().unwrap_or(0);
        let mut plans = Vec::new();
        while self.stages.len() + 1 < MOST_STAGES && self.substitute()? {
            plans.extend(self.finish(degree)?);
            if self.work > MOST_WORK || !self.lower()? {
                plans.extend(self.finish(degree + 1)?);
                break;
            }
        }
        plans.retain(|plan| heights(plan).all(|height| height <= MOST_ROWS));
        plans.sort_by_key(|plan| heights(plan).map(|height| height.pow(3)).sum::<usize>());
        let mut seen = FxHashSet::default();
        plans.retain(|plan| seen.len() < KEPT && seen.insert(plan.action));
        for plan in &mut plans {
            self.control.check()?;
            complete(plan, &self.polynomials, self.field);
            for lowering in &mut plan.lowerings {
                let [leads, tails] = lowering.kept();
                lowering.eliminated =
                    eliminated(&lowering.rows, [&leads, &tails], &self.polynomials, self.field);
            }
        }
        Ok(plans)
    }
}

fn heights(plan: &Plan) -> impl Iterator<Item = usize> {
    plan.lowerings.iter().map(|lowering| lowering.rows.len()).chain([plan.rows.len()])
}

/// The smallest templates that were found for the degrevlex `basis`.
pub(super) fn plans(
    equations: &[Residues],
    basis: &[Monomial],
    field: PrimeField,
    control: &Control,
) -> Result<Vec<Plan>> {
    let mut plans = Vec::new();
    let mut work = 0;
    for search in 0..SEARCHES {
        let mut descent = Descent {
            basis,
            field,
            polynomials: equations.to_vec(),
            active: (0..equations.len()).collect(),
            substituted: Vec::new(),
            stages: Vec::new(),
            random: (search > 1).then(|| Random::new(search)),
            keeps_all: search % 2 == 1,
            work,
            control,
        };
        plans.extend(descent.plans()?);
        work = descent.work;
        if work > MOST_WORK {
            break;
        }
    }
    Ok(plans)
}
