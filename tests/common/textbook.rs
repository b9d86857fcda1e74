//! Division and Buchberger's algorithm as in a textbook, sharing no code with the engine.
//!
//! Coefficients are exact: Gaussian rationals, or residues if a modulus is given.

use floatgb::rug::Integer;
use floatgb::{Constant, MonomialOrder, Polynomial};

pub struct Textbook<'a> {
    order: &'a dyn MonomialOrder,
    modulus: Option<Integer>,
}

fn divides(a: &[u32], b: &[u32]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}

impl<'a> Textbook<'a> {
    pub fn new(order: &'a dyn MonomialOrder) -> Self {
        Self { order, modulus: None }
    }

    pub fn modulo(order: &'a dyn MonomialOrder, modulus: u64) -> Self {
        Self { order, modulus: Some(modulus.into()) }
    }

    /// The polynomial with its coefficients in the field.
    pub fn image(&self, f: &Polynomial) -> Polynomial {
        let Some(modulus) = &self.modulus else { return f.clone() };
        let residue = |constant: &Constant| {
            let (numerator, denominator) =
                constant.as_rational().unwrap().clone().into_numer_denom();
            (numerator * denominator.invert(modulus).unwrap()).modulo(modulus)
        };
        Polynomial::from_terms(f.vars(), f.terms().map(|(c, m)| (residue(c), m))).unwrap()
    }

    fn lead<'p>(&self, f: &'p Polynomial) -> (&'p Constant, &'p [u32]) {
        f.terms().max_by(|a, b| self.order.compare(a.1, b.1)).unwrap()
    }

    /// The multiple of `f` whose leading term is `coefficient` times `monomial`.
    fn multiple(&self, f: &Polynomial, coefficient: &Constant, monomial: &[u32]) -> Polynomial {
        let (c, m) = self.lead(f);
        let exponents: Vec<u32> = monomial.iter().zip(m).map(|(a, b)| a - b).collect();
        self.image(&(f * Polynomial::from_terms(f.vars(), [(coefficient / c, exponents)]).unwrap()))
    }

    pub fn remainder(&self, f: &Polynomial, divisors: &[Polynomial]) -> Polynomial {
        let mut rest = self.image(f);
        loop {
            let divisor = |m| divisors.iter().find(|g| divides(self.lead(g).1, m));
            let reducible = rest.terms().filter_map(|(c, m)| Some((c, m, divisor(m)?)));
            let Some((c, m, g)) = reducible.max_by(|a, b| self.order.compare(a.1, b.1)) else {
                return rest;
            };
            rest = self.image(&(&rest - self.multiple(g, c, m)));
        }
    }

    fn lcm(&self, f: &Polynomial, g: &Polynomial) -> Vec<u32> {
        self.lead(f).1.iter().zip(self.lead(g).1).map(|(a, b)| *a.max(b)).collect()
    }

    fn s_polynomial(&self, f: &Polynomial, g: &Polynomial) -> Polynomial {
        let (one, lcm) = (Constant::from(1), self.lcm(f, g));
        self.multiple(f, &one, &lcm) - self.multiple(g, &one, &lcm)
    }

    fn nonzero(&self, polys: &[Polynomial]) -> Vec<Polynomial> {
        polys.iter().map(|f| self.image(f)).filter(|f| !f.is_zero()).collect()
    }

    /// Buchberger's criterion: every S-polynomial reduces to zero.
    pub fn is_groebner_basis(&self, polys: &[Polynomial]) -> bool {
        let polys = self.nonzero(polys);
        let vanishes = |f, g| self.remainder(&self.s_polynomial(f, g), &polys).is_zero();
        polys.iter().enumerate().all(|(k, f)| polys[..k].iter().all(|g| vanishes(f, g)))
    }

    /// The reduced monic basis, by ascending leading monomial.
    pub fn basis(&self, generators: &[Polynomial]) -> Vec<Polynomial> {
        let (mut basis, mut pending) = (Vec::new(), self.nonzero(generators));
        while let Some(f) = pending.pop() {
            let f = self.remainder(&f, &basis);
            if !f.is_zero() {
                pending.extend(basis.iter().map(|g| self.s_polynomial(&f, g)));
                pending.sort_by_key(|s| std::cmp::Reverse(s.degree()));
                basis.push(f);
            }
        }
        basis.sort_by(|f, g| self.order.compare(self.lead(f).1, self.lead(g).1));
        let mut reduced: Vec<Polynomial> = Vec::new();
        for f in &basis {
            let lead = self.lead(f).1;
            if !reduced.iter().any(|g| divides(self.lead(g).1, lead)) {
                reduced.push(self.multiple(&self.remainder(f, &reduced), &1.into(), lead));
            }
        }
        reduced
    }
}
