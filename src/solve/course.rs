//! The system that paths follow: the square one, or what is left of it once many linear equations
//! are solved. A step of a path costs the cube of the number of unknowns.

use std::sync::Arc;

use rug::Rational;

use crate::arith::taylor::Monomials;
use crate::arith::{Ball, Enclosure, Located, Scalar};
use crate::coeff::RationalCoeff;
use crate::engine::run::{self, Outcome};
use crate::engine::{Recipe, Task};
use crate::homotopy::Point;
use crate::poly::{Constant, Order, Polynomial, Scaling, System, Variables};
use crate::program::{Form, Part, Program};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Linear equations are solved if they are this many, and half of all. Fewer would not make up
/// for the terms that fill in.
const LEAST_LINEAR: usize = 8;
/// The most terms that an equation may get by it.
const MOST_TERMS: usize = 2000;

pub(super) struct Course {
    pub members: Vec<Polynomial>,
    /// Compiled from the members.
    pub equations: Arc<Program>,
    embedding: Option<Embedding>,
}

/// The scaled unknowns of the square system, in terms of those that are left.
struct Embedding {
    /// The places of those.
    free: Vec<usize>,
    forms: Program,
}

fn power_of_two(exponent: i64) -> Constant {
    (Rational::from(1) << exponent as isize).into()
}

/// For each variable, its value on the solutions of `linear` as a polynomial in the free ones.
/// `None` unless the equations are independent and have solutions.
fn solved(linear: Vec<Polynomial>, control: &Control) -> Result<Option<Vec<Polynomial>>> {
    let (vars, count): (Variables, _) = (linear[0].vars().into(), linear.len());
    let task = Task::basis(Recipe::new(System::new(vars.clone(), linear), Order::DegRevLex));
    let Outcome { layout, values, .. } = run::execute(&task, &RationalCoeff::new(), None, control)?;
    if values.len() != count {
        return Ok(None);
    }
    let mut forms = System::new(vars.clone(), Polynomial::variable_list(&vars[..])).to_vec();
    for (shape, values) in layout.shapes.iter().zip(values) {
        let exponents = |term: u32| &layout.monomials[term as usize][..vars.len()];
        let tail = shape.terms.iter().zip(values).skip(1);
        let tail = tail.map(|(&term, value)| (exponents(term).into(), (-value).into()));
        let Some(lead) = exponents(shape.terms[0]).iter().position(|&e| e > 0) else {
            return Ok(None);
        };
        forms[lead] = Polynomial::collect(vars.clone(), tail);
    }
    Ok(Some(forms))
}

impl Course {
    /// For a square system, compiled in variables with these `shifts`.
    pub fn new(
        members: Vec<Polynomial>,
        equations: Arc<Program>,
        shifts: &[i64],
        control: &Control,
    ) -> Result<Self> {
        let is_linear = |p: &&Polynomial| {
            p.degree() == 1 && p.terms().all(|term| term.0.as_rational().is_some())
        };
        let (linear, others): (Vec<_>, Vec<_>) = members.iter().partition(is_linear);
        let stays_short =
            |p: &&Polynomial| Monomials::count(others.len(), p.degree() as usize) <= MOST_TERMS;
        if linear.len() >= LEAST_LINEAR.max(others.len())
            && !others.is_empty()
            && others.iter().all(stays_short)
            && let Some(forms) = solved(linear.into_iter().cloned().collect(), control)?
            && let Some(course) = Self::substituted(&others, &forms, shifts)?
        {
            return Ok(course);
        }
        Ok(Self { members, equations, embedding: None })
    }

    /// `None` if an equation becomes a constant.
    fn substituted(
        equations: &[&Polynomial],
        forms: &[Polynomial],
        shifts: &[i64],
    ) -> Result<Option<Self>> {
        let vars = forms[0].vars();
        let is_free = |&k: &usize| forms[k].used_vars().any(|name| *name == vars[k]);
        let free: Vec<usize> = (0..vars.len()).filter(is_free).collect();
        let kept: Variables = free.iter().map(|&k| vars[k].clone()).collect();
        let unscaled = Polynomial::variable_list(&kept[..]).into_iter().zip(&free);
        let unscaled: Vec<_> = unscaled.map(|(x, &k)| x * power_of_two(shifts[k])).collect();
        let forms = System::new(kept.clone(), forms.iter().cloned());
        let forms = forms.substitute(kept.iter().zip(&unscaled))?.over(kept.clone());

        let system = System::new(vars.into(), equations.iter().copied().cloned());
        let members = system.substitute(vars.iter().zip(&forms))?.over(kept).to_vec();
        if members.iter().any(|p| p.degree() == 0) {
            return Ok(None);
        }
        let scaled: Vec<Polynomial> =
            forms.iter().zip(shifts).map(|(form, shift)| form * power_of_two(-shift)).collect();
        let equations = Program::balanced(&Vec::from_iter(&members), &Scaling::none(free.len()));
        let forms = Program::new(&Vec::from_iter(&scaled), free.len(), 0, Form::Expanded);
        let embedding = Some(Embedding { free, forms });
        Ok(Some(Self { members, equations: Arc::new(equations), embedding }))
    }

    /// Where a root of the square system lies on the course.
    pub fn place_of(&self, root: &Located) -> Point {
        let double = |k: usize| root.boxes[k].mid.to_c64();
        match &self.embedding {
            Some(embedding) => embedding.free.iter().copied().map(double).collect(),
            None => (0..root.boxes.len()).map(double).collect(),
        }
    }

    /// Points of the course, as points of the square system.
    pub fn lifted(&self, points: Vec<Vec<Scalar>>) -> Result<Vec<Vec<Scalar>>> {
        let (Some(embedding), Some(first)) = (&self.embedding, points.first()) else {
            return Ok(points);
        };
        let forms = embedding.forms.enclosed::<Ball>(Part::Values, first[0].bits())?;
        let lift = |point: Vec<Scalar>| {
            let point: Vec<Ball> = point.into_iter().map(Ball::exact).collect();
            forms.at(&point).iter().map(Ball::midpoint).collect()
        };
        Ok(points.into_iter().map(lift).collect())
    }
}
