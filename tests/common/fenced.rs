//! Memory between unmapped pages, since sanitizers do not see inside assembly.

/// Every page size divides this.
const PAGE: usize = 1 << 16;

pub struct Fenced {
    start: *mut u8,
    bytes: usize,
}

impl Fenced {
    /// Room for at least `limbs`. Pages take no memory until they are written to.
    pub fn new(limbs: usize) -> Self {
        let bytes = (8 * limbs).next_multiple_of(PAGE);
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: a fresh mapping, of which all but the first and last page is then opened.
        unsafe {
            let mapping =
                libc::mmap(std::ptr::null_mut(), bytes + 2 * PAGE, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(mapping, libc::MAP_FAILED);
            let start = mapping.cast::<u8>().add(PAGE);
            assert_eq!(libc::mprotect(start.cast(), bytes, libc::PROT_READ | libc::PROT_WRITE), 0);
            Self { start, bytes }
        }
    }

    pub fn all(&mut self) -> &mut [u64] {
        // SAFETY: these bytes are mapped, aligned, and only reachable through `self`.
        unsafe { std::slice::from_raw_parts_mut(self.start.cast(), self.bytes / 8) }
    }

    /// `len` dirty limbs against the upper fence, or `gap` limbs above the lower one.
    pub fn dirty(&mut self, len: usize, gap: Option<usize>) -> &mut [u64] {
        let all = self.all();
        let start = gap.unwrap_or(all.len() - len);
        all[start..start + len].fill(0xa5a5_a5a5_a5a5_a5a5);
        &mut all[start..start + len]
    }

    /// A copy of `limbs`, placed as by [`Self::dirty`].
    pub fn copy(&mut self, limbs: &[u64], gap: Option<usize>) -> &[u64] {
        let copy = self.dirty(limbs.len(), gap);
        copy.copy_from_slice(limbs);
        copy
    }
}

impl Drop for Fenced {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `new` made.
        unsafe { libc::munmap(self.start.sub(PAGE).cast(), self.bytes + 2 * PAGE) };
    }
}
