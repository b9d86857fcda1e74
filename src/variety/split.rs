//! Sorting the witness points of one dimension into irreducible components.
//!
//! Loops of the slices permute the points of each component among themselves. A class of points so
//! joined is a whole component once it passes the trace test: its bends sum to zero.

use super::slices::Slices;
use super::witness::{Witness, carry};
use crate::arith::{Ball, Random};
use crate::homotopy::Point;
use crate::runtime::control::{Control, Phase};
use crate::runtime::error::Result;

/// How far the loops go, in turn.
const REACHES: [f64; 6] = [2.0, 6.0, 1.0, 20.0, 3.0, 100.0];
/// Loops in a row that may join nothing: with few classes left, and with many.
const PATIENCE: [usize; 2] = [6, 60];
/// Up to so many classes, all their unions can take the trace test.
const FEW_CLASSES: usize = 12;
/// The end of a loop is a witness point if it is this near to one, and this near to no other.
const SAME: f64 = 1e-7;

/// The numbers of some witness points.
pub(super) type Class = Vec<usize>;

pub(super) struct Split<'a> {
    witnesses: &'a [Witness],
    slices: &'a Slices,
    control: &'a Control,
    pub whole: Vec<Class>,
    /// The classes that fail the trace test.
    pub open: Vec<Class>,
}

fn sum<'a>(mut bends: impl Iterator<Item = &'a Vec<Ball>>) -> Vec<Ball> {
    let first = bends.next().cloned().unwrap_or_default();
    bends.fold(first, |total, bend| total.iter().zip(bend).map(|(a, b)| a.add(b)).collect())
}

impl<'a> Split<'a> {
    pub fn new(witnesses: &'a [Witness], slices: &'a Slices, control: &'a Control) -> Result<Self> {
        let open = (0..witnesses.len()).map(|k| vec![k]).collect();
        let mut split = Self { witnesses, slices, control, whole: Vec::new(), open };
        let mut random = Random::new(witnesses.len() as u64);
        let mut fruitless = 0;
        for reach in REACHES.into_iter().cycle() {
            split.close()?;
            let classes = split.open.len();
            if classes <= 1 || fruitless >= PATIENCE[usize::from(classes > FEW_CLASSES)] {
                break;
            }
            let [first, second] = [(); 2].map(|()| slices.away(reach, &mut random));
            split.join_along(vec![slices.home(), first, second, slices.home()])?;
            fruitless = if split.open.len() < classes { 0 } else { fruitless + 1 };
        }
        split.close_unions()?;
        Ok(split)
    }

    fn trace(&self, class: &Class) -> Vec<Ball> {
        sum(class.iter().map(|&k| &self.witnesses[k].bend))
    }

    fn close(&mut self) -> Result<()> {
        for class in std::mem::take(&mut self.open) {
            let is_whole = self.trace(&class).iter().all(Ball::may_be_zero);
            if is_whole { &mut self.whole } else { &mut self.open }.push(class);
        }
        let done = self.whole.iter().map(Vec::len).sum();
        self.control.report(Phase::Components, done, self.witnesses.len())
    }

    /// Loops cannot tell branch points apart that nearly coincide, but the trace test can.
    fn close_unions(&mut self) -> Result<()> {
        while (2..=FEW_CLASSES).contains(&self.open.len()) {
            let traces: Vec<Vec<Ball>> = self.open.iter().map(|class| self.trace(class)).collect();
            let members = |set: u32| (0..traces.len()).filter(move |k| set >> k & 1 == 1);
            let is_whole =
                |&set: &u32| sum(members(set).map(|k| &traces[k])).iter().all(Ball::may_be_zero);
            let unions = (1..1u32 << traces.len()).filter(is_whole);
            let Some(least) = unions.min_by_key(|set| set.count_ones()) else { break };
            self.whole.push(members(least).rev().flat_map(|k| self.open.remove(k)).collect());
            self.control.check()?;
        }
        Ok(())
    }

    /// The witness point that each of `members` becomes on a loop.
    fn images(&self, members: &[usize], route: &[Point]) -> Result<Vec<Option<usize>>> {
        let moving: Vec<&Witness> = members.iter().map(|&k| &self.witnesses[k]).collect();
        let ends = carry(&moving, route, self.control)?;
        let cost = 10 * ends.len() * self.witnesses.len();
        self.control.map(ends, cost, |end| {
            let Some(end) = end else { return Ok(None) };
            let is_near = |&k: &usize| {
                let own = self.slices.shown(&self.witnesses[k].point);
                self.slices.distance(own, self.slices.shown(&end)) < SAME
            };
            let mut near = (0..self.witnesses.len()).filter(is_near);
            Ok(near.next().filter(|_| near.next().is_none()))
        })
    }

    /// Joins the classes that a loop leads from one to another. Since a path can jump to another
    /// component, and no trace would tell, the loop must also lead back.
    fn join_along(&mut self, mut route: Vec<Point>) -> Result<()> {
        let members = self.open.concat();
        let mut labels = vec![None; self.witnesses.len()];
        for (label, class) in self.open.iter().enumerate() {
            class.iter().for_each(|&k| labels[k] = Some(label));
        }
        let is_bridge = |&(from, to): &(usize, usize)| {
            let is_alike = self.witnesses[from].multiplicity == self.witnesses[to].multiplicity;
            is_alike && labels[to].is_some() && labels[to] != labels[from]
        };
        let steps = members.iter().zip(self.images(&members, &route)?);
        let (starts, ends): (Vec<usize>, Vec<usize>) =
            steps.filter_map(|(&from, to)| Some((from, to?))).filter(is_bridge).unzip();
        route.reverse();
        for ((start, end), back) in starts.iter().zip(&ends).zip(self.images(&ends, &route)?) {
            if let (Some(kept), Some(gone)) = (labels[*start], labels[*end])
                && kept != gone
                && back == Some(*start)
            {
                let moved = std::mem::take(&mut self.open[gone]);
                moved.iter().for_each(|&k| labels[k] = Some(kept));
                self.open[kept].extend(moved);
            }
        }
        self.open.retain(|class| !class.is_empty());
        Ok(())
    }
}
