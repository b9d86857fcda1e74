//! One row under reduction, with eight neighbouring columns to a cell.

use rug::Integer;

use super::cell::{NO_BITS, bit_length, carry, longest, pack_parts, shift_down};
use super::entry::LEAST_RADIUS_BITS;
use super::packed::{Group, PackedRow};
use super::radii::{Bound, only, rescaled};
use super::{Entry, FixedRow, Format, HEADROOM, LANES, Lanes, SPARE_BITS, Scratch, lanes_in};
use crate::arith::{Ball, Magnitude, Random};

/// Where the columns of a block go in the rows that it leaves.
pub(crate) struct Places {
    pub of_column: Vec<Option<u32>>,
    pub width: usize,
    /// About how many of those places one row fills.
    pub expected: usize,
}

const VACANT: u32 = u32::MAX;

/// Running sums for the columns of one row. A group takes memory only once it is touched.
pub(crate) struct SumRow {
    format: Format,
    /// For each group, its place in `groups`.
    slots: Vec<u32>,
    groups: Vec<Group>,
    /// By slot, then part.
    cells: Vec<Lanes<i64>>,
    /// By slot; empty if errors are not followed.
    radii: Vec<Lanes<f64>>,
    exponent: i64,
    /// The power of two of the coarsest last place that the row has had, at its present scale.
    resolution: i64,
    /// Products since the carries last moved.
    load: usize,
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
            radii: Vec::with_capacity(if format.has_radii() { room } else { 0 }),
            exponent,
            resolution: format.last_place(exponent),
            load: 0,
        }
    }

    /// The row that ends `row` in `columns` of a matrix of this `width`.
    pub fn load(width: usize, columns: &[u32], row: &FixedRow) -> Self {
        let (format, length) = (row.format, row.format.cell_length());
        let mut sums = Self::new(format, width, width, row.exponent);
        for (entry, &column) in (row.len() - columns.len()..).zip(columns) {
            let (slot, lane) = (sums.admit(Group::of(column as usize)), column as usize % LANES);
            for part in 0..format.parts {
                let cell = &mut sums.cells[(slot * format.parts + part) * length..];
                for (sum, &limb) in cell[1..].iter_mut().zip(row.fraction(part, entry)) {
                    sum.0[lane] = limb as i64;
                }
            }
            if let Some(bound) = row.bounds.get(entry) {
                sums.radii[slot].0[lane] = bound.radius;
            }
        }
        sums
    }

    /// The columns that have a place, in those places. `left_out` sees the other entries.
    pub fn moved_to(mut self, places: &Places, mut left_out: impl FnMut(Entry<'_>)) -> Self {
        self.settle();
        let mut moved = Self::new(self.format, places.width, places.expected, self.exponent);
        for column in self.columns() {
            match places.of_column[column] {
                Some(place) => moved.set(place as usize, &self.settled_entry(column)),
                None => left_out(self.settled_entry(column)),
            }
        }
        moved
    }

    /// The columns in use, ascending.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        let groups = self.slots.iter().filter_map(|&slot| self.groups.get(slot as usize));
        groups
            .flat_map(|group| lanes_in(group.live).map(|lane| group.number as usize * LANES + lane))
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
        self.cells.resize(self.groups.len() * self.slot_length(), Lanes::default());
        self.radii.extend(self.format.has_radii().then(Lanes::default));
    }

    /// Copies an entry that has the row's exponent.
    #[inline(always)]
    pub(super) fn set(&mut self, column: usize, entry: &Entry<'_>) {
        let slot = self.admit(Group::of(column));
        let cells = &mut self.cells[slot * entry.settled.len()..];
        for (sum, limb) in cells.iter_mut().zip(entry.settled) {
            sum.0[column % LANES] = limb.0[entry.lane];
        }
        if let Some(radii) = self.radii.get_mut(slot) {
            radii.0[column % LANES] = entry.radius;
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

    #[inline(always)]
    fn slot_length(&self) -> usize {
        self.format.parts * self.format.cell_length()
    }

    /// The entry in a column that is in use.
    pub fn entry(&mut self, column: usize) -> Entry<'_> {
        let (start, length) = (self.slot(column) * self.slot_length(), self.slot_length());
        let cells = &mut self.cells[start..][..length];
        carry_all(self.format, cells);
        self.settled_entry(column)
    }

    #[inline]
    fn settled_entry(&self, column: usize) -> Entry<'_> {
        let (slot, lane) = (self.slot(column), column % LANES);
        Entry {
            format: self.format,
            settled: &self.cells[slot * self.slot_length()..][..self.slot_length()],
            lane,
            exponent: self.exponent,
            radius: self.radii.get(slot).map_or(0.0, |radii| radii.0[lane]),
            resolution: self.resolution,
        }
    }

    /// Every entry with its column, ascending.
    pub fn entries(&mut self) -> impl Iterator<Item = (usize, Entry<'_>)> {
        self.settle();
        let row = &*self;
        row.columns().map(|column| (column, row.settled_entry(column)))
    }

    fn settle(&mut self) {
        self.load = 0;
        carry_all(self.format, &mut self.cells);
    }

    /// Sets an entry in use to zero by structure.
    pub fn forget(&mut self, column: usize) {
        let (slot, lane, length) = (self.slot(column), column % LANES, self.slot_length());
        self.cells[slot * length..][..length].iter_mut().for_each(|limb| limb.0[lane] = 0);
        self.radii.get_mut(slot).into_iter().for_each(|radii| radii.0[lane] = 0.0);
        self.groups[slot].live &= !(1 << lane);
    }

    /// Moves the carries, and finds the least exponent at which every entry is a fraction.
    fn least_exponent(&mut self, scratch: &mut Scratch) -> i64 {
        self.settle();
        let length = self.format.cell_length();
        let union = &mut scratch.settled[..length];
        self.format.kernel.vectorized(
            #[inline(always)]
            || {
                union.fill(Lanes::default());
                // What dithering may add.
                union[length - 1].0[0] = 7;
                for cell in self.cells.chunks_exact(length) {
                    for (all, limb) in union.iter_mut().zip(cell) {
                        *all = Lanes::from_fn(|lane| all.0[lane] | limb.0[lane].abs());
                    }
                }
            },
        );
        self.exponent + longest(union) + 1
    }

    /// The row as fractions.
    pub fn pack(&mut self, random: &mut Random, scratch: &mut Scratch) -> PackedRow {
        let exponent = self.least_exponent(scratch) + 1;
        self.pack_at(exponent, random, scratch)
    }

    /// The row, which is settled, at an exponent that it fits.
    fn pack_at(&self, exponent: i64, random: &mut Random, scratch: &mut Scratch) -> PackedRow {
        let (format, shift) = (self.format, self.exponent - exponent);
        let mut packs = vec![Lanes::default(); self.groups.len() * format.parts * format.limbs];
        let mut bounds = Vec::with_capacity(self.radii.len());
        format.kernel.vectorized(
            #[inline(always)]
            || {
                let slots = self.cells.chunks_exact(self.slot_length());
                let slots = slots.zip(packs.chunks_exact_mut(format.parts * format.limbs));
                for (slot, (cells, packs)) in slots.enumerate() {
                    let live = self.groups[slot].live;
                    scratch.settled.copy_from_slice(cells);
                    pack_parts(format, &mut scratch.settled, live, random.word(), shift, packs);
                    if let Some(radii) = self.radii.get(slot) {
                        let radii = Lanes::from_fn(|lane| rescaled(radii.0[lane], shift));
                        bounds.push(format.bounds(packs, radii, live));
                    }
                }
            },
        );
        PackedRow { groups: self.groups.clone(), packs, bounds, exponent }
    }

    /// Divides the row by its entry in `column`, which is in use. That entry is returned, and the
    /// row is left without it. `None` if it may be zero.
    pub fn normalize(
        &mut self,
        column: usize,
        random: &mut Random,
        scratch: &mut Scratch,
    ) -> Option<Ball> {
        let format = self.format;
        let pivot = self.entry(column).ball(format.bits().plus(8), &mut Integer::new());
        let mut inverse = pivot.inverse().filter(|inverse| inverse.radius.is_finite())?;
        inverse.mid.negate();
        let mut factor = FixedRow::zeros(format, 1, FixedRow::exponent_for(inverse.mid.above()));
        factor.enclose(0, &inverse);
        self.forget(column);
        let packed = self.pack(random, scratch);
        self.cells.fill(Lanes::default());
        self.radii.fill(Lanes::default());
        self.exponent = packed.exponent + factor.exponent;
        self.resolution += factor.exponent - SPARE_BITS;
        scratch.factors.copy_from_slice(&factor.limbs);
        self.subtract_multiple(&packed, factor.bounds.first().copied(), scratch);
        Some(pivot)
    }

    /// Clears `column`, which is in use, with a pivot row that is 1 there and goes on as `tail`.
    pub fn eliminate(
        &mut self,
        column: usize,
        tail: &PackedRow,
        noise: u64,
        scratch: &mut Scratch,
    ) {
        let (format, lane) = (self.format, column % LANES);
        let entry = self.entry(column);
        let radius = entry.radius;
        scratch.settled.copy_from_slice(entry.settled);
        self.forget(column);
        let parts = scratch.settled.chunks_exact(format.cell_length());
        let length = parts.map(|part| bit_length(part, lane)).fold(NO_BITS, i64::max);
        // Dithering can turn a zero into a few last places.
        let excess = length.max(format.last_place(3)) + SPARE_BITS + tail.exponent;
        let raise = if excess > 0 { excess + HEADROOM } else { 0 };
        if raise > 0 {
            self.raise(raise);
        }
        let shift = tail.exponent - raise;
        let bound = format.kernel.vectorized(
            #[inline(always)]
            || {
                pack_parts(format, &mut scratch.settled, u8::MAX, noise, shift, &mut scratch.packs);
                let size = || format.sizes(&scratch.packs).0[lane];
                format.has_radii().then(|| format.bound(size(), rescaled(radius, shift)))
            },
        );
        read_lane(&scratch.packs, lane, &mut scratch.factors);
        self.subtract_multiple(tail, bound, scratch);
    }

    fn raise(&mut self, bits: i64) {
        self.exponent += bits;
        self.resolution = self.resolution.max(self.last_place());
        self.format.kernel.vectorized(
            #[inline(always)]
            || {
                for cell in self.cells.chunks_exact_mut(self.format.cell_length()) {
                    shift_down(cell, Lanes([bits; LANES]));
                }
                for (radii, group) in self.radii.iter_mut().zip(&self.groups) {
                    *radii = only(group.live, |lane| rescaled(radii.0[lane], -bits));
                }
            },
        );
    }

    /// `self -= factor * row`, where `scratch` has a fraction for each part of the factor.
    fn subtract_multiple(
        &mut self,
        row: &PackedRow,
        factor: Option<Bound<f64>>,
        scratch: &mut Scratch,
    ) {
        let (format, routes) = (self.format, &mut scratch.routes);
        routes.clear();
        for (from, &group) in row.groups.iter().enumerate().filter(|(_, group)| group.live != 0) {
            routes.push((from, self.admit(group)));
        }
        if routes.is_empty() {
            return;
        }
        format.for_products(
            &mut scratch.factors,
            |limb| *limb = -*limb,
            |fraction, source, target| {
                let cells = &mut self.cells[target * format.cell_length()..];
                format.axpy(cells, &row.packs[source * format.limbs..], routes, fraction);
            },
        );
        if let Some(factor) = factor {
            format.kernel.vectorized(
                #[inline(always)]
                || {
                    for &(from, to) in &*routes {
                        let cut = format.product_errors(row.groups[from].live);
                        format.widen(&mut self.radii[to], &row.bounds[from], factor, &cut);
                    }
                },
            );
        }
        self.load += 1;
        if self.load == format.capacity() {
            self.settle();
        }
    }

    /// The power of two that a last place is worth.
    pub fn last_place(&self) -> i64 {
        self.format.last_place(self.exponent)
    }

    /// The entries outside `columns`. The row is of no further use.
    pub fn rest(&mut self, columns: &[usize]) -> impl Iterator<Item = Entry<'_>> {
        for &column in columns {
            let slot = self.slot(column);
            self.groups
                .get_mut(slot)
                .into_iter()
                .for_each(|own| own.live &= !Group::of(column).live);
        }
        self.entries().map(|entry| entry.1)
    }

    /// Whether more limbs might give an entry a smaller radius.
    pub fn is_starved(&self) -> bool {
        let bits = self.resolution + LEAST_RADIUS_BITS - self.last_place();
        let least = Magnitude::power_of_two(bits).to_f64();
        let mut radii = self.radii.iter().zip(&self.groups);
        radii.any(|(radii, group)| lanes_in(group.live).any(|lane| radii.0[lane] < least))
    }

    /// The entries in `columns` as a stored row, after a 1 if `is_monic`.
    ///
    /// The stored row has `exponent` if one is given; `None` if it does not fit that.
    pub fn store(
        &mut self,
        is_monic: bool,
        columns: &[usize],
        exponent: Option<i64>,
        random: &mut Random,
        scratch: &mut Scratch,
    ) -> Option<FixedRow> {
        let (format, first) = (self.format, usize::from(is_monic));
        let for_one = if is_monic { FixedRow::exponent_for(Magnitude::ONE) } else { i64::MIN };
        let least = self.least_exponent(scratch);
        let exponent = exponent.unwrap_or(for_one.max(least + 1));
        let packed = (exponent >= least).then(|| self.pack_at(exponent, random, scratch))?;
        self.resolution = self.resolution.max(format.last_place(exponent));
        let mut row = FixedRow::zeros(format, first + columns.len(), exponent);
        for (entry, &column) in (first..).zip(columns).filter(|entry| self.touches(*entry.1)) {
            let (slot, lane) = (self.slot(column), column % LANES);
            for part in 0..format.parts {
                let pack = &packed.packs[(slot * format.parts + part) * format.limbs..];
                read_lane(pack, lane, row.fraction_mut(part, entry));
            }
            if let Some(bounds) = packed.bounds.get(slot) {
                row.bounds[entry] = bounds.lane(lane);
            }
        }
        if is_monic {
            row.lead_with_one();
        }
        Some(row)
    }
}

fn carry_all(format: Format, cells: &mut [Lanes<i64>]) {
    format.kernel.vectorized(
        #[inline(always)]
        || {
            for cell in cells.chunks_exact_mut(format.cell_length()) {
                carry(cell);
            }
        },
    );
}

#[inline(always)]
fn read_lane(pack: &[Lanes<f64>], lane: usize, fraction: &mut [f64]) {
    for (out, limb) in fraction.iter_mut().zip(pack) {
        *out = limb.0[lane];
    }
}
