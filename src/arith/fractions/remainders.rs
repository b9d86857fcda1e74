//! The Chinese remainder theorem for many primes of 31 bits, on a tree of products.

use rug::Integer;

use crate::arith::PrimeField;

/// Primes in a leaf of the tree. Its sum takes quadratic time, but allocates nothing.
const LEAF: usize = 64;

pub(crate) struct Remainders<'a> {
    fields: &'a [PrimeField],
    /// The products of the leaves first, and the modulus last.
    levels: Vec<Vec<Integer>>,
    /// For each pair of primes, the product of the others in its leaf.
    others: Vec<Integer>,
    /// For each prime, the inverse of the product of all the others.
    inverses: Vec<u64>,
}

fn product(fields: &[PrimeField]) -> Integer {
    fields.iter().fold(Integer::from(1), |product, field| product * field.prime())
}

impl<'a> Remainders<'a> {
    /// There is at least one prime, and no two are equal.
    pub fn new(fields: &'a [PrimeField]) -> Self {
        let mut levels = vec![fields.chunks(LEAF).map(product).collect::<Vec<Integer>>()];
        while let Some(level) = levels.last().filter(|level| level.len() > 1) {
            levels.push(level.chunks(2).map(|pair| pair.iter().product()).collect());
        }
        // For each node, the product of the primes outside it, modulo those inside.
        let outside = levels.iter().rev().fold(vec![Integer::from(1)], |parents, level| {
            let child = |(k, node): (usize, &Integer)| match level.get(k ^ 1) {
                Some(sibling) => Integer::from(&parents[k / 2] % node) * sibling % node,
                None => parents[k / 2].clone(),
            };
            level.iter().enumerate().map(child).collect()
        });
        let inverse = |(k, field): (usize, &PrimeField)| {
            let inside = field.integer(&Integer::from(&levels[0][k / LEAF] / field.prime()));
            field.inverse(field.mul(inside, field.integer(&outside[k / LEAF]))).unwrap_or(0)
        };
        let inverses = fields.iter().enumerate().map(inverse).collect();
        let others = |(k, pair): (usize, &[PrimeField])| &levels[0][2 * k / LEAF] / product(pair);
        let others = fields.chunks(2).enumerate().map(others).collect();
        Self { fields, levels, others, inverses }
    }

    pub fn modulus(&self) -> &Integer {
        &self.levels[self.levels.len() - 1][0]
    }

    /// The weights with which [`combine`](Self::combine) multiplies its result by `factor`.
    pub fn weights(&self, factor: &Integer) -> Vec<u64> {
        let by_leaf = self.levels.iter().rev().fold(vec![factor.clone()], |parents, level| {
            level.iter().enumerate().map(|(k, node)| (&parents[k / 2] % node).into()).collect()
        });
        let weight = |(k, field): (usize, &PrimeField)| {
            field.mul(self.inverses[k], field.integer(&by_leaf[k / LEAF]))
        };
        self.fields.iter().enumerate().map(weight).collect()
    }

    /// An integer that has `residue(k)` modulo prime `k`, times the factor of the weights. If there
    /// is one below a quarter of the modulus in size, it is that one.
    pub fn combine(&self, weights: &[u64], residue: &impl Fn(usize) -> u64) -> Integer {
        let weighted = |k: usize| self.fields[k].mul(residue(k), weights[k]);
        let mut sum = self.sum(&weighted, self.levels.len() - 1, 0) % self.modulus();
        if sum.significant_bits() + 1 >= self.modulus().significant_bits() {
            sum -= self.modulus();
        }
        sum
    }

    /// Over the primes of one node, the sum of `term(k)` times the node's other primes.
    fn sum(&self, term: &impl Fn(usize) -> u64, level: usize, index: usize) -> Integer {
        let Some(lower) = level.checked_sub(1) else {
            let mut sum = Integer::with_capacity(32 * LEAF.min(self.fields.len()) + 128);
            for k in (index * LEAF..self.fields.len().min((index + 1) * LEAF)).step_by(2) {
                let pair = self.fields.get(k + 1).map_or_else(
                    || term(k),
                    |next| term(k) * next.prime() + term(k + 1) * self.fields[k].prime(),
                );
                sum += &self.others[k / 2] * pair;
            }
            return sum;
        };
        let left = self.sum(term, lower, 2 * index);
        let Some(right_product) = self.levels[lower].get(2 * index + 1) else { return left };
        left * right_product
            + &self.sum(term, lower, 2 * index + 1) * &self.levels[lower][2 * index]
    }
}
