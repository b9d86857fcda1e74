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
/// Doubles are so cheap that their values are taken with fewer.
const RESOLUTION_IN_DOUBLES: i64 = 30;
/// Bounds the relative error of a gap, together with that of a product by it.
const GAP_ERROR: f64 = 8.0 * f64::EPSILON;
/// Products of two numbers in this range stay far from the ends of the doubles.
const RANGE: std::ops::Range<f64> = 1e-100..1e100;

pub(super) struct Node {
    pub point: Scalar,
    /// Their sum is the point, to twice the precision of a double.
    head: Complex64,
    tail: Complex64,
    /// The precision at which to evaluate first.
    bits: Bits,
    pub value: Option<Ball>,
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
    /// Whether the precision of the coefficients left too much noise.
    pub is_starved: bool,
    pub value: Ball,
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

impl Weight {
    /// That of node `k`, for a root with `wanted` bits; `None` if the node lies on another.
    pub fn of(
        nodes: &[Node],
        k: usize,
        polynomial: &Evaluator,
        wanted: Bits,
        control: &Control,
    ) -> Result<Option<Self>> {
        let Node { point, bits, value, .. } = &nodes[k];
        let Some((product, clearance)) = gaps(nodes, k) else { return Ok(None) };
        let Some(inverse) = product.mul(polynomial.lead()).inverse() else { return Ok(None) };
        let mut value = match value {
            Some(value) => value.clone(),
            None => polynomial.value(point, *bits, control)?,
        };
        loop {
            let ball = inverse.mul(&value);
            let noise = value.radius * inverse.above();
            let size = ball.mid.above();
            let goal = point.above().max(size).shifted(-i64::from(wanted.0) - 2);
            let goal = goal.min(clearance.shifted(-SEPARATION - 2));
            let is_rough = value.bits() == Bits::DOUBLE && size > clearance.shifted(-SEPARATION);
            let resolution = if is_rough { RESOLUTION_IN_DOUBLES } else { RESOLUTION };
            let is_starved = noise > goal.max(size.shifted(-resolution)) || !noise.is_finite();
            let bits = value.bits();
            let weight = Self { node: k, ball, noise, clearance, goal, is_starved, value };
            if !is_starved || bits >= polynomial.most_bits() {
                return Ok(Some(weight));
            }
            let expected = if size > noise { size } else { Magnitude::ZERO };
            let more = weight.bits_for(expected, polynomial);
            let more = more.clamp(
                polynomial.affordable(f64::from(bits.0 + 1)),
                polynomial.affordable(f64::from(bits.doubled().0)),
            );
            value = polynomial.value(point, more, control)?;
        }
    }

    pub fn size(&self) -> Magnitude {
        self.ball.mid.above()
    }

    /// The precision that will resolve a weight of the `expected` size at a point nearby.
    pub fn bits_for(&self, expected: Magnitude, polynomial: &Evaluator) -> Bits {
        let allowed = self.goal.max(expected.shifted(-RESOLUTION));
        polynomial.affordable(f64::from(self.value.bits().0) + (self.noise / allowed).log2() + 4.0)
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
