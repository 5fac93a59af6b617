//! GMP's products and jobs, for `LD_PRELOAD`: those that its manual specifies, and the internal
//! products that its other functions are made of.
//!
//! Whatever limbmul refuses, running out of memory above all, goes to the real GMP.
#![cfg(all(unix, target_pointer_width = "64"))]

#[macro_use]
mod real;

mod internal;
mod jobs;
#[cfg(target_os = "linux")]
mod loaded;
mod report;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::slice::{from_raw_parts, from_raw_parts_mut};

/// Makes a product, and says whether that worked. Not even a bug's panic may reach the program.
#[inline(always)]
fn made(product: impl FnOnce() -> Result<(), limbmul::Error>) -> bool {
    report::announce();
    matches!(catch_unwind(AssertUnwindSafe(product)), Ok(Ok(())))
}

/// Writes the `m + n` limbs of `a * b` to `out`, and returns the top one.
///
/// # Safety
/// As `mpn_mul`: `m >= n >= 1`, each pointer has its number of limbs, and `out` overlaps neither.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn __gmpn_mul(
    out: *mut u64,
    a: *const u64,
    m: usize,
    b: *const u64,
    n: usize,
) -> u64 {
    // SAFETY: the caller's promise.
    unsafe {
        if !multiplied(out, a, m, b, n) {
            return real!(Mul(out, a, m, b, n) -> u64);
        }
        *out.add(m + n - 1)
    }
}

/// Writes the `2 * n` limbs of `a * b` to `out`.
///
/// # Safety
/// As `mpn_mul_n`: `n >= 1`, each pointer has its number of limbs, and `out` overlaps neither.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn __gmpn_mul_n(out: *mut u64, a: *const u64, b: *const u64, n: usize) {
    // SAFETY: the caller's promise.
    unsafe {
        if !multiplied(out, a, n, b, n) {
            real!(MulN(out, a, b, n) -> ());
        }
    }
}

/// Writes the `2 * n` limbs of `a * a` to `out`.
///
/// # Safety
/// As `mpn_sqr`: `n >= 1`, each pointer has its number of limbs, and they do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn __gmpn_sqr(out: *mut u64, a: *const u64, n: usize) {
    // SAFETY: the caller's promise.
    unsafe {
        if !made(|| limbmul::try_sqr_into(from_raw_parts_mut(out, 2 * n), from_raw_parts(a, n))) {
            real!(Sqr(out, a, n) -> ());
        }
    }
}

/// Writes `a * b` to `out`, and says whether it could.
///
/// # Safety
/// Each pointer has its number of limbs, and `out` overlaps neither operand.
#[inline(always)]
unsafe fn multiplied(out: *mut u64, a: *const u64, m: usize, b: *const u64, n: usize) -> bool {
    // SAFETY: the caller's promise. Memory from foreign code holds some value as far as Rust can tell.
    let (out, a, b) =
        unsafe { (from_raw_parts_mut(out, m + n), from_raw_parts(a, m), from_raw_parts(b, n)) };
    // These take a few instructions that cannot panic, and less time than guarding them would.
    if m <= 2 && (1..=m).contains(&n) {
        report::announce();
        return limbmul::try_mul_into(out, a, b).is_ok();
    }
    made(|| limbmul::try_mul_into(out, a, b))
}
