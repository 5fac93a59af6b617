//! What products and jobs allocate, and what happens when they cannot.

#[path = "../common/mod.rs"]
mod common;
mod jobs;
#[cfg(feature = "modular")]
mod modular;
mod products;
mod sums;

use common::{Random, assert_product};
use limbmul::{Algorithm, Backend, Error, Multiplier};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// Counts each thread's bytes, and refuses to go over its limit.
struct Counting;

thread_local! {
    static LIVE: Cell<isize> = const { Cell::new(0) };
    static PEAK: Cell<isize> = const { Cell::new(0) };
    static LIMIT: Cell<isize> = const { Cell::new(isize::MAX) };
}

// SAFETY: every block comes from, and goes back to, the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let live = LIVE.get() + layout.size() as isize;
        if live > LIMIT.get() {
            return std::ptr::null_mut();
        }
        LIVE.set(live);
        PEAK.set(PEAK.get().max(live));
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        LIVE.set(LIVE.get() - layout.size() as isize);
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Has every block come from the allocator. Each test calls it before it multiplies.
fn count_every_block() {
    static SET: std::sync::Once = std::sync::Once::new();
    // SAFETY: no test reads the environment until this is done.
    SET.call_once(|| unsafe { std::env::set_var("LIMBMUL_HUGE_PAGES", "0") });
}

/// Runs `code` with at most `bytes` more to allocate.
fn within<T>(bytes: usize, code: impl FnOnce() -> T) -> T {
    LIMIT.set(LIVE.get() + bytes as isize);
    let result = code();
    LIMIT.set(isize::MAX);
    result
}

/// Runs `job` with more and more memory until that is enough.
fn squeezed<T>(mut job: impl FnMut() -> Result<T, Error>) -> T {
    let mut allowed = 0;
    loop {
        match within(allowed, &mut job) {
            Err(Error::OutOfMemory { .. }) => allowed += 8 + allowed / 10,
            result => return result.unwrap(),
        }
    }
}
