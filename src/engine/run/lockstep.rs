//! A recording replayed modulo eight primes in lockstep.
//!
//! The primes share every column number and every branch, so the lanes are full however few rows a
//! matrix has. FGLM has one.

use std::array::from_fn;

use super::recording::{Program, Step};
use crate::arith::Kernel;
use crate::arith::lanes::{LaneFields, LaneSum, Lanes, PRIMES};
use crate::engine::machine::{Columns, Placed, Plan, Terms};
use crate::poly::Image;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// The rows of a result modulo one prime; `None` if that prime does not serve.
pub(super) type Residues = Option<Vec<Vec<u32>>>;

const ALL_PRIMES: u8 = u8::MAX;

pub(super) struct Lockstep<'a> {
    program: &'a Program<'a>,
    /// For each step, the columns without a pivot that its rows can reach, ascending.
    free: Vec<Vec<u32>>,
    width: usize,
}

fn free_columns(plan: &Plan, is_free: &mut Vec<bool>) -> Vec<u32> {
    is_free.resize(is_free.len().max(plan.width), false);
    let mut free = Vec::new();
    for row in plan.rows.iter().chain(plan.pivots.iter().map(|pivot| &pivot.tail)) {
        let is_new = |column: &&u32| !std::mem::replace(&mut is_free[**column as usize], true);
        free.extend(row.columns.iter().filter(is_new));
    }
    plan.pivots.iter().for_each(|pivot| is_free[pivot.lead as usize] = false);
    free.retain(|&column: &u32| std::mem::take(&mut is_free[column as usize]));
    free.sort_unstable();
    free
}

impl<'a> Lockstep<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        let mut marks = Vec::new();
        let free = |step: &Step| match step {
            Step::Reduce { plan, .. } => free_columns(plan, &mut marks),
            Step::Load(_) => Vec::new(),
        };
        Self { program, free: program.steps().map(free).collect(), width: marks.len() }
    }

    /// The result under each of [`PRIMES`] images. Coefficients that are not divided by may vanish.
    ///
    /// `known` is empty, or has for each image the registers that are filled at the start.
    pub fn replay(
        &self,
        images: &[Image],
        known: &[Residues],
        control: &Control,
    ) -> Result<Vec<Residues>> {
        let kernel = Kernel::chosen();
        let mut pass = Pass {
            fields: LaneFields::new(from_fn(|k| images[k].field), kernel),
            sums: vec![LaneSum::default(); self.width],
            failed: 0,
            control,
        };
        let mut registers = kernel.vectorized(
            #[inline(always)]
            || pass.adopt(known),
        );
        for (step, free) in self.program.steps().zip(&self.free) {
            if pass.failed == ALL_PRIMES {
                break;
            }
            match step {
                Step::Load(terms) => registers.push(pass.load(terms, images)),
                Step::Reduce { plan, supports } => {
                    let rows = kernel.vectorized(
                        #[inline(always)]
                        || pass.reduce(plan, supports, free, &registers),
                    )?;
                    registers.extend(rows);
                }
            }
        }
        if pass.failed == ALL_PRIMES {
            return Ok(vec![None; PRIMES]);
        }
        let shapes = &self.program.recording.layout.shapes;
        let mut results = vec![Vec::new(); PRIMES];
        for shape in shapes {
            let values = registers[shape.register].iter();
            let plain: Vec<[u32; PRIMES]> = values.map(|&v| pass.fields.residues(v)).collect();
            for (k, rows) in results.iter_mut().enumerate() {
                rows.push(plain.iter().map(|residues| residues[k]).collect());
            }
        }
        let served = |(k, rows)| (pass.failed >> k & 1u8 == 0).then_some(rows);
        Ok(results.into_iter().enumerate().map(served).collect())
    }
}

/// Ascending columns, and their values.
#[derive(Default)]
struct SparseRow {
    columns: Vec<u32>,
    values: Vec<Lanes>,
}

struct Pass<'a> {
    fields: LaneFields,
    /// The row that is being reduced; zero between rows.
    sums: Vec<LaneSum>,
    /// A bit for each prime that has left the recording.
    failed: u8,
    control: &'a Control,
}

fn values<'a>(placed: &Placed, registers: &'a [Vec<Lanes>]) -> &'a [Lanes] {
    let values = &registers[placed.register];
    &values[values.len() - placed.columns.len()..]
}

