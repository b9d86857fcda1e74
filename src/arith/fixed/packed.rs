//! Rows of fractions with eight neighbouring columns to a pack, ready to be multiplied.

use super::radii::Bound;
use super::{FixedRow, Format, LANES, Lanes};
use crate::arith::Magnitude;

/// Eight neighbouring columns.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub number: u32,
    /// The columns that are not zero by structure.
    pub live: u8,
}

impl Group {
    #[inline(always)]
    pub fn of(column: usize) -> Self {
        Self { number: (column / LANES) as u32, live: 1 << (column % LANES) }
    }
}

#[derive(Default)]
pub(crate) struct PackedRow {
    /// A number may recur, with other columns.
    pub(super) groups: Vec<Group>,
    /// By group, then part.
    pub(super) packs: Vec<Lanes<f64>>,
    /// By group; empty if errors are not followed.
    pub(super) bounds: Vec<Bound<Lanes<f64>>>,
    pub(super) exponent: i64,
}

impl PackedRow {
    /// Becomes the row that ends `row` in `columns`.
    pub fn assign(&mut self, columns: &[u32], row: &FixedRow) {
        let Format { limbs, parts, .. } = row.format;
        self.exponent = row.exponent;
        self.groups.clear();
        self.packs.clear();
        self.bounds.clear();
        for (entry, &column) in (row.len() - columns.len()..).zip(columns) {
            let (own, lane) = (Group::of(column as usize), column as usize % LANES);
            match self.groups.last_mut().filter(|group| group.number == own.number) {
                Some(group) => group.live |= own.live,
                None => {
                    self.groups.push(own);
                    self.packs.resize(self.groups.len() * parts * limbs, Lanes::default());
                    self.bounds.extend(row.format.has_radii().then(Bound::default));
                }
            }
            let packs = &mut self.packs[(self.groups.len() - 1) * parts * limbs..];
            for part in 0..parts {
                for (pack, &limb) in packs[part * limbs..].iter_mut().zip(row.fraction(part, entry))
                {
                    pack.0[lane] = limb;
                }
            }
            if let Some(bounds) = self.bounds.last_mut() {
                bounds.set(lane, row.bounds[entry]);
            }
        }
    }

    /// About how many entries it has.
    pub fn len(&self) -> usize {
        self.groups.len() * LANES
    }

    /// How many brackets it has, and the sum of their sizes.
    pub fn total_size(&self) -> (usize, Magnitude) {
        let count = self.groups.iter().map(|group| group.live.count_ones() as usize).sum();
        let total: f64 = self.bounds.iter().flat_map(|bound| bound.size.0).sum();
        (count, Magnitude::from(total).shifted(self.exponent))
    }
}
