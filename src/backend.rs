//! The back ends, and the choice of one for this CPU.

use crate::Error;
use crate::algorithm::{Context, thresholds};
use crate::arch::{self, InstructionSet};
use crate::kernel::Kernels;
use crate::kernel::once::Once;

/// A set of kernels for one family of CPUs.
///
/// ```
/// use limbmul::Backend;
///
/// assert!(Backend::available().any(|backend| backend == Backend::detect()));
/// assert_eq!("avx512".parse(), Ok(Backend::Avx512));
/// assert_eq!(Backend::Portable.to_string(), "portable");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Plain Rust, for every CPU.
    Portable,
    /// x86-64 with BMI2 and ADX.
    Adx,
    /// x86-64 with AVX2, FMA and BMI2. It uses ADX too, if that is there.
    Avx2,
    /// x86-64 with all of the above, and AVX-512 F, BW, IFMA and VBMI.
    Avx512,
    /// AArch64, with scalar code only.
    Aarch64,
    /// AArch64 with NEON.
    Neon,
}

names!(Backend, Error::UnknownBackend, {
    Portable: "portable",
    Adx: "adx",
    Avx2: "avx2",
    Avx512: "avx512",
    Aarch64: "aarch64",
    Neon: "neon",
});

/// What [`Backend::detect`] found. The smallest products need only the kernels, so those are kept
/// one load away.
static DETECTED: Once<Backend> = Once::new();
static KERNELS: Once<Kernels> = Once::new();
static THRESHOLDS: Once<thresholds::Thresholds> = Once::new();

impl Backend {
    /// The back end that the free functions and [`Multiplier::new`](crate::Multiplier::new) use.
    ///
    /// It is the fastest available one, unless the environment variable `LIMBMUL_BACKEND` names
    /// another that is available. The variable is read once, at first use.
    ///
    /// ```sh
    /// LIMBMUL_BACKEND=portable ./my-program
    /// ```
    pub fn detect() -> Backend {
        static ALL: [Backend; 6] = Backend::ALL;
        *DETECTED.get_or_init(|| {
            #[cfg(feature = "std")]
            let wanted = std::env::var("LIMBMUL_BACKEND").ok().and_then(|name| name.parse().ok());
            #[cfg(not(feature = "std"))]
            let wanted = None;
            let available = || ALL.iter().filter(|backend| backend.context().is_some());
            let chosen = available().find(|&&backend| Some(backend) == wanted);
            chosen.or_else(|| available().next_back()).unwrap_or(&Backend::Portable)
        })
    }

    /// Every back end that this CPU can run, slowest first.
    ///
    /// Without the `std` feature, these are the ones that the compile-time target features allow.
    pub fn available() -> impl Iterator<Item = Backend> {
        Self::ALL.into_iter().filter(|backend| backend.context().is_some())
    }

    /// The kernels and thresholds, if this CPU can run them.
    pub(crate) fn context(self) -> Option<Context<'static>> {
        let (set, thresholds) = match self {
            Self::Portable => {
                return Some(Context::new(&arch::portable::KERNELS, &thresholds::PORTABLE));
            }
            Self::Adx => (InstructionSet::Adx, &thresholds::ADX),
            Self::Avx2 => (InstructionSet::Avx2, &thresholds::AVX2),
            Self::Avx512 => (InstructionSet::Avx512, &thresholds::AVX512),
            Self::Aarch64 => (InstructionSet::Aarch64, &thresholds::AARCH64),
            Self::Neon if arch::slow_multiplier() => {
                (InstructionSet::Neon, &thresholds::NEON_SLOW_MULTIPLIER)
            }
            Self::Neon => (InstructionSet::Neon, &thresholds::NEON),
        };
        Some(Context::new(arch::kernels(set)?, thresholds))
    }
}

/// The detected back end's kernels, if detection has happened.
#[inline(always)]
pub fn known_kernels() -> Option<&'static Kernels> {
    KERNELS.get()
}

/// Its thresholds, likewise.
#[inline(always)]
pub fn known_thresholds() -> Option<&'static thresholds::Thresholds> {
    THRESHOLDS.get()
}

/// [`detected`], if detection has happened.
#[inline(always)]
pub fn known() -> Option<Context<'static>> {
    Some(Context::new(known_kernels()?, known_thresholds()?))
}

/// The detected back end's kernels and thresholds.
#[inline(always)]
pub fn detected() -> Context<'static> {
    #[cold]
    fn detect() -> Context<'static> {
        Backend::detect().context().expect("the detected back end is available")
    }
    Context::new(
        KERNELS.get_or_init(|| detect().kernels),
        THRESHOLDS.get_or_init(|| detect().thresholds),
    )
}
