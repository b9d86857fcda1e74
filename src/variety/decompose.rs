//! All irreducible components, from the highest dimension down.

use std::fmt;
use std::ops::Deref;

use super::component::Component;
use super::isolated::{Isolated, equations, isolated};
use super::slices::Slices;
use super::split::{Class, Split};
use super::witness::{Witness, witnesses};
use crate::arith::{Bits, Located, Random};
use crate::coeff::{Evidence, HybridCoeff};
use crate::engine::{Recipe, Task, run};
use crate::poly::{Constant, Order, System, print};
use crate::runtime::control::{Control, Settings};
use crate::runtime::error::{Error, Result};
use crate::solve::{self, Method, Root, Solutions, prints_apart};

/// The trace test has these digits, and for each digit of the longest constant so many more. That
/// is how far a change in its last digit can be from breaking a curve in two.
const LEAST_DIGITS: u32 = 40;
const DIGITS_PER_DIGIT: u32 = 4;
const LONGEST_CONSTANT: u64 = 1000;
/// Slices that are tried, each with twice the digits of the last.
const ATTEMPTS: u32 = 4;

/// The irreducible components over the complex numbers, by descending dimension. It dereferences
/// to a slice of [`Component`]s.
#[derive(Clone, Debug)]
pub struct Components {
    vars: Vec<String>,
    list: Vec<Component>,
    evidence: Evidence,
    is_complete: bool,
    notes: Vec<String>,
}

impl Components {
    /// The names of the variables.
    pub fn vars(&self) -> &[String] {
        &self.vars
    }

    /// The highest dimension; -1 if there are no solutions.
    pub fn dimension(&self) -> isize {
        self.list.first().map_or(-1, |first| first.dimension() as isize)
    }

    /// What the list rests on. It is [`Evidence::Numeric`] once a trace test has been needed.
    pub fn evidence(&self) -> Evidence {
        self.evidence
    }

    /// Whether no component can be missing. Those of the highest dimension never are.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// Remarks on the input and the result, each a sentence.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl Deref for Components {
    type Target = [Component];

    fn deref(&self) -> &[Component] {
        &self.list
    }
}

impl<'a> IntoIterator for &'a Components {
    type Item = &'a Component;
    type IntoIter = std::slice::Iter<'a, Component>;

    fn into_iter(self) -> Self::IntoIter {
        self.list.iter()
    }
}

impl fmt::Display for Components {
    /// One component to a line.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        print::write_lines(f, &self.list, "")
    }
}

struct Decomposer<'a> {
    /// As the user wrote it.
    written: &'a System,
    /// The same in polynomials, with helper variables first.
    system: &'a System,
    highest: usize,
    /// The degree in that dimension, if the Hilbert series tells it.
    degree: Option<rug::Integer>,
    digits: u32,
    settings: &'a Settings,
    control: &'a Control,
}

/// The witness points of one dimension, in their components.
struct Layer {
    points: Isolated,
    witnesses: Vec<Witness>,
    classes: Vec<Class>,
    slices: Slices,
}

