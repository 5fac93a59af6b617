//! The C API. `include/limbmul.h` documents it.

mod call;
mod euclid;
mod jobs;
mod modular;
mod sums;

use crate::api::{self, Prepared};
use crate::host::signals;
use crate::types::{Backend, Error, MAX_LIMBS, Part};
use core::ffi::{CStr, c_char, c_int};
use core::ptr::{NonNull, null, null_mut};
use core::slice;
use std::alloc::Layout;
use std::boxed::Box;
use std::panic::{AssertUnwindSafe, catch_unwind};

const OK: c_int = 0;
const NULL_POINTER: c_int = 1;
const OVERLAP: c_int = 2;
const TOO_LARGE: c_int = 3;
const OUT_OF_MEMORY: c_int = 4;
const MISALIGNED: c_int = 5;
const INTERNAL: c_int = 6;
const WINDOW_PAST_PRODUCT: c_int = 7;
const EMPTY_RING: c_int = 8;
const UNKNOWN_PART: c_int = 9;
const OUTPUT_LENGTH: c_int = 10;
const DIVISION_BY_ZERO: c_int = 11;
const INVALID_BASE: c_int = 12;
const INVALID_DIGIT: c_int = 13;
const SHORT_OUTPUT: c_int = 14;
const ZERO_MODULUS: c_int = 15;
const EVEN_MODULUS: c_int = 16;

/// Checks one array, and returns a pointer that a slice of that length may have.
fn checked<T>(items: *const T, len: usize) -> Result<*const T, c_int> {
    match len {
        0 => Ok(core::ptr::dangling()),
        _ if items.is_null() => Err(NULL_POINTER),
        _ if !items.is_aligned() => Err(MISALIGNED),
        _ => Ok(items),
    }
}

/// The limbs of a product's operand as C passes them.
type Limbs = (*const u64, usize);

#[inline(always)]
fn overlap((a, a_len): Limbs, (b, b_len): Limbs) -> bool {
    a_len.min(b_len) > 0 && a < b.wrapping_add(b_len) && b < a.wrapping_add(a_len)
}

/// Checks the arrays of a product, and calls `work` with them.
///
/// # Safety
/// Each pointer is null, or points at its number of limbs, and those of `out` are writable.
#[inline(always)]
unsafe fn with_slices(
    (out, len): (*mut u64, usize),
    (a, a_len): Limbs,
    (b, b_len): Limbs,
    work: impl FnOnce(&mut [u64], &[u64], &[u64]) -> c_int,
) -> c_int {
    if a_len.saturating_add(b_len).max(len) > MAX_LIMBS {
        return TOO_LARGE;
    }
    let pointers = || Ok((checked(out, len)?.cast_mut(), checked(a, a_len)?, checked(b, b_len)?));
    let (out, a, b) = match pointers() {
        Ok(pointers) => pointers,
        Err(status) => return status,
    };
    if overlap((out, len), (a, a_len)) || overlap((out, len), (b, b_len)) {
        return OVERLAP;
    }
    // SAFETY: the caller promises the lengths, and the rest has been checked. Memory that comes from
    // foreign code holds some value as far as Rust can tell, and no limb is read before it is set.
    unsafe {
        let out = slice::from_raw_parts_mut(out, len);
        work(out, slice::from_raw_parts(a, a_len), slice::from_raw_parts(b, b_len))
    }
}

/// Runs `work`, whose panic must not reach C.
#[inline(always)]
fn guarded(work: impl FnOnce() -> c_int) -> c_int {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or(INTERNAL)
}

#[inline(always)]
fn status(work: impl FnOnce() -> Result<(), Error>) -> c_int {
    guarded(|| work().map_or_else(status_of, |()| OK))
}

