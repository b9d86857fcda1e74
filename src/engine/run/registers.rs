//! The registers of a run in one domain. Those of brackets and efloats move to the kernel once a
//! matrix is large enough, and stay in its format from one matrix to the next.
//!
//! A matrix takes only the limbs that its brackets have right, so a run gets faster as its radii
//! grow. What one exponent for each row cannot hold goes back to the scalar operations.

use std::borrow::Cow;

use rug::Integer;

use super::scalar_rows::{matrix, results};
use crate::arith::fixed::{FixedRow, Format, MOST_LIMBS, WIDEST_SPAN};
use crate::arith::{Ball, Bits, Kernel, Magnitude};
use crate::coeff::rows::{Attempt, BallTest, FixedMatrix, Trouble, undecided};
use crate::coeff::{Coefficient, Floats, Matrix, Verdict, ZeroTest};
use crate::engine::Layout;
use crate::engine::machine::{Columns, Placed, Plan, Register};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Multiply-adds below which scalar operations beat the conversions to the kernel and back.
const SMALL_MATRIX: usize = if cfg!(test) { 1 } else { 1000 };
/// With fewer multiply-adds for each pivot, as in a chain of binomials, the lanes stand empty.
const PRODUCTS_PER_PIVOT: usize = 3;
/// Below this precision efloats decide nothing, and brackets give out at once.
const LEAST_BITS: Bits = Bits(16);
/// Bits between the smallest radius and the last place, for the growth and the rounding of sums.
const GUARD: i64 = 26;
/// How much more accurate than the worst row a matrix is, at most, when it has to judge zeros.
const JUDGING_BITS: i64 = 256;

/// A register in the format of the kernel.
struct Enclosure {
    row: FixedRow,
    is_monic: bool,
    /// The bits that its best entry has right.
    accuracy: i64,
    /// The further bits from its largest entry down to its smallest radius.
    span: i64,
}

impl Enclosure {
    fn new(row: FixedRow, is_monic: bool) -> Self {
        let (accuracy, depth) = row.accuracy().unwrap_or((i64::MAX / 2, 0));
        Self { row, is_monic, accuracy, span: depth - accuracy }
    }
}

pub(super) struct Registers<'a, C: Coefficient> {
    domain: &'a C,
    control: &'a Control,
    /// Empty for a register that only the kernel holds.
    pub values: Vec<Cow<'a, [C::Value]>>,
    floats: Option<Floats<C>>,
    enclosures: Vec<Option<Enclosure>>,
    /// The limbs that the last matrix needed beyond those expected.
    spare_limbs: usize,
}

