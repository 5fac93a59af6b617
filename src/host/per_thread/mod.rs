//! Memory that each thread keeps between calls.
//!
//! A call borrows a *slot*. A signal handler may start another call inside it, which needs a slot
//! of its own. Or the handler may jump out, and then the slot is never given back. So a slot
//! records where its borrower has put a *mark* on the stack, and is taken over once that frame is
//! known to be gone. While that is in doubt, the thread uses another slot.

#[cfg_attr(target_os = "linux", path = "pthread_key.rs")]
#[cfg_attr(not(target_os = "linux"), path = "thread_local.rs")]
mod storage;

use super::signals;
use alloc::alloc::{Layout, alloc};
use alloc::boxed::Box;
use core::any::TypeId;
use core::cell::UnsafeCell;
use core::ptr::{from_ref, null_mut};
use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicPtr, AtomicU32, compiler_fence};

/// What a slot holds. A thread can keep only one type.
pub trait Kept: 'static {
    const EMPTY: Self;
    /// Makes it fit for use after its borrower was cut off, anywhere but with signals held back.
    fn recover(&mut self);
    fn bytes(&mut self) -> usize;
    /// Frees memory until at most `bytes` are left.
    fn trim(&mut self, bytes: usize);
}

/// What a borrower's mark holds. Any value does that a stack seldom has by chance.
const MARK: u32 = 0x9e37_79b9;

#[repr(C)]
struct Slot<T> {
    /// The type of `value`. It comes first, so that it can be read before the type is known.
    kind: TypeId,
    /// The borrower's mark, or null if the slot is free.
    borrower: AtomicPtr<AtomicU32>,
    next: *mut Slot<T>,
    value: UnsafeCell<T>,
}

/// This thread's slots, newest first. They last until it ends.
#[inline]
fn slots<'a, T: Kept>() -> impl Iterator<Item = &'a Slot<T>> {
    let first = storage::get();
    // SAFETY: the storage holds null or a list of slots of one type, which is checked.
    unsafe {
        assert!(first.is_null() || *first.cast::<TypeId>() == TypeId::of::<T>());
        core::iter::successors(first.cast::<Slot<T>>().as_ref(), |slot| slot.next.as_ref())
    }
}

impl<T: Kept> Slot<T> {
    #[inline]
    fn is_free(&self) -> bool {
        self.borrower.load(Relaxed).is_null()
    }

    /// Calls `work` with the value. The slot is free, or its borrower is gone.
    #[inline]
    fn lend<R>(&self, mark: &AtomicU32, work: impl FnOnce(&mut T) -> R) -> R {
        struct Loan<'a>(&'a AtomicPtr<AtomicU32>);
        impl Drop for Loan<'_> {
            #[inline]
            fn drop(&mut self) {
                compiler_fence(SeqCst);
                self.0.store(null_mut(), Relaxed);
                compiler_fence(SeqCst);
            }
        }
        // A handler that runs before this store is over before the loan begins.
        compiler_fence(SeqCst);
        self.borrower.store(from_ref(mark).cast_mut(), Relaxed);
        compiler_fence(SeqCst);
        let _loan = Loan(&self.borrower);
        // SAFETY: only this thread has the slot, and no other call takes it while the mark stands.
        work(unsafe { &mut *self.value.get() })
    }
}

/// Frees each slot whose borrower is known to be gone. `mark` is in the caller's frame.
#[cold]
fn reclaim<T: Kept>(mark: &AtomicU32) {
    let here = from_ref(mark);
    for slot in slots::<T>().filter(|slot| !slot.is_free()) {
        let there = slot.borrower.load(Relaxed).cast_const();
        // Stacks grow downwards, so on one stack a frame that is still running is above this one.
        let gone = there == here
            || signals::has_lost(there.cast(), MARK)
            || there < here && !signals::may_be_on_another_stack();
        if gone {
            slot.lend(mark, T::recover);
        }
    }
}

/// A slot for a thread that has none free, unless there is no memory for one.
#[cold]
fn find_slot<'a, T: Kept>(mark: &AtomicU32) -> Option<&'a Slot<T>> {
    reclaim::<T>(mark);
    slots().find(|slot| slot.is_free()).or_else(|| signals::held_back(add_slot))
}

fn add_slot<'a, T: Kept>() -> Option<&'a Slot<T>> {
    // SAFETY: a slot is not empty, and it is written before it is used. It is either stored, with
    // the function that frees it, or freed here.
    unsafe {
        let slot = core::ptr::NonNull::new(alloc(Layout::new::<Slot<T>>()))?.cast::<Slot<T>>();
        let (borrower, next) = (AtomicPtr::new(null_mut()), storage::get().cast());
        slot.write(Slot {
            kind: TypeId::of::<T>(),
            borrower,
            next,
            value: UnsafeCell::new(T::EMPTY),
        });
        if storage::set(slot.as_ptr().cast(), free_slots::<T>) {
            return Some(slot.as_ref());
        }
        drop(Box::from_raw(slot.as_ptr()));
        None
    }
}

/// # Safety
/// `first` is a list of slots that nothing refers to any more.
unsafe extern "C" fn free_slots<T>(first: *mut core::ffi::c_void) {
    let mut next = first.cast::<Slot<T>>();
    while !next.is_null() {
        // SAFETY: `add_slot` allocated it as a `Box` would.
        signals::held_back(|| next = unsafe { Box::from_raw(next) }.next);
    }
}

/// Calls `work` with this thread's value, and then trims what the thread keeps to `most_bytes`.
#[inline]
pub fn with<T: Kept, R>(most_bytes: usize, work: impl FnOnce(&mut T) -> R) -> R {
    let mark = AtomicU32::new(MARK);
    let Some(slot) = slots::<T>().find(|slot| slot.is_free()).or_else(|| find_slot(&mark)) else {
        let mut value = T::EMPTY;
        let result = work(&mut value);
        value.trim(0);
        return result;
    };
    slot.lend(&mark, |value| {
        let result = work(value);
        let others = slots::<T>().filter(|other| other.is_free());
        let taken: usize = others.map(|other| other.lend(&mark, T::bytes)).sum();
        value.trim(most_bytes.saturating_sub(taken));
        result
    })
}

/// Frees what this thread's values hold, apart from those that a running call may be using.
pub fn release<T: Kept>() {
    let mark = AtomicU32::new(MARK);
    reclaim::<T>(&mark);
    for slot in slots::<T>().filter(|slot| slot.is_free()) {
        slot.lend(&mark, |value| value.trim(0));
    }
}
