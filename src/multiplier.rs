//! A multiplier with its own settings and memory.

use crate::algorithm::window::{self, Means, Place};
use crate::algorithm::{Arena, Context, Prepared, cyclic};
use crate::choice::Limits;
use crate::detect::Setup;
use crate::kernel::table::ShortTable;
use crate::types::{Algorithm, Backend, Error};
use core::fmt;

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
    /// The back end's table, which was filled for `Algorithm::Auto`.
    table: &'static ShortTable,
    arena: Arena,
}

impl Multiplier {
    /// A multiplier on the [detected](Backend::detect) back end.
    pub fn new() -> Self {
        Self::with_backend(Backend::detect()).expect("the detected back end is available")
    }

    /// A multiplier on `backend`.
    ///
    /// # Errors
    /// [`Error::UnsupportedBackend`] if it is not [available](Backend::available).
    pub fn with_backend(backend: Backend) -> Result<Self, Error> {
        let (setup, context) = Setup::of(backend).ok_or(Error::UnsupportedBackend(backend))?;
        Ok(Self::from_parts(backend, context, &setup.table))
    }

    /// `table` has been filled from `context`.
    pub(crate) fn from_parts(
        backend: Backend,
        context: Context<'static>,
        table: &'static ShortTable,
    ) -> Self {
        Self { backend, context, table, arena: Arena::new() }
    }

    /// Uses `algorithm` wherever it is valid, and nothing higher. Its smaller parts, and operands
    /// that it is not valid for, use the fastest algorithm up to it.
    #[must_use]
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.context.limits = Limits::forcing(algorithm);
        self
    }

    /// Spreads a large product over up to `n` threads of the current rayon pool. Zero stands for
    /// all of them. The result is the same, and a small product stays on the calling thread. So
    /// does any product in a forked child, unless it is made inside a pool.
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
        if self.uses_table() && self.table.try_mul(out, a, b) {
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
        if self.uses_table() && self.table.try_sqr(out, a) {
            return Ok(());
        }
        self.product(out, a, a)
    }

    /// Sets `out` to the lowest limbs of `a * b`, as [`mul_low_into`](crate::mul_low_into) does.
    ///
    /// # Errors
    /// [`Error::WindowPastProduct`] if the product does not have those limbs, [`Error::TooLarge`]
    /// and [`Error::OutOfMemory`]. `out` is then untouched.
    #[inline]
    pub fn mul_low_into(&mut self, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
        self.window(out, a, b, Place::Low)
    }

    /// Sets `out` to the highest limbs of `a * b`, as [`mul_high_into`](crate::mul_high_into) does.
    ///
    /// # Errors
    /// As [`Self::mul_low_into`].
    #[inline]
    pub fn mul_high_into(&mut self, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
        self.window(out, a, b, Place::High)
    }

    /// Sets `out` to the limbs of `a * b` from index `start` on, as
    /// [`mul_middle_into`](crate::mul_middle_into) does.
    ///
    /// # Errors
    /// As [`Self::mul_low_into`].
    #[inline]
    pub fn mul_middle_into(
        &mut self,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
        start: usize,
    ) -> Result<(), Error> {
        self.window(out, a, b, Place::From(start))
    }

    /// Sets `out` to `a * b` modulo `2^(64 out.len()) - 1`, as
    /// [`mul_cyclic_into`](crate::mul_cyclic_into) does.
    ///
    /// # Errors
    /// [`Error::EmptyRing`] if `out` is empty, [`Error::TooLarge`] and [`Error::OutOfMemory`].
    /// `out` is then untouched.
    pub fn mul_cyclic_into(&mut self, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
        if self.uses_table() && cyclic::try_short(self.table, out, a, b) {
            return Ok(());
        }
        cyclic::mul(&self.context, &mut self.arena, out, a, b)
    }

    /// Copies and transforms `b`, for many products with operands of about `other_len` limbs.
    ///
    /// That length is only a hint, and any operand gives the right product.
    ///
    /// ```
    /// let (a, b) = (vec![3; 500], vec![5; 400]);
    /// let mut multiplier = limbmul::Multiplier::new();
    /// let prepared = multiplier.prepare(&b, a.len())?;
    /// let mut out = vec![0; 900];
    /// multiplier.mul_prepared_into(&mut out, &a, &prepared)?;
    /// assert_eq!(out, limbmul::mul(&a, &b));
    /// # Ok::<(), limbmul::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::TooLarge`] and [`Error::OutOfMemory`].
    pub fn prepare(&mut self, b: &[u64], other_len: usize) -> Result<Prepared, Error> {
        Prepared::new(&self.context, &mut self.arena.workspace, b, other_len)
    }

    /// Sets `out` to `a` times the operand that `b` was [prepared](Self::prepare) from.
    ///
    /// # Errors
    /// As [`Self::mul_into`].
    #[inline]
    pub fn mul_prepared_into(
        &mut self,
        out: &mut [u64],
        a: &[u64],
        b: &Prepared,
    ) -> Result<(), Error> {
        if self.uses_table() && self.table.try_mul(out, a, b.limbs()) {
            return Ok(());
        }
        self.prepared_product(out, a, b)
    }

    fn prepared_product(&mut self, out: &mut [u64], a: &[u64], b: &Prepared) -> Result<(), Error> {
        let (context, workspace) = (&self.context, &mut self.arena.workspace);
        context.mul(out, a, b.limbs(), |out, x, y| b.mul_in(context, workspace, out, (x, y)))
    }

    /// The table holds only schoolbook products, so it is right for a forced schoolbook too.
    #[inline(always)]
    fn uses_table(&self) -> bool {
        Algorithm::Schoolbook.allows(self.context.limits.forced)
    }

    fn product(&mut self, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
        self.context.product(&mut self.arena.workspace, out, a, b)
    }

    #[inline(always)]
    fn window(&mut self, out: &mut [u64], a: &[u64], b: &[u64], place: Place) -> Result<(), Error> {
        let table = self.uses_table().then_some(self.table);
        if table
            .is_some_and(|table| window::try_short((table, || self.context), out, (a, b), place))
        {
            return Ok(());
        }
        Means { context: &self.context, table, lender: &mut self.arena }.mul(out, a, b, place)
    }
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
            .field("algorithm", &self.context.limits.forced)
            .finish_non_exhaustive()
    }
}