impl<'a, C: Coefficient> Registers<'a, C> {
    /// The `first` registers are borrowed, so that a question copies no basis.
    pub fn new(domain: &'a C, first: &[&'a [C::Value]], control: &'a Control) -> Self {
        let values = first.iter().copied().map(Cow::Borrowed).collect();
        let floats = domain.strategy().floats.filter(|floats| floats.bits >= LEAST_BITS);
        Self { domain, control, values, floats, enclosures: Vec::new(), spare_limbs: 0 }
    }

    /// The matrix that `plan` describes, for the scalar operations.
    pub fn matrix<'b>(&'b mut self, plan: &'b Plan) -> Result<Matrix<'b, C::Value>> {
        if !self.enclosures.is_empty() {
            self.leave_kernel(plan.registers())?;
        }
        Ok(matrix(plan, &self.values, self.control))
    }

    /// The coefficients of each polynomial of `layout`.
    pub fn results(mut self, layout: &Layout) -> Result<Vec<Vec<C::Value>>> {
        let mut wanted: Vec<Register> = layout.shapes.iter().map(|shape| shape.register).collect();
        wanted.sort_unstable();
        wanted.dedup();
        self.enclosures.resize_with(self.values.len(), || None);
        let jobs: Vec<(Register, Enclosure)> = wanted
            .into_iter()
            .filter(|&register| self.values[register].is_empty())
            .filter_map(|register| Some((register, self.enclosures[register].take()?)))
            .collect();
        self.enclosures.clear();
        for (register, values) in self.unpacked(jobs)? {
            self.values[register] = values.into();
        }
        Ok(results(layout, self.values))
    }

    fn leave_kernel(&mut self, registers: Vec<Register>) -> Result<()> {
        let lacking = registers.into_iter().filter(|&register| self.values[register].is_empty());
        let jobs = lacking.filter_map(|register| Some((register, self.enclosure(register)?)));
        for (register, values) in self.unpacked(jobs.collect())? {
            self.values[register] = values.into();
        }
        Ok(())
    }

    fn enclosure(&self, register: Register) -> Option<&Enclosure> {
        self.enclosures.get(register)?.as_ref()
    }

    fn unpacked<E: std::borrow::Borrow<Enclosure> + Send>(
        &self,
        jobs: Vec<(Register, E)>,
    ) -> Result<Vec<(Register, Vec<C::Value>)>> {
        let Some(floats) = &self.floats else { return Ok(Vec::new()) };
        let cost = 100 * jobs.iter().map(|job| job.1.borrow().row.len()).sum::<usize>();
        self.control.map_with(jobs, cost, Integer::new, |scratch, (register, enclosure)| {
            let Enclosure { row, is_monic, .. } = enclosure.borrow();
            let value = |entry: usize| match entry {
                0 if *is_monic => self.domain.one(),
                _ => (floats.from_ball)(row.ball(entry, 0, floats.bits, scratch)),
            };
            Ok((register, (0..row.len()).map(value).collect()))
        })
    }

    /// The bits that the worst entry of the last `count` registers has right.
    pub fn least_accuracy(&self, count: usize) -> Option<i64> {
        let of_values = |values: &[C::Value]| {
            let share = |value| Some(self.domain.error(value)? / self.domain.magnitude(value)?);
            values.iter().filter_map(share).max()
        };
        let shares =
            (self.values.len() - count..self.values.len()).filter_map(|register| {
                match self.enclosure(register) {
                    Some(enclosure) => enclosure.row.largest_relative_radius(),
                    None => of_values(&self.values[register]),
                }
            });
        shares.max().filter(|share| !share.is_zero()).map(|share| -share.exponent())
    }

    /// Fills a register for each support, and tells whether the zero test finds those supports.
    /// `None` if the matrix is not for the kernel.
    pub fn follow(&mut self, plan: &Plan, supports: &[Columns]) -> Result<Option<bool>> {
        let supports: Vec<&[u32]> = supports.iter().map(|support| &**support).collect();
        let outcome = self.on_kernel(plan, 0, |matrix| matrix.follow(&supports, None))?;
        Ok(outcome.map(|result| {
            let Some(result) = result else { return false };
            result.rows.into_iter().for_each(|(row, _)| _ = self.push(row, plan.echelon));
            true
        }))
    }

    /// Fills a register for each row of the result. `None` if the matrix is not for the kernel.
    pub fn judge(
        &mut self,
        plan: &Plan,
        test: Option<&dyn ZeroTest<C>>,
    ) -> Result<Option<Vec<Placed>>> {
        let Some(floats) = self.floats else { return Ok(None) };
        let test = test.map(|test| CallersTest { test, domain: self.domain, floats });
        let test = test.as_ref().map(|test| test as &dyn BallTest);
        let outcome = self.on_kernel(plan, JUDGING_BITS, |matrix| matrix.judge(test))?;
        let Some(rows) = outcome else { return Ok(None) };
        let place = |(columns, row): (Vec<u32>, FixedRow)| Placed {
            register: self.push(row, plan.echelon),
            columns: columns.into(),
        };
        Ok(Some(rows.ok_or_else(undecided)?.into_iter().map(place).collect()))
    }

    fn push(&mut self, row: FixedRow, is_monic: bool) -> Register {
        self.enclosures.resize_with(self.values.len(), || None);
        self.enclosures.push(Some(Enclosure::new(row, is_monic)));
        self.values.push(Cow::default());
        self.values.len() - 1
    }

    /// Runs `reduce` with enough limbs, which serve the rows that have up to `leeway` more bits
    /// right than the worst. `Some(None)` if the precision is too low for it.
    fn on_kernel<T>(
        &mut self,
        plan: &Plan,
        leeway: i64,
        reduce: impl Fn(&FixedMatrix<'_>) -> Attempt<T>,
    ) -> Result<Option<Option<T>>> {
        let Some(floats) = self.floats else { return Ok(None) };
        let is_on_kernel = |register: Register| {
            self.values[register].is_empty() && self.enclosure(register).is_some()
        };
        let work = plan.work();
        if work < SMALL_MATRIX && !plan.reads().any(is_on_kernel)
            || work < PRODUCTS_PER_PIVOT * plan.pivots.len()
        {
            return Ok(None);
        }
        let registers = plan.registers();
        if !self.enter_kernel(&registers, floats)? {
            return Ok(None);
        }
        let used = || registers.iter().filter_map(|&register| self.enclosure(register));
        let accuracies = || used().filter(|own| own.row.len() > 0).map(|own| own.accuracy);
        let (Some(worst), Some(best)) = (accuracies().min(), accuracies().max()) else {
            return Ok(None);
        };
        let accuracy = best.min(worst + leeway).max(0);
        let span = used().map(|own| own.span).max().unwrap_or(0).max(0);
        let parts = used().map(|own| own.row.format.parts).max().unwrap_or(1);
        let mut spare = self.spare_limbs.saturating_sub(1);
        loop {
            let limbs = Format::limbs_for((accuracy + span + GUARD) as f64) + spare;
            let format = Format { kernel: Kernel::chosen(), limbs, parts, errors: floats.errors };
            if i64::from(format.bits().0) - accuracy > WIDEST_SPAN || limbs > MOST_LIMBS {
                return Ok(None);
            }
            let mut rows: Vec<Option<Cow<'_, FixedRow>>> = vec![None; registers.len()];
            for (row, own) in rows.iter_mut().zip(used()) {
                *row = own.row.in_format(format);
            }
            let Some(rows) = rows.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
            let row = |register| &*rows[registers.partition_point(|&other| other < register)];
            let matrix = FixedMatrix { accuracy, ..plan.in_fixed_point(format, row, self.control) };
            let outcome = reduce(&matrix)?;
            match outcome {
                Err(Trouble::Starved) => spare = 2 * spare + 1,
                Err(Trouble::Overflow) => return Ok(None),
                outcome => {
                    self.spare_limbs = spare;
                    return Ok(Some(outcome.ok()));
                }
            }
        }
    }

    /// Gives each register an enclosure, unless one spans too many bits.
    fn enter_kernel(&mut self, registers: &[Register], floats: Floats<C>) -> Result<bool> {
        self.enclosures.resize_with(self.values.len(), || None);
        for &register in registers {
            if self.enclosures[register].is_none() {
                self.control.check()?;
                let Some(row) = enclose(&self.values[register], floats) else { return Ok(false) };
                self.enclosures[register] = Some(Enclosure::new(row, false));
            }
        }
        Ok(true)
    }
}

