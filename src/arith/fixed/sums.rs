//! One row under reduction, with eight neighbouring columns to a cell.

use rug::Integer;

use super::cell::{NO_BITS, absolute, bit_length, carry, dither, settle, shift_down, to_pack};
use super::packed::{Group, PackedRow};
use super::row::{read_fraction, write_fraction};
use super::{
    FixedRow, Format, HEADROOM, LANES, LIMB_BITS, LIMB_MASK, Lanes, Places, SIGN, Scratch,
};
use crate::arith::{Bits, Magnitude, Random, Scalar};

const VACANT: u32 = u32::MAX;

/// Running sums for the columns of one row. A group takes memory only once it is touched.
pub(crate) struct SumRow {
    format: Format,
    /// For each group, its place in `groups`.
    slots: Vec<u32>,
    groups: Vec<Group>,
    /// By slot, then part.
    cells: Vec<Lanes>,
    exponent: i64,
    /// Products since the carries last moved.
    load: u8,
}

impl SumRow {
    /// A zero row, with room for `expected` of its `width` columns.
    pub(super) fn new(format: Format, width: usize, expected: usize, exponent: i64) -> Self {
        let room = expected.min(width).div_ceil(LANES);
        Self {
            format,
            slots: vec![VACANT; width.div_ceil(LANES)],
            groups: Vec::with_capacity(room),
            cells: Vec::with_capacity(room * format.parts * format.cell_length()),
            exponent,
            load: 0,
        }
    }

    /// A stored row, laid out in `columns` of a matrix of this `width`.
    pub fn load(format: Format, width: usize, columns: &[u32], row: &FixedRow) -> Self {
        let mut sums = Self::new(format, width, width, row.exponent);
        let mut cell = vec![Lanes::default(); format.cell_length()];
        for part in 0..format.parts {
            for (entry, &column) in columns.iter().enumerate() {
                let fraction = row.fraction(part, entry);
                for (sum, limb) in cell[1..].iter_mut().zip(fraction) {
                    sum.0[0] = (limb & LIMB_MASK) * (fraction[0] >> 63 | 1);
                }
                sums.set(part, column as usize, &cell, 0);
            }
        }
        sums
    }

    /// The columns that have a place, in those places.
    pub fn moved_to(&self, places: &Places) -> Self {
        let (format, length) = (self.format, self.format.cell_length());
        let mut moved = Self {
            load: self.load,
            ..Self::new(format, places.width, places.expected, self.exponent)
        };
        for (column, place) in places.of_column.iter().enumerate() {
            let Some(place) = place.filter(|_| self.touches(column)) else { continue };
            for part in 0..format.parts {
                let cell =
                    &self.cells[(self.slot(column) * format.parts + part) * length..][..length];
                moved.set(part, place as usize, cell, column % LANES);
            }
        }
        moved
    }

    /// Marks the live columns of `group` as in use, and returns its slot.
    #[inline(always)]
    fn admit(&mut self, group: Group) -> usize {
        if self.slots[group.number as usize] == VACANT {
            self.append(group.number);
        }
        let slot = self.slots[group.number as usize] as usize;
        self.groups[slot].live |= group.live;
        slot
    }

    #[cold]
    fn append(&mut self, number: u32) {
        self.slots[number as usize] = self.groups.len() as u32;
        self.groups.push(Group { number, live: 0 });
        let length = self.groups.len() * self.format.parts * self.format.cell_length();
        self.cells.resize(length, Lanes::default());
    }

    /// Copies one lane of a cell, which has taken no more products than the row has.
    #[inline(always)]
    pub(super) fn set(&mut self, part: usize, column: usize, cell: &[Lanes], lane: usize) {
        let slot = self.admit(Group::of(column));
        let start = (slot * self.format.parts + part) * cell.len();
        for (sum, limb) in self.cells[start..][..cell.len()].iter_mut().zip(cell) {
            sum.0[column % LANES] = limb.0[lane];
        }
    }

    #[inline]
    pub fn touches(&self, column: usize) -> bool {
        let group = self.groups.get(self.slot(column));
        group.is_some_and(|group| group.live >> (column % LANES) & 1 == 1)
    }

    #[inline(always)]
    fn slot(&self, column: usize) -> usize {
        self.slots[column / LANES] as usize
    }

    /// Writes one part of the absolute values in the group of `column`, and returns their signs.
    #[inline(always)]
    fn settle_into(&self, part: usize, column: usize, settled: &mut [Lanes]) -> Lanes {
        let start = (self.slot(column) * self.format.parts + part) * settled.len();
        settled.copy_from_slice(&self.cells[start..][..settled.len()]);
        settle(settled)
    }

