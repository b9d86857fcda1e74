//! Eight sparse rows under reduction, one to a lane.

use super::cell::{bit_length, carry, pack_parts, shift_down, to_pack};
use super::radii::{only, rescaled};
use super::{Entry, FixedRow, Format, HEADROOM, LANES, Lanes, Places, Scratch, SumRow, lanes_in};

/// Running sums for every column of eight rows. Each row has its own exponent, which rises
/// whenever a multiplier would be no fraction.
pub(crate) struct Block {
    format: Format,
    /// By part, then column.
    cells: Vec<Lanes<i64>>,
    /// By column; empty if errors are not followed.
    radii: Vec<Lanes<f64>>,
    /// By column, the lanes that are not zero by structure.
    live: Vec<u8>,
    exponents: Lanes<i64>,
    /// Products since the carries last moved.
    load: usize,
    /// The column that was taken out last: its radii here, and its cells in the scratch space.
    taken: Lanes<f64>,
    scratch: Scratch,
}

impl Block {
    pub fn new(format: Format, width: usize) -> Self {
        Self {
            format,
            cells: vec![Lanes::default(); format.parts * width * format.cell_length()],
            radii: vec![Lanes::default(); if format.has_radii() { width } else { 0 }],
            live: vec![0; width],
            exponents: Lanes::default(),
            load: 0,
            taken: Lanes::default(),
            scratch: Scratch::new(format),
        }
    }

