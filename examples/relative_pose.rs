//! Estimates the relative pose of two cameras by RANSAC, from matches of which 40% are wrong.
//!
//! The five-point solver is learnt from its equations. Each sample of five matches is one instance,
//! and each real root is an essential matrix, which the other matches then vote on.

mod problems;

use std::array::from_fn;

use floatgb::{Batch, Error, Family, parse};
use problems::{FIVE_POINT, Pose, Random, Vector, cross, dot, fitting_matrices, plus, unit};

const MATCHES: usize = 200;
const WRONG: usize = 80;
const SAMPLES: usize = 500;
/// The error of a right match, and the distance up to which one agrees, in focal lengths.
const NOISE: f64 = 1e-4;
const THRESHOLD: f64 = 3e-4;

type Match = [Vector; 2];
/// Row by row.
type Matrix = [f64; 9];

fn observe(pose: &Pose, random: &mut Random) -> Vec<Match> {
    let observe_one = |k: usize| {
        let [first, second] = pose.images(random.in_view(), 1.0);
        let [u, v, _] = if k < WRONG { pose.images(random.in_view(), 1.0)[1] } else { second };
        let [du, dv] = random.within(NOISE);
        [first, [u + du, v + dv, 1.0]]
    };
    (0..MATCHES).map(observe_one).collect()
}

fn times(matrix: Matrix, vector: Vector) -> Vector {
    from_fn(|i| dot(from_fn(|j| matrix[3 * i + j]), vector))
}

/// The matches that lie near their epipolar lines.
fn supporters(essential: Matrix, matches: &[Match]) -> impl Iterator<Item = &Match> {
    matches.iter().filter(move |[first, second]| {
        let line = times(essential, *first);
        dot(line, *second).abs() < THRESHOLD * line[0].hypot(line[1])
    })
}

fn ransac(matches: &[Match], random: &mut Random) -> Result<Matrix, Error> {
    let family = Family::new(parse(FIVE_POINT.text)?)?;
    let mut batch = Batch::default();
    let mut order = matches.to_vec();
    let (mut best, mut most) = ([0.0; 9], 0);
    for _ in 0..SAMPLES {
        (0..5).for_each(|k| order.swap(k, random.between(k as f64, MATCHES as f64) as usize));
        let matrices = fitting_matrices(&order[..5], random);
        family.solve_real_into(matrices.as_flattened(), &mut batch)?;
        for root in batch.instance(0).roots() {
            let essential = (0..3).fold(matrices[3], |sum, k| plus(sum, root[k], matrices[k]));
            let votes = supporters(essential, matches).count();
            if votes > most {
                (best, most) = (essential, votes);
            }
        }
    }
    Ok(best)
}

/// Of the four poses with this essential matrix, the one that has most points in front of both cameras.
fn decompose(essential: Matrix, matches: &[Match]) -> Pose {
    let essential = unit(essential).map(|entry| entry * 2f64.sqrt());
    let columns: [Vector; 3] = from_fn(|j| from_fn(|i| essential[3 * i + j]));
    let cofactors: [Vector; 3] = from_fn(|j| cross(columns[(j + 1) % 3], columns[(j + 2) % 3]));
    let longest = cofactors.into_iter().reduce(|a, b| if dot(a, a) > dot(b, b) { a } else { b });
    let direction = unit(longest.unwrap_or_default());
    let candidate = |(twist, side): (f64, f64)| {
        // The columns of the rotation, by Horn's formula.
        let r: [Vector; 3] = from_fn(|j| plus(cofactors[j], twist, cross(direction, columns[j])));
        let scale = 1.0 + r[0][0] + r[1][1] + r[2][2];
        let turn = [r[1][2] - r[2][1], r[2][0] - r[0][2], r[0][1] - r[1][0]].map(|x| x / scale);
        Pose { turn, shift: direction.map(|x| x * side) }
    };
    let in_front = |pose: &Pose| {
        let is_in_front = |[first, second]: &&Match| {
            let ray = pose.turned(*first);
            let normal = cross(ray, *second);
            dot(cross(*second, pose.shift), normal).min(dot(cross(ray, pose.shift), normal)) > 0.0
        };
        supporters(essential, matches).filter(is_in_front).count()
    };
    let poses = [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)].map(candidate);
    poses.into_iter().max_by_key(in_front).expect("there are four")
}

/// The true pose, the estimate, and the number of matches that agree with it.
fn experiment() -> Result<(Pose, Pose, usize), Error> {
    let mut random = Random(7);
    let truth = Pose::random(&mut random);
    let matches = observe(&truth, &mut random);
    let essential = ransac(&matches, &mut random)?;
    Ok((truth, decompose(essential, &matches), supporters(essential, &matches).count()))
}

fn main() -> Result<(), Error> {
    let (truth, estimate, votes) = experiment()?;
    println!("{votes} of {MATCHES} matches agree; {} are right", MATCHES - WRONG);
    for (name, pose) in [("true", truth), ("estimated", estimate)] {
        println!("{name:>9}: turn {:+.4?}, shift {:+.4?}", pose.turn, pose.shift);
    }
    Ok(())
}

#[test]
fn the_pose_is_recovered_among_the_outliers() -> Result<(), Error> {
    let (truth, estimate, votes) = experiment()?;
    assert!(votes.abs_diff(MATCHES - WRONG) <= 3, "{votes}");
    for (found, wanted) in [(estimate.turn, truth.turn), (estimate.shift, truth.shift)] {
        assert!(
            plus(found, -1.0, wanted).iter().all(|gap| gap.abs() < 0.01),
            "{found:?}, {wanted:?}"
        );
    }
    Ok(())
}
