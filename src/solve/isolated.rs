//! Roots of a system that has curves too: with a count of the isolated ones, or without.

use super::chase::Chase;
use super::choice::Method;
use super::count::{Count, SEARCH_FROM};
use super::solutions::{Root, Solutions, note_on_digits, prints_apart};
use super::solver::Solver;
use crate::arith::{Ball, Bits, Located};
use crate::coeff::Evidence;
use crate::engine::{Recipe, run};
use crate::poly::{Order, Polynomial, System};
use crate::program::{Form, Part, Program};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Without a count, what may be zero is taken for it at this precision.
const DECIDING_BITS: Bits = Bits(320);

/// All roots of `recipe`; `None` if counting them takes more than `budget` nanoseconds. The simple
/// ones are just the simple roots of `square`, if that is given.
pub(crate) fn counted(
    recipe: &Recipe,
    square: Option<&[Polynomial]>,
    budget: f64,
    digits: u32,
    control: &Control,
) -> Result<Option<Solutions>> {
    let solver = Solver::new(recipe, digits, control)?;
    let Some(count) = solver.count_within(budget)? else { return Ok(None) };
    let Some(members) = square.filter(|_| count.roots >= SEARCH_FROM) else {
        return solver.solve(count, Method::Auto).map(Some);
    };
    solver.rest_on(count.evidence);
    solver.by_square(&solver.square_of(members.to_vec())?, &count).map(Some)
}

/// The roots of `system` that paths find among the simple roots of `members`, which are square.
/// The evidence is [`Evidence::Bound`] if they are all its solutions.
pub(crate) fn uncounted(
    system: &System,
    members: Vec<Polynomial>,
    asked: u32,
    control: &Control,
) -> Result<Solutions> {
    let solver = Solver::new(&Recipe::new(system.clone(), Order::DegRevLex), asked, control)?;
    let is_square = system.iter().filter(|p| !p.is_zero()).count() == members.len();
    let square = solver.square_of(members)?;
    let mut simple = square.simple_roots(0, &solver);
    Chase::new(&square.course).gather(&mut simple)?;
    // A bound of 0 says nothing of curves.
    if is_square && simple.is_complete() && simple.count > 0 {
        let count = Count::new(simple.count, Evidence::Bound);
        return solver.complete(&count, Vec::new(), |wanted| square.sift(&mut simple, wanted));
    }

    // A real box holds the conjugate of its root too, and has only one.
    let is_plainly_real =
        |root: &Located| square.equations.is_real && root.boxes.iter().all(|x| x.mid.im.is_none());
    let is_settled = |root: &Located| {
        is_square
            && root.boxes.iter().all(|x| x.radius.is_zero() || !x.may_be_zero())
            && (is_plainly_real(root) || !root.may_be_real())
    };
    let mut wanted = solver.wanted();
    if !simple.found().iter().all(is_settled) {
        wanted = wanted.max(DECIDING_BITS);
    }
    let mut digits = asked;
    let roots = loop {
        simple.sharpen(wanted)?;
        let unscaled = |root: &Located| Located::new(solver.rescaled(root.boxes.clone(), 1), 1);
        let mut roots: Vec<Located> = simple.found().iter().map(unscaled).collect();
        if !is_square {
            let size = system.vars().len();
            let all = Program::new(&Vec::from_iter(system), size, 0, Form::Cheaper);
            let values = all.enclosed::<Ball>(Part::Values, wanted.doubled())?;
            roots.retain(|root| values.at(&root.boxes).iter().all(Ball::may_be_zero));
        }
        if prints_apart(&roots, digits, control)? {
            break roots;
        }
        digits *= 2;
        wanted = wanted.doubled();
        run::check_precision(wanted, control)?;
    };
    let root = |mut root: Located| {
        let is_certified = is_settled(&root);
        root.snap((!is_certified).then_some(wanted));
        Root { system: system.clone(), boxes: root.boxes, digits, multiplicity: 1, is_certified }
    };
    let notes = system.notes().iter().cloned().chain(note_on_digits(asked, digits)).collect();
    Ok(Solutions::new(
        system.vars(),
        roots.into_iter().map(root).collect(),
        Evidence::Numeric,
        notes,
    ))
}
