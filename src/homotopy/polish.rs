//! One Newton step beyond doubles for many roots at once. In lanes it costs a fraction of the step
//! in balls that it spares the proof.

use super::Point;
use super::compiled::Compiled;
use crate::arith::expansion::Twice;
use crate::arith::pack::Pack;
use crate::arith::wide::{LANES, Wide};
use crate::arith::{Kernel, Number, Scalar};
use crate::linalg::elimination;
use crate::linalg::pivoting::Lanewise;
use crate::program::Program;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// A guess at the nanoseconds for one root, and each value or derivative.
const COST_PER_OUTPUT: usize = 100;

/// Simple roots of `target` in doubles, with about twice their digits.
pub(crate) fn polished(
    target: &Program,
    roots: &[&Point],
    control: &Control,
) -> Result<Vec<Vec<Scalar>>> {
    let (compiled, size) = (Compiled::<Twice>::new(target, Twice::BITS)?, target.unknowns);
    let (one, width) = (&compiled.one, size + 2);
    let polish = |roots: &[&Point]| {
        let coordinate = |k| one.exact_like(&Wide::from_fn(|lane| roots[lane % roots.len()][k]));
        let mut point: Vec<Twice> = (0..size).map(coordinate).collect();
        let mut rows = vec![one.zero_like(); size * width];
        compiled.evaluate(&point, &mut Vec::new(), &mut rows);
        // Only the residual needs the digits.
        let mut rows: Vec<Wide> = rows.iter().map(Pack::doubles).collect();
        Kernel::chosen().vectorized(
            #[inline(always)]
            || elimination::solve(&mut rows, size, 2, &mut Lanewise),
        )?;
        for (x, row) in point.iter_mut().zip(rows.chunks(width)) {
            x.add_product(true, one, &one.exact_like(&row[size]));
        }
        let lane = |lane| point.iter().filter_map(|x| x.precise(lane)).collect();
        Ok((0..roots.len()).map(lane).collect::<Vec<Vec<Scalar>>>())
    };
    let work = COST_PER_OUTPUT * target.outputs() * roots.len();
    Ok(control.map(roots.chunks(LANES), work, polish)?.into_iter().flatten().collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Ball;
    use crate::poly::Scaling;

    #[test]
    fn each_root_gets_twice_the_digits() {
        let system = crate::parse("x^2 - 2; y^2 + 3 + (x^2 - 2)*y").unwrap();
        let target = Program::balanced(&Vec::from_iter(&system), &Scaling::none(2));
        let root = |k: usize| -> Point {
            let [a, b] = [k % 2, k / 2 % 2].map(|bit| 1.0 - 2.0 * bit as f64);
            vec![(a * 2f64.sqrt()).into(), num_complex::Complex64::new(0.0, b * 3f64.sqrt())]
        };
        let roots: Vec<Point> = (0..LANES + 3).map(root).collect();
        let found = polished(&target, &Vec::from_iter(&roots), &Control::default()).unwrap();
        assert_eq!(found.len(), roots.len());
        for (point, rough) in found.iter().zip(&roots) {
            for ((x, rough), square) in point.iter().zip(rough).zip([2, -3]) {
                let (x, square) = (Ball::exact(x.clone()), Ball::rounded(square, x.bits()));
                assert!(x.mul(&x).sub(&square).above() < 1e-29.into());
                assert!((x.mid.to_c64() - rough).norm() < 1e-15);
            }
        }
    }
}
