//! A growing set of disjoint boxes, each proven to hold a simple root of a square system.

use std::sync::OnceLock;

use super::krawczyk::Prover;
use super::residual::Residual;
use crate::arith::{
    Ball, Bits, BoxSet, Disc, Enclosure, Located, Magnitude, Scalar, is_refined, noise_of,
};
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
/// An imaginary part this many bits below its coordinate is first taken for noise.
const NOISE_BITS: i64 = 36;

pub(crate) struct SimpleRoots<'a> {
    pub equations: &'a Program,
    /// If the equations have further roots than are sought, this tells those apart.
    pub residual: Option<&'a Residual>,
    found: BoxSet,
    foreign: BoxSet,
    /// A bound on the number of simple roots.
    pub count: usize,
    wanted: Bits,
    pub control: &'a Control,
}

/// Tells one root of the equations from the others.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Label {
    Found(usize),
    Foreign(usize),
}

/// The point without its imaginary parts, if they look like noise.
fn snapped(point: &[Scalar]) -> Option<Vec<Scalar>> {
    let zero = noise_of(point).shifted(8);
    let is_real = |x: &Scalar| {
        let noise = x.above().shifted(-NOISE_BITS - i64::from(x.bits().0 - 53) / 2) + zero;
        x.im.as_ref().is_none_or(|im| Magnitude::above(im) <= noise)
    };
    point.iter().all(is_real).then(|| point.iter().map(|x| Scalar::real(x.re.clone())).collect())
}

impl<'a> SimpleRoots<'a> {
    pub fn new(equations: &'a Program, count: usize, wanted: Bits, control: &'a Control) -> Self {
        let (found, foreign) = Default::default();
        Self { equations, residual: None, found, foreign, count, wanted, control }
    }

    pub fn found(&self) -> &[Located] {
        &self.found
    }

    pub fn wanted(&self) -> Bits {
        self.wanted
    }

    pub fn is_complete(&self) -> bool {
        self.found.len() == self.count
    }

    /// The label of the root near each start, which is proven unless it is known already.
    pub fn add(&mut self, starts: Vec<Vec<Scalar>>) -> Result<Vec<Option<Label>>> {
        let (equations, control) = (self.equations, self.control);
        let mut labels = vec![None; starts.len()];
        let Some(precise) = starts.iter().map(|start| start[0].bits()).max() else {
            return Ok(labels);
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
                let known = self.label_of(&near);
                if known.is_some() || self.is_complete() {
                    return Ok((place, known, Vec::new()));
                }
                let boxes = prove(&near.midpoints())?;
                let boxes = boxes.map_or(Ok(None), |boxes| self.refine(boxes))?;
                let root = boxes.map(|boxes| Located::new(boxes, 1));
                let image = root.as_ref().filter(|_| equations.is_real).map(Located::mirrored);
                let judged = |root: Located| {
                    (self.residual.is_none_or(|residual| residual.clears(&root.boxes)), root)
                };
                Ok((place, None, image.into_iter().chain(root).map(judged).collect()))
            })?;
            for (place, known, roots) in outcomes {
                labels[place] = known;
                for (is_sought, root) in roots {
                    labels[place] = Some(match is_sought {
                        true => Label::Found(self.found.insert(root)),
                        false => Label::Foreign(self.foreign.insert(root)),
                    });
                }
            }
        }
        control.limits.check(Limit::Roots, self.found.len() as u64)?;
        Ok(labels)
    }

    pub fn label_of(&self, root: &Located) -> Option<Label> {
        let foreign = || self.foreign.number_of(root).map(Label::Foreign);
        self.found.number_of(root).map(Label::Found).or_else(foreign)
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
            let centre: Vec<Scalar> = boxes.iter().map(Ball::midpoint).collect();
            boxes = prover.enclose(&centre, self.wanted, 3)?.unwrap_or(boxes);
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
        let old = self.found.take();
        let cost = old.len() * self.equations.outputs() * 10_000;
        let narrowed = self.control.map(old, cost, |root| self.refine(root.boxes))?;
        self.found.extend(narrowed.into_iter().flatten().map(|boxes| Located::new(boxes, 1)));
        Ok(())
    }
}
