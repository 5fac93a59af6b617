//! A block of scratch.
//!
//! Page faults and TLB misses are a large share of a large product, so on Linux a large block is on
//! huge pages. The advice to use them lasts as long as the mapping does, so such a block has a
//! mapping of its own, and is no part of the program's heap.

use super::memory;
use crate::types::Error;
use alloc::vec::Vec;
use core::mem::MaybeUninit;

pub enum Block {
    Heap(Vec<u64>),
    #[cfg(on_linux)]
    Mapped(mapping::Mapping),
}

impl Block {
    pub const EMPTY: Self = Self::Heap(Vec::new());

    /// `len` zero limbs.
    pub fn new(len: usize) -> Result<Self, Error> {
        #[cfg(on_linux)]
        if mapping::suits(len) {
            return mapping::Mapping::new(len)
                .map(Self::Mapped)
                .ok_or(Error::no_memory_for::<u64>(len));
        }
        memory::zeroed(len).map(Self::Heap)
    }

    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Heap(limbs) => limbs.len(),
            #[cfg(on_linux)]
            Self::Mapped(mapping) => mapping.len,
        }
    }

    /// Its memory, for values of any kind. A block that is used in this way must not be read as limbs again,
    /// so only [`scratch`](super::scratch) calls this, on blocks that it keeps to itself.
    #[inline]
    pub(super) fn words(&mut self) -> &mut [MaybeUninit<u64>] {
        let start = match self {
            Self::Heap(limbs) => limbs.as_mut_ptr(),
            #[cfg(on_linux)]
            Self::Mapped(mapping) => mapping.boundary(),
        };
        // SAFETY: the block has that many limbs from there, and freeing it does not read them.
        unsafe { core::slice::from_raw_parts_mut(start.cast(), self.len()) }
    }

    /// Frees all but its first `len` limbs at most. Only a mapping can keep a part.
    #[cfg(feature = "std")]
    pub fn shrink(&mut self, len: usize) {
        #[cfg(on_linux)]
        if let Self::Mapped(mapping) = self
            && mapping.try_shrink(len)
        {
            return;
        }
        let _ = len;
        *self = Self::EMPTY;
    }

    /// Lengthens what [`Self::shrink`] left to `len` limbs, and says whether it did. The pages that were kept
    /// then need not be faulted in again. If it did not, the block is as long as it was, or longer.
    pub fn try_regrow(&mut self, len: usize) -> bool {
        #[cfg(on_linux)]
        if let Self::Mapped(mapping) = self {
            return mapping.try_regrow(len);
        }
        let _ = len;
        false
    }

    /// Readies the first `len` limbs, which are about to be written for the first time. Huge pages
    /// are left to the threads that write them.
    pub fn fault_in(&mut self, len: usize) {
        #[allow(irrefutable_let_patterns, reason = "only Linux has another kind")]
        if let Self::Heap(limbs) = self {
            memory::fault_in(&mut limbs[..len]);
        }
    }
}

impl AsMut<[u64]> for Block {
    #[inline]
    fn as_mut(&mut self) -> &mut [u64] {
        match self {
            Self::Heap(limbs) => limbs,
            #[cfg(on_linux)]
            Self::Mapped(mapping) => mapping.limbs(),
        }
    }
}

#[cfg(on_linux)]
mod mapping {
    const HUGE_PAGE: usize = 2 << 20;

    /// Whether a block of `len` limbs should be on huge pages.
    pub fn suits(len: usize) -> bool {
        len >= HUGE_PAGE / 8 && super::memory::may_advise()
    }

    /// `len` limbs from the first huge page's boundary in a mapping of `size` bytes.
    pub struct Mapping {
        start: *mut libc::c_void,
        size: usize,
        pub len: usize,
    }

    // SAFETY: it owns its limbs, as a `Vec` does.
    unsafe impl Send for Mapping {}
    // SAFETY: a shared reference gives only their length and address.
    unsafe impl Sync for Mapping {}

