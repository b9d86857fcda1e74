//! The polynomial system behind quotients, roots, angles and conditions.
//!
//! | written | helper unknowns | equation |
//! |---|---|---|
//! | `1/d`, `d != 0` | `u` | `u*d = 1` |
//! | `d^(1/q)` | `r` | `r^q = d` |
//! | `cos(t)`, `sin(t)` | `c`, `s` in place of `t` | `c^2 + s^2 = 1` |
//!
//! Each solution is the image of one root: that on which every `r` is the principal root and every
//! inequality holds.

use num_complex::Complex64;
use rug::{Integer, Rational};
use rustc_hash::FxHashSet;

use super::rewriting::{Condition, Helper, Role, Sign};
use super::{Constant, Polynomial, System, Variables};
use crate::arith::Function;
use crate::runtime::error::{Error, Result};

/// The largest degree in cosines and sines that a condition on angles may take.
const MOST_TURNS: u32 = 24;

/// The variables of the polynomial system that give one of the user's unknowns.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Coordinate {
    Variable(usize),
    Angle { cos: usize, sin: usize },
}

impl Coordinate {
    /// The variables that the unknown depends on at a root, each with the derivative by it.
    pub fn slopes(self, root: &[Complex64]) -> Vec<(usize, Complex64)> {
        match self {
            Self::Variable(k) => vec![(k, Complex64::ONE)],
            Self::Angle { cos, sin } => vec![(cos, -root[sin]), (sin, root[cos])],
        }
    }
}

/// A variable that must be the principal root of its radicand.
#[derive(Clone, Debug)]
pub(crate) struct Branch {
    pub variable: usize,
    pub index: u32,
    pub radicand: Polynomial,
}

/// `value + Σ weight * angle` is real and above zero, or may be zero if that is not strict.
#[derive(Clone, Debug)]
pub(crate) struct Inequality {
    /// Free of unknowns if there are angles.
    pub value: Polynomial,
    /// The place of each among the user's unknowns, and its weight.
    pub angles: Vec<(usize, Constant)>,
    pub is_strict: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Rewritten {
    /// In the unknowns, helpers first, then the user's parameters and then the derived ones. Every
    /// other polynomial here is over the same variables.
    pub system: System,
    pub unknowns: usize,
    /// The functions of parameters alone.
    pub derived: Vec<Helper>,
    pub coordinates: Vec<Coordinate>,
    pub branches: Vec<Branch>,
    pub inequalities: Vec<Inequality>,
}

impl Rewritten {
    /// The covariance of the user's unknowns, from that of a root.
    pub fn covariance(&self, root: &[Complex64], own: &[Vec<Complex64>]) -> Vec<Vec<Complex64>> {
        let slopes: Vec<_> = self.coordinates.iter().map(|it| it.slopes(root)).collect();
        let entry = |a: &[(usize, Complex64)], b: &[(usize, Complex64)]| {
            a.iter().flat_map(|&(i, s)| b.iter().map(move |&(j, t)| s * own[i][j] * t.conj())).sum()
        };
        slopes.iter().map(|a| slopes.iter().map(|b| entry(a, b)).collect()).collect()
    }
}

/// What each variable of a system is.
struct Parts<'a> {
    system: &'a System,
    /// The parameters, and the helpers that depend on nothing else.
    known: FxHashSet<&'a String>,
    /// The unknowns that occur in a cosine or a sine.
    angles: FxHashSet<&'a String>,
}

impl<'a> Parts<'a> {
    fn of(system: &'a System) -> Self {
        let mut known: FxHashSet<&String> = system.params().iter().collect();
        let mut angles = FxHashSet::default();
        for helper in &system.rewriting().helpers {
            if helper.argument.used_vars().all(|name| known.contains(name)) {
                known.insert(&helper.name);
            } else if let Role::Call(_) = helper.role {
                angles.extend(helper.argument.used_vars().filter(|name| !known.contains(name)));
            }
        }
        Self { system, known, angles }
    }

