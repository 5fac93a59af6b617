//! `mpn_mul`, `mpn_mul_n` and `mpn_sqr`, as GMP's manual specifies them, for `LD_PRELOAD`.
//!
//! Whatever limbmul's C API refuses, running out of memory above all, goes to the real GMP.
#![cfg(all(unix, target_pointer_width = "64"))]

#[cfg(target_os = "linux")]
mod loaded;

#[cfg(target_os = "linux")]
use loaded::find_in_gmp;
use std::ffi::{CStr, c_int, c_long};
use std::io::{Cursor, Write};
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

/// Prints a line if the user has asked for that. It takes no lock and no memory.
#[cold]
fn report(message: std::fmt::Arguments) {
    let mut line = Cursor::new([0; 128]);
    // SAFETY: the name is a C string, and the bytes that are written are those of `line`.
    unsafe {
        if !libc::getenv(c"LIMBMUL_GMP_VERBOSE".as_ptr()).is_null() {
            // A program with no standard error should still get its product.
            let _ = writeln!(line, "limbmul-gmp: {message}");
            libc::write(
                libc::STDERR_FILENO,
                line.get_ref().as_ptr().cast(),
                line.position() as usize,
            );
        }
    }
}

/// GMP's own function `name`.
///
/// # Safety
/// `F` is that function's pointer type.
#[cold]
unsafe fn real<F: Copy>(name: &CStr) -> F {
    report(format_args!("passing a call of {name:?} to GMP"));
    let address = find_in_gmp(name)
        .expect("limbmul could not make a product, and there is no GMP to pass it to");
    // SAFETY: the caller promises the type.
    unsafe { std::mem::transmute_copy(&address) }
}

#[cfg(not(target_os = "linux"))]
fn find_in_gmp(name: &CStr) -> Option<usize> {
    // SAFETY: the name is a C string.
    Some(unsafe { libc::dlsym(libc::RTLD_NEXT, name.as_ptr()) } as usize)
        .filter(|&address| address != 0)
}
