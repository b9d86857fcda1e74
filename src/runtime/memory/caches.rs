//! MPFR keeps constants such as pi, and a pool of integers, for each thread, and never frees them.

use rug::float::{FreeCache, free_cache};

struct FreeOnDrop;

impl Drop for FreeOnDrop {
    fn drop(&mut self) {
        free_cache(FreeCache::Local);
    }
}

/// Has MPFR's caches freed when this thread ends.
pub(crate) fn free_caches_with_thread() {
    thread_local!(static CACHES: FreeOnDrop = const { FreeOnDrop });
    // It fails only while the thread is ending.
    let _ = CACHES.try_with(|_| ());
}
