//! The command's memory: which allocator serves it, and what happens if there is none left.
//!
//! The library stops before memory runs out, by a margin. Should one allocation leap that margin,
//! a library can only abort, but a command can still end with its status for a limit.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::c_void;
use std::sync::atomic::{AtomicU8, Ordering};

use gmp_mpfr_sys::gmp;
use mimalloc::MiMalloc;

use crate::failure::PAST_A_LIMIT;

/// The system allocator returns each matrix to the kernel, which then has to clear it again.
/// mimalloc does not, but maps a gigabyte at a time, so it needs an address space this large.
const ROOMY: u64 = 4 << 30;

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// Calls a method of the allocator that was chosen at the first allocation.
macro_rules! chosen {
    ($method:ident $arguments:tt) => {
        // SAFETY: the caller keeps the method's contract, and the choice never changes.
        unsafe { if is_cramped() { System.$method $arguments } else { MiMalloc.$method $arguments } }
    };
}

// SAFETY: every call goes to one and the same allocator.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_exit(chosen!(alloc(layout)))
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_exit(chosen!(alloc_zeroed(layout)))
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_exit(chosen!(realloc(block, layout, size)))
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        chosen!(dealloc(block, layout))
    }
}

#[inline]
fn is_cramped() -> bool {
    const UNKNOWN: u8 = u8::MAX;
    static ANSWER: AtomicU8 = AtomicU8::new(UNKNOWN);
    // The first allocation comes before the first thread.
    if ANSWER.load(Ordering::Relaxed) == UNKNOWN {
        ANSWER.store(address_space_is_below(ROOMY).into(), Ordering::Relaxed);
    }
    ANSWER.load(Ordering::Relaxed) == 1
}

#[cold]
fn address_space_is_below(bytes: u64) -> bool {
    #[cfg(target_os = "linux")]
    for resource in [libc::RLIMIT_AS, libc::RLIMIT_DATA] {
        let mut limit = libc::rlimit64 { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `limit` is valid for the write.
        if unsafe { libc::getrlimit64(resource, &mut limit) } == 0 && limit.rlim_cur < bytes {
            return true;
        }
    }
    false
}

#[inline]
fn or_exit<T>(block: *mut T) -> *mut T {
    if block.is_null() { out_of_memory() } else { block }
}

/// Neither allocates nor takes a lock, since it can be reached with any lock held.
#[cold]
fn out_of_memory() -> ! {
    const MESSAGE: &str =
        "error: out of memory; reduce the problem, or let the process have more memory\n";
    // SAFETY: the message is valid for its length.
    unsafe {
        libc::write(2, MESSAGE.as_ptr().cast(), MESSAGE.len() as _);
        libc::_exit(PAST_A_LIMIT)
    }
}

/// Gives GMP and MPFR this allocator, which is faster than theirs and does not abort. It must come
/// before their first number.
pub fn serve_gmp() {
    fn layout(size: usize) -> Layout {
        Layout::from_size_align(size.max(1), align_of::<u64>()).unwrap_or_else(|_| out_of_memory())
    }
    extern "C" fn allocate(size: usize) -> *mut c_void {
        // SAFETY: the layout is not empty.
        unsafe { ALLOCATOR.alloc(layout(size)).cast() }
    }
    unsafe extern "C" fn reallocate(block: *mut c_void, old: usize, new: usize) -> *mut c_void {
        // SAFETY: GMP passes a block of this allocator, with its size.
        unsafe { ALLOCATOR.realloc(block.cast(), layout(old), layout(new).size()).cast() }
    }
    unsafe extern "C" fn free(block: *mut c_void, size: usize) {
        // SAFETY: as above.
        unsafe { ALLOCATOR.dealloc(block.cast(), layout(size)) }
    }
    // SAFETY: GMP holds no block yet, and no other thread runs.
    unsafe { gmp::set_memory_functions(Some(allocate), Some(reallocate), Some(free)) }
}
