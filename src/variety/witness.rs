//! Witness points, each with a square system of which it is a simple root, and with its bend.
//!
//! On a multiple component the Jacobian lacks rank. Deflation then adds a vector of its kernel to
//! the unknowns, until the rank is full. The bend is the second derivative of a point by the level
//! of the first slice. Bends sum to zero over a component, and over no part of one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::slices::Slices;
use crate::arith::{Ball, Bits, Magnitude, Number, Random};
use crate::homotopy::{Point, Sliding};
use crate::linalg::elimination::solve;
use crate::linalg::pivoting::Complete;
use crate::poly::{Constant, Polynomial, System};
use crate::program::{Evaluator, Form, Part, Program};
use crate::runtime::control::Control;
use crate::runtime::error::Result;
use crate::runtime::limits::Limit;
use crate::solve::Root;

#[derive(Clone)]
pub(super) struct Witness {
    pub multiplicity: usize,
    /// With the unknowns of any deflation.
    pub point: Point,
    pub sliding: Arc<Sliding>,
    /// In the user's coordinates.
    pub bend: Vec<Ball>,
}

/// The ends of a route of the slices, for each of the witnesses.
pub(super) fn carry(
    witnesses: &[&Witness],
    route: &[Point],
    control: &Control,
) -> Result<Vec<Option<Point>>> {
    let mut groups = FxHashMap::<_, Vec<usize>>::default();
    for (k, witness) in witnesses.iter().enumerate() {
        groups.entry(Arc::as_ptr(&witness.sliding)).or_default().push(k);
    }
    let mut ends = vec![None; witnesses.len()];
    for group in groups.values() {
        let starts = group.iter().map(|&k| witnesses[k].point.clone()).collect();
        let carried = witnesses[group[0]].sliding.carry(starts, route, control)?;
        group.iter().zip(carried).for_each(|(&k, end)| ends[k] = end);
    }
    Ok(ends)
}

/// The first three terms of a power series.
#[derive(Clone)]
struct Jet([Ball; 3]);

impl Number for Jet {
    fn zero_like(&self) -> Self {
        Self(self.0.each_ref().map(Number::zero_like))
    }

    fn add_product(&mut self, subtract: bool, a: &Self, b: &Self) {
        for (order, term) in self.0.iter_mut().enumerate() {
            (0..=order).for_each(|k| term.add_product(subtract, &a.0[k], &b.0[order - k]));
        }
    }
}

/// A system that starts with the slices, after some deflations.
struct Deflated {
    system: System,
    values: Evaluator<Ball>,
    jacobian: Evaluator<Ball>,
    /// The next deflations, by their pivot columns.
    deeper: FxHashMap<Vec<usize>, Self>,
    /// The square systems, by their rows.
    squares: FxHashMap<Vec<usize>, Arc<Sliding>>,
}

/// The rows and columns of a block of the Jacobian with its rank, each ascending.
struct Block<'a> {
    jacobian: &'a [Ball],
    width: usize,
    rows: Vec<usize>,
    columns: Vec<usize>,
}

impl<'a> Block<'a> {
    fn new(jacobian: &'a [Ball], width: usize, control: &Control) -> Result<Self> {
        let mut pivoting = Complete::new(jacobian.len() / width, width, control);
        solve(&mut jacobian.to_vec(), width, 0, &mut pivoting)?;
        let Complete { equations: mut rows, unknowns: mut columns, rank, .. } = pivoting;
        for chosen in [&mut rows, &mut columns] {
            chosen.truncate(rank);
            chosen.sort_unstable();
        }
        Ok(Self { jacobian, width, rows, columns })
    }

    /// The vector, on the block's columns, that each of its rows takes to `side(row)`.
    fn solved(&self, side: impl Fn(usize) -> Ball, control: &Control) -> Result<Option<Vec<Ball>>> {
        let size = self.rows.len();
        let mut matrix = Vec::new();
        for &row in &self.rows {
            matrix.extend(self.columns.iter().map(|k| self.jacobian[row * self.width + k].clone()));
            matrix.push(side(row));
        }
        let mut pivoting = Complete::new(size, size, control);
        if !solve(&mut matrix, size, 1, &mut pivoting)? {
            return Ok(None);
        }
        let mut solution = vec![side(0); size];
        for (row, &unknown) in matrix.chunks_exact(size + 1).zip(&pivoting.unknowns) {
            solution[unknown] = row[size].clone();
        }
        Ok(Some(solution))
    }
}

/// The entries of a kernel vector in the columns that have no pivot.
fn free_entries(width: usize) -> Vec<f64> {
    let mut random = Random::new(width as u64);
    (0..width).map(|_| 1.0 + random.below(1 << 20) as f64 / f64::from(1 << 20)).collect()
}

impl Deflated {
    fn new(system: System, bits: Bits) -> Result<Self> {
        let size = system.vars().len();
        let program = Program::new(&Vec::from_iter(&system), size, size, Form::Cheaper);
        Ok(Self {
            values: program.enclosed(Part::Values, bits)?,
            jacobian: program.enclosed(Part::Jacobian, bits)?,
            system,
            deeper: FxHashMap::default(),
            squares: FxHashMap::default(),
        })
    }

