//! Huber and Sturmfels's start system: the target's terms with random coefficients.
//!
//! It has as many roots as the mixed volume. Each is the end of a path from a root of the binomials
//! of a mixed cell, along which the other terms grow from nothing as powers of `t`.

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::Point;
use super::compiled::Compiled;
use super::pace::Care;
use super::tracker::{End, Homotopy, follow};
use crate::arith::pack::Pack;
use crate::arith::wide::{LANES, Reals, Wide, larger, reals};
use crate::arith::{Bits, Kernel, Number, Random};
use crate::poly::{Constant, Polynomial, Variables};
use crate::polytope::{Subdivision, Support};
use crate::program::{Form, Program};
use crate::runtime::control::Control;
use crate::runtime::error::Result;

/// Paths start at `t = exp(-DEPTH)`, where Newton's method makes up for the terms left out.
const DEPTH: f64 = 14.0;
/// Beyond `exp(-FAINTEST)` a term counts as that.
const FAINTEST: f64 = 60.0;
/// The coefficients are multiples of the inverse of this, so that they are short as fractions.
const DENOMINATOR: f64 = 65536.0;

struct Term {
    coefficient: Complex64,
    /// Its place among the distinct monomials.
    monomial: usize,
    /// Each variable that occurs, with its exponent.
    factors: Vec<(usize, f64)>,
}

pub(super) struct Polyhedral {
    pub system: Program,
    subdivision: Subdivision,
    equations: Vec<Vec<Term>>,
    monomials: Compiled<Wide>,
    monomial_count: usize,
    /// The roots of the binomials, each with the number of its cell.
    seeds: Vec<(usize, Point)>,
}

impl Polyhedral {
    pub fn new(
        supports: &[Support],
        subdivision: Subdivision,
        random: &mut Random,
        control: &Control,
    ) -> Result<Self> {
        let size = supports.len();
        control.charge(subdivision.volume() as usize, (size + 3) * size_of::<Complex64>())?;
        let vars: Variables = (0..size).map(|k| format!("x{k}")).collect();
        let mut places = FxHashMap::<&[u32], usize>::default();
        let mut monomials = Vec::new();
        let (mut equations, mut polynomials) = (Vec::new(), Vec::new());
        for support in supports {
            let (mut terms, mut exact) = (Vec::new(), Vec::new());
            for exponents in support {
                let on_circle = Complex64::cis(random.angle()) * DENOMINATOR;
                let coefficient =
                    Complex64::new(on_circle.re.round(), on_circle.im.round()) / DENOMINATOR;
                let monomial = *places.entry(exponents).or_insert_with(|| {
                    let term = (exponents[..].into(), 1.into());
                    monomials.push(Polynomial::collect(vars.clone(), [term]));
                    monomials.len() - 1
                });
                let factors = exponents.iter().map(|&e| f64::from(e)).enumerate();
                let factors = factors.filter(|factor| factor.1 > 0.0).collect();
                terms.push(Term { coefficient, monomial, factors });
                let [re, im] = [coefficient.re, coefficient.im].map(Constant::from_binary);
                exact.push((exponents[..].into(), re + Constant::i() * im));
            }
            equations.push(terms);
            polynomials.push(Polynomial::collect(vars.clone(), exact));
        }
        let program = |list: &[Polynomial], unknowns| {
            Program::new(&list.iter().collect::<Vec<_>>(), size, unknowns, Form::Expanded)
        };
        let coefficients: Vec<Vec<Complex64>> = equations
            .iter()
            .map(|terms| terms.iter().map(|term| term.coefficient).collect())
            .collect();
        let mut seeds = Vec::new();
        for (number, cell) in subdivision.cells().iter().enumerate() {
            control.check()?;
            seeds.extend(subdivision.starts(cell, &coefficients).into_iter().map(|x| (number, x)));
        }
        Ok(Self {
            system: program(&polynomials, size),
            subdivision,
            equations,
            monomials: Compiled::new(&program(&monomials, 0), Bits::DOUBLE)?,
            monomial_count: monomials.len(),
            seeds,
        })
    }

    pub fn count(&self) -> u64 {
        self.seeds.len() as u64
    }

