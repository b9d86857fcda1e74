//! An elimination template: multiples of the equations that express a multiplication in a basis.
//!
//! The last stage reduces the targets to the basis. Any before it derive polynomials of lower
//! degree, whose multiples keep the later stages small.

use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::Slot;
use super::equations::Equations;
use super::stage::{Entry, Multiple, Stage};
use crate::arith::quad::{Packed, Quad};
use crate::poly::Monomial;

/// What was learnt of a template. It speaks only of the equations, so it can be saved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Plan {
    /// Monomials that span the quotient ring, with 1 among them.
    pub basis: Vec<Monomial>,
    /// The unknown that multiplies; `None` for a combination of them all.
    pub action: Option<usize>,
    pub rows: Vec<Multiple>,
    pub eliminated: Vec<Monomial>,
    /// The stages before the last. Only the templates of generated code have any.
    pub lowerings: Vec<Lowering>,
}

/// A stage that derives further polynomials.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lowering {
    pub rows: Vec<Multiple>,
    pub eliminated: Vec<Monomial>,
    /// The index by which later rows name each, and its monomials. The first has the coefficient 1.
    pub results: Vec<(usize, Vec<Monomial>)>,
}

impl Lowering {
    /// The first monomials of the results, and all their others.
    pub(super) fn kept(&self) -> [Vec<Monomial>; 2] {
        let mut seen = FxHashSet::default();
        let tails = self.results.iter().flat_map(|result| &result.1[1..]);
        [
            self.results.iter().map(|result| result.1[0].clone()).collect(),
            tails.filter(|&monomial| seen.insert(monomial)).cloned().collect(),
        ]
    }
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
    pub stages: Vec<Stage>,
    pub shares: Vec<Share>,
    /// The number of slots, with those that the stages fill.
    pub slots: usize,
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
        let mut polynomials: FxHashMap<_, _> =
            equations.terms.iter().cloned().enumerate().collect();
        let mut slots = equations.circuit.slots();
        let mut stages = Vec::new();
        for lowering in &plan.lowerings {
            let [leads, tails] = lowering.kept();
            let (mut stage, columns) =
                Stage::new(&lowering.rows, [&lowering.eliminated, &leads, &tails], &polynomials)?;
            for (index, monomials) in &lowering.results {
                let row = columns[&monomials[0]] as u32;
                let mut terms = vec![(monomials[0].clone(), equations.circuit.one())];
                for monomial in &monomials[1..] {
                    let slot = slots as u32;
                    stage.results.push(Entry { row, column: columns[monomial] as u32, slot });
                    terms.push((monomial.clone(), slot));
                    slots += 1;
                }
                polynomials.insert(*index, terms);
            }
            stages.push(stage);
        }
        let targets = targets(&plan.basis, plan.action, unknowns);
        let (last, columns) =
            Stage::new(&plan.rows, [&plan.eliminated, &targets, &plan.basis], &polynomials)?;
        stages.push(last);
        let mut shares = Vec::new();
        for (output, sum) in outputs(&plan.basis, plan.action, unknowns).iter().enumerate() {
            let share =
                |term: &(Monomial, f64)| Share { output, column: columns[&term.0], weight: term.1 };
            shares.extend(sum.iter().map(share));
        }
        Some(Self { weights: weights(plan.action, unknowns), plan, stages, shares, slots })
    }

    /// The rows and the columns of the last stage.
    #[inline(always)]
    pub fn shape(&self) -> (usize, usize) {
        (self.plan.rows.len(), self.plan.rows.len() + self.plan.basis.len())
    }

    /// Roughly the multiplications for one instance.
    pub fn cost(&self) -> usize {
        /// The eigenvalues and the roots take this many times the cube of their number.
        const EIGEN: usize = 15;
        let stages = self.stages.iter().map(|stage| stage.height.pow(2) * stage.width / 4);
        stages.sum::<usize>() + EIGEN * self.plan.basis.len().pow(3)
    }

    /// The room that [`reduce`](Self::reduce) needs.
    pub fn room(&self) -> usize {
        self.stages.iter().map(Stage::room).max().unwrap_or(0)
    }

    /// Writes the eigenproblem column by column, and returns the least pivot as a share of its column.
    #[inline(always)]
    pub fn reduce(
        &self,
        slots: &mut [Slot],
        matrix: &mut [Quad],
        eigenproblem: &mut [Quad],
    ) -> Quad {
        let (height, width) = self.shape();
        let mut worst = Quad::splat(1.0);
        for stage in &self.stages {
            worst = worst.max(stage.run(slots, matrix));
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
