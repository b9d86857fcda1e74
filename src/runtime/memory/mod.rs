//! Keeps a call within the memory there is, because Rust and GMP abort when an allocation fails.
//!
//! Allocations are not counted. The process's true use, which covers GMP and what the allocator
//! wastes, is read every few milliseconds, and a margin stays free for what happens in between.
//! An allocation that could outgrow the margin is charged before it is made.

mod caches;
mod cgroup;
mod system;

use std::cell::Cell;
use std::hint::black_box;

use crate::runtime::error::{Error, Result};
use crate::runtime::limits::{Limit, Limits};
pub(crate) use caches::free_caches_with_thread;
use system::{Usage, physical_memory};
pub(crate) use system::{address_space, outer_caches};

/// A charge below this is left to the margin, since a reading costs as much as filling 100 kB.
const SMALL_CHARGE: u64 = 1 << 20;

/// The memory that one call may take.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Allowance {
    /// What the system lets the process use.
    #[default]
    System,
    /// The process may grow by `bytes` from its resident size at the `start` of the call.
    Growth { bytes: u64, start: u64 },
}

impl Allowance {
    /// The allowance of a call that starts now.
    pub fn starting_now(limits: &Limits) -> Self {
        match limits.get(Limit::Memory) {
            bytes if bytes == Limit::Memory.default_value() => Self::System,
            bytes => Self::Growth { bytes, start: Usage::now().resident },
        }
    }

    /// Fails if memory has run short. Most calls cost one look at a coarse clock.
    #[inline]
    pub fn watch(&self) -> Result<()> {
        thread_local!(static LAST_READING: Cell<u64> = const { Cell::new(0) });
        let tick = system::tick();
        if LAST_READING.get() != tick {
            self.admit(0)?;
            LAST_READING.set(tick);
        }
        Ok(())
    }

    /// Fails unless `bytes` more can be allocated.
    pub fn charge(&self, bytes: u64) -> Result<()> {
        let small = match *self {
            Self::System => SMALL_CHARGE,
            Self::Growth { bytes: allowed, .. } => SMALL_CHARGE.min(allowed),
        };
        if bytes < small { self.watch() } else { self.admit(bytes) }
    }

    #[cold]
    fn admit(&self, more: u64) -> Result<()> {
        let usage = Usage::now();
        let resident = usage.resident.saturating_add(more);
        match *self {
            Self::Growth { bytes, start } if resident.saturating_sub(start) > bytes => {
                return Err(exceeded(bytes));
            }
            Self::Growth { .. } => {}
            Self::System => {
                let physical = physical_memory();
                if resident > physical.saturating_sub(margin(physical)) {
                    return Err(exceeded(physical));
                }
            }
        }
        admit_mapping(&usage, more)
    }
}

/// Fails unless `bytes` more can be mapped, of which little will be used.
pub(crate) fn charge_address_space(bytes: u64) -> Result<()> {
    admit_mapping(&Usage::now(), bytes)
}

fn admit_mapping(usage: &Usage, more: u64) -> Result<()> {
    let Some(space) = address_space() else { return Ok(()) };
    let wanted = more.saturating_add(margin(space));
    // Some allocators map far more than they have handed out, so they get the last word.
    let fits = usage.mapped.saturating_add(wanted) <= space || can_allocate(wanted);
    if fits { Ok(()) } else { Err(exceeded(space)) }
}

/// What stays free of `total` bytes, for growing vectors and for the time between two readings.
fn margin(total: u64) -> u64 {
    total / 8 + (8 << 20)
}

fn can_allocate(bytes: u64) -> bool {
    let mut trial = Vec::<u8>::new();
    let fits = usize::try_from(bytes).is_ok_and(|bytes| trial.try_reserve_exact(bytes).is_ok());
    // An allocation that nothing looks at may be optimised away.
    black_box(trial);
    fits
}

fn exceeded(allowed: u64) -> Error {
    Error::Limit { limit: Limit::Memory, allowed }
}