#[cold]
fn status_of(error: Error) -> c_int {
    match error {
        Error::TooLarge { .. } => TOO_LARGE,
        Error::OutOfMemory { .. } => OUT_OF_MEMORY,
        Error::WindowPastProduct { .. } => WINDOW_PAST_PRODUCT,
        Error::EmptyRing => EMPTY_RING,
        Error::OutputLength { .. } => OUTPUT_LENGTH,
        Error::DivisionByZero => DIVISION_BY_ZERO,
        Error::InvalidBase(_) => INVALID_BASE,
        Error::InvalidDigit { .. } => INVALID_DIGIT,
        Error::ShortOutput { .. } => SHORT_OUTPUT,
        Error::ZeroModulus => ZERO_MODULUS,
        Error::EvenModulus => EVEN_MODULUS,
        _ => INTERNAL,
    }
}

/// Moves `value`, which is not of size zero, to the heap as a `Box` would, and sets `handle` to it.
///
/// # Safety
/// `handle` is writable and aligned.
unsafe fn give_handle<T>(handle: *mut *mut T, value: T) -> Result<(), Error> {
    const { assert!(size_of::<T>() > 0) };
    // SAFETY: the size is not zero, and the caller promises `handle`.
    unsafe {
        let block = std::alloc::alloc(Layout::new::<T>()).cast::<T>();
        NonNull::new(block).ok_or(Error::no_memory_for::<T>(1))?.write(value);
        handle.write(block);
    }
    Ok(())
}

/// # Safety
/// As [`with_slices`].
#[inline(always)]
unsafe fn product(out: (*mut u64, usize), a: Limbs, b: Limbs, part: Part) -> c_int {
    let work =
        |out: &mut [u64], a: &[u64], b: &[u64]| status(|| api::try_mul_part_into(out, a, b, part));
    // SAFETY: the caller's promise.
    unsafe { with_slices(out, a, b, work) }
}

/// The part that has this number in the header.
fn numbered(part: c_int, start: usize) -> Option<Part> {
    let parts = [Part::Whole, Part::Low, Part::High, Part::Middle { start }, Part::Cyclic];
    parts.get(usize::try_from(part).ok()?).copied()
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
    unsafe { product((out, a_len.wrapping_add(b_len)), (a, a_len), (b, b_len), Part::Whole) }
}

/// # Safety
/// As [`limbmul_mul`].
#[unsafe(no_mangle)]
unsafe extern "C" fn limbmul_sqr(out: *mut u64, a: *const u64, a_len: usize) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { product((out, a_len.wrapping_mul(2)), (a, a_len), (a, a_len), Part::Whole) }
}

/// Defines a function of an output and two operands, each with its length, and any more lengths.
macro_rules! partial_product {
    ($name:ident($($more:ident)?) = $part:expr) => {
        /// # Safety
        /// As [`with_slices`].
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(
            out: *mut u64,
            out_len: usize,
            a: *const u64,
            a_len: usize,
            b: *const u64,
            b_len: usize,
            $($more: usize)?
        ) -> c_int {
            // SAFETY: the caller's promise.
            unsafe { product((out, out_len), (a, a_len), (b, b_len), $part) }
        }
    };
}

partial_product!(limbmul_mul_low() = Part::Low);
partial_product!(limbmul_mul_high() = Part::High);
partial_product!(limbmul_mul_middle(start) = Part::Middle { start });
partial_product!(limbmul_mul_cyclic() = Part::Cyclic);

#[unsafe(no_mangle)]
extern "C" fn limbmul_cyclic_len(at_least: usize) -> usize {
    api::cyclic_len(at_least)
}

/// # Safety
/// `prepared` is null or writable, and `b` is null or points at `b_len` limbs.
#[unsafe(no_mangle)]
unsafe extern "C" fn limbmul_prepare(
    prepared: *mut *mut Prepared,
    b: *const u64,
    b_len: usize,
    other_len: usize,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { limbmul_prepare_part(prepared, b, b_len, other_len, 0, 0, 0) }
}

