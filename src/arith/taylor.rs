//! Power series on the unit polydisc, as a polynomial and a bound on the rest.
//!
//! The norm of a series is the sum of the absolute values of its coefficients. It bounds the values
//! on the polydisc, and the norm of a product is at most the product of the norms. So the rules for
//! discs of numbers hold for series too, and a [`Ball`] may stand for all series near its midpoint.

use rustc_hash::FxHashMap;

use super::{Ball, Bits, Magnitude, Number, Scalar};

/// The monomials up to some degree, numbered by ascending degree: 1, then the variables.
pub(crate) struct Monomials {
    pub variables: usize,
    degrees: Vec<usize>,
    /// Each but the first is an earlier one times a variable.
    factors: Vec<(usize, usize)>,
    /// The products of each with those that keep it within the degree.
    products: Vec<Vec<usize>>,
}

impl Monomials {
    /// How many there are up to `degree`.
    pub fn count(variables: usize, degree: usize) -> usize {
        let (fewer, more) = (variables.min(degree), variables.max(degree));
        let step = |count: usize, k| Some(count.checked_mul(more + k)? / k);
        (1..=fewer).try_fold(1, step).unwrap_or(usize::MAX)
    }

    pub fn new(variables: usize, degree: usize) -> Self {
        let (mut exponents, mut factors) = (vec![vec![0; variables]], vec![(0, 0)]);
        for parent in 0..Self::count(variables, degree - 1) {
            for variable in factors[parent].1..variables {
                let mut raised = exponents[parent].clone();
                raised[variable] += 1;
                exponents.push(raised);
                factors.push((parent, variable));
            }
        }
        let numbers: FxHashMap<&Vec<usize>, usize> = exponents.iter().zip(0..).collect();
        let product = |a: &[usize], b: &[usize]| {
            numbers.get(&a.iter().zip(b).map(|(a, b)| a + b).collect::<Vec<_>>()).copied()
        };
        let row = |a: &Vec<usize>| exponents.iter().map_while(|b| product(a, b)).collect();
        let degrees = exponents.iter().map(|monomial| monomial.iter().sum()).collect();
        Self { variables, degrees, factors, products: exponents.iter().map(row).collect() }
    }

    pub fn degree(&self) -> usize {
        self.degrees[self.degrees.len() - 1]
    }

    /// The number of those up to `degree`.
    pub fn up_to(&self, degree: usize) -> usize {
        self.degrees.partition_point(|&own| own <= degree)
    }

    /// The number of a product within the degree.
    pub fn product(&self, a: usize, b: usize) -> usize {
        self.products[a][b]
    }
}

/// The series within `radius` of a polynomial. Operands have the same number of terms.
#[derive(Clone)]
pub(crate) struct Taylor<'a> {
    pub monomials: &'a Monomials,
    /// The coefficients of all monomials up to some degree.
    pub terms: Vec<Scalar>,
    pub radius: Magnitude,
}

impl<'a> Taylor<'a> {
    pub fn constant(monomials: &'a Monomials, value: Scalar) -> Self {
        Self { monomials, terms: vec![value], radius: Magnitude::ZERO }
    }

    pub fn bits(&self) -> Bits {
        self.terms[0].bits()
    }

    /// Makes room for the terms up to `degree`.
    pub fn extend(&mut self, degree: usize) {
        self.terms.resize(self.monomials.up_to(degree), Scalar::zero(self.bits()));
    }

    /// An upper bound on the norm.
    pub fn above(&self) -> Magnitude {
        self.terms.iter().map(Scalar::above).sum::<Magnitude>() + self.radius
    }

    /// The ball around the constant term that holds all the series.
    pub fn range(&self) -> Ball {
        let spread: Magnitude = self.terms[1..].iter().map(Scalar::above).sum();
        Ball { mid: self.terms[0].clone(), radius: spread + self.radius }
    }

    /// Takes a term out, and returns its coefficient.
    pub fn take(&mut self, monomial: usize) -> Scalar {
        let zero = Scalar::zero(self.bits());
        std::mem::replace(&mut self.terms[monomial], zero)
    }

    /// `self += factor * other` or `self -= factor * other`.
    pub fn add_multiple(&mut self, subtract: bool, factor: &Ball, other: &Self) {
        for (sum, term) in self.terms.iter_mut().zip(&other.terms).filter(|it| !it.1.is_zero()) {
            self.radius += sum.accumulate_product(subtract, &factor.mid, term);
        }
        self.radius += factor.mid.above() * other.radius;
        if !factor.radius.is_zero() {
            self.radius += factor.radius * other.above();
        }
    }

    /// Near the value of the polynomial.
    pub fn at(&self, point: &[Scalar]) -> Scalar {
        let one = Ball::one(self.bits()).mid;
        let mut powers = vec![one.clone()];
        for &(parent, variable) in &self.monomials.factors[1..self.terms.len()] {
            powers.push(one.product_like(&powers[parent], &point[variable]));
        }
        one.dot_like(self.terms.iter().zip(&powers))
    }
}

impl Number for Taylor<'_> {
    fn zero_like(&self) -> Self {
        let terms = vec![Scalar::zero(self.bits()); self.terms.len()];
        Self { monomials: self.monomials, terms, radius: Magnitude::ZERO }
    }

    fn add_product(&mut self, subtract: bool, a: &Self, b: &Self) {
        let Monomials { degrees, products, .. } = self.monomials;
        let degree = degrees[self.terms.len() - 1];
        // The norm of `b` without its first terms.
        let mut rests = vec![b.radius; b.terms.len() + 1];
        for (k, term) in b.terms.iter().enumerate().rev() {
            rests[k] = rests[k + 1] + term.above();
        }
        for (k, x) in a.terms.iter().enumerate().filter(|term| !term.1.is_zero()) {
            let kept = self.monomials.up_to(degree - degrees[k]);
            for (y, &place) in b.terms[..kept].iter().zip(&products[k]) {
                if !y.is_zero() {
                    self.radius += self.terms[place].accumulate_product(subtract, x, y);
                }
            }
            self.radius += x.above() * rests[kept];
        }
        self.radius += a.radius * rests[0];
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::arith::Random;

    const BITS: Bits = Bits(100);

    #[test]
    fn the_count_is_a_binomial_coefficient() {
        assert_eq!(Monomials::count(3, 5), 56);
        assert_eq!([0, 1, 2, 5].map(|degree| Monomials::new(3, 5).up_to(degree)), [1, 4, 10, 56]);
    }

    #[test]
    fn a_product_holds_the_product_of_the_values() {
        let (monomials, mut random) = (Monomials::new(2, 3), Random::new(1));
        let mut number = |size: f64| {
            Scalar::from_c64(Complex64::from_polar(size, 4.0 * random.signed_unit()), BITS)
        };
        for _ in 0..100 {
            let [a, b] = [(); 2].map(|()| {
                let terms = monomials.degrees.iter().map(|&k| number(0.01f64.powi(k as i32)));
                Taylor { monomials: &monomials, terms: terms.collect(), radius: Magnitude::ZERO }
            });
            let (product, point) = (a.product_like(&a, &b), [number(1.0), number(1.0)]);
            let [a, b, value] = [&a, &b, &product].map(|series| series.at(&point).to_c64());
            assert!((a * b - value).norm() < product.radius.to_f64());
            assert!(product.radius < 1e-6.into());
        }
    }
}