    fn unknown_helpers(&self) -> impl Iterator<Item = &'a Helper> {
        self.system.rewriting().helpers.iter().filter(|helper| !self.known.contains(&helper.name))
    }

    fn angle_in(&self, polynomial: &'a Polynomial) -> Option<&'a String> {
        polynomial.used_vars().find(|name| self.angles.contains(name))
    }

    /// The part of `value` that has no angles, and the weights of those. `None` unless it is free
    /// of angles, or is known but for a multiple of a whole combination of them.
    fn split(&self, value: &'a Polynomial) -> Option<(Polynomial, Vec<(usize, Constant)>)> {
        if self.angle_in(value).is_none() {
            return Some((value.clone(), Vec::new()));
        }
        let vars = value.vars();
        let (mut rest, mut weights) = (Vec::new(), Vec::new());
        for (monomial, coefficient) in value.term_list() {
            match (0..vars.len()).find(|&k| monomial[k] > 0 && !self.known.contains(&vars[k])) {
                None => rest.push((monomial.clone(), coefficient.clone())),
                Some(k) if monomial.degree() == 1 && self.angles.contains(&vars[k]) => {
                    weights.push((k, coefficient.clone()));
                }
                Some(_) => return None,
            }
        }
        whole_turns(&weights)?;
        Some((Polynomial::collect(value.shared_vars().clone(), rest), weights))
    }

    /// An angle that also stands where no polynomial in its cosine and sine can take its place.
    fn misplaced_angle(&self) -> Option<&'a String> {
        if self.angles.is_empty() {
            return None;
        }
        let is_plain_call = |helper: &Helper| {
            matches!(helper.role, Role::Call(Function::Cos | Function::Sin))
                && matches!(helper.argument.term_list(), [(m, c)] if m.degree() == 1 && *c == 1.into())
                && helper.argument.used_vars().all(|name| self.system.vars().contains(name))
        };
        let arguments = self.unknown_helpers().filter(|helper| !is_plain_call(helper));
        let values = self.system.rewriting().conditions.iter().map(|condition| &condition.value);
        (self.system.iter())
            .chain(arguments.map(|helper| &helper.argument))
            .chain(values.filter(|value| self.split(value).is_none()))
            .find_map(|polynomial| self.angle_in(polynomial))
    }
}

/// The least whole multiples of angles that are in proportion to `weights`, if they are small.
fn whole_turns(weights: &[(usize, Constant)]) -> Option<Vec<i32>> {
    let ratio = |weight: &(usize, Constant)| (&weight.1 / &weights[0].1).as_rational().cloned();
    let ratios: Vec<Rational> = weights.iter().map(ratio).collect::<Option<_>>()?;
    let common = ratios.iter().fold(Integer::from(1), |common, ratio| common.lcm(ratio.denom()));
    let whole = |ratio: Rational| (ratio * &common).numer().to_i16().map(i32::from);
    let turns: Vec<i32> = ratios.into_iter().map(whole).collect::<Option<_>>()?;
    (turns.iter().map(|turn| turn.unsigned_abs()).sum::<u32>() <= MOST_TURNS).then_some(turns)
}

/// `factor * polynomial - term`, evaluated as the polynomial was written.
fn helper_equation(polynomial: &Polynomial, factor: &Polynomial, term: &Polynomial) -> Polynomial {
    let formula = polynomial.as_written().and_then(|written| {
        let product = written.clone().times(factor.to_formula()?)?;
        let whole = product.plus(term.negated().to_formula()?)?;
        Some(whole.like(written))
    });
    (polynomial * factor - term).written_as(formula)
}

impl System {
    /// Refuses an unknown that is both an angle and a number. Gives its name and the reason.
    pub(crate) fn misplaced_angle(&self) -> Option<(&String, String)> {
        let name = Parts::of(self).misplaced_angle()?;
        let reason = format!(
            "`{name}` stands both inside and outside sin, cos or tan, so no polynomial system has \
             the same solutions; use it only as an angle, and in bounds such as `0 < {name} < pi`"
        );
        Some((name, reason))
    }

    /// The polynomial system to solve, and the way back from its roots.
    pub(crate) fn rewritten(&self) -> Result<Rewritten> {
        if let Some((_, reason)) = self.misplaced_angle() {
            return Err(Error::Invalid(reason));
        }
        let parts = Parts::of(self);
        let mut rewritten = Rewritten::without_equations(&parts);
        let vars = rewritten.system.shared_vars().clone();
        let moved = |polynomial: &Polynomial| polynomial.over(&vars).into_owned();
        let variable = |k: usize| Polynomial::variable(&vars, k);
        let one = moved(&1.into());
        let mut equations: Vec<Polynomial> = self.iter().map(moved).collect();
        let nonzero = self.rewriting().conditions.iter().filter(|c| c.sign == Sign::NonZero);
        let mut inverses = 0..nonzero.count();

        let algebraic = parts.unknown_helpers().filter(|h| !matches!(h.role, Role::Call(_)));
        for (k, helper) in (inverses.end..).zip(algebraic) {
            let argument = moved(&helper.argument);
            if let Role::Root(index) = helper.role {
                equations.push(helper_equation(&argument, &one, &variable(k).pow(index)));
                rewritten.branches.push(Branch { variable: k, index, radicand: argument });
            } else {
                equations.push(helper_equation(&argument, &variable(k), &one));
            }
        }
        for coordinate in &rewritten.coordinates {
            if let Coordinate::Angle { cos, sin } = *coordinate {
                equations.push(variable(cos).pow(2) + variable(sin).pow(2) - 1);
            }
        }
        for Condition { value, sign } in &self.rewriting().conditions {
            let Some((rest, angles)) = parts.split(value) else { continue };
            let is_strict = *sign == Sign::Positive;
            let inequality = Inequality { value: moved(&rest), angles, is_strict };
            if *sign != Sign::NonZero {
                rewritten.inequalities.push(inequality);
            } else if let Some(inverse) = inverses.next() {
                let value = match rewritten.cosine_and_sine(&inequality)? {
                    Some([cosine, _]) => &one - cosine,
                    None => inequality.value,
                };
                equations.push(helper_equation(&value, &variable(inverse), &one));
            }
        }
        rewritten.system = rewritten.system.with_polynomials(equations);
        Ok(rewritten)
    }
}

