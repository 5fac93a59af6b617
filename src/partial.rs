//! The free functions for windows of a product, and for cyclic products.

use crate::algorithm::window::{self, Means, Place};
use crate::algorithm::{Arena, Lender, cyclic};
use crate::choice::cyclic::good_ring;
use crate::detect::{self, DETECTED};
use crate::functions::{or_panic, with_arena};
use crate::types::Error;

/// Sets `out` to the lowest `out.len()` limbs of `a * b`.
///
/// ```
/// let mut out = [0; 2];
/// limbmul::mul_low_into(&mut out, &[3, 1], &[5, 1]);
/// assert_eq!(out, [15, 8]);
/// ```
///
/// # Panics
/// If `out` is longer than `a.len() + b.len()`, and as [`mul`](crate::mul).
#[inline(always)]
#[track_caller]
pub fn mul_low_into(out: &mut [u64], a: &[u64], b: &[u64]) {
    or_panic(checked_window(out, a, b, Place::Low));
}

/// Sets `out` to the highest `out.len()` of the `a.len() + b.len()` limbs of `a * b`. They are
/// exact: every carry from below is counted.
///
/// ```
/// let mut out = [0; 2];
/// limbmul::mul_high_into(&mut out, &[u64::MAX; 2], &[u64::MAX; 2]);
/// assert_eq!(out, [u64::MAX - 1, u64::MAX]);
/// ```
///
/// # Panics
/// As [`mul_low_into`].
#[inline(always)]
#[track_caller]
pub fn mul_high_into(out: &mut [u64], a: &[u64], b: &[u64]) {
    or_panic(checked_window(out, a, b, Place::High));
}

/// Sets `out` to the limbs of `a * b` from index `start` on. They are exact.
///
/// ```
/// let mut out = [0; 2];
/// limbmul::mul_middle_into(&mut out, &[1, 2, 3], &[10, 20], 1);
/// assert_eq!(out, [40, 70]);
/// ```
///
/// # Panics
/// If `start + out.len()` is more than `a.len() + b.len()`, and as [`mul`](crate::mul).
#[inline(always)]
#[track_caller]
pub fn mul_middle_into(out: &mut [u64], a: &[u64], b: &[u64], start: usize) {
    or_panic(checked_window(out, a, b, Place::From(start)));
}

/// Sets `out` to `a * b` modulo `2^(64 out.len()) - 1`. The result is less than that modulus.
///
/// The operands may be longer than `out`. It is fastest if `out.len()` comes from [`cyclic_len`].
///
/// ```
/// let mut out = [0; 2];
/// limbmul::mul_cyclic_into(&mut out, &[3, 1], &[5, 1]);
/// assert_eq!(out, [15 + 1, 8]);
/// ```
///
/// # Panics
/// If `out` is empty or longer than [`MAX_LIMBS`](crate::MAX_LIMBS), and as [`mul`](crate::mul).
#[inline]
#[track_caller]
pub fn mul_cyclic_into(out: &mut [u64], a: &[u64], b: &[u64]) {
    or_panic(checked_cyclic(out, a, b));
}

/// The length, of `at_least` limbs or more, at which [`mul_cyclic_into`] is fastest on this CPU.
///
/// It is never zero, and never falls as `at_least` grows. It is less than a quarter above
/// `at_least`, if that is not zero.
///
/// ```
/// assert!((1000..1250).contains(&limbmul::cyclic_len(1000)));
/// ```
#[must_use]
pub fn cyclic_len(at_least: usize) -> usize {
    let context = detect::context();
    good_ring(at_least, context.thresholds, &context.kernels.capabilities)
}

/// The calling thread's memory.
struct ThisThread;

impl Lender for ThisThread {
    fn lend(&mut self, work: &mut dyn FnMut(&mut Arena) -> Result<(), Error>) -> Result<(), Error> {
        with_arena(work)
    }
}

/// Sets `out` to a window of `a * b`, and returns any error.
#[inline(always)]
pub(crate) fn checked_window(
    out: &mut [u64],
    a: &[u64],
    b: &[u64],
    place: Place,
) -> Result<(), Error> {
    match window::try_short((&DETECTED.table, detect::context), out, (a, b), place) {
        true => Ok(()),
        false => long_window(out, a, b, place),
    }
}

#[inline(never)]
fn long_window(out: &mut [u64], a: &[u64], b: &[u64], place: Place) -> Result<(), Error> {
    let (context, table) = (&detect::context(), Some(&DETECTED.table));
    Means { context, table, lender: &mut ThisThread }.mul(out, a, b, place)
}

/// [`mul_cyclic_into`], with its errors returned.
#[inline(never)]
pub(crate) fn checked_cyclic(out: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
    if cyclic::try_short(&DETECTED.table, out, a, b) {
        return Ok(());
    }
    with_arena(|arena| cyclic::mul(&detect::context(), arena, out, a, b))
}
