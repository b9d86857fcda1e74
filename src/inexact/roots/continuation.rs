//! Starting points without a proof, for a square subsystem too large to solve exactly.
//!
//! Rounding brings most of its roots in from infinity, where they are very costly to enclose, and
//! of no use. Paths in doubles reach the others.

use num_complex::Complex64;

use super::noisy_system::Vector;
use crate::arith::{Bits, Scalar};
use crate::engine::{Recipe, Task, run};
use crate::homotopy;
use crate::poly::{Polynomial, Scaling};
use crate::program::Program;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Up to this Bézout number, or this many roots, an exact solve is affordable however they lie.
const EXACT_UP_TO_BEZOUT: f64 = 1000.0;
const EXACT_UP_TO_ROOTS: usize = 100;

/// The roots that paths reach, and the number of all. `None` if an exact solve is affordable.
pub(super) fn reached(square: &Recipe, control: &Control) -> Result<Option<(Vec<Vector>, usize)>> {
    let equations: Vec<&Polynomial> = square.system.iter().collect();
    if equations.iter().map(|p| p.degree() as f64).product::<f64>() <= EXACT_UP_TO_BEZOUT {
        return Ok(None);
    }
    let task = Task { recipe: square.clone(), goals: Vec::new() };
    let count = run::structure(&task, control)?.0.staircase.finite_size(control)?;
    if count <= EXACT_UP_TO_ROOTS {
        return Ok(None);
    }
    let scaling = Scaling::of(equations.iter().map(|p| p.term_list()), equations.len());
    let ends =
        homotopy::roots(&Program::balanced(&equations, &scaling), count, Vec::new(), control)?;
    let unscaled = |(x, &shift): (Complex64, &i64)| {
        let mut x = Scalar::from_c64(x, Bits::DOUBLE);
        x.shift(shift);
        x
    };
    let point = |end: Vec<Complex64>| end.into_iter().zip(&scaling.shifts).map(unscaled).collect();
    Ok(Some((ends.into_iter().map(point).collect(), count)))
}
