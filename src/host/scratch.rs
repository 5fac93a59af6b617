//! The temporaries of a job, which are taken and given back in the order of a stack.
//!
//! They come from a list of *chunks* that outlives the job. A temporary goes into the first chunk, from
//! the current one on, that has room for it. If none has, the next chunk is replaced by a longer one.
//! Longer chunks never move a temporary further down the list, so a job that is repeated finds room for
//! every temporary, and allocates nothing.
//!
//! The list only changes with signals held back, and giving a temporary back takes no code. So a handler
//! that jumps out of a job loses no memory.

use super::block::Block;
use super::{memory, signals};
use crate::types::Error;
use alloc::vec::Vec;
use core::mem::MaybeUninit;

/// A limb's worth of memory, which may hold anything.
type Word = MaybeUninit<u64>;

/// A chunk has at least this many words.
const LEAST_WORDS: usize = 1 << 11;
/// A temporary of up to this many words gets a chunk with room for a few more like it.
const SHARED_WORDS: usize = 1 << 15;
/// Idle chunks of more words than this are freed before more memory is allocated. No thread would keep them.
const IDLE_WORDS: usize = 8 << 20;

/// A list of chunks. The vector holds the first, unless the list is empty.
pub struct Chunks(Vec<Chunk>);

struct Chunk {
    /// It is only ever read as [`Word`]s.
    block: Block,
    next: Chunks,
}

impl Chunks {
    pub const EMPTY: Self = Self(Vec::new());

    #[inline]
    fn lens(&self) -> impl Iterator<Item = usize> {
        core::iter::successors(self.0.first(), |chunk| chunk.next.0.first())
            .map(|chunk| chunk.block.len())
    }

    #[cfg(feature = "std")]
    #[inline]
    pub fn bytes(&self) -> usize {
        8 * self.lens().sum::<usize>()
    }

    /// Frees the last chunks, until at most `bytes` are left. Signals must be held back.
    #[cfg(feature = "std")]
    pub fn trim(&mut self, bytes: usize) {
        let Some(Chunk { block, next }) = self.0.first_mut() else { return };
        match bytes.checked_sub(8 * block.len()) {
            Some(rest) => next.trim(rest),
            None => *self = Self::EMPTY,
        }
    }

    /// Makes the first chunk long enough for `len` words.
    #[cold]
    fn grow(&mut self, len: usize) -> Result<(), Error> {
        let rounded = match len {
            0..=SHARED_WORDS => (4 * len).next_power_of_two().max(LEAST_WORDS),
            _ => len.saturating_add(len / 64),
        };
        self.shed(len);
        signals::held_back(|| {
            if self.0.is_empty() {
                self.0 = memory::with_capacity(1)?;
                self.0.push(Chunk { block: Block::EMPTY, next: Self::EMPTY });
            }
            // Freeing the old block first lowers the peak.
            self.0[0].block = Block::EMPTY;
            self.0[0].block = Block::new(rounded)?;
            self.0[0].block.fault_in(len);
            Ok(())
        })
    }

    /// Frees all these chunks, if they and `len` more words are too many to keep.
    fn shed(&mut self, len: usize) {
        if !self.0.is_empty() && self.lens().fold(len, usize::saturating_add) > IDLE_WORDS {
            signals::held_back(|| *self = Self::EMPTY);
        }
    }
}

/// The part of the stack of temporaries that is not in use.
pub struct Scratch<'a> {
    /// The rest of the current chunk.
    free: &'a mut [Word],
    /// The chunks after it, or `None` if the scratch cannot grow.
    next: Option<&'a mut Chunks>,
}

impl<'a> Scratch<'a> {
    /// A scratch that reports a lack of memory once `words` are used up.
    #[inline(always)]
    pub fn within(words: &'a mut [Word]) -> Self {
        Self { free: words, next: None }
    }

    #[inline(always)]
    pub fn new(chunks: &'a mut Chunks) -> Self {
        Self { free: &mut [], next: Some(chunks) }
    }

