//! A short cut to a cluster, on which secular equations close in only linearly.
//!
//! The centre of `m` close roots is near a simple root of the derivative of order `m - 1`, which
//! Newton's method finds quadratically. The Taylor coefficients there tell how far from it the
//! roots lie. Nothing here is trusted.

use super::guesses::first_guesses;
use super::nodes::{Node, RESOLUTION, Weight, difference, moved};
use super::values::Evaluator;
use crate::arith::{Ball, Bits, Magnitude, Scalar};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// A cluster is this many bits narrower than its distance from the other nodes.
const ISOLATION: i64 = 3;
/// Nodes whose spread is right to this many bits are left where they are.
const SLACK: i64 = 3;
/// A node whose weight is this many bits below its clearance is about to converge by itself.
const CONVERGING: i64 = 12;

struct Cluster {
    members: Vec<usize>,
    width: Magnitude,
}

/// The smallest cluster of free nodes around node `k`, which may be all the nodes.
fn around(nodes: &[Node], k: usize, is_free: &[bool]) -> Option<Cluster> {
    let distances = nodes.iter().map(|node| node.distance(&nodes[k])).zip(0..);
    let (mut nearest, others): (Vec<_>, Vec<_>) = distances.partition(|node| is_free[node.1]);
    let fence = others.into_iter().map(|node| node.0).min().unwrap_or(Magnitude::INFINITE);
    nearest.retain(|node| node.0 < fence);
    nearest.sort_unstable();
    (2..=nearest.len()).find_map(|size| {
        let width = nearest[size - 1].0;
        let clearance = nearest.get(size).map_or(fence, |next| next.0);
        let members = || nearest[..size].iter().map(|node| node.1).collect();
        (width.shifted(ISOLATION) < clearance).then(|| Cluster { members: members(), width })
    })
}

/// Disjoint clusters among the nodes of `weights`, the smaller ones first.
fn clusters(nodes: &[Node], weights: &[&Weight], control: &Control) -> Result<Vec<Cluster>> {
    let mut is_free = vec![false; nodes.len()];
    weights.iter().for_each(|weight| is_free[weight.node] = true);
    let mut seeds = weights.to_vec();
    seeds.retain(|weight| weight.size().shifted(CONVERGING) > weight.clearance);
    seeds.sort_by_key(|weight| weight.clearance);
    let mut clusters = Vec::new();
    for seed in seeds {
        control.check()?;
        if is_free[seed.node]
            && let Some(cluster) = around(nodes, seed.node, &is_free)
        {
            cluster.members.iter().for_each(|&member| is_free[member] = false);
            clusters.push(cluster);
        }
    }
    Ok(clusters)
}

impl Cluster {
    /// The centre, and the precision that shows the value there; `None` if it is not among the nodes.
    fn centre(
        &self,
        nodes: &[Node],
        polynomial: &Evaluator,
        control: &Control,
    ) -> Result<Option<(Scalar, Bits)>> {
        let mut simple = polynomial.derivative();
        for _ in 2..self.members.len() {
            control.check()?;
            simple = simple.derivative();
        }
        let slope = simple.derivative();
        let first = &nodes[self.members[0]];
        let known = first.bits.max(first.point.bits());
        let mut bits = polynomial.affordable(known.0.into());
        let mut centre = first.point.clone();
        let mut last_step = self.width.shifted(SLACK);
        loop {
            centre.set_bits(bits);
            for _ in 0..bits.0.ilog2() {
                let value = simple.value(&centre, bits, control)?;
                if value.may_be_zero() {
                    break;
                }
                let step = value.mid.over(&slope.value(&centre, bits, control)?.mid);
                if step.above() >= last_step {
                    break;
                }
                centre.accumulate(true, &step);
                last_step = step.above().shifted(-1);
            }
            if difference(&centre, &first.point).above() > self.width.shifted(1) {
                return Ok(None);
            }
            let value = polynomial.value(&centre, bits, control)?;
            if !value.may_be_zero() || bits >= polynomial.most_bits() {
                return Ok(Some((centre, bits)));
            }
            bits = polynomial.affordable(bits.doubled().0.into());
            last_step = self.width;
        }
    }

    /// New nodes for the members; none if they would be no better.
    fn spread(
        &self,
        nodes: &[Node],
        polynomial: &Evaluator,
        control: &Control,
    ) -> Result<Vec<Node>> {
        let Some((centre, bits)) = self.centre(nodes, polynomial, control)? else {
            return Ok(Vec::new());
        };
        // Where noise hides the roots, these bounds put the nodes at its edge.
        let mut sizes = vec![polynomial.value(&centre, bits, control)?.above()];
        let mut derivative = polynomial.derivative();
        let mut factorial = Magnitude::ONE;
        for order in 1..=self.members.len() {
            if order > 1 {
                derivative = derivative.derivative();
            }
            factorial = factorial * (order as f64).into();
            sizes.push(derivative.value(&centre, bits, control)?.above() / factorial);
        }
        if sizes.iter().any(|size| !size.is_finite()) {
            return Ok(Vec::new());
        }
        let ball = |size: &Magnitude| Ball::exact(Scalar::real(size.to_float()));
        let offsets = first_guesses(&sizes.iter().rev().map(ball).collect::<Vec<_>>(), bits);
        let width = offsets.iter().map(Scalar::above).max().unwrap_or_default();
        if offsets.len() != self.members.len() || width.shifted(SLACK) >= self.width {
            return Ok(Vec::new());
        }
        let node = |x: &Scalar| Node::new(moved(&centre, x, x.above().shifted(-RESOLUTION)), bits);
        Ok(offsets.iter().map(node).collect())
    }
}

/// Starts each cluster among the nodes of `weights` afresh, at the scale of its roots. Returns the
/// nodes that moved.
pub(super) fn restart(
    nodes: &mut [Node],
    weights: &[&Weight],
    polynomial: &Evaluator,
    control: &Control,
) -> Result<Vec<usize>> {
    let clusters = clusters(nodes, weights, control)?;
    let work = 10 * clusters.len() * polynomial.cost();
    let fresh =
        control.map(&clusters, work, |cluster| cluster.spread(nodes, polynomial, control))?;
    let mut restarted = Vec::new();
    for (cluster, fresh) in clusters.iter().zip(fresh) {
        for (&member, node) in cluster.members.iter().zip(fresh) {
            nodes[member] = node;
            restarted.push(member);
        }
    }
    Ok(restarted)
}