    /// Puts up to eight rows, each with its columns, into the empty block.
    pub fn start<'a>(&mut self, rows: impl Iterator<Item = (&'a [u32], &'a FixedRow)>) {
        let (limbs, width) = (self.format.limbs, self.live.len());
        self.load = 0;
        for (lane, (columns, row)) in (0..LANES).zip(rows) {
            self.exponents.0[lane] = row.exponent;
            for part in 0..self.format.parts {
                let fractions = row.tail(part, columns.len()).chunks_exact(limbs);
                for (&column, fraction) in columns.iter().zip(fractions) {
                    let cell = &mut self.cells[(part * width + column as usize) * (limbs + 1)..];
                    for (sum, &limb) in cell[1..].iter_mut().zip(fraction) {
                        sum.0[lane] = limb as i64;
                    }
                    self.live[column as usize] |= 1 << lane;
                }
            }
            for (&column, bound) in columns.iter().zip(row.tail_bounds(columns.len())) {
                self.radii[column as usize].0[lane] = bound.radius;
            }
        }
    }

    /// Whether any row has an entry in `column`.
    #[inline]
    pub fn touches(&self, column: u32) -> bool {
        self.live[column as usize] != 0
    }

    /// Takes a column out of the block, and returns the lanes that have an entry in it.
    pub fn take(&mut self, column: usize) -> u8 {
        let (length, width) = (self.format.cell_length(), self.live.len());
        self.format.kernel.vectorized(
            #[inline(always)]
            || {
                for (part, settled) in self.scratch.settled.chunks_exact_mut(length).enumerate() {
                    let cell = &mut self.cells[(part * width + column) * length..];
                    for (copy, sum) in settled.iter_mut().zip(cell) {
                        *copy = std::mem::take(sum);
                    }
                    carry(settled);
                }
            },
        );
        self.taken = self.radii.get_mut(column).map(std::mem::take).unwrap_or_default();
        std::mem::take(&mut self.live[column])
    }

    /// One entry of the column that was taken out.
    pub fn entry(&self, lane: usize) -> Entry<'_> {
        let exponent = self.exponents.0[lane];
        Entry {
            format: self.format,
            settled: &self.scratch.settled,
            lane,
            exponent,
            radius: self.taken.0[lane],
            resolution: self.format.last_place(exponent),
        }
    }

    /// Sets one entry of the column that was taken out to zero.
    pub fn drop_entry(&mut self, lane: usize) {
        self.scratch.settled.iter_mut().for_each(|limb| limb.0[lane] = 0);
    }

    /// Subtracts from the rows in `lanes` their entry in the column that was taken out, times the
    /// pivot row that ends `tail` in `columns`.
    pub fn subtract(&mut self, lanes: u8, columns: &[u32], tail: &FixedRow, noise: u64) {
        let format = self.format;
        let Scratch { settled, packs, .. } = &mut self.scratch;
        let overflows = format.kernel.vectorized(
            #[inline(always)]
            || pack_parts(format, settled, lanes, noise, tail.exponent, packs),
        );
        let raises = if overflows { self.rescale(tail.exponent) } else { Lanes::default() };
        if format.has_radii() {
            self.widen(lanes, columns, tail, &raises);
        }
        let size = self.live.len() * format.cell_length();
        format.for_products(
            &mut self.scratch.packs,
            |limb| limb.0 = limb.0.map(|value| -value),
            |pack, source, target| {
                let cells = &mut self.cells[target * size..][..size];
                let fractions = tail.tail(source, columns.len());
                format.scatter(cells, &mut self.live, columns, fractions, pack, lanes);
            },
        );
        self.load += 1;
        if self.load == format.capacity() {
            self.load = 0;
            self.for_live_cells(carry);
        }
    }

    fn widen(&mut self, lanes: u8, columns: &[u32], tail: &FixedRow, raises: &Lanes<i64>) {
        let format = self.format;
        format.kernel.vectorized(
            #[inline(always)]
            || {
                let radii = Lanes::from_fn(|lane| {
                    rescaled(self.taken.0[lane], tail.exponent - raises.0[lane])
                });
                let multiplier = format.bounds(&self.scratch.packs, radii, lanes);
                let cut = format.product_errors(lanes);
                let radii = &mut self.radii[..];
                for (&column, &bound) in columns.iter().zip(tail.tail_bounds(columns.len())) {
                    format.widen(&mut radii[column as usize], &multiplier, bound, &cut);
                }
            },
        );
    }

    #[inline(always)]
    fn for_live_cells(&mut self, change: impl Fn(&mut [Lanes<i64>])) {
        let length = self.format.cell_length();
        self.format.kernel.vectorized(
            #[inline(always)]
            || {
                for cells in self.cells.chunks_exact_mut(self.live.len() * length) {
                    for (column, _) in self.live.iter().enumerate().filter(|live| *live.1 != 0) {
                        change(&mut cells[column * length..][..length]);
                    }
                }
            },
        );
    }

    /// Raises the rows' exponents until the multipliers, `settled * 2^shift`, are fractions.
    #[cold]
    fn rescale(&mut self, shift: i64) -> Lanes<i64> {
        let limbs = self.format.limbs;
        let settled = self.scratch.settled.chunks(limbs + 1);
        let longest = |lane: usize| settled.clone().map(|cell| bit_length(cell, lane)).max();
        let raises =
            Lanes::from_fn(|lane| longest(lane).map_or(0, |bits| (bits + shift + HEADROOM).max(0)));
        self.exponents = Lanes::from_fn(|lane| self.exponents.0[lane] + raises.0[lane]);
        let mut shifted = vec![Lanes::default(); limbs];
        for (settled, pack) in settled.zip(self.scratch.packs.chunks_mut(limbs)) {
            for lane in (0..LANES).filter(|&lane| raises.0[lane] > 0) {
                to_pack(settled, shift - raises.0[lane], &mut shifted);
                pack.iter_mut().zip(&shifted).for_each(|(limb, new)| limb.0[lane] = new.0[lane]);
            }
        }
        self.for_live_cells(
            #[inline(always)]
            |cell| shift_down(cell, raises),
        );
        self.format.kernel.vectorized(
            #[inline(always)]
            || {
                for (radii, &live) in
                    self.radii.iter_mut().zip(&self.live).filter(|own| *own.1 != 0)
                {
                    *radii = only(live, |lane| rescaled(radii.0[lane], -raises.0[lane]));
                }
            },
        );
        raises
    }

    /// Empties the block into `count` rows, which keep only the columns that have a place.
    /// `left_out` sees the other entries.
    pub fn drain(
        &mut self,
        count: usize,
        places: &Places,
        mut left_out: impl FnMut(Entry<'_>),
    ) -> Vec<SumRow> {
        let row =
            |&exponent: &i64| SumRow::new(self.format, places.width, places.expected, exponent);
        let mut rows: Vec<SumRow> = self.exponents.0[..count].iter().map(row).collect();
        for (column, place) in places.of_column.iter().enumerate() {
            if self.live[column] != 0 {
                for lane in lanes_in(self.take(column)) {
                    match *place {
                        Some(place) => rows[lane].set(place as usize, &self.entry(lane)),
                        None => left_out(self.entry(lane)),
                    }
                }
            }
        }
        rows
    }
}
