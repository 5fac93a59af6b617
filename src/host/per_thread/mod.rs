//! Memory that each thread keeps between calls.
//!
//! A call borrows one of its thread's [slots](slot). A signal handler may start another call inside
//! it, which needs a slot of its own. Or the handler may jump out, and leave the slot [`abandoned`].
//! When the process keeps more than its [`budget`], the slots that have been idle longest are
//! emptied.

mod abandoned;
mod budget;
mod slot;
#[cfg_attr(on_linux, path = "pthread_key.rs")]
#[cfg_attr(not(on_linux), path = "thread_local.rs")]
mod storage;

pub use slot::Kept;

use super::signals;
use slot::{Loan, Mark, Slot};

/// Calls `work` with this thread's value, and then keeps to the budget.
#[inline]
pub fn with<T: Kept, R>(work: impl FnOnce(&mut T) -> R) -> R {
    let mark = Mark::new();
    let Some(mut loan) = borrow_free(&mark).or_else(|| borrow_another(&mark)) else {
        return without_a_slot(work);
    };
    let result = work(loan.value());
    budget::give_back(loan);
    result
}

/// It is a function of its own so that other calls do not carry the value in their frames.
#[cold]
#[inline(never)]
fn without_a_slot<T: Kept, R>(work: impl FnOnce(&mut T) -> R) -> R {
    let mut value = T::empty();
    let result = work(&mut value);
    value.trim(0);
    result
}

#[inline]
fn borrow_free<T: Kept>(mark: &Mark) -> Option<Loan<'_, T>> {
    Slot::of_this_thread().find_map(|slot| slot.borrow(mark))
}

/// A slot for a thread that has none free, unless there is no memory for one.
#[cold]
fn borrow_another<T: Kept>(mark: &Mark) -> Option<Loan<'_, T>> {
    abandoned::reclaim::<T>(mark);
    borrow_free(mark).or_else(|| signals::held_back(|| Slot::add(end_thread::<T>))?.borrow(mark))
}

/// Frees what this thread's values hold, apart from those that a running call may be using.
pub fn release<T: Kept>() {
    let mark = Mark::new();
    abandoned::reclaim::<T>(&mark);
    for mut loan in Slot::<T>::of_this_thread().filter_map(|slot| slot.borrow(&mark)) {
        budget::trim(&mut loan, 0);
    }
}

/// Empties the slots of a thread that is ending, and leaves them for other threads.
///
/// # Safety
/// `first` is the list of that thread's slots, and none of its calls is still running.
unsafe extern "C" fn end_thread<T: Kept>(first: *mut core::ffi::c_void) {
    let mark = Mark::new();
    signals::held_back(|| {
        // SAFETY: the caller's promise.
        for slot in unsafe { Slot::<T>::list(first) } {
            // SAFETY: no call of this thread is running.
            if let Some(mut loan) = unsafe { slot.take_over(slot.borrower(), &mark) } {
                budget::trim(&mut loan, 0);
            }
            slot.disown();
        }
    });
}
