//! Vectors of limbs, from an allocation that reports failure.

use crate::types::Error;
use alloc::alloc::{Layout, alloc, alloc_zeroed};
use alloc::vec::Vec;
use core::ptr::NonNull;

/// Allocators serve blocks of up to this many limbs faster when they do not have to clear them.
const SMALL_BLOCK_LIMBS: usize = 512;

/// `len` zero limbs.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn zeroed(len: usize) -> Result<Vec<u64>, Error> {
    if len > SMALL_BLOCK_LIMBS {
        return zeroed_by_allocator(len).ok_or(Error::no_memory_for::<u64>(len));
    }
    let mut limbs = with_capacity(len)?;
    // If the compiler saw the new block being cleared, it would ask the allocator to do that.
    let start = core::hint::black_box(limbs.as_mut_ptr());
    // SAFETY: the vector has room for that many limbs, and they are written first.
    unsafe {
        core::ptr::write_bytes(start, 0, len);
        limbs.set_len(len);
    }
    Ok(limbs)
}

/// An empty vector with room for `len` items.
#[inline]
pub fn with_capacity<T>(len: usize) -> Result<Vec<T>, Error> {
    let layout = Layout::array::<T>(len).or(Err(Error::no_memory_for::<T>(len)))?;
    if layout.size() == 0 {
        return Ok(Vec::new());
    }
    // `try_reserve_exact` would do, but it takes as long as the allocation itself.
    // SAFETY: the size is not zero.
    let start = NonNull::new(unsafe { alloc(layout) }).ok_or(Error::no_memory_for::<T>(len))?;
    // SAFETY: the global allocator gave this block for `len` items.
    Ok(unsafe { Vec::from_raw_parts(start.as_ptr().cast(), 0, len) })
}

fn zeroed_by_allocator(len: usize) -> Option<Vec<u64>> {
    let layout = Layout::array::<u64>(len).ok()?;
    // SAFETY: the size is not zero.
    let start = unsafe { alloc_zeroed(layout) };
    if start.is_null() {
        return None;
    }
    // SAFETY: the global allocator gave this block for `len` limbs, and they are initialized.
    Some(unsafe { Vec::from_raw_parts(start.cast(), len, len) })
}

/// Whether limbmul may give the kernel advice about its memory.
#[cfg(on_linux)]
pub fn may_advise() -> bool {
    static WANTED: super::once::Once<bool> = super::once::Once::new();
    *WANTED.get_or_set(|| {
        let off = super::environment::variable(c"LIMBMUL_HUGE_PAGES", |value| Some(value == "0"));
        if off == Some(true) { &false } else { &true }
    })
}

/// Has the kernel map the pages of `fresh`, which is about to be written. One call is quicker than
/// a fault for each page, and leaves no trace on the program's heap.
pub fn fault_in<T>(fresh: &mut [T]) {
    #[cfg(on_linux)]
    {
        /// No page is smaller. Where they are larger, the kernel may refuse the range.
        const PAGE: usize = 4 << 10;
        const LEAST_BYTES: usize = 8 * PAGE;
        /// Linux has had it since 5.14. Older kernels refuse it.
        const MADV_POPULATE_WRITE: libc::c_int = 23;
        if size_of_val(fresh) >= LEAST_BYTES && may_advise() {
            let skipped = fresh.as_ptr().addr().wrapping_neg() % PAGE;
            let bytes = (size_of_val(fresh) - skipped) / PAGE * PAGE;
            // SAFETY: the range is within `fresh`, and its contents do not change. `errno` is this
            // thread's own.
            unsafe {
                let (start, errno) =
                    (fresh.as_mut_ptr().byte_add(skipped), libc::__errno_location());
                let before = *errno;
                libc::madvise(start.cast(), bytes, MADV_POPULATE_WRITE);
                *errno = before;
            }
        }
    }
    let _ = fresh;
}

/// The 32-bit digits of `limbs`, least significant first.
#[cfg(any(feature = "num-bigint", feature = "num-bigint-04"))]
pub fn as_u32s(limbs: &[u64]) -> alloc::borrow::Cow<'_, [u32]> {
    if cfg!(target_endian = "big") {
        return limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect();
    }
    // SAFETY: a limb is two `u32`, and at least as aligned.
    unsafe { core::slice::from_raw_parts(limbs.as_ptr().cast(), 2 * limbs.len()) }.into()
}
