//! Kernels in plain Rust, for every target.

mod one_lane;

cfg_if::cfg_if! {
    if #[cfg(narrow_multiplier)] {
        mod halves;
        use halves::SCHOOLBOOK;
    } else {
        #[macro_use]
        pub mod schoolbook;
        portable_schoolbook!();
    }
}

use crate::kernel::Kernels;
use crate::kernel::ntt::{Montgomery, Ntt};
use crate::kernel::scalar::Scalar;
use crate::kernel::sums::{Inline, Sums};
use core::slice;
use one_lane::OneLane;

// SAFETY: these kernels keep the contracts, and run anywhere.
pub(super) const SCALAR: Scalar = unsafe { Scalar::new(SCHOOLBOOK, sum::<false>, sum::<true>) };

pub(super) const NTT: Ntt<Montgomery<OneLane>> = Ntt(OneLane);

pub static KERNELS: Kernels = with_scalar(SCALAR);

/// The portable transforms beside `scalar`.
pub(super) const fn with_scalar(scalar: Scalar) -> Kernels {
    Kernels::new(scalar, &OneLane, &NTT)
}

/// # Safety
/// As [`Sums::chain`].
pub(super) unsafe fn sum<const SUBTRACT: bool>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    len: usize,
) -> bool {
    // SAFETY: the caller's promise.
    unsafe { Inline.chain::<SUBTRACT>(out, a, b, len) }
}

/// Makes a triangle, where `column(x, y)` adds each limb of `x` times the limb that is as far from
/// the end of `y`, and returns the next limb of the product.
///
/// # Safety
/// As a `Triangle`.
#[inline(always)]
unsafe fn by_columns<const HIGH: bool>(
    out: *mut u64,
    [a, b]: [*const u64; 2],
    len: usize,
    mut column: impl FnMut(&[u64], &[u64]) -> u64,
) -> u64 {
    // SAFETY: the caller promises these lengths.
    let (out, [a, b]) = unsafe {
        (slice::from_raw_parts_mut(out, len), [a, b].map(|limbs| slice::from_raw_parts(limbs, len)))
    };
    if !HIGH {
        (1..=len).zip(out).for_each(|(end, out)| *out = column(&a[..end], &b[..end]));
        return 0;
    }
    column(&a[..len - 1], &b[..len - 1]);
    let guard = column(a, b);
    (1..=len).zip(out).for_each(|(start, out)| *out = column(&a[start..], &b[start..]));
    guard
}
