//! Architectures with only the portable kernels.

use super::InstructionSet;
use crate::kernel::Kernels;
use core::hint::black_box;

pub fn kernels(_set: InstructionSet) -> Option<&'static Kernels> {
    None
}

pub fn slow_multiplier() -> bool {
    false
}

/// The rounding mode cannot be set here, so the FFT only runs if it is right already. The x87
/// rounds twice, which the FFT's proof does not allow.
pub fn can_round_to_nearest() -> bool {
    let (one, unit) = black_box((1.0_f64, f64::EPSILON));
    cfg!(any(not(target_arch = "x86"), target_feature = "sse2"))
        && one + 0.25 * unit == one
        && one + 0.75 * unit > one
}

pub fn nearest<R>(code: impl FnOnce() -> R) -> R {
    code()
}
