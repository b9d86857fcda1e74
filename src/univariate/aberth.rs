//! Isolating the roots of a polynomial, by Bini and Robol's iteration on secular equations.
//!
//! Each round weighs the nodes, and moves those that are not yet roots to the roots of their secular
//! equation. The last weights are also the proof.

use num_complex::Complex64;

use super::guesses::completed;
use super::nodes::{MOVE_BITS, Node, Weight, crowding, moved, weigh};
use super::values::Evaluator;
use super::{cluster, refinement, secular};
use crate::arith::{Ball, Bits, Located, Magnitude, Scalar, are_apart};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// From this degree, one polynomial is solved here before any other method is tried.
pub(crate) const SECULAR_FROM: usize = 24;
/// Rounds at one precision, beyond one for each root and each byte.
const ROUNDS: usize = 50;
/// Rounds before the first search for clusters. The pause doubles whenever none is found.
const PATIENCE: usize = 2;
/// While under one node in this many moves, the others are not weighed again.
const FEW: usize = 8;

/// What to do about a node that needs more precision than the coefficients have.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shortage {
    GiveUp,
    /// It goes as far as the noise allows.
    Endure,
}

/// Approximations of all roots, which last from one precision to the next.
pub(crate) struct Approximations {
    nodes: Vec<Node>,
    /// The nodes to weigh next.
    watched: Vec<usize>,
}

impl Approximations {
    /// Starts from approximations of some roots, which keep their places.
    pub fn new(polynomial: &[Ball], known: Vec<Scalar>) -> Self {
        let mut points = completed(polynomial, known);
        // No relative accuracy would ever be reached on the way to zero.
        if polynomial[polynomial.len() - 1].above().is_zero()
            && let Some(least) = points.iter_mut().min_by_key(|point| point.above())
        {
            *least = Scalar::zero(Bits::DOUBLE);
        }
        let watched = (0..points.len()).collect();
        Self {
            nodes: points.into_iter().map(|point| Node::new(point, Bits(64))).collect(),
            watched,
        }
    }

    /// `None` if some nodes coincided, which are then parted.
    fn weigh(
        &mut self,
        polynomial: &Evaluator,
        wanted: Bits,
        control: &Control,
    ) -> Result<Option<Vec<Weight>>> {
        let weights = weigh(&mut self.nodes, &self.watched, polynomial, wanted, control)?;
        for place in (0..weights.len()).filter(|&place| weights[place].is_none()) {
            self.nudge(self.watched[place], polynomial);
        }
        Ok(weights.into_iter().collect())
    }

    fn nudge(&mut self, k: usize, polynomial: &Evaluator) {
        let point = &self.nodes[k].point;
        let mut offset = Scalar::from_c64(Complex64::cis(k as f64 + 1.0), Bits::DOUBLE);
        let scale = if point.is_zero() { 0 } else { point.magnitude_exponent() };
        offset.shift(scale + 8 - i64::from(point.bits().0));
        let point = moved(point, &offset, offset.above().shifted(-8));
        self.nodes[k] = Node::new(point, polynomial.affordable(0.0));
    }

    /// Moves nodes to the roots of their secular equation.
    fn advance(
        &mut self,
        weights: Vec<&Weight>,
        polynomial: &Evaluator,
        control: &Control,
    ) -> Result<()> {
        for (weight, offset) in secular::offsets(&self.nodes, weights, control)? {
            if !offset.is_zero() {
                let accuracy = offset.above().shifted(-MOVE_BITS);
                let point = moved(&self.nodes[weight.node].point, &offset, accuracy);
                let bits = weight.bits_for(weight.size().shifted(-MOVE_BITS), polynomial);
                self.nodes[weight.node] = Node::new(point, bits);
            }
        }
        Ok(())
    }

    /// The weights of all nodes, once no node is worth moving.
    fn converge(
        &mut self,
        polynomial: &Evaluator,
        wanted: Bits,
        shortage: Shortage,
        control: &Control,
    ) -> Result<Option<Vec<Weight>>> {
        let all: Vec<usize> = (0..self.nodes.len()).collect();
        let mut pause = PATIENCE;
        let mut next_search = pause;
        for round in 0..ROUNDS + all.len() + polynomial.most_bits().0 as usize / 8 {
            let Some(weights) = self.weigh(polynomial, wanted, control)? else {
                continue;
            };
            if shortage == Shortage::GiveUp && weights.iter().any(|weight| weight.is_starved) {
                return Ok(None);
            }
            let is_loose = |weight: &&Weight| !weight.is_separated() && !weight.is_lost_in_noise();
            let mut loose: Vec<&Weight> = weights.iter().filter(is_loose).collect();
            if loose.is_empty() {
                if weights.len() == all.len()
                    && !refinement::refine(&mut self.nodes, &weights, polynomial, control)?
                {
                    return Ok(Some(weights));
                }
                self.watched.clone_from(&all);
                continue;
            }
            self.watched = match FEW * loose.len() < all.len() {
                true => loose.iter().map(|weight| weight.node).collect(),
                false => all.clone(),
            };
            if round >= next_search {
                let restarted = cluster::restart(&mut self.nodes, &loose, polynomial, control)?;
                pause = if restarted.is_empty() { 2 * pause } else { PATIENCE };
                next_search = round + pause;
                loose.retain(|weight| !restarted.contains(&weight.node));
            }
            self.advance(loose, polynomial, control)?;
        }
        self.watched = all;
        self.weigh(polynomial, wanted, control)
    }