    impl Mapping {
        pub fn new(len: usize) -> Option<Self> {
            let size = len.checked_mul(8)?.checked_add(HUGE_PAGE)?;
            isize::try_from(size).ok()?;
            let (access, kind) =
                (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
            // SAFETY: a new mapping, at an address of the kernel's choice, disturbs nothing.
            let start = unsafe { libc::mmap(core::ptr::null_mut(), size, access, kind, -1, 0) };
            let mut mapping = (start != libc::MAP_FAILED).then(|| Self { start, size, len })?;
            let whole_pages = 8 * len / HUGE_PAGE * HUGE_PAGE;
            // SAFETY: the range is within the mapping, and the advice changes no contents.
            unsafe {
                libc::madvise(mapping.limbs().as_mut_ptr().cast(), whole_pages, libc::MADV_HUGEPAGE)
            };
            Some(mapping)
        }

        /// Unmaps all but the whole huge pages among the first `len` limbs, unless there are none.
        #[cfg(feature = "std")]
        pub fn try_shrink(&mut self, len: usize) -> bool {
            let (boundary, size) =
                (self.boundary().cast(), 8 * len.min(self.len) / HUGE_PAGE * HUGE_PAGE);
            if size == 0 {
                return false;
            }
            let head = self.boundary().addr() - self.start.addr();
            // SAFETY: both ranges are within the mapping, and nothing borrows it.
            unsafe {
                if head > 0 && libc::munmap(self.start, head) != 0 {
                    return false;
                }
                (self.start, self.size) = (boundary, self.size - head);
                if self.size > size && libc::munmap(boundary.byte_add(size), self.size - size) != 0
                {
                    return false;
                }
            }
            (self.size, self.len) = (size, size / 8);
            true
        }

        /// As [`Block::try_regrow`](super::Block::try_regrow). The advice goes with the pages.
        pub fn try_regrow(&mut self, len: usize) -> bool {
            let size = len.checked_mul(8).and_then(|size| size.checked_next_multiple_of(HUGE_PAGE));
            let Some(size) =
                size.filter(|&size| self.size == 8 * self.len && size <= isize::MAX as usize)
            else {
                return false;
            };
            // SAFETY: this is the whole mapping, and nothing borrows it. On failure it stays as it is.
            let start = unsafe { libc::mremap(self.start, self.size, size, libc::MREMAP_MAYMOVE) };
            if start == libc::MAP_FAILED {
                return false;
            }
            (self.start, self.size) = (start, size);
            // A kernel that has moved it off a boundary has split its huge pages. It is still one such page
            // longer than before, so the old length fits.
            let is_aligned = start.addr().is_multiple_of(HUGE_PAGE);
            self.len = if is_aligned { size / 8 } else { self.len };
            is_aligned
        }

        #[inline]
        pub fn boundary(&self) -> *mut u64 {
            self.start.wrapping_byte_add(self.start.addr().wrapping_neg() % HUGE_PAGE).cast()
        }

        #[inline]
        pub fn limbs(&mut self) -> &mut [u64] {
            // SAFETY: the mapping has `len` limbs after that boundary, which began as zeros.
            unsafe { core::slice::from_raw_parts_mut(self.boundary(), self.len) }
        }
    }

    impl Drop for Mapping {
        fn drop(&mut self) {
            // SAFETY: this is the range that is mapped, and nothing borrows it any more.
            unsafe { libc::munmap(self.start, self.size) };
        }
    }

    #[test]
    fn a_mapping_keeps_its_first_pages_as_it_shrinks_and_grows() {
        const PAGE_LIMBS: usize = HUGE_PAGE / 8;
        let mut mapping = Mapping::new(3 * PAGE_LIMBS + 5).unwrap();
        mapping.limbs().fill(7);
        assert!(!mapping.try_regrow(4 * PAGE_LIMBS) && !mapping.try_shrink(PAGE_LIMBS - 1));
        assert!(mapping.try_shrink(2 * PAGE_LIMBS + 9));
        assert!(
            mapping.limbs().len() == 2 * PAGE_LIMBS
                && mapping.limbs().iter().all(|&limb| limb == 7)
        );
        assert!(!mapping.try_regrow(usize::MAX / 8) && mapping.limbs().len() == 2 * PAGE_LIMBS);
        let pages = if mapping.try_regrow(4 * PAGE_LIMBS + 1) { 5 } else { 2 };
        assert_eq!(mapping.limbs().len(), pages * PAGE_LIMBS);
        assert_eq!(mapping.limbs()[0], 7);
        mapping.limbs().fill(8);
    }
}
