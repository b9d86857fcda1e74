//! The rational lift as a rival of the float pass.
//!
//! Where many bits cancel on the way to short fractions, rebuilding and rounding those is cheaper.
//! Neither cost is known beforehand. So before each float pass the lift may spend a share of what
//! that pass will cost, and it keeps its primes from one turn to the next. Costs are counted and not
//! timed, so that the output never depends on the machine.

use rug::Rational;

use super::Replayed;
use super::lift::Lift;
use super::lockstep::Lockstep;
use super::recording::{Program, Step};
use crate::arith::fixed::{Format, LANES};
use crate::arith::lanes::PRIMES;
use crate::arith::{Ball, Bits, CompactBall, Short};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// Nanoseconds for one prime: of a multiply-add, of a row meeting a pivot, and of a result.
const PRODUCT_COST: f64 = 0.17;
const PIVOT_COST: f64 = 1.0;
const RESULT_COST: f64 = 25.0;
/// Nanoseconds for a block of a float pass meeting a pivot, for each limb.
const FLOAT_PIVOT_COST: f64 = 15.0;
/// A float pass of fewer nanoseconds than this is over before a lift has drawn its primes.
const SHORT_PASS: f64 = 2e6;
/// If the lift is expected to cost at most so many times the pass, its share. The guess at its
/// primes is mostly good to a factor of three.
const SHARES: [(f64, f64); 3] = [(0.4, 1.6), (1.5, 0.9), (3.0, 0.35)];

pub(super) struct Rival<'a> {
    program: &'a Program<'a>,
    lift: Option<Lift<Lockstep<'a>>>,
    /// Whether the input is rational, and the lift within the limits.
    can_win: bool,
    /// Nanoseconds that it may still spend.
    allowance: f64,
}

impl<'a> Rival<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        let can_win = program.loads().flatten().all(|term| term.1.as_rational().is_some());
        Self { program, lift: None, can_win, allowance: 0.0 }
    }

    /// The results rounded to `bits`, if the lift finds them in its turn before a float pass.
    pub fn run_before(
        &mut self,
        formats: &[Format],
        bits: Bits,
        control: &Control,
    ) -> Result<Option<Replayed<CompactBall>>> {
        let pass: f64 = formats.iter().map(|&format| self.float_cost(format)).sum();
        if !self.can_win || pass < SHORT_PASS {
            return Ok(None);
        }
        let prime = self.prime_cost();
        let expected = self.expected_primes() * prime;
        let share = SHARES.iter().find(|share| expected <= share.0 * pass);
        self.allowance += share.map_or(0.0, |share| share.1 * pass);
        let primes = (self.allowance / prime / PRIMES as f64).round() as usize * PRIMES;
        if primes == 0 {
            return Ok(None);
        }
        self.allowance -= primes as f64 * prime;
        let lift = self.lift.get_or_insert_with(|| Lift::of(self.program, self.program.random()));
        match lift.advance(primes, control) {
            Ok(Some(Ok(rows))) => {
                let cost = 200 * rows.iter().map(Vec::len).sum::<usize>();
                let round = |row: Vec<Rational>| Ok(row.iter().map(|q| rounded(q, bits)).collect());
                Ok(Some(Ok(control.map(rows, cost, round)?)))
            }
            Ok(Some(Err(mismatch))) => Ok(Some(Err(mismatch))),
            Ok(None) => Ok(None),
            // Fractions can outgrow the limit on precision where floats do not.
            Err(Error::Precision(_)) => {
                (self.can_win, self.lift) = (false, None);
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    /// For each matrix: its rows, its pivots, and its multiply-adds for each row.
    fn matrices(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        self.program.steps().filter_map(|step| {
            let Step::Reduce { plan, .. } = step else { return None };
            let rows = plan.rows.len().max(1);
            Some((rows, plan.pivots.len(), step.work() as usize / rows))
        })
    }

    fn terms(&self) -> f64 {
        self.program.recording.layout.shapes.iter().map(|shape| shape.terms.len() as f64).sum()
    }

    fn float_cost(&self, format: Format) -> f64 {
        let cost = |(rows, pivots, products): (usize, usize, usize)| {
            let lanes = if rows == 1 { 2 } else { rows.next_multiple_of(LANES / 2) };
            let meetings = rows.div_ceil(LANES) * pivots * format.limbs;
            format.cost(lanes * products) as f64 + FLOAT_PIVOT_COST * meetings as f64
        };
        self.matrices().map(cost).sum()
    }

    fn prime_cost(&self) -> f64 {
        let cost = |(rows, pivots, products): (usize, usize, usize)| {
            rows as f64 * (PRODUCT_COST * products as f64 + PIVOT_COST * pivots as f64)
        };
        self.matrices().map(cost).sum::<f64>() + RESULT_COST * self.terms()
    }

    /// Fractions grow with those of the input, and with the size of the result.
    fn expected_primes(&self) -> f64 {
        let inputs = self.program.loads().flatten().filter_map(|term| term.1.as_rational());
        let length = |q: &Rational| q.numer().significant_bits().max(q.denom().significant_bits());
        let (count, total) =
            inputs.fold((0.0, 0.0), |(n, sum), q| (n + 1.0, sum + f64::from(length(q))));
        total / count * self.terms().sqrt() / 20.0
    }
}

/// Never with a radius of zero, since a hybrid basis always says how many digits are right.
fn rounded(value: &Rational, bits: Bits) -> CompactBall {
    let mid = Ball::rounded(value, bits).mid;
    let radius = mid.above().shifted(-i64::from(bits.0));
    match Short::leading(&mid.re).filter(|_| bits == Short::BITS) {
        Some(mid) => CompactBall::Short { mid, radius },
        None => Ball { mid, radius }.into(),
    }
}