    /// The bit length of an entry in use, at the row's scale: the longer, the better a pivot.
    pub fn strength(&self, column: usize, scratch: &mut Scratch) -> i64 {
        self.format.unrolled(
            #[inline(always)]
            |limbs| {
                let (settled, mut longest) = (&mut scratch.settled[..=limbs], NO_BITS);
                for part in 0..self.format.parts {
                    self.settle_into(part, column, settled);
                    longest = longest.max(bit_length(settled, column % LANES));
                }
                longest
            },
        )
    }

    /// The row as fractions, at an exponent that leaves a spare bit.
    pub fn pack(&mut self, random: &mut Random, scratch: &mut Scratch) -> PackedRow {
        let exponent = self.least_exponent(scratch) + 1;
        self.pack_at(exponent, random, scratch)
    }

    /// Moves the carries, and finds the least exponent at which every entry is a fraction.
    fn least_exponent(&mut self, scratch: &mut Scratch) -> i64 {
        self.load = 0;
        self.format.unrolled(
            #[inline(always)]
            |limbs| {
                let union = &mut scratch.settled[..=limbs];
                union.fill(Lanes::default());
                dither(union, u8::MAX, u64::MAX);
                for cell in self.cells.chunks_exact_mut(limbs + 1) {
                    carry(cell);
                    let whole = cell[0];
                    for (all, limb) in union.iter_mut().zip(cell) {
                        let size = absolute(*limb, whole);
                        *all = Lanes::from_fn(|lane| all.0[lane] | size.0[lane]);
                    }
                }
                self.exponent + longest(union)
            },
        )
    }

    fn pack_at(&self, exponent: i64, random: &mut Random, scratch: &mut Scratch) -> PackedRow {
        let (parts, shift) = (self.format.parts, self.exponent - exponent);
        let mut packs = vec![Lanes::default(); self.groups.len() * parts * self.format.limbs];
        self.format.unrolled(
            #[inline(always)]
            |limbs| {
                let settled = &mut scratch.settled[..=limbs];
                let cells = self.cells.chunks_exact(limbs + 1).zip(packs.chunks_exact_mut(limbs));
                for (index, (cell, pack)) in cells.enumerate() {
                    let live = self.groups[index >> (parts - 1)].live;
                    if live != 0 {
                        settled.copy_from_slice(cell);
                        let signs = settle(settled);
                        dither(settled, live, random.word());
                        to_pack(settled, signs, shift, pack);
                    }
                }
            },
        );
        PackedRow { groups: self.groups.clone(), packs, exponent }
    }

    /// Divides the row by its entry in `column`, which is in use, and returns that entry; `None`
    /// if it has vanished.
    pub fn normalize(
        &mut self,
        column: usize,
        random: &mut Random,
        scratch: &mut Scratch,
    ) -> Option<Scalar> {
        let (Format { limbs, parts, .. }, packed) = (self.format, self.pack(random, scratch));
        let mut read = |part: usize| {
            let pack = &packed.packs[(self.slot(column) * parts + part) * limbs..];
            let fraction = &mut scratch.factors[..limbs];
            read_lane(pack, column % LANES, fraction);
            let bits = Bits(limbs as u32 * LIMB_BITS as u32);
            read_fraction(fraction, packed.exponent, bits, &mut Integer::new())
        };
        let pivot = Scalar { re: read(0), im: (parts == 2).then(|| read(1)) };
        let (inverse, error) = pivot.reciprocal();
        let scale = error.is_finite().then(|| inverse.above().exponent() + 1)?;
        for (part, fraction) in inverse.parts().zip(scratch.factors.chunks_mut(limbs)) {
            write_fraction(part, scale, fraction);
            fraction[0] ^= SIGN;
        }
        self.cells.fill(Lanes::default());
        self.exponent = packed.exponent + scale;
        self.subtract_multiple(&packed, scratch);
        Some(pivot)
    }

    /// Clears `column`, which is in use, with a pivot row that is 1 there.
    pub fn eliminate(
        &mut self,
        column: usize,
        pivot: &PackedRow,
        noise: u64,
        scratch: &mut Scratch,
    ) {
        let (parts, lane) = (self.format.parts, column % LANES);
        self.format.unrolled(
            #[inline(always)]
            |limbs| {
                let (mut signs, mut excess) = ([Lanes::default(); 2], NO_BITS);
                for (part, signs) in signs[..parts].iter_mut().enumerate() {
                    let settled = &mut scratch.settled[part * (limbs + 1)..][..=limbs];
                    *signs = self.settle_into(part, column, settled);
                    dither(settled, u8::MAX, noise);
                    excess = excess.max(bit_length(settled, lane) + pivot.exponent);
                }
                let raise = if excess > 0 { excess + HEADROOM } else { 0 };
                if raise > 0 {
                    self.exponent += raise;
                    for cell in self.cells.chunks_exact_mut(limbs + 1) {
                        shift_down(cell, Lanes([raise; LANES]));
                    }
                }
                for (part, &signs) in signs[..parts].iter().enumerate() {
                    let settled = &scratch.settled[part * (limbs + 1)..][..=limbs];
                    let pack = &mut scratch.packs[..limbs];
                    to_pack(settled, signs, pivot.exponent - raise, pack);
                    read_lane(pack, lane, &mut scratch.factors[part * limbs..][..limbs]);
                }
            },
        );
        self.subtract_multiple(pivot, scratch);
        self.forget(column);
    }

