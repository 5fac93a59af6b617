//! Recovery from `siglongjmp`.
//!
//! A signal handler that jumps out of a call never gives its slot back. The slot has the address of
//! the call's [`Mark`], and is taken over once that stack frame is known to be gone. While that is
//! in doubt, the thread uses another slot.

use super::slot::{Kept, Mark, Slot};
use crate::host::signals;

/// Frees each of this thread's slots whose borrower is known to be gone. `mark` is in the caller's
/// frame.
#[cold]
pub fn reclaim<T: Kept>(mark: &Mark) {
    let here = core::ptr::from_ref(mark);
    for slot in Slot::<T>::of_this_thread() {
        let there = slot.borrower();
        // Stacks grow downwards, so on one stack a frame that is still running is above this one.
        let is_gone = !there.is_null()
            && (there == here
                || signals::has_lost(there.cast(), Mark::VALUE)
                || there < here && !signals::may_be_on_another_stack());
        if is_gone {
            // SAFETY: the slot is this thread's, and the borrower's frame is gone. That holds unless a signal
            // handler has suspended the borrower by switching to a coroutine that multiplies, which the manual
            // forbids: such a stack is not reported, and may lie above the borrower's.
            drop(unsafe { slot.take_over(there, mark) });
        }
    }
}