/// The values in fixed point, each no more accurate than the domain's precision.
fn enclose<C: Coefficient>(values: &[C::Value], floats: Floats<C>) -> Option<FixedRow> {
    let bits = i64::from(floats.bits.0);
    let ball = |value| {
        let ball: Ball = (floats.to_ball)(value);
        Ball { radius: ball.radius.max(ball.mid.above().shifted(-bits - 1)), ..ball }
    };
    let balls: Vec<Ball> = values.iter().map(ball).collect();
    let largest = balls.iter().map(Ball::above).max().unwrap_or_default();
    let finest = balls.iter().map(|ball| ball.radius).filter(|radius| !radius.is_zero()).min();
    let depth = finest.map_or(bits, |finest| largest.exponent() - finest.exponent());
    if depth > bits + WIDEST_SPAN {
        return None;
    }
    let format = Format {
        kernel: Kernel::chosen(),
        limbs: Format::limbs_for((depth + GUARD) as f64),
        parts: balls.iter().map(|ball| ball.mid.parts().count()).max().unwrap_or(1),
        errors: floats.errors,
    };
    (format.limbs <= MOST_LIMBS).then(|| FixedRow::enclosing(format, &balls))?
}

struct CallersTest<'a, C: Coefficient> {
    test: &'a dyn ZeroTest<C>,
    domain: &'a C,
    floats: Floats<C>,
}

impl<C: Coefficient> BallTest for CallersTest<'_, C> {
    fn bits(&self) -> Bits {
        self.floats.bits
    }

    fn coefficient(&self, value: Ball, scale: Magnitude) -> Verdict {
        self.test.coefficient(self.domain, &(self.floats.from_ball)(value), scale)
    }

    fn row_vanishes(&self, largest: Magnitude, scale: Magnitude) -> bool {
        self.test.row_vanishes(largest, scale)
    }
}
