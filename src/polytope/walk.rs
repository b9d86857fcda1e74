//! All mixed cells of a lifting, by Jensen's tropical homotopy.
//!
//! The walk starts from the one cell of the simplices, and trades them for the supports one at a
//! time. In each stage a simplex that contains the support rises from far below it to far above.
//! A cell lasts until some point reaches its lower face, and then gives way to one or two others.
//!
//! All decisions are exact. Ties are broken as if point `k` were raised by `ε^k`, so the cells are
//! those of a generic lifting whatever the heights are, and their volumes sum to the mixed volume.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::Range;

use super::adjugate::Adjugate;
use super::lifting::Lifting;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Far more than the relative error of a quotient or product of integers in doubles.
const ROUNDING: f64 = 1e-12;

/// An edge of each block, such that one linear form plus the heights is least on all of them.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub(super) edges: Vec<[usize; 2]>,
    /// That of the matrix whose rows are the edges.
    pub(super) adjugate: Adjugate,
}

impl Cell {
    /// How many roots its binomials have.
    pub fn volume(&self) -> u64 {
        self.adjugate.volume as u64
    }

    /// The inner normal, times the volume.
    fn normal(&self, lifting: &Lifting, drops: &mut Vec<i64>) -> impl Iterator<Item = i64> {
        let height = |point: usize| lifting.points[point].height;
        drops.clear();
        drops.extend(self.edges.iter().map(|&[a, b]| height(a) - height(b)));
        let product = |row: &[i32]| row.iter().zip(&*drops).map(|(&a, b)| i64::from(a) * b).sum();
        self.adjugate.rows().map(product)
    }

    /// How far each point of each block's support lies above the cell, times the volume.
    pub(super) fn slacks(&self, lifting: &Lifting) -> Vec<Vec<i64>> {
        let forms: Vec<_> = self.normal(lifting, &mut Vec::new()).map(|x| [x, 0]).collect();
        let mut values = vec![[0; 2]; lifting.vectors.len()];
        lifting.evaluate(&forms, &mut values);
        let level = |point: usize| {
            let point = lifting.points[point];
            values[point.vector][0] + self.adjugate.volume * point.height
        };
        let blocks = lifting.blocks.iter().zip(&self.edges);
        blocks
            .map(|(block, edge)| block.support.clone().map(|k| level(k) - level(edge[0])).collect())
            .collect()
    }
}

/// A point whose height above a cell is `slack - speed * time`, over the cell's volume.
#[derive(Clone, Copy)]
struct Approach {
    block: usize,
    point: usize,
    slack: i64,
    speed: i64,
}

/// How a walk ended.
pub(super) enum End {
    Cells(Vec<Cell>),
    Overflow,
    OverBudget,
}

struct Walk<'a> {
    lifting: &'a Lifting,
    /// Cells yet to follow, each with the block whose hull is rising.
    pending: Vec<(Cell, usize)>,
    /// For each variable, the normal and its rate of change.
    forms: Vec<[i64; 2]>,
    values: Vec<[i64; 2]>,
    scratch: Vec<i64>,
}

