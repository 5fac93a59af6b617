//! The [`Tuning`] of each back end on each kind of core. Each has a file, which `cargo tune` writes.

use super::Tuning;
use crate::host::cpu::Core;
use crate::kernel::Kernels;
use crate::types::Backend;

/// Defines a file's `TUNING`.
///
/// Each line of `thresholds` gives one for products, and then one for squares. A method with no line is never
/// chosen. Any other field that is left out is as in [`Tuning::PLAIN`].
macro_rules! tuning {
    (thresholds { $($method:ident: $mul:expr, $sqr:expr;)* } $($field:ident: $value:expr,)*) => {
        use crate::tuning::*;

        #[allow(clippy::needless_update, reason = "some files name every field")]
        pub static TUNING: Tuning = Tuning {
            mul: Crossovers { $($method: $mul,)* ..Crossovers::NEVER },
            sqr: Crossovers { $($method: $sqr,)* ..Crossovers::NEVER },
            $($field: $value,)*
            ..Tuning::PLAIN
        };
    };
}

macro_rules! files {
    ($($name:ident),*) => {
        $(pub mod $name;)*

        /// Every tuning, with the name of its file.
        #[cfg(test)]
        pub static ALL: &[(&str, &Tuning)] = &[$((stringify!($name), &$name::TUNING)),*];
    };
}

files!(
    unoptimized,
    portable,
    sse2,
    adx,
    avx2,
    avx2_intel,
    avxifma,
    avx512f,
    avx512,
    avx512_zen5,
    aarch64,
    aarch64_slow_multiplier,
    neon,
    neon_slow_multiplier,
    i686,
    wasm,
    simd128
);

pub fn tuning(backend: Backend, kernels: &Kernels, core: Core) -> &'static Tuning {
    match (backend, core) {
        _ if cfg!(unoptimized) && kernels.scalar.is_assembly() => &unoptimized::TUNING,
        // This keeps the tunings of other CPUs out of a WebAssembly module.
        (Backend::Simd128, _) => &simd128::TUNING,
        _ if cfg!(target_family = "wasm") => &wasm::TUNING,
        (Backend::Portable, _) if cfg!(all(target_arch = "x86", target_feature = "sse2")) => {
            &i686::TUNING
        }
        (Backend::Portable, _) if cfg!(arch_avx) => &sse2::TUNING,
        (Backend::Portable, _) => &portable::TUNING,
        (Backend::Adx, _) => &adx::TUNING,
        // In a build for size, the schoolbook in doubles falls behind the assembly.
        (Backend::Avx2 | Backend::Avx512F, _) if cfg!(optimized_for_size) => &avx2_intel::TUNING,
        (Backend::Neon, _) if cfg!(optimized_for_size) => &neon::TUNING,
        (Backend::Avx2, Core::Intel) => &avx2_intel::TUNING,
        (Backend::Avx2, _) => &avx2::TUNING,
        (Backend::AvxIfma, _) => &avxifma::TUNING,
        (Backend::Avx512F, _) => &avx512f::TUNING,
        (Backend::Avx512, Core::Zen5) => &avx512_zen5::TUNING,
        (Backend::Avx512, _) => &avx512::TUNING,
        (Backend::Aarch64, Core::SlowMultiplier) => &aarch64_slow_multiplier::TUNING,
        (Backend::Aarch64, _) => &aarch64::TUNING,
        (Backend::Neon, Core::SlowMultiplier) => &neon_slow_multiplier::TUNING,
        (Backend::Neon, _) => &neon::TUNING,
    }
}
