//! Approximate roots of an ill-conditioned polynomial, by way of secular equations.
//!
//! For distinct nodes `b`, a monic `p` has the roots of `1 + Σ w_i / (x - b_i)`, where
//! `w_i = p(b_i) / Π (b_i - b_j)`. The nearer the nodes are to the roots, the better that equation
//! is conditioned. So Aberth's iteration runs on it in doubles, its results are the next nodes, and
//! only the values `p(b_i)` need long numbers. This is Bini and Robol's method. It proves nothing.

use num_complex::Complex64;
use rug::{Assign, Float};

use crate::arith::{Ball, Bits, Magnitude, Scalar};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// A node is a root once its weight is this small a part of it.
const CONVERGED: f64 = 16.0 * f64::EPSILON;
/// Nodes at this relative distance are a cluster, which is left to longer numbers.
const CROWDED: f64 = 1e-11;
/// Distances stay within this factor of the largest start, so that their squares are in range.
const RANGE: f64 = 1e100;
/// Sweeps on one equation: more of them save evaluations of the polynomial.
const SWEEPS: usize = 60;
/// Equations tried, beyond one for each byte of the precision.
const ROUNDS: u32 = 30;

/// `mantissa * 2^exponent`, and a bound on its error.
#[derive(Clone, Copy, Default)]
struct Long {
    mantissa: Complex64,
    exponent: i64,
    noise: Magnitude,
}

impl Long {
    fn size(&self) -> Magnitude {
        Magnitude::from(self.mantissa.l1_norm()).shifted(self.exponent)
    }
}

#[derive(Default)]
struct Node {
    /// In units of the largest start.
    point: Complex64,
    /// That of the monic polynomial, in the same units.
    value: Option<Long>,
    has_moved: bool,
    correction: Option<Long>,
}

/// The value at `x` of a real polynomial, by dividing it by the real quadratic that has the root
/// `x`, at half the cost of Horner's rule.
fn real_value<'a>(coefficients: impl Iterator<Item = &'a Float>, x: &Scalar, bits: Bits) -> Scalar {
    let (trace, mut norm) = (x.re.clone() << 1u32, Float::new(bits.0));
    x.parts().for_each(|part| norm += part * part);
    // A short factor is a quick one.
    if let Some((mantissa, _)) = norm.to_integer_exp() {
        norm.set_prec((bits.0 - mantissa.find_one(0).unwrap_or(0)).max(Bits::DOUBLE.0));
    }
    let [mut last, mut before, mut product] = [(); 3].map(|()| Float::new(bits.0));
    for coefficient in coefficients {
        product.assign(&before * &norm);
        before.assign(coefficient - &product);
        product.assign(&last * &trace);
        before += &product;
        std::mem::swap(&mut last, &mut before);
    }
    let (mut value, mut mirror) = (Scalar::real(last), x.clone());
    mirror.conjugate();
    value.accumulate_product(true, &Scalar::real(before), &mirror);
    value
}

/// The value at `point` of the monic polynomial whose roots are `2^-unit` times those given.
fn value_at(polynomial: &[Ball], point: Complex64, unit: i64) -> Long {
    let (bits, degree) = (polynomial[0].bits(), polynomial.len() - 1);
    let mut x = Scalar::from_c64(point, Bits::DOUBLE);
    x.shift(unit);
    let mut value = real_value(polynomial.iter().map(|c| &c.mid.re), &x, bits);
    if polynomial.iter().any(|c| c.mid.im.is_some()) {
        let zero = Float::new(Bits::DOUBLE.0);
        let parts = polynomial.iter().map(|c| c.mid.im.as_ref().unwrap_or(&zero));
        value.accumulate(false, &Ball::exact(real_value(parts, &x, bits)).times_i().mid);
    }
    let (size, rounding) = (x.above(), 2 * i64::from(degree.ilog2()) + 4 - i64::from(bits.0));
    let noise = polynomial.iter().fold(Magnitude::ZERO, |noise, c| {
        noise * size + c.radius + Magnitude::power_of_two(c.mid.magnitude_exponent() + rounding)
    });
    let mut value = value.over(&polynomial[0].mid);
    let exponent = if value.is_zero() { 0 } else { value.magnitude_exponent() };
    value.shift(-exponent);
    Long {
        mantissa: value.to_c64(),
        exponent: exponent - unit * degree as i64,
        noise: (noise / polynomial[0].mid.below()).shifted(-unit * degree as i64),
    }
}

/// The weight of node `k`, and the length to measure it by. `None` in a cluster.
fn weight(nodes: &[Node], k: usize) -> Option<(Long, f64)> {
    let (Node { point, value, .. }, mut nearest) = (&nodes[k], RANGE);
    let (mut product, mut exponent) = (Complex64::ONE, 0);
    for other in nodes[..k].iter().chain(&nodes[k + 1..]) {
        let gap = point - other.point;
        (product, nearest) = (product * gap, nearest.min(gap.l1_norm()));
        if nearest < RANGE.recip() + CROWDED * point.l1_norm() {
            return None;
        }
        if !(1e-40..1e40).contains(&product.l1_norm()) {
            let excess = product.l1_norm().log2().round();
            (product, exponent) = (product * (-excess).exp2(), exponent + excess as i64);
        }
    }
    let weight = value.map(|value| Long {
        mantissa: value.mantissa / product,
        exponent: value.exponent - exponent,
        noise: (value.noise / product.norm().into()).shifted(-exponent),
    });
    weight.zip(Some(nearest.max(point.l1_norm())))
}

