//! The back ends that a caller can ask for.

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
    /// For every CPU. It is plain Rust, but for an FFT in SSE2 on x86-64.
    Portable,
    /// x86-64 with BMI2 and ADX.
    Adx,
    /// x86-64 with AVX2, FMA and BMI2. It uses ADX too, if that is there.
    Avx2,
    /// x86-64 with all that `Adx` and `Avx2` need, and AVX-512 F, BW, IFMA and VBMI.
    Avx512,
    /// AArch64, with scalar code only.
    Aarch64,
    /// AArch64 with NEON.
    Neon,
    /// x86-64 with all that `Adx` and `Avx2` need, and AVX-512 F, BW, DQ and VL.
    Avx512F,
    /// WebAssembly, in a build with `-C target-feature=+simd128`.
    Simd128,
    /// x86-64 with all that `Adx` and `Avx2` need, and AVX-IFMA, as on Intel's Arrow Lake and Sierra Forest.
    AvxIfma,
}

// These are in order of speed, slowest first.
names!(Backend {
    Portable: "portable",
    Adx: "adx",
    Avx2: "avx2",
    Avx512F: "avx512f",
    AvxIfma: "avxifma",
    Avx512: "avx512",
    Aarch64: "aarch64",
    Neon: "neon",
    Simd128: "simd128",
});
