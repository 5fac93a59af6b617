//! Environment variables.

use core::ffi::CStr;

/// Calls `read` with the value of the variable `name`, if it has one in UTF-8.
///
/// On Linux it takes no lock and no memory, so it works when the heap is used up.
pub fn variable<T>(name: &CStr, read: impl FnOnce(&str) -> Option<T>) -> Option<T> {
    #[cfg(on_linux)]
    // SAFETY: `getenv` returns null or a C string. It does not take the standard library's lock, so this
    // rests on the condition that `std::env::set_var` documents: no thread changes the environment while
    // another may read it. Editions before 2024 do not mark that function `unsafe`, so the manual repeats it.
    unsafe {
        let value = core::ptr::NonNull::new(libc::getenv(name.as_ptr()))?;
        read(CStr::from_ptr(value.as_ptr()).to_str().ok()?)
    }
    #[cfg(not(on_linux))]
    read(&std::env::var(name.to_str().ok()?).ok()?)
}
