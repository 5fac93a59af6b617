//! A multiplier with its own settings and memory.

use crate::algorithm::{Context, Workspace};
use crate::{Backend, Error, MAX_LIMBS, backend};
use core::fmt;

/// A way to multiply, from the slowest-growing cost up.
///
/// ```
/// use limbmul::{Algorithm, Multiplier};
///
/// let mut out = [0; 4];
/// Multiplier::new().algorithm(Algorithm::Karatsuba).mul_into(&mut out, &[1, 2], &[3, 4])?;
/// assert_eq!(out, [3, 10, 8, 0]);
/// assert_eq!("toom3".parse(), Ok(Algorithm::Toom3));
/// # Ok::<(), limbmul::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// The fastest one for the operands' lengths.
    #[default]
    Auto,
    /// Every limb by every limb.
    Schoolbook,
    /// Three products of half the length. Valid from 2 limbs.
    Karatsuba,
    /// Five products of a third of the length. Valid from 25 limbs.
    Toom3,
    /// A complex FFT in doubles. Valid while the shorter operand has at most 10 million limbs.
    Fft,
    /// A number-theoretic transform.
    Ntt,
}

names!(Algorithm, Error::UnknownAlgorithm, {
    Auto: "auto",
    Schoolbook: "schoolbook",
    Karatsuba: "karatsuba",
    Toom3: "toom3",
    Fft: "fft",
    Ntt: "ntt",
});

impl Algorithm {
    /// Whether `other` is no higher on the ladder.
    #[inline(always)]
    pub(crate) fn allows(self, other: Self) -> bool {
        other as u8 <= self as u8
    }
}

/// Multiplies with a chosen back end and algorithm, and returns errors instead of panicking.
///
/// It keeps its workspace until it is dropped, so a product that it has made before allocates
/// nothing.
///
/// ```
/// use limbmul::{Backend, Multiplier};
///
/// let mut multiplier = Multiplier::with_backend(Backend::Portable)?;
/// let mut out = [0; 2];
/// multiplier.mul_into(&mut out, &[u64::MAX], &[2])?;
/// assert_eq!(out, [u64::MAX - 1, 1]);
/// multiplier.sqr_into(&mut out, &[1 << 32])?;
/// assert_eq!(out, [0, 1]);
/// # Ok::<(), limbmul::Error>(())
/// ```
pub struct Multiplier {
    backend: Backend,
    context: Context<'static>,
    workspace: Workspace,
}

impl Multiplier {
    /// A multiplier on the [detected](Backend::detect) back end.
    pub fn new() -> Self {
        Self {
            backend: Backend::detect(),
            context: backend::detected(),
            workspace: Workspace::new(),
        }
    }

    /// A multiplier on `backend`.
    ///
    /// # Errors
    /// [`Error::UnsupportedBackend`] if it is not [available](Backend::available).
    pub fn with_backend(backend: Backend) -> Result<Self, Error> {
        let context = backend.context().ok_or(Error::UnsupportedBackend(backend))?;
        Ok(Self { backend, context, workspace: Workspace::new() })
    }

    /// Uses `algorithm` wherever it is valid, and nothing higher. Its smaller parts, and operands
    /// that it is not valid for, use the fastest algorithm up to it.
    #[must_use]
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.context = self.context.forcing(algorithm);
        self
    }

    /// Spreads a large product over up to `n` threads of the current rayon pool. Zero stands for
    /// all of them. The result is the same, and a small product stays on the calling thread.
    ///
    /// ```
    /// let a = vec![u64::MAX; 100_000];
    /// let mut out = vec![0; 200_000];
    /// limbmul::Multiplier::new().threads(2).sqr_into(&mut out, &a)?;
    /// assert_eq!(out, limbmul::sqr(&a));
    /// # Ok::<(), limbmul::Error>(())
    /// ```
    #[cfg(feature = "rayon")]
    #[must_use]
    pub fn threads(mut self, n: usize) -> Self {
        self.context.threads = if n == 0 { usize::MAX } else { n };
        self
    }

    /// Sets `out` to `a * b`.
    ///
    /// # Errors
    /// [`Error::OutputLength`] unless `out.len()` is `a.len() + b.len()`, [`Error::TooLarge`] and
    /// [`Error::OutOfMemory`]. `out` is then untouched, and the multiplier is still usable.
    #[inline]
    pub fn mul_into(&mut self, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
        let Self { context, .. } = self;
        if context.starts_with_schoolbook()
            && out.len() == a.len() + b.len()
            && (context.kernels.scalar.try_mul(out, a, b) || context.try_one_kernel(out, a, b))
        {
            return Ok(());
        }
        self.product(out, a, b)
    }

    /// Sets `out` to `a * a`.
    ///
    /// # Errors
    /// As [`Self::mul_into`].
    #[inline]
    pub fn sqr_into(&mut self, out: &mut [u64], a: &[u64]) -> Result<(), Error> {
        if self.context.starts_with_schoolbook() && self.context.try_one_square(out, a) {
            return Ok(());
        }
        self.product(out, a, a)
    }

    fn product(&mut self, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
        let Self { context, workspace, .. } = self;

        product(context, out, a, b, |out, a, b| context.mul(workspace, out, a, b))
    }
}

/// Checks the lengths and multiplies. `large` gets the products that need a workspace.
#[inline(always)]
pub(crate) fn product(
    context: &Context,
    out: &mut [u64],
    a: &[u64],
    b: &[u64],
    large: impl FnOnce(&mut [u64], &[u64], &[u64]) -> Result<(), Error>,
) -> Result<(), Error> {
    let expected = product_len(a, b)?;
    if out.len() != expected {
        return Err(Error::OutputLength { expected, actual: out.len() });
    }
    let (a, b) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    if b.is_empty() {
        out.fill(0);
    } else if !context.try_mul(out, a, b) {
        return large(out, a, b);
    }
    Ok(())
}

#[inline(always)]
pub(crate) fn product_len(a: &[u64], b: &[u64]) -> Result<usize, Error> {
    let limbs = a.len() + b.len();
    if limbs > MAX_LIMBS { Err(Error::TooLarge { limbs }) } else { Ok(limbs) }
}

impl Default for Multiplier {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Multiplier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Multiplier")
            .field("backend", &self.backend)
            .field("algorithm", &self.context.forced)
            .finish_non_exhaustive()
    }
}
