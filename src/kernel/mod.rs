//! What a back end provides, and the vector code that is written once for all of them.
//!
//! Everything here is safe to call: a [`Kernels`] table only exists on a CPU that can run it.

#![allow(clippy::needless_range_loop, reason = "an index here addresses several arrays at once")]

/// A closure that is always inlined. Stable Rust allows that attribute only on an argument.
macro_rules! inlined {
    ($($closure:tt)*) => {
        core::convert::identity(
            #[inline(always)]
            $($closure)*
        )
    };
}

/// Runs `$body` for each `$i` in `0..$n`, written out in full so that `$i` is a constant in it.
///
/// `$n` is a constant of at most 16. Unoptimized builds get a plain loop instead, since every
/// copy of the body would have stack slots of its own there.
macro_rules! unroll {
    ($i:ident in $n:expr => $body:block) => {{
        const { assert!(matches!($n, 0..=16)) };
        #[allow(unused_mut)]
        let mut body = inlined!(|$i: usize| $body);
        #[cfg(unoptimized)]
        (0..$n).for_each(&mut body);
        #[cfg(not(unoptimized))]
        unroll!(@each body, $n, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
    }};
    (@each $body:ident, $n:expr, $($k:literal)*) => {
        $(if const { $k < $n } {
            $body($k);
        })*
    };
}

#[cfg(feature = "euclid")]
pub mod euclid;
pub mod fft;
mod fields;
pub mod folding;
mod grid;
pub mod guard;
pub mod limbs;
#[cfg(feature = "modular")]
pub mod modular_sums;
#[cfg(feature = "modular")]
pub mod montgomery;
pub mod ntt;
pub mod number;
mod pass;
pub mod rows;
pub mod scalar;
pub mod shifts;
pub mod short_division;
#[cfg(feature = "modular")]
pub mod short_montgomery;
mod short_root;
pub mod simd;
pub mod sums;
pub mod table;
pub mod top;
pub mod transform;
pub mod vector;
#[cfg(any(arch_x86_64, arch_aarch64))]
pub mod wedges;

use simd::Simd;
use transform::Transform;

/// A complete set of kernels for one instruction set.
pub struct Kernels {
    pub scalar: scalar::Scalar,
    /// Products in a reduced radix, where the instruction set has a vector multiplier.
    pub vector: Option<&'static dyn vector::VectorKernel>,
    pub fft: &'static dyn Transform,
    pub ntt: &'static dyn ntt::NttKernel,
    /// The transform under a caller's modulus, where the instruction set has fused doubles.
    pub direct: Option<&'static dyn ntt::direct::DirectKernel>,
    /// A faster one for a small modulus, where the instruction set has a vector multiplier of integers.
    pub small_direct: Option<&'static dyn ntt::direct::DirectKernel>,
    pub folding: &'static dyn folding::FoldingKernel,
    pub svoboda: Option<&'static dyn vector::svoboda::SvobodaKernel>,
    pub decimal: Option<&'static dyn vector::decimal::DecimalKernel>,
    #[cfg(feature = "modular")]
    pub modular: Option<&'static dyn vector::modular::ModularKernel>,
    #[cfg(feature = "euclid")]
    pub euclid: Option<&'static dyn euclid::doubles::DoublesKernel>,
    pub capabilities: Capabilities,
}

/// What the choice of method needs to know about a set of kernels.
#[derive(Clone, Copy, Debug)]
pub struct Capabilities {
    /// Whether the scalar kernels are assembly.
    pub assembly: bool,
    /// The longest short operand that the vector schoolbook takes, in limbs, if there is one.
    pub vector_limbs: Option<usize>,
    pub fft: fft::Format,
    pub ntt_lanes: usize,
    /// The digits of the modular products in vectors, if there are any.
    #[cfg(feature = "modular")]
    pub modular: Option<vector::modular::Format>,
}

impl Kernels {
    /// Kernels with no vector schoolbook. The FFT runs on `fft`'s vectors.
    pub const fn new<S: Simd, F: ntt::Field>(
        scalar: scalar::Scalar,
        fft: &'static S,
        ntt: &'static ntt::Ntt<F>,
    ) -> Self {
        let capabilities = Capabilities {
            assembly: scalar.is_assembly(),
            vector_limbs: None,
            fft: fft::Format::of::<S>(),
            ntt_lanes: F::Simd::LANES,
            #[cfg(feature = "modular")]
            modular: None,
        };
        Self {
            scalar,
            vector: None,
            fft,
            ntt,
            direct: None,
            small_direct: None,
            folding: fft,
            svoboda: None,
            decimal: None,
            #[cfg(feature = "modular")]
            modular: None,
            #[cfg(feature = "euclid")]
            euclid: None,
            capabilities,
        }
    }

    /// Adds the vector schoolbook of `radix`.
    #[cfg_attr(not(any(arch_avx, arch_aarch64)), allow(dead_code))]
    pub const fn with_vector<S: vector::Radix>(mut self, radix: &'static S) -> Self {
        self.vector = Some(radix);
        self.capabilities.vector_limbs = Some(vector::schoolbook_limbs::<S>());
        self
    }

    /// Adds the kernels that work in the fused doubles of `simd`. It has as many lanes as the NTT's vectors.
    #[cfg(any(arch_avx, arch_aarch64, test))]
    pub const fn with_doubles<S: Simd>(self, simd: &'static S) -> Self {
        assert!(S::LANES == self.capabilities.ntt_lanes);
        Self {
            #[cfg(not(without = "jobs"))]
            direct: Some(simd),
            #[cfg(feature = "euclid")]
            euclid: Some(simd),
            ..self
        }
    }

    /// Adds the direct transform in integers. It has as many lanes as the NTT's vectors.
    #[cfg(any(arch_avx, test))]
    pub const fn with_integers<S: ntt::Wide>(self, kernel: &'static ntt::direct::Small<S>) -> Self {
        assert!(S::LANES == self.capabilities.ntt_lanes);
        Self { small_direct: if cfg!(without = "jobs") { None } else { Some(kernel) }, ..self }
    }

    /// Adds the kernels that sum the terms of `radix` one at a time: a division, decimal text, and the modular products.
    #[cfg(any(arch_avx, arch_aarch64, test))]
    pub const fn with_terms<S: vector::accumulators::Accumulating>(
        mut self,
        radix: &'static S,
    ) -> Self {
        #[cfg(not(without = "jobs"))]
        {
            self.svoboda = Some(radix);
            self.decimal = Some(radix);
        }
        #[cfg(feature = "modular")]
        {
            self.modular = Some(radix);
            self.capabilities.modular = Some(vector::modular::Format::of::<S>());
        }
        self
    }
}
