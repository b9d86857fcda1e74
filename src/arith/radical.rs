//! Roots modulo a prime, and the factors of integers that tell which roots are related.

use rug::Integer;

use super::{PrimeField, is_prime};

/// The prime factors of a small number, ascending and with repetition.
pub(crate) fn prime_factors(mut number: u32) -> Vec<u32> {
    let mut factors = Vec::new();
    for divisor in 2..=number.isqrt() {
        while number.is_multiple_of(divisor) {
            factors.push(divisor);
            number /= divisor;
        }
    }
    factors.extend((number > 1).then_some(number));
    factors
}

/// Pairwise coprime numbers, none of them a power, whose products give all the positive `numbers`.
pub(crate) fn coprime_base(numbers: impl IntoIterator<Item = Integer>) -> Vec<Integer> {
    let mut base: Vec<Integer> = Vec::new();
    let mut pending: Vec<Integer> = numbers.into_iter().collect();
    while let Some(next) = pending.pop() {
        match base.iter().position(|known| known.clone().gcd(&next) != 1) {
            Some(index) => {
                let known = base.swap_remove(index);
                let common = known.clone().gcd(&next);
                let rests = [known, next].map(|number| number.remove_factor(&common).0);
                pending.extend(rests.into_iter().chain([common]));
            }
            None if next == 1 => {}
            None if next.is_perfect_power() => {
                let degrees = (2..).filter(|&degree: &u32| is_prime(degree.into()));
                let mut roots = degrees.map(|degree| next.clone().root_rem(Integer::new(), degree));
                pending.extend(roots.find(|(_, rest)| rest.is_zero()).map(|(root, _)| root));
            }
            None => base.push(next),
        }
    }
    base.sort_unstable();
    base
}

impl PrimeField {
    /// An element of exactly this order, if there is one.
    pub fn root_of_unity(self, order: u32) -> Option<u64> {
        let (units, factors) = (self.prime() - 1, prime_factors(order));
        if !units.is_multiple_of(order.into()) {
            return None;
        }
        let is_primitive =
            |&root: &u64| factors.iter().all(|factor| self.pow(root, (order / factor).into()) != 1);
        (2..=units).map(|base| self.pow(base, units / u64::from(order))).find(is_primitive)
    }

    /// A root of prime `degree`, if there is one.
    pub fn root(self, a: u64, degree: u32) -> Option<u64> {
        if degree == 2 || a == 0 {
            return self.sqrt(a);
        }
        let units = self.prime() - 1;
        let rest = Integer::from(units).remove_factor(&degree.into()).0;
        let order = u32::try_from(units / rest.to_u64()?).ok()?;
        // The guess is right but for a factor whose order is a power of the degree.
        let guess = self.pow(a, Integer::from(degree).invert(&rest).ok()?.to_u64()?);
        let step = self.root_of_unity(order)?;
        std::iter::successors(Some(guess), |&root| Some(self.mul(root, step)))
            .take(order as usize)
            .find(|&root| self.pow(root, degree.into()) == a)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exactly_the_powers_have_roots() {
        for (prime, degree) in [(109, 3), (101, 5), (101, 3), (29, 7), (97, 2)] {
            let field = PrimeField::new(prime);
            let power = |root: u64| field.pow(root, degree.into());
            for a in 0..prime {
                let is_power = (0..prime).any(|root| power(root) == a);
                assert_eq!(field.root(a, degree).map(power), is_power.then_some(a));
            }
        }
    }

    #[test]
    fn a_coprime_base_has_no_powers() {
        assert_eq!(coprime_base([1000, 50, 343 * 1331, 1].map(Integer::from)), [2, 5, 77]);
    }
}
