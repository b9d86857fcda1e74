//! The roots modulo a prime, from the matrix of one generic linear form `t` alone.
//!
//! A random functional of the powers of `t` gives the minimal polynomial, by Wiedemann's method.
//! Its simple roots are the simple solutions. The same functional of `x t^k` has a pole of the same
//! order at each root, and the ratio of the leading terms is the coordinate `x` there. Multiplicities
//! are those of the characteristic polynomial.

use super::action::{Action, Band};
use crate::arith::euclid::{
    Dense, divide, euclid, inverse_modulo, over_lead, product, sub_product, subtract_multiple, trim,
};
use crate::arith::{PrimeField, Random};
use crate::coeff::ModularCoeff;
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// The first guess at the degree of the minimal polynomial, which can be far below the count.
const FIRST_DEGREE: usize = 32;
/// A recurrence is believed if it is this much shorter than the sequence allows.
const MARGIN: usize = 4;

/// How many roots there are, without their multiplicities.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Census {
    pub distinct: usize,
    pub simple: usize,
}

impl Census {
    pub fn multiple(self) -> usize {
        self.distinct - self.simple
    }
}

/// The roots that a representation is to have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Which {
    All,
    Multiple,
}

/// Its polynomials have the values of `t` for roots.
pub(super) struct Spectrum {
    field: PrimeField,
    matrix: Vec<Band<u64>>,
    minimal: Dense,
    squarefree: Dense,
    /// The factor of that for the multiple roots.
    multiple: Dense,
    /// The numerators of the series of 1, and of each coordinate.
    numerators: Vec<Dense>,
}

fn ascending(mut polynomial: Vec<u64>) -> Dense {
    polynomial.reverse();
    trim(&mut polynomial);
    polynomial
}

fn slope(field: PrimeField, polynomial: &[u64]) -> Dense {
    polynomial.iter().zip(0..).skip(1).map(|(&c, k)| field.mul(c, k)).collect()
}

fn value_at(field: PrimeField, polynomial: &[u64], point: u64) -> u64 {
    polynomial.iter().rfold(0, |sum, &c| field.add(field.mul(sum, point), c))
}

fn monic_gcd(field: PrimeField, a: &[u64], b: &[u64], control: &Control) -> Result<Dense> {
    let gcd = euclid(field, a.to_vec(), b.to_vec(), control)?;
    Ok(over_lead(field, &gcd, &gcd))
}

fn determinant(field: PrimeField, mut rows: Vec<Vec<u64>>) -> u64 {
    let mut determinant = 1;
    for step in 0..rows.len() {
        let Some(best) = (step..rows.len()).find(|&k| rows[k][step] != 0) else { return 0 };
        rows.swap(step, best);
        let (above, below) = rows.split_at_mut(step + 1);
        let pivot = &above[step][step..];
        let signed = if best == step { pivot[0] } else { field.neg(pivot[0]) };
        determinant = field.mul(determinant, signed);
        let inverse = field.inverse(pivot[0]).unwrap_or(0);
        for row in below {
            let factor = field.mul(row[step], inverse);
            subtract_multiple(field, &mut row[step..], factor, pivot);
        }
    }
    determinant
}

impl Spectrum {
    /// `degree` is that of the minimal polynomial, if another prime has told it.
    pub fn new(
        mut action: Action<'_, ModularCoeff>,
        degree: Option<usize>,
        random: &mut Random,
    ) -> Result<Option<Self>> {
        let (field, control, size) = (action.domain.field, action.control, action.matrix.len());
        action.functional = (0..size).map(|_| random.below(field.prime())).collect();
        let mut bound = degree.unwrap_or(FIRST_DEGREE.min(size));
        let mut polynomials = loop {
            let is_last = degree.is_some() || bound == size;
            match action.representation(bound)? {
                Some(found) if is_last || found.polynomials[0].len() + MARGIN <= bound => {
                    break found.polynomials.into_iter().map(ascending);
                }
                _ if is_last => return Ok(None),
                _ => bound = if 16 * bound < size { 4 * bound } else { size },
            }
        };
        let minimal = polynomials.next().unwrap_or_default();
        let repeated = monic_gcd(field, &minimal, &slope(field, &minimal), control)?;
        let squarefree = divide(field, &mut minimal.clone(), &repeated, control)?;
        let multiple = monic_gcd(field, &squarefree, &repeated, control)?;
        let numerators = polynomials.collect();
        Ok(Some(Self { field, matrix: action.matrix, minimal, squarefree, multiple, numerators }))
    }

    /// That of the minimal polynomial. An unlucky prime, form or functional can only lower it.
    pub fn degree(&self) -> usize {
        self.minimal.len() - 1
    }

    /// The multiply-adds of finding it.
    pub fn work(&self) -> usize {
        2 * self.degree() * self.matrix.iter().map(|row| row.values.len()).sum::<usize>()
    }

    pub fn census(&self) -> Census {
        let distinct = self.squarefree.len() - 1;
        Census { distinct, simple: distinct + 1 - self.multiple.len() }
    }

    /// The highest multiplicity in the minimal polynomial. That is the least degree at which all
    /// monomials vanish in the local ring of each root.
    pub fn depth(&self, control: &Control) -> Result<usize> {
        let (mut rest, mut factor) = (self.minimal.clone(), self.squarefree.clone());
        let mut depth = 0;
        while rest.len() > 1 {
            rest = divide(self.field, &mut rest, &factor, control)?;
            factor = monic_gcd(self.field, &factor, &rest, control)?;
            depth += 1;
        }
        Ok(depth)
    }

