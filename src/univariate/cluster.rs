//! A short cut for Aberth's iteration, which closes in on a cluster by only a bit or so a sweep.
//!
//! The centre of `m` close roots is near a simple root of the derivative of order `m - 1`, and the
//! Taylor coefficients there tell how far from it they lie. Nothing here is trusted.

use super::guesses::first_guesses;
use crate::arith::{Ball, Magnitude, Scalar};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// A cluster is this many bits narrower than its distance from the other points.
const ISOLATION: i64 = 5;
/// Points whose spread is right to this many bits are left where they are.
const SLACK: i64 = 3;

struct Cluster {
    members: Vec<usize>,
    width: Magnitude,
    /// The distance to the nearest other point.
    clearance: Magnitude,
}

/// The smallest cluster around point `k`, which may be all the points.
fn around(roots: &[Scalar], k: usize) -> Option<Cluster> {
    let distance = |root: &Scalar| {
        let mut gap = root.clone();
        gap.accumulate(true, &roots[k]);
        gap.above()
    };
    let mut nearest: Vec<(Magnitude, usize)> = roots.iter().map(distance).zip(0..).collect();
    nearest.sort_unstable();
    (2..=roots.len()).find_map(|size| {
        let width = nearest[size - 1].0;
        let clearance = nearest.get(size).map_or(Magnitude::INFINITE, |next| next.0);
        (width.shifted(ISOLATION) < clearance).then(|| Cluster {
            members: nearest[..size].iter().map(|point| point.1).collect(),
            width,
            clearance,
        })
    })
}

/// The Taylor polynomial of this degree at `centre`, from the leading coefficient down.
fn expansion(
    polynomial: &[Ball],
    centre: &Scalar,
    degree: usize,
    control: &Control,
) -> Result<Vec<Ball>> {
    let (mut rest, centre) = (polynomial.to_vec(), Ball::exact(centre.clone()));
    for order in 0..=degree {
        control.check()?;
        for k in 1..rest.len() - order {
            let (done, next) = rest.split_at_mut(k);
            next[0].accumulate_product(false, &done[k - 1], &centre);
        }
    }
    Ok(rest.split_off(rest.len() - 1 - degree))
}

/// New points for a cluster; `None` if they would be no better.
fn spread(
    polynomial: &[Ball],
    mut centre: Scalar,
    cluster: &Cluster,
    control: &Control,
) -> Result<Option<Vec<Scalar>>> {
    let (size, bits, mut last_step) = (cluster.members.len(), centre.bits(), cluster.clearance);
    let mut local = expansion(polynomial, &centre, size, control)?;
    for _ in 0..bits.0.ilog2() {
        let step = local[1].mid.over(&local[0].mul(&Ball::rounded(size as u64, bits)).mid);
        if local[1].may_be_zero() || step.above().shifted(1) >= last_step {
            break;
        }
        centre.accumulate(true, &step);
        (last_step, local) = (step.above(), expansion(polynomial, &centre, size, control)?);
    }
    if local[0].may_be_zero() {
        return Ok(None);
    }
    // Where noise hides the roots, the points go to its edge.
    let bound = |c: &Ball| Ball::exact(Scalar::real(c.above().to_float()));
    let mut points = first_guesses(&local.iter().map(bound).collect::<Vec<_>>(), bits);
    let width = points.iter().map(Scalar::above).max().unwrap_or_default();
    let is_news = width.shifted(SLACK) < cluster.width || cluster.width.shifted(SLACK) < width;
    points.iter_mut().for_each(|point| _ = point.accumulate(false, &centre));
    Ok((is_news && width.shifted(SLACK) < cluster.clearance).then_some(points))
}

/// Starts each cluster of `moving` points afresh, at the scale of its roots.
pub(crate) fn restart(
    polynomial: &[Ball],
    roots: &mut [Scalar],
    moving: &[usize],
    control: &Control,
) -> Result<()> {
    let mut is_free = vec![false; roots.len()];
    moving.iter().for_each(|&k| is_free[k] = true);
    for &k in moving {
        control.check()?;
        if is_free[k]
            && let Some(cluster) = around(roots, k)
            && cluster.members.iter().all(|&member| is_free[member])
        {
            cluster.members.iter().for_each(|&member| is_free[member] = false);
            let points = spread(polynomial, roots[k].clone(), &cluster, control)?;
            for (&member, point) in cluster.members.iter().zip(points.into_iter().flatten()) {
                roots[member] = point;
            }
        }
    }
    Ok(())
}