impl Rewritten {
    /// The variables are an inverse for each `!=`, the other inverses and the roots, and the user's.
    fn without_equations(parts: &Parts<'_>) -> Self {
        let Parts { system, known, angles } = parts;
        let taken = System::new(system.all_vars(), []);
        let mut numbers = system.rewriting().helpers.len() + 1..;
        let mut new_name = || taken.unused_name(&format!("_{}", numbers.next().unwrap_or(0)));

        let nonzero = system.rewriting().conditions.iter().filter(|c| c.sign == Sign::NonZero);
        let mut names: Vec<String> = nonzero.map(|_| new_name()).collect();
        let algebraic = parts.unknown_helpers().filter(|h| !matches!(h.role, Role::Call(_)));
        names.extend(algebraic.map(|helper| helper.name.clone()));
        let mut coordinates = Vec::new();
        for name in system.vars().iter().filter(|name| !known.contains(name)) {
            if !angles.contains(name) {
                coordinates.push(Coordinate::Variable(names.len()));
                names.push(name.clone());
                continue;
            }
            coordinates.push(Coordinate::Angle { cos: names.len(), sin: names.len() + 1 });
            for function in [Function::Cos, Function::Sin] {
                let written = parts.unknown_helpers().find(|helper| {
                    helper.role == Role::Call(function) && helper.argument.used_vars().eq([name])
                });
                names.push(written.map_or_else(&mut new_name, |helper| helper.name.clone()));
            }
        }

        let unknowns = names.len();
        let derived = system.rewriting().helpers.iter().filter(|h| known.contains(&h.name));
        let parameters = system.params().iter().chain(derived.clone().map(|helper| &helper.name));
        let vars: Variables = names.iter().chain(parameters).cloned().collect();
        let moved = |helper: &Helper| Helper {
            argument: helper.argument.over(&vars).into_owned(),
            ..helper.clone()
        };
        Self {
            derived: derived.map(moved).collect(),
            system: System::new(vars, [])
                .with_modulus(system.modulus())
                .with_notes(system.notes().to_vec()),
            unknowns,
            coordinates,
            branches: Vec::new(),
            inequalities: Vec::new(),
        }
    }

    /// The cosine and the sine of the multiple of an inequality's left side that has whole turns.
    /// `None` if it has no angles.
    pub fn cosine_and_sine(&self, inequality: &Inequality) -> Result<Option<[Polynomial; 2]>> {
        let Some(turns) = whole_turns(&inequality.angles).filter(|turns| !turns.is_empty()) else {
            return Ok(None);
        };
        let Some(offset) = inequality.value.to_constant() else {
            return Err(Error::invalid(
                "in a family, `!=` cannot compare an angle with a parameter; compare their cosines",
            ));
        };
        let offset = offset * turns[0] / &inequality.angles[0].1;
        let vars = self.system.shared_vars();
        let start =
            |function| Ok(Polynomial::from(offset.apply(function)?).over(vars).into_owned());
        let (mut cosine, mut sine) = (start(Function::Cos)?, start(Function::Sin)?);
        for (&(place, _), turn) in inequality.angles.iter().zip(turns) {
            let Coordinate::Angle { cos, sin } = self.coordinates[place] else { continue };
            let c = Polynomial::variable(vars, cos);
            let s = Polynomial::variable(vars, sin) * turn.signum();
            for _ in 0..turn.abs() {
                (cosine, sine) = (&cosine * &c - &sine * &s, &sine * &c + &cosine * &s);
            }
        }
        Ok(Some([cosine, sine]))
    }

    /// Whether every root of the polynomials is a solution, with the user's unknowns as they are.
    pub fn has_only_poles(&self) -> bool {
        let is_plain = |coordinate: &Coordinate| matches!(coordinate, Coordinate::Variable(_));
        self.branches.is_empty()
            && self.inequalities.is_empty()
            && self.coordinates.iter().all(is_plain)
    }

    /// The variables that the user's unknowns are made from.
    pub fn sources(&self) -> std::ops::Range<usize> {
        match self.coordinates.first() {
            Some(&(Coordinate::Variable(k) | Coordinate::Angle { cos: k, .. })) => k..self.unknowns,
            None => self.unknowns..self.unknowns,
        }
    }

    /// The values of the user's parameters, followed by those of the derived ones.
    pub fn parameters(&self, mut values: Vec<Constant>) -> Result<Vec<Constant>> {
        let names = &self.system.vars()[self.unknowns..];
        for helper in &self.derived {
            let argument = helper.argument.substitute(names.iter().zip(&values))?;
            values.push(helper.role.of_constant(&argument.to_constant().unwrap_or(0.into()))?);
        }
        Ok(values)
    }
}