impl Walk<'_> {
    /// The points of a block in a stage, and whether they rise.
    fn parts(&self, block: usize, stage: usize) -> [(Range<usize>, bool); 2] {
        let points = &self.lifting.blocks[block];
        match block.cmp(&stage) {
            Ordering::Less => [(points.support.clone(), false), (0..0, false)],
            Ordering::Equal => [(points.support.clone(), false), (points.hull.clone(), true)],
            Ordering::Greater => [(points.simplex.clone(), false), (0..0, false)],
        }
    }

    /// The point that reaches the cell first; `None` if the cell leaves for infinity.
    fn next_point(&mut self, cell: &Cell, stage: usize) -> Option<Approach> {
        let lifting = self.lifting;
        let volume = cell.adjugate.volume;
        let rate = |point: usize| i64::from(lifting.blocks[stage].hull.contains(&point));
        let tilt = rate(cell.edges[stage][0]) - rate(cell.edges[stage][1]);
        let rates = cell.adjugate.rows().map(|row| tilt * i64::from(row[stage]));
        self.forms.clear();
        self.forms.extend(cell.normal(lifting, &mut self.scratch).zip(rates).map(<[i64; 2]>::from));
        lifting.evaluate(&self.forms, &mut self.values[..lifting.blocks[stage].vectors]);

        let mut first: Option<Approach> = None;
        // No point that arrives later than this can be the first.
        let mut horizon = i64::MAX as f64;
        for (block, &[base, _]) in cell.edges.iter().enumerate() {
            let [level, climb] = self.values[lifting.points[base].vector];
            let level = level + volume * lifting.points[base].height;
            for (range, rises) in self.parts(block, stage) {
                let climb = climb + volume * (rate(base) - i64::from(rises));
                for (point, lifted) in range.clone().zip(&lifting.points[range]) {
                    let [value, change] = self.values[lifted.vector];
                    let slack = value + volume * lifted.height - level;
                    let speed = climb - change;
                    if (slack as f64) < horizon * speed as f64 && speed > 0 {
                        let next = Approach { block, point, slack, speed };
                        if first.is_none_or(|first| self.is_earlier(cell, next, first)) {
                            let time = slack as f64 / speed as f64;
                            horizon = time + ROUNDING * (time.abs() + 1.0);
                            first = Some(next);
                        }
                    }
                }
            }
        }
        first
    }

    fn is_earlier(&self, cell: &Cell, a: Approach, b: Approach) -> bool {
        let cross = |slack: i64, speed: i64| i128::from(slack) * i128::from(speed);
        let by_perturbation = || {
            let mut lead: BTreeMap<usize, i128> = BTreeMap::new();
            for (approach, factor) in [(a, b.speed), (b, -a.speed)] {
                for (point, weight) in self.circuit(cell, approach) {
                    *lead.entry(point).or_default() += cross(weight, factor);
                }
            }
            lead.into_values().find(|&lead| lead != 0).unwrap_or(0).cmp(&0)
        };
        cross(a.slack, b.speed).cmp(&cross(b.slack, a.speed)).then_with(by_perturbation).is_lt()
    }

    /// The slack of a point as a combination of the heights.
    #[cold]
    fn circuit(&self, cell: &Cell, approach: Approach) -> Vec<(usize, i64)> {
        let base = cell.edges[approach.block][0];
        let mut coordinates = vec![0; cell.edges.len()];
        cell.adjugate.coordinates(self.lifting.edge(base, approach.point), &mut coordinates);
        let ends = cell.edges.iter().zip(coordinates).flat_map(|(&[a, b], x)| [(a, x), (b, -x)]);
        ends.chain([(approach.point, cell.adjugate.volume), (base, -cell.adjugate.volume)])
            .collect()
    }

    /// Queues the cells that follow when a point reaches this one. `None` on overflow.
    fn flip(&mut self, cell: Cell, stage: usize, approach: Approach) -> Option<()> {
        let Approach { block, point, .. } = approach;
        let [a, b] = cell.edges[block];
        let volume = cell.adjugate.volume;
        cell.adjugate.coordinates(self.lifting.edge(a, point), &mut self.scratch);
        let along = self.scratch[block];
        // Beyond an end of the edge two cells merge, and only one of them may go on.
        let keeps_a = along > 0 && (along <= volume || a < point);
        let keeps_b = along < volume && (along >= 0 || b < point);
        let mut follow = |mut cell: Cell, kept: usize, along: i64| {
            self.scratch[block] = along;
            cell.edges[block] = [kept, point];
            cell.adjugate.replace(block, &self.scratch, self.lifting.limit)?;
            self.pending.push((cell, stage));
            Some(())
        };
        match (keeps_a, keeps_b) {
            (true, true) => follow(cell.clone(), a, along).and(follow(cell, b, along - volume)),
            (true, false) => follow(cell, a, along),
            (false, true) => follow(cell, b, along - volume),
            (false, false) => Some(()),
        }
    }

    /// Starts a stage, by stretching the cell's edge of a simplex to the hull. `None` on overflow.
    fn enter(&mut self, mut cell: Cell, stage: usize) -> Option<()> {
        if let Some(block) = self.lifting.blocks.get(stage) {
            cell.edges[stage] = cell.edges[stage].map(|point| point + block.simplex.len());
            cell.adjugate.stretch(stage, block.degree, self.lifting.limit)?;
        }
        self.pending.push((cell, stage));
        Some(())
    }
}

/// Takes the work that it does out of `budget`.
pub(super) fn mixed_cells(lifting: &Lifting, budget: &mut u64, control: &Control) -> Result<End> {
    let size = lifting.blocks.len();
    let terms: usize = lifting.blocks.iter().map(|block| block.support.len()).sum();
    let step_cost = (50 + 3 * size * size + 2 * terms) as u64;
    let mut walk = Walk {
        lifting,
        pending: Vec::new(),
        forms: Vec::new(),
        values: vec![[0; 2]; lifting.vectors.len()],
        scratch: Vec::new(),
    };
    let corners = lifting.blocks.iter().map(|block| block.simplex.start);
    let edges = corners.zip(1..).map(|(origin, k)| [origin, origin + k]).collect();
    if lifting.limit < 1
        || walk.enter(Cell { edges, adjugate: Adjugate::identity(size) }, 0).is_none()
    {
        return Ok(End::Overflow);
    }
    let mut cells = Vec::new();
    while let Some((cell, stage)) = walk.pending.pop() {
        control.check()?;
        let Some(rest) = budget.checked_sub(step_cost) else { return Ok(End::OverBudget) };
        *budget = rest;
        let Some(block) = lifting.blocks.get(stage) else {
            cells.push(cell);
            continue;
        };
        let stepped = if cell.edges[stage].iter().all(|point| block.support.contains(point)) {
            walk.enter(cell, stage + 1)
        } else {
            walk.next_point(&cell, stage).map_or(Some(()), |point| walk.flip(cell, stage, point))
        };
        if stepped.is_none() {
            return Ok(End::Overflow);
        }
    }
    Ok(End::Cells(cells))
}
