//! Eight sparse rows under reduction, one to a lane.

use super::cell::{bit_length, carry, dither, settle, shift_down, to_pack};
use super::multiply::Use;
use super::{DenseRow, FixedRow, Format, HEADROOM, LANES, LIMB_MASK, Lanes};

/// Running sums for every column of eight rows. Each row has its own exponent, which rises
/// whenever a multiplier would reach 1.
pub(crate) struct Block {
    format: Format,
    width: usize,
    /// By part, then column.
    cells: Vec<Lanes>,
    uses: Vec<Use>,
    exponents: Lanes,
    /// The column being eliminated, and the multipliers made from it, by part.
    settled: Vec<Lanes>,
    packs: Vec<Lanes>,
}

impl Block {
    pub fn new(format: Format, width: usize) -> Self {
        let zeros = |count: usize| vec![Lanes::default(); format.parts * count];
        Self {
            format,
            width,
            cells: zeros(width * format.cell_length()),
            uses: vec![Use::default(); format.parts * width],
            exponents: Lanes::default(),
            settled: zeros(format.cell_length()),
            packs: zeros(format.limbs),
        }
    }

    /// Puts a row into an empty lane.
    pub fn load(&mut self, lane: usize, columns: &[u32], row: &FixedRow) {
        self.exponents.0[lane] = row.exponent;
        for part in 0..self.format.parts {
            for (entry, &column) in columns.iter().enumerate() {
                let (index, fraction) =
                    (part * self.width + column as usize, row.fraction(part, entry));
                let cell = &mut self.cells[index * self.format.cell_length()..]
                    [1..self.format.cell_length()];
                for (sum, limb) in cell.iter_mut().zip(fraction) {
                    sum.0[lane] =
                        if fraction[0] < 0 { -(limb & LIMB_MASK) } else { limb & LIMB_MASK };
                }
                self.uses[index].lanes |= 1 << lane;
            }
        }
    }

    /// Whether any row has an entry in `column`.
    pub fn touches(&self, column: u32) -> bool {
        self.uses[column as usize].lanes != 0
    }

    /// Clears column `lead` with the pivot row that is 1 there and ends `tail` in `columns`.
    pub fn eliminate(&mut self, lead: u32, columns: &[u32], tail: &FixedRow, noise: u64) {
        let Format { kernel, limbs, parts } = self.format;
        let (length, lanes) = (limbs + 1, self.uses[lead as usize].lanes);
        let overflows = kernel.vectorized(
            #[inline(always)]
            || {
                let mut overflows = false;
                for part in 0..parts {
                    let index = part * self.width + lead as usize;
                    let settled = &mut self.settled[part * length..][..length];
                    for (copy, sum) in settled.iter_mut().zip(&mut self.cells[index * length..]) {
                        *copy = std::mem::take(sum);
                    }
                    self.uses[index] = Use::default();
                    let signs = settle(settled);
                    dither(settled, lanes, noise);
                    overflows |= to_pack(
                        settled,
                        signs,
                        tail.exponent,
                        &mut self.packs[part * limbs..][..limbs],
                    );
                }
                overflows
            },
        );
        if overflows {
            self.rescale(tail.exponent);
        }
        for &(factor, source, target, flip) in self.format.products() {
            let cells = &mut self.cells[target * self.width * length..][..self.width * length];
            let (uses, pack) =
                (&mut self.uses[target * self.width..], &self.packs[factor * limbs..]);
            self.format.scatter(
                cells,
                uses,
                columns,
                tail.tail(source, columns.len(), flip),
                pack,
                lanes,
            );
        }
    }

    /// Raises the rows' exponents until the multipliers, `settled * 2^shift`, are fractions.
    fn rescale(&mut self, shift: i64) {
        let Format { kernel, limbs, .. } = self.format;
        let longest =
            |lane: usize| self.settled.chunks(limbs + 1).map(|cell| bit_length(cell, lane)).max();
        let raises =
            Lanes::from_fn(|lane| longest(lane).map_or(0, |bits| (bits + shift + HEADROOM).max(0)));
        self.exponents = Lanes::from_fn(|lane| self.exponents.0[lane] + raises.0[lane]);
        let mut shifted = vec![Lanes::default(); limbs];
        for (settled, pack) in self.settled.chunks(limbs + 1).zip(self.packs.chunks_mut(limbs)) {
            let signs = Lanes::from_fn(|lane| pack[0].0[lane] & super::SIGN);
            for lane in 0..LANES {
                to_pack(settled, signs, shift - raises.0[lane], &mut shifted);
                pack.iter_mut().zip(&shifted).for_each(|(limb, new)| limb.0[lane] = new.0[lane]);
            }
        }
        kernel.vectorized(
            #[inline(always)]
            || {
                for (cell, state) in self.cells.chunks_exact_mut(limbs + 1).zip(&self.uses) {
                    if state.lanes != 0 {
                        shift_down(cell, raises);
                    }
                }
            },
        );
    }

    /// Empties the block into `count` dense rows. `places` has each column's place among the
    /// `width` of those rows, if it has one.
    pub fn drain(&mut self, count: usize, places: &[Option<u32>], width: usize) -> Vec<DenseRow> {
        let mut rows: Vec<DenseRow> = (0..count)
            .map(|lane| DenseRow::new(self.format, width, self.exponents.0[lane]))
            .collect();
        let (columns, length) = (self.width, self.format.cell_length());
        self.format.kernel.vectorized(
            #[inline(always)]
            || {
                for (index, state) in
                    self.uses.iter_mut().enumerate().filter(|(_, state)| state.lanes != 0)
                {
                    let (cell, lanes) =
                        (&mut self.cells[index * length..][..length], std::mem::take(state).lanes);
                    let (part, column) =
                        if index < columns { (0, index) } else { (1, index - columns) };
                    if let Some(place) = places[column] {
                        carry(cell);
                        for (lane, row) in
                            rows.iter_mut().enumerate().filter(|(lane, _)| lanes >> lane & 1 == 1)
                        {
                            row.set(part, place as usize, cell, lane);
                        }
                    }
                    cell.fill(Lanes::default());
                }
            },
        );
        rows
    }
}