impl Pass<'_> {
    #[inline(always)]
    fn adopt(&mut self, known: &[Residues]) -> Vec<Vec<Lanes>> {
        (0..known.len()).for_each(|k| self.failed |= u8::from(known[k].is_none()) << k);
        let Some(served) = known.iter().flatten().next() else { return Vec::new() };
        let mut registers = Vec::with_capacity(served.len());
        for row in 0..served.len() {
            let lanes: [&[u32]; PRIMES] = from_fn(|k| &*known[k].as_ref().unwrap_or(served)[row]);
            let mut values = Vec::with_capacity(lanes[0].len());
            for entry in 0..lanes[0].len() {
                values.push(self.fields.embed(lanes.map(|residues| residues[entry])));
            }
            registers.push(values);
        }
        registers
    }

    fn load(&mut self, terms: &Terms, images: &[Image]) -> Vec<Lanes> {
        let mut embed = |constant| {
            self.fields.embed(from_fn(|k| {
                let residue = images[k].residue(constant);
                self.failed |= u8::from(residue.is_none()) << k;
                residue.unwrap_or(0) as u32
            }))
        };
        terms.iter().map(|term| embed(&term.1)).collect()
    }

    #[inline(always)]
    fn reduce(
        &mut self,
        plan: &Plan,
        supports: &[Columns],
        free: &[u32],
        registers: &[Vec<Lanes>],
    ) -> Result<Vec<Vec<Lanes>>> {
        // In an echelon form, the monic rows so far, by ascending first column.
        let mut rows: Vec<SparseRow> = Vec::new();
        for row in &plan.rows {
            self.control.check()?;
            self.spread(&row.columns, values(row, registers));
            for pivot in &plan.pivots {
                if let Some(factor) = self.take(pivot.lead) {
                    let tail = values(&pivot.tail, registers);
                    self.fields.scatter(&mut self.sums, &pivot.tail.columns, tail, factor);
                }
            }
            if !plan.echelon {
                rows.push(self.gather(free));
                continue;
            }
            self.eliminate(&rows);
            let mut rest = self.gather(free);
            if self.make_monic(&mut rest) {
                rows.insert(rows.partition_point(|row| row.columns[0] < rest.columns[0]), rest);
            }
        }
        if rows.len() != supports.len() {
            self.failed = ALL_PRIMES;
        }
        for k in (0..rows.len().saturating_sub(1)).rev().filter(|_| plan.echelon) {
            self.control.check()?;
            self.spread(&rows[k].columns, &rows[k].values);
            self.eliminate(&rows[k + 1..]);
            rows[k] = self.gather(free);
        }
        let fit = |(row, support): (SparseRow, &Columns)| self.fit(row, support, plan.echelon);
        Ok(rows.into_iter().zip(supports).map(fit).collect())
    }

    #[inline(always)]
    fn spread(&mut self, columns: &[u32], values: &[Lanes]) {
        for (&column, &value) in columns.iter().zip(values) {
            self.sums[column as usize] = value.into();
        }
    }

    /// Empties a column, and gives its value unless that is zero.
    #[inline(always)]
    fn take(&mut self, column: u32) -> Option<Lanes> {
        let value = self.fields.reduce(&std::mem::take(&mut self.sums[column as usize]));
        if value.is_zero() { None } else { Some(value) }
    }

    #[inline(always)]
    fn eliminate(&mut self, monic: &[SparseRow]) {
        for row in monic {
            if let Some(factor) = self.take(row.columns[0]) {
                self.fields.scatter(&mut self.sums, &row.columns[1..], &row.values[1..], factor);
            }
        }
    }

    #[inline(always)]
    fn gather(&mut self, free: &[u32]) -> SparseRow {
        let mut row = SparseRow::default();
        row.columns.reserve(free.len());
        row.values.reserve(free.len());
        for &column in free {
            if let Some(value) = self.take(column) {
                row.columns.push(column);
                row.values.push(value);
            }
        }
        row
    }

    /// Whether there is a leading entry to divide by. Primes that have failed hold noise, which may
    /// stand before it.
    #[inline(always)]
    fn make_monic(&mut self, row: &mut SparseRow) -> bool {
        let is_live = |value: &Lanes| value.zeros() | self.failed != ALL_PRIMES;
        let Some(first) = row.values.iter().position(is_live) else { return false };
        row.columns.drain(..first);
        row.values.drain(..first);
        self.failed |= row.values[0].zeros();
        let inverse = self.fields.inverse(row.values[0]);
        for value in &mut row.values {
            *value = self.fields.mul(*value, inverse);
        }
        true
    }

    /// The values of `row` on the recorded support. A prime fails if it has any elsewhere.
    fn fit(&mut self, mut row: SparseRow, support: &[u32], is_monic: bool) -> Vec<Lanes> {
        if row.columns == support {
            row.values.shrink_to_fit();
            return row.values;
        }
        if is_monic && row.columns.first() != support.first() {
            self.failed = ALL_PRIMES;
        }
        let mut fitted = vec![Lanes::default(); support.len()];
        for (column, value) in row.columns.iter().zip(row.values) {
            match support.binary_search(column) {
                Ok(place) => fitted[place] = value,
                Err(_) => self.failed |= !value.zeros(),
            }
        }
        fitted
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;
    use crate::engine::run::learn;
    use crate::engine::{Recipe, Task};
    use crate::poly::{Irrationals, Order};

    #[test]
    fn each_lane_agrees_with_a_replay_of_its_own() {
        let mut random = Random::new(3);
        let images = [(); PRIMES].map(|()| Irrationals::default().random_image(&mut random));
        let [lead, denominator, tail] = [1, 4, 6].map(|k| images[k].field.prime());
        let text = format!(
            "{lead}*x^2 + y*z - 3; x*y - z^2/{denominator} + 2*x; y^2 + 5*x*z - {tail}*z + 1"
        );
        let control = Control::default();
        for order in [Order::DegRevLex, Order::Lex] {
            let task = Task::basis(Recipe::new(crate::parse(&text).unwrap(), order));
            let recording = learn(&task, &control).unwrap();
            let program = recording.program();
            let lanes = Lockstep::new(&program).replay(&images, &[], &control).unwrap();
            assert!(lanes[4].is_none() && lanes[0].is_some());
            for (image, rows) in images.iter().zip(lanes) {
                let Some(rows) = rows else { continue };
                let plain = program.replay_modulo(image, &control).unwrap().unwrap();
                assert!(rows.concat().into_iter().map(u64::from).eq(plain.concat()));
            }
        }
    }
}
