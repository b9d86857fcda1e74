//! More digits for nodes that have found their roots. Nothing here is trusted.
//!
//! A step by the weight gains a fixed number of bits for one value, and Newton's doubles them for two.

use rug::Float;

use super::nodes::{MOVE_BITS, Node, RESOLUTION, Weight, crowding, moved};
use super::values::Evaluator;
use crate::arith::{Magnitude, Scalar};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Allows for the other roots' share in the constant of Newton's convergence, in bits.
const GUARD: i64 = 8;

/// A node on its way by Newton's method.
struct Runner<'a> {
    weight: &'a Weight,
    /// A guess at the distance to the root.
    error: Magnitude,
    target: Magnitude,
}

/// The point without its imaginary part, if that is all error.
fn straightened(mut point: Scalar, weight: &Weight, polynomial: &Evaluator) -> Scalar {
    let is_noise = |im: &mut Float| Magnitude::above(im) <= weight.ball.above().shifted(1);
    point.im.take_if(|im| polynomial.is_real() && is_noise(im));
    point
}

fn by_newton(
    nodes: &mut [Node],
    mut runners: Vec<Runner<'_>>,
    polynomial: &Evaluator,
    control: &Control,
) -> Result<()> {
    let derivative = polynomial.derivative();
    while !runners.is_empty() {
        for Runner { weight, error, target } in &mut runners {
            *error = (*error * *error / weight.clearance).shifted(GUARD).max(*target);
        }
        let request = |Runner { weight, error, .. }: &Runner<'_>| {
            let bits = weight.bits_for(error.shifted(RESOLUTION - GUARD), polynomial);
            (&nodes[weight.node].point, bits)
        };
        let points: Vec<_> = runners.iter().map(request).collect();
        let values = polynomial.values(&points, control)?;
        let slopes = derivative.values(&points, control)?;
        for ((Runner { weight, error, .. }, value), slope) in runners.iter().zip(values).zip(slopes)
        {
            let mut step = value.mid.over(&slope.mid);
            step.negate();
            if step.above() < weight.clearance {
                let point = moved(&nodes[weight.node].point, &step, error.shifted(-GUARD));
                let point = straightened(point, weight, polynomial);
                nodes[weight.node] = Node::new(point, weight.bits_for(*error, polynomial));
            }
        }
        runners.retain(|runner| runner.error > runner.target);
    }
    Ok(())
}

/// Moves the nodes whose discs would be wider than their goals. Returns whether there were any.
pub(super) fn refine(
    nodes: &mut [Node],
    weights: &[Weight],
    polynomial: &Evaluator,
    control: &Control,
) -> Result<bool> {
    let rounding = Magnitude::from(weights.len() as f64).shifted(-RESOLUTION - 2);
    // The radius of a disc over its weight.
    let gain = (crowding(weights).shifted(1) + rounding).min(Magnitude::ONE);
    let is_short =
        |weight: &&Weight| !weight.is_lost_in_noise() && weight.size() * gain > weight.goal;
    let mut runners = Vec::new();
    for weight in weights.iter().filter(is_short) {
        let target = weight.goal / gain;
        if weight.size() * gain * gain < target && gain.exponent() < -RESOLUTION / 2 {
            let mut step = weight.ball.mid.clone();
            step.negate();
            let point = moved(&nodes[weight.node].point, &step, weight.size().shifted(-MOVE_BITS));
            let bits = weight.bits_for(weight.size().shifted(-RESOLUTION), polynomial);
            nodes[weight.node] = Node::new(straightened(point, weight, polynomial), bits);
        } else {
            let spare = i64::from(polynomial.most_bits().0) - i64::from(weight.bits.0);
            let target = target.shifted(-GUARD).max(weight.noise.shifted(-spare));
            runners.push(Runner { weight, error: weight.size(), target });
        }
    }
    if !runners.is_empty() {
        by_newton(nodes, runners, polynomial, control)?;
    }
    Ok(weights.iter().any(|weight| is_short(&weight)))
}
