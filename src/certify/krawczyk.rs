//! Krawczyk's test, and Newton's method with a proven error at every step.
//!
//! Let `Y` be near the inverse of the Jacobian `J` at `x0`, and `g(x) = x - Y F(x)`. On the box
//! `X` of radii `r` around `x0`, `|g(x) - g(y)| <= C |x - y|` with `C = |I - Y J(X)|`. If
//! `|Y F(x0)| + C r < r`, then `g` contracts `X` into itself, and `X` holds exactly one root, which
//! is simple. Each application of `g` then multiplies the error by `C`.

use crate::arith::{Ball, Bits, Enclosure, Magnitude, Scalar, is_refined};
use crate::linalg::elimination;
use crate::linalg::pivoting::Partial;
use crate::program::{Evaluator, Part, Program};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Times that a box is widened to fit its own image before the point is given up.
const WIDENINGS: usize = 4;

/// The equations at full precision, and their Jacobian in the arithmetic `T`.
pub(crate) struct Prover<'a, T> {
    values: &'a Evaluator<Ball>,
    jacobian: Evaluator<T>,
    /// The precision of the Jacobian.
    bits: Bits,
    control: &'a Control,
}

/// A box that holds one root, with the map that contracts it.
struct Contraction<T> {
    inverse: Vec<Vec<T>>,
    factors: Factors,
    radii: Vec<Magnitude>,
}

/// Bounds on the entries of a matrix.
type Factors = Vec<Vec<Magnitude>>;

pub(super) fn apply(matrix: &[Vec<Magnitude>], vector: &[Magnitude]) -> Vec<Magnitude> {
    matrix.iter().map(|row| row.iter().zip(vector).map(|(&a, &b)| a * b).sum()).collect()
}

/// `|I - Y J|`, for `J` row by row.
pub(super) fn contraction_factors<T: Enclosure>(
    one: &T,
    inverse: &[Vec<T>],
    jacobian: &[T],
    control: &Control,
) -> Result<Factors> {
    let size = inverse.len();
    let entry = |row: usize, column: usize| {
        let mut entry =
            one.dot_like(inverse[row].iter().zip(jacobian[column..].iter().step_by(size)));
        if row == column {
            entry.add_product(true, one, one);
        }
        entry.bound()
    };
    let row = |row| control.check().map(|()| (0..size).map(|column| entry(row, column)).collect());
    (0..size).map(row).collect()
}

/// Radii `r` above the `floors` with `steps + C r < r`, and the `C` that `factors` gives for them.
pub(super) fn invariant_radii(
    steps: &[Magnitude],
    floors: &[Magnitude],
    factors: impl Fn(&[Magnitude]) -> Result<Factors>,
) -> Result<Option<(Factors, Vec<Magnitude>)>> {
    let mut radii: Vec<Magnitude> =
        steps.iter().zip(floors).map(|(step, &floor)| step.shifted(1) + floor).collect();
    for _ in 0..WIDENINGS {
        let factors = factors(&radii)?;
        let spreads = apply(&factors, &radii).into_iter();
        let image: Vec<Magnitude> =
            spreads.zip(steps).map(|(spread, &step)| spread + step).collect();
        if image.iter().zip(&radii).all(|(image, radius)| image < radius && radius.is_finite()) {
            return Ok(Some((factors, radii)));
        }
        for (radius, image) in radii.iter_mut().zip(image) {
            *radius = image.shifted(1).max(*radius);
        }
    }
    Ok(None)
}

impl<'a, T: Enclosure> Prover<'a, T> {
    pub fn new(
        program: &Program,
        values: &'a Evaluator<Ball>,
        bits: Bits,
        control: &'a Control,
    ) -> Result<Self> {
        Ok(Self { values, jacobian: program.enclosed(Part::Jacobian, bits)?, bits, control })
    }

    fn jacobian_on(&self, centre: &[Ball], radii: impl Fn(usize) -> Magnitude) -> Vec<T> {
        let coordinate = |(k, x): (usize, &Ball)| {
            T::of(&Ball { mid: x.mid.clone(), radius: radii(k) }, 0, self.bits)
        };
        self.jacobian.at(&centre.iter().enumerate().map(coordinate).collect::<Vec<T>>())
    }

    /// An approximate inverse of the Jacobian. Any matrix will do, since the test checks it.
    fn inverse_at(&self, point: &[Ball]) -> Result<Vec<Vec<T>>> {
        let entries = self.jacobian_on(point, |_| Magnitude::ZERO);
        let rows = entries.chunks(point.len()).map(|row| row.iter().map(T::midpoint).collect());
        let one = self.jacobian.one.midpoint();
        let inverse =
            elimination::inverse(rows.collect(), &one, &mut Partial::Largest(self.control))?;
        Ok(inverse.into_iter().map(|row| row.into_iter().map(T::at_point).collect()).collect())
    }

    /// Encloses `Y F(point)`.
    fn correction(&self, inverse: &[Vec<T>], point: &[Ball]) -> Vec<Ball> {
        let values = self.values.at(point);
        let scale = values
            .iter()
            .map(|value| value.above().exponent())
            .max()
            .unwrap_or(0)
            .clamp(-(1 << 30), 1 << 30);
        let scaled: Vec<T> = values.iter().map(|value| T::of(value, -scale, self.bits)).collect();
        inverse
            .iter()
            .map(|row| self.jacobian.one.dot_like(row.iter().zip(&scaled)).to_ball(scale))
            .collect()
    }

