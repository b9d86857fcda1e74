//! Starting points by continuation, for systems with too many roots for a dense eigenproblem.
//!
//! Its cost grows with the number of roots, not with their cube. It can miss roots, but the count
//! is known, so a miss only means that the search goes on.

mod monodromy;
mod points;
mod target;
mod total_degree;
mod tracker;

use crate::program::Program;
use crate::runtime::control::Control;
use crate::runtime::error::Result;
use points::{Harvest, Points};
use target::{Point, Target};

/// With more paths than this for each root, a total-degree homotopy costs more than monodromy.
const MOST_PATHS_PER_ROOT: f64 = 12.0;

/// Approximations of as many as possible of the `count` roots, some of which are `known`.
pub(crate) fn roots(
    program: &Program,
    count: usize,
    known: Vec<Point>,
    control: &Control,
) -> Result<Vec<Point>> {
    let target = Target::new(program)?;
    let mut harvest =
        Harvest { roots: Points::default(), count, is_real: program.is_real, control };
    harvest.roots.extend(known);
    let paths: f64 = program.degrees.iter().map(|&degree| degree as f64).product();
    if paths <= MOST_PATHS_PER_ROOT * count as f64 {
        total_degree::search(&target, &mut harvest)?;
    }
    monodromy::search(&target, &mut harvest)?;
    Ok(harvest.roots.list)
}
