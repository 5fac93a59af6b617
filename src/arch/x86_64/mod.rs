//! x86-64: detection, the tables, and the floating-point control register.

mod avx2;
mod avx512;
mod sums;

use super::{InstructionSet, portable};
use crate::kernel::Kernels;
use crate::kernel::ntt::{Doubles, Montgomery, Ntt};
use crate::kernel::scalar::{Scalar, Schoolbook};
use avx2::Avx2;
use avx512::Avx512;
use core::arch::asm;

include!(concat!(env!("OUT_DIR"), "/schoolbook.rs"));

/// Whether the CPU has every feature: at run time with `std`, else at compile time.
macro_rules! has {
    ($($feature:tt),+) => {{
        #[cfg(feature = "std")]
        let present = $(std::arch::is_x86_feature_detected!($feature))&&+;
        #[cfg(not(feature = "std"))]
        let present = cfg!(all($(target_feature = $feature),+));
        present
    }};
}

const fn scalar(schoolbook: Schoolbook) -> Scalar {
    // SAFETY: the kernels keep the contracts, and `kernels` checks the CPU before a table leaves.
    unsafe { Scalar::new(schoolbook, sums::add, sums::sub) }
}

const fn with_avx2(schoolbook: Schoolbook) -> Kernels {
    // SAFETY: `kernels` checks the CPU before a table leaves.
    const TOKEN: Avx2 = unsafe { Avx2::new() };
    let ntt = &Ntt::<Doubles<Avx2>>(TOKEN);
    Kernels { scalar: scalar(schoolbook), digits: Some(&TOKEN), fft: &TOKEN, ntt }
}

pub fn kernels(set: InstructionSet) -> Option<&'static Kernels> {
    static ADX: Kernels = Kernels {
        scalar: scalar(SCHOOLBOOK),
        digits: None,
        fft: portable::FFT,
        ntt: portable::NTT,
    };
    static AVX2: Kernels = with_avx2(SCHOOLBOOK);
    static AVX2_WITHOUT_ADX: Kernels = with_avx2(portable::schoolbook::SCHOOLBOOK);
    static AVX512: Kernels = {
        // SAFETY: the CPU is checked below, before the table leaves.
        const TOKEN: Avx512 = unsafe { Avx512::new() };
        let ntt = &Ntt::<Montgomery<Avx512>>(TOKEN);
        Kernels { scalar: scalar(SCHOOLBOOK), digits: Some(&TOKEN), fft: &TOKEN, ntt }
    };

    let (adx, avx2) = (has!("bmi2", "adx"), has!("avx2", "fma", "bmi2"));
    let avx512 = has!("avx512f", "avx512bw", "avx512ifma", "avx512vbmi", "f16c");
    match set {
        InstructionSet::Adx if adx => Some(&ADX),
        InstructionSet::Avx2 if avx2 => Some(if adx { &AVX2 } else { &AVX2_WITHOUT_ADX }),
        InstructionSet::Avx512 if adx && avx2 && avx512 => Some(&AVX512),
        _ => None,
    }
}

pub fn slow_multiplier() -> bool {
    false
}

pub fn can_round_to_nearest() -> bool {
    true
}

/// Runs `code` with MXCSR's control bits at their defaults.
#[inline]
pub fn nearest<R>(code: impl FnOnce() -> R) -> R {
    const DEFAULT: u32 = 0x1f80;
    const STICKY_FLAGS: u32 = 0x3f;

    /// Puts the caller's state back, even if `code` panics.
    struct Saved(u32);
    impl Drop for Saved {
        fn drop(&mut self) {
            if read() != self.0 {
                write(self.0);
            }
        }
    }
    fn read() -> u32 {
        let mut state = 0_u32;
        // SAFETY: it writes four bytes, to `state`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut state, options(nostack, preserves_flags)) };
        state
    }
    fn write(state: u32) {
        // SAFETY: the state is the default, or one that the register held.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const state, options(nostack)) };
    }

    let saved = Saved(read());
    if saved.0 & !STICKY_FLAGS != DEFAULT {
        write(DEFAULT);
    }
    super::out_of_line(code)
}
