//! The tuned path of the hybrid domain: float passes at a rising number of limbs, unless their
//! rival is done first.

use std::sync::atomic::Ordering::Relaxed;

use super::float_pass::{FloatPass, Shortfall, result_bits};
use super::recording::{Program, Step};
use super::rising::{self, SUSPICION, check_precision};
use super::rival::Rival;
use super::{Mismatch, Replayed, mapped};
use crate::arith::fixed::{Format, LIMB_BITS, MOST_LIMBS};
use crate::arith::{Bits, CompactBall};
use crate::coeff::BracketCoeff;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// A first guess at the bits that each matrix loses, and the most to expect in all before a pass
/// has told more. A high guess costs time, and a low one a second pass.
const LOSS_PER_MATRIX: f64 = 7.0;
const LARGEST_GUESS: f64 = 400.0;
/// A guess at the bits between the largest and the smallest entry of a row, for each doubling of
/// its length. The fine pass needs them on top of those lost and those wanted.
const SPAN_PER_DOUBLING: f64 = 2.8;
/// The margin of the error estimate.
const MARGIN: f64 = 20.0;

/// Bounds on the factor by which the limbs grow after a pass that ran out of them.
const LEAST_GROWTH: f64 = 1.4;
const MOST_GROWTH: f64 = 3.0;

fn expected_loss(program: &Program<'_>) -> f64 {
    let matrices = program.steps().filter(|step| matches!(step, Step::Reduce { .. })).count();
    (LOSS_PER_MATRIX * matrices as f64).min(LARGEST_GUESS)
}

/// Whether the pivot rows are mostly binomials, as in the chain that reduces a high power.
fn has_short_pivots(program: &Program<'_>) -> bool {
    let pivots = program.steps().flat_map(|step| match step {
        Step::Reduce { plan, .. } => &plan.pivots[..],
        Step::Load(_) => &[],
    });
    pivots.clone().map(|pivot| pivot.tail.columns.len()).sum::<usize>() < 2 * pivots.count()
}

pub(super) fn replay<V: Send>(
    program: &Program<'_>,
    digits: u32,
    wrap: fn(CompactBall) -> V,
    control: &Control,
) -> Result<Replayed<V>> {
    let (recording, wanted) = (program.recording, Bits::for_digits(digits).plus(2));
    let scaling = program.scaling();
    program.check_range(&scaling)?;
    let is_real = program.loads().flatten().all(|term| term.1.is_real());
    let loss = expected_loss(program) + scaling.span;
    let longest = recording.layout.shapes.iter().map(|shape| shape.terms.len()).max().unwrap_or(1);
    let margin = MARGIN + SPAN_PER_DOUBLING * (longest as f64).log2();
    let first_guess = Format::limbs_for(loss).max(2);
    let mut pass = FloatPass {
        program,
        scaling: &scaling,
        parts: if is_real { 1 } else { 2 },
        coarse_limbs: first_guess.max(recording.limbs.load(Relaxed)),
        extra_limbs: Format::limbs_for(loss.max(LIMB_BITS as f64) + f64::from(wanted.0) + margin)
            .saturating_sub(first_guess)
            .max(1),
        control,
    };
    let suspicious = 2 * first_guess + Format::limbs_for(SUSPICION.into());
    let mut rival = Rival::new(program);
    loop {
        if let Some(rows) = rival.run_before(&pass.formats(), result_bits(wanted), control)? {
            return Ok(rows.map(|rows| mapped(rows, wrap)));
        }
        if pass.coarse_limbs + pass.extra_limbs > MOST_LIMBS {
            break;
        }
        check_precision(
            Bits(((pass.coarse_limbs + pass.extra_limbs) as i64 * LIMB_BITS) as u32),
            control,
        )?;
        match pass.run(wanted, wrap)? {
            Ok(values) => {
                if program.is_on_recorded_input() {
                    recording.limbs.fetch_max(pass.coarse_limbs, Relaxed);
                }
                return Ok(Ok(values));
            }
            // Terms that the precision lost look the same, so a prime has to bear it out.
            Err(Shortfall::Stray) if program.modulo_fresh_prime(control)?.is_err() => {
                return Ok(Err(Mismatch::Structure));
            }
            Err(Shortfall::Stray) => pass.coarse_limbs *= 2,
            Err(Shortfall::Missing(bits)) => {
                pass.extra_limbs += Format::limbs_for(bits as f64 + 4.0)
            }
            Err(Shortfall::Exhausted(_)) if program.is_degenerate(control)? => {
                return Ok(Err(Mismatch::Structure));
            }
            Err(Shortfall::Exhausted(_))
                if pass.coarse_limbs > suspicious && program.may_hide_zeros() =>
            {
                return Ok(Err(Mismatch::Vanishing));
            }
            Err(Shortfall::Exhausted(_)) if has_short_pivots(program) => break,
            Err(Shortfall::Exhausted(done)) => {
                // The loss so far, carried on to the end with some to spare.
                let growth = (1.15 / done).clamp(LEAST_GROWTH, MOST_GROWTH);
                pass.coarse_limbs = (pass.coarse_limbs as f64 * growth).ceil() as usize;
            }
        }
    }
    // At this length, or on rows that leave its lanes empty, GMP overtakes the kernel.
    let brackets = rising::replay(program, digits, BracketCoeff::with_bits, control)?;
    Ok(brackets.map(|rows| mapped(rows, |bracket| wrap(bracket.0.into()))))
}
