//! Starting points without a proof, for a square subsystem too large to solve exactly.
//!
//! Rounding brings most of its roots in from infinity, where they are very costly to enclose, and
//! of no use. Paths in doubles reach the others.

use num_complex::Complex64;

use super::noisy_system::Vector;
use crate::arith::{Bits, Scalar};
use crate::engine::{Recipe, Task, run};
use crate::homotopy::tracker::End;
use crate::homotopy::{Care, Monodromy, Point, Rival, Starts};
use crate::poly::{Polynomial, Scaling};
use crate::program::Program;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Up to this Bézout number, or this many roots, an exact solve is affordable however they lie.
#[derive(Clone, Copy)]
pub(super) struct ExactUpTo {
    bezout: f64,
    roots: usize,
}

impl ExactUpTo {
    /// Where each root counts.
    pub const FOR_ROOTS: Self = Self { bezout: 1000.0, roots: 100 };
    /// Coarse data are often sliced in vain. If a path to their curve is lost, the roots on it are
    /// still not simple, and the answer is ambiguous.
    pub const FOR_COARSE_SLICES: Self = Self { bezout: 100.0, roots: 24 };
}

/// With more paths than this for each root, monodromy is cheaper than a start system.
const MOST_PATHS_PER_ROOT: u64 = 32;
/// Fruitless arcs that end monodromy.
const PATIENCE: usize = 6;

fn ends(
    target: &Program,
    equations: &[Polynomial],
    count: usize,
    control: &Control,
) -> Result<Vec<Point>> {
    let total = Starts::total_degree(target);
    let rival = total.count() as f64 * total.path_cost(Bits::DOUBLE);
    let survey = Starts::survey(
        target,
        equations,
        Rival { cost: rival, is_lost: false },
        Monodromy::cost(target, count),
        control,
    )?;
    let starts = survey.starts.unwrap_or(total);
    if starts.count() > MOST_PATHS_PER_ROOT * count as u64 {
        return Monodromy::new(target, Vec::new())?.search(count, PATIENCE, Bits::DOUBLE, control);
    }
    let paths: Vec<u64> = (0..starts.count()).collect();
    let ends = starts.follow(&paths, Care::thorough(Bits::DOUBLE), Bits::DOUBLE, control)?;
    Ok(ends.into_iter().filter_map(End::regular).collect())
}

/// The roots that paths reach, and the number of all. `None` if an exact solve is affordable.
pub(super) fn reached(
    square: &Recipe,
    exact: ExactUpTo,
    control: &Control,
) -> Result<Option<(Vec<Vector>, usize)>> {
    let equations: Vec<&Polynomial> = square.system.iter().collect();
    if equations.iter().map(|p| p.degree() as f64).product::<f64>() <= exact.bezout {
        return Ok(None);
    }
    let task = Task { recipe: square.clone(), goals: Vec::new() };
    let count = run::structure(&task, control)?.0.staircase.finite_size(control)?;
    if count <= exact.roots {
        return Ok(None);
    }
    let scaling = Scaling::of(equations.iter().map(|p| p.term_list()), equations.len());
    let ends = ends(&Program::balanced(&equations, &scaling), &square.system, count, control)?;
    let unscaled = |(x, &shift): (Complex64, &i64)| {
        let mut x = Scalar::from_c64(x, Bits::DOUBLE);
        x.shift(shift);
        x
    };
    let point = |end: Vec<Complex64>| end.into_iter().zip(&scaling.shifts).map(unscaled).collect();
    Ok(Some((ends.into_iter().map(point).collect(), count)))
}
