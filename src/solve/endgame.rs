//! From the paths that end at singular points to boxes around the multiple roots.
//!
//! As many paths end at a root as its multiplicity. One of them is followed again in more
//! precision, which brings it within reach of the local proof. The root then accounts for the others.

use num_complex::Complex64;

use super::course::Course;
use crate::arith::expansion::{Fourfold, Twice};
use crate::arith::{Bits, Located};
use crate::certify::multiple_roots::MultipleRoots;
use crate::certify::simple_roots::SimpleRoots;
use crate::homotopy::tracker::End;
use crate::homotopy::{Care, Fate, Point, Starts, WAVE};
use crate::runtime::control::Phase;
use crate::runtime::error::Result;

/// Ends are taken to belong together within this relative distance.
const NEARBY: f64 = 0.05;
/// A path ends with its precision over the depth of the root right, so from here it needs more.
const DEEP: usize = 5;
/// Roots that are worked on at once.
const ROOTS_PER_WAVE: usize = 16;
/// The search is given up when the failures exceed the roots by so many.
const MOST_FAILURES: usize = 4;

fn distance(a: &Point, b: &Point) -> f64 {
    let apart = |(a, b): (&Complex64, &Complex64)| (a - b).l1_norm() / (1.0 + a.l1_norm());
    a.iter().zip(b).map(apart).fold(0.0, f64::max)
}

/// A path that no root accounts for.
struct Unclaimed {
    path: u64,
    /// In doubles.
    end: Point,
    is_tried: bool,
}

/// Some untried paths that seem to lead to different roots, which are not conjugate either.
fn next_wave(unclaimed: &mut [Unclaimed], is_real: bool) -> Vec<u64> {
    let (mut paths, mut ends) = (Vec::new(), Vec::<Point>::new());
    for candidate in unclaimed.iter_mut().filter(|candidate| !candidate.is_tried) {
        if paths.len() < ROOTS_PER_WAVE && ends.iter().all(|x| distance(x, &candidate.end) > NEARBY)
        {
            candidate.is_tried = true;
            paths.push(candidate.path);
            ends.push(candidate.end.clone());
            ends.extend(is_real.then(|| candidate.end.iter().map(Complex64::conj).collect()));
        }
    }
    paths
}

/// Drops the paths that end nearest to a root.
fn claim(unclaimed: &mut Vec<Unclaimed>, centre: &Point, multiplicity: usize) {
    for _ in 0..multiplicity {
        let distances = unclaimed.iter().map(|candidate| distance(centre, &candidate.end));
        let nearest = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((place, _)) = nearest.filter(|nearest| nearest.1 < NEARBY) {
            unclaimed.swap_remove(place);
        }
    }
}

/// Looks for the multiple roots at the ends of `paths`.
pub(super) fn locate(
    course: &Course,
    starts: &Starts<'_>,
    paths: &[u64],
    simple: &SimpleRoots<'_>,
    roots: &mut MultipleRoots<'_>,
) -> Result<()> {
    let (control, count) = (roots.control, roots.sought.distinct);
    let mut unclaimed = Vec::new();
    for wave in paths.chunks(WAVE) {
        let ends = starts.follow(wave, Care::thorough(Bits::DOUBLE), Bits::DOUBLE, control)?;
        let points = course.lifted(ends.iter().map(End::scalars).collect())?;
        for ((&path, end), point) in wave.iter().zip(ends).zip(points) {
            if end.fate != Fate::Diverged && simple.label_of(&Located::near(point)).is_none() {
                unclaimed.push(Unclaimed { path, end: end.point, is_tried: false });
            }
        }
    }
    let bits = if roots.sought.depth < DEEP { Twice::BITS } else { Fourfold::BITS };
    let mut failures = 0;
    while roots.found().len() < count && failures <= roots.found().len() + MOST_FAILURES {
        let before = roots.found().len();
        control.report(Phase::Roots, before, count)?;
        let wave = next_wave(&mut unclaimed, starts.target.is_real);
        if wave.is_empty() {
            break;
        }
        let ends = starts.follow(&wave, Care::thorough(bits), bits, control)?;
        let finite = ends.iter().filter(|end| end.fate != Fate::Diverged);
        failures += roots.add(course.lifted(finite.map(End::scalars).collect())?)?;
        for root in &roots.found()[before..] {
            claim(&mut unclaimed, &course.place_of(root), root.multiplicity);
        }
    }
    Ok(())
}
