//! The stack and the heap of the stepped code, which give it the same addresses in every run.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const SIZE: usize = 16 << 20;

#[repr(align(4096))]
struct Region(#[expect(dead_code, reason = "it is reached through pointers")] [u8; SIZE]);

static mut STACK: Region = Region([0; SIZE]);
static mut HEAP: Region = Region([0; SIZE]);
static HEAP_USED: AtomicUsize = AtomicUsize::new(0);

/// The stack pointer before the stepped function is called, and after it returns.
pub(crate) fn stack_top() -> u64 {
    ((&raw mut STACK).expose_provenance() + SIZE) as u64
}

pub(crate) fn reset_heap() {
    HEAP_USED.store(0, Relaxed);
}

fn holds(region: *const Region, pointer: *const u8) -> bool {
    pointer.addr().wrapping_sub(region.addr()) < SIZE
}

/// Serves stepped code from a heap that is emptied before each run, and other code from the system.
pub struct Allocator;

// SAFETY: blocks of `HEAP` are aligned, in bounds and disjoint within a run, and outlive no run.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let local = 0_u8;
        if !holds(&raw const STACK, std::hint::black_box(&raw const local)) {
            // SAFETY: the caller's promises are passed on.
            return unsafe { System.alloc(layout) };
        }
        let start = (HEAP_USED.load(Relaxed) + layout.align() - 1) & !(layout.align() - 1);
        if layout.align() > align_of::<Region>() || layout.size() > SIZE - start {
            return ptr::null_mut();
        }
        HEAP_USED.store(start + layout.size(), Relaxed);
        (&raw mut HEAP).cast::<u8>().wrapping_add(start)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if !holds(&raw const HEAP, block) {
            // SAFETY: the block is the system's.
            unsafe { System.dealloc(block, layout) };
        }
    }
}
