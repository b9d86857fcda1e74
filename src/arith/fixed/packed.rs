//! Rows of fractions with eight neighbouring columns to a pack, ready to be multiplied.

use super::{FixedRow, LANES, Lanes};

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
    pub(super) packs: Vec<Lanes>,
    pub(super) exponent: i64,
}

impl PackedRow {
    /// Becomes the row that ends `row` in `columns`.
    pub fn assign(&mut self, columns: &[u32], row: &FixedRow) {
        let (first, length) = (row.len() - columns.len(), row.parts * row.limbs);
        self.exponent = row.exponent;
        self.groups.clear();
        self.packs.clear();
        for (entry, &column) in (first..).zip(columns) {
            let own = Group::of(column as usize);
            match self.groups.last_mut().filter(|group| group.number == own.number) {
                Some(group) => group.live |= own.live,
                None => {
                    self.groups.push(own);
                    self.packs.resize(self.groups.len() * length, Lanes::default());
                }
            }
            let packs = &mut self.packs[(self.groups.len() - 1) * length..];
            for part in 0..row.parts {
                for (pack, &limb) in
                    packs[part * row.limbs..].iter_mut().zip(row.fraction(part, entry))
                {
                    pack.0[column as usize % LANES] = limb;
                }
            }
        }
    }
}
