//! Sums and differences of least residues under a short modulus, in straight-line code.
//!
//! Whether a sum must be corrected is as random as a coin, so the correction is selected, and not branched to.

use super::limbs::{add_carry, sub_borrow};
use super::number::{from_top, join};
use super::pass::array;
use super::table::cold;
use crate::types::Sign;
use core::hint::select_unpredictable;

/// The most limbs in the modulus.
pub const MAX_LIMBS: usize = 16;

/// `(out, a, b, modulus)`, for one length and one sign.
type Kernel = unsafe fn(*mut u64, *const u64, *const u64, *const u64);

macro_rules! by_length {
    ($($len:literal)*) => { [$([sum::<$len>, difference::<$len>]),*] };
}
static KERNELS: [[Kernel; 2]; MAX_LIMBS] = by_length!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);

/// Sets `out` to `a` plus `b` with this `sign`. With no `a`, the first term is `out`. All the numbers are equally
/// long, and `b` is less than the modulus. So is the first term, except that it may equal the modulus in a sum.
#[inline(always)]
pub fn set(out: &mut [u64], a: Option<&[u64]>, b: &[u64], sign: Sign, modulus: &[u64]) {
    let len = modulus.len();
    assert!(out.len() == len && a.is_none_or(|a| a.len() == len) && b.len() == len);
    let (kernel, out) = (KERNELS[len - 1][usize::from(sign == Sign::Minus)], out.as_mut_ptr());
    // SAFETY: the kernel is for this length.
    unsafe {
        kernel(out, a.map_or(out.cast_const(), <[u64]>::as_ptr), b.as_ptr(), modulus.as_ptr())
    }
}

/// The limbs of `a + b` or `a - b`, as `step` makes them, and the last carry.
#[inline(always)]
fn chain<const N: usize>(
    a: &[u64; N],
    b: &[u64; N],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> ([u64; N], bool) {
    let mut carry = false;
    let limbs = array(inlined!(|k: usize| {
        let limb;
        (limb, carry) = step(a[k], b[k], carry);
        limb
    }));
    (limbs, carry)
}

/// # Safety
/// Each pointer has `N` limbs. Those of `out` are those of `a`, or overlap no others.
unsafe fn sum<const N: usize>(out: *mut u64, a: *const u64, b: *const u64, modulus: *const u64) {
    // SAFETY: the caller promises that, and `a` is not read once `out` is written.
    unsafe {
        let ((sum, carry), modulus) =
            (chain::<N>(&*a.cast(), &*b.cast(), add_carry), &*modulus.cast());
        // The top two limbs nearly always settle the comparison.
        let [ours, theirs] =
            [&sum, modulus].map(inlined!(|x: &[u64; N]| join(x[N - 1], from_top(x, 1))));
        let mut is_over = carry | (ours >= theirs);
        if N > 2 && ours == theirs {
            cold();
            is_over = carry || sum.iter().rev().ge(modulus.iter().rev());
        }
        *out.cast() =
            chain(&sum, select_unpredictable(is_over, modulus, &const { [0; N] }), sub_borrow).0;
    }
}

/// # Safety
/// As [`sum`].
unsafe fn difference<const N: usize>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    modulus: *const u64,
) {
    // SAFETY: as in `sum`.
    unsafe {
        let (difference, borrow) = chain::<N>(&*a.cast(), &*b.cast(), sub_borrow);
        *out.cast() = chain(
            &difference,
            select_unpredictable(borrow, &*modulus.cast(), &const { [0; N] }),
            add_carry,
        )
        .0;
    }
}

#[test]
fn sums_next_to_the_modulus_are_settled_by_their_lowest_limb() {
    for len in 1..=MAX_LIMBS {
        let number = |low: u64, rest: u64| [&[low][..], &[rest; MAX_LIMBS][1..len]].concat();
        let (modulus, start) = (number(7, 5), number(4, 5));
        for (term, expected) in [(2, number(6, 5)), (3, number(0, 0)), (4, number(1, 0))] {
            let mut out = start.clone();
            set(&mut out, None, &number(term, 0), Sign::Plus, &modulus);
            assert_eq!(out, expected);
            set(&mut out, Some(&expected), &number(term, 0), Sign::Minus, &modulus);
            assert_eq!(out, start);
        }
    }
}
