//! From a root of the rewritten system to the user's unknowns, in doubles and without proof.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::rewriting::Role;
use super::rewritten::{Coordinate, Inequality, Rewritten};
use super::{Factors, Polynomial};

/// A polynomial in doubles.
#[derive(Clone, Debug)]
pub(crate) struct Terms(Vec<(Complex64, Factors)>);

impl Terms {
    /// In the variables from `first` on.
    pub fn new(polynomial: &Polynomial, first: usize) -> Self {
        let factors =
            |m: &[u32]| m[first..].iter().copied().enumerate().filter(|f| f.1 > 0).collect();
        Self(polynomial.terms().map(|(c, m)| (c.to_complex64(), factors(m))).collect())
    }

    pub fn each_at(&self, point: &[Complex64]) -> impl Iterator<Item = Complex64> {
        self.0.iter().map(|(coefficient, factors)| {
            factors.iter().fold(*coefficient, |term, &(k, exponent)| term * point[k].powu(exponent))
        })
    }
}

#[derive(Clone, Debug)]
struct Bound {
    value: Terms,
    angles: Vec<(usize, f64)>,
    is_strict: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Admission {
    pub is_solution: bool,
    /// Whether a branch point or the boundary of an inequality is too near for doubles to decide.
    pub is_borderline: bool,
}

impl Admission {
    const REFUSED: Self = Self { is_solution: false, is_borderline: false };
}

/// No call allocates.
#[derive(Clone, Debug)]
pub(crate) struct Sieve {
    derived: Vec<(Role, Terms)>,
    coordinates: Vec<Coordinate>,
    /// The variable of each root, and the largest argument that it may have.
    sectors: Vec<(usize, f64)>,
    bounds: Vec<Bound>,
}

impl Rewritten {
    pub fn sieve(&self) -> Sieve {
        let bound = |inequality: &Inequality| Bound {
            value: Terms::new(&inequality.value, 0),
            angles: inequality.angles.iter().map(|(k, w)| (*k, w.to_complex64().re)).collect(),
            is_strict: inequality.is_strict,
        };
        let derived = self.derived.iter();
        Sieve {
            derived: derived.map(|h| (h.role, Terms::new(&h.argument, self.unknowns))).collect(),
            coordinates: self.coordinates.clone(),
            sectors: self.branches.iter().map(|b| (b.variable, PI / f64::from(b.index))).collect(),
            bounds: self.inequalities.iter().map(bound).collect(),
        }
    }
}

/// The angle with its real part in (-π, π], up to `slack`.
fn angle(cos: Complex64, sin: Complex64, slack: f64) -> Complex64 {
    let (forward, backward) = (cos + Complex64::I * sin, cos - Complex64::I * sin);
    let logarithm = if forward.norm() >= backward.norm() { forward.ln() } else { -backward.ln() };
    let turned = if logarithm.im <= slack - PI { logarithm.im + 2.0 * PI } else { logarithm.im };
    Complex64::new(turned, if cos.im == 0.0 && sin.im == 0.0 { 0.0 } else { -logarithm.re })
}

impl Sieve {
    /// Fills in the derived parameters, which follow the user's.
    pub fn derive(&self, parameters: &mut [Complex64]) {
        let first = parameters.len() - self.derived.len();
        for (k, (role, argument)) in (first..).zip(&self.derived) {
            parameters[k] = role.of_double(argument.each_at(parameters).sum());
        }
    }

    /// Judges a root, and puts the user's unknowns in `out`. `inputs` are the root and all the
    /// parameters. What is within `slack` of a boundary, relatively, is taken to be on it.
    pub fn admit(&self, inputs: &[Complex64], slack: f64, out: &mut [Complex64]) -> Admission {
        for (value, coordinate) in out.iter_mut().zip(&self.coordinates) {
            *value = match *coordinate {
                Coordinate::Variable(k) => inputs[k],
                Coordinate::Angle { cos, sin } => angle(inputs[cos], inputs[sin], slack),
            };
        }
        let mut admission = Admission { is_solution: true, is_borderline: false };
        if self.sectors.is_empty() && self.bounds.is_empty() {
            return admission;
        }
        let blur = slack * out.iter().map(|x| x.l1_norm()).fold(0.0, f64::max);
        if !self.bounds.is_empty() && out.iter().any(|x| x.im.abs() > blur) {
            return Admission::REFUSED;
        }
        for &(k, widest) in &self.sectors {
            let argument = inputs[k].arg() - slack;
            if inputs[k].l1_norm() <= blur {
                admission.is_borderline = true;
            } else if !(-widest < argument && argument <= widest) {
                return Admission::REFUSED;
            }
        }
        for bound in &self.bounds {
            let angles = bound.angles.iter().map(|&(k, weight)| out[k] * weight);
            let terms = bound.value.each_at(inputs).chain(angles);
            let add = |(sum, size): (Complex64, f64), x: Complex64| (sum + x, size + x.l1_norm());
            let (value, size) = terms.fold((Complex64::ZERO, 0.0), add);
            let margin = slack * size + blur;
            if !(value.im.abs() <= margin && value.re >= -margin) {
                return Admission::REFUSED;
            }
            admission.is_borderline |= value.re <= margin;
            // A tiny concentration is positive, however large the others are.
            admission.is_solution &= !bound.is_strict || value.re > slack * size;
        }
        admission
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Constant, parse, solve};

    #[test]
    fn it_admits_the_roots_that_the_proof_admits() {
        for text in [
            "sqrt(x + 2*a) = x",
            "x^2 = a + 1; y = sqrt(x) + x^(1/3)/a",
            "a*sin(t + a) + cos(t) = 1/sqrt(a)",
            "cos(t) = -a",
            "sin(t)*(2*cos(t) - 1); -1 < t <= pi",
            "x^3 = a^2*x; x >= 0; x != a",
            "x^4 = a; x > 0",
        ] {
            let system = parse(&format!("params: a \n {text}")).unwrap();
            let proven = solve(system.substitute([("a", 3)]).unwrap()).unwrap();
            let rewritten = system.rewritten().unwrap();
            let exact = rewritten.parameters(vec![3.into()]).unwrap();
            let mut parameters = vec![Complex64::from(3.0); exact.len()];
            rewritten.sieve().derive(&mut parameters);
            let is_near = |(a, b): (&Complex64, Complex64)| (a - b).norm() < 1e-12;
            assert!(parameters.iter().zip(exact.iter().map(Constant::to_complex64)).all(is_near));

            let names = &rewritten.system.vars()[rewritten.unknowns..];
            let instance = rewritten.system.substitute(names.iter().zip(&exact)).unwrap();
            let mut admitted = 0;
            for root in solve(instance).unwrap() {
                let inputs = [root.to_complex64(), parameters.clone()].concat();
                let mut out = vec![Complex64::ZERO; proven.vars().len()];
                if rewritten.sieve().admit(&inputs, 1e-9, &mut out).is_solution {
                    admitted += 1;
                    let mut points = proven.iter().map(|root| root.to_complex64());
                    assert!(points.any(|point| out.iter().zip(point).all(is_near)), "{text}");
                }
            }
            assert!(admitted == proven.len() && admitted > 0, "{text}");
        }
    }
}