    /// With the equations `J v = 0`, where `v` has new unknowns in the pivot `columns`.
    fn deflate(&self, columns: &[usize], control: &Control) -> Result<Self> {
        let mut system = self.system.clone();
        let width = system.vars().len();
        let terms: usize = system.iter().map(|p| p.terms().len()).sum();
        control.limits.check(Limit::Expansion, (terms * width) as u64)?;
        control.limits.check(Limit::Variables, (width + columns.len()) as u64)?;
        let mut vector: Vec<Polynomial> =
            free_entries(width).into_iter().map(|x| Constant::from_binary(x).into()).collect();
        for (number, &column) in (width..).zip(columns) {
            [vector[column]] = Polynomial::variables([&system.unused_name(&format!("_v{number}"))]);
        }
        let names = columns.iter().flat_map(|&column| vector[column].vars());
        system = system.over(system.vars().iter().chain(names).cloned().collect());
        let along = |row: Vec<Polynomial>| {
            control.check()?;
            Ok(row.iter().zip(&vector).map(|(slope, entry)| slope * entry).sum())
        };
        let added: Result<Vec<Polynomial>> =
            self.system.jacobian().into_iter().map(along).collect();
        system.extend(added?.into_iter().filter(|p| !p.is_zero()));
        Self::new(system, self.values.one.bits())
    }

    /// `None` if the point has too few digits to tell ranks by.
    fn witness(
        &mut self,
        mut point: Vec<Ball>,
        root: &Root,
        deflations_left: usize,
        slices: &Slices,
        control: &Control,
    ) -> Result<Option<Witness>> {
        let jacobian = self.jacobian.at(&point);
        let block = Block::new(&jacobian, point.len(), control)?;
        if block.columns.len() == point.len() {
            return self.regular(&point, &block, root, slices, control);
        }
        let entries = free_entries(point.len());
        let side = |row: usize| {
            let mut side = self.values.one.zero_like();
            for k in (0..block.width).filter(|k| !block.columns.contains(k)) {
                let entry = Ball::rounded(entries[k], Bits::DOUBLE);
                side.add_product(true, &jacobian[row * block.width + k], &entry);
            }
            side
        };
        let Some(vector) = block.solved(side, control)?.filter(|_| deflations_left > 0) else {
            return Ok(None);
        };
        point.extend(vector);
        let mut deeper = match self.deeper.remove(&block.columns) {
            Some(deeper) => deeper,
            None => self.deflate(&block.columns, control)?,
        };
        let witness = deeper.witness(point, root, deflations_left - 1, slices, control);
        self.deeper.insert(block.columns, deeper);
        witness
    }

    fn regular(
        &mut self,
        point: &[Ball],
        block: &Block<'_>,
        root: &Root,
        slices: &Slices,
        control: &Control,
    ) -> Result<Option<Witness>> {
        let Some(bend) = self.bend(point, block, control)? else { return Ok(None) };
        if !self.squares.contains_key(&block.rows) {
            // Without any one slice the rank would not be full, so they are the first rows.
            let fixed = block.rows[slices.forms.len()..].iter().map(|&row| &self.system[row]);
            let program =
                Program::new(&Vec::from_iter(fixed), block.width, block.width, Form::Cheaper);
            let sliding = Sliding::new(&program, slices.forms.clone())?;
            self.squares.insert(block.rows.clone(), Arc::new(sliding));
        }
        Ok(Some(Witness {
            multiplicity: root.multiplicity,
            point: point.iter().map(|x| x.mid.to_c64()).collect(),
            sliding: self.squares[&block.rows].clone(),
            bend: bend[slices.hidden..root.boxes.len()].to_vec(),
        }))
    }

    /// Half the second derivative, up to its sign; `None` if it has lost half its digits.
    fn bend(
        &self,
        point: &[Ball],
        block: &Block<'_>,
        control: &Control,
    ) -> Result<Option<Vec<Ball>>> {
        let (one, zero) = (&self.values.one, self.values.one.zero_like());
        let unit = |row| if row == 0 { one.clone() } else { zero.clone() };
        let Some(velocity) = block.solved(unit, control)? else { return Ok(None) };
        let line = |(x, v): (&Ball, &Ball)| Jet([x.clone(), v.clone(), zero.clone()]);
        let mut slots: Vec<Jet> =
            [(one, &zero)].into_iter().chain(point.iter().zip(&velocity)).map(line).collect();
        let add_term = |sum: &mut Jet, coefficient: &Ball, value: &Jet| {
            sum.0
                .iter_mut()
                .zip(&value.0)
                .for_each(|(sum, x)| sum.add_product(false, coefficient, x));
        };
        self.values.run(&mut slots, add_term);
        let curvature = |row| self.values.output(row, &slots, add_term).0[2].clone();
        let Some(bend) = block.solved(curvature, control)? else { return Ok(None) };
        let size: Magnitude = point.iter().chain(&velocity).chain(&bend).map(Ball::below).sum();
        let noise: Magnitude = bend.iter().map(|x| x.radius).sum();
        Ok((noise <= size.shifted(-i64::from(one.bits().0 / 2))).then_some(bend))
    }
}

/// The witnesses for roots of `sliced`, whose first equations are the slices. `None` if the `bits`
/// that the roots have do not suffice.
pub(super) fn witnesses(
    sliced: &System,
    roots: &[Root],
    slices: &Slices,
    bits: Bits,
    control: &Control,
) -> Result<Option<Vec<Witness>>> {
    let mut top = Deflated::new(sliced.clone(), bits)?;
    let witness = |root: &Root| {
        control.check()?;
        let point = root.boxes.iter().map(|x| x.clone().with_bits(bits)).collect();
        // Each deflation lowers the multiplicity.
        top.witness(point, root, root.multiplicity - 1, slices, control)
    };
    roots.iter().map(witness).collect()
}
