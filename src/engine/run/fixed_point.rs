//! The tuned path of the hybrid domain: float passes at a rising number of limbs.

use std::sync::atomic::Ordering::Relaxed;

use super::float_pass::{FloatPass, Shortfall, tune};
use super::recording::{Program, Step};
use super::rising::{self, SUSPICION, check_precision};
use super::{Mismatch, Replayed};
use crate::arith::fixed::{LIMB_BITS, MOST_LIMBS};
use crate::arith::{Ball, Bits};
use crate::coeff::BracketCoeff;
use crate::control::Control;
use crate::error::Result;
use crate::poly::Scaling;

/// A first guess at the bits that a run loses: so many in all, and so many more for each matrix
/// and each doubling of its rows. A high guess costs time, and a low one a second pass.
const BASE_LOSS: f64 = 45.0;
const LOSS_PER_DOUBLING: f64 = 4.0;

fn limbs_for(bits: f64) -> usize {
    (bits / LIMB_BITS as f64).ceil() as usize
}

fn expected_loss(program: &Program<'_>) -> f64 {
    let doublings = |step: &Step| {
        if let Step::Reduce { plan, .. } = step {
            (plan.rows.len() as f64 + 0.5).log2()
        } else {
            0.0
        }
    };
    BASE_LOSS + LOSS_PER_DOUBLING * program.steps().map(doublings).sum::<f64>()
}

pub(super) fn replay<V: Send>(
    program: &Program<'_>,
    digits: u32,
    wrap: fn(Ball) -> V,
    control: &Control,
) -> Result<Replayed<V>> {
    let (recording, wanted) = (program.recording, Bits::for_digits(digits).plus(2));
    let scaling = Scaling::of(program.inputs().map(Vec::as_slice), program.variables());
    let is_real = program.loads().flatten().all(|term| term.1.is_real());
    let first_guess =
        tune("LIMBS", limbs_for(expected_loss(program) + scaling.span) as i64) as usize;
    let mut pass = FloatPass {
        program,
        scaling: &scaling,
        parts: if is_real { 1 } else { 2 },
        coarse_limbs: first_guess.max(recording.limbs.load(Relaxed)).max(2),
        extra_limbs: limbs_for(f64::from(wanted.0)).max(2),
        control,
    };
    let suspicious = 2 * first_guess + limbs_for(SUSPICION.into());
    while pass.coarse_limbs + pass.extra_limbs <= MOST_LIMBS {
        check_precision(
            Bits(((pass.coarse_limbs + pass.extra_limbs) as i64 * LIMB_BITS) as u32),
            control,
        )?;
        if tune("LOG", 0) > 0 {
            eprintln!("pass {} + {}", pass.coarse_limbs, pass.extra_limbs);
        }
        match pass.run(wanted, wrap)? {
            Ok(values) => {
                if program.is_on_recorded_input() {
                    recording.limbs.fetch_max(pass.coarse_limbs, Relaxed);
                }
                return Ok(Ok(values));
            }
            Err(Shortfall::Stray) => return Ok(Err(Mismatch::Structure)),
            Err(Shortfall::Missing(bits)) => pass.extra_limbs += limbs_for(bits as f64 + 4.0),
            Err(Shortfall::Exhausted(_)) if program.is_degenerate(control)? => {
                return Ok(Err(Mismatch::Structure));
            }
            Err(Shortfall::Exhausted(_))
                if pass.coarse_limbs > suspicious && program.may_hide_zeros() =>
            {
                return Ok(Err(Mismatch::Vanishing));
            }
            Err(Shortfall::Exhausted(done)) => {
                pass.coarse_limbs =
                    (pass.coarse_limbs as f64 * (1.15 / done).clamp(1.4, 3.0)).ceil() as usize
            }
        }
    }
    // At this length GMP's multiplication overtakes the kernel's.
    let brackets = rising::replay(program, digits, BracketCoeff::with_bits, control)?;
    Ok(brackets.map(|rows| {
        rows.into_iter()
            .map(|row| row.into_iter().map(|bracket| wrap(bracket.0)).collect())
            .collect()
    }))
}
