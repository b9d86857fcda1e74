//! Finds every pose of a Stewart platform from the lengths of its six legs.
//!
//! A pose is a rotation by the quaternion `e = (1, a, b, c)` and then a shift `t`. With Study's
//! `g = t e`, a leg from `B` on the base to `P` on the platform has the squared length
//! `|g + e P - B e|² / |e|²`. Half turns have no such `e`, but a platform has at most 40 isolated
//! poses, so none is missing once 40 are found.

use floatgb::{Error, Polynomial, Solutions, solve};

/// For each leg: its joint on the base, its joint on the platform, and its squared length.
const LEGS: [([i32; 3], [i32; 3], i32); 6] = [
    ([9, 2, 0], [4, -1, 0], 133),
    ([7, 6, 1], [1, 4, 0], 154),
    ([-3, 9, 0], [-1, 4, 1], 165),
    ([-8, 4, 1], [-4, -1, 0], 221),
    ([-6, -7, 0], [-2, -4, 1], 293),
    ([4, -8, -1], [3, -3, 0], 270),
];

type Quaternion = [Polynomial; 4];

fn times([a, b, c, d]: &Quaternion, [w, x, y, z]: &Quaternion) -> Quaternion {
    [
        a * w - b * x - c * y - d * z,
        a * x + b * w + c * z - d * y,
        a * y - b * z + c * w + d * x,
        a * z + b * y - c * x + d * w,
    ]
}

fn dot(left: &Quaternion, right: &Quaternion) -> Polynomial {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

fn poses() -> Result<Solutions, Error> {
    let [a, b, c, g0, g1, g2, g3] = Polynomial::variables(["a", "b", "c", "g0", "g1", "g2", "g3"]);
    let (e, g) = ([1.into(), a, b, c], [g0, g1, g2, g3]);
    let pure = |[x, y, z]: [i32; 3]| [0, x, y, z].map(Polynomial::from);
    let legs = LEGS.map(|(base, platform, squared_length)| {
        let (top, foot) = (times(&e, &pure(platform)), times(&pure(base), &e));
        let leg = std::array::from_fn(|k| &g[k] + &top[k] - &foot[k]);
        dot(&leg, &leg) - dot(&e, &e) * squared_length
    });
    solve([&legs[..], &[dot(&e, &g)]].concat())
}

fn main() -> Result<(), Error> {
    let poses = poses()?;
    println!("{} poses, {} of them real:", poses.len(), poses.real().len());
    poses.real().iter().for_each(|pose| println!("{pose:.6}"));
    Ok(())
}

#[test]
fn the_pose_that_gave_the_lengths_is_one_of_forty() -> Result<(), Error> {
    let poses = poses()?;
    assert_eq!(poses.len(), 40);
    // A quarter turn about the vertical, and then a shift by (2, 2, 9).
    let planted = "a = 0, b = 0, c = 1, g0 = -9, g1 = 4, g2 = 0, g3 = 9";
    assert!(poses.real().iter().any(|pose| pose.to_string() == planted), "{poses}");
    Ok(())
}
