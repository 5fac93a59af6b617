//! Kernels in plain Rust, for every target.

mod one_lane;
pub mod schoolbook;

use crate::kernel::Kernels;
use crate::kernel::fft::FftKernel;
use crate::kernel::limbs::{add_carry, sub_borrow};
use crate::kernel::ntt::{Montgomery, Ntt, NttKernel};
use crate::kernel::scalar::Scalar;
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

/// Adds or subtracts in runs of eight limbs, within which the carry stays in the CPU's flag.
///
/// # Safety
/// All three point at `len` limbs.
unsafe fn sum<const SUBTRACT: bool>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    len: usize,
) -> bool {
    let step = |index: usize, carry: bool| {
        // SAFETY: `index` is below `len`.
        unsafe {
            let (a, b) = (*a.add(index), *b.add(index));
            let (limb, carry) =
                if SUBTRACT { sub_borrow(a, b, carry) } else { add_carry(a, b, carry) };
            *out.add(index) = limb;
            carry
        }
    };
    let carry = (0..len % 8).fold(false, |carry, index| step(index, carry));
    (0..len / 8)
        .fold(carry, |carry, run| (0..8).fold(carry, |carry, k| step(len % 8 + 8 * run + k, carry)))
}
