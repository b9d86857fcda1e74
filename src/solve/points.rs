//! The points of a system in a domain, as users get them.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use super::parametrization::Representation;
use super::solutions::{Root, Solutions};
use crate::arith::{Ball, Bits};
use crate::coeff::{Coefficient, Evidence, RationalCoeff};
use crate::engine::Recipe;
use crate::poly::{Polynomial, System, print};
use crate::runtime::control::Control;
use crate::runtime::error::{Error, Result};

/// The digits of the largest residue.
const RESIDUE_DIGITS: u32 = 19;

/// Coordinates, with their multiplicity.
pub(super) type Counted<V> = (Vec<V>, usize);

/// What the points of one answer share.
struct Space<C> {
    domain: C,
    vars: Vec<String>,
    system: System,
}

/// One solution, with its coordinates in the domain `C`.
///
/// It prints as `x = 1/3, y = 2`; `{:.5}` rounds floats to five significant digits.
#[derive(Clone)]
pub struct Point<C: Coefficient> {
    space: Arc<Space<C>>,
    values: Vec<C::Value>,
    multiplicity: usize,
}

impl<C: Coefficient> Point<C> {
    /// The coordinates, in the order of the variables.
    pub fn values(&self) -> &[C::Value] {
        &self.values
    }

    /// The coordinate of the variable `name`.
    pub fn coordinate(&self, name: &str) -> Option<&C::Value> {
        self.values.get(self.space.vars.iter().position(|var| var == name)?)
    }

    /// How many solutions coincide here.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// The value of a polynomial here.
    pub fn evaluate(&self, polynomial: &Polynomial) -> Result<C::Value> {
        polynomial.value_at(&self.space.domain, &self.space.vars, &self.values)
    }
}

impl<C: Coefficient> fmt::Display for Point<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for (name, value) in self.space.vars.iter().zip(&self.values) {
            text.extend([if text.is_empty() { "" } else { ", " }, name, " = "]);
            self.space.domain.write(&mut text, value, f.precision().map(|digits| digits as u32));
        }
        match self.multiplicity {
            1 => f.write_str(&text),
            multiplicity => write!(f, "{text} (multiplicity {multiplicity})"),
        }
    }
}

impl<C: Coefficient> fmt::Debug for Point<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Point({self})")
    }
}

/// All the solutions with coordinates in the domain `C`. It dereferences to a slice of [`Point`]s.
#[derive(Clone)]
pub struct Points<C: Coefficient> {
    space: Arc<Space<C>>,
    points: Vec<Point<C>>,
    evidence: Evidence,
    pub(super) dimension: isize,
    pub(super) degree: usize,
    pub(super) notes: Vec<String>,
    pub(super) representation: Option<Representation>,
}

impl<C: Coefficient> Points<C> {
    /// Of an ideal with `degree` solutions in all.
    pub(super) fn new(
        domain: &C,
        recipe: &Recipe,
        points: Vec<Counted<C::Value>>,
        degree: usize,
        evidence: Evidence,
    ) -> Self {
        let space = Arc::new(Space {
            domain: domain.clone(),
            vars: recipe.vars().to_vec(),
            system: recipe.system.clone(),
        });
        let point = |(values, multiplicity)| Point { space: space.clone(), values, multiplicity };
        Self {
            points: points.into_iter().map(point).collect(),
            space,
            evidence,
            dimension: if degree == 0 { -1 } else { 0 },
            degree,
            notes: recipe.system.notes().to_vec(),
            representation: None,
        }
    }

    /// The names of the variables.
    pub fn vars(&self) -> &[String] {
        &self.space.vars
    }

    /// The dimension of all solutions, in the domain or beyond it; -1 if there are none.
    pub fn dimension(&self) -> isize {
        self.dimension
    }

    /// The number of all solutions with multiplicity, in the domain or beyond it, if it is finite.
    pub fn degree(&self) -> Option<usize> {
        (self.dimension <= 0).then_some(self.degree)
    }

    /// What the points and their multiplicities rest on.
    pub fn evidence(&self) -> Evidence {
        self.evidence
    }

    /// Remarks on the input and the result, each a sentence.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The points as complex numbers, to print or serialize with `digits` digits. A residue becomes
    /// the whole number below the prime. It fails if the domain's values are not numbers.
    pub fn to_solutions(&self, digits: u32) -> Result<Solutions> {
        Control::default().check_digits(digits)?;
        let Space { domain, vars, system } = &*self.space;
        let digits = if domain.characteristic() == 0 { digits } else { RESIDUE_DIGITS };
        let ball = |value: &C::Value| {
            let constant = domain.to_constant(value).ok_or_else(|| {
                Error::invalid("the values of this domain are not numbers; use `Point::values`")
            })?;
            let ball = constant.enclose(Bits::for_digits(digits).plus(64))?;
            Ok(Ball { radius: ball.radius + domain.error(value).unwrap_or_default(), ..ball })
        };
        let root = |point: &Point<C>| {
            Ok(Root {
                system: system.clone(),
                boxes: point.values.iter().map(ball).collect::<Result<_>>()?,
                digits,
                multiplicity: point.multiplicity,
                is_certified: matches!(self.evidence, Evidence::Exact | Evidence::Modular),
            })
        };
        let roots = self.points.iter().map(root).collect::<Result<_>>()?;
        Ok(Solutions::new(vars, roots, self.evidence, self.notes.clone()))
    }
}

impl Points<RationalCoeff> {
    /// All solutions, the irrational ones too, exactly. `None` if there are no solutions or no
    /// variables, and for [`RationalCoeff::without_primes`] or another zero test.
    pub fn representation(&self) -> Option<&Representation> {
        self.representation.as_ref()
    }
}

impl<C: Coefficient> Deref for Points<C> {
    type Target = [Point<C>];

    fn deref(&self) -> &[Point<C>] {
        &self.points
    }
}

impl<'a, C: Coefficient> IntoIterator for &'a Points<C> {
    type Item = &'a Point<C>;
    type IntoIter = std::slice::Iter<'a, Point<C>>;

    fn into_iter(self) -> Self::IntoIter {
        self.points.iter()
    }
}

impl<C: Coefficient> fmt::Display for Points<C> {
    /// One point to a line.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        print::write_lines(f, &self.points, "")
    }
}

impl<C: Coefficient> fmt::Debug for Points<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Points");
        fields.field("points", &self.points).field("evidence", &self.evidence);
        fields.finish_non_exhaustive()
    }
}
