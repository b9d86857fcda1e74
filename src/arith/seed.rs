//! Values as seeds for [`Random`].
//!
//! `Hash` would not do: what it feeds a hasher changes with the size of a word, the order of bytes,
//! and the releases of Rust and rug. Here a value is a sequence of 64-bit words that only its
//! meaning decides, and a list starts with its length, so that two values never share a sequence.

use std::collections::BTreeMap;

use num_complex::Complex64;
use rug::{Integer, Rational};

use super::Random;

pub(crate) trait Seed {
    /// Makes `random` depend on all of this value.
    fn stir(&self, random: &mut Random);
}

impl Random {
    /// A stream that depends on all of `value`, so that no fixed input is a special case.
    pub fn seeded_by(value: &(impl Seed + ?Sized)) -> Self {
        let mut stream = Self::new(0);
        value.stir(&mut stream);
        stream
    }
}

macro_rules! words {
    ($($word:ty),*) => {$(
        impl Seed for $word {
            #[inline]
            fn stir(&self, random: &mut Random) {
                random.absorb(*self as u64);
            }
        }
    )*};
}

words!(bool, u8, u32, u64, usize, i32, i64);

macro_rules! tuples {
    ($(($($part:ident $place:tt),*)),*) => {$(
        impl<$($part: Seed),*> Seed for ($($part,)*) {
            fn stir(&self, random: &mut Random) {
                $(self.$place.stir(random);)*
            }
        }
    )*};
}

tuples!((A 0, B 1), (A 0, B 1, C 2));

fn stir_list(items: impl ExactSizeIterator<Item = impl Seed>, random: &mut Random) {
    items.len().stir(random);
    items.for_each(|item| item.stir(random));
}

impl<T: Seed + ?Sized> Seed for &T {
    fn stir(&self, random: &mut Random) {
        (**self).stir(random);
    }
}

impl<T: Seed> Seed for [T] {
    fn stir(&self, random: &mut Random) {
        stir_list(self.iter(), random);
    }
}

impl<T: Seed> Seed for Vec<T> {
    fn stir(&self, random: &mut Random) {
        stir_list(self.iter(), random);
    }
}

impl<T: Seed> Seed for Option<T> {
    fn stir(&self, random: &mut Random) {
        stir_list(self.iter(), random);
    }
}

impl<K: Seed, V: Seed> Seed for BTreeMap<K, V> {
    fn stir(&self, random: &mut Random) {
        stir_list(self.iter(), random);
    }
}

impl Seed for str {
    fn stir(&self, random: &mut Random) {
        self.as_bytes().stir(random);
    }
}

impl Seed for Complex64 {
    fn stir(&self, random: &mut Random) {
        (self.re.to_bits(), self.im.to_bits()).stir(random);
    }
}

impl Seed for Integer {
    fn stir(&self, random: &mut Random) {
        self.is_negative().stir(random);
        match self.as_abs().to_u64() {
            Some(word) => [word].stir(random),
            None => self.to_digits::<u64>(rug::integer::Order::Lsf).stir(random),
        }
    }
}

impl Seed for Rational {
    fn stir(&self, random: &mut Random) {
        (self.numer(), self.denom()).stir(random);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn draw(value: &(impl Seed + ?Sized)) -> u64 {
        Random::seeded_by(value).word()
    }

    #[test]
    fn a_fraction_is_its_signs_and_its_digits_in_base_two_to_the_64() {
        let fraction = Rational::from((-(Integer::from(7) << 64u32) - 5u8, 2));
        let mut expected = Random::new(0);
        [1, 2, 5, 7, 0, 1, 2].into_iter().for_each(|word| expected.absorb(word));
        assert_eq!(draw(&fraction), expected.word());
    }

    #[test]
    fn lists_that_differ_only_in_their_boundaries_differ_as_seeds() {
        assert_ne!(draw(&(vec![1u32, 2], vec![3u32])), draw(&(vec![1u32], vec![2u32, 3])));
    }
}
