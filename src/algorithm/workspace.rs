//! The memory that products reuse.

use super::fft::Plan;
use super::fit::Shape;
use crate::Error;
use crate::kernel::fft::FftKernel;
use crate::kernel::fft::roots::{self, Node};
use crate::kernel::memory;
use alloc::vec::Vec;

/// One block of scratch and the FFT's twiddles, which only grow, and its last plan. It serves one
/// back end.
pub struct Workspace {
    scratch: Vec<u64>,
    /// The trees for the odd factors 1, 3, 5 and 7.
    twiddles: [Vec<Node>; 4],
    last_plan: Option<(Shape, Plan)>,
}

impl Workspace {
    pub const fn new() -> Self {
        Self { scratch: Vec::new(), twiddles: [const { Vec::new() }; 4], last_plan: None }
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
        // Small blocks leave room to grow into, and the old block goes first to lower the peak.
        let len = if len <= 1 << 20 { len.next_power_of_two() } else { len };
        self.scratch = Vec::new();
        self.scratch = memory::zeroed(len).ok_or(Error::no_memory_for::<u64>(len))?;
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

    /// The FFT's plan for `shape`. Choosing it is a twentieth of a short product, and callers tend
    /// to repeat a shape.
    #[inline]
    pub(super) fn plan(&mut self, kernel: &dyn FftKernel, shape: Shape) -> Option<Plan> {
        if self.last_plan.is_none_or(|(last, _)| last != shape) {
            self.last_plan = Some((shape, Plan::new(kernel, shape)?));
        }
        self.last_plan.map(|(_, plan)| plan)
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
