//! What the operating system says of the process's memory. What it does not say bounds nothing.
#![allow(unsafe_code)]

use std::collections::BTreeMap;
use std::fs::{self, DirEntry};
use std::sync::atomic::{AtomicU64, Ordering};

use super::cgroup;

/// The bytes that the process holds.
#[derive(Default)]
pub(super) struct Usage {
    pub resident: u64,
    pub mapped: u64,
}

impl Usage {
    pub fn now() -> Self {
        memory_stats::memory_stats().map_or_else(Self::default, |stats| Self {
            resident: stats.physical_mem as u64,
            mapped: stats.virtual_mem as u64,
        })
    }
}

/// The most that can be resident: the machine's memory, or less in a control group.
pub(super) fn physical_memory() -> u64 {
    // Not a lock, which the child of a `fork` could inherit closed.
    static BYTES: AtomicU64 = AtomicU64::new(0);
    if BYTES.load(Ordering::Relaxed) == 0 {
        let least = installed().into_iter().chain(cgroup::limit()).min();
        BYTES.store(least.unwrap_or(u64::MAX), Ordering::Relaxed);
    }
    BYTES.load(Ordering::Relaxed)
}

/// The bytes of all the machine's level-3 caches together, as Linux lists them.
pub(crate) fn outer_caches() -> u64 {
    let cache = |cpu: DirEntry| {
        let read = |name| fs::read_to_string(cpu.path().join("cache/index3").join(name)).ok();
        let kilobytes: u64 = read("size")?.trim().strip_suffix('K')?.parse().ok()?;
        Some((read("shared_cpu_list")?, kilobytes << 10))
    };
    let cpus = fs::read_dir("/sys/devices/system/cpu").into_iter().flatten().flatten();
    cpus.filter_map(cache).collect::<BTreeMap<_, _>>().values().sum()
}

#[cfg(unix)]
fn installed() -> Option<u64> {
    // SAFETY: `sysconf` takes no pointer, and answers -1 to a name that it does not know.
    let value = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
    value(libc::_SC_PHYS_PAGES)?.checked_mul(value(libc::_SC_PAGESIZE)?)
}

#[cfg(not(unix))]
fn installed() -> Option<u64> {
    None
}

/// The cap on what the process may map, if it has one. It can change while the process runs.
#[cfg(target_os = "linux")]
pub(crate) fn address_space() -> Option<u64> {
    let cap = |resource| {
        let mut limit = libc::rlimit64 { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `limit` is valid for the write.
        let is_known = unsafe { libc::getrlimit64(resource, &mut limit) } == 0;
        (is_known && limit.rlim_cur != u64::MAX).then_some(limit.rlim_cur)
    };
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(cap).min()
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn address_space() -> Option<u64> {
    None
}

/// A number that changes every few milliseconds.
#[cfg(target_os = "linux")]
#[inline]
pub(super) fn tick() -> u64 {
    let mut time = std::mem::MaybeUninit::<libc::timespec>::zeroed();
    // SAFETY: `time` is valid for the write, and zeros are a `timespec` if there is none.
    let time = unsafe {
        libc::clock_gettime(libc::CLOCK_MONOTONIC_COARSE, time.as_mut_ptr());
        time.assume_init()
    };
    (time.tv_sec as u64) << 8 | time.tv_nsec as u64 >> 22
}

#[cfg(not(target_os = "linux"))]
pub(super) fn tick() -> u64 {
    std::time::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_millis() as u64 / 4)
}
