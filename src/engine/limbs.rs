//! Loops over limbs, for building other operations on the products.
//!
//! They work in place, and take no memory.
//!
//! ```
//! use limbmul::limbs;
//!
//! let mut a = [u64::MAX, 1];
//! assert!(!limbs::add(&mut a, &[1]));
//! assert_eq!(limbs::add_mul_1(&mut a, &[3, 1 << 63], 2), 1);
//! assert_eq!(limbs::shr(&mut a, 1), 0);
//! assert_eq!(a, [3, 1]);
//! assert!(limbs::cmp(&a, &[3, 1, 0]).is_eq());
//! ```

use crate::detect;
use crate::kernel::limbs::mul_add;
use crate::kernel::sums::Sums;
use core::cmp::Ordering;

pub use crate::kernel::shifts::{shl, shr};

/// Adds `b` to `a`, and returns the carry.
///
/// # Panics
/// If `b` is longer than `a`.
#[doc(alias("mpn_add", "mpn_add_n"))]
#[inline]
#[track_caller]
pub fn add(a: &mut [u64], b: &[u64]) -> bool {
    assert!(b.len() <= a.len(), "the second number is longer than the first");
    detect::context().kernels.scalar.add_to(a, b)
}

/// Subtracts `b` from `a`, and returns the borrow.
///
/// # Panics
/// If `b` is longer than `a`.
#[doc(alias("mpn_sub", "mpn_sub_n"))]
#[inline]
#[track_caller]
pub fn sub(a: &mut [u64], b: &[u64]) -> bool {
    assert!(b.len() <= a.len(), "the second number is longer than the first");
    detect::context().kernels.scalar.sub_from(a, b)
}

/// Compares two numbers, of any lengths.
#[doc(alias = "mpn_cmp")]
#[inline]
#[must_use]
pub fn cmp(a: &[u64], b: &[u64]) -> Ordering {
    let len = a.len().min(b.len());
    let has_more = |limbs: &[u64]| limbs[len..].iter().any(|&limb| limb != 0);
    has_more(a).cmp(&has_more(b)).then_with(|| a[..len].iter().rev().cmp(b[..len].iter().rev()))
}

/// Sets `a` to `a * limb + addend`, and returns the limb that carries out.
#[doc(alias = "mpn_mul_1")]
#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+bmi2")))]
pub fn mul_1(a: &mut [u64], limb: u64, addend: u64) -> u64 {
    let mut carry = addend;
    for a in a {
        (*a, carry) = mul_add(*a, limb, carry, 0);
    }
    carry
}

/// Adds `a * limb` to `sum`, and returns the limb that carries out.
///
/// # Panics
/// Unless `sum` is as long as `a`.
#[doc(alias = "mpn_addmul_1")]
#[inline]
#[track_caller]
pub fn add_mul_1(sum: &mut [u64], a: &[u64], limb: u64) -> u64 {
    assert!(sum.len() == a.len(), "the numbers have different lengths");
    detect::context().kernels.scalar.add_row(sum, a, limb, 0)
}

/// Subtracts `a * limb` from `difference`, and returns the limb that is borrowed.
///
/// # Panics
/// Unless `difference` is as long as `a`.
#[doc(alias = "mpn_submul_1")]
#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+bmi2")))]
pub fn sub_mul_1(difference: &mut [u64], a: &[u64], limb: u64) -> u64 {
    assert!(difference.len() == a.len(), "the numbers have different lengths");
    // The complement of `x - y` is `y` plus the complement of `x`.
    let mut borrow = 0;
    for (difference, &a) in difference.iter_mut().zip(a) {
        let complement;
        (complement, borrow) = mul_add(a, limb, !*difference, borrow);
        *difference = !complement;
    }
    borrow
}
