//! Paths round loops, whose number does not depend on Bézout's bound.
//!
//! The solutions of `F(x) = c` for a generic `c` are permuted by loops of `c`, all into one
//! another, and every root of `F` is the end of a path from one of them.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::points::{Harvest, Points, WAVE};
use super::target::{Point, Target};
use super::tracker::{BRISK, CAREFUL, Care, Homotopy, follow};
use crate::arith::Random;
use crate::arith::wide::Wide;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Loops in a row that find nothing new before monodromy gives up.
const FRUITLESS_LOOPS: usize = 6;
/// Monodromy gives up at this many generic solutions for each root.
const LARGEST_FIBRE: usize = 50;

/// `F(x) - c`, with `c` moving in a straight line.
struct MovingConstants<'a> {
    target: &'a Target<'a>,
    from: &'a Point,
    to: &'a Point,
}

impl Homotopy for MovingConstants<'_> {
    #[inline(always)]
    fn evaluate(&self, time: Wide, slots: &mut Vec<Wide>, rows: &mut [Wide]) {
        self.target.evaluate(slots, rows);
        let size = self.from.len();
        for (k, row) in rows.chunks_exact_mut(size + 2).enumerate() {
            row[size + 1] = Wide::splat(self.from[k] - self.to[k]);
            row[size] = row[size] - Wide::splat(self.from[k]) + time * row[size + 1];
        }
    }
}

/// Carries solutions of `F(x) = c` along a polygon of values of `c`.
fn carry(
    target: &Target<'_>,
    corners: &[&Point],
    mut points: Vec<Point>,
    care: Care,
    control: &Control,
) -> Result<Vec<Point>> {
    for side in corners.windows(2) {
        let homotopy = MovingConstants { target, from: side[0], to: side[1] };
        points = follow(&homotopy, &points, care, control)?.into_iter().flatten().collect();
    }
    Ok(points)
}

pub(super) fn search(target: &Target<'_>, harvest: &mut Harvest<'_>) -> Result<()> {
    if harvest.is_done()? {
        return Ok(());
    }
    let size = target.program.unknowns;
    let control = harvest.control;
    let along = |corners: &[&Point], points, care| carry(target, corners, points, care, control);
    let mut random = Random::new(2);
    let mut on_circle = |radius| Complex64::from_polar(radius, random.signed_unit() * TAU / 2.0);
    let seed: Point = (0..size).map(|_| on_circle(1.0)).collect();
    let (base, origin, mut fibre) =
        (target.values(&seed), vec![Complex64::ZERO; size], Points::default());
    fibre.insert(seed);
    fibre.extend(along(&[&origin, &base], harvest.roots.list.clone(), BRISK)?);
    // Each loop has two corners, and the number of points that have gone round it.
    let (mut loops, mut delivered, mut fruitless): (Vec<([Point; 2], usize)>, usize, usize) =
        (Vec::new(), 0, 0);
    while fruitless < FRUITLESS_LOOPS + 4 * FRUITLESS_LOOPS / fibre.list.len()
        && fibre.list.len() < LARGEST_FIBRE * harvest.count
    {
        let (before, radius) =
            (harvest.roots.list.len() + fibre.list.len(), f64::from(1 << (loops.len() % 4)));
        let corners = [(); 2]
            .map(|()| base.iter().map(|c| on_circle(radius * (1.0 + c.norm()))).collect::<Point>());
        loops.push((corners, 0));
        while let Some(next) = loops
            .iter()
            .position(|(_, done)| *done < fibre.list.len() && *done < LARGEST_FIBRE * harvest.count)
        {
            let ([first, second], done) = &mut loops[next];
            let starts = fibre.list[*done..(*done + WAVE).min(fibre.list.len())].to_vec();
            *done += starts.len();
            fibre.extend(along(&[&base, first, second, &base], starts, BRISK)?);
            let arrived = along(&[&base, &origin], fibre.list[delivered..].to_vec(), CAREFUL)?;
            arrived.into_iter().for_each(|root| harvest.add(root));
            delivered = fibre.list.len();
            if harvest.is_done()? {
                return Ok(());
            }
        }
        // A path to the origin can fail or jump, so a loop without gain tries another way in.
        if fibre.list.len() >= harvest.count
            && harvest.roots.list.len() + fibre.list.len() == before
        {
            let arrived = along(
                &[&base, &loops[loops.len() - 1].0[0], &origin],
                fibre.list.clone(),
                CAREFUL,
            )?;
            arrived.into_iter().for_each(|root| harvest.add(root));
        }
        fruitless =
            if harvest.roots.list.len() + fibre.list.len() > before { 0 } else { fruitless + 1 };
        if harvest.is_done()? {
            break;
        }
    }
    Ok(())
}
