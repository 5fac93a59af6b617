//! x86-64: the sets of kernels, and the features that each needs.

mod row;
mod sums;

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
    if #[cfg(arch_avx)] {
        mod avx2;
        mod avx512;
        mod avxifma;
        mod vector;
        use vector::kernels as vector_kernels;
    } else {
        fn vector_kernels(_backend: Backend) -> Option<&'static Kernels> {
            None
        }
    }
}

const fn scalar(schoolbook: Schoolbook) -> Scalar {
    // SAFETY: the kernels keep the contracts, and only a token hands out a set that has them.
    let scalar = unsafe { Scalar::new(schoolbook, sums::add, sums::sub) };
    if !scalar.is_assembly() {
        return scalar;
    }
    // SAFETY: these need the same features as the schoolbook in assembly.
    unsafe {
        #[cfg(feature = "modular")]
        let scalar = scalar.with_reductions(REDUCTIONS, &REDUCTION_STRIPS);
        scalar.with_row(row::add)
    }
}

/// Proof that the CPU has BMI2 and ADX, which the schoolbook in assembly needs.
#[derive(Clone, Copy)]
pub struct Adx(());

impl Adx {
    fn check() -> Option<Self> {
        has!("bmi2", "adx").then_some(Self(()))
    }

    fn kernels(self) -> &'static Kernels {
        static KERNELS: Kernels = portable::with_scalar(scalar(SCHOOLBOOK));
        &KERNELS
    }
}

pub fn kernels(backend: Backend) -> Option<&'static Kernels> {
    match backend {
        Backend::Adx => Adx::check().map(Adx::kernels),
        _ => vector_kernels(backend),
    }
}
