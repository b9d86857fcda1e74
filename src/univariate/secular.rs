//! The roots of a secular equation `1 + Σ w_k / (x - b_k)`, by Aberth's iteration in doubles.
//!
//! The nearer its nodes are to the roots, the better the equation is conditioned. Nodes that are
//! left out count as roots that are divided out. So a crowd of nodes which doubles cannot tell
//! apart gets an equation of its own, shifted to it and rescaled. Nothing here is trusted.

use num_complex::Complex64;

use super::nodes::{Node, Weight, difference, in_units};
use crate::arith::wide::{LANES, Wide};
use crate::arith::{Bits, Kernel, Magnitude, Scalar};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// A value is lost in rounding at this part of the sizes of its terms.
const ROUNDING: f64 = 8.0 * f64::EPSILON;
/// Nodes at this relative distance are a crowd...
const CROWDED: f64 = 1e-11;
/// ...which takes in others up to this many times as far.
const CROWD_REACH: f64 = 1e3;
/// Distances stay within this factor of the unit, so that their squares are in range.
const RANGE: f64 = 1e100;
/// Sweeps on one equation: more of them save evaluations of the polynomial.
const SWEEPS: usize = 60;
/// One sweep in this many turns its steps a little, which frees points from a line of symmetry.
const TURN_EVERY: usize = 10;

#[derive(Clone, Copy)]
struct Term {
    node: Complex64,
    weight: Complex64,
    /// From the node to the approximation of its root.
    offset: Complex64,
}

impl Term {
    /// It adds nothing to any sum.
    const ABSENT: Self =
        Self { node: Complex64::new(RANGE, 0.0), weight: Complex64::ZERO, offset: Complex64::ZERO };
}

/// Eight terms, one to a lane.
#[derive(Clone, Copy, Default)]
struct Terms {
    nodes: Wide,
    weights: Wide,
    offsets: Wide,
}

fn store(packs: &mut [Terms], k: usize, term: Term) {
    let Terms { nodes, weights, offsets } = &mut packs[k / LANES];
    nodes.set(k % LANES, term.node);
    weights.set(k % LANES, term.weight);
    offsets.set(k % LANES, term.offset);
}

#[inline(always)]
fn inverse(z: Wide) -> Wide {
    Wide::from_fn(
        #[inline(always)]
        |lane| z.get(lane).conj() * z.get(lane).norm_sqr().recip(),
    )
}

/// Aberth's step for the root of `own` in `constant + Σ w / (x - b)`, where `others` has the other
/// terms. `None` if it is lost in rounding.
#[inline(always)]
fn step(constant: f64, own: Term, others: &[Terms]) -> Option<Complex64> {
    let [node, offset] = [own.node, own.offset].map(Wide::splat);
    let [mut sum, mut slope, mut repulsion, mut sizes] = [Wide::default(); 4];
    for other in others {
        let gap = node - other.nodes + offset;
        let pole = inverse(gap);
        let term = other.weights * pole;
        let size = |lane| Complex64::new(term.get(lane).re.abs(), term.get(lane).im.abs());
        sum = sum + term;
        slope = slope - term * pole;
        repulsion = repulsion + (pole - inverse(gap - other.offsets));
        sizes = sizes + Wide::from_fn(size);
    }
    let total = |wide: Wide| (0..LANES).map(|lane| wide.get(lane)).sum::<Complex64>();
    let [sum, slope, repulsion, sizes] = [sum, slope, repulsion, sizes].map(total);
    let Term { weight, offset, .. } = own;
    // The equation is multiplied by `x - b_k`, since the iteration starts on that pole.
    let value = weight + offset * (constant + sum);
    let step = value.fdiv(constant + sum + offset * slope + value * repulsion);
    let noise = ROUNDING * (weight.l1_norm() + offset.l1_norm() * (constant + sizes.l1_norm()));
    let is_felt = step.l1_norm() > f64::EPSILON * offset.l1_norm();
    (value.l1_norm() > noise && is_felt && step.l1_norm() < RANGE).then_some(step)
}

