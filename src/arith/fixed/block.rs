//! Eight sparse rows under reduction, one to a lane.

use super::cell::{bit_length, carry, dither, settle, shift_down, to_pack};
use super::multiply::Use;
use super::{FixedRow, Format, HEADROOM, LANES, LIMB_MASK, Lanes, Scratch, SumRow};

/// Where the columns of a block go in the rows that it leaves.
pub(crate) struct Places {
    pub of_column: Vec<Option<u32>>,
    pub width: usize,
    /// About how many of those places one row fills.
    pub expected: usize,
}

/// Running sums for every column of eight rows. Each row has its own exponent, which rises
/// whenever a multiplier would reach 1.
pub(crate) struct Block {
    format: Format,
    width: usize,
    /// By part, then column.
    cells: Vec<Lanes>,
    uses: Vec<Use>,
    exponents: Lanes,
    scratch: Scratch,
}

impl Block {
    /// An empty block, for numbers with no more limbs than `format`.
    pub fn new(format: Format, width: usize) -> Self {
        Self {
            format,
            width,
            cells: vec![Lanes::default(); format.parts * width * format.cell_length()],
            uses: vec![Use::default(); format.parts * width],
            exponents: Lanes::default(),
            scratch: Scratch::new(format),
        }
    }

    /// Puts up to eight rows, each with its columns, into the empty block.
    pub fn start<'a>(
        &mut self,
        format: Format,
        rows: impl Iterator<Item = (&'a [u32], &'a FixedRow)>,
    ) {
        self.format = format;
        for (lane, (columns, row)) in (0..LANES).zip(rows) {
            self.exponents.0[lane] = row.exponent;
            format.unrolled(
                #[inline(always)]
                |limbs| {
                    for part in 0..format.parts {
                        let fractions = row.tail(part, row.len(), 0).limbs.chunks_exact(limbs);
                        for (&column, fraction) in columns.iter().zip(fractions) {
                            let index = part * self.width + column as usize;
                            let cell = &mut self.cells[index * (limbs + 1)..][1..=limbs];
                            let negative = fraction[0] >> 63;
                            for (sum, limb) in cell.iter_mut().zip(fraction) {
                                sum.0[lane] = (limb & LIMB_MASK ^ negative) - negative;
                            }
                            self.uses[index].lanes |= 1 << lane;
                        }
                    }
                },
            );
        }
    }

    /// Whether any row has an entry in `column`.
    #[inline]
    pub fn touches(&self, column: u32) -> bool {
        self.uses[column as usize].lanes != 0
    }

    /// Clears column `lead` with the pivot row that is 1 there and ends `tail` in `columns`.
    pub fn eliminate(&mut self, lead: u32, columns: &[u32], tail: &FixedRow, noise: u64) {
        let Format { limbs, parts, .. } = self.format;
        let (length, lanes) = (limbs + 1, self.uses[lead as usize].lanes);
        let overflows = self.format.unrolled(
            #[inline(always)]
            |limbs| {
                let (length, mut overflows) = (limbs + 1, false);
                for part in 0..parts {
                    let index = part * self.width + lead as usize;
                    let settled = &mut self.scratch.settled[part * length..][..length];
                    for (copy, sum) in
                        settled.iter_mut().zip(&mut self.cells[index * length..][..length])
                    {
                        *copy = std::mem::take(sum);
                    }
                    self.uses[index] = Use::default();
                    let signs = settle(settled);
                    dither(settled, lanes, noise);
                    overflows |= to_pack(
                        settled,
                        signs,
                        tail.exponent,
                        &mut self.scratch.packs[part * limbs..][..limbs],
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
                (&mut self.uses[target * self.width..], &self.scratch.packs[factor * limbs..]);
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
        let Format { limbs, parts, .. } = self.format;
        let settled = self.scratch.settled.chunks(limbs + 1).take(parts);
        let longest = |lane: usize| settled.clone().map(|cell| bit_length(cell, lane)).max();
        let raises =
            Lanes::from_fn(|lane| longest(lane).map_or(0, |bits| (bits + shift + HEADROOM).max(0)));
        self.exponents = Lanes::from_fn(|lane| self.exponents.0[lane] + raises.0[lane]);
        let mut shifted = vec![Lanes::default(); limbs];
        for (settled, pack) in settled.zip(self.scratch.packs.chunks_mut(limbs)) {
            let signs = Lanes::from_fn(|lane| pack[0].0[lane] & super::SIGN);
            for lane in 0..LANES {
                to_pack(settled, signs, shift - raises.0[lane], &mut shifted);
                pack.iter_mut().zip(&shifted).for_each(|(limb, new)| limb.0[lane] = new.0[lane]);
            }
        }
        self.format.unrolled(
            #[inline(always)]
            |limbs| {
                for (cell, state) in self.cells.chunks_exact_mut(limbs + 1).zip(&self.uses) {
                    if state.lanes != 0 {
                        shift_down(cell, raises);
                    }
                }
            },
        );
    }

    /// Empties the block into `count` rows, which keep only the columns that have a place.
    pub fn drain(&mut self, count: usize, places: &Places) -> Vec<SumRow> {
        let row =
            |&exponent: &i64| SumRow::new(self.format, places.width, places.expected, exponent);
        let mut rows: Vec<SumRow> = self.exponents.0[..count].iter().map(row).collect();
        self.format.unrolled(
            #[inline(always)]
            |limbs| {
                let (columns, length) = (self.width, limbs + 1);
                for (index, state) in
                    self.uses.iter_mut().enumerate().filter(|(_, state)| state.lanes != 0)
                {
                    let (cell, lanes) =
                        (&mut self.cells[index * length..][..length], std::mem::take(state).lanes);
                    let (part, column) =
                        if index < columns { (0, index) } else { (1, index - columns) };
                    if let Some(place) = places.of_column[column] {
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
