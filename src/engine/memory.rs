//! The memory that is kept between calls, and the temporaries that a job borrows from it.

use super::Engine;
use crate::host::buffer::{ALIGNMENT_SLACK, Buffer, aligned};
use crate::host::memory;
#[cfg(feature = "std")]
use crate::host::per_thread::{self, Kept};
use crate::host::scratch::{Chunks, Scratch};
use crate::methods::Arena;
use crate::plan::{Outline, Plan, Planner};
use crate::types::Error;
use alloc::vec::Vec;
use core::mem::MaybeUninit;

/// A short job has room for this many limbs of temporaries on the stack. With its other locals, that is less
/// than a page, so the function needs no code to probe the stack.
const STACK_LIMBS: usize = 480;

/// A way to get room for so many items: [`Engine::buffer`] borrows it, and [`Engine::owned_buffer`] allocates
/// it. So one function can set up a value for a job, or one that a caller keeps.
pub type Take<'a, T> = fn(&mut Engine<'a>, usize) -> Result<T, Error>;

/// All that is kept from one call to the next.
pub struct Memory {
    pub(super) products: ProductMemory,
    pub(super) chunks: Chunks,
}

pub(super) struct ProductMemory {
    pub plans: Plans,
    pub arena: Arena,
}

impl Memory {
    pub const fn new() -> Self {
        let products = ProductMemory { plans: Plans::new(), arena: Arena::new() };
        Self { products, chunks: Chunks::EMPTY }
    }

    /// Frees what the calling thread keeps.
    pub fn release() {
        #[cfg(feature = "std")]
        per_thread::release::<Self>();
    }

    /// Lends `work` the calling thread's memory. Without `std` a thread keeps none, and starts afresh.
    #[inline(always)]
    fn of_thread<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        #[cfg(feature = "std")]
        return per_thread::with(work);
        #[cfg(not(feature = "std"))]
        work(&mut Self::new())
    }
}

impl<'a> Engine<'a> {
    /// Lends `work` the plans and the arena of products.
    #[inline(always)]
    pub(super) fn with_product_memory<T>(
        &mut self,
        work: impl FnOnce(&mut ProductMemory) -> T,
    ) -> T {
        match &mut self.memory {
            Some(memory) => work(memory),
            None => Memory::of_thread(|memory| work(&mut memory.products)),
        }
    }

    /// Runs `job` with an engine that it can take temporaries from, of about this many `limbs` in all.
    ///
    /// The thread's engine first tries a short job on the stack, and runs it again if that runs out. So a
    /// job that fails must have changed nothing that it reads.
    #[inline(always)]
    pub fn lend<T>(
        &mut self,
        limbs: usize,
        mut job: impl FnMut(&mut Engine) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if self.memory.is_some() {
            return job(&mut self.frame());
        }
        if limbs <= STACK_LIMBS {
            match self.on_stack(&mut job) {
                Err(Error::OutOfMemory { .. }) => {}
                result => return result,
            }
        }
        self.in_thread_memory(&mut job)
    }

    /// Whether it can lend temporaries of any size.
    #[cfg(feature = "capi")]
    #[inline(always)]
    pub fn has_memory(&self) -> bool {
        self.memory.is_some()
    }

    /// It is a function of its own so that a long job does not carry this frame.
    #[inline(never)]
    fn on_stack<T>(&self, job: &mut impl FnMut(&mut Engine) -> T) -> T {
        let mut words = [const { MaybeUninit::uninit() }; STACK_LIMBS];
        job(&mut Engine {
            settings: self.settings,
            memory: None,
            scratch: Scratch::within(&mut words),
        })
    }

    #[inline(never)]
    fn in_thread_memory<T>(&self, job: &mut dyn FnMut(&mut Engine) -> T) -> T {
        Memory::of_thread(|memory| job(&mut Engine::new(self.settings, memory)))
    }

