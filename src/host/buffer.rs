//! Limbs that start at a multiple of 64 bytes, as vectors need.

use super::block::Block;
use crate::types::Error;
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};
use core::ptr::NonNull;

/// The most limbs that [`aligned`] skips.
pub const ALIGNMENT_SLACK: usize = 7;

/// How many limbs [`aligned`] skips.
#[inline(always)]
pub fn unaligned_limbs(limbs: &[u64]) -> usize {
    limbs.as_ptr().addr().wrapping_neg() % 64 / 8
}

/// The part of `limbs` from its first 64-byte boundary on. Skipping a few limbs is faster than asking
/// an allocator for an aligned block.
#[inline(always)]
pub fn aligned(limbs: &mut [u64]) -> &mut [u64] {
    limbs.get_mut(unaligned_limbs(limbs)..).unwrap_or_default()
}

/// Aligned limbs that are either borrowed for `'a` or owned. So one type can serve a job, which borrows
/// all its memory, and a value that a caller keeps. A clone owns its limbs.
pub struct Buffer<'a> {
    limbs: NonNull<[u64]>,
    /// The memory that `limbs` points into, or an empty block if the limbs are borrowed.
    _owner: Block,
    borrow: PhantomData<&'a [u64]>,
}

// SAFETY: a buffer has the sole use of its limbs, as a `Vec` or a `&mut [u64]` does.
unsafe impl Send for Buffer<'_> {}
// SAFETY: a shared reference can only read the limbs.
unsafe impl Sync for Buffer<'_> {}

impl<'a> Buffer<'a> {
    /// `limbs` are aligned.
    #[inline]
    pub fn borrowed(limbs: &'a mut [u64]) -> Self {
        Self { limbs: limbs.into(), _owner: Block::EMPTY, borrow: PhantomData }
    }

    /// `len` zero limbs of its own.
    pub fn owned(len: usize) -> Result<Self, Error> {
        let mut owner = Block::new(len.saturating_add(ALIGNMENT_SLACK))?;
        let limbs = NonNull::from(&mut aligned(owner.as_mut())[..len]);
        Ok(Self { limbs, _owner: owner, borrow: PhantomData })
    }
}

impl Clone for Buffer<'_> {
    fn clone(&self) -> Self {
        let mut copy = Self::owned(self.len()).unwrap_or_else(|error| panic!("{error}"));
        copy.copy_from_slice(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        match self.len() == source.len() {
            true => self.copy_from_slice(source),
            false => *self = source.clone(),
        }
    }
}

impl Deref for Buffer<'_> {
    type Target = [u64];

    #[inline(always)]
    fn deref(&self) -> &[u64] {
        // SAFETY: the limbs are borrowed for longer than the buffer lives, or are in its block, whose memory
        // stays in place when the block moves.
        unsafe { self.limbs.as_ref() }
    }
}

impl DerefMut for Buffer<'_> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u64] {
        // SAFETY: as in `deref`, and nothing else points at the limbs.
        unsafe { self.limbs.as_mut() }
    }
}
