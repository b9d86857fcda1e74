//! Between registers of a domain's own values and the matrices that the domain reduces.

use std::borrow::Cow;

use crate::coeff::{Coefficient, Matrix, Reduction, Row};
use crate::engine::Layout;
use crate::engine::machine::{Placed, Plan, Register};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// The matrix that `plan` describes.
pub(super) fn matrix<'a, V>(
    plan: &'a Plan,
    registers: &'a [impl AsRef<[V]>],
    control: &'a Control,
) -> Matrix<'a, V> {
    matrix_from(plan, registers, control, |length, count, _| length - count)
}

/// See [`Machine::independent_rows`](crate::engine::machine::Machine::independent_rows).
pub(super) fn independent_rows<C: Coefficient>(
    domain: &C,
    plan: &Plan,
    registers: &[impl AsRef<[C::Value]>],
    control: &Control,
) -> Result<Option<Vec<usize>>> {
    let matrix = matrix_from(plan, registers, control, |_, _, leading| leading);
    Ok(domain.reduce_rows(&matrix)?.needs.map(|needs| needs.rows))
}

/// `start` tells where in its register a row starts, from the length of that, the number of values
/// wanted, and the number of leading ones that the row leaves out.
fn matrix_from<'a, V>(
    plan: &'a Plan,
    registers: &'a [impl AsRef<[V]>],
    control: &'a Control,
    start: impl Fn(usize, usize, usize) -> usize,
) -> Matrix<'a, V> {
    let row = |placed: &'a Placed, leading: usize| {
        let (values, count) = (registers[placed.register].as_ref(), placed.columns.len());
        Row {
            columns: &placed.columns,
            values: &values[start(values.len(), count, leading)..][..count],
        }
    };
    let mut pivots = vec![None; plan.width];
    plan.pivots.iter().for_each(|pivot| pivots[pivot.lead as usize] = Some(row(&pivot.tail, 1)));
    Matrix {
        pivots,
        rows: plan.rows.iter().map(|placed| row(placed, 0)).collect(),
        echelon: plan.echelon,
        top_columns: plan.top_columns,
        independent: plan.is_independent.then_some(plan.rows.len()),
        is_replay: false,
        control,
    }
}

/// Moves the rows of a reduction into new registers.
pub(super) fn store<V>(
    reduction: Reduction<V>,
    registers: &mut Vec<impl From<Vec<V>>>,
) -> Vec<Placed> {
    let place = |(columns, values): (Vec<u32>, Vec<V>)| {
        registers.push(values.into());
        Placed { register: registers.len() - 1, columns: columns.into() }
    };
    reduction.rows.into_iter().map(place).collect()
}

/// The coefficients of each polynomial of `layout`.
pub(super) fn results<V: Clone>(layout: &Layout, mut registers: Vec<Cow<'_, [V]>>) -> Vec<Vec<V>> {
    let mut uses = vec![0; registers.len()];
    layout.shapes.iter().for_each(|shape| uses[shape.register] += 1);
    let take = |register: Register| {
        uses[register] -= 1;
        if uses[register] == 0 {
            std::mem::take(&mut registers[register]).into_owned()
        } else {
            registers[register].to_vec()
        }
    };
    layout.shapes.iter().map(|shape| shape.register).map(take).collect()
}