/// Sets the offsets of `terms`.
fn solve(constant: f64, terms: &mut [Term], control: &Control) -> Result<()> {
    let mut packs = vec![Terms::default(); terms.len().div_ceil(LANES)];
    for k in 0..packs.len() * LANES {
        store(&mut packs, k, *terms.get(k).unwrap_or(&Term::ABSENT));
    }
    let kernel = Kernel::chosen();
    let mut moving: Vec<usize> = (0..terms.len()).collect();
    for sweep in 1..=SWEEPS {
        let turn =
            Complex64::new(1.0, if sweep % TURN_EVERY == TURN_EVERY / 2 { 0.01 } else { 0.0 });
        for k in std::mem::take(&mut moving) {
            control.check()?;
            store(&mut packs, k, Term::ABSENT);
            let step = kernel.vectorized(
                #[inline(always)]
                || step(constant, terms[k], &packs),
            );
            if let Some(step) = step {
                terms[k].offset -= step * turn;
                moving.push(k);
            }
            store(&mut packs, k, terms[k]);
        }
    }
    Ok(())
}

/// The offsets for nodes at these `points`, in units of `2^unit`.
fn offsets_in_frame(
    points: &[(Complex64, &Weight)],
    unit: i64,
    control: &Control,
) -> Result<Vec<Scalar>> {
    let largest = points.iter().map(|point| point.1.size().exponent()).fold(unit, i64::max);
    let term = |&(node, weight): &(Complex64, &Weight)| Term {
        node,
        weight: in_units(weight.ball.mid.clone(), largest),
        offset: Complex64::ZERO,
    };
    let mut terms: Vec<Term> = points.iter().map(term).collect();
    solve(((unit - largest) as f64).exp2(), &mut terms, control)?;
    let unscaled = |term: Term| {
        let mut offset = Scalar::from_c64(term.offset, Bits::DOUBLE);
        offset.shift(unit);
        offset
    };
    Ok(terms.into_iter().map(unscaled).collect())
}

/// For the node of each weight, the way to its root.
pub(super) fn offsets<'a>(
    nodes: &[Node],
    mut weights: Vec<&'a Weight>,
    control: &Control,
) -> Result<Vec<(&'a Weight, Scalar)>> {
    let point = |weight: &Weight| &nodes[weight.node].point;
    // With the smallest node as the origin, no other loses digits.
    weights.sort_by_cached_key(|weight| point(weight).above());
    let mut offsets = Vec::new();
    let mut crowds = vec![weights];
    while let Some(crowd) = crowds.pop() {
        control.check()?;
        if let [weight] = crowd[..] {
            let mut offset = weight.ball.mid.clone();
            offset.negate();
            offsets.push((weight, offset));
            continue;
        }
        let gaps: Vec<Scalar> =
            crowd.iter().map(|w| difference(point(w), point(crowd[0]))).collect();
        let unit = gaps.iter().map(Scalar::magnitude_exponent).max().unwrap_or(0);
        let blur = |z: Complex64| CROWDED * z.l1_norm() + RANGE.recip();
        let (mut crowded, loose): (Vec<_>, Vec<_>) =
            gaps.into_iter().map(|gap| in_units(gap, unit)).zip(crowd).partition(|(z, weight)| {
                weight.clearance.shifted(-unit) < Magnitude::from(blur(*z))
            });
        let found = offsets_in_frame(&loose, unit, control)?;
        offsets.extend(loose.into_iter().map(|point| point.1).zip(found));
        while let Some(&(first, _)) = crowded.first() {
            let is_near = |point: &mut (Complex64, _)| {
                (point.0 - first).l1_norm() < CROWD_REACH * blur(first)
            };
            crowds.push(crowded.extract_if(.., is_near).map(|point| point.1).collect());
        }
    }
    Ok(offsets)
}
