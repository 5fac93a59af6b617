//! Intrinsics and assembly, and the detection that guards them.
//!
//! Each `fn() -> Option<&'static Kernels>` here is the only way to its table.

/// Implements operators on a vector type, each as an expression over the wrapped values.
macro_rules! operators {
    ($type:ident: $($trait:ident $method:ident($a:ident $(, $b:ident: $other:ty)?) => $body:expr;)*) => {
        $(impl core::ops::$trait$(<$other>)? for $type {
            type Output = Self;
            #[cfg_attr(not(unoptimized), inline(always))]
            fn $method(self $(, $b: $other)?) -> Self {
                let $a = self.0;
                #[allow(unused_unsafe)]
                // SAFETY: a vector only exists on a CPU with its instruction set.
                Self(unsafe { $body })
            }
        })*
    };
}

/// Defines inlined methods whose bodies are intrinsics on registers alone.
macro_rules! intrinsics {
    ($(fn $name:ident($($parameters:tt)*) -> $output:ty $body:block)*) => {
        $(#[cfg_attr(not(unoptimized), inline(always))]
        fn $name($($parameters)*) -> $output {
            #[allow(unused_unsafe)]
            // SAFETY: a token or a vector only exists on a CPU with its instruction set.
            unsafe { $body }
        })*
    };
}

pub mod portable;

cfg_if::cfg_if! {
    if #[cfg(all(target_arch = "x86_64", target_feature = "sse2", target_pointer_width = "64"))] {
        mod x86_64;
        use x86_64 as native;
    } else if #[cfg(all(
        target_arch = "aarch64",
        target_feature = "neon",
        target_endian = "little",
        target_pointer_width = "64",
    ))] {
        mod aarch64;
        use aarch64 as native;
    } else {
        mod other;
        use other as native;
    }
}

pub use native::{can_round_to_nearest, kernels, slow_multiplier};

/// An instruction set that some architecture has kernels for.
#[derive(Clone, Copy)]
pub enum InstructionSet {
    Adx,
    Avx2,
    Avx512,
    Aarch64,
    Neon,
}

/// Keeps the compiler from moving `code`'s arithmetic across a change of rounding mode.
#[allow(dead_code, reason = "some architectures cannot change it")]
#[inline(never)]
fn out_of_line<R>(code: impl FnOnce() -> R) -> R {
    code()
}
