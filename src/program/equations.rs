//! A system and its Jacobian as a straight-line program, scaled by powers of two.

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use crate::arith::{Ball, Bits, Enclosure};
use crate::error::Result;
use crate::poly::{Constant, Monomial, Polynomial, Scaling};

/// One term of an equation or of a partial derivative.
#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub coefficient: usize,
    /// The exponent that differentiation brought down.
    pub factor: u32,
    pub monomial: usize,
}

/// Monomials are numbered: 1, then the variables, then `products`, each of two earlier ones.
pub(crate) struct Equations {
    pub variables: usize,
    pub products: Vec<(usize, usize)>,
    /// The equations, then the Jacobian row by row.
    pub sums: Vec<Vec<Term>>,
    pub degrees: Vec<u64>,
    pub is_real: bool,
    /// Each with the power of two that scales it.
    coefficients: Vec<(Constant, i64)>,
}

struct Numbering {
    numbers: FxHashMap<Monomial, usize>,
    products: Vec<(usize, usize)>,
}

impl Numbering {
    fn number(&mut self, monomial: &Monomial) -> usize {
        if let Some(&number) = self.numbers.get(monomial) {
            return number;
        }
        let mut half: Monomial = monomial.iter().map(|exponent| exponent / 2).collect();
        if monomial.iter().all(|&exponent| exponent < 4) {
            let last = monomial.iter().rposition(|&exponent| exponent > 0).unwrap_or(0);
            half = Monomial::variable(last, monomial.len());
        }
        let rest = monomial.iter().zip(half.iter()).map(|(whole, half)| whole - half).collect();
        let factors = (self.number(&half), self.number(&rest));
        self.products.push(factors);
        self.numbers.insert(monomial.clone(), self.numbers.len());
        self.numbers.len() - 1
    }
}

impl Equations {
    /// None of the polynomials is zero.
    pub fn new(polynomials: &[&Polynomial], scaling: &Scaling) -> Self {
        let (variables, rows) = (scaling.shifts.len(), polynomials.len());
        let simplest = std::iter::once(Monomial::one(variables))
            .chain((0..variables).map(|k| Monomial::variable(k, variables)));
        let mut numbering =
            Numbering { numbers: simplest.zip(0..).collect(), products: Vec::new() };
        let (mut sums, mut coefficients) = (vec![Vec::new(); rows * (variables + 1)], Vec::new());
        for (row, polynomial) in polynomials.iter().enumerate() {
            let size = |(constant, exponents): (&Constant, &[u32])| {
                constant.size().exponent() + scaling.weight(exponents)
            };
            let largest = polynomial.terms().map(size).max().unwrap_or(0).max(i32::MIN.into());
            for (monomial, constant) in polynomial.term_list() {
                let coefficient = coefficients.len();
                coefficients.push((constant.clone(), scaling.weight(monomial) - largest));
                sums[row].push(Term {
                    coefficient,
                    factor: 1,
                    monomial: numbering.number(monomial),
                });
                for column in (0..variables).filter(|&column| monomial[column] > 0) {
                    let mut lowered = monomial.clone();
                    lowered[column] -= 1;
                    sums[rows + variables * row + column].push(Term {
                        coefficient,
                        factor: monomial[column],
                        monomial: numbering.number(&lowered),
                    });
                }
            }
        }
        let is_real = coefficients.iter().all(|coefficient| coefficient.0.is_real());
        Self {
            variables,
            products: numbering.products,
            sums,
            degrees: polynomials.iter().map(|p| p.degree()).collect(),
            is_real,
            coefficients,
        }
    }

    /// The program with its coefficients rounded to `bits`, for the equations alone or for the
    /// Jacobian alone.
    pub fn enclosed<T: Enclosure>(&self, jacobian: bool, bits: Bits) -> Result<Enclosed<'_, T>> {
        let scaled =
            |(constant, shift): &(Constant, i64)| Ok(T::of(&constant.enclose(bits)?, *shift, bits));
        let coefficients = self.coefficients.iter().map(scaled).collect::<Result<Vec<T>>>()?;
        let integer = |value: u32| T::of(&Ball::rounded(value, bits), 0, bits);
        let term = |term: &Term| match term.factor {
            1 => (coefficients[term.coefficient].clone(), term.monomial),
            factor => (product(&coefficients[term.coefficient], &integer(factor)), term.monomial),
        };
        let (values, derivatives) = self.sums.split_at(self.degrees.len());
        let sums: Vec<Vec<(T, usize)>> = if jacobian { derivatives } else { values }
            .iter()
            .map(|sum| sum.iter().map(term).collect())
            .collect();
        let mut is_needed = vec![false; 1 + self.variables + self.products.len()];
        sums.iter().flatten().for_each(|term| is_needed[term.1] = true);
        for (k, &(a, b)) in self.products.iter().enumerate().rev() {
            if is_needed[1 + self.variables + k] {
                (is_needed[a], is_needed[b]) = (true, true);
            }
        }
        Ok(Enclosed { equations: self, one: integer(1), sums, is_needed, bits })
    }

    /// The coefficients in doubles.
    pub fn doubles(&self) -> Result<Vec<Complex64>> {
        let double = |(constant, shift): &(Constant, i64)| {
            Ok(constant.enclose(Bits::DOUBLE)?.to_ball(*shift).mid.to_c64())
        };
        self.coefficients.iter().map(double).collect()
    }
}

pub(crate) fn product<T: Enclosure>(a: &T, b: &T) -> T {
    let mut product = a.zero_like();
    product.add_product(false, a, b);
    product
}

/// Some of the sums of [`Equations`], ready to evaluate.
pub(crate) struct Enclosed<'a, T> {
    equations: &'a Equations,
    pub one: T,
    sums: Vec<Vec<(T, usize)>>,
    is_needed: Vec<bool>,
    pub bits: Bits,
}

impl<T: Enclosure> Enclosed<'_, T> {
    pub fn at(&self, point: &[T]) -> Vec<T> {
        let mut monomials: Vec<Option<T>> =
            std::iter::once(&self.one).chain(point).cloned().map(Some).collect();
        for &(a, b) in &self.equations.products {
            let factors = monomials[a]
                .as_ref()
                .zip(monomials[b].as_ref())
                .filter(|_| self.is_needed[monomials.len()]);
            monomials.push(factors.map(|(a, b)| self.sum([(a, b)])));
        }
        self.sums
            .iter()
            .map(|terms| {
                self.sum(
                    terms.iter().filter_map(|(coefficient, k)| {
                        Some((coefficient, monomials[*k].as_ref()?))
                    }),
                )
            })
            .collect()
    }

    /// `Σ a * b`, at this precision.
    pub fn sum<'b>(&self, products: impl IntoIterator<Item = (&'b T, &'b T)>) -> T
    where
        T: 'b,
    {
        let mut sum = self.one.zero_like();
        products.into_iter().for_each(|(a, b)| sum.add_product(false, a, b));
        sum
    }
}
