//! The ways in which a parallelogram linkage can move.
//!
//! Two cranks of length 1 turn about (0, 0) and (2, 0), and a bar of length 2 joins their tips.
//! The bar can stay level, or the cranks can cross. Each way is a curve of solutions.
//!
//! `floatgb components examples/moving_linkage.poly --plot linkage.svg` draws the paths of the
//! bar's middle.

use floatgb::{Component, Components, Error, components, parse};

fn modes() -> Result<Components, Error> {
    components(parse(include_str!("moving_linkage.poly"))?)
}

/// Whether the tips of the cranks are equally high all along the motion.
fn stays_level(mode: &Component) -> Result<bool, Error> {
    let is_level = |point: &Vec<f64>| (point[3] - point[5]).abs() < 1e-6;
    Ok(mode.real_arcs()?.iter().all(|arc| arc.points().iter().all(is_level)))
}

fn main() -> Result<(), Error> {
    for mode in &modes()? {
        let motion = if stays_level(mode)? { "the bar stays level" } else { "the cranks cross" };
        println!("{mode}: {motion}");
    }
    Ok(())
}

/// The middle of the bar goes round a circle, or along a quartic with a node.
#[test]
fn one_mode_is_level_and_one_is_crossed() {
    let modes = modes().unwrap();
    let kind = |mode: &Component| (mode.dimension(), mode.degree(), stays_level(mode).unwrap());
    assert_eq!(Vec::from_iter(modes.iter().map(kind)), [(1, 4, false), (1, 2, true)]);
}
