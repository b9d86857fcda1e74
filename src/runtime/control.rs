//! What steers a running computation: limits, threads, progress and cancellation.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::runtime::error::{Error, Result};
use crate::runtime::limits::{Limit, Limits};
use crate::runtime::memory::{self, Allowance};
use crate::runtime::threads::Threads;

/// Roughly the nanoseconds of work below which waking other threads costs more than it saves.
const PARALLEL_WORK: usize = 200_000;

/// A handle that stops a computation from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A handle that has not been triggered.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every computation that holds this handle return [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// A stage of a computation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Buchberger's algorithm; counts pairs.
    Basis,
    /// A change of monomial order; counts standard monomials.
    ChangeOfOrder,
    /// A recorded run repeated in another domain; counts matrices.
    Replay,
    /// Exact numbers rebuilt from residues; counts coefficients.
    Reconstruction,
    /// Finding and proving roots; counts roots.
    Roots,
    /// A family solved for many values; counts instances.
    Instances,
    /// Homotopy continuation; counts paths.
    Paths,
    /// Sorting witness points into components; counts points.
    Components,
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Basis => "reducing pairs",
            Self::ChangeOfOrder => "changing the order",
            Self::Replay => "computing coefficients",
            Self::Reconstruction => "reconstructing rationals",
            Self::Roots => "finding roots",
            Self::Instances => "solving instances",
            Self::Components => "sorting components",
            Self::Paths => "following paths",
        })
    }
}

/// How far a computation has come. A phase may recur, and its total may grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    phase: Phase,
    done: usize,
    total: usize,
}

impl Progress {
    /// The stage that is running.
    pub fn phase(&self) -> Phase {
        self.phase
    }

    /// Units of work finished in this phase.
    pub fn done(&self) -> usize {
        self.done
    }

    /// Units of work known so far in this phase.
    pub fn total(&self) -> usize {
        self.total
    }
}

#[derive(Clone)]
pub(crate) struct Observer(pub Arc<dyn Fn(Progress) + Send + Sync>);

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}

/// What the builder holds for every call.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub control: Control,
    pub timeout: Option<Duration>,
}

impl Settings {
    /// The control of a call that starts now.
    pub fn start(&self) -> Control {
        memory::free_caches_with_thread();
        Control {
            deadline: self.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            memory: Allowance::starting_now(&self.control.limits),
            ..self.control.clone()
        }
    }
}

/// The settings of one call, handed down to every loop that can run long.
#[derive(Clone, Debug, Default)]
pub(crate) struct Control {
    pub limits: Limits,
    pub memory: Allowance,
    pub threads: Threads,
    pub cancel: Option<Cancel>,
    pub deadline: Option<Instant>,
    pub observer: Option<Observer>,
    /// Rough nanoseconds, counted and not timed, after which a run that is being recorded gives up
    /// as if a matrix were too large.
    pub most_work: Option<u64>,
}

impl Control {
    /// The result of `work`; `None` if its matrices take more than about so many nanoseconds.
    pub fn within<T>(
        &self,
        budget: f64,
        work: impl FnOnce(&Self) -> Result<T>,
    ) -> Result<Option<T>> {
        /// The least nanoseconds for an entry of a matrix.
        const ENTRY_COST: u64 = 10;
        let mut control = Self { most_work: Some(budget as u64), ..self.clone() };
        let entries = self.limits.get(Limit::MatrixSize).min(budget as u64 / ENTRY_COST);
        control.limits.set(Limit::MatrixSize, entries);
        match work(&control) {
            Err(Error::Limit { limit: Limit::MatrixSize, .. }) => Ok(None),
            result => result.map(Some),
        }
    }

    /// Fails once the call is cancelled, out of time or short of memory.
    #[inline]
    pub fn check(&self) -> Result<()> {
        if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            return Err(Error::Cancelled);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Error::TimedOut);
        }
        self.memory.watch()
    }

    /// Fails unless `count` more values of `size` bytes fit in memory. It comes before a step that
    /// allocates many megabytes with no [`check`](Self::check) in between. Nothing is given back.
    pub fn charge(&self, count: usize, size: usize) -> Result<()> {
        self.memory.charge((count as u64).saturating_mul(size as u64))
    }

    /// Fails unless GMP has room to compute with numbers of this many digits.
    pub fn charge_digits(&self, digits: u64) -> Result<()> {
        /// Some thirty numbers of that length: operands, results and the scratch of a product.
        const BYTES_PER_DIGIT: u64 = 12;
        self.memory.charge(digits.saturating_mul(BYTES_PER_DIGIT))
    }

    /// Checks a number of digits that the caller gave.
    pub fn check_digits(&self, digits: u32) -> Result<()> {
        self.limits.check_digits(digits)?;
        self.charge_digits(digits.into())
    }

    pub fn report(&self, phase: Phase, done: usize, total: usize) -> Result<()> {
        if let Some(Observer(observe)) = &self.observer {
            observe(Progress { phase, done, total });
        }
        self.check()
    }

    /// How many threads [`map`](Self::map) uses for `work` nanoseconds.
    pub fn width(&self, work: usize) -> usize {
        if work < PARALLEL_WORK { 1 } else { self.threads.count() }
    }

    /// Maps `items` in order, in parallel if `work`, a guess at the total nanoseconds, merits it.
    pub fn map<T: Send, U: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        work: usize,
        task: impl Fn(T) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        self.map_with(items, work, || (), |(), item| task(item))
    }

    /// Like [`map`](Self::map), with scratch space that each thread makes once.
    pub fn map_with<S, T: Send, U: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        work: usize,
        scratch: impl Fn() -> S + Sync,
        task: impl Fn(&mut S, T) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        let run = |space: &mut Option<S>, item: T| {
            self.check().and_then(|()| task(space.get_or_insert_with(&scratch), item))
        };
        if self.width(work) == 1 {
            let mut space = None;
            return items.into_iter().map(|item| run(&mut space, item)).collect();
        }
        let items: Vec<T> = items.into_iter().collect();
        let helpers = self.width(work).min(items.len()).saturating_sub(1);
        self.charge(items.len(), size_of::<Mutex<Option<Result<U>>>>() + size_of::<U>())?;
        let results: Vec<Mutex<Option<Result<U>>>> =
            items.iter().map(|_| Mutex::new(None)).collect();
        let queue = Mutex::new(items.into_iter().zip(&results));
        self.threads.together(helpers, &|| {
            let mut space = None;
            let next = || lock(&queue).next();
            while let Some((item, slot)) = next() {
                let result = run(&mut space, item);
                // Earlier items are still finished, so the first error does not depend on timing.
                if lock(slot).insert(result).is_err() {
                    lock(&queue).by_ref().for_each(drop);
                }
            }
        });
        drop(queue);
        results.iter().map_while(|slot| lock(slot).take()).collect()
    }
}

/// A panic in a worker reaches the caller through rayon, so a poisoned lock adds nothing.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
