//! The free functions for whole products, which panic on an error.

use super::{try_add_mul, try_mul, try_mul_into, try_sqr, try_sqr_into, try_sub_mul};
use crate::engine::Memory;
use crate::types::Error;
use alloc::vec::Vec;

/// Returns `a * b`, in `a.len() + b.len()` limbs.
///
/// ```
/// assert_eq!(limbmul::mul(&[u64::MAX, 1], &[2]), [u64::MAX - 1, 3, 0]);
/// ```
///
/// # Panics
/// If the product is longer than [`MAX_LIMBS`](crate::MAX_LIMBS), or memory runs out.
#[doc(alias = "mpz_mul")]
#[inline]
#[must_use]
#[track_caller]
pub fn mul(a: &[u64], b: &[u64]) -> Vec<u64> {
    or_panic(try_mul(a, b))
}

/// Returns `a * a`, in `2 * a.len()` limbs. It is faster than a product of two numbers.
///
/// ```
/// assert_eq!(limbmul::sqr(&[u64::MAX]), [1, u64::MAX - 1]);
/// ```
///
/// # Panics
/// As [`mul`].
#[inline]
#[must_use]
#[track_caller]
pub fn sqr(a: &[u64]) -> Vec<u64> {
    or_panic(try_sqr(a))
}

/// Sets `out` to `a * b`.
///
/// ```
/// let mut out = [0; 2];
/// limbmul::mul_into(&mut out, &[6], &[7]);
/// assert_eq!(out, [42, 0]);
/// ```
///
/// # Panics
/// Unless `out.len()` is `a.len() + b.len()`, and as [`mul`].
#[doc(alias("mpn_mul", "mpn_mul_n"))]
#[inline(always)]
#[track_caller]
pub fn mul_into(out: &mut [u64], a: &[u64], b: &[u64]) {
    or_panic(try_mul_into(out, a, b));
}

/// Sets `out` to `a * a`.
///
/// ```
/// let mut out = [0; 2];
/// limbmul::sqr_into(&mut out, &[12]);
/// assert_eq!(out, [144, 0]);
/// ```
///
/// # Panics
/// Unless `out.len()` is `2 * a.len()`, and as [`mul`].
#[doc(alias = "mpn_sqr")]
#[inline(always)]
#[track_caller]
pub fn sqr_into(out: &mut [u64], a: &[u64]) {
    or_panic(try_sqr_into(out, a));
}

/// Adds `a * b` to `sum`, and returns the carry out of its last limb.
///
/// ```
/// let mut sum = [u64::MAX, 0, 7];
/// assert!(!limbmul::add_mul(&mut sum, &[2], &[3]));
/// assert_eq!(sum, [5, 1, 7]);
/// ```
///
/// # Panics
/// If `sum` is shorter than `a.len() + b.len()`, and as [`mul`].
#[doc(alias = "mpz_addmul")]
#[inline]
#[track_caller]
pub fn add_mul(sum: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    or_panic(try_add_mul(sum, a, b))
}

/// Subtracts `a * b` from `difference`, and returns the borrow out of its last limb.
///
/// ```
/// let mut difference = [5, 0];
/// assert!(limbmul::sub_mul(&mut difference, &[2], &[3]));
/// assert_eq!(difference, [u64::MAX; 2]);
/// ```
///
/// # Panics
/// As [`add_mul`].
#[doc(alias = "mpz_submul")]
#[inline]
#[track_caller]
pub fn sub_mul(difference: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    or_panic(try_sub_mul(difference, a, b))
}

#[inline(always)]
#[track_caller]
pub fn or_panic<T>(result: Result<T, Error>) -> T {
    #[cold]
    #[track_caller]
    fn fail(error: Error) -> ! {
        panic!("{error}")
    }
    match result {
        Ok(value) => value,
        Err(error) => fail(error),
    }
}

/// Frees the memory that the free functions keep for the calling thread, which is up to 64 MiB.
///
/// The thread's next large product takes longer, as it builds its tables again. Without the `std`
/// feature nothing is kept, and this does nothing.
///
/// ```
/// let square = limbmul::sqr(&[u64::MAX; 5000]);
/// limbmul::release_memory();
/// assert_eq!(limbmul::sqr(&[u64::MAX; 5000]), square);
/// ```
pub fn release_memory() {
    Memory::release();
}
