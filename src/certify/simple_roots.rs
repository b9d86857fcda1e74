//! A growing set of disjoint boxes, each proven to hold a simple root of a square system.

use super::krawczyk::Prover;
use crate::arith::{Ball, Bits, Disc, Located, Magnitude, Scalar, is_refined};
use crate::program::{Part, Program};
use crate::runtime::control::{Control, Phase};
use crate::runtime::error::Result;

/// Bits of working precision beyond those wanted, for the conditioning of a root.
const GUARD: u32 = 48;
/// Steps with one Jacobian before a more precise one pays.
const STEPS: usize = 8;
/// Plain Newton steps given to a start that the test rejects at first.
const RESCUE_STEPS: usize = 4;
/// Starts proven between two reports of progress.
const BATCH: usize = 256;
/// An imaginary part this many bits below the largest coordinate is first taken for noise.
const NOISE_BITS: i64 = 36;

pub(crate) struct SimpleRoots<'a> {
    pub equations: &'a Program,
    pub found: Vec<Located>,
    /// A bound on the number of simple roots.
    pub count: usize,
    wanted: Bits,
    pub control: &'a Control,
}

/// The point without its imaginary parts, if they look like noise.
fn snapped(point: &[Scalar]) -> Option<Vec<Scalar>> {
    let noise = point
        .iter()
        .map(Scalar::above)
        .max()?
        .shifted(-NOISE_BITS - i64::from(point[0].bits().0 - 53) / 2);
    let is_noise = point.iter().flat_map(|x| &x.im).all(|im| Magnitude::above(im) <= noise);
    is_noise.then(|| point.iter().map(|x| Scalar::real(x.re.clone())).collect())
}

fn midpoints(boxes: &[Ball]) -> Vec<Scalar> {
    boxes.iter().map(|x| x.mid.clone()).collect()
}

impl<'a> SimpleRoots<'a> {
    pub fn new(equations: &'a Program, count: usize, wanted: Bits, control: &'a Control) -> Self {
        Self { equations, found: Vec::new(), count, wanted, control }
    }

    pub fn is_complete(&self) -> bool {
        self.found.len() == self.count
    }

    /// Tries to prove a new root near each start.
    pub fn add(&mut self, starts: Vec<Vec<Scalar>>) -> Result<()> {
        let (equations, control) = (self.equations, self.control);
        let mut starts: Vec<Vec<Scalar>> = starts
            .into_iter()
            .map(|x| snapped(&x).filter(|_| equations.is_real).unwrap_or(x))
            .collect();
        starts.retain(|start| start.iter().all(|x| x.above().is_finite()));
        let precise = starts.first().map_or(Bits::DOUBLE, |start| start[0].bits());
        let values = &equations.enclosed::<Ball>(
            Part::Values,
            Bits(self.wanted.max(precise).plus(GUARD).0.next_multiple_of(64) - 1),
        )?;
        let fast = Prover::<Disc>::new(equations, values, Bits::DOUBLE, control)?;
        let prove = |start: &Vec<Scalar>| -> Result<Option<Vec<Ball>>> {
            let mut boxes = fast.enclose(start, self.wanted, STEPS)?;
            if boxes.is_none() {
                let plain = Prover::<Ball>::new(equations, values, values.one.bits(), control)?;
                boxes = plain.enclose(&plain.improve(start, RESCUE_STEPS)?, self.wanted, STEPS)?;
            }
            boxes.map_or(Ok(None), |boxes| self.refine(boxes))
        };
        // On real equations, half the starts wait: most turn out to be mirror images of the others.
        let is_upper = |start: &Vec<Scalar>| Located::near(start).key.mid.im >= 0.0;
        let (upper, lower): (Vec<_>, Vec<_>) =
            starts.into_iter().partition(|start| !equations.is_real || is_upper(start));
        let mut found = self.found.clone();
        for batch in upper.chunks(BATCH).chain(lower.chunks(BATCH)) {
            control.report(Phase::Roots, found.len(), self.count)?;
            let is_new = |start: &&Vec<Scalar>| {
                let near = Located::near(start);
                found.len() < self.count && !found.iter().any(|root| root.may_meet(&near))
            };
            let cost = batch.len() * equations.outputs() * 1000;
            for boxes in
                control.map(batch.iter().filter(is_new), cost, prove)?.into_iter().flatten()
            {
                let root = Located::new(boxes, 1);
                for root in equations.is_real.then(|| root.mirrored()).into_iter().chain([root]) {
                    if !found.iter().any(|other| other.may_meet(&root)) {
                        found.push(root);
                    }
                }
            }
        }
        self.found = found;
        Ok(())
    }

    /// Narrows a proven box, with Jacobians of doubling precision.
    fn refine(&self, mut boxes: Vec<Ball>) -> Result<Option<Vec<Ball>>> {
        let mut bits = Bits(128);
        while !is_refined(&boxes, self.wanted) {
            if bits.0 > 16 * self.wanted.plus(1000).0 {
                return Ok(None);
            }
            let values =
                &self.equations.enclosed(Part::Values, bits.doubled().max(boxes[0].bits()))?;
            let prover = Prover::<Ball>::new(self.equations, values, bits, self.control)?;
            boxes = prover.enclose(&midpoints(&boxes), self.wanted, 3)?.unwrap_or(boxes);
            bits = bits.doubled();
        }
        Ok(Some(boxes))
    }

    /// Narrows every box to `wanted` bits. A box that will not narrow is dropped.
    pub fn sharpen(&mut self, wanted: Bits) -> Result<()> {
        if wanted <= self.wanted {
            return Ok(());
        }
        self.wanted = wanted;
        let old = std::mem::take(&mut self.found);
        let cost = old.len() * self.equations.outputs() * 10_000;
        for root in self
            .control
            .map(old, cost, |root| self.refine(root.boxes))?
            .into_iter()
            .flatten()
            .map(|boxes| Located::new(boxes, 1))
        {
            if !self.found.iter().any(|other| other.may_meet(&root)) {
                self.found.push(root);
            }
        }
        Ok(())
    }
}
