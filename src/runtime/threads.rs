//! The threads of a call, and the hand-over of work between them.

use std::num::NonZero;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use std::{env, mem, process, thread};

use rayon::{Scope, ThreadPool, ThreadPoolBuilder, Yield};

use crate::runtime::memory;

/// How long a thread with nothing to do stays awake. A run has thousands of short parallel steps,
/// and on a virtual machine waking a core can take longer than one of them.
const PATIENCE: Duration = Duration::from_millis(2);
/// More threads than this only cost memory.
const MOST_THREADS: usize = 1024;
/// Under a cap on the address space, there is one helper for this many bytes. A thread maps its
/// stack, and with glibc a heap of 64 MB, so the helpers take a quarter of the space at most.
const SPACE_PER_HELPER: u64 = 256 << 20;

#[derive(Clone, Debug, Default)]
pub(crate) enum Threads {
    /// The rayon pool that the caller is in, or else [`SHARED`]. Never rayon's global pool, where
    /// threads that stay awake would be the caller's, and which panics if it cannot start.
    #[default]
    Ambient,
    One,
    Own(Arc<Helpers>),
}

static SHARED: Helpers = Helpers::new(None);

impl Threads {
    pub fn new(count: usize) -> Self {
        match count {
            0 => Self::Ambient,
            1 => Self::One,
            _ => Self::Own(Arc::new(Helpers::new(Some(count)))),
        }
    }

    /// How many threads can work at once, the caller's included.
    pub fn count(&self) -> usize {
        match self {
            Self::Ambient if is_guest() => rayon::current_num_threads(),
            Self::Ambient => SHARED.count() + 1,
            Self::One => 1,
            Self::Own(helpers) => helpers.count() + 1,
        }
    }

    /// Runs `worker` on this thread and on up to `helpers` others.
    pub fn together(&self, helpers: usize, worker: &(dyn Fn() + Sync)) {
        let busy = AtomicUsize::new(helpers);
        let pool = match self {
            _ if helpers == 0 => None,
            Self::Ambient if is_guest() => {
                return rayon::in_place_scope(|scope| share(scope, &busy, worker));
            }
            Self::Ambient => SHARED.pool(),
            Self::One => None,
            Self::Own(helpers) => helpers.pool(),
        };
        match pool {
            Some(pool) => pool.in_place_scope(|scope| share(scope, &busy, worker)),
            None => worker(),
        }
    }
}

/// Whether this thread belongs to a pool of the caller's.
fn is_guest() -> bool {
    rayon::current_thread_index().is_some()
        && SHARED.started().is_none_or(|pool| pool.current_thread_index().is_none())
}

/// The threads that work beside the caller. They start when there is first work for them.
///
/// One thread gives the same results, so the caller works alone if they cannot be started, and in
/// the child of a `fork`, which inherits the pool but not its threads.
#[derive(Debug)]
pub(crate) struct Helpers {
    /// How many threads are wanted, the caller's included; `None` for as many as rayon would take.
    wanted: Option<usize>,
    /// The id of the process that started them, or 0.
    process: AtomicU32,
    pool: OnceLock<Option<ThreadPool>>,
}

impl Helpers {
    const fn new(wanted: Option<usize>) -> Self {
        Self { wanted, process: AtomicU32::new(0), pool: OnceLock::new() }
    }

    fn count(&self) -> usize {
        // This is asked often, and to ask for the process is a system call.
        let pool = self.pool.get().map_or_else(|| self.pool(), Option::as_ref);
        pool.map_or(0, ThreadPool::current_num_threads)
    }

    fn started(&self) -> Option<&ThreadPool> {
        self.pool.get()?.as_ref()
    }

    fn pool(&self) -> Option<&ThreadPool> {
        // The claim comes first, since a child would wait for ever on a start that was under way.
        self.claim().then(|| self.pool.get_or_init(|| self.start()))?.as_ref()
    }

    /// Whether this process is the first to want the threads.
    fn claim(&self) -> bool {
        let this = process::id();
        let first = self.process.compare_exchange(0, this, Ordering::SeqCst, Ordering::SeqCst);
        first.err().is_none_or(|first| first == this)
    }

    fn start(&self) -> Option<ThreadPool> {
        let wanted = self.wanted.unwrap_or_else(default_count).min(MOST_THREADS) - 1;
        let room = memory::address_space().map_or(u64::MAX, |space| space / SPACE_PER_HELPER);
        let count = NonZero::new((wanted as u64).min(room) as usize)?;
        let builder = ThreadPoolBuilder::new().thread_name(|k| format!("floatgb-{k}"));
        builder.num_threads(count.get()).build().ok()
    }
}

impl Drop for Helpers {
    fn drop(&mut self) {
        // Ending a pool takes locks, which a thread of the parent may have held at the fork.
        if !self.claim() {
            mem::forget(self.pool.take());
        }
    }
}

fn default_count() -> usize {
    let chosen = env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    chosen.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZero::get)
}

/// `busy` counts the helpers that have not finished.
fn share<'a>(scope: &Scope<'a>, busy: &'a AtomicUsize, worker: &'a (dyn Fn() + Sync)) {
    // Inside a pool, waiting threads have other tasks to take.
    let stay_awake = rayon::current_thread_index().is_none();
    for _ in 0..busy.load(Ordering::Relaxed) {
        scope.spawn(move |_| {
            memory::free_caches_with_thread();
            worker();
            busy.fetch_sub(1, Ordering::Relaxed);
            if stay_awake {
                rayon::spawn(|| linger_while(|| rayon::yield_now() == Some(Yield::Idle)));
            }
        });
    }
    worker();
    linger_while(|| stay_awake && busy.load(Ordering::Relaxed) > 0);
}

fn linger_while(is_waiting: impl Fn() -> bool) {
    let start = Instant::now();
    while is_waiting() && start.elapsed() < PATIENCE {
        thread::yield_now();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three threads each start a step of three, with steps of two inside it.
    fn count_runs(threads: &Threads) -> usize {
        let runs = AtomicUsize::new(0);
        let inner = || threads.together(1, &|| _ = runs.fetch_add(1, Ordering::Relaxed));
        thread::scope(|callers| {
            (0..3).for_each(|_| _ = callers.spawn(|| threads.together(2, &inner)));
        });
        runs.into_inner()
    }

    #[test]
    fn nested_steps_from_several_callers_all_run() {
        for threads in [2, 3].map(Threads::new) {
            (0..20).for_each(|_| assert_eq!(count_runs(&threads), 3 * 3 * 2, "{threads:?}"));
        }
    }

    #[test]
    fn inside_a_pool_the_default_is_that_pool() {
        let pool = ThreadPoolBuilder::new().num_threads(5).build().unwrap();
        assert_eq!(pool.install(|| Threads::Ambient.count()), 5);
        let worker = || assert!(pool.current_thread_index().is_some());
        pool.install(|| Threads::Ambient.together(4, &worker));
    }

    #[test]
    fn the_caller_counts_as_a_thread() {
        assert_eq!([1, 2, 5].map(|count| Threads::new(count).count()), [1, 2, 5]);
    }
}
