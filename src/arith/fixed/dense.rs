//! One row under reduction, with eight neighbouring columns to a cell.

use rug::Integer;
use smallvec::SmallVec;

use super::cell::{NO_BITS, bit_length, carry, dither, settle, shift_down, to_pack};
use super::row::{read_fraction, write_fraction};
use super::{FixedRow, Format, HEADROOM, LANES, LIMB_BITS, Lanes, SIGN};
use crate::arith::{Bits, Magnitude, Random, Scalar};

/// Scratch space that needs no allocation at the usual limb counts.
type Buffer<T> = SmallVec<[T; 16]>;

/// Running sums for the columns of one row.
pub(crate) struct DenseRow {
    format: Format,
    /// By part, then group of eight columns.
    cells: Vec<Lanes>,
    /// For each group, the columns that are not zero by structure.
    live: Vec<u8>,
    exponent: i64,
    /// Products since the carries last moved.
    load: u8,
}

/// A row as fractions, ready to be multiplied.
pub(crate) struct PackedRow {
    format: Format,
    packs: Vec<Lanes>,
    live: Vec<u8>,
    exponent: i64,
    /// The value of a last place before the row was scaled up.
    resolution: Magnitude,
}

impl DenseRow {
    pub(super) fn new(format: Format, width: usize, exponent: i64) -> Self {
        let groups = width.div_ceil(LANES);
        let cells = vec![Lanes::default(); format.parts * groups * format.cell_length()];
        Self { format, cells, live: vec![0; groups], exponent, load: 0 }
    }

    /// Copies one lane of a cell whose carries have moved.
    #[inline(always)]
    pub(super) fn set(&mut self, part: usize, column: usize, cell: &[Lanes], lane: usize) {
        let start = (part * self.live.len() + column / LANES) * cell.len();
        for (sum, limb) in self.cells[start..].iter_mut().zip(cell) {
            sum.0[column % LANES] = limb.0[lane];
        }
        self.live[column / LANES] |= 1 << (column % LANES);
    }

    pub fn touches(&self, column: usize) -> bool {
        self.live[column / LANES] >> (column % LANES) & 1 == 1
    }

    /// The absolute values and signs of the cell that holds `column`.
    #[inline(always)]
    fn settled(&self, part: usize, column: usize) -> (Buffer<Lanes>, Lanes) {
        let length = self.format.cell_length();
        let mut cell = Buffer::from_slice(
            &self.cells[(part * self.live.len() + column / LANES) * length..][..length],
        );
        let signs = settle(&mut cell);
        (cell, signs)
    }

    /// The bit length of an entry at the row's scale: the longer, the better a pivot.
    pub fn strength(&self, column: usize) -> i64 {
        self.format.kernel.vectorized(
            #[inline(always)]
            || {
                (0..self.format.parts)
                    .map(|part| bit_length(&self.settled(part, column).0, column % LANES))
                    .max()
                    .unwrap_or(NO_BITS)
            },
        )
    }

    /// The row as fractions, at `exponent` or else at one that leaves a spare bit.
    ///
    /// `None` if the row does not fit the given exponent.
    pub fn pack(&self, exponent: Option<i64>, random: &mut Random) -> Option<PackedRow> {
        let (format, groups, length) = (self.format, self.live.len(), self.format.cell_length());
        let live_groups = || {
            (0..format.parts)
                .flat_map(|part| (0..groups).filter(|&g| self.live[g] != 0).map(move |g| (part, g)))
        };
        let mut settled = Vec::with_capacity(live_groups().count() * (length + 1));
        let mut packs = vec![Lanes::default(); format.parts * groups * format.limbs];
        let exponent = format.kernel.vectorized(
            #[inline(always)]
            || {
                let mut union = Buffer::from_elem(Lanes::default(), length);
                for (part, group) in live_groups() {
                    let start = settled.len();
                    settled.extend_from_slice(
                        &self.cells[(part * groups + group) * length..][..length],
                    );
                    let cell = &mut settled[start..];
                    let signs = settle(cell);
                    dither(cell, self.live[group], random.word());
                    for (all, limb) in union.iter_mut().zip(cell) {
                        *all = Lanes::from_fn(|lane| all.0[lane] | limb.0[lane]);
                    }
                    settled.push(signs);
                }
                let longest = (0..LANES)
                    .map(|lane| bit_length(&union, lane))
                    .fold(-(format.limbs as i64) * LIMB_BITS, i64::max);
                let exponent = exponent.unwrap_or(self.exponent + longest + 1);
                for ((part, group), cell) in live_groups().zip(settled.chunks_exact(length + 1)) {
                    let pack = &mut packs[(part * groups + group) * format.limbs..][..format.limbs];
                    to_pack(&cell[..length], cell[length], self.exponent - exponent, pack);
                }
                (exponent >= self.exponent + longest).then_some(exponent)
            },
        )?;
        let resolution = Magnitude::power_of_two(self.exponent - format.limbs as i64 * LIMB_BITS);
        Some(PackedRow { format, packs, live: self.live.clone(), exponent, resolution })
    }