/// # Safety
/// As [`limbmul_prepare`].
#[unsafe(no_mangle)]
unsafe extern "C" fn limbmul_prepare_part(
    prepared: *mut *mut Prepared,
    b: *const u64,
    b_len: usize,
    other_len: usize,
    out_len: usize,
    part: c_int,
    start: usize,
) -> c_int {
    let Some(part) = numbered(part, start) else { return UNKNOWN_PART };
    if let Err(status) = checked(prepared, 1) {
        return status;
    }
    let work = |b: &[u64]| {
        let value = api::try_prepare_part(b, other_len, part, out_len)?;
        // SAFETY: the caller's promise, and the pointer has been checked.
        unsafe { give_handle(prepared, value) }
    };
    // A jump out of this function would lose what it had allocated.
    let held = |_: &mut [u64], _: &[u64], b: &[u64]| signals::held_back(|| status(|| work(b)));
    // SAFETY: the caller's promise.
    unsafe { with_slices((null_mut(), 0), (null(), 0), (b, b_len), held) }
}

/// # Safety
/// As [`limbmul_mul`], where `b` is null or a handle that has not been freed.
#[unsafe(no_mangle)]
unsafe extern "C" fn limbmul_mul_prepared(
    out: *mut u64,
    a: *const u64,
    a_len: usize,
    b: Option<&Prepared>,
) -> c_int {
    let out_len = a_len.wrapping_add(b.map_or(0, Prepared::len));
    // SAFETY: the caller's promise.
    unsafe { limbmul_mul_prepared_part(out, out_len, a, a_len, b, 0, 0) }
}

/// # Safety
/// As [`with_slices`], where `b` is null or a handle that has not been freed.
#[unsafe(no_mangle)]
unsafe extern "C" fn limbmul_mul_prepared_part(
    out: *mut u64,
    out_len: usize,
    a: *const u64,
    a_len: usize,
    b: Option<&Prepared>,
    part: c_int,
    start: usize,
) -> c_int {
    let Some(b) = b else { return NULL_POINTER };
    let Some(part) = numbered(part, start) else { return UNKNOWN_PART };
    let work = |out: &mut [u64], a: &[u64], _: &[u64]| {
        status(|| api::try_mul_prepared_part_into(out, a, b, part))
    };
    // SAFETY: the caller's promise.
    unsafe { with_slices((out, out_len), (a, a_len), (b.limbs().as_ptr(), b.len()), work) }
}

#[unsafe(no_mangle)]
extern "C" fn limbmul_prepared_free(prepared: Option<Box<Prepared>>) {
    signals::held_back(|| drop(prepared));
}

#[unsafe(no_mangle)]
extern "C" fn limbmul_release_memory() {
    api::release_memory();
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
        OVERLAP => c"an output overlaps another output, or a product's output overlaps an input",
        TOO_LARGE => c"a number would be longer than LIMBMUL_MAX_LIMBS",
        OUT_OF_MEMORY => c"out of memory",
        MISALIGNED => c"a pointer is not aligned for uint64_t",
        INTERNAL => c"internal error in limbmul",
        WINDOW_PAST_PRODUCT => c"the output asks for limbs that the product does not have",
        EMPTY_RING => c"the output of a cyclic product has no limbs",
        UNKNOWN_PART => c"the part is not one of LIMBMUL_WHOLE to LIMBMUL_CYCLIC",
        OUTPUT_LENGTH => c"the output of a whole product is not as long as both operands",
        DIVISION_BY_ZERO => c"the divisor is zero",
        INVALID_BASE => c"the base is not from 2 to 36",
        INVALID_DIGIT => c"a byte of the text is not a digit of the base",
        SHORT_OUTPUT => c"the result does not fit its output",
        ZERO_MODULUS => c"the modulus is zero",
        EVEN_MODULUS => c"the modulus of a Jacobi symbol is even",
        _ => c"unknown status",
    };
    message.as_ptr()
}