    /// Sets an entry in use to zero by structure.
    fn forget(&mut self, column: usize) {
        let (slot, length) = (self.slot(column), self.format.parts * self.format.cell_length());
        self.cells[slot * length..][..length]
            .iter_mut()
            .for_each(|limb| limb.0[column % LANES] = 0);
        self.groups[slot].live &= !(1 << (column % LANES));
    }

    /// `self -= factor * row`, where `scratch` has a fraction for each part of the factor.
    fn subtract_multiple(&mut self, row: &PackedRow, scratch: &mut Scratch) {
        let format = self.format;
        scratch.routes.clear();
        for (from, &group) in row.groups.iter().enumerate().filter(|(_, group)| group.live != 0) {
            scratch.routes.push((from * format.parts, self.admit(group) * format.parts));
        }
        if scratch.routes.is_empty() {
            return;
        }
        for &(factor, source, target, flip) in format.products() {
            let cells = &mut self.cells[target * format.cell_length()..];
            let (packs, fraction) =
                (&row.packs[source * format.limbs..], &scratch.factors[factor * format.limbs..]);
            format.axpy(cells, packs, &scratch.routes, fraction, flip);
            self.load += 1;
            if self.load == format.capacity() {
                self.load = 0;
                format.kernel.vectorized(
                    #[inline(always)]
                    || {
                        for cell in self.cells.chunks_exact_mut(format.cell_length()) {
                            carry(cell);
                        }
                    },
                );
            }
        }
    }

    /// The entries in `columns` as a stored row, and a bound on all the other entries.
    ///
    /// The row has `exponent` if one is given; `None` if it does not fit that.
    pub fn store(
        mut self,
        exponent: Option<i64>,
        columns: impl ExactSizeIterator<Item = usize>,
        random: &mut Random,
        scratch: &mut Scratch,
    ) -> Option<(FixedRow, Magnitude)> {
        let (format, least) = (self.format, self.least_exponent(scratch));
        let exponent = Some(exponent.unwrap_or(least + 1)).filter(|&exponent| exponent >= least)?;
        let PackedRow { mut groups, packs, .. } = self.pack_at(exponent, random, scratch);
        let mut row = FixedRow::zeros(format, columns.len(), exponent);
        let left_over = format.unrolled(
            #[inline(always)]
            |limbs| {
                for (entry, column) in columns.enumerate() {
                    let slot = self.slot(column);
                    let Some(group) = groups.get_mut(slot) else { continue };
                    group.live &= !(1 << (column % LANES));
                    for part in 0..format.parts {
                        let pack = &packs[(slot * format.parts + part) * limbs..][..limbs];
                        read_lane(
                            pack,
                            column % LANES,
                            &mut row.fraction_mut(part, entry)[..limbs],
                        );
                    }
                }
                let union = &mut scratch.settled[..=limbs];
                union.fill(Lanes::default());
                for (index, pack) in packs.chunks_exact(limbs).enumerate() {
                    let live = groups[index >> (format.parts - 1)].live;
                    for (all, limb) in union[1..].iter_mut().zip(pack).filter(|_| live != 0) {
                        *all = Lanes::from_fn(|lane| {
                            all.0[lane] | limb.0[lane] & !SIGN & -i64::from(live >> lane & 1)
                        });
                    }
                }
                longest(union)
            },
        );
        let resolution = Magnitude::power_of_two(self.exponent - format.limbs as i64 * LIMB_BITS);
        let stray = (left_over > NO_BITS).then(|| Magnitude::power_of_two(exponent + left_over));
        Some((row, stray.unwrap_or(Magnitude::ZERO) + resolution))
    }
}

#[inline(always)]
fn read_lane(pack: &[Lanes], lane: usize, fraction: &mut [i64]) {
    for (out, limb) in fraction.iter_mut().zip(pack) {
        *out = limb.0[lane];
    }
}

/// The greatest bit length in a settled cell.
#[inline(always)]
fn longest(settled: &[Lanes]) -> i64 {
    (0..LANES).map(|lane| bit_length(settled, lane)).fold(NO_BITS, i64::max)
}
