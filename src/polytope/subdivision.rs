//! The mixed cells of a fine mixed subdivision, and the start of Huber and Sturmfels's homotopy.
//!
//! For each cell, `Σ c x^a t^power` is a binomial at `t = 0` and the whole polynomial at `t = 1`.
//! With generic coefficients, the paths from all cells end at all roots without a zero coordinate.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::Support;
use super::lifting::Lifting;
use super::walk::{Cell, End, mixed_cells};
use crate::arith::Random;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// With heights this long, a point lies on one cell in some millions by chance.
const HEIGHT_BITS: u32 = 30;
/// The bits that the heights give up after an overflow.
const RETREAT: u32 = 8;
const ATTEMPTS: usize = 8;

pub(crate) struct Subdivision {
    lifting: Lifting,
    cells: Vec<Cell>,
}

impl Subdivision {
    /// `None` if it takes more than `budget`, or if determinants outgrow some 25 bits.
    pub fn new(
        supports: &[Support],
        seed: u64,
        mut budget: u64,
        control: &Control,
    ) -> Result<Option<Self>> {
        let size = supports.len();
        let points: usize = supports.iter().map(|support| support.len() + 2 * size).sum();
        let mut random = Random::new(seed);
        let mut bits = HEIGHT_BITS;
        for _ in 0..ATTEMPTS {
            let Some(rest) = budget.checked_sub((points * (50 + size)) as u64) else { break };
            budget = rest;
            control.charge(points, size_of::<u32>() * size)?;
            let Some(lifting) = Lifting::new(supports, bits, &mut random) else { break };
            match mixed_cells(&lifting, &mut budget, control)? {
                End::Cells(cells) => {
                    let subdivision = Self { lifting, cells };
                    if subdivision.is_fine(control)? {
                        return Ok(Some(subdivision));
                    }
                }
                End::Overflow if bits > RETREAT => bits -= RETREAT,
                End::Overflow | End::OverBudget => break,
            }
        }
        Ok(None)
    }

    /// Whether the heights alone, without their perturbation, keep other points off each cell.
    fn is_fine(&self, control: &Control) -> Result<bool> {
        let has_two = |slacks: &Vec<i64>| slacks.iter().filter(|&&slack| slack <= 0).count() == 2;
        for cell in &self.cells {
            control.check()?;
            if !cell.slacks(&self.lifting).iter().all(has_two) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The mixed volume. By Bernstein's theorem, no system with these supports has more isolated
    /// roots without a zero coordinate.
    pub fn volume(&self) -> u64 {
        self.cells.iter().map(Cell::volume).sum()
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The power of `t` for each term of each equation: 0 for the two terms of the cell, and
    /// otherwise from 1 up.
    pub fn powers(&self, cell: &Cell) -> Vec<Vec<f64>> {
        let slacks = cell.slacks(&self.lifting);
        let least = *slacks.iter().flatten().filter(|&&slack| slack > 0).min().unwrap_or(&1) as f64;
        let mut powers = vec![Vec::new(); slacks.len()];
        for (block, slacks) in self.lifting.blocks.iter().zip(slacks) {
            powers[block.equation] = slacks.into_iter().map(|x| x as f64 / least).collect();
        }
        powers
    }

    /// All roots of the cell's binomials, given a coefficient for each term of each equation.
    pub fn starts(&self, cell: &Cell, coefficients: &[Vec<Complex64>]) -> Vec<Vec<Complex64>> {
        let volume = cell.volume() as f64;
        let edges = self.lifting.blocks.iter().zip(&cell.edges);
        let logarithms: Vec<Complex64> = edges
            .map(|(block, edge)| {
                let [a, b] = edge.map(|k| coefficients[block.equation][k - block.support.start]);
                (-a / b).ln() / volume
            })
            .collect();
        let product =
            |row: &[i32]| row.iter().zip(&logarithms).map(|(&a, b)| f64::from(a) * b).sum();
        let principal: Vec<Complex64> = cell.adjugate.rows().map(product).collect();
        let turned = |(x, turns): (&Complex64, i64)| {
            Complex64::from_polar(x.re.exp(), x.im + TAU * turns as f64 / volume)
        };
        let root = |turns: Vec<i64>| principal.iter().zip(turns).map(turned).collect();
        cell.adjugate.torsion().into_iter().map(root).collect()
    }
}
