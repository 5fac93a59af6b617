//! One pointer for each thread, in a `thread_local!`.

use core::cell::Cell;
use core::ffi::c_void;

type Free = unsafe extern "C" fn(*mut c_void);

struct Stored(Cell<Option<(*mut c_void, Free)>>);

impl Drop for Stored {
    fn drop(&mut self) {
        if let Some((pointer, free)) = self.0.take() {
            // SAFETY: the caller of `set` allowed this call.
            unsafe { free(pointer) };
        }
    }
}

std::thread_local! {
    static STORED: Stored = const { Stored(Cell::new(None)) };
}

/// This thread's pointer, which starts as null, and is null again once it has been freed.
#[inline]
pub fn get() -> *mut c_void {
    let stored = STORED.try_with(|stored| stored.0.get()).ok().flatten();
    stored.map_or(core::ptr::null_mut(), |(pointer, _)| pointer)
}

/// Sets this thread's pointer, and says whether it could.
///
/// # Safety
/// `free` may be called with the pointer when the thread ends.
pub unsafe fn set(pointer: *mut c_void, free: Free) -> bool {
    STORED.try_with(|stored| stored.0.set(Some((pointer, free)))).is_ok()
}
