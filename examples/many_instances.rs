//! Solves the inverse kinematics of a two-link arm for 1,000 targets, from one learnt trace.

use std::thread;

use floatgb::{Error, Order, Solutions, learn, parse};

/// The cosine and sine of each link's direction, for links of lengths 3 and 2 that reach `(x, y)`.
const ARM: &str = "vars: c1, s1, c2, s2, x, y
    3*c1 + 2*c2 = x;  c1^2 + s1^2 = 1;
    3*s1 + 2*s2 = y;  c2^2 + s2^2 = 1;";
const THREADS: usize = 4;

/// A grid of 40 by 25 points, some of them out of reach and some on the edge of it.
fn targets() -> Vec<[f64; 2]> {
    (0..1000).map(|k| [f64::from(k % 40 - 20) / 4.0, f64::from(k / 40 + 1) / 4.0]).collect()
}

fn postures(targets: &[[f64; 2]]) -> Result<Vec<Solutions>, Error> {
    let trace = &learn(parse(ARM)?, &["x", "y"], Order::DegRevLex)?;
    thread::scope(|scope| {
        let spawn = |share| {
            let share: &[[f64; 2]] = share;
            scope.spawn(move || share.iter().map(|&at| trace.solve(at, 16)).collect::<Vec<_>>())
        };
        let workers: Vec<_> = targets.chunks(targets.len().div_ceil(THREADS)).map(spawn).collect();
        workers.into_iter().flat_map(|worker| worker.join().expect("a worker panicked")).collect()
    })
}

fn main() -> Result<(), Error> {
    let postures = postures(&targets())?;
    for (count, place) in ["out of reach", "on the edge", "within reach"].iter().enumerate() {
        let targets = postures.iter().filter(|found| found.real().len() == count).count();
        println!("{targets} targets are {place}");
    }
    Ok(())
}

#[test]
fn the_arm_reaches_the_ring_between_1_and_5() -> Result<(), Error> {
    let (targets, postures) = (targets(), postures(&targets())?);
    assert_eq!(postures.len(), 1000);
    for ([x, y], found) in targets.into_iter().zip(postures) {
        let squared = x * x + y * y;
        let real = usize::from((1.0..=25.0).contains(&squared))
            + usize::from(1.0 < squared && squared < 25.0);
        assert_eq!((found.degree(), found.real().len()), (2, real), "at {x}, {y}");
        for at in found.iter().filter_map(|root| root.to_f64()) {
            assert!((3.0 * at[0] + 2.0 * at[2] - x).hypot(3.0 * at[1] + 2.0 * at[3] - y) < 1e-14);
        }
    }
    Ok(())
}
