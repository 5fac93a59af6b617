//! The memory that products reuse.
//!
//! It only changes with signals held back. So a handler that jumps out of a product never leaves
//! the allocator locked, or a table half built.

use crate::host::block::Block;
use crate::host::buffer::{ALIGNMENT_SLACK, aligned};
use crate::host::{memory, signals};
use crate::kernel::fft::roots;
use crate::kernel::transform::{Node, Twiddles};
use crate::plan::Kind;
use crate::types::Error;
use alloc::vec::Vec;

/// A block of up to this many limbs is rounded up to a power of two, so that it seldom regrows.
const ROUNDED_LIMBS: usize = 1 << 20;

/// One block of scratch and the FFT's twiddles, which only grow.
pub struct Workspace {
    scratch: Block,
    /// Whether `scratch` must survive a failure to grow it.
    holds_scratch: bool,
    /// For each tree, its nodes and then those for split leaves.
    twiddles: [Vec<Node>; 2 * roots::TREES],
}

impl Workspace {
    pub const fn new() -> Self {
        Self { scratch: Block::EMPTY, holds_scratch: false, twiddles: [const { Vec::new() }; _] }
    }

    /// Exactly `len` limbs, with whatever they held before.
    #[inline]
    pub fn scratch(&mut self, len: usize) -> Result<&mut [u64], Error> {
        if len > self.scratch.as_mut().len() {
            grow(&mut self.scratch, len, self.holds_scratch)?;
        }
        Ok(&mut self.scratch.as_mut()[..len])
    }

    /// Calls `work`, and has at least as much memory afterwards, even if that ran out.
    pub fn holding<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = core::mem::replace(&mut self.holds_scratch, true);
        let result = work(self);
        self.holds_scratch = before;
        result
    }

    /// [`Self::scratch`], and the twiddles for a transform of this `kind`.
    #[inline]
    pub fn for_transform(
        &mut self,
        len: usize,
        kind: &Kind,
    ) -> Result<(&mut [u64], Twiddles<'_>), Error> {
        self.scratch(len)?;
        let Kind::Fft(length) = kind else {
            return Ok((&mut self.scratch.as_mut()[..len], Twiddles::default()));
        };
        let [nodes, split_nodes] = &mut self.twiddles.as_chunks_mut().0[roots::tree(length.points)];
        let (counts, branches) = (length.nodes(), roots::branches(length.points));
        if counts[0] > nodes.len() || counts[1] > split_nodes.len() {
            extend(nodes, counts[0], &|index| roots::node(branches, index))?;
            extend(split_nodes, counts[1], &|index| roots::split_node(branches, index))?;
        }
        Ok((&mut self.scratch.as_mut()[..len], Twiddles { nodes, split_nodes }))
    }
}

/// Replaces `block` by one of at least `len` limbs. If that fails, it is only left if it is `held`.
#[cold]
fn grow(block: &mut Block, len: usize, held: bool) -> Result<(), Error> {
    let rounded = if len <= ROUNDED_LIMBS { len.next_power_of_two() } else { len };
    signals::held_back(|| {
        if block.try_regrow(rounded) {
            return Ok(());
        }
        // Freeing the old block first lowers the peak.
        if !held {
            *block = Block::EMPTY;
        }
        *block = Block::new(rounded)?;
        block.fault_in(len);
        Ok(())
    })
}

#[cold]
fn extend(tree: &mut Vec<Node>, count: usize, node: &dyn Fn(usize) -> Node) -> Result<(), Error> {
    signals::held_back(|| {
        tree.try_reserve_exact(count.saturating_sub(tree.len()))
            .or(Err(Error::no_memory_for::<Node>(count)))?;
        memory::fault_in(tree.spare_capacity_mut());
        tree.extend((tree.len()..count).map(node));
        Ok(())
    })
}

/// All the memory of one caller: the workspace, and a buffer for the operands and results of the
/// whole products that a window or a cyclic product is made of.
pub struct Arena {
    pub workspace: Workspace,
    buffer: Block,
}

impl Arena {
    pub const fn new() -> Self {
        Self { workspace: Workspace::new(), buffer: Block::EMPTY }
    }

    /// Exactly `len` aligned limbs of the buffer, with whatever they held before, and the
    /// workspace.
    #[inline]
    pub fn split(&mut self, len: usize) -> Result<(&mut [u64], &mut Workspace), Error> {
        if len > aligned(self.buffer.as_mut()).len() {
            grow(&mut self.buffer, len + ALIGNMENT_SLACK, false)?;
        }
        Ok((&mut aligned(self.buffer.as_mut())[..len], &mut self.workspace))
    }
}

#[cfg(feature = "std")]
impl Arena {
    /// Memory that takes no more than one part in this many of a budget does not make way for the scratch.
    pub const KEPT_SHARE: usize = 8;

    /// Makes it fit for use after a product was cut off.
    pub fn recover(&mut self) {
        self.workspace.holds_scratch = false;
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        let Workspace { scratch, twiddles, .. } = &self.workspace;
        tree_bytes(twiddles) + 8 * (scratch.len() + self.buffer.len())
    }

    /// Frees memory until at most `bytes` are left.
    ///
    /// Twiddles stay if they take a quarter of `bytes` or less. A buffer that is over its
    /// [share](Self::KEPT_SHARE) goes before the scratch, of which as much stays as fits.
    #[inline]
    pub fn trim(&mut self, bytes: usize) {
        if self.bytes() > bytes {
            signals::held_back(|| {
                if tree_bytes(&self.workspace.twiddles) > bytes / 4 {
                    self.workspace.twiddles = [const { Vec::new() }; _];
                }
                if self.bytes() > bytes && 8 * self.buffer.len() > bytes / Self::KEPT_SHARE {
                    self.buffer = Block::EMPTY;
                }
                if self.bytes() > bytes {
                    let limbs = (bytes - tree_bytes(&self.workspace.twiddles)) / 8;
                    self.workspace.scratch.shrink(limbs - self.buffer.len());
                }
            });
        }
    }
}

#[cfg(feature = "std")]
#[inline]
fn tree_bytes(trees: &[Vec<Node>]) -> usize {
    trees.iter().map(|tree| size_of_val(&tree[..])).sum()
}
