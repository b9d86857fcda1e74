//! One exact point for each root, and its weight `w_k = f(b_k) / (lead Π (b_k - b_j))`.
//!
//! The roots of `f` are those of `1 + Σ w_k / (x - b_k)`. A weight needs few digits, however long
//! its node is, and only `f(b_k)` takes long arithmetic: as long as that one node needs.

use num_complex::Complex64;
use rug::{Assign, Float};

use super::values::Evaluator;
use crate::arith::{Ball, Bits, Magnitude, Scalar};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// A node has found its root once its weight is this many bits below the gap to the next node.
pub(super) const SEPARATION: i64 = 40;
/// The bits of a weight that are right, and so the gain of a step by it.
pub(super) const RESOLUTION: i64 = 44;
/// The bits of a move that are kept.
pub(super) const MOVE_BITS: i64 = 56;
/// Bounds the relative error of a gap, together with that of a product by it.
const GAP_ERROR: f64 = 8.0 * f64::EPSILON;
/// Products of two numbers in this range stay far from the ends of the doubles.
const RANGE: std::ops::Range<f64> = 1e-100..1e100;

pub(super) struct Node {
    pub point: Scalar,
    /// Their sum is the point, to twice the precision of a double.
    head: Complex64,
    tail: Complex64,
    /// The precision at which to evaluate.
    pub bits: Bits,
    value: Option<Ball>,
}

pub(super) struct Weight {
    pub node: usize,
    pub ball: Ball,
    /// The part of the radius that comes from the value.
    pub noise: Magnitude,
    /// A lower bound on the distance to the other nodes.
    pub clearance: Magnitude,
    /// The radius that the root is to have in the end.
    pub goal: Magnitude,
    /// Whether there is too much noise.
    pub is_starved: bool,
    /// The precision of the value.
    pub bits: Bits,
}

/// `a - b`, with each part rounded to a double's precision.
pub(super) fn difference(a: &Scalar, b: &Scalar) -> Scalar {
    let mut gap = Scalar::from_c64(Complex64::I, Bits::DOUBLE);
    gap.re.assign(&a.re - &b.re);
    let zero = Float::new(1);
    let [a, b] = [a, b].map(|x| x.im.as_ref().unwrap_or(&zero));
    gap.im.iter_mut().for_each(|im| im.assign(a - b));
    gap
}

/// `x / 2^unit` in doubles.
pub(super) fn in_units(mut x: Scalar, unit: i64) -> Complex64 {
    x.shift(-unit);
    x.to_c64()
}

/// `base + offset`, with no more bits than it takes to be right to `accuracy`.
pub(super) fn moved(base: &Scalar, offset: &Scalar, accuracy: Magnitude) -> Scalar {
    let length =
        |exponent: i64| (exponent + 3 - accuracy.exponent()).clamp(1, i32::MAX.into()) as u32;
    let bits =
        length(base.magnitude_exponent().max(offset.magnitude_exponent())).max(Bits::DOUBLE.0);
    let mut point = base.clone();
    point.set_bits(Bits(bits));
    point.accumulate(false, offset);
    for part in std::iter::once(&mut point.re).chain(&mut point.im) {
        part.set_prec(length(part.get_exp().unwrap_or(i32::MIN).into()).min(bits));
        part.set_prec(bits);
    }
    point
}

impl Node {
    pub fn new(point: Scalar, bits: Bits) -> Self {
        let head = point.to_c64();
        let tail = difference(&point, &Scalar::from_c64(head, Bits::DOUBLE)).to_c64();
        Self { point, head, tail, bits, value: None }
    }

    /// `self - other`, unless doubles cannot give it within [`GAP_ERROR`].
    #[inline]
    fn quick_gap(&self, other: &Self) -> Option<Complex64> {
        let gap = (self.head - other.head) + (self.tail - other.tail);
        let size = gap.l1_norm();
        (RANGE.contains(&size) && size > GAP_ERROR * self.head.l1_norm()).then_some(gap)
    }

    pub fn distance(&self, other: &Self) -> Magnitude {
        match self.quick_gap(other) {
            Some(gap) => gap.norm_sqr().sqrt().into(),
            None => difference(&self.point, &other.point).above(),
        }
    }
}

