//! `mpn_mul`, `mpn_mul_n` and `mpn_sqr`, as GMP's manual specifies them, for `LD_PRELOAD`.
//!
//! Whatever limbmul's C API refuses, running out of memory above all, goes to the real GMP.
#![cfg(all(unix, target_pointer_width = "64"))]

use std::ffi::{CStr, c_int, c_long, c_void};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

unsafe extern "C" {
    fn limbmul_mul(
        out: *mut u64,
        a: *const u64,
        a_len: usize,
        b: *const u64,
        b_len: usize,
    ) -> c_int;
}

/// Writes the `a_len + b_len` limbs of `a * b` to `out`, and returns the top one.
///
/// # Safety
/// As `mpn_mul`: `a_len >= b_len >= 1`, and each pointer has its number of limbs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn __gmpn_mul(
    out: *mut u64,
    a: *const u64,
    a_len: c_long,
    b: *const u64,
    b_len: c_long,
) -> u64 {
    // SAFETY: the caller's promise covers both calls, and `real` is given GMP's signature.
    unsafe {
        if multiplied(out, a, a_len, b, b_len) {
            return *out.add((a_len + b_len - 1) as usize);
        }
        real::<unsafe extern "C" fn(*mut u64, *const u64, c_long, *const u64, c_long) -> u64>(
            c"__gmpn_mul",
        )(out, a, a_len, b, b_len)
    }
}

/// Writes the `2 * len` limbs of `a * b` to `out`.
///
/// # Safety
/// As `mpn_mul_n`: `len >= 1`, and each pointer has its number of limbs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn __gmpn_mul_n(out: *mut u64, a: *const u64, b: *const u64, len: c_long) {
    // SAFETY: as in `__gmpn_mul`.
    unsafe {
        if !multiplied(out, a, len, b, len) {
            real::<unsafe extern "C" fn(*mut u64, *const u64, *const u64, c_long)>(c"__gmpn_mul_n")(
                out, a, b, len,
            );
        }
    }
}

/// Writes the `2 * len` limbs of `a * a` to `out`.
///
/// # Safety
/// As `mpn_sqr`: `len >= 1`, and each pointer has its number of limbs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn __gmpn_sqr(out: *mut u64, a: *const u64, len: c_long) {
    // SAFETY: as in `__gmpn_mul`.
    unsafe {
        if !multiplied(out, a, len, a, len) {
            real::<unsafe extern "C" fn(*mut u64, *const u64, c_long)>(c"__gmpn_sqr")(out, a, len);
        }
    }
}

/// # Safety
/// Each pointer has its number of limbs.
#[inline(always)]
unsafe fn multiplied(
    out: *mut u64,
    a: *const u64,
    a_len: c_long,
    b: *const u64,
    b_len: c_long,
) -> bool {
    static CALLED: AtomicBool = AtomicBool::new(false);
    if !CALLED.load(Ordering::Relaxed) && !CALLED.swap(true, Ordering::Relaxed) {
        report(format_args!("multiplying with the {} back end", limbmul::Backend::detect()));
    }
    // SAFETY: the caller's promise.
    unsafe { limbmul_mul(out, a, a_len as usize, b, b_len as usize) == 0 }
}

#[cold]
fn report(message: std::fmt::Arguments) {
    if std::env::var_os("LIMBMUL_GMP_VERBOSE").is_some() {
        // A program with no standard error should still get its product.
        let _ = writeln!(std::io::stderr(), "limbmul-gmp: {message}");
    }
}

/// GMP's own function `name`.
///
/// # Safety
/// `F` is that function's pointer type.
#[cold]
unsafe fn real<F: Copy>(name: &CStr) -> F {
    report(format_args!("passing a call of {name:?} to GMP"));
    // SAFETY: the names are C strings, and the handle is checked.
    let address: *mut c_void = unsafe {
        let next = libc::dlsym(libc::RTLD_NEXT, name.as_ptr());
        // A GMP that came with a plug-in is not in the global scope.
        let gmp = libc::dlopen(c"libgmp.so.10".as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        if next.is_null() && !gmp.is_null() { libc::dlsym(gmp, name.as_ptr()) } else { next }
    };
    assert!(
        !address.is_null(),
        "limbmul could not make a product, and there is no GMP to pass it to"
    );
    // SAFETY: the caller promises the type.
    unsafe { std::mem::transmute_copy(&address) }
}
