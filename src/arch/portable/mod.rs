//! Kernels in plain Rust, for every target.

mod one_lane;
pub mod schoolbook;

use crate::kernel::Kernels;
use crate::kernel::fft::FftKernel;
use crate::kernel::ntt::{Montgomery, Ntt, NttKernel};
use crate::kernel::scalar::Scalar;
use crate::kernel::sums::{Inline, Sums};
use one_lane::OneLane;

pub const FFT: &dyn FftKernel = &OneLane;
pub const NTT: &dyn NttKernel = &Ntt::<Montgomery<OneLane>>(OneLane);

pub static KERNELS: Kernels = Kernels {
    // SAFETY: these kernels keep the contracts, and run anywhere.
    scalar: unsafe { Scalar::new(schoolbook::SCHOOLBOOK, sum::<false>, sum::<true>) },
    digits: None,
    fft: FFT,
    ntt: NTT,
};

/// # Safety
/// As [`Sums::chain`].
unsafe fn sum<const SUBTRACT: bool>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    len: usize,
) -> bool {
    // SAFETY: the caller's promise.
    unsafe { Inline.chain::<SUBTRACT>(out, a, b, len) }
}
