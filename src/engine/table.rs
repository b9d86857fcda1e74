//! Every monomial of a run, packed and numbered once.
//!
//! Exponents never wrap: when one outgrows its field, the whole table is packed wider. After the
//! variables comes one spare slot, for the homogenising variable or the index of a generator.

use std::cmp::Ordering;
use std::sync::Arc;

use smallvec::SmallVec;

use super::packing::Packing;
use crate::poly::{Monomial, MonomialOrder, Order};
use crate::runtime::error::{Error, Result};
use crate::runtime::limits::Limit;

/// The number of a monomial in its table.
pub(super) type Id = u32;
pub(super) type Words = SmallVec<[u64; 4]>;

/// Stands for a monomial that is not in the table.
pub(super) const VACANT: Id = Id::MAX;

/// The order in which a run ranks monomials, spare slot included.
#[derive(Clone, Copy)]
pub(super) enum Ranking<'a> {
    /// Degrevlex, compared on the packed words.
    Standard,
    /// Degrevlex on the first `eliminated` variables, `order` on the others, then the spare slot.
    Target { eliminated: usize, order: &'a dyn MonomialOrder },
    /// The spare slot numbers a generator. Terms without one come first, then degrevlex decides.
    Tagged,
}

impl Ranking<'_> {
    pub fn compare(self, a: &[u32], b: &[u32]) -> Ordering {
        let spare = a.len() - 1;
        match self {
            Self::Standard => Order::DegRevLex.compare(a, b),
            Self::Target { eliminated, order } => Order::DegRevLex
                .compare(&a[..eliminated], &b[..eliminated])
                .then_with(|| order.compare(&a[eliminated..spare], &b[eliminated..spare]))
                .then(a[spare].cmp(&b[spare])),
            Self::Tagged => b[spare].cmp(&a[spare]).then_with(|| Order::DegRevLex.compare(a, b)),
        }
    }
}

#[derive(Clone)]
pub(super) struct Table {
    variables: usize,
    pub packing: Packing,
    words: Vec<u64>,
    /// Open addressing, at most a quarter full so that most searches end at once.
    buckets: Vec<Id>,
    /// What takes a hash to its bucket.
    shift: u32,
}