impl Decomposer<'_> {
    fn layer(&self, dimension: usize) -> Result<Layer> {
        let height = self.system.constants().map(Constant::height).max().unwrap_or(0);
        let longest = Bits(height.min(LONGEST_CONSTANT) as u32).digits();
        let least = if dimension == 0 { 0 } else { LEAST_DIGITS + DIGITS_PER_DIGIT * longest };
        let hidden = self.system.vars().len() - self.written.vars().len();
        let mut random = Random::seeded_by(&(self.system, dimension));
        for attempt in 0..ATTEMPTS {
            let slices = Slices::new(self.system, hidden, dimension, &mut random);
            if let Some(layer) = self.sliced(slices, self.digits.max(least << attempt))? {
                return Ok(layer);
            }
        }
        Err(Error::Precision(format!(
            "the components of dimension {dimension} could not be told apart; rescale the unknowns, \
             or ask for more digits"
        )))
    }

    /// `None` if the slices are special, or the digits too few.
    fn sliced(&self, slices: Slices, digits: u32) -> Result<Option<Layer>> {
        let (control, dimension) = (self.control, slices.forms.len());
        let cuts = slices.equations(self.system.shared_vars());
        let sliced = self.system.with_polynomials(cuts.into_iter().chain(self.system.to_vec()));
        let points = if dimension < self.highest {
            isolated(&sliced, digits, control)?
        } else {
            let recipe = Recipe::new(sliced.clone(), Order::DegRevLex);
            let solutions = solve::exact(&recipe, digits, Method::Auto, control)?;
            if self.degree.as_ref().is_some_and(|degree| *degree != solutions.degree()) {
                return Ok(None);
            }
            Isolated { solutions, is_complete: true, dimension: Some(0) }
        };
        if dimension == 0 || points.is_empty() {
            let classes = (0..points.len()).map(|k| vec![k]).collect();
            return Ok(Some(Layer { points, witnesses: Vec::new(), classes, slices }));
        }
        let bits = Bits::for_digits(digits);
        let Some(witnesses) = witnesses(&sliced, &points, &slices, bits, control)? else {
            return Ok(None);
        };
        let Split { whole: classes, open, .. } = Split::new(&witnesses, &slices, control)?;
        let is_sorted = open.is_empty() || !points.is_complete;
        Ok(is_sorted.then_some(Layer { points, witnesses, classes, slices }))
    }

    /// The points in the user's unknowns, with the digits asked for if those tell them apart.
    fn shown(&self, points: &Solutions, hidden: usize) -> Result<Vec<Root>> {
        let located = |root: &Root| Located::new(root.boxes[hidden..].to_vec(), 1);
        let located: Vec<Located> = points.iter().map(located).collect();
        let are_apart = prints_apart(&located, self.digits, self.control)?;
        let shown = |(root, located): (&Root, Located)| Root {
            system: self.written.clone(),
            boxes: located.boxes,
            digits: if are_apart { self.digits } else { root.digits },
            ..root.clone()
        };
        Ok(points.iter().zip(located).map(shown).collect())
    }

    fn add(&self, dimension: usize, components: &mut Components) -> Result<()> {
        let Layer { points, witnesses, mut classes, slices } = self.layer(dimension)?;
        if points.evidence() == Evidence::Numeric || witnesses.len() > 1 {
            components.evidence = Evidence::Numeric;
        }
        if !points.is_complete {
            components.is_complete = false;
            components.notes.push(format!(
                "Counting the components of dimension {dimension} would take too long, so some may \
                 be missing, above all multiple ones."
            ));
        }
        let roots = self.shown(&points, slices.hidden)?;
        classes.iter_mut().for_each(|class| class.sort_unstable());
        classes.sort_by_key(|class| (std::cmp::Reverse(class.len()), class[0]));
        components.list.extend(classes.iter().map(|class| Component {
            points: class.iter().map(|&k| roots[k].clone()).collect(),
            witnesses: class.iter().filter_map(|&k| witnesses.get(k).cloned()).collect(),
            slices: slices.clone(),
            settings: self.settings.clone(),
        }));
        Ok(())
    }
}

/// The components of a system that has no parameters.
pub(crate) fn decompose(written: &System, digits: u32, settings: &Settings) -> Result<Components> {
    let control = &settings.start();
    let rewritten = written.rewritten()?;
    if !rewritten.has_only_poles() {
        return Err(Error::invalid(
            "components are complex, so they take no root, angle or inequality; give a root a name \
             and an equation, and write an angle as c and s with c^2 + s^2 = 1",
        ));
    }
    let system = &rewritten.system;
    let recipe = Recipe::new(system.clone(), Order::DegRevLex);
    let task = Task { recipe, goals: Vec::new() };
    run::check(&task, &HybridCoeff::with_digits(digits), control)?;
    let (layout, evidence) = run::structure(&task, control)?;
    let mut components = Components {
        vars: written.vars().to_vec(),
        list: Vec::new(),
        evidence,
        is_complete: true,
        notes: written.notes().to_vec(),
    };
    if evidence == Evidence::Numeric {
        components.notes.extend(system.note_on_guess());
    }
    let Some(highest) = layout.staircase.dimension(control)? else { return Ok(components) };
    let degree = written.is_polynomial().then(|| layout.staircase.series(control)).transpose()?;
    let degree = degree.map(|series| series.degree);
    let decomposer = Decomposer { written, system, highest, degree, digits, settings, control };
    // By Krull's theorem, each equation takes away one dimension at most.
    let lowest = system.vars().len().saturating_sub(equations(system).len());
    (lowest..=highest)
        .rev()
        .try_for_each(|dimension| decomposer.add(dimension, &mut components))?;
    Ok(components)
}
