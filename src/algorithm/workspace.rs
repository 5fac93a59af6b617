//! The memory that products reuse.
//!
//! It only changes with signals held back. So a handler that jumps out of a product never leaves
//! the allocator locked, or a table half built.

use crate::choice::{Limits, Method};
use crate::host::block::Block;
#[cfg(feature = "std")]
use crate::host::per_thread::Kept;
use crate::host::signals;
use crate::kernel::fft::roots::{self, Node};
use crate::types::{Error, Shape};
use alloc::vec::Vec;

/// A block of up to this many limbs is rounded up to a power of two, so that it seldom regrows.
const ROUNDED_LIMBS: usize = 1 << 20;

/// One block of scratch and the FFT's twiddles, which only grow, and the last choice of method. It
/// serves one back end.
pub struct Workspace {
    scratch: Block,
    /// Whether `scratch` must survive a failure to grow it.
    holds_scratch: bool,
    /// The trees for the odd factors 1, 3, 5 and 7.
    twiddles: [Vec<Node>; 4],
    last_choice: Option<(Shape, Limits, Method)>,
}

impl Workspace {
    pub const fn new() -> Self {
        Self {
            scratch: Block::EMPTY,
            holds_scratch: false,
            twiddles: [const { Vec::new() }; 4],
            last_choice: None,
        }
    }

    /// Exactly `len` limbs, with whatever they held before.
    #[inline]
    pub fn scratch(&mut self, len: usize) -> Result<&mut [u64], Error> {
        if len > self.scratch.limbs().len() {
            self.grow(len)?;
        }
        Ok(&mut self.scratch.limbs()[..len])
    }

    #[cold]
    fn grow(&mut self, len: usize) -> Result<(), Error> {
        let len = if len <= ROUNDED_LIMBS { len.next_power_of_two() } else { len };
        signals::held_back(|| {
            // Freeing the old block first lowers the peak.
            if !self.holds_scratch {
                self.scratch = Block::EMPTY;
            }
            self.scratch = Block::new(len)?;
            Ok(())
        })
    }

    /// Calls `work`, and has at least as much memory afterwards, even if that ran out.
    pub fn holding<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = core::mem::replace(&mut self.holds_scratch, true);
        let result = work(self);
        self.holds_scratch = before;
        result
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
            extend_tree(tree, odd, count)?;
        }
        Ok((&mut self.scratch.limbs()[..len], tree))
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
}

#[cold]
fn extend_tree(tree: &mut Vec<Node>, odd: usize, count: usize) -> Result<(), Error> {
    signals::held_back(|| {
        tree.try_reserve_exact(count - tree.len()).or(Err(Error::no_memory_for::<Node>(count)))?;
        tree.extend((tree.len()..count).map(|index| roots::node(odd, index)));
        Ok(())
    })
}

#[cfg(feature = "std")]
impl Kept for Workspace {
    const EMPTY: Self = Self::new();

    /// The last choice may have been half written.
    fn recover(&mut self) {
        (self.last_choice, self.holds_scratch) = (None, false);
    }

    #[inline]
    fn bytes(&mut self) -> usize {
        let twiddles: usize = self.twiddles.iter().map(|tree| size_of_val(&tree[..])).sum();
        twiddles + size_of_val(self.scratch.limbs())
    }

    /// Twiddles stay if they take a quarter of `bytes` or less.
    #[inline]
    fn trim(&mut self, bytes: usize) {
        if self.bytes() > bytes {
            signals::held_back(|| {
                if self.bytes() - size_of_val(self.scratch.limbs()) > bytes / 4 {
                    self.twiddles = [const { Vec::new() }; 4];
                }
                if self.bytes() > bytes {
                    self.scratch = Block::EMPTY;
                }
            });
        }
    }
}