    /// A temporary of `len` zero limbs.
    #[inline(always)]
    pub fn zeros(&mut self, len: usize) -> Result<&'a mut [u64], Error> {
        self.scratch.padded(&[], len)
    }

    /// A temporary copy of `a`, with zeros above it up to `len` limbs.
    #[inline(always)]
    pub fn padded(&mut self, a: &[u64], len: usize) -> Result<&'a mut [u64], Error> {
        self.scratch.padded(a, len)
    }

    /// A temporary list of `items`, of which there are no more than `most`. They are never dropped.
    #[inline(always)]
    pub fn list<T>(
        &mut self,
        most: usize,
        items: impl IntoIterator<Item = T>,
    ) -> Result<&'a mut [T], Error> {
        self.scratch.list(most, items)
    }

    /// A temporary list of `len` copies of `item`.
    #[inline(always)]
    pub fn filled<T: Copy>(&mut self, len: usize, item: T) -> Result<&'a mut [T], Error> {
        self.scratch.filled(len, item)
    }

    /// A temporary of `len` zero limbs that is aligned for vectors.
    #[inline]
    pub fn aligned(&mut self, len: usize) -> Result<&'a mut [u64], Error> {
        Ok(&mut aligned(self.zeros(len.saturating_add(ALIGNMENT_SLACK))?)[..len])
    }

    /// As [`Self::aligned`], for a type that may also own its limbs.
    #[inline]
    pub fn buffer(&mut self, len: usize) -> Result<Buffer<'a>, Error> {
        self.aligned(len).map(Buffer::borrowed)
    }

    /// `len` zero limbs that outlast the job.
    pub fn owned_buffer(&mut self, len: usize) -> Result<Buffer<'static>, Error> {
        Buffer::owned(len)
    }

    /// An empty vector for a result, with room for `len` items.
    #[inline(always)]
    pub fn vector<T>(&mut self, len: usize) -> Result<Vec<T>, Error> {
        self.scratch.make_way_for(len.saturating_mul(size_of::<T>()) / 8);
        memory::with_capacity(len)
    }

    /// A copy of `a`, for a result.
    #[inline(always)]
    pub fn copied(&mut self, a: &[u64]) -> Result<Vec<u64>, Error> {
        self.scratch.make_way_for(a.len());
        Self::copy_of(a)
    }

    /// The same, for a result that is handed over while the engine is in use.
    #[inline(always)]
    pub fn copy_of(a: &[u64]) -> Result<Vec<u64>, Error> {
        let mut copy = memory::with_capacity(a.len())?;
        copy.extend_from_slice(a);
        Ok(copy)
    }

    /// A text of `len` zero digits, for a result.
    #[inline]
    pub fn text_vector(&mut self, len: usize) -> Result<Vec<u8>, Error> {
        let mut text = self.vector(len)?;
        memory::fault_in(text.spare_capacity_mut());
        text.resize(len, b'0');
        Ok(text)
    }

    /// A vector of `len` zero limbs, for a result.
    #[inline(always)]
    pub fn zero_vector(&mut self, len: usize) -> Result<Vec<u64>, Error> {
        memory::zeroed(len)
    }
}

/// The latest plans. A step of a modular power takes three in turn, and a tree of products takes one for each level.
pub(super) struct Plans {
    latest: [Option<(Outline, Planner<'static>, Plan)>; PLANS],
    /// The place of the oldest.
    oldest: usize,
    /// The modulus and the points of the latest direct transform, and the root of unity that was found for it.
    root: ((u64, usize), Option<u64>),
}

/// Without `std` they are on the stack.
const PLANS: usize = if cfg!(feature = "std") { 8 } else { 3 };

impl Plans {
    /// A constant would take as many bytes of the program as the plans do, at each use.
    const fn new() -> Self {
        Self { latest: [None; PLANS], oldest: 0, root: ((0, 0), None) }
    }

    /// What `find` gives for this `modulus` and these `points`. It is only called if they are not the latest.
    #[inline]
    pub fn root_of_unity(
        &mut self,
        modulus: u64,
        points: usize,
        find: impl FnOnce() -> Option<u64>,
    ) -> Option<u64> {
        if self.root.0 != (modulus, points) {
            self.root = ((modulus, points), find());
        }
        self.root.1
    }

    /// The plan for `outline`, which is only made if it is not among the latest.
    #[inline(always)]
    pub fn get(&mut self, planner: &Planner<'static>, outline: &Outline) -> &Plan {
        let place = self.latest.iter().position(
            |entry| matches!(entry, Some((known, maker, _)) if known == outline && maker.is_same(planner)),
        );
        let place = place.unwrap_or_else(|| {
            let place = self.oldest;
            self.latest[place] = Some((*outline, *planner, planner.plan(outline)));
            self.oldest = (place + 1) % PLANS;
            place
        });
        &self.latest[place].as_ref().expect("it has been found or made").2
    }
}

#[cfg(feature = "std")]
impl Kept for Memory {
    fn empty() -> Self {
        Self::new()
    }

    /// A plan may have been half written.
    fn recover(&mut self) {
        self.products.plans = Plans::new();
        self.products.arena.recover();
    }

    #[inline]
    fn bytes(&self) -> usize {
        self.products.arena.bytes() + self.chunks.bytes()
    }

    /// The arena comes first, since every product of a job reuses it. It leaves the chunks a share, or else each short
    /// job that follows one huge product would allocate its temporaries again.
    fn trim(&mut self, bytes: usize) {
        self.products.arena.trim(bytes - self.chunks.bytes().min(bytes / Arena::KEPT_SHARE));
        self.chunks.trim(bytes.saturating_sub(self.products.arena.bytes()));
    }
}

#[cfg(feature = "std")]
#[test]
fn the_memory_of_short_jobs_outlasts_a_workspace_that_fills_the_budget() {
    const BUDGET_BYTES: usize = 8 << 20;
    let mut memory = Memory::new();
    memory.products.arena.workspace.scratch(BUDGET_BYTES / 8).unwrap();
    let short_job = |memory: &mut Memory| {
        memory.products.arena.split(1000).unwrap();
        Engine::new(None, memory).zeros(1000).unwrap();
    };
    short_job(&mut memory);
    memory.trim(BUDGET_BYTES);
    let kept = memory.bytes();
    short_job(&mut memory);
    assert!(memory.bytes() == kept && kept <= BUDGET_BYTES);
}
