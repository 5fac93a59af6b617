//! What the FFT and the NTT have in common.
//!
//! Each cuts an operand into digits, and multiplies those as a polynomial. The NTT does that once
//! for each of several primes. The FFT does it once, and counts as having one prime.

/// An FFT butterfly's `w`, `w^2` and `w^3`, each as its real and imaginary part.
pub type Node = [[f64; 2]; 3];

/// The FFT's twiddles for one length.
#[derive(Clone, Copy, Default)]
pub struct Twiddles<'a> {
    pub nodes: &'a [Node],
    /// Those for the leaves, if they are split.
    pub split_nodes: &'a [Node],
}

/// One transform's length and digits, and what it may use.
#[derive(Clone, Copy)]
pub struct Layout<'a> {
    /// The length in digits. A buffer has this many limbs for each prime.
    pub len: usize,
    pub bits: u32,
    pub primes: usize,
    /// The NTT has none, and makes its own.
    pub twiddles: Twiddles<'a>,
    pub threads: usize,
}

/// The product of two spectra, as one term of a sum. Each has every prime's points.
#[derive(Clone, Copy)]
pub struct SpectraProduct<'a> {
    pub spectra: [&'a [u64]; 2],
    pub subtract: bool,
}

/// What a convolution transforms back.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// The square of the unpacked points.
    Square,
    /// Their product with this prime's spectrum of another operand.
    Product(&'a [u64]),
    /// A sum, which takes the place of the points.
    Sum(&'a [SpectraProduct<'a>]),
}

impl<'a> Source<'a> {
    /// The other operand's spectrum from limb `start` on, if it is a product.
    #[inline(always)]
    pub fn other(self, start: usize) -> Option<&'a [u64]> {
        if let Self::Product(spectrum) = self { Some(&spectrum[start..]) } else { None }
    }

    /// Whether the points must go through the forward passes first.
    #[inline(always)]
    pub fn needs_points(self) -> bool {
        !matches!(self, Self::Sum(_))
    }
}

/// The steps of a product by one transform, on one instruction set.
///
/// Buffers are aligned. An operand has at most `len` digits, and the thread is in the default
/// floating-point mode.
pub trait Transform: Sync {
    /// Reads the digits of `limbs` into `points`, through the first pass.
    ///
    /// It returns the squared norm that the error bound needs. The NTT has no error, and returns 0.
    fn unpack(&self, layout: Layout, prime: usize, points: &mut [u64], limbs: &[u64]) -> u64;
    /// Makes the other passes, which turns unpacked `points` into a *spectrum*.
    fn forward(&self, layout: Layout, prime: usize, points: &mut [u64]);
    /// Makes the other passes, multiplies and adds, and transforms back. These are one step, so that
    /// each block goes through all three while it is in a cache.
    fn convolve(&self, layout: Layout, prime: usize, points: &mut [u64], source: Source);
    /// Carries the convolved `points` of all the primes into `out`, as far as they fit.
    ///
    /// If `out` is as long as the digits, `out` plus the result times `X = B^out.len()` is the
    /// product modulo `X + 1` for the FFT, or `X - 1` for the NTT. A shorter `out` gets a sum in two's
    /// complement, which the NTT leaves too low by [an offset](super::ntt::offset_log).
    fn pack(&self, layout: Layout, out: &mut [u64], points: &[u64]) -> i128;
}
