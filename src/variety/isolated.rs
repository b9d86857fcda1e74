//! The isolated roots of a system of any dimension, as all the roots of another ideal.
//!
//! Of `n` random combinations of the equations `I`, the first `n - 1` vanish on `V(I)` and on a
//! curve. That curve goes through every isolated root, and holds no larger component. So:
//!
//! 1. saturating by the last combination leaves the curve, and `g` is a random member of its ideal;
//! 2. saturating `I` by `g` leaves the larger components, and `h` is a random member of their ideal;
//! 3. saturating `I` by `h` leaves the isolated roots, with their multiplicities.

use std::fmt;
use std::ops::Deref;

use crate::arith::Random;
use crate::coeff::{Evidence, HybridCoeff};
use crate::engine::{Recipe, Stage, Task, run};
use crate::poly::{Order, Polynomial, System};
use crate::runtime::control::Control;
use crate::runtime::error::Result;
use crate::solve::{self, Method, Root, Solutions, mixed};

/// The nanoseconds of counted work that the dimension may take, and the count of the isolated roots.
const DIMENSION_BUDGET: f64 = 2e8;
const COUNT_BUDGET: f64 = 1e9;

const UNCOUNTED: &str = "Counting the isolated roots would take too long, or pass a limit. These \
                         are the simple ones that paths led to; multiple ones, and others, may \
                         be missing.";

/// The solutions that lie on no curve or surface of solutions. It dereferences to [`Solutions`].
#[derive(Clone, Debug)]
pub struct Isolated {
    pub(crate) solutions: Solutions,
    pub(crate) is_complete: bool,
    pub(crate) dimension: Option<isize>,
}

impl Isolated {
    /// Whether no isolated root can be missing, on the [evidence](Solutions::evidence) given.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The dimension of all solutions, if it was found on the way; -1 if there are none.
    pub fn dimension(&self) -> Option<isize> {
        self.dimension
    }

    /// The roots alone.
    pub fn into_solutions(self) -> Solutions {
        self.solutions
    }
}

impl Deref for Isolated {
    type Target = Solutions;

    fn deref(&self) -> &Solutions {
        &self.solutions
    }
}

impl<'a> IntoIterator for &'a Isolated {
    type Item = &'a Root;
    type IntoIter = std::slice::Iter<'a, Root>;

    fn into_iter(self) -> Self::IntoIter {
        self.solutions.iter()
    }
}

impl fmt::Display for Isolated {
    /// One root to a line.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.solutions.fmt(f)
    }
}

/// The equations that are not zero, by descending degree.
pub(super) fn equations(system: &System) -> Vec<Polynomial> {
    let mut equations: Vec<&Polynomial> = system.iter().filter(|p| !p.is_zero()).collect();
    equations.sort_by_key(|p| std::cmp::Reverse(p.degree()));
    equations.into_iter().cloned().collect()
}

/// The ideal of the isolated roots, for at least as many `equations` as variables.
fn isolating(system: &System, equations: &[Polynomial]) -> Recipe {
    let size = system.vars().len();
    let name = system.unused_name("u");
    let [inverse] = Polynomial::variables([&name]);
    let (kept, spare) = equations.split_at(size - 1);
    let mut random = Random::seeded_by(system);
    let mut generators = mixed(kept, spare, &mut random);
    generators
        .extend(mixed(&spare[..1], &spare[1..], &mut random).iter().map(|f| f * &inverse - 1));
    generators.extend(equations.iter().chain(equations).cloned());
    let vars = std::iter::once(name).chain(system.vars().iter().cloned()).collect();
    let stage = |end| Stage { generators: 0..end, eliminated: 1, is_avoided: true };
    Recipe {
        eliminated: 1,
        stages: vec![stage(size), stage(size + equations.len())],
        ..Recipe::new(System::new(vars, generators), Order::DegRevLex)
    }
}

/// The roots of the ideal of the isolated roots, as roots of `system`.
fn of_system(system: &System, found: Solutions) -> Solutions {
    let (evidence, mut notes) = (found.evidence(), system.notes().to_vec());
    notes.extend(found.notes().iter().filter(|_| !found.is_empty()).cloned());
    let roots = found.into_iter().map(|root| Root { system: system.clone(), ..root });
    Solutions::new(system.vars(), roots.collect(), evidence, notes)
}

/// The isolated roots of a polynomial system.
pub(crate) fn isolated(system: &System, digits: u32, control: &Control) -> Result<Isolated> {
    let recipe = Recipe::new(system.clone(), Order::DegRevLex);
    let task = Task { recipe, goals: Vec::new() };
    run::check(&task, &HybridCoeff::with_digits(digits), control)?;
    let complete = |solutions, dimension| Isolated { solutions, is_complete: true, dimension };
    let (equations, size) = (equations(system), system.vars().len());
    if equations.len() < size {
        // By Krull's theorem, every component is at least a curve.
        let notes = system.notes().to_vec();
        return Ok(complete(
            Solutions::new(system.vars(), Vec::new(), Evidence::Exact, notes),
            None,
        ));
    }
    let basis = control.within(DIMENSION_BUDGET, |control| run::structure(&task, control))?;
    let mut dimension = None;
    if let Some((layout, _)) = basis {
        let highest = layout.staircase.dimension(control)?;
        dimension = Some(highest.map_or(-1, |highest| highest as isize));
        if highest.unwrap_or(0) == 0 {
            let all = solve::exact(&task.recipe, digits, Method::Auto, control)?;
            return Ok(complete(all, dimension));
        }
        let square = (equations.len() == size).then_some(&equations[..]);
        let recipe = isolating(system, &equations);
        if let Some(found) = solve::counted(&recipe, square, COUNT_BUDGET, digits, control)? {
            return Ok(complete(of_system(system, found), dimension));
        }
    }
    let square = mixed(&equations[..size], &equations[size..], &mut Random::seeded_by(system));
    let mut solutions = solve::uncounted(system, square, digits, control)?;
    if solutions.evidence() == Evidence::Bound {
        return Ok(complete(solutions, Some(0)));
    }
    solutions.notes.push(UNCOUNTED.to_owned());
    Ok(Isolated { solutions, is_complete: false, dimension })
}
