//! A single instance in a caller's batch allocates nothing.

#![allow(unsafe_code, reason = "an allocator that counts")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use floatgb::{Batch, Family, Status, parse};

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call is passed on to the system's allocator as it came.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: as above.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn not_even_a_second_try_allocates() {
    let family =
        Family::new(parse("params: a, b \n x^2 + y^2 = a; x*y = b; x > 0").unwrap()).unwrap();
    let (mut all, mut real) = (Batch::default(), Batch::default());
    let mut solve = |values: [f64; 2]| {
        family.solve_into(&values, &mut all).unwrap();
        family.solve_real_into(&values, &mut real).unwrap();
        real.instance(0).status()
    };
    solve([1.0, 3.0]);
    let before = ALLOCATIONS.get();
    let statuses = [[5.0, 2.0], [2.0, 1.0], [f64::NAN, 1.0]].map(solve);
    assert_eq!(ALLOCATIONS.get(), before);
    assert!(before > 0);
    assert_eq!(statuses, [Status::Regular, Status::Doubtful, Status::NotFinite]);
}
