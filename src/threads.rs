//! The threads of a call, and the hand-over of work between them.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use rayon::{Scope, ThreadPool, ThreadPoolBuilder, Yield};

/// How long a thread with nothing to do stays awake. A run has thousands of short parallel steps,
/// and on a virtual machine waking a core can take longer than one of them.
const PATIENCE: Duration = Duration::from_millis(2);

#[derive(Clone, Debug, Default)]
pub(crate) enum Threads {
    /// The rayon pool that the caller is in.
    #[default]
    Ambient,
    One,
    /// The threads that work beside the caller.
    Helpers(Arc<ThreadPool>),
}

impl Threads {
    /// More threads than this only cost memory.
    const MOST: usize = 1024;

    pub fn new(count: usize) -> Self {
        let pool = || ThreadPoolBuilder::new().num_threads(count.min(Self::MOST) - 1).build();
        match count {
            0 => Self::Ambient,
            1 => Self::One,
            // One thread gives the same results, so it serves if no others can be started.
            _ => pool().map_or(Self::One, |pool| Self::Helpers(Arc::new(pool))),
        }
    }

    /// How many threads can work at once, the caller's included.
    pub fn count(&self) -> usize {
        match self {
            Self::Ambient => rayon::current_num_threads(),
            Self::One => 1,
            Self::Helpers(pool) => pool.current_num_threads() + 1,
        }
    }

    /// Runs `worker` on this thread and on `helpers` others.
    pub fn together(&self, helpers: usize, worker: &(dyn Fn() + Sync)) {
        let busy = AtomicUsize::new(helpers);
        match self {
            _ if helpers == 0 => worker(),
            Self::Helpers(pool) => pool.in_place_scope(|scope| share(scope, &busy, worker)),
            _ => rayon::in_place_scope(|scope| share(scope, &busy, worker)),
        }
    }
}

/// `busy` counts the helpers that have not finished.
fn share<'a>(scope: &Scope<'a>, busy: &'a AtomicUsize, worker: &'a (dyn Fn() + Sync)) {
    // Inside a pool, waiting threads have other tasks to take.
    let stay_awake = rayon::current_thread_index().is_none();
    for _ in 0..busy.load(Ordering::Relaxed) {
        scope.spawn(move |_| {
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
        std::thread::yield_now();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three threads each start a step of three, with steps of two inside it.
    fn count_runs(threads: &Threads) -> usize {
        let runs = AtomicUsize::new(0);
        let inner = || threads.together(1, &|| _ = runs.fetch_add(1, Ordering::Relaxed));
        std::thread::scope(|callers| {
            (0..3).for_each(|_| _ = callers.spawn(|| threads.together(2, &inner)));
        });
        runs.into_inner()
    }

    #[test]
    fn nested_steps_from_several_callers_all_run() {
        for threads in [0, 2, 3].map(Threads::new) {
            (0..20).for_each(|_| assert_eq!(count_runs(&threads), 3 * 3 * 2, "{threads:?}"));
        }
    }

    #[test]
    fn the_caller_counts_as_a_thread() {
        assert_eq!([1, 2, 5].map(|count| Threads::new(count).count()), [1, 2, 5]);
    }
}
