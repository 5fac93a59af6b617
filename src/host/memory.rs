//! Vectors of limbs, from an allocation that reports failure.

use crate::types::Error;
use alloc::alloc::{Layout, alloc_zeroed};
use alloc::vec::Vec;

/// Allocators serve blocks of up to this many limbs faster when they do not have to clear them.
const SMALL_BLOCK_LIMBS: usize = 512;

/// `len` zero limbs.
#[inline]
pub fn zeroed(len: usize) -> Result<Vec<u64>, Error> {
    try_zeroed(len).ok_or(Error::no_memory_for::<u64>(len))
}

#[inline]
fn try_zeroed(len: usize) -> Option<Vec<u64>> {
    if len <= SMALL_BLOCK_LIMBS {
        let mut limbs = Vec::new();
        limbs.try_reserve_exact(len).ok()?;
        limbs.resize(len, 0);
        return Some(limbs);
    }
    let layout = Layout::array::<u64>(len).ok()?;
    // SAFETY: the size is not zero.
    let start = unsafe { alloc_zeroed(layout) };
    if start.is_null() {
        return None;
    }
    // SAFETY: the global allocator gave this block for `len` limbs, and they are initialized.
    Some(unsafe { Vec::from_raw_parts(start.cast(), len, len) })
}

/// Turns `limbs` into 32-bit digits, least significant first.
#[cfg(any(feature = "num-bigint", feature = "num-bigint-04"))]
pub fn into_halves(limbs: &mut [u64]) -> &[u32] {
    if cfg!(target_endian = "big") {
        limbs.iter_mut().for_each(|limb| *limb = limb.rotate_left(32));
    }
    // SAFETY: a limb is two `u32`, and at least as aligned.
    unsafe { core::slice::from_raw_parts(limbs.as_ptr().cast(), 2 * limbs.len()) }
}