    /// Divides the row by its entry in `column`, the first in use. Returns that entry and the new
    /// row, or `None` if the entry has vanished.
    pub fn normalize(&mut self, column: usize, random: &mut Random) -> Option<(Scalar, PackedRow)> {
        let (format, packed) = (self.format, self.pack(None, random)?);
        let pivot = packed.scalar(column);
        let (inverse, error) = pivot.reciprocal();
        let scale = error.is_finite().then(|| inverse.above().exponent() + 1)?;
        let mut factors = vec![0; format.parts * format.limbs];
        for (part, fraction) in inverse.parts().zip(factors.chunks_mut(format.limbs)) {
            write_fraction(part, scale, fraction);
            fraction[0] ^= SIGN;
        }
        self.cells.fill(Lanes::default());
        (self.exponent, self.load) = (packed.exponent + scale, 0);
        self.subtract_multiple(&factors, &packed, column);
        Some((pivot, self.pack(None, random)?))
    }

    /// Clears `column` with a pivot row that is 1 there, and has nothing in the columns before.
    pub fn eliminate(&mut self, column: usize, pivot: &PackedRow, noise: u64) {
        let (format, lane) = (self.format, column % LANES);
        let mut factors = Buffer::<i64>::new();
        format.kernel.vectorized(
            #[inline(always)]
            || {
                let mut entries = SmallVec::<[(Buffer<Lanes>, Lanes); 2]>::new();
                let mut excess = NO_BITS;
                for part in 0..format.parts {
                    let (mut cell, signs) = self.settled(part, column);
                    dither(&mut cell, u8::MAX, noise);
                    excess = excess.max(bit_length(&cell, lane) + pivot.exponent);
                    entries.push((cell, signs));
                }
                let raise = if excess > 0 { excess + HEADROOM } else { 0 };
                if raise > 0 {
                    self.exponent += raise;
                    for cell in self.cells.chunks_exact_mut(format.cell_length()) {
                        shift_down(cell, Lanes([raise; LANES]));
                    }
                }
                let mut pack = Buffer::from_elem(Lanes::default(), format.limbs);
                for (cell, signs) in &entries {
                    to_pack(cell, *signs, pivot.exponent - raise, &mut pack);
                    factors.extend(pack.iter().map(|limb| limb.0[lane]));
                }
            },
        );
        self.subtract_multiple(&factors, pivot, column);
        self.forget(column);
    }

    /// Sets an entry to zero by structure.
    pub fn forget(&mut self, column: usize) {
        let (groups, length) = (self.live.len(), self.format.cell_length());
        for part in 0..self.format.parts {
            let cell = &mut self.cells[(part * groups + column / LANES) * length..][..length];
            cell.iter_mut().for_each(|limb| limb.0[column % LANES] = 0);
        }
        self.live[column / LANES] &= !(1 << (column % LANES));
    }

    /// `self -= factor * row`, from `column` on. `factors` has one fraction for each part.
    fn subtract_multiple(&mut self, factors: &[i64], row: &PackedRow, column: usize) {
        let (format, groups, first) = (self.format, self.live.len(), column / LANES);
        for &(factor, source, target, flip) in format.products() {
            let cells = &mut self.cells[(target * groups + first) * format.cell_length()..];
            let packs = &row.packs[(source * groups + first) * format.limbs..];
            format.axpy(cells, packs, &row.live[first..], &factors[factor * format.limbs..], flip);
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
        self.live.iter_mut().zip(&row.live).for_each(|(own, other)| *own |= other);
    }
}

impl PackedRow {
    #[inline]
    fn limbs(&self, part: usize, column: usize) -> impl Iterator<Item = i64> {
        let pack = &self.packs[(part * self.live.len() + column / LANES) * self.format.limbs..];
        pack[..self.format.limbs].iter().map(move |limb| limb.0[column % LANES])
    }

    fn scalar(&self, column: usize) -> Scalar {
        let bits = Bits(self.format.limbs as u32 * LIMB_BITS as u32);
        let read = |part: usize| {
            read_fraction(
                &self.limbs(part, column).collect::<Buffer<i64>>(),
                self.exponent,
                bits,
                &mut Integer::new(),
            )
        };
        Scalar { re: read(0), im: (self.format.parts == 2).then(|| read(1)) }
    }

    /// The entries in `columns` as a stored row, and a bound on all the other entries.
    pub fn select(
        mut self,
        columns: impl ExactSizeIterator<Item = usize>,
    ) -> (FixedRow, Magnitude) {
        let mut row = FixedRow::zeros(self.format, columns.len(), self.exponent);
        for (entry, column) in columns.enumerate() {
            for part in 0..self.format.parts {
                row.fraction_mut(part, entry)
                    .iter_mut()
                    .zip(self.limbs(part, column))
                    .for_each(|(out, limb)| *out = limb);
            }
            self.live[column / LANES] &= !(1 << (column % LANES));
        }
        let mut union = Buffer::from_elem(Lanes::default(), self.format.cell_length());
        for (pack, &lanes) in self
            .packs
            .chunks_exact(self.format.limbs)
            .zip(self.live.iter().cycle())
            .filter(|group| *group.1 != 0)
        {
            for (all, limb) in union[1..].iter_mut().zip(pack) {
                *all = Lanes::from_fn(|lane| {
                    all.0[lane] | limb.0[lane] & !SIGN & -i64::from(lanes >> lane & 1)
                });
            }
        }
        let longest =
            (0..LANES).map(|lane| bit_length(&union, lane)).max().filter(|&bits| bits > NO_BITS);
        (
            row,
            longest.map_or(Magnitude::ZERO, |bits| Magnitude::power_of_two(self.exponent + bits))
                + self.resolution,
        )
    }
}
