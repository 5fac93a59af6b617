//! A *slot* holds one value, and lends it to one call at a time.
//!
//! Slots are never freed, so any thread may walk the list of all of them with no lock. A thread that
//! ends leaves its empty slots to later threads.

use super::storage;
use alloc::alloc::{Layout, alloc};
use core::any::TypeId;
use core::cell::UnsafeCell;
use core::ffi::c_void;
use core::iter::successors;
use core::marker::PhantomData;
use core::ptr::{NonNull, from_ref, null_mut};
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicPtr, AtomicU32, AtomicUsize};

/// What a slot holds. A process can keep only one type.
pub trait Kept: Send + 'static {
    fn empty() -> Self;
    /// Makes it fit for use after its borrower was cut off, anywhere but with signals held back.
    fn recover(&mut self);
    fn bytes(&self) -> usize;
    /// Frees memory until at most `bytes` are left.
    fn trim(&mut self, bytes: usize);
}

/// A word in a borrower's stack frame, whose address stands for that borrower.
#[repr(transparent)]
pub struct Mark(AtomicU32);

impl Mark {
    /// What a mark holds. Any value does that a stack seldom has by chance.
    pub const VALUE: u32 = 0x9e37_79b9;

    #[inline]
    pub const fn new() -> Self {
        Self(AtomicU32::new(Self::VALUE))
    }
}

/// The mark of any thread that borrows another's slot. Every other borrower is the slot's own thread.
pub static VISITOR: Mark = Mark::new();

/// The newest slot of the process.
static NEWEST: AtomicPtr<c_void> = AtomicPtr::new(null_mut());

/// It is aligned so that two threads' slots never share a cache line.
#[repr(C, align(64))]
pub struct Slot<T> {
    /// The type of `value`. It comes first, so that it can be read before the type is known.
    kind: TypeId,
    /// The borrower's mark, or null if the slot is free.
    borrower: AtomicPtr<Mark>,
    has_thread: AtomicBool,
    /// The next slot of the same thread, and of the process.
    sibling: AtomicPtr<c_void>,
    older: *mut c_void,
    /// What the value held when the budget last counted it.
    pub bytes: AtomicUsize,
    /// The budget's clock when the last call ended.
    pub last_use: AtomicUsize,
    value: UnsafeCell<T>,
}

impl<T: Kept> Slot<T> {
    /// # Safety
    /// `pointer` is null, or points at a slot of some type.
    #[inline]
    unsafe fn at(pointer: *mut c_void) -> Option<&'static Self> {
        // SAFETY: slots are never freed, and the type is checked.
        unsafe {
            assert!(pointer.is_null() || *pointer.cast::<TypeId>() == TypeId::of::<T>());
            pointer.cast::<Self>().as_ref()
        }
    }

    /// One thread's slots. Each has been left behind by the time that it is yielded, so it may then
    /// be [disowned](Self::disown).
    ///
    /// # Safety
    /// `first` is what that thread has stored.
    #[inline]
    pub unsafe fn list(mut first: *mut c_void) -> impl Iterator<Item = &'static Self> {
        core::iter::from_fn(move || {
            // SAFETY: the stored pointer and each sibling are null or point at slots.
            let slot = unsafe { Self::at(first) }?;
            first = slot.sibling.load(Relaxed);
            Some(slot)
        })
    }

    #[inline]
    pub fn of_this_thread() -> impl Iterator<Item = &'static Self> {
        // SAFETY: it is what this thread has stored.
        unsafe { Self::list(storage::get()) }
    }

    pub fn all() -> impl Iterator<Item = &'static Self> {
        // SAFETY: `allocate` only links slots.
        unsafe { successors(Self::at(NEWEST.load(Acquire)), |slot| Self::at(slot.older)) }
    }

    /// Gives this thread one more slot, if there is memory for it. `end_thread` gets the thread's
    /// list when it ends.
    pub fn add(end_thread: unsafe extern "C" fn(*mut c_void)) -> Option<&'static Self> {
        let unowned = Self::all().find(|slot| !slot.has_thread.swap(true, Acquire));
        let slot = unowned.or_else(Self::allocate)?;
        slot.sibling.store(storage::get(), Relaxed);
        // SAFETY: `end_thread` takes a list of slots, and a process has only one type of those.
        if unsafe { storage::set(from_ref(slot).cast_mut().cast(), end_thread) } {
            return Some(slot);
        }
        slot.disown();
        None
    }

    fn allocate() -> Option<&'static Self> {
        // SAFETY: a slot is not empty. It is written before any other thread can reach it.
        unsafe {
            let slot = NonNull::new(alloc(Layout::new::<Self>()))?.cast::<Self>().as_ptr();
            slot.write(Self {
                kind: TypeId::of::<T>(),
                borrower: AtomicPtr::new(null_mut()),
                has_thread: AtomicBool::new(true),
                sibling: AtomicPtr::new(null_mut()),
                older: null_mut(),
                bytes: AtomicUsize::new(0),
                last_use: AtomicUsize::new(0),
                value: UnsafeCell::new(T::empty()),
            });
            while let Err(newest) =
                NEWEST.compare_exchange((*slot).older, slot.cast(), Release, Relaxed)
            {
                (*slot).older = newest;
            }
            Some(&*slot)
        }
    }

    /// Lets another thread have this slot.
    pub fn disown(&self) {
        self.has_thread.store(false, Release);
    }

    #[inline]
    pub fn borrower(&self) -> *const Mark {
        self.borrower.load(Relaxed)
    }

    /// The value, if the slot is free.
    #[inline]
    pub fn borrow<'a>(&'static self, mark: &'a Mark) -> Option<Loan<'a, T>> {
        self.replace_borrower(null_mut(), mark)
    }

    /// The value, if `borrower` still has it and is no [`VISITOR`].
    ///
    /// # Safety
    /// This is the slot's own thread, and the call that `borrower` stands for will never go on.
    pub unsafe fn take_over<'a>(
        &'static self,
        borrower: *const Mark,
        mark: &'a Mark,
    ) -> Option<Loan<'a, T>> {
        if core::ptr::eq(borrower, &VISITOR) {
            return None;
        }
        let mut loan = self.replace_borrower(borrower.cast_mut(), mark)?;
        loan.value().recover();
        Some(loan)
    }

    #[inline]
    fn replace_borrower<'a>(&'static self, old: *mut Mark, new: &'a Mark) -> Option<Loan<'a, T>> {
        self.borrower.compare_exchange(old, from_ref(new).cast_mut(), Acquire, Relaxed).ok()?;
        Some(Loan { slot: self, mark: PhantomData })
    }
}

/// The sole use of a slot's value, for no longer than its borrower's mark lives.
pub struct Loan<'a, T: Kept> {
    slot: &'static Slot<T>,
    mark: PhantomData<&'a Mark>,
}

impl<T: Kept> Loan<'_, T> {
    #[inline]
    pub fn slot(&self) -> &'static Slot<T> {
        self.slot
    }

    #[inline]
    pub fn value(&mut self) -> &mut T {
        // SAFETY: the slot has one borrower, and changes hands only when that is done with it. A
        // value that was abandoned is whole, on the terms that `host::signals` states.
        unsafe { &mut *self.slot.value.get() }
    }
}

impl<T: Kept> Drop for Loan<'_, T> {
    #[inline]
    fn drop(&mut self) {
        self.slot.borrower.store(null_mut(), Release);
    }
}
