//! One replay in fixed point, at two precisions side by side.
//!
//! With the structure fixed, both follow the same arithmetic, and rounding errors grow alike. So
//! their difference is the error of the coarse pass, and the fine pass is better by its extra limbs.

use rug::Integer;

use super::recording::{Program, Step};
use crate::arith::fixed::{Errors, FixedRow, Format, LIMB_BITS};
use crate::arith::{Ball, Bits, CompactBall, Kernel, Magnitude, Random, Scalar, Short};
use crate::coeff::rows::FixedMatrix;
use crate::engine::Shape;
use crate::engine::machine::{Columns, Plan, Terms};
use crate::poly::{Constant, Monomial, Scaling};
use crate::runtime::control::{Control, Phase};
use crate::runtime::error::Result;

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
    /// The fine row, then the coarse one.
    rows: [FixedRow; 2],
    /// The largest difference between the two is near this power of two.
    gap: i64,
}

impl Twin {
    fn new(rows: [FixedRow; 2]) -> Self {
        let gap = rows[0].distances(&rows[1]).max().unwrap_or(rows[1].last_place());
        Self { rows, gap }
    }

    /// The bits of the coarse row that are right.
    fn accuracy(&self) -> i64 {
        self.rows[0].exponent - self.gap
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
    pub fn run<V: Send>(&self, wanted: Bits, wrap: fn(CompactBall) -> V) -> Attempt<Vec<Vec<V>>> {
        let total = self.program.steps().filter(|step| matches!(step, Step::Reduce { .. })).count();
        let mut random =
            Random::seeded_by(&(self.coarse_limbs, self.program.loads().collect::<Vec<_>>()));
        let (mut registers, mut done) = (Vec::new(), 0);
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
        let cost = 30 * layout.shapes.iter().map(|shape| shape.terms.len()).sum::<usize>();
        let rows = self.control.map(&layout.shapes, cost, |shape| {
            Ok(self.read(shape, &registers[shape.register], &weights, wanted, wrap))
        })?;
        Ok(match rows.iter().map(|row| row.1).max().unwrap_or(0) {
            ..=0 => Ok(rows.into_iter().map(|row| row.0).collect()),
            missing if missing < i64::from(wanted.0) => Err(Shortfall::Missing(missing)),
            _ => Err(Shortfall::Exhausted(0.5)),
        })
    }

    /// The fine format, then the coarse one.
    pub fn formats(&self) -> [Format; 2] {
        [self.coarse_limbs + self.extra_limbs, self.coarse_limbs].map(|limbs| Format {
            kernel: Kernel::chosen(),
            limbs,
            parts: self.parts,
            errors: Errors::Untracked,
        })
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
        let exponent =
            FixedRow::exponent_for(values.iter().map(Scalar::above).max().unwrap_or_default());
        Ok(Twin::new(
            self.formats().map(|format| FixedRow::dithered(format, &values, exponent, random)),
        ))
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
        let supports: Vec<&[u32]> = supports.iter().map(|support| &**support).collect();
        let matrix = |pass: usize| {
            let row = |register: usize| &registers[register].rows[pass];
            FixedMatrix { seed, ..plan.in_fixed_point(self.formats()[pass], row, self.control) }
        };
        let Ok(fine) = matrix(0).follow(&supports, None)? else { return Ok(Err(exhausted)) };
        let Ok(coarse) = matrix(1).follow(&supports, Some(&fine))? else {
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
            let (is_zero, twin) = (fine.len() == 0, Twin::new([fine, coarse]));
            if !is_zero && twin.accuracy() < LINEAR_BITS {
                return Ok(Err(exhausted));
            }
            // Noise shrinks with the precision, and a true value does not.
            let noise = coarse_stray.max(Magnitude::power_of_two(twin.gap));
            if !is_zero && fine_stray.shifted(self.advantage() / 2) > noise {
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
        wrap: fn(CompactBall) -> V,
    ) -> (Vec<V>, i64) {
        let bits = result_bits(wanted);
        let ([fine, coarse], mut missing, mut scratch) = (&twin.rows, i64::MIN, Integer::new());
        let value = |(entry, (gap, &term)): (usize, (i64, &u32))| {
            let shift = weights[shape.anchor as usize] - weights[term as usize];
            let error = (gap + ENTRY_MARGIN).min(twin.gap + ROW_MARGIN) + shift - self.advantage();
            let mut radius_at = |size: i64| {
                missing = missing.max(error + i64::from(wanted.0) + 1 - size);
                Magnitude::power_of_two(error)
                    + Magnitude::power_of_two(size + 6 - i64::from(bits.0))
            };
            if entry > 0
                && bits == Short::BITS
                && let Some(mid) = fine.short(entry, shift)
            {
                return CompactBall::Short { radius: radius_at((mid.exponent() - 1).into()), mid };
            }
            let mid = fine.ball(entry, shift, bits, &mut scratch).mid;
            let ball = Ball { radius: radius_at(mid.magnitude_exponent()), mid };
            if entry == 0 { centred_on_one(ball) } else { ball }.into()
        };
        let gaps = fine.distances(coarse).zip(shape.terms.iter());
        (gaps.enumerate().map(value).map(wrap).collect(), missing)
    }
}

/// The precision of a result: whole words, with room for printing to round only once.
pub(super) fn result_bits(wanted: Bits) -> Bits {
    Bits(wanted.plus(16).0.next_multiple_of(64)).max(Short::BITS)
}

/// A ball that holds 1, as the leading coefficient of a monic row does, with that as its midpoint.
fn centred_on_one(ball: Ball) -> Ball {
    let one = Ball::one(ball.bits());
    if ball.may_meet(&one) { Ball { radius: ball.sub(&one).above(), ..one } } else { ball }
}