    /// The roots with these numbers, as the ends of their paths.
    pub fn roots(&self, numbers: &[u64], care: Care, control: &Control) -> Result<Vec<End>> {
        let seeds = numbers.iter().map(|&number| self.seeds[number as usize].clone());
        let (cells, starts): (Vec<usize>, Vec<Point>) = seeds.unzip();
        let homotopy = Growing {
            start: self,
            cells: &cells,
            powers: vec![[0.0; LANES]; self.equations.iter().map(Vec::len).sum()],
            spans: [1.0; LANES],
            slots: Vec::new(),
            monomials: vec![Wide::default(); 2 * self.monomial_count],
            inverses: vec![Wide::default(); self.equations.len()],
        };
        follow(&homotopy, &starts, care, Bits::DOUBLE, control)
    }
}

/// `exp(x)` for `|x|` up to [`FAINTEST`], to ten digits, in operations that vectorise.
#[inline(always)]
fn exponential(x: f64) -> f64 {
    const HALVINGS: u32 = 8;
    let small = x / f64::from(1 << HALVINGS);
    let mut sum = 1.0f64;
    for order in [9.0f64, 8.0, 7.0, 6.0, 5.0, 4.0, 3.0, 2.0, 1.0] {
        sum = (small * order.recip()).mul_add(sum, 1.0);
    }
    for _ in 0..HALVINGS {
        sum *= sum;
    }
    sum
}

/// `Σ c x^a t^w`. A term appears when `-log t` is about `1 / w`, so that falls geometrically with `s`.
#[derive(Clone)]
struct Growing<'a> {
    start: &'a Polyhedral,
    /// The cell of each path.
    cells: &'a [usize],
    /// `w` for each term.
    powers: Vec<Reals>,
    /// The logarithm of the range that `-log t` goes through.
    spans: Reals,
    slots: Vec<Wide>,
    /// Their values, in every other entry.
    monomials: Vec<Wide>,
    inverses: Vec<Wide>,
}

impl Homotopy<Wide> for Growing<'_> {
    fn enter(&mut self, lane: usize, path: usize) {
        let subdivision = &self.start.subdivision;
        let powers = subdivision.powers(&subdivision.cells()[self.cells[path]]).concat();
        self.powers.iter_mut().zip(&powers).for_each(|(lanes, &power)| lanes[lane] = power);
        self.spans[lane] = (DEPTH * powers.into_iter().fold(1.0, f64::max)).ln();
    }

    fn evaluate(&mut self, remaining: &Reals, point: &[Wide], rows: &mut [Wide]) {
        self.start.monomials.evaluate(point, &mut self.slots, &mut self.monomials);
        Kernel::chosen().vectorized(
            #[inline(always)]
            || self.sum_terms(remaining, point, rows),
        );
    }
}

impl Growing<'_> {
    #[inline(always)]
    fn sum_terms(&mut self, remaining: &Reals, point: &[Wide], rows: &mut [Wide]) {
        let (size, spans) = (point.len(), self.spans);
        let unit = reals(|lane| -DEPTH / (exponential(spans[lane]) - 1.0));
        let risen = reals(|lane| exponential(spans[lane] * remaining[lane]));
        let log = reals(|lane| unit[lane] * (risen[lane] - 1.0));
        let log_slope = reals(|lane| unit[lane] * risen[lane] * spans[lane]);
        for (inverse, x) in self.inverses.iter_mut().zip(point) {
            *inverse = x.inverse();
        }
        let mut powers = self.powers.iter();
        for (terms, row) in self.start.equations.iter().zip(rows.chunks_exact_mut(size + 2)) {
            row.fill(Wide::default());
            for (term, power) in terms.iter().zip(&mut powers) {
                let mut value = Wide::default();
                value.add_term(&term.coefficient, &self.monomials[2 * term.monomial]);
                value.scale(&reals(|lane| exponential(larger(power[lane] * log[lane], -FAINTEST))));
                for &(variable, exponent) in &term.factors {
                    row[variable].add_real_term(&exponent.into(), &value);
                }
                row[size] = row[size] + value;
                value.scale(power);
                row[size + 1] = row[size + 1] + value;
            }
            row[size + 1].scale(&log_slope);
            for (entry, inverse) in row.iter_mut().zip(&self.inverses) {
                *entry = entry.product_like(entry, inverse);
            }
        }
    }
}
