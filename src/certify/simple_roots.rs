//! A growing set of disjoint boxes, each proven to hold a simple root of a square system.

use std::sync::OnceLock;

use super::krawczyk::Prover;
use crate::arith::{Ball, Bits, BoxIndex, Disc, Located, Magnitude, Scalar, is_refined};
use crate::program::{Part, Program};
use crate::runtime::control::Control;
use crate::runtime::error::Result;
use crate::runtime::limits::Limit;

/// Bits of working precision beyond those wanted, for the conditioning of a root.
const GUARD: u32 = 48;
/// Steps with one Jacobian before a more precise one pays.
const STEPS: usize = 8;
/// Plain Newton steps before each further test of a start that doubles reject.
const RESCUE_STEPS: [usize; 2] = [0, 4];
/// Copies of a box that exist at once while it is proven.
const COPIES: usize = 3;
/// An imaginary part this many bits below the largest coordinate is first taken for noise.
const NOISE_BITS: i64 = 36;

pub(crate) struct SimpleRoots<'a> {
    pub equations: &'a Program,
    found: Vec<Located>,
    index: BoxIndex,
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
        Self { equations, found: Vec::new(), index: BoxIndex::default(), count, wanted, control }
    }

    pub fn found(&self) -> &[Located] {
        &self.found
    }

    pub fn is_complete(&self) -> bool {
        self.found.len() == self.count
    }

    /// The number of the root near each start, which is proven unless it is known already.
    pub fn add(&mut self, starts: Vec<Vec<Scalar>>) -> Result<Vec<Option<usize>>> {
        let (equations, control) = (self.equations, self.control);
        let mut numbers = vec![None; starts.len()];
        let Some(precise) = starts.iter().map(|start| start[0].bits()).max() else {
            return Ok(numbers);
        };
        let bits = Bits(self.wanted.max(precise).plus(GUARD).0.next_multiple_of(64) - 1);
        let coordinates = starts.len() * equations.unknowns;
        control.charge(COPIES * coordinates, size_of::<Ball>() + bits.0 as usize / 4)?;
        let values = &equations.enclosed::<Ball>(Part::Values, bits)?;
        let fast = Prover::<Disc>::new(equations, values, Bits::DOUBLE, control)?;
        let plain = OnceLock::new();
        let wanted = self.wanted;
        let prove = |start: &[Scalar]| -> Result<Option<Vec<Ball>>> {
            if let Some(boxes) = fast.enclose(start, wanted, STEPS)? {
                return Ok(Some(boxes));
            }
            let plain = plain.get_or_init(|| Prover::<Ball>::new(equations, values, bits, control));
            let plain = plain.as_ref().map_err(Clone::clone)?;
            let mut start = start.to_vec();
            for steps in RESCUE_STEPS {
                start = plain.improve(&start, steps)?;
                if let Some(boxes) = plain.enclose(&start, wanted, STEPS)? {
                    return Ok(Some(boxes));
                }
            }
            Ok(None)
        };
        let cost = starts.len() * equations.outputs() * 1000;
        let mut starts = control.map(starts.into_iter().enumerate(), cost / 20, |(place, x)| {
            Ok((place, Located::near(snapped(&x).filter(|_| equations.is_real).unwrap_or(x))))
        })?;
        starts.retain(|start| start.1.boxes.iter().all(|x| x.above().is_finite()));
        // On real equations, half the starts wait: most turn out to be mirror images of the others.
        let (upper, lower): (Vec<_>, Vec<_>) =
            starts.into_iter().partition(|start| !equations.is_real || start.1.key.mid.im >= 0.0);
        for batch in [upper, lower] {
            let outcomes = control.map(batch, cost / 2, |(place, near)| {
                let known = self.number_of(&near);
                if known.is_some() || self.is_complete() {
                    return Ok((place, known, Vec::new()));
                }
                let boxes = prove(&midpoints(&near.boxes))?;
                let boxes = boxes.map_or(Ok(None), |boxes| self.refine(boxes))?;
                let root = boxes.map(|boxes| Located::new(boxes, 1));
                let image = root.as_ref().filter(|_| equations.is_real).map(Located::mirrored);
                Ok((place, None, image.into_iter().chain(root).collect()))
            })?;
            for (place, known, roots) in outcomes {
                numbers[place] = roots.into_iter().fold(known, |_, root| Some(self.insert(root)));
            }
        }
        control.limits.check(Limit::Roots, self.found.len() as u64)?;
        Ok(numbers)
    }

    fn number_of(&self, root: &Located) -> Option<usize> {
        self.index.meeting(&self.found, root).min()
    }

    /// Adds a box unless it meets a known one, and returns the number of either.
    fn insert(&mut self, root: Located) -> usize {
        self.number_of(&root).unwrap_or_else(|| {
            self.index.insert(self.found.len(), &root);
            self.found.push(root);
            self.found.len() - 1
        })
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
        let narrowed = self.control.map(old, cost, |root| self.refine(root.boxes))?;
        self.index = BoxIndex::default();
        for boxes in narrowed.into_iter().flatten() {
            self.insert(Located::new(boxes, 1));
        }
        Ok(())
    }
}
