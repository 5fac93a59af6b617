//! The C API. `include/limbmul.h` documents it.

use crate::functions;
use crate::types::{Backend, Error, MAX_LIMBS};
use core::ffi::{CStr, c_char, c_int};
use core::slice;
use std::panic::{AssertUnwindSafe, catch_unwind};

const OK: c_int = 0;
const NULL_POINTER: c_int = 1;
const OVERLAP: c_int = 2;
const TOO_LARGE: c_int = 3;
const OUT_OF_MEMORY: c_int = 4;
const MISALIGNED: c_int = 5;
const INTERNAL: c_int = 6;

/// Checks one array, and returns a pointer that a slice of that length may have.
fn checked(limbs: *const u64, len: usize) -> Result<*const u64, c_int> {
    match len {
        0 => Ok(core::ptr::dangling()),
        _ if limbs.is_null() => Err(NULL_POINTER),
        _ if !limbs.is_aligned() => Err(MISALIGNED),
        _ => Ok(limbs),
    }
}

/// # Safety
/// As [`limbmul_mul`].
#[inline(always)]
unsafe fn product(
    out: *mut u64,
    a: *const u64,
    a_len: usize,
    b: *const u64,
    b_len: usize,
) -> Result<(), c_int> {
    let len = a_len.checked_add(b_len).filter(|&len| len <= MAX_LIMBS).ok_or(TOO_LARGE)?;
    let (out, a, b) = (checked(out, len)?.cast_mut(), checked(a, a_len)?, checked(b, b_len)?);
    let overlaps = |limbs: *const u64, limbs_len: usize| {
        limbs_len > 0
            && limbs < out.wrapping_add(len)
            && out.cast_const() < limbs.wrapping_add(limbs_len)
    };
    if overlaps(a, a_len) || overlaps(b, b_len) {
        return Err(OVERLAP);
    }
    // SAFETY: the caller promises the lengths, and the rest has been checked.
    let (out, a, b) = unsafe {
        (
            slice::from_raw_parts_mut(out, len),
            slice::from_raw_parts(a, a_len),
            slice::from_raw_parts(b, b_len),
        )
    };
    if functions::try_short_mul(out, a, b) {
        return Ok(());
    }
    match catch_unwind(AssertUnwindSafe(|| functions::checked_mul(out, a, b))) {
        Ok(Ok(())) => Ok(()),
        Ok(Err(Error::OutOfMemory { .. })) => Err(OUT_OF_MEMORY),
        _ => Err(INTERNAL),
    }
}

/// # Safety
/// Each pointer is null, or points at its number of limbs: `a_len + b_len` for `out`.
#[unsafe(no_mangle)]
unsafe extern "C" fn limbmul_mul(
    out: *mut u64,
    a: *const u64,
    a_len: usize,
    b: *const u64,
    b_len: usize,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { product(out, a, a_len, b, b_len) }.err().unwrap_or(OK)
}

/// # Safety
/// As [`limbmul_mul`].
#[unsafe(no_mangle)]
unsafe extern "C" fn limbmul_sqr(out: *mut u64, a: *const u64, a_len: usize) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { product(out, a, a_len, a, a_len) }.err().unwrap_or(OK)
}

#[unsafe(no_mangle)]
extern "C" fn limbmul_release_memory() {
    functions::release_memory();
}

#[unsafe(no_mangle)]
extern "C" fn limbmul_backend() -> *const c_char {
    Backend::detect().name_with_nul().as_ptr().cast()
}

#[unsafe(no_mangle)]
extern "C" fn limbmul_strerror(status: c_int) -> *const c_char {
    let message: &CStr = match status {
        OK => c"success",
        NULL_POINTER => c"a pointer is null, but its length is not zero",
        OVERLAP => c"the output overlaps an input",
        TOO_LARGE => c"the product would be longer than LIMBMUL_MAX_LIMBS",
        OUT_OF_MEMORY => c"out of memory",
        MISALIGNED => c"a pointer is not aligned for uint64_t",
        INTERNAL => c"internal error in limbmul",
        _ => c"unknown status",
    };
    message.as_ptr()
}
