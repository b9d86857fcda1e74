//! The exact representation of simple roots from that modulo one prime, by Newton's method.
//!
//! The roots are one point whose coordinates are polynomials in the value `t` of a linear form.
//! A step squares the power of the prime that it is right to, and then corrects `t` and its minimal
//! polynomial. It costs the same however long the basis took.

use std::slice::ChunksExactMut;

use rug::{Integer, Rational};

use crate::arith::adic::{Adic, AdicRing};
use crate::arith::fractions::short_fraction;
use crate::arith::{Bits, Number, PrimeField, Random};
use crate::engine::run::check_precision;
use crate::linalg::elimination::{self, Pivoting};
use crate::poly::{Constant, Polynomial};
use crate::program::{Form, Part, Program};
use crate::runtime::control::{Control, Phase};
use crate::runtime::error::{Error, Result};

/// The ring and the coordinates of the point.
type Shape = (AdicRing, Vec<Vec<Integer>>);

/// Adds random multiples of lower rows to the pivot's, until the pivot vanishes at no root.
struct Mixing<'a> {
    random: Random,
    control: &'a Control,
}

impl<'r> Pivoting<Adic<'r>> for Mixing<'_> {
    fn pivot(&mut self, matrix: &mut [Adic<'r>], width: usize, step: usize) -> Option<Adic<'r>> {
        let (pivot, below) = matrix[step * width..].split_at_mut(width);
        let mut others = below.chunks(width).filter(|row| !row[step].is_zero());
        loop {
            if let Some(inverse) = pivot[step].inverse(self.control).ok()? {
                return Some(inverse);
            }
            let ring = pivot[step].ring;
            let weight = ring.integer(self.random.below(ring.field.prime()));
            for (entry, other) in pivot.iter_mut().zip(others.next()?).skip(step) {
                entry.add_product(false, &weight, other);
            }
        }
    }

    fn update(
        &self,
        mut rows: ChunksExactMut<'_, Adic<'r>>,
        _: usize,
        update: impl Fn(&mut [Adic<'r>]) + Sync,
    ) -> Result<()> {
        rows.try_for_each(|row| self.control.check().map(|()| update(row)))
    }
}

fn residue<'r>(ring: &'r AdicRing, constant: &Constant) -> Result<Adic<'r>> {
    let residue = constant.as_rational().and_then(|value| ring.fraction(value));
    residue.ok_or(Error::Modulus(ring.field.prime()))
}

/// The point after a step, in the same ring. `None` unless it solves all the equations there.
fn newton_step<'r>(
    equations: &Program,
    mut point: Vec<Adic<'r>>,
    control: &Control,
) -> Result<Option<Vec<Adic<'r>>>> {
    let (ring, size) = (point[0].ring, point.len());
    let one = ring.integer(1);
    let evaluator = equations.evaluator(Part::Both, one.clone(), |c, _| residue(ring, c))?;
    let mut matrix = evaluator.at(&point);
    let mut pivoting = Mixing { random: Random::new(ring.field.prime()), control };
    let is_regular = elimination::solve(&mut matrix, size, 1, &mut pivoting)?;
    control.check()?;
    let mut steps = matrix.iter().skip(size).step_by(size + 1);
    point.iter_mut().zip(&mut steps).for_each(|(x, step)| x.add_product(true, &one, step));
    Ok((is_regular && steps.all(Adic::is_zero)).then_some(point))
}

/// The same roots, in the ring where the form has the value `t` again.
fn recentred<'r>(point: Vec<Adic<'r>>, form: &[Constant]) -> Result<Shape> {
    let ring = point[0].ring;
    let mut drift = ring.element(vec![0.into(), (-1).into()]);
    for (weight, x) in form.iter().zip(&point) {
        drift.add_product(false, &residue(ring, weight)?, x);
    }
    let moved = |mut value: Adic<'r>, slope: Adic<'r>| {
        value.add_product(true, &drift, &slope);
        value.terms
    };
    let tail = moved(ring.element(ring.tail.clone()), ring.slope());
    let point = point.iter().map(|x| moved(x.clone(), ring.derivative_of(&x.terms))).collect();
    Ok((AdicRing { field: ring.field, power: ring.power.clone(), tail }, point))
}

/// The representation in fractions, if the power is long enough for them.
fn fractions((ring, point): &Shape, control: &Control) -> Option<Vec<Vec<Rational>>> {
    let fraction = |term| short_fraction(term, &ring.power, &|| control.check().is_err());
    let row = |terms: Vec<Integer>| {
        terms.into_iter().rev().map(|term| fraction(term).map(Rational::from)).collect()
    };
    let slope = ring.slope();
    let numerator = |x: &Vec<Integer>| slope.product_like(&slope, &ring.element(x.clone())).terms;
    let minimal = [&ring.tail[..], &[1.into()]].concat();
    [minimal, slope.terms.clone()].into_iter().chain(point.iter().map(numerator)).map(row).collect()
}

/// Lifts the [`Representation`](super::action::Representation) of all roots of a rational system,
/// which are simple, by `form`. The prime divides no denominator of those. `None` if it is unlucky.
pub(super) fn lift(
    system: &[Polynomial],
    form: &[Constant],
    field: PrimeField,
    residues: &[Vec<u64>],
    control: &Control,
) -> Result<Option<Vec<Vec<Rational>>>> {
    let equations = Program::new(&Vec::from_iter(system), form.len(), form.len(), Form::Expanded);
    let ascending = |row: &[u64]| row.iter().rev().map(|&c| Integer::from(c)).collect();
    let ring = AdicRing { field, power: field.prime().into(), tail: ascending(&residues[0][1..]) };
    let Some(inverse) = ring.slope().inverse(control)? else { return Ok(None) };
    let coordinate = |row: &Vec<u64>| inverse.product_like(&inverse, &ring.element(ascending(row)));
    let point = residues[2..].iter().map(|row| coordinate(row).terms).collect();
    let mut shape: Shape = (ring, point);
    loop {
        let (mut ring, point) = shape;
        let bits = ring.power.significant_bits();
        check_precision(Bits(bits / 2), control)?;
        control.report(Phase::Reconstruction, 0, residues.len())?;
        control.charge(equations.outputs() * ring.tail.len(), bits as usize / 2)?;
        ring.power.square_mut();
        let point = point.into_iter().map(|x| ring.element(x)).collect();
        let Some(point) = newton_step(&equations, point, control)? else { return Ok(None) };
        shape = recentred(point, form)?;
        if let Some(rows) = fractions(&shape, control) {
            return Ok(Some(rows));
        }
    }
}
