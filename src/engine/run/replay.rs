//! A recorded run, repeated in the arithmetic of one domain.

use super::recording::{Program, Step};
use super::registers::Registers;
use super::{Mismatch, Replayed};
use crate::coeff::{Coefficient, ModularCoeff};
use crate::engine::machine::{Columns, Plan};
use crate::poly::{Constant, Image, Monomial};
use crate::runtime::control::{Control, Phase};
use crate::runtime::error::{Error, Result};

/// Whether coefficients that are not divided by may vanish.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Zeros {
    Allowed,
    Refused,
}

impl Program<'_> {
    /// Replays in `domain`, whose zero test must find the recorded supports.
    pub fn replay_in<C: Coefficient>(
        &self,
        domain: &C,
        control: &Control,
    ) -> Result<Replayed<C::Value>> {
        self.replay_watching(domain, control, &mut |_, _| {})
    }

    /// Like [`replay_in`](Self::replay_in), for a question whose first registers hold `rows`.
    pub(super) fn replay_after<C: Coefficient>(
        &self,
        rows: &[&[C::Value]],
        domain: &C,
        control: &Control,
    ) -> Result<Replayed<C::Value>> {
        self.replay_with(domain, rows, embedding(domain), Zeros::Refused, control, &mut |_, _| {})
    }

    /// Like [`replay_in`](Self::replay_in). `watch` sees the registers after each matrix, and how
    /// many of them are new.
    pub(super) fn replay_watching<C: Coefficient>(
        &self,
        domain: &C,
        control: &Control,
        watch: &mut dyn FnMut(&Registers<'_, C>, usize),
    ) -> Result<Replayed<C::Value>> {
        // Scaled variables even out the rows, each of which has one exponent in the kernel.
        let scaled = domain.strategy().floats.map(|floats| (floats, self.scaling()));
        let scaled = scaled.filter(|(_, scaling)| {
            scaling.shifts.iter().any(|&shift| shift != 0) && self.check_range(scaling).is_ok()
        });
        let Some((floats, scaling)) = scaled else {
            return self.replay_with(
                domain,
                &[],
                embedding(domain),
                Zeros::Refused,
                control,
                watch,
            );
        };
        let shifted = |value: &_, shift| (floats.from_ball)((floats.to_ball)(value).shifted(shift));
        let embed = |(monomial, constant): &(Monomial, Constant)| {
            Ok(Some(shifted(&domain.embed(constant)?, scaling.weight(monomial))))
        };
        let mut rows = self.replay_with(domain, &[], embed, Zeros::Refused, control, watch)?;
        let layout = &self.recording.layout;
        let weight = |term: u32| scaling.weight(&layout.monomials[term as usize]);
        for (row, shape) in rows.iter_mut().flatten().zip(&layout.shapes) {
            control.check()?;
            for (value, &term) in row.iter_mut().zip(shape.terms.iter()) {
                *value = shifted(value, weight(shape.anchor) - weight(term));
            }
        }
        Ok(rows)
    }

    /// Replays modulo a prime, where coefficients that are not divided by may vanish.
    pub fn replay_modulo(&self, image: &Image, control: &Control) -> Result<Replayed<u64>> {
        let quiet = Control { observer: None, ..control.clone() };
        let domain = ModularCoeff { field: image.field };
        let embed = |term: &(_, Constant)| Ok(image.residue(&term.1));
        self.replay_with(&domain, &[], embed, Zeros::Allowed, &quiet, &mut |_, _| {})
    }

    fn replay_with<C: Coefficient>(
        &self,
        domain: &C,
        first: &[&[C::Value]],
        embed: impl Fn(&(Monomial, Constant)) -> Result<Option<C::Value>>,
        zeros: Zeros,
        control: &Control,
        watch: &mut dyn FnMut(&Registers<'_, C>, usize),
    ) -> Result<Replayed<C::Value>> {
        let mut registers = Registers::new(domain, first, control);
        let total = self.steps().count();
        for (done, step) in self.steps().enumerate() {
            control.report(Phase::Replay, done, total)?;
            let mismatch = match step {
                Step::Load(terms) => match terms.iter().map(&embed).collect::<Result<_>>()? {
                    Some(values) => {
                        registers.values.push(values);
                        continue;
                    }
                    None => Some(Mismatch::Vanishing),
                },
                Step::Reduce { plan, supports } => match registers.follow(plan, supports)? {
                    Some(fits) => (!fits).then_some(Mismatch::Vanishing),
                    None => follow_in_domain(domain, &mut registers, plan, supports, zeros)?,
                },
            };
            if let Some(mismatch) = mismatch {
                return Ok(Err(mismatch));
            }
            watch(&registers, step.outputs());
        }
        registers.results(&self.recording.layout).map(Ok)
    }
}

fn embedding<C: Coefficient>(
    domain: &C,
) -> impl Fn(&(Monomial, Constant)) -> Result<Option<C::Value>> {
    |term| domain.embed(&term.1).map(Some)
}

/// Fills a register for each support by the domain's own reduction, or tells why that failed.
fn follow_in_domain<C: Coefficient>(
    domain: &C,
    registers: &mut Registers<'_, C>,
    plan: &Plan,
    supports: &[Columns],
    zeros: Zeros,
) -> Result<Option<Mismatch>> {
    let mut matrix = registers.matrix(plan)?;
    (matrix.is_replay, matrix.independent) = (true, Some(supports.len()));
    let rows = match domain.reduce_rows(&matrix) {
        Ok(reduction) if reduction.rows.len() == supports.len() => reduction.rows,
        Ok(_) | Err(Error::Precision(_)) => return Ok(Some(Mismatch::Vanishing)),
        Err(error) => return Err(error),
    };
    let fits = |columns: &[u32], support: &[u32]| {
        columns == support || zeros == Zeros::Allowed && (!plan.echelon || columns[0] == support[0])
    };
    if !rows.iter().zip(supports).all(|(row, support)| fits(&row.0, support)) {
        return Ok(Some(Mismatch::Vanishing));
    }
    for ((columns, values), support) in rows.into_iter().zip(supports) {
        let Some(values) = padded(domain, &columns, values, support) else {
            return Ok(Some(Mismatch::Structure));
        };
        registers.values.push(values.into());
    }
    Ok(None)
}

/// `values` spread over `support`; `None` if one lies outside it.
fn padded<C: Coefficient>(
    domain: &C,
    columns: &[u32],
    values: Vec<C::Value>,
    support: &[u32],
) -> Option<Vec<C::Value>> {
    if columns == support {
        return Some(values);
    }
    let mut entries = columns.iter().zip(values).peekable();
    let spread = support.iter().map(|column| {
        entries.next_if(|entry| entry.0 == column).map_or_else(|| domain.zero(), |entry| entry.1)
    });
    Some(spread.collect()).filter(|_| entries.next().is_none())
}