    /// The ring of those roots alone, each once, with the powers of `t` as its basis. Its
    /// functional is the sum over the roots, each as often as it is multiple.
    pub fn reduced(&self, which: Which, control: &Control) -> Result<Reduced> {
        let field = self.field;
        let modulus = if which == Which::All { &self.squarefree } else { &self.multiple };
        let quotient = |a: &[u64], b: &[u64]| divide(field, &mut a.to_vec(), b, control);
        let remainder = |mut a: Dense| divide(field, &mut a, modulus, control).map(|_| a);
        let weight = remainder(self.numerators[0].clone())?;
        let inverse = inverse_modulo(field, weight, modulus.clone(), control)?;
        let coordinate =
            |numerator: &Dense| remainder(product(field, &remainder(numerator.clone())?, &inverse));
        let others = quotient(&self.squarefree, modulus)?;
        let own = quotient(&self.characteristic(control)?, &others)?;
        // The logarithmic derivative is the series of the power sums.
        let shifted = [vec![0; modulus.len() - 1], slope(field, &own)].concat();
        let mut traces = quotient(&shifted, &own)?;
        traces.reverse();
        let coordinates = self.numerators[1..].iter().map(coordinate).collect::<Result<_>>()?;
        Ok(Reduced { field, modulus: modulus.clone(), coordinates, traces })
    }

    /// The minimal polynomial times the rest, which is interpolated.
    fn characteristic(&self, control: &Control) -> Result<Dense> {
        let (field, missing) = (self.field, self.matrix.len() - self.degree());
        if missing == 0 || self.multiple.len() == 2 {
            let times_factor = |all: Dense, _| product(field, &self.multiple, &all);
            return Ok((0..missing).fold(self.minimal.clone(), times_factor));
        }
        let chains = Chains::new(&self.matrix);
        let (mut rest, mut nodes) = (Dense::new(), vec![1]);
        let points = (1..).filter(|&point| value_at(field, &self.minimal, point) != 0);
        for point in points.take(missing + 1) {
            control.check()?;
            let over =
                |a, b: &[u64]| field.mul(a, field.inverse(value_at(field, b, point)).unwrap_or(0));
            let value = over(chains.characteristic_at(field, point), &self.minimal);
            let excess = over(field.sub(value_at(field, &rest, point), value), &nodes);
            rest = sub_product(field, rest, &[excess], &nodes);
            nodes = product(field, &[field.neg(point), 1], &nodes);
        }
        Ok(product(field, &rest, &self.minimal))
    }
}

/// The basis in runs `b, b t, b t², ...`. Only the last of each has a product that is no basis
/// element, so the characteristic polynomial is a determinant with one row for each run.
struct Chains {
    /// For each element of each run, its coefficients in the products of the last ones.
    runs: Vec<Vec<Vec<u64>>>,
}

impl Chains {
    fn new(matrix: &[Band<u64>]) -> Self {
        let mut is_taken = vec![false; matrix.len()];
        let mut runs: Vec<Vec<usize>> = Vec::new();
        for first in 0..matrix.len() {
            let mut run = Vec::new();
            let mut next = Some(first);
            while let Some(place) = next.filter(|&place| !is_taken[place]) {
                is_taken[place] = true;
                run.push(place);
                next = (matrix[place].values == [1]).then_some(matrix[place].first);
            }
            runs.extend((!run.is_empty()).then_some(run));
        }
        let lasts: Vec<&Band<u64>> = runs.iter().map(|run| &matrix[run[run.len() - 1]]).collect();
        let column = |&place: &usize| {
            let entry = |row: &&Band<u64>| row.values.get(place.checked_sub(row.first)?).copied();
            lasts.iter().map(|row| entry(row).unwrap_or(0)).collect()
        };
        Self { runs: runs.iter().map(|run| run.iter().map(column).collect()).collect() }
    }

    fn characteristic_at(&self, field: PrimeField, point: u64) -> u64 {
        let row = |(own, run): (usize, &Vec<Vec<u64>>)| {
            let (mut row, mut power) = (vec![0; self.runs.len()], 1);
            for column in run {
                subtract_multiple(field, &mut row, power, column);
                power = field.mul(power, point);
            }
            row[own] = field.add(row[own], power);
            row
        };
        determinant(field, self.runs.iter().enumerate().map(row).collect())
    }
}

/// Polynomials in `t` modulo a squarefree one.
pub(super) struct Reduced {
    field: PrimeField,
    modulus: Dense,
    coordinates: Vec<Dense>,
    traces: Vec<u64>,
}

impl Reduced {
    /// The representation by the form with these weights; `None` unless it separates the roots.
    pub fn representation(&self, form: &[u64], control: &Control) -> Result<Option<Vec<Vec<u64>>>> {
        let (field, size) = (self.field, self.modulus.len() - 1);
        control.charge(size * size, size_of::<u64>())?;
        let add =
            |sum, (&weight, x): (&u64, &Dense)| sub_product(field, sum, &[field.neg(weight)], x);
        let mut row = form.iter().zip(&self.coordinates).fold(Dense::new(), add);
        let band = |values: &Dense| Band { first: 0, values: values.clone() };
        let mut matrix = Vec::new();
        for _ in 0..size {
            matrix.push(band(&row));
            row.insert(0, 0);
            trim(&mut row);
            divide(field, &mut row, &self.modulus, control)?;
        }
        let action = Action {
            domain: &ModularCoeff { field },
            matrix,
            coordinates: self.coordinates.iter().map(band).collect(),
            functional: self.traces.clone(),
            control,
        };
        let found = action.representation(size)?.map(|found| found.polynomials);
        Ok(found.filter(|polynomials| polynomials[0].len() == size + 1))
    }
}