    /// Krawczyk's test on boxes around `centre`, given the first correction.
    fn contraction(
        &self,
        inverse: Vec<Vec<T>>,
        centre: &[Ball],
        step: &[Ball],
    ) -> Result<Option<Contraction<T>>> {
        let bits = i64::from(self.values.one.bits().0);
        let floor = |x: &Ball| (x.above() + Magnitude::power_of_two(-bits)).shifted(4 - bits);
        let lengths: Vec<Magnitude> = step.iter().map(Ball::above).collect();
        let found =
            invariant_radii(&lengths, &Vec::from_iter(centre.iter().map(floor)), |radii| {
                let jacobian = self.jacobian_on(centre, |k| radii[k]);
                contraction_factors(&self.jacobian.one, &inverse, &jacobian, self.control)
            })?;
        Ok(found.map(|(factors, radii)| Contraction { inverse, factors, radii }))
    }

    /// Encloses the root near `start`, in at most `steps` steps towards an accuracy of `wanted`.
    ///
    /// `None` if no box around `start` passes the test. A real start on real equations gives a real
    /// midpoint.
    pub fn enclose(
        &self,
        start: &[Scalar],
        wanted: Bits,
        steps: usize,
    ) -> Result<Option<Vec<Ball>>> {
        let centre: Vec<Ball> = start
            .iter()
            .map(|x| Ball::exact(x.clone()).with_bits(self.values.one.bits()).centre())
            .collect();
        let inverse = self.inverse_at(&centre)?;
        let mut step = self.correction(&inverse, &centre);
        let Some(Contraction { inverse, factors, radii }) =
            self.contraction(inverse, &centre, &step)?
        else {
            return Ok(None);
        };
        let (mut point, mut errors) = (centre.clone(), radii.clone());
        for done in 1.. {
            let mut boxes: Vec<Ball> =
                point.iter().zip(&step).map(|(x, step)| x.sub(step)).collect();
            boxes
                .iter_mut()
                .zip(apply(&factors, &errors))
                .for_each(|(x, spread)| x.radius += spread);
            let has_stalled =
                boxes.iter().zip(&errors).all(|(x, &error)| x.radius.shifted(2) > error);
            (point, errors) = boxes.iter().map(|x| (x.centre(), x.radius)).unzip();
            let is_inside = || {
                point
                    .iter()
                    .zip(&centre)
                    .zip(&radii)
                    .all(|((x, centre), &radius)| x.sub(centre).above() <= radius)
            };
            if done == steps || has_stalled || is_refined(&boxes, wanted) || !is_inside() {
                return Ok(Some(boxes));
            }
            self.control.check()?;
            step = self.correction(&inverse, &point);
        }
        Ok(None)
    }

    /// Newton's method without a proof, to bring a rough point within reach of the test.
    pub fn improve(&self, start: &[Scalar], steps: usize) -> Result<Vec<Scalar>> {
        let mut point: Vec<Ball> = start
            .iter()
            .map(|x| Ball::exact(x.clone()).with_bits(self.values.one.bits()).centre())
            .collect();
        for _ in 0..steps {
            let step = self.correction(&self.inverse_at(&point)?, &point);
            point = point.iter().zip(&step).map(|(x, step)| x.sub(step).centre()).collect();
        }
        Ok(point.into_iter().map(|x| x.mid).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Disc;
    use crate::poly::Scaling;

    /// What each arithmetic makes of a start.
    fn enclosures(text: &str, start: &[(f64, f64)]) -> [Option<Vec<Ball>>; 2] {
        let (system, control, bits) = (crate::parse(text).unwrap(), Control::default(), Bits(200));
        let equations =
            Program::balanced(&system.iter().collect::<Vec<_>>(), &Scaling::none(start.len()));
        let values = &equations.enclosed(Part::Values, bits).unwrap();
        let start: Vec<Scalar> = start
            .iter()
            .map(|&(re, im)| Scalar::from_c64(num_complex::Complex64::new(re, im), bits))
            .collect();
        let fast = Prover::<Disc>::new(&equations, values, Bits::DOUBLE, &control).unwrap();
        let plain = Prover::<Ball>::new(&equations, values, bits, &control).unwrap();
        [
            fast.enclose(&start, Bits(100), 50).unwrap(),
            plain.enclose(&start, Bits(100), 50).unwrap(),
        ]
    }

    #[test]
    fn a_box_around_a_root_is_accepted_and_refined() {
        for boxes in enclosures("x^2 - 2; x*y - 2", &[(1.414, 0.0), (1.415, 0.0)]) {
            let root = Ball::exact(Scalar::real(rug::Float::with_val(400, 2).sqrt()));
            assert!(boxes.unwrap().iter().all(|x| x.is_accurate_to(Bits(100)) && root.may_meet(x)));
        }
    }

    #[test]
    fn a_box_without_a_root_is_rejected() {
        // The residuals are tiny, but the first system has no real root and the second none at all.
        assert_eq!(enclosures("(x - 1)^2 + 1e-20", &[(1.0 + 1e-10, 0.0)]), [None, None]);
        assert_eq!(enclosures("x*y - 1; x", &[(1e-12, 0.0), (1e12, 0.0)]), [None, None]);
        assert_eq!(enclosures("x^2 - 2", &[(0.1, 3.0)]), [None, None]);
    }

    #[test]
    fn a_multiple_root_is_rejected() {
        assert_eq!(enclosures("(x - 1)^2", &[(1.0 + 1e-9, 0.0)]), [None, None]);
        assert_eq!(enclosures("(x - 1)^2", &[(1.0, 0.0)]), [None, None]);
    }
}
