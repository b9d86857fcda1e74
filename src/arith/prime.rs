//! Arithmetic modulo a prime below 2^63.

use super::Random;

/// The field Z/p. Residues are `u64` values in `0..p`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PrimeField {
    prime: u64,
    /// `floor((2^64 - 1) / prime)`, for Barrett's reduction.
    reciprocal: u64,
}

impl PrimeField {
    /// Primes below this bound take the vector kernel.
    pub const VECTOR_BOUND: u64 = 1 << 31;

    /// `prime` is at least 2; the caller vouches that it is prime.
    pub const fn new(prime: u64) -> Self {
        Self { prime, reciprocal: u64::MAX / prime }
    }

    /// A random prime of 31 bits among those that `accept` lets through.
    pub fn random(random: &mut Random, accept: impl Fn(u64) -> bool) -> Self {
        loop {
            let candidate = (Self::VECTOR_BOUND / 2 + random.below(Self::VECTOR_BOUND / 2)) | 1;
            if accept(candidate) && is_prime(candidate) {
                return Self::new(candidate);
            }
        }
    }

    #[inline]
    pub fn prime(self) -> u64 {
        self.prime
    }

    #[inline]
    pub fn reduce(self, value: u64) -> u64 {
        let quotient = ((u128::from(value) * u128::from(self.reciprocal)) >> 64) as u64;
        let rest = value - quotient * self.prime;
        rest.min(rest.wrapping_sub(self.prime))
    }

    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.prime))
    }

    #[inline]
    pub fn neg(self, a: u64) -> u64 {
        if a == 0 { 0 } else { self.prime - a }
    }

    #[inline]
    pub fn sub(self, a: u64, b: u64) -> u64 {
        self.add(a, self.neg(b))
    }

    #[inline]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        if self.prime >> 32 == 0 {
            self.reduce(a * b)
        } else {
            (u128::from(a) * u128::from(b) % u128::from(self.prime)) as u64
        }
    }

    pub fn pow(self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = 1;
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
            base = self.mul(base, base);
            exponent >>= 1;
        }
        power
    }

    pub fn inverse(self, a: u64) -> Option<u64> {
        let (mut rests, mut factors) = ((self.prime, a), (0i64, 1i64));
        while rests.1 > 1 {
            let quotient = rests.0 / rests.1;
            rests = (rests.1, rests.0 - quotient * rests.1);
            factors = (factors.1, factors.0 - quotient as i64 * factors.1);
        }
        (rests.1 == 1).then(|| factors.1.rem_euclid(self.prime as i64) as u64)
    }

    pub fn integer(self, value: &rug::Integer) -> u64 {
        match u32::try_from(self.prime) {
            Ok(prime) => value.mod_u(prime).into(),
            Err(_) => value.clone().modulo(&self.prime.into()).to_u64_wrapping(),
        }
    }

    /// `None` if the prime divides the denominator.
    pub fn rational(self, value: &rug::Rational) -> Option<u64> {
        Some(self.mul(self.integer(value.numer()), self.inverse(self.integer(value.denom()))?))
    }

    /// A square root, by the method of Tonelli and Shanks.
    pub fn sqrt(self, a: u64) -> Option<u64> {
        if a == 0 || self.prime == 2 {
            return Some(a);
        }
        let is_square = |b: u64| self.pow(b, self.prime / 2) == 1;
        if !is_square(a) {
            return None;
        }
        let mut order = (self.prime - 1).trailing_zeros();
        let odd = (self.prime - 1) >> order;
        let mut generator = self.pow((2..self.prime).find(|&b| !is_square(b))?, odd);
        let (mut root, mut defect) = (self.pow(a, odd.div_ceil(2)), self.pow(a, odd));
        while defect != 1 {
            let defect_order = (1..order).find(|&k| self.pow(defect, 1 << k) == 1)?;
            let step = self.pow(generator, 1 << (order - defect_order - 1));
            (order, generator) = (defect_order, self.mul(step, step));
            (root, defect) = (self.mul(root, step), self.mul(defect, generator));
        }
        Some(root)
    }
}

/// Miller and Rabin's test, with bases that make it a proof for every `u64` below 2^63.
pub(crate) fn is_prime(n: u64) -> bool {
    const SMALL_PRIMES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    /// The least strong pseudoprime to the bases 2, 3, 5 and 7.
    const FOUR_BASES_SUFFICE: u64 = 3_215_031_751;
    if n < 2 || SMALL_PRIMES.iter().any(|&p| n.is_multiple_of(p)) {
        return SMALL_PRIMES.contains(&n);
    }
    let ring = PrimeField::new(n);
    let twos = (n - 1).trailing_zeros();
    let bases = if n < FOUR_BASES_SUFFICE { &SMALL_PRIMES[..4] } else { &SMALL_PRIMES };
    bases.iter().all(|&base| {
        let start = ring.pow(base, (n - 1) >> twos);
        let squares = std::iter::successors(Some(start), |&x| Some(ring.mul(x, x)));
        start == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use rug::{Integer, integer::IsPrime};

    #[test]
    fn primality_agrees_with_gmp() {
        let mut random = Random::new(1);
        let pseudoprimes = [561, 2047, 3_215_031_751, 3_825_123_056_546_413_051];
        let large: Vec<u64> = (0..2000).map(|k| random.word() >> (1 + k % 40)).collect();
        for n in (0..2000).chain(pseudoprimes).chain(large) {
            assert_eq!(is_prime(n), Integer::from(n).is_probably_prime(30) != IsPrime::No, "{n}");
        }
    }

    #[test]
    fn inverses_and_square_roots_satisfy_their_equations() {
        let mut random = Random::new(2);
        for prime in [2, 3, 17, 65537, 2_147_483_647, 4_294_967_291, (1 << 63) - 25] {
            let field = PrimeField::new(prime);
            assert_eq!(field.inverse(0), None);
            for _ in 0..200 {
                let a = 1 + random.below(prime - 1);
                assert_eq!(field.mul(a, field.inverse(a).unwrap()), 1);
                let root = field.sqrt(field.mul(a, a)).unwrap();
                assert!(root == a || root == field.neg(a));
                let word = random.word();
                assert_eq!(field.reduce(word), word % prime);
            }
        }
    }
}
