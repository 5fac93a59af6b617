//! x86-64: the sets of kernels, and the features that each needs.

mod sums;

/// The portable schoolbook, compiled to use `mulx`.
mod bmi2 {
    portable_schoolbook!(#[target_feature(enable = "bmi2")]);
}

use super::portable;
use crate::kernel::Kernels;
use crate::kernel::scalar::{Scalar, Schoolbook};
use crate::types::Backend;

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

cfg_if::cfg_if! {
    if #[cfg(all(target_feature = "sse2", not(soft_float)))] {
        mod avx2;
        mod avx512;
        mod vector;
        use vector::kernels as vector_kernels;
    } else {
        fn vector_kernels(_backend: Backend) -> Option<&'static Kernels> {
            None
        }
    }
}

const fn scalar(schoolbook: Schoolbook) -> Scalar {
    // SAFETY: the kernels keep the contracts, and `kernels` checks the CPU before they leave.
    unsafe { Scalar::new(schoolbook, sums::add, sums::sub) }
}

pub fn kernels(backend: Backend) -> Option<&'static Kernels> {
    static PORTABLE_WITH_BMI2: Kernels = portable::with_scalar(
        // SAFETY: the kernels keep the contracts, and the CPU is checked before they leave.
        unsafe { Scalar::new(bmi2::SCHOOLBOOK, portable::sum::<false>, portable::sum::<true>) },
    );
    static ADX: Kernels = portable::with_scalar(scalar(SCHOOLBOOK));

    match backend {
        Backend::Portable if has!("bmi2") => Some(&PORTABLE_WITH_BMI2),
        Backend::Adx if has!("bmi2", "adx") => Some(&ADX),
        _ => vector_kernels(backend),
    }
}
