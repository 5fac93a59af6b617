//! Holding signals back.

use core::mem::zeroed;
use core::ptr::null_mut;

/// Runs `code` with signals held back, so that no handler can leave it half done.
///
/// The signals that an instruction itself raises cannot wait, and are left alone.
pub fn held_back<T>(code: impl FnOnce() -> T) -> T {
    let _restored_on_drop = Mask::hold_back();
    code()
}

/// The thread's signal mask as it was.
struct Mask(libc::sigset_t);

impl Mask {
    #[inline(never)]
    fn hold_back() -> Self {
        use libc::{SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP};
        // SAFETY: zeros are a valid set, and each pointer is to one.
        unsafe {
            let (mut held, mut before) = (zeroed(), zeroed());
            libc::sigfillset(&mut held);
            for signal in [SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP] {
                libc::sigdelset(&mut held, signal);
            }
            libc::pthread_sigmask(libc::SIG_BLOCK, &held, &mut before);
            Self(before)
        }
    }
}

impl Drop for Mask {
    fn drop(&mut self) {
        // SAFETY: the set is valid.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, null_mut()) };
    }
}