    /// A disc for each node, with `wanted` bits if the precision allows. Together they hold all
    /// roots, and each connected part of their union holds as many as it has discs.
    ///
    /// In general those are Gershgorin's discs of `diag(b) - w 1ᵀ`, within `degree * |w_k|` of
    /// `b_k`. With a crowding `c` of at most 1/8, the other terms of the secular equation sum to at
    /// most `4c/3` within `2|w_k|` of `b_k`. By Rouché's theorem one root lies there, and the
    /// equation puts it within `2c|w_k|` of `b_k - w_k`.
    pub fn discs(
        &mut self,
        polynomial: &[Ball],
        wanted: Bits,
        shortage: Shortage,
        control: &Control,
    ) -> Result<Option<Vec<Ball>>> {
        if polynomial[0].may_be_zero() {
            return Ok(None);
        }
        let polynomial = Evaluator::new(polynomial);
        let Some(weights) = self.converge(&polynomial, wanted, shortage, control)? else {
            return Ok(None);
        };
        let crowding = crowding(&weights);
        let disc = |(node, weight): (&Node, &Weight)| {
            let length = (node.point.above() / weight.goal).log2().max(wanted.0.into());
            let bits =
                Bits(length.min(f64::from(wanted.0.max(node.point.bits().0)) + 64.0) as u32 + 8);
            let mut disc = Ball::exact(node.point.clone()).with_bits(bits.max(node.point.bits()));
            if crowding <= Magnitude::power_of_two(-3) {
                disc.accumulate(true, &weight.ball);
                disc.radius += weight.ball.above() * crowding.shifted(1);
            } else {
                disc.radius = weight.ball.above() * (weights.len() as f64).into();
            }
            // A ball with a real midpoint would be an interval.
            disc.mid.accumulate(false, &Ball::zero(bits).times_i().mid);
            disc
        };
        Ok(Some(self.nodes.iter().zip(&weights).map(disc).collect()))
    }
}

/// Disjoint discs, one around each root; `None` if the precision does not separate them.
///
/// `roots` holds approximations of some or all roots, and is left holding better ones of all.
pub(crate) fn isolate(
    polynomial: &[Ball],
    roots: &mut Vec<Scalar>,
    control: &Control,
) -> Result<Option<Vec<Ball>>> {
    if polynomial[0].may_be_zero() {
        return Ok(None);
    }
    let bits = polynomial[0].bits();
    let mut approximations = Approximations::new(polynomial, std::mem::take(roots));
    let Some(discs) = approximations.discs(polynomial, bits, Shortage::Endure, control)? else {
        return Ok(None);
    };
    let discs: Vec<Ball> = discs.into_iter().map(|disc| disc.with_bits(bits)).collect();
    roots.extend(discs.iter().map(|disc| disc.mid.clone()));
    let located: Vec<Located> = discs.iter().map(|x| Located::new(vec![x.clone()], 1)).collect();
    Ok(are_apart(&located, control)?.then_some(discs))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn poor_real_or_equal_starts_lead_to_discs_around_the_roots() {
        // (x - 1) (x^2 + 4) x
        let bits = Bits(127);
        let polynomial = [1, -1, 4, -4, 0].map(|c| Ball::rounded(c, bits));
        let number = |re, im| Scalar::from_c64(Complex64::new(re, im), bits);
        for starts in [&[][..], &[1.0, 1.0, 1.0, 1.0], &[-3.0, 0.0, 0.5, 7.0], &[1e200, 1e-200]] {
            let mut starts = starts.iter().map(|&x| number(x, 0.0)).collect();
            let discs = isolate(&polynomial, &mut starts, &Control::default()).unwrap().unwrap();
            for root in [number(1.0, 0.0), number(0.0, 2.0), number(0.0, -2.0), number(0.0, 0.0)] {
                assert!(discs.iter().any(|disc| disc.may_meet(&Ball::exact(root.clone()))));
            }
            assert!(discs.iter().all(|disc| disc.radius < Magnitude::power_of_two(-110)));
        }
    }

    #[test]
    fn roots_that_the_radii_may_join_are_refused() {
        // (x - 1)^2 - 2^-60
        let bits = Bits(127);
        let with_radius = |exponent| {
            let mut polynomial = [1, -2, 1].map(|c| Ball::rounded(c, bits));
            polynomial[2].accumulate(true, &Ball::one(bits).shifted(-60));
            polynomial[2].radius = Magnitude::power_of_two(exponent);
            isolate(&polynomial, &mut Vec::new(), &Control::default()).unwrap()
        };
        assert_eq!(with_radius(-60), None);
        assert!(with_radius(-70).unwrap().iter().all(|x| x.radius > Magnitude::power_of_two(-42)));
    }
}
