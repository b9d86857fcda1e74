//! One replay in fixed point, at two precisions side by side.
//!
//! With the structure fixed, both follow the same arithmetic, and rounding errors grow alike. So
//! their difference is the error of the coarse pass, and the fine pass is better by its extra limbs.

use rug::Integer;

use super::recording::{Program, Step};
use crate::arith::fixed::{FixedRow, Format, LIMB_BITS};
use crate::arith::{Ball, Bits, Kernel, Magnitude, Random, Scalar};
use crate::coeff::rows::{FixedMatrix, FixedResult};
use crate::control::{Control, Phase};
use crate::engine::Shape;
use crate::engine::machine::{Columns, Plan, Terms};
use crate::error::Result;
use crate::poly::{Constant, Monomial, Scaling};

/// Bits that the coarse pass must keep for its errors to grow in proportion to the fine ones.
const LINEAR_BITS: i64 = 10;
/// A difference can be small by chance: by 2^-k once in 2^k. An entry's error is taken this many
/// bits above its own difference, but no more than the second figure above its row's largest.
const ENTRY_MARGIN: i64 = 32;
const ROW_MARGIN: i64 = 20;

/// How a pass fell short.
pub(super) enum Shortfall {
    /// The coarse pass ran out of bits after this fraction of the matrices.
    Exhausted(f64),
    /// The results lack this many bits.
    Missing(i64),
    /// A number is far from zero where the recording has none.
    Stray,
}

/// A register at both precisions, with one exponent.
struct Twin {
    fine: FixedRow,
    coarse: FixedRow,
    /// The largest difference between the two.
    gap: Magnitude,
}

impl Twin {
    fn new(fine: FixedRow, coarse: FixedRow) -> Self {
        let gap = fine.distances(&coarse).max().unwrap_or(coarse.resolution());
        Self { fine, coarse, gap }
    }

    /// The bits of the coarse row that are right.
    fn accuracy(&self) -> i64 {
        self.fine.exponent - self.gap.exponent()
    }
}

pub(super) struct FloatPass<'a> {
    pub program: &'a Program<'a>,
    pub scaling: &'a Scaling,
    /// 2 if any constant is complex.
    pub parts: usize,
    pub coarse_limbs: usize,
    pub extra_limbs: usize,
    pub control: &'a Control,
}

type Attempt<T> = Result<std::result::Result<T, Shortfall>>;