/// `constant + Σ w / (x - b)`, by its pairs `(b, w)`.
struct Secular {
    constant: f64,
    terms: Vec<(Complex64, Complex64)>,
}

impl Secular {
    /// Aberth's step for the root at `offsets[k]` from its node; `None` if it is lost in rounding.
    fn step(&self, offsets: &[Complex64], k: usize) -> Option<Complex64> {
        let ((node, weight), offset) = (self.terms[k], offsets[k]);
        let (mut sum, mut size) = (Complex64::from(self.constant), self.constant);
        let (mut slope, mut repulsion) = (Complex64::ZERO, Complex64::ZERO);
        let inverse = |z: Complex64| z.conj() * z.norm_sqr().recip();
        for (j, (&(other, weight), shift)) in self.terms.iter().zip(offsets).enumerate() {
            if j != k {
                let gap = node - other + offset;
                let pole = inverse(gap);
                let term = weight * pole;
                (sum, size, slope) = (sum + term, size + term.l1_norm(), slope - term * pole);
                repulsion += pole - inverse(gap - shift);
            }
        }
        // The equation is multiplied by `x - b_k`, since the iteration starts on that pole.
        let value = weight + offset * sum;
        let step = value.fdiv(sum + offset * slope + value * repulsion);
        let is_clear = value.l1_norm() > CONVERGED * (weight.l1_norm() + offset.l1_norm() * size);
        let is_felt = step.l1_norm() > f64::EPSILON * (node + offset).l1_norm();
        (is_clear && is_felt && step.l1_norm() < RANGE).then_some(step)
    }

    /// How far each root is from its node.
    fn solve(&self, control: &Control) -> Result<Vec<Complex64>> {
        let mut offsets = vec![Complex64::ZERO; self.terms.len()];
        let mut moving: Vec<usize> = (0..offsets.len()).collect();
        for _ in 0..SWEEPS {
            for k in std::mem::take(&mut moving) {
                control.check()?;
                if let Some(step) = self.step(&offsets, k) {
                    offsets[k] -= step;
                    moving.push(k);
                }
            }
        }
        Ok(offsets)
    }
}

/// Moves the nodes to the roots of their equation. Returns whether any moved.
fn advance(nodes: &mut [Node], weights: &[(usize, Long)], control: &Control) -> Result<bool> {
    let largest = weights.iter().map(|weight| weight.1.size().exponent()).fold(0, i64::max);
    let scale = |exponent: i64| ((exponent - largest) as f64).exp2();
    let term = |&(k, weight): &(usize, Long)| {
        (nodes[k].point, weight.mantissa * scale(weight.exponent).min(f64::MAX))
    };
    let equation = Secular { constant: scale(0), terms: weights.iter().map(term).collect() };
    let mut has_moved = false;
    for (&(k, _), offset) in weights.iter().zip(equation.solve(control)?) {
        if offset != Complex64::ZERO {
            has_moved = true;
            nodes[k] = Node { point: nodes[k].point + offset, has_moved, ..Node::default() };
        }
    }
    Ok(has_moved)
}

/// Improves `roots`, one for each root of the polynomial, as far as doubles tell them apart.
/// Returns `false` as soon as the precision of the polynomial is seen to be too low for that.
pub(crate) fn approach(
    polynomial: &[Ball],
    roots: &mut [Scalar],
    control: &Control,
) -> Result<bool> {
    let unit = roots.iter().map(Scalar::magnitude_exponent).fold(i32::MIN.into(), i64::max);
    let node = |root: &Scalar| {
        let mut root = root.clone();
        root.shift(-unit);
        Node { point: root.to_c64(), ..Node::default() }
    };
    let (mut nodes, mut is_precise): (Vec<Node>, _) = (roots.iter().map(node).collect(), true);
    for _ in 0..ROUNDS + polynomial[0].bits().0 / 8 {
        let fresh: Vec<&mut Node> = nodes.iter_mut().filter(|node| node.value.is_none()).collect();
        let cost = 200 * fresh.len() * polynomial.len();
        control.map(fresh, cost, |node| {
            node.value = Some(value_at(polynomial, node.point, unit));
            Ok(())
        })?;
        let (mut weights, mut has_converged) = (Vec::new(), true);
        for k in 0..nodes.len() {
            control.check()?;
            let Some((weight, length)) = weight(&nodes, k) else { continue };
            let negligible = Magnitude::from(CONVERGED * length);
            is_precise &=
                weight.noise <= (negligible + weight.size() * CONVERGED.into()).shifted(-4);
            has_converged &= weight.size() <= negligible;
            weights.push((k, weight));
        }
        if is_precise && has_converged {
            // The weights are Weierstrass's corrections, which nearly double the digits.
            for (k, weight) in weights {
                let is_rough = nodes[k].has_moved || roots[k].bits() < Bits::DOUBLE.doubled();
                nodes[k].correction = is_rough.then_some(weight);
            }
            break;
        }
        if !is_precise || !advance(&mut nodes, &weights, control)? {
            break;
        }
    }
    for (root, node) in roots.iter_mut().zip(nodes) {
        if node.has_moved || node.correction.is_some() {
            let Long { mantissa, exponent, .. } = node.correction.unwrap_or_default();
            *root = Scalar::from_c64(-mantissa, root.bits());
            root.shift(exponent);
            root.accumulate(false, &Scalar::from_c64(node.point, Bits::DOUBLE));
            root.shift(unit);
        }
    }
    Ok(is_precise)
}