    /// A scratch for the same memory. Whatever is taken from it comes back when it is dropped.
    #[inline(always)]
    pub fn frame(&mut self) -> Scratch<'_> {
        Scratch { free: self.free, next: self.next.as_deref_mut() }
    }

    /// Frees the idle chunks, if they would be too many beside a result of `len` words.
    pub fn make_way_for(&mut self, len: usize) {
        if let Some(chunks) = &mut self.next {
            chunks.shed(len);
        }
    }

    /// Room for `len` items, which are never dropped.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn room<T>(&mut self, len: usize) -> Result<&'a mut [MaybeUninit<T>], Error> {
        const { assert!(align_of::<T>() <= align_of::<Word>()) };
        let count = len.checked_mul(size_of::<T>()).ok_or(Error::no_memory_for::<T>(len))?;
        let count = count.div_ceil(size_of::<Word>());
        if count > self.free.len() {
            self.advance(count)?;
        }
        let words;
        (words, self.free) = core::mem::take(&mut self.free).split_at_mut(count);
        // SAFETY: the words are aligned for the items, are enough for them, and may hold anything.
        Ok(unsafe { core::slice::from_raw_parts_mut(words.as_mut_ptr().cast(), len) })
    }

    /// Moves on to a chunk that has at least `len` words.
    #[inline(never)]
    fn advance(&mut self, len: usize) -> Result<(), Error> {
        let Some(chunks) = &mut self.next else { return Err(Error::no_memory_for::<u64>(len)) };
        let skipped = chunks.lens().position(|words| words >= len);
        if skipped.is_none() {
            chunks.grow(len)?;
        }
        for _ in 0..=skipped.unwrap_or(0) {
            let Chunk { block, next } = &mut self.next.take().expect("the chunk was counted").0[0];
            (self.free, self.next) = (block.words(), Some(next));
        }
        Ok(())
    }

    /// The first `most` of `items`, or all of them if they are fewer. They are never dropped.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn list<T>(
        &mut self,
        most: usize,
        items: impl IntoIterator<Item = T>,
    ) -> Result<&'a mut [T], Error> {
        let room = self.room::<T>(most)?;
        let len = room.iter_mut().zip(items).map(|(place, item)| _ = place.write(item)).count();
        // SAFETY: that many items have just been written.
        Ok(unsafe { core::slice::from_raw_parts_mut(room.as_mut_ptr().cast(), len) })
    }

    /// `len` copies of `item`.
    #[inline(always)]
    pub fn filled<T: Copy>(&mut self, len: usize, item: T) -> Result<&'a mut [T], Error> {
        let room = self.room::<T>(len)?;
        room.iter_mut().for_each(|place| _ = place.write(item));
        // SAFETY: every item has just been written.
        Ok(unsafe { core::slice::from_raw_parts_mut(room.as_mut_ptr().cast(), len) })
    }

    /// `len` limbs: a copy of `first`, which is no longer, and then zeros.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn padded(&mut self, first: &[u64], len: usize) -> Result<&'a mut [u64], Error> {
        let zeros = len.checked_sub(first.len()).expect("the copy fits");
        let limbs = self.room::<u64>(len)?.as_mut_ptr().cast::<u64>();
        // SAFETY: the room has `len` limbs, and each is written.
        unsafe {
            limbs.copy_from_nonoverlapping(first.as_ptr(), first.len());
            // Clearing one limb or none is common, and is faster without a call.
            match zeros {
                0 => {}
                1 => limbs.add(first.len()).write(0),
                _ => limbs.add(first.len()).write_bytes(0, zeros),
            }
            Ok(core::slice::from_raw_parts_mut(limbs, len))
        }
    }
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;
    use crate::common::Random;

    /// Takes random temporaries in nested frames, and checks that none overwrites another.
    fn nest(scratch: &mut Scratch, random: &mut Random, depth: u64) {
        for _ in 0..depth.min(3) {
            let (mut frame, len) = (scratch.frame(), random.below(200_000) >> random.below(16));
            let limbs = frame.padded(&[], len).unwrap();
            assert!(limbs.iter().all(|&limb| limb == 0));
            limbs.fill(depth);
            let bytes = frame.list(13, 0..11_u8).unwrap();
            nest(&mut frame, random, depth - 1);
            assert!(limbs.iter().all(|&limb| limb == depth) && bytes.iter().copied().eq(0..11));
        }
    }

    #[test]
    fn a_repeated_job_leaves_the_chunks_as_they_were() {
        for seed in 0..20 {
            let mut chunks = Chunks::EMPTY;
            let mut run = || {
                nest(&mut Scratch::new(&mut chunks), &mut Random(seed), 5);
                chunks.lens().collect::<Vec<usize>>()
            };
            assert_eq!(run(), run());
            let half = chunks.bytes() / 2;
            chunks.trim(half);
            assert!(chunks.bytes() <= half);
        }
    }
}
