//! A zero test on the numbers of the kernel.

use std::sync::OnceLock;

use rug::Integer;

use super::plain::undecided;
use crate::arith::fixed::{Entry, FixedRow, PackedRow, Scratch, SumRow};
use crate::arith::{Ball, Bits, Magnitude};
use crate::coeff::Verdict;
use crate::runtime::error::Result;

/// The last entries of a stored row, and their columns.
pub(crate) type PlacedRow<'a> = (&'a [u32], &'a FixedRow);

/// Why a matrix gave no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trouble {
    /// The precision is too low to find the support.
    Vanished,
    /// Small entries lost bits to the exponent that they share with large ones.
    Starved,
    /// A radius outgrew doubles.
    Overflow,
}

/// A row that the pivots have reduced.
pub(super) struct Swept {
    pub sums: SumRow,
    /// The size of what was added up, kept only for a caller's zero test.
    pub scale: Magnitude,
}

/// A caller's [`ZeroTest`](crate::ZeroTest), whichever floating domain it is for.
pub(crate) trait BallTest: Sync {
    /// The precision of the domain.
    fn bits(&self) -> Bits;

    fn coefficient(&self, value: Ball, scale: Magnitude) -> Verdict;

    fn row_vanishes(&self, largest: Magnitude, scale: Magnitude) -> bool;
}

/// The caller's test if there is one, and else that a number within its error is zero.
pub(super) struct Judge<'a> {
    pub test: Option<&'a dyn BallTest>,
    /// What made a verdict worthless.
    troubles: [OnceLock<Trouble>; 2],
}

impl<'a> Judge<'a> {
    pub fn new(test: Option<&'a dyn BallTest>) -> Self {
        Self { test, troubles: Default::default() }
    }

    /// The worse of the troubles met so far, whichever thread met one first.
    pub fn trouble(&self) -> Option<Trouble> {
        self.troubles.iter().find_map(OnceLock::get).copied()
    }

    pub fn is_zero(&self, entry: &Entry<'_>, scale: Magnitude) -> Result<bool> {
        let radius = entry.radius();
        if !radius.is_finite() {
            self.troubles[0].get_or_init(|| Trouble::Overflow);
            return Ok(true);
        }
        let holds_zero = entry.size() <= radius;
        if holds_zero && entry.is_starved() {
            self.troubles[1].get_or_init(|| Trouble::Starved);
            return Ok(true);
        }
        let Some(test) = self.test else { return Ok(holds_zero) };
        match test.coefficient(entry.ball(test.bits(), &mut Integer::new()), scale) {
            Verdict::Undecided => Err(undecided()),
            verdict => Ok(verdict == Verdict::Zero),
        }
    }

    /// The mean size of a row's entries, if the test wants to know.
    pub fn scale(&self, (columns, row): PlacedRow<'_>) -> Magnitude {
        let count = Magnitude::from(columns.len().max(1) as f64);
        self.test.map_or(Magnitude::ZERO, |_| row.total_size(columns.len()) / count)
    }

    /// The same for a pivot row, from the number and the total size of the entries after its 1.
    pub fn weight(&self, tail: impl FnOnce() -> (usize, Magnitude)) -> Magnitude {
        self.test.map_or(Magnitude::ZERO, |_| {
            let (count, total) = tail();
            (total + Magnitude::ONE) / Magnitude::from(count as f64 + 1.0)
        })
    }

    /// Whether a multiplier is not zero. Its multiple of a row of this `weight` then joins `scale`.
    pub fn keeps(
        &self,
        factor: &Entry<'_>,
        weight: Magnitude,
        scale: &mut Magnitude,
    ) -> Result<bool> {
        let is_kept = !self.is_zero(factor, *scale)?;
        if is_kept && self.test.is_some() {
            *scale = (*scale).max(factor.size() * weight);
        }
        Ok(is_kept)
    }

    /// Clears `column`, which is in use, with the pivot row that is 1 there and goes on as `tail`.
    pub fn eliminate(
        &self,
        row: &mut Swept,
        column: usize,
        tail: &PackedRow,
        scratch: &mut Scratch,
    ) -> Result<()> {
        if self.keeps(&row.sums.entry(column), self.weight(|| tail.total_size()), &mut row.scale)? {
            row.sums.eliminate(column, tail, 0, scratch);
        } else {
            row.sums.forget(column);
        }
        Ok(())
    }

    /// Drops the entries that are zero.
    pub fn clean(&self, row: &mut Swept) -> Result<()> {
        let mut zeros = Vec::new();
        for (column, entry) in row.sums.entries() {
            zeros.extend(self.is_zero(&entry, row.scale)?.then_some(column));
        }
        zeros.into_iter().for_each(|column| row.sums.forget(column));
        Ok(())
    }
}
