//! The memory that products reuse.

use crate::choice::{Limits, Method};
use crate::host::memory;
use crate::kernel::fft::roots::{self, Node};
use crate::types::{Error, Shape};
use alloc::vec::Vec;

/// A block of up to this many limbs is rounded up to a power of two, so that it seldom regrows.
const ROUNDED_LIMBS: usize = 1 << 20;

/// One block of scratch and the FFT's twiddles, which only grow, and the last choice of method. It
/// serves one back end.
pub struct Workspace {
    scratch: Vec<u64>,
    /// The trees for the odd factors 1, 3, 5 and 7.
    twiddles: [Vec<Node>; 4],
    last_choice: Option<(Shape, Limits, Method)>,
}

impl Workspace {
    pub const fn new() -> Self {
        Self { scratch: Vec::new(), twiddles: [const { Vec::new() }; 4], last_choice: None }
    }

    /// Exactly `len` limbs, with whatever they held before.
    #[inline]
    pub fn scratch(&mut self, len: usize) -> Result<&mut [u64], Error> {
        if len > self.scratch.len() {
            self.grow(len)?;
        }
        Ok(&mut self.scratch[..len])
    }

    #[cold]
    fn grow(&mut self, len: usize) -> Result<(), Error> {
        let len = if len <= ROUNDED_LIMBS { len.next_power_of_two() } else { len };
        // Freeing the old block first lowers the peak.
        self.scratch = Vec::new();
        self.scratch = memory::zeroed(len)?;
        Ok(())
    }

    /// [`Self::scratch`], and the twiddles for an FFT of `points` vectors.
    #[inline]
    pub fn for_fft(
        &mut self,
        len: usize,
        odd: usize,
        points: usize,
    ) -> Result<(&mut [u64], &[Node]), Error> {
        self.scratch(len)?;
        let (tree, count) = (&mut self.twiddles[odd / 2], roots::nodes(odd, points));
        if count > tree.len() {
            tree.try_reserve_exact(count - tree.len())
                .or(Err(Error::no_memory_for::<Node>(count)))?;
            tree.extend((tree.len()..count).map(|index| roots::node(odd, index)));
        }
        Ok((&mut self.scratch[..len], tree))
    }

    /// The method for `shape` within `limits`. It only calls `choose` if the last call had others.
    #[inline(always)]
    pub fn remembered(
        &mut self,
        shape: Shape,
        limits: Limits,
        choose: impl FnOnce() -> Method,
    ) -> Method {
        match self.last_choice {
            Some(last) if last.0 == shape && last.1 == limits => last.2,
            _ => self.last_choice.insert((shape, limits, choose())).2,
        }
    }

    /// Frees memory until at most `bytes` are left. Twiddles stay if they take a quarter or less.
    #[cfg(feature = "std")]
    #[inline]
    pub fn trim(&mut self, bytes: usize) {
        let twiddles: usize = self.twiddles.iter().map(|tree| size_of_val(&tree[..])).sum();
        if twiddles > bytes / 4 && twiddles + size_of_val(&self.scratch[..]) > bytes {
            self.twiddles = [const { Vec::new() }; 4];
            self.trim(bytes);
        } else if twiddles + size_of_val(&self.scratch[..]) > bytes {
            self.scratch = Vec::new();
        }
    }
}