/// Its top bits depend on every exponent.
#[inline(always)]
fn hash(words: &[u64]) -> u64 {
    let mixed = words.iter().fold(0, |hash: u64, word| {
        (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    });
    (mixed ^ mixed >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

impl Table {
    /// The monomial 1.
    pub const ONE: Id = 0;

    pub fn new(variables: usize) -> Self {
        let packing = Packing::narrowest(variables + 1);
        let mut table = Self {
            variables,
            packing,
            words: vec![0; packing.words],
            buckets: Vec::new(),
            shift: 0,
        };
        table.rehash(256);
        table
    }

    /// The number of variables, which is also the index of the spare slot.
    pub fn variables(&self) -> usize {
        self.variables
    }

    pub fn len(&self) -> usize {
        self.words.len() / self.packing.words
    }

    #[inline]
    pub fn words(&self, id: Id) -> &[u64] {
        &self.words[id as usize * self.packing.words..][..self.packing.words]
    }

    /// The memory that the table takes when it next grows.
    pub fn next_size(&self) -> usize {
        2 * (size_of_val(&self.words[..]) + size_of_val(&self.buckets[..]))
    }

    pub fn exponents(&self, id: Id) -> Monomial {
        self.packing.unpack(self.words(id)).collect()
    }

    pub fn exponent(&self, id: Id, slot: usize) -> u32 {
        self.packing.exponent(self.words(id), slot)
    }

    pub fn spare(&self, id: Id) -> u32 {
        self.exponent(id, self.variables)
    }

    pub fn degree(&self, id: Id) -> u64 {
        self.packing.degree(self.words(id))
    }

    #[inline]
    pub fn divides(&self, a: Id, b: Id) -> bool {
        self.packing.divides(self.words(a), self.words(b))
    }

    /// `a / b`, where `b` divides `a`.
    pub fn quotient(&mut self, a: Id, b: Id) -> Id {
        let mut words = Words::from_slice(self.words(a));
        words.iter_mut().zip(self.words(b)).for_each(|(a, b)| *a -= b);
        self.insert_words(&words)
    }

    fn rehash(&mut self, buckets: usize) {
        self.buckets = vec![VACANT; buckets];
        self.shift = u64::BITS - buckets.ilog2();
        for id in 0..self.len() as Id {
            if let Err(bucket) = self.search(self.words(id)) {
                self.buckets[bucket] = id;
            }
        }
    }

    /// The monomial's number, or else the bucket where it belongs.
    #[inline(always)]
    fn search(&self, words: &[u64]) -> std::result::Result<Id, usize> {
        let mut bucket = (hash(words) >> self.shift) as usize;
        loop {
            bucket &= self.buckets.len() - 1;
            match self.buckets[bucket] {
                VACANT => return Err(bucket),
                id if self.words[id as usize * words.len()..][..words.len()].iter().eq(words) => {
                    return Ok(id);
                }
                _ => bucket += 1,
            }
        }
    }

    #[inline(always)]
    pub fn insert_words(&mut self, words: &[u64]) -> Id {
        self.search(words).unwrap_or_else(|bucket| self.append(words, bucket))
    }

    #[inline(never)]
    fn append(&mut self, words: &[u64], bucket: usize) -> Id {
        let id = self.len() as Id;
        self.words.extend_from_slice(words);
        self.buckets[bucket] = id;
        if 4 * self.len() > self.buckets.len() {
            self.rehash(2 * self.buckets.len());
        }
        id
    }

    /// Slots that `exponents` leaves out are zero.
    pub fn insert(&mut self, exponents: &[u32]) -> Result<Id> {
        while !exponents.iter().all(|&exponent| self.packing.holds(exponent)) {
            self.widen()?;
        }
        let mut words = Words::from_elem(0, self.packing.words);
        self.packing.pack(exponents, &mut words);
        Ok(self.insert_words(&words))
    }

    /// The monomial with one exponent changed.
    pub fn with_exponent(&mut self, id: Id, slot: usize, exponent: u64) -> Result<Id> {
        let mut exponents = self.exponents(id);
        exponents[slot] = exponent.try_into().unwrap_or(u32::MAX);
        self.insert(&exponents)
    }

    fn widen(&mut self) -> Result<()> {
        let wider = self
            .packing
            .wider()
            .ok_or(Error::Limit { limit: Limit::Exponent, allowed: i32::MAX as u64 })?;
        let mut words = vec![0; self.len() * wider.words];
        for (id, packed) in words.chunks_mut(wider.words).enumerate() {
            wider.pack(&self.exponents(id as Id), packed);
        }
        (self.packing, self.words) = (wider, words);
        self.rehash(self.buckets.len());
        Ok(())
    }

    /// The product of `factor` with each of `monomials`, or [`VACANT`] where it is not yet known.
    pub fn known_products(&self, factor: Id, monomials: &[Id]) -> Arc<[Id]> {
        // Buffers of a fixed size let the compiler unroll the loops over words.
        match self.packing.words {
            _ if factor == Self::ONE => monomials.into(),
            1 => self.search_products(factor, monomials, [0; 1]),
            2 => self.search_products(factor, monomials, [0; 2]),
            3 => self.search_products(factor, monomials, [0; 3]),
            words => self.search_products(factor, monomials, vec![0; words]),
        }
    }

    fn search_products(
        &self,
        factor: Id,
        monomials: &[Id],
        mut product: impl AsMut<[u64]> + Clone,
    ) -> Arc<[Id]> {
        let mut factor_words = product.clone();
        factor_words.as_mut().copy_from_slice(self.words(factor));
        let search = move |&monomial: &Id| {
            let product = product.as_mut();
            let words = &self.words[monomial as usize * product.len()..][..product.len()];
            for ((sum, a), b) in product.iter_mut().zip(words).zip(factor_words.as_mut()) {
                *sum = a + *b;
            }
            // An exponent that overflows sets its guard bit, which no monomial of the table has.
            self.search(product).unwrap_or(VACANT)
        };
        monomials.iter().map(search).collect()
    }

    pub fn product(&mut self, a: Id, b: Id) -> Result<Id> {
        loop {
            let mut words = Words::from_slice(self.words(a));
            words.iter_mut().zip(self.words(b)).for_each(|(a, b)| *a += b);
            if words.iter().all(|word| word & self.packing.guards == 0) {
                return Ok(self.insert_words(&words));
            }
            self.widen()?;
        }
    }

    pub fn compare(&self, ranking: Ranking<'_>, a: Id, b: Id) -> Ordering {
        match ranking {
            Ranking::Standard => {
                self.degree(a).cmp(&self.degree(b)).then_with(|| self.words(b).cmp(self.words(a)))
            }
            _ => ranking.compare(&self.exponents(a), &self.exponents(b)),
        }
    }

    pub fn sort_descending(&self, ranking: Ranking<'_>, ids: &mut [Id]) {
        let is_short = |&id: &Id| self.degree(id) <= u64::from(u32::MAX);
        if matches!(ranking, Ranking::Standard) && ids.iter().all(is_short) {
            // The degree and the first word nearly always decide, and make one number with the id.
            let key = |&id: &Id| {
                u128::from(!self.degree(id)) << 96
                    | u128::from(self.words(id)[0]) << 32
                    | u128::from(id)
            };
            let mut keys: Vec<u128> = ids.iter().map(key).collect();
            keys.sort_unstable();
            for ties in keys.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|ties| ties.len() > 1) {
                ties.sort_unstable_by_key(|&key| self.words(key as Id));
            }
            ids.iter_mut().zip(keys).for_each(|(id, key)| *id = key as Id);
        } else {
            let unpacked: Vec<u32> =
                ids.iter().flat_map(|&id| self.packing.unpack(self.words(id))).collect();
            let mut keyed: Vec<(&[u32], Id)> =
                unpacked.chunks(self.variables + 1).zip(ids.iter().copied()).collect();
            keyed.sort_unstable_by(|a, b| ranking.compare(b.0, a.0));
            ids.iter_mut().zip(keyed).for_each(|(id, entry)| *id = entry.1);
        }
    }
}
