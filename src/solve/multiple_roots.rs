//! Euclid's algorithm modulo a prime, to split the multiple roots off a representation.
//!
//! Polynomials are lists of residues from the leading one down.

use crate::arith::PrimeField;
use crate::control::Control;
use crate::error::Result;

pub(super) struct Euclid<'a> {
    pub field: PrimeField,
    pub control: &'a Control,
}

fn trimmed(polynomial: &[u64]) -> &[u64] {
    &polynomial[polynomial.iter().take_while(|&&c| c == 0).count()..]
}

impl Euclid<'_> {
    /// `a - b c`.
    fn sub_product(&self, a: &[u64], b: &[u64], c: &[u64]) -> Vec<u64> {
        let mut result = vec![0; (b.len() + c.len()).saturating_sub(a.len())];
        result.extend(a);
        for (power, &factor) in b.iter().rev().enumerate() {
            for (sum, &term) in result.iter_mut().rev().skip(power).zip(c.iter().rev()) {
                *sum = self.field.sub(*sum, self.field.mul(factor, term));
            }
        }
        trimmed(&result).to_vec()
    }

    /// The quotient, and the remainder with as many coefficients as the degree of `monic`.
    fn divide(&self, dividend: &[u64], monic: &[u64]) -> (Vec<u64>, Vec<u64>) {
        let degree = monic.len() - 1;
        let mut work = vec![0; degree.saturating_sub(dividend.len())];
        work.extend(dividend);
        let steps = work.len() - degree;
        for step in 0..steps {
            let factor = work[step];
            for (sum, &term) in work[step + 1..].iter_mut().zip(&monic[1..]) {
                *sum = self.field.sub(*sum, self.field.mul(factor, term));
            }
        }
        let remainder = work.split_off(steps);
        (work, remainder)
    }

    /// The monic GCD, and the factor that takes `other` to it modulo `monic`.
    fn gcd(&self, monic: &[u64], other: &[u64]) -> Result<(Vec<u64>, Vec<u64>)> {
        let (mut last, mut next) = ((monic.to_vec(), Vec::new()), (other.to_vec(), vec![1]));
        while let Some(scale) = trimmed(&next.0).first().and_then(|&lead| self.field.inverse(lead))
        {
            self.control.check()?;
            let scaled = |p: &[u64]| self.sub_product(&[], &[self.field.neg(scale)], p);
            let (divisor, factor) = (scaled(&next.0), scaled(&next.1));
            let (quotient, remainder) = self.divide(&last.0, &divisor);
            next = (remainder, self.sub_product(&last.1, &quotient, &factor));
            last = (divisor, factor);
        }
        Ok(last)
    }

    /// The factor of `f` that has the simple roots: those at which `g_1 = m f'` is `f'`.
    pub fn simple_factor(&self, representation: &[Vec<u64>]) -> Result<Vec<u64>> {
        let (f, weights) = (&representation[0], &representation[1]);
        let powers = (1..f.len() as u64).rev();
        let slope: Vec<u64> = f.iter().zip(powers).map(|(&c, k)| self.field.mul(c, k)).collect();
        Ok(self.gcd(f, &self.sub_product(weights, &[1], &slope))?.0)
    }

    /// The representation of the multiple roots alone: their partial fraction of each `g_v / f`.
    pub fn multiple_part(&self, representation: &[Vec<u64>]) -> Result<Vec<Vec<u64>>> {
        let simple = self.simple_factor(representation)?;
        let multiple = self.divide(&representation[0], &simple).0;
        let negated_inverse = self.sub_product(&[], &[1], &self.gcd(&multiple, &simple)?.1);
        let mut part = vec![multiple];
        for numerator in &representation[1..] {
            self.control.check()?;
            let product = self.sub_product(&[], &negated_inverse, numerator);
            part.push(self.divide(&product, &part[0]).1);
        }
        Ok(part)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_multiple_part_is_a_partial_fraction() {
        // 1 / (T - 1) + 3 / (T - 2) = (4 T - 5) / (T^2 - 3 T + 2), modulo 101.
        let euclid = Euclid { field: PrimeField::new(101), control: &Control::default() };
        let part = euclid.multiple_part(&[vec![1, 98, 2], vec![4, 96]]).unwrap();
        assert_eq!(part, [vec![1, 99], vec![3]]);
    }
}
