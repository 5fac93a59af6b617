//! Kernels in plain Rust, for every target.

mod one_lane;
#[macro_use]
pub mod schoolbook;

use crate::kernel::Kernels;
use crate::kernel::ntt::{Montgomery, Ntt};
use crate::kernel::scalar::Scalar;
use crate::kernel::sums::{Inline, Sums};
use one_lane::OneLane;

portable_schoolbook!();

// SAFETY: these kernels keep the contracts, and run anywhere.
pub(super) const SCALAR: Scalar = unsafe { Scalar::new(SCHOOLBOOK, sum::<false>, sum::<true>) };

pub static KERNELS: Kernels = with_scalar(SCALAR);

/// The portable transforms beside `scalar`.
pub(super) const fn with_scalar(scalar: Scalar) -> Kernels {
    Kernels::new(scalar, &OneLane, &Ntt::<Montgomery<OneLane>>(OneLane))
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