/// `Π (b_k - b_j)` and a lower bound on its least factor; `None` if that is zero.
fn gaps(nodes: &[Node], k: usize) -> Option<(Ball, Magnitude)> {
    let node = &nodes[k];
    let mut product = Complex64::ONE;
    let mut exponent = 0;
    let mut least_quick = f64::INFINITY;
    let mut least = Magnitude::INFINITE;
    for other in nodes[..k].iter().chain(&nodes[k + 1..]) {
        if let Some(gap) = node.quick_gap(other) {
            product *= gap;
            least_quick = least_quick.min(gap.norm_sqr());
        } else {
            let gap = Some(difference(&node.point, &other.point)).filter(|gap| !gap.is_zero())?;
            let unit = gap.magnitude_exponent();
            least = least.min(gap.below());
            exponent += unit;
            product *= in_units(gap, unit);
        }
        if !RANGE.contains(&product.l1_norm()) {
            let excess = Magnitude::from(product.l1_norm()).exponent();
            product *= Magnitude::power_of_two(-excess).to_f64();
            exponent += excess;
        }
    }
    let radius = (product.l1_norm() * GAP_ERROR * nodes.len() as f64).into();
    let product = Ball { mid: Scalar::from_c64(product, Bits(64)), radius }.shifted(exponent);
    Some((product, least.min(least_quick.sqrt().into()).mul_down((1.0 - GAP_ERROR).into())))
}

/// The weights of the `watched` nodes, for roots with `wanted` bits; `None` for a node that lies on
/// another. Each value is repeated with more precision until its weight is clear.
pub(super) fn weigh(
    nodes: &mut [Node],
    watched: &[usize],
    polynomial: &Evaluator,
    wanted: Bits,
    control: &Control,
) -> Result<Vec<Option<Weight>>> {
    let factors = control.map(watched, 4 * watched.len() * nodes.len(), |&k| {
        let Some((product, clearance)) = gaps(nodes, k) else { return Ok(None) };
        Ok(product.mul(polynomial.lead()).inverse().zip(Some(clearance)))
    })?;
    loop {
        let blank: Vec<usize> =
            watched.iter().copied().filter(|&k| nodes[k].value.is_none()).collect();
        let points: Vec<_> = blank.iter().map(|&k| (&nodes[k].point, nodes[k].bits)).collect();
        for (value, k) in polynomial.values(&points, control)?.into_iter().zip(blank) {
            nodes[k].bits = value.bits();
            nodes[k].value = Some(value);
        }
        let weight = |(&k, factor): (&usize, &Option<(Ball, Magnitude)>)| {
            let (inverse, clearance) = factor.as_ref()?;
            Weight::new(k, &nodes[k], inverse, *clearance, wanted)
        };
        let weights: Vec<Option<Weight>> = watched.iter().zip(&factors).map(weight).collect();
        let mut is_done = true;
        for weight in weights.iter().flatten() {
            if weight.is_starved && weight.bits < polynomial.most_bits() {
                nodes[weight.node].bits = weight.more_bits(polynomial);
                nodes[weight.node].value = None;
                is_done = false;
            }
        }
        if is_done {
            return Ok(weights);
        }
    }
}

/// `Σ |w_k| / clearance_k`, which bounds the relative error of a weight as the way to its root.
pub(super) fn crowding(weights: &[Weight]) -> Magnitude {
    weights.iter().map(|weight| weight.ball.above() / weight.clearance).sum()
}

impl Weight {
    fn new(
        k: usize,
        node: &Node,
        inverse: &Ball,
        clearance: Magnitude,
        wanted: Bits,
    ) -> Option<Self> {
        let value = node.value.as_ref()?;
        let ball = inverse.mul(value);
        let noise = value.radius * inverse.above();
        let size = ball.mid.above();
        let goal = node.point.above().max(size).shifted(-i64::from(wanted.0) - 2);
        let goal = goal.min(clearance.shifted(-SEPARATION - 2));
        let is_starved = noise > goal.max(size.shifted(-RESOLUTION)) || !noise.is_finite();
        Some(Self { node: k, ball, noise, clearance, goal, is_starved, bits: node.bits })
    }

    /// The next precision to try, which is at most twice as high.
    fn more_bits(&self, polynomial: &Evaluator) -> Bits {
        let expected = if self.size() > self.noise { self.size() } else { Magnitude::ZERO };
        let [least, most] = [self.bits.plus(1), self.bits.doubled()]
            .map(|bits| polynomial.affordable(bits.0.into()));
        self.bits_for(expected, polynomial).clamp(least, most)
    }

    pub fn size(&self) -> Magnitude {
        self.ball.mid.above()
    }

    /// The precision that will resolve a weight of the `expected` size at a point nearby.
    pub fn bits_for(&self, expected: Magnitude, polynomial: &Evaluator) -> Bits {
        let allowed = self.goal.max(expected.shifted(-RESOLUTION));
        polynomial.affordable(f64::from(self.bits.0) + (self.noise / allowed).log2() + 4.0)
    }

    /// Whether the root is much nearer to the node than the other nodes are.
    pub fn is_separated(&self) -> bool {
        self.size() <= self.clearance.shifted(-SEPARATION)
    }

    /// Whether the node is a root for all that its value can tell.
    pub fn is_lost_in_noise(&self) -> bool {
        self.size() <= self.noise.shifted(1)
    }
}
