//! Values that are made once, and shared between threads.

use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::runtime::error::Result;

pub(super) struct Shelf<K, V>(Mutex<FxHashMap<K, Arc<V>>>);

impl<K, V> Default for Shelf<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V> Shelf<K, V> {
    /// Nothing that can panic runs under the lock.
    fn lock(&self) -> MutexGuard<'_, FxHashMap<K, Arc<V>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn values(&self) -> Vec<Arc<V>> {
        self.lock().values().cloned().collect()
    }

    /// A failure is not kept: the next call may have more time.
    pub fn get_or_make(&self, key: K, make: impl FnOnce() -> Result<V>) -> Result<Arc<V>> {
        self.get_or_make_within(usize::MAX, key, make)
    }

    /// Keeps what it makes only while there are fewer than `most` values.
    pub fn get_or_make_within(
        &self,
        most: usize,
        key: K,
        make: impl FnOnce() -> Result<V>,
    ) -> Result<Arc<V>> {
        if let Some(value) = self.lock().get(&key) {
            return Ok(value.clone());
        }
        let value = Arc::new(make()?);
        let mut values = self.lock();
        if values.len() < most {
            values.insert(key, value.clone());
        }
        Ok(value)
    }
}