impl FloatPass<'_> {
    /// The results, each with an error below `2^-wanted` of its size.
    pub fn run<V: Send>(&self, wanted: Bits, wrap: fn(Ball) -> V) -> Attempt<Vec<Vec<V>>> {
        let total = self.program.steps().filter(|step| matches!(step, Step::Reduce { .. })).count();
        let (mut registers, mut done, mut random) =
            (Vec::new(), 0, Random::new(self.coarse_limbs as u64));
        for step in self.program.steps() {
            match step {
                Step::Load(terms) => registers.push(self.load(terms, &mut random)?),
                Step::Reduce { plan, supports } => {
                    self.control.report(Phase::Replay, done, total)?;
                    done += 1;
                    let exhausted = Shortfall::Exhausted(done as f64 / total as f64);
                    match self.reduce(plan, supports, &registers, random.word(), exhausted)? {
                        Ok(twins) => registers.extend(twins),
                        Err(shortfall) => return Ok(Err(shortfall)),
                    }
                }
            }
        }
        let layout = &self.program.recording.layout;
        let weights: Vec<i64> =
            layout.monomials.iter().map(|monomial| self.scaling.weight(monomial)).collect();
        let cost = 100 * layout.shapes.iter().map(|shape| shape.terms.len()).sum::<usize>();
        let rows = self.control.map(&layout.shapes, cost, |shape| {
            Ok(self.read(shape, &registers[shape.register], &weights, wanted, wrap))
        })?;
        Ok(match rows.iter().map(|row| row.1).max().unwrap_or(0) {
            ..=0 => Ok(rows.into_iter().map(|row| row.0).collect()),
            missing if missing < i64::from(wanted.0) => Err(Shortfall::Missing(missing)),
            _ => Err(Shortfall::Exhausted(0.5)),
        })
    }

    fn format(&self, limbs: usize) -> Format {
        Format { kernel: Kernel::chosen(), limbs, parts: self.parts }
    }

    /// The bits by which the fine pass is better.
    fn advantage(&self) -> i64 {
        self.extra_limbs as i64 * LIMB_BITS
    }

    fn load(&self, terms: &Terms, random: &mut Random) -> Result<Twin> {
        let limbs = self.coarse_limbs + self.extra_limbs;
        let value = |(monomial, constant): &(Monomial, Constant)| {
            self.control.check()?;
            let ball = constant.enclose(Bits(limbs as u32 * LIMB_BITS as u32))?;
            // Both passes would agree on the noise of a constant that is zero in disguise.
            let mut value = if ball.may_be_zero() { Scalar::zero(ball.bits()) } else { ball.mid };
            value.shift(self.scaling.weight(monomial));
            Ok(value)
        };
        let values = terms.iter().map(value).collect::<Result<Vec<Scalar>>>()?;
        let exponent = values
            .iter()
            .filter(|value| !value.is_zero())
            .map(|value| value.above().exponent() + 1)
            .max()
            .unwrap_or(0);
        let [fine, coarse] = [limbs, self.coarse_limbs]
            .map(|limbs| FixedRow::new(self.format(limbs), &values, exponent, random));
        Ok(Twin::new(fine, coarse))
    }

    /// Gives back `exhausted` if the coarse pass runs out of bits.
    fn reduce(
        &self,
        plan: &Plan,
        supports: &[Columns],
        registers: &[Twin],
        seed: u64,
        exhausted: Shortfall,
    ) -> Attempt<Vec<Twin>> {
        let pass = |limbs: usize, pick: fn(&Twin) -> &FixedRow, guide: Option<&FixedResult>| {
            let matrix = FixedMatrix {
                format: self.format(limbs),
                width: plan.width,
                pivots: plan
                    .pivots
                    .iter()
                    .map(|pivot| {
                        (pivot.lead, &*pivot.tail.columns, pick(&registers[pivot.tail.register]))
                    })
                    .collect(),
                rows: plan
                    .rows
                    .iter()
                    .map(|row| (&*row.columns, pick(&registers[row.register])))
                    .collect(),
                echelon: plan.echelon,
                supports: supports.iter().map(|support| &**support).collect(),
                seed,
                control: self.control,
            };
            matrix.reduce(guide)
        };
        let Some(fine) = pass(self.coarse_limbs + self.extra_limbs, |twin| &twin.fine, None)?
        else {
            return Ok(Err(exhausted));
        };
        let Some(coarse) = pass(self.coarse_limbs, |twin| &twin.coarse, Some(&fine))? else {
            return Ok(Err(exhausted));
        };

        let agree = |((_, fine), (_, coarse)): (&(usize, Scalar), &(usize, Scalar))| {
            let mut difference = fine.clone();
            difference.accumulate(true, coarse);
            difference.above().shifted(LINEAR_BITS) <= fine.below()
        };
        if !fine.divisors.iter().zip(&coarse.divisors).all(agree) {
            return Ok(Err(exhausted));
        }
        let mut twins = Vec::new();
        for ((fine, fine_stray), (coarse, coarse_stray)) in fine.rows.into_iter().zip(coarse.rows) {
            let twin = Twin::new(fine, coarse);
            if twin.accuracy() < LINEAR_BITS && twin.fine.len() > 0 {
                return Ok(Err(exhausted));
            }
            // Noise shrinks with the precision, and a true value does not.
            if twin.fine.len() > 0
                && fine_stray.shifted(self.advantage() / 2) > coarse_stray.max(twin.gap)
            {
                return Ok(Err(Shortfall::Stray));
            }
            twins.push(twin);
        }
        Ok(Ok(twins))
    }

    /// The coefficients of one polynomial with the scaling undone, and the bits that they lack.
    fn read<V>(
        &self,
        shape: &Shape,
        twin: &Twin,
        weights: &[i64],
        wanted: Bits,
        wrap: fn(Ball) -> V,
    ) -> (Vec<V>, i64) {
        // Whole words, with room for printing to round only once.
        let bits = Bits(wanted.plus(16).0.next_multiple_of(64));
        let (mut missing, mut scratch) = (i64::MIN, Integer::new());
        let values = twin.fine.distances(&twin.coarse).zip(shape.terms.iter()).enumerate().map(
            |(entry, (gap, &term))| {
                let shift = weights[shape.anchor as usize] - weights[term as usize];
                let mid = twin.fine.scalar(entry, shift, bits, &mut scratch);
                let error = gap
                    .shifted(ENTRY_MARGIN)
                    .min(twin.gap.shifted(ROW_MARGIN))
                    .shifted(shift - self.advantage());
                let size = mid.magnitude_exponent();
                missing = missing.max(error.exponent() + i64::from(wanted.0) + 1 - size);
                let ball = Ball {
                    radius: error + Magnitude::power_of_two(size + 2 - i64::from(bits.0)),
                    mid,
                };
                wrap(if entry == 0 { centred_on_one(ball) } else { ball })
            },
        );
        (values.collect(), missing)
    }
}

/// A ball that holds 1, as the leading coefficient of a monic row does, with that as its midpoint.
fn centred_on_one(ball: Ball) -> Ball {
    let one = Ball::one(ball.bits());
    if ball.may_meet(&one) { Ball { radius: ball.sub(&one).above(), ..one } } else { ball }
}
